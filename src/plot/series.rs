//! One curve or set of points, and how it is drawn.

use tiny_skia::{LineCap, LineJoin, PathBuilder, Stroke, StrokeDash};

use super::canvas::{Canvas, extend_path};
use super::colour::Colour;
use super::label::Label;

const LINE_WIDTH: f32 = 2.4;
const SYMBOL_LINE_WIDTH: f32 = 1.5;
const SYMBOL_RADIUS: f32 = 4.5;
/// A cross reaches beyond a circle at the same point.
const CROSS_ARM: f32 = 7.0;
const DASH_AND_GAP: [f32; 2] = [7.0, 7.0];

/// A place on the canvas, or a gap in a curve.
pub(super) type Spot = Option<[f32; 2]>;

/// Points joined by a line or marked by symbols. NaN, or on a log axis a value ≤ 0, leaves a gap.
#[derive(Clone, Debug)]
pub struct Series {
    pub(super) points: Vec<[f64; 2]>,
    pub(super) label: Label,
    pub(super) style: Style,
}

impl Series {
    /// A solid line through the points (`x[i]`, `y[i]`), with no entry in the legend.
    pub fn new(x: &[f64], y: &[f64], colour: Colour) -> Self {
        Self {
            points: x.iter().zip(y).map(|(&x, &y)| [x, y]).collect(),
            label: Label::default(),
            style: Style {
                colour,
                line: Line::Solid,
                symbol: None,
            },
        }
    }

    /// The y of each point.
    pub fn into_heights(self) -> impl Iterator<Item = f64> {
        self.points.into_iter().map(|[_, y]| y)
    }

    /// Names the series in the legend.
    pub fn label(mut self, label: impl Into<Label>) -> Self {
        self.label = label.into();
        self
    }

    /// Dashes the line.
    pub fn dashed(mut self) -> Self {
        self.style.line = Line::Dashed;
        self
    }

    /// Marks each point of the line with an open circle.
    pub fn marked(mut self) -> Self {
        self.style.symbol = Some(Symbol::Circle);
        self
    }

    /// Draws open circles and no line.
    pub fn symbols(mut self) -> Self {
        self.style.line = Line::None;
        self.marked()
    }

    /// Draws crosses and no line.
    pub fn crosses(mut self) -> Self {
        (self.style.line, self.style.symbol) = (Line::None, Some(Symbol::Cross));
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Line {
    None,
    Solid,
    Dashed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Symbol {
    Circle,
    Cross,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    pub colour: Colour,
    pub line: Line,
    pub symbol: Option<Symbol>,
}

impl Style {
    pub fn draw(self, canvas: &mut Canvas, spots: &[Spot]) {
        self.draw_line(canvas, spots);
        if self.symbol.is_some() {
            self.draw_symbols(canvas, spots);
        } else {
            // A point between two gaps has no line to show it.
            for lone in spots.split(Option::is_none).filter(|run| run.len() == 1) {
                self.draw_symbols(canvas, lone);
            }
        }
    }

    pub fn draw_line(self, canvas: &mut Canvas, spots: &[Spot]) {
        let mut path = PathBuilder::new();
        for run in spots.split(Option::is_none) {
            extend_path(&mut path, thinned(run));
        }
        self.draw_path(canvas, path);
    }

    pub fn draw_path(self, canvas: &mut Canvas, path: PathBuilder) {
        let dash = match self.line {
            Line::None => return,
            Line::Solid => None,
            Line::Dashed => StrokeDash::new(DASH_AND_GAP.into(), 0.0),
        };
        let pen = Stroke {
            width: LINE_WIDTH,
            line_cap: LineCap::Round,
            line_join: LineJoin::Bevel,
            dash,
            ..Stroke::default()
        };
        canvas.stroke(path, &pen, self.colour.rgb());
    }

    pub fn draw_symbols(self, canvas: &mut Canvas, spots: &[Spot]) {
        let pen = Stroke {
            width: SYMBOL_LINE_WIDTH,
            ..Stroke::default()
        };
        for &[x, y] in spots.iter().flatten() {
            let mut symbol = PathBuilder::new();
            if self.symbol == Some(Symbol::Cross) {
                for rise in [-CROSS_ARM, CROSS_ARM] {
                    symbol.move_to(x - CROSS_ARM, y - rise);
                    symbol.line_to(x + CROSS_ARM, y + rise);
                }
            } else {
                symbol.push_circle(x, y, SYMBOL_RADIUS);
            }
            canvas.stroke(symbol, &pen, self.colour.rgb());
        }
    }
}

/// Keeps the ends and extremes of each column of pixels, so that a history of a million steps
/// looks the same and costs as little as one of a thousand.
fn thinned(run: &[Spot]) -> Vec<[f32; 2]> {
    let points: Vec<[f32; 2]> = run.iter().flatten().copied().collect();
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| a[0] as i32 == b[0] as i32) {
        let mut by_height: Vec<usize> = (0..column.len()).collect();
        by_height.sort_by(|&a, &b| column[a][1].total_cmp(&column[b][1]));
        let last = column.len() - 1;
        let mut picks = [0, by_height[0], by_height[last], last];
        picks.sort_unstable();
        kept.extend(picks.map(|index| column[index]));
    }
    kept.dedup();
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_spike() {
        let mut run: Vec<Spot> = (0..10_000)
            .map(|i| Some([i as f32 / 1000.0, 0.0]))
            .collect();
        run[4321] = Some([4.321, 50.0]);
        let kept = thinned(&run);
        assert!(kept.len() <= 40 && kept.contains(&[4.321, 50.0]));
    }
}
