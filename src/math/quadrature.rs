//! Quadrature rules on an interval, as rising (point, weight) pairs.

use std::f64::consts::PI;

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
