//! A stand-in for the logistic function in the inner loops, at the cost of one square root.

use crate::beliefs::Real;

/// An S-curve from -1 to 1, close to 2σ(z) - 1 and much cheaper.
#[inline(always)]
pub(super) fn squash<T: Real>(z: T) -> T {
    z / (z * z + T::from(3.0)).root()
}
