//! Formats columns as delimited rows that the reader gives back unchanged.

use std::io::Write;
use std::ops::Range;

use super::cells::{is_number_id, looks_like_formula, trim};
use crate::graph::ids::{Id, Ids, is_integer};
use crate::runtime::memory;
use crate::runtime::prefetch::prefetch;
use crate::{Exec, Result};

/// Room for any number, with its sign and its delimiter.
const LONGEST_NUMBER: usize = 32;

/// The values of one output column, and how they are written.
pub enum Column<'a> {
    /// Positions in a list of names.
    Ids(&'a Ids, &'a [u32]),
    /// The user's own cells, which are not read back as ids: their bytes, and their offsets.
    Texts(&'a [u8], &'a [i64]),
    /// Blank for 0.
    Signs(&'a [i8]),
    /// Blank for NaN.
    Numbers(&'a [f64]),
    /// Numbers with a `+` when positive, so that they cannot be mistaken for stars.
    Ratings(&'a [f64]),
}

/// How rows are written.
#[derive(Clone, Copy)]
pub struct Style {
    /// The byte between fields.
    pub delimiter: u8,
    /// Puts an apostrophe before an id that a spreadsheet would run.
    pub guarded: bool,
}

/// Whether a spreadsheet would run a cell. A number, or a lone `+` or `-`, runs nothing.
fn would_run(text: &[u8]) -> bool {
    let is_number = || {
        let digits = |byte: &u8| byte.is_ascii_digit() || matches!(byte, b'.' | b',');
        let parses = str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok());
        matches!(text[0], b'+' | b'-') && (parses || text[1..].iter().all(digits))
    };
    looks_like_formula(text) && text[0] != b'\'' && !is_number()
}

/// Whether some reader could take a byte of `text` for a quote, a delimiter or a line break.
#[inline]
fn may_split(text: &[u8]) -> bool {
    const SPLITS: [bool; 256] = {
        let (mut splits, mut byte) = ([false; 256], 0);
        while byte < 256 {
            splits[byte] = matches!(byte as u8, b'"' | b'\n' | b'\r' | b',' | b';' | b'\t' | b'|');
            byte += 1;
        }
        splits
    };
    text.iter().fold(false, |found, &byte| found | SPLITS[usize::from(byte)])
}

impl Style {
    /// Writes an id or another text, and says whether it got an apostrophe.
    fn write_text(self, out: &mut Vec<u8>, text: &[u8], is_id: bool) -> Result<bool> {
        // Every byte may be a quote, which is written twice.
        out.try_reserve(2 * text.len() + LONGEST_NUMBER)?;
        let guard = self.guarded && if is_id { looks_like_formula(text) } else { would_run(text) };
        let may_be_number = matches!(text, [b'0'..=b'9' | b'-', ..]);
        let quote = may_split(text)
            || matches!(text.first(), Some(b'#' | b'%'))
            || trim(text).len() != text.len()
            || (is_id && may_be_number && !is_integer(text) && is_number_id(text));
        out.extend(quote.then_some(b'"'));
        out.extend(guard.then_some(b'\''));
        if quote {
            for part in text.split_inclusive(|&byte| byte == b'"') {
                out.extend_from_slice(part);
                out.extend(part.ends_with(b"\"").then_some(b'"'));
            }
            out.push(b'"');
        } else {
            out.extend_from_slice(text);
        }
        Ok(guard)
    }
}

/// Writes a decimal that reads back as `value`.
fn write_number(out: &mut Vec<u8>, value: f64) {
    let millionths = (value.abs() * 1e6 + 0.5) as u64;
    if millionths < 1 << 50 && millionths as f64 / 1e6 == value.abs() {
        out.extend((value < 0.0).then_some(b'-'));
        out.extend_from_slice(itoa::Buffer::new().format(millionths / 1_000_000).as_bytes());
        let fraction = millionths % 1_000_000;
        if fraction != 0 {
            let mut buffer = itoa::Buffer::new();
            out.push(b'.');
            out.extend_from_slice(
                buffer.format(1_000_000 + fraction)[1..].trim_end_matches('0').as_bytes(),
            );
        }
    } else if !value.is_nan() {
        write!(out, "{value:?}").expect("a Vec accepts every write");
    }
}

/// The names in some `rows` of a column of ids. Finding them first lets the cache misses overlap.
fn names_in<'a>(column: &Column<'a>, rows: Range<usize>) -> Result<Vec<Id<'a>>> {
    let Column::Ids(ids, nodes) = *column else { return Ok(Vec::new()) };
    memory::collect(nodes[rows].iter().map(|&node| ids.get(node as usize)))
}

/// `names[at]`. The bytes of a later name are asked for meanwhile.
#[inline(always)]
fn name_at<'a>(names: &[Id<'a>], at: usize) -> Id<'a> {
    if let Some(Id::Text(later)) = names.get(at + 8) {
        prefetch(later.as_ptr());
        prefetch(later.as_ptr_range().end);
    }
    names[at]
}

/// The text of `len` rows, in pieces, and the number of cells that got an apostrophe.
pub fn format_rows(
    exec: &Exec,
    columns: &[Column],
    len: usize,
    style: Style,
) -> Result<(Vec<Vec<u8>>, u64)> {
    let pieces = exec.map(exec.heavier(16).pieces(0..len), |rows| {
        let names = columns.iter().map(|column| names_in(column, rows.clone()));
        let names = names.collect::<Result<Vec<_>>>()?;
        let (mut out, mut guards) = (memory::with_capacity(12 * columns.len() * rows.len())?, 0);
        for row in rows.clone() {
            for (column, names) in columns.iter().zip(&names) {
                out.try_reserve(LONGEST_NUMBER)?;
                match column {
                    Column::Ids(..) => match name_at(names, row - rows.start) {
                        Id::Text(text) => {
                            guards += u64::from(style.write_text(&mut out, text, true)?);
                        }
                        number => number.with_text(|text| out.extend_from_slice(text)),
                    },
                    Column::Texts(bytes, offsets) => {
                        let text = &bytes[offsets[row] as usize..offsets[row + 1] as usize];
                        guards += u64::from(style.write_text(&mut out, text, false)?);
                    }
                    Column::Signs(signs) => {
                        out.extend((signs[row] < 0).then_some(b'-'));
                        out.extend((signs[row] != 0).then_some(b'1'));
                    }
                    Column::Numbers(values) => write_number(&mut out, values[row]),
                    Column::Ratings(values) => {
                        out.extend((values[row] > 0.0).then_some(b'+'));
                        write_number(&mut out, values[row]);
                    }
                }
                out.push(style.delimiter);
            }
            out.pop();
            out.push(b'\n');
        }
        Ok((out, guards))
    })?;
    let pieces = pieces.into_iter().collect::<Result<Vec<_>>>()?;
    let guards = pieces.iter().map(|piece| piece.1).sum();
    Ok((pieces.into_iter().map(|piece| piece.0).collect(), guards))
}
