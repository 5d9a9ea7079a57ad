//! Where the work is done: without the GIL, on a pool that belongs to the calling thread.
//!
//! Rayon's global pool has no threads in a child of `fork`, as `multiprocessing` makes them, and
//! work sent to it there would wait for ever. So would a call to a graphics driver.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use boltzmix::{Device, DeviceError};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::exception;

/// How often a long step looks for Ctrl-C.
const PAUSE: Duration = Duration::from_millis(50);

thread_local! {
    /// With the process that made it.
    static POOL: RefCell<Option<(u32, Arc<ThreadPool>)>> = const { RefCell::new(None) };
}

fn pool() -> PyResult<Arc<ThreadPool>> {
    let process = std::process::id();
    POOL.with_borrow_mut(|known| match known {
        Some((owner, pool)) if *owner == process => Ok(Arc::clone(pool)),
        _ => {
            let pool = ThreadPoolBuilder::new().build();
            let pool = Arc::new(pool.map_err(|cause| PyRuntimeError::new_err(cause.to_string()))?);
            // Dropping a parent's pool would take locks that its lost threads may hold.
            std::mem::forget(known.replace((process, Arc::clone(&pool))));
            Ok(pool)
        }
    })
}

/// Does some work while other Python threads run.
pub fn compute<T: Send>(py: Python, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let pool = pool()?;
    Ok(py.detach(|| pool.install(work)))
}

/// Like [`compute`], and calls `tick` now and then. If that or a signal's handler raises an
/// exception, it calls `cancel`, waits for the work to stop, and gives the exception.
pub fn compute_watched<T: Send>(
    py: Python,
    work: impl FnOnce() -> T + Send,
    tick: &Py<PyAny>,
    cancel: impl FnOnce() + Send,
) -> PyResult<T> {
    let (pool, (sender, receiver)) = (pool()?, mpsc::channel());
    let look = |py: Python| py.check_signals().and_then(|()| tick.call0(py).map(drop));
    py.detach(move || {
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work())));
            loop {
                match receiver.recv_timeout(PAUSE) {
                    Ok(result) => return Ok(result),
                    Err(RecvTimeoutError::Timeout) => {}
                    // The scope passes the worker's panic on.
                    Err(cause) => return Err(PyRuntimeError::new_err(cause.to_string())),
                }
                // A daemon thread may outlive the interpreter.
                if let Some(Err(exception)) = Python::try_attach(look) {
                    cancel();
                    return Err(exception);
                }
            }
        })
    })
}

/// What may hold a GPU's resources, which a child of `fork` can neither use nor free.
pub struct OnDevice<T> {
    /// `None` only while this is dropped.
    value: Option<T>,
    /// The process that owns the GPU; `None` on the CPU.
    process: Option<u32>,
}

impl<T> OnDevice<T> {
    pub fn new(value: T, device: &Device) -> Self {
        Self {
            value: Some(value),
            process: device.is_gpu().then(std::process::id),
        }
    }

    pub fn get(&self) -> PyResult<&T> {
        let value = self.value.as_ref().filter(|_| !self.is_inherited());
        value.ok_or_else(|| exception(DeviceError::Forked))
    }

    fn is_inherited(&self) -> bool {
        self.process.is_some_and(|own| own != std::process::id())
    }
}

impl<T> Drop for OnDevice<T> {
    fn drop(&mut self) {
        if self.is_inherited() {
            std::mem::forget(self.value.take());
        }
    }
}
