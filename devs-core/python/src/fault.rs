//! Errors and panics as Python's exceptions.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, TryLockError};

use devs_core::{Cause, Time};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(devs, ModelError, PyRuntimeError, "A fault, a deadlock or a panic in the model.");

/// A time that was refused is the caller's slip. Anything else is the model's.
pub(crate) fn raise<T: Time>(error: devs_core::Error<T>) -> PyErr {
    match error.cause() {
        Cause::InvalidInputTime(_) | Cause::InvalidEndTime(_) => refuse(error),
        _ => ModelError::new_err(error.to_string()),
    }
}

pub(crate) fn refuse(why: impl ToString) -> PyErr {
    PyValueError::new_err(why.to_string())
}

/// Gives what `call` returns, or the words of its panic.
#[inline]
pub(crate) fn catch<R>(call: impl FnOnce() -> R) -> Result<R, String> {
    panic::catch_unwind(AssertUnwindSafe(call)).map_err(|panic| {
        let text = panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str));
        format!("the model panicked: {}", text.unwrap_or("with no message"))
    })
}

/// Calls the user's code. pyo3's own exception for a panic would pass through `except Exception`.
pub(crate) fn guard<R>(call: impl FnOnce() -> PyResult<R>) -> PyResult<R> {
    catch(call).map_err(ModelError::new_err)?
}

/// Refuses a second caller in place of waiting, since the first may need the interpreter to finish.
#[inline]
pub(crate) fn claim<T>(shared: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    match shared.try_lock() {
        Ok(own) => Ok(own),
        Err(TryLockError::Poisoned(own)) => Ok(own.into_inner()),
        Err(TryLockError::WouldBlock) => {
            Err(PyRuntimeError::new_err("the simulation is busy with another call; give each thread a copy of its own"))
        }
    }
}

/// Says that there is no `kind` called `name`, and what there is.
pub(crate) fn unknown(kind: &str, name: &str, names: &[impl AsRef<str>]) -> String {
    const MOST_LISTED: usize = 12;
    // The edit distance is quadratic, and a long text is no misspelt name.
    let name: String = name.chars().take(200).collect();
    let names = names.iter().map(AsRef::as_ref);
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let hint = match names.clone().min_by_key(|other| distance(other)) {
        None => "there are none".into(),
        Some(nearest) if distance(nearest) <= nearest.len().div_ceil(3) => format!("did you mean `{nearest}`?"),
        Some(_) => {
            let more = if names.len() > MOST_LISTED { ", ..." } else { "" };
            format!("choose from `{}`{more}", names.take(MOST_LISTED).collect::<Vec<_>>().join("`, `"))
        }
    };
    format!("no {kind} `{name}`; {hint}")
}
