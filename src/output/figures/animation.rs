//! The snapshots of a transient as moving pictures, on axes and colour bars that hold still.

use std::io::{self, Write};

use boltzmix_core::space::Plane;
use boltzmix_solver::flow::{Flow, Frame};
use boltzmix_solver::problem::Problem;

use super::{Bars, Fields, Profiles, Section, Source, Style, View, sections_figure, spread};
use crate::plot::animated_gif;

/// The most frames before the last.
const MAX_EARLIER: usize = 99;
/// The samples each way that find the peaks of f in each frame, to about a shade.
const BAR_SAMPLES: usize = 80;

/// Writes a GIF of the profiles.
pub fn animate_profiles(out: &mut dyn Write, profiles: &Profiles) -> io::Result<()> {
    animated_gif(out, profiles.frames())
}

/// Writes a GIF of the colour maps of `flows`, which are on `plane`.
pub fn animate_fields(
    out: &mut dyn Write,
    problem: &Problem,
    plane: &Plane,
    flows: &[Flow],
) -> io::Result<()> {
    let shown: Vec<&Flow> = spread(flows, MAX_EARLIER + 1).collect();
    let fields = Fields::new(problem, plane, &shown);
    animated_gif(out, shown.iter().map(|flow| fields.figure(flow)))
}

/// Writes a GIF of `views` of f: in those `earlier` snapshots that `read` finds, then in `last`.
pub fn animate_sections(
    out: &mut dyn Write,
    earlier: &[usize],
    read: impl Fn(&usize) -> Option<Frame>,
    last: &Source,
    views: &[View],
) -> io::Result<()> {
    let cut = |source: &Source| -> Vec<Section> {
        views
            .iter()
            .map(|&view| Section::new(source, view))
            .collect()
    };
    let places = Vec::from_iter(views.iter().map(|view| view.place));
    let mut film: Vec<_> = spread(earlier, MAX_EARLIER)
        .filter_map(read)
        .map(|frame| {
            cut(&Source::new(
                &frame,
                &frame.flow(),
                &places,
                Some(last.accuracy),
            ))
        })
        .collect();
    film.push(cut(last));
    Section::align(film.iter_mut().flatten());
    let greatest = |view: usize| {
        let all = film.iter().map(|sections| sections[view].bars(BAR_SAMPLES));
        all.fold(Bars::default(), Bars::with)
    };
    let fixed: Vec<Bars> = (0..views.len()).map(greatest).collect();
    let figure = |sections: &Vec<Section>| {
        sections_figure(last.problem(), sections, Some(&fixed), &Style::default())
    };
    animated_gif(out, film.iter().map(figure))
}
