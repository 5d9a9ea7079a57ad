//! What a discretisation costs, in points of the collision grid times the directions that each is paired in.
//! The weights are fitted to profiles of the CPU backend.

use super::directions;
use crate::problem::{Numerics, Problem, linear};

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
/// The factor on a run for each rung of its defect, with the judge of the next rung.
const OF_DEFECT: f64 = 10.0;

impl Problem {
    /// That of its run, but for a factor that is the same on any numerics.
    pub fn work(&self) -> f64 {
        let numerics = &self.numerics;
        let of_evaluation = self.work_at_node(numerics) * self.mesh.nodes() as f64;
        of_evaluation * OF_DEFECT.powi(numerics.defect as i32) / numerics.step_factor
    }

    /// That of an evaluation and a sweep at one node, with some `numerics`.
    pub(super) fn work_at_node(&self, numerics: &Numerics) -> f64 {
        let kept = |is_mirrored: bool| numerics.points / (1 + usize::from(is_mirrored));
        let along = numerics.transport_points.unwrap_or(numerics.points_x);
        // The values of a distribution, and those of the collision grid that each is interpolated from.
        let (values, sources) = match numerics.directions {
            Some(directions) => (directions * along, numerics.points_x * numerics.points),
            None => (along * kept(self.symmetry.mirror_y), numerics.points_x),
        };
        let (pairs, columns) = match self.is_linear() {
            // About so many Burnett functions up to a degree are odd along the channel.
            true => (0.0, (linear::level(numerics.points).0 + 2).pow(3) / 12),
            false if self.is_modal() => (0.0, MODAL_COLUMNS),
            false => (self.work_of_pairs(numerics), sources),
        };
        let values = self.species() * values * kept(self.symmetry.mirror_z);
        pairs + values as f64 * (OF_ENTRY * columns as f64 + OF_TRANSPORT)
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
