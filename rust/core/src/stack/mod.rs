//! TrollStack's evidence about pairs of nodes, and the examples from which it is weighed.

mod affinity;
mod features;
mod flows;
mod posterior;

use wide::f32x4;

use crate::triads::Neighbours;
use crate::{Edges, Exec, Result};
pub use features::{Evidence, GROUPS, WIDTH};

#[derive(Clone, Copy)]
pub struct Graph<'a> {
    pub edges: Edges<'a>,
    pub signs: &'a [i8],
    /// Each edge's reverse, or [`NONE`].
    pub reverse: &'a [u32],
}

impl<'a> Graph<'a> {
    fn ends(self, end: usize) -> &'a [u32] {
        [self.edges.sources, self.edges.targets][end]
    }
}

/// An S-curve from -1 to 1, close to 2σ(z) - 1 and much cheaper.
#[inline(always)]
fn squash(z: f32x4) -> f32x4 {
    z / (z * z + 3.0).sqrt()
}

/// The features of each fold's edges while the signs of that fold are hidden, fold after fold.
///
/// Leaving out one sign at a time would be cheaper, but can only be approximate, and a learner
/// finds the sign again in the error.
pub fn examples(
    exec: &Exec,
    graph: Graph,
    neighbours: &Neighbours,
    folds: &[&[u32]],
) -> Result<Vec<f32>> {
    let describe = |&fold: &&[u32]| {
        let mut signs = graph.signs.to_vec();
        fold.iter().for_each(|&edge| signs[edge as usize] = 0);
        let [sources, targets, reverse] = [graph.ends(0), graph.ends(1), graph.reverse]
            .map(|values| fold.iter().map(|&edge| values[edge as usize]).collect::<Vec<_>>());
        let graph = Graph { signs: &signs, ..graph };
        let evidence = Evidence::new(exec, graph)?;
        evidence.features(
            exec,
            graph,
            &neighbours.hiding([&sources, &targets]),
            [&sources, &targets, fold, &reverse],
        )
    };
    let mut rows = Vec::with_capacity(WIDTH * folds.iter().map(|fold| fold.len()).sum::<usize>());
    // Two folds fill each other's serial stretches; more would only take memory.
    for folds in folds.chunks(2) {
        exec.try_map(folds, describe)?.into_iter().for_each(|part| rows.extend(part));
    }
    Ok(rows)
}
