//! The least change that makes a collision term conserve mass, momentum and energy.

use nalgebra::{SMatrix, SVector};

use super::Component;
use crate::velocity::moments::{COUNT, MomentMap, Moments, SQUARES};

/// The moments that collisions conserve: 1, ξ_x, ξ_y, ξ_z and |ξ|².
const CONSERVED: usize = 5;

type Conserved = SVector<f64, CONSERVED>;

/// The moments of one species' collision term at one node, before any correction.
#[derive(Clone, Debug)]
pub struct Production {
    /// By partner, of the collisions with another species, on the collision grid. Its own is zero.
    pub exchanges: Vec<Moments>,
    /// Of all collisions, on the collision grid.
    pub total: Moments,
    /// Of all collisions, on the transport grid.
    pub transported: Moments,
}

impl Production {
    /// From the moments on the collision grid after each partner's term in turn. The collisions
    /// within the species come last, so those moments are the total.
    pub fn from_running_sums(species: usize, sums: &[Moments], transported: Moments) -> Self {
        let mut before = Moments::zeros();
        let exchange = |(partner, &sum): (usize, &Moments)| match partner == species {
            true => Moments::zeros(),
            false => sum - std::mem::replace(&mut before, sum),
        };
        Self {
            exchanges: sums.iter().enumerate().map(exchange).collect(),
            total: sums[species],
            transported,
        }
    }
}

/// The moments that one species' collision term should have, from the `productions` of its node.
/// Each change is a polynomial times the local Maxwellian, whose Gram matrices are `grams`.
///
/// Each pair of species conserves by itself, so no defect of a bulk gas heats a trace. A pair's
/// defect is mostly collisions that the gain counts and the loss does not. With their mass taken
/// out, the energy that those bring each partner is in inverse proportion to its mass, so weighting
/// the two values of the exchange by mass cancels it.
pub fn conserved(
    components: &[Component],
    productions: &[Production],
    species: usize,
    grams: &[MomentMap],
) -> Moments {
    let (own, gram) = (components[species], &grams[species]);
    let exchanged = |s: usize, partner: usize| {
        let (moments, shape) = (productions[s].exchanges[partner], grams[s].column(0));
        selection() * (moments - shape * (moments[0] / shape[0]))
    };
    let exchange = |(partner, other): (usize, &Component)| {
        let gained = exchanged(species, partner);
        let lost =
            -exchanged(partner, species).component_mul(&units(other).component_div(&units(&own)));
        let share = other.mass / (own.mass + other.mass);
        gained.lerp(&lost, share)
    };
    let mut wanted: Conserved = components.iter().enumerate().map(exchange).sum();
    wanted[0] = 0.0;
    let (modes, total) = (gram * selection().transpose(), productions[species].total);
    let polynomial = (selection() * modes)
        .lu()
        .solve(&(wanted - selection() * total));
    total + modes * polynomial.unwrap_or(Conserved::repeat(f64::NAN))
}

/// What each of a species' conserved moments is worth in the mixture's mass, momentum and energy.
fn units(component: &Component) -> Conserved {
    let width = component.half_width;
    Conserved::from([1.0, width, width, width, width * width])
        * (component.density * component.mass)
}

/// The map from all thirteen moments to the conserved ones.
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
