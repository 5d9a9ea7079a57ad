//! Keeps a folder's lock out of the children of `fork`, such as Python's workers.
//!
//! A lock belongs to an open file, and lasts while any process has a copy of that. So each child
//! gives up its copies as it is born.

use std::fs::File;

/// Stands for an open file that children do not get. It must be dropped before the file is.
#[derive(Debug)]
pub struct Private {
    #[cfg(unix)]
    descriptor: std::os::fd::RawFd,
    process: u32,
}

impl Private {
    /// Withholds `file` from every later child.
    pub fn new(#[cfg_attr(not(unix), expect(unused_variables))] file: &File) -> Self {
        Self {
            #[cfg(unix)]
            descriptor: unix::withhold(file),
            process: std::process::id(),
        }
    }

    /// Whether this is a child's copy, whose file is a dummy.
    pub fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }
}

#[cfg(unix)]
mod unix {
    use std::cell::RefCell;
    use std::fs::File;
    use std::os::fd::{AsRawFd, RawFd};
    use std::sync::{Mutex, MutexGuard, Once, PoisonError};

    static WITHHELD: Mutex<Vec<RawFd>> = Mutex::new(Vec::new());
    thread_local! {
        /// Held through a fork, so that the child finds the list whole.
        static FORKING: RefCell<Option<MutexGuard<'static, Vec<RawFd>>>> = const { RefCell::new(None) };
    }

    fn withheld() -> MutexGuard<'static, Vec<RawFd>> {
        WITHHELD.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn withhold(file: &File) -> RawFd {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(|| {
            // SAFETY: the handlers live as long as the process, and the child's neither waits nor
            // allocates.
            unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
        });
        withheld().push(file.as_raw_fd());
        file.as_raw_fd()
    }

    impl Drop for super::Private {
        fn drop(&mut self) {
            withheld().retain(|&other| other != self.descriptor);
        }
    }

    extern "C" fn before() {
        FORKING.set(Some(withheld()));
    }

    extern "C" fn in_parent() {
        FORKING.take();
    }

    extern "C" fn in_child() {
        for &descriptor in FORKING.take().iter().flat_map(|list| list.iter()) {
            // SAFETY: the descriptor is open, and stays so for the `File` that will close it. These
            // calls are allowed between `fork` and `exec`.
            unsafe {
                let dummy = libc::open(c"/dev/null".as_ptr(), libc::O_RDONLY);
                libc::dup2(dummy, descriptor);
                libc::close(dummy);
            }
        }
    }
}
