//! A Bayesian logistic regression that learns as the rows come.
//!
//! Every row adds to the gradient, in time O(d). A step, which costs O(d²), is taken only once
//! enough information has accumulated, and credits all of it to the row at hand.

use bytemuck::{Pod, Zeroable, cast_mut, cast_ref};
use wide::f32x4;

use super::history::Row;
use super::lanes::{all_within, sum};
use super::names::{GROUPS, PARTS};
use crate::Exec;

pub const WIDTH: usize = 4 * GROUPS;
const PRIOR_VARIANCE: f64 = 0.25;
/// A step waits for this share of all the information so far, but never for more than the limit.
const STEP_SHARE: f32 = 1.0 / 500.0;
const STEP_LIMIT: f32 = 32.0;
/// Per unit of information, the share of the covariance that returns to the prior's. It lets the
/// weights follow a stream that changes, and bounds the covariance of features that never occur.
const DRIFT: f64 = 5e-6;
/// The longest step, in posterior deviations. Only a sudden change of the stream comes near it.
const LONGEST_STEP: f64 = 3.0;

const STRIP: usize = 8;
const _: () = assert!(WIDTH.is_multiple_of(STRIP));

type Vector = [f64; WIDTH];

/// All that is kept in single precision.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Coefficients {
    /// The weights as they were when the present moment began.
    pub published: Row,
    pub latest: Row,
    /// What the rows since the last step add up to.
    gradient: Row,
    pending_information: f32,
    /// The information of all earlier steps.
    information: f32,
    /// 1 if `latest` differs from `published`.
    changed: f32,
    padding: f32,
}

pub struct Weights {
    pub coefficients: Box<Coefficients>,
    pub covariance: Vec<Vector>,
}

#[inline(always)]
pub fn dot(a: &[f32x4], b: &[f32x4]) -> f32 {
    let mut sums = [f32x4::ZERO; 4];
    for (at, (&a, &b)) in a.iter().zip(b).enumerate() {
        sums[at % 4] += a * b;
    }
    sum((sums[0] + sums[1]) + (sums[2] + sums[3]))
}

fn inner(a: &Vector, b: &Vector) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn widened(row: &Row) -> Vector {
    cast_ref::<Row, [f32; WIDTH]>(row).map(f64::from)
}

/// Whether `matrix` is symmetric, within the prior, and has a Cholesky factor up to rounding.
fn is_covariance(matrix: &[Vector]) -> bool {
    let mut lower = vec![[0.0; WIDTH]; WIDTH];
    for row in 0..WIDTH {
        for column in 0..=row {
            let value = matrix[row][column];
            if value != matrix[column][row] || value.abs() > 2.0 * PRIOR_VARIANCE {
                return false;
            }
            let rest = value - inner(&lower[row], &lower[column]);
            lower[row][column] =
                if column < row { rest / lower[column][column] } else { (rest + 1e-9).sqrt() };
        }
    }
    lower.as_flattened().iter().all(|value| value.is_finite())
}

impl Weights {
    /// It starts as the beliefs' own log-odds, so it is of use from the first event.
    pub fn new() -> Self {
        let mut coefficients = Box::new(Coefficients::zeroed());
        for end in [PARTS[0], PARTS[1]] {
            coefficients.latest[end] = f32x4::new([0.0, 0.0, 0.0, 1.0]);
        }
        coefficients.latest[PARTS[3]] = f32x4::new([0.0, 0.0, 1.0, 0.0]);
        coefficients.published = coefficients.latest;
        let mut covariance = vec![[0.0; WIDTH]; WIDTH];
        (0..WIDTH).for_each(|at| covariance[at][at] = PRIOR_VARIANCE);
        Self { coefficients, covariance }
    }

    /// Whether the numbers are in range, and the covariance is one, so that steps stay finite.
    pub fn is_valid(&self) -> bool {
        let Coefficients { published, latest, gradient, pending_information, information, .. } =
            *self.coefficients;
        let mut groups = published.iter().chain(&latest).chain(&gradient);
        groups.all(|&group| all_within(group, -1e9, 1e9))
            && (0.0..=STEP_LIMIT).contains(&pending_information)
            && information >= 0.0
            && is_covariance(&self.covariance)
    }

    /// Lets later rows see all that has been learned.
    #[inline(always)]
    pub fn publish(&mut self) {
        if self.coefficients.changed != 0.0 {
            (self.coefficients.published, self.coefficients.changed) =
                (self.coefficients.latest, 0.0);
        }
    }

    /// The log-odds of `row` under the published weights. Then learns `sign`, unless it is 0.
    #[inline(always)]
    pub fn score_and_learn(&mut self, exec: &Exec, row: &Row, sign: i8) -> f32 {
        let coefficients = &mut *self.coefficients;
        let score = dot(&coefficients.published, row);
        if sign != 0 {
            let latest =
                if coefficients.changed == 0.0 { score } else { dot(&coefficients.latest, row) };
            let probability = 1.0 / (1.0 + (-latest.clamp(-20.0, 20.0)).exp());
            let residual = f32::from(sign > 0) - probability;
            coefficients
                .gradient
                .iter_mut()
                .zip(row)
                .for_each(|(sum, &group)| *sum += group * residual);
            // A confident mistake has next to no curvature, yet must bring a step nearer.
            coefficients.pending_information +=
                (probability * (1.0 - probability)).max(0.02 * residual * residual);
            if coefficients.pending_information
                >= (coefficients.information * STEP_SHARE).min(STEP_LIMIT)
            {
                self.step(exec, row);
            }
        }
        score
    }

    /// The covariance times each of two vectors.
    #[inline(always)]
    fn times_covariance(&self, vectors: [&Vector; 2]) -> [Vector; 2] {
        let (mut first, mut second) = ([0.0; WIDTH], [0.0; WIDTH]);
        // A few sums at a time stay in registers while all the columns pass.
        for start in (0..WIDTH).step_by(STRIP) {
            let mut sums = [[0.0; STRIP]; 2];
            for (at, column) in self.covariance[..WIDTH].iter().enumerate() {
                for k in 0..STRIP {
                    sums[0][k] += column[start + k] * vectors[0][at];
                    sums[1][k] += column[start + k] * vectors[1][at];
                }
            }
            first[start..start + STRIP].copy_from_slice(&sums[0]);
            second[start..start + STRIP].copy_from_slice(&sums[1]);
        }
        [first, second]
    }

    #[inline(never)]
    fn step(&mut self, exec: &Exec, row: &Row) {
        exec.vectorised(
            #[inline(always)]
            || self.update(row),
        );
    }

    #[inline(always)]
    fn update(&mut self, row: &Row) {
        let (row, gradient) = (widened(row), widened(&self.coefficients.gradient));
        let pending_information = f64::from(self.coefficients.pending_information);
        let [along, preconditioned] = self.times_covariance([&row, &gradient]);
        let gain = pending_information / (1.0 + pending_information * inner(&row, &along));
        let (kept, root) = (1.0 - pending_information * DRIFT, gain.sqrt());
        // Both factors are rounded alike, so the covariance stays exactly symmetric.
        let factor = along.map(|value| value * root);
        for (at, column) in self.covariance.iter_mut().enumerate() {
            for k in 0..WIDTH {
                column[k] = (column[k] - factor[at] * factor[k]) * kept;
            }
            column[at] += (1.0 - kept) * PRIOR_VARIANCE;
        }

        let overlap = gain * inner(&along, &gradient);
        let change: Vector = std::array::from_fn(|at| preconditioned[at] - overlap * along[at]);
        let share = LONGEST_STEP / inner(&change, &gradient).sqrt().max(LONGEST_STEP);
        let coefficients = &mut *self.coefficients;
        for (weight, change) in
            cast_mut::<Row, [f32; WIDTH]>(&mut coefficients.latest).iter_mut().zip(change)
        {
            *weight += (share * change) as f32;
        }
        coefficients.information += coefficients.pending_information;
        (coefficients.gradient, coefficients.pending_information, coefficients.changed) =
            (Row::zeroed(), 0.0, 1.0);
    }
}
