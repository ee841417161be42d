//! The affinity's vectors, and the steps of AdaGrad that move them. A step takes time O(rank).

use std::cell::Cell;

use bytemuck::Zeroable;

use super::blocks::Group;
use super::squash::squash;
use crate::runtime::prefetch::prefetch_whole;
use crate::runtime::random::Random;

const RANK: usize = 16;
const STEP: f32 = 0.2;
const BORROWED: f32 = 0.6;
/// The L2 penalty of a vector in all, and for each of its edges.
const PENALTY: (f32, f32) = (1.0, 0.025);
/// The most examples that are scored together.
pub(super) const BATCH: usize = 8;
/// How many examples ahead their nodes are prefetched.
const AHEAD: usize = 24;

type Vector = [f32; RANK];
/// A node's vector as a source, then as a target.
pub type Vectors = [Vector; 2];

/// What sets the steps of one vector: its known edges, and the sum of its squared gradients.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct AdaGradState {
    pub edges: u32,
    squares: f32,
}

impl AdaGradState {
    /// Gives `vector` a random start, if it has edges and has had none.
    pub fn start(&mut self, vector: &mut Vector, random: &mut Random) {
        if self.edges > 0 && self.squares == 0.0 {
            self.squares = 0.1;
            for four in vector.as_chunks_mut().0 {
                *four = random.four_below(201).map(|draw| (draw as f32 - 100.0) / 1000.0);
            }
        }
    }
}

/// A known edge.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Example {
    pub ends: [u32; 2],
    /// Its sign, times its weight.
    pub sign: f32,
    /// The log-odds that the posterior gives it without its sign.
    pub offset: f32,
}

/// `a * a_factor + b * b_factor`.
#[inline(always)]
fn blend(a: &Vector, a_factor: f32, b: &Vector, b_factor: f32) -> Vector {
    let mut sum = [0.0; RANK];
    for at in 0..RANK {
        sum[at] = a[at] * a_factor + b[at] * b_factor;
    }
    sum
}

#[inline(always)]
fn role(vectors: &Vectors, end: usize) -> Vector {
    blend(&vectors[end], 1.0, &vectors[1 - end], BORROWED)
}

#[inline(always)]
fn dot(a: &Vector, b: &Vector) -> f32 {
    let mut sums = [0.0; RANK / 2];
    for at in 0..RANK / 2 {
        sums[at] = a[at] * b[at] + a[at + RANK / 2] * b[at + RANK / 2];
    }
    let [low, high]: [wide::f32x4; 2] = bytemuck::cast(sums);
    let [w, x, y, z] = (low + high).to_array();
    (w + y) + (x + z)
}

/// The term for a pair, which is 0 if either node is not in the graph.
#[inline(always)]
pub(super) fn between(vectors: &[Vectors], [source, target]: [u32; 2]) -> f32 {
    match (vectors.get(source as usize), vectors.get(target as usize)) {
        (Some(source), Some(target)) => dot(&role(source, 0), &role(target, 1)),
        _ => 0.0,
    }
}

type Nodes<'a> = Group<'a, Vectors, [AdaGradState; 2]>;

/// Moves the vector of `node` for one `end` along its partner's, as far as `pull` says.
#[inline(always)]
fn step(nodes: &Nodes, node: usize, end: usize, partner: &Vector, pull: f32, weight: f32) {
    let own = &(&nodes.rows.0[node] as &Cell<[Vector]>).as_slice_of_cells()[end];
    let state = &(&nodes.rows.1[node] as &Cell<[AdaGradState]>).as_slice_of_cells()[end];
    let AdaGradState { edges, squares } = state.get();
    let gradient =
        blend(partner, pull * weight, &own.get(), -weight * (PENALTY.0 / edges as f32 + PENALTY.1));
    own.set(blend(&own.get(), 1.0, &gradient, STEP / squares.sqrt()));
    state.set(AdaGradState { edges, squares: squares + dot(&gradient, &gradient) / RANK as f32 });
}

/// Learns from a few examples, all scored before any step, so that their arithmetic overlaps.
#[inline(always)]
fn learn_batch(
    batch: &[Example],
    later: &[Example],
    [sources, targets]: [&Nodes; 2],
    roles: &mut [Vectors; BATCH],
) {
    // Half of the lines are asked for in each loop, so that the memory is never idle.
    let prefetch = |nodes: &Nodes, end: usize, at: usize| {
        if let Some(example) = later.get(at) {
            prefetch_whole(nodes.rows.0, example.ends[end] - nodes.first);
            prefetch_whole(nodes.rows.1, example.ends[end] - nodes.first);
        }
    };
    let mut scores = [0.0; BATCH];
    for (at, ((example, roles), score)) in
        batch.iter().zip(&mut *roles).zip(&mut scores).enumerate()
    {
        prefetch(sources, 0, at);
        roles[0] = role(&sources.rows.0[sources.row(example.ends[0])].get(), 0);
        roles[1] = role(&targets.rows.0[targets.row(example.ends[1])].get(), 1);
        *score = example.offset + dot(&roles[0], &roles[1]);
    }
    for score in &mut scores {
        *score = squash(*score);
    }
    for (at, (example, [source, target])) in batch.iter().zip(&*roles).enumerate() {
        prefetch(targets, 1, at);
        let (pull, weight) = ((example.sign.signum() - scores[at]) / 2.0, example.sign.abs());
        step(sources, sources.row(example.ends[0]), 0, target, pull, weight);
        step(targets, targets.row(example.ends[1]), 1, source, pull, weight);
    }
}

/// Learns from `examples` in batches of `size`, given the groups of their sources and targets.
#[inline(always)]
pub(super) fn learn_from(examples: &[Example], nodes: [&Nodes; 2], size: usize) {
    let mut roles = [[[0.0; RANK]; 2]; BATCH];
    for (number, batch) in examples.chunks(size).enumerate() {
        let later = examples.get(number * size + AHEAD..).unwrap_or_default();
        learn_batch(batch, later, nodes, &mut roles);
    }
}
