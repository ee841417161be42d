//! The dated rows of one node or pair, as they look from one moment.
//!
//! Finding the moment takes time O(log d) for d rows. After that, at most [`REACH`] rows are read
//! on each side of it.

use wide::f32x4;

use super::columns::{BURST_LANES, BURST_RUNS, LIFE, SCALES};
use super::graph::Pair;
use super::row::joined;
use super::time_index::Event;

/// The rows that are read on each side of a moment.
const REACH: usize = 24;
/// In a run of signs, each counts for this share of the one nearer.
const FADE: f32 = 0.7;

/// The number of features that [`History::bursts`] gives.
pub(super) const BURSTS: usize = SCALES * BURST_LANES.len() + BURST_RUNS.len();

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
        let up_to = |limit: f64| times.partition_point(|&time| time <= limit);
        let cut = up_to(moment);
        let own = match own_time {
            time if time.is_nan() => None,
            time if time == moment => cut.checked_sub(1),
            time => up_to(time).checked_sub(1),
        };
        let own = own.filter(|&at| times[at] == own_time).unwrap_or(times.len());
        Self { times, moment, cut, own, scales }
    }

    /// The gaps to the rows before the moment, from the nearest outwards.
    #[inline(always)]
    fn earlier(self) -> impl DoubleEndedIterator<Item = f64> {
        self.gaps((0..self.cut).rev())
    }

    /// The same for the rows after it.
    #[inline(always)]
    fn later(self) -> impl DoubleEndedIterator<Item = f64> {
        self.gaps(self.cut..self.times.len())
    }

    #[inline(always)]
    fn gaps(
        self,
        positions: impl DoubleEndedIterator<Item = usize>,
    ) -> impl DoubleEndedIterator<Item = f64> {
        positions.filter(move |&at| at != self.own).map(move |at| self.times[at] - self.moment)
    }

    /// Where the moment falls among the rows.
    #[inline(always)]
    pub fn life(self) -> [f32; LIFE.len()] {
        let (mut earlier, mut later) = (self.earlier(), self.later());
        let (previous, next) = (earlier.next(), later.next());
        let (first, last) = (earlier.next_back().or(previous), later.next_back().or(next));
        let length = |gap: Option<f64>| gap.map_or(0.0, |gap| self.scales.length(gap));
        let lengths = f32x4::new([length(previous), length(next), length(first), length(last)]);
        let n_earlier = self.cut - usize::from(self.own < self.cut);
        let n_others = self.times.len() - usize::from(self.own < self.times.len());
        let rank = (n_earlier as f32 + 0.5) / (n_others + 1) as f32;
        let flags = [f32::from(previous.is_none()), f32::from(next.is_none()), rank];
        joined([(lengths + 1.0).ln().to_array()], flags)
    }

    #[inline(always)]
    fn side<'e>(self, events: impl Iterator<Item = (&'e Event, &'e f32)>, pair: Pair) -> Side {
        let (mut side, mut fade) = (Side::default(), 1.0 - FADE);
        let shown = events.filter(|(event, chance)| event.row != pair.row && !chance.is_nan());
        for (event, &chance) in shown.take(REACH) {
            let weight = self.scales.closeness(self.times[event.rank as usize] - self.moment);
            let information = weight * (chance * (1.0 - chance));
            side.known += weight;
            side.negative += weight * f32::from(event.rating < 0.0);
            side.rating += weight * event.rating;
            side.surprise += weight * (f32::from(event.rating > 0.0) - chance);
            side.information += information;
            side.information_elsewhere += information * f32::from(event.edge != pair.edge);
            if side.nearest == 0.0 {
                side.nearest = event.rating;
            }
            side.run += 1f32.copysign(event.rating) * fade;
            fade *= FADE;
        }
        side
    }

    /// The sums over the known rows before the moment, then after it.
    ///
    /// Each of the `events` has the posterior's chance of a positive sign, or NaN if it is hidden.
    #[inline(always)]
    pub fn sides(self, events: &[Event], chances: &[f32], pair: Pair) -> [Side; 2] {
        let cut = events.partition_point(|event| (event.rank as usize) < self.cut);
        let before = events[..cut].iter().zip(&chances[..cut]).rev();
        let after = events[cut..].iter().zip(&chances[cut..]);
        [self.side(before, pair), self.side(after, pair)]
    }

    /// The signs and the activity around the moment.
    ///
    /// The pair's own sign has added `own_pull` to the log-odds that other pairs were held to.
    #[inline(always)]
    pub fn bursts(self, sides: &[Side; 2], own_pull: f32) -> [f32; BURSTS] {
        let [before, after] = sides;
        let add_closeness = |sum: f32x4, gap: f64| sum + self.scales.closeness(gap);
        let log = |count: f32x4| (count * 4.0 + 1.0).ln();
        let echo = (before.information_elsewhere + after.information_elsewhere) * own_pull;
        let information = before.information + after.information;
        let lanes = [
            log(before.negative),
            log(after.negative),
            (before.surprise + after.surprise + echo) / (information + 0.5),
            mean_rating(sides),
            log(self.earlier().take(REACH).fold(f32x4::ZERO, add_closeness)),
            log(self.later().take(REACH).fold(f32x4::ZERO, add_closeness)),
        ];
        joined(lanes.map(f32x4::to_array), [before.run, after.run])
    }
}
