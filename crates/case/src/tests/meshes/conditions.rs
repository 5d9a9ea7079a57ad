//! Which sides get which condition.

use super::*;

/// A box of 4 by 2 with no line elements.
fn bare() -> Sketch {
    Sketch::squares([4, 2], |_, _| true)
}

/// Its two ends have names.
fn duct() -> Sketch {
    (bare().curve("in", [[0, 0], [0, 2]])).curve("way out", [[4, 0], [4, 2]])
}

/// Each boundary with the number of its sides.
fn sides(case: &Case) -> String {
    let layout = layout(case);
    let count = |index| layout.rim().filter(|side| side.1 == index).count();
    let each = (layout.names.iter().enumerate()).map(|(k, name)| format!("{name} {}", count(k)));
    each.collect::<Vec<_>>().join(", ")
}

#[test]
fn otherwise_covers_unnamed_sides_and_curves_that_are_left_out() {
    let case = accepted(
        duct().text(),
        r#"boundaries: {"in": Inflow(density: 1e18)}, otherwise: Vacuum"#,
    );
    assert_eq!(sides(&case), "in 2, otherwise 10");
    let conditions = case.domain.boundaries();
    assert!(matches!(
        conditions[..],
        [Boundary::Inflow(_), Boundary::Vacuum]
    ));
    for mesh in [bare(), duct()] {
        assert_eq!(
            sides(&accepted(mesh.text(), "otherwise: Wall")),
            "otherwise 12"
        );
    }
}

#[test]
fn otherwise_can_be_set_and_a_named_curve_left_to_it() {
    let settings = [
        "domain.otherwise=Wall",
        "domain.otherwise.temperature=400",
        "domain.boundaries.in=None",
    ];
    let fields = r#"boundaries: {"in": Wall, "way out": Specular}"#;
    let case = in_mesh(duct().text(), fields, &settings).unwrap();
    assert_eq!(sides(&case), "way out 2, otherwise 10");
    assert!(case.domain.boundaries()[1].walls()[0].temperature.is(400.0));
}

#[test]
fn an_otherwise_that_covers_nothing_changes_nothing_but_is_checked() {
    let case = loaded("cylinder", &["domain.otherwise=Vacuum"]);
    assert_eq!(physics(&case), physics(&loaded("cylinder", &[])));
    assert_refused(
        load("cylinder", &["domain.otherwise=Wal"]),
        &["cannot be `Wal`"],
    );
}

#[test]
fn sides_with_no_condition_are_refused_with_a_hint_at_otherwise() {
    let both = r#"boundaries: {"in": Wall, "way out": Wall}"#;
    for (mesh, fields, cause) in [
        (bare(), "", "12 of the 12"),
        (bare(), both, "no boundary `in`"),
        (duct(), both, "8 of the 12"),
        (duct(), "", "for the boundary `in`"),
    ] {
        assert_refused(
            in_mesh(mesh.text(), fields, &[]),
            &[cause, "`otherwise: Wall`"],
        );
    }
}

#[test]
fn two_boundaries_cannot_both_be_otherwise() {
    let mesh = bare().curve("otherwise", [[0, 0], [0, 2]]).text();
    let fields = r#"boundaries: {"otherwise": Specular}, otherwise: Wall"#;
    assert_refused(in_mesh(&mesh, fields, &[]), &["another name"]);
    assert_eq!(sides(&accepted(mesh, "otherwise: Wall")), "otherwise 12");
}

#[test]
fn a_side_in_two_groups_takes_the_one_that_has_a_condition() {
    let mesh = (duct().curve("ends", [[0, 0], [0, 2]]))
        .curve("ends", [[4, 0], [4, 2]])
        .text();
    let case = accepted(&mesh, r#"boundaries: {"ends": Specular}, otherwise: Wall"#);
    assert_eq!(sides(&case), "ends 4, otherwise 8");
    let both = r#"boundaries: {"in": Wall, "ends": Specular}, otherwise: Wall"#;
    assert_refused(
        in_mesh(mesh, both, &[]),
        &["two physical curves", "`in` and `ends`"],
    );
}

#[test]
fn a_curve_inside_the_gas_takes_no_condition_and_is_else_ignored() {
    let fields = r#"boundaries: {"plate": Wall}, otherwise: Wall"#;
    let baffle = bare().curve("plate", [[2, 0], [2, 1]]);
    let interface = bare().curve("plate", [[2, 0], [2, 2]]);
    let unmeshed = bare().line("plate", 1, [[1.2, 0.3], [2.5, 1.4]]);
    for inner in [baffle, interface, unmeshed] {
        assert_refused(
            in_mesh(inner.text(), fields, &[]),
            &["`plate` is inside the gas"],
        );
        let partly = inner.clone().curve("plate", [[0, 0], [4, 0]]);
        assert_refused(
            in_mesh(partly.text(), fields, &[]),
            &["`plate` is partly inside"],
        );
        for mesh in [inner, partly] {
            assert_eq!(
                sides(&accepted(mesh.text(), "otherwise: Wall")),
                "otherwise 12"
            );
        }
    }
    let outside = (bare().curve("plate", [[0, 0], [4, 0]])).curve("plate", [[4, 0], [6, 0]]);
    assert_eq!(
        sides(&accepted(outside.text(), fields)),
        "plate 4, otherwise 8"
    );
}

#[test]
fn otherwise_puts_no_wall_on_a_seam_or_on_the_cut_of_a_partition() {
    // Two cells above one: the node between them hangs in the middle of its side.
    let hanging = Sketch::squares([3, 2], |i, j| j == 1 || i == 2).cell(&[
        [0.0, 0.0],
        [2.0, 0.0],
        [2.0, 1.0],
        [0.0, 1.0],
    ]);
    assert_refused(
        in_mesh(hanging.text(), "otherwise: Wall", &[]),
        &["do not share their nodes"],
    );
    assert_refused(
        in_mesh(fixture("split_1.msh"), "otherwise: Wall", &[]),
        &["one partition"],
    );
}
