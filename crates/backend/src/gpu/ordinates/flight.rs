//! Sweeps that store no f, on a device. Each batch of beams is made in the work spaces, taken through the
//! mesh there, and summed.

use std::ops::Range;
use std::sync::Arc;

use boltzmix_core::space::Share;
use wgpu::Buffer;

use super::{Batch, Sweeper, WORK_BYTES};
use crate::DeviceError;
use crate::flight::{Flier, Flown, Route, Sources};
use crate::gpu::dispatch::Dispatch;
use crate::gpu::engine::Engine;
use crate::gpu::resources::parts;
use crate::gpu::source::Kernel;
use crate::gpu::{Context, narrow, types};

/// A route on a device. The buffers are described in shaders/make_beams.wgsl.
pub struct Beams {
    engine: Engine,
    route: Route,
    sweeper: Sweeper,
    /// The third work space.
    frequency: Buffer,
    /// By species.
    grids: Vec<Buffer>,
    nodes: Buffer,
    listed: Buffer,
    defect: Buffer,
    /// By species, what shaders/sum_beams.wgsl leaves.
    sums: Vec<Buffer>,
    /// By batch, the places and the values of shaders/lag.wgsl, if it has any.
    lags: Vec<Option<[Buffer; 2]>>,
}

impl Beams {
    /// About the most that its work spaces take.
    pub const MOST_BYTES: usize = 4 * WORK_BYTES;

    /// Uploads the mesh and the monomials.
    pub(crate) fn new(context: Arc<Context>, route: Route) -> Result<Self, DeviceError> {
        let (mut engine, ordinates) = (Engine::new(context), &route.ordinates);
        let sweeper = Sweeper::new(&mut engine, ordinates, &[])?;
        let (nodes, size, kept) = (
            ordinates.nodes(),
            ordinates.beam_len(),
            route.grid.kept.len(),
        );
        let (table, species) = (
            route.powers.listed.ncols() * 4 * groups(&route),
            0..route.reference.len(),
        );
        let mut lags = Vec::new();
        for batch in &sweeper.batches {
            let of_beam = |(at, beam): (usize, usize)| {
                let nodes = ordinates.lagged[ordinates.locate(beam).1].iter();
                let stride = sweeper.stride;
                nodes.map(move |node| (node * stride + at * size) as u32)
            };
            let places = Vec::from_iter(among_all(&route, batch).enumerate().flat_map(of_beam));
            lags.push(match places.len() {
                0 => None,
                count => Some([engine.constant(&places)?, floats(&engine, count * size)?]),
            });
        }
        Ok(Self {
            grids: (species
                .clone()
                .map(|s| engine.constant(&grid_table(&route, s))))
            .collect::<Result<_, _>>()?,
            sums: (species.map(|_| floats(&engine, 2 * nodes * table)))
                .collect::<Result<_, _>>()?,
            frequency: floats(&engine, nodes * sweeper.stride)?,
            nodes: floats(&engine, nodes * (8 + kept + table))?,
            listed: floats(&engine, nodes * sweeper.stride / kept)?,
            defect: floats(&engine, sweeper.stride)?,
            lags,
            sweeper,
            engine,
            route,
        })
    }

    /// Queues one batch, which leaves its d in the second work space.
    fn fly(&mut self, sources: &Sources, index: usize) -> Result<(), DeviceError> {
        self.upload(sources, index)?;
        let (sweeper, batch) = (&self.sweeper, &self.sweeper.batches[index]);
        let [state, rate] = &sweeper.work;
        let grid = &self.grids[self.species_of(batch)];
        let buffers = [
            grid,
            &self.nodes,
            &self.listed,
            &self.defect,
            state,
            rate,
            &self.frequency,
        ];
        let beams = arguments(&self.route, sweeper, batch);
        each_node(
            &mut self.engine,
            &self.route,
            Kernel::MakeBeams,
            beams,
            &buffers,
        );

        let (engine, size) = (&mut self.engine, self.route.ordinates.beam_len());
        let lag = |engine: &mut Engine, is_solved: bool| {
            let Some([places, values]) = &self.lags[index] else {
                return;
            };
            for part in parts(
                0..places.size() as usize / size_of::<u32>(),
                engine.group_limit(),
            ) {
                let lag = types::Lag {
                    first: part.start as u32,
                    length: size as u32,
                    is_solved: is_solved.into(),
                };
                let buffers = [places, &self.frequency, values, state, rate];
                let groups = [size.div_ceil(64), part.len()];
                engine.push(Dispatch::plain(
                    Kernel::Lag,
                    lag,
                    &buffers,
                    groups,
                    5 * size * part.len(),
                ));
            }
        };
        lag(engine, false);
        let (traces, entries) = (sweeper.in_traces(batch), &sweeper.routes.entries);
        sweeper.gather(engine, batch, entries, traces, sweeper.in_work(0));
        sweeper.drift(engine, batch);
        // Nothing is ever written to the rate's slots for entries, so the change of state has none.
        sweeper.solve(engine, batch, [rate, &self.frequency], 0.0);
        lag(engine, true);
        Ok(())
    }

    /// Uploads a batch's part of the `sources`.
    fn upload(&mut self, sources: &Sources, index: usize) -> Result<(), DeviceError> {
        let (route, batch) = (&self.route, &self.sweeper.batches[index]);
        let (ordinates, beams, species) = (
            &route.ordinates,
            among_all(route, batch),
            self.species_of(batch),
        );
        let (engine, size) = (&mut self.engine, ordinates.beam_len());
        if starts_species(route, batch) {
            engine.write(&self.nodes, &node_table(route, sources, species));
        }
        let mut listed = Vec::new();
        for node in 0..ordinates.nodes() {
            for direction in beams.clone().map(|beam| ordinates.locate(beam).1) {
                let [own, _] =
                    route.equilibrium(sources, route.layout().index(node, species), direction);
                let [base, _] = route.reference(species, direction);
                listed.extend(own.iter().zip(base).map(|(own, base)| (own - base) as f32));
            }
        }
        engine.write(&self.listed, &listed);

        let own = |all: &[f64], stride: usize| {
            let mut part = Vec::new();
            for slot in all.chunks_exact(route.layout().values()) {
                part.extend(narrow(&slot[beams.start * size..beams.end * size]));
                part.resize(part.len().next_multiple_of(stride), 0.0);
            }
            part
        };
        engine.write(&batch.traces, &own(&sources.entries, beams.len() * size));
        let defect = (sources.defect.as_ref()).map_or(vec![0.0; self.sweeper.stride], |defect| {
            own(&defect.values, self.sweeper.stride)
        });
        match size_of_val(&defect[..]) > self.defect.size() as usize {
            true => self.defect = engine.constant(&defect)?,
            false => engine.write(&self.defect, &defect),
        }
        if let Some([_, values]) = &self.lags[index] {
            let [first, end] =
                [beams.start, beams.end].map(|beam| size * ordinates.lagged_before(beam));
            engine.write(values, &narrow(&sources.lagged[first..end]));
        }
        Ok(())
    }

    fn species_of(&self, batch: &Batch) -> usize {
        self.route
            .ordinates
            .locate(among_all(&self.route, batch).start)
            .0
    }
}

impl Flier for Beams {
    fn sweep(&mut self, sources: &Sources) -> Result<Flown, DeviceError> {
        let mut flown_species = Vec::new();
        for index in 0..self.sweeper.batches.len() {
            self.fly(sources, index)?;
            let (sweeper, batch) = (&self.sweeper, &self.sweeper.batches[index]);
            let (species, beams) = (
                self.species_of(batch),
                arguments(&self.route, sweeper, batch),
            );
            flown_species.extend((beams.adds == 0).then_some(species));
            let buffers = [
                &self.grids[species],
                &sweeper.work[1],
                &self.frequency,
                &self.sums[species],
            ];
            each_node(
                &mut self.engine,
                &self.route,
                Kernel::SumBeams,
                beams,
                &buffers,
            );
            let (from, to) = (sweeper.in_work(1), sweeper.in_traces(batch));
            sweeper.gather(&mut self.engine, batch, &sweeper.routes.outflow, from, to);
        }
        let (route, ordinates, engine) = (&self.route, &self.route.ordinates, &mut self.engine);
        let mut flown = Flown {
            integrals: vec![0.0; route.integrals_len()],
            outflow: self.sweeper.read_traces(engine)?,
            lagged: Vec::new(),
        };
        if self.lags.iter().any(Option::is_some) {
            flown.lagged = engine.read(self.lags.iter().flatten().map(|[_, values]| values))?;
        }
        let (size, count) = (ordinates.beam_len(), route.powers.kept.ncols());
        let points =
            (flown.outflow.chunks_exact_mut(ordinates.beams() * size)).zip(&ordinates.space.points);
        for (outflow, point) in points {
            for (beam, values) in ordinates.held.clone().zip(outflow.chunks_exact_mut(size)) {
                route.add_equilibrium(sources, (point.node, beam), 1.0, values);
            }
        }
        let tables = 2 * route.powers.table_len();
        for species in flown_species {
            let sums = engine.read([&self.sums[species]])?;
            let own = (flown.integrals.chunks_exact_mut(tables).skip(species))
                .step_by(route.layout().distributions())
                .flat_map(|tables| tables.chunks_exact_mut(count));
            (own.zip(sums.chunks_exact(4 * groups(route))))
                .for_each(|(own, padded)| own.copy_from_slice(&padded[..count]));
        }
        Ok(flown)
    }

    fn sample(
        &mut self,
        sources: &Sources,
        places: &[Vec<Share>],
    ) -> Result<Vec<f64>, DeviceError> {
        let (size, stride) = (self.route.ordinates.beam_len(), self.sweeper.stride);
        let held = self.route.ordinates.beams() * size;
        let mut samples = vec![0.0; places.len() * held];
        for index in 0..self.sweeper.batches.len() {
            self.fly(sources, index)?;
            let (batch, work) = (
                &self.sweeper.batches[index],
                self.engine.read([&self.sweeper.work[1]])?,
            );
            for (sums, shares) in samples.chunks_exact_mut(held).zip(places) {
                let sums = &mut sums[self.sweeper.values(batch)];
                for &Share { node, value } in shares {
                    (sums.iter_mut().zip(&work[node * stride..]))
                        .for_each(|(sum, d)| *sum += value * d);
                    for (beam, sums) in
                        among_all(&self.route, batch).zip(sums.chunks_exact_mut(size))
                    {
                        self.route
                            .add_equilibrium(sources, (node, beam), value, sums);
                    }
                }
            }
        }
        Ok(samples)
    }
}

/// A batch's beams, by their numbers among all.
fn among_all(route: &Route, batch: &Batch) -> Range<usize> {
    route.ordinates.held.start + batch.beams.start..route.ordinates.held.start + batch.beams.end
}

/// Whether it is this device's first of its species.
fn starts_species(route: &Route, batch: &Batch) -> bool {
    batch.beams.start == 0 || route.ordinates.locate(among_all(route, batch).start).1 == 0
}

/// The vectors that hold the monomials of a row.
fn groups(route: &Route) -> usize {
    route.powers.kept.ncols().div_ceil(4)
}

fn floats(engine: &Engine, count: usize) -> Result<Buffer, DeviceError> {
    engine.storage(size_of::<f32>() * count)
}

fn arguments(route: &Route, sweeper: &Sweeper, batch: &Batch) -> types::Beams {
    let rows = route.rows_of(route.ordinates.locate(among_all(route, batch).start).1);
    types::Beams {
        first_node: 0,
        first_row: rows.start as u32,
        rows: (batch.beams.len() * rows.len()) as u32,
        quartets: route.grid.kept.len() as u32 / 4,
        monomials: route.powers.listed.ncols() as u32,
        groups: groups(route) as u32,
        stride: sweeper.stride as u32 / 4,
        adds: (!starts_species(route, batch)).into(),
    }
}

/// Queues the kernel that makes some `beams`, or the one that sums them.
fn each_node(
    engine: &mut Engine,
    route: &Route,
    kernel: Kernel,
    beams: types::Beams,
    buffers: &[&Buffer],
) {
    let [rows, monomials, values] =
        [beams.rows, beams.monomials, 4 * beams.rows * beams.quartets].map(|own| own as usize);
    let invocations = if kernel == Kernel::MakeBeams {
        rows
    } else {
        monomials
    };
    for part in parts(0..route.ordinates.nodes(), engine.group_limit()) {
        engine.push_in_portions(part.len(), 2 * monomials * values, |first, count| {
            let beams = types::Beams {
                first_node: part.start as u32 + first,
                ..beams
            };
            Dispatch::plain(
                kernel,
                beams,
                buffers,
                [invocations.div_ceil(64), count],
                3 * values * count,
            )
        });
    }
}

/// One species' `grid`.
fn grid_table(route: &Route, species: usize) -> Vec<f32> {
    let (grid, powers, reference) = (&route.grid, &route.powers, &route.reference[species]);
    let mut table = Vec::new();
    for first in (0..grid.kept.len()).step_by(4) {
        let (points, end) = (
            &grid.kept[first..first + 4],
            table.len() + 4 * (3 + 4 * groups(route)),
        );
        table.extend(points.iter().map(|point| point.xi[2]));
        table.extend(&reference.kept[first..first + 4]);
        table.extend(points.iter().map(|point| point.weight));
        table.extend(&powers.kept.rows(first, 4));
        table.resize(end, 0.0);
    }
    for (row, (point, &factor)) in grid.listed.iter().zip(&reference.listed).enumerate() {
        table.extend([point.xi[0], point.xi[1], factor, point.weight]);
        table.extend(&powers.listed.row(row));
        table.resize(table.len().next_multiple_of(4), 0.0);
    }
    narrow(&table)
}

/// One species' `nodes`.
fn node_table(route: &Route, sources: &Sources, species: usize) -> Vec<f32> {
    let (size, mut table) = (route.powers.table_len(), Vec::new());
    for node in 0..route.ordinates.nodes() {
        let index = route.layout().index(node, species);
        let (shape, [at_rest, slope]) = (sources.local[index], sources.frequencies[index]);
        let patch = sources
            .defect
            .as_ref()
            .map_or(0, |own| own.patches[route.ordinates.space.element_of(node)]);
        let [x, y, z] = shape.mean;
        table
            .extend([x, y, z, shape.beta, at_rest, slope, patch as f64, 0.0].map(|own| own as f32));
        let factors = route.equilibrium(sources, index, 0)[1].iter();
        table.extend(
            factors
                .zip(&route.reference[species].kept)
                .map(|(own, base)| (own - base) as f32),
        );
        let peak = shape.with_density(1.0).peak();
        for column in sources.gains[index * size..][..size].chunks_exact(route.powers.kept.ncols())
        {
            table.extend(column.iter().map(|coefficient| (coefficient * peak) as f32));
            table.resize(table.len().next_multiple_of(4), 0.0);
        }
    }
    table
}
