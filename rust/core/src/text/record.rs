//! The general splitter: one record into its fields, with quotes and any line ending.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memchr3, memchr3_iter, memrchr2};

use super::cells::trim;

/// The longest record, in bytes.
pub const MAX_LINE: usize = 16 << 20;

/// The most fields of a record that [`sample`] gives.
const MAX_FIELDS: usize = 1 << 14;

/// What separates the fields of a record.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Delimiter {
    /// One byte, such as a comma or a tab. Two in a row enclose an empty field.
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// `::`, as in the MovieLens files. A single colon is text.
    Colons,
}

#[derive(Clone, Default)]
pub(crate) struct Field<'a> {
    pub text: Cow<'a, [u8]>,
    pub quoted: bool,
}

/// How much of the input a record took.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub bytes: usize,
    pub lines: u64,
}

pub(crate) enum Fault {
    /// The input ends inside quotes.
    OpenQuote,
    /// Text follows a closing quote in a way that has no safe reading.
    StrayQuote,
    /// A line is not two ids and a dict.
    Dict,
}

/// The end of the line that holds `data[from]`, after its line break.
pub fn line_end(data: &[u8], from: usize) -> usize {
    match memchr2(b'\n', b'\r', &data[from..]) {
        Some(at) => from + at + if data[from + at..].starts_with(b"\r\n") { 2 } else { 1 },
        None => data.len(),
    }
}

/// `data` up to its last line break. A final CR is not yet one, since its LF may follow.
pub fn whole_lines(data: &[u8]) -> &[u8] {
    let searched = data.strip_suffix(b"\r").unwrap_or(data);
    &data[..memrchr2(b'\n', b'\r', searched).map_or(0, |at| at + 1)]
}

fn line_breaks(text: &[u8]) -> u64 {
    let breaks = memchr::memchr2_iter(b'\n', b'\r', text);
    breaks.filter(|&at| !text[at..].starts_with(b"\r\n")).count() as u64
}

impl Delimiter {
    /// The bytes that separate fields.
    pub(super) fn bytes(self) -> [u8; 2] {
        match self {
            Self::Byte(delimiter) => [delimiter; 2],
            Self::Blanks => [b' ', b'\t'],
            Self::Colons => [b':'; 2],
        }
    }

    /// The length of the delimiter at the start of `data`, if one is there.
    #[inline]
    fn at_start(self, data: &[u8]) -> Option<usize> {
        match self {
            Self::Colons => data.starts_with(b"::").then_some(2),
            _ => data.first().filter(|byte| self.bytes().contains(byte)).map(|_| 1),
        }
    }

    fn ends_field(self, byte: u8) -> bool {
        self.bytes().contains(&byte) || matches!(byte, b'\n' | b'\r')
    }

    /// The first position from `at` on that is not padding.
    pub(crate) fn skip_padding(self, data: &[u8], at: usize) -> usize {
        let pads = |&&byte: &&u8| matches!(byte, b' ' | b'\t') && self != Self::Byte(byte);
        at + data[at..].iter().take_while(pads).count()
    }

    fn plain_field(self, data: &[u8], start: usize) -> (Field<'_>, usize) {
        let rest = &data[start..];
        let len = match self {
            Self::Byte(delimiter) => memchr3(delimiter, b'\n', b'\r', rest),
            Self::Blanks => rest.iter().position(|&byte| self.ends_field(byte)),
            Self::Colons => memchr3_iter(b':', b'\n', b'\r', rest)
                .find(|&at| rest[at] != b':' || self.at_start(&rest[at..]).is_some()),
        };
        let len = len.unwrap_or(rest.len());
        (Field { text: trim(&rest[..len]).into(), quoted: false }, start + len)
    }

    fn quoted_field(self, data: &[u8], start: usize) -> Result<(Field<'_>, usize), Fault> {
        let mut text = Cow::Borrowed(&data[..0]);
        let mut at = start + 1;
        let close = loop {
            let close = at + memchr(b'"', &data[at..]).ok_or(Fault::OpenQuote)?;
            let doubled = data.get(close + 1) == Some(&b'"');
            let part = &data[at..close + usize::from(doubled)];
            if text.is_empty() {
                text = part.into();
            } else {
                text.to_mut().extend_from_slice(part);
            }
            if !doubled {
                break close;
            }
            at = close + 2;
        };
        let end = if self == Self::Blanks { close + 1 } else { self.skip_padding(data, close + 1) };
        let ends_line = matches!(data.get(end), None | Some(b'\n' | b'\r'));
        if ends_line || self.at_start(&data[end..]).is_some() {
            Ok((Field { text, quoted: true }, end))
        } else if text.ends_with(b"\\") || text.iter().any(|&byte| self.ends_field(byte)) {
            Err(Fault::StrayQuote)
        } else {
            // As in `"Weird" Al`, the quotes are part of the text.
            Ok(self.plain_field(data, start))
        }
    }

    /// Splits the record at the start of `data`, and hands `visit` each field with its column.
    pub(crate) fn split<'a>(
        self,
        data: &'a [u8],
        mut visit: impl FnMut(usize, Field<'a>),
    ) -> Result<Extent, Fault> {
        let (mut at, mut lines) = (0, 1);
        for column in 0.. {
            at = self.skip_padding(data, at);
            let field;
            (field, at) = match data.get(at) {
                Some(b'"') => self.quoted_field(data, at)?,
                None | Some(b'\n' | b'\r') if self == Self::Blanks => break,
                _ => self.plain_field(data, at),
            };
            if field.quoted {
                lines += line_breaks(&field.text);
            }
            visit(column, field);
            let Some(len) = self.at_start(&data[at..]) else { break };
            at += len;
        }
        Ok(Extent { bytes: line_end(data, at), lines })
    }
}

/// A record from the head of a file, for guessing its dialect.
pub struct Sampled {
    /// Bytes before it.
    pub offset: usize,
    /// Lines before it.
    pub line: u64,
    /// Its fields, without quotes or padding.
    pub fields: Vec<String>,
}

/// The first `limit` records of `data` that have any text. A line with a quote fault is one field.
pub fn sample(data: &[u8], delimiter: Delimiter, limit: usize) -> Vec<Sampled> {
    let (mut records, mut offset, mut line) = (Vec::new(), 0, 0);
    while offset < data.len() && records.len() < limit {
        let rest = &data[offset..];
        let whole_line = &rest[..line_end(rest, 0)];
        let marked = matches!(trim(whole_line).first(), Some(b'#' | b'%'));
        let mut fields = Vec::new();
        let split = delimiter.split(if marked { whole_line } else { rest }, |column, field| {
            if column < MAX_FIELDS {
                fields.push(String::from_utf8_lossy(&field.text).into_owned());
            }
        });
        let extent = split.unwrap_or_else(|_| {
            fields = vec![String::from_utf8_lossy(whole_line).trim().to_owned()];
            Extent { bytes: whole_line.len(), lines: 1 }
        });
        if fields.iter().any(|field| !field.is_empty()) {
            records.push(Sampled { offset, line, fields });
        }
        (offset, line) = (offset + extent.bytes, line + extent.lines);
    }
    records
}
