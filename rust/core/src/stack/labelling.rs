//! Which signs to ask for: the posterior's variances, and the labels that would sharpen them most.
//!
//! A label of information `h` shrinks a variance `v` at each of its ends by about `v² h`, and its
//! gain is that times the end's importance. Taking a label only lowers the gains of the others, so
//! lazy greedy selection applies: a heap holds old gains, and only its top is recomputed. Time
//! O(m + log m per gain that is recomputed), memory 8 bytes per candidate.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::known::Known;
use super::propagation::Propagation;
use crate::runtime::memory;
use crate::{Edges, Exec, NONE, Result};

/// The variance of each node's effect as a source, then of each one's as a target.
pub fn effect_variances(exec: &Exec, edges: Edges, signs: &[i8]) -> Result<Vec<f32>> {
    let known = Known::new(exec, edges, signs)?;
    let posterior =
        Propagation::new(exec, edges.n_nodes, &known, &known.signs)?.into_posterior(known.slots);
    exec.tabulate(2 * edges.n_nodes, |at| {
        posterior.belief(at / edges.n_nodes, (at % edges.n_nodes) as u32, NONE).variance
    })
}

/// Edges that could be labelled. Every number is finite and not negative.
#[derive(Clone, Copy)]
pub struct Candidates<'a> {
    /// The two effects that each would tell about.
    pub ends: Edges<'a>,
    /// The precision that each label would add to both of its effects.
    pub information: &'a [f32],
    /// A factor on each label's gain.
    pub priorities: &'a [f32],
    /// Each effect's variance.
    pub variances: &'a [f32],
    /// How much a unit of each effect's variance costs.
    pub importances: &'a [f32],
}

impl Candidates<'_> {
    fn effects_of(&self, edge: usize) -> [usize; 2] {
        [self.ends.sources[edge] as usize, self.ends.targets[edge] as usize]
    }

    /// The gain as bits, which sort as the number does, and then the earlier edge first.
    fn rank(&self, edge: usize, variances: &[f32]) -> (u32, Reverse<u32>) {
        let [source, target] =
            self.effects_of(edge).map(|at| self.importances[at] * variances[at].powi(2));
        let gain = self.priorities[edge] * self.information[edge] * (source + target);
        (gain.to_bits(), Reverse(edge as u32))
    }

    /// The places of up to `count` candidates, each the most useful given those before it.
    pub fn best(&self, exec: &Exec, count: usize) -> Result<Vec<u32>> {
        let mut variances = memory::copied(self.variances)?;
        let ranks = (0..self.ends.len()).map(|edge| self.rank(edge, &variances));
        let mut heap = BinaryHeap::from(memory::collect(ranks)?);
        let mut chosen = memory::with_capacity(count.min(heap.len()))?;
        while chosen.len() < count {
            exec.check()?;
            let Some(stale @ (_, Reverse(edge))) = heap.pop() else { break };
            let fresh = self.rank(edge as usize, &variances);
            if fresh < stale {
                heap.push(fresh);
                continue;
            }
            chosen.push(edge);
            for at in self.effects_of(edge as usize) {
                variances[at] /= 1.0 + variances[at] * self.information[edge as usize];
            }
        }
        Ok(chosen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_gains_less_each_time_that_it_is_picked() {
        let candidates = Candidates {
            ends: Edges { sources: &[0, 0, 0, 1], targets: &[2, 3, 4, 5], n_nodes: 6 },
            information: &[0.5; 4],
            priorities: &[1.0; 4],
            variances: &[2.0; 6],
            importances: &[6.0, 1.0, 0.0, 0.0, 0.0, 0.0],
        };
        // The first node's edges are worth 12, 3 and 4/3 in turn, and the second's is worth 2.
        assert_eq!(candidates.best(&Exec::serial(), 9), Ok(vec![0, 1, 3, 2]));
    }
}
