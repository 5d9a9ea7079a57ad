//! The one place where files become text, however they were saved.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// Hints that make the detector expect Windows-1252: a country of Western Europe, and a lead-in that
/// is valid there and in UTF-8, but not in Big5. Without that, `µm` twice is two Chinese characters.
const COUNTRY: &[u8] = b"fr";
const LEAD_IN: &str = "€ ";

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

/// Decodes UTF-8, UTF-16 with its byte-order mark, or Windows-1252, and normalises the result.
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(LEAD_IN.as_bytes(), false);
    detector.feed(bytes, true);
    let (text, _, damaged) = (detector.guess(Some(COUNTRY), Utf8Detection::Allow)).decode(bytes);
    if damaged || text.contains('\0') {
        return Err(io::Error::other(
            "it is not text in UTF-8, Windows-1252, or UTF-16 with a byte-order mark; save it as UTF-8",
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
