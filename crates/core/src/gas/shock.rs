//! The jumps across a normal shock in a monatomic gas, and how far it reaches.

use super::{BOLTZMANN, Gas};

/// The ratio of specific heats.
const GAMMA: f64 = 5.0 / 3.0;
/// The Prandtl number.
const PRANDTL: f64 = 2.0 / 3.0;
/// The tail of fast molecules ahead of a strong shock, over their free path μ/ρc. Argon at Mach 3
/// and 5 gives 1.6, and the tail falls more slowly further out.
const PRECURSOR: f64 = 2.0;
/// The mole fraction below which a species is taken as this much of a trace.
const TRACE: f64 = 1e-9;

/// Rankine and Hugoniot's ratios of the densities and of the temperatures, downstream over upstream.
pub fn jumps(mach: f64) -> [f64; 2] {
    let square = mach * mach;
    let compression = 4.0 * square / (square + 3.0);
    [compression, (5.0 * square - 1.0) / 4.0 / compression]
}

impl Gas {
    /// About the longest way, in metres, over which a tail of a shock falls by the factor e. The
    /// `densities` and the `temperature` are those upstream.
    pub fn shock_tail(&self, mach: f64, densities: &[f64], temperature: f64) -> f64 {
        let total: f64 = densities.iter().sum();
        let fractions: Vec<f64> = densities.iter().map(|n| (n / total).max(TRACE)).collect();
        let masses = || self.species.iter().map(|species| species.mass);
        let mass: f64 = masses().zip(&fractions).map(|(m, x)| m * x).sum();
        let [compression, warming] = jumps(mach);
        let speed = mach * (GAMMA * BOLTZMANN * temperature / mass).sqrt();
        // Upstream too it is the hot molecules from behind the front that get furthest.
        let hot = temperature * warming;
        let sound = |temperature: f64| (GAMMA * BOLTZMANN * temperature / mass).sqrt();

        // Diffusivities and times at the upstream density, which they are inverse to.
        let viscosity = self.viscosity(&fractions, hot) / (total * mass);
        let mut of_sound = viscosity * (4.0 / 3.0 + (GAMMA - 1.0) / PRANDTL);
        let mut longest = PRECURSOR * viscosity / (2.0 * BOLTZMANN * hot / mass).sqrt();
        for (i, (own, x)) in masses().zip(&fractions).enumerate() {
            let [diffusion, time] = self.lags(i, &fractions, total, hot);
            of_sound += GAMMA * x * (own / mass - 1.0).powi(2) * diffusion;
            // A species diffuses against the stream, and is carried with it until it has warmed.
            longest = longest.max(diffusion / speed + speed * time / compression.powi(2));
        }
        // The tails of Burgers's equation, ahead and behind.
        let ahead = 0.5 * of_sound / (speed - sound(temperature));
        let behind = 0.5 * of_sound / (compression * sound(hot) - speed);
        longest.max(ahead).max(behind)
    }

    /// In the first approximation, the diffusion coefficient of species `i` among the others, m²/s,
    /// and the time in which it takes their temperature, s.
    fn lags(&self, i: usize, fractions: &[f64], density: f64, temperature: f64) -> [f64; 2] {
        let (mut others, mut friction, mut warming) = (0.0, 0.0, 0.0);
        for (j, x) in fractions.iter().enumerate().filter(|&(j, _)| j != i) {
            let encounter = self.encounter(i, j);
            let drag = 16.0 / 3.0
                * density
                * encounter.reduced_mass
                * encounter.omega_integrals(temperature)[0];
            others += x;
            friction += x * drag;
            warming += 2.0 * x * drag / (self.species[i].mass + self.species[j].mass);
        }
        if others == 0.0 {
            return [0.0; 2];
        }
        [
            BOLTZMANN * temperature * others / friction,
            others / warming,
        ]
    }
}
