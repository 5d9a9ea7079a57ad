//! Reads single nodes as the plain types of the schema.

use std::ops::RangeInclusive;

use boltzmix_core::gas::{Species, noble};
use boltzmix_core::limits::Bounds;

use super::Context;
use super::varying::Extent;
use crate::error::{InputError, Result};
use crate::text::{Entry, Node, Place, Value};
use crate::wording::{DECIMAL_COMMA, is_comma_between_digits, number, quote, suggest};

impl Node {
    /// The error of a value that is not of the form `expected`.
    pub(super) fn mismatch(&self, expected: &str) -> InputError {
        let found = match &self.value {
            Value::Absent => "`None`".to_owned(),
            Value::Bool(value) => format!("`{value}`"),
            Value::Number(value) => format!("the number {}", number(*value)),
            Value::Text(text) => format!("the text {}", quote(text)),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Record {
                name: Some(name), ..
            } => quote(name),
            Value::Record { .. } => "a set of fields".to_owned(),
        };
        self.error(format!("must be {expected}, but is {found}"))
    }

    /// The fields of a struct or the entries of a map.
    pub(super) fn entries(&self) -> Result<&[Entry]> {
        match &self.value {
            Value::Record { name, entries } if name.is_none() || !entries.is_empty() => Ok(entries),
            Value::List(items) if items.is_empty() => Ok(&[]),
            _ => Err(self.mismatch("a set of fields, as in (name: value)")),
        }
    }

    /// Checks that this is a struct with no fields but `known`.
    pub(super) fn allow(&self, known: &[&str]) -> Result<()> {
        let Some(unknown) = self
            .entries()?
            .iter()
            .find(|entry| !known.contains(&entry.key.as_str()))
        else {
            return Ok(());
        };
        let message = format!(
            "unknown field {} in {}",
            quote(&unknown.key),
            self.subject()
        );
        Err(unknown
            .key_place
            .error(message)
            .with_hint(suggest(&unknown.key, known)))
    }

    /// The field `key`, which must be there.
    pub(super) fn require(&self, key: &str) -> Result<&Node> {
        self.get(key)
            .ok_or_else(|| self.error(format!("is missing the field `{key}`")))
    }

    /// The field `key` as `read` takes it, if it is there.
    pub(super) fn optional<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Node) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The meaning of this variant, whose name may be in any letter case and whose fields may be
    /// only those listed with it.
    pub(super) fn variant<T: Copy>(&self, variants: &[(&str, T, &[&str])]) -> Result<T> {
        let names: Vec<_> = variants.iter().map(|variant| variant.0).collect();
        let (Value::Text(name)
        | Value::Record {
            name: Some(name), ..
        }) = &self.value
        else {
            return Err(self.mismatch(&format!("one of {}", names.join(", "))));
        };
        let spelling = name.replace('_', "");
        let &(_, meaning, fields) = variants
            .iter()
            .find(|variant| variant.0.eq_ignore_ascii_case(&spelling))
            .ok_or_else(|| {
                self.error(format!("cannot be {}", quote(name)))
                    .with_hint(suggest(name, &names))
            })?;
        if self.word().is_none() {
            self.allow(fields)?;
        }
        Ok(meaning)
    }

    pub(crate) fn text(&self) -> Result<&str> {
        self.word()
            .ok_or_else(|| self.mismatch("text in double quotes"))
    }

    /// One line of printable text.
    pub(super) fn label(&self, max_chars: usize) -> Result<&str> {
        let text = self.text()?;
        if text.chars().count() > max_chars {
            return Err(self.error(format!(
                "is longer than the limit of {max_chars} characters"
            )));
        }
        if text.contains(char::is_control) {
            return Err(self.error("must be printable text on one line"));
        }
        Ok(text)
    }

    pub(super) fn flag(&self) -> Result<bool> {
        match self.value {
            Value::Bool(value) => Some(value),
            _ => self
                .word()
                .and_then(|word| word.to_lowercase().parse().ok()),
        }
        .ok_or_else(|| self.mismatch("true or false"))
    }

    /// A number, or a formula with no variable.
    pub(super) fn number(&self, bounds: Bounds) -> Result<f64> {
        Ok(self
            .formula(bounds, Extent::Fixed("give a plain number"))?
            .eval(0.0))
    }

    /// A whole number.
    pub(super) fn count(&self, range: RangeInclusive<usize>) -> Result<usize> {
        let value = self.number(Bounds::new(*range.start() as f64, *range.end() as f64, ""))?;
        if value.fract() != 0.0 {
            return Err(self.mismatch("a whole number"));
        }
        Ok(value as usize)
    }

    /// One of a few whole numbers.
    pub(super) fn size(&self, sizes: &[usize]) -> Result<usize> {
        let value = self.count(0..=usize::MAX).ok();
        value.filter(|value| sizes.contains(value)).ok_or_else(|| {
            let sizes: Vec<_> = sizes.iter().map(usize::to_string).collect();
            self.mismatch(&format!("one of {}", sizes.join(", ")))
        })
    }

    pub(super) fn list(&self, max_len: usize) -> Result<&[Node]> {
        match &self.value {
            Value::List(items) if items.len() <= max_len => Ok(items),
            Value::List(items) => Err(self.error(format!(
                "has {} entries, over the limit of {max_len}",
                items.len()
            ))),
            _ => Err(self.mismatch("a list in square brackets")),
        }
    }

    /// Exactly `N` values, as in `example`.
    pub(super) fn tuple<const N: usize>(&self, example: &str) -> Result<&[Node; N]> {
        let items = self.list(usize::MAX).unwrap_or_default();
        items.try_into().map_err(|_| {
            let error = self.mismatch(&format!("{N} values, as in {example}"));
            if items.len() > N {
                blame_decimal_comma(error, items)
            } else {
                error
            }
        })
    }

    /// A list of numbers, in which `1,5` could be one or two.
    pub(super) fn numbers(
        &self,
        max_len: usize,
        bounds: Bounds,
        context: &mut Context,
    ) -> Result<Vec<f64>> {
        let items = self.list(max_len)?;
        let values: Result<Vec<_>> = items.iter().map(|item| item.number(bounds)).collect();
        let tight = items
            .iter()
            .filter(|item| follows_tight_comma(&item.place))
            .count();
        if tight > 0 && tight + 1 < items.len() {
            context.warn(
                self,
                format!("is read as {} numbers; {DECIMAL_COMMA}", items.len()),
            );
        }
        values.map_err(|error| blame_decimal_comma(error, items))
    }

    /// The index of the species that this node names.
    pub(super) fn species(&self, species: &[Species]) -> Result<usize> {
        species_index(self.text()?, &self.place, species)
    }

    /// Whether this is a map by species name, and not one value for all.
    pub(super) fn is_map(&self) -> bool {
        matches!(self.value, Value::Record { name: None, .. })
    }

    /// The field `key` for each species: one value for all, or a map that may leave some out.
    pub(super) fn by_species<T: Clone>(
        &self,
        key: &str,
        species: &[Species],
        read: impl Fn(&Node) -> Result<T>,
    ) -> Result<Vec<Option<T>>> {
        let Some(map) = self.get(key).filter(|node| node.is_map()) else {
            return Ok(vec![self.optional(key, read)?; species.len()]);
        };
        let mut values = vec![None; species.len()];
        for entry in map.entries()? {
            let index = species_index(&entry.key, &entry.key_place, species)?;
            let is_given = !matches!(entry.node.value, Value::Absent);
            values[index] = is_given.then(|| read(&entry.node)).transpose()?;
        }
        Ok(values)
    }
}

fn species_index(name: &str, place: &Place, species: &[Species]) -> Result<usize> {
    let names = species.iter().map(|species| species.name.as_str());
    let canonical = noble::canonical(name);
    (names.clone().position(|known| known == canonical)).ok_or_else(|| {
        let message = format!(
            "unknown species {}: it is not in `gas.species`",
            quote(name)
        );
        place
            .error(message)
            .with_hint(suggest(name, &names.collect::<Vec<_>>()))
    })
}

fn follows_tight_comma(place: &Place) -> bool {
    let before = place.before();
    is_comma_between_digits(place.of(before).rest(), before.len().saturating_sub(1))
}

fn blame_decimal_comma(error: InputError, items: &[Node]) -> InputError {
    if items.iter().any(|item| follows_tight_comma(&item.place)) {
        return error.with_hint(DECIMAL_COMMA);
    }
    error
}
