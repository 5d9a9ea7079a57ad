//! Which walls may turn.

use super::sketch::even;
use super::*;

const TURNING: &str =
    r#"boundaries: {"rotor": Wall(velocity: ("-50*y", "50*x", 0))}, otherwise: Wall"#;

#[test]
fn a_circle_turns_however_it_is_meshed() {
    let uneven = [0.0, 0.16, 0.32, 0.4, 0.42, 0.44, 0.55, 0.7, 0.85];
    for cuts in [even(6), even(7), even(12), even(100), uneven.into()] {
        for is_curved in [false, true] {
            accepted(Sketch::ring(&cuts, is_curved, |_| 1).text(), TURNING);
        }
    }
    // Each side is a curve of its own: a few arcs, or many lines.
    for (count, is_curved) in [(3, true), (4, true), (16, false), (64, false)] {
        accepted(Sketch::ring(&even(count), is_curved, |k| k).text(), TURNING);
    }
}

#[test]
fn a_polygon_does_not() {
    let drawn = [4, 5, 6, 8, 12].map(|count| Sketch::ring(&even(count), false, |k| k));
    let of_one_curve = [3, 4, 5].map(|count| Sketch::ring(&even(count), false, |_| 1));
    // A shaft with one flat.
    let flat = Sketch::ring(&even(36)[5..], false, |k| usize::from(k == 30));
    for mesh in drawn.into_iter().chain(of_one_curve).chain([flat]) {
        assert_refused(in_mesh(mesh.text(), TURNING, &[]), &["is not tangential"]);
    }
}

#[test]
fn a_flat_wall_is_looked_at_between_the_middles_of_its_sides() {
    let mesh = Sketch::squares([4, 1], |_, _| true)
        .curve("lid", [[0, 1], [4, 1]])
        .text();
    let lid = |across: &str| {
        format!(r#"boundaries: {{"lid": Wall(velocity: (50, "{across}", 0))}}, otherwise: Wall"#)
    };
    accepted(&mesh, &lid("0"));
    assert_refused(
        in_mesh(mesh, &lid("5*sin(2*pi*x)"), &[]),
        &["is not tangential"],
    );
}

#[test]
fn a_polygon_with_no_name_does_not_turn_either() {
    let corner = |k: i32| (f64::from(k) * std::f64::consts::FRAC_PI_3).sin_cos();
    let nodes = (1..=6).map(|k| format!("{k} {} {} 0\n", corner(k).1, corner(k).0));
    let cells = (1..=6).map(|k| format!("{k} 2 2 1 1 7 {k} {}\n", k % 6 + 1));
    let hexagon = format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n7\n{}7 0 0 0\n$EndNodes\n$Elements\n6\n{}$EndElements\n",
        nodes.collect::<String>(),
        cells.collect::<String>()
    );
    let turning = r#"otherwise: Wall(velocity: ("-50*y", "50*x", 0))"#;
    assert_refused(in_mesh(hexagon, turning, &[]), &["is not tangential"]);
}
