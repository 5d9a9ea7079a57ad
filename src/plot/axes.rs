//! Sets the ticks and titles of an axis in type and draws them beside a frame.

use super::canvas::{Anchor, Area, Canvas};
use super::colour::{GRID, INK};
use super::font::Text;
use super::label::Quantity;
use super::scale::Scale;
use super::ticks::Ticks;

const TICK_TEXT_SIZE: f32 = 19.0;
const TITLE_SIZE: f32 = 22.0;
const MAJOR_TICK: i32 = 6;
const MINOR_TICK: i32 = 3;
/// From the frame to the tick labels, and from those to the title.
const GAP: f32 = 10.0;
/// The least distance between the ticks of an upright axis, and of a level one.
const UPRIGHT_PITCH: i32 = 42;
const LEVEL_PITCH: i32 = 55;
const MOST_INTERVALS: usize = 9;
/// The room for the title of an axis that is shorter than this.
const TITLE_ROOM: i32 = 150;

/// The side of a frame that an axis runs along.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Bottom,
    Left,
    Right,
}

/// An axis ready to draw.
pub struct Axis {
    pub scale: Scale,
    side: Side,
    major: Vec<(f32, Text)>,
    minor: Vec<f32>,
    title: Text,
}

impl Axis {
    /// An axis `length` pixels long, with ticks at least `min_step` apart in the data.
    pub fn new(quantity: &Quantity, scale: Scale, side: Side, length: i32, min_step: f64) -> Self {
        let pitch = if side == Side::Bottom {
            LEVEL_PITCH
        } else {
            UPRIGHT_PITCH
        };
        let with_intervals = |intervals| {
            let ticks = Ticks::new(scale, intervals, min_step);
            let labels = ticks.major.iter();
            let title_room = length.max(TITLE_ROOM) as f32;
            Self {
                scale,
                side,
                major: labels
                    .map(|(at, label)| (*at, Text::new(label, TICK_TEXT_SIZE)))
                    .collect(),
                title: Text::fitted(&ticks.title(quantity), TITLE_SIZE, title_room),
                minor: ticks.minor,
            }
        };
        let most = ((length / pitch) as usize).clamp(2, MOST_INTERVALS);
        let regular = (2..=most).rev().map(with_intervals);
        // A short axis needs two labels to show its length, however fine the step that gives them.
        let sparse = (2..=MOST_INTERVALS).map(|count| with_intervals(count).outermost_labels());
        (regular.chain(sparse))
            .find(|axis| axis.major.len() >= 2 && axis.labels_fit(length))
            .unwrap_or_else(|| {
                let mut axis = with_intervals(most);
                axis.major.truncate(1);
                axis
            })
    }

    /// How far the ticks, labels and title reach out from the frame.
    pub fn depth(&self) -> i32 {
        let labels = match self.side {
            Side::Bottom => TICK_TEXT_SIZE - GAP / 2.0,
            _ => self.widest_label(),
        };
        (2.0 * GAP + labels + TITLE_SIZE).ceil() as i32
    }

    /// How far the labels of a level axis may reach past the end of the frame.
    pub fn overhang(&self) -> i32 {
        (self.widest_label() / 2.0).ceil() as i32
    }

    /// How far the title reaches past each end of a frame `length` pixels long.
    pub fn title_overhang(&self, length: i32) -> i32 {
        self.title.overhang(length)
    }

    /// Rules faint lines across `frame` at the labelled ticks.
    pub fn draw_grid(&self, canvas: &mut Canvas, frame: Area) {
        for &(place, _) in &self.major {
            let line = match self.side {
                Side::Bottom => Area {
                    x: frame.across(place) as i32,
                    width: 1,
                    ..frame
                },
                _ => Area {
                    y: frame.up(place) as i32,
                    height: 1,
                    ..frame
                },
            };
            canvas.fill(line, GRID);
        }
    }

    /// Draws the axis outside `frame`, its title ending `depth` pixels out.
    pub fn draw(&self, canvas: &mut Canvas, frame: Area, depth: i32) {
        let major = self.major.iter().map(|&(place, _)| (place, MAJOR_TICK));
        for (place, length) in major.chain(self.minor.iter().map(|&place| (place, MINOR_TICK))) {
            let (x, y) = (frame.across(place) as i32, frame.up(place) as i32);
            let tick = match self.side {
                Side::Bottom => Area::new(x, frame.bottom(), 1, length),
                Side::Left => Area::new(frame.x - length, y, length, 1),
                Side::Right => Area::new(frame.right(), y, length, 1),
            };
            canvas.fill(tick, INK);
        }

        let (left, right, bottom) = (frame.x as f32, frame.right() as f32, frame.bottom() as f32);
        for (place, text) in &self.major {
            let (anchor, x, y) = match self.side {
                Side::Bottom => (
                    Anchor::Middle,
                    frame.across(*place),
                    bottom + GAP + text.size / 2.0,
                ),
                Side::Left => (Anchor::End, left - GAP, frame.up(*place)),
                Side::Right => (Anchor::Start, right + GAP, frame.up(*place)),
            };
            canvas.write(text, anchor, x, y);
        }

        let out = depth as f32 - TITLE_SIZE / 2.0;
        match self.side {
            Side::Bottom => {
                canvas.write(&self.title, Anchor::Middle, frame.across(0.5), bottom + out)
            }
            Side::Left => canvas.write_upwards(&self.title, left - out, frame.up(0.5)),
            Side::Right => canvas.write_upwards(&self.title, right + out, frame.up(0.5)),
        }
    }

    /// This axis with no labels between the first and the last.
    fn outermost_labels(mut self) -> Self {
        if self.major.len() > 2 {
            let inner = self.major.drain(1..self.major.len() - 1);
            self.minor.extend(inner.map(|(place, _)| place));
        }
        self
    }

    fn widest_label(&self) -> f32 {
        self.major
            .iter()
            .map(|(_, text)| text.width)
            .fold(0.0, f32::max)
    }

    fn labels_fit(&self, length: i32) -> bool {
        self.major.windows(2).all(|pair| {
            let room = (pair[1].0 - pair[0].0) * length as f32;
            match self.side {
                Side::Bottom => (pair[0].1.width + pair[1].1.width) / 2.0 + GAP <= room,
                _ => TICK_TEXT_SIZE <= room,
            }
        })
    }
}
