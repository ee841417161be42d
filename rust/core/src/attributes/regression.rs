//! Bayesian logistic regression on hashed terms, by assumed density filtering.
//!
//! Each weight has a Gaussian belief, which every example updates once, in the order given. That
//! comes close to a ridge regression, with no learning rate and no second pass. A word's prior
//! variance grows with its rarity and with its naive Bayes log-ratio.
//!
//! Time is linear in the examples' terms. Other threads tokenise ahead of the one that learns.
//! Memory is 64 bytes for each of at most [`MOST_WEIGHTS`] weights.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::folds::{Lanes, MODELS, lanes, log, probability, select};
use super::terms::{Input, Term, TermRows};
use crate::beliefs::sharpness;
use crate::runtime::memory;
use crate::runtime::prefetch::prefetch;
use crate::{Exec, Result};

const MOST_WEIGHTS: usize = 1 << 19;
/// The table has this many weights for each distinct term, so that few terms collide.
const WEIGHTS_PER_TERM: usize = 16;
/// The first examples, from which the size of the table and the prior variances are judged.
const SURVEYED_EXAMPLES: usize = 1 << 15;
/// The rows that one thread tokenises at a time, and the examples that are learned meanwhile.
const PIECE: usize = 512;
const BLOCK: usize = 16 * PIECE;
/// The prior variance of a typical word's weight. That of any other term's weight is 1.
const WORD_VARIANCE: f32 = 5.0;
/// The number of average examples that are added to a word's own, to steady its log-ratio.
const WORD_SMOOTHING: f32 = 4.0;
/// A finished weight is a whole multiple of this.
const WEIGHT_UNIT: f32 = 1.0 / 1024.0;

/// One term's finished weight in each model.
pub type Weights = [i16; MODELS];

/// The labels to learn from, in random order.
#[derive(Clone, Copy)]
pub struct Examples<'a> {
    /// The row of the input that each example describes.
    pub rows: &'a [u32],
    /// From 0 for negative to 1 for positive.
    pub targets: &'a [f32],
    /// How many examples each one counts as.
    pub weights: &'a [f32],
    /// A bit for each model that may learn from the example.
    pub masks: &'a [u8],
    /// Each model's odds of a positive label before it looks at the input.
    pub base_odds: Lanes,
}

impl Examples<'_> {
    /// The target and the weight of an example in each lane. Both are 0 where it is left out.
    #[inline(always)]
    fn label(&self, at: usize) -> (Lanes, Lanes) {
        let masked = |value| select(self.masks[at], [value; MODELS], [0.0; MODELS]);
        (masked(self.targets[at]), masked(self.weights[at]))
    }
}

/// What is believed about one weight. It fills one cache line.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Belief {
    mean: Lanes,
    variance: Lanes,
}

/// The terms of the examples in `span`, in pieces that each come with their first example.
fn tokenised(
    exec: &Exec,
    input: &Input,
    examples: &Examples,
    span: Range<usize>,
) -> Result<Vec<(usize, TermRows)>> {
    let rows = &examples.rows[..span.end.min(examples.rows.len())];
    exec.map((span.start..rows.len()).step_by(PIECE), |first| {
        let mut piece = TermRows::new(PIECE);
        for at in first..rows.len().min(first + PIECE) {
            if at + 8 < rows.len() {
                input.prefetch(rows[at + 4] as usize, rows[at + 8] as usize);
            }
            piece.push(input, rows[at] as usize);
        }
        (first, piece)
    })
}

/// The number of weights, from the distinct terms in a `survey` of this `share` of the examples.
fn table_size(survey: &[(usize, TermRows)], share: f64) -> usize {
    let mut seen = vec![0u64; MOST_WEIGHTS / 64];
    for term in survey.iter().flat_map(|(_, piece)| &piece.terms) {
        let slot = term.slot(MOST_WEIGHTS);
        seen[slot / 64] |= 1 << (slot % 64);
    }
    let distinct: u32 = seen.iter().map(|bits| bits.count_ones()).sum();
    let expected = (f64::from(distinct) / share) as usize;
    (expected * WEIGHTS_PER_TERM).clamp(1 << 12, MOST_WEIGHTS).next_power_of_two()
}

/// The prior variance of a word that is in `count` of `total` examples, `positive` of them positive.
#[inline(always)]
fn word_variance(count: f32, positive: f32, total: f32, base_odds: f32) -> f32 {
    let rarity = (1.0 + log((total + 2.0) / (count + 1.0))) / (1.0 + 0.6 * log(total + 2.0));
    let added_negative = WORD_SMOOTHING / (1.0 + base_odds);
    let negative = (count - positive).max(0.0) + added_negative;
    let log_ratio = log((positive / base_odds + added_negative) / negative);
    let scale = rarity * (0.6 + 0.6 * log_ratio.abs());
    WORD_VARIANCE * scale * scale
}

/// Sets the prior variances of words from their counts in the `survey`. `beliefs` must be zeros.
fn set_word_priors(
    exec: &Exec,
    beliefs: &mut [Belief],
    survey: &[(usize, TermRows)],
    examples: &Examples,
) -> Result<()> {
    // Until the priors are set, `variance` counts a term's examples and `mean` the positive ones.
    let (len, mut total) = (beliefs.len(), [0.0; MODELS]);
    for (first, piece) in survey {
        for (at, terms) in piece.rows().enumerate() {
            let (target, weight) = examples.label(first + at);
            total = lanes(|lane| total[lane] + weight[lane]);
            for term in terms {
                let counts = &mut beliefs[term.slot(len)];
                counts.variance = lanes(|lane| counts.variance[lane] + weight[lane]);
                counts.mean = lanes(|lane| counts.mean[lane] + weight[lane] * target[lane]);
            }
        }
    }
    let prior = |counts: &Belief| {
        let Belief { mean: positive, variance: count } = counts;
        lanes(|lane| {
            word_variance(count[lane], positive[lane], total[lane], examples.base_odds[lane])
        })
    };
    let unseen = prior(&Belief::zeroed());
    exec.update(beliefs, |_, piece| {
        for belief in piece {
            let variance = if belief.variance == [0.0; MODELS] { unseen } else { prior(belief) };
            *belief = Belief { mean: [0.0; MODELS], variance };
        }
    })?;
    beliefs[Term::intercept().slot(len)].variance = [1.0; MODELS];
    Ok(())
}

fn priors(exec: &Exec, input: &Input, examples: &Examples) -> Result<Vec<Belief>> {
    let survey = tokenised(exec, input, examples, 0..SURVEYED_EXAMPLES)?;
    let share = SURVEYED_EXAMPLES as f64 / examples.rows.len().max(SURVEYED_EXAMPLES) as f64;
    let mut beliefs = memory::zeroed::<Belief>(table_size(&survey, share))?;
    if let Input::Text(_) = input {
        set_word_priors(exec, &mut beliefs, &survey, examples)?;
    } else {
        beliefs.iter_mut().for_each(|belief| belief.variance = [1.0; MODELS]);
    }
    Ok(beliefs)
}

/// Updates the beliefs about `terms` with the label of the example at `at`.
#[inline(always)]
fn learn(beliefs: &mut [Belief], terms: &[Term], examples: &Examples, at: usize) {
    let len = beliefs.len();
    let (mut mean, mut variance) = ([0.0; MODELS], [0.0; MODELS]);
    for term in terms {
        let belief = &beliefs[term.slot(len)];
        mean = lanes(|lane| mean[lane] + belief.mean[lane] * term.value);
        variance = lanes(|lane| variance[lane] + belief.variance[lane] * (term.value * term.value));
    }
    let (target, weight) = examples.label(at);
    let (mut slope, mut curvature) = ([0.0; MODELS], [0.0; MODELS]);
    for lane in 0..MODELS {
        let shrink = sharpness(variance[lane]);
        let expected = probability(examples.base_odds[lane], shrink * mean[lane]);
        let information = shrink * shrink * expected * (1.0 - expected);
        // An example that counts as several would overshoot, were its step simply multiplied.
        let damping = 1.0 + (weight[lane] - 1.0).max(0.0) * information * variance[lane];
        let step = weight[lane] / damping;
        slope[lane] = step * shrink * (target[lane] - expected);
        curvature[lane] = step * information;
    }
    for term in terms {
        let belief = &mut beliefs[term.slot(len)];
        let gain = lanes(|lane| belief.variance[lane] * term.value);
        belief.mean = lanes(|lane| belief.mean[lane] + gain[lane] * slope[lane]);
        belief.variance =
            lanes(|lane| belief.variance[lane] - gain[lane] * gain[lane] * curvature[lane]);
    }
}

#[inline(always)]
fn prefetch_terms<T>(table: &[T], terms: &[Term]) {
    for term in terms {
        prefetch(table.as_ptr().wrapping_add(term.slot(table.len())));
    }
}

fn learn_block(
    exec: &Exec,
    beliefs: &mut [Belief],
    block: &[(usize, TermRows)],
    examples: &Examples,
) {
    exec.vectorised(
        #[inline(always)]
        || {
            for (first, piece) in block {
                for (at, terms) in piece.rows().enumerate() {
                    prefetch_terms(beliefs, piece.row(at + 2));
                    learn(beliefs, terms, examples, first + at);
                }
            }
        },
    );
}

/// The table of weights that predicts the examples' labels from their cells of `input`.
pub fn fit(exec: &Exec, input: &Input, examples: &Examples) -> Result<Vec<Weights>> {
    let mut beliefs = priors(exec, input, examples)?;
    let mut block = tokenised(exec, input, examples, 0..BLOCK)?;
    for start in (0..examples.rows.len()).step_by(BLOCK) {
        let ((), next) = exec.join(
            || learn_block(exec, &mut beliefs, &block, examples),
            || tokenised(exec, input, examples, start + BLOCK..start + 2 * BLOCK),
        );
        block = next?;
    }
    exec.tabulate(beliefs.len(), |slot| beliefs[slot].mean.map(|mean| (mean / WEIGHT_UNIT) as i16))
}

/// What each cell adds to the log-odds of a positive label, in each model. `table` is not empty.
pub fn scores(exec: &Exec, input: &Input, table: &[Weights]) -> Result<Vec<Lanes>> {
    let mut scores = memory::zeroed::<Lanes>(input.n_rows())?;
    exec.map(scores.chunks_mut(PIECE).enumerate(), |(number, scores)| {
        let mut piece = TermRows::new(PIECE);
        (0..scores.len()).for_each(|at| piece.push(input, number * PIECE + at));
        exec.vectorised(
            #[inline(always)]
            || {
                for (at, score) in scores.iter_mut().enumerate() {
                    prefetch_terms(table, piece.row(at + 2));
                    *score = weighted_sum(table, piece.row(at));
                }
            },
        );
    })?;
    Ok(scores)
}

#[inline(always)]
fn weighted_sum(table: &[Weights], terms: &[Term]) -> Lanes {
    let mut sum = [0.0; MODELS];
    for term in terms {
        let weights = &table[term.slot(table.len())];
        sum = lanes(|lane| sum[lane] + f32::from(weights[lane]) * term.value);
    }
    lanes(|lane| sum[lane] * WEIGHT_UNIT)
}
