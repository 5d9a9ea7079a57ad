//! The one-dimensional operators that three-dimensional ones factor into.

use std::collections::HashMap;
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::ops::Index;
use std::sync::OnceLock;

use nalgebra::DMatrix;

use crate::velocity::{Interpolant, coordinate};

/// A table's place in [`Tables`].
pub type TableId = usize;

/// The outputs of a matrix that are stored, and summed, side by side. It divides every grid size.
pub const TILE: usize = 4;

/// The points of the axis that a matrix reads, and of the one that it writes.
pub(super) type Axes = [usize; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Phases,
    PlainPhases,
    Sampling,
    Coarsening,
    HalfModes,
    Analysis,
    Synthesis,
}

/// The size of the wave number at an index of [`Tables::real_modes`].
pub fn loss_wave(points: usize, index: usize) -> usize {
    index.max(points - 1 - index) - points / 2
}

/// The Hartley mode at an `index` of so many, at a place ξ; see [`Tables::real_modes`].
fn hartley(modes: usize, index: usize, place: f64) -> f64 {
    let wave = loss_wave(modes, index);
    let (sin, cos) = (PI * wave as f64 * place).sin_cos();
    match wave {
        0 => FRAC_1_SQRT_2,
        _ if 2 * index < modes => cos - sin,
        _ => cos + sin,
    }
}

/// Phases and matrices, each stored once.
///
/// A matrix is stored as `[tile][row][output]`. The first half of its rows act on the sums xᵢ + xₙ₋₁₋ᵢ of a
/// line, and give U. The others act on the differences, and give V. Its result is U + V, and U − V is
/// that of its mirror image, in reverse. So one pass makes two opposite shifts, and a matrix with no
/// shift, which is its own image, needs only half of its outputs.
#[derive(Debug)]
pub struct Tables {
    interpolant: Interpolant,
    values: Vec<Vec<f64>>,
    known: HashMap<(Kind, Axes, [u64; 2]), TableId>,
    narrow: OnceLock<Vec<Vec<f32>>>,
}

impl Index<TableId> for Tables {
    type Output = [f64];

    fn index(&self, id: TableId) -> &[f64] {
        &self.values[id]
    }
}

impl Tables {
    pub(super) fn new(interpolant: Interpolant) -> Self {
        Self {
            interpolant,
            values: Vec::new(),
            known: HashMap::new(),
            narrow: OnceLock::new(),
        }
    }

    /// The (real, imaginary) factors after which an inverse FFT gives the values at ξ + `shift`.
    pub(super) fn phases(&mut self, points: usize, shift: f64) -> TableId {
        let interpolant = self.interpolant;
        self.intern(Kind::Phases, [points; 2], [shift, 0.0], || {
            interpolant.phases(points, shift)
        })
    }

    /// Like [`Self::phases`] for the plain Fourier series, which has no Nyquist mode.
    pub(super) fn plain_phases(&mut self, points: usize, shift: f64) -> TableId {
        self.intern(Kind::PlainPhases, [points; 2], [shift, 0.0], || {
            Interpolant::Trigonometric.phases(points, shift)
        })
    }

    /// The matrix that evaluates a distribution at `ratio` · ξ + `shift`, for the ξ of another axis.
    pub(super) fn sampling(&mut self, [from, to]: Axes, ratio: f64, shift: f64) -> TableId {
        let interpolant = self.interpolant;
        self.matrix(
            Kind::Sampling,
            [from, to],
            [ratio, shift],
            |input, output| {
                let place = ratio * coordinate(to, output) + shift;
                interpolant.weight(from, place - coordinate(from, input))
            },
        )
    }

    /// The matrix that projects values onto a coarser axis of the same box: the transpose of the
    /// way back, which keeps their smooth moments.
    pub(super) fn coarsening(&mut self, [from, to]: Axes) -> TableId {
        let interpolant = self.interpolant;
        self.matrix(Kind::Coarsening, [from, to], [0.0; 2], |input, output| {
            let distance = coordinate(from, input) - coordinate(to, output);
            interpolant.weight(to, distance) * to as f64 / from as f64
        })
    }

    /// [`super::term::Zoom::modes`] for a box 1/`ratio` times as wide.
    pub(super) fn half_modes(&mut self, [from, to]: Axes, ratio: f64) -> TableId {
        self.by_rows(Kind::HalfModes, [from, to], [ratio, 0.0], |row, wave| {
            let angle = PI * wave as f64 * ratio * coordinate(from, row % (from / 2));
            let mode = if row < from / 2 {
                angle.cos()
            } else {
                angle.sin()
            };
            ratio * mode * to as f64 / from as f64
        })
    }

    /// A table in f32.
    pub fn narrow(&self, id: TableId) -> &[f32] {
        let narrow = |table: &Vec<f64>| table.iter().map(|&value| value as f32).collect();
        &self
            .narrow
            .get_or_init(|| self.values.iter().map(narrow).collect())[id]
    }

    /// The matrices to and from the Hartley modes, cos + sin, of a box 1/`ratio` times as wide. Their
    /// wave numbers rise, and zero comes twice, so that these matrices are their own mirror images.
    /// The modes are those of what a round trip to an axis of `seen` points leaves.
    pub(super) fn real_modes(&mut self, [points, seen]: Axes, ratio: f64) -> [TableId; 2] {
        let mode = |point, index| hartley(points, index, ratio * coordinate(points, point));
        let mut integrals = DMatrix::from_fn(points, points, mode) * (2.0 / points as f64);
        if seen < points {
            let up = self.refinement([seen, points]);
            integrals = &up * up.tr_mul(&integrals) * (seen as f64 / points as f64);
        }
        let integral = |point, index| integrals[(point, index)];
        [
            self.matrix(Kind::Analysis, [points; 2], [ratio, seen as f64], integral),
            self.matrix(
                Kind::Synthesis,
                [points; 2],
                [ratio, 0.0],
                |index, point| mode(point, index),
            ),
        ]
    }

    /// The interpolation to a finer axis, with a row for each of its points.
    fn refinement(&self, [from, to]: Axes) -> DMatrix<f64> {
        DMatrix::from_fn(to, from, |fine, coarse| {
            let distance = coordinate(to, fine) - coordinate(from, coarse);
            self.interpolant.weight(from, distance)
        })
    }

    /// From its `entry` for an input and an output.
    fn matrix(
        &mut self,
        kind: Kind,
        axes: Axes,
        key: [f64; 2],
        entry: impl Fn(usize, usize) -> f64,
    ) -> TableId {
        let half = axes[0] / 2;
        self.by_rows(kind, axes, key, |row, output| {
            let (input, sign) = (row % half, if row < half { 1.0 } else { -1.0 });
            0.5 * (entry(input, output) + sign * entry(axes[0] - 1 - input, output))
        })
    }

    fn by_rows(
        &mut self,
        kind: Kind,
        [from, to]: Axes,
        key: [f64; 2],
        entry: impl Fn(usize, usize) -> f64,
    ) -> TableId {
        let stored = |i: usize| entry(i / TILE % from, i / (TILE * from) * TILE + i % TILE);
        let entries = || (0..from * to).map(stored).collect();
        self.intern(kind, [from, to], key, entries)
    }

    fn intern(
        &mut self,
        kind: Kind,
        axes: Axes,
        key: [f64; 2],
        build: impl FnOnce() -> Vec<f64>,
    ) -> TableId {
        // Adding zero turns −0 into +0.
        let key = (kind, axes, key.map(|number| (number + 0.0).to_bits()));
        *self.known.entry(key).or_insert_with(|| {
            self.values.push(build());
            self.values.len() - 1
        })
    }
}
