//! Online sign prediction by two levels of randomised weighted majority. Constant time per edge.
//!
//! Each node weighs the two constant answers, once for its outgoing and once for its incoming
//! edges, at the rate 2/√(1 + L), where L is the loss of the better answer. It then expects to
//! lose at most L + 1.35√L + 0.85. One more instance weighs the source's answer against the
//! target's, at the rate 2/√(1 + its own loss), and loses at most L + 2.37√L + 6.5.

use crate::counts::Tally;
use crate::ids::Ids;
use crate::ingest::Interner;
use crate::prefetch::warming;
use crate::random::Random;
use crate::{Exec, Result};

/// The probability of following the expert that leads by `margin`, in loss times the rate.
#[inline(always)]
fn trust(margin: f64) -> f64 {
    1.0 / (1.0 + (-margin.clamp(-40.0, 40.0)).exp())
}

fn rate(loss: f64) -> f64 {
    2.0 / (1.0 + loss).sqrt()
}

/// A node's probability of answering +1.
#[inline(always)]
fn answer(tally: Tally) -> f64 {
    let [negative, positive] = tally.map(f64::from);
    trust((positive - negative) * rate(negative.min(positive)))
}

/// Answers for each of `nodes` in turn, and learns its sign.
fn play(tallies: &mut [Tally], nodes: &[u32], signs: &[i8]) -> Vec<f64> {
    let before: Vec<Tally> = warming(tallies, nodes, 0..nodes.len())
        .zip(signs)
        .map(|(node, &sign)| {
            let [negative, positive] = tallies[node];
            tallies[node] = [
                negative.saturating_add((sign < 0).into()),
                positive.saturating_add((sign > 0).into()),
            ];
            [negative, positive]
        })
        .collect();
    before.into_iter().map(answer).collect()
}

#[derive(Default)]
pub struct Learner {
    pub names: Interner,
    /// Each node's tally as a source, then each node's as a target.
    pub tallies: [Vec<Tally>; 2],
    /// How much less the sources' answers have lost than the targets'.
    pub lead: f64,
    /// The expected mistakes.
    pub loss: f64,
    /// The loss that sets the rate. It lags by up to 1/64, so that a step need not wait for the last.
    pub paced: f64,
    /// The edges predicted so far, which number the draws.
    pub steps: u64,
    pub mistakes: u64,
}

impl Learner {
    /// Predicts each edge, then learns its sign. An interruption leaves a prefix of them learned.
    pub fn learn(
        &mut self,
        exec: &Exec,
        ends: [&Ids; 2],
        signs: &[i8],
        seed: u64,
    ) -> Result<Vec<i8>> {
        let mut predictions = Vec::with_capacity(signs.len());
        for span in exec.pieces(0..signs.len()) {
            let pieces = ends.map(|ids| ids.slice(span.clone()));
            let interned = self.names.intern(exec, &[&pieces[0], &pieces[1]]);
            self.tallies.iter_mut().for_each(|side| side.resize(self.names.len(), [0; 2]));
            let (nodes, signs, [sources, targets]) = (interned?, &signs[span], &mut self.tallies);
            let answers =
                exec.join(|| play(sources, &nodes[0], signs), || play(targets, &nodes[1], signs));
            self.choose([&answers.0, &answers.1], signs, seed, &mut predictions);
        }
        Ok(predictions)
    }

    fn choose(&mut self, answers: [&[f64]; 2], signs: &[i8], seed: u64, predictions: &mut Vec<i8>) {
        let mut current = rate(self.paced);
        for ((&source, &target), &sign) in answers[0].iter().zip(answers[1]).zip(signs) {
            let positive = target + trust(self.lead * current) * (source - target);
            let predicted = 2 * i8::from(Random::new(seed, self.steps).unit() < positive) - 1;
            predictions.push(predicted);
            self.steps += 1;
            self.mistakes += u64::from(predicted == -sign);
            self.lead += f64::from(sign) * (source - target);
            self.loss += f64::from(sign.max(0)) - f64::from(sign) * positive;
            if 64.0 * (self.loss - self.paced) > 1.0 + self.paced {
                (self.paced, current) = (self.loss, rate(self.loss));
            }
        }
    }

    /// The probability with which each pair would be called positive if it came next.
    pub fn probabilities(&self, exec: &Exec, ends: [&Ids; 2]) -> Result<Vec<f64>> {
        let nodes = exec.try_map(ends, |ids| self.names.find(exec, ids))?;
        let in_source = trust(self.lead * rate(self.paced));
        exec.tabulate(ends[0].len(), |at| {
            let tally = |side: usize| self.tallies[side].get(nodes[side][at] as usize);
            let [source, target] = [0, 1].map(|side| tally(side).map_or(0.5, |&own| answer(own)));
            target + in_source * (source - target)
        })
    }
}
