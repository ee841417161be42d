//! Online sign prediction by two levels of randomised weighted majority. Constant time per edge.
//!
//! Each node weighs the two constant answers, once for its outgoing and once for its incoming
//! edges, at the rate 2/√(1 + L), where L is the loss of the better answer. It then expects to
//! lose at most L + 1.35√L + 0.85. One more instance weighs the source's answer against the
//! target's, at the rate 2/√(1 + its own loss), and loses at most L + 2.37√L + 6.5.

use std::ops::Range;

use wide::f32x4;

use crate::graph::counts::Tally;
use crate::graph::ids::Ids;
use crate::ingest::Interner;
use crate::runtime::memory;
use crate::runtime::prefetch::prefetched;
use crate::runtime::random::Random;
use crate::{Exec, Result};

/// Each tally's probability of answering +1, four at a time.
fn answers(tallies: &[Tally]) -> Vec<f32> {
    let losses = tallies.iter().map(|&[negative, positive]| negative.min(positive) as f32);
    let leads =
        tallies.iter().map(|&[negative, positive]| f64::from(positive) - f64::from(negative));
    let mut answers: Vec<f32> =
        leads.zip(losses).map(|(lead, loss)| 2.0 * lead as f32 / (1.0 + loss).sqrt()).collect();
    answers.resize(tallies.len().next_multiple_of(4), 0.0);
    for margins in answers.as_chunks_mut().0 {
        let odds = (-f32x4::from(*margins)).fast_min(40.0.into()).fast_max((-40.0).into()).exp();
        *margins = (1.0 / (odds + 1.0)).to_array();
    }
    answers.truncate(tallies.len());
    answers
}

/// Appends an answer for each of `nodes` in turn to `predicted`, and learns its sign.
fn predict_and_learn(
    exec: &Exec,
    tallies: &mut [Tally],
    nodes: &[u32],
    signs: &[i8],
    predicted: &mut Vec<f32>,
) {
    let mut before = Vec::new();
    for piece in exec.heavier(64).pieces(0..nodes.len()) {
        before.clear();
        before.extend(prefetched(tallies, nodes, piece.clone()).zip(&signs[piece]).map(
            |(node, &sign)| {
                let [negative, positive] = tallies[node];
                tallies[node] = [
                    negative.saturating_add((sign < 0).into()),
                    positive.saturating_add((sign > 0).into()),
                ];
                [negative, positive]
            },
        ));
        predicted.extend(answers(&before));
    }
}

/// The lower level: the nodes' own instances.
#[derive(Default)]
pub struct Nodes {
    /// Numbers the nodes as they appear.
    pub names: Interner,
    /// Each node's tally as a source, then each node's as a target.
    pub tallies: [Vec<Tally>; 2],
}

impl Nodes {
    /// The sources' answers and the targets'. On an error, no sign has been learned.
    fn predict_and_learn(
        &mut self,
        exec: &Exec,
        ends: [&Ids; 2],
        signs: &[i8],
        span: Range<usize>,
    ) -> Result<[Vec<f32>; 2]> {
        let pieces = [ends[0].slice(span.clone())?, ends[1].slice(span.clone())?];
        let mut predicted =
            [memory::with_capacity(span.len())?, memory::with_capacity(span.len())?];
        // Every name must get its tallies, even if the interner fails part of the way.
        for side in &mut self.tallies {
            side.try_reserve(2 * span.len())?;
        }
        let interned = self.names.intern(exec, &[&pieces[0], &pieces[1]]);
        self.tallies.iter_mut().for_each(|side| side.resize(self.names.len(), [0; 2]));
        let (nodes, signs, [sources, targets]) = (interned?, &signs[span], &mut self.tallies);
        let [by_sources, by_targets] = &mut predicted;
        exec.join(
            || predict_and_learn(exec, sources, &nodes[0], signs, by_sources),
            || predict_and_learn(exec, targets, &nodes[1], signs, by_targets),
        );
        Ok(predicted)
    }
}

/// The upper level, which chooses between the source's answer and the target's.
#[derive(Default)]
pub struct Combiner {
    /// How much less the sources' answers have lost than the targets'.
    pub lead: f64,
    /// The expected mistakes.
    pub loss: f64,
    /// The loss that sets the rate. It lags by up to 1/64, so that a step need not wait for the last.
    pub lagged_loss: f64,
    /// The edges predicted so far, which number the draws.
    pub steps: u64,
    /// The predictions that were the opposite of the sign.
    pub mistakes: u64,
}

impl Combiner {
    fn rate(&self) -> f64 {
        2.0 / (1.0 + self.lagged_loss).sqrt()
    }

    /// The probability of answering +1, given the source's and the target's.
    #[inline(always)]
    fn mix(&self, rate: f64, source: f64, target: f64) -> f64 {
        target + (source - target) / (1.0 + (-self.lead * rate).clamp(-40.0, 40.0).exp())
    }

    fn predict_and_learn(
        &mut self,
        answers: &[Vec<f32>; 2],
        signs: &[i8],
        seed: u64,
        out: &mut Vec<i8>,
    ) {
        let mut rate = self.rate();
        for ((&source, &target), &sign) in answers[0].iter().zip(&answers[1]).zip(signs) {
            let [source, target] = [source, target].map(f64::from);
            let positive = self.mix(rate, source, target);
            let predicted = 2 * i8::from(Random::new(seed, self.steps).unit() < positive) - 1;
            out.push(predicted);
            self.steps += 1;
            self.mistakes += u64::from(predicted == -sign);
            self.lead += f64::from(sign) * (source - target);
            self.loss += f64::from(sign.max(0)) - f64::from(sign) * positive;
            if 64.0 * (self.loss - self.lagged_loss) > 1.0 + self.lagged_loss {
                self.lagged_loss = self.loss;
                rate = self.rate();
            }
        }
    }
}

/// The whole state of the online model. The default has seen no edge.
#[derive(Default)]
pub struct Learner {
    /// The lower level, which answers for each end.
    pub nodes: Nodes,
    /// The upper level, which weighs the two answers.
    pub combiner: Combiner,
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
        let (mut predictions, mut answers) =
            (memory::with_capacity(signs.len())?, [vec![], vec![]]);
        let mut combine = |answers: &[Vec<f32>; 2]| {
            self.combiner.predict_and_learn(
                answers,
                &signs[predictions.len()..],
                seed,
                &mut predictions,
            );
        };
        // The combiner works one piece behind the nodes, and beside them. The pieces are long,
        // since waking a thread can take milliseconds.
        for span in (Exec { grain: 8 * exec.grain, ..*exec }).pieces(0..signs.len()) {
            answers = exec
                .join(
                    || self.nodes.predict_and_learn(exec, ends, signs, span),
                    || combine(&answers),
                )
                .0?;
        }
        combine(&answers);
        Ok(predictions)
    }

    /// The probability with which each pair would be called positive if it came next.
    pub fn probabilities(&self, exec: &Exec, ends: [&Ids; 2]) -> Result<Vec<f64>> {
        let answers =
            exec.try_map(ends.into_iter().zip(&self.nodes.tallies), |(ids, tallies)| {
                let tally = |&node: &u32| *tallies.get(node as usize).unwrap_or(&[0; 2]);
                let mut all = memory::with_capacity(ids.len())?;
                for nodes in self.nodes.names.find(exec, ids)?.chunks(exec.grain) {
                    all.extend(answers(&Vec::from_iter(nodes.iter().map(tally))));
                }
                Ok(all)
            })?;
        let rate = self.combiner.rate();
        exec.tabulate(ends[0].len(), |at| {
            self.combiner.mix(rate, answers[0][at].into(), answers[1][at].into())
        })
    }
}
