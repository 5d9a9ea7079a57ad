//! Flows along channels, and what theory says of them.

use std::f64::consts::PI;

use boltzmix::{Case, ChannelRates, Device, Gradient, Solution};

use super::{ARGON_MASS, BOLTZMANN, trusted};

/// k, M_P and M_T of hard spheres between diffuse plates; see assets/reference/README.md.
pub const OHWADA: [[f64; 3]; 6] = [
    [0.1, 1.1930, 0.0553],
    [0.4, 0.7801, 0.1419],
    [1.0, 0.7574, 0.2140],
    [4.0, 0.8749, 0.3345],
    [10.0, 1.0159, 0.4242],
    [20.0, 1.1479, 0.4984],
];

/// Their viscous slip, thermal creep and temperature jump.
pub const SLIPS: [f64; 3] = [1.2540, 0.6464, 2.4001];

pub const PLATES: &str = "Slab(length: 1e-3, left: Wall, right: Wall)";
pub const TUBE: &str = "Disc(radius: 1e-3, wall: Wall)";
pub const HELIUM_AND_ARGON: &str = r#"gas: (species: [(name: "He"), (name: "Ar")])"#;

pub fn parsed(text: &str) -> Case {
    Case::from_ron(text).unwrap_or_else(|error| panic!("{error}"))
}

/// Hard spheres of argon's mass at 300 K, with an `amount` such as `knudsen: 1`.
pub fn hard_spheres(domain: &str, amount: &str, rest: &str) -> Case {
    parsed(&format!(
        r#"(gas: (model: HardSphere, species: [(name: "Ar")]), domain: {domain},
            initial: ({amount}, temperature: 300), {rest})"#
    ))
}

/// Their amount at Sone's k.
pub fn at_k(k: f64) -> String {
    format!("knudsen: {}", 2.0 * k / PI.sqrt())
}

pub fn thermal_speed() -> f64 {
    (2.0 * BOLTZMANN * 300.0 / ARGON_MASS).sqrt()
}

pub fn coefficients(solution: &Solution, gradient: Gradient) -> &ChannelRates {
    let all = &solution.flow().channel().expect("a channel").coefficients;
    &all.iter()
        .find(|own| own.gradient == gradient)
        .expect("that gradient")
        .values
}

/// M_P and M_T at one k, each with the sweeps that it took.
pub fn flow_rates(k: f64, device: &Device) -> [(f64, usize); 2] {
    [
        (Gradient::Pressure, "pressure", 0.5),
        (Gradient::Temperature, "temperature", -0.5),
    ]
    .map(|(gradient, name, factor)| {
        let solution = trusted(
            &hard_spheres(PLATES, &at_k(k), &format!("gradients: ({name}: 1)")),
            device,
        );
        (
            factor * coefficients(&solution, gradient).mixture.net.particles,
            solution.iterations(),
        )
    })
}

/// [`SLIPS`], from the profiles in the middle of a gap of many free paths.
pub fn slips(device: &Device) -> [f64; 3] {
    let k = 0.04;
    let middle = |domain: &str, rest: &str, column: &str| {
        let solution = trusted(&hard_spheres(domain, &at_k(k), rest), device);
        let values = solution.flow().profiles(&[0.4e-3, 0.5e-3, 0.6e-3]);
        values.get(column).unwrap().to_vec()
    };
    // A straight profile meets the walls' difference of one over the gap and two slip lengths.
    let slip = |[left, right]: [&str; 2], column: &str| {
        let values = middle(
            &format!("Slab(length: 1e-3, left: Wall({left}), right: Wall({right}))"),
            "",
            column,
        );
        (0.2 / (values[2] - values[0]) - 1.0) / (2.0 * k)
    };
    [
        slip(["velocity: (0, -0.5, 0)", "velocity: (0, 0.5, 0)"], "uy"),
        middle(PLATES, "gradients: (temperature: 300)", "uy")[1] / (thermal_speed() * k * 1e-3),
        slip(["temperature: 299.5", "temperature: 300.5"], "T"),
    ]
}

/// The relative differences within Onsager's three pairs of cross coefficients, for He–Ar.
pub fn asymmetries(domain: &str, rarefaction: f64, device: &Device) -> [f64; 3] {
    let case = parsed(&format!(
        r#"({HELIUM_AND_ARGON}, domain: {domain},
            initial: (rarefaction: {rarefaction}, fractions: {{"He": 0.3, "Ar": 0.7}}, temperature: 300),
            gradients: (pressure: 1, temperature: -20, fractions: {{"He": 0.1}}))"#
    ));
    let solution = trusted(&case, device);
    let matrix = [
        Gradient::Pressure,
        Gradient::Temperature,
        Gradient::Fractions,
    ]
    .map(|gradient| {
        let own = coefficients(&solution, gradient);
        [
            own.mixture.net.particles,
            own.mixture.net.heat,
            own.species[0].net.diffusion,
        ]
    });
    [(0, 1), (0, 2), (1, 2)].map(|(i, j)| matrix[i][j] / matrix[j][i] - 1.0)
}

/// The coefficient of Poiseuille flow through a duct.
pub fn duct_flow(domain: &str, rarefaction: f64, device: &Device) -> f64 {
    let case = hard_spheres(
        domain,
        &format!("rarefaction: {rarefaction}"),
        "gradients: (pressure: -1e-3)",
    );
    coefficients(&trusted(&case, device), Gradient::Pressure)
        .mixture
        .net
        .particles
}

/// Knudsen's coefficient of a tube with no collisions.
pub fn knudsens_flow() -> f64 {
    8.0 / (3.0 * PI.sqrt())
}
