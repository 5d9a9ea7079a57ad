//! Walls that take the temperature at which they give the gas a set heat flux.
//!
//! The laws of such a wall are made for one temperature. What their entries lack in energy is added
//! in the shape of a small warming, so the heat flux is always exact, and sweeps and the moment
//! system see a linear law. The laws are made again when that warming is no longer small.

use boltzmix_core::math::square;
use rayon::prelude::*;

use super::Surface;

use crate::problem::{Ends, Law, Problem};

/// The most times that one wall's laws are made for one state. The energy that a wall emits is
/// linear in its temperature, so two are usual.
const MAX_TRIES: usize = 6;
/// The warming that is left to the linear law, as a share of the error allowed.
const SMALL: f64 = 0.01;

/// The energy balance at one point of such a wall. Its lists have a value for each of a node's.
#[derive(Clone, Debug)]
pub struct Heater {
    /// The temperature of the wall's laws, K.
    pub kelvin: f64,
    /// Whether the wall would have to be hotter or colder than the grids allow, and is not.
    pub is_limited: bool,
    /// The energy that a value carries to the wall, in the wall's frame; negative if it leaves.
    energies: Vec<f64>,
    /// What the reference Maxwellians carry to it, plus what it is to give.
    offset: f64,
    /// For each molecule that arrives, the change in the entries by the logarithm of the
    /// temperature. It carries no molecules.
    per_molecule: Vec<f64>,
    /// The same for the molecules that do arrive.
    warming: Vec<f64>,
    /// The energy that this carries away; zero if the wall cannot warm.
    capacity: f64,
}

impl Heater {
    /// For a wall that gives `flux` W/m².
    pub(super) fn new(
        problem: &Problem,
        laws: &[Law],
        surfaces: &[Surface],
        references: &[Vec<f64>],
        flux: f64,
    ) -> Self {
        let (grid, scales) = (&*problem.grid, problem.scales);
        let (mut energies, mut per_molecule) = (Vec::new(), Vec::new());
        for (s, (law, (state, scattering))) in laws.iter().zip(surfaces).enumerate() {
            let (wall, own) = (problem.maxwellian(s, state), problem.components[s]);
            let squares: Vec<f64> = (grid.velocities())
                .map(|point| square([0, 1, 2].map(|axis| point.xi[axis] - wall.mean[axis])))
                .collect();
            let unit = 0.5 * own.density * own.mass * own.half_width.powi(2);
            energies.extend(grid.velocities().enumerate().map(|(at, point)| {
                unit * squares[at] * point.weight * law.speeds[at / grid.kept.len()]
            }));
            let shape = law.emitted(grid, &wall).values();
            let hot: Vec<f64> = shape
                .iter()
                .zip(&squares)
                .map(|(f, square)| f * square)
                .collect();
            let [molecules, of_hot] = [&shape, &hot].map(|values| law.flux(grid, values, -1.0));
            let scale = scattering.thermal_contact() * wall.beta / molecules;
            per_molecule.extend(
                (hot.iter().zip(shape)).map(|(hot, f)| scale * (hot - f * of_hot / molecules)),
            );
        }
        Self {
            kelvin: surfaces[0].0.temperature,
            is_limited: false,
            offset: dot(&energies, &references.concat())
                + flux / (scales.density * scales.mass * scales.speed.powi(3)),
            warming: Vec::new(),
            capacity: 0.0,
            energies,
            per_molecule,
        }
    }

    /// The heat that a change of the traces gives to the wall.
    pub(super) fn heat(&self, outflow: &[f64], entries: &[f64]) -> f64 {
        let terms = self.energies.iter().zip(outflow.iter().zip(entries));
        terms
            .map(|(&energy, (exit, entry))| energy * if energy > 0.0 { exit } else { entry })
            .sum()
    }

    /// What the traces of a stored state give to the wall beyond what it should get.
    pub(super) fn excess(&self, outflow: &[f64], entries: &[f64]) -> f64 {
        self.offset + self.heat(outflow, entries)
    }

    /// Returns some `heat` to the gas.
    pub(super) fn warm(&self, heat: f64, entries: &mut [f64]) {
        let terms = entries
            .iter_mut()
            .zip(&self.warming)
            .filter(|_| self.capacity > 0.0);
        terms.for_each(|(entry, warming)| *entry += heat / self.capacity * warming);
    }

    /// Takes note of the molecules that arrive.
    fn meet(&mut self, arrivals: &[f64]) {
        let parts = self
            .per_molecule
            .chunks(self.per_molecule.len() / arrivals.len());
        let scaled = parts
            .zip(arrivals)
            .flat_map(|(part, count)| part.iter().map(move |own| own * count.max(0.0)));
        self.warming = scaled.collect();
        self.capacity = -dot(&self.energies, &self.warming);
    }
}

impl Problem {
    /// Brings each wall with a given heat flux to the temperature that a stored state's `outflow`
    /// call for.
    pub fn settle_walls(&self, ends: &mut Ends, outflow: &[f64]) {
        if ends.heaters.iter().all(Option::is_none) {
            return;
        }
        let (references, points) = (self.reference_values(), &self.space().points);
        let laws = ends.laws.par_chunks_mut(ends.layout.distributions());
        let (seconds, outflow) = (ends.seconds, outflow.par_chunks(ends.layout.values()));
        (laws.zip(&mut ends.heaters).zip(points).zip(outflow)).for_each(
            |(((laws, heater), point), outflow)| {
                for tries in 1..=MAX_TRIES {
                    let wanted = (heater.as_mut()).and_then(|heater| {
                        self.next_temperature(heater, laws, &references, outflow)
                    });
                    let Some(kelvin) = wanted.filter(|_| tries < MAX_TRIES) else {
                        break;
                    };
                    let new;
                    (new, *heater) = self.laws(point, &references, seconds, Some(kelvin));
                    laws.clone_from_slice(&new);
                }
            },
        );
    }

    /// Newton's step; `None` if the laws will do as they are.
    fn next_temperature(
        &self,
        heater: &mut Heater,
        laws: &[Law],
        references: &[Vec<f64>],
        outflow: &[f64],
    ) -> Option<f64> {
        let grid = &*self.grid;
        let arrivals = (laws.iter().zip(references).zip(outflow.chunks(grid.len()))).map(
            |((law, reference), outflow)| {
                law.flux(grid, reference, 1.0) + law.flux(grid, outflow, 1.0)
            },
        );
        heater.meet(&arrivals.collect::<Vec<f64>>());
        let mut entries = vec![0.0; outflow.len()];
        Law::entries(laws, grid, outflow, &mut entries);
        let warming = heater.excess(outflow, &entries) / heater.capacity.max(f64::MIN_POSITIVE);
        let [coldest, hottest] = self
            .temperature_range()
            .map(|bound| bound * self.scales.temperature);
        let wanted = heater.kelvin * (1.0 + warming);
        let kelvin = wanted.clamp(coldest, hottest);
        heater.is_limited = kelvin != wanted;
        heater.capacity *= f64::from(!heater.is_limited);
        let change = (kelvin / heater.kelvin - 1.0).abs();
        (change > SMALL * self.accuracy() * self.strength()).then_some(kelvin)
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
