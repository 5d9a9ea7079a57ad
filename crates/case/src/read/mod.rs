//! Checks the tree of a case file, one section a file.

mod boundary;
mod domain;
mod forces;
mod gas;
mod mesh;
mod numerics;
mod output;
mod periodic;
mod plane;
mod presence;
mod solve;
mod state;
mod steadiness;
mod tabulated;
mod values;
mod varying;

pub use gas::KernelFunction;

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use boltzmix_core::limits::MAX_TITLE_CHARS;

use super::error::{InputError, Result};
use super::held::{HeldFile, Mention};
use super::load::Input;
use super::text::{Node, Place, encoding};
use super::wording::quote;
use super::{Builtins, Case};

/// What the readers of all sections share.
struct Context<'a> {
    /// Where the case file is; a built-in case is nowhere.
    folder: Option<&'a Path>,
    /// The files that have been read, for this case or for one that it is made from.
    held: RefCell<&'a mut Vec<HeldFile>>,
    /// Those that this one needs.
    used: RefCell<Vec<HeldFile>>,
    builtins: Builtins,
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

    /// The file that `node` names, of at most `limit` bytes, and its path.
    fn read(&self, node: &Node, limit: usize) -> Result<(Arc<[u8]>, String)> {
        let mention = Mention {
            setting: node.place.setting_path().map(String::from),
            name: node.text()?.into(),
        };
        let mut held = self.held.borrow_mut();
        let file = match held.iter().find(|file| file.mention == mention) {
            Some(file) => file.clone(),
            None => {
                let file = self.fetch(node, mention, limit)?;
                held.push(file.clone());
                file
            }
        };
        let (found, mut used) = (
            (Arc::clone(&file.bytes), file.path.clone()),
            self.used.borrow_mut(),
        );
        if used.iter().all(|other| other.mention != file.mention) {
            used.push(file);
        }
        Ok(found)
    }

    /// A name from the command line is found from the working directory first, as the shell
    /// completed it.
    fn fetch(&self, node: &Node, mention: Mention, limit: usize) -> Result<HeldFile> {
        let name = &node.file_name(self.folder)?;
        let path = match self.folder {
            Some(folder) if !(node.place.is_setting() && name.is_file()) => folder.join(name),
            _ => name.to_owned(),
        };
        let shown = path.to_string_lossy();
        // Opening a pipe or a terminal could wait for ever.
        let bytes = if path.exists() && !path.is_file() {
            Err(std::io::Error::other("it is not a regular file"))
        } else {
            encoding::read_bytes(&path, limit)
        };
        let bytes = bytes.map_err(|cause| {
            unreadable(node, &shown, &cause).with_hint("files are found relative to the case file")
        })?;
        Ok(HeldFile {
            path: shown.into(),
            bytes: bytes.into(),
            mention,
        })
    }

    /// The start of the text file that `node` names, of at most `limit` bytes.
    fn open(&self, node: &Node, limit: usize) -> Result<Place> {
        let (bytes, path) = self.read(node, limit)?;
        let text = encoding::decode(&bytes).map_err(|cause| unreadable(node, &path, &cause))?;
        Ok(Place::file(&path, text))
    }
}

fn unreadable(node: &Node, path: &str, cause: &std::io::Error) -> InputError {
    node.error(format!(
        "names {}, which cannot be read: {cause}",
        quote(path)
    ))
}

/// Checks `input`, whose files are `held`, or else in `folder` and held from now on. A `kernel` takes the place of its model.
pub fn case(
    name: &str,
    input: Input,
    folder: Option<&Path>,
    held: &mut Vec<HeldFile>,
    builtins: Builtins,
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
        held: RefCell::new(held),
        used: RefCell::default(),
        builtins,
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
    case.input.files = context.used.into_inner();
    Ok(case)
}
