//! Encodes dispatches, with the barriers that wgpu leaves out and perhaps with timestamps.

use wgpu::{BindGroup, Buffer, BufferUsages, ComputePass, ComputePipeline};

use super::Context;
use super::dispatch::Dispatch;
use super::resources::buffer;
use crate::DeviceError;

/// A timestamp at each end of each dispatch of a submission.
pub struct Clock(wgpu::QuerySet);

impl Clock {
    /// One for so many dispatches, if they are to be timed and can be.
    pub fn if_wanted(context: &Context, dispatches: usize) -> Option<Self> {
        let can = (context.device.features()).contains(wgpu::Features::TIMESTAMP_QUERY);
        (can && context.usage().is_timed).then(|| {
            Self(context.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: 2 * dispatches as u32,
            }))
        })
    }

    /// Copies the timestamps to a buffer. On Metal they read zero in the submission that takes them.
    pub fn resolve(&self, context: &Context) -> Result<Buffer, DeviceError> {
        let (count, usage) = (
            self.0.count(),
            BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC,
        );
        let stamps = buffer(context, size_of::<u64>() * count as usize, usage);
        let mut encoder = context.device.create_command_encoder(&Default::default());
        encoder.resolve_query_set(&self.0, 0..count, &stamps, 0);
        context.wait(context.submit(encoder.finish()))?;
        Ok(stamps)
    }

    /// Each dispatch's time, from the bytes of that buffer.
    pub fn seconds(context: &Context, stamps: &[u8]) -> Vec<f64> {
        let period = 1e-9 * f64::from(context.queue.get_timestamp_period());
        let ticks: Vec<[u64; 2]> = bytemuck::pod_collect_to_vec(stamps);
        let seconds = |[start, end]: [u64; 2]| period * end.saturating_sub(start) as f64;
        ticks.into_iter().map(seconds).collect()
    }
}

/// The commands of some dispatches, with what is `bound` for each.
pub fn encode(
    context: &Context,
    dispatches: &[Dispatch],
    bound: Vec<(ComputePipeline, BindGroup)>,
    clock: Option<&Clock>,
) -> wgpu::CommandBuffer {
    let mut encoder = context.device.create_command_encoder(&Default::default());
    let (per_pass, mut bound) = (clock.map_or(dispatches.len(), |_| 1), bound.into_iter());
    for (first, run) in (0..).zip(dispatches.chunks(per_pass)) {
        let timestamp_writes = clock.map(|Clock(query_set)| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(2 * first),
            end_of_pass_write_index: Some(2 * first + 1),
        });
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: None,
            timestamp_writes,
        });
        for (dispatch, (pipeline, group)) in run.iter().zip(&mut bound) {
            if context.info.backend == wgpu::Backend::Gl {
                await_reads(&mut pass, dispatch);
            }
            let [x, y, z] = dispatch.groups.map(|count| count as u32);
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &group, &[]);
            pass.dispatch_workgroups(x, y, z);
        }
    }
    encoder.finish()
}

/// On OpenGL, wgpu puts a barrier only after a write, so a dispatch could overwrite what the last one still
/// reads. Marking all that a dispatch binds as just written gives it one.
fn await_reads(pass: &mut ComputePass, dispatch: &Dispatch) {
    let buffers = (dispatch.buffers.iter()).map(|buffer| wgpu::BufferTransition {
        buffer,
        state: wgpu::BufferUses::STORAGE_READ_WRITE,
    });
    let textures = (dispatch.textures.iter()).map(|texture| wgpu::TextureTransition {
        texture,
        selector: None,
        state: wgpu::TextureUses::STORAGE_READ_WRITE,
    });
    pass.transition_resources(buffers, textures);
}
