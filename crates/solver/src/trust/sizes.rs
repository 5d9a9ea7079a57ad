//! The size that the error of each flux is measured against: its amplitude over the snapshots,
//! unless that is too small to matter.

use boltzmix_case::Boundary;
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::{largest, span};
use boltzmix_core::space::norm;
use boltzmix_core::velocity::moments::{self, FIRST, Moments, THIRD};

use crate::flow::{Flow, Loads, Rates, SurfacePoint};
use crate::problem::{Problem, thermal_speed};

/// A flux does not matter below this share of the largest one of its species, in thermal units,
const SHARE_OF_LARGEST: f64 = 0.02;
/// nor below this share of what the flow's strength drives across the domain by diffusion.
const SHARE_OF_DRIVEN: f64 = 0.01;
/// In a plane, where a boundary's total is often a small difference of large parts, nor below these
/// shares of the most that a boundary like it exchanges: of that kind, and of any in thermal units.
const SHARES_OF_EXCHANGED: [f64; 2] = [0.5, 0.2];

/// A channel's coefficient does not matter below this, times Kn if that is less than one. Those of
/// creep and of diffusion are some ten times as much.
const SHARE_OF_COEFFICIENT: f64 = 0.05;

/// The place of the pressure among a slab's fluxes. It is no flux that the flow drives.
const PRESSURE: usize = 1;

/// See [`Flow::nets`]. At the very start a boundary has not acted yet, and its fluxes are the
/// grid's own.
pub fn nets(flow: &Flow) -> Vec<f64> {
    let has_begun = f64::from(flow.time() != Some(0.0));
    flow.nets()
        .into_iter()
        .map(|value| value * has_begun)
        .collect()
}

/// The size of each of [`nets`].
pub fn of_fluxes(problem: &Problem, flows: &[Flow]) -> Vec<f64> {
    let all: Vec<Vec<f64>> = flows.iter().map(nets).collect();
    let mut sizes: Vec<f64> = (0..all[0].len())
        .map(|at| largest(all.iter().map(|nets| nets[at].abs())))
        .collect();
    let carriers: Vec<Carrier> = (0..=problem.species())
        .map(|index| Carrier::new(problem, flows, index))
        .collect();
    let least_rates: Vec<f64> = (flows[0].channel().iter())
        .flat_map(|_| carriers.iter().flat_map(Carrier::channel_floors))
        .collect();
    let rates = sizes.split_off(sizes.len() - least_rates.len());
    let boundaries = problem.survey.boundaries.len().max(1);
    let kinds = (sizes.len() / (boundaries * carriers.len())).max(1);
    let floors: Vec<Vec<Vec<f64>>> = (carriers.iter().enumerate())
        .map(|(index, carrier)| match problem.survey.is_plane() {
            true => carrier.plane_floors(),
            false => vec![
                carrier
                    .slab_floors(sizes.chunks(kinds).skip(index).step_by(carriers.len()));
                2
            ],
        })
        .collect();
    for (index, sizes) in sizes.chunks_mut(kinds).enumerate() {
        let floors = &floors[index % carriers.len()][index / carriers.len()];
        sizes
            .iter_mut()
            .zip(floors)
            .for_each(|(size, floor)| *size = size.max(*floor));
        // The energy is the heat less a moving wall's work, so it can be no more accurate.
        if let [.., energy, heat] = sizes {
            *energy = energy.max(*heat);
        }
    }
    sizes.extend(
        rates
            .into_iter()
            .zip(least_rates)
            .map(|(size, floor)| size.max(floor)),
    );
    sizes
}

/// Whether each of the first [`nets`] can be zero in a run and its companion alike, and yet not be so.
/// In a plane, no direction of either may lead from a small source to a boundary.
pub fn can_be_missed(problem: &Problem) -> Vec<bool> {
    let is_mirrored = problem.symmetry.mirror_z && problem.numerics.centre[2] == 0.0;
    let of_boundary = |boundary: &Boundary| {
        let is_mirror = matches!(boundary, Boundary::Specular);
        let of_load = Loads::NAMES.map(|load| match load {
            _ if problem.linearised().is_some() => false,
            "particles" => boundary.is_open() || matches!(boundary, Boundary::Periodic),
            "force_z" => !is_mirror && !is_mirrored,
            _ => !is_mirror,
        });
        of_load.repeat(1 + problem.species())
    };
    let boundaries = problem.survey.boundaries.iter();
    (boundaries.filter(|_| problem.survey.is_plane()))
        .flat_map(of_boundary)
        .collect()
}

/// The mixture, or one species.
struct Carrier<'a> {
    problem: &'a Problem,
    flows: &'a [Flow],
    species: Option<usize>,
    /// Its number density, and the mass of a molecule.
    density: f64,
    mass: f64,
    /// The SI values of a flux of particles, of momentum and of energy, in thermal units.
    units: [f64; 3],
}

impl<'a> Carrier<'a> {
    /// The mixture comes first.
    fn new(problem: &'a Problem, flows: &'a [Flow], index: usize) -> Self {
        let (survey, species) = (&problem.survey, index.checked_sub(1));
        let (density, mass) = match species {
            Some(s) => (survey.densities[s], problem.case.gas.species[s].mass),
            None => (problem.scales.density, survey.mass),
        };
        let speed = thermal_speed(survey.temperature(), mass);
        Self {
            units: [1.0, mass * speed, mass * speed * speed].map(|each| density * speed * each),
            problem,
            flows,
            species,
            density,
            mass,
        }
    }

    fn strength(&self) -> f64 {
        let strengths = self.problem.true_strengths();
        (self.species).map_or(span(strengths.clone()).0, |s| strengths[s])
    }

    /// By kind of [`Rates`].
    fn channel_floors(&self) -> [f64; 4] {
        let least = self.least_response();
        Rates::units(self.problem, self.density, self.mass).map(|unit| least * unit)
    }

    /// The least coefficient of a channel that matters, times the slope that drives it.
    fn least_response(&self) -> f64 {
        let survey = &self.problem.survey;
        let slope = match &survey.slopes {
            Some(slopes) if slopes.gain.is_some() => slopes.steepest,
            _ => self.strength(),
        };
        SHARE_OF_COEFFICIENT * slope * survey.knudsen.min(1.0)
    }

    /// The same share of the force with which such a slope of the mixture's pressure would push on
    /// a channel's walls. In creep and diffusion the species' forces on them nearly cancel.
    fn least_drag(&self) -> f64 {
        let Problem { scales, survey, .. } = self.problem;
        let width =
            self.problem.space().volume * scales.length.powi(survey.region.dimension as i32 - 1);
        let pressure = scales.density * BOLTZMANN * scales.temperature;
        f64::from(self.problem.linearised().is_some()) * self.least_response() * pressure * width
    }

    /// The least flux that matters, in thermal units, given the largest at the boundaries.
    fn least(&self, at_boundaries: f64) -> f64 {
        let driven = SHARE_OF_DRIVEN * self.strength() * self.problem.survey.knudsen.min(1.0);
        largest([
            SHARE_OF_LARGEST * at_boundaries.max(self.largest_inner_flux()),
            driven,
        ])
    }

    /// By kind of [`crate::flow::Fluxes`], given the amplitudes at each end.
    fn slab_floors<'s>(&self, amplitudes: impl Iterator<Item = &'s [f64]>) -> Vec<f64> {
        let units = [0, 1, 1, 1, 2, 2].map(|kind| self.units[kind]);
        let kinds =
            amplitudes.flat_map(|end| end.iter().enumerate().filter(|own| own.0 != PRESSURE));
        let least = self.least(largest(
            kinds.map(|(kind, amplitude)| amplitude / units[kind]),
        ));
        let mut floors = units.map(|unit| least * unit);
        floors[PRESSURE + 1] = floors[PRESSURE + 1].max(self.least_drag());
        floors.into()
    }

    /// By boundary and kind of [`crate::flow::Loads`].
    fn plane_floors(&self) -> Vec<Vec<f64>> {
        let (survey, surface) = (&self.problem.survey, &self.flows[0].surface);
        let is_wall = |boundary: usize| matches!(survey.boundaries[boundary], Boundary::Wall(_));
        let points = |boundary: usize| {
            surface
                .iter()
                .filter(move |point| point.boundary == boundary)
        };
        let lengths: Vec<f64> = (0..survey.boundaries.len())
            .map(|boundary| points(boundary).map(|point| point.length).sum())
            .collect();
        // A wall is measured against walls alone, since a stream that passes it may carry far more.
        let [of_all, of_walls] = [false, true].map(|walls_only| {
            let counts = |point: &&SurfacePoint| !walls_only || is_wall(point.boundary);
            let begun = self.flows.iter().filter(|flow| flow.time() != Some(0.0));
            let each = begun.map(|flow| self.exchanged(flow.surface.iter().filter(counts)));
            each.collect::<Vec<_>>()
        });
        let least = self.least(0.0);
        let of_boundary = |own: usize| {
            let exchanged = if is_wall(own) { &of_walls } else { &of_all };
            // A longer boundary counts for the length of this one.
            let most = [0, 1, 2].map(|kind| {
                let others = exchanged.iter().flat_map(|all| all.iter().zip(&lengths));
                largest(others.map(|(sums, length)| sums[kind] * (lengths[own] / length).min(1.0)))
            });
            let [alike, unlike] = SHARES_OF_EXCHANGED;
            let thermal = (unlike * largest((0..3).map(|kind| most[kind] / self.units[kind])))
                .max(least * lengths[own].min(survey.length));
            let [particles, force, energy] =
                [0, 1, 2].map(|kind| (alike * most[kind]).max(thermal * self.units[kind]));
            let lever = largest(points(own).map(|point| norm(point.place)));
            vec![
                particles,
                force,
                force,
                force.max(self.least_drag()),
                force * lever,
                energy,
                energy,
            ]
        };
        (0..lengths.len()).map(of_boundary).collect()
    }

    /// By boundary, the integrals of the magnitudes of the fluxes of particles, of momentum beyond
    /// the mean pressure, and of energy.
    fn exchanged<'s>(
        &self,
        surface: impl Iterator<Item = &'s SurfacePoint> + Clone,
    ) -> Vec<[f64; 3]> {
        let perimeter: f64 = surface.clone().map(|point| point.length).sum();
        let pressures = surface
            .clone()
            .map(|point| point.length * point.pressure(self.species));
        let pressure = pressures.sum::<f64>() / perimeter;
        let mut sums = vec![[0.0; 3]; self.problem.survey.boundaries.len()];
        for point in surface {
            let own = point.loads(self.species);
            let force = [
                own.force_x - pressure * point.normal[0],
                own.force_y - pressure * point.normal[1],
            ];
            let sizes = [
                own.particles.abs(),
                norm(force).hypot(own.force_z),
                own.energy.abs().max(own.heat.abs()),
            ];
            (0..3).for_each(|kind| sums[point.boundary][kind] += point.length * sizes[kind]);
        }
        sums
    }

    /// The largest flux inside a transient, in thermal units: that of a wave which has not yet
    /// reached the boundaries.
    fn largest_inner_flux(&self) -> f64 {
        let at_rest = moments::change_of_variable(1.0, self.problem.numerics.centre);
        let of_node = |flow: &Flow, node: usize| {
            let all = flow.at_node(node);
            let (particles, mass): (Moments, Moments) = match self.species {
                Some(s) => (all[s], all[s] * flow.masses[s]),
                None => (all.iter().sum(), flow.mass_weighted(&all)),
            };
            let (particles, mass) = (at_rest * particles, at_rest * mass);
            let along = |axis: usize| {
                let shear = [1, 2]
                    .map(|step| mass[moments::second(axis, (axis + step) % 3)] / self.units[1]);
                [
                    particles[FIRST + axis] / self.units[0],
                    shear[0],
                    shear[1],
                    0.5 * mass[THIRD + axis] / self.units[2],
                ]
            };
            largest(
                (0..self.problem.grid.dimension)
                    .flat_map(along)
                    .map(f64::abs),
            )
        };
        let transient = self.flows.iter().filter(|flow| flow.time().is_some());
        largest(
            transient.flat_map(|flow| (0..flow.mesh.nodes()).map(move |node| of_node(flow, node))),
        )
    }
}
