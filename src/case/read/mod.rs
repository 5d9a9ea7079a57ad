//! Checks the tree of a case file, one section a file.

mod boundary;
mod domain;
mod forces;
mod gas;
mod numerics;
mod output;
mod plane;
mod presence;
mod solve;
mod state;
mod steadiness;
mod tabulated;
mod values;
mod varying;

pub use gas::KernelFunction;

use std::path::Path;

use super::Case;
use super::error::Result;
use super::load::Input;
use super::text::{Node, Place, encoding};
use super::wording::quote;
use crate::limits::MAX_TITLE_CHARS;

/// What the readers of all sections share.
struct Context<'a> {
    /// Where the case file is; a built-in case is nowhere.
    folder: Option<&'a Path>,
    warnings: Vec<String>,
}

impl Context<'_> {
    /// Notes a doubt that says `predicate` of `node`.
    fn warn(&mut self, node: &Node, predicate: impl AsRef<str>) {
        self.warnings.push(format!(
            "{}: {} {}",
            node.place,
            node.subject(),
            predicate.as_ref()
        ));
    }

    /// The file that `node` names, as `read` takes it, and its path. A name from the command line
    /// is found from the working directory first, as the shell completed it.
    fn read<T>(
        &self,
        node: &Node,
        read: impl FnOnce(&Path) -> std::io::Result<T>,
    ) -> Result<(T, String)> {
        let name = &node.file_name(self.folder)?;
        let path = match self.folder {
            Some(folder) if !(node.place.is_setting() && name.is_file()) => folder.join(name),
            _ => name.to_owned(),
        };
        let shown = path.to_string_lossy();
        // Opening a pipe or a terminal could wait for ever.
        let content = if path.exists() && !path.is_file() {
            Err(std::io::Error::other("it is not a regular file"))
        } else {
            read(&path)
        };
        content
            .map(|content| (content, shown.to_string()))
            .map_err(|cause| {
                node.error(format!(
                    "names {}, which cannot be read: {cause}",
                    quote(&shown)
                ))
                .with_hint("files are found relative to the case file")
            })
    }

    /// The start of the text file that `node` names, of at most `limit` bytes.
    fn open(&self, node: &Node, limit: usize) -> Result<Place> {
        let (text, path) = self.read(node, |path| encoding::read(path, limit))?;
        Ok(Place::file(&path, text))
    }
}

/// Checks `input`, whose files are in `folder`. A `kernel` takes the place of its model.
pub fn case(
    name: &str,
    input: Input,
    folder: Option<&Path>,
    kernel: Option<KernelFunction>,
) -> Result<Case> {
    let root = input.tree()?;
    root.allow(&[
        "title",
        "gas",
        "domain",
        "initial",
        "acceleration",
        "gradients",
        "solve",
        "numerics",
        "output",
    ])?;
    let mut context = Context {
        folder,
        warnings: Vec::new(),
    };
    let title = root.optional("title", |node| node.label(MAX_TITLE_CHARS))?;
    let gas = gas::read(root.require("gas")?, kernel, &mut context)?;
    let solve = solve::read(&root, &mut context)?;
    let (domain, initial) = domain::read(&root, &gas, &solve, &mut context)?;
    let numerics = root.optional("numerics", |node| numerics::read(node, &gas, &domain))?;
    let mut case = Case {
        name: name.to_owned(),
        title: title
            .filter(|title| !title.is_empty())
            .unwrap_or(name)
            .to_owned(),
        numerics: numerics.unwrap_or_else(|| numerics::automatic(&gas)),
        output: output::read(&root, &gas, &domain, &solve, &mut context)?,
        acceleration: forces::acceleration(&root, &gas, &domain)?,
        gradients: root.optional("gradients", |node| {
            forces::gradients(node, &gas, &domain, &initial)
        })?,
        gas,
        domain,
        initial,
        inherited: Vec::new(),
        solve,
        warnings: Vec::new(),
        input,
    };
    presence::check(&case, &root, &mut context)?;
    steadiness::check(&case, &root)?;
    case.warnings = context.warnings;
    Ok(case)
}
