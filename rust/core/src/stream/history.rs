//! All that the events so far say about a pair, as a row of features.
//!
//! The events of the present moment wait in a list until it ends, so that none sees another.
//! Describing a pair and absorbing an event each take constant time.

use bytemuck::Zeroable;
use wide::f32x4;

use super::base_rate::BaseRate;
use super::clock::{Clock, Now, Step};
use super::lanes::{approximate_log1p, decay_after};
use super::names::{AGAINST, ALONG, END, GROUPS, PAIR, PARTS};
use super::pairs::{PairHistory, Pairs};
use super::role::{Role, Snapshot};
use crate::Result;
use crate::beliefs::{Real, pull_of, sharpness};
use crate::runtime::memory;
use crate::runtime::prefetch::prefetch;

pub type Row = [f32x4; GROUPS];
/// A node as a source, then as a target.
pub type Node = [Role; 2];
/// A pair's nodes, and its rating.
pub type Event = ([u32; 2], f32);

static UNSEEN: Node = bytemuck::zeroed();

pub struct History {
    pub nodes: Vec<Node>,
    pub pairs: Pairs,
    pub base_rate: BaseRate,
    pub clock: Clock,
    /// The events that have been absorbed. Their number seeds the initial factors.
    pub n_absorbed: u64,
    /// The events of the present moment.
    pub pending: Vec<Event>,
    /// The absorbed events that had an end in common with an unseen one of the same moment.
    pub n_tied: u64,
    /// Whether a source and a target of one name have nothing to do with each other.
    pub bipartite: bool,
}

impl History {
    pub fn new(bipartite: bool) -> Self {
        let (base_rate, clock, pairs) = (BaseRate::zeroed(), Clock::new(), Pairs::new(bipartite));
        let (nodes, pending) = (Vec::new(), Vec::new());
        Self { nodes, pairs, base_rate, clock, n_absorbed: 0, pending, n_tied: 0, bipartite }
    }

    /// Makes room for `more` events, so that taking them in cannot fail.
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        self.nodes.try_reserve(2 * more)?;
        self.pending.try_reserve(more)?;
        self.pairs.reserve(self.pending.len() + more)
    }

    #[inline(always)]
    pub fn prefetch(&self, nodes: [u32; 2]) {
        self.pairs.prefetch(nodes);
        for node in nodes {
            let first = self.nodes.as_ptr().wrapping_add(node as usize);
            (0..size_of::<Node>()).step_by(64).for_each(|at| prefetch(first.wrapping_byte_add(at)));
        }
    }

    #[inline(always)]
    fn describe_pair(
        &self,
        nodes: [u32; 2],
        now: Now,
        [along, against]: [[Snapshot; 2]; 2],
        factor_product: f32,
    ) -> [f32x4; PAIR.len()] {
        let (history, came_back) = self.pairs.get(nodes);
        let ([again, back], gap) = (history.ratings, now.since(history.last));
        // Only the later of the two directions has its time kept.
        let fresh = decay_after(10.0 * gap) * f32::from(came_back);
        let repeated = decay_after(gap).to_array()[1] * f32::from(!came_back);
        let counts = f32x4::new([along[0].count, along[1].count, 0.0, 0.0]);
        let size = (approximate_log1p(counts) * 0.3).to_array();
        let (own, other) = (along.map(Snapshot::effect), against.map(Snapshot::effect));
        let uncertainty = along.map(Snapshot::uncertainty);
        [
            fresh * f32::from(back > 0.0),
            fresh * f32::from(back < 0.0),
            f32x4::new([back, history.runs[1], back * uncertainty[0], back * uncertainty[1]]),
            f32x4::new([again, history.runs[0], again * repeated, f32::from(again != 0.0)]),
            along[0].mean * along[1].mean * 0.2,
            f32x4::new([
                factor_product,
                other[0] * own[1],
                size[0] * size[1],
                other[0] * uncertainty[0],
            ]),
            f32x4::new([
                own[0] * size[1],
                own[1] * size[0],
                other[0] * other[1],
                other[1] * uncertainty[1],
            ]),
        ]
    }

    /// Fills `row` for an event at `now`. A node may be unknown.
    #[inline(always)]
    pub fn describe(&self, nodes: [u32; 2], now: Now, row: &mut Row) {
        let [source, target] = nodes.map(|node| self.nodes.get(node as usize).unwrap_or(&UNSEEN));
        let own = [&source[0], &target[1]];
        let other = if self.bipartite { [&UNSEEN[0]; 2] } else { [&source[1], &target[0]] };
        let along = [own[0].at(now), own[1].at(now)];
        let against = [other[0].at(now), other[1].at(now)];
        let sharp = sharpness(along[0].variance + along[1].variance);
        for end in 0..2 {
            let (first, second) = row[end * END..].split_at_mut(ALONG.len());
            first.copy_from_slice(&own[end].along(along[end], sharp));
            second[..AGAINST.len()].copy_from_slice(&other[end].against(against[end]));
        }
        let pair = self.describe_pair(nodes, now, [along, against], own[0].factor_product(own[1]));
        row[PARTS[2]..PARTS[3]].copy_from_slice(&pair);
        let [short, long, _, usual] = self.base_rate.log_odds();
        let base = self.base_rate.mu() * sharp.to_array()[3];
        row[PARTS[3]] = f32x4::new([0.3 * (short - usual), 0.3 * (long - usual), base, 1.0]);
    }

    #[inline(always)]
    fn absorb(&mut self, (nodes, rating): Event, now: Now) {
        let (sign, places) = (rating.signum(), nodes.map(|node| node as usize));
        let snapshots = [self.nodes[places[0]][0].at(now), self.nodes[places[1]][1].at(now)];
        let mean = snapshots[0].mean + snapshots[1].mean + self.base_rate.mu();
        let variance = snapshots[0].variance + snapshots[1].variance;
        let pull = pull_of(f32x4::splat(sign), mean, variance);
        let rating = self.base_rate.learn(rating);

        let PairHistory { ratings: [_, back], runs, .. } = self.pairs.get(nodes).0;
        let runs = [0.5 * (runs[0] + sign), runs[1]];
        self.pairs.set(nodes, PairHistory { last: now.stamp, ratings: [rating, back], runs });

        self.n_absorbed += 1;
        self.n_tied += u64::from(snapshots.iter().any(|end| end.count > 0.0 && end.gap == 0.0));
        for end in (0..2).filter(|&end| snapshots[end].count == 0.0) {
            self.nodes[places[end]][end].initialise_factors(self.n_absorbed, end);
        }
        let (source, target) = (&self.nodes[places[0]][0], &self.nodes[places[1]][1]);
        let log_odds = (mean * sharpness(variance)).to_array()[3] + source.factor_product(target);
        let residual = sign / (1.0 + f32x4::splat(sign * log_odds).exponential().to_array()[0]);
        let factors = [source.factors, target.factors];
        let sizes =
            approximate_log1p(f32x4::new([snapshots[0].count, snapshots[1].count, 0.0, 0.0]));
        for end in 0..2 {
            let (far, size) = (snapshots[1 - end], sizes.to_array()[1 - end]);
            let seen = f32x4::new([rating, far.effect(), 0.3 * size, f32::from(back != 0.0)]);
            let role = &mut self.nodes[places[end]][end];
            role.learn(snapshots[end], now, pull, seen);
            role.update_factors(snapshots[end], factors[1 - end], residual);
            self.clock.observe_pause(snapshots[end].gap);
        }
    }

    /// Absorbs the events of the present moment, which `step` ends.
    #[inline(always)]
    pub fn end_moment(&mut self, step: Step) {
        self.clock.rewind(step);
        let now = self.clock.now();
        for at in 0..self.pending.len() {
            if let Some(&(later, _)) = self.pending.get(at + 8) {
                self.prefetch(later);
            }
            self.absorb(self.pending[at], now);
        }
        self.pending.clear();
    }

    /// Shows `look` the history as it will be after `step`, and then puts it back.
    pub fn preview<T>(&mut self, step: Step, look: impl FnOnce(&Self) -> T) -> Result<T> {
        self.reserve(0)?;
        let totals = (self.base_rate, self.clock, self.n_absorbed, self.n_tied);
        let mut before = memory::with_capacity(self.pending.len())?;
        self.clock.rewind(step);
        let now = self.clock.now();
        for at in 0..self.pending.len() {
            let (nodes @ [source, target], _) = self.pending[at];
            let roles = [self.nodes[source as usize][0], self.nodes[target as usize][1]];
            before.push((nodes, roles, self.pairs.back_up(nodes)));
            self.absorb(self.pending[at], now);
        }
        let seen = look(self);
        for ([source, target], roles, slot) in before.into_iter().rev() {
            (self.nodes[source as usize][0], self.nodes[target as usize][1]) = roles.into();
            self.pairs.restore(slot);
        }
        (self.base_rate, self.clock, self.n_absorbed, self.n_tied) = totals;
        Ok(seen)
    }
}
