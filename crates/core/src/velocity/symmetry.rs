//! Mirror symmetries that a whole flow shares.

use super::Maxwellian;
use super::moments::{MOMENTS, Moments, SQUARES};

/// The reflections of velocity space that leave every distribution of a flow unchanged.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Symmetry {
    /// Even in ξ_y.
    pub mirror_y: bool,
    /// Even in ξ_z.
    pub mirror_z: bool,
}

impl Symmetry {
    /// Whether ξ_y and ξ_z can be exchanged: a flow along x alone is round about that axis.
    pub fn swaps(self) -> bool {
        self.mirror_y && self.mirror_z
    }

    /// The one direction that stands for all images of `unit`.
    pub fn representative(self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let y = if self.mirror_y { y.abs() } else { y };
        let z = if self.mirror_z { z.abs() } else { z };
        if self.swaps() {
            [x, y.max(z), y.min(z)]
        } else {
            [x, y, z]
        }
    }

    /// Replaces one plane of `across`² values by the mean of its images.
    pub fn average(self, across: usize, plane: &mut [f64]) {
        let average = |a: &mut f64, b: &mut f64| [*a, *b] = [0.5 * (*a + *b); 2];
        if self.mirror_y {
            let (below, above) = plane.split_at_mut(plane.len() / 2);
            for (row, image) in below.chunks_mut(across).zip(above.rchunks_mut(across)) {
                row.iter_mut().zip(image).for_each(|(a, b)| average(a, b));
            }
        }
        for row in plane.chunks_mut(across).filter(|_| self.mirror_z) {
            let (below, above) = row.split_at_mut(across / 2);
            (below.iter_mut().zip(above.iter_mut().rev())).for_each(|(a, b)| average(a, b));
        }
        for y in (1..across).filter(|_| self.swaps()) {
            let (earlier, row) = plane.split_at_mut(y * across);
            let column = earlier[y..].iter_mut().step_by(across);
            column.zip(row).for_each(|(a, b)| average(a, b));
        }
    }

    /// The one point of a plane of `across`² that stands for all images of `point`.
    pub fn representative_point(self, across: usize, point: usize) -> usize {
        let fold = |index: usize, is_mirrored: bool| match is_mirrored {
            true => index.min(across - 1 - index),
            false => index,
        };
        let (y, z) = (
            fold(point / across, self.mirror_y),
            fold(point % across, self.mirror_z),
        );
        if self.swaps() {
            y.min(z) * across + y.max(z)
        } else {
            y * across + z
        }
    }

    /// The mean of the images of some moments, or of a polynomial's coefficients.
    pub fn project(self, moments: Moments) -> Moments {
        let mut moments =
            moments.map_with_location(|moment, _, value| match self.forbids(moment) {
                true => 0.0,
                false => value,
            });
        if self.swaps() {
            let mut across = moments.fixed_rows_mut::<2>(SQUARES + 1);
            across.fill(across.mean());
        }
        moments
    }

    /// A Maxwellian moved onto the mirror planes.
    pub fn centre(self, maxwellian: Maxwellian) -> Maxwellian {
        let is_mirrored = [false, self.mirror_y, self.mirror_z];
        Maxwellian {
            mean: [0, 1, 2].map(|axis| {
                if is_mirrored[axis] {
                    0.0
                } else {
                    maxwellian.mean[axis]
                }
            }),
            ..maxwellian
        }
    }

    /// Whether the monomial with these exponents can have a mean other than zero.
    pub fn allows(self, [_, y, z]: [usize; 3]) -> bool {
        !(self.mirror_y && y % 2 == 1 || self.mirror_z && z % 2 == 1)
    }

    /// Whether a moment is zero by symmetry.
    pub fn forbids(self, moment: usize) -> bool {
        !self.allows(MOMENTS[moment][0])
    }
}
