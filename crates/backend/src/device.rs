//! The choice of what to compute on.

use std::fmt;
use std::sync::{Arc, OnceLock};

use boltzmix_core::ranks::Ranks;
use wgpu::DeviceType;

use super::cpu::Cpu;
use super::divided::Divided;
use super::flight::{Flier, Route};
use super::gpu::{Context, Gpu, Shaders, caught};
use super::{Backend, Local, Monitor, Setup, notes};

/// The process that has loaded the graphics drivers.
static LOADED_BY: OnceLock<u32> = OnceLock::new();

/// Why a device cannot be used, or stopped.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DeviceError {
    /// No adapter answers to the name.
    #[error("no GPU adapter matches `{wanted}`; the devices are: {available}")]
    NotFound {
        /// The name asked for.
        wanted: String,
        /// What could be asked for.
        available: String,
    },
    /// An adapter is there, but does not open or has limits that the case exceeds.
    #[error("{0}")]
    Unusable(String),
    /// The device was reset, removed or put to sleep.
    #[error("the GPU was lost ({0})")]
    Lost(String),
    /// The device has no room for the case.
    #[error("the device ran out of memory; use fewer `points` or `elements`, or another device")]
    OutOfMemory,
    /// Something that cannot be split exceeds a storage binding.
    #[error(
        "the case needs a buffer of {bytes} bytes but the GPU allows {limit}; use fewer `points`, or the CPU"
    )]
    TooLarge {
        /// The size needed.
        bytes: usize,
        /// The size allowed.
        limit: usize,
    },
    /// The driver refused a request.
    #[error("the GPU driver reported an error: {0}")]
    Failed(String),
    /// The drivers were loaded before a `fork`, which copies none of their threads.
    #[error(
        "a forked process cannot use a GPU once its parent has looked for one; start workers with `spawn`, or use the CPU"
    )]
    Forked,
    /// The work was stopped on request.
    #[error("interrupted")]
    Interrupted,
}

impl DeviceError {
    /// Whether work on an open device failed only because it is too large for that device.
    #[doc(hidden)]
    pub fn is_lack_of_room(&self) -> bool {
        matches!(
            self,
            Self::OutOfMemory | Self::TooLarge { .. } | Self::Unusable(_)
        )
    }
}

/// The CPU or an open GPU adapter. Clones share the adapter and its compiled kernels.
#[derive(Clone)]
pub struct Device {
    /// `None` for the CPU.
    pub gpu: Option<Arc<Context>>,
    /// What watches and stops its work.
    pub monitor: Arc<Monitor>,
    /// Those that share its runs.
    pub ranks: Ranks,
    /// Whether it is a GPU that hands a run to the CPU if it cannot finish it.
    pub falls_back: bool,
}

impl Device {
    /// The threaded f64 backend.
    pub fn cpu() -> Self {
        Self {
            gpu: None,
            monitor: Arc::default(),
            ranks: Ranks::default(),
            falls_back: false,
        }
    }

    /// This device, handing a run that it cannot finish to the CPU.
    pub fn with_cpu_fallback(self) -> Self {
        Self {
            falls_back: self.is_gpu(),
            ..self
        }
    }

    /// The CPU in this device's place, with its monitor and its ranks.
    pub fn replaced_by_cpu(&self) -> Self {
        Self {
            gpu: None,
            falls_back: false,
            ..self.clone()
        }
    }

    /// This device as one rank's part of a run that all `ranks` share. Either all of them use the CPU,
    /// or all a GPU.
    pub fn shared_by(self, ranks: &Ranks) -> Self {
        Self {
            ranks: ranks.clone(),
            ..self
        }
    }

    /// Opens `cpu`, or the first adapter that opens among those that `name` asks for, in this `turn`.
    pub fn named(name: &str, turn: usize, shaders: Shaders) -> Result<Self, DeviceError> {
        let wanted = name.to_lowercase();
        if wanted == "cpu" {
            return Ok(Self::cpu());
        }
        check_process()?;
        let (adapters, mut failures) = (Self::adapters(), Vec::new());
        let names = || adapters.iter().map(|adapter| describe(&adapter.get_info()));
        let mut matching: Vec<_> = (adapters.iter().zip(names()))
            .filter(|(_, name)| wanted == "gpu" || name.to_lowercase().contains(&wanted))
            .map(|(adapter, _)| (adapter, adapter.get_info()))
            .collect();
        take_turn(&mut matching, turn, |(_, info)| {
            (info.backend, info.device_type)
        });
        for (adapter, _) in matching {
            match Self::open(adapter, shaders) {
                Ok(device) => {
                    failures.into_iter().for_each(notes::note);
                    return Ok(device);
                }
                Err(failure) => failures.push(failure.to_string()),
            }
        }
        Err(match failures.is_empty() {
            true => DeviceError::NotFound {
                wanted: name.into(),
                available: names().chain(["cpu".into()]).collect::<Vec<_>>().join("; "),
            },
            false => DeviceError::Unusable(failures.join("; ")),
        })
    }

    /// The name of every GPU adapter that can run compute shaders, the best first.
    pub fn adapter_names() -> Vec<String> {
        Self::adapters()
            .iter()
            .map(|adapter| describe(&adapter.get_info()))
            .collect()
    }

    /// `cpu`, or the adapter's name followed by its graphics API.
    pub fn name(&self) -> String {
        self.gpu
            .as_ref()
            .map_or("cpu".into(), |context| describe(&context.info))
    }

    /// Whether this device runs the shaders.
    pub fn is_gpu(&self) -> bool {
        self.gpu.is_some()
    }

    /// Whether it can take more work. A GPU that has failed must be selected anew.
    pub fn is_usable(&self) -> bool {
        (self.gpu.iter()).all(|context| check_process().is_ok() && context.health().is_ok())
    }

    /// A warning if this device is not what one would expect of the `name` that it was selected by.
    pub fn doubt(&self, name: &str) -> Option<String> {
        (name.eq_ignore_ascii_case("gpu") && !is_hardware(self.info()?)).then(|| {
            format!(
                "the best adapter is {}, a software driver that is far slower than the device `cpu`; if this machine has a GPU, install its Vulkan driver",
                self.name()
            )
        })
    }

    /// Whether its fields take none of the system's memory.
    pub fn has_own_memory(&self) -> bool {
        self.info().is_some_and(has_own_memory)
    }

    /// What the adapter says of itself; `None` for the CPU.
    pub fn info(&self) -> Option<&wgpu::AdapterInfo> {
        self.gpu.as_ref().map(|context| &context.info)
    }

    /// Every adapter that can run compute shaders in this process, the best first.
    pub fn adapters() -> Vec<wgpu::Adapter> {
        LOADED_BY.get_or_init(std::process::id);
        if check_process().is_err() {
            return Vec::new();
        }
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        adapters.retain(|adapter| {
            let (info, flags) = (
                adapter.get_info(),
                adapter.get_downlevel_capabilities().flags,
            );
            flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
                && (info.backend != wgpu::Backend::Gl || has_compute_language(&info.driver_info))
        });
        adapters.sort_by_key(|adapter| rank(&adapter.get_info()));
        adapters
    }

    /// Opens an adapter within WebGPU's default limits.
    pub fn open(adapter: &wgpu::Adapter, shaders: Shaders) -> Result<Self, DeviceError> {
        let context = caught(|| Context::open(adapter, wgpu::Limits::default(), shaders));
        let name = describe(&adapter.get_info());
        let context = context
            .map_err(|cause| DeviceError::Unusable(format!("{name} failed to open: {cause}")))?;
        Ok(Self {
            gpu: Some(Arc::new(context)),
            ..Self::cpu()
        })
    }

    /// A backend on this device, and on those of the other ranks.
    pub fn backend(&self, setup: Setup) -> Result<Box<dyn Backend>, DeviceError> {
        Ok(match self.ranks.count() {
            1 => self.local_backend(setup)?,
            _ => Box::new(Divided::new(self, setup)?),
        })
    }

    pub(super) fn local_backend(&self, setup: Setup) -> Result<Box<dyn Local>, DeviceError> {
        let monitor = Arc::clone(&self.monitor);
        Ok(match &self.gpu {
            Some(context) => {
                Box::new(context.guarded(|| Gpu::new(Arc::clone(context), setup, monitor))?)
            }
            None => Box::new(Cpu::new(setup, monitor)),
        })
    }

    pub(super) fn flier(&self, route: Route) -> Result<Box<dyn Flier>, DeviceError> {
        Ok(match &self.gpu {
            Some(context) => {
                Box::new(context.guarded(|| crate::gpu::Beams::new(Arc::clone(context), route))?)
            }
            None => Box::new(crate::cpu::flight::Beams::new(route)),
        })
    }

    /// The relative rounding error of a stored value.
    pub fn epsilon(&self) -> f64 {
        if self.is_gpu() {
            f32::EPSILON.into()
        } else {
            f64::EPSILON
        }
    }

    /// The bytes in one stored value.
    pub fn value_size(&self) -> usize {
        if self.is_gpu() {
            size_of::<f32>()
        } else {
            size_of::<f64>()
        }
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Device({})", self.name())
    }
}

/// Fails in a process that has inherited the drivers, where a call to one would wait for ever.
pub fn check_process() -> Result<(), DeviceError> {
    match LOADED_BY.get() {
        Some(&process) if process != std::process::id() => Err(DeviceError::Forked),
        _ => Ok(()),
    }
}

/// Brings another of the `adapters` that are of the first one's `kind` to the front in each `turn`. One
/// GPU is listed once for each API, so only those of one API are sure to be distinct.
fn take_turn<T, K: PartialEq>(adapters: &mut [T], turn: usize, kind: impl Fn(&T) -> K) {
    let alike = adapters
        .iter()
        .take_while(|adapter| kind(adapter) == kind(&adapters[0]));
    let count = alike.count();
    adapters[..count].rotate_left(turn % count.max(1));
}

/// The order in which adapters are tried. DX12 compiles slowly and keeps nothing between processes,
/// so Vulkan comes first.
fn rank(info: &wgpu::AdapterInfo) -> impl Ord + use<> {
    (
        !is_hardware(info),
        info.backend == wgpu::Backend::Gl,
        info.device_type != DeviceType::DiscreteGpu,
        info.backend == wgpu::Backend::Dx12,
        info.name.to_lowercase(),
    )
}

/// Whether an adapter does not call itself a software driver. A virtual one may still be one.
pub fn is_hardware(info: &wgpu::AdapterInfo) -> bool {
    info.device_type != DeviceType::Cpu
}

/// Whether an adapter is a card whose memory is not the system's.
pub fn has_own_memory(info: &wgpu::AdapterInfo) -> bool {
    info.device_type == DeviceType::DiscreteGpu
}

/// Whether OpenGL of this `version` has a shading language with compute shaders. wgpu asks for 3.3, and
/// NVIDIA's driver gives just that, with an extension that makes the adapter seem to have them.
fn has_compute_language(version: &str) -> bool {
    version.starts_with("OpenGL ES") || version >= "4.3"
}

/// An adapter's driver and its version.
pub fn driver(info: &wgpu::AdapterInfo) -> String {
    format!("{} {}", info.driver, info.driver_info)
        .trim()
        .into()
}

/// The name under which an adapter is listed and chosen.
pub fn describe(info: &wgpu::AdapterInfo) -> String {
    format!("{} on {:?}", info.name, info.backend)
}

/// All that a self-test or a timing holds for: one adapter and driver, and the present shaders.
pub fn identity(info: &wgpu::AdapterInfo, shaders: Shaders) -> String {
    format!(
        "{}, {:x}:{:x}, {}, shaders {:08x}",
        describe(info),
        info.vendor,
        info.device,
        driver(info),
        shaders.checksum()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opengl_counts_only_with_a_language_for_compute_shaders() {
        let versions = [
            "3.3.0 NVIDIA 580.178.04",
            "4.5 (Core Profile) Mesa 22.3.6",
            "OpenGL ES 3.2 Mesa 22.3.6",
        ];
        assert_eq!(versions.map(has_compute_language), [false, true, true]);
    }

    #[test]
    fn ranks_take_turns_among_the_best_adapters() {
        let first = |turn: usize| {
            let mut adapters = [("Vulkan", 0), ("Vulkan", 1), ("Dx12", 0), ("Dx12", 1)];
            take_turn(&mut adapters, turn, |adapter| adapter.0);
            adapters[0]
        };
        assert_eq!(
            [0, 1, 2].map(first),
            [("Vulkan", 0), ("Vulkan", 1), ("Vulkan", 0)]
        );
    }
}
