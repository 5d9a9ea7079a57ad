//! A panel of curves and points.

use super::axes::{Axis, Side};
use super::canvas::{Area, Canvas};
use super::colour::Colour;
use super::label::{Label, Quantity};
use super::legend::Entry;
use super::scale::Scale;
use super::series::{Line, Series, Spot, Style};

const GUIDE: Style = Style {
    colour: Colour::Grey,
    line: Line::Dashed,
    symbol: None,
};

/// Series on common axes, which grow to hold all the data.
#[derive(Clone, Debug)]
pub struct LinePlot {
    pub(super) title: Label,
    x: Quantity,
    y: Quantity,
    log_x: bool,
    log_y: bool,
    series: Vec<Series>,
    guide: Option<(f64, Label)>,
    y_cover: Vec<f64>,
    y_range: Option<[f64; 2]>,
}

impl LinePlot {
    /// An empty panel with linear axes.
    pub fn new(x: Quantity, y: Quantity) -> Self {
        let title = Label::default();
        Self {
            title,
            x,
            y,
            log_x: false,
            log_y: false,
            series: Vec::new(),
            guide: None,
            y_cover: Vec::new(),
            y_range: None,
        }
    }

    /// Puts a title above the panel.
    pub fn title(mut self, title: impl Into<Label>) -> Self {
        self.title = title.into();
        self
    }

    /// Adds series. Later ones are drawn over earlier ones.
    pub fn series(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Makes the horizontal axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.log_x = true;
        self
    }

    /// Makes the vertical axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.log_y = true;
        self
    }

    /// Rules a dashed line at the height `y`, such as a tolerance, named in the legend.
    pub fn guide(mut self, y: f64, label: impl Into<Label>) -> Self {
        self.guide = Some((y, label.into()));
        self
    }

    /// Makes the vertical axis cover at least `range`: to hold it still in an animation, or to
    /// keep noise from filling the panel.
    pub fn y_covering(mut self, range: [f64; 2]) -> Self {
        self.y_cover.extend(range);
        self
    }

    /// Makes the vertical axis span exactly `range`. Curves stop where they leave it.
    pub fn y_within(mut self, range: [f64; 2]) -> Self {
        self.y_range = Some(range);
        self
    }

    pub(super) fn legend_entries(&self) -> Vec<Entry<'_>> {
        let series = self
            .series
            .iter()
            .map(|series| (series.style, &series.label));
        let guide = self.guide.iter().map(|(_, label)| (GUIDE, label));
        series
            .chain(guide)
            .filter(|(_, label)| !label.is_empty())
            .collect()
    }

    pub(super) fn axes(&self, [width, height]: [i32; 2]) -> [Axis; 2] {
        let points = self.series.iter().flat_map(|series| &series.points);
        let xs = points.clone().map(|&[x, _]| x);
        let ys = points.map(|&[_, y]| y).chain(self.y_cover.iter().copied());
        let ys = ys.chain(self.guide.iter().map(|&(y, _)| y));
        let has_symbols = self
            .series
            .iter()
            .any(|series| series.style.symbol.is_some());
        // Counts, such as iterations, should get no ticks at fractions.
        let x_step = if xs.clone().all(|x| x.fract() == 0.0) {
            1.0
        } else {
            0.0
        };
        let x_scale = Scale::holding(xs, self.log_x).padded(if has_symbols { 0.025 } else { 0.0 });
        let y_scale = match self.y_range {
            Some(range) => Scale::holding(range, self.log_y),
            None => Scale::holding(ys, self.log_y).padded(0.06),
        };
        [
            Axis::new(&self.x, x_scale, Side::Bottom, width, x_step),
            Axis::new(&self.y, y_scale, Side::Left, height, 0.0),
        ]
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, frame: Area, [x_axis, y_axis]: &[Axis; 2]) {
        x_axis.draw_grid(canvas, frame);
        y_axis.draw_grid(canvas, frame);
        let spot = |across: Option<f32>, y: f64| -> Spot {
            let up = y_axis.scale.place(y).filter(|up| (0.0..=1.0).contains(up));
            Some([frame.across(across?), frame.up(up?)])
        };
        if let Some((y, _)) = self.guide {
            GUIDE.draw(canvas, &[spot(Some(0.0), y), spot(Some(1.0), y)]);
        }
        for series in &self.series {
            let spots = series
                .points
                .iter()
                .map(|&[x, y]| spot(x_axis.scale.place(x), y));
            series.style.draw(canvas, &spots.collect::<Vec<_>>());
        }
    }
}
