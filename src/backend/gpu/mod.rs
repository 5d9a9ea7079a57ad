//! The f32 backend that runs the WGSL kernels through wgpu.

mod blocks;
mod chunk;
mod collide;
mod context;
mod engine;
mod gain;
mod program;
mod source;
#[cfg(test)]
mod translation_tests;
mod transport;
mod tuner;
mod types;

pub use collide::WORK_SPACE;
pub use context::Context;

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Instant;

use bytemuck::bytes_of;

use self::chunk::{Chunk, SUMS_PER_PLANE, narrow};
use self::collide::Collider;
use self::engine::{Dispatch, Engine};
use self::source::Kernel;
use self::transport::Walker;
use self::types::Blend;
use super::{Backend, DeviceError, Ends, Field, KernelCost, Setup};
use crate::collision::{Conservation, Equilibria, Plan};
use crate::velocity::moments::{Moments, PlaneSums};

/// Fields in a GPU's memory.
pub struct Gpu {
    engine: Engine,
    plan: Arc<Plan>,
    chunks: Vec<Chunk>,
    collider: Collider,
    walker: Option<Walker>,
    conserves: bool,
}

impl Gpu {
    /// A backend with no fields yet.
    pub fn new(context: Arc<Context>, setup: Setup) -> Result<Self, DeviceError> {
        let mut engine = Engine::new(context, setup.plan.grid);
        let chunks = Chunk::split(&engine, &setup)?;
        let collider = Collider::new(&mut engine, &setup)?;
        let walker = setup
            .transport
            .as_ref()
            .map(|transport| Walker::new(&mut engine, &setup.plan, transport, &chunks))
            .transpose()?;

        let walks = walker
            .iter()
            .flat_map(|walker| [Kernel::Advect(walker.order), Kernel::Sweep(walker.order)]);
        let kernels: HashSet<Kernel> = collider.kernels().chain(walks).collect();
        engine.context.guarded(|| {
            engine.context.prepare(&kernels, setup.plan.grid);
            Ok(())
        })?;

        let mut gpu = Self {
            engine,
            plan: setup.plan,
            chunks,
            collider,
            walker,
            conserves: false,
        };
        gpu.set_equilibria(&Equilibria::none(setup.nodes, gpu.plan.species));
        Ok(gpu)
    }

    /// Queues one of the kernels that treat each cell alone, on every chunk. The meaning of the
    /// two fields is the kernel's; it may ignore them.
    fn each_cell(&mut self, kernel: Kernel, blend: Blend, fields: [Field; 2]) {
        let grid = self.plan.grid;
        for chunk in &self.chunks {
            let [first, second] = fields.map(|field| &chunk.fields[field.0]);
            let Chunk {
                cells,
                factors,
                projections,
                polynomials,
                sums,
                cell_count,
                ..
            } = chunk;
            let (buffers, groups, grids) = match kernel {
                Kernel::PlaneSums | Kernel::Dot => {
                    (vec![first, second, sums], [grid.along, *cell_count], 2)
                }
                Kernel::Combine => (
                    vec![first, second],
                    [grid.volume().div_ceil(256), *cell_count],
                    3,
                ),
                Kernel::AddModes => (
                    vec![cells, factors, polynomials, first],
                    [grid.volume() / 64, *cell_count],
                    2,
                ),
                Kernel::Conserve => (
                    vec![sums, &projections[blend.place as usize], polynomials],
                    [cell_count.div_ceil(64), 1],
                    0,
                ),
                other => unreachable!("{other:?} does not treat each cell alone"),
            };
            self.engine.push(Dispatch {
                kernel,
                arguments: if kernel == Kernel::AddModes {
                    Vec::new()
                } else {
                    bytes_of(&blend).to_vec()
                },
                block: None,
                buffers: buffers.into_iter().cloned().collect(),
                groups: [groups[0], groups[1], 1],
                bytes: 4 * grid.volume() * cell_count * grids,
            });
        }
    }

    fn conserve(&mut self, kind: Conservation, rate: Field) {
        let blend = Blend {
            weight: self.plan.grid.cell() as f32,
            species: self.plan.species as u32,
            place: kind as u32,
            ..Default::default()
        };
        self.each_cell(Kernel::PlaneSums, Blend::default(), [rate; 2]);
        self.each_cell(Kernel::Conserve, blend, [rate; 2]);
        self.each_cell(Kernel::AddModes, Blend::default(), [rate; 2]);
    }

    fn read_sums(&mut self) -> Result<Vec<f64>, DeviceError> {
        self.engine
            .read(self.chunks.iter().map(|chunk| &chunk.sums))
    }

    fn walk(&mut self, kernel: fn(usize) -> Kernel, fields: [Field; 2], shift: f64) {
        let walker = self.walker.as_ref().expect("only a slab has transport");
        walker.run(
            &mut self.engine,
            &self.chunks,
            kernel(walker.order),
            fields,
            shift,
        );
    }
}

impl Backend for Gpu {
    fn epsilon(&self) -> f64 {
        f32::EPSILON.into()
    }

    fn allocate(&mut self) -> Result<Field, DeviceError> {
        for chunk in &mut self.chunks {
            chunk.fields.push(
                self.engine
                    .storage(4 * chunk.nodes.len() * self.plan.node_len())?,
            );
        }
        Ok(Field(self.chunks[0].fields.len() - 1))
    }

    fn write(&mut self, field: Field, values: &[f64]) {
        for chunk in &self.chunks {
            self.engine.write(
                &chunk.fields[field.0],
                &narrow(chunk.part(values, self.plan.node_len())),
            );
        }
    }

    fn read(&mut self, field: Field) -> Result<Vec<f64>, DeviceError> {
        self.engine
            .read(self.chunks.iter().map(|chunk| &chunk.fields[field.0]))
    }

    fn set_equilibria(&mut self, equilibria: &Equilibria) {
        self.chunks
            .iter()
            .for_each(|chunk| chunk.set_equilibria(&mut self.engine, &self.plan, equilibria));
        self.conserves = equilibria.projections.is_some();
    }

    fn set_ends(&mut self, ends: &Ends) {
        self.walker
            .iter_mut()
            .for_each(|walker| walker.set_ends(&mut self.engine, ends));
    }

    fn collide(&mut self, state: Field, rate: Field, frequency: Field) {
        let trial = self.collider.tuner.is_timing().then(|| {
            self.engine.submit();
            Instant::now()
        });
        for (terms, conservation) in self.plan.stages() {
            for chunk in &self.chunks {
                self.collider.run(
                    &mut self.engine,
                    &self.plan,
                    chunk,
                    &terms,
                    [state, rate, frequency],
                );
            }
            if self.conserves {
                self.conserve(conservation, rate);
            }
        }
        if let Some(began) = trial {
            self.engine.submit();
            self.collider.tuner = self.collider.tuner.after(began.elapsed().as_secs_f64());
        }
    }

    fn advect(&mut self, state: Field, rate: Field) {
        self.walk(Kernel::Advect, [rate, state], 0.0);
    }

    fn sweep(&mut self, field: Field, frequency: Field, shift: f64) {
        self.walk(Kernel::Sweep, [field, frequency], shift);
    }

    fn add_modes(&mut self, field: Field, polynomials: &[Moments]) {
        self.chunks.iter().for_each(|chunk| {
            chunk.set_polynomials(&mut self.engine, self.plan.species, polynomials)
        });
        self.each_cell(Kernel::AddModes, Blend::default(), [field; 2]);
    }

    fn combine(&mut self, sum: Field, keep: f64, terms: &[(f64, Field)]) {
        for (index, &(weight, term)) in terms.iter().enumerate() {
            let blend = Blend {
                keep: if index == 0 { keep as f32 } else { 1.0 },
                weight: weight as f32,
                ..Default::default()
            };
            self.each_cell(Kernel::Combine, blend, [term, sum]);
        }
    }

    fn plane_sums(
        &mut self,
        field: Field,
        weight: Option<Field>,
    ) -> Result<Vec<PlaneSums>, DeviceError> {
        let sets = 1 + usize::from(weight.is_some());
        for place in 0..sets as u32 {
            self.each_cell(
                Kernel::PlaneSums,
                Blend {
                    place,
                    ..Default::default()
                },
                [field, weight.unwrap_or(field)],
            );
        }
        let sums = self.read_sums()?;
        let both_sets: &[[PlaneSums; 2]] = bytemuck::cast_slice(&sums);
        Ok((0..sets)
            .flat_map(|set| both_sets.iter().map(move |plane| plane[set]))
            .collect())
    }

    fn dots(&mut self, pairs: &[(Field, Field)]) -> Result<Vec<f64>, DeviceError> {
        let mut dots = Vec::new();
        for round in pairs.chunks(SUMS_PER_PLANE) {
            for (place, &(left, right)) in (0..).zip(round) {
                self.each_cell(
                    Kernel::Dot,
                    Blend {
                        place,
                        ..Default::default()
                    },
                    [left, right],
                );
            }
            let sums = self.read_sums()?;
            dots.extend(
                (0..round.len())
                    .map(|place| sums[place..].iter().step_by(SUMS_PER_PLANE).sum::<f64>()),
            );
        }
        Ok(dots)
    }

    fn profile(
        &mut self,
        state: Field,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<KernelCost>, DeviceError> {
        self.engine.read([])?;
        self.engine.costs = Some(Vec::new());
        self.collide(state, rate, frequency);
        let finished = self.engine.read([]);
        let costs = self.engine.costs.take().unwrap_or_default();
        finished.map(|_| costs)
    }
}
