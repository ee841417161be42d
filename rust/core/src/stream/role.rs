//! What is kept about a node in one role, as a source or as a target.
//!
//! An update takes constant time, and a role takes 128 bytes.

use bytemuck::{Pod, Zeroable};
use wide::f32x4;

use super::clock::{Now, Stamp};
use super::lanes::{all_within, approximate_log1p, decay_after, flush_to_zero, sum};
use super::names::{AGAINST, ALONG};
use crate::beliefs::PRIOR_VARIANCE;
use crate::runtime::random::Random;

/// The variance that a belief regains with each event, since people change.
const PROCESS_VARIANCE: f32 = 0.04;
/// The events over which the running means are taken.
const AVERAGE_WINDOW: f32 = 20.0;

/// All zeros is a role without an event.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Role {
    last: Stamp,
    /// The time from its first event to its last.
    span: f32,
    last_rating: f32,
    /// Its signs, decaying at each scale of time.
    negative: f32x4,
    positive: f32x4,
    /// Four beliefs about its effect, which decay likewise: the means, and the variance removed.
    mean: f32x4,
    variance_removed: f32x4,
    /// Running means of its ratings, of its partners' effects and log-degrees, and of reciprocity.
    averages: f32x4,
    /// Latent factors for who it sides with, whose product with a partner's adds to the log-odds.
    pub factors: [f32x4; 2],
}

/// A role as it stands at some moment.
#[derive(Clone, Copy)]
pub struct Snapshot {
    pub gap: f32,
    pub decay: f32x4,
    pub count: f32,
    pub mean: f32x4,
    pub variance: f32x4,
}

impl Snapshot {
    /// The lasting belief's mean, scaled to about ±1.
    #[inline(always)]
    pub fn effect(self) -> f32 {
        0.4 * self.mean.to_array()[3]
    }

    /// The share of the prior's variance that is left in the lasting belief.
    #[inline(always)]
    pub fn uncertainty(self) -> f32 {
        self.variance.to_array()[3] * (1.0 / PRIOR_VARIANCE)
    }
}

impl Role {
    /// Whether all its numbers are in the ranges that learning keeps them in.
    pub fn is_valid(&self) -> bool {
        let signed = [self.mean, self.averages, self.factors[0], self.factors[1]];
        self.last.is_valid()
            && (0.0..=1e30).contains(&self.span)
            && self.last_rating.abs() < 3.0
            && [self.negative, self.positive].iter().all(|&count| all_within(count, 0.0, 1e9))
            && all_within(self.variance_removed, 0.0, PRIOR_VARIANCE)
            && signed.iter().all(|&values| all_within(values, -1e4, 1e4))
    }

    /// Gives the factors small random values, since zeros would have no gradient.
    pub fn initialise_factors(&mut self, event: u64, end: usize) {
        let mut random = Random::new(event, end as u64);
        let mut draw = || random.four_below(201).map(|value| (value as f32 - 100.0) / 1000.0);
        self.factors = [f32x4::new(draw()), f32x4::new(draw())];
    }

    #[inline(always)]
    pub fn factor_product(&self, partner: &Self) -> f32 {
        sum(self.factors[0] * partner.factors[0] + self.factors[1] * partner.factors[1])
    }

    /// One step of gradient descent on the factors, given a partner's and the residual.
    #[inline(always)]
    pub fn update_factors(&mut self, snapshot: Snapshot, partner: [f32x4; 2], residual: f32) {
        let (step, most) = (residual * (0.3 + 0.75 * snapshot.uncertainty()), f32x4::splat(1.5));
        for (own, other) in self.factors.iter_mut().zip(partner) {
            *own = flush_to_zero(*own * 0.999 + other * step).fast_min(most).fast_max(-most);
        }
    }

    #[inline(always)]
    pub fn at(&self, now: Now) -> Snapshot {
        let count = (self.negative + self.positive).to_array()[3];
        let gap = if count > 0.0 { now.since(self.last) } else { 0.0 };
        let decay = decay_after(gap);
        let variance = PRIOR_VARIANCE - self.variance_removed * decay * decay;
        Snapshot { gap, decay, count, mean: self.mean * decay, variance }
    }

    /// The groups that describe a role whichever way the pair runs.
    #[inline(always)]
    fn common_features(&self, snapshot: Snapshot) -> [f32x4; 5] {
        let Snapshot { gap, decay, count, .. } = snapshot;
        let spans = f32x4::new([30.0 * gap, gap, gap + self.span, 0.0]);
        let [soon, later, age, _] = (approximate_log1p(spans) * 0.4).to_array();
        let last = self.last_rating;
        [
            approximate_log1p(self.negative * decay * 4.0) * 0.5,
            approximate_log1p(self.positive * decay * 4.0) * 0.5,
            f32x4::new([f32::from(count == 0.0), soon - later, later, age]),
            f32x4::new([
                snapshot.uncertainty(),
                last,
                last * decay.to_array()[1],
                f32::from(last < 0.0),
            ]),
            self.averages,
        ]
    }

    #[inline(always)]
    pub fn along(&self, snapshot: Snapshot, sharpness: f32x4) -> [f32x4; ALONG.len()] {
        let [negatives, positives, times, last, averages] = self.common_features(snapshot);
        let (negative, positive) = (self.negative * snapshot.decay, self.positive * snapshot.decay);
        let share = negative / (negative + positive + 0.3);
        [snapshot.mean * sharpness, negatives, positives, times, last, averages, share]
    }

    #[inline(always)]
    pub fn against(&self, snapshot: Snapshot) -> [f32x4; AGAINST.len()] {
        let [negatives, positives, times, last, averages] = self.common_features(snapshot);
        [snapshot.mean * 0.5, negatives, positives, times, last, averages]
    }

    /// Absorbs one event. `pull` is the slope and curvature of its sign's log-likelihood, and
    /// `observed` has its values for the running means.
    #[inline(always)]
    pub fn learn(&mut self, snapshot: Snapshot, now: Now, pull: (f32x4, f32x4), observed: f32x4) {
        let (Snapshot { gap, decay, count, mean, variance }, rating) =
            (snapshot, observed.to_array()[0]);
        (self.last, self.span, self.last_rating) = (now.stamp, self.span + gap, rating);
        // Fading a little with each event, too, keeps a hub's counts within single precision.
        let kept = decay * (1.0 - 1e-6);
        self.negative = flush_to_zero(self.negative * kept + f32::from(rating < 0.0));
        self.positive = flush_to_zero(self.positive * kept + f32::from(rating > 0.0));
        self.mean = flush_to_zero(mean + variance * pull.0);
        let variance = variance - variance * variance * pull.1 + PROCESS_VARIANCE;
        self.variance_removed = (PRIOR_VARIANCE - variance).fast_max(f32x4::ZERO);
        self.averages = flush_to_zero(
            self.averages + (observed - self.averages) * (1.0 / (count + 1.5).min(AVERAGE_WINDOW)),
        );
    }
}
