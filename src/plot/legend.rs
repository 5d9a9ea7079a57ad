//! The key to the series: rows of entries above the frames, where they cannot hide data.

use super::canvas::{Anchor, Canvas};
use super::font::Text;
use super::label::Label;
use super::series::Style;

const TEXT_SIZE: f32 = 20.0;
const ROW_HEIGHT: i32 = 28;
const SAMPLE_LENGTH: f32 = 35.0;
const TEXT_INDENT: f32 = SAMPLE_LENGTH + 9.0;
const ENTRY_GAP: f32 = 26.0;

/// A style and what it stands for.
pub type Entry<'a> = (Style, &'a Label);

/// Whether one legend can serve all of `entries`: no style has two meanings.
pub fn can_share(entries: &[Entry]) -> bool {
    entries
        .iter()
        .all(|a| entries.iter().all(|b| a.0 != b.0 || a.1 == b.1))
}

/// Entries in one row if they fit, or else in aligned columns.
pub struct Legend {
    entries: Vec<(Style, Text)>,
    /// The room that each column takes, with the gap after it.
    pitches: Vec<f32>,
}

impl Legend {
    /// Lays out `entries`, each once, in rows at most `width` pixels long.
    pub fn new(entries: &[Entry], width: i32) -> Self {
        let entries: Vec<(Style, Text)> = (entries.iter().enumerate())
            .filter(|(index, entry)| !entries[..*index].contains(entry))
            .map(|(_, (style, label))| {
                (
                    *style,
                    Text::fitted(label, TEXT_SIZE, width as f32 - TEXT_INDENT),
                )
            })
            .collect();
        let pitches_for = |rows: usize| -> Vec<f32> {
            let columns = entries.len().div_ceil(rows);
            let pitch = |column: usize| {
                let texts = entries[column..].iter().step_by(columns);
                TEXT_INDENT + texts.map(|(_, text)| text.width).fold(0.0, f32::max) + ENTRY_GAP
            };
            (0..columns).map(pitch).collect()
        };
        let pitches = (1..entries.len())
            .map(pitches_for)
            .find(|pitches| length(pitches) <= width as f32)
            .unwrap_or_else(|| pitches_for(entries.len().max(1)));
        Self { entries, pitches }
    }

    pub fn height(&self) -> i32 {
        ROW_HEIGHT * self.rows().len() as i32
    }

    /// How far the rows reach past each end of `width` pixels that they are centred on.
    pub fn overhang(&self, width: i32) -> i32 {
        ((length(&self.pitches) - width as f32) / 2.0)
            .max(0.0)
            .round() as i32
    }

    /// Draws the rows from `top` down, centred on `centre`.
    pub fn draw(&self, canvas: &mut Canvas, centre: f32, top: i32) {
        for (index, row) in (0..).zip(self.rows()) {
            let y = (top + index * ROW_HEIGHT + ROW_HEIGHT / 2) as f32;
            let mut x = centre - length(&self.pitches) / 2.0;
            for ((style, text), pitch) in row.iter().zip(&self.pitches) {
                style.draw_line(canvas, &[Some([x, y]), Some([x + SAMPLE_LENGTH, y])]);
                if style.symbol.is_some() {
                    style.draw_symbols(canvas, &[Some([x + SAMPLE_LENGTH / 2.0, y])]);
                }
                canvas.write(text, Anchor::Start, x + TEXT_INDENT, y);
                x += pitch;
            }
        }
    }

    fn rows(&self) -> std::slice::Chunks<'_, (Style, Text)> {
        self.entries.chunks(self.pitches.len().max(1))
    }
}

fn length(pitches: &[f32]) -> f32 {
    pitches.iter().sum::<f32>() - ENTRY_GAP
}
