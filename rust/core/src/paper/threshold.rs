//! The best cut `k` for the rule "negative when `t + u > k`".
//!
//! One pass bins the training edges by a rounded score. The bins bound what any cut can reach,
//! which leaves a few of them to be sorted and scanned in exact fractions.
//! Time O(m + n) plus that sort, memory 3 bytes per edge and 4 per node.

use hashbrown::HashMap;

use super::fraction::{Fraction, Score};
use crate::graph::counts::Tally;
use crate::runtime::memory;
use crate::runtime::prefetch::prefetched;
use crate::runtime::scan::each_passing;
use crate::{Edges, Exec, Result};

/// The outer cuts. Scores lie in [0, 2], so each predicts one sign everywhere.
const ALL_NEGATIVE: Fraction = Fraction::whole(-1);
const ALL_POSITIVE: Fraction = Fraction::whole(3);

/// Numbers of training edges: `[negative, positive]`.
type Counts = [u64; 2];

fn plus(a: Counts, b: Counts) -> Counts {
    [a[0] + b[0], a[1] + b[1]]
}

/// What the cut maximises on the known edges.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Objective {
    /// The share of signs that are predicted correctly.
    Accuracy,
    /// The Matthews correlation coefficient.
    Mcc,
}

impl Objective {
    /// A value that orders cuts as the objective does, given the edges predicted positive.
    ///
    /// It grows with `below[1]` and falls with `below[0]`, which the bounds rely on.
    fn value(self, below: Counts, total: Counts) -> Fraction {
        let [false_positive, true_positive] = below.map(i128::from);
        let [negative, positive] = total.map(i128::from);
        // With one sign only, every cut has an MCC of 0, and accuracy is the better guide.
        if self == Self::Accuracy || negative == 0 || positive == 0 {
            return Fraction::whole(true_positive - false_positive);
        }
        let covariance = true_positive * negative - false_positive * positive;
        let predicted = true_positive + false_positive;
        let spread = predicted * (negative + positive - predicted);
        Fraction { numerator: covariance * covariance.abs(), denominator: spread.max(1) }
    }
}

/// The training edges, binned so that an edge in bin `b` has `b <= scale * score < b + 2`.
struct Bins {
    scale: u64,
    /// Per edge, `3 * bin` plus 0 if it is negative, 1 if unknown and 2 if positive.
    codes: Vec<u16>,
    counts: Vec<Counts>,
}

impl Bins {
    fn new(exec: &Exec, edges: Edges, signs: &[i8], tallies: [&[Tally]; 2]) -> Result<Self> {
        let scale = (edges.len().isqrt() as u64 * 3).clamp(4, 10_000);
        let rounded = exec.try_map(tallies, |tallies| {
            exec.tabulate(tallies.len(), |node| {
                let Score { numerator, denominator } = Score::share(tallies[node]);
                3 * (numerator * scale / denominator) as u16
            })
        })?;
        let n_bins = 2 * scale as usize + 2;
        let mut codes = memory::zeroed::<u16>(edges.len())?;
        // One table at a time has the cache to itself.
        for (end, ends) in [edges.sources, edges.targets].into_iter().enumerate() {
            let table = &rounded[end][..];
            exec.update(&mut codes, move |span, codes| {
                if end == 0 {
                    codes
                        .iter_mut()
                        .zip(&signs[span.clone()])
                        .for_each(|(code, sign)| *code = (sign + 1) as u16);
                }
                codes
                    .iter_mut()
                    .zip(prefetched(table, ends, span))
                    .for_each(|(code, node)| *code += table[node]);
            })?;
        }
        let parts = exec.map(exec.parts(codes.len(), 1), |span| {
            let mut histogram = vec![0u32; 3 * n_bins];
            codes[span].iter().for_each(|&code| histogram[usize::from(code)] += 1);
            histogram
        })?;
        let total = |code: usize| parts.iter().map(|part| u64::from(part[code])).sum();
        let counts = (0..n_bins).map(|bin| [total(3 * bin), total(3 * bin + 2)]).collect();
        Ok(Self { scale, codes, counts })
    }

    /// For each `j`, whether the best cut may follow a score with `j <= scale * score < j + 1`.
    ///
    /// Such a cut has bins up to `j - 2` below it, and only bins `j - 1` and `j` in doubt.
    fn candidates(&self, objective: Objective, total: Counts) -> Vec<bool> {
        let value = |below| objective.value(below, total).to_f64();
        let (mut certain, mut previous, mut lower_bound) = ([0; 2], [0; 2], f64::NEG_INFINITY);
        let mut upper_bounds = Vec::with_capacity(self.counts.len());
        for &current in &self.counts {
            let uncertain = plus(previous, current);
            lower_bound = lower_bound.max(value(plus(certain, [uncertain[0], 0])));
            upper_bounds
                .push((uncertain != [0; 2]).then(|| value(plus(certain, [0, uncertain[1]]))));
            (certain, previous) = (plus(certain, previous), current);
        }
        let lower_bound = lower_bound - 1e-12 * lower_bound.abs();
        upper_bounds.iter().map(|bound| bound.is_some_and(|upper| upper >= lower_bound)).collect()
    }

    /// Each edge's side of `threshold`, or 0 where its bin is too near to tell.
    fn predictions(&self, exec: &Exec, threshold: Fraction) -> Result<Vec<i8>> {
        // One more bin on either side covers the rounding of this product.
        let bin = (threshold.to_f64() * self.scale as f64) as i32;
        let [low, high] = [bin - 2, bin + 2].map(|bin| (3 * bin).clamp(0, 65_535) as u16);
        let mut predictions = memory::zeroed(self.codes.len())?;
        exec.update(&mut predictions, move |span, predictions| {
            for (prediction, &code) in predictions.iter_mut().zip(&self.codes[span]) {
                *prediction = i8::from(code < low) - i8::from(code >= high);
            }
        })?;
        Ok(predictions)
    }

    /// The bins that hold the scores on either side of any candidate cut.
    fn needed(&self, candidates: &[bool]) -> Vec<bool> {
        let last = self.counts.len() - 1;
        let mut needed = vec![false; last + 1];
        for j in (0..=last).filter(|&j| candidates[j]) {
            let next = (j + 1..last).find(|&bin| self.counts[bin] != [0; 2]).unwrap_or(last);
            needed[j.saturating_sub(1)..=last.min(next + 1)].fill(true);
        }
        needed
    }
}

/// The exact scores of the training edges in the `needed` bins, ascending, with their counts.
fn exact_scores(
    exec: &Exec,
    edges: Edges,
    [outgoing, incoming]: [&[Tally]; 2],
    codes: &[u16],
    needed: &[bool],
) -> Result<Vec<(Score, Counts)>> {
    let wanted: Vec<bool> = needed.iter().flat_map(|&bin| [bin, false, bin]).collect();
    let low = wanted.iter().position(|&code| code).unwrap_or(0) as u16;
    let width = wanted.iter().rposition(|&code| code).unwrap_or(0) as u16 - low;
    let parts = exec.try_map(exec.parts(codes.len(), 1), |span| {
        let mut seen: HashMap<Score, Counts> = HashMap::new();
        let mut picked = Vec::new();
        for piece in exec.pieces(span) {
            exec.check()?;
            picked.clear();
            each_passing(
                &codes[piece.clone()],
                |code| code.wrapping_sub(low) <= width,
                |at| picked.push(piece.start + at),
            );
            picked.retain(|&edge| wanted[usize::from(codes[edge])]);
            // Gathering first lets the cache misses overlap.
            let score = |&edge: &usize| {
                let (source, target) = (edges.sources[edge], edges.targets[edge]);
                Score::sum(outgoing[source as usize], incoming[target as usize])
            };
            let scores: Vec<Score> = picked.iter().map(score).collect();
            for (score, &edge) in scores.into_iter().zip(&picked) {
                seen.try_reserve(1)?;
                seen.entry(score).or_default()[usize::from(codes[edge] % 3 / 2)] += 1;
            }
        }
        Ok(seen)
    })?;
    let mut scores = memory::collect(parts.into_iter().flatten())?;
    exec.sort(&mut scores, |a, b| a.0.compare(b.0));
    scores.dedup_by(|next, kept| {
        let equal = next.0.compare(kept.0).is_eq();
        if equal {
            kept.1 = plus(kept.1, next.1);
        }
        equal
    });
    Ok(scores)
}

/// The lowest cut that maximises `objective` on the known edges, midway between its neighbours.
///
/// `tallies` are the outgoing and the incoming ones. The outer cuts are -1 and 3.
/// The bins also settle most edges' predictions, which come second, with 0 for the others.
pub fn best_threshold(
    exec: &Exec,
    edges: Edges,
    signs: &[i8],
    tallies: [&[Tally]; 2],
    objective: Objective,
) -> Result<(Fraction, Vec<i8>)> {
    let bins = Bins::new(exec, edges, signs, tallies)?;
    let total = bins.counts.iter().copied().fold([0; 2], plus);
    let candidates = bins.candidates(objective, total);
    let needed = bins.needed(&candidates);
    let scores = exact_scores(exec, edges, tallies, &bins.codes, &needed)?;

    let (mut best, mut threshold) = (objective.value([0; 2], total), ALL_NEGATIVE);
    let (mut below, mut passed) = ([0; 2], 0);
    for (at, &(score, counts)) in scores.iter().enumerate() {
        let scaled = u128::from(score.numerator) * u128::from(bins.scale);
        let j = (scaled / u128::from(score.denominator)) as usize;
        let skipped = (passed..j).filter(|&bin| !needed[bin]).map(|bin| bins.counts[bin]);
        (below, passed) = (skipped.fold(plus(below, counts), plus), j);
        let value = objective.value(below, total);
        if candidates[j] && value.compare(best).is_gt() {
            best = value;
            threshold = scores.get(at + 1).map_or(ALL_POSITIVE, |next| score.midpoint(next.0));
        }
    }
    Ok((threshold, bins.predictions(exec, threshold)?))
}
