//! Building a graph from arrays.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use trollsign_core::ingest::{self, Duplicates, Names, Options, Rating, Ratings, Rest};
use trollsign_core::text::rating;
use trollsign_core::{Error, memory};

use crate::arrays::{EdgeArrays, In, Out, table};
use crate::arrow::ArrowIds;
use crate::gateway::{CellError, allocating, exception, run};
use crate::ids::{Ids, object_of, refusal};

#[derive(FromPyObject)]
enum IdColumn<'py> {
    Integers(In<'py, i64>),
    Listed(Bound<'py, Ids>),
    /// The rows of the column from this one on.
    Arrow(Bound<'py, ArrowIds>, usize),
}

impl IdColumn<'_> {
    fn view(&self) -> PyResult<Box<dyn Names + '_>> {
        Ok(match self {
            Self::Integers(numbers) => Box::new(numbers.as_slice()?),
            Self::Listed(ids) => Box::new(Rest { names: &ids.get().0, first: 0 }),
            Self::Arrow(ids, first) => Box::new(Rest { names: &ids.get().0, first: *first }),
        })
    }
}

#[derive(FromPyObject)]
enum RatingColumn<'py> {
    Floats(In<'py, f64>),
    Bytes(In<'py, i8>),
    Integers(In<'py, i64>),
}

impl RatingColumn<'_> {
    fn view(&self) -> PyResult<Ratings<'_>> {
        Ok(match self {
            Self::Floats(values) => Ratings::Floats(values.as_slice()?),
            Self::Bytes(values) => Ratings::Bytes(values.as_slice()?),
            Self::Integers(values) => Ratings::Integers(values.as_slice()?),
        })
    }
}

fn dict_of(py: Python<'_>, named: ingest::NamedColumns) -> PyResult<Bound<'_, PyDict>> {
    let ingest::NamedColumns { columns, ids, n_sources } = named;
    let parts = PyDict::new(py);
    parts.set_item("sources", columns.sources.into_pyarray(py))?;
    parts.set_item("targets", columns.targets.into_pyarray(py))?;
    parts.set_item("signs", columns.signs.into_pyarray(py))?;
    parts.set_item("weights", columns.weights.into_pyarray(py))?;
    parts.set_item("times", columns.times.into_pyarray(py))?;
    parts.set_item("neutral", columns.neutral.into_pyarray(py))?;
    parts.set_item("ids", Ids(ids))?;
    parts.set_item("n_sources", n_sources)?;
    Ok(parts)
}

#[pyclass(module = "trollsign._core")]
pub struct Builder(pub ingest::Builder);

#[pymethods]
impl Builder {
    #[new]
    #[pyo3(signature = (duplicates, bipartite, undirected, midpoint, track_rows=false))]
    fn new(
        duplicates: &str,
        bipartite: bool,
        undirected: bool,
        midpoint: Option<f64>,
        track_rows: bool,
    ) -> Self {
        let duplicates = match duplicates {
            "first" => Duplicates::First,
            "latest" => Duplicates::Latest,
            "sum" => Duplicates::Sum,
            "drop" => Duplicates::Drop,
            "error" => Duplicates::Error,
            "keep" => Duplicates::Keep,
            "ignore" => Duplicates::Ignore,
            _ => Duplicates::Last,
        };
        Self(ingest::Builder::new(Options {
            duplicates,
            bipartite,
            undirected,
            midpoint,
            track_rows,
        }))
    }

    /// Adds a row for each rating. Errors call the first of them row `first`.
    #[pyo3(signature = (sources, targets, ratings, times=None, first=0))]
    fn add(
        &mut self,
        py: Python,
        sources: IdColumn,
        targets: IdColumn,
        ratings: RatingColumn,
        times: Option<In<f64>>,
        first: usize,
    ) -> PyResult<()> {
        let (sources, targets, ratings) = (sources.view()?, targets.view()?, ratings.view()?);
        let times = times.as_ref().map(|times| times.as_slice()).transpose()?;
        let (names, size) = ([&*sources, &*targets], 2 * ratings.n_rows());
        match run(py, size, |exec| Ok(self.0.add_columns(exec, names, ratings, times)))? {
            Err(Error::Name { side, row }) => {
                let cell = object_of(py, names[side].name(row));
                Err(refusal(["sources", "targets"][side], first + row, &cell)?)
            }
            added => added.map_err(exception),
        }
    }

    /// Gives `weights` to the rows that were added last, and says whether they fit their signs.
    fn weigh_last_rows(&mut self, py: Python, weights: In<f64>) -> PyResult<bool> {
        let weights = weights.as_slice()?;
        run(py, 0, |_| self.0.weigh_last_rows(weights))
    }

    /// The graph's parts by name. The builder is left empty.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let empty = ingest::Builder::new(self.0.options());
        let builder = std::mem::replace(&mut self.0, empty);
        let ingest::Graph { edges, report, repeats, row_map, rows } =
            run(py, builder.n_rows(), |exec| builder.finish(exec))?;
        let parts = dict_of(py, edges)?;
        parts.set_item("rows", rows.map(|rows| dict_of(py, rows)).transpose()?)?;
        let row_map =
            row_map.map(|map| (map.edge_of_row.into_pyarray(py), map.row_of_edge.into_pyarray(py)));
        parts.set_item("row_map", row_map)?;
        parts.set_item("repeats", table(py, repeats)?)?;
        parts.set_item("outdated", report.outdated)?;
        let counts =
            (report.rows, report.self_loops, report.repeats, report.conflicts, report.zeros);
        parts.set_item("counts", counts)?;
        parts.set_item("any_positive", report.any_positive)?;
        parts.set_item("is_centred", report.signed)?;
        parts.set_item("largest", report.largest)?;
        Ok(parts)
    }
}

/// Numbers, booleans, words and missing values as ratings around `midpoint`, with NaN for unknown.
#[pyfunction]
pub fn ratings_of<'py>(
    objects: &Bound<'py, PyList>,
    midpoint: f64,
    role: &str,
    first: usize,
) -> PyResult<Out<'py, f64>> {
    let convert = |object: &Bound<PyAny>| {
        if let Ok(flag) = object.extract::<bool>() {
            return Some(midpoint + if flag { 1.0 } else { -1.0 });
        }
        if !object.is_instance_of::<PyString>()
            && let Ok(number) = object.extract()
        {
            return Some(number);
        }
        // None and pandas' NA print as words for "unknown".
        Some(match rating(object.str().ok()?.to_str().ok()?.as_bytes())? {
            Rating::Number(value) | Rating::Plus(value) => value,
            Rating::Word(sign) => midpoint + f64::from(sign),
        })
    };
    let mut ratings = allocating(|| memory::with_capacity(objects.len()))?;
    for (at, object) in objects.iter().enumerate() {
        let Some(rating) = convert(&object) else {
            let cause = format!(
                "is {:.60}; expected a number, a boolean, +, -, \
                 a word such as trust or distrust, or None.",
                object.repr()?.to_string_lossy()
            );
            return Err(CellError::new_err((role.to_owned(), first + at, cause, "bad_sign")));
        };
        ratings.push(rating);
    }
    Ok(ratings.into_pyarray(objects.py()))
}

/// Raises unless the edges are such as a builder would have made.
#[pyfunction]
pub fn check_edges(py: Python, edges: EdgeArrays, undirected: bool) -> PyResult<()> {
    let edges = edges.view()?;
    run(py, edges.len(), |exec| ingest::check_edges(exec, edges, undirected))
}

type Renumbered<'py> = (Out<'py, u32>, Out<'py, u32>, Out<'py, u32>);

/// The sources and targets over only the nodes that occur in them, and those nodes.
#[pyfunction]
pub fn renumber<'py>(py: Python<'py>, edges: EdgeArrays) -> PyResult<Renumbered<'py>> {
    let edges = edges.view()?;
    let (sources, targets, kept) = run(py, edges.len(), |exec| {
        let (mut sources, mut targets) =
            (memory::copied(edges.sources)?, memory::copied(edges.targets)?);
        let (kept, _) = ingest::renumber(exec, [&mut sources, &mut targets], edges.n_nodes, false)?;
        Ok((sources, targets, kept))
    })?;
    Ok((sources.into_pyarray(py), targets.into_pyarray(py), kept.into_pyarray(py)))
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Builder>()?;
    module.add_function(wrap_pyfunction!(check_edges, module)?)?;
    module.add_function(wrap_pyfunction!(ratings_of, module)?)?;
    module.add_function(wrap_pyfunction!(renumber, module)?)?;
    Ok(())
}
