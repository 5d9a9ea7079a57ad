//! The error left by a sweep, projected on thirteen moments per species.
//!
//! A sweep barely reduces errors that vary slowly over many free paths. They obey
//! `(shift + v_x ∂ₓ − Λ) e = residual`, which is solved here in f64 with the same upwind DG
//! operator and boundaries, for e a polynomial times a Maxwellian in each cell.

use nalgebra::DMatrix;

use crate::backend::Ends;
use crate::math::block_tridiagonal::BlockTridiagonal;
use crate::problem::{Problem, eigenbasis};
use crate::velocity::Maxwellian;
use crate::velocity::moments::{self, COUNT, MomentMap, Moments, SQUARES};

/// The projected equation about given equilibria.
pub struct MomentSystem<'a> {
    problem: &'a Problem,
    /// The moments that symmetry allows.
    active: Vec<usize>,
    matrix: BlockTridiagonal,
    sizes: Vec<usize>,
    /// Per cell, the map from moments to the coefficients of the polynomial that has them.
    pub to_polynomial: Vec<MomentMap>,
}

impl<'a> MomentSystem<'a> {
    /// Assembles the system. `collisions[node][i][j]` is the linearised operator Λ.
    pub fn new(
        problem: &'a Problem,
        local: &[Maxwellian],
        collisions: &[Vec<Vec<MomentMap>>],
        ends: &Ends,
        shift: f64,
    ) -> Self {
        let (mesh, species) = (&problem.mesh, problem.species());
        let active: Vec<usize> = (0..COUNT)
            .filter(|&moment| !problem.symmetry.forbids(moment))
            .collect();
        let mut sizes = vec![0; mesh.elements()];
        (0..mesh.elements()).for_each(|element| {
            sizes[block_of(problem, element).0] += mesh.order() * species * active.len()
        });
        sizes.retain(|&size| size > 0);
        let inverse = |shape| {
            moments::gram(problem.grid, shape, |_| 1.0)
                .try_inverse()
                .unwrap_or_else(MomentMap::zeros)
        };
        let to_polynomial = local.iter().map(inverse).collect();
        let mut system = Self {
            problem,
            active,
            matrix: BlockTridiagonal::zeros(&sizes),
            sizes,
            to_polynomial,
        };
        for (node, maps) in collisions.iter().enumerate() {
            for (i, row) in maps.iter().enumerate() {
                system.add([node, i], [node, i], MomentMap::identity() * shift);
                row.iter()
                    .enumerate()
                    .for_each(|(j, map)| system.add([node, i], [node, j], -map));
            }
        }
        (0..species).for_each(|s| system.add_transport(s, local, ends));
        system
    }

    /// The error's moments by cell, for each residual. `None` if the system is singular.
    pub fn solve(self, residuals: &[Vec<Moments>]) -> Option<Vec<Vec<Moments>>> {
        let species = self.problem.species();
        let places: Vec<(usize, usize)> = (0..self.to_polynomial.len())
            .map(|cell| self.place([cell / species, cell % species]))
            .collect();
        let mut sides: Vec<DMatrix<f64>> = self
            .sizes
            .iter()
            .map(|&size| DMatrix::zeros(size, residuals.len()))
            .collect();
        for (column, residual) in residuals.iter().enumerate() {
            for (&(block, first), moments) in places.iter().zip(residual) {
                (first..)
                    .zip(&self.active)
                    .for_each(|(row, &moment)| sides[block][(row, column)] = moments[moment]);
            }
        }
        self.matrix.solve(&mut sides)?;
        let of_cell = |column: usize, (block, first): (usize, usize)| {
            let mut moments = Moments::zeros();
            (first..)
                .zip(&self.active)
                .for_each(|(row, &moment)| moments[moment] = sides[block][(row, column)]);
            moments
        };
        Some(
            (0..residuals.len())
                .map(|column| places.iter().map(|&place| of_cell(column, place)).collect())
                .collect(),
        )
    }

    fn add_transport(&mut self, s: usize, local: &[Maxwellian], ends: &Ends) {
        let problem = self.problem;
        let (mesh, grid, speeds) = (&problem.mesh, problem.grid, problem.speeds_of(s));
        let (order, derivative) = (mesh.order(), mesh.derivative());
        // The fluxes of the moments carried towards the left and the right, both counted positive.
        let outflows = |node: usize| {
            let cell = node * problem.species() + s;
            [-1.0, 1.0].map(|heading| {
                moments::gram(grid, &local[cell], |x| (heading * speeds[x]).max(0.0))
                    * self.to_polynomial[cell]
            })
        };
        let outflows: Vec<[MomentMap; 2]> = (0..mesh.nodes()).map(outflows).collect();
        let mirror = MomentMap::from_diagonal(&Moments::from_fn(|moment, _| {
            if moments::is_odd(moment, 0) {
                -1.0
            } else {
                1.0
            }
        }));
        let emission =
            moments::all_plane_sums(grid, &ends.emission[s * grid.volume()..][..grid.volume()]);

        self.add_phase_mixing(s, local, ends);

        for element in 0..mesh.elements() {
            let (first, scale) = (element * order, 1.0 / mesh.width(element));
            for (index, entry) in derivative.iter().enumerate() {
                let (row, column) = (first + index / order, first + index % order);
                self.add(
                    [row, s],
                    [column, s],
                    (outflows[column][1] - outflows[column][0]) * (scale * entry),
                );
            }
            for (side, node) in [first, first + order - 1].into_iter().enumerate() {
                let (lift, inward) = (scale * mesh.lift(), 1 - side);
                self.add([node, s], [node, s], outflows[node][inward] * lift);
                if node != mesh.end_nodes()[side] || ends.periodic {
                    let neighbour = (node + [mesh.nodes() - 1, 1][side]) % mesh.nodes();
                    self.add(
                        [node, s],
                        [neighbour, s],
                        outflows[neighbour][inward] * -lift,
                    );
                } else {
                    let entering = |x: usize| ([1.0, -1.0][side] * speeds[x]).max(0.0);
                    let emitted = moments::weighted(grid, &emission, entering) / grid.cell();
                    let leaving = outflows[node][side];
                    self.add(
                        [node, s],
                        [node, s],
                        (mirror * leaving * ends.mirrored[s][side] + emitted * leaving.row(0))
                            * -lift,
                    );
                }
            }
        }
    }

    /// Some combinations of thirteen moments do not move at all, whereas free flight smooths any
    /// ripple in the time that a molecule takes to cross it. Without that decay, rarefied flows and
    /// thin elements get a false correction. After G. W. Hammett and F. W. Perkins, Phys. Rev.
    /// Lett. 64 (1990).
    fn add_phase_mixing(&mut self, s: usize, local: &[Maxwellian], ends: &Ends) {
        let problem = self.problem;
        let (mesh, order) = (&problem.mesh, problem.mesh.order());
        let absorbed = 1.0 - 0.5 * (ends.mirrored[s][0] + ends.mirrored[s][1]);
        let escape = 2.0 * f64::from(!ends.periodic) * absorbed / problem.components[s].mass.sqrt();
        let unconserved =
            MomentMap::from_diagonal(&Moments::from_fn(|mode, _| f64::from(mode > SQUARES)));
        let ripples = mesh.wave_numbers();
        for node in 0..mesh.nodes() {
            let shape = &local[node * problem.species() + s];
            let from_modes = eigenbasis(shape)
                .try_inverse()
                .unwrap_or_else(MomentMap::zeros);
            let speed = problem.components[s].half_width / shape.beta.sqrt();
            let first = node - node % order;
            for other in first..first + order {
                let rate = speed / mesh.width(node / order)
                    * ripples[(node - first, other - first)]
                    + escape * f64::from(other == node);
                let to_modes = eigenbasis(&local[other * problem.species() + s]);
                self.add(
                    [node, s],
                    [other, s],
                    from_modes * unconserved * to_modes * rate,
                );
            }
        }
    }

    /// The block and the first row of one species at one node.
    fn place(&self, [node, species]: [usize; 2]) -> (usize, usize) {
        let order = self.problem.mesh.order();
        let (block, elements_before) = block_of(self.problem, node / order);
        (
            block,
            ((elements_before * order + node % order) * self.problem.species() + species)
                * self.active.len(),
        )
    }

    fn add(&mut self, row: [usize; 2], column: [usize; 2], map: MomentMap) {
        let ((row_block, first_row), (column_block, first_column)) =
            (self.place(row), self.place(column));
        let block = self.matrix.block(row_block, column_block);
        for (column, &from) in (first_column..).zip(&self.active) {
            (first_row..)
                .zip(&self.active)
                .for_each(|(row, &to)| block[(row, column)] += map[(to, from)]);
        }
    }
}

/// An element's block and its place in it. Folding a periodic slab in two keeps the matrix
/// tridiagonal.
fn block_of(problem: &Problem, element: usize) -> (usize, usize) {
    let opposite = problem.mesh.elements() - 1 - element;
    if problem.is_periodic() && opposite < element {
        (opposite, 1)
    } else {
        (element, 0)
    }
}
