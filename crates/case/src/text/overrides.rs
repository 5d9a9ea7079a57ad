//! Applies `--set PATH=VALUE` to the tree, before anything is checked.

use boltzmix_core::gas::noble::canonical;
use boltzmix_core::limits::{MAX_NESTING, MAX_SPECIES};

use super::{Entry, Node, Place, Value, file_names, syntax};
use crate::error::Result;
use crate::units;
use crate::wording::{quote, suggest};

/// Puts `value` at the dotted `path`, making the sections on the way if they are absent.
pub fn apply(root: &mut Node, path: &str, value: &str) -> Result<()> {
    let (path, value) = (path.trim(), value.trim());
    let start = match path {
        _ if is_bare_text(path, value) => Place::setting(path, value),
        _ => Place::setting(path, &with_quoted_quantities(value)),
    };
    let (path, value) = (&start.rest()[..path.len()], &start.rest()[path.len() + 1..]);
    let keys: Vec<_> = path.split('.').collect();
    if keys.contains(&"") || keys.len() > MAX_NESTING || value.is_empty() {
        let hint = "as in --set domain.left.temperature=300";
        return Err(start
            .error("an override needs a dotted path and a value")
            .with_hint(hint));
    }
    let species = species_names(root);
    let mut node = root;
    for key in keys {
        let place = start.of(key);
        make_room(node, key, &place, &species);
        node = child(node, key, place)?;
    }
    *node = parse_value(start.of(value), &node.path)?;
    Ok(())
}

/// Shells strip quotes, so within brackets a number with a unit needs none.
fn with_quoted_quantities(value: &str) -> String {
    let is_sign = |c: char| ",:()[]{}".contains(c);
    let quote_part = |part: &str| {
        let (item, sign) = part.split_at(part.trim_end_matches(is_sign).len());
        match units::is_quantity(item) {
            true => format!("{:?}{sign}", item.trim()),
            false => part.to_owned(),
        }
    };
    let parts = value
        .split('"')
        .enumerate()
        .map(|(index, part)| match index % 2 {
            0 => part.split_inclusive(is_sign).map(quote_part).collect(),
            _ => part.to_owned(),
        });
    let quoted = parts.collect::<Vec<String>>().join("\"");
    let is_ron = |text: &str| syntax::parse(&Place::file("", text.to_owned()), "").is_ok();
    match value.ends_with([')', ']', '}']) && !is_ron(value) && is_ron(&quoted) {
        true => quoted,
        false => value.to_owned(),
    }
}

fn species_names(root: &Node) -> Vec<String> {
    match &root.nearest("gas.species").value {
        Value::List(items) => items
            .iter()
            .filter_map(Node::name)
            .map(|name| canonical(name).to_owned())
            .collect(),
        _ => Vec::new(),
    }
}

/// Spells out what the case leaves implicit, so that `node` can have a child `key`.
fn make_room(node: &mut Node, key: &str, place: &Place, species: &[String]) {
    let child = |key: &str, value: Value| Node {
        value,
        place: place.clone(),
        path: Node::child_path(&node.path, key),
    };
    let is_species = species.iter().any(|name| name == canonical(key));
    let is_velocity = node.path.split('.').any(|part| part == "velocity");
    node.value = match &node.value {
        Value::Absent if is_velocity && !is_species => Value::List(
            ["0", "1", "2"]
                .map(|axis| child(axis, Value::Number(0.0)))
                .into(),
        ),
        Value::Absent => {
            node.place = place.clone();
            Value::Record {
                name: None,
                entries: Vec::new(),
            }
        }
        // One value for all species becomes one for each, so that the others keep theirs.
        shared @ (Value::Number(_) | Value::Text(_) | Value::List(_))
            if is_species && node.position(key).is_none() =>
        {
            let entry = |name: &String| Entry {
                key: name.clone(),
                key_place: place.clone(),
                node: Node {
                    place: node.place.clone(),
                    ..child(name, shared.clone())
                },
            };
            Value::Record {
                name: None,
                entries: species.iter().take(MAX_SPECIES).map(entry).collect(),
            }
        }
        _ => return,
    };
}

fn child<'a>(node: &'a mut Node, key: &str, place: Place) -> Result<&'a mut Node> {
    let position = node.position(key);
    let missing = place.error(format!("{} has no part {}", node.subject(), quote(key)));
    match &mut node.value {
        Value::Record { entries, .. } => {
            let index = position.unwrap_or(entries.len());
            if position.is_none() {
                let path = Node::child_path(&node.path, key);
                let node = Node {
                    value: Value::Absent,
                    place: place.clone(),
                    path,
                };
                entries.push(Entry {
                    key: key.to_owned(),
                    key_place: place,
                    node,
                });
            }
            Ok(&mut entries[index].node)
        }
        Value::List(items) => match position {
            Some(index) => Ok(&mut items[index]),
            None => {
                let names = items.iter().filter_map(Node::name).map(str::to_owned);
                let positions = (0..items.len()).map(|index| index.to_string());
                Err(missing.with_hint(suggest(key, &names.chain(positions).collect::<Vec<_>>())))
            }
        },
        _ => Err(missing.with_hint("it is a single value: set it as a whole")),
    }
}

/// Shells strip quotes, so whatever is neither RON nor a failed attempt at it is text.
fn parse_value(place: Place, path: &str) -> Result<Node> {
    let text = place.rest();
    let meant_as_ron =
        text.starts_with(['[', '{', '"']) || (text.contains('(') && text.contains(':'));
    let is_text = is_bare_text(path, text);
    match syntax::parse(&place, path) {
        Ok(node) if !is_text => Ok(node),
        Err(error) if meant_as_ron && !is_text => Err(error),
        _ => Ok(Node {
            value: Value::Text(text.to_owned()),
            place,
            path: path.to_owned(),
        }),
    }
}

/// Whether a value is a title or a file's name without quotes. Those may hold any sign.
fn is_bare_text(path: &str, value: &str) -> bool {
    let is_ron = value == "None"
        || ["Some(", "r\"", "r#"]
            .iter()
            .any(|own| value.starts_with(own));
    !value.starts_with('"') && (path == "title" || file_names::is_field(path) && !is_ron)
}
