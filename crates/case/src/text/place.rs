//! Positions in the texts that a case is made of.

use std::fmt;
use std::sync::Arc;

use crate::InputError;
use crate::wording::{DECIMAL_COMMA, clip, has_decimal_comma, quote};

#[derive(Debug)]
struct Source {
    /// Absent for an override, whose text names it.
    file: Option<String>,
    text: String,
}

/// A position in a file or in an override.
#[derive(Clone)]
pub struct Place {
    source: Arc<Source>,
    offset: usize,
}

impl Place {
    /// The start of a file.
    pub fn file(name: &str, text: String) -> Self {
        Self::start(Some(name.to_owned()), text)
    }

    /// The start of `PATH=VALUE`.
    pub fn setting(path: &str, value: &str) -> Self {
        Self::start(None, format!("{path}={value}"))
    }

    fn start(file: Option<String>, text: String) -> Self {
        Self {
            source: Arc::new(Source { file, text }),
            offset: 0,
        }
    }

    /// The same place, with `rest` for the text from here on.
    pub fn with_rest(&self, rest: &str) -> Self {
        Self {
            offset: self.offset,
            ..Self::start(self.source.file.clone(), [self.before(), rest].concat())
        }
    }

    /// Whether this is in an override.
    pub fn is_setting(&self) -> bool {
        self.source.file.is_none()
    }

    /// The dotted path of the override that this is in, if it is in one.
    pub fn setting_path(&self) -> Option<&str> {
        let (path, _) = self.source.text.split_once('=')?;
        self.is_setting().then_some(path)
    }

    /// The text up to here.
    pub fn before(&self) -> &str {
        &self.source.text[..self.offset]
    }

    /// The text from here on.
    pub fn rest(&self) -> &str {
        &self.source.text[self.offset..]
    }

    /// Where `part` starts, if it is a slice of the same text; otherwise this place.
    pub fn of(&self, part: &str) -> Self {
        let text = &self.source.text;
        let offset = part.as_ptr().addr().checked_sub(text.as_ptr().addr());
        Self {
            source: Arc::clone(&self.source),
            offset: offset
                .filter(|&at| text.is_char_boundary(at))
                .unwrap_or(self.offset),
        }
    }

    /// The line number, from 1.
    pub fn line(&self) -> usize {
        self.before().matches('\n').count() + 1
    }

    /// This line, split here.
    pub fn line_halves(&self) -> (&str, &str) {
        (
            self.before().rsplit('\n').next().unwrap_or_default(),
            self.rest().split('\n').next().unwrap_or_default(),
        )
    }

    /// The finite number that `word`, a cell of a table at this place, stands for.
    pub fn number(&self, word: &str) -> Result<f64, InputError> {
        // Typeset tables have a minus sign of their own, and Fortran writes 1.5D-10.
        match word
            .replace('−', "-")
            .replace(['d', 'D'], "e")
            .parse::<f64>()
        {
            Ok(value) if value.is_finite() => Ok(value),
            _ if word.is_empty() => Err(self.error("a value is missing")),
            _ if word
                .split_once('.')
                .is_some_and(|(whole, _)| has_decimal_comma(whole)) =>
            {
                let cause = "separators of thousands are not allowed: write 1300.5";
                Err(self.error(format!("in {}, {cause}", quote(word))))
            }
            _ if has_decimal_comma(word) => {
                Err(self.error(format!("in {}, {DECIMAL_COMMA}", quote(word))))
            }
            _ => Err(self.error(format!("{} is not a finite number", quote(word)))),
        }
    }

    /// An error that points here.
    pub fn error(&self, message: impl Into<String>) -> InputError {
        InputError::new(Some(self.clone()), message)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.source.file {
            Some(file) => {
                let column = self.line_halves().0.chars().count() + 1;
                write!(f, "{}:{}:{column}", clip(file, 500), self.line())
            }
            None => write!(f, "--set {}", clip(&self.source.text, 100)),
        }
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
