//! The modes of each distribution, from which a sweep makes its sources.

use boltzmix_core::collision::{Frequency, Modal};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::Share;
use boltzmix_core::velocity::moments::Moments;
use boltzmix_core::velocity::{Maxwellian, Powers};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::resampling::stretch;
use crate::problem::Problem;

/// The c² at which ν stands for its mean over a departure from equilibrium, between those of a stress
/// and of a heat flux. It only sets how fast sweeps converge.
const TYPICAL_SQUARE: f64 = 3.0;

/// Two lists of integrals for each distribution: those of f, and those of (ν/ν̄ − 1) d, for a typical ν̄. The
/// second holds what the gain needs of finer detail, and hardly changes when the first is corrected.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Modes(pub Vec<f64>);

/// One distribution's local Maxwellian and the law of its ν.
#[derive(Clone, Copy)]
pub struct Local<'a>(pub &'a Maxwellian, pub Frequency);

impl Local<'_> {
    /// Its modes, from the tables of its d and its ν d.
    pub fn modes(self, powers: &Powers, tables: &[f64]) -> Vec<f64> {
        let (plain, lost) = tables.split_at(powers.table_len());
        let [plain, lost] = [plain, lost].map(|table| powers.in_order(table));
        let of_f = (powers.of_maxwellian(self.0).zip(&plain)).map(|(of_m, of_d)| of_m + of_d);
        let typical = self.typical();
        let finer = |(lost, plain): (&f64, &f64)| match typical > 0.0 {
            true => lost / typical - plain,
            false => 0.0,
        };
        of_f.chain(lost.iter().zip(&plain).map(finer)).collect()
    }

    /// The reverse of that.
    pub fn tables(self, powers: &Powers, modes: &[f64]) -> [Vec<f64>; 2] {
        let ((of_f, finer), typical) = (modes.split_at(modes.len() / 2), self.typical());
        let plain =
            Vec::from_iter((of_f.iter().zip(powers.of_maxwellian(self.0))).map(|(f, m)| f - m));
        let lost =
            powers.table((plain.iter().zip(finer)).map(|(plain, finer)| typical * (plain + finer)));
        [powers.table(plain), lost]
    }

    fn typical(self) -> f64 {
        let Self(shape, [at_rest, slope]) = self;
        (at_rest + slope * TYPICAL_SQUARE / shape.beta).sqrt()
    }
}

impl Modes {
    /// How many numbers a problem has.
    pub fn len(problem: &Problem) -> usize {
        2 * problem.modes().powers.exponents.len() * problem.layout().index(problem.mesh.nodes(), 0)
    }

    /// Those of a problem's start, which has no finer detail.
    pub fn initial(problem: &Problem) -> Self {
        let (powers, mut modes) = (&problem.modes().powers, Vec::new());
        for shape in (0..problem.mesh.nodes()).flat_map(|node| problem.initial_shapes(node)) {
            modes.extend(powers.of_maxwellian(&shape));
            modes.resize(modes.len() + powers.exponents.len(), 0.0);
        }
        Self(modes)
    }

    /// Those of a stored f, from this rank's share of its `values`.
    pub fn of(problem: &Problem, values: &[f64], ranks: &Ranks) -> Self {
        let modal = problem.modes();
        let (grid, powers, references) =
            (&*problem.grid, &*modal.powers, problem.reference_values());
        let of_node = |stored: &[f64]| {
            let stored = stored.chunks_exact(grid.len());
            let moments =
                problem.with_reference(&Vec::from_iter(stored.clone().map(|f| grid.moments(f))));
            let (local, mut modes) = (problem.local_maxwellians(&moments), Vec::new());
            let laws = modal.frequencies(&local, 1.0);
            for (((stored, reference), shape), law) in stored.zip(&references).zip(&local).zip(laws)
            {
                let mut d = Vec::from_iter(stored.iter().zip(reference).map(|(f, base)| f + base));
                grid.equilibrium(shape).add_to(-1.0, &mut d);
                let mut lost = vec![0.0; d.len()];
                Modal::set_frequencies(grid, shape, law, &mut lost);
                (lost.iter_mut().zip(&d)).for_each(|(lost, d)| *lost *= d);
                let tables = [powers.integrals(&d), powers.integrals(&lost)].concat();
                modes.extend(Local(shape, law).modes(powers, &tables));
            }
            modes
        };
        let nodes = values.par_chunks_exact(problem.layout().values());
        Self(ranks.gather(nodes.flat_map_iter(of_node).collect()))
    }

    /// The moments of each distribution.
    pub fn moments(&self, powers: &Powers) -> Vec<Moments> {
        let each = self.0.chunks_exact(2 * powers.exponents.len());
        each.map(|modes| powers.moments(modes)).collect()
    }

    /// These modes of one problem on the mesh and in the boxes of another, which has as many. Equilibria
    /// and departures are interpolated apart, as in [`crate::flow::Frame::blended`].
    pub fn resampled(&self, [from, to]: [&Problem; 2]) -> Self {
        let powers = &from.modes().powers;
        let (layout, count, moments) =
            (from.layout(), powers.exponents.len(), self.moments(powers));
        let (mut departures, local) = (self.0.clone(), from.local_everywhere(&moments));
        for (modes, shape) in departures.chunks_exact_mut(2 * count).zip(&local) {
            (modes.iter_mut().zip(powers.of_maxwellian(shape))).for_each(|(f, m)| *f -= m);
        }
        let at_node = |node: usize| {
            let size = 2 * count * layout.distributions();
            let (mut modes, mut mean) = (
                vec![0.0; size],
                vec![Moments::zeros(); layout.distributions()],
            );
            for Share { node, value } in from.mesh.shares_at(&to.mesh, node) {
                (modes.iter_mut().zip(&departures[node * size..]))
                    .for_each(|(sum, own)| *sum += value * own);
                (mean.iter_mut().zip(&moments[layout.of_node(node)]))
                    .for_each(|(sum, own)| *sum += own * value);
            }
            let species = modes
                .chunks_exact_mut(2 * count)
                .zip(from.local_maxwellians(&mean));
            for (s, (modes, shape)) in species.enumerate() {
                (modes.iter_mut().zip(powers.of_maxwellian(&shape))).for_each(|(d, m)| *d += m);
                let shrinking = stretch([to, from], s);
                for (mode, exponents) in modes.iter_mut().zip(powers.exponents.iter().cycle()) {
                    *mode *= shrinking.powi(exponents.iter().sum::<usize>() as i32);
                }
            }
            modes
        };
        Self(
            (0..to.mesh.nodes())
                .into_par_iter()
                .flat_map_iter(at_node)
                .collect(),
        )
    }
}
