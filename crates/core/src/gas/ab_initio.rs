//! The potentials of the noble gases. docs/gases.md says how far to trust each.

use super::noble::Element::{self, Ar, He, Kr, Ne, Xe};
use super::scattering::{Potential, Scatterer};

/// The Bohr radius, m.
const BOHR: f64 = 5.291_772_109e-11;

/// The depth of argon's well, K, and its radius, m.
pub const ARGON_WELL: (f64, f64) = (143.123, 3.76182e-10);

/// The well of each unlike pair, whose shape is taken to be argon's. Depths are after Tang and
/// Toennies (2003). Radii are fitted to Marrero and Mason's (1972) diffusion coefficients at 300 K.
const UNLIKE_WELLS: [(Element, Element, f64, f64); 10] = [
    (He, Ne, 20.8, 3.034e-10),
    (He, Ar, 29.6, 3.483e-10),
    (He, Kr, 30.6, 3.690e-10),
    (He, Xe, 28.0, 4.012e-10),
    (Ne, Ar, 66.8, 3.494e-10),
    (Ne, Kr, 70.7, 3.673e-10),
    (Ne, Xe, 72.0, 3.924e-10),
    (Ar, Kr, 167.2, 3.905e-10),
    (Ar, Xe, 188.0, 4.095e-10),
    (Kr, Xe, 233.5, 4.209e-10),
];

/// The depth and radius of the well between two elements; `None` if they are alike.
pub fn unlike_well(first: Element, second: Element) -> Option<(f64, f64)> {
    let key = (first.min(second), first.max(second));
    let row = UNLIKE_WELLS.iter().find(|row| (row.0, row.1) == key)?;
    Some((row.2, row.3))
}

/// A fit to quantum chemistry, in Tang and Toennies's form, with R in `unit` and V in kelvin:
/// V = A exp(a₁R + a₂R² + a₋₁/R + a₋₂/R²) − Σ Cₙ P(n + 1, bR)/Rⁿ, where P is the regularised
/// incomplete gamma function.
pub struct AbInitio {
    /// Its authors.
    pub source: &'static str,
    /// The unit of R, m.
    unit: f64,
    /// A.
    strength: f64,
    /// a₁, a₂, a₋₁ and a₋₂.
    exponents: [f64; 4],
    /// b.
    damping: f64,
    /// C₆, C₈ … C₁₆.
    dispersion: [f64; 6],
    /// Ã and ã of V = Ã exp(−ãR)/R,
    screened: [f64; 2],
    /// which holds below this R.
    short: f64,
}

/// In the order of [`Element`].
#[rustfmt::skip]
pub static POTENTIALS: [Scatterer<AbInitio>; 5] = [
    Scatterer::new(AbInitio {
        source: "Hurly and Moldover (2000)",
        unit: BOHR,
        strength: 2833791.99,
        exponents: [-1.986231822, -0.0503428424, -0.3514929118, 0.1101468439],
        damping: 2.00788607,
        dispersion: [461339.753, 4458060.72, 58005040.2, 1031004230.0, 24137814200.0, 718387329000.0],
        screened: [486211.48, 0.409449772842],
        short: 0.5,
    }),
    Scatterer::new(AbInitio {
        source: "Hellmann, Bich and Vogel (2008)",
        unit: 1e-9,
        strength: 40291505.8383,
        exponents: [-42.8654039586, -3.33818674327, -0.0534644860719, 0.00501774999419],
        damping: 49.2438731676,
        dispersion: [0.0440676750157, 0.00164892507701, 7.90473640524e-5, 4.85489170103e-6, 3.82012334054e-7, 3.85106552963e-8],
        screened: [2367703.43, 39.3124973],
        short: 0.123578224,
    }),
    Scatterer::new(AbInitio {
        source: "Jäger, Hellmann, Bich and Vogel (2009)",
        unit: 1e-9,
        strength: 46133014.6,
        exponents: [-29.833763, -9.71208881, 0.0275206827, -0.010148905],
        damping: 40.2517211,
        dispersion: [0.442812017, 0.0326707684, 0.00245656537, 0.000188246247, 1.47012192e-5, 1.17006343e-6],
        screened: [936167.467, 21.5969557],
        short: 0.1504728,
    }),
    Scatterer::new(AbInitio {
        source: "Jäger, Hellmann, Bich and Vogel (2016)",
        unit: 1e-10,
        strength: 32007117.98,
        exponents: [-2.430565544, -0.1435536209, -0.4532273868, 0.0],
        damping: 2.786344368,
        dispersion: [899220.9265, 7316713.603, 78354885.11, 1104374759.02, 20486474980.5, 500170847035.0],
        screened: [8268005.465, 1.682493666],
        short: 1.2047406,
    }),
    Scatterer::new(AbInitio {
        source: "Hellmann, Jäger and Bich (2017)",
        unit: 1e-10,
        strength: 57931707.1,
        exponents: [-2.08311994, -0.147746919, -2.89687722, 2.58976595],
        damping: 2.4433788,
        dispersion: [2002980.34, 19913048.1, 286841040.0, 5986697626.76, 181040544905.0, 7.93244121024e12],
        screened: [41808148.1, 2.38954061],
        short: 1.313394,
    }),
];

impl Potential for AbInitio {
    fn at(&self, metres: f64) -> f64 {
        let r = metres / self.unit;
        let inverse = r.recip();
        if r < self.short {
            return self.screened[0] * inverse * (-self.screened[1] * r).exp();
        }
        let [a1, a2, b1, b2] = self.exponents;
        let repulsion = self.strength * (r * (a1 + r * a2) + inverse * (b1 + inverse * b2)).exp();
        let terms = self.dispersion.iter().zip(dampings(self.damping * r));
        let series = terms.rfold(0.0, |sum, (c, damping)| {
            c * damping + sum * inverse * inverse
        });
        repulsion - series * inverse.powi(6)
    }

    fn size(&self) -> f64 {
        ARGON_WELL.1
    }
}

/// P(n + 1, x) for n = 6, 8 … 16: the terms of exp(−x) exp(x) beyond xⁿ.
fn dampings(x: f64) -> [f64; 6] {
    const LAST: usize = 16;
    let mut terms = [(-x).exp(); LAST + 1];
    for k in 1..=LAST {
        terms[k] = terms[k - 1] * (x / k as f64);
    }
    // For small x, one minus the sum would be all rounding.
    let mut tail = if x < 5.0 {
        let further = (LAST + 1..2 * LAST + 4).rev();
        terms[LAST] * further.fold(0.0, |sum, k| x / k as f64 * (1.0 + sum))
    } else {
        1.0 - terms.iter().sum::<f64>()
    };
    let mut dampings = [0.0; 6];
    for (index, damping) in dampings.iter_mut().enumerate().rev() {
        *damping = tail;
        tail += terms[6 + 2 * index] + terms[5 + 2 * index];
    }
    dampings
}
