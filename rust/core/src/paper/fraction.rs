//! Exact fractions, so that rounding never splits a tie or makes one.
//!
//! No operation allocates, and each takes a bounded number of steps on 128-bit integers.

use std::cmp::Ordering;

use crate::graph::counts::Tally;

/// A sum of at most two negative shares.
///
/// Two ends of a pair share at most one edge, so their counts add up to at most 2³²,
/// and the numerator and denominator stay below 2⁶³.
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)]
pub(crate) struct Score {
    pub numerator: u64,
    pub denominator: u64,
}

impl Score {
    /// The negative share of a tally, or ½ for an empty one.
    pub fn share([negative, positive]: Tally) -> Self {
        let total = u64::from(negative) + u64::from(positive);
        let empty = u64::from(total == 0);
        Self { numerator: u64::from(negative) + empty, denominator: total + 2 * empty }
    }

    /// Trollness plus unpleasantness.
    pub fn sum(source: Tally, target: Tally) -> Self {
        let (t, u) = (Self::share(source), Self::share(target));
        Self {
            numerator: t.numerator * u.denominator + u.numerator * t.denominator,
            denominator: t.denominator * u.denominator,
        }
    }

    /// One division of exact integers, so equal fractions give equal floats.
    pub(crate) fn to_f64(self) -> f64 {
        self.numerator as i64 as f64 / self.denominator as i64 as f64
    }

    pub(crate) fn compare(self, other: Self) -> Ordering {
        let cross = |a: Self, b: Self| u128::from(a.numerator) * u128::from(b.denominator);
        cross(self, other).cmp(&cross(other, self))
    }

    pub fn midpoint(self, other: Self) -> Fraction {
        let (a, b) = (Fraction::from(self), Fraction::from(other));
        Fraction {
            numerator: a.numerator * b.denominator + b.numerator * a.denominator,
            denominator: 2 * a.denominator * b.denominator,
        }
    }
}

/// A fraction wide enough for a threshold or a squared MCC. The denominator is positive.
#[derive(Clone, Copy, Debug)]
pub struct Fraction {
    /// Carries the sign.
    pub numerator: i128,
    /// Positive, and not necessarily in lowest terms.
    pub denominator: i128,
}

impl From<Score> for Fraction {
    fn from(score: Score) -> Self {
        Self { numerator: score.numerator.into(), denominator: score.denominator.into() }
    }
}

impl Fraction {
    pub(crate) const fn whole(numerator: i128) -> Self {
        Self { numerator, denominator: 1 }
    }

    pub(crate) fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// Compares continued fractions term by term, since cross products could overflow.
    pub(crate) fn compare(self, other: Self) -> Ordering {
        let split = |Self { numerator, denominator }| {
            (numerator.div_euclid(denominator), numerator.rem_euclid(denominator))
        };
        let ((whole, rest), (other_whole, other_rest)) = (split(self), split(other));
        if whole != other_whole || rest == 0 || other_rest == 0 {
            return (whole, rest != 0).cmp(&(other_whole, other_rest != 0));
        }
        let inverse = |of: Self, rest| Self { numerator: of.denominator, denominator: rest };
        inverse(other, other_rest).compare(inverse(self, rest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comparison_agrees_with_cross_products() {
        let all: Vec<_> = (-9..10).flat_map(|n| (1..9).map(move |d| (n, d))).collect();
        let fraction = |(numerator, denominator)| Fraction { numerator, denominator };
        for &a in &all {
            for &b in &all {
                assert_eq!(fraction(a).compare(fraction(b)), (a.0 * b.1).cmp(&(b.0 * a.1)));
            }
        }
    }

    #[test]
    fn scores_that_share_a_float_are_still_told_apart() {
        let n = 1 << 30;
        let low = Score::sum([1, n - 1], [1, n - 1]);
        let high = Score::sum([1, n - 2], [1, n]);
        assert_eq!(low.to_f64(), high.to_f64());
        let middle = low.midpoint(high);
        assert!(middle.compare(low.into()).is_gt() && middle.compare(high.into()).is_lt());
    }
}
