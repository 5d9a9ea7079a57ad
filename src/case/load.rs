//! The ways into and out of a [`Case`].

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::error::{InputError, Result};
use super::text::{Node, Place, encoding, overrides, syntax};
use super::wording::{quote, suggest};
use super::{Case, builtin, read};
use crate::limits::MAX_CASE_BYTES;

/// A case as the user gave it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Input {
    /// The file or the built-in name.
    origin: String,
    text: String,
    overrides: Vec<(String, String)>,
}

impl Input {
    fn new(origin: &str, text: &str, overrides: &[(String, String)]) -> Self {
        Self {
            origin: origin.to_owned(),
            text: encoding::normalise(text),
            overrides: overrides.to_vec(),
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

impl Case {
    /// Reads and checks a case file or, if there is no such file, the built-in case of that name.
    ///
    /// Each override is a dotted path and a value, such as `domain.left.temperature` and `300`.
    pub fn load(path_or_name: &str, overrides: &[(String, String)]) -> Result<Self> {
        let path = Path::new(path_or_name);
        let is_file = path.exists() && !path.is_dir();
        if let Some(case) = builtin::find(path_or_name).filter(|_| !is_file) {
            return read::case(case.name, Input::new(case.name, case.text, overrides), None);
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let text = encoding::read(path, MAX_CASE_BYTES).map_err(|cause| {
            let error = unreadable(&quote(path_or_name), &cause);
            if is_file {
                return error;
            }
            let names: Vec<_> = builtin::all().map(|case| case.name).collect();
            error.with_hint(format!(
                "among the built-in cases, {}",
                suggest(&stem, &names)
            ))
        })?;
        read::case(
            &stem,
            Input::new(path_or_name, &text, overrides),
            path.parent(),
        )
    }

    /// Checks the text of a case. Files that it names are found from the working directory.
    pub fn from_ron(text: &str) -> Result<Self> {
        encoding::check_size(text.len(), MAX_CASE_BYTES)
            .map_err(|cause| unreadable("text", &cause))?;
        read::case("case", Input::new("case", text, &[]), Some(Path::new("")))
    }

    /// An error that points at a dotted path such as `solve.step`, or at the nearest field that
    /// encloses it if the case leaves it out.
    pub(crate) fn error_at(&self, path: &str, message: impl Into<String>) -> InputError {
        let place = self
            .input
            .tree()
            .ok()
            .map(|root| root.nearest(path).place.clone());
        InputError::new(place, message)
    }

    /// Whether the user gave the field `key` of a top-level `section`.
    pub(crate) fn gives(&self, section: &str, key: &str) -> bool {
        let root = self.input.tree();
        root.is_ok_and(|root| {
            root.get(section)
                .is_some_and(|node| node.get(key).is_some())
        })
    }

    /// The case with every default filled in, without its source text, cells and reference table.
    pub(crate) fn resolved_json(&self) -> serde_json::Value {
        let mut json = serde_json::json!(self);
        json["origin"] = serde_json::json!(self.input.origin);
        json["overrides"] = serde_json::json!(self.input.overrides);
        json["output"]["reference"] =
            serde_json::json!(self.output.reference.as_ref().map(|table| &table.label));
        let mesh = json.pointer_mut("/domain/Plane/geometry/Mesh");
        if let Some(fields) = mesh.and_then(serde_json::Value::as_object_mut) {
            fields.shift_remove("layout");
        }
        if let Some(fields) = json.as_object_mut() {
            fields.shift_remove("input");
        }
        json
    }
}

fn unreadable(what: &str, cause: &std::io::Error) -> InputError {
    InputError::new(None, format!("cannot read the case {what}: {cause}"))
}
