//! An open adapter, its compiled kernels and its health.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::Instant;

use super::pipelines::Pipelines;
use crate::backend::DeviceError;

/// What a device has been asked for so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// The time for which the host has waited for it.
    pub seconds: f64,
    /// The times that the host has read values back.
    pub reads: usize,
    /// The bytes of those.
    pub bytes_read: u64,
}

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
    usage: Mutex<Usage>,
    failure: Arc<OnceLock<DeviceError>>,
}

impl Context {
    /// Opens an adapter within `limits`, or within its own where those are lower.
    pub fn open(adapter: &wgpu::Adapter, limits: wgpu::Limits) -> Result<Self, DeviceError> {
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
            on_loss.get_or_init(|| {
                DeviceError::Lost(format!("{reason:?} {message}").trim().to_lowercase())
            });
        });
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => DeviceError::OutOfMemory,
                other => DeviceError::Failed(other.to_string()),
            });
        }));
        Ok(Self {
            pipelines: Pipelines::new(&device, &adapter.get_info()),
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

    /// Like [`caught`], but keeps a failure, and does nothing after one.
    pub fn guarded<T>(
        &self,
        calls: impl FnOnce() -> Result<T, DeviceError>,
    ) -> Result<T, DeviceError> {
        self.health()?;
        let result = caught(calls);
        if let Err(error) = &result {
            self.fail(error.clone());
        }
        self.health().and(result)
    }

    /// Runs commands to their end, after `submitted` has asked for any mappings. Gives the seconds.
    pub fn run(
        &self,
        commands: wgpu::CommandBuffer,
        submitted: impl FnOnce(),
    ) -> Result<f64, DeviceError> {
        let began = Instant::now();
        self.queue.submit([commands]);
        submitted();
        (self.device.poll(wgpu::PollType::wait_indefinitely()))
            .map_err(|error| DeviceError::Lost(error.to_string()))?;
        let seconds = began.elapsed().as_secs_f64();
        self.usage().seconds += seconds;
        Ok(seconds)
    }

    /// Its work so far.
    pub fn usage(&self) -> MutexGuard<'_, Usage> {
        (self.usage.lock()).expect("no thread panics while it holds the lock")
    }
}
