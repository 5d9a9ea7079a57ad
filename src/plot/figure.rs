//! Arranges panels in a grid under a title.
//!
//! Frames have fixed sizes and the picture grows around them, so labels never collide.

use image::RgbImage;

use super::axes::{Axis, Side};
use super::canvas::{Anchor, Area, Canvas};
use super::colour::MISSING;
use super::font::Text;
use super::heat_map::{HeatMap, Shading};
use super::label::Label;
use super::legend::{self, Entry, Legend};
use super::line_plot::LinePlot;
use super::region::RegionPlot;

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
/// Beside a frame lower than this a colour bar has no room for its labels, so it goes underneath.
const SHORTEST_BAR: i32 = 240;
const LEVEL_BAR_LENGTH: i32 = 480;
/// The least room for the title and the legend of a panel, and the least width of a figure.
const HEADING_ROOM: i32 = 240;
const NARROWEST_FIGURE: i32 = 480;
/// The width over the height that a figure of regions aims at: that of a screen.
const PLEASING_ASPECT: f64 = 1.6;
/// About what axes, a colour bar and a title add to a frame, across and down.
const SURROUNDINGS: [i32; 2] = [220, 120];

/// One cell of a figure.
#[derive(Clone, Debug)]
pub enum Panel {
    /// Curves and points.
    Lines(LinePlot),
    /// A coloured grid.
    Map(HeatMap),
    /// A field or a mesh, to scale.
    Region(RegionPlot),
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

impl From<RegionPlot> for Panel {
    fn from(plot: RegionPlot) -> Self {
        Self::Region(plot)
    }
}

impl Panel {
    fn legend_entries(&self) -> Vec<Entry<'_>> {
        match self {
            Self::Lines(plot) => plot.legend_entries(),
            Self::Map(_) => Vec::new(),
            Self::Region(plot) => plot.legend_entries(),
        }
    }

    fn shading(&self) -> Option<&Shading> {
        match self {
            Self::Lines(_) => None,
            Self::Map(map) => Some(&map.shading),
            Self::Region(plot) => plot.shading.as_ref(),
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

    /// As [`Self::new`], in as many columns as suit the shape of the regions: long ones are
    /// stacked, and tall ones stand side by side.
    pub fn of_regions(
        title: impl Into<Label>,
        panels: impl IntoIterator<Item = RegionPlot>,
    ) -> Self {
        let figure = Self::new(title, 1, panels);
        let (count, frame) = (figure.panels.len(), figure.frame_size());
        let [width, height] = [0, 1].map(|axis| f64::from(frame[axis] + SURROUNDINGS[axis]));
        // The height of the smallest screen that shows the whole figure.
        let screen = |columns: usize| {
            let rows = count.div_ceil(columns);
            (columns as f64 * width / PLEASING_ASPECT).max(rows as f64 * height)
        };
        // Of the layouts with as many rows, the first has the fewest gaps.
        let columns = (1..=count).min_by(|&a, &b| screen(a).total_cmp(&screen(b)));
        Self {
            columns: columns.unwrap_or(1),
            ..figure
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
        let (lefts, needed) = place_frames(&columns, size[0], PADDING, GUTTER);
        let width = needed.max(NARROWEST_FIGURE);
        let indent = (width - needed) / 2;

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
            let frame = Area::new(indent + lefts[column], tops[row], size[0], size[1]);
            let neighbours = cells.iter().skip(column).step_by(self.columns);
            let y_depth = neighbours
                .map(|cell| cell.axes[1].depth())
                .fold(0, i32::max);
            cell.draw(&mut canvas, frame, y_depth);
        }
        canvas.into_image()
    }

    /// The one size of all the frames: large enough for each region, and for the other panels.
    fn frame_size(&self) -> [i32; 2] {
        let has_maps = (self.panels.iter()).any(|panel| matches!(panel, Panel::Map(_)));
        let usual = match (self.panels.len(), has_maps) {
            (_, true) => [HeatMap::PIXELS as i32; 2],
            (1, false) => [720, 450],
            (2, false) => [520, 380],
            (_, false) => [400, 280],
        };
        let sizes = self.panels.iter().map(|panel| match panel {
            Panel::Region(plot) => plot.bounds().frame_size(),
            _ => usual,
        });
        sizes.fold([0; 2], |a, b| [a[0].max(b[0]), a[1].max(b[1])])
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

/// A colour bar with its axis: to the right of the frame, or under a low one.
struct Bar<'a> {
    shading: &'a Shading,
    side: Side,
    length: i32,
    axis: Axis,
}

impl<'a> Bar<'a> {
    fn new(shading: &'a Shading, [width, height]: [i32; 2]) -> Self {
        let (side, length) = if height < SHORTEST_BAR {
            (Side::Bottom, width.min(LEVEL_BAR_LENGTH))
        } else {
            (Side::Right, height)
        };
        Self {
            shading,
            side,
            length,
            axis: shading.bar_axis(side, length),
        }
    }

    /// The room that the bar takes on `side` of the frame.
    fn depth(&self, side: Side) -> Option<i32> {
        (side == self.side).then(|| BAR_GAP + BAR_WIDTH + self.axis.depth())
    }

    fn draw(&self, canvas: &mut Canvas, frame: Area, x_axis: &Axis) {
        let bar = if self.side == Side::Bottom {
            let left = frame.x + (frame.width - self.length) / 2;
            let top = frame.bottom() + x_axis.depth() + BAR_GAP;
            Area::new(left, top, self.length, BAR_WIDTH)
        } else {
            Area::new(frame.right() + BAR_GAP, frame.y, BAR_WIDTH, self.length)
        };
        self.shading.draw_bar(canvas, bar);
        canvas.outline(bar);
        self.axis.draw(canvas, bar, self.axis.depth());
    }
}

/// A panel with its surroundings set in type.
struct Cell<'a> {
    panel: &'a Panel,
    title: Option<Text>,
    legend: Legend,
    axes: [Axis; 2],
    bar: Option<Bar<'a>>,
    size: [i32; 2],
}

impl<'a> Cell<'a> {
    fn new(panel: &'a Panel, size: [i32; 2], own_legend: bool) -> Self {
        let (title, axes) = match panel {
            Panel::Lines(plot) => (&plot.title, plot.axes(size)),
            Panel::Map(map) => (&map.title, map.axes(size)),
            Panel::Region(plot) => (&plot.title, plot.bounds().axes(size)),
        };
        let room = size[0].max(HEADING_ROOM);
        let title = (!title.is_empty()).then(|| Text::fitted(title, PANEL_TITLE_SIZE, room as f32));
        let entries = if own_legend {
            panel.legend_entries()
        } else {
            Vec::new()
        };
        Self {
            panel,
            title,
            legend: Legend::new(&entries, room),
            axes,
            bar: panel.shading().map(|shading| Bar::new(shading, size)),
            size,
        }
    }

    fn margins(&self) -> [Margins; 2] {
        let [x_axis, y_axis] = &self.axes;
        let [width, height] = self.size;
        let bar = |side| self.bar.as_ref().and_then(|bar| bar.depth(side));
        let (title_height, title_overhang) = match &self.title {
            Some(title) => (PANEL_TITLE_HEIGHT, title.overhang(width)),
            None => (0, 0),
        };
        let overhang = title_overhang
            .max(self.legend.overhang(width))
            .max(x_axis.title_overhang(width));
        [
            Margins {
                before: y_axis.depth().max(overhang),
                after: bar(Side::Right).unwrap_or(x_axis.overhang()).max(overhang),
            },
            Margins {
                before: (title_height + self.legend.height()).max(y_axis.title_overhang(height)),
                after: x_axis.depth() + bar(Side::Bottom).unwrap_or(0),
            },
        ]
    }

    /// Takes the depth of the column's deepest upright axis, so that the titles of all line up.
    fn draw(&self, canvas: &mut Canvas, frame: Area, y_depth: i32) {
        match self.panel {
            Panel::Lines(plot) => plot.draw(canvas, frame, &self.axes),
            Panel::Map(map) => map.shading.draw(canvas, frame, MISSING),
            Panel::Region(plot) => plot.draw(canvas, frame),
        }
        if let Some(bar) = &self.bar {
            bar.draw(canvas, frame, &self.axes[0]);
        }
        canvas.outline(frame);
        let [x_axis, y_axis] = &self.axes;
        x_axis.draw(canvas, frame, x_axis.depth());
        y_axis.draw(canvas, frame, y_depth);

        let legend_top = frame.y - self.legend.height() - PADDING / 2;
        self.legend.draw(canvas, frame.across(0.5), legend_top);
        if let Some(title) = &self.title {
            let y = (legend_top - PANEL_TITLE_HEIGHT / 2) as f32;
            canvas.write(title, Anchor::Middle, frame.across(0.5), y);
        }
    }
}
