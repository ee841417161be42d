//! A low-rank term for what two nodes' own tendencies leave unexplained: who sides with whom.
//!
//! Each node has a vector as a source and one as a target, and each role borrows from the other.
//! AdaGrad fits their products in a fixed order. Time O(passes * m), memory 128 bytes per node, and
//! while it learns 16 more per node and per known edge.

use bytemuck::Zeroable;

use super::blocks::{Blocks, groups_of};
use super::descent::{AdaGradState, BATCH, Example, Vectors, learn_from};
use super::known::Known;
use super::posterior::Posterior;
use crate::runtime::memory;
use crate::runtime::random::Random;
use crate::runtime::scan::each_passing;
use crate::{Exec, NONE, Result};

/// The passes over edges that are revealed.
const OWN_PASSES: usize = 4;
/// The passes over all edges after that, if all of them were new.
const TURNS: f32 = 24.0;
/// There is a group of nodes for this many edges, up to a limit.
const GROUP: (usize, usize) = (1 << 16, 15);
/// The examples that are filtered at once.
const PIECE: usize = 4096;

/// How the edges are learned from.
#[derive(Clone, Copy)]
pub struct Schedule {
    passes: usize,
    /// Whether they are cut into blocks, or else all shuffled together.
    in_blocks: bool,
    /// How many are scored before any of them takes its step.
    batch: usize,
    /// An edge whose own sign has higher log-odds than one of these, by the posterior alone, has
    /// little to teach. Each that it passes halves its turns and doubles their weight.
    easy: [f32; 2],
}

impl Schedule {
    /// That of every fit.
    pub const USUAL: Self = Self { passes: 6, in_blocks: true, batch: BATCH, easy: [1.5, 2.5] };
    /// A model that was saved without its tables has its scores from this one.
    pub const PLAIN: Self =
        Self { passes: 8, in_blocks: false, batch: 1, easy: [f32::INFINITY; 2] };

    /// The examples whose turn it is in this pass, each with its weight.
    #[inline(always)]
    fn due<'a>(self, examples: &[Example], pass: usize, room: &'a mut [Example]) -> &'a [Example] {
        let mut len = 0;
        for (at, example) in examples.iter().enumerate() {
            let margin = example.sign * example.offset;
            let every =
                1 << (usize::from(margin > self.easy[0]) + usize::from(margin > self.easy[1]));
            room[len] = Example { sign: example.sign * every as f32, ..*example };
            len += usize::from((at + pass) & (every - 1) == 0);
        }
        &room[..len]
    }
}

/// The term while it is being fitted.
pub(super) struct Affinity {
    pub vectors: Vec<Vectors>,
    states: Vec<[AdaGradState; 2]>,
    schedule: Schedule,
}

impl Affinity {
    /// Fitted to `signs`, which are those of `known` with any of them hidden or changed.
    pub fn new(
        exec: &Exec,
        known: &Known,
        signs: &[i8],
        posterior: &Posterior,
        schedule: Schedule,
    ) -> Result<Self> {
        let mut slots = memory::with_capacity(signs.len())?;
        if schedule.in_blocks {
            each_passing(signs, |sign| sign != 0, |slot| slots.push(slot as u32));
        } else {
            slots.extend(
                known.slots.iter().filter(|&&slot| slot != NONE && signs[slot as usize] != 0),
            );
        }
        let n_nodes = posterior.evidence[0].len();
        let mut new =
            Self { vectors: memory::zeroed(n_nodes)?, states: memory::zeroed(n_nodes)?, schedule };
        new.admit(exec, known, &slots)?;
        new.run_epochs(exec, known, signs, posterior, slots, schedule.passes)?;
        Ok(new)
    }

    /// Takes in the true signs of `edges`, which so far had the signs in `shown`, or none.
    pub fn reveal(
        &mut self,
        exec: &Exec,
        known: &Known,
        posterior: &Posterior,
        shown: &[i8],
        edges: &[u32],
    ) -> Result<()> {
        let slots = memory::collect(edges.iter().map(|&edge| known.slots[edge as usize]))?;
        let unseen = slots.iter().copied().filter(|&slot| shown[slot as usize] == 0);
        self.admit(exec, known, &memory::collect(unseen)?)?;
        self.run_epochs(exec, known, &known.signs, posterior, slots, OWN_PASSES)?;
        // Many new edges pull the vectors away from the others, which then get their turn again.
        let all = known.signs.len();
        match self.schedule.passes.min((TURNS * edges.len() as f32 / all as f32).round() as usize) {
            0 => Ok(()),
            passes => {
                let slots = memory::collect(0..all as u32)?;
                self.run_epochs(exec, known, &known.signs, posterior, slots, passes)
            }
        }
    }

    /// Counts the edges in `slots` at their ends, and starts each vector that had none.
    fn admit(&mut self, exec: &Exec, known: &Known, slots: &[u32]) -> Result<()> {
        for &slot in slots {
            let [source, target] = known.ends_of(slot);
            self.states[source as usize][0].edges += 1;
            self.states[target as usize][1].edges += 1;
        }
        let spans = exec.pieces(0..self.states.len());
        let rows = self.vectors.chunks_mut(exec.grain).zip(self.states.chunks_mut(exec.grain));
        exec.map(spans.zip(rows), |(span, (vectors, states))| {
            for (node, (vectors, states)) in span.zip(vectors.iter_mut().zip(states)) {
                let mut random = Random::new(1, node as u64);
                for (vector, state) in vectors.iter_mut().zip(states) {
                    state.start(vector, &mut random);
                }
            }
        })
        .map(drop)
    }

    fn blocks(
        &self,
        exec: &Exec,
        known: &Known,
        signs: &[i8],
        posterior: &Posterior,
        slots: &[u32],
    ) -> Result<Blocks<Example>> {
        // With an odd number, one group in each round is alone, and never two.
        let count =
            if self.schedule.in_blocks { (slots.len() / GROUP.0).min(GROUP.1) | 1 } else { 1 };
        let loads =
            self.states.iter().map(|[out, into]| u64::from(out.edges) + u64::from(into.edges));
        let example = |slot: u32| {
            let (ends, sign) = (known.ends_of(slot), signs[slot as usize].into());
            Example { ends, sign, offset: posterior.log_odds_in(ends, slot) }
        };
        Blocks::new(
            exec,
            &groups_of(loads, count as u8)?,
            slots,
            |slot| known.ends_of(slot),
            example,
        )
    }

    /// Learns from the edges in `slots`, with the `signs` that the posterior has seen.
    fn run_epochs(
        &mut self,
        exec: &Exec,
        known: &Known,
        signs: &[i8],
        posterior: &Posterior,
        slots: Vec<u32>,
        passes: usize,
    ) -> Result<()> {
        let (blocks, schedule) =
            (self.blocks(exec, known, signs, posterior, &slots)?, self.schedule);
        drop(slots);
        for pass in 0..passes {
            blocks.pass(exec, (&mut self.vectors, &mut self.states), |examples, nodes| {
                let mut room = vec![Example::zeroed(); PIECE.min(examples.len())];
                for piece in examples.chunks(PIECE) {
                    exec.check()?;
                    exec.vectorised(
                        #[inline(always)]
                        || learn_from(schedule.due(piece, pass, &mut room), nodes, schedule.batch),
                    );
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}
