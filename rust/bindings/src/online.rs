//! The online learner and its saved state.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use trollsign_core::memory;
use trollsign_core::paper::online::{Combiner, Learner, Nodes};

use crate::arrays::{In, Out, TableIn, TableOut, rows, table};
use crate::gateway::{allocating, run};
use crate::ids::Ids;

#[pyclass(module = "trollsign._core")]
pub struct Online(Learner);

#[pymethods]
impl Online {
    /// `totals` are the lead, loss and lagged loss, then the steps and the mistakes.
    #[new]
    fn new(
        py: Python,
        ids: &Ids,
        tallies: [TableIn<u32>; 2],
        totals: ([f64; 3], u64, u64),
    ) -> PyResult<Self> {
        let ([lead, loss, lagged_loss], steps, mistakes) = totals;
        let (outgoing, incoming) = (rows(&tallies[0])?, rows(&tallies[1])?);
        let tallies = allocating(|| Ok([memory::copied(outgoing)?, memory::copied(incoming)?]))?;
        let mut nodes = Nodes { tallies, ..Nodes::default() };
        run(py, ids.0.len(), |exec| nodes.names.intern(exec, &[&ids.0]))?;
        Ok(Self(Learner { nodes, combiner: Combiner { lead, loss, lagged_loss, steps, mistakes } }))
    }

    fn learn<'py>(
        &mut self,
        py: Python<'py>,
        sources: &Ids,
        targets: &Ids,
        signs: In<i8>,
        seed: u64,
    ) -> PyResult<Out<'py, i8>> {
        let (ends, signs) = ([&sources.0, &targets.0], signs.as_slice()?);
        Ok(run(py, 4 * signs.len(), |exec| self.0.learn(exec, ends, signs, seed))?.into_pyarray(py))
    }

    fn probabilities<'py>(
        &self,
        py: Python<'py>,
        sources: &Ids,
        targets: &Ids,
    ) -> PyResult<Out<'py, f64>> {
        let ends = [&sources.0, &targets.0];
        Ok(run(py, sources.0.len(), |exec| self.0.probabilities(exec, ends))?.into_pyarray(py))
    }

    fn ids(&self) -> PyResult<Ids> {
        let ids = self.0.nodes.names.ids();
        allocating(|| ids.slice(0..ids.len())).map(Ids)
    }

    fn tallies<'py>(&self, py: Python<'py>) -> PyResult<Vec<TableOut<'py, u32>>> {
        self.0
            .nodes
            .tallies
            .iter()
            .map(|side| table(py, allocating(|| memory::copied(side))?))
            .collect()
    }

    fn totals(&self) -> ([f64; 3], u64, u64) {
        let Combiner { lead, loss, lagged_loss, steps, mistakes } = self.0.combiner;
        ([lead, loss, lagged_loss], steps, mistakes)
    }
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Online>()?;
    Ok(())
}
