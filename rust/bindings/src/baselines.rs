//! The kernels of the methods that the paper compares with.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use trollsign_core::baselines::{lowrank, treestar};

use crate::arrays::{EdgeArrays, In, Out};
use crate::gateway::run;

/// The two tables, flat. `settings` are the rank, the passes, the step, the penalty and the seed.
#[pyfunction]
pub fn factorise<'py>(
    py: Python<'py>,
    edges: EdgeArrays,
    signs: In<i8>,
    settings: (usize, usize, f64, f64, u64),
) -> PyResult<[Out<'py, f64>; 2]> {
    let (edges, signs, (rank, passes, step, penalty, seed)) =
        (edges.view()?, signs.as_slice()?, settings);
    let settings = lowrank::Settings { rank, passes, step, penalty, seed };
    let tables =
        run(py, passes * edges.len(), |exec| lowrank::factorise(exec, edges, signs, settings))?;
    Ok(tables.map(|table| table.into_pyarray(py)))
}

#[pyfunction]
pub fn tree_star_roles<'py>(
    py: Python<'py>,
    edges: EdgeArrays,
    height: u32,
    seed: u64,
) -> PyResult<Out<'py, i8>> {
    let edges = edges.view()?;
    Ok(run(py, edges.len(), |exec| treestar::plan(exec, edges, height, seed))?.into_pyarray(py))
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(factorise, module)?)?;
    module.add_function(wrap_pyfunction!(tree_star_roles, module)?)?;
    Ok(())
}
