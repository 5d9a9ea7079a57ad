//! What the pictures show. `plot` draws them.

mod animation;
mod convergence;
mod distribution;
mod fields;
mod krook_wu;
mod places;
mod profiles;
mod raster;
mod study;
mod subjects;
mod sweep;

pub use animation::{animate_fields, animate_profiles, animate_sections};
pub use convergence::convergence;
pub use distribution::{
    Bars, Coordinate, Cuts, Section, Source, Style, Units, View, sections_figure,
};
pub use fields::{Fields, mesh};
pub use krook_wu::{krook_wu_errors, krook_wu_slices};
pub use places::default_places;
pub use profiles::Profiles;
pub use study::study;
pub use sweep::sweep;

use boltzmix_core::text::with_unit;

/// At most `most` of `items`, evenly spread, with the first and the last.
fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> + Clone {
    let count = items.len().min(most);
    (0..count)
        .map(move |rank| &items[(rank * (items.len() - 1) + (count - 1) / 2) / (count - 1).max(1)])
}

fn time_label(time: f64) -> String {
    format!("t = {}", with_unit(time, "s"))
}

/// A title, followed by the time if there is one.
fn timed(title: &str, time: Option<f64>) -> String {
    time.map_or(title.into(), |time| {
        format!("{title}, {}", time_label(time))
    })
}

/// A number of columns that leaves few cells of a figure empty.
fn columns_for(panels: usize) -> usize {
    match panels {
        4 => 2,
        7 | 8 | 10.. => 4,
        _ => 3,
    }
}
