//! The search for rings.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use trollsign_core::rings::{self, Activity};

use crate::arrays::{EdgeArrays, In, Out};
use crate::gateway::run;

/// A search costs about this many times a plain pass over the edges.
const COST: usize = 32;

/// `(edges, signs, n_dated)`.
#[derive(FromPyObject)]
pub struct ActivityArrays<'py>(EdgeArrays<'py>, In<'py, i8>, usize);

impl ActivityArrays<'_> {
    fn view(&self) -> PyResult<Activity<'_>> {
        Ok(Activity { edges: self.0.view()?, signs: self.1.as_slice()?, n_dated: self.2 })
    }
}

/// The score and the edges of each group that scores above `least_score`, the best first.
#[pyfunction]
pub fn ring_groups<'py>(
    py: Python<'py>,
    activity: ActivityArrays,
    least_score: f64,
) -> PyResult<Vec<(f64, Out<'py, u32>)>> {
    let activity = activity.view()?;
    let size = COST * activity.edges.len();
    let groups = run(py, size, |exec| rings::search(exec, activity, least_score))?;
    Ok(groups.into_iter().map(|group| (group.score, group.edges.into_pyarray(py))).collect())
}

#[pyfunction]
pub fn ring_chance_score(py: Python, activity: ActivityArrays, seed: u64) -> PyResult<f64> {
    let activity = activity.view()?;
    run(py, COST * activity.edges.len(), |exec| rings::chance_score(exec, activity, seed))
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(ring_groups, module)?)?;
    module.add_function(wrap_pyfunction!(ring_chance_score, module)?)?;
    Ok(())
}
