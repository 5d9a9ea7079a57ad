//! Reads the values in a picture of f back from its colours.

use std::collections::HashMap;

use image::RgbImage;

const SHADES: usize = 255;

/// A colour map, as places on its bar from 0 to 1, row after row from the top.
pub struct Panel(pub Vec<Vec<f64>>);

impl Panel {
    /// Each value with its place across and up, from −1 to 1.
    pub fn pixels(&self) -> impl Iterator<Item = ([f64; 2], f64)> {
        let place = |index: usize, count: usize| (2 * index + 1) as f64 / count as f64 - 1.0;
        (self.0.iter().enumerate()).flat_map(move |(row, values)| {
            let pixel = move |(column, &value): (usize, &f64)| {
                (
                    [place(column, values.len()), -place(row, self.0.len())],
                    value,
                )
            };
            // The frame hides the outermost ones.
            values
                .iter()
                .enumerate()
                .map(pixel)
                .filter(|own| !own.1.is_nan())
        })
    }

    /// How far a departure's colours go towards the ends of their bar.
    pub fn saturation(&self) -> f64 {
        greatest(self.pixels().map(|(_, value)| (2.0 * value - 1.0).abs()))
    }
}

pub fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.reduce(f64::max).unwrap()
}

/// The maps of f and those of its departure, from left to right.
pub fn panels(picture: &RgbImage) -> [Vec<Panel>; 2] {
    let is_ink = |x: u32, y: u32| {
        picture
            .get_pixel_checked(x, y)
            .is_some_and(|own| own.0 == [25; 3])
    };
    let mut frames: Vec<[u32; 4]> = Vec::new();
    for (x, y, _) in picture.enumerate_pixels().filter(|&(x, y, _)| is_ink(x, y)) {
        let is_known = |&[left, top, width, height]: &[u32; 4]| {
            (left..left + width).contains(&x) && (top..top + height).contains(&y)
        };
        let width = (0..).take_while(|step| is_ink(x + step, y)).count() as u32;
        let height = (0..).take_while(|step| is_ink(x, y + step)).count() as u32;
        if width.min(height) > 100 && !frames.iter().any(is_known) {
            frames.push([x, y, width, height]);
        }
    }
    let read = |[left, top, width, height]: [u32; 4], key: &HashMap<[u8; 3], f64>| {
        let value = |x: u32, y: u32| key.get(&picture.get_pixel(x, y).0).copied();
        let row = |y: u32| {
            (left..left + width)
                .map(|x| value(x, y).unwrap_or(f64::NAN))
                .collect()
        };
        Panel((top..top + height).map(row).collect())
    };
    let (above, below) = frames.split_at(frames.len() / 2);
    // Red is at the upper end of a departure's bar.
    [
        (above, colorous::VIRIDIS, 1.0),
        (below, colorous::RED_BLUE, -1.0),
    ]
    .map(|(row, map, sense)| {
        let place = |shade: usize| 0.5 + sense * ((shade as f64 + 0.5) / SHADES as f64 - 0.5);
        let entry = |shade: usize| (map.eval_rational(shade, SHADES).into_array(), place(shade));
        let key = (0..SHADES).map(entry).collect();
        row.iter().map(|&frame| read(frame, &key)).collect()
    })
}
