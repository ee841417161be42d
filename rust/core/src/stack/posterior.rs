//! Gaussian beliefs about `a` and `b` in P(i -> j is positive) = σ(μ + a_i + b_j).
//!
//! Dividing out an edge's own message gives the beliefs as they would be without its sign.
//! Memory 16 bytes per known edge and per node, and 4 per edge.

use std::borrow::Cow;

use crate::NONE;
use crate::beliefs::{PRIOR_VARIANCE, sharpness};
use crate::runtime::prefetch::prefetch_whole;

/// A Gaussian as its precision, and its precision times its mean, so that products are sums.
pub type Natural = [f32; 2];

#[derive(Clone, Copy, Default)]
pub struct Belief {
    pub mean: f32,
    pub variance: f32,
}

impl Belief {
    /// The prior times `evidence`, without the message `own`.
    #[inline(always)]
    pub fn new(evidence: Natural, own: Natural) -> Self {
        let variance = 1.0 / (1.0 / PRIOR_VARIANCE + (evidence[0] - own[0]).max(0.0));
        Self { mean: (evidence[1] - own[1]) * variance, variance }
    }

    /// The factor by which the doubt in two beliefs shrinks the log-odds of their sum.
    #[inline(always)]
    pub fn sharpness(self, other: Self) -> f32 {
        sharpness(self.variance + other.variance)
    }

    /// The share of the prior's variance that is left.
    pub fn doubt(self) -> f32 {
        self.variance / PRIOR_VARIANCE
    }
}

/// The beliefs about every node, and what each known edge adds to them.
pub struct Posterior<'a> {
    /// The log-odds of an edge between two nodes without effects.
    pub mu: f32,
    /// The product of all messages to each node's `a`, then to its `b`.
    pub evidence: [Cow<'a, [Natural]>; 2],
    /// Each known edge's message to its source, then each one's to its target.
    pub messages: [Cow<'a, [Natural]>; 2],
    /// Where each edge's messages are, or [`NONE`].
    pub slots: Cow<'a, [u32]>,
}

impl Posterior<'_> {
    #[inline(always)]
    fn slot(&self, edge: u32) -> u32 {
        self.slots.get(edge as usize).copied().unwrap_or(NONE)
    }

    #[inline(always)]
    fn belief_in(&self, end: usize, node: u32, slot: u32) -> Belief {
        let sent = self.messages[end].get(slot as usize).copied().unwrap_or_default();
        Belief::new(self.evidence[end].get(node as usize).copied().unwrap_or_default(), sent)
    }

    /// The belief about a node as a source (`end` 0) or a target (1), without the sign of `edge`.
    ///
    /// Either may be [`NONE`].
    #[inline(always)]
    pub(super) fn belief(&self, end: usize, node: u32, edge: u32) -> Belief {
        self.belief_in(end, node, self.slot(edge))
    }

    /// The beliefs about a source and a target, without the sign of the `edge` between them.
    #[inline(always)]
    pub(super) fn beliefs(&self, [source, target]: [u32; 2], edge: u32) -> [Belief; 2] {
        [self.belief(0, source, edge), self.belief(1, target, edge)]
    }

    /// The log-odds that the edge between them is positive, without its own sign.
    #[inline(always)]
    pub(super) fn log_odds(&self, nodes: [u32; 2], edge: u32) -> f32 {
        self.log_odds_in(nodes, self.slot(edge))
    }

    /// The same for the edge whose messages are in `slot`.
    #[inline(always)]
    pub(super) fn log_odds_in(&self, [source, target]: [u32; 2], slot: u32) -> f32 {
        let (a, b) = (self.belief_in(0, source, slot), self.belief_in(1, target, slot));
        a.sharpness(b) * (self.mu + a.mean + b.mean)
    }

    /// Asks for the messages of `edge`, whose slot should be at hand.
    #[inline(always)]
    pub(super) fn prefetch_messages(&self, edge: u32) {
        self.messages.iter().for_each(|messages| prefetch_whole(messages, self.slot(edge)));
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, node: u32) {
        self.evidence.iter().for_each(|evidence| prefetch_whole(evidence, node));
    }
}
