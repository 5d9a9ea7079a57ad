//! How the program ends: its exit statuses, and which error leads to which.

use std::fmt::Display;
use std::panic::{self, UnwindSafe};
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

use super::console;
use crate::{DeviceError, Error, InputError, Status};

/// What a verb returns. `Ok` means that it has said all there is to say.
pub type Outcome = Result<Exit, Failure>;

/// An exit status.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Exit {
    /// All went well.
    Done = 0,
    /// Anything that has no status of its own.
    Failed = 1,
    /// The fault lies in what the user gave.
    BadInput = 2,
    /// The solver ran, but did not converge or blew up.
    Unsolved = 3,
    /// The run reached its end, but not its accuracy.
    Inaccurate = 4,
}

impl Exit {
    fn blaming(is_bad_input: bool) -> Self {
        if is_bad_input {
            Self::BadInput
        } else {
            Self::Failed
        }
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Converged | Status::Finished => Self::Done,
            Status::NotConverged | Status::Diverged => Self::Unsolved,
            Status::Inaccurate => Self::Inaccurate,
            _ => Self::Failed,
        }
    }
}

/// An error as the user sees it. Every error of the library converts to one.
#[derive(Clone, Debug)]
pub struct Failure {
    /// The status to end with.
    pub exit: Exit,
    /// The cause.
    pub message: String,
    /// Whether it lies with the disk or the device, so that the same work may succeed later.
    pub is_passing: bool,
}

impl Failure {
    /// A failure with this status and cause.
    pub fn new(exit: Exit, message: impl Display) -> Self {
        Self {
            exit,
            message: message.to_string(),
            is_passing: false,
        }
    }

    /// A fault in what the user gave.
    pub fn bad_input(message: impl Display) -> Self {
        Self::new(Exit::BadInput, message)
    }

    /// Adds a line that says what to do next.
    pub fn with_hint(self, hint: impl Display) -> Self {
        Self {
            message: format!("{}\n  hint: {hint}", self.message),
            ..self
        }
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::bad_input(error)
    }
}

impl From<DeviceError> for Failure {
    fn from(error: DeviceError) -> Self {
        // `gpu` is a good name even on a machine that has none.
        let misnamed = matches!(&error, DeviceError::NotFound { wanted, .. } if !wanted.eq_ignore_ascii_case("gpu"));
        Self {
            is_passing: matches!(error, DeviceError::Lost(_)),
            ..Self::new(Exit::blaming(misnamed), error)
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Device(error) => error.into(),
            Error::Folder(error) => Self {
                is_passing: true,
                ..Self::new(Exit::blaming(error.is_bad_input()), error)
            },
            _ => Self::bad_input(error),
        }
    }
}

/// Runs the program, and turns whatever becomes of it into a message and an exit status.
pub fn conclude(program: impl FnOnce() -> Outcome + UnwindSafe) -> ExitCode {
    // The hook only takes note, since the GPU backend catches the panics of a lost device itself.
    static LAST_PANIC: Mutex<String> = Mutex::new(String::new());
    let last_panic = || LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner);
    panic::set_hook(Box::new(move |info| {
        *last_panic() = info
            .to_string()
            .replacen("panicked ", "", 1)
            .replace('\n', " ");
    }));
    let outcome = panic::catch_unwind(program).unwrap_or_else(|_| {
        let failure = Failure::new(Exit::Failed, format!("internal error {}", last_panic()));
        Err(failure.with_hint("this is a bug in boltzmix; please report it with the case file"))
    });
    let outcome = outcome.and_then(|exit| match console::stdout_error() {
        Some(cause) => Err(Failure::new(
            Exit::Failed,
            format!("cannot write to stdout: {cause}"),
        )),
        None => Ok(exit),
    });
    let exit = outcome.unwrap_or_else(|failure| {
        console::error(failure.message);
        failure.exit
    });
    ExitCode::from(exit as u8)
}
