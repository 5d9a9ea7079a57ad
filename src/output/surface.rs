//! The table of the fluxes along the boundaries of a plane region.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use boltzmix_core::space::layout::Layout;
use boltzmix_core::space::{dot, minus, norm};
use boltzmix_solver::flow::cell;
use boltzmix_solver::flow::{Flow, SurfacePoint};

use super::owners;
use super::tables::text;

const PLACE: [&str; 7] = ["boundary", "s", "x", "y", "normal_x", "normal_y", "weight"];
const FLUXES: [&str; 8] = [
    "particles",
    "pressure",
    "shear",
    "force_x",
    "force_y",
    "force_z",
    "energy",
    "heat",
];

/// One row for each flow and each node of a boundary, in order along it.
pub fn write(out: &mut dyn Write, flows: &[Flow]) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    let time = flows[0].time().map(|_| "t");
    let fluxes =
        owners(&flows[0]).flat_map(|(_, suffix)| FLUXES.map(|name| format!("{name}{suffix}")));
    let is_heated = flows[0].wall_temperatures.iter().any(Option::is_some);
    csv.write_record(
        time.into_iter()
            .chain(PLACE)
            .map(String::from)
            .chain(fluxes)
            .chain(is_heated.then(|| "wall_temperature".into())),
    )?;
    for flow in flows {
        let Some(plane) = flow.mesh.plane() else {
            continue;
        };
        let sides: Vec<&[SurfacePoint]> = flow.surface.chunks(plane.order()).collect();
        for (name, ranks) in plane.layout().names.iter().zip(walks(plane.layout())) {
            let mut distance = 0.0;
            for (rank, side) in ranks.into_iter().map(|rank| (rank, sides[rank])) {
                let end = distance + side.iter().map(|point| point.length).sum::<f64>();
                for ((point, share), index) in
                    side.iter().zip(shares_along(side)).zip(rank * side.len()..)
                {
                    let s = distance + share * (end - distance);
                    let place =
                        [[s].as_slice(), &point.place, &point.normal, &[point.length]].concat();
                    let fluxes = owners(flow).flat_map(|(species, _)| fluxes_at(point, species));
                    let labels = flow.time().map(cell).into_iter().chain([text(name)]);
                    let kelvin = is_heated
                        .then(|| flow.wall_temperatures[index].map(cell).unwrap_or_default());
                    csv.write_record(
                        labels
                            .chain(place.into_iter().chain(fluxes).map(cell))
                            .chain(kelvin),
                    )?;
                }
                distance = end;
            }
        }
    }
    csv.flush()
}

/// The values of [`FLUXES`].
fn fluxes_at(point: &SurfacePoint, species: Option<usize>) -> [f64; 8] {
    let (loads, [across, up]) = (point.loads(species), point.normal);
    [
        loads.particles,
        point.pressure(species),
        dot([loads.force_x, loads.force_y], [-up, across]),
        loads.force_x,
        loads.force_y,
        loads.force_z,
        loads.energy,
        loads.heat,
    ]
}

/// How far along a side each of its points is, from 0 to 1, by the chords between them.
fn shares_along(side: &[SurfacePoint]) -> Vec<f64> {
    let mut reached = vec![0.0];
    for (index, pair) in side.windows(2).enumerate() {
        reached.push(reached[index] + norm(minus(pair[1].place, pair[0].place)));
    }
    reached
        .iter()
        .map(|length| length / reached[side.len() - 1])
        .collect()
}

/// For each boundary, the ranks of its sides in [`Layout::rim`], each followed by the one it meets.
fn walks(layout: &Layout) -> Vec<Vec<usize>> {
    let ends = |((cell, side), boundary): ((usize, usize), usize)| {
        let corners = &layout.cells[cell].corners;
        [side, (side + 1) % corners.len()].map(|corner| (boundary, corners[corner]))
    };
    let sides: Vec<_> = layout.rim().map(ends).collect();
    let starting_at: HashMap<_, usize> = sides.iter().map(|ends| ends[0]).zip(0..).collect();
    let reached: HashSet<_> = sides.iter().map(|ends| ends[1]).collect();
    // An open curve is walked from its beginning. What is left over are loops.
    let beginnings = (0..sides.len()).filter(|&rank| !reached.contains(&sides[rank][0]));
    let (mut walks, mut is_taken) = (
        vec![Vec::new(); layout.names.len()],
        vec![false; sides.len()],
    );
    for first in beginnings.chain(0..sides.len()) {
        let mut next = Some(first);
        while let Some(rank) = next.filter(|&rank| !is_taken[rank]) {
            is_taken[rank] = true;
            walks[sides[rank][0].0].push(rank);
            next = starting_at.get(&sides[rank][1]).copied();
        }
    }
    walks
}
