//! The kernels that choose edges to label.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use trollsign_core::stack::{self, Candidates};

use crate::arrays::{EdgeArrays, In, Out};
use crate::gateway::run;

#[pyfunction]
pub fn effect_variances<'py>(
    py: Python<'py>,
    edges: EdgeArrays,
    signs: In<i8>,
) -> PyResult<Out<'py, f32>> {
    let (edges, signs) = (edges.view()?, signs.as_slice()?);
    let variances = run(py, 8 * edges.len(), |exec| stack::effect_variances(exec, edges, signs))?;
    Ok(variances.into_pyarray(py))
}

#[pyfunction]
pub fn best_labels<'py>(
    py: Python<'py>,
    ends: EdgeArrays,
    per_edge: [In<f32>; 2],
    per_effect: [In<f32>; 2],
    count: usize,
) -> PyResult<Out<'py, u32>> {
    let [information, priorities] = per_edge.each_ref().map(In::as_slice);
    let [variances, importances] = per_effect.each_ref().map(In::as_slice);
    let candidates = Candidates {
        ends: ends.view()?,
        information: information?,
        priorities: priorities?,
        variances: variances?,
        importances: importances?,
    };
    let chosen = run(py, 8 * candidates.ends.len(), |exec| candidates.best(exec, count))?;
    Ok(chosen.into_pyarray(py))
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(best_labels, module)?)?;
    module.add_function(wrap_pyfunction!(effect_variances, module)?)?;
    Ok(())
}
