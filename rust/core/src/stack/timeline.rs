//! What happened at a pair's ends shortly before and after its moment, since signs come in bursts.
//!
//! Each node's edges are listed in time order, and a pair reads the nearest [`REACH`] on each side.
//! Time O(log d) per pair, memory 16 bytes per edge and 48 more per known one.

use wide::f32x4;

use super::columns::{BURST_LANES, BURST_RUNS, LIFE, TIMED_END, TIMED_REVERSE};
use super::graph::{Graph, Pair};
use super::posterior::Posterior;
use super::row::joined;
use crate::graph::lists::NodeLists;
use crate::runtime::memory;
use crate::{Exec, NONE, Result};

/// The edges that are read on each side of a moment.
const REACH: usize = 24;
/// In a run of signs, each counts for this share of the one nearer.
const FADE: f32 = 0.7;

/// A known edge.
#[derive(Clone, Copy, Default)]
struct Event {
    time: f64,
    edge: u32,
    /// Its strength, with its sign.
    rating: f32,
    /// The slope of its sign's log-likelihood, given the others, then minus the curvature.
    surprise: f32,
    information: f32,
}

impl Event {
    fn new(graph: Graph, posterior: &Posterior, edge: u32) -> Self {
        let (at, sign) = (edge as usize, f32::from(graph.signs[edge as usize]));
        let chance = 1.0 / (1.0 + (-posterior.log_odds(graph.ends_of(edge), edge)).exp());
        Self {
            time: graph.times[at],
            edge,
            rating: sign * graph.strengths.get(at).copied().unwrap_or(1.0),
            surprise: f32::from(sign > 0.0) - chance,
            information: chance * (1.0 - chance),
        }
    }
}

/// Sums over the events on one side of a moment, with a lane per scale of time.
#[derive(Default)]
struct Side {
    known: f32x4,
    negative: f32x4,
    rating: f32x4,
    surprise: f32x4,
    information: f32x4,
    /// The mean sign, fading by rank instead of time.
    run: f32,
}

/// The times of a node's edges before a moment and after it, each from the nearest outwards.
fn around(
    times: &[f64],
    moment: f64,
    own_time: f64,
) -> (impl DoubleEndedIterator<Item = f64>, impl DoubleEndedIterator<Item = f64>, f32) {
    let cut = times.partition_point(|&time| time <= moment);
    let own = times.binary_search_by(|time| time.total_cmp(&own_time)).ok();
    let others = move |at: usize| (Some(at) != own).then(|| times[at]);
    let earlier = cut - usize::from(own.is_some_and(|own| own < cut));
    let rank = (earlier as f32 + 0.5) / (times.len() + 1 - usize::from(own.is_some())) as f32;
    ((0..cut).rev().filter_map(others), (cut..times.len()).filter_map(others), rank)
}

pub(super) struct Timeline {
    /// The known edges that leave each node, then those that enter it.
    events: [NodeLists<Event>; 2],
    /// The same for the times of all edges.
    times: [NodeLists<f64>; 2],
    /// The shortest scale of time, and its share of each scale.
    unit: f64,
    rates: f32x4,
}

impl Timeline {
    pub fn new(exec: &Exec, graph: Graph, posterior: &Posterior) -> Result<Self> {
        let known = graph.by_time.iter().filter(|&&edge| graph.signs[edge as usize] != 0);
        let known = memory::collect(known.map(|&edge| Event::new(graph, posterior, edge)))?;
        let lists_at = |end: usize| -> Result<_> {
            let (nodes, n_nodes) = (graph.ends(end), graph.edges.n_nodes);
            let events = NodeLists::new(exec, n_nodes, known.len(), |at| {
                (nodes[known[at].edge as usize], known[at])
            })?;
            let times = NodeLists::new(exec, n_nodes, graph.by_time.len(), |at| {
                let edge = graph.by_time[at] as usize;
                (nodes[edge], graph.times[edge])
            })?;
            Ok((events, times))
        };
        let (leaving, entering) = exec.join(|| lists_at(0), || lists_at(1));
        let (leaving, entering, unit) = (leaving?, entering?, graph.scales[0]);
        let rates = f32x4::new(graph.scales.map(|scale| (unit / scale) as f32));
        Ok(Self { events: [leaving.0, entering.0], times: [leaving.1, entering.1], unit, rates })
    }

    /// The length of a gap in units of the shortest scale, small enough to be squared.
    #[inline(always)]
    fn length(&self, gap: f64) -> f32 {
        (gap.abs() / self.unit).min(1e15) as f32
    }

    /// For each scale, a weight that falls from 1 with the gap.
    #[inline(always)]
    fn closeness(&self, gap: f64) -> f32x4 {
        let stretched = self.rates * self.length(gap) + 1.0;
        f32x4::ONE / (stretched * stretched)
    }

    #[inline(always)]
    fn side<'a>(&self, events: impl Iterator<Item = &'a Event>, pair: Pair) -> Side {
        let (mut side, mut fade) = (Side::default(), 1.0 - FADE);
        for event in events.filter(|event| event.edge != pair.edge).take(REACH) {
            let weight = self.closeness(event.time - pair.time);
            side.known += weight;
            side.negative += weight * f32::from(event.rating < 0.0);
            side.rating += weight * event.rating;
            side.surprise += weight * event.surprise;
            side.information += weight * event.information;
            side.run += fade * event.rating.signum();
            fade *= FADE;
        }
        side
    }

    /// The signs and the bustle at one end, on edges in the pair's direction.
    ///
    /// The pair's own sign has added `own_pull` to the log-odds that the other signs were held to.
    fn bursts(
        &self,
        graph: Graph,
        pair: Pair,
        end: usize,
        own_pull: f32,
    ) -> [f32; 4 * BURST_LANES.len() + BURST_RUNS.len()] {
        let events = self.events[end].of(pair.nodes[end]);
        let (earlier, later) = events.split_at(events.partition_point(|e| e.time <= pair.time));
        let (before, after) =
            (self.side(earlier.iter().rev(), pair), self.side(later.iter(), pair));
        let times = self.times[end].of(pair.nodes[end]);
        let (earlier, later, _) = around(times, pair.time, graph.time_of(pair.edge));
        let near = |sum: f32x4, time: f64| sum + self.closeness(time - pair.time);
        let log = |count: f32x4| (count * 4.0 + 1.0).ln();
        let information = before.information + after.information;
        let lanes = [
            log(before.negative),
            log(after.negative),
            (before.surprise + after.surprise + information * own_pull) / (information + 0.5),
            (before.rating + after.rating) / (before.known + after.known + 0.5),
            log(earlier.take(REACH).fold(f32x4::ZERO, near)),
            log(later.take(REACH).fold(f32x4::ZERO, near)),
        ];
        joined(lanes.map(f32x4::to_array), [before.run, after.run])
    }

    /// Where `moment` falls among `times`, leaving out one that equals `own_time`.
    fn life(&self, times: &[f64], moment: f64, own_time: f64) -> [f32; LIFE.len()] {
        let (mut earlier, mut later, rank) = around(times, moment, own_time);
        let (previous, next) = (earlier.next(), later.next());
        let (first, last) = (earlier.next_back().or(previous), later.next_back().or(next));
        let gaps = [previous, next, first, last]
            .map(|time| time.map_or(0.0, |time| self.length(time - moment)));
        let logs = (f32x4::new(gaps) + 1.0).ln().to_array();
        joined([logs], [f32::from(previous.is_none()), f32::from(next.is_none()), rank])
    }

    fn reverse(&self, graph: Graph, pair: Pair) -> [f32; TIMED_REVERSE.len()] {
        let gap = graph.time_of(pair.reverse) - pair.time;
        if gap.is_nan() {
            return [0.0; TIMED_REVERSE.len()];
        }
        let sign = f32::from(graph.signs[pair.reverse as usize]);
        let (earlier, later) = (f32::from(gap < 0.0), f32::from(gap > 0.0));
        let close = self.closeness(gap).to_array();
        [
            earlier,
            later,
            self.length(gap).ln_1p(),
            earlier * sign,
            later * sign,
            close[0],
            close[1],
            close[0] * sign,
            close[2] * sign,
        ]
    }

    /// Fills the columns of time, which stay 0 for a pair whose time is unknown.
    pub fn describe(&self, graph: Graph, posterior: &Posterior, pair: Pair, row: &mut [f32]) {
        if pair.time.is_nan() {
            return;
        }
        let (ends, reverse) = row.split_at_mut(2 * TIMED_END);
        let [with, without] = [NONE, pair.edge].map(|edge| posterior.beliefs(pair.nodes, edge));
        let sharpness = with[0].sharpness(with[1]);
        for (end, row) in ends.chunks_exact_mut(TIMED_END).enumerate() {
            let life = |side: usize, edge| {
                self.life(self.times[side].of(pair.nodes[end]), pair.time, graph.time_of(edge))
            };
            let (bursts, lives) = row.split_at_mut(TIMED_END - 2 * LIFE.len());
            let own_pull = sharpness * (with[end].mean - without[end].mean);
            bursts.copy_from_slice(&self.bursts(graph, pair, end, own_pull));
            lives.copy_from_slice(
                [life(end, pair.edge), life(1 - end, pair.reverse)].as_flattened(),
            );
        }
        reverse.copy_from_slice(&self.reverse(graph, pair));
    }
}
