//! The cells of one record that matter, and the row that they make.

use super::cells::{self, is_number_id};
use super::dialect::{Companion, Dialect, Shape, Vocabulary};
use super::dicts;
use super::parsed::{Parsed, RowError};
use super::record::{Delimiter, Extent, Fault, Field, line_end};
use crate::ingest::Rating;
use crate::runtime::error::quoted;

/// The cells of a record that have a role.
#[derive(Default)]
pub(super) struct Record<'a> {
    /// The source, the target and the sign.
    pub cells: [Field<'a>; 3],
    time: Field<'a>,
    companion: Field<'a>,
    /// A cell for each of the vocabulary's attributes, or none if the record has none of them.
    attributes: Vec<Field<'a>>,
    pub fields: usize,
    /// Fields up to the last one with any text.
    pub filled: usize,
    /// The delimiter that split it, if that is not the dialect's.
    pub stand_in: Option<Delimiter>,
}

impl<'a> Record<'a> {
    fn has_number_ids(&self) -> bool {
        self.cells[..2].iter().all(|cell| is_number_id(&cell.text))
    }

    pub fn repeats_header(&self, vocabulary: &Vocabulary) -> bool {
        vocabulary.header.as_ref().is_some_and(|names| self.spells(names))
    }

    fn spells(&self, names: &[String; 3]) -> bool {
        self.cells.iter().zip(names).all(|(cell, name)| cells::trim(&cell.text) == name.as_bytes())
    }

    #[inline(always)]
    fn take(
        &mut self,
        dialect: &Dialect,
        vocabulary: &Vocabulary,
        column: usize,
        field: Field<'a>,
    ) {
        self.fields = self.fields.max(column + 1);
        if !field.text.is_empty() {
            self.filled = self.filled.max(column + 1);
        }
        if let Some(at) = vocabulary.attributes.iter().position(|&wanted| wanted == column) {
            self.attributes.resize(vocabulary.attributes.len(), Field::default());
            self.attributes[at] = field.clone();
        }
        if let Some(role) = dialect.columns.iter().position(|&wanted| wanted == column) {
            self.cells[role] = field;
        } else if dialect.time == Some(column) {
            self.time = field;
        } else if dialect.companion.map(Companion::column) == Some(column) {
            self.companion = field;
        }
    }
}

type Split<'a> = Result<(Record<'a>, Extent), Fault>;

impl Dialect {
    // Inlining spares copying the record, which is large, on its way out.
    #[inline(always)]
    fn split_by<'a>(&self, vocabulary: &Vocabulary, by: Delimiter, data: &'a [u8]) -> Split<'a> {
        let mut record = Record::default();
        let extent =
            by.split(data, |column, field| record.take(self, vocabulary, column, field))?;
        Ok((record, extent))
    }

    /// Two ids, then each attribute as the column that its key has among `keys`.
    fn split_dict<'a>(
        &self,
        vocabulary: &Vocabulary,
        keys: &[String],
        data: &'a [u8],
    ) -> Split<'a> {
        let (mut record, bytes) = (Record::default(), line_end(data, 0));
        let ids = dicts::split(&data[..bytes], |(key, value)| {
            let at = keys.iter().position(|known| known.as_bytes() == key).unwrap_or(keys.len());
            record.take(self, vocabulary, 2 + at, Field { text: value.into(), quoted: false });
        });
        let mut found = 0;
        let split = self.delimiter.split(ids.ok_or(Fault::Dict)?, |column, field| {
            found += usize::from(!field.text.is_empty());
            if column < 2 {
                record.take(self, vocabulary, column, field);
            }
        });
        if split.is_err() || (found != 2 && record.filled > 0) {
            return Err(Fault::Dict);
        }
        // An edge may lack any attribute.
        record.fields = record.fields.max(self.width);
        Ok((record, Extent { bytes, lines: 1 }))
    }

    /// The record at the start of `data`.
    pub(super) fn split<'a>(&self, vocabulary: &Vocabulary, data: &'a [u8]) -> Split<'a> {
        if let Shape::Dict(keys) = &vocabulary.shape {
            return self.split_dict(vocabulary, keys, data);
        }
        if !self.may_turn_to_blanks() {
            return self.split_by(vocabulary, self.delimiter, data);
        }
        let found = self.split_by(vocabulary, self.delimiter, data)?;
        if (!found.0.has_number_ids() || found.0.filled > self.width)
            && let Ok(loose) = self.split_by(vocabulary, Delimiter::Blanks, &data[..found.1.bytes])
            && loose.0.has_number_ids()
            && loose.0.fields == self.width
        {
            return Ok((Record { stand_in: Some(Delimiter::Blanks), ..loose.0 }, loose.1));
        }
        Ok(found)
    }

    /// Whether `record` is skipped because it lacks an id.
    pub(super) fn drops(&self, record: &Record) -> bool {
        self.drops_missing_ids && record.cells[..2].iter().any(|cell| cell.text.is_empty())
    }

    fn rating(&self, vocabulary: &Vocabulary, record: &Record) -> Result<Rating, RowError> {
        let own_cell = &record.cells[2].text[..];
        if let Some(Companion::NegativeFlag(_)) = self.companion {
            return Ok(match (flag(own_cell)?, flag(&record.companion.text)?) {
                (true, false) => Rating::Word(1),
                (false, true) => Rating::Word(-1),
                _ => Rating::Number(f64::NAN),
            });
        }
        let cell = vocabulary.fixed_sign.as_ref().map_or(own_cell, |sign| sign.as_bytes());
        let rating = vocabulary
            .codes
            .rating(cell)
            .ok_or_else(|| RowError::new("bad_sign", vocabulary.codes.refusal(cell)))?;
        Ok(match (vocabulary.inverted_at, rating) {
            (None, _) => rating,
            (Some(_), Rating::Word(_)) if cells::names_its_sign(cell) => rating,
            (Some(_), Rating::Word(sign)) => Rating::Word(-sign),
            (Some(midpoint), _) => Rating::Number(2.0 * midpoint - rating.value()),
        })
    }

    /// Adds the edge from the source of `record` to `target`.
    pub(super) fn add_edge(
        &self,
        vocabulary: &Vocabulary,
        record: &Record,
        target: &Field,
        parsed: &mut Parsed,
    ) -> Result<(), RowError> {
        let id = |side: usize| {
            let Field { text, quoted } = [&record.cells[0], target][side];
            let role = ["source", "target"][side];
            if text.contains(&0) {
                let cause =
                    format!("the {role} holds a NUL byte; is the file damaged, or not text?");
                return Err(RowError::new("bad_id", cause));
            }
            let code = if text.is_empty() { "missing_id" } else { "bad_id" };
            cells::id(text, self.numeric[side] && !quoted, self.guarded)
                .map_err(|cause| RowError::new(code, format!("the {role} {cause}")))
        };
        let kept = parsed.rows.push(id(0)?, id(1)?, self.rating(vocabulary, record)?);
        if self.time.is_some() {
            parsed.side.times.push(&record.time.text, parsed.done.lines, kept);
        }
        if let Some(Companion::Weight(_)) = self.companion {
            parsed.side.push_weight(&record.companion.text);
        }
        for (at, cells) in parsed.side.attributes.iter_mut().enumerate() {
            cells.push(record.attributes.get(at).map_or(b"", |field| &field.text));
        }
        Ok(())
    }
}

/// Whether a cell in a column of flags is set.
fn flag(cell: &[u8]) -> Result<bool, RowError> {
    match cells::rating(cell).map(Rating::value) {
        Some(value) if value.is_nan() || [-1.0, 0.0, 1.0].contains(&value) => Ok(value > 0.0),
        _ => {
            let cell = quoted(cell);
            let cause =
                format!("a column holds more than flags: {cell}. Choose the signs with `sign=`.");
            Err(RowError::new("bad_sign", cause))
        }
    }
}
