//! The values that fields take, and how they are spelt in a case file.

use std::fmt::{self, Display};
use std::path::Path;

/// A number in SI units, or text: a formula such as `"300 + 50*tanh(t/1e-6)"`, or a number with a unit.
#[derive(Clone, Debug)]
pub struct Quantity(Ron);

/// A [`Quantity`] for all species, or one for each: `273.0` or `[("He", 0.4), ("Xe", 0.95)]`.
#[derive(Clone, Debug)]
pub struct Quantities(Ron);

/// The x, y and z components of a vector, such as `[0.0, 50.0, 0.0]`, for all species or for each.
#[derive(Clone, Debug)]
pub struct Vectors(Ron);

/// A value as a case file has it.
#[derive(Clone, Debug)]
pub(super) struct Ron(String);

/// A struct or a variant of a case file. A field that is set again keeps its last value.
#[derive(Clone, Debug, Default)]
pub(super) struct Fields {
    variant: &'static str,
    entries: Vec<(&'static str, Ron)>,
}

/// What can stand in a case file.
pub(super) trait Spell {
    fn spell(self) -> Ron;
}

impl Quantities {
    /// From any list of species' names and their values.
    pub fn by_species<N: AsRef<str>, Q: Into<Quantity>>(
        values: impl IntoIterator<Item = (N, Q)>,
    ) -> Self {
        Self(Ron::map::<Quantity, _, _>(values))
    }
}

impl Vectors {
    /// From a list of species' names and their vectors.
    pub fn by_species<N: AsRef<str>, Q: Into<Quantity>>(
        values: impl IntoIterator<Item = (N, [Q; 3])>,
    ) -> Self {
        Self(Ron::map::<Self, _, _>(values))
    }
}

impl From<f64> for Quantity {
    fn from(value: f64) -> Self {
        Self(value.spell())
    }
}

impl From<i32> for Quantity {
    fn from(value: i32) -> Self {
        f64::from(value).into()
    }
}

impl From<&str> for Quantity {
    fn from(text: &str) -> Self {
        Self(text.spell())
    }
}

impl From<String> for Quantity {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl<Q: Into<Quantity>> From<Q> for Quantities {
    fn from(value: Q) -> Self {
        Self(value.into().0)
    }
}

impl<Q: Into<Quantity>, const N: usize> From<[(&str, Q); N]> for Quantities {
    fn from(values: [(&str, Q); N]) -> Self {
        Self::by_species(values)
    }
}

impl<Q: Into<Quantity>> From<[Q; 3]> for Vectors {
    fn from(components: [Q; 3]) -> Self {
        Self(Ron::tuple(components.map(Into::<Quantity>::into)))
    }
}

impl Ron {
    /// A variant with no fields, whose Rust name is that of the case file.
    pub fn word(variant: impl fmt::Debug) -> Self {
        Self(format!("{variant:?}"))
    }

    pub fn list(items: impl IntoIterator<Item = impl Spell>) -> Self {
        Self(format!("[{}]", joined(items)))
    }

    pub fn tuple(items: impl IntoIterator<Item = impl Spell>) -> Self {
        Self(format!("({})", joined(items)))
    }

    pub fn map<T: Spell, K: AsRef<str>, V: Into<T>>(
        entries: impl IntoIterator<Item = (K, V)>,
    ) -> Self {
        let entry = |(key, value): (K, V)| {
            Self(format!(
                "{}: {}",
                key.as_ref().spell(),
                value.into().spell()
            ))
        };
        Self(format!("{{{}}}", joined(entries.into_iter().map(entry))))
    }
}

fn joined(items: impl IntoIterator<Item = impl Spell>) -> String {
    let texts: Vec<String> = items.into_iter().map(|item| item.spell().0).collect();
    texts.join(", ")
}

impl Display for Ron {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl Fields {
    pub fn variant(variant: &'static str) -> Self {
        Self::default().named(variant)
    }

    pub fn named(self, variant: &'static str) -> Self {
        Self { variant, ..self }
    }

    pub fn with(mut self, key: &'static str, value: impl Spell) -> Self {
        self.entries.retain(|entry| entry.0 != key);
        self.entries.push((key, value.spell()));
        self
    }
}

/// One field a line, so that an error's excerpt shows the field at fault.
impl Spell for Fields {
    fn spell(self) -> Ron {
        if self.entries.is_empty() && !self.variant.is_empty() {
            return Ron(self.variant.into());
        }
        let line = |(key, value): &(&str, Ron)| {
            format!("    {key}: {},\n", value.0.replace('\n', "\n    "))
        };
        let lines: String = self.entries.iter().map(line).collect();
        Ron(format!("{}(\n{lines})", self.variant))
    }
}

impl Spell for Ron {
    fn spell(self) -> Ron {
        self
    }
}

/// Rust and RON spell these alike, and a float reads back as the same number.
macro_rules! spell_as_rust {
    ($($kind:ty),*) => {$(
        impl Spell for $kind {
            fn spell(self) -> Ron {
                Ron::word(self)
            }
        }
    )*};
}
spell_as_rust!(f64, usize, bool, &str);

impl Spell for &Path {
    fn spell(self) -> Ron {
        self.to_string_lossy().as_ref().spell()
    }
}

/// Lets wrappers of a [`Ron`] or of [`Fields`] stand in a case file.
macro_rules! spell_inner {
    ($($kind:ty),*) => {$(
        impl Spell for $kind {
            fn spell(self) -> Ron {
                self.0.spell()
            }
        }
    )*};
}
spell_inner!(Quantity, Quantities, Vectors);
pub(super) use spell_inner;

/// For a wrapper of [`Fields`], a method for each field, which has the field's name.
macro_rules! setters {
    ($($(#[$doc:meta])* $field:ident: $kind:ty,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $field(self, value: impl Into<$kind>) -> Self {
            Self(self.0.with(stringify!($field), Into::<$kind>::into(value)))
        }
    )*};
}
pub(super) use setters;

/// Like [`setters`], for fields that take one type alone, so that a literal needs no suffix.
macro_rules! exact_setters {
    ($($(#[$doc:meta])* $field:ident: $kind:ty,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $field(self, value: $kind) -> Self {
            Self(self.0.with(stringify!($field), value))
        }
    )*};
}
pub(super) use exact_setters;

/// Like [`setters`], for fields that name a file.
macro_rules! file_setters {
    ($($(#[$doc:meta])* $field:ident,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $field(self, path: impl AsRef<std::path::Path>) -> Self {
            Self(self.0.with(stringify!($field), path.as_ref()))
        }
    )*};
}
pub(super) use {file_setters, spell_as_rust};
