//! Quadrature rules on the unit sphere that keep the mirror symmetries of a Cartesian grid.
//!
//! Sizes 12 and 32 are icosahedral. The others are those of V. I. Lebedev, USSR Comput. Math.
//! Math. Phys. 15 (1975) and 16 (1976), as extended by him and D. N. Laikov, Doklady Math. 59 (1999).

use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// A point of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Direction {
    /// The unit vector.
    pub unit: [f64; 3],
    /// Its share of the sphere's area of 4π.
    pub weight: f64,
}

/// The rule of `size` points, one of [`crate::limits::SPHERE`].
pub fn rule(size: usize) -> Vec<Direction> {
    let golden = 0.5 * (1.0 + 5f64.sqrt());
    let axes = |weight| octahedral([1.0, 0.0, 0.0], weight);
    let edges = |weight| octahedral([FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0], weight);
    let corners = |weight| octahedral([1.0; 3], weight);
    let diagonal = |a: f64, weight| octahedral([a, a, (1.0 - 2.0 * a * a).sqrt()], weight);
    let general = |a: f64, b: f64, weight| octahedral([a, b, (1.0 - a * a - b * b).sqrt()], weight);
    let icosahedron = |weight| orbit([0.0, 1.0, golden], &CYCLIC, weight);
    match size {
        6 => vec![axes(1.0 / 6.0)],
        12 => vec![icosahedron(1.0 / 12.0)],
        26 => vec![axes(1.0 / 21.0), edges(4.0 / 105.0), corners(9.0 / 280.0)],
        32 => vec![
            icosahedron(25.0 / 840.0),
            corners(27.0 / 840.0),
            orbit([0.0, golden, 1.0 / golden], &CYCLIC, 27.0 / 840.0),
        ],
        50 => vec![
            axes(4.0 / 315.0),
            edges(64.0 / 2835.0),
            corners(27.0 / 1280.0),
            diagonal(11f64.sqrt().recip(), 14641.0 / 725760.0),
        ],
        86 => vec![
            axes(0.01154401154401154),
            corners(0.01194390908585628),
            diagonal(0.3696028464541502, 0.0111105557106034),
            diagonal(0.6943540066026664, 0.01187650129453714),
            general(0.3742430390903412, 0.0, 0.01181230374690448),
        ],
        110 => vec![
            axes(0.003828270494937162),
            corners(0.009793737512487512),
            diagonal(0.1851156353447362, 0.008211737283191111),
            diagonal(0.6904210483822922, 0.009942814891178103),
            diagonal(0.3956894730559419, 0.009595471336070963),
            general(0.4783690288121502, 0.0, 0.009694996361663028),
        ],
        194 => vec![
            axes(0.001782340447244611),
            edges(0.005716905949977102),
            corners(0.005573383178848738),
            diagonal(0.6712973442695226, 0.005608704082587997),
            diagonal(0.2892465627575439, 0.005158237711805383),
            diagonal(0.4446933178717437, 0.005518771467273614),
            diagonal(0.1299335447650067, 0.004106777028169394),
            general(0.3457702197611283, 0.0, 0.005051846064614808),
            general(0.159041710538353, 0.8360360154824589, 0.005530248916233094),
        ],
        302 => vec![
            axes(0.0008545911725128148),
            corners(0.003599119285025571),
            diagonal(0.3515640345570105, 0.003449788424305883),
            diagonal(0.6566329410219612, 0.003604822601419882),
            diagonal(0.4729054132581005, 0.003576729661743367),
            diagonal(0.09618308522614784, 0.002352101413689164),
            diagonal(0.2219645236294178, 0.003108953122413675),
            diagonal(0.7011766416089545, 0.003650045807677255),
            general(0.2644152887060663, 0.0, 0.002982344963171804),
            general(0.5718955891878961, 0.0, 0.00360082093221646),
            general(0.2510034751770465, 0.8000727494073952, 0.003571540554273387),
            general(0.1233548532583327, 0.4127724083168531, 0.00339231220500617),
        ],
        434 => vec![
            axes(0.0005265897968224436),
            edges(0.002548219972002607),
            corners(0.002512317418927307),
            diagonal(0.6909346307509111, 0.002530403801186355),
            diagonal(0.1774836054609158, 0.002014279020918528),
            diagonal(0.4914342637784746, 0.002501725168402936),
            diagonal(0.6456664707424256, 0.002513267174597564),
            diagonal(0.2861289010307638, 0.002302694782227416),
            diagonal(0.07568084367178018, 0.001462495621594614),
            diagonal(0.3927259763368002, 0.00244537343731298),
            general(0.8818132877794288, 0.0, 0.002417442375638981),
            general(0.9776428111182649, 0.0, 0.001910951282179532),
            general(0.2054823696403044, 0.8689460322872412, 0.002416930044324775),
            general(0.5905157048925271, 0.7999278543857286, 0.002512236854563495),
            general(0.5550152361076807, 0.7717462626915901, 0.002496644054553086),
            general(0.9371809858553722, 0.3344363145343455, 0.002236607760437849),
        ],
        _ => unreachable!("sphere sizes are checked on input"),
    }
    .concat()
}

const CYCLIC: [[usize; 3]; 3] = [[0, 1, 2], [1, 2, 0], [2, 0, 1]];
const SWAPS: [[usize; 3]; 3] = [[0, 2, 1], [1, 0, 2], [2, 1, 0]];

fn octahedral(seed: [f64; 3], share: f64) -> Vec<Direction> {
    orbit(seed, &[CYCLIC, SWAPS].concat(), share)
}

/// The distinct images of `seed` under the permutations and all changes of sign.
fn orbit(seed: [f64; 3], permutations: &[[usize; 3]], share: f64) -> Vec<Direction> {
    let length = super::square(seed).sqrt();
    let mut points: Vec<Direction> = Vec::new();
    for order in permutations {
        for signs in 0..8 {
            let sign = |axis: usize| if signs >> axis & 1 == 0 { 1.0 } else { -1.0 };
            let unit = [0, 1, 2].map(|axis| sign(axis) * seed[order[axis]] / length);
            if points.iter().all(|known| known.unit != unit) {
                points.push(Direction {
                    unit,
                    weight: 4.0 * PI * share,
                });
            }
        }
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::polynomial::legendre;

    #[test]
    fn each_rule_integrates_harmonics_up_to_its_degree() {
        let pole = [0.36, -0.48, 0.8];
        for (size, degree) in crate::limits::SPHERE
            .into_iter()
            .zip([3, 5, 7, 9, 11, 15, 17, 23, 29, 35])
        {
            let points = rule(size);
            assert_eq!(points.len(), size);
            for n in 0..=degree {
                let cosine = |point: &Direction| (0..3).map(|a| point.unit[a] * pole[a]).sum();
                let sum: f64 = points
                    .iter()
                    .map(|p| p.weight * legendre(n, cosine(p)).0)
                    .sum();
                let exact = if n == 0 { 4.0 * PI } else { 0.0 };
                assert!(
                    (sum - exact).abs() < 1e-13,
                    "size {size}, degree {n}: {sum}"
                );
            }
        }
    }
}
