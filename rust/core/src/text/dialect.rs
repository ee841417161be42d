//! How a text is laid out: its delimiter, its columns and its comments.

use super::codes::SignCodes;
use super::record::Delimiter;

/// Which lines that start with `#` or `%` are comments.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Comments {
    /// Every one.
    All,
    /// Those that cannot be read as a row.
    UnlessRow,
    /// None: they are read as rows.
    None,
}

/// A second column that has a part in each row's rating.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Companion {
    /// The column that flags negative edges. The sign column then flags positive ones.
    NegativeFlag(usize),
    /// The column of the magnitudes.
    Weight(usize),
}

impl Companion {
    pub(super) fn column(self) -> usize {
        let (Self::NegativeFlag(column) | Self::Weight(column)) = self;
        column
    }
}

/// What the parsers must know about a text to read its rows.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    /// What separates the fields.
    pub delimiter: Delimiter,
    /// The columns of the source, the target and the sign. A sign beyond the row is unknown.
    pub columns: [usize; 3],
    /// The column of the times, if they are read. A time beyond the row is unknown.
    pub time: Option<usize>,
    /// The column of negative flags or of weights, if there is one.
    pub companion: Option<Companion>,
    /// Whether a row with an empty id is skipped, rather than refused.
    pub drops_missing_ids: bool,
    /// The usual number of fields in a row.
    pub width: usize,
    /// Which marked lines are skipped.
    pub comments: Comments,
    /// Whether the source and the target column hold numbers, so that `7.0` is 7.
    pub numeric: [bool; 2],
    /// Whether an apostrophe before a formula is undone.
    pub guarded: bool,
}

/// What follows the first cells of a record.
#[derive(Clone, Default, PartialEq, Debug)]
pub enum Shape {
    /// More columns.
    #[default]
    Columns,
    /// More targets, as in SIF, where a node may also stand alone.
    Targets,
    /// After two ids, a Python dict. These keys are the columns from the third on.
    Dict(Vec<String>),
}

/// The cells that have a meaning of their own in one text.
#[derive(Clone, Default, Debug)]
pub struct Vocabulary {
    /// What the sign cells mean.
    pub codes: SignCodes,
    /// The header's cells above the source, the target and the sign. Joined files repeat them.
    pub header: Option<[String; 3]>,
    /// What the later cells of a record are.
    pub shape: Shape,
    /// The midpoint of a scale on which high ratings are negative.
    pub inverted_at: Option<f64>,
    /// The sign cell of every row, for a text that has no column of signs.
    pub fixed_sign: Option<String>,
    /// The columns whose cells are collected as text.
    pub attributes: Vec<usize>,
}

impl Dialect {
    /// Whether later lines may be separated by spaces, as happens in files of numbers and tabs.
    pub(super) fn may_turn_to_blanks(&self) -> bool {
        self.delimiter == Delimiter::Byte(b'\t') && self.numeric == [true; 2]
    }
}

impl Vocabulary {
    /// Whether a record with this source could be the header again.
    #[inline(always)]
    pub(super) fn starts_header(&self, source: &[u8]) -> bool {
        let Some([name, ..]) = &self.header else { return false };
        source.last() == name.as_bytes().last() && source == name.as_bytes()
    }
}
