//! The terms of the equation that treat each node alone: collisions, forces and gradients.

use std::sync::Arc;

use boltzmix_backend::{DeviceError, Field};
use boltzmix_core::collision::{Equilibria, Modal};
use boltzmix_core::velocity::LANES;
use boltzmix_core::velocity::moments::{FIRST, MomentMap, Moments, rate_of_shift};

use super::equation::{Equation, State};

impl Equation {
    /// Sets `rate` to their sum.
    pub fn local_terms(&mut self, state: &State, rate: Field) -> Result<(), DeviceError> {
        if self.problem.is_linear() {
            return self.linear_terms(state, rate);
        }
        self.collide(state, rate)?;
        if self.problem.case.is_pushed() {
            self.push(state, rate)?;
        }
        Ok(())
    }

    /// The same in a linear flow. Its gain and loss cancel in f32 only to a rounding of the flow's
    /// speed, which near the continuum would act as a friction, so that momentum is given back.
    fn linear_terms(&mut self, state: &State, rate: Field) -> Result<(), DeviceError> {
        let (problem, along) = (&*self.problem, FIRST + self.problem.grid.dimension);
        self.equilibria = Equilibria {
            local: problem.reference.repeat(problem.mesh.nodes()),
            ..Equilibria::none(problem.mesh.nodes(), problem.species())
        };
        self.backend
            .collide_linearly(state.field, rate, self.frequency)?;
        let species = || problem.components.iter().zip(&problem.reference);
        let density: f64 = species()
            .map(|(own, shape)| own.density * own.mass * shape.density)
            .sum();
        let modes: Vec<[Moments; 2]> = (species().zip(problem.gradient_sources()))
            .map(|((own, shape), source)| {
                let speeding =
                    [0, 1, 2].map(|axis| f64::from(FIRST + axis == along) / own.half_width);
                [source, rate_of_shift(speeding) * shape.moments()]
                    .map(|moments| polynomial(problem.grid.gram(shape, |_| 1.0), moments))
            })
            .collect();
        let mut polynomials = Vec::new();
        for node in problem.layout().by_node(&self.backend.moments(rate, None)?) {
            let gains = (problem.components.iter().zip(node))
                .map(|(own, moments)| own.density * own.mass * own.half_width * moments[along]);
            let speed = gains.sum::<f64>() / density;
            polynomials.extend(
                modes
                    .iter()
                    .map(|[source, speeding]| source - speeding * speed),
            );
        }
        self.backend
            .add_modes(rate, &self.equilibria.local, &polynomials);
        Ok(())
    }

    /// Adds the terms of forces and gradients, with their exact moments. On a Maxwellian they are
    /// polynomials times itself, so only the deviation is differentiated.
    fn push(&mut self, state: &State, rate: Field) -> Result<(), DeviceError> {
        let (problem, local, backend) = (&*self.problem, &self.equilibria.local, &mut self.backend);
        let (maps, sources) = (problem.force_maps(), problem.gradient_sources());
        let species = (0..problem.species()).cycle();
        let mut missing: Vec<Moments> = (species.zip(&state.moments))
            .map(|(s, moments)| maps[s] * moments + sources[s])
            .collect();
        if let Some(deviation) = self.deviation {
            backend.combine(deviation, 0.0, &[(1.0, state.field)]);
            let reference = problem.reference.repeat(problem.mesh.nodes());
            for (shapes, sign) in [(&reference, 1.0), (local, -1.0)] {
                let amounts = shapes
                    .iter()
                    .map(|shape| Moments::ith(0, sign * shape.density));
                backend.add_modes(deviation, shapes, &amounts.collect::<Vec<_>>());
            }
            let before = backend.moments(rate, None)?;
            backend.add_derivative(rate, deviation);
            let added = backend.moments(rate, None)?.into_iter().zip(before);
            (missing.iter_mut().zip(added))
                .for_each(|(own, (after, before))| *own -= after - before);
        }
        let polynomials = self.ranks.flat_map(local.len(), |index| {
            [polynomial(
                problem.grid.gram(&local[index], |_| 1.0),
                missing[index],
            )]
        });
        backend.add_modes(rate, local, &polynomials);
        Ok(())
    }

    /// Sets `rate` to the collision term, with the moments that conservation asks for.
    pub fn collide(&mut self, state: &State, rate: Field) -> Result<(), DeviceError> {
        let problem = Arc::clone(&self.problem);
        self.equilibria = Equilibria {
            rate_factors: self.rate_factors.clone(),
            ..problem.equilibria(&state.moments)
        };
        if let Some(modal) = problem.modal() {
            return self.relax(modal, state, rate);
        }
        self.productions =
            self.backend
                .collide(state.field, &self.equilibria, rate, self.frequency)?;
        if !problem.numerics.conserve {
            return Ok(());
        }
        let (layout, local) = (problem.layout(), &self.equilibria.local);
        let productions = &self.productions;
        let of_node = |node: usize| {
            let own = layout.of_node(node);
            let (wanted, grams) = problem.conserved(&local[own.clone()], &productions[own.clone()]);
            own.zip(wanted)
                .zip(grams)
                .map(move |((index, wanted), gram)| {
                    polynomial(gram, wanted - productions[index].transported)
                })
        };
        let polynomials = self.ranks.flat_map(problem.mesh.nodes(), of_node);
        self.backend.add_modes(rate, local, &polynomials);
        Ok(())
    }

    /// The same by the modal operator, which conserves by itself.
    fn relax(&mut self, modal: &Modal, state: &State, rate: Field) -> Result<(), DeviceError> {
        let (
            layout,
            Equilibria {
                local,
                rate_factors,
                ..
            },
        ) = (self.problem.layout(), &self.equilibria);
        let nodes = rate_factors.len();
        let laws = self.ranks.flat_map(nodes, |node| {
            modal.frequencies(&local[layout.of_node(node)], rate_factors[node])
        });
        let integrals =
            self.backend
                .project(state.field, &self.equilibria, &laws, rate, self.frequency)?;
        let gains = self.ranks.flat_map(nodes.div_ceil(LANES), |batch| {
            let nodes = batch * LANES..nodes.min((batch + 1) * LANES);
            let (range, size) = (
                layout.of_nodes(nodes.clone()),
                integrals.len() / local.len(),
            );
            modal.gains(
                &local[range.clone()],
                &rate_factors[nodes],
                &integrals[range.start * size..range.end * size],
            )
        });
        self.backend.relax(rate, self.frequency, local, &gains);
        Ok(())
    }

    /// The change that conservation asks of the last collision term, over that term or, if it is
    /// weaker, over one that changes the flow by its strength on the way across.
    pub fn collision_defect(&self) -> f64 {
        let (problem, layout) = (&self.problem, self.problem.layout());
        let (local, productions) = (&self.equilibria.local, &self.productions);
        let wanted = self
            .ranks
            .flat_map(layout.by_node(productions).len(), |node| {
                let own = layout.of_node(node);
                problem.conserved(&local[own.clone()], &productions[own]).0
            });
        let totals: Vec<Moments> = self.productions.iter().map(|p| p.total).collect();
        let changes: Vec<Moments> = (wanted.iter())
            .zip(&totals)
            .map(|(wanted, total)| wanted - total)
            .collect();
        problem.relative_norm(&changes) / problem.relative_norm(&totals).max(1.0)
    }
}

/// The modes that add the `missing` moments. A NaN ends the run as blown up, where a zero would
/// lose mass in silence.
fn polynomial(gram: MomentMap, missing: Moments) -> Moments {
    gram.lu()
        .solve(&missing)
        .unwrap_or(Moments::repeat(f64::NAN))
}
