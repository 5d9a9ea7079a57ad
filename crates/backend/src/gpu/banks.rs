//! The work space of the collision kernels: slots in three textures.
//!
//! Textures keep the neighbours of a point close in memory whichever axis a pass walks, and software
//! drivers read them ten times as fast as buffers. No dispatch may read a texture that it writes.

use std::ops::RangeInclusive;

use boltzmix_core::collision::{MAX_CARRIERS, Plan};
use boltzmix_core::velocity::Grid;
use wgpu::TextureView;

use super::blocks;
use super::engine::Engine;
use crate::DeviceError;
use crate::device::has_own_memory;

/// The nodes that share a texel: a quartet.
pub const QUARTET: usize = 4;
/// The bytes of a texel.
pub const TEXEL: usize = QUARTET * size_of::<f32>();
/// The bytes of the work space, unless the narrowest layout needs more.
const WORK_SPACE: usize = 96 << 20;
/// Those on a card with memory of its own. An H100 ends a dispatch in the smaller one too soon to fill up,
/// and runs up to twice as fast in this.
const CARD_WORK_SPACE: usize = 512 << 20;
/// The fewest and the most products in flight. The loss term needs four work slots.
const WIDTHS: RangeInclusive<usize> = 2..=blocks::PRODUCTS;

/// One of the textures. A side is the heavy or the light species of a term, and the first two slots of
/// every bank are for the sides' gains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bank {
    /// The inputs of a term, and the carriers' sums.
    Kept,
    /// Work slots for the first and the last of three passes.
    Outer,
    /// Work slots for the second.
    Middle,
}

/// A grid for each quartet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    /// Its texture.
    pub bank: Bank,
    /// Its place there.
    pub index: u32,
}

/// The slots of the gains, which the spectra or the inputs follow.
const GAINS: u32 = 2;
/// Where the other parts of [`Bank::Kept`] start.
const RESIZED: u32 = GAINS + 4;
const CARRIERS: u32 = RESIZED + 2;
/// Where the work slots of the other banks start, after the sides' spectra.
const WORK: u32 = GAINS + 2;
/// The slots of [`Layout::unshifted`].
const UNSHIFTED: usize = 3;

impl Bank {
    fn slot(self, index: u32) -> Slot {
        Slot { bank: self, index }
    }

    /// The slot for a side's gain, or its modes.
    pub fn gain(self, side: u32) -> Slot {
        self.slot(side)
    }

    /// The slot for a side's deviation as modes along x, in either bank of work slots.
    pub fn spectrum(self, side: u32) -> Slot {
        self.slot(GAINS + side)
    }

    /// One of the work slots, of which there are two for each product in flight.
    pub fn work(self, index: u32) -> Slot {
        self.slot(WORK + index)
    }

    /// A sum that takes several dispatches moves to and fro between two banks. This is the other.
    pub fn other(self) -> Self {
        match self {
            Self::Kept => Self::Middle,
            _ => Self::Kept,
        }
    }
}

impl Slot {
    /// A side's deviation. The next slot has f itself.
    pub fn input(side: u32) -> Self {
        Bank::Kept.slot(GAINS + 2 * side)
    }

    /// The same on a coarser grid, for a side whose gain has one.
    pub fn resized(side: u32) -> Self {
        Bank::Kept.slot(RESIZED + side)
    }

    /// The sum of one of the carriers that wait for their weights.
    pub fn carrier(index: usize) -> Self {
        Bank::Kept.slot(CARRIERS + index as u32)
    }

    /// The slot so many further on.
    pub fn after(self, count: u32) -> Self {
        self.bank.slot(self.index + count)
    }
}

/// The sizes of the banks.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The products in flight.
    pub width: usize,
    /// The most carriers of a bundle.
    carriers: usize,
    /// The finest grid, for which every slot has room.
    grid: Grid,
    /// The most texels along a side of a texture.
    limit: usize,
    /// The bytes that the textures may take.
    allowance: usize,
}

impl Layout {
    /// The widest that fits a device.
    pub fn new(plan: &Plan, engine: &Engine) -> Self {
        let limit = engine.texture_limit();
        let allowance = match has_own_memory(&engine.context.info) {
            true => CARD_WORK_SPACE,
            false => WORK_SPACE,
        };
        let of_width = |width| Self {
            width,
            carriers: plan.most_carriers(),
            grid: plan.grid,
            limit,
            allowance,
        };
        let fits = |own: &Self| own.bytes() <= allowance && own.longest_side() <= limit;
        (WIDTHS.rev().map(of_width).find(fits)).unwrap_or(of_width(*WIDTHS.start()))
    }

    /// The most bytes of the system's memory that any operator on a grid needs.
    pub fn most_bytes(grid: Grid) -> usize {
        let narrowest = Self {
            width: *WIDTHS.start(),
            carriers: MAX_CARRIERS,
            grid,
            limit: usize::MAX,
            allowance: WORK_SPACE,
        };
        narrowest.bytes().max(WORK_SPACE)
    }

    /// The carriers that can wait for their weights.
    pub fn carried(&self) -> usize {
        self.carriers.max(self.width)
    }

    /// The first slot for the unfinished sums of a bundle that is wider than a batch.
    pub fn unfinished(&self) -> Slot {
        Bank::Middle.work(2 * self.width as u32)
    }

    /// The slot for a light species in its own box, with one axis taken to the heavy grid and not shifted.
    pub fn unshifted(&self, axis: usize) -> Slot {
        Bank::Outer.work((2 * self.width + axis) as u32)
    }

    /// `Batch::room` of shaders/types.wgsl.
    pub fn room(&self) -> [u32; 2] {
        [self.grid.across, self.grid.along * self.grid.across].map(|texels| texels as u32)
    }

    /// By axis, the step from a point's texel to its neighbour's.
    pub fn steps(&self) -> [[u32; 2]; 3] {
        [[self.room()[0], 0], [0, 1], [1, 0]]
    }

    /// The most quartets that there is room for.
    pub fn quartets(&self) -> usize {
        let columns = self.room()[1] as usize;
        (self.allowance / self.bytes())
            .min(self.limit / columns)
            .clamp(1, blocks::QUARTETS)
    }

    /// The textures, in the order of [`Bank`].
    pub fn allocate(
        &self,
        engine: &Engine,
        quartets: usize,
    ) -> Result<Vec<TextureView>, DeviceError> {
        let [rows, columns] = self.room().map(|texels| texels as usize);
        let texture = |slots: usize| engine.texture([quartets * columns, slots * rows], None);
        self.slots().into_iter().map(texture).collect()
    }

    fn slots(&self) -> [usize; 3] {
        let work = WORK as usize + 2 * self.width;
        let kept = CARRIERS as usize + self.carried();
        [kept, work + UNSHIFTED, work + self.carriers]
    }

    /// For one quartet.
    fn bytes(&self) -> usize {
        self.slots().iter().sum::<usize>() * self.grid.volume() * TEXEL
    }

    fn longest_side(&self) -> usize {
        let slots = self.slots().into_iter().fold(self.grid.along, usize::max);
        slots * self.grid.across
    }
}
