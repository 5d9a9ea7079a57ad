//! The settings that can be refined: which ones a problem has, which its case leaves open, and their names.

use boltzmix_case::{Case, Domain, Solve};
use boltzmix_core::math::{largest, span};
use boltzmix_core::space::Cut;
use serde::{Deserialize, Serialize};

use super::asks_for_single_grid;
use crate::problem::{Numerics, Problem};

/// One discretisation of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Setting {
    /// The transport grid along v_x, or in a plane along each direction.
    TransportPoints,
    /// The directions of the transport grid in a plane.
    Directions,
    /// The collision grid's spacing along v_x.
    PointsX,
    /// The velocity spacing along v_y and v_z, and with it the degree of a linear operator.
    Points,
    /// The velocity boxes, at no coarser a spacing.
    HalfWidth,
    /// The largest relative speed, at no coarser a spacing.
    Cutoff,
    /// The quadrature in the relative speed.
    Radial,
    /// The quadrature on the sphere.
    Sphere,
    /// The modal operator, which a spectral defect corrects and the spectral operator replaces.
    Collisions,
    /// The mesh.
    Elements,
    /// Its cells at the corners of a plane region.
    Corners,
    /// The time step.
    Step,
    /// The domain of a shock, which only the case can change.
    Length,
}

impl Setting {
    /// Every setting that can be refined.
    pub const ALL: [Self; 12] = [
        Self::TransportPoints,
        Self::Directions,
        Self::PointsX,
        Self::Points,
        Self::HalfWidth,
        Self::Cutoff,
        Self::Radial,
        Self::Sphere,
        Self::Collisions,
        Self::Elements,
        Self::Corners,
        Self::Step,
    ];

    /// Those of the collision operator alone.
    pub const OF_COLLISIONS: [Self; 5] = [
        Self::PointsX,
        Self::Points,
        Self::Cutoff,
        Self::Radial,
        Self::Sphere,
    ];

    /// Its field in a case file.
    pub fn field(self) -> &'static str {
        match self {
            Self::TransportPoints => "numerics.transport_points",
            Self::Directions => "numerics.directions",
            Self::PointsX => "numerics.points_x",
            Self::Points => "numerics.points",
            Self::HalfWidth => "numerics.half_width",
            Self::Cutoff => "numerics.cutoff",
            Self::Radial => "numerics.radial",
            Self::Sphere => "numerics.sphere",
            Self::Collisions => "numerics.collisions",
            Self::Elements => "numerics.elements",
            Self::Corners => "the cuts at corners",
            Self::Step => "solve.step",
            Self::Length => "domain.length",
        }
    }

    /// Whether a problem has this setting at all.
    pub fn applies_to(self, problem: &Problem) -> bool {
        let (case, is_polar) = (
            &problem.case,
            problem.survey.dimension().has_polar_ordinates(),
        );
        match self {
            Self::PointsX | Self::Cutoff | Self::Radial | Self::Sphere if problem.is_linear() => {
                false
            }
            Self::Elements | Self::TransportPoints => !matches!(case.domain, Domain::Homogeneous),
            Self::Directions => is_polar,
            Self::Corners => !problem.corners().is_empty(),
            Self::Collisions => problem.is_modal(),
            // There `Points` stands for every axis.
            Self::PointsX => !is_polar,
            Self::Step => matches!(case.solve, Solve::Transient { .. }),
            _ => true,
        }
    }

    /// Whether a case leaves the spectral operator to the solver, so that a run can take a defect from a finer one.
    pub fn allows_defect(case: &Case) -> bool {
        [Self::Points, Self::Cutoff, Self::Sphere]
            .iter()
            .all(|setting| setting.is_free(case))
    }

    /// Whether a case leaves everything that refining this changes to the solver.
    pub fn is_free(self, case: &Case) -> bool {
        let asked = &case.numerics;
        match self {
            Self::TransportPoints => {
                asked.transport_points.is_none() && !asks_for_single_grid(case)
            }
            Self::Directions => {
                case.domain.dimension().has_polar_ordinates() && asked.directions.is_none()
            }
            Self::PointsX => asked
                .points
                .or(asked.points_x)
                .or(asked.transport_points)
                .is_none(),
            Self::Points => asked.points.is_none(),
            Self::HalfWidth => {
                asked.half_width.iter().all(Option::is_none) && Self::PointsX.is_free(case)
            }
            Self::Cutoff => asked.cutoff.is_none() && asked.radial.is_none(),
            Self::Radial => asked.radial.is_none(),
            Self::Sphere => asked.sphere.is_none(),
            Self::Elements | Self::Corners => {
                asked.elements.or(asked.splits).is_none() && asked.grading.is_none()
            }
            Self::Step => matches!(case.solve, Solve::Transient { step: None, .. }),
            Self::Collisions => true,
            Self::Length => false,
        }
    }
}

impl Numerics {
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
            Setting::TransportPoints => match self.transport_points {
                Some(points) => points.to_string(),
                None => format!("the collision grid's {}", self.points_x),
            },
            Setting::Directions => self.directions.unwrap_or(2).to_string(),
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
            Setting::Collisions => match (self.degree, self.defect) {
                (None, _) => "Spectral".into(),
                (_, 0) => "Auto (modes)".into(),
                (_, 1) => "modes with a defect".into(),
                _ => "modes with a finer defect".into(),
            },
            Setting::Elements => self.elements.to_string(),
            Setting::Corners => (self
                .cuts
                .iter()
                .filter(|cut| matches!(cut, Cut::Corner(_)))
                .count())
            .to_string(),
            Setting::Step => format!("× {}", self.step_factor),
            Setting::Length => "as given".into(),
        }
    }
}
