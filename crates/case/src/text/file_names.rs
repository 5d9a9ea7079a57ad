//! File names as people type them on Windows.

use std::path::{Path, PathBuf};

use super::Node;
use crate::error::Result;

/// Whether the field at a dotted path names a file.
pub fn is_field(path: &str) -> bool {
    let key = path.rsplit('.').next().unwrap_or(path);
    ["file", "reference"].contains(&key) || key.ends_with("_file")
}

/// The RON `text` of the value at `path`, with a slash for each backslash in a file name that is
/// typed as Explorer shows it. RON would find a line feed in `data\new.csv`.
pub fn with_slashes(text: &str, path: &str) -> String {
    let (mut result, mut rest) = (String::with_capacity(text.len()), text);
    let (mut word, mut is_file) = ("", is_field(path));
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        match token {
            ":" => is_file = is_field(word.trim_matches('"')),
            "," | ")" | "}" => is_file = false,
            _ if token.starts_with(|c: char| c == '"' || c.is_alphabetic()) => word = token,
            _ => {}
        }
        match is_file && token.starts_with('"') && has_lone_backslash(token) {
            true => result += &token.replace('\\', "/"),
            false => result += token,
        }
        rest = after;
    }
    result
}

/// Whether a string has a backslash that no program would have written into a file's name.
fn has_lone_backslash(string: &str) -> bool {
    let escapes = ["\\\\", "\\\"", "\\u{"];
    (escapes
        .iter()
        .fold(string.to_owned(), |rest, escape| rest.replace(escape, "")))
    .contains('\\')
}

/// The bytes of the comment, string, word or sign that a `text` starts with.
fn token_length(text: &str) -> usize {
    let past = |from: usize, end: &str| {
        text[from..]
            .find(end)
            .map_or(text.len(), |at| from + at + end.len())
    };
    let raw = text
        .strip_prefix('r')
        .map(|rest| rest.trim_start_matches('#'));
    if text.starts_with("//") {
        past(0, "\n")
    } else if text.starts_with("/*") {
        past(2, "*/")
    } else if let Some(string) = raw.filter(|rest| rest.starts_with('"')) {
        let quote = text.len() - string.len();
        past(quote + 1, &format!("\"{}", &text[1..quote]))
    } else if let Some(string) = text.strip_prefix('"') {
        let mut is_escaped = false;
        let end = string.find(|c| {
            let is_end = c == '"' && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            is_end
        });
        end.map_or(text.len(), |at| at + 2)
    } else {
        let word = text.find(|c: char| !c.is_alphanumeric() && c != '_');
        word.unwrap_or(text.len()).max(text.ceil_char_boundary(1))
    }
}

impl Node {
    /// The file that this value names. Where a backslash parts no folders, it still does so here,
    /// unless a file in the case's `folder` has that very name.
    pub(crate) fn file_name(&self, folder: Option<&Path>) -> Result<PathBuf> {
        let name = self.text()?;
        if cfg!(windows) || folder.unwrap_or(Path::new("")).join(name).exists() {
            return Ok(name.into());
        }
        if let [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..] = name.as_bytes() {
            let error = self.error(format!(
                "names a file on the drive {}, which only Windows has",
                &name[..2]
            ));
            return Err(error.with_hint(
                "give its path from the case file, with a slash or a backslash after each folder",
            ));
        }
        Ok(name.replace('\\', "/").into())
    }
}
