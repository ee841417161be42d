//! What the text of one cell means: an id or a rating.

use super::words;
use crate::graph::ids::{Id, is_integer};
use crate::ingest::Rating;
use crate::runtime::error::quoted;

/// Removes spaces, tabs, no-break spaces and byte-order marks from both ends.
#[inline(always)]
pub fn trim(text: &[u8]) -> &[u8] {
    if let [b'!'..0x80, .., b'!'..0x80] = text { text } else { trim_padding(text) }
}

fn trim_padding(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t', rest @ ..] | [0xc2, 0xa0, rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] =
        text
    {
        text = rest;
    }
    while let [rest @ .., b' ' | b'\t'] | [rest @ .., 0xc2, 0xa0] | [rest @ .., 0xef, 0xbb, 0xbf] =
        text
    {
        text = rest;
    }
    text
}

impl Rating {
    /// The number that was written, or +1 or -1 for a word. NaN is unknown.
    pub fn value(self) -> f64 {
        match self {
            Self::Number(value) | Self::Plus(value) => value,
            Self::Word(sign) => sign.into(),
        }
    }
}

fn number(text: &str) -> Option<Rating> {
    let value: f64 = text.parse().ok().filter(|value: &f64| value.is_finite())?;
    Some(if text.starts_with('+') { Rating::Plus(value) } else { Rating::Number(value) })
}

/// The rating in a sign cell, or `None` if it is not one.
pub fn rating(cell: &[u8]) -> Option<Rating> {
    // Most ratings are one digit, for which the parser of floats is slow.
    match *cell {
        [digit @ b'0'..=b'9'] => return Some(Rating::Number((digit - b'0').into())),
        [b'-', digit @ b'1'..=b'9'] => return Some(Rating::Number(-f64::from(digit - b'0'))),
        _ => {}
    }
    let text = str::from_utf8(trim(cell)).ok()?;
    let word = |sign| if sign == 0 { Rating::Number(f64::NAN) } else { Rating::Word(sign) };
    let plain = |text: &str| number(text).or_else(|| words::sign(text).map(word));
    plain(text).or_else(|| {
        // Spreadsheets keep a typed `'+` as text, and word processors turn a minus into a dash.
        let text = text.strip_prefix('\'').filter(|rest| !rest.is_empty()).unwrap_or(text);
        let text = text.replace(['\u{2212}', '\u{2013}'], "-");
        plain(&match (text.rfind(','), text.rfind('.')) {
            (Some(comma), Some(point)) if comma < point => text.replace(',', ""),
            (Some(_), _) => text.replace('.', "").replace(',', "."),
            _ => text,
        })
    })
}

/// Whether a cell is a word such as `friendly`, which has its sign whatever the column measures.
pub fn names_its_sign(cell: &[u8]) -> bool {
    matches!(rating(cell), Some(Rating::Word(_)))
        && !str::from_utf8(trim(cell)).is_ok_and(words::is_boolean)
}

/// Whether a spreadsheet would run `text` as a formula, once any leading apostrophes are gone.
pub fn looks_like_formula(text: &[u8]) -> bool {
    let bare = &text[text.iter().take_while(|&&byte| byte == b'\'').count()..];
    matches!(bare.first(), Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r')) && !is_integer(text)
}

/// An integer that was written as a float.
enum FloatId<'a> {
    Exact(Id<'a>),
    Rounded,
    /// `1.000` or `1,000`, which may be one or a thousand.
    Ambiguous,
}

fn float_id(text: &[u8]) -> Option<FloatId<'_>> {
    let cut = text.iter().position(|byte| matches!(byte, b'.' | b',' | b'e' | b'E'))?;
    let (whole, rest) = text.split_at(cut);
    if !is_integer(whole) {
        return None;
    }
    if let [b'.' | b',', b'0', zeros @ ..] = rest
        && zeros.iter().all(|&byte| byte == b'0')
    {
        let grouped = zeros.len() == 2 && whole.len() <= 3 && whole != b"0";
        return Some(if grouped { FloatId::Ambiguous } else { FloatId::Exact(Id::parse(whole)) });
    }
    let text = str::from_utf8(text).ok().filter(|_| rest.contains(&b'+'))?;
    let value = text.replace(',', ".").parse::<f64>().ok().filter(|value| value.fract() == 0.0)?;
    // R and NumPy write exact values with a small `e`; spreadsheets round, and write a capital.
    let exact = text.contains('e') && value.abs() < 2f64.powi(53);
    Some(if exact { FloatId::Exact(Id::Int(value as i64)) } else { FloatId::Rounded })
}

/// Whether `text` is an integer, written plainly or as a float.
pub fn is_number_id(text: &[u8]) -> bool {
    is_integer(text) || float_id(text).is_some()
}

/// The id in a cell. `floats` reads `7.0` as 7; `guarded` undoes the apostrophe before a formula.
#[inline]
pub fn id(text: &[u8], floats: bool, guarded: bool) -> Result<Id<'_>, String> {
    match text.first() {
        None => Err("is empty; every row needs two ids. \
             Pass `missing_ids=\"drop\"` to leave such rows out."
            .into()),
        Some(b'\'') if guarded && looks_like_formula(text) => Ok(Id::parse(&text[1..])),
        Some(b'0'..=b'9' | b'-') => match floats.then(|| float_id(text)).flatten() {
            Some(FloatId::Exact(id)) => Ok(id),
            Some(FloatId::Rounded) => Err(format!(
                "is {}, a long id that was rounded to a float, so its last digits are lost. \
                 Export the ids as text, or pass `raw_ids=True` to take them as they stand.",
                quoted(text)
            )),
            Some(FloatId::Ambiguous) => Err(format!(
                "is {}, which may have decimals or a thousands separator. \
                 Export the ids without either, or pass `raw_ids=True` to take them as they stand.",
                quoted(text)
            )),
            None => Ok(Id::parse(text)),
        },
        Some(_) => Ok(Id::Text(text)),
    }
}
