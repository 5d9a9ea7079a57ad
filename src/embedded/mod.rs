//! The cases and the shaders that are part of the program. A packaged crate can embed only files in its
//! own folder, so this one does it for the others.

mod cases;
mod shaders;

use boltzmix_backend::Shaders;
use boltzmix_case::{Builtins, Case, CaseSource, InputError};

/// What `cases/` and `assets/reference/` hold.
pub const BUILTINS: Builtins = Builtins {
    cases: cases::CASES,
    tables: cases::TABLES,
    meshes: cases::MESHES,
};

/// What `shaders/` holds.
pub const SHADERS: Shaders = Shaders(shaders::FILES);

/// Reads a case file or a built-in case.
pub fn load(path_or_name: &str, overrides: &[(String, String)]) -> Result<Case, InputError> {
    CaseSource::read(path_or_name, overrides, BUILTINS)?.case(&[], BUILTINS)
}

/// Reads the text of a case.
pub fn parse(text: &str) -> Result<Case, InputError> {
    Case::from_text(text, None, BUILTINS)
}

/// A built-in case with other values at some paths.
#[cfg(test)]
pub fn changed(name: &str, changes: &[(&str, &str)]) -> Case {
    let owned = changes
        .iter()
        .map(|&(path, value)| (path.into(), value.into()));
    load(name, &Vec::from_iter(owned)).unwrap()
}
