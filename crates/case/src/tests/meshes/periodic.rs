//! Which periodic sides are joined.

use std::collections::BTreeSet;

use boltzmix_core::space::{Mesh, Plane, Point, Space, heading, minus, norm};

use super::*;

const LEFT: [[u8; 2]; 2] = [[0, 0], [0, 4]];
const RIGHT: [[u8; 2]; 2] = [[4, 0], [4, 4]];
const BOTTOM: [[u8; 2]; 2] = [[0, 0], [4, 0]];
const TOP: [[u8; 2]; 2] = [[0, 4], [4, 4]];
const SHIFT: Option<[i8; 4]> = Some([1, 0, 0, 1]);

fn square() -> Sketch {
    Sketch::squares([4, 4], |_, _| true)
}

/// The square with its left side cut into `a` and `b` at one height, and its right into `c` and `d`
/// at another. They go round it.
fn in_parts(left: u8, right: u8) -> Sketch {
    square()
        .curve("a", [[0, 0], [0, left]])
        .curve("b", [[0, left], [0, 4]])
        .curve("c", [[4, right], [4, 4]])
        .curve("d", [[4, 0], [4, right]])
}

const PARTS: &str =
    r#"boundaries: {"a": Periodic, "b": Periodic, "c": Periodic, "d": Periodic}, otherwise: Wall"#;

/// The shifts between the points that the solver joins, in half metres.
fn shifts(case: &Case) -> BTreeSet<[i32; 2]> {
    let (is_periodic, length) = (case.domain.periodic(), case.domain.region().length);
    let layout = layout(case).refined(case.numerics.splits.unwrap_or(0), &is_periodic);
    let mesh = Mesh::Plane(Plane::new(layout.scaled(1.0 / length), 3));
    let points = &Space::new(&mesh, &is_periodic).points;
    let joined = points.iter().filter_map(|point| {
        let shift = minus(point.place, points[point.joined?].place).map(|own| 2.0 * length * own);
        assert!(
            norm(minus(shift, shift.map(f64::round))) < 1e-6,
            "{shift:?}"
        );
        Some(shift.map(|own| own.round() as i32))
    });
    joined.filter(|&shift| shift > [0, 0]).collect()
}

#[track_caller]
fn assert_joins(case: &Case, expected: &[Point]) {
    let halves = expected
        .iter()
        .map(|shift| shift.map(|own| (2.0 * own) as i32));
    assert_eq!(shifts(case), halves.collect());
}

#[test]
fn the_files_links_are_followed_in_every_format_and_after_splitting() {
    let fields = r#"boundaries: {"walls": Wall, "left": Periodic, "right": Periodic}"#;
    let text = |name| String::from_utf8(fixture(name)).unwrap();
    let transforms = |line: &&str| !line.starts_with("Affine");
    let plain = text("staggered-22.msh")
        .lines()
        .filter(transforms)
        .collect::<Vec<_>>()
        .join("\r\n");
    let no_length = |line| {
        if str::starts_with(line, "16 1 0 0") {
            "0"
        } else {
            line
        }
    };
    let plain_41 = text("staggered-41.msh");
    let plain_41 = plain_41
        .lines()
        .map(no_length)
        .collect::<Vec<_>>()
        .join("\n");
    let files =
        ["22", "22-binary", "41", "41-binary"].map(|own| fixture(&format!("staggered-{own}.msh")));
    for mesh in files.into_iter().chain([plain.into(), plain_41.into()]) {
        for splits in ["numerics.splits=0", "numerics.splits=2"] {
            let case = in_mesh(&mesh, fields, &[splits]).unwrap();
            let stored = serde_json::from_value(serde_json::to_value(case).unwrap()).unwrap();
            assert_joins(&stored, &[[1.0, -0.5], [1.0, 0.5]]);
        }
    }
}

#[test]
fn an_older_file_lists_the_ends_of_its_curves_apart() {
    let text = String::from_utf8(fixture("staggered-22.msh")).unwrap();
    let (mesh, links) = text.split_once("$Periodic").unwrap();
    // The last pair of each link is its inner node.
    let lines: Vec<&str> = links.lines().collect();
    let inner = [lines[7], lines[13]];
    let links = format!(
        "6\n0 2 6\n1\n2 6\n0 3 5\n1\n3 5\n0 3 1\n1\n3 1\n0 4 6\n1\n4 6\n1 92 95\n1\n{}\n1 93 96\n1\n{}",
        inner[0], inner[1]
    );
    let older = format!("{mesh}$Periodic\n{links}\n$EndPeriodic\n");
    let case = accepted(older, r#"boundaries: {"walls": Wall}, otherwise: Periodic"#);
    assert_joins(&case, &[[1.0, -0.5], [1.0, 0.5]]);
}

#[test]
fn a_converted_file_keeps_its_old_links_whose_nodes_may_be_stale() {
    let text = |name| String::from_utf8(fixture(name)).unwrap();
    let (old, new) = (text("staggered-22.msh"), text("staggered-41.msh"));
    let links = old.split_once("$Periodic").unwrap().1;
    let converted = format!("{}$Periodic{links}", new.split_once("$Periodic").unwrap().0);
    let stale = converted.replace("\n8 11\n", "\n9 13\n");
    let fields = r#"boundaries: {"walls": Wall}, otherwise: Periodic"#;
    for mesh in [&converted, &stale] {
        assert_joins(&accepted(mesh, fields), &[[1.0, -0.5], [1.0, 0.5]]);
    }
    let lost = stale.replace("\n1 2 5\nAffine", "\n1 92 95\nAffine");
    assert_refused(in_mesh(lost, fields, &[]), &["curve 92", "do not match"]);
}

#[test]
fn equal_parts_are_joined_straight_across_whatever_their_order() {
    let linked = (in_parts(2, 2).link([[[4, 0], [4, 2]], [[0, 0], [0, 2]]], SHIFT))
        .link([[[4, 2], [4, 4]], [[0, 2], [0, 4]]], None);
    for mesh in [linked, in_parts(2, 2), in_parts(1, 2)] {
        assert_joins(&accepted(mesh.text(), PARTS), &[[4.0, 0.0]]);
    }
}

#[test]
fn joins_that_the_order_of_the_names_implies_are_not_stored() {
    let mesh = square()
        .curve("a", LEFT)
        .curve("b", RIGHT)
        .link([RIGHT, LEFT], SHIFT);
    let case = accepted(
        mesh.text(),
        r#"boundaries: {"a": Periodic, "b": Periodic}, otherwise: Wall"#,
    );
    assert!(!physics(&case).to_string().contains("joins"));
    assert_joins(&case, &[[4.0, 0.0]]);
}

#[test]
fn sides_that_fit_in_two_ways_are_ambiguous_unless_the_file_says() {
    let mesh = in_parts(1, 3);
    assert_refused(
        in_mesh(mesh.text(), PARTS, &[]),
        &["ambiguous", "Periodic Curve"],
    );
    let linked = mesh.link([[[4, 3], [4, 4]], [[0, 0], [0, 1]]], SHIFT);
    assert_joins(&accepted(linked.text(), PARTS), &[[4.0, -1.0], [4.0, 3.0]]);
}

#[test]
fn one_boundary_may_be_joined_to_itself() {
    let linked = square()
        .link([RIGHT, LEFT], SHIFT)
        .link([TOP, BOTTOM], SHIFT);
    assert_refused(in_mesh(linked.text(), "", &[]), &["`otherwise: Periodic`"]);
    // With no transform, a curve that was drawn the other way has its nodes reversed.
    let reversed = square().link([RIGHT, [[0, 4], [0, 0]]], None);
    for mesh in [&linked, &reversed, &square()] {
        assert_joins(
            &accepted(mesh.text(), "otherwise: Periodic"),
            &[[4.0, 0.0], [0.0, 4.0]],
        );
    }
    let slanted = square().mapped(|[x, y]| [x + 0.5 * y, y]);
    assert_joins(
        &accepted(slanted.text(), "otherwise: Periodic"),
        &[[4.0, 0.0], [2.0, 4.0]],
    );

    let named = linked.curve("P", TOP).curve("P", BOTTOM).text();
    assert_refused(in_mesh(&named, "", &[]), &[r#"add "P": Periodic"#]);
    let case = accepted(named, r#"boundaries: {"P": Periodic}, otherwise: Wall"#);
    assert_joins(&case, &[[0.0, 4.0]]);
}

#[test]
fn a_link_binds_only_periodic_sides_but_both_of_them() {
    let mesh = square()
        .curve("a", LEFT)
        .curve("b", RIGHT)
        .link([RIGHT, LEFT], SHIFT)
        .text();
    assert_joins(&accepted(&mesh, "otherwise: Wall"), &[]);
    let one = r#"boundaries: {"a": Periodic, "b": Wall}, otherwise: Wall"#;
    assert_refused(in_mesh(&mesh, one, &[]), &["make `b` Periodic too"]);

    let damaged = mesh.replace("Affine 1", "Affine one");
    accepted(&damaged, "otherwise: Wall");
    assert_refused(
        in_mesh(damaged, "otherwise: Periodic", &[]),
        &["`one`", "$Periodic"],
    );
}

#[test]
fn a_rotation_or_a_reflection_is_refused_with_its_cause() {
    let quarter = |linear| square().link([LEFT, BOTTOM], linear);
    let glide = square().link([RIGHT, [[0, 4], [0, 0]]], Some([1, 0, 0, -1]));
    for (mesh, cause) in [
        (quarter(Some([0, -1, 1, 0])), "a rotation of 90°"),
        (quarter(None), "a rotation of 90°"),
        (glide, "a reflection"),
    ] {
        assert_refused(
            in_mesh(mesh.text(), "otherwise: Periodic", &[]),
            &[cause, "only a shift"],
        );
    }
    // This one only makes the mesh symmetric.
    let mirrored = square().link([RIGHT, LEFT], Some([-1, 0, 0, 1]));
    assert_joins(
        &accepted(mirrored.text(), "otherwise: Periodic"),
        &[[4.0, 0.0], [0.0, 4.0]],
    );
}

#[test]
fn sides_that_are_no_cell_of_a_lattice_are_not_joined() {
    let polygon = Sketch::ring(&sketch::even(8), false, |_| 1);
    let holed = Sketch::squares([3, 3], |i, j| (i, j) != (1, 1));
    let sector = square().mapped(|[x, y]| heading(0.1 * y).map(|part| (1.0 + x) * part));
    let bulging = Sketch::default().cell(&[
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 1.0],
        [0.0, 1.0],
        [0.5, 0.0],
        [1.1, 0.5],
        [0.5, 1.0],
        [0.0, 0.5],
        [0.5, 0.5],
    ]);
    let outer = r#"boundaries: {"rotor": Wall}, otherwise: Periodic"#;
    assert_refused(in_mesh(polygon.text(), outer, &[]), &["shifted copy"]);
    for mesh in [holed, sector, bulging] {
        assert_refused(
            in_mesh(mesh.text(), "otherwise: Periodic", &[]),
            &["shifted copy"],
        );
    }
}
