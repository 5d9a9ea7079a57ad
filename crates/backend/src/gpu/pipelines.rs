//! The compiled kernels of one adapter, and the driver's cache of them.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::source::{Kernel, Shaders};
use crate::device::identity;
use crate::{Cache, notes};

/// Compiling goes unmentioned for this long.
const PATIENCE: Duration = Duration::from_secs(1);
const CACHED: &str = "pipelines";

/// Compiles each kernel once.
pub struct Pipelines {
    /// Changes a shader's text before it is compiled, so that tests can plant a fault.
    pub edit: fn(String) -> String,
    shaders: Shaders,
    device: wgpu::Device,
    info: wgpu::AdapterInfo,
    compiled: Mutex<HashMap<Kernel, wgpu::ComputePipeline>>,
    /// The driver's cache, where the backend has one, and how many kernels it held when last stored.
    kept: Option<(wgpu::PipelineCache, AtomicUsize)>,
}

impl Pipelines {
    /// With what the driver compiled in earlier processes.
    pub fn new(device: &wgpu::Device, info: &wgpu::AdapterInfo, shaders: Shaders) -> Self {
        let restore = || {
            let data = Cache::of_user().read(CACHED, &identity(info, shaders));
            let descriptor = wgpu::PipelineCacheDescriptor {
                label: None,
                data: data.as_deref(),
                fallback: true,
            };
            // SAFETY: `store` wrote these bytes from `get_data` for this adapter and driver, as the
            // entry's header and checksum show.
            (
                unsafe { device.create_pipeline_cache(&descriptor) },
                AtomicUsize::new(0),
            )
        };
        Self {
            edit: |text| text,
            shaders,
            kept: (device.features().contains(wgpu::Features::PIPELINE_CACHE)).then(restore),
            device: device.clone(),
            info: info.clone(),
            compiled: Mutex::default(),
        }
    }

    /// Compiles kernels ahead of their use, side by side where the backend allows it.
    pub fn prepare(&self, mut kernels: HashSet<Kernel>) {
        kernels.retain(|kernel| !self.compiled().contains_key(kernel));
        let (began, done) = (Instant::now(), AtomicUsize::new(0));
        let compile = |&kernel: &Kernel| {
            self.get(kernel);
            let done = 1 + done.fetch_add(1, Relaxed);
            if began.elapsed() > PATIENCE {
                notes::note(format!(
                    "compiled {done} of {} shaders: {}",
                    kernels.len(),
                    kernel.name()
                ));
            }
        };
        match self.info.backend {
            wgpu::Backend::Gl => kernels.iter().for_each(compile),
            _ => kernels.par_iter().for_each(compile),
        }
        self.store();
    }

    /// A compiled kernel.
    pub fn get(&self, kernel: Kernel) -> wgpu::ComputePipeline {
        if let Some(pipeline) = self.compiled().get(&kernel) {
            return pipeline.clone();
        }
        let label = Some(kernel.name());
        let source = wgpu::ShaderSource::Wgsl((self.edit)(kernel.source(self.shaders)).into());
        let module =
            (self.device).create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let pipeline = self
            .device
            .create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module: &module,
                entry_point: Some("main"),
                // Every kernel writes its workgroup memory before reading it, and Metal zeroes slowly.
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: self.kept.as_ref().map(|kept| &kept.0),
            });
        self.compiled().insert(kernel, pipeline.clone());
        pipeline
    }

    /// Keeps the driver's cache for later processes, if anything has been compiled since last time.
    pub fn store(&self) {
        let count = self.compiled().len();
        if let Some((cache, stored)) = &self.kept
            && stored.swap(count, Relaxed) != count
            && let Some(data) = cache.get_data()
        {
            Cache::of_user().write(CACHED, &identity(&self.info, self.shaders), &data);
        }
    }

    fn compiled(&self) -> MutexGuard<'_, HashMap<Kernel, wgpu::ComputePipeline>> {
        (self.compiled.lock()).expect("no thread panics while it holds the lock")
    }
}
