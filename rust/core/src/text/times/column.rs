//! A column of time cells, and the one meaning that they all share.
//!
//! Memory is 8 bytes per row, and 16 for dates whose order is yet to be settled.

use super::format::{TimeFormat, TimeUnit};
use super::numbers;
use super::time::Time;
use crate::runtime::error::quoted;
use crate::runtime::memory::Grow;
use crate::{Exec, Result};

/// Why a column gives no times.
#[derive(Clone, PartialEq, Debug)]
pub struct TimeFault {
    /// The line or the position of the cell to blame, if one is.
    pub place: Option<u64>,
    /// What is wrong, to follow the words "the time".
    pub cause: String,
}

/// The kinds of cell that decide what a column means.
#[derive(Clone, Copy)]
enum Kind {
    Unreadable,
    Number,
    Date,
    OnlyDayFirst,
    OnlyMonthFirst,
    EitherOrder,
}

/// Collects cells, and then gives their times.
#[derive(Default)]
pub struct TimeColumn {
    /// With the day first, where the order is open.
    values: Vec<f64>,
    /// With the month first. Stops after the last value for which that differs.
    month_first: Vec<f64>,
    /// The place and the quoted text of the first cell of each kind.
    firsts: [Option<(u64, String)>; 6],
}

impl TimeColumn {
    /// The column of `len` cells, each of which `push(column, position)` adds.
    pub fn of(exec: &Exec, len: usize, push: impl Fn(&mut Self, usize) + Sync) -> Result<Self> {
        let mut whole = Self::default();
        whole.reserve(len)?;
        // Taking a few pieces at a time spares a second copy of the column.
        let pieces: Vec<_> = exec.heavier(4).pieces(0..len).collect();
        for round in pieces.chunks(16 * exec.threads) {
            let parts = exec.try_map(round, |span| {
                let mut part = Self::default();
                part.reserve(span.len())?;
                span.clone().for_each(|at| push(&mut part, at));
                Ok(part)
            })?;
            parts.into_iter().try_for_each(|part| whole.append(part, 0))?;
        }
        Ok(whole)
    }

    #[inline(always)]
    fn saw(&mut self, kind: Kind, place: u64, text: impl Fn() -> String) {
        self.firsts[kind as usize].get_or_insert_with(|| (place, text()));
    }

    /// Adds a cell. That of a row which was not `kept` still tells how the others are written.
    #[inline(always)]
    pub fn push(&mut self, cell: &[u8], place: u64, kept: bool) {
        self.push_time(Time::parse(cell), place, kept, || quoted(cell));
    }

    /// Adds a number, where NaN is unknown.
    #[inline]
    pub fn push_number(&mut self, value: f64, place: u64) {
        self.push_time(Time::of_number(value), place, true, || value.to_string());
    }

    #[inline(always)]
    fn push_time(&mut self, time: Option<Time>, place: u64, kept: bool, text: impl Fn() -> String) {
        let (kind, value) = match time {
            None => (Some(Kind::Unreadable), f64::NAN),
            Some(Time::Unknown) => (None, f64::NAN),
            Some(Time::Number(value)) => (Some(Kind::Number), value),
            Some(Time::Date(value)) => (Some(Kind::Date), value),
            Some(Time::Unordered { day_first, month_first, dotted }) => {
                if day_first.is_nan() {
                    self.saw(Kind::OnlyMonthFirst, place, &text);
                } else if month_first.is_nan() {
                    self.saw(Kind::OnlyDayFirst, place, &text);
                } else if day_first != month_first && !dotted {
                    self.saw(Kind::EitherOrder, place, &text);
                }
                if kept {
                    self.month_first.extend(&self.values[self.month_first.len()..]);
                    self.month_first.push(month_first);
                }
                (Some(Kind::Date), day_first)
            }
        };
        if let Some(kind) = kind {
            self.saw(kind, place, text);
        }
        if kept {
            self.values.push(value);
        }
    }

    /// Makes room for `more` cells, or fails where pushing them would abort.
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        Ok(self.values.try_reserve(more)?)
    }

    /// Adds the cells of a later run of lines, whose place 0 is `start`.
    pub(crate) fn append(&mut self, later: Self, start: u64) -> Result<()> {
        if !later.month_first.is_empty() {
            self.month_first.try_extend_from_slice(&self.values[self.month_first.len()..])?;
            self.month_first.try_extend_from_slice(&later.month_first)?;
        }
        for (first, rival) in self.firsts.iter_mut().zip(later.firsts) {
            *first = first.take().or(rival.map(|(place, text)| (start + place, text)));
        }
        self.values.try_extend_from_slice(&later.values)
    }

    fn first(&self, kind: Kind) -> Option<&(u64, String)> {
        self.firsts[kind as usize].as_ref()
    }

    /// Fails at the first cell of this kind.
    fn refuse(&self, kind: Kind, why: &str) -> Settled<()> {
        let Some((place, text)) = self.first(kind) else { return Ok(()) };
        Err(TimeFault { place: Some(*place), cause: format!("is {text}{why}") })
    }

    /// Fails if there are cells of both kinds, at the kind that comes later.
    fn refuse_both(&self, one: Kind, other: Kind, why: &str) -> Settled<()> {
        let (Some(a), Some(b)) = (self.first(one), self.first(other)) else { return Ok(()) };
        let (later, earlier) = if a.0 < b.0 { (other, a) } else { (one, b) };
        self.refuse(later, &format!(", but an earlier one is {}. {why}", earlier.1))
    }

    /// Whether the day comes first, or `None` if no cell depends on that.
    fn settle_order(&self, given: Option<bool>) -> Settled<Option<bool>> {
        let why = "Write them all with the day first, or all with the month first.";
        self.refuse_both(Kind::OnlyDayFirst, Kind::OnlyMonthFirst, why)?;
        match given {
            Some(true) => {
                self.refuse(Kind::OnlyMonthFirst, ", which does not fit `day_first=True`.")?;
            }
            Some(false) => {
                self.refuse(Kind::OnlyDayFirst, ", which does not fit `day_first=False`.")?;
            }
            None if self.first(Kind::OnlyDayFirst).is_some() => return Ok(Some(true)),
            None if self.first(Kind::OnlyMonthFirst).is_some() => return Ok(Some(false)),
            None => self.refuse(
                Kind::EitherOrder,
                ", and no date shows whether the day or the month comes first. \
                 Pass `day_first=True` or `day_first=False`.",
            )?,
        }
        Ok(given)
    }

    /// Converts the numbers, and gives their unit, which is detected unless it is `given`.
    fn settle_unit(&mut self, given: Option<TimeUnit>) -> Settled<TimeUnit> {
        if let Some(unit) = given {
            self.values.iter_mut().for_each(|value| *value = numbers::convert_one(*value, unit));
            return Ok(unit);
        }
        if let Some([one, other]) = numbers::mixed_units(&self.values) {
            let cause = format!(
                "is {one} in one row and {other} in another, which look like epoch times in \
                 two units. Write them all in one."
            );
            return Err(TimeFault { place: None, cause });
        }
        let unit = numbers::detect_unit(&self.values);
        numbers::convert_column(&mut self.values, unit);
        Ok(unit)
    }

    /// The time of each cell that was kept, with NaN for unknown, and `format` as they complete it.
    pub fn settle(mut self, format: TimeFormat) -> Settled<(Vec<f64>, TimeFormat)> {
        let expected = "; expected a date such as 2013-04-19 23:13, a finite number, or a blank.";
        self.refuse(Kind::Unreadable, expected)?;
        self.refuse_both(Kind::Number, Kind::Date, "Write them all as dates, or all as numbers.")?;
        let day_first = self.settle_order(format.day_first)?;
        if day_first == Some(false) {
            self.values[..self.month_first.len()].copy_from_slice(&self.month_first);
        }
        let unit = if self.first(Kind::Number).is_some() {
            Some(self.settle_unit(format.unit)?)
        } else {
            format.unit.or(self.first(Kind::Date).map(|_| TimeUnit::Dates))
        };
        Ok((self.values, TimeFormat { unit, day_first }))
    }
}

type Settled<T> = std::result::Result<T, TimeFault>;
