//! Where a pair's law does not hold.

use std::f64::consts::PI;

use super::{BOLTZMANN, Gas, Pair};

/// The Planck constant, J s.
const PLANCK: f64 = 6.626_070_15e-34;
/// Quantum scattering changes a transport coefficient by about 1 % once a pair's thermal wavelength
/// h/√(2μkT) exceeds its diameter at room temperature,
const ROOM: f64 = 300.0;
/// or this share of it where kT is less than so many depths of the well. See docs/gases.md.
const IN_WELL: (f64, f64) = (0.45, 1.5);
/// A table's core must reach this many kT, which is the typical energy of the collisions that carry
/// momentum. Its extrapolation serves the faster ones.
const CORE: f64 = 4.0;
/// The most that a table's cross-section may change by on half its rows. Its own error is a few
/// times less.
const THINNING: f64 = 0.01;
/// The most kT at which a repulsive table may end.
const TAIL: f64 = 0.05;

impl Gas {
    /// The names and the index of each pair, once.
    pub fn named_pairs(&self) -> impl Iterator<Item = (String, usize, usize)> {
        let (count, name) = (self.species.len(), |s: usize| &self.species[s].name);
        (0..count)
            .flat_map(move |i| (i..count).map(move |j| (format!("{}-{}", name(i), name(j)), i, j)))
    }

    /// Warnings about the potentials at a temperature.
    pub fn doubts(&self, temperature: f64) -> Vec<String> {
        let coarse = self
            .named_pairs()
            .filter_map(|(_, i, j)| self.coarseness(i, j, temperature));
        coarse.chain(self.quantum_effects(temperature)).collect()
    }

    fn coarseness(&self, i: usize, j: usize, temperature: f64) -> Option<String> {
        let Pair::Tabulated(table) = &self.pairs[i][j] else {
            return None;
        };
        let (own, thinned) = (
            self.encounter(i, j),
            Pair::tabulated(table.potential.thinned()),
        );
        let change = (own.by(&thinned).area(temperature) / own.area(temperature) - 1.0).abs();
        (change > THINNING).then(|| {
            format!(
                "the potential in `{}` is too coarse: without every second row, its viscosity changes \
                 by {:.1} %; give more rows in the core and the well",
                table.potential.file,
                100.0 * change
            )
        })
    }

    fn quantum_effects(&self, temperature: f64) -> Option<String> {
        let is_quantum = |&(_, i, j): &(String, usize, usize)| {
            let encounter = self.encounter(i, j);
            let wavelength =
                PLANCK / (2.0 * encounter.reduced_mass * BOLTZMANN * temperature).sqrt();
            self.pairs[i][j].depth().is_some_and(|depth| {
                let share = if temperature < IN_WELL.1 * depth {
                    IN_WELL.0
                } else {
                    1.0
                };
                wavelength > share * (encounter.area(ROOM) / PI).sqrt()
            })
        };
        let pairs: Vec<String> = self
            .named_pairs()
            .filter(is_quantum)
            .map(|pair| pair.0)
            .collect();
        let warning = format!(
            "at {temperature:.1} K, {} collisions need quantum mechanics: classical scattering may \
             be wrong by over 1 %, which no error estimate includes",
            pairs.join(" and ")
        );
        (!pairs.is_empty()).then_some(warning)
    }

    /// Why some user's potential does not cover a range of temperatures, and the remedy.
    pub fn objection(&self, coldest: f64, hottest: f64) -> Option<(String, String)> {
        self.pairs.iter().flatten().find_map(|pair| {
            let Pair::Tabulated(table) = pair else {
                return None;
            };
            let ([core, tail], file) = (table.potential.ends(), &table.potential.file);
            if core < CORE * hottest {
                let cause = format!(
                    "the potential in `{file}` is too short, or in the wrong unit: its repulsive \
                     core rises to only {core:.3e} K, and the gas to {hottest:.0} K"
                );
                let least = CORE * hottest;
                return Some((
                    cause,
                    format!(
                        "give V in kelvin, and go on to smaller r until it is above {least:.0} K"
                    ),
                ));
            }
            (tail > TAIL * coldest).then(|| {
                let cause =
                    format!("the potential in `{file}` is too short: it ends at V = {tail:.3e} K");
                (
                    cause,
                    "go on to larger r, until V has died away to zero".into(),
                )
            })
        })
    }
}
