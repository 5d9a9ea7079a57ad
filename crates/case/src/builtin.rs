//! The cases, meshes and reference tables that are part of the program.

use crate::wording::suggest;

/// A case that can be run by name.
#[derive(Clone, Copy, Debug)]
pub struct Builtin {
    /// Its lower-case name.
    pub name: &'static str,
    /// One line on what it is.
    pub title: &'static str,
    /// Its case file, which runs unchanged from any folder.
    pub text: &'static str,
}

/// The name and the text of each.
type Texts = &'static [(&'static str, &'static str)];

/// What a case can name without a file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Builtins {
    /// In the order to list them.
    pub cases: Texts,
    /// For `output.reference`.
    pub tables: Texts,
    /// For `built-in:NAME`.
    pub meshes: Texts,
}

impl Builtins {
    /// Every case.
    pub fn all(self) -> impl Iterator<Item = Builtin> {
        self.cases.iter().map(|&(name, text)| {
            let title = text
                .split_once("title: \"")
                .and_then(|(_, rest)| rest.split('"').next());
            Builtin {
                name,
                title: title.unwrap_or(name),
                text,
            }
        })
    }

    /// The case of this name, in any letter case.
    pub fn find(self, name: &str) -> Option<Builtin> {
        self.all().find(|case| case.name.eq_ignore_ascii_case(name))
    }

    /// Offers the cases whose names are nearest to one that is unknown.
    pub fn suggest(self, name: &str) -> String {
        suggest(name, &self.all().map(|case| case.name).collect::<Vec<_>>())
    }

    /// The name and text of the reference table of this name, in any letter case.
    pub(crate) fn table(self, name: &str) -> Option<(&'static str, &'static str)> {
        (self.tables.iter().copied()).find(|(known, _)| known.eq_ignore_ascii_case(name))
    }

    /// The text of the mesh that `built-in:NAME` stands for. The prefix keeps it from standing in for
    /// a user's missing file.
    pub(crate) fn mesh(self, file: &str) -> Option<&'static str> {
        let name = file.strip_prefix("built-in:")?;
        Some(self.meshes.iter().find(|mesh| mesh.0 == name)?.1)
    }
}
