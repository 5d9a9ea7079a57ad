//! A problem of a few elements, whose pace tells that of a plane problem of any size.

use boltzmix_case::Boundary;
use boltzmix_core::limits::{DIRECTIONS, POINTS, SPHERE, TRANSPORT_POINTS};
use boltzmix_core::math::evenly_spaced;
use boltzmix_core::space::{Geometry, Mesh, Plane};

use crate::problem::{Numerics, Problem};

/// The nodes of a specimen, for each thread: enough to keep them all busy.
const NODES: usize = 16;

/// The most work of a specimen's node, which takes about ten milliseconds.
const MOST_WORK: f64 = 2e7;
/// The most `points` of a linear flow's specimen, whose cost lies in making its tables.
const MOST_LINEAR_POINTS: usize = 16;
/// The relative speeds that a specimen keeps. The work of one depends on its place among them.
const SPEEDS: usize = 4;

impl Problem {
    /// A specimen, and how many times as much work a node of this problem takes. It has the same
    /// velocities unless they are so many that timing them would itself be a long run.
    pub fn specimen(&self) -> (Self, f64) {
        let mut numerics = self.numerics.clone();
        let is_too_large = |numerics: &Numerics| match self.is_linear() {
            true => numerics.points > MOST_LINEAR_POINTS,
            false => self.work_at_node(numerics) > MOST_WORK,
        };
        while is_too_large(&numerics) {
            let Some(coarser) = coarsened(&numerics) else {
                break;
            };
            numerics = coarser;
        }
        let factor = self.work_at_node(&self.numerics) / self.work_at_node(&numerics);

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
        assert!(specimen.work_at_node(&specimen.numerics) <= MOST_WORK);
        let values = large.layout().values() as f64 / specimen.layout().values() as f64;
        assert!(values > 4.0 && factor > values, "{values} {factor}");

        let (specimen, factor) = with_points("tube", "32").specimen();
        assert!(specimen.numerics.points == MOST_LINEAR_POINTS && factor > 8.0);
    }
}
