//! What a device needs to solve a problem.

use std::sync::Arc;

use boltzmix_backend::{Ordinates, Route, Setup, Slab, Streaming};
use boltzmix_core::collision::{Plan, Recipe};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::Mesh;

use super::Problem;
use super::numerics::{directions, precision};

impl Problem {
    /// The tables of the collision operator.
    pub fn plan(&self) -> Plan {
        let Self {
            case,
            scales,
            numerics,
            ..
        } = self;
        let spheres = directions::of_pairs(case, &self.survey, numerics.sphere);
        let kernel = |i: usize, j: usize, speed: f64| {
            let degree = directions::kernel_degree(&self.survey, spheres[i][j], numerics.conserve);
            let moments = case
                .gas
                .encounter(i, j)
                .moments(speed * scales.speed, degree);
            moments.map(|moment| moment * scales.rate()).into()
        };
        let tabulate = if self.is_linear() || self.is_modal() {
            Plan::without_terms
        } else {
            Plan::new
        };
        tabulate(&Recipe {
            grid: numerics.grid(),
            own_grids: (0..self.species()).map(|s| numerics.own_grid(s)).collect(),
            components: self.components.clone(),
            kernel: &kernel,
            cutoffs: numerics
                .cutoff
                .iter()
                .map(|row| row.iter().map(|cutoff| cutoff / scales.speed).collect())
                .collect(),
            radial: numerics.radial.clone(),
            spheres: spheres.clone(),
            even_speeds: numerics.even_speeds.clone(),
            symmetry: self.symmetry,
            corrected: numerics.conserve,
        })
    }

    /// What a backend needs to solve this problem.
    pub fn setup(&self) -> Setup {
        let streaming = match &self.mesh {
            Mesh::Line(line) => Streaming::Slab(Slab {
                mesh: line.clone(),
                speeds: self.speeds.iter().map(|speed| speed[0]).collect(),
                row_len: self.grid.kept.len(),
            }),
            Mesh::Plane(_) => Streaming::Plane(self.ordinates()),
        };
        Setup {
            streaming: Some(streaming),
            ..self.local_setup()
        }
    }

    /// The same without transport.
    pub fn local_setup(&self) -> Setup {
        Setup {
            plan: Arc::new(self.plan()),
            precision: self.precision,
            linear: self.is_linear().then(|| Arc::new(self.linear())),
            powers: self.modal().map(|modal| Arc::clone(&modal.powers)),
            grid: Arc::clone(&self.grid),
            nodes: self.mesh.nodes(),
            derivatives: self.derivatives(),
            collides: true,
            streaming: None,
        }
    }

    /// What the sweeps of a run need if it [keeps modes](Self::keeps_modes).
    pub fn route(&self) -> Route {
        Route {
            precision: precision::of_flight(&self.case, &self.survey),
            ordinates: self.ordinates(),
            grid: Arc::clone(&self.grid),
            powers: Arc::clone(&self.modes().powers),
            reference: (self.reference.iter().map(|own| self.grid.equilibrium(own))).collect(),
        }
    }

    /// The products that one of some `ranks` forms in an evaluation, or as many as take the time of its modes.
    pub fn products(&self, ranks: &Ranks) -> usize {
        let each = self
            .products_per_node
            .get_or_init(|| self.local_setup().products());
        each * ranks.own_nodes(self.mesh.nodes()).len()
    }

    fn ordinates(&self) -> Ordinates {
        let widths = Vec::from_iter(self.components.iter().map(|own| own.half_width));
        Ordinates::new(Arc::clone(self.space()), &self.grid, &widths)
    }
}
