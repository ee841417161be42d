//! Node names: integers or text. An integer is the same name as its plain decimal spelling.
//!
//! Reading a name takes constant time. Memory 8 bytes per name, beside the bytes of any text.

use crate::Result;
use crate::runtime::memory::{self, Grow};

/// One name.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Id<'a> {
    /// A name that fits a 64-bit integer.
    Int(i64),
    /// Any name, as UTF-8.
    Text(&'a [u8]),
}

/// Whether `text` is the one plain spelling of an integer, of any size: not `007`, `+7` or `-0`.
pub fn is_integer(text: &[u8]) -> bool {
    match text.strip_prefix(b"-").unwrap_or(text) {
        [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => text == b"0",
    }
}

impl<'a> Id<'a> {
    /// The integer that `text` plainly spells, or else the text itself.
    pub fn parse(text: &'a [u8]) -> Self {
        let number = || str::from_utf8(text).ok()?.parse().ok();
        is_integer(text).then(number).flatten().map_or(Self::Text(text), Self::Int)
    }

    /// Whether the two are one name, however each is held.
    #[inline(always)]
    pub fn is_same_name(self, other: Id) -> bool {
        match (self, other) {
            (Id::Int(a), Id::Int(b)) => a == b,
            // Names often share a prefix, and the last byte spares most of them a call.
            (Id::Text(a), Id::Text(b)) => a.last() == b.last() && a == b,
            _ => self.with_text(|a| other.with_text(|b| a == b)),
        }
    }

    /// Calls `use_text` with the name as text.
    pub fn with_text<R>(self, use_text: impl FnOnce(&[u8]) -> R) -> R {
        match self {
            Self::Int(number) => use_text(itoa::Buffer::new().format(number).as_bytes()),
            Self::Text(text) => use_text(text),
        }
    }
}

/// Strings packed end to end.
#[derive(Clone, Default, PartialEq, Debug)]
pub struct Texts {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Texts {
    #[inline]
    pub(crate) fn get(&self, at: usize) -> &[u8] {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[at]]
    }

    #[inline]
    pub(crate) fn push(&mut self, text: &[u8]) {
        self.bytes.extend_from_slice(text);
        self.ends.push(self.bytes.len());
    }

    #[inline]
    fn try_push(&mut self, text: &[u8]) -> Result<()> {
        self.bytes.try_reserve(text.len())?;
        self.ends.try_reserve(1)?;
        self.push(text);
        Ok(())
    }
}

/// A list of names. It holds integers until it is given a text.
///
/// [`push`](Self::push), [`take`](Self::take) and `collect` abort if memory runs out, so they are
/// for one piece of work. A list that grows with the input is made by their `try_` forms.
#[derive(Clone, PartialEq, Debug)]
pub enum Ids {
    /// Every name is an integer.
    Ints(Vec<i64>),
    /// Every name is text; integers among them are spelled out.
    Texts(Texts),
}

impl Default for Ids {
    fn default() -> Self {
        Self::Ints(Vec::new())
    }
}

impl Ids {
    /// The number of names.
    pub fn len(&self) -> usize {
        match self {
            Self::Ints(numbers) => numbers.len(),
            Self::Texts(texts) => texts.ends.len(),
        }
    }

    /// Whether there is no name.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The name at position `at`, which must be in the list.
    #[inline]
    pub fn get(&self, at: usize) -> Id<'_> {
        match self {
            Self::Ints(numbers) => Id::Int(numbers[at]),
            Self::Texts(texts) => Id::Text(texts.get(at)),
        }
    }

    /// The names in order.
    pub fn iter(&self) -> impl Iterator<Item = Id<'_>> {
        (0..self.len()).map(|at| self.get(at))
    }

    /// Appends a name. The first text turns the whole list into texts.
    #[inline(always)]
    pub fn push(&mut self, id: Id) {
        match (&mut *self, id) {
            (Self::Ints(numbers), Id::Int(number)) => numbers.push(number),
            (Self::Texts(texts), Id::Text(text)) => texts.push(text),
            _ => self.push_other_kind(id),
        }
    }

    #[cold]
    fn push_other_kind(&mut self, next: Id) {
        if let Self::Ints(numbers) = self {
            let mut texts = Texts::default();
            texts.ends.reserve(numbers.capacity());
            texts.bytes.reserve(6 * numbers.capacity());
            self.iter().for_each(|id| id.with_text(|text| texts.push(text)));
            *self = Self::Texts(texts);
        }
        next.with_text(|text| self.push(Id::Text(text)));
    }

    /// As [`push`](Self::push). On an error, the list is as it was.
    #[inline(always)]
    pub fn try_push(&mut self, id: Id) -> Result<()> {
        match (&mut *self, id) {
            (Self::Ints(numbers), Id::Int(number)) => numbers.try_push(number),
            (Self::Texts(texts), Id::Text(text)) => texts.try_push(text),
            (Self::Texts(texts), Id::Int(_)) => id.with_text(|text| texts.try_push(text)),
            (Self::Ints(_), Id::Text(_)) => self.try_push_first_text(id),
        }
    }

    #[cold]
    fn try_push_first_text(&mut self, next: Id) -> Result<()> {
        let mut texts = Texts::default();
        for id in self.iter().chain([next]) {
            id.with_text(|text| texts.try_push(text))?;
        }
        *self = Self::Texts(texts);
        Ok(())
    }

    /// Makes room for `ids`, so that pushing them allocates only if it changes the list's kind.
    #[inline(always)]
    pub(crate) fn reserve_for(&mut self, ids: &[Id]) -> Result<()> {
        /// The longest spelling of a 64-bit integer.
        const DIGITS: usize = 20;
        let len = |id: &Id| if let Id::Text(text) = id { text.len() } else { DIGITS };
        match self {
            Self::Ints(numbers) => numbers.try_reserve(ids.len())?,
            Self::Texts(texts) => {
                texts.bytes.try_reserve(ids.iter().map(len).sum())?;
                texts.ends.try_reserve(ids.len())?;
            }
        }
        Ok(())
    }

    /// The list of `ids`.
    pub fn try_collect<'a>(ids: impl IntoIterator<Item = Id<'a>>) -> Result<Self> {
        let mut list = Self::default();
        ids.into_iter().try_for_each(|id| list.try_push(id))?;
        Ok(list)
    }

    /// A copy of the names in `span`.
    pub fn slice(&self, span: std::ops::Range<usize>) -> Result<Self> {
        match self {
            Self::Ints(numbers) => memory::copied(&numbers[span]).map(Self::Ints),
            Self::Texts(_) => Self::try_collect(span.map(|at| self.get(at))),
        }
    }

    /// As [`take`](Self::take).
    pub fn try_take(&self, positions: &[u32]) -> Result<Self> {
        let Self::Ints(numbers) = self else {
            return Self::try_collect(positions.iter().map(|&at| self.get(at as usize)));
        };
        memory::collect(positions.iter().map(|&at| numbers[at as usize])).map(Self::Ints)
    }

    /// The names at `positions`.
    pub fn take(&self, positions: &[u32]) -> Self {
        let Self::Ints(numbers) = self else {
            return positions.iter().map(|&at| self.get(at as usize)).collect();
        };
        Self::Ints(positions.iter().map(|&at| numbers[at as usize]).collect())
    }
}

impl<'a> FromIterator<Id<'a>> for Ids {
    fn from_iter<I: IntoIterator<Item = Id<'a>>>(ids: I) -> Self {
        let mut list = Self::default();
        ids.into_iter().for_each(|id| list.push(id));
        list
    }
}
