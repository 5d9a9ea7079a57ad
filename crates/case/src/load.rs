//! The ways into and out of a [`Case`].

use std::path::{Path, PathBuf};

use boltzmix_core::limits::MAX_CASE_BYTES;
use serde::{Deserialize, Serialize};

use super::error::{InputError, Result};
use super::held::HeldFile;
use super::text::{Node, Place, encoding, overrides, syntax};
use super::wording::quote;
use super::{Builtins, Case, read};

/// A case as the user gave it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Input {
    /// The file or the built-in name.
    origin: String,
    text: String,
    overrides: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) files: Vec<HeldFile>,
}

/// The text of a case, and each file that it names as it was when first read. Unlike a [`Case`], it need
/// not be complete without further overrides.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseSource {
    name: String,
    input: Input,
    /// Where its files are; a built-in case is nowhere.
    folder: Option<PathBuf>,
}

impl Input {
    fn new(origin: &str, text: &str, overrides: &[(String, String)]) -> Self {
        Self {
            origin: origin.to_owned(),
            text: encoding::normalise(text),
            overrides: overrides.to_vec(),
            files: Vec::new(),
        }
    }

    /// The values of the text, with the overrides applied.
    pub(super) fn tree(&self) -> Result<Node> {
        let mut root = syntax::parse(&Place::file(&self.origin, self.text.clone()), "")?;
        for (path, value) in &self.overrides {
            overrides::apply(&mut root, path, value)?;
        }
        Ok(root)
    }
}

impl CaseSource {
    /// Reads a case file or, if there is no such file, the built-in case of that name.
    pub fn read(
        path_or_name: &str,
        overrides: &[(String, String)],
        builtins: Builtins,
    ) -> Result<Self> {
        let path = Path::new(path_or_name);
        let is_file = path.exists() && !path.is_dir();
        if let Some(case) = builtins.find(path_or_name).filter(|_| !is_file) {
            return Ok(Self {
                name: case.name.into(),
                input: Input::new(case.name, case.text, overrides),
                folder: None,
            });
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let text = encoding::read(path, MAX_CASE_BYTES).map_err(|cause| {
            let error = unreadable(&quote(path_or_name), &cause);
            if is_file {
                return error;
            }
            error.with_hint(format!(
                "among the built-in cases, {}",
                builtins.suggest(&stem)
            ))
        })?;
        Ok(Self {
            name: stem.into(),
            input: Input::new(path_or_name, &text, overrides),
            folder: path.parent().map(Path::to_owned),
        })
    }

    /// Checks the case with `more` overrides. It reads only the files that it has not read before.
    pub fn case(&mut self, more: &[(String, String)], builtins: Builtins) -> Result<Case> {
        let mut held = std::mem::take(&mut self.input.files);
        let mut input = self.input.clone();
        input.overrides.extend_from_slice(more);
        let case = read::case(
            &self.name,
            input,
            self.folder.as_deref(),
            &mut held,
            builtins,
            None,
        );
        self.input.files = held;
        case
    }

    /// The paths of its own overrides.
    pub fn overridden(&self) -> impl Iterator<Item = &str> {
        self.input.overrides.iter().map(|(path, _)| path.as_str())
    }
}

impl Case {
    /// Checks the text of a case. A `kernel` takes the place of its model of collisions.
    pub fn from_text(
        text: &str,
        kernel: Option<read::KernelFunction>,
        builtins: Builtins,
    ) -> Result<Self> {
        encoding::check_size(text.len(), MAX_CASE_BYTES)
            .map_err(|cause| unreadable("text", &cause))?;
        read::case(
            "case",
            Input::new("case", text, &[]),
            Some(Path::new("")),
            &mut Vec::new(),
            builtins,
            kernel,
        )
    }

    /// This case with further overrides. Only the files that those name are read.
    pub fn overridden(&self, more: &[(String, String)], builtins: Builtins) -> Result<Self> {
        if self.gas.model == boltzmix_core::gas::Model::Custom {
            let cause = "a case with a kernel of your own cannot be changed; build it anew";
            return Err(InputError::new(None, cause));
        }
        let mut input = self.input.clone();
        let is_set_anew = |path: &String| more.iter().any(|own| own.0.trim() == path);
        (input.files).retain(|file| !file.mention.setting.as_ref().is_some_and(is_set_anew));
        let origin = &self.input.origin;
        let is_builtin = builtins.find(origin).is_some() && !Path::new(origin).is_file();
        let folder = Path::new(origin).parent().filter(|_| !is_builtin);
        let mut source = CaseSource {
            name: self.name.clone(),
            folder: folder.map(Path::to_owned),
            input,
        };
        source.case(more, builtins)
    }

    /// All that it asks for, however that was written.
    pub fn content(&self) -> serde_json::Value {
        let mut json = serde_json::json!(self);
        json["input"].take();
        json["warnings"].take();
        json
    }

    /// An error that points at a dotted path such as `solve.step`, or at the nearest field that
    /// encloses it if the case leaves it out.
    pub fn error_at(&self, path: &str, message: impl Into<String>) -> InputError {
        let place = self
            .input
            .tree()
            .ok()
            .map(|root| root.nearest(path).place.clone());
        InputError::new(place, message)
    }

    /// Refuses a range of temperatures that some potential's table does not cover.
    pub fn check_potentials(&self, coldest: f64, hottest: f64) -> Result<()> {
        match self.gas.objection(coldest, hottest) {
            Some((cause, remedy)) => Err(self.error_at("gas.pairs", cause).with_hint(remedy)),
            None => Ok(()),
        }
    }

    /// Whether the user gave the field `key` of a top-level `section`.
    pub fn gives(&self, section: &str, key: &str) -> bool {
        let root = self.input.tree();
        root.is_ok_and(|root| {
            root.get(section)
                .is_some_and(|node| node.get(key).is_some())
        })
    }

    /// The case with every default filled in, without its source text, cells and tables.
    pub fn resolved_json(&self) -> serde_json::Value {
        let mut json = serde_json::json!(self);
        json["origin"] = serde_json::json!(self.input.origin);
        json["overrides"] = serde_json::json!(self.input.overrides);
        json["output"]["reference"] =
            serde_json::json!(self.output.reference.as_ref().map(|table| &table.label));
        let mesh = json.pointer_mut("/domain/Plane/geometry/Mesh");
        if let Some(fields) = mesh.and_then(serde_json::Value::as_object_mut) {
            fields.shift_remove("layout");
        }
        let rows = json["gas"]["pairs"].as_array_mut().into_iter().flatten();
        for pair in rows.filter_map(serde_json::Value::as_array_mut).flatten() {
            if let Some(table) = pair.get_mut("Tabulated") {
                *table = serde_json::json!({"file": table["file"]});
            } else if pair.get("Custom").is_some() {
                *pair = "Custom".into();
            }
        }
        drop_rows(&mut json["initial"]);
        if let Some(fields) = json.as_object_mut() {
            fields.shift_remove("input");
            fields.shift_remove("inherited");
        }
        json
    }
}

/// Leaves the file and the column of each table in a state.
fn drop_rows(json: &mut serde_json::Value) {
    match json {
        serde_json::Value::Array(items) => items.iter_mut().for_each(drop_rows),
        serde_json::Value::Object(fields) => {
            fields.retain(|key, _| !["places", "values"].contains(&key.as_str()));
            fields.values_mut().for_each(drop_rows);
        }
        _ => {}
    }
}

fn unreadable(what: &str, cause: &std::io::Error) -> InputError {
    InputError::new(None, format!("cannot read the case {what}: {cause}"))
}
