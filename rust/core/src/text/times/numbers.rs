//! What a column of numbers means: dates without separators, epoch times, or plain numbers.

use std::ops::Range;

use super::format::TimeUnit;
use super::written::{clock, midnight};

/// The units of epoch times, each with how many of it make a second.
const EPOCH_UNITS: [(TimeUnit, f64); 4] = [
    (TimeUnit::Seconds, 1.0),
    (TimeUnit::Milliseconds, 1e3),
    (TimeUnit::Microseconds, 1e6),
    (TimeUnit::Nanoseconds, 1e9),
];
/// In seconds, early in 1973. Read in the next coarser unit, that number is in the year 5138.
const EARLIEST: f64 = 1e8;
/// In seconds, from 1979 to 2103: a range that a counter is unlikely to stay within.
const RECENT: Range<f64> = 3e8..4.2e9;

/// The seconds of `YYYYMMDD` or `YYYYMMDDhhmmss`, from 1800 to 2199.
fn packed_date(value: f64) -> Option<f64> {
    let number = Some(value as i64).filter(|&number| number as f64 == value)?;
    let (date, time) =
        if value < 1e8 { (number, 0) } else { (number / 1_000_000, number % 1_000_000) };
    let year = Some(date / 10_000).filter(|year| (1800..2200).contains(year))?;
    let day = midnight(year, date / 100 % 100, date % 100)?;
    Some((day + clock(time / 10_000, time / 100 % 100, time % 100)?) as f64)
}

/// The unit in which `value` is a recent epoch time, if there is one.
fn recent_unit(value: f64) -> Option<TimeUnit> {
    let is_recent =
        |(_, per_second): &(TimeUnit, f64)| RECENT.contains(&(value.abs() / per_second));
    EPOCH_UNITS.into_iter().find(is_recent).map(|(unit, _)| unit)
}

fn per_second(unit: TimeUnit) -> f64 {
    EPOCH_UNITS.iter().find(|(known, _)| *known == unit).map_or(1.0, |(_, count)| *count)
}

/// Exports write 0 for a time that they lack, so it says nothing of the unit.
fn informative(values: &[f64]) -> impl Iterator<Item = f64> {
    values.iter().copied().filter(|value| value.abs() > 0.0)
}

/// Two values, if all are recent epoch times and these are in different units.
pub(super) fn mixed_units(values: &[f64]) -> Option<[f64; 2]> {
    let first = informative(values).next()?;
    let unit = recent_unit(first)?;
    let other = informative(values).find(|&value| recent_unit(value) != Some(unit))?;
    informative(values).all(|value| recent_unit(value).is_some()).then_some([first, other])
}

/// The unit of a whole column. The size of its median tells epoch units apart.
pub(super) fn detect_unit(values: &[f64]) -> TimeUnit {
    let count = informative(values).count();
    if count > 0 && informative(values).all(|value| packed_date(value).is_some()) {
        return TimeUnit::Digits;
    }
    let median_reaches = |size: f64| {
        informative(values).filter(|value| value.abs() >= size).count() >= count.div_ceil(2).max(1)
    };
    let finer_units = EPOCH_UNITS[1..].iter();
    match finer_units.take_while(|(_, per_second)| median_reaches(EARLIEST * per_second)).last() {
        Some((unit, _)) => *unit,
        None if median_reaches(RECENT.start) && !median_reaches(RECENT.end) => TimeUnit::Seconds,
        None => TimeUnit::Plain,
    }
}

/// Converts a column in the `unit` that was detected for it.
pub(super) fn convert_column(values: &mut [f64], unit: TimeUnit) {
    let per_second = per_second(unit);
    if unit == TimeUnit::Digits {
        values.iter_mut().for_each(|value| *value = packed_date(*value).unwrap_or(f64::NAN));
    } else if per_second != 1.0 {
        values.iter_mut().for_each(|value| *value /= per_second);
    }
}

/// Converts one number that is to be compared with times which were read in `unit`.
///
/// The result depends on no other number. Beside dates, a number may be in the unit of the original
/// column or in seconds, as the graph holds them, and its size tells which.
pub(super) fn convert_one(value: f64, unit: TimeUnit) -> f64 {
    match unit {
        TimeUnit::Plain => value,
        TimeUnit::Digits if value == 0.0 => f64::NAN,
        _ => match packed_date(value) {
            Some(seconds) => seconds,
            None if value.abs() < RECENT.end => value,
            None => value / per_second(recent_unit(value).unwrap_or(unit)),
        },
    }
}
