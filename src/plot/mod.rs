//! Figures of line plots and heat maps, as PNG or animated GIF. Knows nothing of the physics.
//!
//! The font is embedded, so the pictures need nothing from the system.

mod axes;
mod canvas;
mod colour;
mod encode;
mod figure;
mod font;
mod heat_map;
mod label;
mod legend;
mod line_plot;
mod scale;
mod series;
mod ticks;

pub use colour::Colour;
pub use encode::animated_gif;
pub use figure::Figure;
pub use heat_map::{ColourScale, Grid, HeatMap};
pub use label::{Label, Quantity};
pub use line_plot::LinePlot;
pub use series::Series;

#[cfg(test)]
mod tests;
