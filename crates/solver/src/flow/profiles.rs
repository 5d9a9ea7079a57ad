//! The paper's macroscopic quantities and transport coefficients, from moments.

use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::largest;
use boltzmix_core::space::Mesh;
use boltzmix_core::space::Point;
use boltzmix_core::velocity::moments::{self, FIRST, Moments, SQUARES, THIRD};
use rayon::prelude::*;

use super::Flow;

/// Below this share of its greatest density, a gas has no velocity or temperature of its own.
const ABSENT: f64 = 1e-7;
/// Nor has it below this many times the depth to which its density dips under zero at a front.
const UNDERSHOOTS: f64 = 5.0;

/// One quantity at several places.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Column {
    /// The header: the quantity, followed by `_` and the name for one species.
    pub name: String,
    /// The quantity alone, such as `T` or `Pxy`.
    pub quantity: &'static str,
    /// The species' place in the case; `None` for the mixture.
    pub species: Option<usize>,
    /// The values, in SI units.
    pub values: Vec<f64>,
}

/// Columns of equal length. The first is `x`, or `t` in a table of loads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// In the order of the CSV file.
    pub columns: Vec<Column>,
}

impl Table {
    /// The values under a header such as `uy` or `T_Ar`.
    pub fn get(&self, name: &str) -> Option<&[f64]> {
        self.columns
            .iter()
            .find(|column| column.name == name)
            .map(|column| &column.values[..])
    }
}

/// A quantity, the species it belongs to, and its value.
type Entry = (&'static str, Option<usize>, f64);

impl Flow {
    /// The columns of `profiles.csv` at places in metres, from the DG polynomials.
    ///
    /// Where a species is absent, its velocity and temperatures are the mixture's. In a plane
    /// region they are the [`Self::fields`] along the line of constant y through its middle.
    pub fn profiles(&self, places: &[f64]) -> Table {
        if !self.domain().has_profiles() {
            return self.fields(
                &places
                    .iter()
                    .map(|&x| self.on_middle_line(x))
                    .collect::<Vec<_>>(),
            );
        }
        let noise = self.noise_levels();
        self.tabulate(places, |x| self.quantities(&self.at(x), &noise, false))
    }

    /// The same columns and their y counterparts at places `[x, y]` in metres. They are NaN where
    /// there is no gas. A slab has no column `y`.
    pub fn fields(&self, places: &[[f64; 2]]) -> Table {
        let moments = |&place: &Point| match &self.mesh {
            Mesh::Plane(plane) => plane
                .shares(self.scaled(place))
                .map(|shares| self.by_shares(&shares)),
            Mesh::Line(_) => self.contains(place).then(|| self.nearest(place)),
        };
        self.fields_of(places, &places.par_iter().map(moments).collect::<Vec<_>>())
    }

    /// [`Self::fields`] from each species' moments at the places that have any.
    #[doc(hidden)]
    pub fn fields_of(&self, places: &[Point], moments: &[Option<Vec<Moments>>]) -> Table {
        let (noise, axes) = (self.noise_levels(), self.domain().coordinates());
        let mut outside = self.quantities(&self.at_node(0), &noise, true);
        outside.iter_mut().for_each(|entry| entry.2 = f64::NAN);
        let row = |place: Point, moments: Option<&Vec<Moments>>| -> Vec<Entry> {
            let values = moments.map_or(outside.clone(), |moments| {
                self.quantities(moments, &noise, true)
            });
            (0..axes)
                .map(|axis| (["x", "y"][axis], None, place[axis]))
                .chain(values)
                .collect()
        };
        let rows =
            (places.iter().zip(moments)).map(|(&place, moments)| row(place, moments.as_ref()));
        self.table(row([0.0; 2], None), rows)
    }

    /// The viscosities `mu = −Pxy / (∂uy/∂x)` and diffusion coefficients `D` that the profiles
    /// imply. Each is NaN where its gradient vanishes, and in a plane region.
    pub fn coefficients(&self, places: &[f64]) -> Table {
        let (noise, slopes) = (self.noise_levels(), self.slopes());
        self.tabulate(places, |x| {
            let (values, slopes) = (self.at(x), slopes.at(x));
            let profile = self.quantities(&values, &noise, false);
            let find = |quantity, species| {
                profile
                    .iter()
                    .find(|entry| (entry.0, entry.1) == (quantity, species))
                    .map_or(f64::NAN, |entry| entry.2)
            };
            // A gradient is nothing if it changes less than rounding does across the domain.
            let over = |flux: f64, gradient: f64, scale: f64| {
                if gradient.abs() * (self.extent[1] - self.extent[0]) > 1e-6 * scale {
                    -flux / gradient
                } else {
                    f64::NAN
                }
            };
            let speed = (find("p", None) / find("rho", None)).sqrt();
            let viscosity = |value: &Moments, slope: &Moments, species| {
                over(
                    find("Pxy", species),
                    quotient_slope(value, slope, FIRST + 1),
                    speed,
                )
            };
            let mut row = vec![(
                "mu",
                None,
                viscosity(
                    &self.mass_weighted(&values),
                    &self.mass_weighted(&slopes),
                    None,
                ),
            )];
            let (all, all_slope): (Moments, Moments) = (values.iter().sum(), slopes.iter().sum());
            for (s, (own, slope)) in values.iter().zip(&slopes).enumerate() {
                // The paper's formula for two species, with all the others as the second.
                let flux = (own[FIRST] - own[0] / all[0] * all[FIRST]) / all[0];
                let gradient = (slope[0] - own[0] / all[0] * all_slope[0]) / all[0];
                row.extend([
                    ("mu", Some(s), viscosity(own, slope, Some(s))),
                    ("D", Some(s), over(flux, gradient, 1e3 * own[0] / all[0])),
                ]);
            }
            row
        })
    }

    /// For each column of a slab's [`Self::profiles`], its largest jump between two elements.
    #[doc(hidden)]
    pub fn jumps(&self) -> Vec<f64> {
        let (noise, order) = (self.noise_levels(), self.mesh.order());
        let row = |node: usize| self.quantities(&self.at_node(node), &noise, false);
        // The first column is x.
        let mut jumps = vec![0.0; 1 + row(0).len()];
        for first in (order..self.mesh.nodes()).step_by(order) {
            let sides = row(first - 1).into_iter().zip(row(first));
            for (jump, (left, right)) in jumps[1..].iter_mut().zip(sides) {
                *jump = (left.2 - right.2).abs().max(*jump);
            }
        }
        jumps
    }

    /// For each species, the density below which it is lost in the errors of the method.
    #[doc(hidden)]
    pub fn noise_levels(&self) -> Vec<f64> {
        let species = self.names.len();
        let at_node = |own: &[f64; moments::COUNT]| (ABSENT * own[0]).max(-UNDERSHOOTS * own[0]);
        (0..species)
            .map(|s| largest(self.moments.iter().skip(s).step_by(species).map(at_node)))
            .collect()
    }

    /// One row of the profiles, from each species' moments, `with_y` counterparts or not.
    fn quantities(&self, species: &[Moments], noise: &[f64], with_y: bool) -> Vec<Entry> {
        let (density, by_mass) = (
            species.iter().map(|moments| moments[0]).sum::<f64>(),
            self.mass_weighted(species),
        );
        let present = density > largest(noise.iter().copied()) && is_warm(&by_mass);
        let per = |value: f64, amount: f64| if present { value / amount } else { 0.0 };
        let velocity = [0, 1, 2].map(|axis| per(by_mass[FIRST + axis], by_mass[0]));
        let about = |velocity: [f64; 3], moments: &Moments| {
            moments::change_of_variable(1.0, velocity.map(|component| -component)) * moments
        };
        let at_rest = |velocity: [f64; 3]| [0, 1, 2].map(|axis| velocity[axis] + self.centre[axis]);

        let stress = about(velocity, &by_mass);
        let pressure = moments::energy(&stress) / 3.0;
        let temperature = per(pressure, density * BOLTZMANN);
        let [ux, uy, uz] = at_rest(velocity).map(|component| per(component, 1.0));
        let mut mixture = vec![
            ("n", density),
            ("rho", by_mass[0]),
            ("ux", ux),
            ("uy", uy),
            ("uz", uz),
            ("T", temperature),
            ("p", pressure),
        ];
        mixture.extend(
            ["Pxx", "Pyy", "Pzz", "Pxy", "Pxz", "Pyz"]
                .into_iter()
                .zip(stress.iter().skip(SQUARES).copied()),
        );
        mixture.extend(
            ["qx", "qy", "qz"]
                .into_iter()
                .zip(stress.iter().skip(THIRD).map(|third| 0.5 * third)),
        );
        let mut row: Vec<Entry> = mixture
            .into_iter()
            .map(|(quantity, value)| (quantity, None, value))
            .collect();

        for (s, (own, mass)) in species.iter().zip(&self.masses).enumerate() {
            let (mut own_velocity, mut temperatures) = (velocity, [temperature; 3]);
            if own[0] > noise[s] && is_warm(own) {
                own_velocity = [0, 1, 2].map(|axis| own[FIRST + axis] / own[0]);
                let peculiar = about(own_velocity, own);
                temperatures =
                    [0, 1, 2].map(|axis| mass * peculiar[SQUARES + axis] / (own[0] * BOLTZMANN));
            }
            let ([ux, uy, uz], [tx, ty, tz], stress) = (
                at_rest(own_velocity),
                temperatures,
                about(velocity, own) * *mass,
            );
            let values = [
                own[0],
                ux,
                uy,
                uz,
                (tx + ty + tz) / 3.0,
                tx,
                ty,
                tz,
                own_velocity[0] - velocity[0],
                stress[moments::second(0, 1)],
                0.5 * stress[THIRD],
            ];
            let quantities = [
                "n", "ux", "uy", "uz", "T", "Tx", "Ty", "Tz", "vDx", "Pxy", "qx",
            ];
            row.extend(
                quantities
                    .into_iter()
                    .zip(values)
                    .map(|(quantity, value)| (quantity, Some(s), value)),
            );
            let along_y = [
                ("vDy", Some(s), own_velocity[1] - velocity[1]),
                ("qy", Some(s), 0.5 * stress[THIRD + 1]),
            ];
            row.extend(along_y.into_iter().filter(|_| with_y));
        }
        row.extend(
            species
                .iter()
                .enumerate()
                .map(|(s, own)| ("conc", Some(s), per(own[0], density))),
        );
        row.extend(self.entropy.map(|entropy| ("H", None, entropy)));
        row
    }

    /// The moments of the mixture's mass.
    #[doc(hidden)]
    pub fn mass_weighted(&self, species: &[Moments]) -> Moments {
        species
            .iter()
            .zip(&self.masses)
            .map(|(moments, mass)| moments * *mass)
            .sum()
    }

    fn tabulate(&self, places: &[f64], row: impl Fn(f64) -> Vec<Entry>) -> Table {
        let with_place = |&x: &f64| [("x", None, x)].into_iter().chain(row(x)).collect();
        self.table(with_place(&self.extent[0]), places.iter().map(with_place))
    }

    /// Rows that are all like `example`.
    fn table(&self, example: Vec<Entry>, rows: impl Iterator<Item = Vec<Entry>>) -> Table {
        let column = |(quantity, species, _): Entry| Column {
            name: species.map_or(quantity.into(), |s| format!("{quantity}_{}", self.names[s])),
            quantity,
            species,
            values: Vec::new(),
        };
        let mut columns: Vec<Column> = example.into_iter().map(column).collect();
        for row in rows {
            (columns.iter_mut().zip(row)).for_each(|(column, entry)| column.values.push(entry.2));
        }
        Table { columns }
    }
}

/// The derivative of a moment divided by the density.
fn quotient_slope(value: &Moments, slope: &Moments, moment: usize) -> f64 {
    (slope[moment] - value[moment] / value[0] * slope[0]) / value[0]
}

/// Whether moments give a positive temperature, as those of any real gas do.
fn is_warm(moments: &Moments) -> bool {
    moments::energy(moments) * moments[0] > moments.fixed_rows::<3>(FIRST).norm_squared()
}
