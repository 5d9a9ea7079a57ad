//! Turns users' text into parts of file names that are safe on every system.

use std::collections::HashSet;

/// Leaves room for several parts within the usual limit of 255 bytes.
const MAX_PART_BYTES: usize = 64;

/// A form of `text` that is safe as a file name, or as part of one.
///
/// Letters and digits of any script are kept, and so are `-` and `+` after the first of them.
/// Each run of anything else becomes one `_`, or nothing at either end.
pub fn file_name_part(text: &str) -> String {
    let words: Vec<&str> = text
        .trim_start_matches(|c: char| !c.is_alphanumeric())
        .split(|c: char| !(c.is_alphanumeric() || c == '-' || c == '+'))
        .filter(|word| !word.is_empty())
        .collect();
    let mut part = words.join("_");
    while part.len() > MAX_PART_BYTES {
        part.pop();
    }
    if part.is_empty() {
        part.push_str("unnamed");
    } else if is_windows_device(&part) {
        part.push('_');
    }
    part
}

/// A [`file_name_part`] for each of `names`, numbered where needed to differ in more than case.
pub fn file_name_parts(names: &[impl AsRef<str>]) -> Vec<String> {
    let mut parts: Vec<String> = names
        .iter()
        .map(|name| file_name_part(name.as_ref()))
        .collect();
    // Names that were safe as they stood have first claim.
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_key(|&index| parts[index] != names[index].as_ref());
    let mut taken = HashSet::new();
    let mut claim = |part: &str| taken.insert(part.to_lowercase().to_uppercase());
    order.retain(|&index| !claim(&parts[index]));
    for index in order {
        let mut number = 2;
        while !claim(&format!("{}-{number}", parts[index])) {
            number += 1;
        }
        parts[index] += &format!("-{number}");
    }
    parts
}

fn is_windows_device(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    let port = name.strip_prefix("COM").or(name.strip_prefix("LPT"));
    matches!(&*name, "CON" | "PRN" | "AUX" | "NUL")
        || port.is_some_and(|port| port.chars().count() == 1 && port.starts_with(char::is_numeric))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn safe_names_stay_as_they_are() {
        for name in ["Ar", "c-01", "Ar+", "He_3", "Аргон", "氩", "N₂", "comet"] {
            assert_eq!(file_name_part(name), name);
        }
    }

    #[test]
    fn unsafe_names_are_tamed() {
        for (name, part) in [
            ("../../up/there", "up_there"),
            ("C:\\gas, cold.", "C_gas_cold"),
            ("--force", "force"),
            ("=1+1", "1+1"),
            ("a\n\0b", "a_b"),
            ("..", "unnamed"),
            ("nul", "nul_"),
            ("Com¹", "Com¹_"),
        ] {
            assert_eq!(file_name_part(name), part);
        }
        assert_eq!(file_name_part(&"氩".repeat(500)), "氩".repeat(21));
    }

    #[test]
    fn parts_differ_in_more_than_case() {
        let parts = file_name_parts(&["Ar/", "Ar", "AR", "ar-2", "σ", "ς"]);
        assert_eq!(parts, ["Ar-4", "Ar", "AR-3", "ar-2", "σ", "ς-2"]);
        let long = file_name_parts(&["a".repeat(99), "a".repeat(100)]);
        assert_ne!(long[0], long[1]);
    }
}
