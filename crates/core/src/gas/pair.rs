//! The laws by which two species may collide.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::ab_initio::{ARGON_WELL, POTENTIALS, unlike_well};
use super::cross_sections::{Kernel, Sections, Table};
use super::noble::Element;
use super::scattering::{Potential, Scatterer};
use super::tabulated::Tabulated;
use super::vss::Vss;

/// The collisions between two species, like or unlike.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Pair {
    /// A noble gas's own potential.
    AbInitio(Element),
    /// Argon's potential, stretched to another well.
    ScaledArgon {
        /// The well's depth, K.
        depth: f64,
        /// Its radius, m.
        radius: f64,
    },
    /// The 12-6 potential.
    LennardJones(LennardJones),
    /// A user's potential.
    Tabulated(Arc<Scatterer<Tabulated>>),
    /// A program's kernel.
    Custom(Arc<Kernel>),
    /// Soft or hard spheres. Released checkpoints and summaries have these with no tag.
    #[serde(untagged)]
    Vss(Vss),
}

/// V = 4ε [(σ/r)¹² − (σ/r)⁶].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LennardJones {
    /// σ, m.
    pub sigma: f64,
    /// ε, K.
    pub epsilon: f64,
    /// The names of the fields above that are means of the two species' values.
    pub averaged: Vec<String>,
}

/// The 12-6 potential in its own units, whose cross-sections serve every pair.
struct Reduced;

static REDUCED: Scatterer<Reduced> = Scatterer::new(Reduced);

impl Potential for Reduced {
    fn at(&self, r: f64) -> f64 {
        let sixth = r.powi(-6);
        4.0 * sixth * (sixth - 1.0)
    }

    fn size(&self) -> f64 {
        1.0
    }
}

/// A number that describes a pair.
pub struct Parameter {
    /// Its name, with its unit.
    pub heading: &'static str,
    /// Its value.
    pub value: f64,
    /// Whether it is a mean of the two species' values.
    pub is_mean: bool,
}

impl Pair {
    /// The built-in potential between two elements.
    pub fn real(first: Element, second: Element) -> Self {
        match unlike_well(first, second) {
            Some((depth, radius)) => Self::ScaledArgon { depth, radius },
            None => Self::AbInitio(first),
        }
    }

    /// Scattering by a user's potential.
    pub fn tabulated(potential: Tabulated) -> Self {
        Self::Tabulated(Arc::new(Scatterer::new(potential)))
    }

    /// The transport cross-sections at a collision energy in kelvin, m².
    pub(super) fn sections(&self, energy: f64) -> Sections {
        let stretched = |table: &dyn Table, depth: f64, radius: f64| {
            table.at(energy / depth).map(|area| area * radius * radius)
        };
        match self {
            Self::AbInitio(element) => POTENTIALS[*element as usize].at(energy),
            Self::ScaledArgon { depth, radius } => stretched(
                &POTENTIALS[Element::Ar as usize],
                depth / ARGON_WELL.0,
                radius / ARGON_WELL.1,
            ),
            Self::LennardJones(own) => stretched(&REDUCED, own.epsilon, own.sigma),
            Self::Tabulated(table) => table.at(energy),
            Self::Custom(kernel) => kernel.at(energy),
            Self::Vss(vss) => vss.sections(energy),
        }
    }

    /// The depth of its potential's well, K; `None` if it has no potential.
    pub(super) fn depth(&self) -> Option<f64> {
        match self {
            Self::AbInitio(element) => Some(POTENTIALS[*element as usize].depth()),
            Self::ScaledArgon { depth, .. } => Some(*depth),
            Self::LennardJones(own) => Some(own.epsilon),
            Self::Tabulated(table) => Some(table.depth()),
            Self::Custom(_) | Self::Vss(_) => None,
        }
    }

    /// Where its potential comes from, if the model's name does not say.
    pub fn source(&self) -> Option<String> {
        match self {
            Self::AbInitio(element) => {
                let authors = POTENTIALS[*element as usize].potential.source;
                Some(format!("ab initio: {authors}"))
            }
            Self::ScaledArgon { .. } => Some("semi-empirical: argon's, stretched".into()),
            Self::LennardJones(_) => Some("Lennard-Jones".into()),
            Self::Tabulated(table) => Some(table.potential.file.clone()),
            Self::Custom(_) | Self::Vss(_) => None,
        }
    }

    /// The numbers that describe it.
    pub fn parameters(&self) -> Vec<Parameter> {
        let (values, averaged): (&[(&str, f64)], &[String]) = match self {
            Self::ScaledArgon { depth, radius } => {
                (&[("depth, K", *depth), ("radius, m", *radius)], &[])
            }
            Self::LennardJones(own) => (
                &[("sigma, m", own.sigma), ("epsilon, K", own.epsilon)],
                &own.averaged,
            ),
            Self::Vss(own) => (
                &[
                    ("diameter, m", own.diameter),
                    ("omega", own.omega),
                    ("alpha", own.alpha),
                    ("t_ref, K", own.t_ref),
                ],
                &own.averaged,
            ),
            _ => (&[], &[]),
        };
        let parameter = |&(heading, value): &(&'static str, f64)| Parameter {
            heading,
            value,
            is_mean: averaged.iter().any(|name| heading.starts_with(name)),
        };
        values.iter().map(parameter).collect()
    }
}
