//! The ways in which a kernel can fail.

/// Why a kernel gave no answer.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The caller's data breaks a rule or a limit.
    #[error("{0}")]
    Input(String),
    /// A row of a text file cannot be read. Lines count from 1.
    #[error("line {line}: {cause}")]
    Row {
        /// The line on which the row starts.
        line: u64,
        /// A stable name for the cause, by which programs can tell it.
        code: &'static str,
        /// What is wrong, and what to do about it.
        cause: String,
    },
    /// A cell of a column of names is empty, holds a NUL, or is not UTF-8.
    #[error("row {row} has a name that is empty, holds a NUL or is not UTF-8")]
    Name {
        /// 0 for the sources and 1 for the targets.
        side: usize,
        /// The position in the column.
        row: usize,
    },
    /// The system refused an allocation.
    #[error("not enough memory for a graph of this size")]
    Memory,
    /// The caller asked the kernel to stop.
    #[error("interrupted")]
    Interrupted,
}

/// A kernel's answer, or the reason that there is none.
pub type Result<T> = std::result::Result<T, Error>;

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::Memory
    }
}

impl From<hashbrown::TryReserveError> for Error {
    fn from(_: hashbrown::TryReserveError) -> Self {
        Self::Memory
    }
}

/// A cell or a name as an error message shows it: quoted, cut short, and with control characters escaped.
pub fn quoted(text: &[u8]) -> String {
    let shown: String =
        String::from_utf8_lossy(&text[..text.len().min(240)]).chars().take(60).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "..." } else { "" })
}
