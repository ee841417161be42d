//! NumPy arrays as the kernels' slices, and back without a copy.

use numpy::{
    Element, IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2,
};
use pyo3::prelude::*;
use trollsign_core::Edges;

pub type In<'py, T> = PyReadonlyArray1<'py, T>;
pub type Out<'py, T> = Bound<'py, PyArray1<T>>;
pub type TableIn<'py, T> = PyReadonlyArray2<'py, T>;
pub type TableOut<'py, T> = Bound<'py, PyArray2<T>>;

/// `(sources, targets, n_nodes)`.
#[derive(FromPyObject)]
pub struct EdgeArrays<'py>(In<'py, u32>, In<'py, u32>, usize);

impl EdgeArrays<'_> {
    pub fn view(&self) -> PyResult<Edges<'_>> {
        Ok(Edges { sources: self.0.as_slice()?, targets: self.1.as_slice()?, n_nodes: self.2 })
    }
}

/// The rows of a C-ordered table of `N` columns.
pub fn rows<'a, T: Element, const N: usize>(table: &'a TableIn<T>) -> PyResult<&'a [[T; N]]> {
    Ok(table.as_slice()?.as_chunks().0)
}

pub fn table<T: Element, const N: usize>(py: Python, rows: Vec<[T; N]>) -> PyResult<TableOut<T>> {
    let len = rows.len();
    rows.into_flattened().into_pyarray(py).reshape([len, N])
}
