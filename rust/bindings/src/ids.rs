//! Lists of node names, to and from Python objects.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyInt, PyList, PyString};
use trollsign_core::graph::ids::{self, Id, is_integer};
use trollsign_core::ingest::Interner;
use trollsign_core::memory::{self, Grow};
use trollsign_core::text::trim;
use trollsign_core::{NONE, Result};

use crate::arrays::{In, Out};
use crate::gateway::{CellError, allocating, exception, run};

#[pyclass(frozen, module = "trollsign._core")]
pub struct Ids(pub ids::Ids);

/// Appends one name and says whether it was given as text; `None` if it is no name.
fn push_object(list: &mut ids::Ids, object: &Bound<PyAny>) -> Option<Result<bool>> {
    let text = match (object.cast::<PyString>(), object.cast::<PyBytes>()) {
        (Ok(text), _) => Some(text.to_str().ok()?),
        (_, Ok(bytes)) => Some(str::from_utf8(bytes.as_bytes()).ok()?),
        _ => None,
    };
    if let Some(text) = text {
        return (!text.is_empty() && !text.contains('\0'))
            .then(|| list.try_push(Id::Text(text.as_bytes())).map(|()| true));
    }
    if object.is_instance_of::<PyBool>() {
        return None;
    }
    let pushed = if let Ok(number) = object.extract() {
        list.try_push(Id::Int(number))
    } else if let Ok(digits) = object.str()
        && let Ok(digits) = digits.to_str()
        && is_integer(digits.as_bytes())
    {
        list.try_push(Id::parse(digits.as_bytes()))
    } else {
        let exact = |value: &f64| value.fract() == 0.0 && value.abs() < 2f64.powi(53);
        list.try_push(Id::Int(object.extract().ok().filter(exact)? as i64))
    };
    Some(pushed.map(|()| false))
}

/// The error for a cell that is no id.
pub fn refusal(role: &str, row: usize, cell: &Bound<PyAny>) -> PyResult<PyErr> {
    let (code, advice) = if is_missing(cell, true) {
        ("missing_id", "Pass `missing_ids=\"drop\"` to leave out the rows that lack one.")
    } else {
        ("bad_id", "A float counts only if it is whole and too small to have lost digits.")
    };
    let cause = format!(
        "is {:.60}; an id must be an integer or a non-empty string. {advice}",
        cell.repr()?.to_string_lossy()
    );
    Ok(CellError::new_err((role.to_owned(), row, cause, code)))
}

/// Whether a cell is a null of any library, or empty. With `trims`, padding counts as empty.
fn is_missing(cell: &Bound<PyAny>, trims: bool) -> bool {
    let is_empty = |text: &[u8]| if trims { trim(text) } else { text }.is_empty();
    if let Ok(text) = cell.cast::<PyString>() {
        return text.to_str().is_ok_and(|text| is_empty(text.as_bytes()));
    }
    if let Ok(bytes) = cell.cast::<PyBytes>() {
        return is_empty(bytes.as_bytes());
    }
    cell.is_none()
        || cell.extract().map_or_else(
            |_| cell.get_type().name().is_ok_and(|name| name == "NAType" || name == "NaTType"),
            f64::is_nan,
        )
}

/// Which of the cells hold no id.
#[pyfunction]
fn missing_ids<'py>(cells: &Bound<'py, PyList>, trims: bool) -> PyResult<Out<'py, bool>> {
    let missing =
        allocating(|| memory::collect(cells.iter().map(|cell| is_missing(&cell, trims))))?;
    Ok(missing.into_pyarray(cells.py()))
}

/// The start of a name as a string, or as bytes if it is not UTF-8.
pub fn object_of<'py>(py: Python<'py>, id: Id) -> Bound<'py, PyAny> {
    id.with_text(|text| match str::from_utf8(text) {
        Ok(text) => PyString::new(py, &format!("{text:.60}")).into_any(),
        Err(_) => PyBytes::new(py, &text[..text.len().min(60)]).into_any(),
    })
}

#[pymethods]
impl Ids {
    #[staticmethod]
    fn from_ints(numbers: In<i64>) -> PyResult<Self> {
        let numbers = numbers.as_slice()?;
        Ok(Self(ids::Ids::Ints(allocating(|| memory::copied(numbers))?)))
    }

    /// The names, and whether any was given as text. Errors call item 0 `role[first]`.
    #[staticmethod]
    fn from_objects(objects: &Bound<PyList>, role: &str, first: usize) -> PyResult<(Self, bool)> {
        let (mut list, mut any_text) = (ids::Ids::default(), false);
        for (at, object) in objects.iter().enumerate() {
            let Some(is_text) = push_object(&mut list, &object) else {
                return Err(refusal(role, first + at, &object)?);
            };
            any_text |= is_text.map_err(exception)?;
        }
        Ok((Self(list), any_text))
    }

    /// The inverse of `pack`.
    #[staticmethod]
    fn unpack(packed: &[u8]) -> PyResult<Self> {
        let texts = packed.split_inclusive(|&byte| byte == 0);
        let names = texts.map(|text| Id::Text(&text[..text.len() - 1]));
        allocating(|| ids::Ids::try_collect(names)).map(Self)
    }

    /// Every name as text, each followed by a NUL.
    fn pack<'py>(&self, py: Python<'py>) -> PyResult<Out<'py, u8>> {
        let mut packed = Vec::new();
        for id in self.0.iter() {
            id.with_text(|text| packed.try_extend_from_slice(text)).map_err(exception)?;
            packed.try_push(0).map_err(exception)?;
        }
        Ok(packed.into_pyarray(py))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn all_integers(&self) -> bool {
        self.0.iter().all(|id| if let Id::Text(text) = id { is_integer(text) } else { true })
    }

    /// The names as an int64 array, if that is how they are held.
    fn to_ints<'py>(&self, py: Python<'py>) -> PyResult<Option<Out<'py, i64>>> {
        let ids::Ids::Ints(numbers) = &self.0 else { return Ok(None) };
        Ok(Some(allocating(|| memory::copied(numbers))?.into_pyarray(py)))
    }

    fn to_list<'py>(&self, py: Python<'py>, integers: bool) -> PyResult<Bound<'py, PyList>> {
        let convert = |text: &[u8]| {
            let text = PyString::from_bytes(py, String::from_utf8_lossy(text).as_bytes())?;
            if integers { py.get_type::<PyInt>().call1((text,)) } else { Ok(text.into_any()) }
        };
        // `PyString::new` and `PyList::new` would panic where Python has no memory.
        let list = PyList::empty(py);
        for id in self.0.iter() {
            list.append(id.with_text(convert)?)?;
        }
        Ok(list)
    }

    fn take(&self, py: Python, positions: In<u32>) -> PyResult<Self> {
        let positions = positions.as_slice()?;
        run(py, 0, |_| self.0.try_take(positions).map(Self))
    }
}

/// Looks up names among the nodes `start..stop`.
#[pyclass(frozen, module = "trollsign._core")]
pub struct IdIndex {
    interner: Interner,
    start: u32,
}

#[pymethods]
impl IdIndex {
    #[new]
    fn new(py: Python, ids: &Ids, start: u32, stop: u32) -> PyResult<Self> {
        run(py, ids.0.len(), |exec| {
            Ok(Self { interner: Interner::of(exec, &ids.0, start as usize..stop as usize)?, start })
        })
    }

    fn __len__(&self) -> usize {
        self.interner.len()
    }

    fn find<'py>(&self, py: Python<'py>, ids: &Ids) -> PyResult<Out<'py, u32>> {
        let mut found = run(py, ids.0.len(), |exec| self.interner.find(exec, &ids.0))?;
        found.iter_mut().filter(|code| **code != NONE).for_each(|code| *code += self.start);
        Ok(found.into_pyarray(py))
    }
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<IdIndex>()?;
    module.add_class::<Ids>()?;
    module.add_function(wrap_pyfunction!(missing_ids, module)?)?;
    Ok(())
}
