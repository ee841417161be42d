//! The kernels for attributes.

use arrow_array::Array;
use arrow_array::cast::AsArray;
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use trollsign_core::attributes::{
    self, Context, ContextQueries, EdgeLabels, Examples, Input, Lanes, Nearby, Texts,
};
use trollsign_core::memory::{self, Grow};

use crate::arrays::{EdgeArrays, In, Out, TableIn, TableOut, rows, table};
use crate::arrow::arrays_of;
use crate::gateway::{allocating, run};

/// Tokenising and weighing a row costs about as much as this many of the usual items.
const ROW_COST: usize = 64;

/// A `TextColumn`.
#[derive(FromPyObject)]
pub struct TextArrays<'py> {
    data: In<'py, u8>,
    offsets: In<'py, i64>,
}

impl TextArrays<'_> {
    fn view(&self) -> PyResult<Texts<'_>> {
        Ok(Texts { data: self.data.as_slice()?, offsets: self.offsets.as_slice()? })
    }
}

/// `(texts, is_category)`, `(numbers, is_discrete)`, or the hashes of two ends' categories.
#[derive(FromPyObject)]
pub enum InputArrays<'py> {
    Texts(TextArrays<'py>, bool),
    Numbers(In<'py, f32>, bool),
    CategoryPairs(In<'py, u64>, In<'py, u64>),
}

impl InputArrays<'_> {
    fn view(&self) -> PyResult<Input<'_>> {
        Ok(match self {
            Self::Texts(texts, false) => Input::Text(texts.view()?),
            Self::Texts(texts, true) => Input::Category(texts.view()?),
            Self::Numbers(values, discrete) => {
                Input::Number { values: values.as_slice()?, discrete: *discrete }
            }
            Self::CategoryPairs(sources, targets) => {
                Input::CategoryPair(sources.as_slice()?, targets.as_slice()?)
            }
        })
    }
}

/// `(rows, targets, weights, masks, base_odds)`.
#[derive(FromPyObject)]
pub struct ExampleArrays<'py>(In<'py, u32>, In<'py, f32>, In<'py, f32>, In<'py, u8>, Lanes);

impl ExampleArrays<'_> {
    fn view(&self) -> PyResult<Examples<'_>> {
        Ok(Examples {
            rows: self.0.as_slice()?,
            targets: self.1.as_slice()?,
            weights: self.2.as_slice()?,
            masks: self.3.as_slice()?,
            base_odds: self.4,
        })
    }
}

/// The data and the offsets of an Arrow stream of string views, or `None` if it has another type.
#[pyfunction]
pub fn pack_string_views<'py>(
    py: Python<'py>,
    stream: &Bound<PyCapsule>,
) -> PyResult<Option<(Out<'py, u8>, Out<'py, i64>)>> {
    let Some(arrays) = arrays_of(stream)? else { return Ok(None) };
    let chunks: Option<Vec<_>> = arrays.iter().map(|array| array.as_string_view_opt()).collect();
    let Some(chunks) = chunks else { return Ok(None) };
    let cells = || chunks.iter().flat_map(|chunk| chunk.iter()).map(Option::unwrap_or_default);
    let (data, offsets) = allocating(|| {
        let n_rows: usize = arrays.iter().map(|array| array.len()).sum();
        let mut data = memory::with_capacity::<u8>(cells().map(str::len).sum())?;
        let mut offsets = memory::with_capacity::<i64>(n_rows + 1)?;
        offsets.try_push(0)?;
        for cell in cells() {
            data.try_extend_from_slice(cell.as_bytes())?;
            offsets.try_push(data.len() as i64)?;
        }
        Ok((data, offsets))
    })?;
    Ok(Some((data.into_pyarray(py), offsets.into_pyarray(py))))
}

#[pyfunction]
pub fn take_texts<'py>(
    py: Python<'py>,
    texts: TextArrays,
    rows: In<i64>,
) -> PyResult<(Out<'py, u8>, Out<'py, i64>)> {
    let (texts, rows) = (texts.view()?, rows.as_slice()?);
    let (data, offsets) = run(py, rows.len(), |exec| texts.take(exec, rows))?;
    Ok((data.into_pyarray(py), offsets.into_pyarray(py)))
}

#[pyfunction]
pub fn filled_texts<'py>(py: Python<'py>, texts: TextArrays) -> PyResult<Out<'py, bool>> {
    let texts = texts.view()?;
    Ok(run(py, texts.n_rows(), |exec| texts.filled(exec))?.into_pyarray(py))
}

#[pyfunction]
pub fn numbers_in_texts<'py>(
    py: Python<'py>,
    texts: TextArrays,
) -> PyResult<(Out<'py, f64>, Out<'py, u8>)> {
    let texts = texts.view()?;
    let (numbers, contents) = run(py, texts.n_rows(), |exec| texts.numbers(exec))?;
    Ok((numbers.into_pyarray(py), contents.into_pyarray(py)))
}

#[pyfunction]
pub fn hash_texts<'py>(py: Python<'py>, texts: TextArrays) -> PyResult<Out<'py, u64>> {
    let texts = texts.view()?;
    Ok(run(py, texts.n_rows(), |exec| attributes::value_hashes(exec, texts))?.into_pyarray(py))
}

#[pyfunction]
pub fn fit_attribute<'py>(
    py: Python<'py>,
    input: InputArrays,
    examples: ExampleArrays,
) -> PyResult<TableOut<'py, i16>> {
    let (input, examples) = (input.view()?, examples.view()?);
    let size = ROW_COST * examples.rows.len();
    table(py, run(py, size, |exec| attributes::fit(exec, &input, &examples))?)
}

#[pyfunction]
pub fn score_attribute<'py>(
    py: Python<'py>,
    input: InputArrays,
    weights: TableIn<i16>,
) -> PyResult<TableOut<'py, f32>> {
    let (input, weights) = (input.view()?, rows(&weights)?);
    table(py, run(py, ROW_COST * input.n_rows(), |exec| attributes::scores(exec, &input, weights))?)
}

/// The soft labels of a graph's edges, and their sums at each node.
#[pyclass(frozen, module = "trollsign._core")]
pub struct AttributeContext(Context);

#[pymethods]
impl AttributeContext {
    #[new]
    fn new(
        py: Python,
        edges: EdgeArrays,
        scores: TableIn<f32>,
        targets: In<f32>,
        masks: In<u8>,
        hidden: In<bool>,
        base_odds: Lanes,
    ) -> PyResult<Self> {
        let (edges, scores) = (edges.view()?, rows(&scores)?);
        let labels = EdgeLabels {
            targets: targets.as_slice()?,
            masks: masks.as_slice()?,
            hidden: hidden.as_slice()?,
            base_odds,
        };
        run(py, 8 * edges.len(), |exec| Context::new(exec, edges, scores, labels)).map(Self)
    }

    fn columns<'py>(
        &self,
        py: Python<'py>,
        sources: In<u32>,
        targets: In<u32>,
        edges: In<u32>,
        reverse: In<u32>,
        models: In<u8>,
    ) -> PyResult<TableOut<'py, f32>> {
        let queries = ContextQueries {
            ends: [sources.as_slice()?, targets.as_slice()?],
            edges: edges.as_slice()?,
            reverse: reverse.as_slice()?,
            models: models.as_slice()?,
        };
        table(py, run(py, 8 * queries.edges.len(), |exec| self.0.columns(exec, queries))?)
    }
}

/// The edges of each node or pair, in order of time.
#[pyclass(frozen, module = "trollsign._core")]
pub struct NearbyEdges(Nearby);

#[pymethods]
impl NearbyEdges {
    #[new]
    fn new(
        py: Python,
        groups: In<u32>,
        n_groups: usize,
        order: In<u32>,
        times: In<f64>,
    ) -> PyResult<Self> {
        let (groups, order, times) = (groups.as_slice()?, order.as_slice()?, times.as_slice()?);
        run(py, order.len(), |exec| Nearby::new(exec, (groups, n_groups), order, times)).map(Self)
    }

    fn column<'py>(
        &self,
        py: Python<'py>,
        context: &AttributeContext,
        groups: In<u32>,
        edges: In<u32>,
        times: In<f64>,
        models: In<u8>,
    ) -> PyResult<Out<'py, f32>> {
        let queries =
            (groups.as_slice()?, edges.as_slice()?, times.as_slice()?, models.as_slice()?);
        let column = run(py, 8 * queries.0.len(), |exec| self.0.column(exec, &context.0, queries))?;
        Ok(column.into_pyarray(py))
    }
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<AttributeContext>()?;
    module.add_class::<NearbyEdges>()?;
    module.add_function(wrap_pyfunction!(filled_texts, module)?)?;
    module.add_function(wrap_pyfunction!(fit_attribute, module)?)?;
    module.add_function(wrap_pyfunction!(hash_texts, module)?)?;
    module.add_function(wrap_pyfunction!(numbers_in_texts, module)?)?;
    module.add_function(wrap_pyfunction!(pack_string_views, module)?)?;
    module.add_function(wrap_pyfunction!(score_attribute, module)?)?;
    module.add_function(wrap_pyfunction!(take_texts, module)?)?;
    module.add("ATTRIBUTE_FOLDS", attributes::FOLDS)
}
