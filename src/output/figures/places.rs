//! Where f is drawn.

use boltzmix_case::{Boundary, Domain, Plane, Slice};
use boltzmix_core::math::span;
use boltzmix_core::space::{Geometry, Point, Site, between, minus, norm};
use boltzmix_solver::problem::{Problem, Survey};
use serde_json::json;

/// The places in metres that a case asks to see f at, or else both ends and the middle. A shock's
/// ends are in equilibrium, so its places are in the front.
pub fn default_places(problem: &Problem, plane: Plane) -> Vec<Point> {
    let places = match problem.case.domain {
        Domain::Slab { length, .. } if plane != Plane::XVx => across([0.0; 2], [length, 0.0]),
        Domain::Shock { length, .. } if plane != Plane::XVx => {
            // Four mean free paths, to one digit.
            let rounded = format!("{:.0e}", 4.0 * problem.survey.knudsen * length).parse();
            let offset = rounded.unwrap_or(length).min(0.5 * length);
            across([-offset, 0.0], [offset, 0.0])
        }
        Domain::Plane { ref geometry, .. } => in_plane(geometry, &problem.survey),
        _ => return vec![[0.0; 2]],
    };
    let asked = problem.case.output.slices.as_ref();
    asked.map_or(places, |slices| slices.iter().map(Slice::place).collect())
}

fn across(from: Point, to: Point) -> Vec<Point> {
    vec![from, between(from, to, 0.5), to]
}

fn in_plane(geometry: &Geometry, survey: &Survey) -> Vec<Point> {
    match *geometry {
        // Between the sides that differ, and else between walls.
        Geometry::Rectangle { width, height } => {
            let interest = |first: usize| {
                let [one, other] = [first, first + 1].map(|side| json!(survey.boundaries[side]));
                (one != other, survey.is_layered(first))
            };
            match interest(2) > interest(0) {
                true => across([0.5 * width, 0.0], [0.5 * width, height]),
                false => across([0.0, 0.5 * height], [width, 0.5 * height]),
            }
        }
        Geometry::Annulus {
            inner_radius,
            outer_radius,
        } => across([inner_radius, 0.0], [outer_radius, 0.0]),
        Geometry::Disc { radius } => across([0.0; 2], [radius, 0.0]),
        Geometry::Mesh { .. } => in_mesh(survey),
    }
}

/// On each of the first two boundaries, walls first, and the place farthest from any boundary.
fn in_mesh(survey: &Survey) -> Vec<Point> {
    let region = &survey.region;
    let mut boundaries: Vec<usize> = (0..survey.boundaries.len()).collect();
    boundaries.sort_by_key(|&own| !matches!(survey.boundaries[own], Boundary::Wall(_)));
    let middle_of = |&boundary: &usize| {
        let places = region.sites(boundary).map(|site| site.place);
        let [(left, right), (low, high)] =
            [0, 1].map(|axis| span(places.clone().map(|at| at[axis])));
        // A little to the left of the middle, which on a round body picks the side facing −x.
        let middle = [0.55 * left + 0.45 * right, 0.5 * (low + high)];
        greatest(places, |place| -norm(minus(place, middle)))
    };
    let depth = |place: Point| {
        span(
            region
                .rim
                .iter()
                .map(|site: &Site| norm(minus(site.place, place))),
        )
        .0
    };
    (boundaries.iter().take(2).map(middle_of))
        .chain([greatest(region.samples.iter().copied(), depth)])
        .flatten()
        .map(|place| region.metres(place))
        .collect()
}

fn greatest(places: impl Iterator<Item = Point>, score: impl Fn(Point) -> f64) -> Option<Point> {
    let scored = places.map(|place| (score(place), place));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
