//! A 64-bit hash of each row's source, target, sign and time, by which a state knows its rows.
//!
//! The hashes are saved, so they must stay the same on every platform and in every release.
//! Time is linear in the length of the ids, and memory is 8 bytes per row.

use super::model::Events;
use crate::{Exec, Result};

/// Mixes `word` into `hash`, with SplitMix64's finaliser.
fn mix(hash: u64, word: u64) -> u64 {
    let mut x = (hash ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

fn mix_text(hash: u64, text: &[u8]) -> u64 {
    text.chunks(8).fold(mix(hash, text.len() as u64), |hash, chunk| {
        let mut word = [0; 8];
        word[..chunk.len()].copy_from_slice(chunk);
        mix(hash, u64::from_le_bytes(word))
    })
}

/// The hash of each event. An id counts as its text, and a rating as its sign.
pub fn row_hashes(exec: &Exec, events: Events) -> Result<Vec<u64>> {
    exec.tabulate(events.ratings.len(), |at| {
        let mut hash = 0;
        for ids in events.ends {
            hash = ids.get(at).with_text(|text| mix_text(hash, text));
        }
        let (rating, time) = (events.ratings[at], events.time(at));
        let sign = u64::from(rating > 0.0) + 2 * u64::from(rating < 0.0);
        // NaN has many bit patterns, and adding 0 turns -0 into +0.
        let time = if time.is_nan() { u64::MAX } else { (time + 0.0).to_bits() };
        mix(mix(hash, sign), time)
    })
}
