//! The local equilibria of a state, and the conservation of its collision term.

use boltzmix_core::collision::{
    Component, Equilibria, Production, are_disparate_masses, conserved,
};
use boltzmix_core::gas::Encounter;
use boltzmix_core::math::{largest, span, square};
use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::{self, FIRST, MomentMap, Moments};

use super::Problem;

/// The least collision frequency, over the mean one. Fast molecules collide more than the mean.
const FLOOR: f64 = 0.5;
/// The share of its collisions with a far lighter partner that a sweep takes as loss. They barely deflect
/// it, so the rest would come straight back as gain. Below a half, detail that has no gain would grow.
const SWEPT_SHARE: f64 = 0.55;
/// The widest spacing, in thermal speeds, on which the midpoint rule gives a Maxwellian's density
/// within 0.3 %.
const WIDEST_SPACING: f64 = 1.2;
/// How far a local Maxwellian's temperature may lie below and above the range of the case.
const TEMPERATURE_MARGINS: [f64; 2] = [0.8, 4.0];
/// How far its velocity may lie from the centre, as a share of the narrowest box.
const REACH: f64 = 0.8;

impl Problem {
    /// The equilibria of some nodes, from the moments of f there.
    pub fn equilibria(&self, moments: &[Moments]) -> Equilibria {
        let local = self.local_everywhere(moments);
        let (mut floors, mut swept_shares) = (Vec::new(), Vec::new());
        for node in self.layout().by_node(&local) {
            for s in 0..self.species() {
                let rates = self.rates(node, s, |pair, kelvin| pair.least_rate(kelvin));
                let (mut all, mut glancing) = (0.0, 0.0);
                for (rate, partner) in rates.zip(&self.components) {
                    let own = self.components[s].mass;
                    all += rate;
                    if partner.mass < own && are_disparate_masses(partner.mass, own) {
                        glancing += rate;
                    }
                }
                floors.push(FLOOR * all);
                let share = glancing / all.max(f64::MIN_POSITIVE);
                swept_shares.push(1.0 - share * (1.0 - SWEPT_SHARE));
            }
        }
        Equilibria {
            reference: self.reference.clone(),
            rate_factors: vec![1.0; self.layout().by_node(&local).len()],
            local,
            floors,
            swept_shares,
        }
    }

    /// The moments that the collision terms of one node should have, and the Gram matrices of its
    /// `local` Maxwellians.
    pub fn conserved(
        &self,
        local: &[Maxwellian],
        productions: &[Production],
    ) -> (Vec<Moments>, Vec<MomentMap>) {
        let grams: Vec<MomentMap> = local
            .iter()
            .map(|shape| self.grid.gram(shape, |_| 1.0))
            .collect();
        let wanted = |s: usize| conserved(&self.components, productions, s, &grams);
        ((0..grams.len()).map(wanted).collect(), grams)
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
        let rates = |s: usize| self.rates(node, s, |pair, kelvin| pair.mean_rate(kelvin));
        (0..self.species()).map(|s| rates(s).sum()).collect()
    }

    /// Those of one species with each partner, by some `rate` coefficient.
    fn rates(
        &self,
        node: &[Maxwellian],
        species: usize,
        rate: fn(Encounter, f64) -> f64,
    ) -> impl Iterator<Item = f64> {
        (0..self.species()).map(move |partner| {
            let density = self.components[partner].density * node[partner].density.max(0.0);
            let encounter = self.case.gas.encounter(species, partner);
            density * rate(encounter, self.kelvin(node)) * self.scales.rate()
        })
    }

    /// The least and the greatest scaled temperature that the grids can hold at all.
    pub(super) fn temperature_range(&self) -> [f64; 2] {
        let spacing = 2.0 / self.numerics.points_x.min(self.numerics.points) as f64;
        let resolved = largest(
            self.components
                .iter()
                .map(|c| c.mass * (c.half_width * spacing / WIDEST_SPACING).powi(2)),
        );
        let [coldest, heated] = [self.survey.coldest, self.survey.heated]
            .map(|kelvin| kelvin / self.scales.temperature);
        let [below, above] = TEMPERATURE_MARGINS;
        [resolved.min(below * coldest), above * heated]
    }

    /// The [`Self::local_maxwellians`] of each node.
    pub fn local_everywhere(&self, moments: &[Moments]) -> Vec<Maxwellian> {
        let nodes = self.layout().by_node(moments);
        nodes
            .flat_map(|node| self.local_maxwellians(node))
            .collect()
    }

    /// Any Maxwellians serve the operator, so wild ones near a vacuum are kept within the grid.
    pub fn local_maxwellians(&self, node: &[Moments]) -> Vec<Maxwellian> {
        let (velocity, temperature) = self.mixture_state(node).unwrap_or(([0.0; 3], 1.0));
        let [coldest, hottest] = self.temperature_range();
        let temperature = temperature.clamp(coldest, hottest);
        let reach = REACH * span(self.components.iter().map(|c| c.half_width)).0;
        let of_species = |(component, moments): (&Component, &Moments)| Maxwellian {
            density: moments[0],
            mean: velocity.map(|velocity| velocity.clamp(-reach, reach) / component.half_width),
            beta: component.mass * component.half_width.powi(2) / temperature,
        };
        self.components.iter().zip(node).map(of_species).collect()
    }
}
