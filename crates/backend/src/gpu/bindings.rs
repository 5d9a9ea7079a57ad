//! Keeps the bind group of each dispatch, since every sweep repeats nearly all of the last one's.

use std::collections::HashMap;

use wgpu::{BindGroup, Buffer, ComputePipeline, TextureView};

use super::dispatch::Dispatch;
use super::source::Kernel;
use super::types::UNIFORM_ALIGNMENT;
use super::{Context, blocks};

/// The most that are kept, whose arguments take half a MiB.
const CAPACITY: usize = 2048;

/// All of a dispatch but its size.
type Key = (
    Kernel,
    Vec<u8>,
    Vec<(Buffer, usize)>,
    Vec<TextureView>,
    Vec<Buffer>,
);

/// The dispatches that have been bound.
pub struct Bindings {
    /// Their arguments, in the order of their first use.
    arguments: Buffer,
    bound: HashMap<Key, (ComputePipeline, BindGroup)>,
}

impl Bindings {
    /// The bytes of the buffer for the arguments.
    pub const BYTES: usize = CAPACITY * UNIFORM_ALIGNMENT;

    /// None yet.
    pub fn new(arguments: Buffer) -> Self {
        Self {
            arguments,
            bound: HashMap::new(),
        }
    }

    /// Drops them, and with them any buffer that nothing else holds.
    pub fn clear(&mut self) {
        self.bound.clear();
    }

    /// What to bind for each dispatch of a submission.
    pub fn of(
        &mut self,
        context: &Context,
        dispatches: &[Dispatch],
    ) -> Vec<(ComputePipeline, BindGroup)> {
        if self.bound.len() + dispatches.len() > CAPACITY {
            self.clear();
        }
        let (start, mut added) = (self.bound.len() * UNIFORM_ALIGNMENT, Vec::new());
        let find = |own: &Dispatch| {
            let key = (
                own.kernel,
                own.arguments.clone(),
                own.blocks.clone(),
                own.textures.clone(),
                own.buffers.clone(),
            );
            let make = || {
                let offset = start + added.len();
                added.extend_from_slice(&own.arguments);
                added.resize(offset - start + UNIFORM_ALIGNMENT, 0);
                bind(context, own, (&self.arguments, offset))
            };
            self.bound.entry(key).or_insert_with(make).clone()
        };
        let all = dispatches.iter().map(find).collect();
        if !added.is_empty() {
            (context.queue).write_buffer(&self.arguments, start as u64, &added);
        }
        all
    }
}

fn bind(
    context: &Context,
    dispatch: &Dispatch,
    (arguments, offset): (&Buffer, usize),
) -> (ComputePipeline, BindGroup) {
    let pipeline = context.pipelines.get(dispatch.kernel);
    let uniform = |buffer, offset: usize, bytes: usize| {
        let size = wgpu::BufferSize::new(bytes as u64)?;
        Some(wgpu::BindingResource::Buffer(wgpu::BufferBinding {
            buffer,
            offset: offset as u64,
            size: Some(size),
        }))
    };
    let blocks = (dispatch.blocks.iter())
        .flat_map(|(buffer, offset)| uniform(buffer, *offset, blocks::BYTES));
    let resources = uniform(arguments, offset, dispatch.arguments.len())
        .into_iter()
        .chain(blocks)
        .chain(
            dispatch
                .textures
                .iter()
                .map(wgpu::BindingResource::TextureView),
        )
        .chain(dispatch.buffers.iter().map(Buffer::as_entire_binding));
    let entries: Vec<_> = (0..)
        .zip(resources)
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
        .collect();
    let group = context
        .device
        .create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        });
    (pipeline, group)
}
