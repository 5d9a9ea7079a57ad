//! The cell-centred grid on [−1, 1]³.

use serde::{Deserialize, Serialize};

/// The shape of one species' values at one node, stored with z fastest and x slowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Grid {
    /// Points along v_x.
    pub along: usize,
    /// Points along each of v_y and v_z.
    pub across: usize,
}

impl Grid {
    /// A grid with the same number of points on every axis.
    pub fn cube(points: usize) -> Self {
        Self {
            along: points,
            across: points,
        }
    }

    /// Points along x, y and z.
    pub fn shape(self) -> [usize; 3] {
        [self.along, self.across, self.across]
    }

    /// Points in a plane of constant v_x.
    pub fn plane(self) -> usize {
        self.across * self.across
    }

    /// All points.
    pub fn volume(self) -> usize {
        self.along * self.plane()
    }

    /// The x, y and z indices of a point.
    pub fn indices(self, point: usize) -> [usize; 3] {
        [
            point / self.plane(),
            point / self.across % self.across,
            point % self.across,
        ]
    }

    /// The ξ of a point.
    pub fn position(self, point: usize) -> [f64; 3] {
        let (indices, shape) = (self.indices(point), self.shape());
        [0, 1, 2].map(|axis| coordinate(shape[axis], indices[axis]))
    }

    /// The wave vectors with no negative component, the last axis fastest.
    pub fn octant(self) -> impl Iterator<Item = [usize; 3]> {
        let count = self.across / 2 + 1;
        (0..(self.along / 2 + 1) * count * count).map(move |index| {
            [
                index / (count * count),
                index / count % count,
                index % count,
            ]
        })
    }

    /// The largest squared length of a wave vector.
    pub fn largest_wave_square(self) -> usize {
        self.shape().iter().map(|points| (points / 2).pow(2)).sum()
    }
}

/// The ξ of a point on an axis.
pub fn coordinate(points: usize, index: usize) -> f64 {
    ((2 * index + 1) as f64 - points as f64) / points as f64
}

/// The ξ of every point on an axis.
pub fn coordinates(points: usize) -> impl Iterator<Item = f64> + Clone {
    (0..points).map(move |index| coordinate(points, index))
}

/// The signed wave number at an index of a discrete Fourier transform.
pub fn wave_number(points: usize, index: usize) -> isize {
    index as isize
        - if 2 * index < points {
            0
        } else {
            points as isize
        }
}
