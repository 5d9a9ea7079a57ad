//! How a steady gas lies under a body force, and how much of it there is.

use boltzmix_case::{Boundary, Case};
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::limits::MAX_SCALE_HEIGHTS;
use boltzmix_core::math::span;
use boltzmix_core::space::{Point, Region, dot};

use super::states::is_swept;
use crate::problem::Start;

/// The halvings that find the temperature of a fallen gas, to rounding.
const BISECTIONS: usize = 50;

/// The barometric law of one species: a factor on its density.
#[derive(Clone, Copy, Debug)]
pub struct Stratum {
    /// The gradient of its logarithm, by the scaled place.
    slope: Point,
    /// Its logarithm at the origin.
    level: f64,
}

impl Stratum {
    /// At a scaled place.
    pub fn at(self, place: Point) -> f64 {
        // A case beyond the limit is refused later, and must stay finite until then.
        (self.level + dot(self.slope, place))
            .min(MAX_SCALE_HEIGHTS)
            .exp()
    }

    /// Whether it varies.
    pub fn is_sloped(&self) -> bool {
        self.slope != [0.0; 2]
    }

    /// With a mean of one, for a gas at `kelvin` whose molecules gain `fall` J over a scaled length.
    fn new(fall: Point, kelvin: f64, region: &Region) -> Self {
        let slope = fall.map(|part| part / (BOLTZMANN * kelvin));
        let level = -span(region.rule.iter().map(|point| dot(slope, point.0))).1;
        let own = Self { slope, level };
        own.times(
            region
                .rule
                .iter()
                .map(|&(place, weight)| weight * own.at(place))
                .sum::<f64>()
                .recip(),
        )
    }

    fn times(self, factor: f64) -> Self {
        Self {
            level: self.level + factor.ln(),
            ..self
        }
    }
}

/// By species, the energy that a molecule gains over a scaled length, J, from the part of the force
/// that the boundaries stand against.
pub fn falls(case: &Case, region: &Region) -> Vec<Point> {
    let parts = case.free_and_opposed(region);
    let fall = |(s, mass): (usize, f64)| {
        let [x, y, _] = parts.get(s).map_or([0.0; 3], |parts| parts[1]);
        [x, y].map(|own| mass * own * region.length)
    };
    case.gas
        .species
        .iter()
        .map(|species| species.mass)
        .enumerate()
        .map(fall)
        .collect()
}

/// The temperature that an isolated gas ends at, with what it gains by falling from `given`.
pub fn after_falling(case: &Case, given: &Start, region: &Region, kelvin: f64) -> f64 {
    let falls = falls(case, region);
    if falls.iter().all(|fall| *fall == [0.0; 2]) {
        return kelvin;
    }
    let densities = given.mean_densities(region);
    let depth = |density: &dyn Fn(Point) -> Vec<f64>| -> f64 {
        let at = |&(place, weight): &(Point, f64)| {
            let each = density(place).into_iter().zip(&falls);
            weight * each.map(|(n, &fall)| n * dot(fall, place)).sum::<f64>()
        };
        region.rule.iter().map(at).sum::<f64>() / (1.5 * BOLTZMANN * densities.iter().sum::<f64>())
    };
    let first = depth(&|place| given.at(place).iter().map(|own| own.density).collect());
    let reached = |end: f64| {
        let strata: Vec<Stratum> = falls
            .iter()
            .map(|&fall| Stratum::new(fall, end, region))
            .collect();
        kelvin - first
            + depth(&|place| {
                (strata.iter().zip(&densities))
                    .map(|(own, n)| n * own.at(place))
                    .collect()
            })
    };
    // The colder it is, the further it falls.
    let [mut low, mut high] = [0.0, reached(1e-3 * kelvin)];
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        *(if reached(middle) > middle {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    high
}

impl Start {
    /// A start for sweeps with the barometric law, and with the pressure that the case holds.
    pub(in crate::problem) fn stratified(
        self,
        case: &Case,
        ends: &[Boundary],
        region: &Region,
    ) -> Self {
        let falls = falls(case, region);
        let open: Vec<usize> = (0..ends.len()).filter(|&own| ends[own].is_open()).collect();
        let is_level = falls.iter().all(|fall| *fall == [0.0; 2]) && !case.holds_pressure();
        // Between two openings the gas falls through.
        if is_level || !is_swept(case) || open.len() > 1 {
            return self;
        }
        let kelvin = self.at(region.samples[region.samples.len() / 2])[0].temperature;
        let stratum = |&fall: &Point| {
            let own = Stratum::new(fall, kelvin, region);
            let fed = open
                .first()
                .and_then(|&opening| region.sites(opening).next());
            fed.map_or(own, |site| {
                own.times(own.at(site.place).max(f64::MIN_POSITIVE).recip())
            })
        };
        let mut strata: Vec<Stratum> = falls.iter().map(stratum).collect();
        if open.is_empty() {
            let amounts =
                Self::Stratified(Box::new(self.clone()), strata.clone()).mean_densities(region);
            for ((stratum, found), wanted) in strata
                .iter_mut()
                .zip(amounts)
                .zip(self.mean_densities(region))
            {
                *stratum = stratum.times(if found > 0.0 { wanted / found } else { 1.0 });
            }
        }
        if case.holds_pressure() {
            let found =
                Self::Stratified(Box::new(self.clone()), strata.clone()).mean_pressure(region);
            let factor = Self::given(case, region).mean_pressure(region) / found;
            strata
                .iter_mut()
                .for_each(|stratum| *stratum = stratum.times(factor));
        }
        Self::Stratified(Box::new(self), strata)
    }

    /// The mixture's mean pressure, Pa.
    pub fn mean_pressure(&self, region: &Region) -> f64 {
        let at = |&(place, weight): &(Point, f64)| {
            weight
                * self
                    .at(place)
                    .iter()
                    .map(|own| own.density * own.temperature)
                    .sum::<f64>()
        };
        BOLTZMANN * region.rule.iter().map(at).sum::<f64>()
    }
}
