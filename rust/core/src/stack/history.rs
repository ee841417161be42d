//! The dated rows of one node or pair, as they look from one moment.
//!
//! Finding the moment takes time O(log d) for d rows. After that, at most [`REACH`] rows are read
//! on each side of it.

use bytemuck::cast;
use wide::f32x4;

use super::columns::{BURST_LANES, BURST_RUNS, LIFE, SCALES};
use super::graph::Pair;
use super::logs::logs;
use super::row::joined;
use super::time_index::Event;
use crate::runtime::prefetch::prefetch;

/// The rows that are read on each side of a moment.
const REACH: usize = 24;
/// In a run of signs, each counts for this share of the one nearer.
const FADE: f32 = 0.7;

/// The number of features that [`History::bursts`] gives.
pub(super) const BURSTS: usize = SCALES * BURST_LANES.len() + BURST_RUNS.len();

/// The length of the start of `items` that `holds` is true for.
///
/// Unlike `partition_point`, it prefetches both places that the search may look at next.
#[inline(always)]
fn count_while<T>(items: &[T], holds: impl Fn(&T) -> bool) -> usize {
    let (mut start, mut len) = (0, items.len());
    while len > 1 {
        let half = len / 2;
        prefetch(items.as_ptr().wrapping_add(start + half / 2));
        prefetch(items.as_ptr().wrapping_add(start + half + half / 2));
        start += half * usize::from(holds(&items[start + half]));
        len -= half;
    }
    start + usize::from(items.get(start).is_some_and(holds))
}

/// The scales that gaps in time are measured by.
#[derive(Clone, Copy)]
pub(super) struct Scales {
    /// One over the shortest scale.
    per_unit: f64,
    /// The shortest scale's share of each scale.
    rates: f32x4,
}

impl Scales {
    pub fn new(scales: [f64; SCALES]) -> Self {
        let rates = f32x4::new(scales.map(|scale| (scales[0] / scale) as f32));
        Self { per_unit: scales[0].recip().min(f64::MAX), rates }
    }

    /// The length of a gap in units of the shortest scale, small enough to be squared.
    #[inline(always)]
    pub fn length(self, gap: f64) -> f32 {
        let length = gap.abs() * self.per_unit;
        (if length < 1e15 { length } else { 1e15 }) as f32
    }

    /// For each scale, a weight that falls from 1 with the gap.
    #[inline(always)]
    pub fn closeness(self, gap: f64) -> f32x4 {
        let stretched = self.rates * self.length(gap) + 1.0;
        f32x4::ONE / (stretched * stretched)
    }
}

/// Sums over the known rows on one side of a moment, with a lane per scale of time.
#[derive(Default)]
pub(super) struct Side {
    known: f32x4,
    negative: f32x4,
    rating: f32x4,
    /// The slope of the signs' log-likelihood under the posterior, then minus its curvature.
    surprise: f32x4,
    information: f32x4,
    /// The information of those rows that belong to other pairs than the one asked about.
    information_elsewhere: f32x4,
    /// The mean sign, fading by rank instead of time.
    pub run: f32,
    /// The nearest rating, or 0.
    pub nearest: f32,
}

/// The mean rating on both sides of a moment, at each scale.
#[inline(always)]
pub(super) fn mean_rating([before, after]: &[Side; 2]) -> f32x4 {
    (before.rating + after.rating) / (before.known + after.known + 0.5)
}

/// The times of some rows around a moment, without the row that is asked about.
#[derive(Clone, Copy)]
pub(super) struct History<'a> {
    times: &'a [f64],
    moment: f64,
    /// How many of the times are not after the moment.
    cut: usize,
    /// The position of the time that is left out, or one past the end.
    own: usize,
    scales: Scales,
}

impl<'a> History<'a> {
    /// The ascending `times` around `moment`, leaving out one that equals `own_time`.
    #[inline(always)]
    pub fn new(times: &'a [f64], moment: f64, own_time: f64, scales: Scales) -> Self {
        let up_to = |limit: f64| count_while(times, |&time| time <= limit);
        let cut = up_to(moment);
        let own = match own_time {
            time if time.is_nan() => None,
            time if time == moment => cut.checked_sub(1),
            time => up_to(time).checked_sub(1),
        };
        let own = own.filter(|&at| times[at] == own_time).unwrap_or(times.len());
        Self { times, moment, cut, own, scales }
    }

    /// The gap to the time at `at`, counting as if the time that is left out were not there.
    #[inline(always)]
    fn gap(self, at: usize) -> f64 {
        self.times[at + usize::from(at >= self.own)] - self.moment
    }

    /// How many other rows lie before the moment, and how many there are in all.
    #[inline(always)]
    fn counts(self) -> (usize, usize) {
        let without_own = |count: usize| count - usize::from(self.own < count);
        (without_own(self.cut), without_own(self.times.len()))
    }

    /// The summed closeness of the nearest rows before the moment, then of those after it.
    #[inline(always)]
    fn activity(self) -> [f32x4; 2] {
        let (n_earlier, n_others) = self.counts();
        let mut sums = [f32x4::ZERO; 2];
        for step in 0..REACH.min(n_earlier) {
            sums[0] += self.scales.closeness(self.gap(n_earlier - 1 - step));
        }
        for at in n_earlier..n_others.min(n_earlier + REACH) {
            sums[1] += self.scales.closeness(self.gap(at));
        }
        sums
    }

    /// Where the moment falls among the rows.
    #[inline(always)]
    pub fn life(self) -> [f32; LIFE.len()] {
        let (n_earlier, n_others) = self.counts();
        let (is_first, is_last) = (n_earlier == 0, n_earlier == n_others);
        let [mut previous, mut next, mut first, mut last] = [0.0; 4];
        if !is_first {
            previous = self.scales.length(self.gap(n_earlier - 1));
            first = self.scales.length(self.gap(0));
        }
        if !is_last {
            next = self.scales.length(self.gap(n_earlier));
            last = self.scales.length(self.gap(n_others - 1));
        }
        let logs = logs([previous, next, first, last].map(|length| length + 1.0));
        let rank = (n_earlier as f32 + 0.5) / (n_others + 1) as f32;
        joined([logs], [f32::from(is_first), f32::from(is_last), rank])
    }

    /// The sums over the `events` at these `positions`, of which the nearest comes first.
    #[inline(always)]
    fn side(
        self,
        (events, chances): (&[Event], &[f32]),
        positions: impl Iterator<Item = usize>,
        pair: Pair,
    ) -> Side {
        let (mut side, mut fade, mut count) = (Side::default(), 1.0 - FADE, 0);
        for at in positions {
            let (event, chance) = (events[at], chances[at]);
            if event.row == pair.row || chance.is_nan() {
                continue;
            }
            let weight = self.scales.closeness(self.times[event.rank as usize] - self.moment);
            let information = weight * (chance * (1.0 - chance));
            // Signs come in no order, so they are told apart without a branch.
            let sign = 1f32.copysign(event.rating);
            let is_positive = 0.5 + 0.5 * sign;
            side.known += weight;
            side.negative += weight * (1.0 - is_positive);
            side.rating += weight * event.rating;
            side.surprise += weight * (is_positive - chance);
            side.information += information;
            side.information_elsewhere += information * f32::from(event.edge != pair.edge);
            if count == 0 {
                side.nearest = event.rating;
            }
            side.run += sign * fade;
            (fade, count) = (fade * FADE, count + 1);
            if count == REACH {
                break;
            }
        }
        side
    }

    /// The sums over the known rows before the moment, then after it.
    ///
    /// Each of the `events` has the posterior's chance of a positive sign, or NaN if it is hidden.
    #[inline(always)]
    pub fn sides(self, events: &[Event], chances: &[f32], pair: Pair) -> [Side; 2] {
        let cut = count_while(events, |event| (event.rank as usize) < self.cut);
        let before = self.side((events, chances), (0..cut).rev(), pair);
        [before, self.side((events, chances), cut..events.len(), pair)]
    }

    /// The signs and the activity around the moment.
    ///
    /// The pair's own sign has added `own_pull` to the log-odds that other pairs were held to.
    #[inline(always)]
    pub fn bursts(self, sides: &[Side; 2], own_pull: f32) -> [f32; BURSTS] {
        let [before, after] = sides;
        let [earlier, later] = self.activity();
        let counts = [before.negative, after.negative, earlier, later];
        let logs: [f32x4; 4] = cast(logs::<16>(cast(counts.map(|count| count * 4.0 + 1.0))));
        let echo = (before.information_elsewhere + after.information_elsewhere) * own_pull;
        let information = before.information + after.information;
        let lanes = [
            logs[0],
            logs[1],
            (before.surprise + after.surprise + echo) / (information + 0.5),
            mean_rating(sides),
            logs[2],
            logs[3],
        ];
        joined(lanes.map(f32x4::to_array), [before.run, after.run])
    }
}
