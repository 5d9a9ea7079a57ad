//! Phrases that messages about the input share.

use boltzmix_core::limits::Bounds;
use boltzmix_core::text::{in_line, to_digits};

/// The cause, wherever a number is written like `1,5`.
pub const DECIMAL_COMMA: &str = "a decimal comma is not allowed: write a point, as in 1.5";

/// `text` cut to `chars` characters, with nothing in it that a terminal would act on.
pub fn clip(text: &str, chars: usize) -> String {
    let mut clipped: String = text.chars().take(chars).map(in_line).collect();
    if text.chars().nth(chars).is_some() {
        clipped.push('…');
    }
    clipped
}

/// A user's word, fit to show in a message.
pub fn quote(word: &str) -> String {
    format!("`{}`", clip(word, 100))
}

/// A number in the shorter of its usual spellings.
pub fn number(value: f64) -> String {
    // Nine digits hide the rounding of computed values.
    to_digits(value, 9)
}

/// Says that `value` is outside `bounds`; the subject goes in front.
pub fn out_of_bounds(value: f64, bounds: Bounds) -> String {
    let range = format!(
        "{} to {} {}",
        number(bounds.min),
        number(bounds.max),
        bounds.unit
    );
    let found = match value {
        value if value.is_nan() => "not a number (NaN)".to_owned(),
        value if value.is_infinite() => "infinite".to_owned(),
        value if value < 0.0 && bounds.min >= 0.0 => format!("negative ({})", number(value)),
        value => number(value),
    };
    format!("must be from {}, but is {found}", range.trim_end())
}

/// Offers the names in `known` that are nearest to `word`, or all of them if none is near.
pub fn suggest(word: &str, known: &[impl AsRef<str>]) -> String {
    let word = clip(word, 64).to_lowercase();
    let distance = |name: &str| strsim::damerau_levenshtein(&word, &name.to_lowercase());
    let known = || known.iter().map(AsRef::as_ref);
    let least = known().map(distance).min().unwrap_or(usize::MAX);
    if least <= (word.chars().count() / 3).max(1) {
        let nearest = known().filter(|name| distance(name) == least);
        let nearest: Vec<_> = nearest.take(4).map(quote).collect();
        format!("did you mean {}?", nearest.join(" or "))
    } else if known().next().is_none() {
        "there are none to choose from".to_owned()
    } else {
        let all: Vec<_> = known().take(40).map(quote).collect();
        format!("the choices are {}", all.join(", "))
    }
}

/// Whether byte `at` of `text` is a comma with a digit on each side.
pub fn is_comma_between_digits(text: &str, at: usize) -> bool {
    let around = at
        .checked_sub(1)
        .and_then(|from| text.as_bytes().get(from..at + 2));
    matches!(around, Some([b'0'..=b'9', b',', b'0'..=b'9']))
}

/// Whether `text` holds something like `1,5`.
pub fn has_decimal_comma(text: &str) -> bool {
    (0..text.len()).any(|at| is_comma_between_digits(text, at))
}
