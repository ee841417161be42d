//! The kernels of the paper's batch models: the BLC rules and their samplers.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use trollsign_core::paper::fraction::Fraction;
use trollsign_core::paper::sample::{Draws, Side};
use trollsign_core::paper::threshold::Objective;
use trollsign_core::paper::{blc, sample, threshold};

use crate::arrays::{EdgeArrays, In, Out, TableIn, rows};
use crate::gateway::run;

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
    let (cut, predictions) = run(py, edges.len(), |exec| {
        threshold::best_threshold(exec, edges, signs, tallies, objective)
    })?;
    Ok(((cut.numerator, cut.denominator), predictions.into_pyarray(py)))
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

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(best_threshold, module)?)?;
    module.add_function(wrap_pyfunction!(one_feature_margins, module)?)?;
    module.add_function(wrap_pyfunction!(select, module)?)?;
    module.add_function(wrap_pyfunction!(two_feature_margins, module)?)?;
    Ok(())
}
