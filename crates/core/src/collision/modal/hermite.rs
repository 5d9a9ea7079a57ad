//! Between the monomials of ξ and the orthonormal Hermite polynomials of a local Maxwellian.
//!
//! Along one axis, with c = √β (ξ − mean), these obey √2 c hₙ = √(n+1) hₙ₊₁ + √n hₙ₋₁. A *mode* is a
//! product of three, and has the place of the monomial with the same exponents.

use std::f64::consts::SQRT_2;

use crate::limits::MODAL_DEGREE;
use crate::velocity::Maxwellian;

const SIZE: usize = *MODAL_DEGREE.end() + 1;

/// For each axis, a lower triangle.
pub type Triangles = [[[f64; SIZE]; SIZE]; 3];

/// The coefficient of ξᵏ in hₙ, by n and k.
pub fn in_powers(shape: &Maxwellian) -> Triangles {
    shape.mean.map(|mean| {
        let (mut rows, scale) = ([[0.0; SIZE]; SIZE], SQRT_2 * shape.beta.sqrt());
        rows[0][0] = 1.0;
        for n in 0..SIZE - 1 {
            let (root, next) = ((n as f64).sqrt(), (n as f64 + 1.0).sqrt().recip());
            for k in 0..=n + 1 {
                let raised = k.checked_sub(1).map_or(0.0, |lower| rows[n][lower]);
                let before = root * rows[n.saturating_sub(1)][k];
                rows[n + 1][k] = (scale * (raised - mean * rows[n][k]) - before) * next;
            }
        }
        rows
    })
}

/// The inverse of lower triangles, as far as the row `last`.
pub fn inverse(triangles: &Triangles, last: usize) -> Triangles {
    triangles.map(|lower| {
        let mut rows = [[0.0; SIZE]; SIZE];
        for (n, k) in (0..=last).flat_map(|n| (0..=n).map(move |k| (n, k))) {
            let known: f64 = (k..n).map(|m| lower[n][m] * rows[m][k]).sum();
            rows[n][k] = (f64::from(n == k) - known) / lower[n][n];
        }
        rows
    })
}

/// Applies a triangle along each axis to lists with an entry for each mode.
#[derive(Debug)]
pub struct Separable {
    /// By axis and rising mode: that mode, one that is no higher along the axis alone, and their exponents.
    terms: [Vec<[u8; 4]>; 3],
}

impl Separable {
    pub fn new(exponents: &[[usize; 3]]) -> Self {
        let along = |axis: usize| {
            let mut terms = Vec::new();
            for (mode, high) in exponents.iter().enumerate() {
                for (other, low) in exponents[..=mode].iter().enumerate() {
                    if (0..3).all(|across| across == axis || high[across] == low[across]) {
                        terms.push([mode, other, high[axis], low[axis]].map(|index| index as u8));
                    }
                }
            }
            terms
        };
        Self {
            terms: [0, 1, 2].map(along),
        }
    }

    /// Turns integrals against the columns' polynomials into those against the rows'. A list may end early.
    pub fn apply(&self, triangles: &Triangles, list: &mut Vec<f64>) {
        self.each_axis(triangles, list, |sums, list, [high, low], entry| {
            sums[high] += entry * list[low]
        });
    }

    /// Turns the coefficients of the rows' polynomials into those of the columns'.
    pub fn apply_transposed(&self, triangles: &Triangles, list: &mut Vec<f64>) {
        self.each_axis(triangles, list, |sums, list, [high, low], entry| {
            sums[low] += entry * list[high]
        });
    }

    fn each_axis(
        &self,
        triangles: &Triangles,
        list: &mut Vec<f64>,
        add: impl Fn(&mut [f64], &[f64], [usize; 2], f64),
    ) {
        let mut sums = list.clone();
        for (terms, triangle) in self.terms.iter().zip(triangles) {
            sums.fill(0.0);
            let terms = terms.iter().map(|term| term.map(usize::from));
            for [high, low, n, k] in terms.take_while(|term| term[0] < list.len()) {
                add(&mut sums, list, [high, low], triangle[n][k]);
            }
            std::mem::swap(&mut sums, list);
        }
    }
}
