//! The rows that TrollStack learns from. Each fold costs one fit of the tables.

use std::borrow::Cow;

use super::affinity::{Affinity, Schedule};
use super::features::{Evidence, Features};
use super::graph::{Graph, Pairs};
use super::known::Known;
use super::profiles::profiles;
use super::propagation::Propagation;
use super::tables::Tables;
use crate::graph::neighbours::Neighbours;
use crate::runtime::memory::{self, Grow};
use crate::{Exec, Result};

/// Some known rows, to be described while their signs are hidden.
#[derive(Clone, Copy)]
pub struct Fold<'a> {
    /// The graph without their signs. An edge that has other rows may have changed its sign.
    pub graph: Graph<'a>,
    /// The queries about them.
    pub pairs: Pairs<'a>,
}

/// What was fitted while the signs of a fold were hidden.
struct Fitted {
    propagation: Propagation,
    affinity: Affinity,
    /// The signs that those two saw, by slot.
    shown: Vec<i8>,
    /// The edges on which those differ from the true signs.
    changed: Vec<u32>,
}

/// The features of the rows of `fold`. The other arguments are those of the whole graph.
fn describe(
    exec: &Exec,
    signs: &[i8],
    neighbours: &Neighbours,
    known: &Known,
    Fold { graph, pairs }: Fold,
) -> Result<(Vec<f32>, Fitted)> {
    let compared = (0..).zip(signs.iter().zip(graph.signs));
    let changed = memory::collect(compared.filter(|(_, (a, b))| a != b).map(|(edge, _)| edge))?;
    let shown = known.with_signs(graph.signs, &changed)?;
    let propagation = Propagation::new(exec, graph.edges.n_nodes, known, &shown)?;
    let posterior = propagation.posterior(known);
    let affinity = Affinity::new(exec, known, &shown, &posterior, Schedule::USUAL)?;
    let (profiles, neighbours) = exec.join(
        || profiles(exec, graph, &posterior, known, &shown),
        || neighbours.with_signs(graph.edges, graph.signs, &changed),
    );
    let (profiles, neighbours) = (profiles?.into(), &neighbours?);
    let tables = &Tables { posterior, profiles, affinity: Cow::from(&affinity.vectors) };
    let evidence = &Evidence::new(exec, graph, neighbours, tables, Some(pairs.nodes))?;
    let rows = Features { graph, neighbours, tables, evidence }.table(exec, pairs)?;
    Ok((rows, Fitted { propagation, affinity, shown, changed }))
}

/// The features of each fold's rows while the signs of that fold are hidden, fold after fold; and
/// the tables of the whole graph. There must be a fold.
///
/// Leaving out one sign at a time would be cheaper, but can only be approximate, and a learner
/// finds the sign again in the error. For the same reason no fold starts from another's fit. The
/// whole graph can: the last fold's fit goes on to learn the signs that it lacked.
pub fn examples(
    exec: &Exec,
    graph: Graph,
    neighbours: &Neighbours,
    folds: &[Fold],
) -> Result<(Vec<f32>, Tables<'static>)> {
    let known = Known::new(exec, graph.edges, graph.signs)?;
    let (mut rows, mut last) = (Vec::new(), None);
    // Two folds fill each other's serial stretches; more would only take memory.
    for two in folds.chunks(2) {
        drop(last.take());
        for (part, fitted) in
            exec.try_map(two, |&fold| describe(exec, graph.signs, neighbours, &known, fold))?
        {
            if rows.is_empty() {
                rows = part;
            } else {
                rows.try_extend_from_slice(&part)?;
            }
            last = Some(fitted);
        }
    }
    let Fitted { propagation, mut affinity, shown, changed } = last.expect("there is a fold");
    let propagation = propagation.completed(exec, &known, &changed)?;
    affinity.reveal(exec, &known, &propagation.posterior(&known), &shown, &changed)?;
    Ok((rows, Tables::finished(exec, graph, known, propagation, affinity)?))
}
