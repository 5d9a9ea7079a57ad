//! The snapshots of a transient as moving pictures, on axes and colour bars that hold still.

use std::io::{self, Write};

use super::distribution::{peaks, sections_figure};
use super::{Fields, Profiles, Section, View, spread};
use crate::flow::{Flow, Frame};
use crate::plot::animated_gif;
use crate::problem::Problem;
use crate::space::Plane;

/// The most frames before the last.
const MAX_EARLIER: usize = 99;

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
    last: &Frame,
    views: &[View],
) -> io::Result<()> {
    let cut = |frame: &Frame| -> Vec<Section> {
        let flow = frame.flow();
        views
            .iter()
            .map(|&view| Section::new(frame, &flow, view))
            .collect()
    };
    let mut film: Vec<_> = spread(earlier, MAX_EARLIER)
        .filter_map(read)
        .map(|frame| cut(&frame))
        .collect();
    film.push(cut(last));
    let greatest = |view: usize| {
        let all = film.iter().map(|sections| peaks(&sections[view].values()));
        all.fold([0.0; 2], |most: [f64; 2], next| {
            [0, 1].map(|bar| most[bar].max(next[bar]))
        })
    };
    let fixed: Vec<[f64; 2]> = (0..views.len()).map(greatest).collect();
    animated_gif(
        out,
        film.iter()
            .map(|sections| sections_figure(sections, Some(&fixed))),
    )
}
