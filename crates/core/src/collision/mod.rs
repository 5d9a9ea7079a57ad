//! The fast spectral collision operator as tables, which each backend then applies.
//!
//! For each pair of species and each relative velocity ρσ the operator forms the product
//! `P(v) = f_heavy(v + aρσ) · f_light(v − cρσ)` on the heavy species' grid, and spreads it over
//! the scattering sphere by a weight in Fourier space. docs/method.md gives the formulas.
//! Nothing here knows the mesh.

mod conservation;
mod equilibria;
mod linear;
mod modal;
mod quadrature;
mod tables;
mod term;
mod weights;

pub use conservation::{Production, conserved};
pub use equilibria::{Equilibria, FLOOR_ONSET};
pub use linear::{Linear, Linearisation};
pub use modal::{Frequency, Modal};
pub use quadrature::MAX_CARRIERS;
pub use tables::{TILE, TableId, Tables, loss_wave};
pub use term::{Bundle, Product, Shell, Term, Zoom, are_disparate, are_disparate_masses};

use crate::velocity::{Grid, Interpolant, NodeLayout, Symmetry};

/// A species as the operator sees it. Its stored values are f · half_width³ / density.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    /// Molecular mass.
    pub mass: f64,
    /// Half the width of the velocity box.
    pub half_width: f64,
    /// The number density that a stored distribution of unit integral stands for.
    pub density: f64,
}

/// The Legendre moments `b_n = 2π ∫ B(speed, μ) P_n(μ) dμ` of the kernel between two species,
/// from n = 0 to the degree that is kept.
pub type KernelMoments<'a> = &'a dyn Fn(usize, usize, f64) -> Vec<f64>;

/// Everything that defines a discrete collision operator.
pub struct Recipe<'a> {
    /// The velocity grid.
    pub grid: Grid,
    /// The grid on which each species' gain is formed; none is finer than `grid`.
    pub own_grids: Vec<Grid>,
    /// The species.
    pub components: Vec<Component>,
    /// The collision kernel.
    pub kernel: KernelMoments<'a>,
    /// The largest relative speed, `cutoffs[i][j]`.
    pub cutoffs: Vec<Vec<f64>>,
    /// Quadrature points in the relative speed, `radial[i][j]`.
    pub radial: Vec<Vec<usize>>,
    /// Whether they are evenly spaced, or else Gauss–Legendre points, `even_speeds[i][j]`.
    pub even_speeds: Vec<Vec<bool>>,
    /// Points on the sphere, `spheres[i][j]`.
    pub spheres: Vec<Vec<usize>>,
    /// The symmetry of every distribution the operator will see.
    pub symmetry: Symmetry,
    /// Whether to subtract the local equilibrium and keep periodic images out. Without it the
    /// operator is the paper's.
    pub corrected: bool,
}

/// The tables of a discrete collision operator.
#[derive(Debug)]
pub struct Plan {
    /// The velocity grid.
    pub grid: Grid,
    /// The number of species.
    pub species: usize,
    /// See [`Recipe::symmetry`].
    pub symmetry: Symmetry,
    /// See [`Recipe::corrected`].
    pub corrected: bool,
    /// One term for each unordered pair of species, those of like molecules last.
    pub terms: Vec<Term>,
    /// The phases and matrices that the terms refer to.
    pub tables: Tables,
}

impl Plan {
    /// Tabulates an operator.
    pub fn new(recipe: &Recipe) -> Self {
        Self::of_pairs(recipe, true)
    }

    /// With no terms, for a backend that is given a [`Linear`] operator instead.
    pub fn without_terms(recipe: &Recipe) -> Self {
        Self::of_pairs(recipe, false)
    }

    fn of_pairs(recipe: &Recipe, has_terms: bool) -> Self {
        let species = recipe.components.len();
        let mut tables = Tables::new(if recipe.corrected {
            Interpolant::Local
        } else {
            Interpolant::Trigonometric
        });
        let unlike = (0..species).flat_map(|i| (i + 1..species).map(move |j| (i, j)));
        let terms = unlike
            .chain((0..species).map(|i| (i, i)))
            .filter(|_| has_terms)
            .map(|(i, j)| Term::new(recipe, i, j, &mut tables))
            .collect();
        let Recipe {
            grid,
            symmetry,
            corrected,
            ..
        } = *recipe;
        Self {
            grid,
            species,
            symmetry,
            corrected,
            terms,
            tables,
        }
    }

    /// That of its distributions on the velocity grid.
    pub fn layout(&self) -> NodeLayout {
        NodeLayout {
            species: self.species,
            points: self.grid.volume(),
        }
    }

    /// The products formed for one node.
    pub fn products(&self) -> usize {
        let shells = self.terms.iter().flat_map(|term| &term.shells);
        shells.map(Shell::products).sum()
    }

    /// The most carriers of any bundle.
    pub fn most_carriers(&self) -> usize {
        let each = self.terms.iter().map(Term::most_carriers);
        each.max().unwrap_or(0)
    }
}
