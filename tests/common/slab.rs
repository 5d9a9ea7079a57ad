//! Gases between two walls, and what theory says of them.

use std::f64::consts::{PI, SQRT_2};

use boltzmix::{Case, Device, Fluxes};

use super::{BOLTZMANN, left_fluxes, program_json, trusted};

pub const TEMPERATURE: f64 = 273.0;

/// The diameter of hard spheres with argon's viscosity at [`TEMPERATURE`], m.
const HARD_ARGON: f64 = 3.658761e-10;

/// Bird's (1994) mass, ω, VSS diameter and α.
const GASES: [(&str, [f64; 4]); 5] = [
    ("He", [6.65e-27, 0.66, 2.30e-10, 1.26]),
    ("Ne", [33.5e-27, 0.66, 2.72e-10, 1.31]),
    ("Ar", [66.3e-27, 0.81, 4.11e-10, 1.40]),
    ("Kr", [139.1e-27, 0.80, 4.70e-10, 1.32]),
    ("Xe", [218e-27, 0.85, 5.65e-10, 1.44]),
];

pub fn molecule(name: &str) -> [f64; 4] {
    GASES
        .iter()
        .find(|gas| gas.0 == name)
        .expect("a built-in gas")
        .1
}

/// A steady flow between walls whose mean temperature is [`TEMPERATURE`].
#[derive(Clone, Copy, Debug)]
pub struct Slab<'a> {
    pub model: &'a str,
    /// Names and mole fractions.
    pub gas: &'a [(&'a str, f64)],
    pub knudsen: f64,
    /// The walls' relative speed, in thermal speeds of a mean molecule.
    pub speed: f64,
    /// The right wall's temperature minus the left one's.
    pub warmer: f64,
    pub accommodation: [f64; 2],
    pub length: f64,
    pub numerics: &'a str,
}

pub const ARGON: Slab = Slab {
    model: "Vss",
    gas: &[("Ar", 1.0)],
    knudsen: 1.0,
    speed: 0.0,
    warmer: 0.0,
    accommodation: [1.0; 2],
    length: 1e-3,
    numerics: "",
};

impl Slab<'_> {
    pub fn thermal_speed(&self) -> f64 {
        let mass: f64 = self
            .gas
            .iter()
            .map(|(name, fraction)| fraction * molecule(name)[0])
            .sum();
        (2.0 * BOLTZMANN * TEMPERATURE / mass).sqrt()
    }

    pub fn text(&self) -> String {
        let Self {
            model,
            knudsen,
            length,
            numerics,
            ..
        } = self;
        let species: Vec<String> = self
            .gas
            .iter()
            .map(|(name, _)| format!("(name: {name:?})"))
            .collect();
        let fractions: Vec<String> = self
            .gas
            .iter()
            .map(|(name, fraction)| format!("{name:?}: {fraction:e}"))
            .collect();
        let [left, right] = [(-0.5, self.accommodation[0]), (0.5, self.accommodation[1])].map(|(side, accommodation)| {
            let (temperature, speed) = (TEMPERATURE + side * self.warmer, side * self.speed * self.thermal_speed());
            format!("Wall(temperature: {temperature}, velocity: (0, {speed:e}, 0), accommodation: {accommodation})")
        });
        format!(
            "(gas: (model: {model}, species: [{}]), domain: Slab(length: {length:e}, left: {left}, right: {right}),
              initial: (knudsen: {knudsen:e}, fractions: {{{}}}, temperature: {TEMPERATURE}), numerics: ({numerics}))",
            species.join(", "),
            fractions.join(", "),
        )
    }

    pub fn case(&self) -> Case {
        Case::from_ron(&self.text()).unwrap_or_else(|error| panic!("{error}"))
    }

    /// What a verb of the program prints for it.
    pub fn report(&self, verb: &str, device: &Device) -> serde_json::Value {
        let file = tempfile::NamedTempFile::with_suffix(".ron").unwrap();
        std::fs::write(&file, self.text()).unwrap();
        program_json(&[verb, file.path().to_str().unwrap()], device)
    }

    /// The shear stress and the heat flux into the left wall without collisions, at a mean density.
    pub fn free_molecular(&self, density: f64) -> [f64; 2] {
        let [left, right] = self.accommodation;
        let exchange = left * right / (left + right - left * right);
        // The streams leaving each wall are mixtures of the two walls' Maxwellians.
        let from_left = [exchange / right, exchange * (1.0 - right) / right];
        let roots = [-0.5, 0.5].map(|side| (TEMPERATURE + side * self.warmer).sqrt());
        let slowness: f64 = from_left
            .iter()
            .map(|share| share / roots[0] + (1.0 - share) / roots[1])
            .sum();
        let speed = self.speed * self.thermal_speed();
        let of_species = |[shear, heat]: [f64; 2], (name, fraction): &(&str, f64)| {
            let mass = molecule(name)[0];
            let flux =
                exchange * fraction * density * (2.0 * BOLTZMANN / (PI * mass)).sqrt() / slowness;
            [
                shear - flux * mass * speed,
                heat - flux * (2.0 * BOLTZMANN * self.warmer + 0.5 * mass * speed * speed),
            ]
        };
        self.gas.iter().fold([0.0; 2], of_species)
    }
}

/// A published flux of hard spheres; assets/reference/README.md has the sources.
pub struct HardSpheres {
    pub slab: Slab<'static>,
    /// `shear_y` or `heat`.
    pub flux: &'static str,
    /// In SI units.
    pub value: f64,
}

impl HardSpheres {
    /// Slow Couette flow at three Knudsen numbers, then heat transfer, then fast Couette flow.
    pub fn all(warmer: f64) -> Vec<Self> {
        let heat = |(knudsen, scaled): (f64, f64)| {
            let (slab, pressure) = Self::at_rest(knudsen);
            Self {
                slab: Slab { warmer, ..slab },
                flux: "heat",
                value: -0.5 * scaled * pressure * slab.thermal_speed() * warmer / TEMPERATURE,
            }
        };
        let slow = [(0.1128, 0.2030), (1.128, 0.7374), (11.28, 1.0578)]
            .map(|(knudsen, scaled)| Self::couette(knudsen, 1e-4, 0.5e-4 * scaled));
        slow.into_iter()
            .chain([(0.1128, 0.3246), (1.128, 0.8577), (11.28, 1.083)].map(heat))
            .chain([Self::couette(1.0, 2.0, 0.7407)])
            .collect()
    }

    /// Rogozin's table of Couette flows, by speed and then by Knudsen number.
    pub fn rogozin() -> Vec<Self> {
        let path = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/assets/reference/hard-sphere-couette.csv"
        );
        let rows = csv::Reader::from_path(path).unwrap().into_deserialize();
        rows.map(Result::unwrap)
            .map(|[knudsen, speed, shear]: [f64; 3]| Self::couette(knudsen, speed, shear))
            .collect()
    }

    /// The gas at rest, and its pressure.
    fn at_rest(knudsen: f64) -> (Slab<'static>, f64) {
        let slab = Slab {
            model: "HardSphere",
            knudsen,
            ..ARGON
        };
        let density = 1.0 / (SQRT_2 * PI * HARD_ARGON.powi(2) * knudsen * slab.length);
        (slab, density * BOLTZMANN * TEMPERATURE)
    }

    /// `shear` is −Pxy/p.
    fn couette(knudsen: f64, speed: f64, shear: f64) -> Self {
        let (slab, pressure) = Self::at_rest(knudsen);
        Self {
            slab: Slab { speed, ..slab },
            flux: "shear_y",
            value: -shear * pressure,
        }
    }

    pub fn pick(&self, fluxes: &Fluxes) -> f64 {
        if self.flux == "heat" {
            fluxes.heat
        } else {
            fluxes.shear_y
        }
    }

    /// The relative difference with some numerics, which must be within `tolerance`.
    pub fn check(&self, numerics: &str, tolerance: f64, device: &Device) -> f64 {
        let slab = Slab {
            numerics,
            ..self.slab
        };
        let found = self.pick(&left_fluxes(&trusted(&slab.case(), device)));
        super::assert_close(found, self.value, tolerance)
    }

    /// The value and the estimated error that `boltzmix study` gives with some numerics.
    pub fn study(&self, numerics: &str, device: &Device) -> [f64; 2] {
        let study = Slab {
            numerics,
            ..self.slab
        }
        .report("study", device);
        let fluxes = study["fluxes"].as_array().unwrap();
        let estimate = fluxes
            .iter()
            .find(|estimate| estimate["name"] == format!("left_{}", self.flux))
            .unwrap();
        ["value", "error"].map(|field| estimate[field].as_f64().unwrap())
    }
}

/// The viscosity in the middle of a slow Couette flow at Kn = 0.01, over Chapman and Enskog's.
pub fn viscosity_ratio(name: &str, device: &Device) -> f64 {
    let slab = Slab {
        gas: &[(name, 1.0)],
        knudsen: 0.01,
        speed: 0.01,
        ..ARGON
    };
    let found = trusted(&slab.case(), device)
        .flow()
        .coefficients(&[0.4 * slab.length])
        .get("mu")
        .unwrap()[0];
    let [mass, omega, diameter, alpha] = molecule(name);
    // Bird (1994), eq. 4.62, with Kihara's second approximation.
    let first = 5.0 * (alpha + 1.0) * (alpha + 2.0) * (mass * BOLTZMANN * TEMPERATURE / PI).sqrt()
        / (4.0 * alpha * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega) * diameter * diameter);
    found / (first * (1.0 + 3.0 / 49.0 * (1.0 - omega).powi(2)))
}
