//! The linearised collision operator on thirteen moments per species.
//!
//! The entries are the bracket integrals of S. Chapman and T. G. Cowling, The Mathematical Theory
//! of Non-uniform Gases (1970), chapter 9.

use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::{self, FIRST, MomentMap, SQUARES, THIRD};
use nalgebra::Matrix2;

use crate::problem::Problem;

/// For one node, the map `[i][j]` from a change in species j's moments to the change in the
/// moments of species i's collision term.
pub fn linearised(problem: &Problem, node: &[Maxwellian]) -> Vec<Vec<MomentMap>> {
    let to_modes: Vec<MomentMap> = node.iter().map(eigenbasis).collect();
    let row = |i: usize| {
        let from_modes = to_modes[i].try_inverse().unwrap_or_else(MomentMap::zeros);
        let mut maps = vec![MomentMap::zeros(); node.len()];
        for (j, partner) in problem.components.iter().enumerate() {
            let [own, cross] = brackets(problem, i, j, problem.kelvin(node));
            let scale = partner.density * problem.scales.rate();
            maps[i] -= own * (scale * node[j].density.max(0.0));
            maps[j] -= cross * (scale * node[i].density.max(0.0));
        }
        maps.iter()
            .zip(&to_modes)
            .map(|(map, to_modes)| from_modes * map * to_modes)
            .collect()
    };
    (0..node.len()).map(row).collect()
}

/// From moments in ξ to those of 1, c, c² − 3/2, the traceless cc, and c(c² − 5/2), where c is the
/// peculiar velocity in thermal speeds.
pub fn eigenbasis(maxwellian: &Maxwellian) -> MomentMap {
    let scale = maxwellian.beta.sqrt();
    let mut basis = MomentMap::identity();
    basis[(SQUARES, 0)] = -1.5;
    for axis in 0..3 {
        basis[(THIRD + axis, FIRST + axis)] = -2.5;
        basis[(SQUARES, SQUARES + axis)] = 1.0;
        basis[(SQUARES + 1, SQUARES + axis)] -= 1.0 / 3.0;
        basis[(SQUARES + 2, SQUARES + axis)] -= 1.0 / 3.0;
    }
    basis * moments::change_of_variable(scale, maxwellian.mean.map(|mean| -scale * mean))
}

/// The decay of species i's modes by collisions with j: through its own, and through j's.
fn brackets(problem: &Problem, i: usize, j: usize, kelvin: f64) -> [MomentMap; 2] {
    let encounter = problem.case.gas.encounter(i, j);
    let [o11, o12, o13, o22] = encounter.omega_integrals(kelvin);
    let (own, other) = (problem.components[i].mass, problem.components[j].mass);
    let (m1, m2) = (own / (own + other), other / (own + other));
    let (exchange, thermal) = (32.0 / 3.0 * m1 * m2 * o11, 2.5 * o11 - o12);

    let own_heat = 1.25 * (6.0 * m1 * m1 + 5.0 * m2 * m2) * o11
        + m2 * m2 * (o13 - 5.0 * o12)
        + 2.0 * m1 * m2 * o22;
    let own_vector = Matrix2::new(o11, -m2 * thermal, -m2 * thermal, own_heat) * m2;
    let cross_heat = m1 * m2 * (13.75 * o11 - 5.0 * o12 + o13 - 2.0 * o22);
    let cross_vector =
        Matrix2::new(o11, -m1 * thermal, -m2 * thermal, cross_heat) * -(m1 * m2).sqrt();

    [
        (exchange, 3.2 * m2 * m2 * o22, own_vector),
        (-exchange, 3.2 * m1 * m2 * o22, cross_vector),
    ]
    .map(|(energy, viscous, vector)| {
        let mut map = MomentMap::zeros();
        map[(SQUARES, SQUARES)] = energy;
        (SQUARES + 1..THIRD).for_each(|stress| map[(stress, stress)] = energy + viscous);
        let rates = vector * Matrix2::new(16.0 / 3.0, 0.0, 0.0, 32.0 / 15.0);
        for (axis, row, column) in (0..12).map(|index| (index / 4, index / 2 % 2, index % 2)) {
            map[([FIRST, THIRD][row] + axis, [FIRST, THIRD][column] + axis)] = rates[(row, column)];
        }
        map
    })
}
