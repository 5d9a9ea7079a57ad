//! Turns Ctrl-C and SIGTERM into a request to stop, for the verbs that have work to save.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::console;
use super::exit::Exit;
use super::recording::how_to_resume;
use crate::{Handle, Ranks};

/// `timeout` and some job schedulers send one signal twice, to the process and to its group.
const ECHO: Duration = Duration::from_millis(100);

static REQUESTED: OnceLock<Instant> = OnceLock::new();
/// That of the present run.
static WATCHED: Mutex<Option<Handle>> = Mutex::new(None);

/// From now on a first signal only sets [`is_requested`], and a second one ends the process.
///
/// Ranks are left to their launcher to end. It may repeat a signal that they have had already, and if
/// one of them is killed, this is the last that the others can say.
pub fn catch(ranks: &Ranks, folder: &Path) {
    let is_alone = ranks.count() == 1;
    let note = match is_alone {
        true => "\nstopping; press Ctrl-C again to quit at once".into(),
        false => format!("stopping on a signal; {}", how_to_resume(folder)),
    };
    let handle = move || match REQUESTED.get() {
        None => {
            request();
            console::note(&note);
        }
        Some(first) if is_alone && first.elapsed() > ECHO => {
            std::process::exit(Exit::Failed as i32)
        }
        Some(_) => {}
    };
    if let Err(cause) = respecting_nohup(|| ctrlc::set_handler(handle)) {
        console::warn(format!("Ctrl-C will not save the run: {cause}"));
    }
}

/// Does what a first signal does.
pub fn request() {
    REQUESTED.get_or_init(Instant::now);
    watched().iter().for_each(Handle::cancel);
}

/// Has a request to stop cancel a run, even one that came before it began.
pub fn watch(handle: Handle) {
    let mut watched = watched();
    if is_requested() {
        handle.cancel();
    }
    *watched = Some(handle);
}

fn watched() -> MutexGuard<'static, Option<Handle>> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the user has asked to stop.
pub fn is_requested() -> bool {
    REQUESTED.get().is_some()
}

/// `ctrlc` takes over SIGHUP even where it was ignored, which would end a run at logout.
#[cfg(unix)]
fn respecting_nohup<T>(install: impl FnOnce() -> T) -> T {
    // SAFETY: ignoring a signal runs no code of ours.
    let ignore_hangups = || unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    let were_ignored = ignore_hangups() == libc::SIG_IGN;
    let result = install();
    if were_ignored {
        ignore_hangups();
    }
    result
}

#[cfg(not(unix))]
fn respecting_nohup<T>(install: impl FnOnce() -> T) -> T {
    install()
}
