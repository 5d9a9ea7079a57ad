//! What the modal operator needs to know of one pair's scattering, at any temperature.

use std::sync::OnceLock;

use crate::gas::{BOLTZMANN, Burnett, Gas};

/// The spacing of the table in ln T. A rate that grows as √T errs by 5·10⁻⁵ between two entries.
const STEP: f64 = 0.04;
/// The entries on either side of the unit temperature, which reach a factor of 10⁴.
const REACH: usize = 230;
/// The mean c² of a Maxwellian. On a mode of degree n it is n more.
pub const MEAN_SQUARE: f64 = 1.5;

/// The least share of all collisions that the frequency counts. The spectral operator damps the finest
/// detail by all of them, so with less a lagged defect would overshoot.
const LEAST_SHARE: f64 = 0.7;

/// A table whose entries are made at their first use.
#[derive(Debug)]
pub struct Rates {
    species: [usize; 2],
    entries: Vec<OnceLock<Vec<f64>>>,
}

/// What all pairs share.
#[derive(Debug)]
pub struct Scattering {
    pub gas: Gas,
    /// The unit of temperature, K.
    pub kelvin: f64,
    /// The harmonic of the highest degree.
    pub finest: Burnett,
    pub degree: usize,
}

impl Rates {
    pub fn new(species: [usize; 2]) -> Self {
        Self {
            species,
            entries: vec![OnceLock::new(); 2 * REACH + 1],
        }
    }

    /// At a scaled temperature, in m³/s: the rates of the relative velocity's Burnett functions, in the
    /// order of [`super::galerkin::rate_place`].
    pub fn of_functions(
        &self,
        scattering: &Scattering,
        temperature: f64,
    ) -> impl Iterator<Item = f64> {
        self.at(scattering, temperature).skip(4)
    }

    /// The collision frequency of the first or the second species, at the speeds where a Maxwellian and
    /// the finest modes have their weight.
    pub fn frequencies(
        &self,
        scattering: &Scattering,
        temperature: f64,
        side: usize,
    ) -> impl Iterator<Item = f64> {
        self.at(scattering, temperature).skip(2 * side).take(2)
    }

    fn at(&self, scattering: &Scattering, temperature: f64) -> impl Iterator<Item = f64> {
        let place = temperature.ln() / STEP + REACH as f64;
        let below = (place as usize).min(2 * REACH - 1);
        let [low, high] = [below, below + 1].map(|index| {
            let kelvin = || scattering.kelvin * (STEP * (index as f64 - REACH as f64)).exp();
            self.entries[index].get_or_init(|| self.entry(scattering, kelvin()))
        });
        (low.iter().zip(high)).map(move |(low, high)| low + (place - below as f64) * (high - low))
    }

    /// The frequency alone damps all that is finer than the modes. So it is scaled to the decay of the
    /// finest harmonic, which leaves out the collisions that barely deflect. This is the delta-M
    /// method of W. J. Wiscombe, J. Atmos. Sci. 34 (1977).
    fn entry(
        &self,
        Scattering {
            gas,
            finest,
            degree,
            ..
        }: &Scattering,
        kelvin: f64,
    ) -> Vec<f64> {
        let [i, j] = self.species;
        let encounter = gas.encounter(i, j);
        let frequencies = [[i, j], [j, i]].map(|pair| {
            let [mass, other] = pair.map(|s| gas.species[s].mass);
            let [speed, partners] =
                [mass, other].map(|mass| (2.0 * BOLTZMANN * kelvin / mass).sqrt());
            let [slow, fast] = [MEAN_SQUARE, MEAN_SQUARE + *degree as f64]
                .map(|square| encounter.rate_among(square.sqrt() * speed, partners));
            let decay = finest.brackets(encounter, mass / (mass + other), kelvin)[0][0];
            let decay = decay.max(fast * LEAST_SHARE);
            [decay * slow / fast, decay]
        });
        let functions = finest.relative_rates(encounter, kelvin);
        let functions = functions[1..]
            .iter()
            .flat_map(|rates| rates.iter().copied());
        frequencies.concat().into_iter().chain(functions).collect()
    }
}
