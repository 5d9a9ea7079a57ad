//! What body forces and gradients do to a gas: the flow to expect, and their terms in the equation.

use boltzmix_case::{Case, Gradient, Gradients, InputError, Solve};
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::limits::MAX_SCALE_HEIGHTS;
use boltzmix_core::math::{largest, span, square};
use boltzmix_core::space::dot;
use boltzmix_core::velocity::Derivative;
use boltzmix_core::velocity::moments::{self, FIRST, MomentMap, Moments, THIRD};

use super::samples::velocity_bounds;

use super::states::{SiMaxwellian, thermal_speed};

use super::stratification::falls;

use super::LEAST_STRENGTH;

use crate::problem::{Problem, Survey, eigenbasis};

/// The strength at which a linear flow is solved. Its square, which is what the nonlinear terms add
/// to the answer, and rounding over it are both far below any accuracy.
const LINEAR_STRENGTH: f64 = 1e-5;
/// A gas that sloshes gains about the speed that a force gives it in this share of a flight across.
const SLOSHING: f64 = 0.3;
/// The most thermal speeds that are made room for. No grid holds more.
const FASTEST: f64 = 30.0;

/// The gradients along a channel, as the relative change of each quantity over the domain's length.
#[derive(Clone, Debug)]
pub struct Slopes {
    /// The axis of the channel.
    pub axis: usize,
    /// Each kind that is not zero. For the fractions it is that of the first species that has any.
    pub kinds: Vec<(Gradient, f64)>,
    /// The greatest of them, and of each species' own.
    pub steepest: f64,
    /// If nothing else drives the gas, the factor on the gradients in the equation. The flow is then
    /// solved where it is linear, and scaled back.
    pub gain: Option<f64>,
    /// Each species' mean density, 1/m³.
    pub densities: Vec<f64>,
    /// Of the pressure, of the temperature, and of each mole fraction.
    relative: Gradients,
}

impl Slopes {
    fn new(gradients: &Gradients, survey: &Survey) -> Option<Self> {
        let (densities, kelvin) = (
            survey.start.mean_densities(&survey.region),
            survey.temperature(),
        );
        let total: f64 = densities.iter().sum();
        let fractions = (gradients.fractions.iter().zip(&densities))
            .map(|(slope, n)| survey.length * slope * total / n.max(f64::MIN_POSITIVE));
        let relative = Gradients {
            pressure: survey.length * gradients.pressure / (total * BOLTZMANN * kelvin),
            temperature: survey.length * gradients.temperature / kelvin,
            fractions: fractions.collect(),
        };
        let leading = relative
            .fractions
            .iter()
            .copied()
            .find(|&slope| slope != 0.0);
        let mut kinds = vec![
            (Gradient::Pressure, relative.pressure),
            (Gradient::Temperature, relative.temperature),
            (Gradient::Fractions, leading.unwrap_or(0.0)),
        ];
        kinds.retain(|kind| kind.1 != 0.0);
        let all = kinds.iter().map(|kind| &kind.1).chain(&relative.fractions);
        (!kinds.is_empty()).then_some(Self {
            axis: survey.dimension().axes(),
            steepest: largest(all.map(|slope| slope.abs())),
            gain: None,
            kinds,
            densities,
            relative,
        })
    }
}

impl Survey {
    /// Widens the ranges by the flow that a case's forces and gradients will drive.
    pub(in crate::problem) fn add_forces(&mut self, case: &Case) {
        let is_calm = largest(self.strengths()) <= LEAST_STRENGTH && case.acceleration.is_empty();
        // In units of the time of flight across the domain.
        let time = match case.solve {
            Solve::Transient { end, .. } => end * self.speed() / self.length,
            Solve::Steady { .. } => f64::INFINITY,
        };
        let mut drifts = Vec::new();
        for (parts, species) in case
            .free_and_opposed(&self.region)
            .iter()
            .zip(&case.gas.species)
        {
            let [free, opposed] =
                parts.map(|part| part.map(|own| own * self.length / self.speed()));
            let slowness = self.speed() / thermal_speed(self.temperature(), species.mass);
            drifts.push(free.map(|part| part * time.min(2.0 * self.mobility(slowness))));
            // Against a wall a gas sloshes as sound, or falls freely, and then comes to rest.
            let falling = (2.0 * self.speed() / square(opposed).sqrt()).sqrt();
            let duration = time.min(falling).min(
                match self
                    .boundaries
                    .iter()
                    .filter(|boundary| boundary.is_open())
                    .count()
                {
                    2.. => 1.0,
                    _ if time.is_finite() => SLOSHING,
                    _ => 0.0,
                },
            );
            drifts.extend([-duration, duration].map(|time| opposed.map(|part| part * time)));
        }
        self.add_stratification(case, time.min(1.0));
        self.slopes = (case.gradients.as_ref()).and_then(|gradients| Slopes::new(gradients, self));
        let (mobility, diffusion) = (
            time.min(self.mobility(1.0)),
            time.min(self.knudsen).min(0.5),
        );
        let speed = self.speed();
        if let Some(slopes) = &mut self.slopes {
            let strength = slopes.relative.pressure.abs() * mobility + slopes.steepest * diffusion;
            slopes.gain = is_calm.then_some(LINEAR_STRENGTH / strength);
            let drift = 0.5 * speed * strength * slopes.gain.unwrap_or(2.0);
            drifts.extend(
                [-drift, drift]
                    .map(|drift| [0, 1, 2].map(|axis| drift * f64::from(axis == slopes.axis))),
            );
        }
        self.add_drifts(&drifts);
    }

    /// About the greatest speed in a channel, in thermal speeds, over the relative change of the
    /// pressure across one width. A species that is slower than the mean slips further.
    fn mobility(&self, slowness: f64) -> f64 {
        let (mut bounded, mut rough, mut friction) = (0.0, 0.0, 0.0);
        for site in &self.region.rim {
            let (boundary, place) = (
                &self.boundaries[site.boundary],
                self.region.metres(site.place),
            );
            let walls = boundary
                .walls()
                .iter()
                .map(|wall| wall.scattering(place, 0.0).friction().min(1.0));
            let own = largest(walls).max(boundary.is_open().into());
            bounded += site.area;
            rough += site.area * f64::from(own > 0.0);
            friction += site.area * own;
        }
        if bounded == 0.0 || friction == 0.0 {
            return f64::INFINITY;
        }
        // Poiseuille's parabola with Maxwell's slip, and the long flights along a rarefied channel.
        let width = 2.0 * self.region.volume / rough;
        let viscous = (width * width).min(4.0) / (8.0 * self.knudsen);
        let slip = 0.5 * width * (2.0 * rough / friction - 1.0) + 0.3 * self.knudsen.ln_1p();
        viscous + slowness * slip
    }

    /// Takes in the barometric law, of which a transient has had time for a `share`.
    fn add_stratification(&mut self, case: &Case, share: f64) {
        for (s, heights) in self.scale_heights(case).into_iter().enumerate() {
            let heights = (share * heights).min(MAX_SCALE_HEIGHTS);
            if let Some(&first) = self.maxwellians[s].first().filter(|_| heights > 0.0) {
                let density = self.densities[s] * heights / -(-heights).exp_m1();
                self.maxwellians[s].push(SiMaxwellian { density, ..first });
                self.least_densities[s] = self.least_densities[s].min(density * (-heights).exp());
            }
        }
    }

    /// By species, the scale heights kT/ma across the domain.
    fn scale_heights(&self, case: &Case) -> Vec<f64> {
        let of_fall = |fall| {
            let (low, high) = span(self.region.rim.iter().map(|site| dot(fall, site.place)));
            (high - low).max(0.0) / (BOLTZMANN * self.temperature())
        };
        falls(case, &self.region).into_iter().map(of_fall).collect()
    }

    fn add_drifts(&mut self, drifts: &[[f64; 3]]) {
        let most = FASTEST * self.speed();
        let moved: Vec<[f64; 3]> = (drifts.iter().filter(|&&drift| drift != [0.0; 3]))
            .map(|drift| drift.map(|part| part.clamp(-most, most)))
            .collect();
        if moved.is_empty() {
            return;
        }
        let (temperature, centre) = (self.temperature(), self.centre);
        let state = |velocity: [f64; 3]| SiMaxwellian {
            density: 0.0,
            temperature,
            velocity,
        };
        let bounds = velocity_bounds(moved.iter().copied().chain([[0.0; 3]]).map(state));
        self.spread = self
            .spread
            .hypot(square(bounds.map(|(low, high)| high - low)).sqrt());
        for states in &mut self.maxwellians {
            states.extend(
                (moved.iter()).map(|drift| state([0, 1, 2].map(|axis| centre[axis] + drift[axis]))),
            );
        }
        self.centre = velocity_bounds(self.maxwellians.iter().flatten().copied())
            .map(|(low, high)| 0.5 * (low + high));
    }
}

impl Problem {
    /// Refuses a force under which a steady gas would leave most of the domain empty.
    pub fn check_force(&self) -> Result<(), InputError> {
        let heights = largest(self.survey.scale_heights(&self.case));
        if heights <= MAX_SCALE_HEIGHTS || matches!(self.case.solve, Solve::Transient { .. }) {
            return Ok(());
        }
        let message = format!(
            "the domain is {heights:.3e} scale heights kT/ma deep; the limit is {MAX_SCALE_HEIGHTS}"
        );
        Err((self.case.error_at("acceleration", message)).with_hint("it is in m/s²; nearly all of the gas lies within ten scale heights, so shorten the domain"))
    }

    /// Each species' acceleration in its ξ, by the scaled time; empty if there is none.
    pub fn accelerations(&self) -> Vec<[f64; 3]> {
        let each = self.case.acceleration.iter().zip(&self.numerics.half_width);
        each.map(|(own, width)| own.map(|part| part * self.scales.time() / width))
            .collect()
    }

    /// By species, the term −a·∇f of the equation.
    pub(in crate::problem) fn derivatives(&self) -> Vec<Derivative> {
        let against: Vec<[f64; 3]> = (self.accelerations().iter())
            .map(|vector| vector.map(|part| -part))
            .collect();
        Derivative::new(&self.grid, &against)
    }

    /// By species, the map from the moments of f to those of that term, which is exact.
    pub fn force_maps(&self) -> Vec<MomentMap> {
        let mut maps: Vec<MomentMap> = self
            .accelerations()
            .into_iter()
            .map(moments::rate_of_shift)
            .collect();
        maps.resize(self.species(), MomentMap::zeros());
        maps
    }

    /// By species, the moments of what the gradients add to ∂f/∂t: minus the velocity along the
    /// channel, times the derivative along it of the gas's mean Maxwellian.
    pub fn gradient_sources(&self) -> Vec<Moments> {
        let of_species = |s: usize| {
            let (mut modes, shape) = (Moments::zeros(), &self.reference[s]);
            if let Some(Slopes {
                axis,
                relative,
                gain,
                densities,
                ..
            }) = &self.survey.slopes
            {
                modes[FIRST + axis] = 0.5 * (relative.pressure + relative.fractions[s]);
                modes[THIRD + axis] = 1.25 * relative.temperature;
                let speed = self.components[s].half_width / shape.beta.sqrt();
                modes *= -gain.unwrap_or(1.0) * speed * densities[s] / self.survey.densities[s];
            }
            eigenbasis(shape).try_inverse().unwrap_or_default() * modes
        };
        (0..self.species()).map(of_species).collect()
    }

    /// The axis and the gain of a flow that is solved where it is linear.
    pub fn linearised(&self) -> Option<(usize, f64)> {
        let slopes = self.survey.slopes.as_ref()?;
        Some((slopes.axis, slopes.gain?))
    }

    /// Each species' strength in the results, which such a flow's equation does not have.
    pub fn true_strengths(&self) -> Vec<f64> {
        let gain = self.linearised().map_or(1.0, |(_, gain)| gain);
        self.strengths
            .iter()
            .map(|strength| (strength / gain).max(LEAST_STRENGTH))
            .collect()
    }

    /// The greatest of them.
    pub fn true_strength(&self) -> f64 {
        largest(self.true_strengths())
    }
}
