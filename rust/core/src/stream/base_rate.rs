//! What is kept about the stream as a whole: its share of each sign, and its usual magnitude.
//!
//! Constant time per event, and constant memory.

use bytemuck::{Pod, Zeroable};
use wide::f32x4;

use super::lanes::{all_within, approximate_log1p, flush_to_zero};
use crate::beliefs::STRETCH;

/// The events over which the share of each sign is taken. The last is the long run.
const WINDOWS: [f32; 4] = [20.0, 300.0, 20_000.0, 20_000.0];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct BaseRate {
    negative: f32x4,
    positive: f32x4,
    /// Near the median magnitude, or 0 before the first event.
    magnitude: f32,
    padding: [f32; 3],
}

impl BaseRate {
    /// Whether its counts and its magnitude are in range.
    pub fn is_valid(&self) -> bool {
        let counts = [self.negative, self.positive];
        counts.iter().all(|&count| all_within(count, 0.0, 1e6))
            && (0.0..=1e31).contains(&self.magnitude)
    }

    /// The log-odds of a positive sign in each window.
    #[inline(always)]
    pub fn log_odds(&self) -> [f32; 4] {
        (approximate_log1p(self.positive) - approximate_log1p(self.negative)).to_array()
    }

    /// The μ of the beliefs.
    #[inline(always)]
    pub fn mu(&self) -> f32 {
        STRETCH * self.log_odds()[3]
    }

    /// Takes in a rating, and returns it on a scale from -2 to 2 where the usual magnitude is 1.
    #[inline(always)]
    pub fn learn(&mut self, rating: f32) -> f32 {
        let kept = f32x4::new(WINDOWS.map(|window| 1.0 - 1.0 / window));
        self.negative = flush_to_zero(self.negative * kept + f32::from(rating < 0.0));
        self.positive = flush_to_zero(self.positive * kept + f32::from(rating > 0.0));
        let magnitude = rating.abs();
        if self.magnitude == 0.0 {
            self.magnitude = magnitude;
        } else if magnitude != self.magnitude {
            let step = 1.0 + 2.0 / (self.negative + self.positive).to_array()[3].min(1000.0);
            self.magnitude *= if magnitude > self.magnitude { step } else { 1.0 / step };
        }
        2.0 * rating / (magnitude + self.magnitude)
    }
}
