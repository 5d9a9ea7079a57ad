//! The tree of a case file.

use boltzmix_core::gas::noble::canonical;

use super::Place;
use crate::InputError;
use crate::wording::{clip, quote};

/// A value, with where it was written and what it is called.
#[derive(Clone, Debug)]
pub struct Node {
    pub value: Value,
    pub place: Place,
    /// Its dotted path, for messages; empty for the whole case.
    pub path: String,
}

/// The forms that RON values take.
#[derive(Clone, Debug)]
pub enum Value {
    /// `None`, which is the same as leaving the field out.
    Absent,
    Bool(bool),
    Number(f64),
    Text(String),
    /// `[a, b]` or `(a, b)`.
    List(Vec<Node>),
    /// `Name`, `Name(key: a)`, `(key: a)` or `{"key": a}`.
    Record {
        name: Option<String>,
        entries: Vec<Entry>,
    },
}

/// A field of a struct, or an entry of a map.
#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    pub key_place: Place,
    pub node: Node,
}

impl Node {
    /// The path of the child `key` of the node at `parent`.
    pub fn child_path(parent: &str, key: &str) -> String {
        let dot = if parent.is_empty() { "" } else { "." };
        clip(&format!("{parent}{dot}{key}"), 100)
    }

    /// How messages refer to this value.
    pub fn subject(&self) -> String {
        if self.path.is_empty() {
            "the case".to_owned()
        } else {
            quote(&self.path)
        }
    }

    /// An error that points here, and says `predicate` of this value.
    pub fn error(&self, predicate: impl AsRef<str>) -> InputError {
        self.place
            .error(format!("{} {}", self.subject(), predicate.as_ref()))
    }

    /// A quoted text or a bare word.
    pub fn word(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            Value::Record { name, entries } if entries.is_empty() => name.as_deref(),
            _ => None,
        }
    }

    /// The index of the child that one part of a dotted path means: a field, a position in a
    /// list, or the list item of that `name`.
    pub fn position(&self, key: &str) -> Option<usize> {
        let is_key = |name: &str| canonical(name) == canonical(key);
        match &self.value {
            Value::Record { entries, .. } => entries.iter().position(|entry| is_key(&entry.key)),
            Value::List(items) => {
                let index = key.parse().ok().filter(|&index| index < items.len());
                index.or_else(|| {
                    items
                        .iter()
                        .position(|item| item.name().is_some_and(is_key))
                })
            }
            _ => None,
        }
    }

    /// The child that one part of a dotted path means, unless it is `None`.
    pub fn get(&self, key: &str) -> Option<&Node> {
        let index = self.position(key)?;
        let child = match &self.value {
            Value::Record { entries, .. } => &entries[index].node,
            Value::List(items) => &items[index],
            _ => return None,
        };
        (!matches!(child.value, Value::Absent)).then_some(child)
    }

    /// The node at a dotted path, or the nearest one that encloses it.
    pub fn nearest(&self, path: &str) -> &Node {
        let (key, rest) = path.split_once('.').unwrap_or((path, ""));
        self.get(key).map_or(self, |child| child.nearest(rest))
    }

    /// The text of this record's `name` field.
    pub fn name(&self) -> Option<&str> {
        self.get("name")?.word()
    }
}
