//! Transport coefficients of a mixture by Chapman–Enskog theory.

use nalgebra::{DMatrix, DVector};
use serde::Serialize;

use super::brackets::Burnett;
use super::{BOLTZMANN, Gas};
use crate::math::by_pair;

/// Sonine polynomials for each species. More change the noble gases' values by less than 10⁻⁴, or
/// their thermal diffusion by 10⁻³.
pub(super) const ORDER: usize = 12;
/// One standard atmosphere, Pa.
const ATMOSPHERE: f64 = 101_325.0;
/// The mole fraction that stands for an absent species.
const TRACE: f64 = 1e-9;

/// A mixture's transport coefficients near equilibrium. Lists follow the order of the species.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Properties {
    /// The names of the species.
    pub species: Vec<String>,
    /// Their mole fractions.
    pub fractions: Vec<f64>,
    /// Temperature, K.
    pub temperature: f64,
    /// The pressure that `diffusion` is inversely proportional to: 101325 Pa.
    pub pressure: f64,
    /// Shear viscosity, Pa s.
    pub viscosity: f64,
    /// Thermal conductivity once diffusion has ceased, W/(m K).
    pub conductivity: f64,
    /// Maxwell–Stefan coefficients Dᵢⱼ, m²/s. The diagonal has each pure gas's self-diffusion.
    pub diffusion: Vec<Vec<f64>>,
    /// αᵢⱼ in ∇xᵢ = −Σⱼ xᵢ xⱼ αᵢⱼ ∇ln T: positive if species i gathers on the cold side.
    pub thermal_diffusion_factor: Vec<Vec<f64>>,
    /// Doubts about the molecular model at this temperature.
    pub warnings: Vec<String>,
}

impl Gas {
    /// The viscosity of a mixture with these amounts of each species, Pa s.
    pub fn viscosity(&self, amounts: &[f64], temperature: f64) -> f64 {
        Operator::new(self, 2, ORDER, amounts, temperature).viscosity(temperature)
    }

    /// The rarefaction δ = pH/(μc) of a gap of one metre.
    pub fn rarefaction(&self, densities: &[f64], temperature: f64) -> f64 {
        let masses = self.species.iter().zip(densities);
        let mass_density: f64 = masses.map(|(species, n)| species.mass * n).sum();
        let pressure = densities.iter().sum::<f64>() * BOLTZMANN * temperature;
        (0.5 * pressure * mass_density).sqrt() / self.viscosity(densities, temperature)
    }

    /// All coefficients of a mixture with these amounts of each species.
    pub fn properties(&self, amounts: &[f64], temperature: f64) -> Properties {
        self.properties_to(ORDER, amounts, temperature)
    }

    pub(super) fn properties_to(
        &self,
        order: usize,
        amounts: &[f64],
        temperature: f64,
    ) -> Properties {
        let (count, total) = (self.species.len(), amounts.iter().sum::<f64>());
        let vector = Operator::new(self, 1, order, amounts, temperature);
        let x = &vector.fractions;
        let speed = |i: usize| (BOLTZMANN * temperature / self.species[i].mass).sqrt();
        // Each species' velocity comes first, then each one's heat flux, then the higher orders.
        let matrix = vector.matrix();
        let rest = matrix.nrows() - count;
        let higher = inverse(matrix.view((count, count), (rest, rest)).into());

        let heating = DVector::from_fn(count, |i, _| 2.5f64.sqrt() * speed(i));
        let response = higher.columns(0, count) * &heating;
        let thermal_friction = |i: usize, j: usize| {
            let [own, cross] = &vector.brackets[i][j];
            let term = |p: usize| {
                let of = |species: usize| response[(p - 1) * count + species];
                own[(0, p)] * of(i) + cross[(0, p)] * of(j)
            };
            -(1..order).map(term).sum::<f64>() / speed(i)
        };
        let friction = matrix.view((0, 0), (count, count))
            - matrix.view((0, count), (count, rest))
                * &higher
                * matrix.view((count, 0), (rest, count));
        let mobility = |i: usize, j: usize| match i == j {
            true => inverse(vector.brackets[i][i][0].clone())[(0, 0)],
            false => -x[j] / friction[(i, j)],
        };
        let density = ATMOSPHERE / (BOLTZMANN * temperature);
        Properties {
            species: self
                .species
                .iter()
                .map(|species| species.name.clone())
                .collect(),
            fractions: amounts.iter().map(|amount| amount / total).collect(),
            temperature,
            pressure: ATMOSPHERE,
            viscosity: Operator::new(self, 2, order, amounts, temperature).viscosity(temperature),
            conductivity: BOLTZMANN
                * (0..count)
                    .map(|i| x[i] * heating[i] * response[i])
                    .sum::<f64>(),
            diffusion: by_pair(count, |i, j| {
                speed(i) * speed(j) * mobility(i.min(j), i.max(j)) / density
            }),
            thermal_diffusion_factor: by_pair(count, |i, j| {
                0.5 * (thermal_friction(i, j) - thermal_friction(j, i))
            }),
            warnings: self.doubts(temperature),
        }
    }
}

/// A mixture's linearised collision operator on the Burnett functions of one degree.
struct Operator {
    fractions: Vec<f64>,
    /// [`Burnett::brackets`] of species i with species j.
    brackets: Vec<Vec<[DMatrix<f64>; 2]>>,
}

impl Operator {
    fn new(gas: &Gas, degree: usize, order: usize, amounts: &[f64], temperature: f64) -> Self {
        let (basis, total) = (Burnett::new(degree, order), amounts.iter().sum::<f64>());
        let mass = |i: usize| gas.species[i].mass;
        Self {
            fractions: amounts.iter().map(|n| (n / total).max(TRACE)).collect(),
            brackets: by_pair(amounts.len(), |i, j| {
                basis.brackets(
                    gas.encounter(i, j),
                    mass(i) / (mass(i) + mass(j)),
                    temperature,
                )
            }),
        }
    }

    /// The rates of decay at unit density, with the species counted fastest.
    fn matrix(&self) -> DMatrix<f64> {
        let count = self.fractions.len();
        let size = count * self.brackets[0][0][0].nrows();
        DMatrix::from_fn(size, size, |row, column| {
            let (i, j, orders) = (row % count, column % count, (row / count, column / count));
            let partners = self.brackets[i].iter().zip(&self.fractions);
            let own: f64 = partners.map(|([own, _], x)| x * own[orders]).sum();
            self.fractions[j] * self.brackets[i][j][1][orders] + if i == j { own } else { 0.0 }
        })
    }

    /// For degree 2.
    fn viscosity(&self, temperature: f64) -> f64 {
        let (count, times) = (self.fractions.len(), inverse(self.matrix()));
        let of_species = |i: usize| self.fractions[i] * times.view((i, 0), (1, count)).sum();
        BOLTZMANN * temperature * (0..count).map(of_species).sum::<f64>()
    }
}

/// NaN if there is none, as for molecules that never collide.
fn inverse(matrix: DMatrix<f64>) -> DMatrix<f64> {
    let size = matrix.nrows();
    (matrix.lu().try_inverse()).unwrap_or_else(|| DMatrix::from_element(size, size, f64::NAN))
}
