//! Columns of ratings, as signs and magnitudes.

use std::ops::Range;

use super::rows::Report;

/// Ratings that are converted at once, few enough to stay in the cache.
const BATCH: usize = 512;

/// A column of ratings, in the type that it came in.
#[derive(Clone, Copy)]
pub enum Ratings<'a> {
    /// The type of a graph's own signs.
    Bytes(&'a [i8]),
    /// NumPy's usual integers.
    Integers(&'a [i64]),
    /// NaN is unknown.
    Floats(&'a [f64]),
}

/// The magnitude of `value`, but 0 in place of 1.
#[inline(always)]
fn unusual_magnitude(value: f64) -> f64 {
    if value.abs() == 1.0 { 0.0 } else { value.abs() }
}

impl Ratings<'_> {
    /// The number of ratings.
    pub fn n_rows(self) -> usize {
        match self {
            Self::Bytes(values) => values.len(),
            Self::Integers(values) => values.len(),
            Self::Floats(values) => values.len(),
        }
    }

    /// Fills `values` with the distance above `midpoint` of each rating from `first` on.
    #[inline(always)]
    pub(super) fn centre(self, first: usize, midpoint: f64, values: &mut [f64]) {
        #[inline(always)]
        fn fill<T: Copy>(values: &mut [f64], ratings: &[T], convert: impl Fn(T) -> f64) {
            for (value, &rating) in values.iter_mut().zip(ratings) {
                *value = convert(rating);
            }
        }
        match self {
            Self::Bytes(all) => fill(values, &all[first..], |x| f64::from(x) - midpoint),
            Self::Integers(all) => fill(values, &all[first..], |x| x as f64 - midpoint),
            Self::Floats(all) => fill(values, &all[first..], |x| x - midpoint),
        }
    }

    /// The rows of `span` whose rating equals `midpoint`.
    pub(super) fn neutral_rows(self, span: Range<usize>, midpoint: f64) -> Vec<usize> {
        let mut values = vec![0.0; span.len()];
        self.centre(span.start, midpoint, &mut values);
        span.zip(values).filter(|&(_, value)| value == 0.0).map(|(row, _)| row).collect()
    }

    /// Fills in the signs of `span`, and gives its account. `loops` are its self-loops, ascending.
    #[inline(always)]
    pub(super) fn signs(
        self,
        span: Range<usize>,
        midpoint: f64,
        mut loops: &[usize],
        signs: &mut [i8],
    ) -> Report {
        let (rows, self_loops) = (span.len() as u64, loops.len() as u64);
        let mut report = Report { rows, self_loops, ..Report::default() };
        let mut values = [0.0; BATCH];
        for (first, signs) in span.step_by(BATCH).zip(signs.chunks_mut(BATCH)) {
            let values = &mut values[..signs.len()];
            self.centre(first, midpoint, values);
            for (sign, &value) in signs.iter_mut().zip(&*values) {
                *sign = i8::from(value > 0.0) - i8::from(value < 0.0);
            }
            report.zeros += values.iter().map(|&value| u64::from(value == 0.0)).sum::<u64>();
            while let Some(&row) = loops.first().filter(|&&row| row < first + values.len()) {
                report.signed |= values[row - first] < 0.0;
                (values[row - first], loops) = (0.0, &loops[1..]);
            }
            let magnitudes = values.iter().map(|&value| unusual_magnitude(value));
            if magnitudes.clone().map(|size| u64::from(size > 0.0)).sum::<u64>() > 0 {
                report.largest = magnitudes.fold(report.largest, f64::max);
            }
        }
        report
    }
}
