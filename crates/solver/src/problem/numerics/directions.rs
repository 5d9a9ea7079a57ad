//! How many directions each pair of species needs for its collisions.

use boltzmix_case::{Case, Solve};
use boltzmix_core::collision::are_disparate_masses;
use boltzmix_core::limits::SPHERE;
use boltzmix_core::math::{at_least, by_pair};

use crate::problem::survey::Survey;
use crate::problem::survey::states::thermal_speed;

/// A pair's share in each partner's friction, below which any rule will do.
const NEGLIGIBLE_SHARE: f64 = 2e-3;

/// Below this share, a pair's drift counts for less by this power of it.
const MINOR_SHARE: (f64, f64) = (0.1, 0.35);

/// From this Knudsen number on, collisions do too little in a plane to need a finer rule than in a slab.
const FEW_COLLISIONS: f64 = 10.0;

/// Below this Knudsen number, collisions leave a flow little beyond its third harmonic.
const FEW_HARMONICS: f64 = 0.05;

/// The rules below this one err by up to half a percent beside a wall, which is more than the modes do.
pub const FINE_SPHERE: usize = 50;

/// The rule of the pair that needs the most.
pub fn finest(case: &Case, survey: &Survey) -> usize {
    let needs = by_pair(case.gas.species.len(), |i, j| needed(case, survey, i, j));
    needs.into_iter().flatten().max().unwrap_or(SPHERE[0])
}

/// Each pair's rule, in proportion to its need, when the finest is `sphere`. A rule that the case
/// names holds for every pair.
pub fn of_pairs(case: &Case, survey: &Survey, sphere: usize) -> Vec<Vec<usize>> {
    let most = finest(case, survey);
    by_pair(case.gas.species.len(), |i, j| match case.numerics.sphere {
        Some(_) => sphere,
        None => at_least(
            &SPHERE,
            (needed(case, survey, i, j) * sphere) as f64 / most as f64,
        ),
    })
}

/// The highest Legendre degree of a kernel that a rule should carry. Twelve directions take the
/// fourth harmonic of a rarefied flow for its second, which costs more than leaving that degree out.
pub fn kernel_degree(survey: &Survey, sphere: usize, corrected: bool) -> usize {
    match corrected && sphere <= 12 && survey.knudsen > FEW_HARMONICS {
        true => 1,
        false => 3,
    }
}

/// The share of one species' friction that a partner makes.
pub fn friction_share(case: &Case, survey: &Survey, species: usize, partner: usize) -> f64 {
    let friction = |other: usize| {
        let encounter = case.gas.encounter(species, other);
        survey.densities[other] * encounter.reduced_mass * encounter.mean_rate(survey.heated)
    };
    friction(partner) / (0..case.gas.species.len()).map(friction).sum::<f64>()
}

/// Streams that are far apart for their width meet at relative velocities within a narrow cone.
fn needed(case: &Case, survey: &Survey, i: usize, j: usize) -> usize {
    let mass = |s: usize| case.gas.species[s].mass;
    let drift = survey.spread / thermal_speed(survey.coldest, (mass(i) * mass(j)).sqrt());
    // A species heavier than the mean gets hotter than the Maxwellian that the operator subtracts.
    let allowance = (mass(i).max(mass(j)) / survey.mass)
        .powf(0.4)
        .clamp(1.0, 1.4);
    // Near the continuum the streams from two walls never meet, but errors there count in full.
    let drift = drift * allowance;
    // A pair's error counts only for its share of the friction.
    let share = friction_share(case, survey, i, j).max(friction_share(case, survey, j, i));
    let drift = drift * (share / MINOR_SHARE.0).min(1.0).powf(MINOR_SHARE.1);
    let is_in_time = matches!(case.solve, Solve::Transient { .. }) && survey.has_layer();
    // A far heavier partner feels a light species' jump between a cold and a hot wall unblurred.
    let jump = (survey.warmest / survey.coldest).sqrt() - 1.0;
    let feels_jump = survey.has_layer() && are_disparate_masses(mass(i), mass(j));
    match (drift * survey.start.stream_overlap()).max(drift.min(2.0)) {
        _ if share < NEGLIGIBLE_SHARE => 12,
        // The smaller rules err by half a percent in a plane, which is costly to refine.
        ..3.0 if survey.dimension().is_costly() && survey.knudsen < FEW_COLLISIONS => 32,
        ..0.7 if feels_jump && drift.hypot(jump) > 0.7 => 32,
        ..0.7 => 12,
        1.0..3.0 if is_in_time && !survey.dimension().is_costly() => FINE_SPHERE,
        ..1.5 => 26,
        ..3.0 => 32,
        // The heat that such a pair exchanges is a small difference, in which 50 leave a percent.
        ..5.5 if feels_jump => 86,
        ..5.5 => 50,
        ..8.0 => 110,
        ..11.0 => 194,
        ..15.0 => 302,
        _ => 434,
    }
}
