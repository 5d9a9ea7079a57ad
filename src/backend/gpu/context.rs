//! An open adapter, its compiled kernels and its health.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;

use super::source::Kernel;
use crate::backend::DeviceError;

/// What all backends on one adapter share.
pub struct Context {
    /// What the adapter says of itself.
    pub info: wgpu::AdapterInfo,
    /// The device, opened with no more than WebGPU's default limits.
    pub device: wgpu::Device,
    /// Its queue.
    pub queue: wgpu::Queue,
    /// Changes a shader's text before it is compiled, so that tests can plant a fault.
    pub edit: fn(String) -> String,
    failure: Arc<OnceLock<DeviceError>>,
    pipelines: Mutex<HashMap<Kernel, wgpu::ComputePipeline>>,
}

impl Context {
    /// Opens an adapter within `limits`, or within its own where those are lower.
    pub fn open(adapter: &wgpu::Adapter, limits: wgpu::Limits) -> Result<Self, DeviceError> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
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
            info: adapter.get_info(),
            device,
            queue,
            edit: |text| text,
            failure,
            pipelines: Mutex::default(),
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

    /// Runs calls into wgpu, some of which panic on a lost device. Does nothing after a failure.
    pub fn guarded<T>(
        &self,
        calls: impl FnOnce() -> Result<T, DeviceError>,
    ) -> Result<T, DeviceError> {
        self.health()?;
        let panicked = |_| Err(DeviceError::Lost("the driver stopped answering".into()));
        let result = catch_unwind(AssertUnwindSafe(calls)).unwrap_or_else(panicked);
        if let Err(error) = &result {
            self.fail(error.clone());
        }
        self.health().and(result)
    }

    /// Waits for all submitted work.
    pub fn wait(&self) -> Result<(), DeviceError> {
        let status = self.device.poll(wgpu::PollType::wait_indefinitely());
        status
            .map(drop)
            .map_err(|error| DeviceError::Lost(error.to_string()))
    }

    /// Compiles kernels ahead of their use, side by side where the backend allows it.
    pub fn prepare(&self, kernels: &HashSet<Kernel>) {
        if self.info.backend != wgpu::Backend::Gl {
            kernels
                .par_iter()
                .for_each(|&kernel| drop(self.pipeline(kernel)));
        }
    }

    /// A kernel compiled for a grid.
    pub fn pipeline(&self, kernel: Kernel) -> wgpu::ComputePipeline {
        let cache = || {
            self.pipelines
                .lock()
                .expect("no thread panics while it holds the lock")
        };
        if let Some(pipeline) = cache().get(&kernel) {
            return pipeline.clone();
        }
        let label = Some(kernel.name());
        let source = wgpu::ShaderSource::Wgsl((self.edit)(kernel.source()).into());
        let pipeline = self
            .device
            .create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module: &self
                    .device
                    .create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
                entry_point: Some("main"),
                // Every kernel writes its workgroup memory before reading it, and Metal zeroes slowly.
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            });
        cache().insert(kernel, pipeline.clone());
        pipeline
    }
}
