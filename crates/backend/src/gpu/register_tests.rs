//! Asks AMD's Vulkan compiler, which needs no GPU, what each kernel takes. `scripts/registers` runs this.

use ash::vk;
use boltzmix_core::collision::MAX_CARRIERS;
use boltzmix_core::limits::POINTS;
use boltzmix_core::velocity::Grid;
use naga::{ImageClass, TypeInner};
use rayon::prelude::*;

use super::Shaders;
use super::embedded::FILES;
use super::source::Kernel;
use super::translation_tests::{validated, variants};

/// The vector registers of a lane on Apple's and Intel's GPUs, and on AMD's at half occupancy.
const MOST_REGISTERS: u64 = 128;

struct Compiler {
    device: ash::Device,
    properties: ash::khr::pipeline_executable_properties::Device,
    /// Keeps the library loaded.
    _entry: ash::Entry,
}

impl Compiler {
    fn open() -> Self {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let extensions = [ash::khr::pipeline_executable_properties::NAME.as_ptr()];
        let features = vk::PhysicalDeviceFeatures::default().robust_buffer_access(true);
        let wanted = (vk::DeviceCreateInfo::default().queue_create_infos(&queues))
            .enabled_extension_names(&extensions)
            .enabled_features(&features);
        // SAFETY: the loader runs no code with preconditions, every description outlives its call, and
        // no handle is ever destroyed.
        unsafe {
            let entry = ash::Entry::load().expect("a Vulkan loader");
            let instance = vk::InstanceCreateInfo::default().application_info(&application);
            let instance = entry
                .create_instance(&instance, None)
                .expect("Mesa's Radeon driver");
            let device = instance.create_device(
                instance.enumerate_physical_devices().unwrap()[0],
                &wanted,
                None,
            );
            let device = device.expect("Mesa's Radeon driver; see scripts/registers");
            Self {
                properties: ash::khr::pipeline_executable_properties::Device::new(
                    &instance, &device,
                ),
                device,
                _entry: entry,
            }
        }
    }

    /// A kernel's vector registers, those that it spills, and its bytes of scratch memory.
    fn measure(&self, kernel: Kernel) -> [u64; 3] {
        let (module, info) = validated(&kernel.source(Shaders(FILES)));
        let code = naga::back::spv::write_vec(&module, &info, &Default::default(), None).unwrap();
        let binding = |(_, variable): (_, &naga::GlobalVariable)| {
            let kind = match variable.space {
                naga::AddressSpace::Uniform => vk::DescriptorType::UNIFORM_BUFFER,
                naga::AddressSpace::Handle => match module.types[variable.ty].inner {
                    TypeInner::Image {
                        class: ImageClass::Sampled { .. },
                        ..
                    } => vk::DescriptorType::SAMPLED_IMAGE,
                    _ => vk::DescriptorType::STORAGE_IMAGE,
                },
                _ => vk::DescriptorType::STORAGE_BUFFER,
            };
            let binding =
                vk::DescriptorSetLayoutBinding::default().binding(variable.binding?.binding);
            Some(
                binding
                    .descriptor_type(kind)
                    .descriptor_count(1)
                    .stage_flags(vk::ShaderStageFlags::COMPUTE),
            )
        };
        let bindings: Vec<_> = module.global_variables.iter().filter_map(binding).collect();
        // SAFETY: naga has validated the code, the layout is that of its bindings, and every description
        // outlives its call. These statistics are all integers.
        unsafe {
            let device = &self.device;
            let set = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let sets = [device.create_descriptor_set_layout(&set, None).unwrap()];
            let layout = device.create_pipeline_layout(
                &vk::PipelineLayoutCreateInfo::default().set_layouts(&sets),
                None,
            );
            let shader = device
                .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None);
            let stage = (vk::PipelineShaderStageCreateInfo::default()
                .stage(vk::ShaderStageFlags::COMPUTE))
            .module(shader.unwrap())
            .name(c"main");
            let recipe = (vk::ComputePipelineCreateInfo::default()
                .flags(vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR))
            .stage(stage)
            .layout(layout.unwrap());
            let pipeline = device
                .create_compute_pipelines(vk::PipelineCache::null(), &[recipe], None)
                .unwrap()[0];
            let executable = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline);
            let rows = self
                .properties
                .get_pipeline_executable_statistics(&executable)
                .unwrap();
            [c"VGPRs", c"Spilled VGPRs", c"Scratch size"].map(|name| {
                let row = rows.iter().find(|row| row.name_as_c_str() == Ok(name));
                row.expect("the driver is Mesa's for AMD").value.u64
            })
        }
    }
}

/// Other sizes change only a kernel's constants, but those can change its registers.
fn every_size() -> Vec<Kernel> {
    let mut kernels = variants();
    for (along, across) in POINTS
        .into_iter()
        .flat_map(|size| POINTS.map(|other| (size, other)))
    {
        let grid = Grid { along, across };
        let carriers = (0..=MAX_CARRIERS.ilog2())
            .flat_map(|power| [1, 2].map(|sides| Kernel::PhaseProduct(grid, 1 << power, sides)));
        let weights = (1..=4).map(|count| Kernel::Accumulate(grid, count));
        let more = carriers
            .chain(weights)
            .chain([Kernel::Matrix(along, across)]);
        let new: Vec<Kernel> = more.filter(|own| !kernels.contains(own)).collect();
        kernels.extend(new);
    }
    kernels
}

#[test]
#[ignore = "needs Mesa's Radeon driver; see scripts/registers"]
fn radeon_fits_every_kernel_in_a_laptops_registers() {
    let (compiler, kernels) = (Compiler::open(), every_size());
    let needs: Vec<[u64; 3]> = kernels
        .par_iter()
        .map(|&kernel| compiler.measure(kernel))
        .collect();
    println!("registers  spilled  scratch bytes");
    let mut too_large = Vec::new();
    for (kernel, [registers, spilled, scratch]) in kernels.into_iter().zip(needs) {
        println!("{registers:9}  {spilled:7}  {scratch:13}  {kernel:?}");
        too_large.extend((registers > MOST_REGISTERS || spilled > 0).then_some(kernel));
    }
    assert!(too_large.is_empty(), "{too_large:?}");
}
