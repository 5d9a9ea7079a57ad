//! What the operator needs to know of each node's equilibrium.

use std::ops::Range;

use crate::velocity::{Maxwellian, NodeLayout};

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
    /// Per node and species, the share of the collision frequency that a sweep takes as loss.
    pub swept_shares: Vec<f64>,
    /// Per node, a factor on the collision rate. It is below one only in a captured front.
    pub rate_factors: Vec<f64>,
}

impl Equilibria {
    /// For states that hold f itself, with nothing subtracted.
    pub fn none(nodes: usize, species: usize) -> Self {
        Self {
            reference: vec![Maxwellian::EMPTY; species],
            local: vec![Maxwellian::EMPTY; nodes * species],
            floors: vec![0.0; nodes * species],
            swept_shares: vec![1.0; nodes * species],
            rate_factors: vec![1.0; nodes],
        }
    }

    /// Those of some of the nodes.
    pub fn at(&self, layout: NodeLayout, nodes: Range<usize>) -> Self {
        let distributions = layout.of_nodes(nodes.clone());
        Self {
            reference: self.reference.clone(),
            local: self.local[distributions.clone()].to_vec(),
            floors: self.floors[distributions.clone()].to_vec(),
            swept_shares: self.swept_shares[distributions].to_vec(),
            rate_factors: self.rate_factors[nodes].to_vec(),
        }
    }

    /// The Maxwellian that an operator subtracts from one distribution.
    pub fn base(&self, index: usize, corrected: bool) -> Maxwellian {
        let local = self.local[index];
        local.with_density(if corrected { local.density } else { 0.0 })
    }
}
