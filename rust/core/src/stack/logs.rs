//! Logarithms without a call or a branch, so that several are taken side by side. Time O(1).

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

/// ln x for a positive normal `x`, to the precision of an `f32`.
#[inline(always)]
fn log(x: f32) -> f32 {
    // x is 2^exponent times a number between √½ and √2, whose logarithm is 2 artanh(ratio).
    let exponent = (x.to_bits() as i32).wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let rest = f32::from_bits(x.to_bits().wrapping_sub((exponent << 23) as u32));
    let ratio = (rest - 1.0) / (rest + 1.0);
    let square = ratio * ratio;
    let series = 2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * (2.0 / 7.0)));
    exponent as f32 * LN_2 + ratio * series
}

#[inline(always)]
pub(super) fn logs<const N: usize>(mut values: [f32; N]) -> [f32; N] {
    for value in &mut values {
        *value = log(*value);
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_logarithm_is_close_to_the_standard_one() {
        assert_eq!(logs([1.0]), [0.0]);
        for x in (-2000..4000).map(|step| 1.01f32.powi(step)) {
            assert!((log(x) - x.ln()).abs() <= 3e-7 * x.ln().abs().max(1.0), "at {x}");
        }
    }
}
