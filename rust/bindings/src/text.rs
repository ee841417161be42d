//! Reading and writing delimited text. A space as the delimiter means runs of spaces and tabs.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use trollsign_core::ingest::Rating;
use trollsign_core::text::{
    self, Column, Comments, Companion, Delimiter, Dialect, Reader, Shape, SignCodes, Style,
    TextCells, Vocabulary,
};

use crate::arrays::{In, Out};
use crate::gateway::run;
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

/// The length of `block` without any character that its end cuts off; `None` if it is not UTF-8.
#[pyfunction]
pub fn whole_characters(py: Python, block: In<u8>) -> PyResult<Option<usize>> {
    let block = block.as_slice()?;
    Ok(py.detach(|| match str::from_utf8(block) {
        Ok(text) => Some(text.len()),
        Err(error) => error.error_len().is_none().then(|| error.valid_up_to()),
    }))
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

fn dialect_of(fields: DialectFields) -> PyResult<(Dialect, Vocabulary)> {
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
    Ok((dialect, vocabulary))
}

/// For each column, the bytes of its cells and their lengths.
type CellArrays<'py> = Vec<(Out<'py, u8>, Out<'py, u32>)>;

fn cell_arrays(py: Python<'_>, columns: Vec<TextCells>) -> CellArrays<'_> {
    let arrays = |cells: TextCells| (cells.bytes.into_pyarray(py), cells.lengths.into_pyarray(py));
    columns.into_iter().map(arrays).collect()
}

#[pyclass(module = "trollsign._core")]
pub struct TextReader(Reader);

#[pymethods]
impl TextReader {
    #[new]
    fn new(fields: DialectFields) -> PyResult<Self> {
        let first_line = fields.first_line;
        let (dialect, vocabulary) = dialect_of(fields)?;
        Ok(Self(Reader::new(dialect, vocabulary, first_line)))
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

    /// After `finish`, the cells of each attribute.
    fn take_attributes<'py>(&mut self, py: Python<'py>) -> CellArrays<'py> {
        cell_arrays(py, self.0.take_attributes())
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

#[pyclass(module = "trollsign._core")]
pub struct RowSelector(text::RowSelector);

#[pymethods]
impl RowSelector {
    #[new]
    fn new(fields: DialectFields, n_columns: usize) -> PyResult<Self> {
        let (dialect, vocabulary) = dialect_of(fields)?;
        Ok(Self(text::RowSelector::new(dialect, vocabulary, n_columns)))
    }

    /// The cells of the `chosen` rows that end in `block`, and the number of rows that were passed.
    fn select<'py>(
        &mut self,
        py: Python<'py>,
        block: Option<In<u8>>,
        chosen: In<bool>,
    ) -> PyResult<(CellArrays<'py>, usize)> {
        let block = block.as_ref().map(|block| block.as_slice()).transpose()?;
        let chosen = chosen.as_slice()?;
        let found = run(py, 0, |exec| self.0.select(exec, block, chosen))?;
        Ok((cell_arrays(py, found.columns), found.rows))
    }

    /// The bytes that have yet to be passed. At the end of a text, they start with a bad record.
    #[getter]
    fn n_pending(&self) -> usize {
        self.0.n_pending()
    }
}

#[derive(FromPyObject)]
pub enum ColumnArrays<'py> {
    Ids(Bound<'py, Ids>, In<'py, u32>),
    Signs(In<'py, i8>),
    /// The numbers, and whether they are ratings.
    Numbers(In<'py, f64>, bool),
    /// A `TextColumn`.
    Texts {
        data: In<'py, u8>,
        offsets: In<'py, i64>,
    },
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
    for column in &columns {
        views.push(match column {
            ColumnArrays::Ids(ids, nodes) => Column::Ids(&ids.get().0, nodes.as_slice()?),
            ColumnArrays::Texts { data, offsets } => {
                Column::Texts(data.as_slice()?, offsets.as_slice()?)
            }
            ColumnArrays::Signs(signs) => Column::Signs(signs.as_slice()?),
            ColumnArrays::Numbers(values, false) => Column::Numbers(values.as_slice()?),
            ColumnArrays::Numbers(values, true) => Column::Ratings(values.as_slice()?),
        });
    }
    let style = Style { delimiter, guarded };
    let (pieces, guards) = run(py, 16 * len, |exec| text::format_rows(exec, &views, len, style))?;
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
    module.add_class::<RowSelector>()?;
    module.add_class::<TextReader>()?;
    module.add_function(wrap_pyfunction!(format_rows, module)?)?;
    module.add_function(wrap_pyfunction!(is_number_id, module)?)?;
    module.add_function(wrap_pyfunction!(names_its_sign, module)?)?;
    module.add_function(wrap_pyfunction!(rating, module)?)?;
    module.add_function(wrap_pyfunction!(sample_records, module)?)?;
    module.add_function(wrap_pyfunction!(whole_characters, module)?)?;
    Ok(())
}
