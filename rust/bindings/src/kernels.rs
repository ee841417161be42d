//! The graph indexes, and the kernels of the paper's models.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use trollsign_core::fraction::Fraction;
use trollsign_core::sample::{Draws, Side};
use trollsign_core::threshold::Objective;
use trollsign_core::{blc, counts, edges, index, sample, threshold};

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

#[pyfunction]
pub fn best_threshold<'py>(
    py: Python<'py>,
    edges: EdgeArrays,
    signs: In<i8>,
    outgoing: TableIn<u32>,
    incoming: TableIn<u32>,
    mcc: bool,
) -> PyResult<((i128, i128), Out<'py, i8>)> {
    let (edges, signs) = (edges.view()?, signs.as_slice()?);
    let tallies = [rows(&outgoing)?, rows(&incoming)?];
    let objective = if mcc { Objective::Mcc } else { Objective::Accuracy };
    let (cut, verdicts) = run(py, edges.len(), |exec| {
        threshold::best_threshold(exec, edges, signs, tallies, objective)
    })?;
    Ok(((cut.numerator, cut.denominator), verdicts.into_pyarray(py)))
}

#[pyfunction]
pub fn one_feature_margins<'py>(
    py: Python<'py>,
    tallies: TableIn<u32>,
    nodes: In<u32>,
    threshold: (i128, i128),
    fallback: f64,
) -> PyResult<Out<'py, f64>> {
    let (tallies, nodes) = (rows(&tallies)?, nodes.as_slice()?);
    let threshold = Fraction { numerator: threshold.0, denominator: threshold.1 };
    let margins = run(py, nodes.len(), |exec| {
        blc::one_feature_margins(exec, tallies, nodes, threshold, fallback)
    })?;
    Ok(margins.into_pyarray(py))
}

#[pyfunction]
pub fn two_feature_margins<'py>(
    py: Python<'py>,
    outgoing: TableIn<u32>,
    incoming: TableIn<u32>,
    sources: In<u32>,
    targets: In<u32>,
    threshold: (i128, i128),
) -> PyResult<Out<'py, f64>> {
    let tallies = [rows(&outgoing)?, rows(&incoming)?];
    let pairs = [sources.as_slice()?, targets.as_slice()?];
    let threshold = Fraction { numerator: threshold.0, denominator: threshold.1 };
    let margins =
        run(py, pairs[0].len(), |exec| blc::two_feature_margins(exec, tallies, pairs, threshold))?;
    Ok(margins.into_pyarray(py))
}

#[pyfunction]
pub fn select<'py>(
    py: Python<'py>,
    edges: EdgeArrays,
    features: &str,
    draws: &str,
    seed: u64,
) -> PyResult<Out<'py, i8>> {
    let edges = edges.view()?;
    let side = |feature| if feature == 't' { Side::Outgoing } else { Side::Incoming };
    let sides: Vec<Side> = features.chars().map(side).collect();
    let draws = match draws {
        "theorem" => Draws::Theorem,
        "capped" => Draws::Capped,
        _ => Draws::One,
    };
    Ok(run(py, edges.len(), |exec| sample::select(exec, edges, &sides, draws, seed))?
        .into_pyarray(py))
}
