//! An open adapter, its compiled kernels and its health.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::Instant;

use super::Shaders;
use super::pipelines::Pipelines;
use super::usage::Usage;
use crate::device::has_own_memory;
use crate::{DeviceError, KernelCost};

/// The multiply-adds of a dispatch that keep the slowest GPU far from Windows' watchdog of 2 s.
const MOST_OPERATIONS: usize = 1 << 28;
/// The same on a card with memory of its own. Fewer would leave most of a large one idle.
const MOST_OPERATIONS_ON_CARD: usize = 1 << 31;

/// Runs calls into wgpu, some of which panic when a driver fails.
pub fn caught<T>(calls: impl FnOnce() -> Result<T, DeviceError>) -> Result<T, DeviceError> {
    catch_unwind(AssertUnwindSafe(calls)).unwrap_or_else(|panic| {
        let text = (panic.downcast_ref::<String>().map(String::as_str))
            .or(panic.downcast_ref::<&str>().copied());
        let words: Vec<&str> = text
            .unwrap_or("the driver stopped answering")
            .split_whitespace()
            .collect();
        Err(DeviceError::Lost(words.join(" ")))
    })
}

fn reported(error: wgpu::Error) -> DeviceError {
    match error {
        wgpu::Error::OutOfMemory { .. } => DeviceError::OutOfMemory,
        other => DeviceError::Failed(other.to_string()),
    }
}

/// What all backends on one adapter share.
pub struct Context {
    /// What the adapter says of itself.
    pub info: wgpu::AdapterInfo,
    /// The device, opened with no more than WebGPU's default limits.
    pub device: wgpu::Device,
    /// Its queue.
    pub queue: wgpu::Queue,
    /// Its kernels.
    pub pipelines: Pipelines,
    /// The most multiply-adds of one dispatch.
    pub most_operations: usize,
    /// The buffers and textures that it will still give, so that tests can plant a lack of memory.
    pub allocations_left: AtomicUsize,
    usage: Mutex<Usage>,
    failure: Arc<OnceLock<DeviceError>>,
}

impl Context {
    /// Opens an adapter within `limits`, or within its own where those are lower.
    pub fn open(
        adapter: &wgpu::Adapter,
        limits: wgpu::Limits,
        shaders: Shaders,
    ) -> Result<Self, DeviceError> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features()
                & (wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::PIPELINE_CACHE),
            required_limits: limits.or_worse_values_from(&adapter.limits()),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| DeviceError::Failed(error.to_string()))?;
        // The first failure is the cause; the later ones follow from it.
        let failure = Arc::new(OnceLock::new());
        let (on_loss, on_error) = (Arc::clone(&failure), Arc::clone(&failure));
        device.set_device_lost_callback(move |reason, message| {
            // wgpu gives a device up if it has no room for something of its own, such as an upload.
            let is_full = message == wgpu::hal::DeviceError::OutOfMemory.to_string();
            on_loss.get_or_init(|| match is_full {
                true => DeviceError::OutOfMemory,
                false => DeviceError::Lost(format!("{reason:?} {message}").trim().to_lowercase()),
            });
        });
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| reported(error));
        }));
        Ok(Self {
            pipelines: Pipelines::new(&device, &adapter.get_info(), shaders),
            allocations_left: usize::MAX.into(),
            most_operations: match has_own_memory(&adapter.get_info()) {
                true => MOST_OPERATIONS_ON_CARD,
                false => MOST_OPERATIONS,
            },
            usage: Mutex::default(),
            info: adapter.get_info(),
            device,
            queue,
            failure,
        })
    }

    /// The first failure so far, if any.
    pub fn health(&self) -> Result<(), DeviceError> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    /// Records a failure.
    pub fn fail(&self, error: DeviceError) {
        self.failure.get_or_init(|| error);
    }

    /// Like [`caught`], but keeps a failure, and does nothing after one. A lack of room is not kept: it
    /// spoils only what these calls make.
    pub fn guarded<T>(
        &self,
        calls: impl FnOnce() -> Result<T, DeviceError>,
    ) -> Result<T, DeviceError> {
        self.health()?;
        let invalid = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let full = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let result = caught(calls);
        let result = result.and_then(|made| self.rationed(made));
        // Any use of what could not be allocated is invalid too, so the lack of memory comes first.
        let [full, invalid] = [full, invalid].map(|scope| pollster::block_on(scope.pop()));
        let result = (full.or(invalid)).map_or(result, |error| Err(reported(error)));
        match &result {
            Err(error) if error.is_lack_of_room() => self.finish_uploads(),
            Err(error) => self.fail(error.clone()),
            Ok(_) => {}
        }
        self.health().and(result)
    }

    /// An upload that waits would hold on to a buffer that its owner is about to drop.
    fn finish_uploads(&self) {
        let nothing = || (self.device.create_command_encoder(&Default::default())).finish();
        if let Err(error) = caught(|| self.wait(self.submit(nothing()))) {
            self.fail(error);
        }
    }

    /// Counts a buffer or a texture against [`Self::allocations_left`].
    fn rationed<T>(&self, made: T) -> Result<T, DeviceError> {
        use std::any::type_name;
        let take = |left: usize| left.checked_sub(1);
        let counted = [
            type_name::<wgpu::Buffer>(),
            type_name::<wgpu::TextureView>(),
        ];
        if counted.contains(&type_name::<T>()) {
            (self.allocations_left.fetch_update(Relaxed, Relaxed, take))
                .map_err(|_| DeviceError::OutOfMemory)?;
        }
        Ok(made)
    }

    /// Starts some commands. OpenGL's drivers may also finish them.
    pub fn submit(&self, commands: wgpu::CommandBuffer) -> Option<wgpu::SubmissionIndex> {
        let began = Instant::now();
        let index = self.queue.submit([commands]);
        self.usage().seconds += began.elapsed().as_secs_f64();
        index
    }

    /// Waits for the end of a submission, or else of all. Gives the seconds.
    pub fn wait(
        &self,
        submission_index: Option<wgpu::SubmissionIndex>,
    ) -> Result<f64, DeviceError> {
        let began = Instant::now();
        let until = wgpu::PollType::Wait {
            submission_index,
            timeout: None,
        };
        (self.device.poll(until)).map_err(|error| DeviceError::Lost(error.to_string()))?;
        let seconds = began.elapsed().as_secs_f64();
        self.usage().seconds += seconds;
        Ok(seconds)
    }

    /// Runs some `work`, which must wait for its own end, and gives what each of its kernels cost.
    pub fn profile<T>(&self, is_timed: bool, work: impl FnOnce() -> T) -> (T, Vec<KernelCost>) {
        let restart = |is_timed| {
            let mut usage = self.usage();
            usage.is_timed = is_timed;
            std::mem::take(&mut usage.kernels)
        };
        restart(is_timed);
        (work(), restart(false))
    }

    /// Its work so far.
    pub fn usage(&self) -> MutexGuard<'_, Usage> {
        (self.usage.lock()).expect("no thread panics while it holds the lock")
    }
}
