//! Plain f64 mathematics that knows nothing of gases.

pub mod gmres;
pub mod piecewise;
pub mod polynomial;
pub mod quadrature;

pub mod sphere;

use nalgebra::{DMatrix, DVector};

/// The first size that reaches `wanted`, or else the last.
pub fn at_least(sizes: &[usize], wanted: f64) -> usize {
    sizes
        .iter()
        .copied()
        .find(|&size| size as f64 >= wanted)
        .unwrap_or(sizes[sizes.len() - 1])
}

/// A table with a value for each ordered pair of indices below `count`.
pub fn by_pair<T>(count: usize, value: impl Fn(usize, usize) -> T) -> Vec<Vec<T>> {
    (0..count)
        .map(|i| (0..count).map(|j| value(i, j)).collect())
        .collect()
}

/// A matrix with each row multiplied by its own factor.
pub fn by_row(factors: &DVector<f64>, matrix: &DMatrix<f64>) -> DMatrix<f64> {
    let mut product = matrix.clone();
    for column in product.as_mut_slice().chunks_exact_mut(factors.len()) {
        (column.iter_mut().zip(factors.as_slice())).for_each(|(entry, factor)| *entry *= factor);
    }
    product
}

/// Adds a multiple of some `terms` to as many `sums`.
#[inline]
pub fn add(sums: &mut [f64], weight: f64, terms: &[f64]) {
    (sums.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += weight * term);
}

/// Runs the plain loops of an `#[inline(always)]` closure with the widest instruction set there is.
#[inline(always)]
pub fn widest(work: impl FnOnce()) {
    pulp::Arch::new().dispatch(work);
}

/// The spherical Bessel functions j₀(x) … j_degree(x), for x ≥ 0.
pub fn spherical_bessel(degree: usize, x: f64) -> Vec<f64> {
    // The upward recurrence loses digits once the order exceeds the argument.
    if x <= degree.max(1) as f64 {
        return (0..=degree).map(|order| bessel_series(order, x)).collect();
    }
    let mut values = vec![x.sin() / x];
    let mut before = x.cos() / x;
    for order in 0..degree {
        values.push((2 * order + 1) as f64 / x * values[order] - before);
        before = values[order];
    }
    values
}

fn bessel_series(order: usize, x: f64) -> f64 {
    let mut term: f64 = (1..=order).map(|k| x / (2 * k + 1) as f64).product();
    let mut sum = term;
    for k in 1..30 {
        term *= -x * x / (2 * k * (2 * (order + k) + 1)) as f64;
        sum += term;
    }
    sum
}

/// The modified Bessel function I₀(x) times exp(−x), for x ≥ 0, to about twelve digits.
pub fn scaled_bessel_i0(x: f64) -> f64 {
    /// From here on, the asymptotic series reaches those digits before its terms grow again.
    const ASYMPTOTIC: f64 = 15.0;
    let sum = |ratio: &dyn Fn(f64) -> f64| {
        let terms = (1..30).scan(1.0, |term, k| {
            *term *= ratio(f64::from(k));
            Some(*term)
        });
        1.0 + terms.take_while(|&term| term > 1e-13).sum::<f64>()
    };
    match x < ASYMPTOTIC {
        true => sum(&|k| (0.5 * x / k).powi(2)) * (-x).exp(),
        false => sum(&|k| (k - 0.5).powi(2) / (2.0 * k * x)) / (std::f64::consts::TAU * x).sqrt(),
    }
}

/// The largest of some values; zero if there are none or all are negative. A NaN is kept.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let keep = |most: f64, value: f64| {
        if value > most || value.is_nan() {
            value
        } else {
            most
        }
    };
    values.into_iter().fold(0.0, keep)
}

/// The least and the greatest of some values.
pub fn span(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    values
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// `count` evenly spaced values, both ends included.
pub fn evenly_spaced(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    let intervals = count.max(2) - 1;
    (0..count).map(move |i| {
        let share = i as f64 / intervals as f64;
        from * (1.0 - share) + to * share
    })
}

/// The square of a vector's length.
pub fn square(vector: [f64; 3]) -> f64 {
    vector.iter().map(|component| component * component).sum()
}

/// A reproducible stream of numbers in [0, 1), by the SplitMix64 generator.
pub fn seeded(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bessel_functions_equal_their_integral_form() {
        let rule = quadrature::gauss_legendre(80, -1.0, 1.0);
        for x in [0.0, 0.3, 1.0, 2.9, 6.99, 7.01, 40.0] {
            for (order, value) in spherical_bessel(7, x).into_iter().enumerate() {
                let phase = order as f64 * std::f64::consts::FRAC_PI_2;
                let integrand =
                    |mu: f64| (x * mu - phase).cos() * polynomial::legendre(order, mu).0;
                let integral: f64 = rule.iter().map(|&(mu, w)| 0.5 * w * integrand(mu)).sum();
                assert!((value - integral).abs() < 1e-13, "j_{order}({x})");
            }
        }
    }
}
