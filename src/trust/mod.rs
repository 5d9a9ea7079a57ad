//! Indicators of how far a result can be trusted, and what to refine when one fails.

mod collisions;
mod space;
mod velocity;

use serde::{Deserialize, Serialize};

pub use self::velocity::phase_mixing;

use crate::flow::{Flow, Frame};
use crate::problem::{Problem, Setting};

/// What an indicator looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Check {
    /// The share of a species' thermal energy in the outermost points of its box.
    EdgeMass,
    /// The highest Fourier mode along v_x, relative to the mean.
    HighModesX,
    /// The highest Fourier mode along v_y or v_z, relative to the mean.
    HighModes,
    /// The negative part of f, relative to the whole.
    NegativeF,
    /// The collision term's defect in mass, momentum and energy before correction.
    ConservationDefect,
    /// The change in the collision term with a finer rule on the sphere.
    SphereRule,
    /// The change in the collision term with more radial points.
    RadialRule,
    /// The change in the collision term with a longer cut-off.
    Cutoff,
    /// The variation across a steady flow of the fluxes that should be constant.
    FluxVariation,
    /// The jumps between elements, relative to the range of each profile.
    ElementJumps,
    /// The finest ripple along v_x at any time, relative to the flow's strength. Free flight makes
    /// ripples ever finer, and one that passes the grid's spacing comes back as a false wave.
    PhaseMixing,
    /// The heat flux at the ends of a shock's domain, relative to its peak.
    ShockTails,
    /// The estimated error of one implicit time step.
    StepError,
}

/// One measure of a result's error, with the value that it should stay below.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Indicator {
    /// What it looks at.
    pub check: Check,
    /// The worst value over the species and nodes.
    pub value: f64,
    /// Beyond this, errors of about 1 % in the wall fluxes or profiles become likely.
    pub limit: f64,
    /// The setting whose refinement lowers it.
    pub setting: Setting,
    /// The species with the worst value, if the check is by species.
    pub species: Option<String>,
}

impl Check {
    /// The setting that is usually at fault.
    fn remedy(self) -> Setting {
        match self {
            Self::EdgeMass => Setting::HalfWidth,
            Self::HighModesX | Self::PhaseMixing => Setting::PointsX,
            Self::ShockTails => Setting::Length,
            Self::HighModes | Self::NegativeF => Setting::Points,
            Self::SphereRule | Self::ConservationDefect => Setting::Sphere,
            Self::RadialRule => Setting::Radial,
            Self::Cutoff => Setting::Cutoff,
            Self::FluxVariation | Self::ElementJumps => Setting::Elements,
            Self::StepError => Setting::Step,
        }
    }

    fn finding(self) -> &'static str {
        match self {
            Self::EdgeMass => "the velocity box is too small: energy at its edge",
            Self::HighModesX => "the velocity grid is too coarse along v_x: highest Fourier mode",
            Self::HighModes => "the velocity grid is too coarse: highest Fourier mode",
            Self::NegativeF => "the distribution is partly negative: share",
            Self::ConservationDefect => "collisions are poorly resolved: conservation defect",
            Self::SphereRule => "too few directions on the sphere: change with more",
            Self::RadialRule => "too few radial points: change with more",
            Self::Cutoff => "the cut-off drops collisions that matter: change with a longer one",
            Self::FluxVariation => {
                "fluxes that should be constant vary across the domain: variation"
            }
            Self::ElementJumps => "the mesh is too coarse: jump between elements",
            Self::PhaseMixing => {
                "the velocity grid is too coarse along v_x for so long a free flight: finest ripple"
            }
            Self::ShockTails => "the domain is too short for the shock: heat flux at its ends",
            Self::StepError => "the time step is too long: error in one step",
        }
    }
}

impl Indicator {
    fn new(check: Check, value: f64, limit: f64) -> Self {
        // JSON has no NaN, and an indicator that cannot be worked out has failed.
        Self {
            check,
            value: if value.is_finite() { value } else { 1e99 },
            limit,
            setting: check.remedy(),
            species: None,
        }
    }

    /// The worst of one value per species.
    fn by_species(
        check: Check,
        problem: &Problem,
        values: impl Iterator<Item = f64>,
        limit: f64,
    ) -> Self {
        let (s, value) = values
            .enumerate()
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            .unwrap_or_default();
        Self {
            species: Some(problem.case.gas.species[s].name.clone()),
            ..Self::new(check, value.abs(), limit)
        }
    }

    /// The indicator of an implicit run's largest error in one step.
    pub fn step_error(value: f64) -> Self {
        Self::new(Check::StepError, value, 5e-3)
    }

    /// Whether the value is beyond the limit.
    pub fn fails(&self) -> bool {
        self.value > self.limit
    }

    /// What is wrong, and which setting to change.
    pub fn warning(&self, problem: &Problem) -> String {
        let (setting, numerics) = (self.setting, &problem.numerics);
        let of_species = self
            .species
            .as_ref()
            .map_or(String::new(), |name| format!(" for {name}"));
        let mut advice = match numerics.refined(setting) {
            _ if setting == Setting::Step => "shorten solve.step, or leave it out".into(),
            _ if setting == Setting::Length => "raise domain.length".into(),
            Some(_) => format!(
                "raise {} from {}",
                setting.field(),
                numerics.describe(setting)
            ),
            None => format!(
                "{} cannot be refined further, so this flow is beyond the solver's range",
                setting.field()
            ),
        };
        let chosen_box = problem.case.numerics.half_width.iter().any(Option::is_some);
        if chosen_box
            && matches!(
                setting,
                Setting::Points | Setting::PointsX | Setting::HalfWidth
            )
        {
            advice +=
                ", or leave numerics.half_width out so that each species gets a box that fits it";
        }
        format!(
            "{} {:.1e}{of_species}, limit {:.1e}; {advice}",
            self.check.finding(),
            self.value,
            self.limit
        )
    }
}

/// Every indicator of one state.
pub fn examine(frame: &Frame, flow: &Flow) -> Vec<Indicator> {
    let (of_values, of_collisions) =
        rayon::join(|| velocity::examine(frame), || collisions::examine(frame));
    let mut all = [
        of_values,
        of_collisions,
        space::examine(&frame.problem, flow),
    ]
    .concat();
    // A front that the mesh cannot follow makes f negative, whatever the velocity grid.
    if all
        .iter()
        .any(|indicator| indicator.check == Check::ElementJumps && indicator.fails())
    {
        all.iter_mut()
            .filter(|indicator| indicator.check == Check::NegativeF)
            .for_each(|indicator| indicator.setting = Setting::Elements);
    }
    all
}

/// Keeps the worse value of each check in `worst`.
pub fn keep_worst(worst: &mut Vec<Indicator>, found: Vec<Indicator>) {
    for indicator in found {
        match worst
            .iter_mut()
            .find(|known| known.check == indicator.check)
        {
            Some(known) if known.value / known.limit < indicator.value / indicator.limit => {
                *known = indicator
            }
            Some(_) => {}
            None => worst.push(indicator),
        }
    }
}
