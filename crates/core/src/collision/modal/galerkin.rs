//! The modes of a pair's collision terms, from the modes of its two distributions.
//!
//! Two Maxwellians of one velocity and temperature are also a Maxwellian of the pair's centre of mass
//! times one of its relative velocity. With p² and q² the two shares of the mass, the peculiar
//! velocities turn into G = p c₁ + q c₂ and g = q c₁ − p c₂, and Hermite polynomials of one degree turn
//! among themselves. A collision keeps G. Of g it damps each spherical harmonic at its own rate. So:
//!
//! 1. multiply the two lists of modes, up to the total degree;
//! 2. turn the product along each axis;
//! 3. change from the modes of g to its Burnett functions, damp those, and change back;
//! 4. integrate over either partner.
//!
//! The linear part is exactly that of the bracket integrals, and for Maxwell molecules all of it is
//! exact. The turn is that of I. Talmi, Helv. Phys. Acta 25 (1952), which K. Kumar, Ann. Phys. 37
//! (1966), brought to the Boltzmann equation.

use std::collections::HashMap;

use nalgebra::DVector;

use crate::math::widest;
use crate::velocity::{LANES, Symmetry};

/// One number at each of the nodes that are treated side by side.
pub type Lanes = [f64; LANES];

type Exponents = [usize; 3];

/// Rounding, in an entry of a unit vector.
const ROUNDING: f64 = 1e-12;

/// A sparse matrix whose entries are taken from a list of factors.
#[derive(Debug, Default)]
struct Stage {
    /// For each output, where its terms end.
    ends: Vec<usize>,
    /// The input and the factor of each term.
    terms: Vec<[u32; 2]>,
}

/// The stages, which serve every pair of species.
#[derive(Debug)]
pub struct Galerkin {
    degree: usize,
    product: Stage,
    turns: [Stage; 3],
    to_burnett: Stage,
    damping: Stage,
    from_burnett: Stage,
    /// The entries of the Burnett functions.
    burnett: Vec<Lanes>,
    /// Over the partner. Its factors are by the modes of G and g.
    integral: Stage,
    pairs: Vec<[Exponents; 2]>,
}

/// The factors that depend on a pair's masses.
#[derive(Debug)]
pub struct Turn {
    entries: Vec<Lanes>,
    /// Those of the integral, for each of the two species.
    integrals: [Vec<Lanes>; 2],
}

/// A Burnett function, as a sum of modes.
struct Function {
    /// The degree l of its harmonic, and its radial order.
    harmonic: usize,
    order: usize,
    /// The function of order zero that has the same harmonic.
    family: usize,
    modes: DVector<f64>,
}

impl Stage {
    fn new<Row: IntoIterator<Item = [usize; 2]>>(rows: impl IntoIterator<Item = Row>) -> Self {
        let mut stage = Self::default();
        for row in rows {
            (stage.terms).extend(row.into_iter().map(|term| term.map(|index| index as u32)));
            stage.ends.push(stage.terms.len());
        }
        stage
    }

    fn apply(&self, factors: &[Lanes], inputs: &[Lanes], outputs: &mut Vec<Lanes>) {
        outputs.resize(self.ends.len(), [0.0; LANES]);
        widest(
            #[inline(always)]
            || {
                let mut start = 0;
                for (output, &end) in outputs.iter_mut().zip(&self.ends) {
                    let mut sum = [0.0; LANES];
                    for &[input, factor] in &self.terms[start..end] {
                        let (input, factor) = (inputs[input as usize], factors[factor as usize]);
                        (0..LANES).for_each(|lane| sum[lane] += factor[lane] * input[lane]);
                    }
                    (*output, start) = (sum, end);
                }
            },
        );
    }
}

impl Galerkin {
    /// For distributions with these `modes`, which are all up to a degree that a `symmetry` allows.
    pub fn new(modes: &[Exponents], symmetry: Symmetry) -> Self {
        let degree = total(modes[modes.len() - 1]);
        let every = crate::velocity::ordinates::monomials(0..3, degree);
        let pairs: Vec<[Exponents; 2]> = (every.iter())
            .flat_map(|&first| every.iter().map(move |&second| [first, second]))
            .filter(|&pair| total(joint(pair)) <= degree && symmetry.allows(joint(pair)))
            .collect();
        let places: HashMap<[Exponents; 2], usize> = pairs.iter().copied().zip(0..).collect();
        let mode_places: HashMap<Exponents, usize> = modes.iter().copied().zip(0..).collect();
        let product = |&[first, second]: &[Exponents; 2]| {
            Some([*mode_places.get(&first)?, *mode_places.get(&second)?])
        };
        let turn = |axis: usize| {
            Stage::new(pairs.iter().map(|&pair| {
                let (sum, places) = (joint(pair)[axis], &places);
                (0..=sum).map(move |first| {
                    let mut from = pair;
                    (from[0][axis], from[1][axis]) = (first, sum - first);
                    [places[&from], turn_place(degree, sum, pair[0][axis], first)]
                })
            }))
        };

        // Each function takes the place of the mode that it was made from, which has its degree and parity.
        let functions = burnett_functions(&every);
        let (mut burnett, mut entries) = (Vec::new(), Vec::new());
        for (function, Function { modes, .. }) in functions.iter().enumerate() {
            for (mode, &entry) in modes
                .iter()
                .enumerate()
                .filter(|entry| entry.1.abs() > ROUNDING)
            {
                entries.push([function, mode]);
                burnett.push([entry; LANES]);
            }
        }
        let index: HashMap<Exponents, usize> = every.iter().copied().zip(0..).collect();
        let among_relative = |terms: Vec<Vec<[usize; 2]>>| {
            Stage::new(pairs.iter().map(|&[centre, relative]| {
                let (places, every) = (&places, &every);
                (terms[index[&relative]].iter()).filter_map(move |&[from, factor]| {
                    Some([*places.get(&[centre, every[from]])?, factor])
                })
            }))
        };
        let change = |side: usize| {
            let mut terms = vec![Vec::new(); every.len()];
            (entries.iter().enumerate())
                .for_each(|(factor, ends)| terms[ends[side]].push([ends[1 - side], factor]));
            among_relative(terms)
        };
        let damped = |to: &Function| {
            let family = functions
                .iter()
                .enumerate()
                .filter(|from| from.1.family == to.family && to.harmonic > 0);
            family
                .map(|(index, from)| {
                    [
                        index,
                        rate_place(degree, to.harmonic, [to.order, from.order]),
                    ]
                })
                .collect()
        };
        let mut integral = vec![Vec::new(); modes.len()];
        (pairs.iter().enumerate())
            .for_each(|(place, &pair)| integral[mode_places[&joint(pair)]].push([place; 2]));
        Self {
            degree,
            product: Stage::new(pairs.iter().map(product)),
            turns: [0, 1, 2].map(turn),
            to_burnett: change(0),
            damping: among_relative(functions.iter().map(damped).collect()),
            from_burnett: change(1),
            burnett,
            integral: Stage::new(integral),
            pairs,
        }
    }

    /// The factors of a pair whose first species has this `share` of their mass.
    pub fn turn(&self, share: f64) -> Turn {
        let (p, q) = (share.sqrt(), (1.0 - share).sqrt());
        // The coefficient of Gᵏ gⁿ⁻ᵏ in (pG + qg)ᵐ (qG − pg)ⁿ⁻ᵐ, with each power over the root of its factorial.
        let entry = |n: usize, k: usize, m: usize| {
            let term = |first: usize| {
                let second = k - first;
                binomial(m, first)
                    * p.powi(first as i32)
                    * q.powi((m - first + second) as i32)
                    * binomial(n - m, second)
                    * (-p).powi((n - m - second) as i32)
            };
            (k.saturating_sub(n - m)..=k.min(m)).map(term).sum::<f64>()
                * (binomial(n, m) / binomial(n, k)).sqrt()
        };
        let mut entries = vec![[0.0; LANES]; (self.degree + 1).pow(3)];
        for (n, k) in (0..=self.degree).flat_map(|n| (0..=n).map(move |k| (n, k))) {
            (0..=n)
                .for_each(|m| entries[turn_place(self.degree, n, k, m)] = [entry(n, k, m); LANES]);
        }
        let integral = |is_first: bool| {
            let factor = |&pair: &[Exponents; 2]| {
                let along = |axis: usize| {
                    let n = joint(pair)[axis];
                    entries[turn_place(self.degree, n, pair[0][axis], n * usize::from(is_first))][0]
                };
                [(0..3).map(along).product(); LANES]
            };
            self.pairs.iter().map(factor).collect()
        };
        Turn {
            integrals: [true, false].map(integral),
            entries,
        }
    }

    /// The rates at which the modes of the two species decay. `rates` has an entry at each [`rate_place`].
    pub fn decay(
        &self,
        turn: &Turn,
        rates: &[Lanes],
        modes: [&[Lanes]; 2],
        [inputs, outputs]: &mut [Vec<Lanes>; 2],
    ) -> [Vec<Lanes>; 2] {
        self.product.apply(modes[1], modes[0], inputs);
        let turns = self.turns.iter().map(|stage| (stage, &turn.entries[..]));
        let collision = [
            (&self.to_burnett, &self.burnett[..]),
            (&self.damping, rates),
            (&self.from_burnett, &self.burnett),
        ];
        for (stage, factors) in turns.chain(collision) {
            stage.apply(factors, inputs, outputs);
            std::mem::swap(inputs, outputs);
        }
        turn.integrals.each_ref().map(|factors| {
            let mut decay = Vec::new();
            self.integral.apply(factors, inputs, &mut decay);
            decay
        })
    }
}

/// The place of the rate between two radial `orders` of a `harmonic`, among those up to a `degree`.
pub fn rate_place(degree: usize, harmonic: usize, orders: [usize; 2]) -> usize {
    let count = |harmonic: usize| (degree - harmonic) / 2 + 1;
    (1..harmonic)
        .map(|lower| count(lower).pow(2))
        .sum::<usize>()
        + orders[0] * count(harmonic)
        + orders[1]
}

fn turn_place(degree: usize, sum: usize, to: usize, from: usize) -> usize {
    (sum * (degree + 1) + to) * (degree + 1) + from
}

/// One for each of the `modes`, which are in lexical order. The functions of order zero are what is
/// left of the modes with less than two powers of x. Each other one is the one with two powers
/// fewer, raised by a radial order.
fn burnett_functions(modes: &[Exponents]) -> Vec<Function> {
    let place = |exponents: Exponents| {
        modes
            .binary_search(&exponents)
            .expect("a mode within the degree")
    };
    let mut order: Vec<usize> = (0..modes.len()).collect();
    order.sort_by_key(|&mode| (total(modes[mode]), modes[mode][0] < 2));
    let mut functions: HashMap<usize, Function> = HashMap::new();
    for (rank, &mode) in order.iter().enumerate() {
        let [x, y, z] = modes[mode];
        let mut function = Function {
            harmonic: x + y + z,
            order: 0,
            family: mode,
            modes: DVector::zeros(modes.len()),
        };
        if let Some(lower) = x.checked_sub(2).map(|x| &functions[&place([x, y, z])]) {
            (function.harmonic, function.order, function.family) =
                (lower.harmonic, lower.order + 1, lower.family);
            for (&from, &entry) in modes.iter().zip(&lower.modes).filter(|term| *term.1 != 0.0) {
                for axis in 0..3 {
                    let mut to = from;
                    to[axis] += 2;
                    function.modes[place(to)] +=
                        entry * ((to[axis] * (to[axis] - 1)) as f64).sqrt();
                }
            }
        } else {
            function.modes[mode] = 1.0;
            for known in order[..rank].iter().map(|known| &functions[known].modes) {
                function.modes.axpy(-known.dot(&function.modes), known, 1.0);
            }
        }
        function.modes.normalize_mut();
        functions.insert(mode, function);
    }
    (0..modes.len())
        .filter_map(|mode| functions.remove(&mode))
        .collect()
}

fn total(exponents: Exponents) -> usize {
    exponents.iter().sum()
}

fn joint([first, second]: [Exponents; 2]) -> Exponents {
    [0, 1, 2].map(|axis| first[axis] + second[axis])
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k)
        .map(|taken| (n - taken) as f64 / (taken + 1) as f64)
        .product()
}
