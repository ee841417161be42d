//! Runs events through the history and the weights, which work side by side.
//!
//! Constant time per event. Beside the scores, memory is two buffers of feature rows.

use std::ops::Range;

use bytemuck::Zeroable;

use super::clock::Step;
use super::history::{History, Row};
use super::names::PARTS;
use super::weights::{Weights, dot};
use crate::graph::ids::Ids;
use crate::ingest::Interner;
use crate::runtime::memory;
use crate::{Exec, Result};

/// How many events ahead their nodes are prefetched.
const AHEAD: usize = 8;

/// Columns of events.
#[derive(Clone, Copy)]
pub struct Events<'a> {
    /// The names of the sources, then of the targets.
    pub ends: [&'a Ids; 2],
    /// A rating of 0 or NaN is unknown.
    pub ratings: &'a [f64],
    /// NaN is unknown. It may be empty.
    pub times: &'a [f64],
}

impl Events<'_> {
    pub(super) fn time(self, at: usize) -> f64 {
        self.times.get(at).copied().unwrap_or(f64::NAN)
    }
}

/// An event on its way from the history to the weights.
#[derive(Clone, Copy)]
struct Example {
    row: Row,
    sign: i8,
    begins_moment: bool,
}

/// The whole state of the model.
pub struct Stream {
    pub(super) names: Interner,
    pub(super) history: History,
    pub(super) weights: Weights,
    /// The known signs whose probability was on the wrong side of ½.
    pub mistakes: u64,
}

/// Describes one event, and leaves it pending until its moment ends.
#[inline(always)]
fn describe(history: &mut History, nodes: [u32; 2], rating: f64, time: f64, into: &mut Example) {
    into.sign = i8::from(rating > 0.0) - i8::from(rating < 0.0);
    let step = history.clock.step_to(time);
    into.begins_moment = step != Step::Join;
    if into.begins_moment {
        history.end_moment(step);
    }
    let now = if into.sign == 0 && time.is_nan() {
        history.clock.at(time)
    } else {
        history.clock.advance(time);
        history.clock.now()
    };
    history.describe(nodes, now, &mut into.row);
    if into.sign != 0 {
        history.pending.push((nodes, rating.abs().clamp(1e-30, 1e30).copysign(rating) as f32));
    }
}

/// Appends each event's log-odds to `scores`, learns from it, and counts the mistakes.
fn score_and_learn(
    exec: &Exec,
    weights: &mut Weights,
    examples: &[Example],
    scores: &mut Vec<f64>,
) -> u64 {
    let mut mistakes = 0;
    for Example { row, sign, begins_moment } in examples {
        if *begins_moment {
            weights.publish();
        }
        let score = weights.score_and_learn(exec, row, *sign);
        mistakes += u64::from(*sign == if score >= 0.0 { -1 } else { 1 });
        scores.push(score.into());
    }
    mistakes
}

impl Stream {
    /// A model that has seen no event.
    pub fn new(bipartite: bool) -> Self {
        let (history, weights) = (History::new(bipartite), Weights::new());
        Self { names: Interner::default(), history, weights, mistakes: 0 }
    }

    /// Sets whether later rows see the rows above them that have the same time.
    pub fn set_ties_in_order(&mut self, in_order: bool) {
        self.history.clock.ties_in_order = in_order;
    }

    /// The events since it was made or restored that could not see an event of their own source or
    /// target, because the two had one time. All but one of the pending events are counted too.
    pub fn tied_events(&self) -> u64 {
        self.history.n_tied + self.history.pending.len().saturating_sub(1) as u64
    }

    /// The known signs that it has been given.
    pub fn n_events(&self) -> u64 {
        self.history.n_absorbed + self.history.pending.len() as u64
    }

    /// The rows whose time was earlier than the latest.
    pub fn late_rows(&self) -> u64 {
        self.history.clock.late_rows()
    }

    /// The time of the present moment, once a row has had one.
    pub fn latest_time(&self) -> Option<f64> {
        self.history.clock.latest()
    }

    /// The nodes of the events in `span`, with room made for all that they add.
    fn intern_nodes(
        &mut self,
        exec: &Exec,
        ends: [&Ids; 2],
        span: Range<usize>,
    ) -> Result<Vec<Vec<u32>>> {
        self.history.reserve(span.len())?;
        let names = [ends[0].slice(span.clone())?, ends[1].slice(span)?];
        let nodes = self.names.intern(exec, &[&names[0], &names[1]]);
        // Every name must get its node, even if the interner fails part of the way.
        self.history.nodes.resize(self.names.len(), Zeroable::zeroed());
        nodes
    }

    /// Nothing in here can fail or be interrupted, so the history and the weights stay in step.
    fn run(
        &mut self,
        exec: &Exec,
        events: Events,
        nodes: &[Vec<u32>],
        buffers: &mut [Vec<Example>; 2],
        scores: &mut Vec<f64>,
    ) {
        let (first, mut ready) = (scores.len(), 0);
        let pair = |at: usize| [nodes[0][at], nodes[1][at]];
        let Self { history, weights, mistakes, .. } = self;
        for piece in (Exec { grain: buffers[0].len(), ..*exec }).pieces(0..nodes[0].len()) {
            let [filling, filled] = buffers;
            let fill = || {
                for (at, into) in piece.clone().zip(filling.iter_mut()) {
                    history.prefetch(pair((at + AHEAD).min(nodes[0].len() - 1)));
                    let (rating, time) = (events.ratings[first + at], events.time(first + at));
                    describe(history, pair(at), rating, time, into);
                }
            };
            *mistakes +=
                exec.join(fill, || score_and_learn(exec, weights, &filled[..ready], scores)).1;
            buffers.swap(0, 1);
            ready = piece.len();
        }
        *mistakes += score_and_learn(exec, weights, &buffers[1][..ready], scores);
    }

    /// Each event's log-odds of a positive sign, before that sign is learned.
    ///
    /// An interruption, or a lack of memory, leaves a prefix of the events learned.
    pub fn learn(&mut self, exec: &Exec, events: Events) -> Result<Vec<f64>> {
        let len = events.ratings.len();
        let mut scores = memory::with_capacity(len)?;
        let blank = Example { row: Row::zeroed(), sign: 0, begins_moment: false };
        let size = exec.heavier(64).grain.min(len).max(1);
        let mut buffers = [memory::filled(size, blank)?, memory::filled(size, blank)?];
        for span in exec.pieces(0..len) {
            exec.check()?;
            let nodes = self.intern_nodes(exec, events.ends, span)?;
            self.run(exec, events, &nodes, &mut buffers, &mut scores);
        }
        Ok(scores)
    }

    /// The four parts of each pair's log-odds if it came next. The model ends up as it was.
    pub fn explain(
        &mut self,
        exec: &Exec,
        ends: [&Ids; 2],
        times: &[f64],
    ) -> Result<Vec<[f64; 4]>> {
        let (sources, targets) = (self.names.find(exec, ends[0])?, self.names.find(exec, ends[1])?);
        let (events, clock) = (Events { ends, ratings: &[], times }, self.history.clock);
        let mut parts = memory::zeroed(sources.len())?;
        let mut fill = |history: &History, weights: &Row, step: Step| {
            exec.heavier(16).update(&mut parts, |span, parts: &mut [[f64; 4]]| {
                let mut row = Row::zeroed();
                for (at, parts) in span.zip(parts) {
                    if clock.step_to(events.time(at)) == step {
                        let now = history.clock.at(events.time(at));
                        history.describe([sources[at], targets[at]], now, &mut row);
                        *parts = std::array::from_fn(|part| {
                            let groups = PARTS[part]..PARTS[part + 1];
                            dot(&weights[groups.clone()], &row[groups]).into()
                        });
                    }
                }
            })
        };
        fill(&self.history, &self.weights.coefficients.published, Step::Join)?;
        for step in [Step::Next, Step::UndoJump, Step::DropJumpTicks] {
            if (0..sources.len()).any(|at| clock.step_to(events.time(at)) == step) {
                let weights = &self.weights.coefficients.latest;
                self.history.preview(step, |history| fill(history, weights, step))??;
            }
        }
        Ok(parts)
    }
}
