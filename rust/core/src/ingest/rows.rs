//! A batch of rows on its way into a graph, and the account of what happened to them.

use super::columns::pad_weights;
use super::options::Options;
use crate::Result;
use crate::graph::ids::{Id, Ids};

/// What a sign cell holds.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Rating {
    /// A bare number. NaN is unknown.
    Number(f64),
    /// A number written with `+`, which shows that the column is centred on zero.
    Plus(f64),
    /// A word or symbol for +1 or -1, which no midpoint shifts.
    Word(i8),
}

/// What happened to the rows on their way into a graph.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct Report {
    /// All rows that were read, kept or not.
    pub rows: u64,
    /// Rows that were dropped because both ends are the same node.
    pub self_loops: u64,
    /// Rows whose pair stood on an earlier row.
    pub repeats: u64,
    /// Pairs that were given both signs.
    pub conflicts: u64,
    /// Merged pairs whose sign comes from an older row than one that it replaced.
    pub outdated: u64,
    /// Ratings equal to the midpoint.
    pub zeros: u64,
    /// Whether some cell shows that the ratings are centred on zero.
    pub signed: bool,
    /// Whether some row is positive, before repeats are merged.
    pub any_positive: bool,
    /// The largest magnitude other than 1, or 0 if there is none.
    pub largest: f64,
}

impl Report {
    pub(super) fn add(&mut self, batch: &Self) {
        self.rows += batch.rows;
        self.self_loops += batch.self_loops;
        self.zeros += batch.zeros;
        self.signed |= batch.signed;
        self.largest = self.largest.max(batch.largest);
    }
}

/// The numbers of the rows that need more than counting, in ascending order.
#[derive(Default)]
pub(super) struct SpecialRows {
    /// Rows that became no edge.
    pub dropped: Vec<usize>,
    /// Rows whose rating equals the midpoint that the user named.
    pub neutral: Vec<usize>,
}

impl SpecialRows {
    /// Appends those of a batch whose first row has the number `first`.
    pub fn append(&mut self, batch: &Self, first: usize) -> Result<()> {
        for (all, added) in
            [(&mut self.dropped, &batch.dropped), (&mut self.neutral, &batch.neutral)]
        {
            all.try_reserve(added.len())?;
            all.extend(added.iter().map(|row| first + row));
        }
        Ok(())
    }
}

/// Integer names below this can stand for themselves in a column.
pub(super) const PLAIN_BELOW: u64 = 1 << 31;

/// The names at the ends of some rows.
pub(super) enum Ends {
    /// The sources and the targets, while every name can stand for itself.
    Plain([Vec<u32>; 2]),
    /// The source and the target of each row in turn.
    Named(Ids),
}

#[cold]
fn interleaved([sources, targets]: &[Vec<u32>; 2]) -> Ids {
    let mut names = Vec::with_capacity(2 * sources.capacity());
    names.extend(sources.iter().zip(targets).flat_map(|(&a, &b)| [a, b].map(i64::from)));
    Ids::Ints(names)
}

impl Ends {
    /// The source and the target of each row in turn, which is how they are held from now on.
    #[inline(always)]
    pub fn named(&mut self) -> &mut Ids {
        if let Self::Plain(columns) = self {
            *self = Self::Named(interleaved(columns));
        }
        let Self::Named(names) = self else { unreachable!("they were just named") };
        names
    }

    #[inline(always)]
    fn push(&mut self, source: Id, target: Id) {
        if let Self::Plain([sources, targets]) = self
            && let (Id::Int(a), Id::Int(b)) = (source, target)
            && ((a | b) as u64) < PLAIN_BELOW
        {
            sources.push(a as u32);
            targets.push(b as u32);
        } else {
            let names = self.named();
            names.push(source);
            names.push(target);
        }
    }
}

/// A batch of rows, without self-loops, whose nodes are still names.
pub(crate) struct Rows {
    options: Options,
    pub(super) ends: Ends,
    pub(super) signs: Vec<i8>,
    /// Empty until a magnitude other than 1 comes. It may stop short of rows of bare signs.
    pub(super) weights: Vec<f64>,
    pub(super) report: Report,
    pub(super) special: SpecialRows,
}

impl Rows {
    pub fn new(options: Options, capacity: usize) -> Self {
        Self {
            options,
            ends: Ends::Plain([(); 2].map(|()| Vec::with_capacity(capacity))),
            signs: Vec::with_capacity(capacity),
            weights: Vec::new(),
            report: Report::default(),
            special: SpecialRows::default(),
        }
    }

    /// Whether `1` and `-1` are signs as they stand.
    pub fn is_centred(&self) -> bool {
        self.options.midpoint.is_none()
    }

    /// Adds rows that are no self-loops, with plain names and ratings of 1, -1 or blank.
    pub fn extend_plain(&mut self, [sources, targets]: [&[u32]; 2], signs: &[i8]) {
        self.report.rows += signs.len() as u64;
        self.signs.extend_from_slice(signs);
        if let Ends::Plain(columns) = &mut self.ends {
            columns[0].extend_from_slice(sources);
            columns[1].extend_from_slice(targets);
        } else {
            for (&source, &target) in sources.iter().zip(targets) {
                self.ends.push(Id::Int(source.into()), Id::Int(target.into()));
            }
        }
    }

    /// Adds a row, and says whether it was kept.
    ///
    /// Ratings come in no order that a branch predictor could learn, so no branch depends on them.
    #[inline(always)]
    pub fn push(&mut self, source: Id, target: Id, rating: Rating) -> bool {
        let value = match rating {
            Rating::Number(value) | Rating::Plus(value) => {
                value - self.options.midpoint.unwrap_or(0.0)
            }
            Rating::Word(sign) => sign.into(),
        };
        let (row, sign) =
            (self.report.rows as usize, i8::from(value > 0.0) - i8::from(value < 0.0));
        self.report.rows += 1;
        self.report.signed |= !matches!(rating, Rating::Number(_));
        self.report.zeros += u64::from(value == 0.0);
        if self.options.midpoint.is_some() && value == 0.0 {
            self.special.neutral.push(row);
        }
        if !self.options.admits_loops() && source.is_same_name(target) {
            self.report.self_loops += 1;
            self.report.signed |= sign < 0;
            self.special.dropped.push(row);
            return false;
        }
        self.push_magnitude(value.abs());
        self.ends.push(source, target);
        self.signs.push(sign);
        true
    }

    /// Notes the magnitude of the next row, which is NaN if its sign is unknown.
    #[inline(always)]
    fn push_magnitude(&mut self, magnitude: f64) {
        if (magnitude > self.report.largest) & (magnitude != 1.0) {
            self.report.largest = magnitude;
        }
        if self.report.largest > 0.0 {
            if self.weights.len() < self.signs.len() {
                pad_weights(&mut self.weights, &self.signs);
            }
            // This `max` turns NaN into 0.
            self.weights.push(magnitude.max(0.0));
        }
    }
}
