//! What is wrong with the input, and where.

use std::fmt;

use super::text::Place;
use super::wording::clip;

/// Characters of the offending line that are shown on each side of the caret.
const CONTEXT: usize = 80;

pub(super) type Result<T> = std::result::Result<T, InputError>;

/// A fault in a case, in a file that it names, or in an override.
///
/// It prints as `file:line:column: cause`, then the line with a caret, then a hint.
#[derive(Clone, Debug)]
pub struct InputError {
    place: Option<Place>,
    message: String,
    hint: Option<String>,
}

impl InputError {
    pub(super) fn new(place: Option<Place>, message: impl Into<String>) -> Self {
        Self {
            place,
            message: message.into(),
            hint: None,
        }
    }

    /// Adds a line that says how to mend the fault.
    #[doc(hidden)]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.place {
            Some(place) => {
                writeln!(f, "{place}: {}", self.message)?;
                write_excerpt(f, place)?;
            }
            None => f.write_str(&self.message)?,
        }
        match &self.hint {
            Some(hint) => write!(f, "\n  hint: {hint}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for InputError {}

fn write_excerpt(f: &mut fmt::Formatter, place: &Place) -> fmt::Result {
    let (before, after) = place.line_halves();
    let hidden = before.chars().count().saturating_sub(CONTEXT);
    let shown: String = before.chars().skip(hidden).collect();
    let lead = format!(
        "{}{}",
        if hidden > 0 { "…" } else { "" },
        clip(&shown, CONTEXT)
    );
    let line = place.line().to_string();
    writeln!(f, "  {line} | {lead}{}", clip(after, CONTEXT))?;
    let (gutter, indent) = (line.len(), lead.chars().count());
    write!(f, "  {:gutter$} | {:indent$}^", "", "")
}
