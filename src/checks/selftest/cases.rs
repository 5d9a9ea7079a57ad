//! The small cases of the self-test, which leave no term of the equation at zero.

use boltzmix_case::Case;
use boltzmix_core::velocity::Grid;
use boltzmix_solver::Error;

/// Couette flow with heat transfer and a body force, between walls of all kinds.
pub fn case(
    grid: Grid,
    order: usize,
    species: &str,
    [radial, sphere]: [usize; 2],
) -> Result<Case, Error> {
    Ok(crate::embedded::parse(&format!(
        r#"(
            gas: (model: Vss, species: [{species}]),
            domain: Slab(
                length: 1e-3,
                left: Wall(temperature: 260, velocity: (0, -40, 10), accommodation: 0.6),
                right: Wall(temperature: 290, velocity: (0, 50, -20), accommodation: 0.9),
            ),
            initial: (density: {{"Ar": 2e21, "other": 1e21}}, temperature: 273),
            acceleration: {{"Ar": (4e6, -2e6, 1e6), "other": (-1e6, 3e6, 2e6)}},
            solve: Steady(tolerance: 1e-5),
            numerics: (transport_points: {}, points_x: {}, points: {}, radial: {radial}, sphere: {sphere}, elements: 2, nodes: {order}),
        )"#,
        2 * grid.along - 6,
        grid.along,
        grid.across
    ))?)
}

/// A hot cylinder that turns in a stream, with curved faces between its elements.
pub fn plane_case(order: usize) -> Result<Case, Error> {
    Ok(crate::embedded::parse(&format!(
        r#"(
            gas: (model: Vss, species: [(name: "Ar")]),
            domain: Annulus(
                inner_radius: 1e-3,
                outer_radius: 2e-3,
                inner: Wall(temperature: 300, velocity: ("-5e4*y", "5e4*x", 0), accommodation: 0.8),
                outer: Inflow(knudsen: 1, velocity: (40, 10, 0)),
            ),
            initial: (knudsen: 1, temperature: 273),
            acceleration: (2e6, -1e6, 0),
            solve: Steady(tolerance: 1e-5),
            numerics: (transport_points: 8, directions: 16, points: 12, radial: 3, sphere: 6, elements: 2, nodes: {order}),
        )"#
    ))?)
}

/// So far apart in mass that the heavy species' loss depends on direction.
pub const DISPARATE: &str =
    r#"(name: "Ar"), (name: "other", mass: 6.65e-27, diameter: 2.3e-10, omega: 0.66, alpha: 1.26)"#;
pub const UNEQUAL: &str =
    r#"(name: "Ar"), (name: "other", mass: 139e-27, diameter: 4.7e-10, omega: 0.8, alpha: 1.3)"#;
/// The second species is isotropic, so that one sum carries all its products.
pub const EQUAL: &str =
    r#"(name: "Ar"), (name: "other", mass: 66.3e-27, diameter: 4.7e-10, omega: 0.5, alpha: 1)"#;
