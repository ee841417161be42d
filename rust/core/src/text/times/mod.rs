//! Times: what one cell says, and what a whole column of them means.
//!
//! A cell cannot tell its unit, or whether its day comes before its month. So cells are parsed
//! apart, on any thread, and a [`TimeColumn`] settles those questions once it has them all.

mod cell;
mod column;
mod format;
mod iso;
mod numbers;
mod time;
mod written;

pub use column::{TimeColumn, TimeFault};
pub use format::{TimeFormat, TimeUnit};
pub use time::Time;
