//! A distribution's integrals against the monomials, as a list in the order of [`Powers::exponents`].

use super::moments::{MOMENTS, MomentMap, Moments};
use super::{Maxwellian, Powers};
use crate::limits::MODAL_DEGREE;

/// The powers along one axis, up to a mode's times a moment's.
const POWERS: usize = *MODAL_DEGREE.end() + 4;

impl Powers {
    /// The list in a table.
    pub fn in_order(&self, table: &[f64]) -> Vec<f64> {
        self.places.iter().map(|&place| table[place]).collect()
    }

    /// The reverse of that.
    pub fn table(&self, list: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut table = vec![0.0; self.table_len()];
        (self.places.iter().zip(list)).for_each(|(&place, entry)| table[place] = entry);
        table
    }

    /// The thirteen moments among some `integrals`.
    pub fn moments(&self, integrals: &[f64]) -> Moments {
        let mut moments = Moments::zeros();
        (self.in_moments.iter()).for_each(|&[moment, own]| moments[moment] += integrals[own]);
        moments
    }

    /// The exact integrals of a Maxwellian.
    pub fn of_maxwellian(&self, shape: &Maxwellian) -> impl Iterator<Item = f64> {
        let (mean, density) = (means(shape), shape.density);
        (self.exponents.iter()).map(move |&exponents| density * mean(exponents, [0; 3]))
    }

    /// Those of `shape` times the polynomial that gives it some `moments`.
    pub fn of_moments(&self, shape: &Maxwellian, moments: &Moments) -> impl Iterator<Item = f64> {
        let mean = means(shape);
        let with_moment = move |exponents: [usize; 3], moment: usize| -> f64 {
            (MOMENTS[moment].iter().map(|&own| mean(own, exponents))).sum()
        };
        let gram = MomentMap::from_fn(|row, column| {
            (MOMENTS[row].iter().map(|&own| with_moment(own, column))).sum()
        });
        let polynomial = (gram.lu().solve(moments)).unwrap_or(Moments::repeat(f64::NAN));
        self.exponents.iter().map(move |&exponents| {
            let terms = polynomial.iter().enumerate().filter(|term| *term.1 != 0.0);
            (terms.map(|(moment, factor)| factor * with_moment(exponents, moment))).sum()
        })
    }
}

/// The mean over a Maxwellian of the product of two monomials, by their exponents.
fn means(shape: &Maxwellian) -> impl Fn([usize; 3], [usize; 3]) -> f64 + use<> {
    let [x, y, z] = shape.mean.map(|mean| {
        let mut means = [1.0; POWERS];
        means[1] = mean;
        for n in 2..POWERS {
            means[n] = mean * means[n - 1] + (n - 1) as f64 * 0.5 / shape.beta * means[n - 2];
        }
        means
    });
    move |a, b| x[a[0] + b[0]] * y[a[1] + b[1]] * z[a[2] + b[2]]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::seeded;
    use crate::velocity::tests::{grids, random_shape};

    #[test]
    fn the_exact_integrals_are_the_sums_of_a_grid_that_holds_them() {
        let mut random = seeded(5);
        for grid in &grids()[1..] {
            let (powers, mut shape) = (Powers::new(grid, 7), random_shape(grid, &mut random));
            shape.beta = 26.0;
            let wanted =
                (grid.symmetry).project(shape.moments().map(|own| own * (1.0 + 0.1 * random())));
            let mut values = grid.equilibrium(&shape).values();
            grid.set_moments(&shape, &wanted, &mut values);
            let sums = powers.in_order(&powers.integrals(&values));
            assert!((powers.moments(&sums) - wanted).amax() < 1e-13);

            let missing = wanted - shape.moments();
            let change = powers.of_moments(&shape, &missing);
            let exact = powers.of_maxwellian(&shape).zip(change).map(|(a, b)| a + b);
            for ((exact, sum), exponents) in exact.zip(sums).zip(&powers.exponents) {
                let scale = shape
                    .beta
                    .powf(0.5 * exponents.iter().sum::<usize>() as f64);
                assert!((exact - sum).abs() * scale < 1e-3, "{exponents:?}");
            }
        }
    }
}
