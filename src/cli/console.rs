//! Lines for the user: results on stdout, all else on stderr. Unlike `println!`, nothing here
//! panics on a closed pipe, or passes a control code on.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::printable;

static QUIET: AtomicBool = AtomicBool::new(false);
static MUTE: AtomicBool = AtomicBool::new(false);
static STDOUT_ERROR: OnceLock<io::Error> = OnceLock::new();

/// Turns notes and progress off or on.
pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

/// Turns all but errors off or on. Of several ranks, only the first speaks.
pub fn set_mute(mute: bool) {
    MUTE.store(mute, Ordering::Relaxed);
}

fn is_mute() -> bool {
    MUTE.load(Ordering::Relaxed)
}

/// Whether notes and progress are off.
pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed) || is_mute()
}

/// Prints a result and a line end.
pub fn say(text: impl Display) {
    if !is_mute()
        && let Err(cause) = writeln!(io::stdout(), "{}", printable(&text.to_string()))
        && cause.kind() != ErrorKind::BrokenPipe
    {
        STDOUT_ERROR.get_or_init(|| cause);
    }
}

/// Why a result was lost, if one was. A reader that has gone away does not count.
pub fn stdout_error() -> Option<&'static io::Error> {
    STDOUT_ERROR.get()
}

/// Says what is going on, unless `--quiet` was given.
pub fn note(text: impl Display) {
    if !is_quiet() {
        tell(format!("{text}\n"));
    }
}

/// Voices a doubt.
pub fn warn(text: impl Display) {
    if !is_mute() {
        tell(format!("warning: {text}\n"));
    }
}

/// Reports a failure.
pub fn error(text: impl Display) {
    tell(format!("error: {text}\n"));
}

fn tell(line: String) {
    // There is nowhere left to report that stderr failed.
    let _ = io::stderr().write_all(printable(&line).as_bytes());
}
