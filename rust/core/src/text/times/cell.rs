//! What the text of one time cell says.

use super::time::Time;
use super::{iso, written};
use crate::text::cells::trim;
use crate::text::words::is_missing;

/// `1,5` as 1.5. `1,500` may be a thousand and more, and is left unread.
fn with_decimal_comma(text: &str) -> Option<f64> {
    let (whole, fraction) = text.split_once(',')?;
    let may_be_grouped = fraction.len() == 3 && whole.trim_start_matches('-').len() <= 3;
    let is_plain = !may_be_grouped && fraction.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| format!("{whole}.{fraction}").parse().ok())?
}

impl Time {
    /// The time that a number stands for, or `None` if it is infinite.
    pub fn of_number(value: f64) -> Option<Self> {
        if value.is_nan() {
            return Some(Self::Unknown);
        }
        value.is_finite().then_some(Self::Number(value))
    }

    /// The time in a cell, or `None` if it is not one.
    #[inline(always)]
    pub fn parse(cell: &[u8]) -> Option<Self> {
        iso::seconds(cell).map(Self::Date).or_else(|| Self::parse_any_form(cell))
    }

    fn parse_any_form(cell: &[u8]) -> Option<Self> {
        let text = str::from_utf8(trim(cell)).ok()?;
        if let Ok(number) = text.parse() {
            return Self::of_number(number);
        }
        if let Some(date) = written::date(text) {
            return Some(date);
        }
        // MySQL writes a missing date as zeros.
        if is_missing(text) || matches!(text, "NaT" | "0000-00-00" | "0000-00-00 00:00:00") {
            return Some(Self::Unknown);
        }
        Self::of_number(with_decimal_comma(text)?)
    }
}
