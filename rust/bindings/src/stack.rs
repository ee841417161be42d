//! TrollStack's features, regressions and trees.

use std::borrow::Cow;

use bytemuck::{Pod, cast_slice};
use numpy::{IntoPyArray, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use trollsign_core::stack::{
    self, Features, Fold, Forest, Graph, Logistic, Pairs, Posterior, Repeated, Rows, Schedule,
    Tables,
};

use crate::arrays::{EdgeArrays, In, Out, TableIn, TableOut, rows};
use crate::gateway::run;
use crate::graph::Neighbours;

/// The attributes of Python's `Network` that describe its rows.
#[derive(FromPyObject)]
pub struct RowArrays<'py> {
    edges: EdgeArrays<'py>,
    signs: In<'py, i8>,
    strengths: In<'py, f32>,
    times: In<'py, f64>,
    scales: In<'py, f64>,
    learns_repeats: bool,
    merged: MergedArrays<'py>,
}

/// Python's `Merged`, which has an edge for each pair.
#[derive(FromPyObject)]
struct MergedArrays<'py> {
    edges: EdgeArrays<'py>,
    signs: In<'py, i8>,
    reverse: In<'py, u32>,
    strengths: In<'py, f32>,
    of_row: In<'py, u32>,
    repeated: RepeatedArrays<'py>,
    tallies: TableIn<'py, f32>,
}

/// Python's `RepeatedPairs`.
#[derive(FromPyObject)]
struct RepeatedArrays<'py> {
    numbers: In<'py, u32>,
    rows: In<'py, u32>,
    row_numbers: In<'py, u32>,
    last_rows: In<'py, u32>,
}

impl MergedArrays<'_> {
    fn repeated(&self) -> PyResult<Repeated<'_>> {
        Ok(Repeated {
            numbers: self.repeated.numbers.as_slice()?,
            tallies: cast_slice(self.tallies.as_slice()?),
            rows: self.repeated.rows.as_slice()?,
            row_numbers: self.repeated.row_numbers.as_slice()?,
            last_rows: self.repeated.last_rows.as_slice()?,
        })
    }
}

impl RowArrays<'_> {
    fn view(&self) -> PyResult<Rows<'_>> {
        Ok(Rows {
            ends: self.edges.view()?,
            signs: self.signs.as_slice()?,
            strengths: self.strengths.as_slice()?,
            times: self.times.as_slice()?,
            scales: self.scales.as_slice()?.try_into().unwrap_or([1.0; 4]),
            edge_of: self.merged.of_row.as_slice()?,
            repeated: self.learns_repeats.then(|| self.merged.repeated()).transpose()?,
        })
    }

    fn graph<'a>(&'a self, time_index: Option<&'a stack::TimeIndex>) -> PyResult<Graph<'a>> {
        Ok(Graph {
            edges: self.merged.edges.view()?,
            signs: self.merged.signs.as_slice()?,
            reverse: self.merged.reverse.as_slice()?,
            strengths: self.merged.strengths.as_slice()?,
            rows: self.view()?,
            time_index,
        })
    }
}

/// A network's dated rows in time order.
#[pyclass(frozen, module = "trollsign._core")]
pub struct TimeIndex(stack::TimeIndex);

#[pymethods]
impl TimeIndex {
    #[new]
    fn new(py: Python, network: RowArrays) -> PyResult<Self> {
        let rows = network.view()?;
        run(py, 8 * rows.ends.len(), |exec| stack::TimeIndex::new(exec, rows)).map(Self)
    }
}

/// Python's `Network`, with its index of times.
pub struct GraphArrays<'py> {
    rows: RowArrays<'py>,
    time_index: Option<Py<TimeIndex>>,
}

impl<'py> FromPyObject<'_, 'py> for GraphArrays<'py> {
    type Error = PyErr;

    fn extract(network: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self { rows: network.extract()?, time_index: network.getattr("time_index")?.extract()? })
    }
}

impl GraphArrays<'_> {
    fn view(&self) -> PyResult<Graph<'_>> {
        self.rows.graph(self.time_index.as_ref().map(|index| &index.get().0))
    }
}

/// Python's `Tables`: μ, then the arrays in the order that [`handed_over`] gives them.
#[derive(FromPyObject)]
pub struct TableArrays<'py> {
    mu: f32,
    source_evidence: TableIn<'py, f32>,
    target_evidence: TableIn<'py, f32>,
    source_messages: TableIn<'py, f32>,
    target_messages: TableIn<'py, f32>,
    profiles: TableIn<'py, f32>,
    affinity: TableIn<'py, f32>,
    slots: In<'py, u32>,
}

fn borrowed<'a, T: Pod>(table: &'a TableIn<f32>) -> PyResult<Cow<'a, [T]>> {
    Ok(cast_slice(table.as_slice()?).into())
}

impl TableArrays<'_> {
    fn view(&self) -> PyResult<Tables<'_>> {
        let posterior = Posterior {
            mu: self.mu,
            evidence: [borrowed(&self.source_evidence)?, borrowed(&self.target_evidence)?],
            messages: [borrowed(&self.source_messages)?, borrowed(&self.target_messages)?],
            slots: self.slots.as_slice()?.into(),
        };
        Ok(Tables {
            posterior,
            profiles: borrowed(&self.profiles)?,
            affinity: borrowed(&self.affinity)?,
        })
    }
}

type TablesOut<'py> = (f32, [TableOut<'py, f32>; 6], Out<'py, u32>);

fn owned<'py, T: Pod>(py: Python<'py>, rows: Cow<[T]>) -> PyResult<TableOut<'py, f32>> {
    let shape = [rows.len(), size_of::<T>() / size_of::<f32>()];
    bytemuck::cast_vec::<T, f32>(rows.into_owned()).into_pyarray(py).reshape(shape)
}

fn handed_over<'py>(py: Python<'py>, tables: Tables) -> PyResult<TablesOut<'py>> {
    let Posterior { mu, evidence: [a, b], messages: [to_a, to_b], slots } = tables.posterior;
    let (profiles, affinity) = (owned(py, tables.profiles)?, owned(py, tables.affinity)?);
    Ok((
        mu,
        [owned(py, a)?, owned(py, b)?, owned(py, to_a)?, owned(py, to_b)?, profiles, affinity],
        slots.into_owned().into_pyarray(py),
    ))
}

#[pyfunction]
pub fn stack_tables<'py>(
    py: Python<'py>,
    graph: RowArrays,
    plain: bool,
) -> PyResult<TablesOut<'py>> {
    let (graph, schedule) =
        (graph.graph(None)?, if plain { Schedule::PLAIN } else { Schedule::USUAL });
    handed_over(py, run(py, 8 * graph.edges.len(), |exec| Tables::new(exec, graph, schedule))?)
}

/// The attributes of Python's `Queries` that the kernels read.
#[derive(FromPyObject)]
pub struct PairArrays<'py> {
    sources: In<'py, u32>,
    targets: In<'py, u32>,
    edges: In<'py, u32>,
    reverse: In<'py, u32>,
    pairs: In<'py, u32>,
    reverse_pairs: In<'py, u32>,
    times: In<'py, f64>,
}

impl PairArrays<'_> {
    fn view(&self) -> PyResult<Pairs<'_>> {
        Ok(Pairs {
            nodes: [self.sources.as_slice()?, self.targets.as_slice()?],
            edges: self.pairs.as_slice()?,
            reverse: self.reverse_pairs.as_slice()?,
            rows: self.edges.as_slice()?,
            reverse_rows: self.reverse.as_slice()?,
            times: self.times.as_slice()?,
        })
    }
}

#[pyclass(frozen, module = "trollsign._core")]
pub struct Evidence {
    gathered: stack::Evidence,
    neighbours: Py<Neighbours>,
}

impl Evidence {
    fn features<'a>(&'a self, graph: Graph<'a>, tables: &'a Tables) -> Features<'a> {
        Features { graph, neighbours: &self.neighbours.get().0, tables, evidence: &self.gathered }
    }
}

#[pymethods]
impl Evidence {
    #[new]
    #[pyo3(signature = (graph, tables, neighbours, wanted))]
    fn new(
        py: Python,
        graph: GraphArrays,
        tables: TableArrays,
        neighbours: Py<Neighbours>,
        wanted: Option<[In<u32>; 2]>,
    ) -> PyResult<Self> {
        let (tables, graph) = (tables.view()?, graph.view()?);
        let size = 8 * graph.edges.len();
        let wanted = match &wanted {
            Some([sources, targets]) => Some([sources.as_slice()?, targets.as_slice()?]),
            None => None,
        };
        let gathered = run(py, size, |exec| {
            stack::Evidence::new(exec, graph, &neighbours.get().0, &tables, wanted)
        })?;
        Ok(Self { gathered, neighbours })
    }

    fn table<'py>(
        &self,
        py: Python<'py>,
        graph: GraphArrays,
        tables: TableArrays,
        pairs: PairArrays,
    ) -> PyResult<TableOut<'py, f32>> {
        let (tables, graph, pairs) = (tables.view()?, graph.view()?, pairs.view()?);
        let (features, len) = (self.features(graph, &tables), pairs.edges.len());
        let rows = run(py, 32 * len, |exec| features.table(exec, pairs))?;
        rows.into_pyarray(py).reshape([len, graph.width()])
    }

    fn scores<'py>(
        &self,
        py: Python<'py>,
        graph: GraphArrays,
        tables: TableArrays,
        pairs: PairArrays,
        heads: In<u8>,
        weights: TableIn<f64>,
    ) -> PyResult<Out<'py, f64>> {
        let (tables, graph, pairs) = (tables.view()?, graph.view()?, pairs.view()?);
        let (features, heads, weights) =
            (self.features(graph, &tables), heads.as_slice()?, weights.as_slice()?);
        Ok(run(py, 32 * heads.len(), |exec| features.scores(exec, pairs, heads, weights))?
            .into_pyarray(py))
    }
}

/// A feature's name, group, end, the names of its needs, and its prior weight.
type SpecOut = (String, &'static str, Option<&'static str>, Vec<&'static str>, f64);

/// The declaration of each column of the features.
#[pyfunction]
pub fn stack_features(rated: bool, timed: bool, repeated: bool) -> Vec<SpecOut> {
    let specs = stack::feature_specs(rated, timed, repeated).into_iter();
    specs.map(|s| (s.name, s.group, s.end, stack::need_names(s.needs), s.prior)).collect()
}

/// The folds' features, and the tables of the whole graph.
#[pyfunction]
pub fn examples<'py>(
    py: Python<'py>,
    graph: GraphArrays,
    neighbours: &Neighbours,
    folds: Vec<(GraphArrays, PairArrays)>,
) -> PyResult<(TableOut<'py, f32>, TablesOut<'py>)> {
    let views =
        folds.iter().map(|(graph, pairs)| Ok(Fold { graph: graph.view()?, pairs: pairs.view()? }));
    let (graph, folds) = (graph.view()?, views.collect::<PyResult<Vec<_>>>()?);
    let size = 64 * graph.edges.len();
    let (rows, tables) = run(py, size, |exec| stack::examples(exec, graph, &neighbours.0, &folds))?;
    let len = rows.len() / graph.width();
    Ok((rows.into_pyarray(py).reshape([len, graph.width()])?, handed_over(py, tables)?))
}

/// The summed log loss, its gradient with the intercept last, and each row's chance of a mistake.
#[pyfunction]
pub fn logistic_loss<'py>(
    py: Python<'py>,
    table: TableIn<f32>,
    signs: In<i8>,
    weights: In<f32>,
    intercept: f32,
) -> PyResult<(f64, Out<'py, f64>, Out<'py, f32>)> {
    let model = Logistic { weights: weights.as_slice()?, intercept };
    let (table, signs) = (table.as_slice()?, signs.as_slice()?);
    let loss = run(py, table.len() / 8, |exec| model.loss(exec, table, signs))?;
    Ok((loss.total, loss.gradient.into_pyarray(py), loss.errors.into_pyarray(py)))
}

#[pyfunction]
pub fn forest_sums<'py>(
    py: Python<'py>,
    roots: In<u32>,
    links: TableIn<u32>,
    values: In<f64>,
    table: TableIn<f32>,
) -> PyResult<Out<'py, f64>> {
    let forest =
        Forest { roots: roots.as_slice()?, links: rows(&links)?, values: values.as_slice()? };
    let (numbers, width) = (table.as_slice()?, table.shape()[1]);
    Ok(run(py, numbers.len(), |exec| forest.predict(exec, numbers, width))?.into_pyarray(py))
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Evidence>()?;
    module.add_class::<TimeIndex>()?;
    module.add_function(wrap_pyfunction!(examples, module)?)?;
    module.add_function(wrap_pyfunction!(forest_sums, module)?)?;
    module.add_function(wrap_pyfunction!(logistic_loss, module)?)?;
    module.add_function(wrap_pyfunction!(stack_features, module)?)?;
    module.add_function(wrap_pyfunction!(stack_tables, module)?)?;
    Ok(())
}
