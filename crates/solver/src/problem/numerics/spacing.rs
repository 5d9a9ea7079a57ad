//! The choice of a mesh: fine enough for the Knudsen layers, a shock's front and the given start.

use boltzmix_case::{Case, Solve};
use boltzmix_core::limits::MAX_ELEMENT_RATIO;
use boltzmix_core::math::{evenly_spaced, largest};
use boltzmix_core::space::{Line, Mesh, Point};

use crate::problem::survey::Survey;
use crate::problem::survey::forcing::Forcing;
use crate::problem::survey::start::Start;
use crate::problem::survey::states::thermal_speed;

/// The most elements spent on following a start that may be discontinuous.
const MOST_FOR_START: usize = 32;

/// The ratio of neighbouring elements in a weak flow and in a strong one, whose profiles also bend
/// away from the walls.
const GROWTH: [f64; 2] = [4.0, 2.2];

/// The widest element at a wall, with which four elements span a rarefied slab in any flow.
const WIDEST_AT_WALL: f64 = 0.16;

/// A transient's profiles count too, and err most beside a wall. So those four elements then have this
/// width there, this ratio, and so many nodes.
const IN_TIME: (f64, f64, usize) = (0.125, 3.0, 5);

/// The number of a slab's elements, the nodes in each, and the grading.
pub fn choose(case: &Case, survey: &Survey) -> (usize, usize, f64) {
    let asked = &case.numerics;
    if !survey.dimension().has_ends() {
        return (1, 1, 1.0);
    }
    let graded_ends = survey.layers().iter().filter(|&&layer| layer).count();
    // The width of the smallest element, and the ratio that the others may grow by.
    let (smallest, growth) = match survey.start {
        Start::Shock(_, thickness) => (0.5 * thickness.min(0.25), 1.5),
        _ if graded_ends == 0 => (0.25, 1.0),
        _ => (
            (0.5 * shortest_free_path(case, survey)).min(WIDEST_AT_WALL),
            GROWTH[0] + (GROWTH[1] - GROWTH[0]) * largest(survey.strengths()),
        ),
    };
    // A front that has only just left a boundary needs more elements than a settled layer.
    let front = 0.1 * penetration(case, survey);
    let (smallest, growth, nodes) = match graded_ends > 0 {
        true if front < smallest => (front, 2.0, 4),
        true if smallest == WIDEST_AT_WALL && front.is_finite() && asked.elements.is_none() => {
            IN_TIME
        }
        _ => (smallest, growth, 4),
    };
    let nodes = asked.nodes.unwrap_or(nodes);
    let covers = |elements: &usize| {
        smallest * widths(survey, *elements, growth).iter().sum::<f64>() >= 0.999
    };
    let least = if graded_ends == 1 { 3 } else { 4 };
    let mut elements = (least..)
        .step_by(if graded_ends == 1 { 1 } else { 2 })
        .find(covers)
        .unwrap_or(least);
    let grading = |elements: usize| {
        asked
            .grading
            .unwrap_or_else(|| grading_for(survey, elements, smallest, growth))
    };
    while elements < MOST_FOR_START
        && !follows_start(
            case,
            survey,
            &Mesh::Line(Line::new(
                &widths(survey, elements, grading(elements)),
                nodes,
            )),
            1e-3,
        )
    {
        elements *= 2;
    }
    let elements = asked.elements.unwrap_or(elements);
    let steps = largest((0..elements).map(|element| rank(survey, elements, element) as f64));
    (
        elements,
        nodes,
        grading(elements).min(MAX_ELEMENT_RATIO.powf(1.0 / steps.max(1.0))),
    )
}

/// The relative widths of the elements.
pub fn widths(survey: &Survey, elements: usize, grading: f64) -> Vec<f64> {
    (0..elements)
        .map(|element| grading.powi(rank(survey, elements, element) as i32))
        .collect()
}

/// How many elements lie between this one and the nearest of the smallest ones.
fn rank(survey: &Survey, elements: usize, element: usize) -> usize {
    let from_right = elements - 1 - element;
    match survey.layers() {
        _ if survey.start.is_shock() => element.abs_diff(from_right) / 2,
        [true, false] => element,
        [false, true] => from_right,
        _ => element.min(from_right),
    }
}

/// The least grading, up to `growth`, at which the smallest element is no wider than `smallest`.
fn grading_for(survey: &Survey, elements: usize, smallest: f64, growth: f64) -> f64 {
    let enough =
        |grading: &f64| smallest * widths(survey, elements, *grading).iter().sum::<f64>() >= 0.999;
    evenly_spaced(1.0, growth, 61)
        .find(enough)
        .unwrap_or(growth)
}

/// Over the length of the domain, with each species at its greatest density.
pub fn shortest_free_path(case: &Case, survey: &Survey) -> f64 {
    let inverse = |s: usize| {
        survey.length
            / case
                .gas
                .mean_free_path(s, &survey.densities, survey.coldest)
    };
    // A heavy molecule among light ones keeps its velocity through many collisions, so a layer is
    // never much thinner than the mixture's own free path.
    (1.0 / largest((0..survey.densities.len()).map(inverse))).max(0.5 * survey.knudsen)
}

/// How far into the domain a boundary makes itself felt, by flight or by diffusion, within
/// [`shortest_flight`].
pub fn penetration(case: &Case, survey: &Survey) -> f64 {
    let streaming = shortest_flight(case, survey);
    streaming.min((streaming * survey.knudsen).sqrt()).max(1e-6)
}

/// How far a molecule flies before the first snapshot or within half a boundary's period, over the
/// length of the domain.
pub fn shortest_flight(case: &Case, survey: &Survey) -> f64 {
    let Solve::Transient { snapshots, .. } = &case.solve else {
        return f64::INFINITY;
    };
    let first = snapshots
        .iter()
        .copied()
        .find(|&time| time > 0.0)
        .unwrap_or(f64::INFINITY);
    survey.speed() * first.min(Forcing::of(case, &survey.region).half_period) / survey.length
}

/// Whether the polynomials of a mesh follow a given start to a `share` of the flow's strength.
pub fn follows_start(case: &Case, survey: &Survey, mesh: &Mesh, share: f64) -> bool {
    let scaled = |x: Point| scaled_start(case, survey, x);
    let at_nodes: Vec<Vec<f64>> = (0..mesh.nodes())
        .map(|node| scaled(mesh.inner_position(node)))
        .collect();
    let error = |x: Point| {
        let shares = mesh.shares(x);
        let interpolated = |index: usize| {
            shares
                .iter()
                .map(|share| share.value * at_nodes[share.node][index])
                .sum::<f64>()
        };
        largest(
            scaled(x)
                .into_iter()
                .enumerate()
                .map(|(index, exact)| (exact - interpolated(index)).abs()),
        )
    };
    !survey.start.is_like_the_answer()
        || largest(survey.region.samples.iter().copied().map(error))
            <= share * largest(survey.strengths())
}

/// Every species' density, pressure and momentum at the start, in thermal units.
pub fn scaled_start(case: &Case, survey: &Survey, x: Point) -> Vec<f64> {
    let of_species = |(s, maxwellian): (usize, super::SiMaxwellian)| {
        let speed = thermal_speed(survey.temperature(), case.gas.species[s].mass);
        let [u, v, w] = maxwellian.velocity.map(|component| component / speed);
        [1.0, maxwellian.temperature / survey.temperature(), u, v, w]
            .map(|value| value * maxwellian.density / survey.densities[s])
    };
    survey
        .start
        .at(x)
        .into_iter()
        .enumerate()
        .flat_map(of_species)
        .collect()
}
