//! Figures of line plots, heat maps and regions drawn to scale, as PNG or animated GIF.
//!
//! Knows nothing of the physics. The font is embedded, so nothing is needed from the system.

mod axes;
mod canvas;
mod cell;
mod colour;
mod encode;
mod figure;
mod font;
mod heat_map;
mod label;
mod legend;
mod line_plot;
mod polyline;
mod region;
mod scale;
mod series;
mod streamlines;
mod ticks;
mod view;

pub use colour::Colour;
pub use encode::animated_gif;
pub use figure::{Figure, Size};
pub use heat_map::{ColourScale, Grid, HeatMap};
pub use label::{Label, Quantity};
pub use line_plot::LinePlot;
pub use region::{Polyline, RegionPlot};
pub use series::Series;

#[cfg(test)]
mod tests;
