//! The one place where files become text, however they were saved.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads a text file of at most `limit` bytes, and no further than that.
pub fn read(path: &Path, limit: usize) -> io::Result<String> {
    decode(&read_bytes(path, limit)?)
}

/// The same for a file of any kind.
pub fn read_bytes(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)?;
    check_size(bytes.len(), limit)?;
    Ok(bytes)
}

/// Refuses a text of more than `limit` bytes.
pub fn check_size(bytes: usize, limit: usize) -> io::Result<()> {
    if bytes > limit {
        let kibibytes = limit >> 10;
        return Err(io::Error::other(format!(
            "it is larger than the limit of {kibibytes} KiB"
        )));
    }
    Ok(())
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and normalises the result.
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    // A byte-order mark overrules the guess.
    let (text, _, damaged) = guess(bytes).decode(bytes);
    if damaged || text.contains('\0') {
        return Err(io::Error::other(
            "it is not text in UTF-8, UTF-16 or Windows-1252",
        ));
    }
    Ok(normalise(&text))
}

/// Drops byte-order and end-of-file marks, and ends every line with a line feed.
pub fn normalise(text: &str) -> String {
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
    if !text.ends_with('\n') {
        text.push('\n');
    }
    text
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // These files are mostly ASCII, and UTF-16 pairs each such character with a zero byte.
    let zeros = |first| {
        bytes
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    if zeros(1) > bytes.len() / 8 {
        UTF_16LE
    } else if zeros(0) > bytes.len() / 8 {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
