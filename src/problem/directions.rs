//! How many directions each pair of species needs for its collisions.

use super::drive::{Drive, thermal_speed};
use super::numerics::{at_least, by_pair};
use crate::case::Case;
use crate::limits::SPHERE;

/// A pair's share in each partner's friction, below which any rule will do.
const NEGLIGIBLE_SHARE: f64 = 2e-3;

/// The rule of the pair that needs the most.
pub fn finest(case: &Case, drive: &Drive) -> usize {
    let needs = by_pair(case.gas.species.len(), |i, j| needed(case, drive, i, j));
    needs.into_iter().flatten().max().unwrap_or(SPHERE[0])
}

/// Each pair's rule, in proportion to its need, when the finest is `sphere`. A rule that the case
/// names holds for every pair.
pub fn of_pairs(case: &Case, drive: &Drive, sphere: usize) -> Vec<Vec<usize>> {
    let most = finest(case, drive);
    by_pair(case.gas.species.len(), |i, j| match case.numerics.sphere {
        Some(_) => sphere,
        None => at_least(
            &SPHERE,
            (needed(case, drive, i, j) * sphere) as f64 / most as f64,
        ),
    })
}

/// Beams that are far apart for their width meet at relative velocities within a narrow cone.
fn needed(case: &Case, drive: &Drive, i: usize, j: usize) -> usize {
    let mass = |s: usize| case.gas.species[s].mass;
    let friction = |own: usize, other: usize| {
        let encounter = case.gas.encounter(own, other);
        drive.densities[other] * encounter.reduced_mass * encounter.mean_rate(drive.heated)
    };
    let share = |own: usize, other: usize| {
        let partners = 0..case.gas.species.len();
        friction(own, other) / partners.map(|any| friction(own, any)).sum::<f64>()
    };
    let drift = drive.spread / thermal_speed(drive.coldest, (mass(i) * mass(j)).sqrt());
    // A species heavier than the mean gets hotter than the Maxwellian that the operator subtracts.
    let allowance = (mass(i).max(mass(j)) / drive.mass)
        .powf(0.4)
        .clamp(1.0, 1.4);
    // Near the continuum the beams of two walls never meet, but errors there count in full.
    let drift = drift * allowance;
    match (drift * drive.start.beam_reach()).max(drift.min(2.0)) {
        _ if share(i, j).max(share(j, i)) < NEGLIGIBLE_SHARE => 12,
        ..0.7 => 12,
        ..1.5 => 26,
        ..3.0 => 32,
        ..5.5 => 50,
        ..8.0 => 110,
        ..11.0 => 194,
        ..15.0 => 302,
        _ => 434,
    }
}
