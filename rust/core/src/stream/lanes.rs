//! Arithmetic on four numbers at once, which here usually stand for four scales of time.
//!
//! Each function takes a few SIMD instructions.

use bytemuck::cast;
use wide::{f32x4, i32x4};

/// How fast each lane forgets, per unit of the clock. The last never does.
const RATES: f32x4 = f32x4::new([200.0, 2.0, 0.02, 0.0]);

/// For each scale, the share of the past that is left after `gap`.
#[inline(always)]
pub fn decay_after(gap: f32) -> f32x4 {
    f32x4::ONE / (RATES * gap + 1.0)
}

/// ln(1 + x) for x ≥ 0, interpolated linearly between powers of two, which suits a feature.
#[inline(always)]
pub fn approximate_log1p(x: f32x4) -> f32x4 {
    let bits: i32x4 = cast(x + 1.0);
    (bits - i32x4::splat(127 << 23)).round_float() * (std::f32::consts::LN_2 / (1 << 23) as f32)
}

/// `x` with its tiny lanes made 0, since arithmetic on subnormal numbers is very slow.
#[inline(always)]
pub fn flush_to_zero(x: f32x4) -> f32x4 {
    (x + 1e-12) - 1e-12
}

#[inline(always)]
pub fn all_within(x: f32x4, least: f32, most: f32) -> bool {
    x.to_array().iter().all(|value| (least..=most).contains(value))
}

#[inline(always)]
pub fn sum(x: f32x4) -> f32 {
    let [a, b, c, d] = x.to_array();
    (a + b) + (c + d)
}
