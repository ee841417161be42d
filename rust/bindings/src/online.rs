//! The online learner and its saved state.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use trollsign_core::online::{Instance, Learner};

use crate::arrays::{In, Out, TableIn, TableOut, rows, table};
use crate::gateway::run;
use crate::ids::Ids;

#[pyclass(module = "trollsign._core")]
pub struct Online(Learner);

#[pymethods]
impl Online {
    /// `totals` are the top instance, the steps and the mistakes.
    #[new]
    fn new(
        py: Python,
        ids: &Ids,
        nodes: [TableIn<f64>; 2],
        totals: (Instance, u64, u64),
    ) -> PyResult<Self> {
        let (nodes, (top, steps, mistakes)) =
            ([rows(&nodes[0])?.to_vec(), rows(&nodes[1])?.to_vec()], totals);
        let mut learner = Learner { nodes, top, steps, mistakes, ..Learner::default() };
        run(py, ids.0.len(), |exec| learner.names.intern(exec, &[&ids.0]))?;
        Ok(Self(learner))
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

    fn ids(&self) -> Ids {
        Ids(self.0.names.ids().clone())
    }

    fn nodes<'py>(&self, py: Python<'py>) -> PyResult<Vec<TableOut<'py, f64>>> {
        self.0.nodes.iter().map(|side| table(py, side.clone())).collect()
    }

    fn totals(&self) -> (Instance, u64, u64) {
        (self.0.top, self.0.steps, self.0.mistakes)
    }
}
