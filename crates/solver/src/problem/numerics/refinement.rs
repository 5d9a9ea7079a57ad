//! The next finer value of each setting.

use boltzmix_core::collision::are_disparate;
use boltzmix_core::limits::{
    DIRECTIONS, MAX_CELLS, MAX_ELEMENTS, MAX_RADIAL, MODAL_DEGREE, POINTS, TRANSPORT_POINTS,
};
use boltzmix_core::math::{at_least, largest, span};
use boltzmix_core::space::{Corner, Cut, Mesh, Plane};

use super::directions::FINE_SPHERE;
use super::grid_sizes::Boxes;
use super::meshing::halve;

use super::{least_directions, least_transport_points};

use crate::problem::{Numerics, Problem, Setting, linear};

/// The rules that refinement steps through; each is of higher degree than the one before.
const SPHERES: [usize; 7] = [12, 26, 50, 110, 194, 302, 434];

/// The factor of a refinement on the transport and the radial points.
const MORE_POINTS: f64 = 1.5;
/// The same on the speeds of a polar list, which are a Gauss rule for a smooth function.
const MORE_SPEEDS: f64 = 1.15;
/// The same on the cut-off and on a box. Each leaves out less than a tenth as much of the tail.
const LONGER_CUTOFF: f64 = 1.2;
const WIDER_BOX: f64 = 1.1;

/// The steps of [`Numerics::defect`], each of which costs ten times the last.
const MOST_DEFECT_STEPS: usize = 2;

/// The fewest points of a plane's judge, and their widest spacing in thermal speeds. On 16 points it errs by a
/// percent in a species' heat.
const JUDGE_IN_PLANE: (usize, f64) = (24, 0.45);

/// The cuts at one corner. Its cells are then 10⁻⁶ of what they were, which f32 still tells apart.
const MOST_CORNER_CUTS: usize = 8;

impl Problem {
    /// The numerics with one setting a step finer; `None` if it is at its limit.
    pub fn refined(&self, setting: Setting) -> Option<Numerics> {
        let own = &self.numerics;
        let next = |sizes: &[usize], size: usize| at_least(sizes, size as f64 + 1.0);
        let (narrowest, widest) = span(own.half_width.iter().copied());
        let mut finer = own.clone();
        match setting {
            Setting::Step => finer.step_factor *= 0.5,
            _ if !setting.applies_to(self) => {}
            Setting::Elements => return self.split(|_| true),
            Setting::Corners => return self.graded(|_| true),
            Setting::TransportPoints => {
                let points = own.transport_points.unwrap_or(own.points_x);
                let factor = if self.survey.dimension().has_polar_ordinates() {
                    MORE_SPEEDS
                } else {
                    MORE_POINTS
                };
                let half = (0.5 * factor * points as f64).ceil() as usize;
                finer.transport_points = Some((2 * half).min(*TRANSPORT_POINTS.end()));
            }
            Setting::Directions => {
                let more = |count: usize| (MORE_POINTS * count as f64) as usize;
                finer.directions = (own.directions)
                    .map(|count| more(count).next_multiple_of(4).min(*DIRECTIONS.end()));
            }
            Setting::PointsX => finer.points_x = next(&POINTS, own.points_x),
            Setting::Points => finer = self.with_points(next(&POINTS, own.points)),
            Setting::HalfWidth => {
                (finer.points_x, finer.points) =
                    (next(&POINTS, own.points_x), next(&POINTS, own.points));
                if finer.points_x == own.points_x || finer.points == own.points {
                    return None;
                }
                finer = finer.widened();
            }
            Setting::Cutoff => {
                for (row, own_width) in finer.cutoff.iter_mut().zip(&own.half_width) {
                    for (cutoff, other_width) in row.iter_mut().zip(&own.half_width) {
                        // Past both boxes it adds only corners, and it coarsens the loss term.
                        let longest = match are_disparate(*own_width, *other_width) {
                            true => own_width.max(*other_width),
                            false => own_width + other_width,
                        };
                        *cutoff = (LONGER_CUTOFF * *cutoff).min(cutoff.max(longest));
                    }
                }
                finer.scale_radial(LONGER_CUTOFF);
            }
            Setting::Radial => finer.scale_radial(MORE_POINTS),
            // The rules of 12 and 26 err alike on a light species' jump at v_x = 0, which a far
            // heavier one feels unblurred.
            Setting::Sphere
                if own.sphere == 12
                    && are_disparate(narrowest, widest)
                    && self.survey.has_layer() =>
            {
                finer.sphere = 32
            }
            // A refinement starts a transient again, so it skips the rules that seldom suffice.
            Setting::Sphere if own.sphere < FINE_SPHERE && self.case.is_transient() => {
                finer.sphere = FINE_SPHERE
            }
            Setting::Sphere => finer.sphere = next(&SPHERES, own.sphere),
            Setting::Collisions => {
                // A defect leaves out how the modes feed finer ones, which only the highest degree can afford.
                match own.defect < MOST_DEFECT_STEPS
                    && own.degree == Some(*MODAL_DEGREE.end())
                    && Setting::allows_defect(&self.case)
                    && !self.case.is_transient()
                {
                    true => finer.defect += 1,
                    false => {
                        finer = self.spectral().numerics;
                        if Setting::Sphere.is_free(&self.case) {
                            finer.sphere = own.sphere.max(FINE_SPHERE);
                        }
                    }
                }
            }
            Setting::Length => {}
        }
        if let (Some(directions), true) = (&mut finer.directions, finer.points != own.points) {
            *directions = least_directions(&self.survey, finer.points).max(*directions);
            finer.points_x = finer.points;
        }
        if let (Some(points), true) = (
            &mut finer.transport_points,
            finer.points_x != own.points_x || setting == Setting::TransportPoints,
        ) {
            *points = least_transport_points(&self.survey, finer.points_x).max(*points);
        }
        (finer != *own).then_some(finer)
    }

    /// The numerics with other `points`, and with the boxes that a linear operator needs for them.
    pub fn with_points(&self, points: usize) -> Numerics {
        let mut numerics = Numerics {
            points,
            ..self.numerics.clone()
        };
        let widening = linear::level(points).1 / linear::level(self.numerics.points).1;
        for (width, asked) in numerics
            .half_width
            .iter_mut()
            .zip(&self.case.numerics.half_width)
        {
            *width *= if self.is_linear() && asked.is_none() {
                widening
            } else {
                1.0
            };
        }
        numerics
    }

    /// Like [`Self::refined`], but a setting that is at its limit is made coarser, which shows no
    /// less than its error.
    pub fn varied(&self, setting: Setting) -> Numerics {
        self.refined(setting).unwrap_or_else(|| {
            let mut coarser = self.numerics.clone();
            match setting {
                _ if !setting.applies_to(self) => {}
                Setting::Directions => coarser.directions = Some(DIRECTIONS.end() / 2),
                Setting::PointsX => coarser.points_x = POINTS[POINTS.len() - 2],
                Setting::Points => {
                    coarser =
                        self.with_points(POINTS[POINTS.len() - 2 - usize::from(self.is_linear())])
                }
                Setting::Sphere => coarser.sphere = SPHERES[SPHERES.len() - 2],
                Setting::Radial => coarser.scale_radial(1.0 / MORE_POINTS),
                Setting::TransportPoints => {
                    coarser.transport_points = Some(TRANSPORT_POINTS.end() / 2)
                }
                Setting::Elements => coarser.nodes -= 1,
                // A cut-off at its limit drops no collision.
                _ => {}
            }
            if self.survey.dimension().has_polar_ordinates() {
                coarser.points_x = coarser.points;
            }
            coarser
        })
    }

    /// The same problem with each of some `settings` [varied](Self::varied) in turn.
    pub fn varied_in(&self, settings: &[Setting]) -> Self {
        let vary =
            |problem: Self, &setting: &Setting| problem.rediscretised(problem.varied(setting));
        settings.iter().fold(self.clone(), vary)
    }

    /// The same with the spectral operator that first judges its modes, and so must err less than they do. Along
    /// a slab's walls f is smooth, and needs more points only if a force differentiates it, or if the case chose them.
    pub fn judge(&self) -> Self {
        let Self {
            case,
            survey,
            numerics,
            ..
        } = self;
        let boxes = Boxes {
            case,
            survey,
            half_widths: &numerics.half_width,
        };
        let widest = largest((0..self.species()).map(|s| boxes.widths(s)));
        let is_coarse = survey.dimension().has_polar_ordinates()
            && (numerics.points < JUDGE_IN_PLANE.0
                || widest > JUDGE_IN_PLANE.1 * numerics.points as f64);
        let mut settings = vec![Setting::PointsX, Setting::Cutoff, Setting::Radial];
        let is_needed =
            is_coarse || !case.acceleration.is_empty() || !Setting::Points.is_free(case);
        settings.extend(is_needed.then_some(Setting::Points));
        let spectral = self.rediscretised(Numerics {
            sphere: self.numerics.sphere.max(FINE_SPHERE),
            ..self.spectral().numerics
        });
        spectral.varied_in(&settings)
    }

    /// The numerics with the chosen elements halved; `None` if that makes too many. In a plane the
    /// mesh stays conforming: the lines of a built-in shape halve whole rows and columns.
    pub fn split(&self, is_chosen: impl Fn(usize) -> bool) -> Option<Numerics> {
        let line = match &self.mesh {
            Mesh::Line(line) => line,
            Mesh::Plane(plane) => return self.split_plane(plane, is_chosen),
        };
        let faces = halve(&line.faces, is_chosen);
        let elements = faces.len() - 1;
        (elements <= MAX_ELEMENTS).then(|| Numerics {
            elements,
            faces: Some(faces),
            ..self.numerics.clone()
        })
    }

    fn split_plane(&self, plane: &Plane, is_chosen: impl Fn(usize) -> bool) -> Option<Numerics> {
        let mut finer = self.numerics.clone();
        let Some(lines) = &finer.lines else {
            let cut = Cut::Cells(
                (0..self.mesh.elements())
                    .filter(|&cell| is_chosen(cell))
                    .collect(),
            );
            finer.elements = (plane.layout().cut(&cut, &self.case.domain.periodic()).cells).len();
            finer.cuts.push(cut);
            return (finer.elements <= MAX_CELLS).then_some(finer);
        };
        // The cells that were cut off at corners come after those between the lines.
        let counts = lines.each_ref().map(|lines| lines.len() - 1);
        let chosen = || (0..finer.elements).filter(|&element| is_chosen(element));
        let is_crossed =
            |axis: usize, at| chosen().any(|cell| [cell % counts[0], cell / counts[0]][axis] == at);
        // What is rough all along one axis, as the layer at a round wall is, varies across it.
        let is_all_along = |axis: usize| (0..counts[axis]).all(|at| is_crossed(axis, at));
        let is_spared = [0, 1].map(|axis| is_all_along(axis) && !is_all_along(1 - axis));
        finer.halved(|axis, at| !is_spared[axis] && is_crossed(axis, at))
    }

    /// The corners of a plane's mesh at which f may be singular.
    pub fn corners(&self) -> Vec<Corner> {
        let mut corners = (self.mesh.plane()).map_or(Vec::new(), |plane| plane.layout().corners());
        corners.retain(|corner| {
            (corner.boundaries.iter()).any(|&boundary| self.survey.is_layered(boundary))
        });
        corners
    }

    /// The numerics with smaller cells at the chosen corners; `None` if that adds none, or too many.
    pub fn graded(&self, is_chosen: impl Fn(&Corner) -> bool) -> Option<Numerics> {
        let mut finer = self.numerics.clone();
        let places = (self.corners().into_iter().filter(is_chosen))
            .map(|corner| self.survey.region.metres(corner.place));
        for cut in places.map(Cut::Corner) {
            let earlier = finer.cuts.iter().filter(|&earlier| *earlier == cut).count();
            finer
                .cuts
                .extend((earlier < MOST_CORNER_CUTS).then_some(cut));
        }
        (finer != self.numerics).then_some(finer)
    }
}

impl Numerics {
    /// With wider boxes on the same points.
    pub fn widened(mut self) -> Self {
        self.half_width
            .iter_mut()
            .for_each(|width| *width *= WIDER_BOX);
        self
    }

    fn scale_radial(&mut self, factor: f64) {
        for count in self.radial.iter_mut().flatten() {
            *count = ((factor * *count as f64).ceil() as usize).min(MAX_RADIAL);
        }
    }
}

#[cfg(test)]
mod tests {
    use boltzmix_case::Case;

    use super::*;

    #[test]
    fn a_light_box_holds_the_cut_off_with_a_far_heavier_species() {
        let text = r#"(gas: (model: Vss, species: [(name: "He"), (name: "Xe")]),
            domain: Slab(length: 1e-3, left: Wall(temperature: 290), right: Wall),
            initial: (knudsen: 5, fractions: {"He": 0.5, "Xe": 0.5}, temperature: 300))"#;
        let first = Problem::new(&Case::from_text(text, None, Default::default()).unwrap());
        let longer = |problem: &Problem| problem.refined(Setting::Cutoff).unwrap();
        let widened = first.rediscretised(first.numerics.clone().widened());
        let all = [first.numerics.clone(), longer(&first), longer(&widened)];
        for numerics in &all {
            assert!(numerics.cutoff[0][1] <= numerics.half_width[0]);
        }
        assert!(all[2].cutoff[0][1] > all[0].cutoff[0][1]);
    }
}
