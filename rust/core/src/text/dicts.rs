//! Lines that end in a Python dict, as networkx writes them: `a b {'weight': 1}`.
//!
//! Nothing is evaluated: a value is the text up to the next comma outside quotes and brackets.

use super::cells::trim;

/// A key and its value, without their quotes.
pub type Attribute<'a> = (&'a [u8], &'a [u8]);

/// Where the first `wanted` outside quotes and brackets is, or else the end. `None` if one is open.
fn outermost(text: &[u8], wanted: u8) -> Option<usize> {
    let (mut depth, mut quote, mut escaped) = (0usize, None, false);
    for (at, &byte) in text.iter().enumerate() {
        match (quote, byte) {
            _ if escaped => escaped = false,
            (Some(_), b'\\') => escaped = true,
            (Some(open), _) => quote = (byte != open).then_some(open),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.checked_sub(1)?,
            (None, _) if byte == wanted && depth == 0 => return Some(at),
            _ => {}
        }
    }
    (depth == 0 && quote.is_none()).then_some(text.len())
}

/// `'x'` as `x`, and `np.float64(1.0)` as `1.0`.
fn bare(text: &[u8]) -> &[u8] {
    let mut text = trim(text);
    if let Some(call) = text.strip_prefix(b"np.") {
        text = match (call.iter().position(|&byte| byte == b'('), call.last()) {
            (Some(open), Some(b')')) => &call[open + 1..call.len() - 1],
            _ => call.strip_suffix(b"_").unwrap_or(text),
        };
    }
    match text {
        [b'\'', inner @ .., b'\''] | [b'"', inner @ .., b'"'] => inner,
        _ => text,
    }
}

/// Hands `visit` each attribute of `line`, and gives the text before them. `None` if they are bad.
pub fn split<'a>(line: &'a [u8], mut visit: impl FnMut(Attribute<'a>)) -> Option<&'a [u8]> {
    let line = line.trim_ascii_end();
    let opens = |pair: &[u8]| matches!(pair, [b' ' | b'\t' | b',' | b';' | b'|', b'{']);
    let Some(before) = line.windows(2).position(opens) else { return Some(line) };
    let mut rest = line[before + 2..].strip_suffix(b"}")?;
    while !trim(rest).is_empty() {
        let (item, later) = rest.split_at(outermost(rest, b',')?);
        let (key, value) = item.split_at(outermost(item, b':')?);
        visit((bare(key), bare(value.get(1..)?)));
        rest = later.get(1..).unwrap_or_default();
    }
    Some(&line[..=before])
}
