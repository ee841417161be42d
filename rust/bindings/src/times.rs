//! Columns of times, from numbers, text and date objects.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyList};
use trollsign_core::text::{TimeColumn, TimeFault, TimeStyle};

use crate::arrays::{In, Out};
use crate::gateway::{allocating, run};

/// The line or position to blame, if any, and the words that follow "the time".
pub type Fault = (Option<u64>, String);

pub fn fault_of(fault: TimeFault) -> Fault {
    (fault.place, fault.cause)
}

pub fn style_of(name: &str) -> TimeStyle {
    match name {
        "day first" => TimeStyle::DayFirst,
        "month first" => TimeStyle::MonthFirst,
        "exact" => TimeStyle::Exact,
        _ => TimeStyle::Detect,
    }
}

#[derive(FromPyObject)]
pub enum Cells<'py> {
    Objects(Bound<'py, PyList>),
    Numbers(In<'py, f64>),
}

#[derive(IntoPyObject)]
pub enum Outcome<'py> {
    Times(Out<'py, f64>),
    Fault(Fault),
}

fn column_of_objects(objects: &Bound<PyList>) -> PyResult<TimeColumn> {
    let mut column = TimeColumn::default();
    allocating(|| column.reserve(objects.len()))?;
    for (object, at) in objects.iter().zip(0..) {
        if let Ok(number) = object.cast::<PyFloat>() {
            column.push_number(number.value(), at);
        } else if let Ok(bytes) = object.cast::<PyBytes>() {
            column.push(bytes.as_bytes(), at, true);
        } else {
            // Dates of every library print in ISO form, and nulls as words for "missing".
            column.push(object.str()?.to_string_lossy().as_bytes(), at, true);
        }
    }
    Ok(column)
}

/// The times of a whole column, with NaN for unknown, or else why it has none.
#[pyfunction]
pub fn times_of<'py>(py: Python<'py>, cells: Cells, style: &str) -> PyResult<Outcome<'py>> {
    let style = style_of(style);
    let settled = match cells {
        Cells::Objects(objects) => column_of_objects(&objects)?.settle(style),
        Cells::Numbers(numbers) => {
            let numbers = numbers.as_slice()?;
            run(py, numbers.len(), |_| {
                let mut column = TimeColumn::default();
                column.reserve(numbers.len())?;
                numbers.iter().zip(0..).for_each(|(&number, at)| column.push_number(number, at));
                Ok(column.settle(style))
            })?
        }
    };
    Ok(match settled {
        Ok(times) => Outcome::Times(times.into_pyarray(py)),
        Err(fault) => Outcome::Fault(fault_of(fault)),
    })
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(times_of, module)?)?;
    Ok(())
}
