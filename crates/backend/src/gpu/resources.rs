//! A device's limits, and the buffers and textures that stay within them.

use std::ops::Range;

use bytemuck::Pod;
use wgpu::util::DeviceExt;
use wgpu::{Buffer, BufferUsages, TextureUsages, TextureView};

use super::Context;
use super::engine::Engine;
use crate::DeviceError;

impl Engine {
    /// The size of the largest storage buffer.
    pub fn buffer_limit(&self) -> usize {
        let limits = self.context.device.limits();
        limits
            .max_storage_buffer_binding_size
            .min(limits.max_buffer_size) as usize
    }

    /// The most workgroups along one dimension.
    pub fn group_limit(&self) -> usize {
        self.context
            .device
            .limits()
            .max_compute_workgroups_per_dimension as usize
    }

    /// The most texels along a side of a texture.
    pub fn texture_limit(&self) -> usize {
        self.context.device.limits().max_texture_dimension_2d as usize
    }

    /// A texture of so many columns and rows, with four `values` in a texel.
    pub fn texture(
        &self,
        [columns, rows]: [usize; 2],
        values: Option<&[f32]>,
    ) -> Result<TextureView, DeviceError> {
        let (texels, limit) = (columns.max(rows), self.texture_limit());
        if texels > limit {
            return Err(DeviceError::Unusable(format!(
                "the case needs a texture of {texels} texels a side but the GPU allows {limit}; use fewer `points`, or the CPU"
            )));
        }
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: columns as u32,
                height: rows as u32,
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba32Float,
            usage: TextureUsages::TEXTURE_BINDING
                | TextureUsages::STORAGE_BINDING
                | TextureUsages::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        self.context.guarded(|| {
            let Context { device, queue, .. } = &*self.context;
            let texture = match values.map(bytemuck::cast_slice) {
                Some(bytes) => {
                    device.create_texture_with_data(queue, &descriptor, Default::default(), bytes)
                }
                None => device.create_texture(&descriptor),
            };
            Ok(texture.create_view(&Default::default()))
        })
    }

    /// A storage buffer of zeros.
    pub fn storage(&self, bytes: usize) -> Result<Buffer, DeviceError> {
        if bytes > self.buffer_limit() {
            return Err(DeviceError::TooLarge {
                bytes,
                limit: self.buffer_limit(),
            });
        }
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        self.context
            .guarded(|| Ok(buffer(&self.context, bytes, usage)))
    }

    /// A storage buffer of values.
    pub fn constant<T: Pod>(&mut self, values: &[T]) -> Result<Buffer, DeviceError> {
        // It may replace another, which they would keep alive.
        self.bindings.clear();
        let buffer = self.storage(size_of_val(values))?;
        self.write(&buffer, values);
        Ok(buffer)
    }

    /// A buffer of uniform blocks.
    pub fn uniforms(&mut self, bytes: &[u8]) -> Result<Buffer, DeviceError> {
        let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        let blocks = self
            .context
            .guarded(|| Ok(buffer(&self.context, bytes.len(), usage)))?;
        self.write(&blocks, bytes);
        Ok(blocks)
    }
}

/// A buffer that no limit is checked for.
pub fn buffer(context: &Context, bytes: usize, usage: BufferUsages) -> Buffer {
    context.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: bytes as u64,
        usage,
        mapped_at_creation: false,
    })
}

/// A range in runs of at most `most`.
pub fn parts(whole: Range<usize>, most: usize) -> impl Iterator<Item = Range<usize>> {
    let end = whole.end;
    whole
        .step_by(most)
        .map(move |first| first..end.min(first + most))
}
