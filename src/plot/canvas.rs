//! Draws rectangles, strokes and text on an RGB image. What falls outside it is dropped.

use image::RgbImage;
use tiny_skia::{FillRule, IntRect, Mask, PathBuilder, Stroke, Transform};

use super::colour::{INK, PAPER, Rgb, contrasting};
use super::font::{CAP_HEIGHT, Text};

/// A block of whole pixels, from its top left corner.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Area {
    pub fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    pub fn right(self) -> i32 {
        self.x + self.width
    }

    pub fn bottom(self) -> i32 {
        self.y + self.height
    }

    /// The coordinate that lies `fraction` of the way from the first column to the last.
    pub fn across(self, fraction: f32) -> f32 {
        self.x as f32 + 0.5 + fraction * (self.width - 1) as f32
    }

    /// The coordinate that lies `fraction` of the way from the bottom row to the top one.
    pub fn up(self, fraction: f32) -> f32 {
        self.bottom() as f32 - 0.5 - fraction * (self.height - 1) as f32
    }
}

/// Which point along a text is put at the given position.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// An image being drawn. Places and lengths are in the pixels that it would have at a zoom of one.
pub struct Canvas {
    image: RgbImage,
    zoom: f32,
}

impl Canvas {
    pub fn new(size: [i32; 2], zoom: f32) -> Self {
        let [width, height] = size.map(|side| (side as f32 * zoom).round() as u32);
        let bytes = vec![PAPER[0]; 3 * width as usize * height as usize];
        let image = RgbImage::from_raw(width, height, bytes).expect("the sizes agree");
        Self { image, zoom }
    }

    pub fn into_image(self) -> RgbImage {
        self.image
    }

    /// The pixels of the image that `area` covers.
    pub fn zoomed(&self, area: Area) -> Area {
        let zoomed = |at: i32| (at as f32 * self.zoom).round() as i32;
        // All rules are equally thick, wherever they fall between the pixels.
        let length = |start: i32, length: i32| match length {
            1 => zoomed(1).max(1),
            _ => zoomed(start + length) - zoomed(start),
        };
        let [width, height] = [length(area.x, area.width), length(area.y, area.height)];
        Area::new(zoomed(area.x), zoomed(area.y), width, height)
    }

    /// Colours `area` pixel by pixel, from each one's column and row within [`Self::zoomed`].
    pub fn paint(&mut self, area: Area, colour_at: impl Fn(usize, usize) -> Rgb) {
        let area = self.zoomed(area);
        for row in 0..area.height {
            for column in 0..area.width {
                if let Some(pixel) = self.pixel(area.x + column, area.y + row) {
                    *pixel = colour_at(column as usize, row as usize);
                }
            }
        }
    }

    pub fn fill(&mut self, area: Area, colour: Rgb) {
        self.paint(area, |_, _| colour);
    }

    /// Draws a box on the outermost pixels of `area`.
    pub fn outline(&mut self, area: Area) {
        let (outer, rule) = (self.zoomed(area), self.zoomed(Area::new(0, 0, 1, 1)).width);
        for depth in 0..rule {
            for x in outer.x..outer.right() {
                self.ink(x, outer.y + depth, 1.0);
                self.ink(x, outer.bottom() - 1 - depth, 1.0);
            }
            for y in outer.y..outer.bottom() {
                self.ink(outer.x + depth, y, 1.0);
                self.ink(outer.right() - 1 - depth, y, 1.0);
            }
        }
    }

    /// Draws along `path`, anti-aliased.
    pub fn stroke(&mut self, path: PathBuilder, pen: &Stroke, colour: Rgb) {
        self.stroke_over(path, pen, |_| colour);
    }

    /// As [`Self::stroke`], but dark where the canvas is light and light where it is dark.
    pub fn stroke_contrasting(&mut self, path: PathBuilder, pen: &Stroke) {
        self.stroke_over(path, pen, contrasting);
    }

    fn stroke_over(&mut self, path: PathBuilder, pen: &Stroke, colour_on: impl Fn(Rgb) -> Rgb) {
        let Some((mask, bounds)) = stroke_coverage(path, pen, self.zoom) else {
            return;
        };
        for (y, row) in (bounds.y()..).zip(mask.data().chunks(bounds.width() as usize)) {
            for (column, &coverage) in row.iter().enumerate().filter(|(_, c)| **c > 0) {
                let x = bounds.x() + column as i32;
                if let Some(&mut background) = self.pixel(x, y) {
                    self.blend(x, y, colour_on(background), coverage);
                }
            }
        }
    }

    /// Writes `text` from left to right, centred on the height `y`.
    pub fn write(&mut self, text: &Text, anchor: Anchor, x: f32, y: f32) {
        let lead = match anchor {
            Anchor::Start => 0.0,
            Anchor::Middle => text.width / 2.0,
            Anchor::End => text.width,
        };
        let [start, baseline] =
            [x - lead, y + CAP_HEIGHT * text.size / 2.0].map(|at| (self.zoom * at).round() as i32);
        text.rasterise(self.zoom, |right, down, coverage| {
            self.ink(start + right, baseline + down, coverage)
        });
    }

    /// Writes `text` from bottom to top, centred on (`x`, `y`).
    pub fn write_upwards(&mut self, text: &Text, x: f32, y: f32) {
        let [start, baseline] = [y + text.width / 2.0, x + CAP_HEIGHT * text.size / 2.0]
            .map(|at| (self.zoom * at).round() as i32);
        text.rasterise(self.zoom, |right, down, coverage| {
            self.ink(baseline + down, start - right, coverage)
        });
    }

    fn ink(&mut self, x: i32, y: i32, coverage: f32) {
        self.blend(x, y, INK, (255.0 * coverage + 0.5) as u8);
    }

    fn blend(&mut self, x: i32, y: i32, colour: Rgb, coverage: u8) {
        let weight = u16::from(coverage);
        for (old, new) in self.pixel(x, y).into_iter().flatten().zip(colour) {
            *old = ((u16::from(*old) * (255 - weight) + u16::from(new) * weight + 127) / 255) as u8;
        }
    }

    fn pixel(&mut self, x: i32, y: i32) -> Option<&mut Rgb> {
        let pixel = self
            .image
            .get_pixel_mut_checked(x.try_into().ok()?, y.try_into().ok()?)?;
        Some(&mut pixel.0)
    }
}

/// Adds to `path` a separate line through `corners`.
pub fn extend_path(path: &mut PathBuilder, corners: impl IntoIterator<Item = [f32; 2]>) {
    let mut corners = corners.into_iter();
    if let Some([x, y]) = corners.next() {
        path.move_to(x, y);
        corners.for_each(|[x, y]| path.line_to(x, y));
    }
}

/// How much of each pixel the stroke covers, and where those pixels are; `None` for an empty path.
fn stroke_coverage(path: PathBuilder, pen: &Stroke, zoom: f32) -> Option<(Mask, IntRect)> {
    let mut path = path.finish()?;
    if let Some(dash) = &pen.dash {
        path = path.dash(dash, zoom)?;
    }
    let shape = (path.stroke(pen, zoom)?).transform(Transform::from_scale(zoom, zoom))?;
    let bounds = shape.bounds().round_out()?;
    let mut mask = Mask::new(bounds.width(), bounds.height())?;
    let to_mask = Transform::from_translate(-bounds.x() as f32, -bounds.y() as f32);
    mask.fill_path(&shape, FillRule::Winding, true, to_mask);
    Some((mask, bounds))
}
