//! Takes a state to the collision grid, through the operator, and back.

use std::sync::Arc;
use std::time::Instant;

use boltzmix_core::collision::{Equilibria, Frequency, Production};
use boltzmix_core::velocity::moments::Moments;
use boltzmix_core::velocity::{Factors, Maxwellian, Transfer, TransportGrid};
use nalgebra::DMatrix;
use rayon::prelude::*;
use wgpu::Buffer;

use super::banks::QUARTET;
use super::chunk::Chunk;
use super::dispatch::Dispatch;
use super::engine::Engine;
use super::fields::Velocities;
use super::source::Kernel;
use super::types::{Bases, Sizes};
use super::{Gpu, narrow};
use crate::{Collisions, DeviceError, Field, KernelCost, Setup};

/// The rows, and the points of each, that an invocation of a transfer makes.
const TILE: usize = 4;

/// The tables of shaders/restrict.wgsl and shaders/prolong.wgsl.
pub struct Transfers {
    projection: Buffer,
    interpolations: Buffer,
    images: Buffer,
    sources: Buffer,
    /// The collision grid, for its moments.
    coarse: Velocities,
}

impl Transfers {
    /// Uploads those of the grid of so many `species`.
    pub fn new(
        engine: &mut Engine,
        grid: &TransportGrid,
        species: usize,
    ) -> Result<Self, DeviceError> {
        let Transfer {
            interpolation,
            restriction,
            cubic,
            ..
        } = grid.transfer();
        let [smoothly, locally, back] = [interpolation, cubic, &restriction.transpose()].map(tiles);
        let interpolations = smoothly.into_iter().zip(locally).flat_map(|(a, b)| [a, b]);
        let projection = (0..back[0].len()).flat_map(|row| back.iter().map(move |own| own[row]));
        let [images, sources] = [&grid.images, &grid.sources].map(|places| {
            places
                .iter()
                .map(|&place| place as u32)
                .collect::<Vec<u32>>()
        });
        Ok(Self {
            projection: engine.constant(&projection.collect::<Vec<_>>())?,
            interpolations: engine.constant(&interpolations.flatten().collect::<Vec<_>>())?,
            images: engine.constant(&images)?,
            sources: engine.constant(&sources)?,
            coarse: Velocities::new(engine, &TransportGrid::single(grid.collision), species)?,
        })
    }
}

/// For each tile of rows: the start and the end of the columns in which it has entries, and then its
/// entries in every column.
fn tiles(matrix: &DMatrix<f64>) -> Vec<Vec<[f32; TILE]>> {
    let tile = |first: usize| {
        let entry = |row, column| {
            matrix
                .get((first + row, column))
                .map_or(0.0, |&own| own as f32)
        };
        let columns: Vec<[f32; TILE]> = (0..matrix.ncols())
            .map(|column| std::array::from_fn(|row| entry(row, column)))
            .collect();
        let has_entries = |column: &[f32; TILE]| *column != [0.0; TILE];
        let start = columns.iter().position(has_entries).unwrap_or(0);
        let end = columns.iter().rposition(has_entries).map_or(0, |at| at + 1);
        [&[[start as f32, end as f32, 0.0, 0.0]], &columns[..]].concat()
    };
    (0..matrix.nrows()).step_by(TILE).map(tile).collect()
}

impl Collisions for Gpu {
    fn collide(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<Production>, DeviceError> {
        for chunk in &self.chunks {
            self.engine
                .write(&chunk.bases, &bases(&self.setup, chunk, equilibria));
            self.engine
                .write(&chunk.scales, &scales(&self.setup, chunk, equilibria));
            self.engine
                .write(&chunk.excesses, &excesses(&self.setup, chunk, equilibria));
        }
        let began = Instant::now();
        for index in 0..self.chunks.len() {
            self.collide_chunk(index, [state, rate, frequency])?;
        }
        let sets = self.read_moments()?;
        if let Some(collider) = (self.collider.as_mut()).filter(|own| own.tuner.is_timing()) {
            collider.tuner = collider.tuner.after(began.elapsed().as_secs_f64());
        }
        let species = self.setup.plan.species;
        let production = |(index, sets): (usize, Vec<Moments>)| {
            let (node, s) = self.setup.layout().locate(index);
            let factor = equilibria.rate_factors[node];
            let sums: Vec<Moments> = sets[..species].iter().map(|sum| sum * factor).collect();
            Production::from_running_sums(s, &sums, sets[species])
        };
        Ok(sets.into_iter().enumerate().map(production).collect())
    }

    fn collide_linearly(
        &mut self,
        state: Field,
        rate: Field,
        frequency: Field,
    ) -> Result<(), DeviceError> {
        let linear = self.linear.as_ref().expect("the flow is linear");
        for chunk in &self.chunks {
            linear.collide(
                &mut self.engine,
                &self.velocities,
                chunk,
                [state, rate, frequency],
            );
        }
        self.monitor.check()
    }

    fn project(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        laws: &[Frequency],
        deviation: Field,
        frequency: Field,
    ) -> Result<Vec<f64>, DeviceError> {
        let Self {
            engine,
            velocities,
            setup,
            ..
        } = self;
        let modal = self.modal.as_ref().expect("the operator is modal");
        for (index, chunk) in self.chunks.iter().enumerate() {
            engine.write(&chunk.excesses, &excesses(setup, chunk, equilibria));
            let buffers = [
                &chunk.excesses,
                &chunk.fields[state.0],
                &chunk.fields[deviation.0],
            ];
            engine.push(velocities.each_value(Kernel::Deviate, chunk, &buffers, 2));
            modal.project(
                engine,
                velocities,
                (index, chunk),
                (&equilibria.local, laws),
                [deviation, frequency],
            );
        }
        let integrals = engine.read(&modal.tables)?;
        self.monitor.count(setup.nodes * setup.products());
        self.monitor.check().map(|()| integrals)
    }

    fn relax(&mut self, rate: Field, frequency: Field, shapes: &[Maxwellian], tables: &[f64]) {
        let modal = self.modal.as_ref().expect("the operator is modal");
        for chunk in self.chunks.iter().enumerate() {
            modal.relax(
                &mut self.engine,
                &self.velocities,
                chunk,
                (shapes, tables),
                [rate, frequency],
            );
        }
    }

    fn profile(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<KernelCost>, DeviceError> {
        self.engine.read([])?;
        let context = Arc::clone(&self.engine.context);
        let (finished, costs) =
            context.profile(true, || self.collide(state, equilibria, rate, frequency));
        finished.map(|_| costs)
    }
}

impl Gpu {
    /// Queues one chunk's collision term, and the sets of moments of a [`Production`].
    fn collide_chunk(&mut self, index: usize, fields: [Field; 3]) -> Result<(), DeviceError> {
        let Self {
            engine,
            velocities,
            transfers,
            ..
        } = self;
        let (chunk, plan) = (&self.chunks[index], &self.setup.plan);
        let [state, rate, frequency] = fields.map(|field| &chunk.fields[field.0]);
        let collider = self.collider.as_ref().expect("the set-up collides");
        let [deviation, term, nu] = &chunk.coarse;
        engine.push(velocities.each_value(
            Kernel::Deviate,
            chunk,
            &[&chunk.excesses, state, rate],
            2,
        ));
        let (count, volume) = (chunk.distributions.len(), plan.grid.volume());
        let (sizes, length) = (velocities.sizes, velocities.length);
        // As if the matrices were full, which in a plane they nearly are.
        let of_matrix = sizes.listed as usize * volume;
        let buffers = [&transfers.projection, &transfers.images, rate, deviation];
        engine.push_in_portions(count, of_matrix, |first, count| {
            let (groups, floats) = (
                [volume.div_ceil(64 * TILE * TILE), count],
                (length + volume) * count,
            );
            Dispatch::plain(
                Kernel::Restrict,
                Sizes { first, ..sizes },
                &buffers,
                groups,
                floats,
            )
        });
        for (index, pair) in plan.terms.iter().enumerate() {
            collider.run(engine, plan, chunk, index)?;
            for (own, partner) in pair.pairs() {
                engine.push(transfers.coarse.reduce(
                    Kernel::Moments,
                    chunk,
                    (term, None),
                    Some(own),
                    partner,
                ));
            }
        }
        let buffers = [
            &transfers.interpolations,
            &transfers.sources,
            &chunk.scales,
            deviation,
            term,
            nu,
            rate,
            frequency,
        ];
        let tiles = self.setup.grid.listed.len().div_ceil(TILE) * self.setup.grid.kept.len() / TILE;
        engine.push_in_portions(count, 3 * of_matrix, |first, count| {
            let (groups, floats) = ([tiles.div_ceil(64), count], 3 * (length + volume) * count);
            Dispatch::plain(
                Kernel::Prolong,
                Sizes { first, ..sizes },
                &buffers,
                groups,
                floats,
            )
        });
        engine.push(velocities.reduce(Kernel::Moments, chunk, (rate, None), None, plan.species));
        Ok(())
    }
}

/// The contents of [`Chunk::bases`].
fn bases(setup: &Setup, chunk: &Chunk, equilibria: &Equilibria) -> Vec<[Bases; 2]> {
    let (species, quartets) = (setup.plan.species, chunk.nodes.len().div_ceil(QUARTET));
    let mut all = vec![[Bases::default(); 2]; species * quartets];
    for (place, index) in chunk.distributions.clone().enumerate() {
        let (node, base) = (
            place / species,
            equilibria.base(index, setup.plan.corrected),
        );
        let ([own, _], part) = (
            &mut all[place % species * quartets + node / QUARTET],
            node % QUARTET,
        );
        [own.x[part], own.y[part], own.z[part]] = base.mean.map(|mean| mean as f32);
        own.beta[part] = base.beta as f32;
        own.peak[part] = base.peak() as f32;
        own.least_frequency[part] = equilibria.floors[index] as f32;
        own.corrected[part] = f32::from(setup.plan.corrected);
    }
    all
}

/// The scales of shaders/prolong.wgsl.
fn scales(setup: &Setup, chunk: &Chunk, equilibria: &Equilibria) -> Vec<[f32; 2]> {
    let scales = |index: usize| {
        let factor = equilibria.rate_factors[index / setup.plan.species];
        [factor, factor * equilibria.swept_shares[index]].map(|own| own as f32)
    };
    chunk.distributions.clone().map(scales).collect()
}

/// The factors of shaders/deviate.wgsl.
fn excesses(setup: &Setup, chunk: &Chunk, equilibria: &Equilibria) -> Vec<f32> {
    let factors = |maxwellian: &Maxwellian| {
        let Factors { listed, kept } = setup.grid.equilibrium(maxwellian);
        [listed, kept].concat()
    };
    let references: Vec<Vec<f64>> = equilibria.reference.iter().map(factors).collect();
    let (mut all, size) = (narrow(&references.concat()), references[0].len());
    all.resize(size * (references.len() + chunk.distributions.len()), 0.0);
    let excesses = all[size * references.len()..].par_chunks_mut(size);
    excesses
        .zip(chunk.distributions.clone())
        .for_each(|(excess, index)| {
            let base = factors(&equilibria.base(index, setup.plan.corrected));
            let pairs = base.iter().zip(&references[index % references.len()]);
            (excess.iter_mut().zip(pairs))
                .for_each(|(own, (base, reference))| *own = (base - reference) as f32);
        });
    all
}
