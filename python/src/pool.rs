//! Work on other threads, while the calling one listens for Ctrl-C.
//!
//! The pool is not rayon's global one, which a child of `fork` would wait on for ever.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::refused;

/// How long a signal may wait.
const PATIENCE: Duration = Duration::from_millis(50);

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
    // Without a handler a panic would abort the interpreter.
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

/// Raised once nobody waits for a job.
#[derive(Default)]
pub struct Stop(AtomicBool);

impl Stop {
    pub fn check(&self) -> Result<(), floquet::Error> {
        match self.0.load(Ordering::Relaxed) {
            true => Err(floquet::Error::Interrupted),
            false => Ok(()),
        }
    }
}

/// Runs `job` on `threads` threads (0 for one a core), with the interpreter lock released.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    job: impl FnOnce(&Stop) -> Result<T, floquet::Error> + Send + 'static,
) -> PyResult<T> {
    let (stop, (sender, mut receiver)) = (Arc::new(Stop::default()), channel());
    let watched = Arc::clone(&stop);
    pool(threads)?.spawn(move || drop(sender.send(job(&watched))));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(outcome) => return outcome.map_err(refused),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "the solver panicked; this is a bug",
                ));
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| {
                stop.0.store(true, Ordering::Relaxed);
                // The next job gets new threads; these end with the chunk that they are in.
                *kept() = None;
            })?,
        }
    }
}
