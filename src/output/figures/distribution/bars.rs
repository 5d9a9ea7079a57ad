//! Where the scales of f and of its departure end: at their greatest values, but never so low that
//! the errors of the run would fill them.

use boltzmix_core::math::{largest, span};

use super::Style;
use super::section::{Source, View};

/// The share of f that sums over a grid lose to rounding, with some room.
const ROUNDING: f64 = 1e-12;
/// A scale is this many times as long as the errors on it, which then take only its palest colours.
const ROOM: f64 = 10.0;
/// A departure is all error if its jumps between elements are this share of it. They were up to 0.19
/// in cavities, wakes and free flights, and from 0.46 up in a gas that turns in equilibrium.
const ALL_ERROR: f64 = 1.0 / 3.0;
/// How far below its top a logarithmic scale reaches: six decades, or as few as three where f has
/// ripples. Deeper dips are undershoots beside a jump, which leave the tails alone.
const LOG_RANGE: [f64; 2] = [1e-6, 1e-3];
/// Ripples rise about as far above zero as they dip below it, and the scale starts clear of both.
const ABOVE_RIPPLES: f64 = 2.0;

/// The ends of two scales, in SI units.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bars {
    f: f64,
    departure: f64,
    /// What a logarithmic scale of f is to stay above.
    ripple: f64,
}

impl Bars {
    /// The shortest that the errors of the run allow, for a scaled `f` on the grid. `unit` is the
    /// SI value of one, and `crest` the peak of the species' typical Maxwellian at unit density.
    pub(super) fn least(source: &Source, species: usize, f: &[f64], crest: f64, unit: f64) -> Self {
        let problem = source.problem();
        let (lowest, peak) = span(f.iter().copied());
        // f is positive, so it errs by at least as much as it dips below zero. Linear theory's may.
        let dip = largest([-lowest]) * f64::from(problem.linearised().is_none());
        // Where there is less gas than the errors of the density, f is all error.
        let absent = source.flow.noise_levels()[species] / problem.survey.densities[species];
        let empty = Some(crest * absent.max(ROUNDING)).filter(|&level| peak < level);
        let noise = ROOM * dip.max(empty.unwrap_or(0.0));
        Self {
            f: unit * noise,
            ripple: unit * ripple(f),
            departure: unit * noise.max(peak * least_departure(source, species)),
        }
    }

    /// These, lengthened to hold some values of f and of its departure.
    pub(super) fn holding(self, values: &[Vec<f64>; 2]) -> Self {
        let [f, departure] = (values.each_ref()).map(|own| largest(own.iter().map(|at| at.abs())));
        self.with(Self {
            f,
            departure,
            ..self
        })
    }

    /// The longer of each pair.
    pub fn with(self, other: Self) -> Self {
        Self {
            f: self.f.max(other.f),
            ripple: self.ripple.max(other.ripple),
            departure: self.departure.max(other.departure),
        }
    }

    /// Whether some values of f and of its departure would take only the palest colours.
    pub(super) fn would_hide(self, values: &[Vec<f64>; 2]) -> bool {
        let needed = Self::default().holding(values);
        ROOM * needed.f <= self.f && ROOM * needed.departure <= self.departure
    }

    /// Both ends of each scale in the units of a `style`, unless that gives its own.
    pub(super) fn ranges(self, view: View, style: &Style) -> [[f64; 2]; 2] {
        let [top, swing, ripple] =
            [self.f, self.departure, self.ripple].map(|end| end / style.units.of_f(view.plane));
        let swing = style.departure_range.unwrap_or(swing);
        let [lowest, highest] = LOG_RANGE.map(|share| share * top);
        let bottom = f64::from(view.log) * (ABOVE_RIPPLES * ripple).max(lowest).min(highest);
        [style.range.unwrap_or([bottom, top]), [-swing, swing]]
    }
}

/// The size of the spectral method's ripples in `f`, which show where they dip below zero.
pub(super) fn ripple(f: &[f64]) -> f64 {
    let (lowest, peak) = span(f.iter().copied());
    let peak = peak.max(ROUNDING);
    (-lowest).clamp(ROUNDING * peak, LOG_RANGE[1] / ABOVE_RIPPLES * peak)
}

/// The shortest scale of a departure, over the peak of f.
///
/// A run's accuracy is a share of its signal, and errors of that size turn up where the signal has
/// not. So the scale follows the flow's own typical departure, however gentle that is. Where that is
/// itself error, the scale goes by its jumps, or by what the flow's driving could bring about.
fn least_departure(source: &Source, species: usize) -> f64 {
    let problem = source.problem();
    let possible = problem.true_strengths()[species] * problem.survey.knudsen.min(1.0);
    let [typical, roughness] = source.measures(species);
    let share = match roughness < ALL_ERROR {
        true => (ROOM * source.accuracy).min(1.0),
        false => ROOM,
    };
    largest([share * typical, problem.accuracy() * possible, ROUNDING])
}
