//! The fluxes at the boundaries, as tables and plots name them.

use crate::case::Boundary;
use crate::flow::{Flow, Fluxes};
use crate::problem::Problem;

/// The ends of the domain, in the order of [`Flow::boundaries`].
pub const SIDES: [&str; 2] = ["left", "right"];

/// One kind of flux.
pub struct Flux {
    /// Its field in [`Fluxes`].
    pub name: &'static str,
    /// Its name on an axis.
    pub label: &'static str,
    /// Its SI unit.
    pub unit: &'static str,
}

/// Every kind, in the order to show them.
pub const FLUXES: [Flux; 6] = [
    Flux {
        name: "heat",
        label: "heat flux",
        unit: "W/m²",
    },
    Flux {
        name: "energy",
        label: "energy flux",
        unit: "W/m²",
    },
    Flux {
        name: "shear_y",
        label: "shear stress P_{xy}",
        unit: "Pa",
    },
    Flux {
        name: "shear_z",
        label: "shear stress P_{xz}",
        unit: "Pa",
    },
    Flux {
        name: "pressure",
        label: "pressure P_{xx}",
        unit: "Pa",
    },
    Flux {
        name: "particles",
        label: "particle flux",
        unit: "1/(m² s)",
    },
];

impl Flux {
    /// This kind's value.
    pub fn of(&self, fluxes: &Fluxes) -> f64 {
        let found = fluxes
            .named()
            .into_iter()
            .find(|(name, _)| *name == self.name);
        found.map_or(f64::NAN, |(_, value)| value)
    }

    /// Whether it can be other than zero in a problem, and says what no other flux does.
    pub fn can_occur(&self, problem: &Problem) -> bool {
        let (symmetry, centre) = (problem.symmetry, problem.survey.centre);
        let moves = [
            !symmetry.mirror_y || centre[1] != 0.0,
            !symmetry.mirror_z || centre[2] != 0.0,
        ];
        let mut ends = problem.survey.boundaries.iter();
        let has_wall = ends.any(|end| matches!(end, Boundary::Wall(_)));
        let is_passable = !problem.survey.is_closed() || problem.survey.is_periodic();
        problem.survey.has_mesh()
            && match self.name {
                "heat" => has_wall,
                "energy" => !has_wall || is_passable || moves.contains(&true),
                "shear_y" => moves[0],
                "shear_z" => moves[1],
                "particles" => is_passable,
                _ => true,
            }
    }
}

/// Every net flux under a header such as `left_heat` or `left_heat_Ar`: the mixture's first.
pub fn columns(flow: &Flow) -> Vec<(String, f64)> {
    let mut columns = Vec::new();
    for species in [None].into_iter().chain((0..flow.names.len()).map(Some)) {
        let suffix = species.map_or(String::new(), |s| format!("_{}", flow.names[s]));
        for (side, end) in SIDES
            .into_iter()
            .zip(flow.boundaries().into_iter().flatten())
        {
            let net = &species.map_or(&end.mixture, |s| &end.species[s]).net;
            columns.extend(
                FLUXES
                    .iter()
                    .map(|flux| (format!("{side}_{}{suffix}", flux.name), flux.of(net))),
            );
        }
    }
    columns
}
