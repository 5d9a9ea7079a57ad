//! Mean free paths of a mixture in equilibrium.

use std::f64::consts::PI;

use super::Gas;

impl Gas {
    /// The mean free path of one species, m (Bird 1994, eq. 4.76); infinite in a vacuum.
    pub fn mean_free_path(&self, species: usize, densities: &[f64], temperature: f64) -> f64 {
        let mass = self.species[species].mass;
        let partners = self.pairs[species].iter().zip(&self.species).zip(densities);
        let collisions_per_metre: f64 = partners
            .map(|((pair, partner), density)| {
                let softening = (pair.t_ref / temperature).powf(pair.omega - 0.5);
                let cross_section = PI * pair.diameter.powi(2) * softening;
                density * cross_section * (1.0 + mass / partner.mass).sqrt()
            })
            .sum();
        collisions_per_metre.recip()
    }

    /// The mean of the species' free paths by mole fraction, m (Bird 1994, eq. 4.77); infinite in
    /// a vacuum.
    pub fn mixture_mean_free_path(&self, densities: &[f64], temperature: f64) -> f64 {
        let total: f64 = densities.iter().sum();
        if total <= 0.0 {
            return f64::INFINITY;
        }
        (0..self.species.len())
            .map(|i| densities[i] / total * self.mean_free_path(i, densities, temperature))
            .sum()
    }
}
