//! Columns of times, from numbers, text and date objects.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyList};
use trollsign_core::ingest::Names;
use trollsign_core::text::{TimeColumn, TimeFault, TimeFormat, TimeUnit};

use crate::arrays::{In, Out};
use crate::arrow::ArrowIds;
use crate::gateway::{allocating, run};

/// The fields of `trollsign.schema.TimeFormat`: the unit's name, and whether the day comes first.
pub type FormatFields = (Option<String>, Option<bool>);

/// The format as the cells completed it, and the line or position and the cause of any fault.
pub type Outcome = (FormatFields, Option<(Option<u64>, String)>);

const UNITS: [(&str, TimeUnit); 7] = [
    ("plain", TimeUnit::Plain),
    ("seconds", TimeUnit::Seconds),
    ("milliseconds", TimeUnit::Milliseconds),
    ("microseconds", TimeUnit::Microseconds),
    ("nanoseconds", TimeUnit::Nanoseconds),
    ("digits", TimeUnit::Digits),
    ("dates", TimeUnit::Dates),
];

pub fn format_of((name, day_first): FormatFields) -> TimeFormat {
    let unit = UNITS.iter().find(|(known, _)| Some(*known) == name.as_deref());
    TimeFormat { unit: unit.map(|(_, unit)| *unit), day_first }
}

pub fn outcome_of(settled: Result<TimeFormat, TimeFault>) -> Outcome {
    match settled {
        Ok(format) => {
            let unit = UNITS.iter().find(|(_, unit)| Some(*unit) == format.unit);
            ((unit.map(|(name, _)| name.to_string()), format.day_first), None)
        }
        Err(fault) => ((None, None), Some((fault.place, fault.cause))),
    }
}

#[derive(FromPyObject)]
pub enum Cells<'py> {
    Objects(Bound<'py, PyList>),
    Numbers(In<'py, f64>),
    Texts(Bound<'py, ArrowIds>),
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

/// The times of a whole column, with NaN for unknown. There are none if it has a fault.
#[pyfunction]
pub fn times_of<'py>(
    py: Python<'py>,
    cells: Cells,
    format: FormatFields,
) -> PyResult<(Out<'py, f64>, Outcome)> {
    let format = format_of(format);
    let settled = match cells {
        Cells::Objects(objects) => column_of_objects(&objects)?.settle(format),
        Cells::Numbers(numbers) => {
            let numbers = numbers.as_slice()?;
            let push =
                |column: &mut TimeColumn, at: usize| column.push_number(numbers[at], at as u64);
            let len = numbers.len();
            run(py, len, |exec| Ok(TimeColumn::of(exec, len, push)?.settle(format)))?
        }
        Cells::Texts(texts) => {
            let texts = &texts.get().0;
            let push = |column: &mut TimeColumn, at| {
                texts.name(at).with_text(|cell| column.push(cell, at as u64, true));
            };
            let len = texts.n_rows();
            run(py, 4 * len, |exec| Ok(TimeColumn::of(exec, len, push)?.settle(format)))?
        }
    };
    let (times, settled) = match settled {
        Ok((times, format)) => (times, Ok(format)),
        Err(fault) => (Vec::new(), Err(fault)),
    };
    Ok((times.into_pyarray(py), outcome_of(settled)))
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(times_of, module)?)?;
    Ok(())
}
