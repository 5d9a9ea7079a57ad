//! What the operator needs to know of each node's equilibrium.

use nalgebra::{DMatrix, SMatrix, SVector};

use super::Component;
use crate::velocity::moments::{self, COUNT, FIRST, Moments, SQUARES};
use crate::velocity::{Grid, Maxwellian};

/// The moments that collisions conserve: 1, ξ_x, ξ_y, ξ_z and |ξ|².
pub const CONSERVED: usize = 5;

/// The squared peculiar speed, in thermal speeds, from which a floor has its full value. Below it
/// the floor falls with that square, since a slow light molecule among heavy ones seldom collides.
pub const FLOOR_ONSET: f64 = 6.0;

/// The Maxwellians about which states are stored and collisions are evaluated.
///
/// A state holds f minus `reference`, so that f32 resolves a slow flow as well as a fast one. A
/// corrected operator acts on f minus `local`, so that a gas in equilibrium stays there exactly.
#[derive(Clone, Debug)]
pub struct Equilibria {
    /// One per species.
    pub reference: Vec<Maxwellian>,
    /// One per node and species.
    pub local: Vec<Maxwellian>,
    /// Per node and species, the least collision frequency. The cut-off would otherwise leave the
    /// corners of a box undamped.
    pub floors: Vec<f64>,
    /// By [`Conservation`] and node, the square row-major matrix from every species' conserved
    /// moments of a collision term to the polynomials which, times `local` at unit density, cancel
    /// its defect. `None` if the defect is left in.
    pub projections: Option<[Vec<f64>; 2]>,
}

/// Who keeps their momentum and energy. Each species always keeps its mass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conservation {
    /// Each species, in collisions within it. Left to the mixture, the defect of a fast heavy
    /// species would heat a light one.
    OfEachSpecies,
    /// The mixture, in all collisions.
    OfMixture,
}

impl Equilibria {
    /// For states that hold f itself, with nothing subtracted or corrected.
    pub fn none(nodes: usize, species: usize) -> Self {
        Self {
            reference: vec![Maxwellian::EMPTY; species],
            local: vec![Maxwellian::EMPTY; nodes * species],
            floors: vec![0.0; nodes * species],
            projections: None,
        }
    }

    /// Fills in `projections`: least-squares corrections, weighted by the local Maxwellians.
    pub fn conserving(mut self, grid: Grid, components: &[Component]) -> Self {
        let mut projections = [Vec::new(), Vec::new()];
        for local in self.local.chunks_exact(components.len()) {
            for (all, matrix) in projections.iter_mut().zip(of_node(grid, components, local)) {
                all.extend_from_slice(matrix.transpose().as_slice());
            }
        }
        self.projections = Some(projections);
        self
    }

    /// The polynomials that cancel the defect of a node's collision term, given the term's values.
    /// There are none if the defect is left in.
    pub fn correction(
        &self,
        kind: Conservation,
        grid: Grid,
        node: usize,
        rate: &[f64],
    ) -> Vec<Moments> {
        let Some(projections) = &self.projections else {
            return Vec::new();
        };
        let rates = moments::of_values(grid, rate);
        let size = CONSERVED * rates.len();
        let defects: Vec<f64> = rates
            .iter()
            .flat_map(|rate| conserved_moments(rate).data.0[0])
            .collect();
        let matrix = &projections[kind as usize][node * size * size..][..size * size];
        let polynomial = |rows: &[f64]| {
            let row = |row: usize| {
                rows[row * size..][..size]
                    .iter()
                    .zip(&defects)
                    .map(|(a, b)| a * b)
                    .sum()
            };
            selection().transpose() * SVector::<f64, CONSERVED>::from_fn(|index, _| row(index))
        };
        matrix
            .chunks_exact(CONSERVED * size)
            .map(polynomial)
            .collect()
    }
}

/// The conserved moments among all thirteen.
fn conserved_moments(moments: &Moments) -> SVector<f64, CONSERVED> {
    selection() * moments
}

fn selection() -> SMatrix<f64, CONSERVED, COUNT> {
    SMatrix::from_fn(|row, column| {
        let chosen = if row < SQUARES {
            column == row
        } else {
            (SQUARES..SQUARES + 3).contains(&column)
        };
        f64::from(chosen)
    })
}

/// The projection for each [`Conservation`].
fn of_node(grid: Grid, components: &[Component], local: &[Maxwellian]) -> [DMatrix<f64>; 2] {
    let species = components.len();
    let (size, constraints) = (CONSERVED * species, species + CONSERVED - 1);
    let mut totals = DMatrix::zeros(constraints, size);
    let mut shapes = DMatrix::zeros(size, constraints);
    let mut gram = DMatrix::zeros(size, size);
    for (s, (component, maxwellian)) in components.iter().zip(local).enumerate() {
        let first = CONSERVED * s;
        totals[(s, first)] = 1.0;
        shapes[(first, s)] = 1.0;
        for moment in FIRST..CONSERVED {
            let speed = component
                .half_width
                .powi(if moment == SQUARES { 2 } else { 1 });
            let carried = component.mass * speed;
            totals[(species + moment - 1, first + moment)] = component.density * carried;
            // The floor keeps the system regular in a vacuum.
            shapes[(first + moment, species + moment - 1)] =
                maxwellian.density.max(1e-12) * carried;
        }
        let block =
            selection() * moments::gram(grid, maxwellian, |_| 1.0) * selection().transpose();
        gram.fixed_view_mut::<CONSERVED, CONSERVED>(first, first)
            .copy_from(&block);
    }
    let multipliers = (&totals * &gram * &shapes).lu().solve(&totals);
    let of_mixture = multipliers.map(|multipliers| shapes * multipliers);
    [gram.try_inverse(), of_mixture].map(|matrix| -matrix.unwrap_or(DMatrix::zeros(size, size)))
}
