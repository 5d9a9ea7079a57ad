//! Parses RON into a [`Node`] tree.
//!
//! The `ron` crate checks the whole text, then splits it one level at a time into raw slices, whose
//! addresses give each value's place. Deriving `Deserialize` would lose the places, which
//! validation needs, and would let a repeated map key pass.

use std::collections::HashSet;
use std::fmt;

use boltzmix_core::gas::noble::canonical;
use boltzmix_core::limits::MAX_NESTING;
use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::{Entry, Node, Place, Value, file_names};
use crate::error::{InputError, Result};
use crate::units::Unit;
use crate::wording::{DECIMAL_COMMA, clip, is_comma_between_digits, quote};

const UNQUOTED_FORMULA: &str = "a formula goes in double quotes";
const UNQUOTED_UNIT: &str = "a number with a unit goes in double quotes, as in \"1 mm\"";

/// Parses the text from `start` on as the value at `path`.
pub fn parse(start: &Place, path: &str) -> Result<Node> {
    let start = &start.with_rest(&file_names::with_slashes(start.rest(), path));
    let text = start.rest();
    let mut parser = ron::Deserializer::from_str(text)
        .map_err(|error| start.error(format!("invalid RON: {}", clip(&error.to_string(), 200))))?;
    if parser.remainder().is_empty() {
        return Err(start
            .error("the case is empty")
            .with_hint("`boltzmix cases c-01` prints one"));
    }
    IgnoredAny::deserialize(&mut parser)
        .and_then(|_| parser.end())
        .map_err(|error| syntax_error(&start.of(parser.remainder()), &error))?;
    node(start, text, path.to_owned(), 0)
}

/// Builds the node of `text`, which is one valid RON value.
fn node(source: &Place, text: &str, path: String, depth: usize) -> Result<Node> {
    let text = skip_comments(text);
    let place = source.of(text);
    if depth > MAX_NESTING {
        return Err(too_deep(&place));
    }
    let value = match literal(text) {
        Some(value) => value,
        None => compound(&place, text, &path, depth)?,
    };
    Ok(Node { value, place, path })
}

fn literal(text: &str) -> Option<Value> {
    let number = || ron::from_str(text).map(Value::Number);
    let string = || ron::from_str(text).map(Value::Text);
    let boolean = || ron::from_str(text).map(Value::Bool);
    number().or_else(|_| string()).or_else(|_| boolean()).ok()
}

fn compound(place: &Place, text: &str, path: &str, depth: usize) -> Result<Value> {
    let after_name = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let name = Some(&text[..text.len() - after_name.len()]).filter(|name| !name.is_empty());
    let body = skip_comments(after_name);
    let unsupported = || {
        let hint = "write numbers in decimal, and text in double quotes";
        place
            .error("a case has no values of this form")
            .with_hint(hint)
    };
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return Err(unsupported());
    }
    let parts = split(body).ok_or_else(unsupported)?;
    let child = |key: &str, text| node(place, text, Node::child_path(path, key), depth + 1);
    match (name, parts) {
        (Some("None"), _) => Ok(Value::Absent),
        (Some("Some"), Parts::Items(items)) if items.len() == 1 => {
            Ok(node(place, items[0], path.to_owned(), depth + 1)?.value)
        }
        (Some(name), Parts::Items(items)) if !items.is_empty() => Err(place
            .error(format!("the values of {} need field names", quote(name)))
            .with_hint("as in Wall(temperature: 273); a formula goes in double quotes")),
        (None, Parts::Items(items)) => {
            let items = items.iter().enumerate();
            let items = items.map(|(index, item)| child(&index.to_string(), item));
            Ok(Value::List(items.collect::<Result<_>>()?))
        }
        (name, Parts::Items(_)) => Ok(Value::Record {
            name: name.map(Into::into),
            entries: vec![],
        }),
        (name, Parts::Entries(pairs)) => {
            let mut seen = HashSet::new();
            let mut entries = Vec::new();
            for (key, value) in pairs {
                let key_place = place.of(skip_comments(key));
                let key = key_text(key)
                    .ok_or_else(|| key_place.error("a key must be a name in double quotes"))?;
                if !seen.insert(canonical(&key).to_owned()) {
                    let message = format!("duplicate key {}", quote(&key));
                    return Err(key_place.error(message).with_hint("give it once"));
                }
                entries.push(Entry {
                    node: child(&key, value)?,
                    key,
                    key_place,
                });
            }
            Ok(Value::Record {
                name: name.map(Into::into),
                entries,
            })
        }
    }
}

fn key_text(raw: &str) -> Option<String> {
    let bare = raw.trim();
    let is_word = bare.chars().all(|c| c.is_alphanumeric() || c == '_');
    ron::from_str(raw)
        .ok()
        .or_else(|| is_word.then(|| bare.to_owned()))
}

fn skip_comments(text: &str) -> &str {
    ron::Deserializer::from_str(text).map_or(text, |parser| parser.remainder())
}

/// The unparsed contents of one pair of brackets.
enum Parts<'a> {
    Items(Vec<&'a str>),
    Entries(Vec<(&'a str, &'a str)>),
}

fn split(body: &str) -> Option<Parts<'_>> {
    if body.is_empty() {
        return Some(Parts::Entries(Vec::new()));
    }
    if !body.starts_with(['(', '[', '{']) {
        return None;
    }
    let splitter = Splitter {
        keys_are_values: body.starts_with('{'),
    };
    ron::Deserializer::from_str(body)
        .ok()?
        .deserialize_any(splitter)
        .ok()
}

struct Splitter {
    keys_are_values: bool,
}

impl<'a> Visitor<'a> for Splitter {
    type Value = Parts<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("brackets")
    }

    fn visit_unit<E>(self) -> std::result::Result<Parts<'a>, E> {
        Ok(Parts::Entries(Vec::new()))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut seq: A) -> std::result::Result<Parts<'a>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = seq.next_element::<&RawValue>()? {
            items.push(item.get_ron());
        }
        Ok(Parts::Items(items))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> std::result::Result<Parts<'a>, A::Error> {
        let mut entries = Vec::new();
        loop {
            let key = if self.keys_are_values {
                map.next_key::<&RawValue>()?.map(RawValue::get_ron)
            } else {
                map.next_key::<&str>()?
            };
            let Some(key) = key else {
                return Ok(Parts::Entries(entries));
            };
            entries.push((key, map.next_value::<&RawValue>()?.get_ron()));
        }
    }
}

fn too_deep(place: &Place) -> InputError {
    place.error(format!(
        "brackets nest deeper than the limit of {MAX_NESTING}"
    ))
}

fn syntax_error(place: &Place, error: &ron::Error) -> InputError {
    use ron::Error as E;
    if *error == E::ExceededRecursionLimit {
        return too_deep(place);
    }
    if let Some(comma) = decimal_comma_before(place) {
        return comma.error(DECIMAL_COMMA);
    }
    if place.rest().trim().is_empty() {
        let end = place.before().trim_end();
        return place
            .of(&end[end.len()..])
            .error("the text ends too early")
            .with_hint("a bracket, a quote or a comment is still open");
    }
    let hint = match (error, place.rest().chars().next()) {
        _ if follows_number(place) && is_unit_next(place) => UNQUOTED_UNIT,
        (_, Some('#' | '%')) => "comments start with //",
        (_, Some('“' | '”' | '„' | '‘' | '’' | '\'')) | (E::ExpectedChar, _) => {
            "text goes in straight double quotes: \"Ar\""
        }
        (_, Some('−' | '–')) => "this dash is not a minus sign: type -",
        (_, Some(c)) if c.is_whitespace() && !c.is_ascii() => "retype this as an ordinary space",
        (_, Some('*' | '/' | '^')) => UNQUOTED_FORMULA,
        (E::UnexpectedChar(_), _) if place.before().chars().nth_back(1) == Some('/') => {
            UNQUOTED_FORMULA
        }
        (_, Some('=')) => "a field is written `name: value`",
        (E::InvalidEscape(_), _) => "write \\\\ for a backslash",
        (E::ExpectedComma, _) => "a comma or a closing bracket is missing before this",
        (E::TrailingCharacters, _) => "a case is one pair of round brackets around all its fields",
        _ => "look for a missing comma, bracket or quote just before this",
    };
    let cause = clip(&error.to_string(), 200);
    place.error(format!("invalid RON: {cause}")).with_hint(hint)
}

fn follows_number(place: &Place) -> bool {
    (place.before().trim_end()).ends_with(|c: char| c.is_ascii_digit() || c == '.')
}

fn is_unit_next(place: &Place) -> bool {
    let mut parts = place.rest().split([',', ')', ']', '}', '\n']);
    (parts.next().and_then(Unit::parse)).is_some_and(|unit| unit != Unit::SI)
}

/// The parser stops either at the digits after a decimal comma, or just past them.
fn decimal_comma_before(place: &Place) -> Option<Place> {
    let in_number = |c: char| c.is_ascii_digit() || "eE+-".contains(c);
    let head = place
        .before()
        .trim_end()
        .trim_end_matches(in_number)
        .strip_suffix(',')?;
    let whole = place.of(head);
    is_comma_between_digits(whole.rest(), head.len()).then(|| place.of(&head[head.len()..]))
}
