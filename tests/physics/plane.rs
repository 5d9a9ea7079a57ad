//! Two-dimensional flows against exact results, slabs and themselves.

use std::f64::consts::TAU;

use boltzmix::{Case, Device, Loads, Solution};

use crate::common::meshes::{Grid, argon, loads, turned};
use crate::common::planar::{self, CHANNELS};
use crate::common::{ARGON_MASS, BOLTZMANN, assert_close, built_in, solved, trusted};

/// Enough for a property that holds on any grid.
const COARSE: &str =
    "points: 12, transport_points: 8, directions: 24, radial: 4, sphere: 12, estimate: false";
/// Enough where nothing collides.
const NO_COLLISIONS: &str =
    "points: 8, transport_points: 10, radial: 1, sphere: 6, estimate: false";

/// Curved triangles and quadrilaterals.
const WARPED: Grid = Grid {
    columns: 3,
    rows: 2,
    is_split: &|column, row| (column + row) % 2 == 0,
    map: &|u, v| [1.5 * u + 0.1 * (3.0 * v).sin(), v + 0.15 * (2.5 * u).sin()],
    is_renumbered: false,
};

/// A stream in a bent duct, with a boundary of every kind that needs no partner.
fn duct(grid: Grid, degrees: f64, rest: &str) -> Case {
    let [u, v] = turned([60.0, 10.0], degrees);
    let inflow = format!("Inflow(knudsen: 0.5, velocity: ({u}, {v}, 0))");
    let conditions = [
        &inflow,
        "Vacuum",
        "Specular",
        "Wall(temperature: 330, accommodation: 0.8)",
    ];
    grid.case(
        conditions,
        &format!("initial: (knudsen: 0.5, temperature: 273), {rest}"),
    )
}

fn values(loads: Loads) -> [f64; 5] {
    [
        loads.particles,
        loads.force_x,
        loads.force_y,
        loads.torque,
        loads.energy,
    ]
}

/// By boundary.
fn all_values(solution: &Solution) -> [[f64; 5]; 4] {
    ["left", "right", "bottom", "top"].map(|name| values(loads(solution, name)))
}

/// The largest of each kind.
fn sizes(all: [[f64; 5]; 4]) -> [f64; 5] {
    std::array::from_fn(|kind| all.iter().map(|own| own[kind].abs()).fold(0.0, f64::max))
}

#[track_caller]
fn assert_alike(found: [[f64; 5]; 4], wanted: [[f64; 5]; 4], tolerance: f64) {
    let pairs = found.as_flattened().iter().zip(wanted.as_flattened());
    for ((a, b), size) in pairs.zip(sizes(wanted).into_iter().cycle()) {
        assert!(
            (a - b).abs() <= tolerance * size,
            "{a:e} is not {b:e}, of {size:e}"
        );
    }
}

pub fn the_dense_cavity_is_within_tolerance(device: &Device) {
    let solution = trusted(&built_in("cavity-dense", &[]), device);
    assert!(solution.iterations() <= 40);
    for compare in [planar::boundaries, planar::bins] {
        let worst = &compare("cavity-dense", &solution)[0];
        assert!(worst.share() <= 1.0, "{worst:?}");
    }
}

pub fn collisionless_channels_meet_clausing(device: &Device) {
    for (length, share) in CHANNELS {
        for degrees in [None, Some(20.0)] {
            let case =
                planar::channel(length, degrees, &format!("{NO_COLLISIONS}, directions: 48"));
            assert_close(planar::transmission(&solved(&case, device)), share, 0.01);
        }
    }
}

pub fn a_periodic_rectangle_is_a_slab(device: &Device) {
    let (lower, upper) = (
        "Wall(temperature: 250, velocity: (0, -60, 0), accommodation: 0.7)",
        "Wall(temperature: 300)",
    );
    let initial = "initial: (knudsen: 0.3, temperature: 273)";
    let slab = argon(
        &format!("Slab(length: 1e-3, left: {lower}, right: {upper})"),
        initial,
    );
    let rectangle = argon(
        &format!(
            "Rectangle(width: 1e-3, height: 2e-3, left: {lower}, right: {upper}, bottom: Periodic, top: Periodic)"
        ),
        &format!("{initial}, numerics: (elements: 3, estimate: false)"),
    );
    let [slab, rectangle] = [slab, rectangle].map(|case| solved(&case, device));
    for name in ["left", "right"] {
        let [wanted, found] = [&slab, &rectangle].map(|solution| loads(solution, name));
        for (found, wanted) in [
            (found.force_x, wanted.force_x),
            (found.force_y, wanted.force_y),
            (found.heat, wanted.heat),
        ] {
            assert_close(found / 2e-3, wanted, 0.01);
        }
    }
}

pub fn turning_or_renumbering_a_mesh_changes_nothing(device: &Device) {
    let numerics = format!("solve: Steady(tolerance: 1e-7), numerics: ({COARSE}, nodes: 2)")
        .replace("estimate: false", "accuracy: 0.5");
    let original = trusted(&duct(WARPED, 0.0, &numerics), device);
    let wanted = all_values(&original);
    let renumbered = Grid {
        is_renumbered: true,
        ..WARPED
    };
    assert_alike(
        all_values(&solved(&duct(renumbered, 0.0, &numerics), device)),
        wanted,
        1e-6,
    );

    let grid = Grid {
        map: &|u, v| turned((WARPED.map)(u, v), 37.0),
        ..WARPED
    };
    let found = all_values(&solved(&duct(grid, 37.0, &numerics), device)).map(|mut own| {
        [own[1], own[2]] = turned([own[1], own[2]], -37.0);
        own
    });
    // The collision grid does not turn.
    assert_alike(found, wanted, original.error_estimate().unwrap());
}

/// A belt drags gas under a blade, where the density grows without bound. Meshes graded to
/// 10⁻², 10⁻³, 10⁻⁴ and 10⁻⁵ mm at the tip give 0.01943, 0.01974, 0.01982 and 0.01984 N/m.
pub fn a_sharp_corner_is_cut_until_its_drag_settles(device: &Device) {
    let text = r#"(gas: (model: Vss, species: [(name: "Kr")]), initial: (knudsen: 0.3, temperature: 300), numerics: (nodes: 3),
        domain: Mesh(file: "tests/fixtures/meshes/wedge.msh", scale: 1e-3,
                     boundaries: {"belt": Wall(velocity: (130, 0, 0)), "blade": Specular, "end": Wall}))"#;
    let solution = trusted(&Case::from_ron(text).unwrap(), device);
    assert_close(loads(&solution, "belt").force_x, -0.01985, 0.01);
}

pub fn the_boundaries_balance(device: &Device) {
    for nodes in [2, 3] {
        let rest = format!("solve: Steady(tolerance: 1e-7), numerics: ({COARSE}, nodes: {nodes})");
        let all = all_values(&solved(&duct(WARPED, 0.0, &rest), device));
        for (kind, size) in sizes(all).into_iter().enumerate() {
            let sum: f64 = all.iter().map(|own| own[kind]).sum();
            // The torque is no moment that a curved element conserves exactly.
            let tolerance = if kind == 3 && nodes > 2 { 1e-3 } else { 1e-6 };
            assert!(sum.abs() < tolerance * size, "{kind}: {sum:e} of {size:e}");
        }
    }
}

pub fn a_gas_at_rest_stays_at_rest_on_a_curved_mesh(device: &Device) {
    for solve in ["Steady", "Transient(end: 2e-7)"] {
        let rest = format!(
            "initial: (density: 1e21, temperature: 273), solve: {solve}, numerics: ({COARSE}, nodes: 3)"
        );
        let case = WARPED.case(
            [
                "Inflow(density: 1e21)",
                "Wall",
                "Specular",
                "Wall(accommodation: 0.5)",
            ],
            &rest,
        );
        let solution = solved(&case, device);
        let fields = solution
            .flow()
            .fields(&[[2e-4, 1e-4], [8e-4, 6e-4], [1.4e-3, 1e-3]]);
        for (column, wanted, scale) in [
            ("n", 1e21, 1e21),
            ("T", 273.0, 273.0),
            ("ux", 0.0, 337.0),
            ("uy", 0.0, 337.0),
        ] {
            let values = fields.get(column).unwrap();
            assert!(
                values
                    .iter()
                    .all(|value| (value - wanted).abs() < 1e-9 * scale),
                "{column}: {values:?}"
            );
        }
    }
}

pub fn a_slanted_mirror_stands_for_half_a_box(device: &Device) {
    // The half is a triangle, whose long side is the diagonal of the square.
    let path = format!(
        "{}/tests/fixtures/meshes/half-square.msh",
        env!("CARGO_MANIFEST_DIR")
    );
    let hot = "Wall(temperature: 350)";
    let whole = format!(
        "Rectangle(width: 1e-3, height: 1e-3, left: {hot}, bottom: {hot}, right: Wall, top: Wall)"
    );
    let half = format!(
        r#"Mesh(file: {path:?}, scale: 1e-3, boundaries: {{"bottom": {hot}, "right": Wall, "diagonal": Specular}})"#
    );
    let [whole, half] = [(whole, "elements: 4"), (half, "splits: 2")].map(|(domain, mesh)| {
        let rest = format!(
            "initial: (density: 1.3e21, temperature: 273), numerics: ({}, {mesh})",
            COARSE.replace("24", "40")
        );
        solved(&argon(&domain, &rest), device)
    });
    assert_close(
        loads(&half, "bottom").heat,
        loads(&whole, "bottom").heat,
        0.01,
    );
    let (mirror, wall) = (loads(&half, "diagonal"), loads(&half, "bottom"));
    assert!(mirror.energy.abs() < 1e-10 * wall.energy.abs());
    assert!((mirror.force_x + mirror.force_y).abs() < 1e-10 * mirror.force_y.abs());
}

/// A wave of density with no collisions fades as exp(−k²c²t²/4).
pub fn free_flight_converges_at_the_order_of_the_elements(device: &Device) {
    let (wave, end) = (TAU / 1e-3, 1e-7);
    let faded = (-wave * wave * BOLTZMANN * 273.0 / ARGON_MASS * end * end).exp();
    let places: Vec<[f64; 2]> = (1..200)
        .map(|index| [0.754_878, 0.569_840].map(|step| 1e-3 * (step * f64::from(index)).fract()))
        .collect();
    let error = |nodes: usize, cells: usize, is_split: bool| {
        let grid = Grid {
            columns: cells,
            rows: cells,
            is_split: &|_, _| is_split,
            map: &|u, v| [u + 0.04 * (TAU * v).sin(), v + 0.04 * (TAU * u).sin()],
            is_renumbered: false,
        };
        let rest = format!(
            r#"initial: (density: "1e13 * (1 + 0.1 * sin({wave} * (x + y)))", temperature: 273),
               solve: Transient(end: {end:e}, scheme: Explicit), numerics: ({NO_COLLISIONS}, directions: 12, nodes: {nodes})"#
        );
        let fields = solved(&grid.case(["Periodic"; 4], &rest), device)
            .flow()
            .fields(&places);
        let pairs = fields
            .get("n")
            .unwrap()
            .iter()
            .zip(&places)
            .filter(|pair| pair.0.is_finite());
        let squares = pairs
            .map(|(n, [x, y])| (n / 1e13 - 1.0 - 0.1 * faded * (wave * (x + y)).sin()).powi(2));
        squares.sum::<f64>().sqrt()
    };
    for (nodes, is_split) in [(3, false), (3, true), (4, false)] {
        let [coarse, fine] = [3, 6].map(|cells| error(nodes, cells, is_split));
        let order = (coarse / fine).log2();
        assert!(
            order > nodes as f64 - 0.4,
            "{nodes} nodes: {order} from {coarse:e} and {fine:e}"
        );
    }
}

pub fn the_shaders_give_the_loads_of_the_cpu(device: &Device) {
    for solve in [
        "Steady(tolerance: 1e-5)",
        "Transient(end: 2e-7, step: 1e-7, scheme: Implicit)",
    ] {
        let case = duct(
            WARPED,
            0.0,
            &format!("solve: {solve}, numerics: ({COARSE}, nodes: 3)"),
        );
        let [found, wanted] =
            [device, &Device::cpu()].map(|device| all_values(&solved(&case, device)));
        assert_alike(found, wanted, 1e-4);
    }
}

/// With no collisions and diffuse walls, a square's molecules meet every wall equally often. A warm
/// patch then gives each of them 2k times its excess of temperature.
pub fn a_heater_between_the_first_nodes_is_found(device: &Device) {
    let (from, to, density) = (4.2e-4, 4.9e-4, 1e15);
    let step = format!("step(x - {from})*step({to} - x)");
    let bell = format!("exp(-pi*((x - {from})/{})^2)", to - from);
    for shape in [&step, &bell] {
        let square = format!(
            r#"Rectangle(width: 1e-3, height: 1e-3, left: Wall, right: Wall, bottom: Wall,
                top: Wall(temperature: "273 + 0.5*{shape}"))"#
        );
        let run = |elements: &str| {
            let rest = format!(
                "initial: (density: {density}, temperature: 273), numerics: ({elements} {NO_COLLISIONS})"
            );
            solved(&argon(&square, &rest), device)
        };
        let misses = |solution: &Solution| {
            solution
                .warnings()
                .iter()
                .any(|text| text.contains("`top`"))
        };
        let solution = run("");
        let arriving = density * (BOLTZMANN * 273.0 / (TAU * ARGON_MASS)).sqrt();
        let heat = -2.0 * BOLTZMANN * 0.5 * arriving * (to - from);
        assert_close(loads(&solution, "top").heat, heat, 0.01);
        assert!(!misses(&solution) && misses(&run("elements: 2,")));
    }
}

pub fn a_formula_holds_up_to_the_end_of_its_range(device: &Device) {
    let domain = r#"Rectangle(width: 2.3e-3, height: 7e-4, left: Wall, right: Wall, bottom: Wall,
        top: Wall(temperature: "273 + 20*sqrt(1 - x/2.3e-3) + sqrt(7e-4 - y)"))"#;
    let rest = format!(
        "initial: (knudsen: 1e4, temperature: 273), numerics: (elements: 2, {NO_COLLISIONS})"
    );
    assert!(loads(&solved(&argon(domain, &rest), device), "top").heat < 0.0);
}

pub fn an_isolated_region_settles_with_its_energy(device: &Device) {
    let square = |side: &str| {
        format!(
            "Rectangle(width: 1e-3, height: 1e-3, left: {side}, right: {side}, bottom: {side}, top: {side})"
        )
    };
    let ring = "Annulus(inner_radius: 4e-4, outer_radius: 1e-3, inner: Specular, outer: Wall(temperature: 400, accommodation: 0))";
    for (domain, u) in [
        (&*square("Specular"), 0.0),
        (ring, 0.0),
        (&square("Periodic"), 30.0),
    ] {
        let rest = format!(
            r#"initial: (density: 1e21, temperature: "300 + 30*sin(2e3*pi*x)", velocity: ({u}, 0, 10)),
               numerics: (elements: 1, points: 12, radial: 4, sphere: 12)"#
        );
        let fields = trusted(&argon(domain, &rest), device)
            .flow()
            .fields(&[[5e-4, 5e-4]]);
        assert_close(fields.get("T").unwrap()[0], 300.0, 1e-6);
        assert!((fields.get("ux").unwrap()[0] - u).abs() < 1e-6);
    }
}
