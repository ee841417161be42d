//! Online sign prediction by two levels of randomised weighted majority. Constant time per edge.
//!
//! Each node weighs the two constant answers, once for its outgoing and once for its incoming
//! edges, and one more instance weighs the source's answer against the target's. An instance's
//! expected loss H uses the rate 2/√(1 + H), and stays below L + 2.35√L + 6.4 if its better
//! expert loses L.

use crate::ids::Ids;
use crate::ingest::Interner;
use crate::prefetch::warming;
use crate::random::Random;
use crate::{Exec, Result};

/// Weighted majority over two experts: the first one's lead in loss saved, and its own loss.
pub type Instance = [f64; 2];

/// The probability of following the first expert.
fn trust([lead, loss]: Instance) -> f64 {
    let margin = 2.0 * lead / (1.0 + loss).sqrt();
    if margin.abs() > 36.0 { f64::from(margin > 0.0) } else { 1.0 / (1.0 + (-margin).exp()) }
}

/// Mixes the experts' probabilities of +1, and then learns `sign` if it is known.
#[inline(always)]
fn play(instance: &mut Instance, [first, second]: [f64; 2], sign: i8) -> f64 {
    let positive = second + trust(*instance) * (first - second);
    instance[0] += f64::from(sign) * (first - second);
    instance[1] += f64::from(sign.max(0)) - f64::from(sign) * positive;
    positive
}

#[derive(Default)]
pub struct Learner {
    pub names: Interner,
    /// Each node's instance as a source, then each node's as a target.
    pub nodes: [Vec<Instance>; 2],
    pub top: Instance,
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
            self.nodes.iter_mut().for_each(|side| side.resize(self.names.len(), [0.0; 2]));
            let (nodes, signs) = (interned?, &signs[span]);
            let answer = |side: &mut Vec<Instance>, nodes: &[u32]| -> Vec<f64> {
                let steps = warming(side, nodes, 0..nodes.len()).zip(signs);
                steps.map(|(node, &sign)| play(&mut side[node], [1.0, 0.0], sign)).collect()
            };
            let [sources, targets] = &mut self.nodes;
            let answers = exec.join(|| answer(sources, &nodes[0]), || answer(targets, &nodes[1]));
            for ((&source, &target), &sign) in answers.0.iter().zip(&answers.1).zip(signs) {
                let positive = play(&mut self.top, [source, target], sign);
                let predicted =
                    if Random::new(seed, self.steps).unit() < positive { 1 } else { -1 };
                predictions.push(predicted);
                self.steps += 1;
                self.mistakes += u64::from(predicted == -sign);
            }
        }
        Ok(predictions)
    }

    /// The probability with which each pair would be called positive if it came next.
    pub fn probabilities(&self, exec: &Exec, ends: [&Ids; 2]) -> Result<Vec<f64>> {
        let (nodes, top) = (exec.try_map(ends, |ids| self.names.find(exec, ids))?, trust(self.top));
        exec.tabulate(ends[0].len(), |at| {
            let instance = |side: usize| self.nodes[side].get(nodes[side][at] as usize);
            let [source, target] = [0, 1].map(|side| instance(side).map_or(0.5, |&own| trust(own)));
            target + top * (source - target)
        })
    }
}
