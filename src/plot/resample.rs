//! Spreads a row of cells over a row of pixels.

/// The value at each of `pixels` pixels, from the `value` at the centre of each of `cells` cells.
///
/// Smoothing uses monotone cubics, so that a jump grows no false peaks. Beside a NaN it takes the
/// nearest cell, so that gaps do not spread.
pub fn resample(
    value: impl Fn(usize) -> f32,
    cells: usize,
    pixels: usize,
    smooth: bool,
) -> Vec<f32> {
    let around =
        |edge: usize| [0, 1, 2, 3].map(|k| value((edge + k).saturating_sub(2).min(cells - 1)));
    let pieces: Vec<Piece> = (0..=cells).map(|edge| Piece::new(around(edge))).collect();
    let cells_per_pixel = cells as f32 / pixels as f32;
    let at_pixel = |pixel: usize| {
        let at = (pixel as f32 + 0.5) * cells_per_pixel + 0.5;
        let edge = at as u32;
        pieces[edge as usize].at(at - edge as f32, smooth)
    };
    (0..pixels).map(at_pixel).collect()
}

/// The curve across one edge, from the centre of one cell to the centre of the next.
struct Piece {
    ends: [f32; 2],
    /// By how much the slope at each end exceeds that of the chord.
    bends: [f32; 2],
}

impl Piece {
    fn new([before, start, end, after]: [f32; 4]) -> Self {
        let rise = end - start;
        let slope = |next: f32| {
            let limit = 3.0 * rise.abs().min(next.abs());
            if rise * next > 0.0 {
                (0.5 * (rise + next)).clamp(-limit, limit)
            } else {
                0.0
            }
        };
        Self {
            ends: [start, end],
            bends: [start - before, after - end].map(|next| slope(next) - rise),
        }
    }

    fn at(&self, t: f32, smooth: bool) -> f32 {
        let [start, end] = self.ends;
        let bend = (1.0 - t) * self.bends[0] - t * self.bends[1];
        let cubic = start + t * (end - start + (1.0 - t) * bend);
        if smooth && !cubic.is_nan() {
            cubic
        } else {
            self.ends[usize::from(t >= 0.5)]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_smoothing_each_cell_is_a_block() {
        assert_eq!(
            resample(|cell| cell as f32, 3, 6, false),
            [0.0, 0.0, 1.0, 1.0, 2.0, 2.0]
        );
    }

    #[test]
    fn smoothing_is_exact_on_a_parabola() {
        let pixels = resample(|cell| (cell as f32 + 0.5).powi(2), 4, 8, true);
        assert_eq!(pixels[3..5], [1.75 * 1.75, 2.25 * 2.25]);
    }

    #[test]
    fn smoothing_does_not_overshoot_at_a_jump() {
        let pixels = resample(|cell| [-0.5, -1.0, 1.0, 0.9][cell], 4, 100, true);
        assert!(pixels.iter().all(|value| value.abs() <= 1.0));
    }
}
