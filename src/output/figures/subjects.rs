//! Which quantities are worth a panel in a given flow.

use boltzmix_case::Solve;
use boltzmix_solver::problem::Problem;

/// A quantity that can have a panel.
pub struct Subject {
    /// Its name in the tables.
    pub quantity: &'static str,
    /// Its name on an axis.
    pub label: &'static str,
    /// Its SI unit.
    pub unit: &'static str,
    /// Whether the mixture's value is the sum of the species'. Such a quantity is drawn for the
    /// mixture too, and measured from zero, so that a constant one looks constant.
    pub is_flux: bool,
}

const fn state(quantity: &'static str, label: &'static str, unit: &'static str) -> Subject {
    Subject {
        quantity,
        label,
        unit,
        is_flux: false,
    }
}

const fn flux(quantity: &'static str, label: &'static str, unit: &'static str) -> Subject {
    Subject {
        quantity,
        label,
        unit,
        is_flux: true,
    }
}

/// In the order of the panels.
pub const SUBJECTS: [Subject; 24] = [
    state("n", "n", "m^{−3}"),
    state("rho", "ρ", "kg/m³"),
    state("ux", "u_x", "m/s"),
    state("uy", "u_y", "m/s"),
    state("uz", "u_z", "m/s"),
    state("T", "T", "K"),
    state("Tx", "T_∥", "K"),
    state("Ty", "T_⊥", "K"),
    state("Tz", "T_z", "K"),
    state("p", "p", "Pa"),
    state("Pxx", "P_{xx}", "Pa"),
    state("Pyy", "P_{yy}", "Pa"),
    state("Pzz", "P_{zz}", "Pa"),
    flux("Pxy", "P_{xy}", "Pa"),
    flux("Pxz", "P_{xz}", "Pa"),
    flux("Pyz", "P_{yz}", "Pa"),
    flux("qx", "q_x", "W/m²"),
    flux("qy", "q_y", "W/m²"),
    flux("qz", "q_z", "W/m²"),
    state("conc", "mole fraction", ""),
    state("vDx", "diffusion velocity", "m/s"),
    flux("mu", "viscosity", "Pa s"),
    flux("D", "diffusion coefficient", "m²/s"),
    state("H", "H", "m^{−3}"),
];

/// How much a quantity says about a flow.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interest {
    /// It is constant, or as good as, so a panel would show only noise.
    None,
    /// It is drawn if there is a reference to compare with.
    Slight,
    /// It is always drawn.
    Full,
}

/// What varies along x, in any snapshot.
#[derive(Clone, Copy)]
pub struct Variation {
    /// The mixture's composition.
    pub separates: bool,
    /// Some species' density.
    pub is_compressed: bool,
}

impl Subject {
    /// How much this says about a flow.
    pub fn interest(&self, problem: &Problem, variation: Variation) -> Interest {
        let Variation {
            separates,
            is_compressed,
        } = variation;
        let (survey, symmetry) = (&problem.survey, problem.symmetry);
        let (has_x, is_shock) = (survey.has_mesh(), survey.start.is_shock());
        let is_steady = matches!(problem.case.solve, Solve::Steady { .. });
        let is_open = !survey.is_closed();
        let streams = survey
            .maxwellians
            .iter()
            .flatten()
            .any(|maxwellian| maxwellian.velocity[0] != survey.centre[0]);
        let (possible, telling) = match self.quantity {
            // A linear flow along a channel leaves all else as it was.
            quantity if problem.linearised().is_some() => {
                (["uy", "Pxy", "qy"].contains(&quantity), true)
            }
            "n" | "ux" if has_x && !is_steady && !is_compressed => (false, false),
            "n" | "qx" => (has_x, true),
            "ux" | "vDx" if is_steady && !is_open => (false, false),
            "ux" => (has_x || streams, true),
            "uy" => (!symmetry.mirror_y, true),
            "uz" => (!symmetry.mirror_z, true),
            "T" | "H" => (true, true),
            "Tx" | "Ty" => (true, is_shock || !has_x && (streams || !symmetry.swaps())),
            "Pxy" => (!symmetry.mirror_y, has_x),
            "Pxz" => (!symmetry.mirror_z, has_x),
            "qy" => (!symmetry.mirror_y, false),
            "qz" => (!symmetry.mirror_z, false),
            "Pyz" => (!symmetry.mirror_y && !symmetry.mirror_z, false),
            "conc" | "vDx" => (true, separates),
            "mu" => (!symmetry.mirror_y, is_steady && !problem.case.is_pushed()),
            "D" => (separates, is_steady && is_open && !is_shock),
            _ => (true, false),
        };
        match (possible, telling) {
            (false, _) => Interest::None,
            (true, false) => Interest::Slight,
            (true, true) => Interest::Full,
        }
    }
}
