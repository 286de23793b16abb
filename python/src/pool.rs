//! Work on other threads, while the calling one listens for Ctrl-C.
//!
//! The pool is not rayon's global one, which a child of `fork` would wait on for ever.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use floquet::Model;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::refused;
use crate::stoppable::Stoppable;

/// How long a signal may wait: less than a person notices.
const SIGNAL_DELAY: Duration = Duration::from_millis(50);

struct Kept {
    process: u32,
    threads: usize,
    pool: Arc<ThreadPool>,
}

/// Locked only under the interpreter lock, so never at the moment of a `fork`.
fn kept() -> MutexGuard<'static, Option<Kept>> {
    static KEPT: Mutex<Option<Kept>> = Mutex::new(None);
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}

fn pool(threads: usize) -> PyResult<Arc<ThreadPool>> {
    let (mut kept, process) = (kept(), std::process::id());
    // A parent's pool has no threads here that could be told to end.
    std::mem::forget(kept.take_if(|kept| kept.process != process));
    if let Some(kept) = kept.as_ref().filter(|kept| kept.threads == threads) {
        return Ok(Arc::clone(&kept.pool));
    }
    // Without a handler a panic, or a job that is stopped, would abort the interpreter.
    let builder = ThreadPoolBuilder::new().panic_handler(drop);
    let pool = builder.num_threads(threads).build().map_err(|error| {
        PyRuntimeError::new_err(format!("no threads could be started: {error}"))
    })?;
    let pool = Arc::new(pool);
    *kept = Some(Kept {
        process,
        threads,
        pool: Arc::clone(&pool),
    });
    Ok(pool)
}

/// Runs `job` on `threads` threads (0 for one a core), with the interpreter lock released. It is
/// given a copy of `model` whose work ends at Ctrl-C.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    model: &Model,
    job: impl FnOnce(Model) -> Result<T, floquet::Error> + Send + 'static,
) -> PyResult<T> {
    let (stop, (sender, mut receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let model = Model::from_program(Stoppable {
        model: model.clone(),
        stop: Arc::clone(&stop),
    });
    pool(threads)?.spawn(move || drop(sender.send(job(model))));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(SIGNAL_DELAY)) {
            Ok(outcome) => return outcome.map_err(refused),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "the solver panicked; this is a bug",
                ));
            }
            Err(RecvTimeoutError::Timeout) => py
                .check_signals()
                .inspect_err(|_| stop.store(true, Ordering::Relaxed))?,
        }
    }
}
