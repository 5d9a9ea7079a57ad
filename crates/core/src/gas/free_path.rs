//! Mean free paths of a mixture in equilibrium.

use super::Gas;

impl Gas {
    /// The mean free path of one species, m (Bird 1994, eq. 4.76); infinite in a vacuum.
    pub fn mean_free_path(&self, species: usize, densities: &[f64], temperature: f64) -> f64 {
        let mass = self.species[species].mass;
        let partners = self.species.iter().zip(densities).enumerate();
        let collisions_per_metre: f64 = partners
            .map(|(j, (partner, density))| {
                let area = self.encounter(species, j).area(temperature);
                density * area * (1.0 + mass / partner.mass).sqrt()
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
