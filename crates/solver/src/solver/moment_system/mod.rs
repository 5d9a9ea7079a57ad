//! The error left by a sweep, projected on thirteen moments per species.
//!
//! A sweep barely reduces errors that vary slowly over many free paths. They obey
//! `(shift + v·∇ − Λ) e = residual`, which is solved here in f64 with the same upwind DG
//! operator and boundaries, for e a polynomial times a Maxwellian in each distribution.

mod bisection;
mod coarse;
mod dissection;
mod skyline;

use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::{Dimension, Element, Point};
use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::{COUNT, MomentMap, Moments, SQUARES, is_odd};
use nalgebra::DMatrix;

use self::bisection::Places;
use self::coarse::Coarse;
use self::dissection::{Factorised, Group};
use super::correction::Surroundings;
use crate::problem::{Ends, Numerics, Problem, eigenbasis};

/// The projected equation about given shapes, ready to solve.
pub struct MomentSystem {
    /// One for each distribution.
    pub shapes: Vec<Maxwellian>,
    /// For each distribution, the map from moments to the polynomial that has them.
    pub to_polynomial: Vec<MomentMap>,
    /// The moments that symmetry allows.
    active: Vec<usize>,
    factors: Factorised,
    /// `None` if it has all of the problem's nodes.
    coarse: Option<Coarse>,
}

/// What the equations of all elements are made of.
struct Assembly<'a> {
    problem: &'a Problem,
    shapes: &'a [Maxwellian],
    to_polynomial: &'a [MomentMap],
    active: &'a [usize],
    collisions: &'a [MomentMap],
    ends: &'a Ends,
    shift: f64,
    /// By species, the rate at which the boundaries take its molecules.
    escapes: Vec<f64>,
}

impl MomentSystem {
    /// `collisions` is the linearised operator Λ, by node and pair of species. `None` if the system is singular.
    pub fn new(
        around: Surroundings,
        shapes: Vec<Maxwellian>,
        collisions: &[MomentMap],
        shift: f64,
    ) -> Option<Self> {
        let Surroundings {
            problem,
            ends,
            ranks,
            local,
            ..
        } = around;
        let inverse = |index: usize| problem.grid.gram(&shapes[index], |_| 1.0).try_inverse();
        let to_polynomial = ranks.flat_map(shapes.len(), inverse);
        if to_polynomial.len() < shapes.len() {
            return None;
        }
        let nodes = coarse::order(problem, |node| local[problem.layout().of_node(node)].into());
        let (factors, coarse) = if nodes < problem.mesh.order() {
            let fewer = problem.rediscretised(Numerics {
                nodes,
                ..problem.numerics.clone()
            });
            let coarse = Coarse::new(problem, &fewer);
            let ends = coarse::ends(
                &fewer,
                &coarse.pick(local),
                ends.seconds / problem.scales.time(),
            );
            let maps = [&to_polynomial, collisions].map(|all| coarse.pick(all));
            let factors = factorised(
                &fewer,
                &ends,
                &coarse.pick(&shapes),
                [&maps[0], &maps[1]],
                shift,
                ranks,
            );
            (factors?, Some(coarse))
        } else {
            (
                factorised(
                    problem,
                    ends,
                    &shapes,
                    [&to_polynomial, collisions],
                    shift,
                    ranks,
                )?,
                None,
            )
        };
        Some(Self {
            shapes,
            to_polynomial,
            active: active_moments(problem),
            factors,
            coarse,
        })
    }

    /// The error's moments for each distribution, for each residual.
    pub fn solve(&self, residuals: &[Vec<Moments>]) -> Vec<Vec<Moments>> {
        let Some(coarse) = &self.coarse else {
            return self.solve_on_own(residuals);
        };
        let residuals = Vec::from_iter(residuals.iter().map(|own| coarse.down(own)));
        (self
            .solve_on_own(&residuals)
            .iter()
            .map(|own| coarse.up(own)))
        .collect()
    }

    /// The same on its own nodes.
    fn solve_on_own(&self, residuals: &[Vec<Moments>]) -> Vec<Vec<Moments>> {
        let (active, Some(first)) = (&self.active, residuals.first()) else {
            return Vec::new();
        };
        let sides = DMatrix::from_fn(
            first.len() * active.len(),
            residuals.len(),
            |row, column| residuals[column][row / active.len()][active[row % active.len()]],
        );
        let spread = |values: &[f64]| {
            let mut moments = Moments::zeros();
            (active.iter().zip(values)).for_each(|(&moment, &value)| moments[moment] = value);
            moments
        };
        let solutions = self.factors.solve(&sides);
        let columns = solutions.as_slice().chunks_exact(sides.nrows());
        columns
            .map(|column| column.chunks_exact(active.len()).map(spread).collect())
            .collect()
    }

    /// About the most values that the factors and their making take.
    pub fn size(problem: &Problem) -> usize {
        let (mesh, block) = (
            &problem.mesh,
            active_moments(problem).len() * problem.layout().distributions(),
        );
        let start = |node: usize| {
            let start = problem
                .survey
                .start
                .at(mesh.inner_position(node))
                .into_iter()
                .enumerate();
            start.map(|(s, own)| problem.maxwellian(s, &own)).collect()
        };
        let (order, levels) = (
            coarse::order(problem, start),
            mesh.elements().ilog2() as usize,
        );
        let nodes = mesh.nodes() / mesh.elements() * order * (order + 1)
            / (mesh.order() * (mesh.order() + 1));
        // Each halving of a plane holds about as much as the one before, and of a slab half.
        let merges = match problem.survey.dimension() {
            Dimension::Point | Dimension::Line => 16,
            Dimension::Plane => 14 * levels * order.pow(2),
        };
        mesh.elements() * block * block * (3 * nodes * nodes + merges)
    }
}

/// The factors of the system on all the nodes of a problem.
fn factorised(
    problem: &Problem,
    ends: &Ends,
    shapes: &[Maxwellian],
    [to_polynomial, collisions]: [&[MomentMap]; 2],
    shift: f64,
    ranks: &Ranks,
) -> Option<Factorised> {
    let (mesh, space, active) = (&problem.mesh, problem.space(), active_moments(problem));
    let escape = |s: usize| {
        let points = space
            .points
            .iter()
            .zip(problem.layout().of_species(&ends.laws, s));
        let area: f64 = points.map(|(point, law)| point.area * law.absorbed).sum();
        area / (space.volume * problem.components[s].mass.sqrt())
    };
    let assembly = Assembly {
        problem,
        shapes,
        to_polynomial,
        active: &active,
        collisions,
        ends,
        shift,
        escapes: (0..problem.species()).map(escape).collect(),
    };
    let elements = || 0..mesh.elements();
    let foreign: Vec<Vec<usize>> = elements()
        .map(|element| space.contacts(element).map(|[_, other]| other).collect())
        .collect();
    let elements_of =
        |nodes: &Vec<usize>| nodes.iter().map(|&node| mesh.element_of(node)).collect();
    let places = Places {
        centres: elements().map(|element| mesh.centre(element)).collect(),
        neighbours: foreign.iter().map(elements_of).collect(),
    };
    Factorised::new(
        active.len() * problem.layout().distributions(),
        mesh.nodes(),
        &places,
        &foreign,
        &|element| assembly.group(&space.elements[element], &foreign[element]),
        ranks,
    )
}

fn active_moments(problem: &Problem) -> Vec<usize> {
    (0..COUNT)
        .filter(|&moment| !problem.symmetry.forbids(moment))
        .filter(|&moment| !problem.is_linear() || is_odd(moment, problem.grid.dimension))
        .collect()
}

impl Assembly<'_> {
    /// The equations of an element, which reads the `foreign` nodes beyond its faces.
    fn group(&self, element: &Element, foreign: &[usize]) -> Group {
        let (species, size) = (self.problem.layout().distributions(), self.active.len());
        let (first, count) = (element.nodes.start, element.nodes.len());
        let mut matrix = DMatrix::zeros(
            count * species * size,
            (count + foreign.len()) * species * size,
        );
        // Adds a map between two species, from one of the columns' nodes to one of the element's.
        let mut add =
            |[row, i]: [usize; 2], [column, j]: [usize; 2], weight: f64, map: &MomentMap| {
                let corner = ((row * species + i) * size, (column * species + j) * size);
                let mut block = matrix.view_mut(corner, (size, size));
                for (mut column, &from) in block
                    .column_iter_mut()
                    .zip(self.active)
                    .filter(|_| weight != 0.0)
                {
                    (column.iter_mut().zip(self.active))
                        .for_each(|(entry, &to)| *entry += weight * map[(to, from)]);
                }
            };
        for s in 0..species {
            for (own, node) in element.nodes.clone().enumerate() {
                add([own, s], [own, s], self.shift, &MomentMap::identity());
                let maps = &self.collisions[(node * species + s) * species..][..species];
                for (partner, map) in maps.iter().enumerate() {
                    add([own, s], [own, partner], -1.0, map);
                }
                for (axis, slope) in element.slopes.iter().enumerate() {
                    let speeds = self.problem.speeds_of(s);
                    let flux = self.flux(node, s, |row| speeds[row][axis]);
                    (0..count).for_each(|row| add([row, s], [own, s], slope[(row, own)], &flux));
                }
            }

            let mut foreign_columns = count..;
            for (face, lift) in element.faces.iter().zip(element.lift.column_iter()) {
                let (own, inward) = (face.node - first, face.normal.map(|part| -part));
                let inflow =
                    |node: usize| self.flux(node, s, self.problem.speeds_towards(s, inward));
                let (column, beyond) = match (face.neighbour, face.point) {
                    (Some(node), _) => (
                        foreign_columns.next().unwrap_or(own),
                        vec![(s, inflow(node))],
                    ),
                    (None, point) => (own, self.returned(face.node, s, point.unwrap_or(0), inward)),
                };
                let within = inflow(face.node);
                for (row, &weight) in lift.iter().enumerate() {
                    add([row, s], [own, s], weight, &within);
                    (beyond.iter())
                        .for_each(|(to, map)| add([row, *to], [column, s], -weight, map));
                }
            }

            for (row, column, rate, map) in self.phase_mixing(element, s) {
                add([row, s], [column, s], rate, &map);
            }
        }
        Group {
            own: element.nodes.clone(),
            foreign: foreign.to_vec(),
            matrix,
        }
    }

    /// The map from a distribution's moments to those that its rows carry at given speeds.
    fn flux(&self, node: usize, s: usize, speed: impl Fn(usize) -> f64) -> MomentMap {
        let index = self.problem.layout().index(node, s);
        self.problem.grid.gram(&self.shapes[index], speed) * self.to_polynomial[index]
    }

    /// The maps from one species' moments at a point of a boundary to the fluxes that it returns,
    /// each with the species that carries them. A wall that finds its temperature couples them all.
    fn returned(
        &self,
        node: usize,
        s: usize,
        point: usize,
        inward: Point,
    ) -> Vec<(usize, MomentMap)> {
        let (problem, grid) = (self.problem, &self.problem.grid);
        let (index, length) = (problem.layout().index(node, s), grid.len());
        let is_heated = self.ends.heaters[point].is_some();
        let is_returned =
            |&to: &usize| is_heated || to == s && self.ends.laws_of(point)[s].reflects();
        let mut maps: Vec<_> = (0..problem.species())
            .filter(is_returned)
            .map(|to| (to, MomentMap::zeros()))
            .collect();
        for &moment in &self.active[..if maps.is_empty() {
            0
        } else {
            self.active.len()
        }] {
            let mut outflow = vec![0.0; problem.layout().values()];
            let polynomial = self.to_polynomial[index].column(moment).into_owned();
            grid.add_modes(
                &self.shapes[index],
                &polynomial,
                &mut outflow[s * length..][..length],
            );
            let entries = self.ends.reflect(point, &outflow);
            for (to, map) in &mut maps {
                map.set_column(
                    moment,
                    &problem.carried(*to, &entries[*to * length..][..length], inward),
                );
            }
        }
        maps
    }

    /// Some combinations of thirteen moments do not move at all, whereas free flight smooths any
    /// ripple in the time that a molecule takes to cross it. Without that decay, rarefied flows and
    /// thin elements get a false correction. After G. W. Hammett and F. W. Perkins, Phys. Rev.
    /// Lett. 64 (1990). The terms are (row, column, rate, map).
    fn phase_mixing(&self, element: &Element, s: usize) -> Vec<(usize, usize, f64, MomentMap)> {
        let unconserved =
            MomentMap::from_diagonal(&Moments::from_fn(|mode, _| f64::from(mode > SQUARES)));
        let shapes = || {
            (element.nodes.clone()).map(|node| &self.shapes[self.problem.layout().index(node, s)])
        };
        let to_modes: Vec<MomentMap> = shapes().map(eigenbasis).collect();
        let mut terms = Vec::new();
        for (row, shape) in shapes().enumerate() {
            let speed = self.problem.components[s].half_width / shape.beta.sqrt();
            let from_modes = to_modes[row].try_inverse().unwrap_or_default() * unconserved;
            for (column, to_modes) in to_modes.iter().enumerate() {
                let rate = speed * element.ripple[(row, column)]
                    + self.escapes[s] * f64::from(row == column);
                terms.push((row, column, rate, from_modes * to_modes));
            }
        }
        terms
    }
}
