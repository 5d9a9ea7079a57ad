//! Every feature through the shaders, on a case small enough for a software driver.
//!
//! The other checks hold the CPU to independent truth. These hold the shaders to the CPU.

use boltzmix::{Case, Device, Solution, Solver};

const SLAB: &str = r#"(
    gas: (model: Vss, species: [(name: "Ar"), (name: "Kr")]),
    domain: Slab(length: 1e-3, left: Wall(temperature: 300), right: Wall(velocity: (0, 80, 0))),
    initial: (knudsen: 0.5, fractions: {"Ar": 0.6, "Kr": 0.4}, temperature: 273),
    solve: Steady(max_iterations: 3),
    numerics: (points: 12, transport_points: 16, radial: 3, sphere: 6, elements: 2, nodes: 2, estimate: false),
)"#;

const SQUARE: &str = r#"(
    gas: (model: Vss, species: [(name: "Ar")]),
    domain: Rectangle(width: 1e-3, height: 1e-3, left: Wall(temperature: 300), right: Wall, bottom: Wall, top: Wall(velocity: (80, 0, 0))),
    initial: (knudsen: 0.5, temperature: 273),
    solve: Steady(max_iterations: 3),
    numerics: (points: 12, transport_points: 8, directions: 8, radial: 3, sphere: 6, elements: 1, nodes: 2, estimate: false),
)"#;

/// A run takes the modal operator only if an estimate will judge it.
const JUDGED: &str = "numerics.estimate=true";
const EXPLICIT: &str = "solve=Transient(end: 4e-8, step: 2e-8, scheme: Explicit)";
const IMPLICIT: &str = "solve=Transient(end: 3e-7, step: 1e-7, scheme: Implicit)";
const CONTROLLED: &str = "solve=Transient(end: 2e-8, scheme: Implicit)";
const CERCIGNANI_LAMPIS: &str =
    "domain.left=Wall(temperature: 320, normal_accommodation: 0.7, tangential_accommodation: 0.6)";
const ANNULUS: &str = r#"domain=Annulus(inner_radius: 1e-3, outer_radius: 2e-3, inner: Wall(velocity: ("-8e4*y", "8e4*x", 0)), outer: Wall)"#;
const PLANE_MIXTURE: [&str; 2] = [
    r#"gas.species=[(name: "Ar"), (name: "Kr")]"#,
    r#"initial.fractions={"Ar": 0.6, "Kr": 0.4}"#,
];
const LINEAR: [&str; 3] = [
    "numerics.radial=None",
    "numerics.sphere=None",
    "gradients.pressure=-1e-2",
];

/// Each feature's name, its case, and the changes to that.
#[rustfmt::skip]
pub const FEATURES: &[(&str, &str, &[&str])] = &[
    ("real_gases", SLAB, &["gas.model=Real"]),
    ("unequal_masses", SLAB, &["gas.species.0.name=He", r#"initial.fractions={"He": 0.6, "Kr": 0.4}"#]),
    ("maxwell_wall", SLAB, &["domain.left.accommodation=0.5"]),
    ("cercignani_lampis_wall", SLAB, &[CERCIGNANI_LAMPIS]),
    ("heated_wall", SLAB, &["domain.left=Wall(heat_flux: 30)"]),
    ("sticking_wall", SLAB, &["domain.left.sticking=0.2", "domain.right=Inflow(pressure: 12, fractions: {\"Ar\": 0.5, \"Kr\": 0.5})"]),
    ("mirror", SLAB, &["domain.right=Specular", EXPLICIT]),
    ("vacuum", SLAB, &["domain.right=Vacuum", IMPLICIT]),
    ("periodic_slab", SLAB, &["domain.left=Periodic", "domain.right=Periodic", r#"initial.velocity=("50*sin(2000*pi*x)", 0, 0)"#, EXPLICIT]),
    ("wall_that_changes_in_time", SLAB, &[r#"domain.right.velocity=(0, 0, "4e9*t")"#, CONTROLLED]),
    ("held_pressure", SLAB, &["solve.hold=Pressure"]),
    ("march_on_the_papers_grid", SLAB, &["solve.method=March", "numerics.transport_points=None", "numerics.conserve=false"]),
    ("body_force", SLAB, &["acceleration=(1e7, 2e7, 0)"]),
    ("shock", SLAB, &["domain=Shock(mach: 1.5, length: 1e-2)", "initial.knudsen=0.05", "numerics.elements=4"]),
    ("homogeneous_gas", SLAB, &["domain=Homogeneous", r#"initial=(density: {"Ar": 1e21, "Kr": 1e21}, temperature: {"Ar": 250, "Kr": 350})"#, "numerics=(points: 12, radial: 3, sphere: 6, estimate: false)", IMPLICIT]),
    ("modes", SLAB, &[JUDGED]),
    ("modes_in_time", SLAB, &[JUDGED, "numerics.accuracy=0.5", EXPLICIT]),
    ("plane_modes", SQUARE, &[JUDGED]),
    ("plane_modes_of_a_mixture_along_z", SQUARE, &[JUDGED, PLANE_MIXTURE[0], PLANE_MIXTURE[1], "numerics.points=16", "domain.top.velocity=(50, 0, 50)"]),
    ("plane_modes_at_a_mirror", SQUARE, &[JUDGED, "domain.right=Specular"]),
    ("plane_modes_on_curved_elements", SQUARE, &[JUDGED, ANNULUS, "numerics.nodes=3"]),
    ("plates", SLAB, &["domain.left=Wall", "domain.right=Wall", LINEAR[0], LINEAR[1], LINEAR[2]]),
    ("spectral_plates", SLAB, &["domain.left=Wall", "domain.right=Wall", "gradients.temperature=1e-2"]),
    ("duct", SQUARE, &["domain.left=Wall", "domain.top=Wall", LINEAR[0], LINEAR[1], LINEAR[2]]),
    ("plane_mixture", SQUARE, &PLANE_MIXTURE),
    ("plane_maxwell_wall_and_mirror", SQUARE, &["domain.left.accommodation=0.5", "domain.right=Specular"]),
    ("plane_cercignani_lampis_wall", SQUARE, &[CERCIGNANI_LAMPIS]),
    ("plane_heated_wall", SQUARE, &["domain.left=Wall(heat_flux: 30)"]),
    ("plane_open_ends", SQUARE, &["domain.left=Inflow(pressure: 12)", "domain.right=Vacuum"]),
    ("plane_periodic_with_a_force", SQUARE, &["domain.left=Periodic", "domain.right=Periodic", "acceleration=(2e7, 0, 0)"]),
    ("plane_flow_along_z", SQUARE, &["domain.top.velocity=(0, 0, 80)"]),
    ("plane_explicit", SQUARE, &[EXPLICIT]),
    ("plane_implicit", SQUARE, &[IMPLICIT]),
    ("plane_controlled", SQUARE, &[CONTROLLED]),
    ("curved_elements", SQUARE, &[ANNULUS]),
    ("triangles", SQUARE, &[r#"domain=Mesh(file: "tests/fixtures/meshes/mixed-41.msh", scale: 1e-3, otherwise: Wall(temperature: "300 + 2e4*x"))"#, "numerics.elements=None"]),
];

/// What the shaders do to f is what the CPU does, within a share of how far that moves it.
pub fn check(text: &str, changes: &[&str], device: &Device) {
    // Some hundred roundings of f32, which the moment correction magnifies.
    const SHARE: f64 = 1e-3;
    let changes = changes.iter().map(|change| change.split_once('=').unwrap());
    let case = (Case::from_ron(text).unwrap().with(changes)).unwrap_or_else(|own| panic!("{own}"));
    let mut solver = Solver::new(&case, &Device::cpu()).unwrap();
    let (start, wanted) = (solver.solution().unwrap(), solver.finish().unwrap());
    let found = boltzmix::solve(&case, device).unwrap();
    assert_eq!(found.device(), device.name());
    assert_eq!(found.status(), wanted.status());

    let along = wanted.flow().places(7).into_iter();
    let places: Vec<[f64; 2]> = along.flat_map(|x| [[x, 2e-4], [x, 7e-4]]).collect();
    for species in case.species() {
        let f = |solution: &Solution| -> Vec<f64> {
            let all = solution.distributions(species, &places).unwrap();
            all.into_iter()
                .flatten()
                .flat_map(|own| own.values)
                .collect()
        };
        let reference = f(&wanted);
        let distance = |other: &Solution| -> f64 {
            let pairs = f(other).into_iter().zip(&reference);
            pairs.map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
        };
        let (error, moved) = (distance(&found), distance(&start));
        assert!(error < SHARE * moved, "{species}: {error:e} of {moved:e}");
    }
}
