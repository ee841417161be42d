//! Passes over the edges, and the indexes and counts of a graph.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use trollsign_core::baselines::triads;
use trollsign_core::graph::{counts, edges, index, neighbours};

use crate::arrays::{EdgeArrays, In, Out, TableIn, TableOut, rows, table};
use crate::gateway::run;

#[pyfunction]
pub fn gather<'py>(
    py: Python<'py>,
    values: In<u32>,
    positions: In<i64>,
) -> PyResult<Out<'py, u32>> {
    let (values, positions) = (values.as_slice()?, positions.as_slice()?);
    Ok(run(py, positions.len(), |exec| edges::gather(exec, values, positions))?.into_pyarray(py))
}

#[pyfunction]
pub fn gather_signs<'py>(
    py: Python<'py>,
    signs: In<i8>,
    positions: In<i64>,
) -> PyResult<Out<'py, i8>> {
    let (signs, positions) = (signs.as_slice()?, positions.as_slice()?);
    Ok(run(py, positions.len(), |exec| edges::gather(exec, signs, positions))?.into_pyarray(py))
}

#[pyfunction]
pub fn positions<'py>(py: Python<'py>, signs: In<i8>, known: bool) -> PyResult<Out<'py, i64>> {
    let signs = signs.as_slice()?;
    Ok(run(py, signs.len(), |exec| edges::positions(exec, signs, known))?.into_pyarray(py))
}

#[pyfunction]
pub fn signs_of<'py>(py: Python<'py>, scores: In<f64>, tie: i8) -> PyResult<Out<'py, i8>> {
    let scores = scores.as_slice()?;
    Ok(run(py, scores.len(), |exec| edges::signs_of(exec, scores, tie))?.into_pyarray(py))
}

#[pyfunction]
pub fn out_degrees<'py>(py: Python<'py>, edges: EdgeArrays) -> PyResult<Out<'py, u32>> {
    let edges = edges.view()?;
    Ok(run(py, edges.len(), |exec| counts::out_degrees(exec, edges))?.into_pyarray(py))
}

#[pyfunction]
pub fn reverse_edges<'py>(py: Python<'py>, edges: EdgeArrays) -> PyResult<Out<'py, u32>> {
    let edges = edges.view()?;
    Ok(run(py, edges.len(), |exec| index::reverse_edges(exec, edges))?.into_pyarray(py))
}

/// Each edge's pair, and each pair's last edge. `repeats` are those that a builder found, if any did.
#[pyfunction]
pub fn distinct_pairs<'py>(
    py: Python<'py>,
    edges: EdgeArrays,
    repeats: Option<TableIn<u32>>,
) -> PyResult<(Out<'py, u32>, Out<'py, u32>)> {
    let (edges, repeats) = (edges.view()?, repeats.as_ref().map(rows).transpose()?);
    let [pairs, last_edges] = run(py, edges.len(), |exec| match repeats {
        Some(repeats) => index::distinct_pairs(exec, edges.len(), repeats),
        None => index::distinct_pairs(exec, edges.len(), &index::repeated_edges(exec, edges)?),
    })?;
    Ok((pairs.into_pyarray(py), last_edges.into_pyarray(py)))
}

#[pyfunction]
pub fn components<'py>(py: Python<'py>, edges: EdgeArrays) -> PyResult<Out<'py, u32>> {
    let edges = edges.view()?;
    Ok(run(py, edges.len(), |exec| index::components(exec, edges))?.into_pyarray(py))
}

#[pyclass(frozen, module = "trollsign._core")]
pub struct Adjacency(pub index::Adjacency);

#[pymethods]
impl Adjacency {
    #[new]
    fn new(py: Python, edges: EdgeArrays) -> PyResult<Self> {
        let edges = edges.view()?;
        run(py, edges.len(), |exec| index::Adjacency::new(exec, edges)).map(Self)
    }

    fn find<'py>(
        &self,
        py: Python<'py>,
        edges: EdgeArrays,
        sources: In<u32>,
        targets: In<u32>,
    ) -> PyResult<Out<'py, u32>> {
        let (edges, pairs) = (edges.view()?, [sources.as_slice()?, targets.as_slice()?]);
        Ok(run(py, pairs[0].len(), |exec| self.0.find(exec, edges, pairs))?.into_pyarray(py))
    }
}

#[pyfunction]
pub fn tallies<'py>(
    py: Python<'py>,
    edges: EdgeArrays,
    signs: In<i8>,
) -> PyResult<Vec<TableOut<'py, u32>>> {
    let (edges, signs) = (edges.view()?, signs.as_slice()?);
    let sides = run(py, edges.len(), |exec| counts::tallies(exec, edges, signs))?;
    sides.into_iter().map(|side| table(py, side)).collect()
}

#[pyfunction]
pub fn weighted_tallies<'py>(
    py: Python<'py>,
    edges: EdgeArrays,
    signs: In<i8>,
    weights: In<f64>,
) -> PyResult<Vec<TableOut<'py, u32>>> {
    let (edges, signs, weights) = (edges.view()?, signs.as_slice()?, weights.as_slice()?);
    let sides = run(py, edges.len(), |exec| counts::weighted_tallies(exec, edges, signs, weights))?;
    sides.into_iter().map(|side| table(py, side)).collect()
}

#[pyclass(frozen, module = "trollsign._core")]
pub struct Neighbours(pub neighbours::Neighbours);

#[pymethods]
impl Neighbours {
    #[new]
    fn new(py: Python, edges: EdgeArrays, signs: In<i8>) -> PyResult<Self> {
        let (edges, signs) = (edges.view()?, signs.as_slice()?);
        run(py, edges.len(), |exec| neighbours::Neighbours::new(exec, edges, signs)).map(Self)
    }

    fn triads<'py>(
        &self,
        py: Python<'py>,
        sources: In<u32>,
        targets: In<u32>,
    ) -> PyResult<TableOut<'py, f32>> {
        let pairs = [sources.as_slice()?, targets.as_slice()?];
        table(py, run(py, 32 * pairs[0].len(), |exec| triads::count(exec, &self.0, pairs))?)
    }
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Adjacency>()?;
    module.add_class::<Neighbours>()?;
    module.add_function(wrap_pyfunction!(components, module)?)?;
    module.add_function(wrap_pyfunction!(distinct_pairs, module)?)?;
    module.add_function(wrap_pyfunction!(gather, module)?)?;
    module.add_function(wrap_pyfunction!(gather_signs, module)?)?;
    module.add_function(wrap_pyfunction!(out_degrees, module)?)?;
    module.add_function(wrap_pyfunction!(positions, module)?)?;
    module.add_function(wrap_pyfunction!(reverse_edges, module)?)?;
    module.add_function(wrap_pyfunction!(signs_of, module)?)?;
    module.add_function(wrap_pyfunction!(tallies, module)?)?;
    module.add_function(wrap_pyfunction!(weighted_tallies, module)?)?;
    Ok(())
}
