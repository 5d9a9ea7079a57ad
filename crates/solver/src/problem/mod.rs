//! A case made discrete and dimensionless.
//!
//! Lengths are in widths of the domain, speeds in the thermal speed of a mean molecule, and a
//! Maxwellian is `exp(−m |v − u|² / T)`, as in the paper.

mod boundary;
mod equilibria;
mod linear;
mod numerics;
mod origin;
mod relaxation_rates;
mod setup;
mod survey;

pub use boundary::{Ends, Law};
pub use numerics::Numerics;

pub use numerics::directions::FINE_SPHERE;
pub use numerics::setting::Setting;
pub use origin::Origin;
pub use relaxation_rates::{eigenbasis, linearised};
pub use survey::Survey;
pub use survey::forces::Slopes;
pub use survey::forcing::Forcing;
pub use survey::start::Start;
pub use survey::states::{SiMaxwellian, is_swept, thermal_speed};
pub use survey::stratification::falls;

use self::numerics::{grid_sizes, precision, single_grid};

use std::sync::{Arc, OnceLock};

use boltzmix_backend::Precision;
use boltzmix_case::{Boundary, Case};
use boltzmix_core::collision::{Component, Modal};
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::largest;
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::{Dimension, Line, Mesh, Point, Space, dot};
use boltzmix_core::velocity::moments::{MOMENTS, Moments};
use boltzmix_core::velocity::{Maxwellian, NodeLayout, Symmetry, TransportGrid, ordinates};
use rayon::prelude::*;

/// The relative error wanted, unless the case says otherwise.
const ACCURACY: f64 = 1e-2;
/// The least speed of a row. One at rest would belong to neither end.
const LEAST_SPEED: f64 = 1e-9;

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
    /// The velocities of a distribution.
    pub grid: Arc<TransportGrid>,
    /// The mesh.
    pub mesh: Mesh,
    /// The species.
    pub components: Vec<Component>,
    /// The Maxwellians that states are stored relative to.
    pub reference: Vec<Maxwellian>,
    /// The velocity that carries each species' rows through the domain.
    pub speeds: Vec<Point>,
    /// The symmetry of the flow.
    pub symmetry: Symmetry,
    /// See [`Survey::strengths`].
    pub strengths: Vec<f64>,
    /// That of the collision operator on the CPU.
    pub precision: Precision,
    /// What [`Self::space`] keeps. Most problems are only weighed up, and never need it.
    pub space: OnceLock<Arc<Space>>,
    /// What [`Self::modal`] keeps.
    pub modal: OnceLock<Arc<Modal>>,
    /// What [`Self::products`] keeps.
    pub products_per_node: OnceLock<usize>,
    /// The earlier state that a transient starts from.
    pub origin: Option<Arc<dyn Origin>>,
}

impl Problem {
    /// With the numerics that the case asks for and the solver chooses.
    pub fn new(case: &Case) -> Self {
        let survey = Survey::new(case);
        let numerics = Numerics::choose(case, &survey);
        Self::assemble(case, survey, numerics)
    }

    /// With the given numerics.
    pub fn with_numerics(case: &Case, mut numerics: Numerics) -> Self {
        let survey = Survey::new(case);
        if numerics.even_speeds.is_empty() {
            numerics.even_speeds = grid_sizes::even_speeds(case, &survey);
        }
        Self::assemble(case, survey, numerics)
    }

    /// The same case with other numerics.
    pub fn rediscretised(&self, numerics: Numerics) -> Self {
        Self {
            origin: self.origin.clone(),
            ..Self::assemble(&self.case, self.survey.clone(), numerics)
        }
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
        let mesh = numerics.mesh(case, &survey);
        let (collision, symmetry) = (numerics.grid(), survey.symmetry());
        let grid = match survey.dimension() {
            Dimension::Plane => TransportGrid::polar(
                collision,
                numerics.polar(&survey),
                symmetry,
                numerics.conserve,
            ),
            Dimension::Point | Dimension::Line => {
                let listed = match numerics.transport_points {
                    Some(points) if survey.has_layer() => ordinates::crowded(points),
                    points => ordinates::even(0, points.unwrap_or(numerics.points_x)),
                };
                TransportGrid::new(collision, 1, listed, symmetry, numerics.conserve)
            }
        };
        let mut problem = Self {
            case: case.clone(),
            components: (0..case.gas.species.len()).map(component).collect(),
            grid: Arc::new(grid),
            symmetry: survey.symmetry(),
            strengths: survey.strengths(),
            precision: precision::choose(case, &survey),
            reference: Vec::new(),
            speeds: Vec::new(),
            space: OnceLock::new(),
            modal: OnceLock::new(),
            products_per_node: OnceLock::new(),
            origin: None,
            survey,
            numerics,
            scales,
            mesh,
        };
        for s in 0..problem.species() {
            let survey = &problem.survey;
            let maxwellian = SiMaxwellian {
                density: survey.least_densities[s],
                temperature: survey.temperature(),
                velocity: survey.centre,
            };
            problem.reference.push(problem.maxwellian(s, &maxwellian));
            problem.speeds.extend(problem.transport_speeds(s));
        }
        problem
    }

    fn transport_speeds(&self, species: usize) -> Vec<Point> {
        let Self { numerics, grid, .. } = self;
        if self.survey.dimension().has_polar_ordinates() {
            let width = self.components[species].half_width;
            return (grid.listed.iter())
                .map(|point| [0, 1].map(|axis| width * point.xi[axis]))
                .collect();
        }
        let is_single = numerics.transport_points.is_none();
        let places = if is_single && self.survey.has_layer() && numerics.conserve {
            single_grid::half_range_speeds(numerics.points_x, self.reference[species].beta)
        } else {
            grid.listed.iter().map(|point| point.xi[0]).collect()
        };
        places
            .into_iter()
            .map(|xi| (numerics.centre[0] + numerics.half_width[species] * xi) / self.scales.speed)
            .map(|speed| {
                if speed.abs() < LEAST_SPEED {
                    LEAST_SPEED
                } else {
                    speed
                }
            })
            .map(|speed| [speed, 0.0])
            .collect()
    }

    /// The operator of the mesh.
    pub fn space(&self) -> &Arc<Space> {
        self.space.get_or_init(|| {
            let boundaries = self.survey.boundaries.iter();
            let mut is_periodic: Vec<bool> = boundaries.map(Boundary::is_periodic).collect();
            is_periodic.resize(is_periodic.len().max(2), self.survey.is_periodic());
            Arc::new(Space::new(&self.mesh, &is_periodic))
        })
    }

    /// Whether its collision operator is the [`Modal`] one.
    pub fn is_modal(&self) -> bool {
        self.numerics.degree.is_some()
    }

    /// Whether its sweeps keep only the modes of f.
    pub fn keeps_modes(&self) -> bool {
        self.numerics.keeps_modes(&self.case)
    }

    /// The same on nodes that have no neighbours, with these shares of the domain.
    pub fn at_places(self, weights: &[f64]) -> Self {
        Self {
            mesh: Mesh::Line(Line::points(weights)),
            space: OnceLock::new(),
            ..self
        }
    }

    /// The same with the spectral operator at every node. Only one that keeps modes changes its grid for that.
    pub fn spectral(&self) -> Self {
        self.rediscretised(self.numerics.spectral(&self.case, &self.survey))
    }

    /// The modal operator, if it has that.
    pub fn modal(&self) -> Option<&Modal> {
        let degree = self.numerics.degree?;
        let units = [self.scales.temperature, self.scales.rate()];
        let make = || {
            Modal::new(
                Arc::clone(&self.grid),
                degree,
                (&self.case.gas, &self.components),
                units,
            )
        };
        Some(self.modal.get_or_init(|| Arc::new(make())))
    }

    /// That of a problem which [keeps modes](Self::keeps_modes).
    pub fn modes(&self) -> &Modal {
        self.modal().expect("only a modal run keeps modes")
    }

    /// The relative error wanted.
    pub fn accuracy(&self) -> f64 {
        self.case.numerics.accuracy.unwrap_or(ACCURACY)
    }

    /// The number of species.
    pub fn species(&self) -> usize {
        self.components.len()
    }

    /// The greatest of the species' strengths.
    pub fn strength(&self) -> f64 {
        largest(self.strengths.iter().copied())
    }

    /// The size of a change in one species' moments, relative to the flow's strength. The unit of
    /// speed is the species' thermal speed, or its drift if that is greater.
    pub fn relative_change(&self, species: usize, change: &Moments) -> f64 {
        let drift = 0.5 * self.survey.spread / self.numerics.half_width[species];
        let scale = self.reference[species].beta.sqrt().min(drift.recip());
        let thermal = |(change, monomials): (&f64, &[[usize; 3]])| {
            change.abs() * scale.powi(monomials[0].iter().sum::<usize>() as i32)
                / monomials.len() as f64
        };
        largest(change.iter().zip(MOMENTS).map(thermal)) / self.strengths[species]
    }

    /// The root mean square of [`Self::relative_change`] over the domain, for the worst species.
    pub fn relative_norm(&self, changes: &[Moments]) -> f64 {
        let of_species = |s: usize| {
            let nodes = self.layout().of_species(changes, s).enumerate();
            let square = |(node, change)| {
                self.mesh.weight(node).abs() * self.relative_change(s, change).powi(2)
            };
            nodes.map(square).sum::<f64>().sqrt()
        };
        largest((0..self.species()).map(of_species))
    }

    /// Values in a state.
    pub fn state_len(&self) -> usize {
        self.mesh.nodes() * self.layout().values()
    }

    /// Those in one rank's share of it.
    pub fn share_len(&self, ranks: &Ranks) -> usize {
        ranks.own_nodes(self.mesh.nodes()).len() * self.layout().values()
    }

    /// That of its distributions on the transport grid.
    pub fn layout(&self) -> NodeLayout {
        NodeLayout {
            species: self.species(),
            points: self.grid.len(),
        }
    }

    /// One species' transport speeds.
    pub fn speeds_of(&self, species: usize) -> &[Point] {
        let rows = self.grid.listed.len();
        &self.speeds[species * rows..][..rows]
    }

    /// The speed of each of one species' rows along a unit vector; zero if it goes the other way.
    pub fn speeds_towards(&self, species: usize, heading: Point) -> impl Fn(usize) -> f64 {
        let speeds = self.speeds_of(species);
        move |row| dot(speeds[row], heading).max(0.0)
    }

    /// The fluxes of the moments that one species carries along a unit vector, counted positive.
    pub fn carried(&self, species: usize, values: &[f64], heading: Point) -> Moments {
        self.grid
            .weighted_moments(values, self.speeds_towards(species, heading))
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
        self.initial_share(&Ranks::default())
    }

    /// One rank's share of it.
    pub fn initial_share(&self, ranks: &Ranks) -> Vec<f64> {
        if let Some(origin) = &self.origin {
            return origin.state_for(self, ranks);
        }
        self.initial_at(&Vec::from_iter(ranks.own_nodes(self.mesh.nodes())))
    }

    /// The stored values of the case's own start, at some `nodes`.
    pub fn initial_at(&self, nodes: &[usize]) -> Vec<f64> {
        let mut state = self.reference_values().concat().repeat(nodes.len());
        (state.par_chunks_mut(self.layout().values()).zip(nodes)).for_each(|(values, &node)| {
            values
                .iter_mut()
                .for_each(|reference| *reference = -*reference);
            (values
                .chunks_mut(self.grid.len())
                .zip(self.initial_shapes(node)))
            .for_each(|(values, shape)| self.grid.equilibrium(&shape).add_to(1.0, values));
        });
        state
    }

    /// Each species' Maxwellian in that start, at a node.
    pub fn initial_shapes(&self, node: usize) -> impl Iterator<Item = Maxwellian> {
        let start = self.survey.start.at(self.mesh.inner_position(node));
        (start.into_iter().enumerate()).map(|(s, own)| self.maxwellian(s, &own))
    }

    /// The SI value of one species' scaled f of one.
    pub fn unit_of_f(&self, species: usize) -> f64 {
        self.survey.densities[species] / self.numerics.half_width[species].powi(3)
    }

    /// Each species' reference Maxwellian on the grid.
    pub fn reference_values(&self) -> Vec<Vec<f64>> {
        let values = |reference| self.grid.equilibrium(reference).values();
        self.reference.iter().map(values).collect()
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
}
