//! The structs of shaders/types.wgsl, where their fields are described. A test compares layouts.

use boltzmix_core::collision;

/// WebGPU's default alignment of a uniform binding, in bytes.
pub const UNIFORM_ALIGNMENT: usize = 256;

/// Stands for no slot at all.
pub const NO_SLOT: u32 = u32::MAX;

macro_rules! shader_structs {
    ($(struct $name:ident { $($field:ident: $kind:ty),+ $(,)? })+) => {
        $(
            #[repr(C)]
            #[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
            pub struct $name { $(pub $field: $kind),+ }
        )+

        /// Each struct's name and size, with each field's name, type and offset.
        #[cfg(test)]
        pub const LAYOUTS: &[(&str, usize, &[(&str, &str, usize)])] = &[$((
            stringify!($name),
            size_of::<$name>(),
            &[$((stringify!($field), stringify!($kind), std::mem::offset_of!($name, $field))),+],
        )),+];
    };
}

shader_structs! {
    struct Batch { room: [u32; 2], jobs: u32, padding: u32 }
    struct Gather { first_node: u32, nodes: u32, species: u32, mirror_y: u32, mirror_z: u32 }
    struct DeviationJob { species: u32, output: u32 }
    struct LineJob {
        origin: [u32; 2], step: [u32; 2], next_line: [u32; 2], next_run: [u32; 2],
        run: u32, lines: u32, first_output: u32, tiles: u32,
        input: u32, forward: u32, backward: u32, table: u32, wanted: [u32; 2], to_modes: u32, first_group: u32,
    }
    struct ProductJob {
        first_product: u32, products: u32, first_output: u32, carriers: u32,
        padding: [u32; 2], first_earlier: u32, ratio: f32,
    }
    struct AccumulateJob { first_input: u32, inputs: u32, output: u32, earlier: u32 }
    struct Summand { direction: [f32; 3], new_weights: u32 }
    struct WeighJob { padding: u32, are_fourier: u32, slot: u32, weights: u32 }
    struct LossJob { species: u32, deviation: u32, gain: u32, frequencies: u32, starts: u32, ends: u32 }
    struct Product {
        heavy_shift: [f32; 3], heavy_slot: u32,
        light_shift: [f32; 3], light_slot: u32,
        start: [u32; 3], heavy_phases: u32,
        end: [u32; 3], light_phases: u32,
    }
    struct Bases {
        x: [f32; 4], y: [f32; 4], z: [f32; 4], beta: [f32; 4],
        peak: [f32; 4], least_frequency: [f32; 4], corrected: [f32; 4], padding: [f32; 4],
    }
    struct Sizes { species: u32, listed: u32, kept: u32, coarse_listed: u32, coarse_kept: u32, first: u32 }
    struct Dense { inputs: u32, outputs: u32, matrices: u32, first: u32 }
    struct Contraction { vectors: u32, inputs: u32, outputs: u32, first: u32 }
    struct Stencil { listed: u32, kept: u32, species: u32, rows: u32, terms: u32, first: u32 }
    struct Walk { heading: f32, stores: u32, shift: f32, kept: u32, node_len: u32 }
    struct Move { first: u32, count: u32, length: u32, from_stride: u32, from_offset: u32, to_stride: u32, to_offset: u32 }
    struct Front { first: u32, first_beam: u32, beam_len: u32, stride: u32, elements: u32, directions: u32, shift: f32 }
    struct Beams { first_node: u32, first_row: u32, rows: u32, quartets: u32, monomials: u32, groups: u32, stride: u32, adds: u32 }
    struct Lag { first: u32, length: u32, is_solved: u32 }
    struct Emission { fixed_share: f32 }
    struct Blend { keep: f32, weight: f32, quartets: u32 }
    struct Reduction { length: u32, groups: u32, sets: u32, place: u32, first: u32, stride: u32, multiplies: u32 }
}

impl Product {
    /// With its heavy and light factors in `slots`, and their `phases` along x.
    pub fn new(product: &collision::Product, slots: [u32; 2], phases: [u32; 2]) -> Self {
        let [heavy_shift, light_shift] =
            product.shifts.map(|shift| shift.map(|value| value as f32));
        let [x, y, z] = &product.window;
        Self {
            heavy_shift,
            heavy_slot: slots[0],
            light_shift,
            light_slot: slots[1],
            start: [x.start, y.start, z.start].map(|index| index as u32),
            heavy_phases: phases[0],
            end: [x.end, y.end, z.end].map(|index| index as u32),
            light_phases: phases[1],
        }
    }
}
