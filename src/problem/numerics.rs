//! The discretisation of a case, and how it is chosen from the physics.

use serde::{Deserialize, Serialize};

use super::states::{SiMaxwellian, thermal_speed};
use super::survey::Survey;
use super::{directions, spacing};
use crate::case::{Boundary, Case};
use crate::limits::POINTS;
use crate::math::{largest, span};
use crate::velocity::Grid;

// Speeds here are thermal speeds. docs/method.md says what these choices achieve.

/// The velocity spacing, at the coldest temperature.
const SPACING: f64 = 0.55;
/// The same along v_x, where f jumps at a boundary.
const SPACING_AT_A_JUMP: f64 = 0.42;
/// How far a box reaches beyond a Maxwellian, and from its centre at the heated temperature.
const BOX_BEYOND_MAXWELLIAN: f64 = 3.6;
const BOX_WHEN_HEATED: f64 = 3.8;
/// The same for the cut-off, in the thermal speed of the reduced mass.
const CUTOFF_BEYOND_SPREAD: f64 = 3.0;
const CUTOFF_WHEN_HEATED: f64 = 3.8;

/// Every setting of a discretisation, in SI units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Numerics {
    /// Velocity points along v_x.
    pub points_x: usize,
    /// Velocity points along v_y and v_z.
    pub points: usize,
    /// The middle of every velocity box.
    pub centre: [f64; 3],
    /// Half the width of each species' box.
    pub half_width: Vec<f64>,
    /// The largest relative speed of each pair.
    pub cutoff: Vec<Vec<f64>>,
    /// Each pair's quadrature points in the relative speed.
    pub radial: Vec<Vec<usize>>,
    /// Quadrature points on the sphere, for the pair that needs the most.
    pub sphere: usize,
    /// DG elements.
    pub elements: usize,
    /// Nodes in each element.
    pub nodes: usize,
    /// The size ratio of neighbouring elements.
    pub grading: f64,
    /// Whether the operator is corrected; if not, it is the paper's.
    pub conserve: bool,
    /// A factor on every time step.
    pub step_factor: f64,
}

impl Numerics {
    /// What a case asks for, and the rest from its physics.
    pub fn choose(case: &Case, survey: &Survey) -> Self {
        let (asked, species) = (&case.numerics, 0..case.gas.species.len());
        let centre = centre(survey);
        let half_width = half_widths(case, survey, centre);

        // The most that any box is wider than its coldest Maxwellian.
        let finest = |s: usize| thermal_speed(survey.coldest, case.gas.species[s].mass);
        let widths = largest(species.clone().map(|s| 2.0 * half_width[s] / finest(s)));
        let points = asked.points.unwrap_or(at_least(&POINTS, widths / SPACING));
        let spacing_x = if survey.layers().contains(&true) {
            SPACING_AT_A_JUMP
        } else {
            SPACING
        };
        let points_x = asked
            .points_x
            .or(asked.points)
            .unwrap_or(at_least(&POINTS, widths / spacing_x));

        let cutoff = |i: usize, j: usize| {
            let speed =
                |temperature| thermal_speed(temperature, case.gas.encounter(i, j).reduced_mass);
            let of_maxwellians = survey.spread + CUTOFF_BEYOND_SPREAD * speed(survey.warmest);
            asked
                .cutoff
                .unwrap_or(of_maxwellians.max(CUTOFF_WHEN_HEATED * speed(survey.heated)))
        };
        let radial = |i: usize, j: usize| {
            // A heavy partner does little to blur the shells on a light species' grid.
            let ratio = case.gas.species[i].mass / case.gas.species[j].mass;
            let sharpness = ratio.max(1.0 / ratio).powf(0.2).min(2.2);
            let chosen = (0.55 * widths + 4.0).min(30.0) * sharpness;
            asked.radial.unwrap_or(chosen.round() as usize)
        };
        let (elements, nodes, grading) = spacing::choose(case, survey);
        Self {
            points_x,
            points,
            centre,
            half_width,
            cutoff: by_pair(species.len(), cutoff),
            radial: by_pair(species.len(), radial),
            sphere: asked.sphere.unwrap_or(directions::finest(case, survey)),
            elements,
            nodes,
            grading,
            conserve: asked.conserve.unwrap_or(true),
            step_factor: 1.0,
        }
    }

    /// The velocity grid.
    pub fn grid(&self) -> Grid {
        Grid {
            along: self.points_x,
            across: self.points,
        }
    }
}

/// The first size that reaches `wanted`, or else the last.
pub fn at_least(sizes: &[usize], wanted: f64) -> usize {
    sizes
        .iter()
        .copied()
        .find(|&size| size as f64 >= wanted)
        .unwrap_or(sizes[sizes.len() - 1])
}

/// A table with a value for each ordered pair of species.
pub fn by_pair<T>(species: usize, value: impl Fn(usize, usize) -> T) -> Vec<Vec<T>> {
    (0..species)
        .map(|i| (0..species).map(|j| value(i, j)).collect())
        .collect()
}

fn centre(survey: &Survey) -> [f64; 3] {
    if survey.start.is_shock() {
        // The warm side reaches furthest both ways.
        let slowest = span(
            survey
                .maxwellians
                .iter()
                .flatten()
                .map(|maxwellian| maxwellian.velocity[0]),
        )
        .0;
        let overhang = survey.spread
            - 3.0
                * (thermal_speed(survey.warmest, survey.mass)
                    - thermal_speed(survey.coldest, survey.mass));
        return [slowest + 0.5 * overhang.max(0.2 * survey.spread), 0.0, 0.0];
    }
    // At a boundary the grid must have v_x = 0 between two points.
    let bounded = survey
        .ends
        .iter()
        .flatten()
        .any(|end| !matches!(end, Boundary::Periodic));
    [
        if bounded { 0.0 } else { survey.centre[0] },
        survey.centre[1],
        survey.centre[2],
    ]
}

fn half_widths(case: &Case, survey: &Survey, centre: [f64; 3]) -> Vec<f64> {
    let drift =
        |velocity: [f64; 3]| largest((0..3).map(|axis| (velocity[axis] - centre[axis]).abs()));
    let needed = |mass: f64| {
        // Collisions hand any species' velocity and temperature on to all the others.
        let of_maxwellian = |maxwellian: &SiMaxwellian| {
            drift(maxwellian.velocity)
                + BOX_BEYOND_MAXWELLIAN * thermal_speed(maxwellian.temperature, mass)
        };
        let heated = BOX_WHEN_HEATED * thermal_speed(survey.heated, mass);
        largest(survey.maxwellians.iter().flatten().map(of_maxwellian)).max(heated)
    };
    let own: Vec<f64> = case
        .gas
        .species
        .iter()
        .map(|species| needed(species.mass))
        .collect();
    // Species of nearly one mass share a box, which is the operator's fast path.
    let shared = |&width: &f64| largest(own.iter().copied().filter(|&other| other <= 1.03 * width));
    own.iter()
        .map(shared)
        .zip(&case.numerics.half_width)
        .map(|(chosen, asked)| asked.unwrap_or(chosen))
        .collect()
}
