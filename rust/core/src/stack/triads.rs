//! Expected counts of a pair's 16 signed triads, in which an unknown sign is split by its chances.
//!
//! A pair costs one step per common neighbour.

use bytemuck::cast;
use wide::f32x4;

use super::columns::TRIADS;
use super::graph::Pair;
use super::logs::logs;
use super::posterior::Belief;
use super::row::joined;
use super::squash::squash;
use crate::NONE;
use crate::beliefs::sharpness;
use crate::graph::common::Common;

/// For two links in a byte: which of their four edges exist, their signs, and which are unknown.
static LANES: [[f32x4; 3]; 256] = {
    const fn lanes(links: usize, by_state: [f32; 4]) -> f32x4 {
        f32x4::new([
            by_state[links % 4],
            by_state[links / 4 % 4],
            by_state[links / 16 % 4],
            by_state[links / 64],
        ])
    }
    let (mut table, mut links) = ([[f32x4::ZERO; 3]; 256], 0);
    while links < 256 {
        table[links] = [
            lanes(links, [0.0, 1.0, 1.0, 1.0]),
            lanes(links, [0.0, -1.0, 0.0, 1.0]),
            lanes(links, [0.0, 0.0, 1.0, 0.0]),
        ];
        links += 1;
    }
    table
};

/// The logarithms of the counts, given the beliefs about the near ends of the four edges.
#[inline(always)]
fn log_counts(mu: f32, near: [Belief; 4], effects: &[[f32; 2]], common: &Common) -> [[f32; 4]; 4] {
    let means = f32x4::new([near[0].mean, near[1].mean, near[2].mean, near[3].mean]) + mu;
    let variances = [near[0].variance, near[1].variance, near[2].variance, near[3].variance];
    let sharpness = sharpness(f32x4::new(variances) * 2.0);
    let mut sums = [f32x4::ZERO; 4];
    for &(node, [source, target]) in common.hits {
        let [a, b] = effects[node as usize];
        let [present, known, unknown] = &LANES[usize::from(source | target << 4)];
        let guess = squash(sharpness * (means + f32x4::new([b, a, b, a])));
        let (present, sign) = (*present, *known + *unknown * guess);
        let (plus, minus) = ((present + sign).to_array(), (present - sign).to_array());
        let at_target = f32x4::new([plus[2], minus[2], plus[3], minus[3]]);
        for (sum, at_source) in sums.iter_mut().zip([plus[0], minus[0], plus[1], minus[1]]) {
            *sum += at_target * at_source;
        }
    }
    for sum in &mut sums {
        *sum = *sum * (common.stride as f32 / 4.0) + 1.0;
    }
    cast(logs::<16>(cast(sums)))
}

/// The beliefs are those about the ends in the roles that the pair gives them, then in the others.
#[inline(always)]
pub(super) fn describe(
    mu: f32,
    [own, other]: [[Belief; 2]; 2],
    effects: &[[f32; 2]],
    pair: Pair,
    common: &Common,
) -> [f32; TRIADS.len()] {
    if common.hits.is_empty() {
        return [0.0; TRIADS.len()];
    }
    // The four edges run i -> k, k -> i, j -> k and k -> j.
    let counts = log_counts(mu, [own[0], other[0], other[1], own[1]], effects, common);
    let shared = (common.hits.len() * common.stride) as f32;
    let apart = usize::from(pair.edge == NONE && pair.reverse == NONE);
    let (few, many) = ((common.degrees[0] + apart) as f32, (common.degrees[1] + apart) as f32);
    let [size] = logs([shared + 1.0]);
    let summary =
        [size, size * own[0].mean, size * own[1].mean, shared / few, shared / (few * many).sqrt()];
    joined(counts, summary)
}
