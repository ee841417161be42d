//! TrollStream and its saved state. The names of the arrays are part of the file format.

use numpy::{Element, IntoPyArray};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use trollsign_core::memory;
use trollsign_core::stream::{self, Events, State};

use crate::arrays::{In, Out, TableOut, table};
use crate::gateway::{allocating, run};
use crate::ids::Ids;

#[pyclass(module = "trollsign._core")]
pub struct Stream(stream::Stream);

fn copy_of<T: Element + Copy>(arrays: &Bound<PyDict>, name: &str) -> PyResult<Vec<T>> {
    let array: In<T> = arrays.as_any().get_item(name)?.extract()?;
    let numbers = array.as_slice()?;
    allocating(|| memory::copied(numbers))
}

#[pymethods]
impl Stream {
    #[new]
    fn new(bipartite: bool) -> Self {
        Self(stream::Stream::new(bipartite))
    }

    /// The inverse of `ids` and `arrays`.
    #[staticmethod]
    fn restore(py: Python, bipartite: bool, ids: &Ids, arrays: &Bound<PyDict>) -> PyResult<Self> {
        let state = State {
            nodes: copy_of(arrays, "nodes")?,
            ends: copy_of(arrays, "ends")?,
            pair_histories: copy_of(arrays, "pasts")?,
            pending: copy_of(arrays, "waiting")?,
            base_rate: copy_of(arrays, "mood")?,
            coefficients: copy_of(arrays, "means")?,
            covariance: copy_of(arrays, "covariance")?,
            clock: copy_of(arrays, "clock")?,
            totals: copy_of(arrays, "totals")?,
        };
        run(py, state.ends.len(), |exec| stream::Stream::restore(exec, bipartite, &ids.0, &state))
            .map(Self)
    }

    fn learn<'py>(
        &mut self,
        py: Python<'py>,
        sources: &Ids,
        targets: &Ids,
        ratings: In<f64>,
        times: In<f64>,
    ) -> PyResult<Out<'py, f64>> {
        let (ratings, times) = (ratings.as_slice()?, times.as_slice()?);
        let events = Events { ends: [&sources.0, &targets.0], ratings, times };
        Ok(run(py, 16 * ratings.len(), |exec| self.0.learn(exec, events))?.into_pyarray(py))
    }

    fn explain<'py>(
        &mut self,
        py: Python<'py>,
        sources: &Ids,
        targets: &Ids,
        times: In<f64>,
    ) -> PyResult<TableOut<'py, f64>> {
        let (ends, times) = ([&sources.0, &targets.0], times.as_slice()?);
        table(py, run(py, 8 * sources.0.len(), |exec| self.0.explain(exec, ends, times))?)
    }

    fn set_ties_in_order(&mut self, in_order: bool) {
        self.0.set_ties_in_order(in_order);
    }

    fn tied_events(&self) -> u64 {
        self.0.tied_events()
    }

    /// The events, the mistakes, the late rows and the latest time.
    fn totals(&self) -> (u64, u64, u64, Option<f64>) {
        (self.0.n_events(), self.0.mistakes, self.0.late_rows(), self.0.latest_time())
    }

    fn ids(&self) -> PyResult<Ids> {
        let ids = self.0.ids();
        allocating(|| ids.slice(0..ids.len())).map(Ids)
    }

    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (state, arrays) = (allocating(|| self.0.state())?, PyDict::new(py));
        arrays.set_item("nodes", state.nodes.into_pyarray(py))?;
        arrays.set_item("ends", state.ends.into_pyarray(py))?;
        arrays.set_item("pasts", state.pair_histories.into_pyarray(py))?;
        arrays.set_item("waiting", state.pending.into_pyarray(py))?;
        arrays.set_item("mood", state.base_rate.into_pyarray(py))?;
        arrays.set_item("means", state.coefficients.into_pyarray(py))?;
        arrays.set_item("covariance", state.covariance.into_pyarray(py))?;
        arrays.set_item("clock", state.clock.into_pyarray(py))?;
        arrays.set_item("totals", state.totals.into_pyarray(py))?;
        Ok(arrays)
    }
}

/// The name of each of TrollStream's features.
#[pyfunction]
pub fn stream_features() -> Vec<String> {
    stream::feature_names()
}

/// A hash of each row's source, target, sign and time.
#[pyfunction]
pub fn row_hashes<'py>(
    py: Python<'py>,
    sources: &Ids,
    targets: &Ids,
    ratings: In<f64>,
    times: In<f64>,
) -> PyResult<Out<'py, u64>> {
    let (ratings, times) = (ratings.as_slice()?, times.as_slice()?);
    let events = Events { ends: [&sources.0, &targets.0], ratings, times };
    Ok(run(py, ratings.len(), |exec| stream::row_hashes(exec, events))?.into_pyarray(py))
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Stream>()?;
    module.add_function(wrap_pyfunction!(stream_features, module)?)?;
    module.add_function(wrap_pyfunction!(row_hashes, module)?)?;
    Ok(())
}
