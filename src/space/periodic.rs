//! Joins the sides of periodic boundaries.

use std::collections::HashMap;

use super::layout::Layout;
use super::side::Side;
use super::{Point, between, minus, norm};

/// Two ends match within this share of their side's length.
const TOLERANCE: f64 = 1e-5;

/// The partner of every side on a boundary that `is_periodic`. Each such boundary must be a
/// translated copy of another, side for side; the error is one that is not.
pub fn partners(layout: &Layout, is_periodic: &[bool]) -> Result<HashMap<Side, Side>, usize> {
    let periodic = || (0..is_periodic.len()).filter(|&boundary| is_periodic[boundary]);
    let sides = |boundary: usize| -> Vec<Side> {
        let own = layout.rim().filter(|side| side.1 == boundary);
        own.map(|side| side.0).collect()
    };
    let mut partners = HashMap::new();
    for boundary in periodic() {
        let own = sides(boundary);
        if own.iter().any(|side| partners.contains_key(side)) {
            continue;
        }
        let is_free = |others: &Vec<Side>| !others.iter().any(|side| partners.contains_key(side));
        let found = (periodic().map(sides).filter(is_free))
            .find_map(|others| images(layout, &own, &others))
            .ok_or(boundary)?;
        partners.extend(
            own.into_iter()
                .zip(found)
                .flat_map(|(a, b)| [(a, b), (b, a)]),
        );
    }
    Ok(partners)
}

/// For each of the `own` sides, the one of the `others` that a common translation takes it to.
fn images(layout: &Layout, own: &[Side], others: &[Side]) -> Option<Vec<Side>> {
    let centre = |sides: &[Side]| -> Point {
        let middles = sides
            .iter()
            .map(|&side| layout.ends(side))
            .map(|[a, b]| between(a, b, 0.5));
        [0, 1].map(|axis| {
            middles.clone().map(|middle| middle[axis]).sum::<f64>() / sides.len() as f64
        })
    };
    let shift = minus(centre(own), centre(others));
    let image = |&side: &Side| {
        let [from, to] = layout.ends(side).map(|end| minus(end, shift));
        others.iter().copied().find(|&other| {
            // The gas lies on the other hand, so the image runs the other way.
            let [last, first] = layout.ends(other);
            norm(minus(from, first)).max(norm(minus(to, last))) <= TOLERANCE * norm(minus(to, from))
        })
    };
    (own.len() == others.len()).then(|| own.iter().map(image).collect())?
}
