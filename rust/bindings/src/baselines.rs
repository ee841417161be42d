//! The kernels of the methods that the paper compares with.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use trollsign_core::{lowrank, treestar, triads};

use crate::arrays::{EdgeArrays, In, Out, TableOut, table};
use crate::gateway::run;

#[pyclass(frozen, module = "trollsign._core")]
pub struct Neighbours(pub triads::Neighbours);

#[pymethods]
impl Neighbours {
    #[new]
    fn new(py: Python, edges: EdgeArrays, signs: In<i8>) -> PyResult<Self> {
        let (edges, signs) = (edges.view()?, signs.as_slice()?);
        run(py, edges.len(), |exec| triads::Neighbours::new(exec, edges, signs)).map(Self)
    }

    fn triads<'py>(
        &self,
        py: Python<'py>,
        sources: In<u32>,
        targets: In<u32>,
    ) -> PyResult<TableOut<'py, f32>> {
        let pairs = [sources.as_slice()?, targets.as_slice()?];
        table(py, run(py, 32 * pairs[0].len(), |exec| self.0.count(exec, pairs))?)
    }
}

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
