//! Keeps users' text from acting on a terminal.

/// `text` with a replacement character for each control code but the line feed.
pub fn printable(text: &str) -> String {
    let shown = |c: char| if c == '\n' { c } else { in_line(c) };
    text.chars().map(shown).collect()
}

/// What stands for a character within one line.
pub fn in_line(c: char) -> char {
    match c {
        '\t' | '\n' => ' ',
        // These turn the direction of all that follows.
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    }
}
