//! The collision operator on the Hermite modes of each node's Maxwellian M.
//!
//! With d = f − M, it is Q = −ν d + M · (a polynomial). The polynomial gives each mode of Q the value
//! that the Boltzmann operator gives it from the modes of f. Whatever is finer only decays, at the
//! frequency ν. docs/method.md has the formulas.

mod galerkin;
mod hermite;
mod rates;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use self::galerkin::{Galerkin, Lanes, Turn};
use self::hermite::{Separable, Triangles};
use self::rates::{MEAN_SQUARE, Rates, Scattering};
use super::Component;
use crate::gas::{Burnett, Gas};
use crate::velocity::ordinates::Ordinate;
use crate::velocity::{LANES, Maxwellian, NodeLayout, Powers, TransportGrid};

/// Up to this degree the grid's own sums of Q are exact, so that it conserves, and no mode is left out.
const EXACT: usize = 3;
/// The size of the modes, over the density, beyond which a linear response to the higher ones means little.
const LINEAR: f64 = 0.05;
/// The least ν of a molecule at rest, over that of one with the mean energy.
const LEAST_AT_REST: f64 = 0.1;

/// The points of a spectral product that take as long as one value takes here, on the CPU.
const POINTS_PER_VALUE: usize = 20;

/// The two terms of ν² = A + B |ξ − mean|². For hard spheres this form is right within 2 %.
pub type Frequency = [f64; 2];

/// The operator of one gas on one grid.
#[derive(Debug)]
pub struct Modal {
    /// The monomials whose tables it reads and writes.
    pub powers: Arc<Powers>,
    grid: Arc<TransportGrid>,
    components: Vec<Component>,
    /// What turns a rate in m³/s into a scaled collision frequency at unit density.
    unit: f64,
    scattering: Scattering,
    separable: Separable,
    galerkin: Galerkin,
    pairs: Vec<Pair>,
}

#[derive(Debug)]
struct Pair {
    species: [usize; 2],
    turn: Turn,
    rates: Rates,
}

/// One distribution in the frame of its Maxwellian.
struct Expansion {
    triangles: Triangles,
    /// The modes of f, times their shares.
    modes: Vec<f64>,
    /// The share of each that is kept.
    shares: Vec<f64>,
}

impl Modal {
    /// With the modes up to a `degree`. `kelvin` is the unit of temperature, and `unit` the scaled collision
    /// frequency that 1 m³/s makes at unit density.
    pub fn new(
        grid: Arc<TransportGrid>,
        degree: usize,
        (gas, components): (&Gas, &[Component]),
        [kelvin, unit]: [f64; 2],
    ) -> Self {
        let powers = Powers::new(&grid, degree);
        let galerkin = Galerkin::new(&powers.exponents, grid.symmetry);
        let pair = |species: [usize; 2]| {
            let [mass, other] = species.map(|s| components[s].mass);
            Pair {
                species,
                turn: galerkin.turn(mass / (mass + other)),
                rates: Rates::new(species),
            }
        };
        let pairs = (0..components.len()).flat_map(|i| (0..=i).map(move |j| [i, j]));
        Self {
            pairs: pairs.map(pair).collect(),
            separable: Separable::new(&powers.exponents),
            powers: Arc::new(powers),
            scattering: Scattering {
                gas: gas.clone(),
                kelvin,
                finest: Burnett::new(degree, 1),
                degree,
            },
            components: components.into(),
            grid,
            unit,
            galerkin,
        }
    }

    /// The products of the spectral operator that take as long as one node takes here.
    pub fn products(grid: &TransportGrid, layout: NodeLayout) -> usize {
        (POINTS_PER_VALUE * layout.values()).div_ceil(grid.collision.volume())
    }

    /// Each species' ν at one `node`, whose collisions are `factor` times as frequent as they really are.
    pub fn frequencies(&self, node: &[Maxwellian], factor: f64) -> Vec<Frequency> {
        let mut sums = vec![[0.0; 2]; node.len()];
        for pair in &self.pairs {
            for (side, s, partner) in pair.sides() {
                let weight = factor
                    * self.unit
                    * self.components[partner].density
                    * node[partner].density.max(0.0);
                let frequencies =
                    pair.rates
                        .frequencies(&self.scattering, self.temperature(node), side);
                (sums[s].iter_mut().zip(frequencies))
                    .for_each(|(sum, frequency)| *sum += weight * frequency);
            }
        }
        let law = |([slow, fast], shape): ([f64; 2], &Maxwellian)| {
            let slope = (fast * fast - slow * slow).max(0.0) / self.powers.degree as f64;
            let at_rest = (slow * slow - MEAN_SQUARE * slope).max((LEAST_AT_REST * slow).powi(2));
            [at_rest, slope * shape.beta]
        };
        sums.into_iter().zip(node).map(law).collect()
    }

    /// Sets each value of a distribution to its ν, by the `law` about this `shape`.
    #[inline(always)]
    pub fn set_frequencies(
        grid: &TransportGrid,
        shape: &Maxwellian,
        [at_rest, slope]: Frequency,
        values: &mut [f64],
    ) {
        let square = |point: &Ordinate, axes: Range<usize>| -> f64 {
            axes.map(|axis| slope * (point.xi[axis] - shape.mean[axis]).powi(2))
                .sum()
        };
        let across = Vec::from_iter(
            grid.kept
                .iter()
                .map(|point| square(point, grid.dimension..3)),
        );
        for (row, point) in values.chunks_exact_mut(across.len()).zip(&grid.listed) {
            let along = at_rest + square(point, 0..grid.dimension);
            for (row, across) in row
                .as_chunks_mut::<4>()
                .0
                .iter_mut()
                .zip(across.as_chunks::<4>().0)
            {
                *row = across.map(|across| (along + across).sqrt());
            }
        }
    }

    /// The table of each distribution's polynomial, at up to [`LANES`] nodes with these `factors`. For each
    /// distribution, `integrals` has the table of d and then that of ν d.
    pub fn gains(&self, local: &[Maxwellian], factors: &[f64], integrals: &[f64]) -> Vec<f64> {
        let (species, size) = (self.components.len(), self.powers.table_len());
        let tables = || local.iter().zip(integrals.chunks_exact(2 * size));
        let expansions: Vec<Expansion> = tables()
            .map(|(shape, tables)| self.expansion(shape, &tables[..size]))
            .collect();
        let decays = self.decays(local, &expansions);
        let mut gains = Vec::with_capacity(local.len() * size);
        for (index, ((shape, tables), expansion)) in tables().zip(&expansions).enumerate() {
            let (node, s) = (index / species, index % species);
            let wanted = decays[s]
                .iter()
                .map(|decay| -factors[node] * decay[node])
                .collect();
            gains.extend(self.polynomial(
                shape,
                expansion,
                wanted,
                self.powers.in_order(&tables[size..]),
            ));
        }
        gains
    }

    /// The table of the polynomial that, times `shape`, has the modes of the d with these `integrals`. It has
    /// the higher ones only if that d is small.
    pub fn projection(&self, shape: &Maxwellian, integrals: &[f64]) -> Vec<f64> {
        let none = vec![0.0; self.powers.exponents.len()];
        let mut expansion = self.expansion(shape, integrals);
        let departure = expansion.modes[1..]
            .iter()
            .map(|mode| mode * mode)
            .sum::<f64>();
        let linear = (LINEAR * expansion.modes[0]).powi(2) + f64::MIN_POSITIVE;

        (expansion.shares[self.lowest()..].iter_mut())
            .for_each(|share| *share *= linear / (linear + departure));
        self.polynomial(shape, &expansion, none, self.powers.in_order(integrals))
    }

    fn temperature(&self, node: &[Maxwellian]) -> f64 {
        self.components[0].mass * self.components[0].half_width.powi(2) / node[0].beta
    }

    /// The number of modes up to the degree [`EXACT`].
    fn lowest(&self) -> usize {
        (self.powers.exponents)
            .partition_point(|exponents| exponents.iter().sum::<usize>() <= EXACT)
    }

    /// From the `integrals` of d. The series diverges where f has a second peak, so it ends before the
    /// first degree that outweighs the Maxwellian.
    fn expansion(&self, shape: &Maxwellian, integrals: &[f64]) -> Expansion {
        let (triangles, mut modes) = (hermite::in_powers(shape), self.powers.in_order(integrals));
        self.separable.apply(&triangles, &mut modes);
        modes[0] = (modes[0] + shape.density).max(0.0);
        let (mut shares, mut share) = (Vec::with_capacity(modes.len()), 1.0);
        let degree = |exponents: &[usize; 3]| exponents.iter().sum::<usize>();
        for alike in self
            .powers
            .exponents
            .chunk_by(|a, b| degree(a) == degree(b))
        {
            if degree(&alike[0]) > EXACT {
                let square: f64 = modes[shares.len()..][..alike.len()]
                    .iter()
                    .map(|mode| mode * mode)
                    .sum();
                let size = square / modes[0].powi(2).max(f64::MIN_POSITIVE);
                share /= 1.0 + size * size;
            }
            shares.resize(shares.len() + alike.len(), share);
        }
        (modes.iter_mut().zip(&shares)).for_each(|(mode, share)| *mode *= share);
        Expansion {
            triangles,
            modes,
            shares,
        }
    }

    /// By species, the rates at which collisions take each mode away.
    fn decays(&self, local: &[Maxwellian], expansions: &[Expansion]) -> Vec<Vec<Lanes>> {
        let (species, count) = (self.components.len(), self.powers.exponents.len());
        let [mut modes, mut decays] = [(); 2].map(|()| vec![vec![[0.0; LANES]; count]; species]);
        for (index, expansion) in expansions.iter().enumerate() {
            (modes[index % species].iter_mut().zip(&expansion.modes))
                .for_each(|(lanes, &mode)| lanes[index / species] = mode);
        }
        let (degree, mut work) = (self.powers.degree, Default::default());
        let mut rates = vec![[0.0; LANES]; galerkin::rate_place(degree, degree, [0, 0]) + 1];
        for pair in &self.pairs {
            for (lane, node) in local.chunks_exact(species).enumerate() {
                let values = pair
                    .rates
                    .of_functions(&self.scattering, self.temperature(node));
                (rates.iter_mut().zip(values))
                    .for_each(|(lanes, rate)| lanes[lane] = self.unit * rate);
            }
            let found = self.galerkin.decay(
                &pair.turn,
                &rates,
                pair.species.map(|s| &modes[s][..]),
                &mut work,
            );
            for (side, s, partner) in pair.sides() {
                let terms = decays[s]
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(found[side].as_flattened());
                terms.for_each(|(sum, term)| *sum += self.components[partner].density * term);
            }
        }
        decays
    }

    /// The table of the polynomial that, times `shape`, has the modes `wanted` plus those of some `integrals`.
    fn polynomial(
        &self,
        shape: &Maxwellian,
        Expansion {
            triangles, shares, ..
        }: &Expansion,
        mut wanted: Vec<f64>,
        integrals: Vec<f64>,
    ) -> Vec<f64> {
        let exponents = &self.powers.exponents;
        let low = self.lowest();
        let mut terms = integrals.clone();
        self.separable.apply(triangles, &mut terms);
        (terms.iter_mut().zip(&wanted).zip(shares))
            .for_each(|((term, wanted), share)| *term = share * (*term + wanted));
        self.separable.apply_transposed(triangles, &mut terms);

        // The grid cuts the tails off, so its sums are not quite the integrals.
        wanted.truncate(low);
        self.separable
            .apply(&hermite::inverse(triangles, EXACT), &mut wanted);
        let sums = self.grid.bell_sums(shape);
        let gram = DMatrix::from_fn(low, terms.len(), |row, column| {
            sums([0, 1, 2].map(|axis| exponents[row][axis] + exponents[column][axis]))
        });
        let mut terms = DVector::from(terms);
        let missing = DVector::from_fn(low, |row, _| wanted[row] + integrals[row]) - &gram * &terms;
        // A NaN ends the run as blown up, where a zero would lose mass in silence.
        let change = gram.columns(0, low).into_owned().lu().solve(&missing);
        let mut lowest = terms.rows_mut(0, low);
        lowest += change.unwrap_or(DVector::repeat(low, f64::NAN));

        self.powers.table(terms.iter().copied())
    }
}

impl Pair {
    /// Each side that a term acts on, with its species and its partner.
    fn sides(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let [i, j] = self.species;
        [(0, i, j), (1, j, i)]
            .into_iter()
            .take(1 + usize::from(i != j))
    }
}
