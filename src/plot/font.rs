//! Measures and rasterises labels in the embedded font.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, ScaleFont, point};

use super::label::{Label, Level};

/// The height of digits and capitals, as a fraction of the size.
pub const CAP_HEIGHT: f32 = 0.63;
const SCRIPT_SIZE: f32 = 0.74;
/// How far a label may shrink to fit before it is cut short.
const SMALLEST_FIT: f32 = 0.75;

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(include_bytes!("../../assets/fonts/PlotSans.ttf"))
        .expect("the embedded font is valid")
});

/// A label set in type. A character that the font lacks shows as a box.
pub struct Text {
    glyphs: Vec<Glyph>,
    /// The line height in pixels.
    pub size: f32,
    /// The length in pixels.
    pub width: f32,
}

impl Text {
    /// Sets `label` at a line height of `size` pixels.
    pub fn new(label: &Label, size: f32) -> Self {
        let mut glyphs: Vec<Glyph> = Vec::new();
        let mut width = 0.0;
        for &(character, level) in &label.0 {
            let (scale, drop) = match level {
                Level::Base => (1.0, 0.0),
                Level::Subscript => (SCRIPT_SIZE, 0.18),
                Level::Superscript => (SCRIPT_SIZE, -0.33),
            };
            let font = FONT.as_scaled(size * scale);
            let mut glyph = font.scaled_glyph(character);
            if let Some(previous) = glyphs.last() {
                width += font.kern(previous.id, glyph.id);
            }
            glyph.position = point(width, (drop * size).round());
            width += font.h_advance(glyph.id);
            glyphs.push(glyph);
        }
        Self {
            glyphs,
            size,
            width,
        }
    }

    /// As [`Self::new`], but shrunk, and then cut short, to be at most `room` pixels long.
    pub fn fitted(label: &Label, size: f32, room: f32) -> Self {
        let natural = Self::new(label, size);
        if natural.width <= room {
            return natural;
        }
        let shrink = room / natural.width;
        let shrunk = Self::new(label, size * shrink.max(SMALLEST_FIT));
        if shrink >= SMALLEST_FIT {
            return shrunk;
        }
        let fitting = shrunk
            .glyphs
            .iter()
            .take_while(|g| g.position.x + shrunk.size <= room);
        let kept = label.0[..fitting.count().saturating_sub(1)].to_vec();
        Self::new(&Label(kept).then("…"), shrunk.size)
    }

    /// How far the text reaches past each end of `length` pixels that it is centred on.
    pub fn overhang(&self, length: i32) -> i32 {
        ((self.width - length as f32) / 2.0).max(0.0).round() as i32
    }

    /// Calls `ink(right, down, coverage)` for each pixel, counted from the start of the baseline,
    /// with the text `zoom` times as large.
    pub fn rasterise(&self, zoom: f32, mut ink: impl FnMut(i32, i32, f32)) {
        let zoomed = |glyph: &Glyph| {
            let position = point(zoom * glyph.position.x, zoom * glyph.position.y);
            FONT.outline_glyph(
                glyph
                    .id
                    .with_scale_and_position(zoom * glyph.scale.y, position),
            )
        };
        for outline in self.glyphs.iter().filter_map(zoomed) {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                ink(
                    corner.x as i32 + x as i32,
                    corner.y as i32 + y as i32,
                    coverage,
                );
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_font_has_the_signs_and_scripts_that_labels_need() {
        for character in "∥⊥−×⁻₂…±≈∞µρωΔЖяéłÅ".chars() {
            assert_ne!(FONT.glyph_id(character).0, 0, "{character}");
        }
    }

    #[test]
    fn a_missing_glyph_leaves_a_mark() {
        let mut total = 0.0;
        Text::new(&"氩".into(), 20.0).rasterise(1.0, |_, _, coverage| total += coverage);
        assert!(total > 10.0);
    }

    #[test]
    fn long_text_is_fitted() {
        for length in [5, 12, 1000] {
            let width = Text::fitted(&"W".repeat(length).into(), 20.0, 180.0).width;
            assert!((80.0..180.01).contains(&width), "{length}: {width}");
        }
    }
}
