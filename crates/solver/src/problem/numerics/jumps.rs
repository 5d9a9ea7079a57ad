//! The mesh of a transient that sheds thin waves, from jumps in its start or from its boundaries: a
//! face on each jump, and room for the waves.

use boltzmix_case::{Case, Solve};
use boltzmix_core::math::largest;

use super::spacing::{penetration, scaled_start};

use crate::problem::survey::Survey;
use crate::problem::survey::states::thermal_speed;

/// A change of this share of the flow's strength at one place is a jump.
const LEAST_JUMP: f64 = 1e-2;
/// With more jumps than this, the mesh is left to refinement.
const MOST_JUMPS: usize = 16;
/// The width of an element at a jump, over the distance that the jump first spreads by.
const FIRST_WIDTH: f64 = 1.0;
/// A boundary's sound wave is thin if it spreads by less than this share of its way.
const THIN_WAVE: f64 = 0.25;
/// How fast widths grow with the distance from it.
const GROWTH: f64 = 0.7;
/// The elements on the way of a wave, and the fewest in the whole domain.
const ELEMENTS_PER_FLIGHT: f64 = 16.0;
const LEAST_ELEMENTS: f64 = 4.0;
/// Widths below this share of a wave's way are of no use: the contact moves out of them.
const NARROWEST: f64 = 0.03;

/// The faces, as shares of the domain; `None` if there are no such waves or the case sets its mesh.
pub fn faces(case: &Case, survey: &Survey) -> Option<Vec<f64>> {
    let (Solve::Transient { end, .. }, None, None, true) = (
        &case.solve,
        case.numerics.elements,
        case.numerics.grading,
        survey.dimension().has_ends(),
    ) else {
        return None;
    };
    let least = LEAST_JUMP * largest(survey.strengths());
    let jumps = find(case, survey, least);
    let wraps = survey.is_periodic() && change(case, survey, [0.0, 1.0]) > least;
    let streaming =
        (thermal_speed(survey.heated, survey.mass) + survey.spread) * end / survey.length;
    let spread = penetration(case, survey);
    let ends_shed =
        survey.has_layer() && spread < THIN_WAVE * streaming.min(1.0) && survey.knudsen < spread;
    if jumps.is_empty() && !wraps && !ends_shed || jumps.len() > MOST_JUMPS {
        return None;
    }
    let on_the_way = (streaming.min(1.0) / ELEMENTS_PER_FLIGHT).max(FIRST_WIDTH * spread);
    let at_jump = (FIRST_WIDTH * spread)
        .max(NARROWEST * streaming.min(1.0))
        .min(1.0 / ELEMENTS_PER_FLIGHT);
    let mut sources: Vec<(f64, f64)> = jumps.iter().map(|&x| (x, at_jump)).collect();
    for (x, has_layer) in [0.0, 1.0].into_iter().zip(survey.layers()) {
        sources.extend(wraps.then_some((x, at_jump)));
        sources.extend(has_layer.then_some((x, (0.1 * spread.min(1.0)).min(survey.knudsen))));
    }
    let width = |x: f64| {
        let near = |&(source, least): &(f64, f64)| {
            let distance = (x - source).abs();
            (least + GROWTH * distance).min(on_the_way + GROWTH * (distance - streaming).max(0.0))
        };
        sources
            .iter()
            .map(near)
            .fold(1.0 / LEAST_ELEMENTS, f64::min)
    };
    let breaks = [&[0.0], &jumps[..], &[1.0]].concat();
    let inner = breaks
        .windows(2)
        .flat_map(|part| fill(part[0], part[1], &width));
    Some(inner.chain([1.0]).collect())
}

/// The places of the jumps, by bisection between samples.
fn find(case: &Case, survey: &Survey, least: f64) -> Vec<f64> {
    let places: Vec<f64> = survey.region.samples.iter().map(|place| place[0]).collect();
    let narrow = |pair: &[f64]| {
        let mut ends = [pair[0], pair[1]];
        while ends[1] - ends[0] > 2.0 * f64::EPSILON {
            if change(case, survey, ends) <= least {
                return None;
            }
            let middle = 0.5 * (ends[0] + ends[1]);
            let [left, right] = ends.map(|end| change(case, survey, [end, middle]));
            ends[usize::from(left > right)] = middle;
        }
        Some(ends[1])
    };
    let mut jumps: Vec<f64> = places.windows(2).filter_map(narrow).collect();
    // A jump right on a sample is found from both sides.
    jumps.dedup_by(|a, b| *a - *b < 1e-9);
    jumps.retain(|&x| x.min(1.0 - x) > 1e-9);
    jumps
}

fn change(case: &Case, survey: &Survey, places: [f64; 2]) -> f64 {
    let [left, right] = places.map(|x| scaled_start(case, survey, [x, 0.0]));
    largest(left.iter().zip(right).map(|(a, b)| (a - b).abs()))
}

/// The left faces of the elements from `from` to `to`, each about as wide as `width` says.
fn fill(from: f64, to: f64, width: &dyn Fn(f64) -> f64) -> Vec<f64> {
    /// Strides in an element, which integrate 1/width.
    const STRIDES: usize = 16;
    let strides: Vec<f64> =
        std::iter::successors(Some(from), |&x| Some(x + width(x) / STRIDES as f64))
            .take_while(|&x| x < to)
            .collect();
    let count = strides.len().div_ceil(STRIDES);
    (0..count)
        .map(|element| strides[element * strides.len() / count])
        .collect()
}
