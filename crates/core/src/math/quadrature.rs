//! Quadrature rules on an interval, as rising (point, weight) pairs.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use super::polynomial::legendre;

const NEWTON_STEPS: usize = 8;

/// The Gauss–Legendre rule on [from, to].
pub fn gauss_legendre(count: usize, from: f64, to: f64) -> Vec<(f64, f64)> {
    let half = 0.5 * (to - from);
    let point = |index: usize| {
        let mut x = -(PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
        for _ in 0..NEWTON_STEPS {
            let (value, slope) = legendre(count, x);
            x -= value / slope;
        }
        let slope = legendre(count, x).1;
        (
            from + half * (x + 1.0),
            2.0 * half / ((1.0 - x * x) * slope * slope),
        )
    };
    (0..count).map(point).collect()
}

/// The Gauss–Legendre rule of `count` points on each of equal `panels` of [0, 1].
pub fn composite(count: usize, panels: usize) -> Vec<(f64, f64)> {
    let edge = |panel: usize| panel as f64 / panels as f64;
    (0..panels)
        .flat_map(|panel| gauss_legendre(count, edge(panel), edge(panel + 1)))
        .collect()
}

/// The Gauss–Lobatto rule on [0, 1].
pub fn gauss_lobatto(count: usize) -> Vec<(f64, f64)> {
    let degree = count - 1;
    let eigenvalue = (degree * count) as f64;
    let point = |index: usize| {
        let mut x = -(PI * index as f64 / degree as f64).cos();
        for _ in 0..NEWTON_STEPS {
            // By Legendre's equation the derivative of (1 − x²)P′ is −n(n + 1)P.
            let (value, slope) = legendre(degree, x);
            x += (1.0 - x * x) * slope / (eigenvalue * value);
        }
        (
            0.5 * (x + 1.0),
            1.0 / (eigenvalue * legendre(degree, x).0.powi(2)),
        )
    };
    (0..count).map(point).collect()
}

/// A rule on (−1, 1) that copes with kernels like (1 + μ)^0.4, which are not smooth at the ends.
pub fn tanh_sinh() -> Vec<(f64, f64)> {
    const STEP: f64 = 1.0 / 32.0;
    let point = |index: i32| {
        let t = STEP * f64::from(index);
        let stretched = FRAC_PI_2 * t.sinh();
        (
            stretched.tanh(),
            STEP * 0.5 * PI * t.cosh() / stretched.cosh().powi(2),
        )
    };
    (-100..=100)
        .map(point)
        .filter(|(mu, _)| mu.abs() < 1.0)
        .collect()
}

/// The integrals of `integrand` from `from` to `to`. An interval is halved, up to `depth` times,
/// until that changes none of its integrals by more than `tolerance`.
pub fn adaptive<const N: usize>(
    integrand: &impl Fn(f64) -> [f64; N],
    [from, to]: [f64; 2],
    tolerance: f64,
    depth: usize,
) -> [f64; N] {
    static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(5, 0.0, 1.0));
    let add = |a: [f64; N], weight: f64, b: [f64; N]| std::array::from_fn(|n| a[n] + weight * b[n]);
    let gauss = |from: f64, width: f64| {
        RULE.iter().fold([0.0; N], |sum, (x, weight)| {
            add(sum, weight * width, integrand(from + x * width))
        })
    };
    let mut total = [0.0; N];
    let mut pending = vec![(from, to - from, gauss(from, to - from), depth)];
    while let Some((from, width, whole, depth)) = pending.pop() {
        let half = 0.5 * width;
        let halves =
            [from, from + half].map(|from| (from, half, gauss(from, half), depth.max(1) - 1));
        let finer = add(halves[0].2, 1.0, halves[1].2);
        let change = add(finer, -1.0, whole);
        if depth > 0 && change.iter().any(|change| change.abs() > tolerance) {
            pending.extend(halves);
        } else {
            total = add(total, 1.0, finer);
        }
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_exact(rule: &[(f64, f64)], degree: usize) {
        for power in 0..=degree as i32 {
            let sum: f64 = rule.iter().map(|(x, w)| w * x.powi(power)).sum();
            assert!(
                (sum - 1.0 / f64::from(power + 1)).abs() < 1e-14,
                "x^{power}"
            );
        }
    }

    #[test]
    fn rules_reach_their_degree() {
        for count in [1, 2, 5, 32, 128] {
            assert_exact(&gauss_legendre(count, 0.0, 1.0), 2 * count - 1);
        }
        for count in 2..=8 {
            assert_exact(&gauss_lobatto(count), 2 * count - 3);
        }
    }
}
