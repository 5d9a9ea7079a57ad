use std::collections::HashMap;
use std::f64::consts::PI;

use super::MeshError;
use crate::limits::MAX_CELLS;
use crate::math::seeded;
use crate::space::Point;
use crate::space::layout::{Cell, Layout, Shape};

/// The same curved mesh in each of the four formats.
const MIXED: [&str; 4] = [
    "mixed-22.msh",
    "mixed-22-binary.msh",
    "mixed-41.msh",
    "mixed-41-binary.msh",
];
/// The same again, saved with other options.
const VARIANTS: [&str; 4] = [
    "parametric-22.msh",
    "parametric-22-binary.msh",
    "parametric-41.msh",
    "partitioned-41.msh",
];

/// The corners of the unit square, and its sides in group 1.
const SQUARE: &str = "1 0 0 0; 2 1 0 0; 3 1 1 0; 4 0 1 0";
const RIM: &str = "1 1 1 1 1 2; 2 1 1 1 2 3; 3 1 1 1 3 4; 4 1 1 1 4 1";
/// The square as two triangles.
const HALVES: &str = "5 2 0 1 2 3; 6 2 0 1 3 4";

fn fixture(name: &str) -> Vec<u8> {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    std::fs::read(format!("{root}/tests/fixtures/meshes/{name}")).unwrap()
}

fn text(name: &str) -> String {
    String::from_utf8(fixture(name)).unwrap()
}

/// A text file in format 2.2, from lists of rows that semicolons separate.
fn file(nodes: &[&str], elements: &[&str]) -> String {
    let section = |name: &str, rows: &[&str]| {
        let rows = rows.join("; ").replace("; ", "\n");
        format!("${name}\n{}\n{rows}\n$End{name}\n", rows.lines().count())
    };
    let body = section("Nodes", nodes) + &section("Elements", elements);
    format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{body}")
}

/// With a condition for every physical curve, and none for other sides.
fn read(bytes: &[u8]) -> Result<Layout, MeshError> {
    super::read(bytes)?.layout(|_| true, false)
}

fn layout(bytes: impl AsRef<[u8]>) -> Layout {
    let layout = read(bytes.as_ref()).unwrap();
    assert_conforming(&layout);
    layout
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, words: &[&str]) {
    let error = read(bytes.as_ref()).unwrap_err();
    let report = format!("{error}\nhint: {}", error.hint().unwrap_or_default());
    for word in words {
        assert!(report.contains(word), "no `{word}` in: {report}");
    }
}

/// A side's start, middle and end.
fn side(cell: &Cell, k: usize) -> [Point; 3] {
    let count = cell.corners.len();
    [k, count + k, (k + 1) % count].map(|node| cell.points[node])
}

/// The signed area: under each chord, and by Archimedes' rule between it and its parabola.
fn area(cell: &Cell) -> f64 {
    let cross = |a: Point, b: Point| (a[0] * b[1] - a[1] * b[0]) / 2.0;
    let sides = (0..cell.corners.len()).map(|k| side(cell, k));
    let bulge = |a, m, b| 4.0 / 3.0 * (cross(a, m) + cross(m, b) + cross(b, a));
    sides.map(|[a, m, b]| cross(a, b) + bulge(a, m, b)).sum()
}

fn total_area(layout: &Layout) -> f64 {
    layout.cells.iter().map(area).sum()
}

/// Each side is either a named boundary, or exactly the reverse of one other side.
fn assert_conforming(layout: &Layout) {
    let mut sides = HashMap::new();
    for cell in &layout.cells {
        for (k, &from) in cell.corners.iter().enumerate() {
            let to = cell.corners[(k + 1) % cell.corners.len()];
            let entry = (side(cell, k), cell.boundaries[k]);
            assert!(sides.insert((from, to), entry).is_none());
        }
    }
    for (&(from, to), &([a, m, b], boundary)) in &sides {
        assert!(boundary.is_none_or(|index| index < layout.names.len()));
        let twin = boundary.is_none().then_some(([b, m, a], None));
        assert_eq!(sides.get(&(to, from)).copied(), twin);
    }
}

/// Gmsh writes sixteen figures in text, one too few to give a double exactly.
fn assert_close(a: Point, b: Point) {
    assert!((a[0] - b[0]).hypot(a[1] - b[1]) < 1e-14, "{a:?} {b:?}");
}

/// The sides of the quarter ring carry the names of the curves that they lie on.
fn assert_ring_is_named(layout: &Layout) {
    assert_eq!(layout.names, ["inner wall", "außen", "7"]);
    for cell in &layout.cells {
        assert!(area(cell) > 0.0);
        for (k, &boundary) in cell.boundaries.iter().enumerate() {
            let [x, y] = side(cell, k)[1];
            // A parabola strays 2e-3 from an arc of 22.5° at most.
            let distances = [x.hypot(y) - 1.0, x.hypot(y) - 2.0, x * y];
            assert_eq!(boundary, distances.iter().position(|d| d.abs() < 2e-3));
        }
    }
}

#[test]
fn every_format_gives_the_same_layout() {
    let first = layout(fixture(MIXED[0]));
    let shapes: Vec<_> = first.cells.iter().map(Cell::shape).collect();
    assert_eq!(shapes[..4], [Shape::Triangle; 4]);
    assert_eq!(shapes[4..], [Shape::Quadrilateral; 2]);
    for name in MIXED.into_iter().chain(VARIANTS) {
        let other = layout(fixture(name));
        assert_ring_is_named(&other);
        assert_eq!(first.cells.len(), other.cells.len(), "{name}");
        for (a, b) in first.cells.iter().zip(&other.cells) {
            assert_eq!(a.corners, b.corners, "{name}");
            for (&a, &b) in a.points.iter().zip(&b.points) {
                assert_close(a, b);
            }
        }
    }
}

#[test]
fn second_order_follows_the_arcs_and_first_order_their_chords() {
    // Parabolas through arcs of 22.5° miss 5e-5 of the area.
    for name in ["mixed-41.msh", "eight-nodes.msh"] {
        let ratio = total_area(&layout(fixture(name))) / (0.75 * PI);
        assert!((ratio - 1.0).abs() < 1e-4, "{name}");
    }
    let chords = total_area(&layout(fixture("first-order.msh")));
    assert!((chords - 6.0 * (PI / 8.0).sin()).abs() < 1e-12);
}

#[test]
fn missing_points_are_completed_on_the_elements_own_map() {
    let straight = layout(file(&[SQUARE], &[RIM, "5 3 0 1 2 3 4"]));
    assert_close(straight.cells[0].place([0.3, 0.8]), [0.3, 0.8]);
    // The bulge of one side fades linearly across an eight-node element.
    let middles = "5 0.5 -0.2 0; 6 1 0.5 0; 7 0.5 1 0; 8 0 0.5 0";
    let curved = layout(file(&[SQUARE, middles], &[RIM, "5 16 0 1 2 3 4 5 6 7 8"]));
    assert_close(curved.cells[0].place([0.5, 0.25]), [0.5, 0.1]);
}

#[test]
fn either_winding_gives_the_same_cell() {
    let middles = "5 0.5 -0.2 0; 6 1.1 0.5 0; 7 0.4 1 0; 8 0 0.5 0; 9 0.5 0.45 0";
    let cell = |nodes| layout(file(&[SQUARE, middles], &[RIM, nodes]));
    assert_eq!(
        cell("5 10 0 1 2 3 4 5 6 7 8 9"),
        cell("5 10 0 1 4 3 2 8 7 6 5 9")
    );
    let plain = layout(file(&[SQUARE], &[RIM, HALVES]));
    assert_eq!(
        layout(file(&[SQUARE], &[RIM, "5 2 0 1 3 2; 6 2 0 1 3 4"])),
        plain
    );
}

#[test]
fn the_dress_of_a_text_file_does_not_matter() {
    for name in ["mixed-22.msh", "mixed-41.msh"] {
        let plain = text(name);
        let comment = "$Comments\n$Nodes\n$EndComments\n";
        for dressed in [
            format!("\u{feff}{}", plain.replace('\n', "\r\n")),
            plain.replace('\n', " \t\n\n"),
            plain.trim_end().to_string(),
            format!("{comment}{plain}notes\n$Periodic\n1\n1 1 4\n$EndPeriodic\n"),
        ] {
            assert_eq!(layout(dressed), layout(&plain), "{name}");
        }
    }
}

#[test]
fn tags_unused_nodes_and_the_planes_height_do_not_matter() {
    let nodes = "70 1 1 5; 3 9 9 9; 9000000000 0 0 5; 8 0 1 5; 41 1 0 5";
    let rim = "9 1 1 1 41 9000000000; 2 1 1 1 41 70; 30 1 1 1 70 8; 4 1 1 1 8 9000000000";
    let cells = "1 15 0 3; 8 2 0 9000000000 41 70; 7 2 0 9000000000 70 8";
    let plain = layout(file(&[SQUARE], &[RIM, HALVES]));
    assert_eq!(layout(file(&[nodes], &[cells, rim])), plain);
}

#[test]
fn big_endian_files_and_four_byte_sizes_are_read() {
    let ints = |list: &[i32]| -> Vec<u8> { list.iter().flat_map(|x| x.to_be_bytes()).collect() };
    let reals = |list: &[f64]| -> Vec<u8> { list.iter().flat_map(|x| x.to_be_bytes()).collect() };
    let parts: [&[u8]; 14] = [
        b"$MeshFormat\n4.1 1 4\n",
        &ints(&[1]),
        b"\n$EndMeshFormat\n$Entities\n",
        &ints(&[0, 1, 0, 0, 6]),
        &reals(&[0.0; 6]),
        &ints(&[1, 1, 0]),
        b"\n$EndEntities\n$Nodes\n",
        &ints(&[1, 4, 1, 4, 2, 1, 0, 4, 1, 2, 3, 4]),
        &reals(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0]),
        b"\n$EndNodes\n$Elements\n",
        &ints(&[2, 6, 1, 6, 1, 6, 1, 4]),
        &ints(&[1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 1]),
        &ints(&[2, 1, 2, 2, 5, 1, 2, 3, 6, 1, 3, 4]),
        b"\n$EndElements\n",
    ];
    let plain = layout(file(&[SQUARE], &[RIM, HALVES]));
    assert_eq!(layout(parts.concat()), plain);
}

#[test]
fn groups_of_one_name_are_one_boundary() {
    let renamed = text("mixed-22.msh").replace("außen", "inner wall");
    assert_eq!(layout(renamed).names, ["inner wall", "7"]);
}

#[test]
fn names_may_be_in_latin_1() {
    let latin: Vec<u8> = text("mixed-41.msh").chars().map(|c| c as u8).collect();
    assert_eq!(layout(latin).names[1], "außen");
}

#[test]
fn orders_may_mix_where_the_shared_side_is_straight() {
    let mesh = |middle| {
        let nodes = [SQUARE, "5 0.5 -0.1 0; 6 1 0.5 0", middle];
        file(&nodes, &[RIM, "5 9 0 1 2 3 5 6 7; 6 2 0 1 3 4"])
    };
    layout(mesh("7 0.500000001 0.5 0"));
    let words = ["element 5", "element 6", "(0.45, 0.55) and (0.5, 0.5)"];
    assert_refused(mesh("7 0.45 0.55 0"), &words);
}

#[test]
fn small_thin_and_distant_cells_are_sound() {
    for nodes in [
        "1 0 0 0; 2 1e-9 0 0; 3 1e-9 1e-9 0; 4 0 1e-9 0",
        "1 0 0 0; 2 1 0 0; 3 1 1e-7 0; 4 0 1e-7 0",
        "1 1e9 0 0; 2 1000000001 0 0; 3 1000000001 1 0; 4 1e9 1 0",
    ] {
        layout(file(&[nodes], &[RIM, HALVES]));
    }
}

#[test]
fn other_files_and_versions_are_refused() {
    assert_refused("", &["empty"]);
    assert_refused("x,y\n1,2\n", &["not a Gmsh mesh", "`x,y`"]);
    assert_refused(fixture("mixed.geo"), &["not a Gmsh mesh", "gmsh -2"]);
    assert_refused(b"\x1f\x8b\x08", &["compressed"]);
    assert_refused(b"\xff\xfe$\0M\0", &["UTF-16"]);
    assert_refused("$NOD\n0\n$ENDNOD\n", &["format 1.0", "msh41"]);
    assert_refused("$MeshFormat\n4 0 8\n", &["line 2", "format 4.0"]);
    assert_refused("$MeshFormat\n2.2 1 4\n", &["4 bytes"]);
    assert_refused("$MeshFormat\n2.2 1 8\n$EndMeshFormat\n", &["byte 20"]);
}

#[test]
fn a_file_cut_anywhere_is_said_to_end_early() {
    for name in MIXED {
        let bytes = fixture(name);
        for length in "$MeshFormat".len()..bytes.trim_ascii_end().len() {
            assert_refused(&bytes[..length], &["the file ends", "cut short"]);
        }
    }
}

#[test]
fn a_damaged_file_is_refused_at_the_place() {
    let good = file(&[SQUARE], &[RIM, HALVES]);
    for (old, new, words) in [
        ("2 1 0 0", "2 1,5 0 0", ["line 7", "`1,5`"]),
        ("2 1 0 0", "2 nan 0 0", ["line 7", "node 2 is not finite"]),
        ("2 1 0 0", "2 1 0 -inf", ["line 7", "node 2 is not finite"]),
        ("2 1 0 0", "2 1e300 0 0", ["line 7", "node 2 is too large"]),
        ("2 1 0 0", "1 1 0 0", ["line 7", "node 1 is given twice"]),
        ("s\n4\n", "s\n3\n", ["line 9", "no more entries"]),
        ("s\n4\n", "s\n9999999999999999\n", ["line 10", "$EndNodes"]),
        ("0 1 2 3", "0 1 2 3 4", ["line 17", "the end of the line"]),
        ("0 1 2 3", "0 1 2 8", ["element 5", "node 8"]),
        ("1 1 3 4", "1 1 3 8", ["element 3", "node 8"]),
    ] {
        assert_refused(good.replacen(old, new, 1), &words);
    }
}

#[test]
fn other_kinds_of_mesh_are_refused() {
    assert_refused(fixture("third-order.msh"), &["byte ", "order three"]);
    let with = |cells| file(&[SQUARE], &[RIM, cells]);
    assert_refused(with("5 4 0 1 2 3 4"), &["element 5 is three-dimensional"]);
    assert_refused(with("5 999 0 1 2 3"), &["line 17", "type 999"]);
    assert_refused(with("5 15 0 1"), &["no triangles", "Physical Surface"]);
    let bent = with(HALVES).replace("4 0 1 0", "4 0 1 0.1");
    assert_refused(bent, &["constant z", "node 4 of element 6"]);
}

#[test]
fn each_boundary_side_needs_one_group() {
    let open = file(&[SQUARE], &[&RIM.replace("2 1 1 1", "2 1 1 0"), HALVES]);
    let words = ["from (1, 0) to (1, 1) of element 5", "1 of the 4"];
    assert_refused(open, &words);
    assert_refused(file(&[SQUARE], &[HALVES]), &["4 of the 4", "-save_all"]);
    let twice = file(&[SQUARE], &[RIM, HALVES, "7 1 1 2 3 2"]);
    assert_refused(twice, &["element 5", "`1` and `2`"]);
    let twice = text("mixed-41.msh").replace(" 1 7 2 2 -3", " 2 7 1 2 2 -3");
    assert_refused(twice, &["two physical curves", "`7` and `inner wall`"]);
}

#[test]
fn unsound_elements_are_refused() {
    let with = |nodes, cell| file(&[SQUARE, nodes], &[RIM, cell]);
    let spare = "5 2 0 0";
    assert_refused(
        with(spare, "9 2 0 1 2 5"),
        &["element 9 near (1, 0)", "no area"],
    );
    assert_refused(
        with(spare, "9 3 0 1 2 3 3"),
        &["node 3 is two of its corners"],
    );
    assert_refused(with(spare, "9 3 0 1 2 4 3"), &["tangled"]);
    assert_refused(with(spare, "9 3 0 1 2 5 3"), &["zero at (1, 0)"]);
    let dart = with("5 0.4 0.4 0", "9 3 0 1 2 5 4");
    assert_refused(dart, &["tangled", "at (0.4, 0.4)"]);
    let bulge = with("5 0.5 0.4 0; 6 0.5 0.5 0; 7 0 0.5 0", "9 9 0 1 2 4 5 6 7");
    assert_refused(bulge, &["tangled"]);
    // A stray centre leaves the Jacobian at the corners as it was.
    let nodes = "5 0.5 0 0; 6 1 0.5 0; 7 0.5 1 0; 8 0 0.5 0; 9 0.5 0.8 0";
    let stray = with(nodes, "9 10 0 1 2 3 4 5 6 7 8 9");
    assert_refused(stray, &["tangled", "at (0.5, 1)"]);
}

#[test]
fn elements_that_do_not_tile_one_region_are_refused() {
    let with = |cells| file(&[SQUARE, "5 2 1 0; 6 2 2 0"], &[RIM, HALVES, cells]);
    assert_refused(with("7 2 0 1 2 5"), &["element 7", "folded over element 5"]);
    assert_refused(with("7 2 0 1 3 5"), &["three elements", "element 7"]);
    assert_refused(with("7 2 0 3 5 6"), &["separate pieces", "element 7"]);
}

#[test]
fn the_limit_on_cells_is_exact() {
    let strip = |count: usize| {
        let nodes = (0..count + 2).map(|i| format!("{i} {i} {} 0", i % 2));
        let rows = (0..count).map(|i| format!("1 2 0 {i} {} {1}; 1 1 1 1 {i} {1}", i + 1, i + 2));
        let ends = format!("1 1 1 1 0 1; 1 1 1 1 {count} {}", count + 1);
        let [nodes, rows] = [Vec::from_iter(nodes), Vec::from_iter(rows)].map(|r| r.join("; "));
        file(&[&nodes], &[&rows, &ends])
    };
    assert_eq!(layout(strip(MAX_CELLS)).cells.len(), MAX_CELLS);
    assert_refused(strip(MAX_CELLS + 1), &["the most allowed"]);
}

#[test]
fn splitting_keeps_the_geometry_and_the_boundaries() {
    let coarse = layout(fixture("mixed-41.msh"));
    let fine = coarse.split();
    assert_eq!(fine.cells.len(), 4 * coarse.cells.len());
    for (parent, quarters) in coarse.cells.iter().zip(fine.cells.chunks(4)) {
        assert!((quarters.iter().map(area).sum::<f64>() - area(parent)).abs() < 1e-14);
        for (k, &[r, s]) in parent.shape().corners().iter().enumerate() {
            assert_eq!(quarters[k].corners[k], parent.corners[k]);
            let halfway = parent.place([(r + 0.2) / 2.0, (s + 0.3) / 2.0]);
            assert_close(quarters[k].place([0.2, 0.3]), halfway);
        }
    }
    for layout in [fine.split(), fine] {
        assert_conforming(&layout);
        assert_ring_is_named(&layout);
    }
}

#[test]
fn scaling_multiplies_the_area_by_the_square() {
    let ring = layout(fixture("mixed-41.msh"));
    assert_eq!(total_area(&ring) / 16.0, total_area(&ring.scaled(0.25)));
}

#[test]
fn a_mutated_file_is_refused_or_conforming() {
    let mut random = seeded(1);
    let mut below = |count: usize| (random() * count as f64) as usize;
    let mut accepted = 0;
    for name in MIXED.into_iter().chain(VARIANTS) {
        let original = fixture(name);
        for _ in 0..2000 {
            let mut bytes = original.clone();
            for _ in 0..=below(3) {
                let at = below(bytes.len());
                let end = bytes.len().min(at + 1 + below(8));
                match below(5) {
                    0 => bytes[at] = below(256) as u8,
                    1 => bytes[at] = b"0123456789-e \n$"[below(15)],
                    2 => bytes[at..end].fill([0, b'9', 0xff][below(3)]),
                    3 => drop(bytes.drain(at..end)),
                    _ => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
                }
            }
            if let Ok(layout) = read(&bytes) {
                assert_conforming(&layout);
                assert_conforming(&layout.split());
                accepted += 1;
            }
        }
    }
    assert!(accepted > 100, "the mutations hardly reach the geometry");
}
