//! Queues dispatches and submits them in portions short enough for any watchdog.

use std::mem::take;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages, BufferView, TextureView};

use super::Context;
use super::banks::TEXEL;
use super::bindings::Bindings;
use super::commands::{Clock, encode};
use super::dispatch::Dispatch;
use super::resources::{buffer, parts};
use super::source::Kernel;
use crate::DeviceError;

/// How long a submission should take. Windows resets a GPU after 2 s, and macOS sooner.
const TARGET_SECONDS: f64 = 0.1;
/// A software driver has no watchdog, and need only stop soon when it is asked to.
const SOFTWARE_SECONDS: f64 = 0.5;
/// The [`Dispatch::load`] of the first submission, before anything has been timed.
const FIRST_BUDGET: f64 = 16e6;
/// The most dispatches in a submission.
const MAX_DISPATCHES: usize = 256;

/// The bytes in a value.
const WORD: usize = size_of::<f32>();

/// A buffer, and the places of some of its values.
type Part<'a> = (&'a Buffer, Range<usize>);

/// A submission that may not have ended.
struct Running {
    index: Option<wgpu::SubmissionIndex>,
    /// When the one before it had ended.
    began: Instant,
    load: f64,
}

/// A queue of dispatches.
pub struct Engine {
    /// The device.
    pub context: Arc<Context>,
    pending: Vec<Dispatch>,
    pending_load: f64,
    running: Option<Running>,
    /// The load that takes about as long as a submission should.
    budget: f64,
    pub(super) bindings: Bindings,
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
            pending: Vec::new(),
            pending_load: 0.0,
            running: None,
            budget: FIRST_BUDGET,
            bindings: Bindings::new(arguments),
            counter,
            submissions: 0,
        }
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
        if self.pending.len() >= MAX_DISPATCHES || self.pending_load + dispatch.load() > self.budget
        {
            self.submit();
        }
        self.pending_load += dispatch.load();
        self.pending.push(dispatch);
    }

    /// Queues so many `items` of `each` multiply-adds, in dispatches that no watchdog ends. `portion` makes
    /// one from its first item and their count.
    pub fn push_in_portions(
        &mut self,
        items: usize,
        each: usize,
        portion: impl Fn(u32, usize) -> Dispatch,
    ) {
        for part in parts(0..items, (self.context.most_operations / each).max(1)) {
            self.push(Dispatch {
                operations: each * part.len(),
                ..portion(part.start as u32, part.len())
            });
        }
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
        let counter = self.counter.clone();
        let mut wanted: Vec<Part> = parts.collect();
        wanted.insert(0, whole(&counter));
        let context = Arc::clone(&self.context);
        let copies = context.guarded(|| self.fetch(&wanted))?;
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

    /// The same of a texture, row after row. A row must be a multiple of 256 bytes long.
    pub fn read_texture(&mut self, view: &TextureView) -> Result<Vec<f64>, DeviceError> {
        let texture = view.texture();
        let row = TEXEL as u32 * texture.width();
        let copy = self.storage((row * texture.height()) as usize)?;
        let target = wgpu::TexelCopyBufferInfo {
            buffer: &copy,
            layout: wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(row),
                ..Default::default()
            },
        };
        self.submit();
        self.context.guarded(|| {
            let mut encoder = (self.context.device).create_command_encoder(&Default::default());
            encoder.copy_texture_to_buffer(texture.as_image_copy(), target, texture.size());
            self.context.submit(encoder.finish());
            Ok(())
        })?;
        self.read([&copy])
    }

    /// Starts the queued dispatches. The context keeps any failure for the next read.
    pub fn submit(&mut self) {
        if self.pending.is_empty() {
            return;
        }
        let (mut dispatches, load) = (take(&mut self.pending), take(&mut self.pending_load));
        dispatches.push(Dispatch::plain(
            Kernel::Tick,
            (),
            &[&self.counter],
            [1, 1],
            0,
        ));
        self.submissions = self.submissions.wrapping_add(1);
        let context = Arc::clone(&self.context);
        if let Err(error) = context.guarded(|| self.start(&dispatches, load)) {
            // Even a lack of room is for good here, since the fields have missed this work.
            context.fail(error);
        }
    }

    /// Submits dispatches, and waits for the ones before them. So the host prepares the next submission
    /// while the device runs this one.
    fn start(&mut self, dispatches: &[Dispatch], load: f64) -> Result<(), DeviceError> {
        let context = Arc::clone(&self.context);
        let clock = Clock::if_wanted(&context, dispatches.len());
        let bound = self.bindings.of(&context, dispatches);
        let commands = encode(&context, dispatches, bound, clock.as_ref());
        context.health()?;
        let index = context.submit(commands);
        self.finish_running()?;
        self.running = Some(Running {
            index,
            began: Instant::now(),
            load,
        });
        let mut seconds = Vec::new();
        if let Some(clock) = clock {
            self.finish_running()?;
            let stamps = self.fetch(&[whole(&clock.resolve(&context)?)])?;
            seconds = Clock::seconds(&context, &stamps[0]);
        }
        let mut usage = context.usage();
        for (index, dispatch) in dispatches.iter().enumerate() {
            usage.book(dispatch, seconds.get(index).copied());
        }
        Ok(())
    }

    /// Waits for the last submission, and sizes later ones by its time.
    fn finish_running(&mut self) -> Result<(), DeviceError> {
        let Some(Running { index, began, load }) = self.running.take() else {
            return Ok(());
        };
        let waited = self.context.wait(index)?;
        let target = match self.context.info.device_type {
            wgpu::DeviceType::Cpu => SOFTWARE_SECONDS,
            _ => TARGET_SECONDS,
        };
        // If the host was busy meanwhile, the work may have ended sooner. So only a long wait shrinks them.
        let safe = load * target / began.elapsed().as_secs_f64();
        if waited > target || safe > self.budget {
            self.budget = safe.clamp(FIRST_BUDGET, 4.0 * self.budget);
        }
        Ok(())
    }

    fn fetch(&mut self, parts: &[Part]) -> Result<Vec<BufferView>, DeviceError> {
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
        self.context.submit(encoder.finish());
        copies.iter().for_each(map);
        self.finish_running()?;
        self.context.wait(None)?;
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
