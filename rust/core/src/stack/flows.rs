//! Sums over the edges that leave each node, and over those that enter it.
//!
//! Any one edge can be subtracted again. Time O(m), memory 160 bytes per node.

use bytemuck::{Zeroable, cast};
use wide::f32x4;

use super::columns::FLOW;
use super::graph::Graph;
use super::logs::logs;
use super::posterior::Belief;
use super::profiles::Profile;
use super::squash::squash;
use super::tables::Tables;
use crate::graph::neighbours::Neighbours;
use crate::runtime::memory;
use crate::runtime::prefetch::prefetch_whole;
use crate::{Exec, NONE, Result};

/// How many neighbours ahead their profiles are prefetched.
const AHEAD: usize = 24;

#[derive(Clone, Copy, Default, Zeroable)]
pub struct Flow {
    /// The edges that are negative and positive, then those of them without a reverse.
    signs: f32x4,
    /// The far ends' `a` and `b`; the one that bears on the edge, if its sign is unknown; edges.
    beliefs: f32x4,
    /// The far ends' log-degrees out and in, and reciprocated share; reciprocated edges.
    shapes: f32x4,
    /// The same four, each times the surprise of the edge's sign, if that is known.
    slopes: f32x4,
    /// The mean `a` and `b` of the nodes that the far ends point to, then of those that point to them.
    beyond: f32x4,
}

impl Flow {
    #[inline(always)]
    fn add(&mut self, other: Self, factor: f32) {
        self.signs += other.signs * factor;
        self.beliefs += other.beliefs * factor;
        self.shapes += other.shapes * factor;
        self.slopes += other.slopes * factor;
        self.beyond += other.beyond * factor;
    }

    /// How the node's signs have leaned on edges to far ends of this shape.
    #[inline(always)]
    pub fn leanings(self, far: &Profile, mutual: bool) -> [f32; 4] {
        let [negative, positive, ..] = self.signs.to_array();
        (self.slopes * far.shape_with(f32::from(mutual) - 0.5) / (negative + positive + 2.0).sqrt())
            .to_array()
    }

    /// The features of the flow of a node whose own effect on these edges is `own`.
    #[inline(always)]
    pub fn describe(self, mu: f32, own: Belief) -> [f32; FLOW.len()] {
        let [negative, positive, lone_negative, lone_positive] = self.signs.to_array();
        let [a, b, unknown_effects, edges] = self.beliefs.to_array();
        let [far_out, far_in, far_share, mutual] = self.shapes.to_array();
        let (known, usual) = (negative + positive, 0.5 + 0.5 * mu / (mu * mu + 5.0).sqrt());
        let sizes = f32x4::new([edges, known, lone_negative + lone_positive, mutual]);
        let prior = f32x4::new([1.0 - usual, usual, 1.0 - usual, usual]) * 2.0;
        let counts = [sizes.fast_max(f32x4::ZERO) + 1.0, self.signs.fast_max(f32x4::ZERO) + prior];
        let [degree, labelled, lone, reciprocated, logs @ ..] = logs::<8>(cast(counts));
        // What the unknown signs are expected to add up to.
        let unknown = edges - known;
        let z = own.sharpness(own) * (mu + own.mean + unknown_effects / unknown.max(1.0));
        let expected = unknown * squash(z);
        let share = 1.0 / (edges + 1.0);
        let beyond = (self.beyond * share).to_array();
        [
            degree,
            degree * degree,
            f32::from(edges < 0.5),
            reciprocated,
            (mutual + 0.3) * share,
            far_out * share,
            far_in * share,
            far_share * share,
            a * share,
            b * share,
            (positive - negative + expected + 2.0 * usual - 1.0) * share,
            beyond[0],
            beyond[1],
            beyond[2],
            beyond[3],
            labelled,
            logs[1] - logs[0],
            lone,
            logs[3] - logs[2],
        ]
    }
}

/// An edge as one of its two ends sees it.
#[derive(Clone, Copy)]
pub struct HalfEdge {
    /// 0 if the near node is the edge's source, and 1 if it is the target.
    pub end: usize,
    pub near: u32,
    pub far: u32,
    /// Its position, or [`NONE`].
    pub edge: u32,
    /// Whether it has a reverse.
    pub mutual: bool,
}

/// The factors that pick out what an edge of one kind adds to a flow, without a branch.
#[derive(Clone, Copy)]
struct Kind {
    signs: f32x4,
    /// For the far end's `a` and `b`, then for the same two where they bear on an unknown sign.
    effects: f32x4,
    /// Where the far end's `around` holds the near end's own effects.
    echo: f32x4,
    mutual: f32,
    sign: f32,
}

/// By the near end, by whether the edge has a reverse, and by its sign plus 1.
static KINDS: [[[Kind; 3]; 2]; 2] = {
    const fn kind(end: f32, mutual: f32, sign: f32) -> Kind {
        let (negative, positive, known) =
            ((sign < 0.0) as u8 as f32, (sign > 0.0) as u8 as f32, sign * sign);
        let (out, into, unknown) = (end.max(mutual), (1.0 - end).max(mutual), 1.0 - known);
        let one_way = 1.0 - mutual;
        Kind {
            signs: f32x4::new([negative, positive, negative * one_way, positive * one_way]),
            effects: f32x4::new([
                1.0 - known * end,
                1.0 - known * (1.0 - end),
                unknown * end,
                unknown * (1.0 - end),
            ]),
            echo: f32x4::new([out, out, into, into]),
            mutual,
            sign,
        }
    }
    const fn signs(end: f32, mutual: f32) -> [Kind; 3] {
        [kind(end, mutual, -1.0), kind(end, mutual, 0.0), kind(end, mutual, 1.0)]
    }
    [[signs(0.0, 0.0), signs(0.0, 1.0)], [signs(1.0, 0.0), signs(1.0, 1.0)]]
};

impl Flow {
    /// What an edge adds at its near `end`, but for what is [`Flow::heard`] over it.
    #[inline(always)]
    fn of_edge(mu: f32, own: &Profile, far: &Profile, end: usize, kind: &Kind) -> Self {
        let ([a, b], [own_a, own_b], [out, into]) = (far.effects, own.effects, far.shares);
        let [sum_a, sum_b, unknown_a, unknown_b] =
            (f32x4::new([a, b, a, b]) * kind.effects).to_array();
        // The near end must not hear its own signs echoed back by the far one.
        let echo = f32x4::new([own_a, own_b, own_a, own_b]) * kind.echo;
        let expected = squash(0.8 * (mu + own.effects[end] + far.effects[1 - end]));
        Self {
            signs: kind.signs,
            beliefs: f32x4::new([sum_a, sum_b, unknown_a + unknown_b, 1.0]),
            shapes: far.shape_with(kind.mutual),
            slopes: far.shape_with(kind.mutual - 0.5) * (kind.sign - expected * kind.sign.abs()),
            beyond: (f32x4::new(far.around) - echo) * f32x4::new([out, out, into, into]),
        }
    }

    /// What the far ends' effects on known edges add, each believed without that edge's sign.
    #[inline(always)]
    fn heard(end: usize, effects: f32) -> Self {
        let beliefs = if end == 0 { [0.0, effects, 0.0, 0.0] } else { [effects, 0.0, 0.0, 0.0] };
        Self { beliefs: f32x4::new(beliefs), ..Self::default() }
    }
}

/// The flow out of `node`, then into it.
#[inline(always)]
fn flows_of(neighbours: &Neighbours, profiles: &[Profile], mu: f32, node: u32) -> [Flow; 2] {
    let (own, (nodes, links)) = (&profiles[node as usize], neighbours.of(node));
    let later = neighbours.nodes_from(node, AHEAD);
    let mut flows = [Flow::heard(0, own.heard[0]), Flow::heard(1, own.heard[1])];
    for (at, (&far, &link)) in nodes.iter().zip(links).enumerate() {
        prefetch_whole(profiles, later.get(at).copied().unwrap_or(0));
        let (far, states) =
            (&profiles[far as usize], [usize::from(link & 3), usize::from(link >> 2)]);
        let (end, mutual) = (usize::from(states[0] == 0), states[0] * states[1] != 0);
        let kind = &KINDS[end][usize::from(mutual)][states[end] - 1];
        flows[end].add(Flow::of_edge(mu, own, far, end, kind), 1.0);
        if mutual {
            flows[1].add(Flow::of_edge(mu, own, far, 1, &KINDS[1][1][states[1] - 1]), 1.0);
        }
    }
    flows
}

pub struct Flows {
    /// Each node's row in `sums`, or [`NONE`], if only some have one.
    rows: Option<Vec<u32>>,
    /// The flow out, then the flow in.
    sums: Vec<[Flow; 2]>,
}

impl Flows {
    /// The flows of the `wanted` nodes, or of all.
    pub fn new(
        exec: &Exec,
        neighbours: &Neighbours,
        tables: &Tables,
        wanted: Option<[&[u32]; 2]>,
    ) -> Result<Self> {
        let (profiles, mu) = (&tables.profiles[..], tables.posterior.mu);
        let (mut rows, mut nodes) = (None, Vec::new());
        if let Some(wanted) = wanted {
            nodes = memory::collect(
                wanted.into_iter().flatten().copied().filter(|&node| node != NONE),
            )?;
            nodes.sort_unstable();
            nodes.dedup();
            let rows = rows.insert(memory::filled(profiles.len(), NONE)?);
            (0..).zip(&nodes).for_each(|(row, &node)| rows[node as usize] = row);
        }
        let mut sums = memory::zeroed(if rows.is_some() { nodes.len() } else { profiles.len() })?;
        exec.heavier(64).update(&mut sums, |span, sums| {
            exec.vectorised(
                #[inline(always)]
                || {
                    for (row, sums) in span.zip(sums) {
                        let node = nodes.get(row).copied().unwrap_or(row as u32);
                        *sums = flows_of(neighbours, profiles, mu, node);
                    }
                },
            );
        })?;
        Ok(Self { rows, sums })
    }

    #[inline(always)]
    fn row(&self, node: u32) -> u32 {
        self.rows.as_ref().map_or(node, |rows| rows.get(node as usize).copied().unwrap_or(NONE))
    }

    /// The flow of the near node at that end, without the edge. Either may be [`NONE`].
    #[inline(always)]
    pub fn without(&self, graph: Graph, tables: &Tables, seen: HalfEdge) -> Flow {
        let HalfEdge { end, near, far, edge, mutual } = seen;
        let mut flow =
            self.sums.get(self.row(near) as usize).map_or(Flow::default(), |sums| sums[end]);
        if let Some(&sign) = graph.signs.get(edge as usize) {
            let (own, other) = (&tables.profiles[near as usize], &tables.profiles[far as usize]);
            let kind = &KINDS[end][usize::from(mutual)][(sign + 1) as usize];
            flow.add(Flow::of_edge(tables.posterior.mu, own, other, end, kind), -1.0);
            if sign != 0 {
                flow.add(Flow::heard(end, tables.posterior.belief(1 - end, far, edge).mean), -1.0);
            }
        }
        flow
    }

    #[inline(always)]
    pub fn prefetch(&self, node: u32) {
        prefetch_whole(&self.sums, self.row(node));
    }
}
