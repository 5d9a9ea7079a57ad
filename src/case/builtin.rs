//! The cases, meshes and reference tables that are part of the program.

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

macro_rules! embed {
    ($folder:literal, $extension:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../", $folder, "/", $name, $extension)))),*]
    };
}

const CASES: &[(&str, &str)] = embed!("cases", ".ron":
    "c-01" "c-01-paper" "f-01" "f-02" "f-03" "f-04" "f-05" "f-06" "oc-01" "oc-02"
    "ns-01" "ns-02" "ns-03" "ns-04" "sd-01" "sd-02" "md-01" "md-02" "he-ar" "real-he-ar" "dense" "relaxation"
    "cavity" "cavity-dense" "hot-lid" "leak" "cylinders" "cylinder"
    "poiseuille" "creep" "tube" "pushed" "gap-cll"
);

const TABLES: &[(&str, &str)] = embed!("assets/reference", ".csv":
    "c-01" "f-01" "f-02" "f-03" "f-04" "f-05" "f-06" "oc-01" "oc-02"
    "ns-01" "ns-02" "ns-03" "ns-04" "sd-01" "sd-02" "md-01" "md-02" "he-ar" "real-he-ar" "dense"
    "pushed" "gap-cll"
);

const MESHES: &[(&str, &str)] = embed!("cases", ".msh": "cylinder");

/// Every built-in case, in the order to list them.
pub fn all() -> impl Iterator<Item = Builtin> {
    CASES.iter().map(|&(name, text)| {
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

/// The built-in case of this name, in any letter case.
pub fn find(name: &str) -> Option<Builtin> {
    all().find(|case| case.name.eq_ignore_ascii_case(name))
}

/// The name and text of the built-in reference table of this name, in any letter case.
pub(super) fn table(name: &str) -> Option<(&'static str, &'static str)> {
    TABLES
        .iter()
        .copied()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
}

/// The text of the mesh that `built-in:NAME` stands for. The prefix keeps it from standing in for
/// a user's missing file.
pub(super) fn mesh(file: &str) -> Option<&'static str> {
    let name = file.strip_prefix("built-in:")?;
    MESHES.iter().find(|mesh| mesh.0 == name).map(|mesh| mesh.1)
}
