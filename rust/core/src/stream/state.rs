//! The model as flat arrays, for saving, and back. Time and memory are linear in its size.

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice, cast_slice_mut};

use super::clock::Clock;
use super::history::{History, Node};
use super::model::Stream;
use super::pairs::PairHistory;
use super::weights::WIDTH;
use crate::graph::ids::Ids;
use crate::runtime::memory;
use crate::{Error, Exec, Result};

/// All that a [`Stream`] holds, beside its nodes' names.
pub struct State {
    /// Each node's two roles.
    pub nodes: Vec<f32>,
    /// The two nodes of each pair, then those of each event of the present moment.
    pub ends: Vec<u32>,
    /// Each pair's history.
    pub pair_histories: Vec<f32>,
    /// The rating of each event of the present moment.
    pub pending: Vec<f32>,
    /// The stream's shares of each sign, and its usual magnitude.
    pub base_rate: Vec<f32>,
    /// The weights, and the gradient since their last step.
    pub coefficients: Vec<f32>,
    /// The weights' covariance.
    pub covariance: Vec<f64>,
    /// The clock.
    pub clock: Vec<f64>,
    /// The events absorbed, and the mistakes.
    pub totals: Vec<u64>,
}

fn ensure(condition: bool, fault: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::Input(fault.into())) }
}

fn flat<T: Pod, N: Pod>(items: &[T]) -> Result<Vec<N>> {
    memory::copied(cast_slice(items))
}

/// Overwrites `items` with `numbers`, which must be exactly as large.
fn fill<T: Pod, N: Pod>(items: &mut [T], numbers: &[N]) -> Result<()> {
    ensure(size_of_val(items) == size_of_val(numbers), "an array has the wrong size")?;
    cast_slice_mut(items).copy_from_slice(numbers);
    Ok(())
}

fn restore_pairs(history: &mut History, state: &State) -> Result<()> {
    let (ends, width) =
        (state.ends.as_chunks::<2>().0, size_of::<PairHistory>() / size_of::<f32>());
    let n_pairs = state.pair_histories.len() / width;
    let fits = state.ends.len() == 2 * (n_pairs + state.pending.len());
    ensure(fits && state.pair_histories.len() == n_pairs * width, "an array has the wrong size")?;
    let in_range = state.ends.iter().all(|&node| (node as usize) < history.nodes.len());
    ensure(in_range, "a node is out of range")?;
    history.pairs.reserve(n_pairs)?;
    for (&nodes, &pair) in ends.iter().zip(cast_slice::<f32, PairHistory>(&state.pair_histories)) {
        ensure(pair.is_valid(), "a pair is unsound")?;
        history.pairs.set(nodes, pair);
    }
    ensure(history.pairs.len() == n_pairs, "a pair is there twice")?;
    let is_rating = |rating: &f32| (1e-31..=1e31).contains(&rating.abs());
    ensure(state.pending.iter().all(is_rating), "a rating is out of range")?;
    history.pending =
        memory::collect(ends[n_pairs..].iter().copied().zip(state.pending.iter().copied()))?;
    Ok(())
}

impl Stream {
    /// The nodes' names, in the order of their numbers.
    pub fn ids(&self) -> &Ids {
        self.names.ids()
    }

    /// A copy of all else.
    pub fn state(&self) -> Result<State> {
        let History { nodes, pairs, base_rate, clock, n_absorbed, pending, .. } = &self.history;
        let mut ends = memory::with_capacity(2 * (pairs.len() + pending.len()))?;
        let mut pair_histories =
            memory::with_capacity(pairs.len() * size_of::<PairHistory>() / size_of::<f32>())?;
        for (nodes, pair) in pairs.iter() {
            ends.extend(nodes);
            pair_histories.extend_from_slice(cast_slice::<u8, f32>(bytes_of(&pair)));
        }
        ends.extend(pending.iter().flat_map(|event| event.0));
        Ok(State {
            nodes: flat(nodes)?,
            ends,
            pair_histories,
            pending: memory::collect(pending.iter().map(|event| event.1))?,
            base_rate: flat(&[*base_rate])?,
            coefficients: flat(&[*self.weights.coefficients])?,
            covariance: flat::<[f64; WIDTH], _>(&self.weights.covariance)?,
            clock: clock.to_numbers(),
            totals: vec![*n_absorbed, self.mistakes],
        })
    }

    /// The inverse of [`Self::ids`] and [`Self::state`], for numbers that are all finite.
    pub fn restore(exec: &Exec, bipartite: bool, ids: &Ids, state: &State) -> Result<Self> {
        let mut stream = Self::new(bipartite);
        stream.names.intern(exec, &[ids])?;
        ensure(stream.names.len() == ids.len(), "two nodes have one name")?;
        let Self { history, weights, mistakes, .. } = &mut stream;
        history.nodes = memory::filled(ids.len(), Node::zeroed())?;
        fill(&mut history.nodes, &state.nodes)?;
        ensure(history.nodes.iter().flatten().all(|role| role.is_valid()), "a node is unsound")?;
        restore_pairs(history, state)?;
        fill(std::slice::from_mut(&mut history.base_rate), &state.base_rate)?;
        ensure(history.base_rate.is_valid(), "the shares of the signs are unsound")?;
        let clock = Clock::from_numbers(&state.clock);
        history.clock = clock.ok_or_else(|| Error::Input("the clock is unsound".into()))?;
        fill(std::slice::from_mut(&mut *weights.coefficients), &state.coefficients)?;
        fill(&mut weights.covariance, &state.covariance)?;
        ensure(weights.is_valid(), "the weights are unsound")?;
        let mut totals = [0u64; 2];
        fill(&mut totals, &state.totals)?;
        ensure(totals.iter().all(|&total| total < 1 << 62), "a count is out of range")?;
        [history.n_absorbed, *mistakes] = totals;
        Ok(stream)
    }
}
