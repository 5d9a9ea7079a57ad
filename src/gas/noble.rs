//! The built-in species, after Bird (1994).

/// The temperature that the table refers to, K.
pub const T_REF: f64 = 273.0;

/// The viscosity of hard spheres over its first Chapman–Enskog approximation (Pekeris and Alterman
/// 1957).
const CONVERGED_VISCOSITY: f64 = 1.016034;

/// One row of the table.
#[derive(Debug)]
pub struct NobleGas {
    /// Chemical symbol.
    pub name: &'static str,
    /// Molecular mass, kg.
    pub mass: f64,
    /// Viscosity index ω.
    pub omega: f64,
    /// The diameter that gives the measured viscosity with α = 1, m.
    pub vhs_diameter: f64,
    /// The diameter that gives the measured viscosity with `alpha`, m.
    pub vss_diameter: f64,
    /// Scattering exponent α of the VSS model.
    pub alpha: f64,
}

impl NobleGas {
    /// The diameter of hard spheres that have this gas's viscosity at a temperature, m.
    pub fn hard_sphere_diameter(&self, temperature: f64) -> f64 {
        // Bird (1994), eq. 4.62, at this ω over the same at ω = ½.
        let averaging = (5.0 - 2.0 * self.omega) * (7.0 - 2.0 * self.omega) / 24.0;
        let softening = (T_REF / temperature).powf(self.omega - 0.5);
        self.vhs_diameter * (averaging * softening * CONVERGED_VISCOSITY).sqrt()
    }
}

/// Every built-in species.
#[rustfmt::skip]
pub static ALL: [NobleGas; 5] = [
    NobleGas { name: "He", mass: 6.65e-27, omega: 0.66, vhs_diameter: 2.33e-10, vss_diameter: 2.30e-10, alpha: 1.26 },
    NobleGas { name: "Ne", mass: 33.5e-27, omega: 0.66, vhs_diameter: 2.77e-10, vss_diameter: 2.72e-10, alpha: 1.31 },
    NobleGas { name: "Ar", mass: 66.3e-27, omega: 0.81, vhs_diameter: 4.17e-10, vss_diameter: 4.11e-10, alpha: 1.40 },
    NobleGas { name: "Kr", mass: 139.1e-27, omega: 0.80, vhs_diameter: 4.76e-10, vss_diameter: 4.70e-10, alpha: 1.32 },
    NobleGas { name: "Xe", mass: 218e-27, omega: 0.85, vhs_diameter: 5.74e-10, vss_diameter: 5.65e-10, alpha: 1.44 },
];

/// The built-in species of this symbol, in any letter case.
pub fn find(name: &str) -> Option<&'static NobleGas> {
    ALL.iter().find(|gas| gas.name.eq_ignore_ascii_case(name))
}

/// The table's spelling of a built-in symbol; any other name as it is.
pub fn canonical(name: &str) -> &str {
    find(name).map_or(name, |gas| gas.name)
}
