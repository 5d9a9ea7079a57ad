//! Arranges panels in a grid under a title.
//!
//! Frames have fixed sizes and the picture grows around them, so labels never collide.

use image::{Rgb, RgbImage, imageops};

use super::canvas::{Anchor, Area, Canvas};
use super::cell::{Cell, Margins, PADDING};
use super::colour::PAPER;
use super::font::Text;
use super::heat_map::{HeatMap, Shading};
use super::label::Label;
use super::legend::{self, Entry, Legend};
use super::line_plot::LinePlot;
use super::region::RegionPlot;

/// The size of the type and the height of the line, for the title and for the subtitle.
const HEADINGS: [(f32, i32); 2] = [(27.0, 40), (20.0, 26)];
/// Between columns, so that an axis title is plainly nearest to its own panel.
const GUTTER: i32 = 18;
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
    pub(super) fn legend_entries(&self) -> Vec<Entry<'_>> {
        match self {
            Self::Lines(plot) => plot.legend_entries(),
            Self::Map(_) => Vec::new(),
            Self::Region(plot) => plot.legend_entries(),
        }
    }

    pub(super) fn shading(&self) -> Option<&Shading> {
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
    /// The title and the subtitle.
    headings: [Label; 2],
    columns: usize,
    panels: Vec<Panel>,
    size: Option<Size>,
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
            headings: [title.into(), Label::default()],
            columns: columns.min(panels.len()).max(1),
            panels,
            size: None,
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

    /// Adds a smaller line under the title, unless it is empty.
    pub fn subtitle(mut self, subtitle: impl Into<Label>) -> Self {
        self.headings[1] = subtitle.into();
        self
    }

    /// Gives the picture a size, or leaves it its natural one. Text and lines grow with it.
    pub fn sized(self, size: Option<Size>) -> Self {
        Self { size, ..self }
    }

    /// How many times its natural size the figure is drawn at.
    pub fn zoom(&self) -> f32 {
        self.size.map_or(1.0, |size| size.zoom(self.layout().size))
    }

    /// Draws the figure.
    pub fn render(&self) -> RgbImage {
        let layout = self.layout();
        let [width, _] = layout.size;
        let zoom = self.size.map_or(1.0, |size| size.zoom(layout.size));
        let mut canvas = Canvas::new(layout.size, zoom);
        let (centre, mut top) = (width as f32 / 2.0, PADDING);
        for (heading, (size, height)) in self.headings() {
            let text = Text::fitted(heading, size, heading_room(width) as f32);
            canvas.write(&text, Anchor::Middle, centre, (top + height / 2) as f32);
            top += height;
        }
        layout.legend.draw(&mut canvas, centre, top);
        for (index, (cell, &frame)) in layout.cells.iter().zip(&layout.frames).enumerate() {
            let neighbours = layout.cells[index % self.columns..].iter();
            let depths = (neighbours.step_by(self.columns)).map(|cell| cell.axes[1].depth());
            cell.draw(&mut canvas, frame, depths.fold(0, i32::max));
        }
        match self.size {
            Some(size) => size.mount(&canvas.into_image()),
            None => canvas.into_image(),
        }
    }

    fn headings(&self) -> impl Iterator<Item = (&Label, (f32, i32))> {
        (self.headings.iter().zip(HEADINGS)).filter(|(heading, _)| !heading.is_empty())
    }

    fn layout(&self) -> Layout<'_> {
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

        let legend = Legend::new(if shared { &entries } else { &[] }, heading_room(width));
        let headings: i32 = self.headings().map(|(_, (_, height))| height).sum();
        let (tops, height) = place_frames(&rows, size[1], PADDING + headings + legend.height(), 0);
        let frame = |index: usize| {
            let (row, column) = (index / self.columns, index % self.columns);
            Area::new(indent + lefts[column], tops[row], size[0], size[1])
        };
        Layout {
            size: [width, height],
            legend,
            frames: (0..cells.len()).map(frame).collect(),
            cells,
        }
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

/// The size of a picture in pixels.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// Across.
    pub width: u32,
    /// Down; `None` keeps the figure's shape.
    pub height: Option<u32>,
}

impl Size {
    /// The greatest zoom at which a figure fits.
    fn zoom(self, [width, height]: [i32; 2]) -> f32 {
        let down = self.height.map(|own| own as f32 / height as f32);
        (self.width as f32 / width as f32).min(down.unwrap_or(f32::INFINITY))
    }

    /// `image` in the middle of a blank sheet of this size.
    fn mount(self, image: &RgbImage) -> RgbImage {
        let height = self.height.unwrap_or(image.height());
        let mut sheet = RgbImage::from_pixel(self.width, height, Rgb(PAPER));
        let margin = |outer: u32, inner: u32| (i64::from(outer) - i64::from(inner)) / 2;
        let [left, top] = [
            margin(self.width, image.width()),
            margin(height, image.height()),
        ];
        imageops::replace(&mut sheet, image, left, top);
        sheet
    }
}

/// Where the parts of a figure go, at its natural size.
struct Layout<'a> {
    size: [i32; 2],
    legend: Legend,
    cells: Vec<Cell<'a>>,
    frames: Vec<Area>,
}

fn heading_room(figure_width: i32) -> i32 {
    figure_width - 4 * PADDING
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
