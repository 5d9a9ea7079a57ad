//! Two-dimensional domains, and their faults.

use super::*;

/// Argon in the mesh of a fixture, with these conditions.
fn in_mesh(file: &str, conditions: &str) -> Result<Case, InputError> {
    let path = format!(
        "{}/tests/fixtures/meshes/{file}",
        concat!(env!("CARGO_MANIFEST_DIR"), "/../..")
    );
    Case::from_ron(&format!(
        r#"(gas: (model: Vss, species: [(name: "Ar")]), initial: (knudsen: 1, temperature: 273),
            domain: Mesh(file: {path:?}, scale: 1e-3, boundaries: {{{conditions}}}))"#
    ))
}

#[test]
fn conditions_must_match_the_boundaries_of_a_mesh() {
    let listing = ["`left`", "`right`", "`bottom`", "`top`", "`body`"];
    for (from, to, cause) in [
        (
            r#""body": Wall,"#,
            "",
            "no condition for the boundary `body`",
        ),
        (r#""body""#, r#""bodies""#, "has no boundary `bodies`"),
    ] {
        assert_refused(
            Case::from_ron(&edited("cylinder", from, to)),
            &[&listing[..], &[cause]].concat(),
        );
    }
}

#[test]
fn a_fault_of_a_mesh_names_its_file() {
    assert_refused(
        in_mesh("third-order.msh", ""),
        &["third-order.msh", "order"],
    );
    assert_refused(in_mesh("absent.msh", ""), &["absent.msh", "cannot be read"]);
}

#[test]
fn faults_of_a_plane_domain_name_their_cause() {
    for (name, setting, phrase) in [
        (
            "cavity",
            "domain.top.velocity=(200, 5, 0)",
            "is not tangential",
        ),
        (
            "cylinders",
            "domain.inner.velocity=(200, 0, 0)",
            "is not tangential",
        ),
        (
            "cylinder",
            "domain.boundaries.body=Wall(velocity: (1, 0, 0))",
            "is not tangential",
        ),
        (
            "cavity",
            "domain.left=Periodic",
            "no other Periodic boundary",
        ),
        (
            "cylinders",
            "domain.outer=Periodic",
            "no other Periodic boundary",
        ),
        ("cavity", "domain.top.temperature=273 - 1e6*x", "at x = "),
        (
            "cavity",
            "domain.top.temperature=273 + t",
            "cannot vary with t",
        ),
        (
            "cavity",
            "initial.temperature=273 + t",
            "cannot vary with t",
        ),
        ("c-01", "initial.temperature=273 + y", "cannot vary with y"),
        (
            "cavity",
            r#"domain.top.velocity=(0, "100*step(x - 5.1e-4)*step(5.12e-4 - x)", 0)"#,
            "is not tangential",
        ),
        ("cavity", "domain.width=1e3", "times as large"),
        (
            "cylinders",
            "domain.outer_radius=1e-3",
            "above the inner radius",
        ),
        ("cavity", "numerics.directions=30", "multiple of 4"),
        ("cavity", "numerics.nodes=6", "but is 6"),
        ("cavity", "numerics.splits=1", "does not suit"),
        ("cylinder", "numerics.elements=4", "does not suit"),
        ("cylinder", "numerics.splits=4", "over the limit"),
        ("c-01", "numerics.directions=32", "does not suit"),
    ] {
        assert_refused(load(name, &[setting]), &[phrase]);
    }
}

#[test]
fn a_knudsen_number_refers_to_the_least_width() {
    for (name, width) in [("leak", 1e-3), ("cylinders", 1e-3), ("cylinder", 6e-3)] {
        // Gmsh places its nodes to about eleven digits.
        let found = loaded(name, &[]).domain.region().length;
        assert!((found / width - 1.0).abs() < 1e-10, "{found}");
    }
}
