//! Small runs outside any case: the FFT on given lines, and a plain copy.

use std::sync::Arc;
use std::time::Instant;

use bytemuck::bytes_of;

use super::banks::{Bank, TEXEL};
use super::dispatch::Dispatch;
use super::engine::Engine;
use super::fft::Phases;
use super::passes::{Operation, Pass};
use super::source::Kernel;
use super::types::{Batch, Blend};
use super::{Context, blocks, narrow};
use crate::DeviceError;

/// The lines that [`transform`] takes: a workgroup and a half.
pub const LINES: usize = 24;
/// The columns of its textures. A row that is read back must be a multiple of 256 bytes long.
const COLUMNS: usize = 32;
/// A timing of copies lasts at least this long, and the best of so many counts. A GPU that has
/// been idle takes a while to raise its clocks.
const COPY_TIMINGS: (f64, usize) = (0.05, 6);

/// Runs the FFT kernels on [`LINES`] interleaved lines of texels, each of two complex numbers. It gives
/// their transform, their inverse transform after a multiplication by `phases`, and their shifts by those
/// phases and by their conjugates.
pub fn transform(
    context: &Arc<Context>,
    lines: &[f64],
    phases: &[f64],
) -> Result<[Vec<f64>; 4], DeviceError> {
    let (mut engine, points) = (Engine::new(Arc::clone(context)), phases.len() / 2);
    let (mut tables, row) = (Phases::default(), 4 * LINES);
    let table = tables.place(phases, 1.0);
    let tables = engine.constant(&tables.values)?;
    let padded = |row: &[f64]| [narrow(row), vec![0.0; 4 * (COLUMNS - LINES)]].concat();
    let values: Vec<f32> = lines.chunks(row).flat_map(padded).collect();
    let source = engine.texture([COLUMNS, points], Some(&values))?;
    let sink = engine.texture([COLUMNS, 4 * points], None)?;
    let batch = Batch {
        room: [points, COLUMNS].map(|texels| texels as u32),
        jobs: 1,
        padding: 0,
    };
    for (operation, outputs) in [
        (Operation::Forward, [0, 0]),
        (Operation::Inverse(table), [1, 1]),
        (Operation::Shift(table), [2, 3]),
    ] {
        let slots = [Bank::Kept.gain(0); 2];
        let pass = Pass {
            outputs,
            ..Pass::whole(slots, operation, (1, points), [1, points, LINES])
        };
        let (job, groups) = pass.job([[0, 0], [0, 1], [1, 0]]);
        let jobs = engine.uniforms(&[bytes_of(&job), &[0; blocks::BYTES]].concat())?;
        engine.push(Dispatch {
            blocks: vec![(jobs, 0)],
            textures: vec![source.clone(), sink.clone()],
            ..Dispatch::plain(pass.kind().0, batch, &[&tables], [groups, 1], 0)
        });
    }
    let results = engine.read_texture(&sink)?;
    let mut rows = results.chunks(4 * COLUMNS).map(|padded| &padded[..row]);
    Ok([(); 4].map(|()| rows.by_ref().take(points).flatten().copied().collect()))
}

/// The bytes that a kernel reads and writes in a second when it only copies a buffer that no cache holds.
pub fn copy_bandwidth(context: &Arc<Context>) -> Result<f64, DeviceError> {
    let mut engine = Engine::new(Arc::clone(context));
    let (bytes, rows) = (engine.buffer_limit(), 1 << 10);
    let blend = Blend {
        keep: 0.0,
        weight: 1.0,
        quartets: (bytes / TEXEL / rows) as u32,
    };
    // Some GPUs compress zeros.
    let mut random = boltzmix_core::math::seeded(1);
    let values: Vec<f32> = (0..bytes / size_of::<f32>())
        .map(|_| random() as f32)
        .collect();
    let buffers = [engine.constant(&values)?, engine.storage(bytes)?];
    let groups = [(blend.quartets as usize).div_ceil(64), rows];
    let mut seconds_of = |copies: usize| {
        let began = Instant::now();
        for copy in 0..copies {
            let ends = [&buffers[copy % 2], &buffers[1 - copy % 2]];
            let floats = 2 * values.len();
            engine.push(Dispatch::plain(
                Kernel::Combine,
                blend,
                &ends,
                groups,
                floats,
            ));
        }
        engine.read([]).map(|_| began.elapsed().as_secs_f64())
    };
    // The first copies compile the kernel, and wake the GPU.
    let ((long_enough, timings), mut copies) = (COPY_TIMINGS, 1);
    seconds_of(2)?;
    while seconds_of(copies)? < long_enough {
        copies *= 2;
    }
    let mut best = f64::INFINITY;
    for _ in 0..timings {
        best = best.min(seconds_of(copies)?);
    }
    Ok((2 * bytes * copies) as f64 / best)
}
