//! The settings that can be refined, and the next finer value of each.

use serde::{Deserialize, Serialize};

use super::Numerics;
use super::numerics::at_least;
use crate::case::NumericsRequest;
use crate::limits::{MAX_ELEMENTS, MAX_RADIAL, POINTS};
use crate::math::{largest, span};

/// The rules that refinement steps through; each is of higher degree than the one before.
const SPHERES: [usize; 7] = [12, 26, 50, 110, 194, 302, 434];

/// One discretisation of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Setting {
    /// The velocity spacing along v_x.
    PointsX,
    /// The velocity spacing along v_y and v_z.
    Points,
    /// The velocity boxes, at no coarser a spacing.
    HalfWidth,
    /// The largest relative speed, at no coarser a spacing.
    Cutoff,
    /// The quadrature in the relative speed.
    Radial,
    /// The quadrature on the sphere.
    Sphere,
    /// The mesh.
    Elements,
    /// The time step.
    Step,
    /// The domain of a shock, which only the case can change.
    Length,
}

impl Setting {
    /// Every setting that can be refined.
    pub const ALL: [Self; 8] = [
        Self::PointsX,
        Self::Points,
        Self::HalfWidth,
        Self::Cutoff,
        Self::Radial,
        Self::Sphere,
        Self::Elements,
        Self::Step,
    ];

    /// Its field in a case file.
    pub fn field(self) -> &'static str {
        match self {
            Self::PointsX => "numerics.points_x",
            Self::Points => "numerics.points",
            Self::HalfWidth => "numerics.half_width",
            Self::Cutoff => "numerics.cutoff",
            Self::Radial => "numerics.radial",
            Self::Sphere => "numerics.sphere",
            Self::Elements => "numerics.elements",
            Self::Step => "solve.step",
            Self::Length => "domain.length",
        }
    }

    /// Whether a case leaves everything that refining this changes to the solver.
    pub fn is_free(self, asked: &NumericsRequest) -> bool {
        match self {
            Self::PointsX => asked.points.or(asked.points_x).is_none(),
            Self::Points => asked.points.is_none(),
            Self::HalfWidth => {
                asked.half_width.iter().all(Option::is_none) && Self::PointsX.is_free(asked)
            }
            Self::Cutoff => asked.cutoff.is_none() && asked.radial.is_none(),
            Self::Radial => asked.radial.is_none(),
            Self::Sphere => asked.sphere.is_none(),
            Self::Elements => asked.elements.is_none() && asked.grading.is_none(),
            Self::Step | Self::Length => false,
        }
    }
}

impl Numerics {
    /// With one setting a step finer; `None` if it is at its limit.
    pub fn refined(&self, setting: Setting) -> Option<Self> {
        let next = |sizes: &[usize], size: usize| at_least(sizes, size as f64 + 1.0);
        let more_radial = |factor: f64| {
            let more = |&count: &usize| ((factor * count as f64).ceil() as usize).min(MAX_RADIAL);
            self.radial
                .iter()
                .map(|row| row.iter().map(more).collect())
                .collect()
        };
        let mut finer = self.clone();
        match setting {
            Setting::PointsX => finer.points_x = next(&POINTS, self.points_x),
            Setting::Points => finer.points = next(&POINTS, self.points),
            Setting::HalfWidth => {
                (finer.points_x, finer.points) =
                    (next(&POINTS, self.points_x), next(&POINTS, self.points));
                let factor = (finer.points_x as f64 / self.points_x as f64)
                    .min(finer.points as f64 / self.points as f64);
                finer
                    .half_width
                    .iter_mut()
                    .for_each(|width| *width *= factor.min(4.0 / 3.0));
                return (factor > 1.0).then_some(finer);
            }
            Setting::Cutoff => {
                finer
                    .cutoff
                    .iter_mut()
                    .flatten()
                    .for_each(|cutoff| *cutoff *= 1.2);
                finer.radial = more_radial(1.2);
            }
            Setting::Radial => finer.radial = more_radial(1.5),
            Setting::Sphere => finer.sphere = next(&SPHERES, self.sphere),
            // A homogeneous gas has one node and no mesh.
            Setting::Elements if self.nodes == 1 || 2 * self.elements > MAX_ELEMENTS => {}
            Setting::Elements => {
                (finer.elements, finer.grading) = (2 * self.elements, self.grading.sqrt())
            }
            Setting::Step => finer.step_factor *= 0.5,
            Setting::Length => {}
        }
        (finer != *self).then_some(finer)
    }

    /// A setting's value, as a user would write it.
    pub fn describe(&self, setting: Setting) -> String {
        let speeds = |values: &[f64]| {
            values
                .iter()
                .map(|speed| format!("{speed:.0}"))
                .collect::<Vec<_>>()
                .join(", ")
                + " m/s"
        };
        match setting {
            Setting::PointsX => self.points_x.to_string(),
            Setting::Points => self.points.to_string(),
            Setting::HalfWidth => speeds(&self.half_width),
            Setting::Cutoff => speeds(&[largest(self.cutoff.concat())]),
            Setting::Radial => {
                match span(self.radial.iter().flatten().map(|&count| count as f64)) {
                    (least, most) if least == most => most.to_string(),
                    (least, most) => format!("{least}–{most}"),
                }
            }
            Setting::Sphere => self.sphere.to_string(),
            Setting::Elements => self.elements.to_string(),
            Setting::Step => format!("× {}", self.step_factor),
            Setting::Length => "as given".into(),
        }
    }
}
