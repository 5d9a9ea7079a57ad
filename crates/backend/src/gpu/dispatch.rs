//! One run of a kernel.

use bytemuck::Pod;
use wgpu::{Buffer, TextureView};

use super::source::Kernel;

/// One run of a kernel.
pub struct Dispatch {
    /// The kernel.
    pub kernel: Kernel,
    /// Its uniform at binding 0; empty if it has none.
    pub arguments: Vec<u8>,
    /// The uniform blocks that are bound next, each a buffer and an offset.
    pub blocks: Vec<(Buffer, usize)>,
    /// The textures after those.
    pub textures: Vec<TextureView>,
    /// Its other bindings, in order.
    pub buffers: Vec<Buffer>,
    /// The numbers of workgroups.
    pub groups: [usize; 3],
    /// The bytes that it reads and writes.
    pub bytes: usize,
    /// Its multiply-adds, where they and not its bytes may set its time; else zero.
    pub operations: usize,
}

impl Dispatch {
    /// A run of a kernel that has no blocks or textures, over `groups` that move `floats` values.
    pub fn plain(
        kernel: Kernel,
        arguments: impl Pod,
        buffers: &[&Buffer],
        groups: [usize; 2],
        floats: usize,
    ) -> Self {
        Self {
            kernel,
            arguments: bytemuck::bytes_of(&arguments).to_vec(),
            blocks: Vec::new(),
            textures: Vec::new(),
            buffers: buffers.iter().copied().cloned().collect(),
            groups: [groups[0], groups[1], 1],
            bytes: size_of::<f32>() * floats,
            operations: 0,
        }
    }

    /// A measure of its time. A GPU does a multiply-add in no more time than it moves a byte in.
    pub fn load(&self) -> f64 {
        self.bytes.max(self.operations) as f64
    }
}
