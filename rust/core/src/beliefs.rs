//! Gaussian beliefs about `a` and `b` in P(i -> j is positive) = σ(μ + a_i + b_j).
//!
//! TrollStack holds one belief at a time, and TrollStream four side by side. Time O(1) each.

use std::f32::consts::{LN_2, LOG2_E, PI};
use std::ops::{Add, Div, Mul, Sub};

use wide::f32x4;

/// The variance of an effect about which nothing is known.
pub const PRIOR_VARIANCE: f32 = 2.5;
/// Averaging over nodes pulls a probability towards ½, so μ lies beyond the signs' log-odds.
pub const STRETCH: f32 = 1.3;

/// One number, or several that are treated alike.
pub trait Real:
    Copy + From<f32> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn root(self) -> Self;
    fn exponential(self) -> Self;
}

impl Real for f32 {
    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }

    /// To about six digits within ±40, and without a call or a branch, so that loops vectorise.
    #[inline(always)]
    fn exponential(self) -> Self {
        // Adding this rounds to an integer, and leaves that in the lowest bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        let x = self.clamp(-40.0, 40.0);
        let shifted = x * LOG2_E + ROUNDER;
        let rest = x - (shifted - ROUNDER) * LN_2;
        let mut series = 1.0 / 720.0;
        for term in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
            series = series * rest + term;
        }
        series * f32::from_bits(shifted.to_bits().wrapping_add(127) << 23)
    }
}

impl Real for f32x4 {
    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }

    /// As (1 + x/64)⁶⁴, which is close enough for a sign's surprise and far cheaper.
    #[inline(always)]
    fn exponential(self) -> Self {
        let base =
            self.fast_max(Self::splat(-20.0)).fast_min(Self::splat(20.0)) * (1.0 / 64.0) + 1.0;
        (0..6).fold(base, |power, _| power * power)
    }
}

/// The factor by which a `variance` shrinks the log-odds of its mean.
#[inline(always)]
pub fn sharpness<T: Real>(variance: T) -> T {
    T::from(1.0) / (T::from(1.0) + T::from(PI / 8.0) * variance).root()
}

/// The slope of a sign's log-likelihood in either effect, and minus its curvature.
///
/// `mean` and `variance` are those of μ + a + b before the sign is seen.
#[inline(always)]
pub fn pull_of<T: Real>(sign: T, mean: T, variance: T) -> (T, T) {
    let (kappa, one) = (sharpness(variance), T::from(1.0));
    let surprise = one / (one + (sign * kappa * mean).exponential());
    (sign * kappa * surprise, kappa * kappa * surprise * (one - surprise))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_close_to_the_standard_one() {
        for x in (-4000..=4000).map(|step| step as f32 / 100.0) {
            assert!((x.exponential() / x.exp() - 1.0).abs() < 4e-6, "at {x}");
        }
    }
}
