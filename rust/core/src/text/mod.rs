//! Delimited text, in UTF-8. Decompression, decoding and guessing the dialect are the caller's job.

mod cells;
mod codes;
mod dialect;
mod dicts;
mod digits;
mod fast;
mod integer_lines;
mod parsed;
mod parser;
mod plain_lines;
mod reader;
mod record;
mod row;
mod selector;
mod side_columns;
mod stray_quotes;
mod times;
mod words;
mod writer;

pub use cells::{is_number_id, names_its_sign, rating, trim};
pub use codes::SignCodes;
pub use dialect::{Comments, Companion, Dialect, Shape, Vocabulary};
pub use dicts::split as split_dict;
pub use parsed::{Lines, OddLines};
pub use reader::Reader;
pub use record::{Delimiter, MAX_LINE, Sampled, sample};
pub use selector::{RowSelector, Selection};
pub use side_columns::TextCells;
pub use times::{Time, TimeColumn, TimeFault, TimeFormat, TimeUnit};
pub use writer::{Column, Style, format_rows};
