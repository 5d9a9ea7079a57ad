//! Pictures of the distribution function.
//!
//! A [`Section`] is one plane through phase space. It is drawn as colour maps or as line cuts, with
//! scales that its noise cannot fill.

mod bars;
mod cuts;
mod maps;
mod profile;
mod section;
mod units;

pub use bars::Bars;
pub use cuts::Cuts;
pub use maps::sections_figure;
pub use section::{Section, Source, View};
pub use units::{Coordinate, Units};

use boltzmix_solver::problem::Problem;

use super::timed;
use crate::plot::{Figure, Size};

/// What may be chosen about a picture. By default it is in SI units, with scales of its own.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Those of the axes.
    pub units: Units,
    /// The ends of the scale of f, in those units.
    pub range: Option<[f64; 2]>,
    /// The upper end of that of its departure, which is even about zero.
    pub departure_range: Option<f64>,
    /// That of the picture.
    pub size: Option<Size>,
}

impl Style {
    /// Gives `arrange` the title of a figure of `section`, and finishes what it makes.
    fn figure(
        &self,
        problem: &Problem,
        section: &Section,
        arrange: impl FnOnce(String) -> Figure,
    ) -> Figure {
        let case = &problem.case;
        let name = &case.gas.species[section.view.species].name;
        arrange(timed(&format!("{}: {name}", case.title), section.time))
            .subtitle(self.units.definition())
            .sized(self.size)
    }
}
