//! A problem of a few elements, whose pace tells that of a plane problem of any size.

use boltzmix_case::Boundary;
use boltzmix_core::limits::{DIRECTIONS, POINTS, SPHERE, TRANSPORT_POINTS};
use boltzmix_core::math::evenly_spaced;
use boltzmix_core::space::{Geometry, Mesh, Plane};

use super::directions;
use crate::problem::{Numerics, Problem, linear};

/// The nodes of a specimen, for each thread: enough to keep them all busy.
const NODES: usize = 16;

// Work is counted in points of the collision grid, times the directions that each is paired in. The
// weights are fitted to profiles of the CPU backend.

/// The most work of a specimen's node, which takes about ten milliseconds.
const MOST_WORK: f64 = 2e7;
/// The most `points` of a linear flow's specimen, whose cost lies in making its tables.
const MOST_LINEAR_POINTS: usize = 16;
/// The transforms of one relative speed, and of a pair's loss, in directions.
const OF_SPEED: f64 = 8.0;
const OF_PAIR: f64 = 40.0;
/// A pair of unlike species takes as much as a like pair for each so many `points`.
const POINTS_OF_UNLIKE: f64 = 4.0;
/// One entry of the matrices between the two grids, or of those of a linear flow's modes, for each
/// point of a row.
const OF_ENTRY: f64 = 0.35;
/// The modal operator takes as long as a matrix of so many columns.
const MODAL_COLUMNS: usize = 60;
/// Carrying one value through an element.
const OF_TRANSPORT: f64 = 30.0;
/// The relative speeds that a specimen keeps. The work of one depends on its place among them.
const SPEEDS: usize = 4;

impl Problem {
    /// A specimen, and how many times as much work a node of this problem takes. It has the same
    /// velocities unless they are so many that timing them would itself be a long run.
    pub fn specimen(&self) -> (Self, f64) {
        let mut numerics = self.numerics.clone();
        let is_too_large = |numerics: &Numerics| match self.is_linear() {
            true => numerics.points > MOST_LINEAR_POINTS,
            false => self.work(numerics) > MOST_WORK,
        };
        while is_too_large(&numerics) {
            let Some(coarser) = coarsened(&numerics) else {
                break;
            };
            numerics = coarser;
        }
        let factor = self.work(&self.numerics) / self.work(&numerics);

        let order = self.mesh.order();
        let elements = (NODES * rayon::current_num_threads()).div_ceil(order * order);
        let lines = [elements + 1, 2].map(|count| evenly_spaced(0.0, 1.0, count).collect());
        let square = Geometry::Rectangle {
            width: 1.0,
            height: 1.0,
        };
        let mut specimen = self.rediscretised(numerics);
        specimen.mesh = Mesh::Plane(Plane::new(square.layout(&lines), order));
        specimen.survey.boundaries = vec![Boundary::Vacuum; square.names().len()];
        (specimen, factor)
    }

    /// That of an evaluation and a sweep at one node.
    fn work(&self, numerics: &Numerics) -> f64 {
        let (pairs, columns) = match self.is_linear() {
            // About so many Burnett functions up to a degree are odd along the channel.
            true => (0.0, (linear::level(numerics.points).0 + 2).pow(3) / 12),
            false if self.is_modal() => (0.0, MODAL_COLUMNS),
            false => (
                self.work_of_pairs(numerics),
                numerics.points_x * numerics.points,
            ),
        };
        let listed = numerics.directions.unwrap_or(0) * numerics.transport_points.unwrap_or(0);
        let row = numerics.points / if self.symmetry.mirror_z { 2 } else { 1 };
        pairs + (self.species() * listed * row) as f64 * (OF_ENTRY * columns as f64 + OF_TRANSPORT)
    }

    fn work_of_pairs(&self, numerics: &Numerics) -> f64 {
        let spheres = directions::of_pairs(&self.case, &self.survey, numerics.sphere);
        let unlike = numerics.points as f64 / POINTS_OF_UNLIKE;
        let of_pair = |(i, j): (usize, usize)| {
            let volume = (numerics.own_grid(i).volume()).max(numerics.own_grid(j).volume());
            let gain = numerics.radial[i][j] as f64 * (spheres[i][j] as f64 + OF_SPEED);
            (gain + OF_PAIR) * volume as f64 * if i == j { 1.0 } else { unlike }
        };
        let pairs = (0..self.species()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        pairs.map(of_pair).sum()
    }
}

/// One step cheaper: first fewer relative speeds, then smaller grids, then a coarser sphere.
fn coarsened(numerics: &Numerics) -> Option<Numerics> {
    let below = |sizes: &[usize], size: usize| sizes.iter().copied().rfind(|&own| own < size);
    let mut coarser = numerics.clone();
    (coarser.radial.iter_mut().flatten()).for_each(|count| *count = SPEEDS.min(*count));
    if coarser != *numerics {
        return Some(coarser);
    }
    let smaller = |points: usize| below(&POINTS, points).unwrap_or(points);
    // As the collision grid's sizes, by about two thirds.
    let fewer = |count: usize, least: usize| (count / 6 * 4).max(least).min(count);
    coarser.points_x = smaller(numerics.points_x);
    coarser.points = smaller(numerics.points);
    coarser.directions = (numerics.directions).map(|count| fewer(count, *DIRECTIONS.start()));
    coarser.transport_points =
        (numerics.transport_points).map(|count| fewer(count, *TRANSPORT_POINTS.start()));
    if coarser == *numerics {
        coarser.sphere = below(&SPHERE, numerics.sphere)?;
    }
    Some(coarser)
}

#[cfg(test)]
mod tests {
    use boltzmix_case::{Builtins, CaseSource};

    use super::*;

    fn with_points(case: &str, points: &str) -> Problem {
        let path = format!("{}/../../cases/{case}.ron", env!("CARGO_MANIFEST_DIR"));
        let settings = [
            ("numerics.points", points),
            ("numerics.collisions", "Spectral"),
        ];
        let settings = settings.map(|(path, value)| (path.into(), value.into()));
        let mut source = CaseSource::read(&path, &settings, Builtins::default()).unwrap();
        Problem::new(&source.case(&[], Builtins::default()).unwrap())
    }

    #[test]
    fn a_specimen_keeps_usual_velocities_and_is_bounded_for_any() {
        let usual = with_points("cavity", "16");
        let (specimen, factor) = usual.specimen();
        assert_eq!((&specimen.numerics, factor), (&usual.numerics, 1.0));

        let large = with_points("cavity", "64");
        let (specimen, factor) = large.specimen();
        assert!(specimen.work(&specimen.numerics) <= MOST_WORK);
        let values = large.layout().values() as f64 / specimen.layout().values() as f64;
        assert!(values > 4.0 && factor > values, "{values} {factor}");

        let (specimen, factor) = with_points("tube", "32").specimen();
        assert!(specimen.numerics.points == MOST_LINEAR_POINTS && factor > 8.0);
    }
}
