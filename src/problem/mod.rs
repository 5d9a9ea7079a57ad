//! A case made discrete and dimensionless.
//!
//! Lengths are in widths of the domain, speeds in the thermal speed of a mean molecule, and a
//! Maxwellian is `exp(−m |v − u|² / T)`, as in the paper.

mod directions;
mod ends;
mod forcing;
mod numerics;
mod refinement;
mod relaxation_rates;
mod spacing;
mod start;
mod states;
mod survey;

pub use forcing::Forcing;
pub use numerics::Numerics;
pub use refinement::Setting;
pub use relaxation_rates::{eigenbasis, linearised};
pub use states::{SiMaxwellian, is_swept, thermal_speed};
pub use survey::Survey;

use std::sync::Arc;

use crate::backend::{Setup, Transport};
use crate::case::Case;
use crate::collision::{Component, Equilibria, Plan, Recipe};
use crate::gas::BOLTZMANN;
use crate::math::{largest, span, square};
use crate::mesh::Mesh;
use crate::velocity::moments::{self, FIRST, Moments};
use crate::velocity::{Grid, Maxwellian, Symmetry, coordinates};

/// The highest Legendre degree kept of a scattering law. Viscosity and diffusion need only two.
pub const SCATTERING_DEGREE: usize = 3;

/// The SI values of the units.
#[derive(Clone, Copy, Debug)]
pub struct Scales {
    /// Length, m.
    pub length: f64,
    /// Speed, m/s.
    pub speed: f64,
    /// Temperature, K.
    pub temperature: f64,
    /// Number density, 1/m³.
    pub density: f64,
    /// Mass, kg.
    pub mass: f64,
}

impl Scales {
    /// Time, s.
    pub fn time(&self) -> f64 {
        self.length / self.speed
    }

    /// What turns a cross-section times a speed into a scaled collision frequency at unit density.
    pub fn rate(&self) -> f64 {
        self.density * self.time()
    }
}

/// Everything about a run that does not change with its state.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The case.
    pub case: Case,
    /// Its physical ranges.
    pub survey: Survey,
    /// Its discretisation.
    pub numerics: Numerics,
    /// The units.
    pub scales: Scales,
    /// The velocity grid.
    pub grid: Grid,
    /// The mesh.
    pub mesh: Mesh,
    /// The species.
    pub components: Vec<Component>,
    /// The Maxwellians that states are stored relative to.
    pub reference: Vec<Maxwellian>,
    /// The transport speed of each species' planes of constant ξ_x.
    pub speeds: Vec<f64>,
    /// The symmetry of the flow.
    pub symmetry: Symmetry,
    /// See [`Survey::strengths`].
    pub strengths: Vec<f64>,
}

impl Problem {
    /// With the numerics that the case asks for and the solver chooses.
    pub fn new(case: &Case) -> Self {
        let survey = Survey::new(case);
        let numerics = Numerics::choose(case, &survey);
        Self::assemble(case, survey, numerics)
    }

    /// With the given numerics.
    pub fn with_numerics(case: &Case, numerics: Numerics) -> Self {
        Self::assemble(case, Survey::new(case), numerics)
    }

    fn assemble(case: &Case, survey: Survey, numerics: Numerics) -> Self {
        let density = survey.densities.iter().sum();
        let scales = Scales {
            length: survey.length,
            speed: survey.speed(),
            temperature: survey.temperature(),
            density,
            mass: survey.mass,
        };
        let component = |s: usize| Component {
            mass: case.gas.species[s].mass / scales.mass,
            half_width: numerics.half_width[s] / scales.speed,
            density: survey.densities[s] / scales.density,
        };
        let mesh = match survey.ends {
            Some(_) => Mesh::new(
                &spacing::widths(&survey, numerics.elements, numerics.grading),
                numerics.nodes,
            ),
            None => Mesh::point(),
        };
        let mut problem = Self {
            case: case.clone(),
            components: (0..case.gas.species.len()).map(component).collect(),
            grid: numerics.grid(),
            symmetry: survey.symmetry(),
            strengths: survey.strengths(),
            reference: Vec::new(),
            speeds: Vec::new(),
            survey,
            numerics,
            scales,
            mesh,
        };
        for s in 0..problem.species() {
            let Self { survey, grid, .. } = &problem;
            let maxwellian = SiMaxwellian {
                density: survey.least_densities[s],
                temperature: survey.temperature(),
                velocity: survey.centre,
            };
            let reference = problem.maxwellian(s, &maxwellian);
            let jumps = survey.layers().contains(&true) && problem.numerics.conserve;
            let places = if jumps {
                ends::half_range_speeds(grid.along, reference.beta)
            } else {
                coordinates(grid.along).collect()
            };
            let (centre, width) = (
                problem.numerics.centre[0] / scales.speed,
                problem.components[s].half_width,
            );
            // A plane at rest would belong to neither end.
            problem.speeds.extend(
                places
                    .into_iter()
                    .map(|xi| centre + width * xi)
                    .map(|speed| if speed.abs() < 1e-9 { 1e-9 } else { speed }),
            );
            problem.reference.push(reference);
        }
        problem
    }

    /// The number of species.
    pub fn species(&self) -> usize {
        self.components.len()
    }

    /// The greatest of the species' strengths.
    pub fn strength(&self) -> f64 {
        largest(self.strengths.iter().copied())
    }

    /// Values in a state.
    pub fn state_len(&self) -> usize {
        self.mesh.nodes() * self.species() * self.grid.volume()
    }

    /// One species' transport speeds.
    pub fn speeds_of(&self, species: usize) -> &[f64] {
        &self.speeds[species * self.grid.along..][..self.grid.along]
    }

    /// A Maxwellian in its species' box.
    pub fn maxwellian(&self, species: usize, maxwellian: &SiMaxwellian) -> Maxwellian {
        let width = self.numerics.half_width[species];
        Maxwellian {
            density: maxwellian.density / self.survey.densities[species],
            mean: [0, 1, 2]
                .map(|axis| (maxwellian.velocity[axis] - self.numerics.centre[axis]) / width),
            beta: self.case.gas.species[species].mass * width * width
                / (2.0 * BOLTZMANN * maxwellian.temperature),
        }
    }

    /// The state to start from.
    pub fn initial_state(&self) -> Vec<f64> {
        let mut state = vec![0.0; self.state_len()];
        let maxwellians = (0..self.mesh.nodes()).flat_map(|node| {
            self.survey
                .start
                .at(self.mesh.inner_position(node))
                .into_iter()
                .enumerate()
        });
        for (values, (s, maxwellian)) in state.chunks_exact_mut(self.grid.volume()).zip(maxwellians)
        {
            self.maxwellian(s, &maxwellian)
                .add_to(self.grid, 1.0, values);
            self.reference[s].add_to(self.grid, -1.0, values);
        }
        state
    }

    /// The tables of the collision operator.
    pub fn plan(&self) -> Plan {
        let Self {
            case,
            scales,
            numerics,
            ..
        } = self;
        let kernel = |i: usize, j: usize, speed: f64| {
            let encounter = case.gas.encounter(i, j);
            let rate = encounter.rate(speed * scales.speed) * scales.rate();
            encounter
                .scattering_moments(SCATTERING_DEGREE)
                .into_iter()
                .map(|moment| rate * moment)
                .collect()
        };
        Plan::new(&Recipe {
            grid: self.grid,
            components: self.components.clone(),
            kernel: &kernel,
            cutoffs: numerics
                .cutoff
                .iter()
                .map(|row| row.iter().map(|cutoff| cutoff / scales.speed).collect())
                .collect(),
            radial: numerics.radial.clone(),
            spheres: directions::of_pairs(case, &self.survey, numerics.sphere),
            symmetry: self.symmetry,
            corrected: numerics.conserve,
        })
    }

    /// What a backend needs to solve this problem.
    pub fn setup(&self) -> Setup {
        let transport = Some(Transport {
            mesh: self.mesh.clone(),
            speeds: self.speeds.clone(),
        });
        Setup {
            plan: Arc::new(self.plan()),
            nodes: self.mesh.nodes(),
            transport,
        }
    }

    /// The moments of f from those of a stored state, node by node.
    pub fn with_reference(&self, stored: &[Moments]) -> Vec<Moments> {
        let reference: Vec<Moments> = self.reference.iter().map(Maxwellian::moments).collect();
        stored
            .iter()
            .zip(reference.iter().cycle())
            .map(|(stored, reference)| stored + reference)
            .collect()
    }

    /// The equilibria of some nodes, from the moments of f there.
    pub fn equilibria(&self, moments: &[Moments]) -> Equilibria {
        let local: Vec<Maxwellian> = moments
            .chunks_exact(self.species())
            .flat_map(|node| self.local_maxwellians(node))
            .collect();
        let floors = local
            .chunks_exact(self.species())
            .flat_map(|node| self.mean_frequencies(node))
            .map(|mean| 0.5 * mean)
            .collect();
        let equilibria = Equilibria {
            reference: self.reference.clone(),
            local,
            floors,
            projections: None,
        };
        if self.numerics.conserve {
            equilibria.conserving(self.grid, &self.components)
        } else {
            equilibria
        }
    }

    /// The mixture's velocity from the box centre and its temperature, if it has a positive one.
    pub fn mixture_state(&self, node: &[Moments]) -> Option<([f64; 3], f64)> {
        let total = |of: &dyn Fn(&Component, &Moments) -> f64| {
            self.components
                .iter()
                .zip(node)
                .map(|(c, m)| c.density * of(c, m))
                .sum::<f64>()
        };
        let (density, mass) = (total(&|_, m| m[0]), total(&|c, m| c.mass * m[0]));
        let velocity =
            [0, 1, 2].map(|axis| total(&|c, m| c.mass * c.half_width * m[FIRST + axis]) / mass);
        let energy = total(&|c, m| c.mass * c.half_width.powi(2) * moments::energy(m));
        let temperature = (energy - mass * square(velocity)) / (1.5 * density);
        (density > 0.0 && mass > 0.0 && temperature > 0.0).then_some((velocity, temperature))
    }

    /// The temperature, in kelvin, of the equilibrium at one node.
    pub fn kelvin(&self, node: &[Maxwellian]) -> f64 {
        let Component {
            mass, half_width, ..
        } = self.components[0];
        self.scales.temperature * mass * half_width * half_width / node[0].beta
    }

    /// Each species' mean collision frequency in the equilibrium of one node.
    pub fn mean_frequencies(&self, node: &[Maxwellian]) -> Vec<f64> {
        let with = |i: usize, j: usize| {
            let density = self.components[j].density * node[j].density.max(0.0);
            density
                * self.case.gas.encounter(i, j).mean_rate(self.kelvin(node))
                * self.scales.rate()
        };
        (0..self.species())
            .map(|i| (0..self.species()).map(|j| with(i, j)).sum())
            .collect()
    }

    /// Any Maxwellians serve the operator, so wild ones near a vacuum are kept within the grid.
    fn local_maxwellians(&self, node: &[Moments]) -> Vec<Maxwellian> {
        let (velocity, temperature) = self.mixture_state(node).unwrap_or(([0.0; 3], 1.0));
        let spacing = 2.0 / self.grid.along.min(self.grid.across) as f64;
        let resolved = largest(
            self.components
                .iter()
                .map(|c| c.mass * (c.half_width * spacing / 1.2).powi(2)),
        );
        let [coldest, heated] = [self.survey.coldest, self.survey.heated]
            .map(|kelvin| kelvin / self.scales.temperature);
        let temperature = temperature.clamp(resolved.min(0.8 * coldest), 4.0 * heated);
        let reach = 0.8 * span(self.components.iter().map(|c| c.half_width)).0;
        let of_species = |(component, moments): (&Component, &Moments)| Maxwellian {
            density: moments[0],
            mean: velocity.map(|velocity| velocity.clamp(-reach, reach) / component.half_width),
            beta: component.mass * component.half_width.powi(2) / temperature,
        };
        self.components.iter().zip(node).map(of_species).collect()
    }
}
