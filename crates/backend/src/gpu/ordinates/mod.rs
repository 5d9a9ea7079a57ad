//! Queues transport in a plane.
//!
//! Fields are split by node, but a beam needs every node. So a batch of beams is copied to a work
//! space that fits one binding, taken through the mesh there, and copied back.

mod flight;
mod tables;
mod walls;

pub use flight::Beams;

use std::ops::Range;

use wgpu::Buffer;

use self::tables::tables;
use self::walls::Held;
use super::chunk::Chunk;
use super::dispatch::Dispatch;
use super::engine::Engine;
use super::resources::parts;
use super::source::Kernel;
use super::types::{Front, Move};
use crate::{DeviceError, Entries, Field, Ordinates};

/// The most bytes in each of the two work spaces.
const WORK_BYTES: usize = 32 << 20;

type Device<'a> = (&'a mut Engine, &'a [Chunk]);

/// Transport on a device. The buffers are described in shaders/ordinates.wgsl.
pub struct Sweeper {
    ordinates: Ordinates,
    /// The most nodes in an element.
    nodes: usize,
    /// The slots of the nodes, and then of the points.
    slots: [usize; 2],
    /// The values in a slot of a work space.
    stride: usize,
    batches: Vec<Batch>,
    /// Of the strong and of the weak form.
    numbers: [Buffer; 2],
    links: Buffer,
    jobs: Buffer,
    pairs: Buffer,
    routes: Routes,
    work: [Buffer; 2],
    /// The last that were used.
    walls: Option<Held>,
}

/// The beams that share the work space, which are of one species.
struct Batch {
    beams: Range<usize>,
    /// The jobs of each level.
    fronts: Vec<Range<usize>>,
    /// The entries or the outflow of these beams.
    traces: Buffer,
    /// Their amplitudes or their fluxes.
    sums: Buffer,
}

/// Runs of the pairs of shaders/gather.wgsl.
#[derive(Default)]
struct Routes {
    /// For each chunk: to the work space, back from it, and to the traces.
    chunks: Vec<[Range<usize>; 3]>,
    /// From the traces to the work space, and from its nodes on the boundaries to the traces.
    entries: Range<usize>,
    outflow: Range<usize>,
}

/// An array, the values in one of its slots, and the first of them that a batch takes.
type Place<'a> = (&'a Buffer, usize, usize);

impl Sweeper {
    /// Uploads the mesh.
    pub fn new(
        engine: &mut Engine,
        ordinates: &Ordinates,
        chunks: &[Chunk],
    ) -> Result<Self, DeviceError> {
        let (space, size) = (&ordinates.space, ordinates.beam_len());
        let slots = [ordinates.nodes(), space.points.len()];
        let beam_bytes = size_of::<f32>() * size * (slots[0] + slots[1]);
        let width = (WORK_BYTES.min(engine.buffer_limit()) / beam_bytes)
            .clamp(1, ordinates.beams().min(ordinates.directions.len()));

        let (mut jobs, mut batches) = (Vec::new(), Vec::new());
        let (all, species) = (Vec::from_iter(0..ordinates.beams()), |&beam: &usize| {
            ordinates.locate(ordinates.held.start + beam).0
        });
        for alike in all
            .chunk_by(|a, b| species(a) == species(b))
            .flat_map(|alike| alike.chunks(width))
        {
            let (first, beams) = (alike[0], alike[0]..alike[0] + alike.len());
            let mut levels: Vec<Vec<[u32; 2]>> = Vec::new();
            for beam in beams.clone() {
                let fronts = &ordinates.wavefronts
                    [(ordinates.held.start + beam) % ordinates.directions.len()];
                for (element, &level) in fronts.levels.iter().enumerate() {
                    levels.resize(levels.len().max(level + 1), Vec::new());
                    levels[level].push([beam - first, element].map(|index| index as u32));
                }
            }
            batches.push(Batch {
                fronts: levels
                    .into_iter()
                    .map(|level| append(&mut jobs, level))
                    .collect(),
                traces: engine.storage(size_of::<f32>() * size * beams.len() * slots[1])?,
                sums: engine.storage(size_of::<f32>() * beams.len() * slots[1])?,
                beams,
            });
        }

        let mut pairs = Vec::new();
        let mut route = |own: Vec<[usize; 2]>| {
            append(
                &mut pairs,
                own.into_iter().map(|pair| pair.map(|slot| slot as u32)),
            )
        };
        let points = || space.points.iter().map(|point| point.node).enumerate();
        let mut routes = Routes {
            entries: route(
                points()
                    .map(|(point, _)| [point, slots[0] + point])
                    .collect(),
            ),
            outflow: route(points().map(|(point, node)| [node, point]).collect()),
            ..Routes::default()
        };
        for Chunk { nodes, .. } in chunks {
            let on_rim = points().filter(|(_, node)| nodes.contains(node));
            routes.chunks.push([
                route(
                    nodes
                        .clone()
                        .map(|node| [node - nodes.start, node])
                        .collect(),
                ),
                route(
                    nodes
                        .clone()
                        .map(|node| [node, node - nodes.start])
                        .collect(),
                ),
                route(
                    on_rim
                        .map(|(point, node)| [node - nodes.start, point])
                        .collect(),
                ),
            ]);
        }

        let [(links, strong), (_, weak)] =
            [&space.elements, &ordinates.weak].map(|own| tables(ordinates, own, slots[0]));
        Ok(Self {
            nodes: space
                .elements
                .iter()
                .map(|element| element.nodes.len())
                .fold(0, usize::max),
            stride: width * size,
            numbers: [engine.constant(&strong)?, engine.constant(&weak)?],
            links: engine.constant(&links)?,
            jobs: engine.constant(&jobs)?,
            pairs: engine.constant(&pairs)?,
            work: [
                engine.storage(width * beam_bytes)?,
                engine.storage(width * beam_bytes)?,
            ],
            ordinates: ordinates.clone(),
            slots,
            batches,
            routes,
            walls: None,
        })
    }

    /// See [`crate::Transport::outflow`].
    pub fn outflow(&self, (engine, chunks): Device, state: Field) -> Result<Vec<f64>, DeviceError> {
        self.collect_outflow((engine, chunks), state);
        self.read_traces(engine)
    }

    /// Sets the traces to a state's outflow.
    fn collect_outflow(&self, (engine, chunks): Device, state: Field) {
        for batch in &self.batches {
            for (chunk, [.., route]) in chunks.iter().zip(&self.routes.chunks) {
                self.gather(
                    engine,
                    batch,
                    route,
                    self.in_field(batch, chunk, state),
                    self.in_traces(batch),
                );
            }
        }
    }

    /// See [`crate::Transport::advect`].
    pub fn advect(
        &mut self,
        (engine, chunks): Device,
        state: Field,
        entries: &Entries,
        rate: Field,
    ) {
        self.enter(engine, entries);
        for batch in &self.batches {
            self.load((engine, chunks), batch, [state, rate]);
            self.drift(engine, batch);
            self.store((engine, chunks), batch, 1, rate);
        }
    }

    /// See [`crate::Transport::transmit`].
    pub fn transmit(
        &self,
        (engine, chunks): Device,
        fields: [Field; 2],
        shift: f64,
        entries: &[f64],
    ) -> Result<Vec<f64>, DeviceError> {
        self.write_traces(engine, entries);
        for batch in &self.batches {
            self.pass((engine, chunks), batch, fields, shift);
        }
        self.read_traces(engine)
    }

    /// See [`crate::Transport::sweep`].
    pub fn sweep(
        &mut self,
        (engine, chunks): Device,
        fields: [Field; 2],
        shift: f64,
        entries: &Entries,
    ) {
        self.enter(engine, entries);
        for batch in &self.batches {
            self.cross((engine, chunks), batch, fields, shift);
            self.store((engine, chunks), batch, 0, fields[0]);
        }
    }

    /// Replaces a batch's entries by the outflow of its δ.
    fn pass(&self, (engine, chunks): Device, batch: &Batch, fields: [Field; 2], shift: f64) {
        self.cross((engine, chunks), batch, fields, shift);
        self.gather(
            engine,
            batch,
            &self.routes.outflow,
            self.in_work(0),
            self.in_traces(batch),
        );
    }

    /// Leaves a batch's δ in the first work space.
    fn cross(&self, (engine, chunks): Device, batch: &Batch, fields: [Field; 2], shift: f64) {
        self.load((engine, chunks), batch, fields);
        self.solve(engine, batch, self.work.each_ref(), shift);
    }

    /// Subtracts v·∇ of the first work space from the second.
    fn drift(&self, engine: &mut Engine, batch: &Batch) {
        let all = batch.fronts[0].start..batch.fronts[batch.fronts.len() - 1].end;
        self.run(
            engine,
            batch,
            (Kernel::Drift, self.work.each_ref()),
            all,
            0.0,
        );
    }

    /// Replaces the first of two `work` spaces by its δ, with the frequency in the second.
    fn solve(&self, engine: &mut Engine, batch: &Batch, work: [&Buffer; 2], shift: f64) {
        for front in &batch.fronts {
            self.run(
                engine,
                batch,
                (Kernel::Cross(self.nodes), work),
                front.clone(),
                shift,
            );
        }
    }

    /// Sets the traces to some entries.
    fn enter(&mut self, engine: &mut Engine, entries: &Entries) {
        match entries {
            Entries::Given(values) => self.write_traces(engine, values),
            Entries::Emitted(emitted) => self.emit(engine, emitted),
        }
    }

    fn write_traces(&self, engine: &mut Engine, values: &[f64]) {
        for batch in &self.batches {
            engine.write(&batch.traces, &self.pick(batch, values));
        }
    }

    /// Copies a batch of two fields to the work spaces, the first with its entries.
    fn load(&self, (engine, chunks): Device, batch: &Batch, fields: [Field; 2]) {
        self.gather(
            engine,
            batch,
            &self.routes.entries,
            self.in_traces(batch),
            self.in_work(0),
        );
        for (chunk, [route, ..]) in chunks.iter().zip(&self.routes.chunks) {
            for (work, field) in fields.into_iter().enumerate() {
                self.gather(
                    engine,
                    batch,
                    route,
                    self.in_field(batch, chunk, field),
                    self.in_work(work),
                );
            }
        }
    }

    fn store(&self, (engine, chunks): Device, batch: &Batch, work: usize, field: Field) {
        for (chunk, [_, route, _]) in chunks.iter().zip(&self.routes.chunks) {
            self.gather(
                engine,
                batch,
                route,
                self.in_work(work),
                self.in_field(batch, chunk, field),
            );
        }
    }

    fn read_traces(&self, engine: &mut Engine) -> Result<Vec<f64>, DeviceError> {
        Ok(self.join(engine.read(self.batches.iter().map(|batch| &batch.traces))?))
    }

    /// A batch's part of a list with some values for each point and beam.
    fn pick(&self, batch: &Batch, all: &[f64]) -> Vec<f32> {
        let size = all.len() / (self.slots[1] * self.ordinates.beams());
        let own = batch.beams.start * size..batch.beams.end * size;
        let mut part = Vec::with_capacity(self.slots[1] * own.len());
        for point in all.chunks(self.ordinates.beams() * size) {
            part.extend(point[own.clone()].iter().map(|&value| value as f32));
        }
        part
    }

    /// Such a list, from the part of one batch after another.
    fn join(&self, parts: Vec<f64>) -> Vec<f64> {
        if self.batches.len() == 1 {
            return parts;
        }
        let (points, mut all) = (self.slots[1], Vec::with_capacity(parts.len()));
        let size = parts.len() / (points * self.ordinates.beams());
        for point in 0..points {
            for Batch { beams, .. } in &self.batches {
                all.extend(
                    &parts[size * (beams.start * points + point * beams.len())..]
                        [..size * beams.len()],
                );
            }
        }
        all
    }

    /// A batch's part of a node's values.
    fn values(&self, batch: &Batch) -> Range<usize> {
        batch.beams.start * self.ordinates.beam_len()..batch.beams.end * self.ordinates.beam_len()
    }

    fn in_field<'a>(&self, batch: &Batch, chunk: &'a Chunk, field: Field) -> Place<'a> {
        (
            &chunk.fields[field.0],
            self.ordinates.beams() * self.ordinates.beam_len(),
            self.values(batch).start,
        )
    }

    fn in_traces<'a>(&self, batch: &'a Batch) -> Place<'a> {
        (&batch.traces, self.values(batch).len(), 0)
    }

    fn in_work(&self, work: usize) -> Place<'_> {
        (&self.work[work], self.stride, 0)
    }

    fn gather(
        &self,
        engine: &mut Engine,
        batch: &Batch,
        route: &Range<usize>,
        from: Place,
        to: Place,
    ) {
        let length = self.values(batch).len();
        for part in parts(route.clone(), engine.group_limit()) {
            let run = Move {
                first: part.start as u32,
                count: part.len() as u32,
                length: length as u32,
                from_stride: from.1 as u32,
                from_offset: from.2 as u32,
                to_stride: to.1 as u32,
                to_offset: to.2 as u32,
            };
            let (buffers, groups) = (
                [&self.pairs, from.0, to.0],
                [length.div_ceil(64), part.len()],
            );
            engine.push(Dispatch::plain(
                Kernel::Gather,
                run,
                &buffers,
                groups,
                2 * length * part.len(),
            ));
        }
    }

    fn run(
        &self,
        engine: &mut Engine,
        batch: &Batch,
        (kernel, [first, second]): (Kernel, [&Buffer; 2]),
        jobs: Range<usize>,
        shift: f64,
    ) {
        let (size, is_sweep) = (self.ordinates.beam_len(), kernel != Kernel::Drift);
        let work = size * self.nodes.pow(2) * if is_sweep { 1 + self.nodes / 3 } else { 2 };
        for part in parts(
            jobs,
            (engine.context.most_operations / work).clamp(1, engine.group_limit()),
        ) {
            let front = Front {
                first: part.start as u32,
                first_beam: (self.ordinates.held.start + batch.beams.start) as u32,
                beam_len: size as u32,
                stride: self.stride as u32,
                elements: self.ordinates.weak.len() as u32,
                directions: self.ordinates.directions.len() as u32,
                shift: shift as f32,
            };
            let numbers = &self.numbers[usize::from(is_sweep)];
            let buffers = [&self.jobs, &self.links, numbers, first, second];
            let groups = [size.div_ceil(64), part.len()];
            engine.push(Dispatch {
                operations: work * part.len(),
                ..Dispatch::plain(
                    kernel,
                    front,
                    &buffers,
                    groups,
                    3 * size * self.nodes * part.len(),
                )
            });
        }
    }
}

/// Adds items to a list, and gives their places in it.
fn append<T>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Range<usize> {
    let first = list.len();
    list.extend(items);
    first..list.len()
}
