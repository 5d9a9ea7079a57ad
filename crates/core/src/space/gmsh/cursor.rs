//! Lines and numbers from a file's bytes, as text or in binary.

use std::str::FromStr;

use super::error::{MeshError, excerpt};

/// How a binary file holds its numbers.
#[derive(Clone, Copy)]
pub(super) struct Binary {
    pub big_endian: bool,
    /// Whether counts and the tags of nodes and elements take eight bytes, not four.
    pub wide: bool,
}

/// A place in a file. Each reader of a number takes `what` it expects, for its error.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    next: usize,
    /// Where the last item read began.
    last: usize,
    /// `None` in a text file.
    pub binary: Option<Binary>,
    /// The heading of the section being read, with its `$`.
    pub section: &'a [u8],
}

impl<'a> Cursor<'a> {
    /// The start of a file, past any byte order mark.
    pub fn new(bytes: &'a [u8]) -> Self {
        const MARK: &[u8] = "\u{feff}".as_bytes();
        let next = if bytes.starts_with(MARK) {
            MARK.len()
        } else {
            0
        };
        Self {
            bytes,
            next,
            last: next,
            binary: None,
            section: b"",
        }
    }

    /// A fault at the last item read.
    pub fn error(&self, cause: impl AsRef<str>) -> MeshError {
        let place = if self.binary.is_some() {
            format!("byte {}", self.last)
        } else {
            let before = self.bytes[..self.last].iter();
            format!("line {}", 1 + before.filter(|&&byte| byte == b'\n').count())
        };
        MeshError::new(format!("{place}: {}", cause.as_ref()))
    }

    /// The fault of a file that ends too soon.
    pub fn truncated(&self) -> MeshError {
        self.error(format!("the file ends inside {}", excerpt(self.section)))
            .with_hint("it was cut short or damaged; copy or save it again")
    }

    /// The fault of finding one thing in place of another.
    pub fn unexpected(&self, what: &str, found: &[u8]) -> MeshError {
        if self.next == self.bytes.len() && !self.bytes.ends_with(b"\n") {
            return self.truncated();
        }
        let (found, section) = (excerpt(found), excerpt(self.section));
        self.error(format!("expected {what} in {section}, found {found}"))
    }

    /// The rest of this line, trimmed; the cursor moves to the start of the next.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = &self.bytes[self.next..];
        let end = rest.iter().position(|&byte| byte == b'\n');
        let length = end.map_or(rest.len(), |end| end + 1);
        self.next += length;
        rest[..length].trim_ascii()
    }

    /// The next line that is not blank, trimmed.
    pub fn line(&mut self) -> Option<&'a [u8]> {
        self.start_word().then(|| self.rest_of_line())
    }

    /// In a text file, makes sure that nothing more is on this line.
    pub fn end_row(&mut self) -> Result<(), MeshError> {
        if self.binary.is_some() {
            return Ok(());
        }
        match self.rest_of_line() {
            [] => Ok(()),
            more => Err(self.unexpected("the end of the line", more)),
        }
    }

    /// A number that is written as text even in a binary file.
    pub fn text<T: FromStr>(&mut self, what: &str) -> Result<T, MeshError> {
        self.start_word();
        let rest = &self.bytes[self.next..];
        // A whole file ends with a section's closing line, never with a number.
        let Some(length) = rest.iter().position(u8::is_ascii_whitespace) else {
            return Err(self.truncated());
        };
        self.next += length;
        let word = &rest[..length];
        let value = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
        value.ok_or_else(|| self.unexpected(what, word))
    }

    /// Passes over a word of text if it comes next, and says whether it did.
    pub fn accept(&mut self, word: &str) -> bool {
        let is_next = self.start_word() && self.bytes[self.next..].starts_with(word.as_bytes());
        self.next += word.len() * usize::from(is_next);
        is_next
    }

    /// An `int` of the format's description.
    pub fn int(&mut self, what: &str) -> Result<i32, MeshError> {
        match self.binary {
            None => self.text(what),
            Some(_) => self.take().map(i32::from_le_bytes),
        }
    }

    /// A count, or the tag of a node or an element.
    pub fn size(&mut self, what: &str) -> Result<u64, MeshError> {
        match self.binary {
            None => self.text(what),
            Some(Binary { wide: true, .. }) => self.take().map(u64::from_le_bytes),
            Some(_) => self.take().map(u32::from_le_bytes).map(u64::from),
        }
    }

    /// A `double` of the format's description.
    pub fn real(&mut self, what: &str) -> Result<f64, MeshError> {
        match self.binary {
            None => self.text(what),
            Some(_) => self.take().map(f64::from_le_bytes),
        }
    }

    /// Passes over `count` doubles.
    pub fn skip_reals(&mut self, count: i32, what: &str) -> Result<(), MeshError> {
        (0..count).try_for_each(|_| self.real(what).map(drop))
    }

    /// The dimension of a geometrical entity.
    pub fn dimension(&mut self) -> Result<i32, MeshError> {
        match self.int("a dimension")? {
            dimension @ 0..=3 => Ok(dimension),
            other => Err(self.error(format!("expected a dimension from 0 to 3, found {other}"))),
        }
    }

    /// Passes over white space, and says whether anything follows.
    fn start_word(&mut self) -> bool {
        let rest = self.bytes[self.next..].trim_ascii_start();
        self.next = self.bytes.len() - rest.len();
        if !rest.is_empty() {
            self.last = self.next;
        }
        !rest.is_empty()
    }

    /// The bytes of one binary number, least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], MeshError> {
        self.last = self.next;
        let rest = &self.bytes[self.next..];
        let mut bytes: [u8; N] = *rest.first_chunk().ok_or_else(|| self.truncated())?;
        self.next += N;
        if self.binary.is_some_and(|binary| binary.big_endian) {
            bytes.reverse();
        }
        Ok(bytes)
    }
}
