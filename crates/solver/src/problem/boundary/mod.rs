//! The boundary law: what enters the gas, given what leaves it. Transport, the moment system and
//! the fluxes all use this one.
//!
//! *Traces* have a distribution for each point of the boundaries and each species, in that order.
//! The *outflow* is the traces of the rows that leave the gas, and the *entries* are those of the others.

pub mod closure;
pub mod diffuse;
pub mod heater;

use std::sync::{Arc, OnceLock};

use boltzmix_case::{Boundary, Scattering, WallState};
use boltzmix_core::space::{BoundaryPoint, dot};
use boltzmix_core::velocity::ordinates::Ordinate;
use boltzmix_core::velocity::{Factors, Maxwellian, NodeLayout, TransportGrid, WallKernel};
use rayon::prelude::*;

use self::diffuse::Diffuse;
use crate::problem::Problem;

use self::heater::Heater;

use crate::problem::survey::states::SiMaxwellian;

/// A wall's Maxwellian for one species at one point, and what it does to that species.
pub(super) type Surface = (SiMaxwellian, Scattering);

/// The law of each distribution of the traces.
#[derive(Clone, Debug)]
pub struct Ends {
    /// By point and species.
    pub laws: Vec<Law>,
    /// By point, what a wall with a given heat flux adds to its laws.
    pub heaters: Vec<Option<Heater>>,
    pub(super) grid: Arc<TransportGrid>,
    pub(super) layout: NodeLayout,
    /// The time of the laws, s.
    pub seconds: f64,
    /// Made at its first use, and only where no heater can change the laws.
    pub(super) diffuse: OnceLock<Diffuse>,
}

/// What enters of one species at one point, as an affine function of what leaves:
/// `fixed + emission · (the flux that leaves) + mirrored · (its mirror image)`, or with a kernel in
/// place of the emission.
#[derive(Clone, Debug)]
pub struct Law {
    /// The mirrored share.
    pub(super) mirrored: f64,
    /// The share that does not come back as from a mirror.
    pub absorbed: f64,
    /// The velocity of a wall, m/s; zero for any other boundary.
    pub velocity: [f64; 3],
    /// Each row's speed out of the gas.
    pub speeds: Vec<f64>,
    /// The point whose outflow enters here instead, across a periodic boundary.
    pub(super) joined: Option<usize>,
    /// That of the point.
    pub(super) area: f64,
    pub(super) emission: Option<Factors>,
    /// With the share that it scatters.
    pub(super) kernel: Option<(WallKernel, f64)>,
    /// See [`TransportGrid::mirror`].
    mirror: (usize, Vec<(usize, usize, f64)>),
    pub(super) fixed: Vec<f64>,
}

impl Ends {
    /// For a problem whose nodes have no transport.
    pub fn none(problem: &Problem) -> Self {
        Self {
            laws: Vec::new(),
            heaters: Vec::new(),
            grid: Arc::clone(&problem.grid),
            layout: problem.layout(),
            seconds: 0.0,
            diffuse: OnceLock::new(),
        }
    }

    /// The entries of a stored state, given its outflow.
    pub fn entries(&self, outflow: &[f64]) -> Vec<f64> {
        let mut entries = vec![0.0; outflow.len()];
        let points = entries.par_chunks_mut(self.layout.values()).enumerate();
        points.for_each(|(point, entries)| {
            let outflow = self.outflow_for(point, outflow);
            Law::entries(self.laws_of(point), &self.grid, outflow, entries);
            if let Some(heater) = &self.heaters[point] {
                heater.warm(heater.excess(outflow, entries), entries);
            }
        });
        entries
    }

    /// The change in the entries of one point for a change in its [`Self::outflow_for`].
    pub fn reflect(&self, point: usize, outflow: &[f64]) -> Vec<f64> {
        let (length, mut entries) = (self.grid.len(), vec![0.0; outflow.len()]);
        let parts = outflow.chunks(length).zip(entries.chunks_mut(length));
        for (law, (outflow, entries)) in self.laws_of(point).iter().zip(parts) {
            if outflow.iter().any(|&exit| exit != 0.0) {
                law.reflect(&self.grid, outflow, entries);
            }
        }
        if let Some(heater) = &self.heaters[point] {
            heater.warm(heater.heat(outflow, &entries), &mut entries);
        }
        entries
    }

    /// Those of all the `outflow` that a point's entries depend on.
    pub(super) fn outflow_for<'a>(&self, point: usize, outflow: &'a [f64]) -> &'a [f64] {
        let from = self.laws_of(point)[0].joined.unwrap_or(point);
        &outflow[from * self.layout.values()..][..self.layout.values()]
    }

    /// Each species' law at a point.
    pub fn laws_of(&self, point: usize) -> &[Law] {
        &self.laws[self.layout.of_node(point)]
    }
}

impl Law {
    /// Sets the entries of one point by its `laws` alone, without a heater.
    pub(super) fn entries(
        laws: &[Self],
        grid: &TransportGrid,
        outflow: &[f64],
        entries: &mut [f64],
    ) {
        let parts = outflow
            .chunks(grid.len())
            .zip(entries.chunks_mut(grid.len()));
        for (law, (outflow, entries)) in laws.iter().zip(parts) {
            entries.copy_from_slice(&law.fixed);
            law.reflect(grid, outflow, entries);
        }
    }

    /// Adds to `entries` what a change of `outflow` makes of them. Those of a periodic boundary are
    /// the outflow of the opposite one.
    fn reflect(&self, grid: &TransportGrid, outflow: &[f64], entries: &mut [f64]) {
        let add = |entries: &mut [f64], size: usize, [to, from]: [usize; 2], weight: f64| {
            let terms = entries[to * size..][..size]
                .iter_mut()
                .zip(&outflow[from * size..]);
            terms.for_each(|(entry, exit)| *entry += weight * exit);
        };
        for row in self.entering().filter(|_| self.joined.is_some()) {
            add(entries, grid.kept.len(), [row, row], 1.0);
        }
        for &(to, from, weight) in &self.mirror.1 {
            add(entries, self.mirror.0, [to, from], self.mirrored * weight);
        }
        if let Some(emission) = &self.emission {
            emission.add_to(self.flux(grid, outflow, 1.0), entries);
        }
        if let Some((kernel, share)) = &self.kernel {
            kernel.scatter(grid, *share, outflow, entries);
        }
    }

    /// Whether anything that leaves comes back.
    pub fn reflects(&self) -> bool {
        self.mirrored > 0.0 || self.emission.is_some() || self.kernel.is_some()
    }

    /// Whether a molecule's velocity when it comes back depends on that with which it left.
    pub fn has_memory(&self) -> bool {
        self.mirrored > 0.0 || self.joined.is_some() || self.kernel.is_some()
    }

    /// The rows that enter the gas.
    pub fn entering(&self) -> impl Iterator<Item = usize> {
        (0..self.speeds.len()).filter(|&row| self.speeds[row] <= 0.0)
    }

    /// The equilibrium of a Maxwellian on those rows alone.
    pub(super) fn emitted(&self, grid: &TransportGrid, maxwellian: &Maxwellian) -> Factors {
        let mut shape = grid.equilibrium(maxwellian);
        (shape.listed.iter_mut().zip(&self.speeds))
            .for_each(|(factor, &speed)| *factor *= f64::from(speed <= 0.0));
        shape
    }

    /// The molecules that some values carry out of the gas (`sense` 1) or into it (−1).
    pub(super) fn flux(&self, grid: &TransportGrid, values: &[f64], sense: f64) -> f64 {
        let rows = values
            .chunks_exact(grid.kept.len())
            .zip(&grid.listed)
            .zip(&self.speeds);
        let of_row = |((row, listed), speed): ((&[f64], &Ordinate), &f64)| {
            let sum: f64 = row
                .iter()
                .zip(&grid.kept)
                .map(|(value, kept)| value * kept.weight)
                .sum();
            sense * speed * listed.weight * sum
        };
        rows.filter(|row| sense * row.1 > 0.0).map(of_row).sum()
    }
}

impl Problem {
    /// The boundaries at a scaled time, for states stored relative to the reference Maxwellians.
    /// Walls with a given heat flux are yet to [find their temperatures](Self::settle_walls).
    pub fn ends(&self, time: f64) -> Ends {
        let (references, seconds) = (self.reference_values(), time * self.scales.time());
        let (laws, heaters): (Vec<_>, _) = (self.space().points.par_iter())
            .map(|point| self.laws(point, &references, seconds, None))
            .unzip();
        Ends {
            laws: laws.into_iter().flatten().collect(),
            heaters,
            seconds,
            ..Ends::none(self)
        }
    }

    /// Each species' law at a point, and its heater. `kelvin` replaces a wall's temperature.
    pub(super) fn laws(
        &self,
        point: &BoundaryPoint,
        references: &[Vec<f64>],
        seconds: f64,
        kelvin: Option<f64>,
    ) -> (Vec<Law>, Option<Heater>) {
        let place = (self.survey.region).metres(self.mesh.boundary_position(point.node));
        let boundary = self.survey.boundaries.get(point.boundary);
        let surface = |(s, wall): (usize, &WallState)| {
            let state = SiMaxwellian::of_wall(wall, place, point.normal, seconds);
            let state = SiMaxwellian {
                density: self.survey.densities[s],
                temperature: kelvin.unwrap_or(state.temperature),
                ..state
            };
            (state, wall.scattering(place, seconds))
        };
        let surfaces: Vec<Surface> = (boundary
            .iter()
            .flat_map(|boundary| boundary.walls())
            .enumerate())
        .map(surface)
        .collect();
        let law = |(s, reference): (usize, &Vec<f64>)| {
            let inflow = match boundary {
                Some(Boundary::Inflow(states)) => {
                    Some(SiMaxwellian::of(&states[s], place, seconds))
                }
                _ => None,
            };
            self.law(point, s, reference, surfaces.get(s), inflow)
        };
        let laws: Vec<Law> = references.iter().enumerate().map(law).collect();
        let heater = (boundary
            .and_then(Boundary::heat_flux)
            .filter(|_| !self.is_linear()))
        .map(|flux| Heater::new(self, &laws, &surfaces, references, flux.at(place, seconds)));
        (laws, heater)
    }

    fn law(
        &self,
        point: &BoundaryPoint,
        species: usize,
        reference: &[f64],
        surface: Option<&Surface>,
        inflow: Option<SiMaxwellian>,
    ) -> Law {
        let grid = &*self.grid;
        let is_mirror = matches!(
            self.survey.boundaries.get(point.boundary),
            Some(Boundary::Specular)
        );
        let mut law = Law {
            mirrored: is_mirror.into(),
            absorbed: (!is_mirror && point.joined.is_none()).into(),
            velocity: [0.0; 3],
            speeds: (self.speeds_of(species).iter())
                .map(|&speed| dot(speed, point.normal))
                .collect(),
            joined: point.joined,
            area: point.area,
            emission: None,
            kernel: None,
            mirror: Default::default(),
            fixed: Vec::new(),
        };
        let mut fixed = vec![0.0; grid.len()];
        if let Some(state) = inflow {
            (law.emitted(grid, &self.maxwellian(species, &state))).add_to(1.0, &mut fixed);
        }
        if let Some(&(state, scattering)) = surface {
            let (wall, share) = (self.maxwellian(species, &state), scattering.scattered);
            (law.mirrored, law.velocity) = (scattering.mirrored, state.velocity);
            law.absorbed = scattering.sticking() + scattering.thermal_contact();
            match scattering.coefficients {
                _ if share == 0.0 => {}
                // What is odd along the wall brings it no molecules.
                None if self.is_linear() => {}
                Some(alphas) => {
                    let kernel = WallKernel::new(grid, &wall, (point.normal, &law.speeds), alphas);
                    law.kernel = Some((kernel, share));
                }
                None => {
                    // Discrete sums make the wall give back exactly what reaches it.
                    let mut shape = law.emitted(grid, &wall);
                    let scale = share / law.flux(grid, &shape.values(), -1.0);
                    shape.kept.iter_mut().for_each(|factor| *factor *= scale);
                    law.emission = Some(shape);
                }
            }
        }
        if law.mirrored > 0.0 {
            law.mirror = grid.mirror(point.normal);
        }
        if self.is_linear() {
            return Law { fixed, ..law };
        }
        law.reflect(grid, reference, &mut fixed);
        let size = grid.kept.len();
        for value in law.entering().flat_map(|row| row * size..(row + 1) * size) {
            fixed[value] -= reference[value];
        }
        Law { fixed, ..law }
    }
}
