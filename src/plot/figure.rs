//! Arranges panels in a grid under a title.
//!
//! Frames have fixed sizes and the picture grows around them, so labels never collide.

use image::RgbImage;

use super::axes::Axis;
use super::canvas::{Anchor, Area, Canvas};
use super::font::Text;
use super::heat_map::HeatMap;
use super::label::Label;
use super::legend::{self, Entry, Legend};
use super::line_plot::LinePlot;

const TITLE_SIZE: f32 = 27.0;
const TITLE_HEIGHT: i32 = 40;
const PANEL_TITLE_SIZE: f32 = 22.0;
const PANEL_TITLE_HEIGHT: i32 = 28;
/// Around each panel, and again around the whole figure.
const PADDING: i32 = 10;
/// Between columns, so that an axis title is plainly nearest to its own panel.
const GUTTER: i32 = 18;
const BAR_GAP: i32 = 14;
const BAR_WIDTH: i32 = 18;

/// One cell of a figure.
#[derive(Clone, Debug)]
pub enum Panel {
    /// Curves and points.
    Lines(LinePlot),
    /// A coloured grid.
    Map(HeatMap),
}

impl From<LinePlot> for Panel {
    fn from(plot: LinePlot) -> Self {
        Self::Lines(plot)
    }
}

impl From<HeatMap> for Panel {
    fn from(map: HeatMap) -> Self {
        Self::Map(map)
    }
}

impl Panel {
    fn legend_entries(&self) -> Vec<Entry<'_>> {
        match self {
            Self::Lines(plot) => plot.legend_entries(),
            Self::Map(_) => Vec::new(),
        }
    }
}

/// A title over a grid of panels.
///
/// The panels share one legend, unless some style means different things in different panels.
#[derive(Clone, Debug)]
pub struct Figure {
    title: Label,
    columns: usize,
    panels: Vec<Panel>,
}

impl Figure {
    /// Puts `panels` in rows of `columns`, in reading order. The title may be empty.
    pub fn new(
        title: impl Into<Label>,
        columns: usize,
        panels: impl IntoIterator<Item = impl Into<Panel>>,
    ) -> Self {
        let panels: Vec<Panel> = panels.into_iter().map(Into::into).collect();
        Self {
            title: title.into(),
            columns: columns.min(panels.len()).max(1),
            panels,
        }
    }

    /// Draws the figure.
    pub fn render(&self) -> RgbImage {
        let entries: Vec<Entry> = self.panels.iter().flat_map(Panel::legend_entries).collect();
        let shared = legend::can_share(&entries);
        let size = self.frame_size();
        let cells: Vec<Cell> = self
            .panels
            .iter()
            .map(|p| Cell::new(p, size, !shared))
            .collect();
        let columns: Vec<Margins> = (0..self.columns)
            .map(|column| Margins::widest(cells.iter().skip(column).step_by(self.columns), 0))
            .collect();
        let rows: Vec<Margins> = cells
            .chunks(self.columns)
            .map(|row| Margins::widest(row.iter(), 1))
            .collect();
        let (lefts, width) = place_frames(&columns, size[0], PADDING, GUTTER);

        let room = width - 4 * PADDING;
        let legend = Legend::new(if shared { &entries } else { &[] }, room);
        let legend_top = PADDING
            + if self.title.is_empty() {
                0
            } else {
                TITLE_HEIGHT
            };
        let (tops, height) = place_frames(&rows, size[1], legend_top + legend.height(), 0);

        let mut canvas = Canvas::new(width, height);
        let centre = width as f32 / 2.0;
        let title = Text::fitted(&self.title, TITLE_SIZE, room as f32);
        canvas.write(
            &title,
            Anchor::Middle,
            centre,
            (PADDING + TITLE_HEIGHT / 2) as f32,
        );
        legend.draw(&mut canvas, centre, legend_top);
        for (index, cell) in cells.iter().enumerate() {
            let (row, column) = (index / self.columns, index % self.columns);
            let frame = Area::new(lefts[column], tops[row], size[0], size[1]);
            cell.draw(&mut canvas, frame, columns[column].before);
        }
        canvas.into_image()
    }

    fn frame_size(&self) -> [i32; 2] {
        let has_maps = self
            .panels
            .iter()
            .any(|panel| matches!(panel, Panel::Map(_)));
        match (self.panels.len(), has_maps) {
            (_, true) => [HeatMap::PIXELS as i32; 2],
            (1, false) => [720, 450],
            (2, false) => [520, 380],
            (_, false) => [400, 280],
        }
    }
}

/// The room needed on each side of a frame, along one direction.
#[derive(Clone, Copy, Default)]
struct Margins {
    before: i32,
    after: i32,
}

impl Margins {
    /// Margins that suit all of `cells`, across (`direction` 0) or down (1).
    fn widest<'a>(cells: impl Iterator<Item = &'a Cell<'a>>, direction: usize) -> Self {
        cells
            .map(|cell| cell.margins()[direction])
            .fold(Self::default(), |a, b| Self {
                before: a.before.max(b.before),
                after: a.after.max(b.after),
            })
    }
}

/// Where each frame of a row or column begins, and where the picture ends.
fn place_frames(
    margins: &[Margins],
    frame_length: i32,
    start: i32,
    gutter: i32,
) -> (Vec<i32>, i32) {
    let mut end = start;
    let mut starts = Vec::new();
    for margin in margins {
        starts.push(end + PADDING + margin.before);
        end += margin.before + frame_length + margin.after + 2 * PADDING + gutter;
    }
    (starts, end - gutter + PADDING)
}

/// A panel with its surroundings set in type.
struct Cell<'a> {
    panel: &'a Panel,
    title: Option<Text>,
    legend: Legend,
    axes: [Axis; 2],
    bar_axis: Option<Axis>,
}

impl<'a> Cell<'a> {
    fn new(panel: &'a Panel, size @ [width, height]: [i32; 2], own_legend: bool) -> Self {
        let (title, axes, bar_axis) = match panel {
            Panel::Lines(plot) => (&plot.title, plot.axes(size), None),
            Panel::Map(map) => (&map.title, map.axes(size), Some(map.bar_axis(height))),
        };
        let title =
            (!title.is_empty()).then(|| Text::fitted(title, PANEL_TITLE_SIZE, width as f32));
        let entries = if own_legend {
            panel.legend_entries()
        } else {
            Vec::new()
        };
        Self {
            panel,
            title,
            legend: Legend::new(&entries, width),
            axes,
            bar_axis,
        }
    }

    fn margins(&self) -> [Margins; 2] {
        let [x_axis, y_axis] = &self.axes;
        let bar = self
            .bar_axis
            .as_ref()
            .map(|axis| BAR_GAP + BAR_WIDTH + axis.depth());
        let title = if self.title.is_some() {
            PANEL_TITLE_HEIGHT
        } else {
            0
        };
        [
            Margins {
                before: y_axis.depth(),
                after: bar.unwrap_or(x_axis.overhang()),
            },
            Margins {
                before: title + self.legend.height(),
                after: x_axis.depth(),
            },
        ]
    }

    /// Takes the left margin of the whole column, so that the axis titles in it line up.
    fn draw(&self, canvas: &mut Canvas, frame: Area, left_margin: i32) {
        if let Panel::Lines(plot) = self.panel {
            plot.draw(canvas, frame, &self.axes);
        }
        if let (Panel::Map(map), Some(axis)) = (self.panel, &self.bar_axis) {
            let bar = Area {
                x: frame.right() + BAR_GAP,
                width: BAR_WIDTH,
                ..frame
            };
            map.draw(canvas, frame, bar, axis.scale);
            canvas.outline(bar);
            axis.draw(canvas, bar, axis.depth());
        }
        canvas.outline(frame);
        let [x_axis, y_axis] = &self.axes;
        x_axis.draw(canvas, frame, x_axis.depth());
        y_axis.draw(canvas, frame, left_margin);

        let legend_top = frame.y - self.legend.height() - PADDING / 2;
        self.legend.draw(canvas, frame.across(0.5), legend_top);
        if let Some(title) = &self.title {
            let y = (legend_top - PANEL_TITLE_HEIGHT / 2) as f32;
            canvas.write(title, Anchor::Middle, frame.across(0.5), y);
        }
    }
}
