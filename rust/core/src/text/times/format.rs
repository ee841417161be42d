//! How a column of times is written.

/// What the cells of a column of times are.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum TimeUnit {
    /// Numbers that are not dates, and are kept as they are.
    Plain,
    /// Seconds since 1970.
    Seconds,
    /// Milliseconds since 1970.
    Milliseconds,
    /// Microseconds since 1970.
    Microseconds,
    /// Nanoseconds since 1970.
    Nanoseconds,
    /// Dates without separators, such as `20130419`.
    Digits,
    /// Dates that are written out, or that have a type for dates.
    Dates,
}

/// What is known of a column. Whatever is `None` is left for its cells to tell.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct TimeFormat {
    /// What the cells are.
    pub unit: Option<TimeUnit>,
    /// Whether `04/05/2013` is in May.
    pub day_first: Option<bool>,
}
