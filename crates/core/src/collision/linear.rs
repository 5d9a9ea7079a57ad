//! The collision operator of a linear flow along a channel, as a matrix on Burnett functions.
//!
//! Such a flow departs from one fixed equilibrium by a d that is odd along the channel. Its loss is
//! ν d, and its gain is smooth, so some hundred polynomials hold it. docs/channels.md has the formulas.

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut, DVector};
use rayon::prelude::*;

use crate::math::polynomial::nearby_lagrange;
use crate::math::{by_row, evenly_spaced, square};
use crate::velocity::{Maxwellian, TransportGrid};

/// The speeds at which a collision frequency is tabulated, and the points of a polynomial among them.
const SPEEDS: usize = 49;
const STENCIL: usize = 4;
/// The degree to which the modes' weight has exact moments. A gas that only drifts then has no heat
/// flux, which near the continuum is a millionth of the drift.
const EXACT_DEGREE: usize = 4;
/// A grid cannot tell a function from the ones before it if less than this of its norm is new.
const LEAST_NEW: f64 = 1e-4;

/// What a gas in equilibrium does to a small departure, in scaled units.
pub struct Linearisation<'a> {
    /// Each species' equilibrium, at rest in its box.
    pub equilibria: &'a [Maxwellian],
    /// A species' collision frequency at a speed in ξ.
    pub frequency: &'a (dyn Fn(usize, f64) -> f64 + Sync),
    /// For a harmonic's degree l and a number of radial orders: by pair of species, the rates at
    /// which the first one's normalised Burnett functions decay through those of the second.
    pub brackets: &'a (dyn Fn(usize, usize) -> Vec<Vec<DMatrix<f64>>> + Sync),
}

/// The operator d ↦ −ν d + `expansions` · `mixing` · `projections`ᵀ d.
#[derive(Debug)]
pub struct Linear {
    /// ν, for each value of a node.
    pub frequencies: Vec<f64>,
    /// By species, with a row for each value and a column for each mode.
    pub projections: Vec<DMatrix<f64>>,
    /// Among the modes of all species.
    pub mixing: DMatrix<f64>,
    /// Like `projections`.
    pub expansions: Vec<DMatrix<f64>>,
}

/// A Burnett function: a Sonine polynomial times a solid harmonic about the x axis.
#[derive(Clone, Copy, PartialEq)]
struct Mode {
    order: usize,
    /// The harmonic's l and m.
    harmonic: [usize; 2],
}

/// One species' modes on a grid.
struct Basis {
    /// The weights of the grid, and the equilibrium on it.
    weights: DVector<f64>,
    equilibrium: DVector<f64>,
    frequencies: DVector<f64>,
    /// The polynomials, made orthonormal on the grid in the order of their degree.
    values: DMatrix<f64>,
}

impl Linear {
    /// On the polynomials up to `degree`, or up to the highest that the grid can tell apart.
    pub fn new(grid: &TransportGrid, gas: &Linearisation, degree: usize) -> Self {
        let modes = Mode::all(grid.dimension, degree);
        let species = 0..gas.equilibria.len();
        let bases = (species.clone().into_par_iter()).map(|s| Basis::new(grid, gas, s, &modes));
        let Some(mut bases) = bases.collect::<Option<Vec<Basis>>>() else {
            assert!(degree > 1, "every grid holds a velocity");
            return Self::new(grid, gas, degree - 1);
        };
        let brackets: Vec<_> = (1..degree + 1)
            .into_par_iter()
            .map(|l| (gas.brackets)(l, (degree - l) / 2 + 1))
            .collect();
        let size = modes.len() + 1;
        let mut mixing = DMatrix::from_fn(
            species.len() * size,
            species.len() * size,
            |row, column| match [row, column].map(|at| modes.get(at % size)) {
                [Some(own), Some(other)] if own.harmonic == other.harmonic => {
                    -brackets[own.harmonic[0] - 1][row / size][column / size]
                        [(own.order, other.order)]
                }
                _ => 0.0,
            },
        );
        let finest = (modes.iter().position(|mode| mode.harmonic[0] == degree))
            .expect("each degree has a harmonic");
        let (mut projections, mut expansions) = (Vec::new(), Vec::new());
        for (s, basis) in bases.iter_mut().enumerate() {
            basis.match_decay(finest, -mixing[(s * size + finest, s * size + finest)]);
            let (values, gain) = basis.with_gain();
            let mut block = mixing.view_mut((s * size, s * size), (size, size));
            block += gain;
            projections.push(by_row(&basis.weights, &values));
            expansions.push(by_row(&basis.equilibrium, &values));
        }
        Self {
            frequencies: bases
                .iter()
                .flat_map(|basis| &basis.frequencies)
                .copied()
                .collect(),
            projections,
            mixing,
            expansions,
        }
    }

    /// The values that [`Self::new`] holds at its end: each species' basis, projections and expansions,
    /// one more basis, and the mixing.
    pub fn values(grid: &TransportGrid, species: usize, degree: usize) -> usize {
        let modes = Mode::all(grid.dimension, degree).len() + 1;
        (3 * species + 1) * grid.len() * modes + (species * modes).pow(2)
    }

    /// Sets `rates` to the collision term of the `states` of some nodes.
    pub fn apply(&self, states: &[f64], rates: &mut [f64]) {
        let (node_len, (length, size)) = (self.frequencies.len(), self.projections[0].shape());
        let nodes = states.len() / node_len;
        for ((rate, state), frequency) in rates
            .iter_mut()
            .zip(states)
            .zip(self.frequencies.iter().cycle())
        {
            *rate = -frequency * state;
        }
        // A copy, since nalgebra's product of small matrices overruns a view whose rows are strided.
        let states = DMatrixView::from_slice(states, node_len, nodes).transpose();
        let mut modes = DMatrix::zeros(nodes, self.mixing.ncols());
        for (s, projection) in self.projections.iter().enumerate() {
            (modes.columns_mut(s * size, size)).gemm(
                1.0,
                &states.columns(s * length, length),
                projection,
                0.0,
            );
        }
        let gains = &self.mixing * modes.transpose();
        let mut rates = DMatrixViewMut::from_slice(rates, node_len, nodes);
        for (s, expansion) in self.expansions.iter().enumerate() {
            (rates.rows_mut(s * length, length)).gemm(
                1.0,
                expansion,
                &gains.rows(s * size, size),
                1.0,
            );
        }
    }
}

impl Mode {
    /// Those that a flow along y through a slab, or along z through a plane, can have. The first is
    /// the velocity along the channel.
    fn all(dimension: usize, degree: usize) -> Vec<Self> {
        let mut modes = Vec::new();
        for total in 1..=degree {
            for order in 0..total.div_ceil(2) {
                let l = total - 2 * order;
                let highest = if dimension == 1 { 1 } else { l };
                modes.extend((1..=highest).map(|m| Self {
                    order,
                    harmonic: [l, m],
                }));
            }
        }
        modes
    }

    /// A column for each of `modes`, at velocities in thermal speeds. Each has a positive leading
    /// term, and any norm. `axis` is the channel's.
    fn tabulate(modes: &[Self], velocities: &[[f64; 3]], axis: usize) -> DMatrix<f64> {
        let each = |value: fn([f64; 3]) -> f64| {
            DVector::from_iterator(velocities.len(), velocities.iter().map(|&c| value(c)))
        };
        let (x, y, z, energy) = (each(|c| c[0]), each(|c| c[1]), each(|c| c[2]), each(square));
        let column = |order: usize, l: usize, m: usize| {
            modes.iter().position(|&mode| {
                mode == Self {
                    order,
                    harmonic: [l, m],
                }
            })
        };
        let (mut values, none) = (DMatrix::zeros(x.len(), modes.len()), each(|_| 0.0));
        // The parts of (y + iz)ᵐ start Legendre's recurrence in l, and that Laguerre's.
        let mut around = [y.clone(), z.clone()];
        for m in (1..).take_while(|&m| column(0, m, m).is_some()) {
            let [mut lower, mut harmonic] = [none.clone(), around[axis - 1].clone()];
            for l in (m..).take_while(|&l| column(0, l, m).is_some()) {
                let [mut before, mut own] = [none.clone(), harmonic.clone()];
                for (order, column) in (0..).map_while(|order| column(order, l, m)).enumerate() {
                    values.set_column(column, &own);
                    let (p, alpha) = (order as f64, l as f64 + 0.5);
                    before.zip_zip_apply(&own, &energy, |before, own, energy| {
                        *before = (energy - 2.0 * p - 1.0 - alpha) * own - p * (p + alpha) * *before
                    });
                    std::mem::swap(&mut before, &mut own);
                }
                let next = x.component_mul(&harmonic) * (2 * l + 1) as f64
                    - energy.component_mul(&lower) * (l + m) as f64;
                lower = std::mem::replace(&mut harmonic, next / (l + 1 - m) as f64);
            }
            let [re, im] = &around;
            around = [
                re.component_mul(&y) - im.component_mul(&z),
                re.component_mul(&z) + im.component_mul(&y),
            ];
        }
        values
    }
}

impl Basis {
    /// `None` if the grid is too coarse for the modes.
    fn new(
        grid: &TransportGrid,
        gas: &Linearisation,
        species: usize,
        modes: &[Mode],
    ) -> Option<Self> {
        let (shape, points) = (
            gas.equilibria[species],
            grid.velocities().collect::<Vec<_>>(),
        );
        let speeds: Vec<f64> = evenly_spaced(0.0, 3f64.sqrt(), SPEEDS).collect();
        let table = DVector::from_iterator(
            SPEEDS,
            speeds.iter().map(|&speed| (gas.frequency)(species, speed)),
        );
        let by_point =
            |value: &dyn Fn(usize) -> f64| DVector::from_fn(points.len(), |at, _| value(at));
        let frequency = |at: usize| {
            table.dot(&DVector::from(nearby_lagrange(
                &speeds,
                STENCIL,
                square(points[at].xi).sqrt(),
            )))
        };
        let (weights, equilibrium) = (
            by_point(&|at| points[at].weight),
            grid.exact_to(EXACT_DEGREE, &shape),
        );
        let masses = weights.component_mul(&equilibrium);

        let peculiar: Vec<_> = points
            .iter()
            .map(|point| point.xi.map(|xi| xi * shape.beta.sqrt()))
            .collect();
        let mut values = Mode::tabulate(modes, &peculiar, grid.dimension);
        for mut column in values.column_iter_mut() {
            column /= column.component_mul(&column).dot(&masses).abs().sqrt();
        }
        let factor = gram(&values, &masses).cholesky()?.unpack();
        let inverse = (factor.diagonal().min() > LEAST_NEW).then(|| factor.try_inverse())??;
        Some(Self {
            values: values * inverse.transpose(),
            frequencies: by_point(&frequency),
            weights,
            equilibrium,
        })
    }

    /// Scales ν so that it gives the finest harmonic its true `rate` of decay. ν alone damps all finer
    /// ones, and small deflections do little to those too. This is the delta-M method of
    /// W. J. Wiscombe, J. Atmos. Sci. 34 (1977).
    fn match_decay(&mut self, mode: usize, rate: f64) {
        let masses = self.weights.component_mul(&self.equilibrium);
        let squares = self.values.column(mode).map(|entry| entry * entry);
        self.frequencies *= rate / squares.component_mul(&masses).dot(&self.frequencies);
    }

    /// The modes with one more, and the matrix that gives back on them what ν takes. The last is the
    /// part of ν times the velocity that no other holds, with which momentum is kept exactly.
    fn with_gain(&self) -> (DMatrix<f64>, DMatrix<f64>) {
        let lost = self.values.column(0).component_mul(&self.frequencies);
        let gain = gram(
            &self.values,
            &self
                .weights
                .component_mul(&self.equilibrium)
                .component_mul(&self.frequencies),
        );
        let (count, rest) = (gain.ncols(), lost - &self.values * gain.column(0));
        let (mut values, mut gain) = (
            self.values.clone().insert_column(count, 0.0),
            gain.resize(count + 1, count + 1, 0.0),
        );
        values.set_column(count, &rest);
        (gain[(0, count)], gain[(count, 0)]) = (1.0, 1.0);
        (values, gain)
    }
}

/// The weighted products of each column with each.
fn gram(values: &DMatrix<f64>, weights: &DVector<f64>) -> DMatrix<f64> {
    values.transpose() * by_row(weights, values)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::seeded;

    /// A thread's batch is small on a machine with many cores.
    #[test]
    fn a_batch_of_any_size_gives_each_node_its_own_term() {
        let (length, size, mut random) = (40, 7, seeded(3));
        let mut matrix = |rows, columns| DMatrix::from_fn(rows, columns, |_, _| random() - 0.5);
        let linear = Linear {
            frequencies: vec![2.0; length],
            projections: vec![matrix(length, size)],
            mixing: matrix(size, size),
            expansions: vec![matrix(length, size)],
        };
        let gain = &linear.expansions[0] * &linear.mixing * linear.projections[0].transpose();
        for nodes in 1..=8 {
            let (states, mut rates) = (matrix(length, nodes), DMatrix::zeros(length, nodes));
            linear.apply(states.as_slice(), rates.as_mut_slice());
            assert!(
                (rates - (&gain * &states - &states * 2.0)).norm() < 1e-12,
                "{nodes} nodes"
            );
        }
    }
}
