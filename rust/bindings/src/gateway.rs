//! The one way into the kernels: it releases the GIL, answers Ctrl-C, survives `fork`,
//! stays on the calling thread for small inputs, and turns failures into Python exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use trollsign_core::{Error, Exec, Result, memory};

use crate::{cores, reserve};

pyo3::import_exception!(trollsign.exceptions, TrollsignError);
pyo3::import_exception!(trollsign.exceptions, InputError);
pyo3::import_exception!(trollsign.exceptions, OutOfMemoryError);
pyo3::import_exception!(trollsign._base.columns, CellError);

/// The address space that a thread needs to start: its stack, and as much again.
const THREAD_ROOM: usize = 4 << 20;

static THREADS: AtomicUsize = AtomicUsize::new(1);
static GRAIN: AtomicUsize = AtomicUsize::new(Exec::GRAIN);
static LANES: AtomicUsize = AtomicUsize::new(Exec::LANES);
/// The pool and the process that made it. Locked only under the GIL, so never during a fork.
static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

/// The cores that the process may use, within its affinity and its container's quota.
#[pyfunction]
pub fn available_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[pyfunction]
pub fn set_threads(threads: usize) {
    THREADS.store(threads.max(1), Relaxed);
}

/// Sets the size of a piece of work and returns the old one, so tests can thread small inputs.
#[pyfunction]
pub fn set_grain(grain: usize) -> usize {
    GRAIN.swap(grain.max(1), Relaxed)
}

/// Limits the width of vectors and returns the old limit, so tests can take the narrower paths.
#[pyfunction]
pub fn set_lanes(lanes: usize) -> usize {
    LANES.swap(lanes, Relaxed)
}

fn start_pool(threads: usize) -> Option<ThreadPool> {
    // The C library aborts if a new thread cannot allocate its own variables. So the room is
    // tried first, and no kernel takes it until every thread runs.
    drop(std::hint::black_box(memory::with_capacity::<u8>((threads + 2) * THREAD_ROOM).ok()?));
    let pool = ThreadPoolBuilder::new().num_threads(threads).build().ok()?;
    pool.broadcast(|thread| cores::settle(thread.index(), threads));
    Some(pool)
}

/// The pool, or `None` if the system has no room for its threads.
fn pool(_gil: Python) -> Option<Arc<ThreadPool>> {
    let (process, threads) = (std::process::id(), THREADS.load(Relaxed));
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    // A forked child has the parent's pool without its threads, and must not even drop it.
    std::mem::forget(slot.take_if(|(owner, _)| *owner != process));
    if let Some((_, pool)) = slot.as_ref().filter(|(_, pool)| pool.current_num_threads() == threads)
    {
        return Some(pool.clone());
    }
    Some(slot.insert((process, Arc::new(start_pool(threads)?))).1.clone())
}

/// The Python exception for a kernel's error.
pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        Error::Memory => OutOfMemoryError::new_err(error.to_string()),
        Error::Row { line, code, .. } => Python::attach(|py| {
            let raised = InputError::new_err(error.to_string());
            let fields = raised.value(py);
            let set = fields.setattr("line", line).and_then(|()| fields.setattr("code", code));
            set.err().unwrap_or(raised)
        }),
        _ => InputError::new_err(error.to_string()),
    }
}

/// Runs a conversion that allocates, on this thread and under the GIL.
pub fn allocating<T>(convert: impl FnOnce() -> Result<T>) -> PyResult<T> {
    reserve::renew().and_then(|()| convert()).map_err(exception)
}

/// Runs a kernel that handles about `size` items.
pub fn run<T: Send>(
    py: Python,
    size: usize,
    kernel: impl FnOnce(&Exec) -> Result<T> + Send,
) -> PyResult<T> {
    reserve::renew().map_err(exception)?;
    let (grain, lanes, stop) = (GRAIN.load(Relaxed), LANES.load(Relaxed), AtomicBool::new(false));
    let call = |threads| {
        catch_unwind(AssertUnwindSafe(|| kernel(&Exec { threads, grain, lanes, stop: &stop })))
    };
    let pool = if size > 2 * grain { pool(py) } else { None };
    let outcome = if let Some(pool) = pool {
        let (mut outcome, mut signal) = (None, Ok(()));
        py.detach(|| {
            let (running, done) = mpsc::channel::<()>();
            pool.in_place_scope(|scope| {
                scope.spawn(|_| {
                    outcome = Some(call(pool.current_num_threads()));
                    drop(running);
                });
                // Only this thread can see a signal, so it watches while the pool works.
                while signal.is_ok()
                    && done.recv_timeout(Duration::from_millis(50))
                        == Err(mpsc::RecvTimeoutError::Timeout)
                {
                    signal = Python::attach(|py| py.check_signals());
                    stop.store(signal.is_err(), Relaxed);
                }
            });
        });
        signal?;
        outcome.expect("the scope waits for its task")
    } else {
        py.detach(|| call(1))
    };
    match outcome {
        Ok(result) => result.map_err(exception),
        Err(_) => Err(TrollsignError::new_err("internal error in the Rust core; please report it")),
    }
}

/// Adds this file's classes and functions to `trollsign._core`.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(available_threads, module)?)?;
    module.add_function(wrap_pyfunction!(set_grain, module)?)?;
    module.add_function(wrap_pyfunction!(set_lanes, module)?)?;
    module.add_function(wrap_pyfunction!(set_threads, module)?)?;
    Ok(())
}
