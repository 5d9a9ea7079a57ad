//! Queues dispatches and submits them in portions short enough for any watchdog.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;
use wgpu::util::DeviceExt;
use wgpu::{Buffer, BufferUsages, BufferView, TextureView};

use super::Context;
use super::bindings::Bindings;
use super::source::Kernel;
use crate::backend::{DeviceError, KernelCost};

/// How long a submission should take. Windows resets a GPU after 2 s, and macOS sooner.
const TARGET_SECONDS: f64 = 0.1;
/// A software driver has no watchdog, and need only stop soon when it is asked to.
const SOFTWARE_SECONDS: f64 = 0.5;
/// The traffic of the first submission, before anything has been timed.
const FIRST_BUDGET: f64 = 16e6;
/// The most dispatches in a submission.
const MAX_DISPATCHES: usize = 256;

/// The bytes in a value.
const WORD: usize = size_of::<f32>();

/// A buffer, and the places of some of its values.
type Part<'a> = (&'a Buffer, Range<usize>);

/// One run of a kernel.
pub struct Dispatch {
    /// The kernel.
    pub kernel: Kernel,
    /// Its uniform at binding 0; empty if it has none.
    pub arguments: Vec<u8>,
    /// The uniform blocks that are bound next, each a buffer and an offset.
    pub blocks: Vec<(Buffer, usize)>,
    /// The textures after those.
    pub textures: Vec<TextureView>,
    /// Its other bindings, in order.
    pub buffers: Vec<Buffer>,
    /// The numbers of workgroups.
    pub groups: [usize; 3],
    /// The bytes of whole grids that it reads and writes.
    pub bytes: usize,
}

impl Dispatch {
    /// A run of a kernel that has no blocks or textures, over `groups` that move `floats` values.
    pub fn plain(
        kernel: Kernel,
        arguments: impl Pod,
        buffers: &[&Buffer],
        groups: [usize; 2],
        floats: usize,
    ) -> Self {
        Self {
            kernel,
            arguments: bytemuck::bytes_of(&arguments).to_vec(),
            blocks: Vec::new(),
            textures: Vec::new(),
            buffers: buffers.iter().copied().cloned().collect(),
            groups: [groups[0], groups[1], 1],
            bytes: size_of::<f32>() * floats,
        }
    }
}

/// A queue of dispatches.
pub struct Engine {
    /// The device.
    pub context: Arc<Context>,
    /// Collects what each kernel costs, while it is `Some`.
    pub costs: Option<Vec<KernelCost>>,
    pending: Vec<Dispatch>,
    /// The traffic that takes about as long as a submission should.
    budget: f64,
    bindings: Bindings,
    counter: Buffer,
    submissions: u32,
}

impl Engine {
    /// An empty queue.
    pub fn new(context: Arc<Context>) -> Self {
        let arguments = buffer(
            &context,
            Bindings::BYTES,
            BufferUsages::UNIFORM | BufferUsages::COPY_DST,
        );
        let counter = buffer(&context, 4, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        Self {
            context,
            costs: None,
            pending: Vec::new(),
            budget: FIRST_BUDGET,
            bindings: Bindings::new(arguments),
            counter,
            submissions: 0,
        }
    }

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

    /// A storage texture of so many columns and rows, with four `values` in a texel.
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
            usage: wgpu::TextureUsages::STORAGE_BINDING,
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

    /// Overwrites a buffer once the queued dispatches are done with it.
    pub fn write<T: Pod>(&mut self, buffer: &Buffer, values: &[T]) {
        self.write_at(buffer, 0, values);
    }

    /// The same from the place `first` on.
    pub fn write_at<T: Pod>(&mut self, buffer: &Buffer, first: usize, values: &[T]) {
        self.submit();
        if self.context.health().is_ok() {
            let offset = (first * size_of::<T>()) as u64;
            (self.context.queue).write_buffer(buffer, offset, bytemuck::cast_slice(values));
        }
    }

    /// Queues a dispatch.
    pub fn push(&mut self, dispatch: Dispatch) {
        if self.pending.len() == MAX_DISPATCHES
            || self.traffic() + dispatch.bytes as f64 > self.budget
        {
            self.submit();
        }
        self.pending.push(dispatch);
    }

    /// The values of buffers, one after another, once all queued work is known to have run.
    pub fn read<'a>(
        &mut self,
        buffers: impl IntoIterator<Item = &'a Buffer>,
    ) -> Result<Vec<f64>, DeviceError> {
        self.read_parts(buffers.into_iter().map(whole))
    }

    /// The same of some places in each.
    pub fn read_parts<'a>(
        &mut self,
        parts: impl Iterator<Item = Part<'a>>,
    ) -> Result<Vec<f64>, DeviceError> {
        self.submit();
        let mut wanted: Vec<Part> = parts.collect();
        wanted.insert(0, whole(&self.counter));
        let copies = self.context.guarded(|| self.fetch(&wanted))?;
        if copies[0][..] != self.submissions.to_ne_bytes() {
            self.context.fail(DeviceError::Lost(
                "it dropped work without reporting an error".into(),
            ));
        }
        self.context.health()?;
        let mut values = Vec::with_capacity(copies.iter().map(|copy| copy.len() / WORD).sum());
        for copy in &copies[1..] {
            let words = copy.as_chunks().0.iter();
            values.extend(words.map(|&word| f64::from(f32::from_ne_bytes(word))));
        }
        Ok(values)
    }

    fn traffic(&self) -> f64 {
        self.pending
            .iter()
            .map(|dispatch| dispatch.bytes as f64)
            .sum()
    }

    /// Runs the queued dispatches. The context keeps any failure for the next read.
    pub fn submit(&mut self) {
        if self.pending.is_empty() {
            return;
        }
        let traffic = self.traffic();
        let mut dispatches = std::mem::take(&mut self.pending);
        let buffers = vec![self.counter.clone()];
        dispatches.push(Dispatch {
            kernel: Kernel::Tick,
            arguments: Vec::new(),
            blocks: Vec::new(),
            textures: Vec::new(),
            buffers,
            groups: [1; 3],
            bytes: 0,
        });
        self.submissions = self.submissions.wrapping_add(1);
        let context = Arc::clone(&self.context);
        let Ok((seconds, timings)) = context.guarded(|| self.run(&dispatches)) else {
            return;
        };
        let target = match self.context.info.device_type {
            wgpu::DeviceType::Cpu => SOFTWARE_SECONDS,
            _ => TARGET_SECONDS,
        };
        if seconds > target || traffic > 0.25 * self.budget {
            self.budget = (traffic * target / seconds).clamp(FIRST_BUDGET, 4.0 * self.budget);
        }
        for (index, dispatch) in dispatches.iter().enumerate() {
            let (Some(costs), kernel) = (&mut self.costs, dispatch.kernel.name()) else {
                break;
            };
            let place = costs
                .iter()
                .position(|cost| cost.kernel == kernel)
                .unwrap_or_else(|| {
                    costs.push(KernelCost {
                        kernel,
                        ..Default::default()
                    });
                    costs.len() - 1
                });
            let cost = &mut costs[place];
            cost.calls += 1;
            cost.bytes += dispatch.bytes as u64;
            cost.seconds = timings
                .get(index)
                .map(|seconds| seconds + cost.seconds.unwrap_or(0.0));
        }
    }

    /// Gives the time it took, and each dispatch's own if costs are wanted and can be measured.
    fn run(&mut self, dispatches: &[Dispatch]) -> Result<(f64, Vec<f64>), DeviceError> {
        let Context { device, queue, .. } = &*self.context;
        let mut bound = self.bindings.of(&self.context, dispatches).into_iter();
        let count = 2 * dispatches.len() as u32;
        let timed =
            self.costs.is_some() && device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        let clock = timed.then(|| {
            device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count,
            })
        });
        let mut encoder = device.create_command_encoder(&Default::default());
        let per_pass = if timed { 1 } else { dispatches.len() };
        for (first, run) in (0..).zip(dispatches.chunks(per_pass)) {
            let timestamp_writes =
                clock
                    .as_ref()
                    .map(|query_set| wgpu::ComputePassTimestampWrites {
                        query_set,
                        beginning_of_pass_write_index: Some(2 * first),
                        end_of_pass_write_index: Some(2 * first + 1),
                    });
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: None,
                timestamp_writes,
            });
            for (dispatch, (pipeline, group)) in run.iter().zip(&mut bound) {
                let [x, y, z] = dispatch.groups.map(|count| count as u32);
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(0, &group, &[]);
                pass.dispatch_workgroups(x, y, z);
            }
        }
        let commands = encoder.finish();
        self.context.health()?;
        let seconds = self.context.run(commands, || ())?;

        let Some(clock) = clock else {
            return Ok((seconds, Vec::new()));
        };
        // Metal's timestamps read zero in the submission that takes them.
        let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
        let stamps = buffer(&self.context, 8 * count as usize, usage);
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.resolve_query_set(&clock, 0..count, &stamps, 0);
        self.context.run(encoder.finish(), || ())?;
        let ticks: Vec<u64> = bytemuck::pod_collect_to_vec(&self.fetch(&[whole(&stamps)])?[0][..]);
        let period = 1e-9 * f64::from(queue.get_timestamp_period());
        Ok((
            seconds,
            ticks
                .chunks_exact(2)
                .map(|ends| period * ends[1].saturating_sub(ends[0]) as f64)
                .collect(),
        ))
    }

    fn fetch(&self, parts: &[Part]) -> Result<Vec<BufferView>, DeviceError> {
        let mut encoder = self
            .context
            .device
            .create_command_encoder(&Default::default());
        let copy = |(source, places): &Part| {
            let copy = buffer(
                &self.context,
                WORD * places.len(),
                BufferUsages::MAP_READ | BufferUsages::COPY_DST,
            );
            encoder.copy_buffer_to_buffer(
                source,
                (WORD * places.start) as u64,
                &copy,
                0,
                copy.size(),
            );
            copy
        };
        let copies: Vec<Buffer> = parts.iter().map(copy).collect();
        // A mapping that fails shows below, when its range is asked for.
        let map = |copy: &Buffer| copy.map_async(wgpu::MapMode::Read, .., drop);
        self.context
            .run(encoder.finish(), || copies.iter().for_each(map))?;
        self.context.usage().reads += 1;
        self.context.usage().bytes_read += copies.iter().map(Buffer::size).sum::<u64>();
        let view = |copy: &Buffer| {
            (copy.get_mapped_range(..)).map_err(|error| DeviceError::Lost(error.to_string()))
        };
        copies.iter().map(view).collect()
    }
}

impl Drop for Engine {
    /// The kernels that are quick to compile are made at their first use.
    fn drop(&mut self) {
        let _ = self.context.guarded(|| {
            self.context.pipelines.store();
            Ok(())
        });
    }
}

fn whole(buffer: &Buffer) -> Part<'_> {
    (buffer, 0..buffer.size() as usize / WORD)
}

fn buffer(context: &Context, bytes: usize, usage: BufferUsages) -> Buffer {
    context.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: bytes as u64,
        usage,
        mapped_at_creation: false,
    })
}
