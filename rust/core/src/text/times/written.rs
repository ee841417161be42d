//! Dates as people and programs write them: ISO 8601, RFC 2822, `Apr 19, 2013 11:13 PM` and more.
//!
//! One pass collects a cell's numbers, month, clock and zone in any order, so that no list of
//! formats has to be tried. jiff checks the date and counts its days.

use jiff::civil::Date;

use super::time::Time;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const FILLERS: [&str; 7] = ["t", "at", "of", "st", "nd", "rd", "th"];
/// Hours east of UTC: the names of RFC 2822, and those of central Europe.
const ZONES: [(&str, i64); 14] = [
    ("z", 0),
    ("utc", 0),
    ("ut", 0),
    ("gmt", 0),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
    ("cet", 1),
    ("cest", 2),
];

/// Seconds since 1970 at the start of a day, if the calendar has it.
#[inline]
pub(super) fn midnight(year: i64, month: i64, day: i64) -> Option<i64> {
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    Some(date.ok()?.duration_since(Date::constant(1970, 1, 1)).as_secs())
}

/// Seconds since midnight. A minute may have a leap second, and a day may end at 24:00.
#[inline]
pub(super) fn clock(hour: i64, minute: i64, second: i64) -> Option<i64> {
    let seconds = 3600 * hour + 60 * minute + second;
    (minute < 60 && second <= 60 && seconds <= 86_400).then_some(seconds)
}

/// The position of the name that `word` spells, in full or by three letters or more.
fn abbreviated(names: &[&str], word: &[u8]) -> Option<usize> {
    let starts = |name: &&str| {
        name.as_bytes().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    names.iter().position(starts).filter(|_| word.len() >= 3)
}

#[derive(Clone, Copy, Default)]
struct Digits {
    value: i64,
    len: usize,
}

impl Digits {
    /// Two digits mean 1969 to 2068, as in POSIX.
    fn year(self) -> Option<i64> {
        match self.len {
            4 => Some(self.value),
            2 => Some(self.value + if self.value < 69 { 2000 } else { 1900 }),
            _ => None,
        }
    }
}

/// The unread rest of a cell, and what was found before it.
#[derive(Default)]
struct Scan<'a> {
    rest: &'a [u8],
    numbers: [Digits; 3],
    n_numbers: usize,
    /// The byte after the first of `numbers`.
    separator: u8,
    month: Option<i64>,
    clock: Option<i64>,
    nanoseconds: i64,
    /// Seconds east of UTC.
    offset: Option<i64>,
    /// Whether no part of the date has come since the clock, so that a `-` starts an offset.
    after_clock: bool,
}

impl<'a> Scan<'a> {
    fn run(&mut self, belongs: impl Fn(&u8) -> bool) -> &'a [u8] {
        let len = self.rest.iter().take_while(|byte| belongs(byte)).count();
        let (run, rest) = self.rest.split_at(len);
        self.rest = rest;
        run
    }

    /// Steps over one of `marks` if a digit follows it.
    fn leads_on(&mut self, marks: &[u8]) -> bool {
        let found = matches!(self.rest, [mark, b'0'..=b'9', ..] if marks.contains(mark));
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    /// A run of digits. Only the first nine count, which is enough for nanoseconds.
    fn digits(&mut self) -> Digits {
        let run = self.run(u8::is_ascii_digit);
        let value = run.iter().take(9).fold(0, |value, digit| 10 * value + i64::from(digit - b'0'));
        Digits { value, len: run.len() }
    }

    fn two_digits(&mut self) -> Option<i64> {
        let digits = self.digits();
        (digits.len == 2).then_some(digits.value)
    }

    fn set_clock(&mut self, hour: i64, minute: i64, second: Option<i64>) -> Option<()> {
        if second.is_some() && self.leads_on(b".,") {
            let Digits { value, len } = self.digits();
            self.nanoseconds = value * 10i64.pow(9 - len.min(9) as u32);
        }
        self.after_clock = true;
        self.clock.replace(clock(hour, minute, second.unwrap_or(0))?).is_none().then_some(())
    }

    fn number(&mut self) -> Option<()> {
        let digits @ Digits { value, len } = self.digits();
        match (len, self.n_numbers) {
            (1 | 2, _) if self.leads_on(b":") => {
                let minute = self.two_digits()?;
                let second = if self.leads_on(b":") { Some(self.two_digits()?) } else { None };
                return self.set_clock(value, minute, second);
            }
            (6, 3) => return self.set_clock(value / 10_000, value / 100 % 100, Some(value % 100)),
            (8, 0) => {
                let parts = [(value / 10_000, 4), (value / 100 % 100, 2), (value % 100, 2)];
                (self.numbers, self.n_numbers) =
                    (parts.map(|(value, len)| Digits { value, len }), 3);
            }
            (1 | 2 | 4, 0..3) => {
                if self.n_numbers == 0 {
                    self.separator = self.rest.first().copied().unwrap_or(0);
                }
                self.numbers[self.n_numbers] = digits;
                self.n_numbers += 1;
                // Web servers' logs put a colon between the year and the clock.
                self.leads_on(b":");
            }
            _ => return None,
        }
        self.after_clock = false;
        Some(())
    }

    fn numeric_offset(&mut self, direction: i64) -> Option<()> {
        self.rest = &self.rest[1..];
        let (hours, minutes) = match self.digits() {
            Digits { value, len: 4 } => (value / 100, value % 100),
            Digits { value, len: 1 | 2 } if self.leads_on(b":") => (value, self.two_digits()?),
            Digits { value, len: 1 | 2 } => (value, 0),
            _ => return None,
        };
        // Python writes the seconds of an old local time's offset.
        let seconds = if self.leads_on(b":") { self.two_digits()? } else { 0 };
        // JavaScript and Java go on to name the zone, in brackets.
        if let [b'(', .., b')'] | [b'[', .., b']'] = self.rest.trim_ascii_start() {
            self.rest = &[];
        }
        let earlier = self.offset.replace(direction * clock(hours, minutes, seconds)?);
        (earlier.unwrap_or(0) == 0).then_some(())
    }

    fn half_day(&mut self, afternoon: bool) -> Option<()> {
        const HALF: i64 = 12 * 3600;
        let seconds = self.clock.filter(|&seconds| afternoon || seconds < HALF + 3600)?;
        self.clock = Some(seconds % HALF + if afternoon { HALF } else { 0 });
        Some(())
    }

    fn word(&mut self) -> Option<()> {
        let word = self.run(u8::is_ascii_alphabetic);
        let is = |name: &str| name.as_bytes().eq_ignore_ascii_case(word);
        if FILLERS.into_iter().any(is) {
            Some(())
        } else if let Some((_, hours)) = ZONES.into_iter().find(|(name, _)| is(name)) {
            // A number says more than the name that Go writes after it.
            self.offset.get_or_insert(3600 * hours);
            Some(())
        } else if is("am") || is("pm") {
            self.half_day(is("pm"))
        } else if let Some(at) = abbreviated(&MONTHS, word) {
            self.after_clock = false;
            self.month.replace(at as i64 + 1).is_none().then_some(())
        } else {
            abbreviated(&WEEKDAYS, word).map(drop)
        }
    }

    fn step(&mut self) -> Option<()> {
        match self.rest {
            [b'0'..=b'9', ..] => return self.number(),
            [b'a'..=b'z' | b'A'..=b'Z', ..] => return self.word(),
            [b'+', ..] => return self.numeric_offset(1),
            [b'-', b'0'..=b'9', ..] if self.after_clock => return self.numeric_offset(-1),
            // The last two are no-break spaces, which stand before AM and PM.
            [b' ' | b',' | b'-' | b'/' | b'.' | b'_' | b'(' | b')', rest @ ..]
            | [0xc2, 0xa0, rest @ ..]
            | [0xe2, 0x80, 0xaf, rest @ ..] => self.rest = rest,
            _ => return None,
        }
        Some(())
    }

    fn moment(&self, year: Digits, month: i64, day: i64) -> Option<f64> {
        let local = midnight(year.year()?, month, day)? + self.clock.unwrap_or(0);
        Some((local - self.offset.unwrap_or(0)) as f64 + self.nanoseconds as f64 / 1e9)
    }

    fn unordered(&self, [first, second, year]: [Digits; 3]) -> Option<Time> {
        let day_first = self.moment(year, second.value, first.value);
        let month_first = self.moment(year, first.value, second.value);
        // `13-04-19` may as well start with its year.
        let is_clear = year.len == 4 || matches!(self.separator, b'/' | b'.');
        day_first.or(month_first).filter(|_| is_clear).map(|_| Time::Unordered {
            day_first: day_first.unwrap_or(f64::NAN),
            month_first: month_first.unwrap_or(f64::NAN),
            dotted: self.separator == b'.',
        })
    }

    fn time(&self) -> Option<Time> {
        let year_first = self.numbers[0].len == 4;
        let is_bare = self.clock.is_none() && self.offset.is_none();
        let seconds = match (self.month, &self.numbers[..self.n_numbers]) {
            (None, &[year, month, day]) if year_first => self.moment(year, month.value, day.value),
            (None, [_, _, _]) => return self.unordered(self.numbers),
            (None, &[year, month]) if year_first && is_bare && self.separator == b'-' => {
                self.moment(year, month.value, 1)
            }
            (Some(month), &[year]) if year_first && is_bare => self.moment(year, month, 1),
            (Some(month), &[year, day]) if year_first => self.moment(year, month, day.value),
            (Some(month), &[day, year]) => self.moment(year, month, day.value),
            _ => None,
        };
        seconds.map(Time::Date)
    }
}

/// The date that `text` spells, if it is nothing else.
pub(super) fn date(text: &str) -> Option<Time> {
    if text.starts_with('-') {
        return None;
    }
    let mut scan = Scan { rest: text.as_bytes(), ..Scan::default() };
    while !scan.rest.is_empty() {
        scan.step()?;
    }
    scan.time()
}
