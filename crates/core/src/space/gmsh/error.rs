//! Why a mesh is refused.

use std::fmt;

use crate::space::Point;

/// A fault in a mesh file. It prints the place and the cause, without the hint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MeshError {
    message: String,
    hint: Option<String>,
}

impl MeshError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            hint: None,
        }
    }

    pub(super) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// How to mend the fault, where that is known.
    pub fn hint(&self) -> Option<String> {
        self.hint.clone()
    }
}

impl fmt::Display for MeshError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for MeshError {}

/// A coordinate to six figures.
pub(super) fn number(value: f64) -> String {
    crate::text::to_digits(value, 6)
}

/// A point as `(x, y)`.
pub(super) fn position([x, y]: Point) -> String {
    format!("({}, {})", number(x), number(y))
}

/// The start of a file's word or line, fit to print.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    const LONGEST: usize = 40;
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST)]);
    let rest = if bytes.len() > LONGEST { "…" } else { "" };
    format!("`{}{rest}`", start.replace(char::is_control, "?"))
}
