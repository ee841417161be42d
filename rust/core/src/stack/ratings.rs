//! How strongly each node rates, and is rated. Time O(m), memory 32 bytes per node.

use wide::f32x4;

use super::columns::{RATED_FLOW, RATED_REVERSE};
use super::graph::{Graph, Pair};
use super::row::Writer;
use crate::runtime::memory;
use crate::runtime::prefetch::{prefetch_whole, prefetched};
use crate::{Exec, Result};

/// For each node's edges out, then in: the negative and positive ones, and their strengths.
pub(super) struct Ratings([Vec<f32x4>; 2]);

/// What `edge` adds to the sums at either end: nothing if it is absent or its sign is unknown.
#[inline(always)]
fn share(graph: Graph, edge: usize) -> f32x4 {
    // By the sign plus 1. Signs come in no order, so a branch on them would often be missed.
    static LANES: [[f32; 2]; 3] = [[1.0, 0.0], [0.0, 0.0], [0.0, 1.0]];
    let Some(&sign) = graph.signs.get(edge) else { return f32x4::ZERO };
    let ([negative, positive], strength) = (LANES[(sign + 1) as usize], graph.strengths[edge]);
    f32x4::new([negative, positive, negative * strength, positive * strength])
}

impl Ratings {
    pub fn new(exec: &Exec, graph: Graph) -> Result<Self> {
        let sums_at = |end: usize| -> Result<Vec<f32x4>> {
            let mut sums = memory::filled(graph.edges.n_nodes, f32x4::ZERO)?;
            for span in exec.pieces(0..graph.edges.len()) {
                exec.check()?;
                for (node, edge) in prefetched(&sums, graph.ends(end), span.clone()).zip(span) {
                    sums[node] += share(graph, edge);
                }
            }
            Ok(sums)
        };
        let (leaving, entering) = exec.join(|| sums_at(0), || sums_at(1));
        Ok(Self([leaving?, entering?]))
    }

    #[inline(always)]
    pub fn prefetch(&self, node: u32) {
        self.0.iter().for_each(|sums| prefetch_whole(sums, node));
    }

    #[inline(always)]
    fn flow(&self, graph: Graph, end: usize, node: u32, edge: u32) -> [f32; RATED_FLOW.len()] {
        let sums = self.0[end].get(node as usize).copied().unwrap_or_default();
        let [negative, positive, against, towards] =
            (sums - share(graph, edge as usize)).to_array();
        [
            (against - negative) / (negative + 1.0),
            (towards - positive) / (positive + 1.0),
            (towards - against) / (negative + positive + 1.0),
        ]
    }

    /// Fills the columns of ratings.
    #[inline(always)]
    pub fn describe(&self, graph: Graph, pair: Pair, row: &mut Writer) {
        for (end, node) in pair.nodes.into_iter().enumerate() {
            row.push(self.flow(graph, end, node, pair.edge));
            row.push(self.flow(graph, 1 - end, node, pair.reverse));
        }
        let [negative, positive, against, towards] = share(graph, pair.reverse as usize).to_array();
        let reverse: [f32; RATED_REVERSE.len()] = [against - negative, towards - positive];
        row.push(reverse);
    }
}
