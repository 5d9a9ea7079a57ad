//! Users' meshes: the conditions on their curves, their periodic sides and their moving walls.

mod conditions;
mod periodic;
mod sketch;
mod starts;
mod walls;

use boltzmix_core::space::layout::Layout;
use sketch::Sketch;

use super::*;

fn fixture(name: &str) -> Vec<u8> {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    std::fs::read(format!("{root}/tests/fixtures/meshes/{name}")).unwrap()
}

/// Argon in a mesh in metres, with these `fields` of its `Mesh` and some overrides.
fn in_mesh(mesh: impl AsRef<[u8]>, fields: &str, settings: &[&str]) -> Result<Case, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let text = format!(
        r#"(gas: (model: Vss, species: [(name: "Ar")]), initial: (knudsen: 1, temperature: 273),
            domain: Mesh(file: "a.msh", {fields}))"#
    );
    let path = folder.path().join("a.ron");
    std::fs::write(folder.path().join("a.msh"), mesh).unwrap();
    std::fs::write(&path, text).unwrap();
    load(path.to_str().unwrap(), settings)
}

#[track_caller]
fn accepted(mesh: impl AsRef<[u8]>, fields: &str) -> Case {
    match in_mesh(mesh, fields, &[]) {
        Ok(case) => case,
        Err(error) => panic!("{error}"),
    }
}

fn layout(case: &Case) -> Layout {
    case.domain.geometry().unwrap().outline().into_owned()
}
