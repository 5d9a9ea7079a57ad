//! Cases as people give them: fitted gases, many species, tables to start from, and no length.

use std::fmt::Write;

use boltzmix::{Case, Device, Properties, Solution};

use crate::common::{assert_close, built_in, left_fluxes, solved, trusted};

fn case(text: &str) -> Case {
    Case::from_ron(text).unwrap_or_else(|error| panic!("{error}"))
}

fn profile(solution: &Solution, name: &str, places: &[f64]) -> Vec<f64> {
    solution.flow().profiles(places).get(name).unwrap().to_vec()
}

/// A dense slab of spheres with these parameters, and Chapman and Enskog's coefficients in it.
fn soft_spheres(parameters: &str, estimate: bool, device: &Device) -> (Solution, Properties) {
    let case = case(&format!(
        r#"(gas: (model: Vss, species: [(name: "Ar", {parameters})]),
        domain: Slab(length: 1, left: Wall, right: Wall(temperature: 302, velocity: (0, 10, 0))),
        initial: (rarefaction: 1000, temperature: 300), numerics: (estimate: {estimate}))"#
    ));
    (solved(&case, device), case.properties(301.0).unwrap())
}

pub fn soft_spheres_have_their_transport_coefficients(device: &Device) {
    // The fit to H and H₂ in a published database.
    let fitted = soft_spheres("omega: 1.09, alpha: 2.51", true, device);
    let [kelvin, heat] = ["T", "qx"].map(|name| profile(&fitted.0, name, &[0.45, 0.5, 0.55]));
    let conductivity = -heat[1] * 0.1 / (kelvin[2] - kelvin[0]);
    assert_close(conductivity, fitted.1.conductivity, 0.01);
    // The softest that a case may have, whose fast molecules collide far less than the mean.
    let softest = soft_spheres("omega: 1.6, alpha: 3.3", false, device);
    for (solution, wanted) in [fitted, softest] {
        let middle = solution.flow().coefficients(&[0.5]);
        assert_close(middle.get("mu").unwrap()[0], wanted.viscosity, 0.01);
    }
}

pub fn ten_tagged_parts_of_a_gas_flow_as_one(device: &Device) {
    let fluxes = |count: u32| {
        let (mut species, mut fractions) = (String::new(), String::new());
        for part in 0..count {
            write!(species, r#"(name: "part {part}", element: "Ar"),"#).unwrap();
            write!(fractions, r#""part {part}": {},"#, 1.0 / f64::from(count)).unwrap();
        }
        let case = case(&format!(
            "(gas: (model: Vss, species: [{species}]),
            domain: Slab(length: 1e-3, left: Wall, right: Wall(temperature: 320)),
            initial: (pressure: 3, fractions: {{{fractions}}}, temperature: 300),
            numerics: (points: 8, transport_points: 12, radial: 3, sphere: 12, elements: 1, nodes: 2, estimate: false))"
        ));
        left_fluxes(&solved(&case, device))
    };
    assert_close(fluxes(10).heat, fluxes(1).heat, 1e-3);
}

/// Both starts are linear, so the table holds them exactly.
pub fn a_table_starts_a_flow_as_its_formulas_do(device: &Device) {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (domain, table, temperature) in [
        (
            "Slab(length: 1e-3, left: Specular, right: Specular)",
            "x (mm),p,T,uy\n0,5,300,0\n1,5,340,20\n",
            "300 + 4e4*x",
        ),
        (
            "Rectangle(width: 1e-3, height: 1e-3, left: Specular, right: Specular, bottom: Specular, top: Specular)",
            "x (mm),y (mm),p,T,uy\n0,0,5,300,0\n1,0,5,340,20\n0,1,5,310,0\n1,1,5,350,20\n",
            "300 + 4e4*x + 1e4*y",
        ),
    ] {
        std::fs::write(&file, table).unwrap();
        let [tabulated, exact] = [
            format!("file: {:?}", file.path()),
            format!(r#"pressure: 5, temperature: "{temperature}", velocity: (0, "2e4*x", 0)"#),
        ]
        .map(|initial| {
            let case = case(&format!(
                r#"(gas: (model: Vss, species: [(name: "Ar")]), domain: {domain}, initial: ({initial}),
                solve: Transient(end: 1e-7, snapshots: 2, scheme: Explicit),
                numerics: (points: 8, radial: 3, sphere: 6, elements: 1, nodes: 3, estimate: false))"#
            ));
            let solution = solved(&case, device);
            assert_eq!(solution.snapshots().len(), 2);
            ["n", "ux", "T"].map(|name| profile(&solution, name, &[3e-4])[0])
        });
        for (found, wanted) in tabulated.into_iter().zip(exact) {
            assert_close(found, wanted, 1e-4);
        }
    }
}

/// The heat flux is the slope of the front, and should have died away at both ends.
pub fn a_shock_with_no_length_holds_its_tails(device: &Device) {
    // At the foot of the last, the moment correction overshoots in every sweep.
    for (model, mach) in [("Vss", 1.1), ("Vss", 2.0), ("HardSphere", 5.0)] {
        let case = case(&format!(
            r#"(gas: (model: {model}, species: [(name: "Ar")]), domain: Shock(mach: {mach}),
            initial: (pressure: 10, temperature: 300), numerics: (estimate: false))"#
        ));
        let solution = solved(&case, device);
        let heat = profile(&solution, "qx", &solution.flow().places(21));
        let peak = heat.iter().fold(0.0, |most: f64, own| most.max(own.abs()));
        assert!(heat[0].abs().max(heat[20].abs()) < 3e-3 * peak, "{heat:?}");
        // Nor is the front lost in a domain that is far too long.
        assert!(heat.iter().filter(|own| own.abs() > 0.1 * peak).count() >= 5);
    }
}

/// It rises from each wall to the middle, ever more slowly.
pub fn the_viscosity_has_no_kink_at_a_face(device: &Device) {
    let solution = trusted(&built_in("c-01", &[]), device);
    let table = solution.flow().coefficients(&solution.flow().places(201));
    for name in ["mu", "mu_Ar", "mu_Kr"] {
        let values = table.get(name).unwrap();
        let rises: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let is_concave = |pair: &[f64]| pair[1] - pair[0] < 1e-3 * values[100];
        assert!(rises.windows(2).all(is_concave), "{name}: {rises:?}");
        assert!(rises[..100].iter().all(|&rise| rise > 0.0), "{name}");
        (0..100).for_each(|row| _ = assert_close(values[row], values[200 - row], 1e-3));
    }

    // These elements at the walls are wider, and the two walls differ.
    let solution = solved(&built_in("gap-cll", &["numerics.estimate=false"]), device);
    let table = solution.flow().coefficients(&solution.flow().places(201));
    let values = table.get("mu").unwrap();
    let bends = values
        .windows(3)
        .map(|three| three[0] - 2.0 * three[1] + three[2]);
    let most = bends.fold(f64::MIN, f64::max);
    // The stress itself jumps by about 2e-4 at a face.
    assert!(most < 5e-4 * values[100], "{most:e}: {values:?}");
}
