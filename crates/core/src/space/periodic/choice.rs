//! Which periodic sides belong together: as the mesh's file says, and else as their shapes leave no
//! doubt.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::images::{Images, Parts, TOLERANCE};
use super::{Join, Link, partners};
use crate::space::layout::Layout;
use crate::space::side::Side;
use crate::space::{Point, dot, minus, norm};

/// A cell that tiles the plane by shifts has at most three pairs of neighbours, as a hexagon does.
const MOST_SHIFTS: usize = 3;
/// Joined sides may bulge differently by this share of their length: far above the rounding of a
/// file, and below the bulge of an arc of one degree.
const BULGE: f64 = 1e-3;

/// Why a periodic boundary cannot be joined.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    /// The boundary.
    pub boundary: usize,
    /// The reason.
    pub cause: Cause,
}

/// What is wrong with a periodic boundary.
#[derive(Clone, Copy, Debug)]
pub enum Cause {
    /// Nothing periodic is a copy of it.
    Unpaired,
    /// It could be joined in more than one way.
    Ambiguous,
    /// The file joins it to this boundary, which is not periodic.
    Partner(usize),
    /// The file joins it by a turn of so many degrees.
    Turned(f64),
    /// The file joins it to its mirror image.
    Mirrored,
}

/// The joins of all sides on the boundaries that are periodic.
pub fn choose(layout: &Layout, is_periodic: &[bool], links: &[Link]) -> Result<Vec<Join>, Fault> {
    let mut joins = linked(layout, is_periodic, links)?;
    let joined = partners(&joins);
    let rest: Vec<(Side, usize)> = (layout.rim())
        .filter(|(side, boundary)| is_periodic[*boundary] && !joined.contains_key(side))
        .collect();
    let found = unlinked(layout, &rest);
    joins.extend(found.map_err(|fault| explained(layout, links, fault))?);
    match joins.iter().find(|join| !bulge_alike(layout, join)) {
        Some(&[side, _]) => Err(fault(layout, side, Cause::Unpaired)),
        None => Ok(joins),
    }
}

fn boundary(layout: &Layout, (cell, side): Side) -> usize {
    layout.cells[cell].boundaries[side].expect("only the rim is joined")
}

fn fault(layout: &Layout, side: Side, cause: Cause) -> Fault {
    let boundary = boundary(layout, side);
    Fault { boundary, cause }
}

/// The curves of a link that is no shift, and why they cannot be joined.
fn impossible(link: &Link) -> Option<(&[Vec<Side>; 2], Cause)> {
    match link {
        Link::Shift(_) => None,
        Link::Turn(curves, degrees) => Some((curves, Cause::Turned(*degrees))),
        Link::Glide(curves) => Some((curves, Cause::Mirrored)),
    }
}

/// The joins that the file gives. Those with no periodic side only made the mesh regular.
fn linked(layout: &Layout, is_periodic: &[bool], links: &[Link]) -> Result<Vec<Join>, Fault> {
    let is_wanted = |side: &Side| is_periodic[boundary(layout, *side)];
    for (curves, cause) in links.iter().filter_map(impossible) {
        if let [Some(side), Some(_)] =
            (curves.each_ref()).map(|own| own.iter().copied().find(is_wanted))
        {
            return Err(fault(layout, side, cause));
        }
    }
    let given = || {
        links.iter().flat_map(|link| match link {
            Link::Shift(joins) => &joins[..],
            _ => &[],
        })
    };
    let (mut joins, mut partners) = (Vec::new(), HashMap::new());
    for &[a, b] in given().filter(|join| join.iter().all(is_wanted)) {
        match [partners.insert(a, b), partners.insert(b, a)] {
            [None, None] => joins.push([a, b]),
            [Some(known), _] if known == b => {}
            _ => return Err(fault(layout, a, Cause::Ambiguous)),
        }
    }
    let mut both_ways = given().flat_map(|&[a, b]| [[a, b], [b, a]]);
    match both_ways.find(|[side, _]| is_wanted(side) && !partners.contains_key(side)) {
        Some([side, other]) => Err(fault(layout, side, Cause::Partner(boundary(layout, other)))),
        None => Ok(joins),
    }
}

/// A turn in the file is why a boundary has no shifted copy.
fn explained(layout: &Layout, links: &[Link], fault: Fault) -> Fault {
    let is_own = |side: &Side| boundary(layout, *side) == fault.boundary;
    let mut links = links.iter().filter_map(impossible);
    match (
        fault.cause,
        links.find(|link| link.0.iter().flatten().any(is_own)),
    ) {
        (Cause::Unpaired, Some((_, cause))) => Fault { cause, ..fault },
        _ => fault,
    }
}

/// The joins of sides that the file says nothing of. Their places and their names must not disagree.
fn unlinked(layout: &Layout, sides: &[(Side, usize)]) -> Result<Vec<Join>, Fault> {
    match (opposite(layout, sides), by_name(layout, sides)) {
        (None, named) => named,
        (Some(opposite), Err(_)) => Ok(opposite),
        (Some(opposite), Ok(named)) => {
            let partners = partners(&opposite);
            match named.iter().find(|[a, b]| partners.get(a) != Some(b)) {
                Some(&[side, _]) => Err(fault(layout, side, Cause::Ambiguous)),
                None => Ok(opposite),
            }
        }
    }
}

/// Joins each boundary to the only one that is a copy of all of it.
fn by_name(layout: &Layout, sides: &[(Side, usize)]) -> Result<Vec<Join>, Fault> {
    let (parts, mut joins) = (Parts::new(layout, sides.iter().copied()), Vec::new());
    for boundary in parts.boundaries() {
        let mut copies = parts.copies(boundary, |_| true);
        let cause = match (copies.next(), copies.next()) {
            (Some((other, found)), None) => {
                joins.extend(found.into_iter().filter(|_| boundary <= other));
                continue;
            }
            (Some(_), Some(_)) => Cause::Ambiguous,
            (None, _) => Cause::Unpaired,
        };
        return Err(Fault { boundary, cause });
    }
    Ok(joins)
}

/// Joins the sides as those of one cell of a lattice, whatever their names.
fn opposite(layout: &Layout, sides: &[(Side, usize)]) -> Option<Vec<Join>> {
    let sides: Vec<Side> = sides.iter().map(|side| side.0).collect();
    let shifts = shifts(layout, &sides)?;
    let all = Images::new(layout, sides.iter().copied());
    let image = |&side: &Side| {
        let mut images = shifts.iter().filter_map(|&shift| all.of(side, shift));
        let image = images.next()?;
        images.next().is_none().then_some((side, image))
    };
    let images: HashMap<Side, Side> = sides.iter().map(image).collect::<Option<_>>()?;
    let is_mutual = images.iter().all(|(a, b)| images[b] == *a);
    let joins = sides.iter().map(|&side| [side, images[&side]]);
    is_mutual.then(|| joins.filter(|[a, b]| a < b).collect())
}

/// The shifts, both ways, that take all the sides of one direction onto all that face them; `None`
/// if there are more than a lattice has.
fn shifts(layout: &Layout, sides: &[Side]) -> Option<Vec<Point>> {
    let chord = |side: Side| {
        let [from, to] = layout.ends(side);
        minus(to, from)
    };
    // The angle starts again at one radian, where it splits no usual direction in two.
    let angle = |[x, y]: Point| (y.atan2(x) - 1.0).rem_euclid(PI);
    let mut sorted: Vec<_> = (sides.iter().map(|&side| (angle(chord(side)), side))).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut shifts: Vec<Point> = Vec::new();
    for parallel in sorted.chunk_by(|a, b| b.0 - a.0 <= 4.0 * TOLERANCE) {
        let (along, against): (Vec<Side>, Vec<Side>) = (parallel.iter().map(|own| own.1))
            .partition(|&side| dot(chord(side), chord(parallel[0].1)) > 0.0);
        let [along, against] = [along, against].map(|own| Images::new(layout, own));
        let shift = along.shift_from(&against);
        let is_known = |known: &Point| norm(minus(*known, shift)) <= 2.0 * TOLERANCE * norm(shift);
        if along.joined_to(&against).is_some() && !shifts.iter().any(is_known) {
            shifts.extend([shift, shift.map(|part| -part)]);
        }
        if shifts.len() > 2 * MOST_SHIFTS {
            return None;
        }
    }
    Some(shifts)
}

/// Whether two sides with matching ends take the same course between them.
fn bulge_alike(layout: &Layout, join: &Join) -> bool {
    // They run opposite ways, so a bulge out of the gas is one into it.
    let [a, b] = join.map(|(cell, side)| layout.cells[cell].bulge(side));
    (a + b).abs() <= BULGE
}
