//! The structs of shaders/types.wgsl, where their fields are described. A test compares layouts.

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
    struct Batch { first_job: u32, slots: u32, points: u32, sign: f32 }
    struct Job {
        input: u32, output: u32, table: u32, fast_table: u32,
        first: u32, count: u32, start: u32, end: u32,
    }
    struct Product {
        direction: [f32; 3], weight: f32,
        heavy_shift: [f32; 3], heavy_slot: u32,
        light_shift: [f32; 3], light_slot: u32,
        start: [u32; 3], table: u32,
        end: [u32; 3], fast_table: u32,
    }
    struct Gather {
        first_job: u32, slots: u32, first_node: u32, nodes: u32,
        species: u32, heavy: u32, light: u32, ratio: f32,
    }
    struct Cell {
        mean: [f32; 3], beta: f32,
        base: f32, peak: f32, reference: f32, excess: f32,
        least_frequency: f32, corrected: f32, mirror_y: u32, mirror_z: u32,
    }
    struct Walk {
        heading: f32, starts: u32, stores: u32, shift: f32,
        elements: u32, species: u32, fixed_part: f32, periodic: u32,
    }
    struct Blend { keep: f32, weight: f32, place: u32, species: u32 }
}
