//! Conditions that single one steady state out of a family.
//!
//! A closed domain has a steady state for any amount of each species, an isolated one for any energy
//! too, and a shock has one for any place of its front. The moment correction holds those fixed,
//! each by a source of unknown size.

use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::square;
use boltzmix_core::space::{Point, dot};
use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::{self, Moments, SQUARES};
use nalgebra::{DMatrix, DVector};

use crate::problem::{Problem, Start, eigenbasis, falls};

/// What is held, in scaled units.
pub enum Constraint {
    /// The density in the middle of a shock.
    Front(f64),
    /// The mean density of a species.
    Amount(usize, f64),
    /// Its share of all molecules.
    Share(usize, f64),
    /// The mean pressure, by making the species named.
    Pressure(usize, f64),
    /// The mean energy of a molecule, kinetic in the frame of this velocity and potential.
    Energy([f64; 3], f64),
}

/// A weighted sum of moments that must have a given value.
pub struct Condition {
    /// For each distribution.
    weights: Vec<Moments>,
    value: f64,
}

impl Constraint {
    /// The constraints of a steady problem.
    pub fn of(problem: &Problem) -> Vec<Self> {
        let Problem {
            case,
            survey,
            scales,
            ..
        } = problem;
        if survey.start.is_shock() {
            let middle = survey.start.at([0.5, 0.0]).into_iter();
            return vec![Self::Front(
                middle.map(|own| own.density / scales.density).sum(),
            )];
        }
        if !survey.is_closed() || problem.is_linear() {
            return Vec::new();
        }
        let means = survey.start.mean_densities(&survey.region);
        let total: f64 = means.iter().sum();
        let given = Start::given(case, &survey.region);
        let bulk = (0..means.len()).max_by(|&a, &b| means[a].total_cmp(&means[b]));
        let of_species = |(s, mean): (usize, &f64)| match case.holds_pressure() {
            false => Self::Amount(s, mean / survey.densities[s]),
            true if Some(s) != bulk => Self::Share(s, mean / total),
            true => {
                let unit = scales.density * BOLTZMANN * scales.temperature;
                Self::Pressure(s, given.mean_pressure(&survey.region) / unit)
            }
        };
        // A start that is in equilibrium already has its energy.
        let is_settled = matches!(survey.start, Start::Settled(_));
        let energy =
            (survey.is_isolated() && !is_settled).then(|| Self::energy_of(&given, problem));
        means
            .iter()
            .enumerate()
            .map(of_species)
            .chain(energy)
            .collect()
    }

    /// No wall does work in the frame of the walls, which is that of the guess.
    fn energy_of(given: &Start, problem: &Problem) -> Self {
        let Problem {
            case,
            survey,
            scales,
            ..
        } = problem;
        let frame = survey.start.at(survey.region.samples[0])[0].velocity;
        let (falls, mut energy) = (falls(case, &survey.region), 0.0);
        for &(place, weight) in &survey.region.rule {
            for ((own, species), &fall) in given.at(place).iter().zip(&case.gas.species).zip(&falls)
            {
                let motion = square([0, 1, 2].map(|axis| own.velocity[axis] - frame[axis]));
                let each = 1.5 * BOLTZMANN * own.temperature + 0.5 * species.mass * motion
                    - dot(fall, place);
                energy += weight * own.density * each;
            }
        }
        let molecules: f64 = given.mean_densities(&survey.region).iter().sum();
        Self::Energy(frame, energy / (molecules * BOLTZMANN * scales.temperature))
    }

    /// What it asks of a state near the `local` Maxwellians.
    pub fn condition(&self, problem: &Problem, local: &[Maxwellian]) -> Condition {
        let (mesh, layout, numerics) = (&problem.mesh, problem.layout(), &problem.numerics);
        let density = Moments::ith(0, 1.0);
        let kinetic = |s: usize, frame: [f64; 3]| {
            let own = problem.components[s];
            let map =
                moments::change_of_variable(own.half_width, frame.map(|xi| -own.half_width * xi));
            map.fixed_rows::<3>(SQUARES).row_sum_tr() * own.mass
        };
        let falls: Vec<Point> = falls(&problem.case, &problem.survey.region);
        let middle = mesh.shares([0.5, 0.0]);
        let weight = |index: usize| {
            let (node, s) = layout.locate(index);
            let (unit, share) = (problem.components[s].density, mesh.weight(node));
            match *self {
                Self::Front(_) => {
                    let shares = middle.iter().filter(|own| own.node == node);
                    density * (unit * shares.map(|share| share.value).sum::<f64>())
                }
                Self::Amount(own, _) => density * (share * f64::from(s == own)),
                Self::Share(own, wanted) => {
                    let of_all = unit / problem.components[own].density;
                    density * (share * of_all * (f64::from(s == own) - wanted))
                }
                Self::Pressure(..) => kinetic(s, local[index].mean) * (share * unit / 1.5),
                Self::Energy(frame, wanted) => {
                    let frame = [0, 1, 2]
                        .map(|axis| (frame[axis] - numerics.centre[axis]) / numerics.half_width[s]);
                    let gained = dot(falls[s], mesh.position(node))
                        / (BOLTZMANN * problem.scales.temperature);
                    (kinetic(s, frame) - density * (gained + wanted)) * (share * unit)
                }
            }
        };
        Condition {
            weights: (0..local.len()).map(weight).collect(),
            value: match *self {
                Self::Front(value) | Self::Amount(_, value) | Self::Pressure(_, value) => value,
                Self::Share(..) | Self::Energy(..) => 0.0,
            },
        }
    }

    /// The moments of the constraint's source in each distribution: molecules, heat, or for a front
    /// a move along x.
    pub fn source(
        &self,
        problem: &Problem,
        local: &[Maxwellian],
        moments: &[Moments],
    ) -> Vec<Moments> {
        let (space, layout) = (problem.space(), problem.layout());
        let of_distribution = |index: usize| {
            let (node, s) = layout.locate(index);
            match *self {
                Self::Amount(own, _) | Self::Share(own, _) | Self::Pressure(own, _) => {
                    local[index].with_density(f64::from(s == own)).moments()
                }
                Self::Energy(..) => {
                    let from_modes = eigenbasis(&local[index]).try_inverse().unwrap_or_default();
                    from_modes.column(SQUARES) * local[index].density
                }
                Self::Front(_) => {
                    let element = &space.elements[space.element_of(node)];
                    let slopes = element.slopes[0].row(node - element.nodes.start);
                    let term =
                        |(other, slope): (usize, &f64)| moments[layout.index(other, s)] * *slope;
                    element.nodes.clone().zip(&slopes).map(term).sum()
                }
            }
        };
        (0..moments.len()).map(of_distribution).collect()
    }
}

impl Condition {
    fn measure(&self, moments: &[Moments]) -> f64 {
        self.weights
            .iter()
            .zip(moments)
            .map(|(weight, moments)| weight.dot(moments))
            .sum()
    }
}

/// Adds to `change` the responses to the constraints' sources, so that `state + change` meets every
/// constraint. Tells whether they can do that.
pub fn enforce(
    constraints: &[Condition],
    responses: &[Vec<Moments>],
    state: &[Moments],
    change: &mut [Moments],
) -> bool {
    if constraints.is_empty() {
        return true;
    }
    let effects = DMatrix::from_fn(constraints.len(), constraints.len(), |row, column| {
        constraints[row].measure(&responses[column])
    });
    let shortfalls = DVector::from_fn(constraints.len(), |row, _| {
        constraints[row].value - constraints[row].measure(state) - constraints[row].measure(change)
    });
    let sizes = effects.lu().solve(&shortfalls);
    for (size, response) in sizes.iter().flatten().zip(responses) {
        change
            .iter_mut()
            .zip(response)
            .for_each(|(change, response)| *change += response * *size);
    }
    sizes.is_some()
}
