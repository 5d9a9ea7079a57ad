//! How far a result can be trusted: what is compared to estimate its error, and what is reported.

pub mod assumptions;

mod gauge;
pub mod roughness;
pub mod sizes;

pub use gauge::{Gauge, Readings};

use boltzmix_case::quote;
use boltzmix_core::math::largest;
use serde::{Deserialize, Serialize};

use crate::flow::Flow;
use crate::problem::{Problem, Setting};

/// A cause with this share of the largest is a main one, which a warning names.
const MAIN_CAUSE: f64 = 0.25;

/// An error of this share of a value leaves none of its digits, and swamps it.
const SWAMPING: f64 = 0.5;

/// The heat flux at the ends of a shock's domain, over its peak, from which the cut-off tails move
/// the profiles by about 1 %.
const SHOCK_TAILS: f64 = 2e-2;

/// The estimated relative errors of a result.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Estimate {
    /// That which the accuracy applies to: of the fluxes, and of the profiles too where they are
    /// the result.
    pub error: f64,
    /// The largest of the boundary fluxes that matter; `None` for a homogeneous gas.
    pub fluxes: Option<f64>,
    /// The largest of the profiles, relative to their amplitudes.
    pub profiles: f64,
    /// The part of `error` that each setting was found to cause, the largest first. Empty if the
    /// error was small enough.
    pub causes: Vec<(Setting, f64)>,
}

/// A measure of a result's error, with the value that it should stay below.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Indicator {
    /// What it looks at.
    pub check: String,
    /// Its value.
    pub value: f64,
    /// Its limit.
    pub limit: f64,
    /// The setting whose refinement lowers it, if that is known.
    pub setting: Option<Setting>,
}

impl Estimate {
    /// As an indicator.
    pub fn indicator(&self, problem: &Problem) -> Indicator {
        Indicator {
            check: "error_estimate".into(),
            value: self.error,
            limit: problem.accuracy(),
            setting: self.causes.first().map(|cause| cause.0),
        }
    }

    /// What to tell a user who asked for more than was reached.
    pub fn warning(&self, problem: &Problem) -> Option<String> {
        if self.error <= problem.accuracy() {
            return None;
        }
        let worst = largest(self.causes.iter().map(|cause| cause.1));
        let mut advice: Vec<String> = (self.causes.iter())
            .filter(|cause| cause.1 >= MAIN_CAUSE * worst)
            .map(|cause| advice(problem, cause.0))
            .collect();
        advice.extend(box_advice(problem).map(String::from));
        let advises_points = advice.iter().any(|text| text.contains("numerics.points"));
        let asked = problem.case.numerics.transport_points;
        if let (true, Some(points), None) = (
            advises_points && !problem.survey.dimension().has_polar_ordinates(),
            problem.numerics.transport_points,
            asked,
        ) {
            advice.push(format!(
                "with those points, give numerics.transport_points too ({points} or more)"
            ));
        }
        if !problem.numerics.conserve {
            advice.push("leave numerics.conserve out".into());
        }
        Some(format!(
            "the estimated error is {}, and the accuracy wanted is {}; {}",
            percent(self.error),
            percent(problem.accuracy()),
            advice.join("; ")
        ))
    }
}

/// What to try first if the case gives its own velocity boxes.
pub fn box_advice(problem: &Problem) -> Option<&'static str> {
    let is_given = problem.case.numerics.half_width.iter().any(Option::is_some);
    is_given
        .then_some("leave numerics.half_width out, so that each species gets a box that fits it")
}

fn advice(problem: &Problem, setting: Setting) -> String {
    let finding = match setting {
        Setting::TransportPoints => "the transport grid is too coarse",
        Setting::Directions => "the transport grid has too few directions",
        Setting::PointsX => "the collision grid is too coarse along v_x",
        Setting::Points => "the collision grid is too coarse",
        Setting::HalfWidth => "the velocity box is too small",
        Setting::Cutoff => "the cut-off drops collisions that matter",
        Setting::Radial => "there are too few radial points",
        Setting::Sphere => "there are too few directions",
        Setting::Elements => "the mesh is too coarse",
        Setting::Step => {
            return "the time step is too long: shorten solve.step, or leave it out".into();
        }
        Setting::Collisions => {
            return "the modes do not hold this flow: set numerics.collisions to Spectral".into();
        }
        Setting::Corners => return "the mesh is too coarse at a corner: leave numerics.elements, grading and splits out, or use a Mesh that is graded towards it".into(), Setting::Length => "the domain is too short",
    };
    let (field, value) = (setting.field(), problem.numerics.describe(setting));
    match problem.refined(setting) {
        Some(_) if setting == Setting::Elements && problem.survey.dimension().has_surface() => {
            let other = if problem.numerics.lines.is_some() {
                field
            } else {
                "numerics.splits"
            };
            format!(
                "{finding}: raise numerics.nodes from {}, or raise {other}",
                problem.numerics.nodes
            )
        }
        Some(_) => format!("{finding}: raise {field} from {value}"),
        None => {
            format!("{finding}: {field} is at its limit, so this flow is beyond the solver's range")
        }
    }
}

/// Whether a value is known only to be small.
pub fn is_swamped(value: f64, error: f64) -> bool {
    error > SWAMPING * value.abs()
}

/// A share in percent, to two digits.
pub fn percent(share: f64) -> String {
    /// Anything less is rounding, or the tolerance of an iteration.
    const LEAST: f64 = 1e-7;
    if share < LEAST {
        return "0 %".into();
    }
    let digits = (1.0 - (100.0 * share).log10().floor()).max(0.0) as usize;
    format!("{:.digits$} %", 100.0 * share)
}

impl Indicator {
    /// Whether the value is beyond the limit.
    pub fn fails(&self) -> bool {
        self.value > self.limit || self.value.is_nan()
    }

    /// Whether a plane's mesh follows its boundaries' formulas, with the warning for one that does
    /// not.
    pub fn of_boundaries(problem: &Problem) -> Option<(Self, Option<String>)> {
        let (misfit, geometry) = problem.misfit().zip(problem.case.domain.geometry())?;
        let indicator = Self {
            check: "boundary_formulas".into(),
            value: misfit.error,
            limit: problem.accuracy(),
            setting: Some(Setting::Elements),
        };
        let warning = indicator.fails().then(|| {
            let [x, y] = misfit.place;
            let remedy = match problem.numerics.lines {
                None => "put a node of the mesh on each jump and refine it there, or raise numerics.splits",
                Some(_) if problem.case.numerics.elements.is_some() => "leave numerics.elements out",
                Some(_) => "use a Mesh that is fine there",
            };
            format!(
                "the mesh misses {} of a formula on the boundary {}, most near x = {x:.3e} m, \
                 y = {y:.3e} m, and the error estimate may not show that; {remedy}",
                percent(misfit.error),
                quote(&geometry.names()[misfit.boundary]),
            )
        });
        Some((indicator, warning))
    }

    /// Whether a steady shock fits its domain, with the warning for one that does not. The length
    /// belongs to the case, so no refinement shows this error.
    pub fn of_shock(problem: &Problem, flow: &Flow) -> Option<(Self, Option<String>)> {
        if flow.time().is_some() || !problem.survey.start.is_shock() {
            return None;
        }
        let profiles = flow.profiles(&flow.places(201));
        let heat: Vec<f64> = profiles.get("qx")?.iter().map(|flux| flux.abs()).collect();
        let value = heat[0].max(heat[heat.len() - 1]) / largest(heat).max(f64::MIN_POSITIVE);
        let indicator = Self {
            check: "shock_tails".into(),
            value,
            limit: SHOCK_TAILS,
            setting: Some(Setting::Length),
        };
        let warning = indicator.fails().then(|| {
            format!(
                "the domain is too short for the shock: heat flux at its ends {value:.1e}, limit {SHOCK_TAILS:.1e}; raise domain.length"
            )
        });
        Some((indicator, warning))
    }
}
