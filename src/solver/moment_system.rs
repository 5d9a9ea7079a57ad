//! The error left by a sweep, projected on thirteen moments per species.
//!
//! A sweep barely reduces errors that vary slowly over many free paths. They obey
//! `(shift + v_x ∂ₓ − Λ) e = residual`, which is solved here in f64 with the same upwind DG
//! operator and boundaries, for e a polynomial times a Maxwellian in each distribution.

use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::math::block_tridiagonal::{BlockTridiagonal, Factorised};
use crate::problem::{Ends, Law, Problem, eigenbasis};
use crate::velocity::Maxwellian;
use crate::velocity::moments::{COUNT, MomentMap, Moments, SQUARES};

/// The projected equation about given shapes, ready to solve.
pub struct MomentSystem {
    /// One for each distribution.
    pub shapes: Vec<Maxwellian>,
    /// For each distribution, the map from moments to the polynomial that has them.
    pub to_polynomial: Vec<MomentMap>,
    layout: Layout,
    factors: Factorised,
}

/// Where the unknowns are.
struct Layout {
    /// The moments that symmetry allows.
    active: Vec<usize>,
    /// The rows of each block.
    sizes: Vec<usize>,
    /// For each distribution, its block and its first row there.
    places: Vec<(usize, usize)>,
}

struct Assembly<'a> {
    problem: &'a Problem,
    shapes: &'a [Maxwellian],
    to_polynomial: &'a [MomentMap],
    layout: &'a Layout,
    matrix: BlockTridiagonal,
}

impl MomentSystem {
    /// `collisions[node][i][j]` is the linearised operator Λ. `None` if the system is singular.
    pub fn new(
        problem: &Problem,
        shapes: Vec<Maxwellian>,
        collisions: &[Vec<Vec<MomentMap>>],
        ends: &Ends,
        shift: f64,
    ) -> Option<Self> {
        let layout = Layout::new(problem);
        let inverse = |shape| problem.grid.gram(shape, |_| 1.0).try_inverse();
        let to_polynomial: Vec<MomentMap> =
            shapes.par_iter().map(inverse).collect::<Option<_>>()?;
        let mut assembly = Assembly {
            problem,
            shapes: &shapes,
            to_polynomial: &to_polynomial,
            matrix: BlockTridiagonal::zeros(&layout.sizes),
            layout: &layout,
        };
        for (node, maps) in collisions.iter().enumerate() {
            for (i, row) in maps.iter().enumerate() {
                assembly.add([node, i], [node, i], MomentMap::identity() * shift);
                row.iter()
                    .enumerate()
                    .for_each(|(j, map)| assembly.add([node, i], [node, j], -map));
            }
        }
        for (s, law) in ends.0.iter().enumerate() {
            assembly.add_transport(s, law);
            assembly.add_phase_mixing(s, law);
        }
        Some(Self {
            factors: assembly.matrix.factorise()?,
            shapes,
            to_polynomial,
            layout,
        })
    }

    /// The error's moments for each distribution, for each residual.
    pub fn solve(&self, residuals: &[Vec<Moments>]) -> Vec<Vec<Moments>> {
        let Layout {
            active,
            sizes,
            places,
        } = &self.layout;
        let zeros = |&size: &usize| DMatrix::zeros(size, residuals.len());
        let mut sides: Vec<DMatrix<f64>> = sizes.iter().map(zeros).collect();
        for (column, residual) in residuals.iter().enumerate() {
            for (&(block, first), moments) in places.iter().zip(residual) {
                (first..)
                    .zip(active)
                    .for_each(|(row, &moment)| sides[block][(row, column)] = moments[moment]);
            }
        }
        self.factors.solve(&mut sides);
        let gather = |column: usize, (block, first): (usize, usize)| {
            let mut moments = Moments::zeros();
            (first..)
                .zip(active)
                .for_each(|(row, &moment)| moments[moment] = sides[block][(row, column)]);
            moments
        };
        (0..residuals.len())
            .map(|column| places.iter().map(|&place| gather(column, place)).collect())
            .collect()
    }
}

impl Layout {
    fn new(problem: &Problem) -> Self {
        let (mesh, is_periodic) = (&problem.mesh, problem.is_periodic());
        let active: Vec<usize> = (0..COUNT)
            .filter(|&m| !problem.symmetry.forbids(m))
            .collect();
        let (mut sizes, mut places) = (vec![0; mesh.elements()], Vec::new());
        for element in 0..mesh.elements() {
            // Folding a periodic slab in two keeps the matrix tridiagonal.
            let block = if is_periodic {
                element.min(mesh.elements() - 1 - element)
            } else {
                element
            };
            for _ in 0..mesh.order() * problem.species() {
                places.push((block, sizes[block]));
                sizes[block] += active.len();
            }
        }
        sizes.retain(|&size| size > 0);
        Self {
            active,
            sizes,
            places,
        }
    }
}

impl Assembly<'_> {
    fn add_transport(&mut self, s: usize, law: &Law) {
        let problem = self.problem;
        let mesh = &problem.mesh;
        let (order, derivative) = (mesh.order(), mesh.derivative());
        // The fluxes of the moments carried towards the left and the right, both counted positive.
        let outflows = |node: usize| {
            let index = node * problem.species() + s;
            [0, 1].map(|towards| {
                problem
                    .grid
                    .gram(&self.shapes[index], problem.speeds_towards(s, towards))
                    * self.to_polynomial[index]
            })
        };
        let outflows: Vec<[MomentMap; 2]> =
            (0..mesh.nodes()).into_par_iter().map(outflows).collect();
        let returned = (!problem.is_periodic()).then(|| self.returned(s, law));

        for element in 0..mesh.elements() {
            let (first, scale) = (element * order, 1.0 / mesh.width(element));
            for (index, entry) in derivative.iter().enumerate() {
                let (row, column) = (first + index / order, first + index % order);
                let [left, right] = &outflows[column];
                self.add([row, s], [column, s], (right - left) * (scale * entry));
            }
            for (side, node) in [first, first + order - 1].into_iter().enumerate() {
                let (lift, inward) = (scale * mesh.lift(), 1 - side);
                self.add([node, s], [node, s], outflows[node][inward] * lift);
                let neighbour = (node + [mesh.nodes() - 1, 1][side]) % mesh.nodes();
                let (source, inflow) = match &returned {
                    Some(returned) if node == mesh.end_nodes()[side] => (node, returned[side]),
                    _ => (neighbour, outflows[neighbour][inward]),
                };
                self.add([node, s], [source, s], inflow * -lift);
            }
        }
    }

    /// For each end, the map from the moments at its node to the fluxes that the boundary returns.
    fn returned(&self, s: usize, law: &Law) -> [MomentMap; 2] {
        let problem = self.problem;
        let indices = problem
            .mesh
            .end_nodes()
            .map(|node| node * problem.species() + s);
        let mut maps = [MomentMap::zeros(); 2];
        for &moment in &self.layout.active {
            let [left, right] = indices.map(|index| {
                let polynomial = self.to_polynomial[index].column(moment).into_owned();
                let mut values = vec![0.0; problem.grid.len()];
                problem
                    .grid
                    .add_modes(&self.shapes[index], &polynomial, &mut values);
                values
            });
            let entries = law.reflect(&problem.exits(s, [&left, &right]));
            for (side, map) in maps.iter_mut().enumerate() {
                map.set_column(moment, &problem.carried(s, &entries, 1 - side));
            }
        }
        maps
    }

    /// Some combinations of thirteen moments do not move at all, whereas free flight smooths any
    /// ripple in the time that a molecule takes to cross it. Without that decay, rarefied flows and
    /// thin elements get a false correction. After G. W. Hammett and F. W. Perkins, Phys. Rev.
    /// Lett. 64 (1990).
    fn add_phase_mixing(&mut self, s: usize, law: &Law) {
        let problem = self.problem;
        let (mesh, order) = (&problem.mesh, problem.mesh.order());
        let absorbed = 1.0 - 0.5 * (law.mirrored[0] + law.mirrored[1]);
        let escape =
            2.0 * f64::from(!problem.is_periodic()) * absorbed / problem.components[s].mass.sqrt();
        let unconserved =
            MomentMap::from_diagonal(&Moments::from_fn(|mode, _| f64::from(mode > SQUARES)));
        let shapes = || self.shapes.iter().skip(s).step_by(problem.species());
        let to_modes: Vec<MomentMap> = shapes().map(eigenbasis).collect();
        let speeds: Vec<f64> = shapes()
            .map(|shape| problem.components[s].half_width / shape.beta.sqrt())
            .collect();
        let ripples = mesh.wave_numbers();
        for (node, speed) in speeds.into_iter().enumerate() {
            let from_modes = to_modes[node].try_inverse().unwrap_or_default() * unconserved;
            let first = node - node % order;
            for (other, to_modes) in to_modes.iter().enumerate().skip(first).take(order) {
                let rate = speed / mesh.width(node / order)
                    * ripples[(node - first, other - first)]
                    + escape * f64::from(other == node);
                self.add([node, s], [other, s], from_modes * to_modes * rate);
            }
        }
    }

    /// Adds a map between two species at two nodes.
    fn add(&mut self, row: [usize; 2], column: [usize; 2], map: MomentMap) {
        let Layout { active, places, .. } = self.layout;
        let [(row_block, first_row), (column_block, first_column)] =
            [row, column].map(|[node, s]| places[node * self.problem.species() + s]);
        let block = self.matrix.block(row_block, column_block);
        for (column, &from) in (first_column..).zip(active) {
            (first_row..)
                .zip(active)
                .for_each(|(row, &to)| block[(row, column)] += map[(to, from)]);
        }
    }
}
