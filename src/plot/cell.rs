//! One panel of a figure with its axes, its colour bar, its legend and its title.

use super::axes::{Axis, Side};
use super::canvas::{Anchor, Area, Canvas};
use super::colour::MISSING;
use super::figure::Panel;
use super::font::Text;
use super::heat_map::Shading;
use super::legend::Legend;

const PANEL_TITLE_SIZE: f32 = 22.0;
const PANEL_TITLE_HEIGHT: i32 = 28;
/// Around each panel, and again around the whole figure.
pub const PADDING: i32 = 10;
const BAR_GAP: i32 = 14;
const BAR_WIDTH: i32 = 18;
/// Beside a frame lower than this a colour bar has no room for its labels, so it goes underneath.
const SHORTEST_BAR: i32 = 240;
const LEVEL_BAR_LENGTH: i32 = 480;
/// The least room for the title and the legend of a panel.
const HEADING_ROOM: i32 = 240;

/// The room needed on each side of a frame, along one direction.
#[derive(Clone, Copy, Default)]
pub struct Margins {
    pub before: i32,
    pub after: i32,
}

impl Margins {
    /// Margins that suit all of `cells`, across (`direction` 0) or down (1).
    pub fn widest<'a>(cells: impl Iterator<Item = &'a Cell<'a>>, direction: usize) -> Self {
        cells
            .map(|cell| cell.margins()[direction])
            .fold(Self::default(), |a, b| Self {
                before: a.before.max(b.before),
                after: a.after.max(b.after),
            })
    }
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
pub struct Cell<'a> {
    panel: &'a Panel,
    title: Option<Text>,
    legend: Legend,
    pub axes: [Axis; 2],
    bar: Option<Bar<'a>>,
    size: [i32; 2],
}

impl<'a> Cell<'a> {
    pub fn new(panel: &'a Panel, size: [i32; 2], own_legend: bool) -> Self {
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
    pub fn draw(&self, canvas: &mut Canvas, frame: Area, y_depth: i32) {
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
