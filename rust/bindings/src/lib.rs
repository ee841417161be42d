//! `trollsign._core`: array conversion around the kernels. The Python package validates arguments.

#[cfg(target_os = "linux")]
mod allocator;
mod arrays;
mod arrow;
mod attributes;
mod baselines;
mod cores;
mod gateway;
mod graph;
mod ids;
mod ingest;
mod labelling;
mod online;
mod paper;
mod reserve;
mod rings;
mod stack;
mod stream;
mod text;
mod times;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    arrow::register(module)?;
    attributes::register(module)?;
    baselines::register(module)?;
    gateway::register(module)?;
    graph::register(module)?;
    ids::register(module)?;
    ingest::register(module)?;
    labelling::register(module)?;
    online::register(module)?;
    paper::register(module)?;
    rings::register(module)?;
    stack::register(module)?;
    stream::register(module)?;
    text::register(module)?;
    times::register(module)?;
    module.add("NONE", trollsign_core::NONE)?;
    module.add("MAX_LINE", trollsign_core::text::MAX_LINE)
}
