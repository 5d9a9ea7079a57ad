//! The modal operator's passes over the velocities, on a device.

use boltzmix_core::collision::Frequency;
use boltzmix_core::math::by_row;
use boltzmix_core::velocity::ordinates::Ordinate;
use boltzmix_core::velocity::{Maxwellian, Powers, TransportGrid};
use nalgebra::{DMatrix, DVector};
use wgpu::Buffer;

use super::chunk::Chunk;
use super::dispatch::Dispatch;
use super::engine::Engine;
use super::fields::Velocities;
use super::narrow;
use super::source::Kernel;
use super::types::Contraction;
use crate::{DeviceError, Field};

/// The monomials of a [`Powers`], and each chunk's tables.
pub struct ModalTables {
    /// The rows of a distribution, and the points of one.
    grid: [usize; 2],
    /// The monomials of the list, and those of a row.
    monomials: [usize; 2],
    /// Those of the list and of a row, each with and without the grid's weights.
    listed: [Buffer; 2],
    kept: [Buffer; 2],
    /// A chunk's tables with a row's points in place of its monomials.
    half_way: Buffer,
    laws: Buffer,
    /// By chunk, two tables for each distribution.
    pub tables: Vec<Buffer>,
}

impl ModalTables {
    /// Uploads the monomials.
    pub fn new(
        engine: &mut Engine,
        grid: &TransportGrid,
        powers: &Powers,
        chunks: &[Chunk],
    ) -> Result<Self, DeviceError> {
        let weighted = |list: &[Ordinate], values: &DMatrix<f64>| {
            by_row(
                &DVector::from_fn(list.len(), |at, _| list[at].weight),
                values,
            )
            .transpose()
        };
        let floats = |chunk: &Chunk, each: usize| {
            engine.storage(size_of::<f32>() * each * chunk.distributions.len())
        };
        let tables = chunks
            .iter()
            .map(|chunk| floats(chunk, 2 * powers.table_len()));
        let tables = tables.collect::<Result<_, _>>()?;
        let half_way = floats(&chunks[0], 2 * powers.listed.ncols() * grid.kept.len())?;
        let laws = floats(&chunks[0], 8)?;
        let mut upload = |matrix: &DMatrix<f64>| engine.constant(&narrow(matrix.as_slice()));
        Ok(Self {
            grid: [grid.listed.len(), grid.kept.len()],
            monomials: [powers.listed.ncols(), powers.kept.ncols()],
            listed: [
                upload(&weighted(&grid.listed, &powers.listed))?,
                upload(&powers.listed.transpose())?,
            ],
            kept: [
                upload(&weighted(&grid.kept, &powers.kept))?,
                upload(&powers.kept)?,
            ],
            half_way,
            laws,
            tables,
        })
    }

    /// Queues the frequency and the tables of the chunk with this `index`, whose d is in `deviation`.
    pub fn project(
        &self,
        engine: &mut Engine,
        velocities: &Velocities,
        (index, chunk): (usize, &Chunk),
        (local, laws): (&[Maxwellian], &[Frequency]),
        fields: [Field; 2],
    ) {
        let [deviation, frequency] = fields.map(|field| &chunk.fields[field.0]);
        let law = |index: usize| {
            let ([x, y, z], [at_rest, slope]) = (local[index].mean, laws[index]);
            [x, y, z, slope, at_rest, 0.0, 0.0, 0.0].map(|value| value as f32)
        };
        engine.write(
            &self.laws,
            &Vec::from_iter(chunk.distributions.clone().map(law)),
        );
        engine.push(velocities.each_quartet(Kernel::Frequency, chunk, &[&self.laws, frequency], 1));
        let ([rows, kept], [of_list, of_row]) = (self.grid, self.monomials);
        let buffers = [&self.listed[0], deviation, frequency, &self.half_way];
        contract(
            engine,
            Kernel::Project,
            chunk,
            [kept / 4, rows, of_list],
            &buffers,
            None,
        );
        let buffers = [&self.kept[0], &self.half_way, &self.tables[index]];
        contract(
            engine,
            Kernel::Contract,
            chunk,
            [2 * of_list, kept, of_row],
            &buffers,
            None,
        );
    }

    /// Queues the collision term of that chunk.
    pub fn relax(
        &self,
        engine: &mut Engine,
        velocities: &Velocities,
        (index, chunk): (usize, &Chunk),
        (shapes, tables): (&[Maxwellian], &[f64]),
        fields: [Field; 2],
    ) {
        let [rate, frequency] = fields.map(|field| &chunk.fields[field.0]);
        let ([rows, kept], [of_list, of_row]) = (self.grid, self.monomials);
        let with_peak = |index: usize| {
            let (table, peak) = (
                &tables[index * of_list * of_row..][..of_list * of_row],
                shapes[index].with_density(1.0).peak(),
            );
            table
                .iter()
                .map(move |coefficient| (coefficient * peak) as f32)
        };
        chunk.write_shapes(engine, shapes);
        engine.write(
            &self.tables[index],
            &Vec::from_iter(chunk.distributions.clone().flat_map(with_peak)),
        );
        let buffers = [&self.kept[1], &self.tables[index], &self.half_way];
        contract(
            engine,
            Kernel::Contract,
            chunk,
            [of_list, of_row, kept],
            &buffers,
            None,
        );
        let buffers = [
            &self.listed[1],
            &chunk.shapes,
            &self.half_way,
            frequency,
            rate,
        ];
        contract(
            engine,
            Kernel::Relax,
            chunk,
            [kept / 4, of_list, rows],
            &buffers,
            Some(velocities),
        );
    }
}

/// Queues a kernel that has an invocation for each output of each vector of each distribution.
fn contract(
    engine: &mut Engine,
    kernel: Kernel,
    chunk: &Chunk,
    [vectors, inputs, outputs]: [usize; 3],
    buffers: &[&Buffer],
    velocities: Option<&Velocities>,
) {
    // The passes over whole fields take quartets, of two fields.
    let width = if kernel == Kernel::Contract { 1 } else { 8 };
    engine.push_in_portions(
        chunk.distributions.len(),
        width * vectors * inputs * outputs,
        |first, count| {
            let shape = Contraction {
                vectors: vectors as u32,
                inputs: inputs as u32,
                outputs: outputs as u32,
                first,
            };
            let (groups, floats) = (
                [(vectors * outputs).div_ceil(64), count],
                width * vectors * (inputs + outputs) * count,
            );
            Dispatch {
                textures: Vec::from_iter(velocities.map(|velocities| velocities.table.clone())),
                ..Dispatch::plain(kernel, shape, buffers, groups, floats)
            }
        },
    );
}
