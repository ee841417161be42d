//! Fits the posterior by damped expectation propagation. Time O(sweeps * m).

use std::borrow::Cow;

use super::known::Known;
use super::posterior::{Belief, Natural, Posterior};
use crate::beliefs::{STRETCH, pull_of};
use crate::runtime::memory;
use crate::runtime::prefetch::prefetched;
use crate::{Exec, Result};

const SWEEPS: usize = 8;
/// The share of the way to its new value that a message goes in a sweep.
const STEP: f32 = 0.6;
/// Fewer new signs than one in this many leave the other messages as good as they were.
const FEW: usize = 11;
/// The edges whose ends' evidence is gathered at once, for a vectorised loop to work on.
const BATCH: usize = 64;

/// The settings of one sweep.
#[derive(Clone, Copy)]
struct Sweep {
    mu: f32,
    step: f32,
}

impl Sweep {
    #[inline(always)]
    fn renewed(self, message: Natural, belief: Belief, (slope, curvature): (f32, f32)) -> Natural {
        let scale = 1.0 / (1.0 - belief.variance * curvature);
        [
            message[0] + self.step * (scale * curvature - message[0]),
            message[1] + self.step * (scale * (slope + belief.mean * curvature) - message[1]),
        ]
    }

    /// An edge's new messages, given the `old` ones and the `evidence` at its two ends.
    #[inline(always)]
    fn messages(self, old: [Natural; 2], evidence: [Natural; 2], sign: i8) -> [Natural; 2] {
        let (a, b) = (Belief::new(evidence[0], old[0]), Belief::new(evidence[1], old[1]));
        let sign = f32::from(sign);
        let (slope, curvature) = pull_of(sign, self.mu + a.mean + b.mean, a.variance + b.variance);
        // A hidden sign is 0, and says nothing.
        let pull = (slope, curvature * sign.abs());
        [self.renewed(old[0], a, pull), self.renewed(old[1], b, pull)]
    }

    /// Renews the messages of a batch of edges, given the evidence at each one's two ends.
    #[inline(always)]
    fn update(
        self,
        to_sources: &mut [Natural],
        to_targets: &mut [Natural],
        evidence: &[[Natural; BATCH]; 2],
        signs: &[i8],
    ) {
        for at in 0..BATCH.min(signs.len()).min(to_sources.len()).min(to_targets.len()) {
            let (old, evidence) =
                ([to_sources[at], to_targets[at]], [evidence[0][at], evidence[1][at]]);
            [to_sources[at], to_targets[at]] = self.messages(old, evidence, signs[at]);
        }
    }

    /// Renews the messages of the edges between `nodes`.
    #[inline(always)]
    fn send(
        self,
        [to_sources, to_targets]: [&mut [Natural]; 2],
        tables: &[Vec<Natural>; 2],
        nodes: [&[u32]; 2],
        signs: &[i8],
    ) {
        let mut evidence = [[[0.0; 2]; BATCH]; 2];
        for first in (0..signs.len()).step_by(BATCH) {
            let batch = first..signs.len().min(first + BATCH);
            for end in 0..2 {
                let (table, slots) = (&tables[end][..], evidence[end].iter_mut());
                let nodes = prefetched(table, nodes[end], batch.clone());
                slots.zip(nodes).for_each(|(slot, node)| *slot = table[node]);
            }
            let (to_sources, to_targets) =
                (&mut to_sources[batch.clone()], &mut to_targets[batch.clone()]);
            self.update(to_sources, to_targets, &evidence, &signs[batch]);
        }
    }
}

fn mu_of(signs: &[i8]) -> f32 {
    let count = |wanted: i8| signs.iter().filter(|&&sign| sign == wanted).count() as f32 + 1.0;
    STRETCH * (count(1) / count(-1)).ln()
}

/// Sets one end's `evidence`. One thread adds in edge order, so the rounding is always the same.
fn add_messages(
    exec: &Exec,
    nodes: &[u32],
    messages: &[Natural],
    sums: &mut [[f64; 2]],
    evidence: &mut [Natural],
) -> Result<()> {
    for span in exec.pieces(0..nodes.len()) {
        exec.check()?;
        for (node, sent) in prefetched(sums, nodes, span.clone()).zip(&messages[span]) {
            sums[node] = [sums[node][0] + f64::from(sent[0]), sums[node][1] + f64::from(sent[1])];
        }
    }
    for (total, sum) in evidence.iter_mut().zip(sums) {
        (*total, *sum) = ([sum[0] as f32, sum[1] as f32], [0.0; 2]);
    }
    Ok(())
}

/// The posterior while it is being fitted.
pub(super) struct Propagation {
    mu: f32,
    evidence: [Vec<Natural>; 2],
    messages: [Vec<Natural>; 2],
}

impl Propagation {
    /// Fitted to `signs`, which are those of `known` with any of them hidden.
    pub fn new(exec: &Exec, n_nodes: usize, known: &Known, signs: &[i8]) -> Result<Self> {
        let mut new = Self {
            mu: mu_of(signs),
            evidence: [memory::zeroed(n_nodes)?, memory::zeroed(n_nodes)?],
            messages: [memory::zeroed(signs.len())?, memory::zeroed(signs.len())?],
        };
        let mut sums = [memory::zeroed(n_nodes)?, memory::zeroed(n_nodes)?];
        for _ in 0..SWEEPS {
            new.send(exec, known, signs, Sweep { mu: new.mu, step: STEP })?;
            let ends = sums.iter_mut().zip(&mut new.evidence).enumerate();
            exec.try_map(ends, |(end, (sums, evidence))| {
                add_messages(exec, &known.ends[end], &new.messages[end], sums, evidence)
            })?;
        }
        Ok(new)
    }

    /// The fit to all of `known`, if this one saw other signs, or none, only on `edges`.
    ///
    /// More sweeps would not do: the fit has not quite converged, and the weights that were learned
    /// from it expect the same again.
    pub fn completed(mut self, exec: &Exec, known: &Known, edges: &[u32]) -> Result<Self> {
        if FEW * edges.len() > known.signs.len() {
            let n_nodes = self.evidence[0].len();
            drop(self);
            return Self::new(exec, n_nodes, known, &known.signs);
        }
        edges.iter().for_each(|&edge| self.take_in(known, known.slots[edge as usize]));
        Ok(self)
    }

    /// Replaces the messages of one edge by those of its true sign.
    fn take_in(&mut self, known: &Known, slot: u32) {
        let nodes = known.ends_of(slot).map(|node| node as usize);
        let evidence = [self.evidence[0][nodes[0]], self.evidence[1][nodes[1]]];
        let sweep = Sweep { mu: self.mu, step: 1.0 };
        let old = [self.messages[0][slot as usize], self.messages[1][slot as usize]];
        let sent = sweep.messages(old, evidence, known.signs[slot as usize]);
        for end in 0..2 {
            self.messages[end][slot as usize] = sent[end];
            self.evidence[end][nodes[end]] =
                [0, 1].map(|at| evidence[end][at] - old[end][at] + sent[end][at]);
        }
    }

    fn send(&mut self, exec: &Exec, known: &Known, signs: &[i8], sweep: Sweep) -> Result<()> {
        let (exec, [to_sources, to_targets]) = (exec.heavier(4), &mut self.messages);
        let messages = to_sources.chunks_mut(exec.grain).zip(to_targets.chunks_mut(exec.grain));
        exec.map(exec.pieces(0..signs.len()).zip(messages), |(span, (to_sources, to_targets))| {
            let nodes = [&known.ends[0][span.clone()], &known.ends[1][span.clone()]];
            exec.vectorised(
                #[inline(always)]
                || sweep.send([to_sources, to_targets], &self.evidence, nodes, &signs[span]),
            );
        })
        .map(drop)
    }

    pub fn posterior<'a>(&'a self, known: &'a Known) -> Posterior<'a> {
        Posterior {
            mu: self.mu,
            evidence: self.evidence.each_ref().map(Cow::from),
            messages: self.messages.each_ref().map(Cow::from),
            slots: Cow::from(&known.slots),
        }
    }

    pub fn into_posterior(self, slots: Vec<u32>) -> Posterior<'static> {
        let (evidence, messages) = (self.evidence.map(Cow::Owned), self.messages.map(Cow::Owned));
        Posterior { mu: self.mu, evidence, messages, slots: slots.into() }
    }
}
