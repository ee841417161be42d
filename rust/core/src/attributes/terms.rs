//! Each kind of cell as a short list of hashed terms, which a linear model weighs.
//!
//! Time is linear in the bytes of a cell, of which at most [`LONGEST_TEXT`] are read.

use super::cells::{Texts, is_blank};
use super::words::{combine, hash_bytes, tokenise};
use crate::runtime::prefetch::prefetch;
use crate::text::trim;
use crate::{Exec, Result};

/// The number of bytes that are read from the start of a text.
const LONGEST_TEXT: usize = 8192;
/// A text of at most this many words seldom repeats a term, so it is not searched for repeats.
const FEW_WORDS: usize = 16;
/// The size of the cache that drops the repeats of a term within a longer text.
const RECENT_TERMS: usize = 1024;

/// The keys of the terms that are not words.
const INTERCEPT: u64 = 1;
const BLANK: u64 = 2;
const LENGTH: u64 = 3;
const SLOPE: u64 = 4;
const EXACT_NUMBER: u64 = 5;
const SAME_VALUE: u64 = 6;
/// The key, the knots per standard deviation, and the height of each piecewise linear curve.
const CURVES: [(u64, f32, f32); 2] = [(7, 1.0, 0.5), (8, 4.0, 0.2)];

/// One term of a cell. A larger value lets the term's weight matter more.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub hash: u32,
    pub value: f32,
}

impl Term {
    #[inline(always)]
    fn new(key: u64, value: f32) -> Self {
        let mixed = (key ^ (key >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self { hash: (mixed >> 32) as u32, value }
    }

    /// The term's place in a table of `len` weights.
    #[inline(always)]
    pub fn slot(self, len: usize) -> usize {
        ((u64::from(self.hash) * len as u64) >> 32) as usize
    }

    /// The term that every cell has.
    pub fn intercept() -> Self {
        Self::new(INTERCEPT, 0.5)
    }
}

/// A column, and how its cells are to be read.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// Free text.
    Text(Texts<'a>),
    /// Names of categories.
    Category(Texts<'a>),
    /// Numbers on the scale of a standard normal variable, with NaN for a blank.
    Number {
        /// One for each row.
        values: &'a [f32],
        /// Whether each distinct value may have an effect of its own, as a code would.
        discrete: bool,
    },
    /// The categories of each row's two ends, as [`value_hashes`] gives them.
    CategoryPair(&'a [u64], &'a [u64]),
}

impl Input<'_> {
    /// The number of cells.
    pub fn n_rows(&self) -> usize {
        match self {
            Self::Text(texts) | Self::Category(texts) => texts.n_rows(),
            Self::Number { values, .. } => values.len(),
            Self::CategoryPair(sources, _) => sources.len(),
        }
    }

    /// Asks for the offset of the cell at `later`, and for the bytes of the one at `sooner`.
    #[inline(always)]
    pub(super) fn prefetch(&self, sooner: usize, later: usize) {
        if let Self::Text(texts) | Self::Category(texts) = self {
            prefetch(texts.offsets.as_ptr().wrapping_add(later));
            let cell = texts.cell(sooner).as_ptr_range();
            prefetch(cell.start);
            prefetch(cell.end);
        }
    }
}

/// A hash of each cell, which is 0 for a blank.
pub fn value_hashes(exec: &Exec, texts: Texts) -> Result<Vec<u64>> {
    exec.tabulate(texts.n_rows(), |row| {
        let cell = texts.cell(row);
        if is_blank(cell) { 0 } else { hash_bytes(trim(cell)) }
    })
}

/// The terms of some rows, end to end.
pub(super) struct TermRows {
    pub terms: Vec<Term>,
    /// Where each row's terms start, and then where the last row's end.
    bounds: Vec<usize>,

    /// Room for the keys of one text.
    keys: Vec<u64>,
}

impl TermRows {
    /// Makes room for about this many rows.
    pub fn new(n_rows: usize) -> Self {
        Self { terms: Vec::with_capacity(32 * n_rows), bounds: vec![0], keys: Vec::new() }
    }

    /// The terms of each row.
    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = &[Term]> {
        self.bounds.windows(2).map(|bounds| &self.terms[bounds[0]..bounds[1]])
    }

    /// The terms of the row at `at`, or none if there is no such row.
    #[inline(always)]
    pub fn row(&self, at: usize) -> &[Term] {
        self.bounds.get(at..at + 2).map_or(&[], |bounds| &self.terms[bounds[0]..bounds[1]])
    }

    /// Adds the cell at `row` of `input`.
    pub fn push(&mut self, input: &Input, row: usize) {
        self.terms.push(Term::intercept());
        match *input {
            Input::Text(texts) | Input::Category(texts) if is_blank(texts.cell(row)) => {
                self.add(BLANK, 1.0);
            }
            Input::Text(texts) => self.add_text(texts.cell(row)),
            Input::Category(texts) => self.add_category(texts.cell(row)),
            Input::Number { values, discrete } => self.add_number(values[row], discrete),
            Input::CategoryPair(sources, targets) => self.add_pair(sources[row], targets[row]),
        }
        self.bounds.push(self.terms.len());
    }

    #[inline(always)]
    fn add(&mut self, key: u64, value: f32) {
        self.terms.push(Term::new(key, value));
    }

    /// Adds the terms of `text` as a vector of about this `length`, and counts its words.
    fn add_words(&mut self, text: &[u8], length: f32) -> usize {
        let (keys, n_words) = tokenise(&text[..text.len().min(LONGEST_TEXT)], &mut self.keys);
        let keys = if n_words > FEW_WORDS { without_repeats(keys) } else { keys };
        let value = length / ((keys.len() + 1) as f32).sqrt();
        self.terms.extend(keys.iter().map(|&key| Term::new(key, value)));
        n_words
    }

    fn add_text(&mut self, text: &[u8]) {
        let n_words = self.add_words(text, 1.0);
        self.add(combine(LENGTH, (n_words + 1).ilog2().into()), 0.3);
    }

    /// The words of a longer name count a little too, which helps with a name that is new.
    fn add_category(&mut self, name: &[u8]) {
        self.add(hash_bytes(trim(name)), 1.0);
        let start = self.terms.len();
        if self.add_words(name, 0.5) < 2 {
            self.terms.truncate(start);
        }
    }

    fn add_number(&mut self, number: f32, discrete: bool) {
        if number.is_nan() {
            return self.add(BLANK, 1.0);
        }
        self.add(SLOPE, number);
        for (key, density, height) in CURVES {
            // The shift makes the position positive, so that the cast rounds it down.
            let position = (number + 16.0) * density;
            let knot = position as u64;
            let share = position - knot as f32;
            self.add(combine(key, knot), height * (1.0 - share));
            self.add(combine(key, knot + 1), height * share);
        }
        if discrete {
            self.add(combine(EXACT_NUMBER, (number + 0.0).to_bits().into()), 0.5);
        }
    }

    fn add_pair(&mut self, source: u64, target: u64) {
        if source == 0 || target == 0 {
            return self.add(BLANK, 1.0);
        }
        self.add(combine(SAME_VALUE, (source == target).into()), 1.0);
        self.add(combine(source, target), 0.6);
    }
}

/// Drops the repeats that a small cache notices, which are nearly all of them.
fn without_repeats(keys: &mut [u64]) -> &[u64] {
    let (mut recent, mut n_kept) = ([0u32; RECENT_TERMS], 0);
    for at in 0..keys.len() {
        let term = Term::new(keys[at], 0.0);
        keys[n_kept] = keys[at];
        let before = std::mem::replace(&mut recent[term.slot(RECENT_TERMS)], term.hash);
        n_kept += usize::from(before != term.hash);
    }
    &keys[..n_kept]
}
