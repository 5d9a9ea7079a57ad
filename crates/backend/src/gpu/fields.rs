//! Field algebra in shaders.

use std::ops::Range;

use boltzmix_core::velocity::moments::{COUNT, Moments};
use boltzmix_core::velocity::{Maxwellian, TransportGrid};
use wgpu::{Buffer, TextureView};

use super::chunk::{Chunk, SET};
use super::dispatch::Dispatch;
use super::engine::Engine;
use super::source::Kernel;
use super::types::{Blend, Reduction, Sizes};
use super::{Gpu, narrow};
use crate::{DeviceError, Field, Fields, Local};

/// Where the shaders keep each moment among sixteen values.
const PLACES: [usize; COUNT] = [3, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14];

/// A grid's velocities and weights on the device.
pub struct Velocities {
    /// The grid's sizes.
    pub sizes: Sizes,
    /// The values in a distribution.
    pub length: usize,
    /// See shaders/velocities.wgsl.
    pub table: TextureView,
}

impl Velocities {
    /// Uploads the grid of so many `species`.
    pub fn new(
        engine: &mut Engine,
        grid: &TransportGrid,
        species: usize,
    ) -> Result<Self, DeviceError> {
        let mut table: Vec<f64> = grid
            .velocities()
            .flat_map(|point| [point.xi[0], point.xi[1], point.xi[2], point.weight])
            .collect();
        let columns = grid.len().isqrt().next_power_of_two();
        let rows = grid.len().div_ceil(columns);
        table.resize(4 * columns * rows, 0.0);
        Ok(Self {
            sizes: Sizes {
                species: species as u32,
                listed: grid.listed.len() as u32,
                kept: grid.kept.len() as u32,
                coarse_listed: (grid.collision.volume() / grid.images.len()) as u32,
                coarse_kept: grid.images.len() as u32,
                first: 0,
            },
            length: grid.len(),
            table: engine.texture([columns, rows], Some(&narrow(&table)))?,
        })
    }

    /// A run of `kernel` with an invocation for each value of a chunk, of which it moves `fields`.
    pub fn each_value(
        &self,
        kernel: Kernel,
        chunk: &Chunk,
        buffers: &[&Buffer],
        fields: usize,
    ) -> Dispatch {
        let count = chunk.distributions.len();
        let groups = [self.length.div_ceil(64), count];
        Dispatch::plain(
            kernel,
            self.sizes,
            buffers,
            groups,
            fields * self.length * count,
        )
    }

    /// The same with an invocation for each four values, which reads the velocities.
    pub fn each_quartet(
        &self,
        kernel: Kernel,
        chunk: &Chunk,
        buffers: &[&Buffer],
        fields: usize,
    ) -> Dispatch {
        Dispatch {
            textures: vec![self.table.clone()],
            groups: [self.length.div_ceil(4 * 64), chunk.distributions.len(), 1],
            ..self.each_value(kernel, chunk, buffers, fields)
        }
    }

    /// A reduction of a field, or of its product with a factor, to one place of a chunk's sums: for
    /// one species, or for all.
    pub fn reduce(
        &self,
        kernel: Kernel,
        chunk: &Chunk,
        (field, factor): (&Buffer, Option<&Buffer>),
        species: Option<usize>,
        place: usize,
    ) -> Dispatch {
        let stride = species.map_or(1, |_| chunk.species);
        let reduction = Reduction {
            length: self.length as u32,
            groups: chunk.groups as u32,
            sets: chunk.species as u32 + 1,
            place: place as u32,
            first: species.unwrap_or(0) as u32,
            stride: stride as u32,
            multiplies: factor.is_some().into(),
        };
        let buffers = [field, factor.unwrap_or(field), &chunk.sums];
        let count = chunk.distributions.len() / stride;
        let (groups, floats) = (
            [chunk.groups, count],
            (1 + usize::from(factor.is_some())) * self.length * count,
        );
        Dispatch {
            textures: vec![self.table.clone()],
            ..Dispatch::plain(kernel, reduction, &buffers, groups, floats)
        }
    }
}

impl Gpu {
    /// By distribution, each set of moments that reductions have left.
    pub(super) fn read_moments(&mut self) -> Result<Vec<Vec<Moments>>, DeviceError> {
        let (sums, room) = (self.read_sums()?, self.room());
        let of_distribution = |groups: &[f64]| {
            let set = |first: usize| {
                Moments::from_fn(|moment, _| total(groups, first + PLACES[moment], room))
            };
            let sets = (0..room).step_by(SET).map(set);
            sets.map(|set| self.setup.grid.symmetry.project(set))
                .collect()
        };
        Ok(sums
            .chunks_exact(self.chunks[0].groups * room)
            .map(of_distribution)
            .collect())
    }

    /// The sums that each workgroup of a reduction has room for.
    fn room(&self) -> usize {
        SET * (self.setup.plan.species + 1)
    }

    fn read_sums(&mut self) -> Result<Vec<f64>, DeviceError> {
        self.engine
            .read(self.chunks.iter().map(|chunk| &chunk.sums))
    }

    fn reduce(&mut self, kernel: Kernel, field: Field, factor: Option<Field>, place: usize) {
        for chunk in &self.chunks {
            let (field, factor) = (&chunk.fields[field.0], factor.map(|f| &chunk.fields[f.0]));
            self.engine.push(
                self.velocities
                    .reduce(kernel, chunk, (field, factor), None, place),
            );
        }
    }
}

/// The sum of what some workgroups left at one place.
fn total(groups: &[f64], place: usize, room: usize) -> f64 {
    groups[place..].iter().step_by(room).sum()
}

impl Fields for Gpu {
    fn allocate(&mut self) -> Result<Field, DeviceError> {
        for chunk in &mut self.chunks {
            let bytes = size_of::<f32>() * chunk.nodes.len() * self.setup.held();
            chunk.fields.push(self.engine.storage(bytes)?);
        }
        Ok(Field(self.chunks[0].fields.len() - 1))
    }

    fn release(&mut self, field: Field) {
        self.engine.submit();
        for chunk in &self.chunks {
            chunk.fields[field.0].destroy();
        }
    }

    fn write(&mut self, field: Field, values: &[f64]) {
        self.write_nodes(field, 0, values);
    }

    fn read(&mut self, field: Field) -> Result<Vec<f64>, DeviceError> {
        self.read_nodes(field, 0..self.setup.nodes)
    }

    fn combine(&mut self, sum: Field, keep: f64, terms: &[(f64, Field)]) {
        let quartets = self.velocities.length / 4;
        for (index, &(weight, term)) in terms.iter().enumerate() {
            let blend = Blend {
                keep: if index == 0 { keep as f32 } else { 1.0 },
                weight: weight as f32,
                quartets: quartets as u32,
            };
            for chunk in &self.chunks {
                let (buffers, count) = (
                    [term, sum].map(|f| &chunk.fields[f.0]),
                    chunk.distributions.len(),
                );
                let groups = [quartets.div_ceil(64), count];
                self.engine.push(Dispatch::plain(
                    Kernel::Combine,
                    blend,
                    &buffers,
                    groups,
                    (8 + 4 * usize::from(blend.keep != 0.0)) * quartets * count,
                ));
            }
        }
    }

    fn add_modes(&mut self, field: Field, shapes: &[Maxwellian], polynomials: &[Moments]) {
        let grid = &self.setup.grid;
        let coefficients = |index: usize| {
            let polynomial = polynomials[index] * shapes[index].with_density(1.0).peak();
            let mut values = [0.0; SET];
            for (place, &coefficient) in PLACES.into_iter().zip(&grid.symmetry.project(polynomial))
            {
                values[place] = coefficient as f32;
            }
            values
        };
        for chunk in &self.chunks {
            let polynomials: Vec<[f32; SET]> =
                chunk.distributions.clone().map(coefficients).collect();
            chunk.write_shapes(&mut self.engine, shapes);
            self.engine.write(&chunk.polynomials, &polynomials);
            let buffers = [&chunk.shapes, &chunk.polynomials, &chunk.fields[field.0]];
            (self.engine).push(
                self.velocities
                    .each_quartet(Kernel::AddModes, chunk, &buffers, 2),
            );
        }
    }

    fn add_derivative(&mut self, sum: Field, term: Field) {
        let derivatives = self
            .derivatives
            .as_ref()
            .expect("only a force has derivatives");
        for chunk in &self.chunks {
            derivatives.add(&mut self.engine, chunk, sum, term);
        }
    }

    fn moments(
        &mut self,
        field: Field,
        factor: Option<Field>,
    ) -> Result<Vec<Moments>, DeviceError> {
        self.reduce(Kernel::Moments, field, None, 0);
        if factor.is_some() {
            self.reduce(Kernel::Moments, field, factor, 1);
        }
        let both = self.read_moments()?;
        let sets = 0..=usize::from(factor.is_some());
        Ok(sets
            .flat_map(|set| both.iter().map(move |own| own[set]))
            .collect())
    }

    fn dots(&mut self, pairs: &[(Field, Field)]) -> Result<Vec<f64>, DeviceError> {
        let mut dots = Vec::new();
        for round in pairs.chunks(self.room()) {
            for (place, &(left, right)) in round.iter().enumerate() {
                self.reduce(Kernel::Dot, left, Some(right), place);
            }
            let sums = self.read_sums()?;
            dots.extend((0..round.len()).map(|place| total(&sums, place, self.room())));
        }
        Ok(dots)
    }
}

impl Local for Gpu {
    fn write_nodes(&mut self, field: Field, first: usize, mut values: &[f64]) {
        let size = self.setup.held();
        for (buffer, places) in parts(
            &self.chunks,
            field,
            first..first + values.len() / size,
            size,
        ) {
            let own;
            (own, values) = values.split_at(places.len());
            self.engine.write_at(buffer, places.start, &narrow(own));
        }
    }

    fn read_nodes(&mut self, field: Field, nodes: Range<usize>) -> Result<Vec<f64>, DeviceError> {
        (self.engine).read_parts(parts(&self.chunks, field, nodes, self.setup.held()))
    }
}

/// The buffers that hold some `nodes` of a field, each with the places of those nodes' values.
fn parts(
    chunks: &[Chunk],
    field: Field,
    nodes: Range<usize>,
    node_len: usize,
) -> impl Iterator<Item = (&Buffer, Range<usize>)> {
    chunks.iter().filter_map(move |chunk| {
        let Range { start, end } = chunk.nodes;
        let place = |node: usize| (node.clamp(start, end) - start) * node_len;
        let places = place(nodes.start)..place(nodes.end);
        (!places.is_empty()).then(|| (&chunk.fields[field.0], places))
    })
}
