//! Reading and writing delimited text. A space as the delimiter means runs of spaces and tabs.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyBytes;
use trollsign_core::ingest::Rating;
use trollsign_core::memory;
use trollsign_core::text::{
    self, Column, Comments, Companion, Delimiter, Dialect, Reader, Shape, SignCodes, Style,
    Vocabulary,
};

use crate::arrays::{In, Out};
use crate::gateway::{allocating, run};
use crate::ids::Ids;
use crate::ingest::Builder;
use crate::times::{FormatFields, Outcome, format_of, outcome_of};

fn delimiter_of(text: &str) -> PyResult<Delimiter> {
    match text.as_bytes() {
        b" " => Ok(Delimiter::Blanks),
        b"::" => Ok(Delimiter::Colons),
        &[byte] => Ok(Delimiter::Byte(byte)),
        _ => Err(PyValueError::new_err("a delimiter is one byte, or two colons")),
    }
}

/// The positive, the negative and the unknown values.
type Codes = Option<[Vec<String>; 3]>;

fn sign_codes(codes: Codes) -> SignCodes {
    let [positive, negative, unknown] = codes.unwrap_or_default();
    SignCodes::new(&positive, &negative, &unknown)
}

/// `(offset, lines before, fields)` of the first records that have any text.
#[pyfunction]
pub fn sample_records(
    head: &[u8],
    delimiter: &str,
    limit: usize,
) -> PyResult<Vec<(usize, u64, Vec<String>)>> {
    let records = text::sample(head, delimiter_of(delimiter)?, limit).into_iter();
    Ok(records.map(|record| (record.offset, record.line, record.fields)).collect())
}

/// The value of a sign cell: NaN if it is unknown, `None` if it is not a sign.
#[pyfunction]
#[pyo3(signature = (cell, codes=None))]
pub fn rating(cell: &str, codes: Codes) -> Option<f64> {
    sign_codes(codes).rating(cell.as_bytes()).map(Rating::value)
}

/// Whether a cell is a word such as `friendly`, which has its sign whatever the column measures.
#[pyfunction]
pub fn names_its_sign(cell: &str) -> bool {
    text::names_its_sign(cell.as_bytes())
}

#[pyfunction]
pub fn is_number_id(cell: &str) -> bool {
    text::is_number_id(cell.as_bytes())
}

/// The fields of `trollsign.io.formats.text.dialect.Dialect` that the parser needs.
#[derive(FromPyObject)]
struct DialectFields {
    delimiter: String,
    columns: [usize; 3],
    time: Option<usize>,
    width: usize,
    comments: Option<bool>,
    numeric: [bool; 2],
    guarded: bool,
    first_line: u64,
    header: Option<[String; 3]>,
    lists: bool,
    keys: Option<Vec<String>>,
    negative_flag: Option<usize>,
    weight: Option<usize>,
    attributes: Vec<usize>,
    codes: Codes,
    inverted_at: Option<f64>,
    fixed_sign: Option<String>,
    drops_missing_ids: bool,
}

#[pyclass(module = "trollsign._core")]
pub struct TextReader(Reader);

#[pymethods]
impl TextReader {
    #[new]
    fn new(fields: DialectFields) -> PyResult<Self> {
        let vocabulary = Vocabulary {
            codes: sign_codes(fields.codes),
            header: fields.header,
            shape: match fields.keys {
                Some(keys) => Shape::Dict(keys),
                None if fields.lists => Shape::Targets,
                None => Shape::Columns,
            },
            inverted_at: fields.inverted_at,
            fixed_sign: fields.fixed_sign,
            attributes: fields.attributes,
        };
        let flag = fields.negative_flag.map(Companion::NegativeFlag);
        let dialect = Dialect {
            delimiter: delimiter_of(&fields.delimiter)?,
            columns: fields.columns,
            time: fields.time,
            companion: flag.or(fields.weight.map(Companion::Weight)),
            drops_missing_ids: fields.drops_missing_ids,
            width: fields.width,
            comments: match fields.comments {
                Some(true) => Comments::All,
                Some(false) => Comments::None,
                None => Comments::UnlessRow,
            },
            numeric: fields.numeric,
            guarded: fields.guarded,
        };
        Ok(Self(Reader::new(dialect, vocabulary, fields.first_line)))
    }

    #[getter]
    fn rows(&self) -> u64 {
        self.0.rows()
    }

    /// The text before the dict that ends `line`, and its items. `None` if the dict is malformed.
    #[staticmethod]
    fn split_dict(line: &[u8]) -> Option<(String, Vec<(String, String)>)> {
        let owned = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut items = Vec::new();
        let ids = text::split_dict(line, |(key, value)| items.push((owned(key), owned(value))))?;
        Some((owned(ids), items))
    }

    fn feed(&mut self, py: Python, builder: &mut Builder, block: In<u8>) -> PyResult<()> {
        let block = block.as_slice()?;
        run(py, block.len() / 4, |exec| self.0.feed(exec, &mut builder.0, block))
    }

    /// The columns of the `chosen` rows among `lines`, and the rows and the bytes that were passed.
    fn whole_rows(
        &self,
        py: Python,
        lines: &[u8],
        chosen: In<bool>,
        width: usize,
    ) -> PyResult<(Vec<Ids>, usize, usize)> {
        let chosen = chosen.as_slice()?;
        let found = run(py, 0, |_| self.0.whole_rows(lines, chosen, width))?;
        Ok((found.columns.into_iter().map(Ids).collect(), found.rows, found.bytes))
    }

    /// The count and the first line numbers of the lines of each kind in `OddLines`, in its order.
    fn finish(&mut self, py: Python, builder: &mut Builder) -> PyResult<[(u64, Vec<u64>); 6]> {
        let odd = run(py, builder.0.n_rows(), |exec| self.0.finish(exec, &mut builder.0))?;
        let kinds = [odd.marked, odd.short, odd.long, odd.headers, odd.lone, odd.missing_ids];
        Ok(kinds.map(|lines| (lines.count, lines.first().to_vec())))
    }

    /// After `finish`, the weight of every row, if the dialect has a column of them.
    fn take_weights<'py>(&mut self, py: Python<'py>) -> Out<'py, f64> {
        self.0.take_weights().into_pyarray(py)
    }

    /// After `finish`, the bytes of each attribute's cells, and their lengths.
    fn take_attributes<'py>(&mut self, py: Python<'py>) -> Vec<(Out<'py, u8>, Out<'py, u32>)> {
        let columns = self.0.take_attributes().into_iter();
        columns
            .map(|cells| (cells.bytes.into_pyarray(py), cells.lengths.into_pyarray(py)))
            .collect()
    }

    /// After `finish`, gives the rows their times, or else says why they have none.
    fn settle_times(
        &mut self,
        py: Python,
        builder: &mut Builder,
        format: FormatFields,
    ) -> PyResult<Outcome> {
        let (work, format) = (builder.0.n_rows(), format_of(format));
        run(py, work, |_| self.0.settle_times(&mut builder.0, format)).map(outcome_of)
    }
}

#[derive(FromPyObject)]
pub enum ColumnArrays<'py> {
    Ids(Bound<'py, Ids>, In<'py, u32>),
    Signs(In<'py, i8>),
    /// The numbers, and whether they are ratings.
    Numbers(In<'py, f64>, bool),
    Texts(Vec<PyBackedStr>),
}

impl ColumnArrays<'_> {
    /// The bytes of each cell of a column of texts; nothing for any other.
    fn texts(&self) -> PyResult<Vec<&[u8]>> {
        let texts = if let Self::Texts(texts) = self { &texts[..] } else { &[] };
        allocating(|| memory::collect(texts.iter().map(|text| text.as_bytes())))
    }
}

/// The text of `len` rows, in pieces, and the number of cells that got an apostrophe.
#[pyfunction]
pub fn format_rows<'py>(
    py: Python<'py>,
    columns: Vec<ColumnArrays>,
    len: usize,
    delimiter: u8,
    guarded: bool,
) -> PyResult<(Vec<Bound<'py, PyBytes>>, u64)> {
    let mut views = Vec::new();
    let texts: Vec<_> = columns.iter().map(ColumnArrays::texts).collect::<PyResult<_>>()?;
    for (column, texts) in columns.iter().zip(&texts) {
        views.push(match column {
            ColumnArrays::Ids(ids, nodes) => Column::Ids(&ids.get().0, nodes.as_slice()?),
            ColumnArrays::Texts(_) => Column::Texts(texts),
            ColumnArrays::Signs(signs) => Column::Signs(signs.as_slice()?),
            ColumnArrays::Numbers(values, false) => Column::Numbers(values.as_slice()?),
            ColumnArrays::Numbers(values, true) => Column::Ratings(values.as_slice()?),
        });
    }
    let style = Style { delimiter, guarded };
    let (pieces, guards) = run(py, 8 * len, |exec| text::format_rows(exec, &views, len, style))?;
    // `PyBytes::new` panics when memory runs out.
    let copy = |piece: &Vec<u8>| {
        PyBytes::new_with(py, piece.len(), |bytes| {
            bytes.copy_from_slice(piece);
            Ok(())
        })
    };
    Ok((pieces.iter().map(copy).collect::<PyResult<_>>()?, guards))
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<TextReader>()?;
    module.add_function(wrap_pyfunction!(format_rows, module)?)?;
    module.add_function(wrap_pyfunction!(is_number_id, module)?)?;
    module.add_function(wrap_pyfunction!(names_its_sign, module)?)?;
    module.add_function(wrap_pyfunction!(rating, module)?)?;
    module.add_function(wrap_pyfunction!(sample_records, module)?)?;
    Ok(())
}
