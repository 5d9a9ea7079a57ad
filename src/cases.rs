//! What a program can ask of a case, and how it makes one case from another.

use std::fmt::Display;

use crate::case::{Case, InputError, Solve, builtin, suggest};
use crate::error::Error;
use crate::output::size;

impl Case {
    /// The name and the title of each built-in case.
    pub fn builtins() -> impl Iterator<Item = (&'static str, &'static str)> {
        builtin::all().map(|case| (case.name, case.title))
    }

    /// The case file of a built-in case, to start one of your own from.
    pub fn builtin_text(name: &str) -> Result<&'static str, Error> {
        let case = builtin::find(name).ok_or_else(|| {
            let names: Vec<_> = builtin::all().map(|case| case.name).collect();
            let cause = format!("there is no built-in case `{name}`");
            Error::hinted(cause, suggest(name, &names))
        })?;
        Ok(case.text)
    }

    /// The stem of its file or its built-in name; `case` if it has neither.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its title, or else its name.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Whether it asks for an evolution in time, and not for a steady state.
    pub fn is_transient(&self) -> bool {
        matches!(self.solve, Solve::Transient { .. })
    }

    /// Doubts about the input that do not stop a run. A solution's warnings begin with them.
    pub fn warnings(&self) -> Vec<String> {
        let doubt = size::doubt(self).filter(|doubt| !self.warnings.contains(doubt));
        self.warnings.iter().cloned().chain(doubt).collect()
    }

    /// A copy with other values, each at a dotted path as in `--set`. It holds the meshes and
    /// tables that this case read, and reads only a file that a change names. A case with a kernel of your own must be built anew instead.
    ///
    /// ```
    /// let case = boltzmix::Case::load("c-01", &[])?;
    /// let thinner = case.with([("initial.knudsen", 10.0)])?;
    /// let mirrored = case.with([("domain.left", "Specular")])?;
    /// assert!(case.with([("initial.knudsen", -1.0)]).is_err());
    /// # Ok::<(), boltzmix::Error>(())
    /// ```
    pub fn with(
        &self,
        changes: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>,
    ) -> Result<Self, InputError> {
        let spelt = changes
            .into_iter()
            .map(|(path, value)| (path.as_ref().into(), value.to_string()));
        self.overridden(&spelt.collect::<Vec<_>>())
    }
}
