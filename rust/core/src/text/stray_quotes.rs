//! Tells a quoted cell that really spans lines from two stray quotes with edges between them.

use super::cells::{self, is_number_id};
use super::dialect::Dialect;
use super::record::Delimiter;

/// The fields of a line, were quotes plain text.
fn fields(delimiter: Delimiter, line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let merges = !matches!(delimiter, Delimiter::Byte(_));
    let pieces = line.split(move |byte| delimiter.bytes().contains(byte));
    pieces.filter(move |field| !(merges && field.is_empty()))
}

fn unquoted(field: &[u8]) -> &[u8] {
    let field = cells::trim(field);
    let field = field.strip_prefix(b"\"").unwrap_or(field);
    field.strip_suffix(b"\"").unwrap_or(field)
}

/// Whether the target follows a space, as words do in prose.
fn is_spaced(dialect: &Dialect, line: &[u8]) -> bool {
    let column = dialect.columns[0].max(dialect.columns[1]);
    fields(dialect.delimiter, line).nth(column).is_some_and(|field| field.starts_with(b" "))
}

fn is_edge(dialect: &Dialect, line: &[u8], is_sign: &impl Fn(Option<&[u8]>) -> bool) -> bool {
    let cell =
        |role: usize| fields(dialect.delimiter, line).nth(dialect.columns[role]).map(unquoted);
    let is_id = |side: usize| {
        cell(side).is_some_and(|id| !id.is_empty() && (!dialect.numeric[side] || is_number_id(id)))
    };
    is_id(0) && is_id(1) && is_sign(cell(2))
}

/// Whether the first line of `record` is an edge by itself, and so are half of the others.
///
/// `is_sign` judges a line's sign cell, or its lack of one.
pub(super) fn hides_edges(
    dialect: &Dialect,
    record: &[u8],
    is_sign: impl Fn(Option<&[u8]>) -> bool,
) -> bool {
    let lines = record.split(|byte| matches!(byte, b'\n' | b'\r'));
    let mut lines = lines.filter(|line| !cells::trim(line).is_empty());
    let Some(first) = lines.next().filter(|line| is_edge(dialect, line, &is_sign)) else {
        return false;
    };
    let width = |line| fields(dialect.delimiter, line).count();
    // Without a header, rows of two ids still have room for a sign.
    let usual = if dialect.width == 3 { width(first).min(3) } else { dialect.width };
    let spaced = is_spaced(dialect, first);
    let (mut edges, mut others) = (0u64, 0u64);
    for line in lines {
        let fits = width(line) == usual && is_spaced(dialect, line) == spaced;
        if fits && is_edge(dialect, line, &is_sign) { edges += 1 } else { others += 1 }
    }
    edges > 0 && edges >= others
}
