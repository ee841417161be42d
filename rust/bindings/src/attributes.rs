//! The kernels for attributes.

use pyo3::prelude::*;

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(_module: &Bound<'_, PyModule>) -> PyResult<()> {
    Ok(())
}
