//! The rows that TrollStack learns from. Each fold costs one fit of the tables.

use std::borrow::Cow;

use super::affinity::{Affinity, Schedule};
use super::features::{Evidence, Features};
use super::graph::{Graph, Pairs, Rows};
use super::known::Known;
use super::profiles::profiles;
use super::propagation::Propagation;
use super::tables::Tables;
use crate::graph::neighbours::Neighbours;
use crate::runtime::memory::{self, Grow};
use crate::{Exec, Result};

/// What was fitted while the signs of a fold were hidden.
struct Fitted {
    propagation: Propagation,
    affinity: Affinity,
}

/// The features of the edges of `fold`, whose signs `graph` and `tables` lack.
fn rows_of(
    exec: &Exec,
    graph: Graph,
    neighbours: &Neighbours,
    tables: &Tables,
    fold: &[u32],
) -> Result<Vec<f32>> {
    let of_fold = |values: &[u32]| memory::collect(fold.iter().map(|&edge| values[edge as usize]));
    let nodes = [&of_fold(graph.ends(0))?[..], &of_fold(graph.ends(1))?[..]];
    let times = &memory::collect(fold.iter().map(|&edge| graph.rows.time_of(edge)))?;
    let reverse = &of_fold(graph.reverse)?;
    let pairs = Pairs { nodes, edges: fold, reverse, rows: fold, reverse_rows: reverse, times };
    let neighbours = &neighbours.hiding(nodes)?;
    let evidence = &Evidence::new(exec, graph, neighbours, tables, Some(nodes))?;
    Features { graph, neighbours, tables, evidence }.table(exec, pairs)
}

fn describe(
    exec: &Exec,
    graph: Graph,
    neighbours: &Neighbours,
    known: &Known,
    fold: &[u32],
) -> Result<(Vec<f32>, Fitted)> {
    let (n_nodes, mut signs) = (graph.edges.n_nodes, memory::copied(graph.signs)?);
    fold.iter().for_each(|&edge| signs[edge as usize] = 0);
    let graph = Graph { signs: &signs, rows: Rows { signs: &signs, ..graph.rows }, ..graph };
    let shown = known.signs_without(fold)?;
    let propagation = Propagation::new(exec, n_nodes, known, &shown)?;
    let posterior = propagation.posterior(known);
    let affinity = Affinity::new(exec, known, &shown, &posterior, Schedule::USUAL)?;
    let profiles = profiles(exec, graph, &posterior, known, &shown)?.into();
    let tables = Tables { posterior, profiles, affinity: Cow::from(&affinity.vectors) };
    let rows = rows_of(exec, graph, neighbours, &tables, fold)?;
    Ok((rows, Fitted { propagation, affinity }))
}

/// The features of each fold's edges while the signs of that fold are hidden, fold after fold; and
/// the tables of the whole graph. There must be a fold, and no pair may have several rows.
///
/// Leaving out one sign at a time would be cheaper, but can only be approximate, and a learner
/// finds the sign again in the error. For the same reason no fold starts from another's fit. The
/// whole graph can: the last fold's fit goes on to learn the signs that it lacked.
pub fn examples(
    exec: &Exec,
    graph: Graph,
    neighbours: &Neighbours,
    folds: &[&[u32]],
) -> Result<(Vec<f32>, Tables<'static>)> {
    let known = Known::new(exec, graph.edges, graph.signs)?;
    let (mut rows, mut last) = (Vec::new(), None);
    // Two folds fill each other's serial stretches; more would only take memory.
    for two in folds.chunks(2) {
        drop(last.take());
        for (part, fitted) in
            exec.try_map(two, |fold| describe(exec, graph, neighbours, &known, fold))?
        {
            if rows.is_empty() {
                rows = part;
            } else {
                rows.try_extend_from_slice(&part)?;
            }
            last = Some(fitted);
        }
    }
    let Fitted { propagation, mut affinity } = last.expect("there is a fold");
    let hidden = folds[folds.len() - 1];
    let propagation = propagation.completed(exec, &known, hidden)?;
    affinity.reveal(exec, &known, &propagation.posterior(&known), hidden)?;
    Ok((rows, Tables::finished(exec, graph, known, propagation, affinity)?))
}
