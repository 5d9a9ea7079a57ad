//! Reads `domain` and `initial`, each of which limits what the other may be.

use boltzmix_core::gas::Gas;
use boltzmix_core::limits::{ACCURACY, LENGTH, MACH};

use super::state::{self, StateReader};
use super::varying::Extent;
use super::{Context, boundary, plane, tabulated};
use crate::error::Result;
use crate::text::Node;
use crate::{Boundary, Domain, GasState, Solve};

/// The share of its greatest slope that a shock keeps at the ends of a domain chosen for it, and
/// the most over the accuracy.
const TAILS: f64 = 1e-3;
const TAILS_OVER_ACCURACY: f64 = 0.1;

/// The domain and the initial state.
pub type Section = (Domain, Vec<GasState>);

#[derive(Clone, Copy)]
enum Reader {
    /// From the root.
    Line(fn(&Node, &Gas, &Solve, &mut Context) -> Result<Section>),
    Plane(plane::OutlineReader),
}

const DOMAINS: &[(&str, Reader, &[&str])] = &[
    ("Homogeneous", Reader::Line(homogeneous), &[]),
    ("Slab", Reader::Line(slab), &["length", "left", "right"]),
    ("Shock", Reader::Line(shock), &["mach", "length"]),
    (
        "Rectangle",
        Reader::Plane(plane::rectangle),
        &["width", "height", "left", "right", "bottom", "top"],
    ),
    (
        "Annulus",
        Reader::Plane(plane::annulus),
        &["inner_radius", "outer_radius", "inner", "outer"],
    ),
    ("Disc", Reader::Plane(plane::disc), &["radius", "wall"]),
    (
        "Mesh",
        Reader::Plane(plane::mesh),
        &["file", "scale", "boundaries", "otherwise"],
    ),
];

pub fn read(root: &Node, gas: &Gas, solve: &Solve, context: &mut Context) -> Result<Section> {
    let (domain, initial) = (root.require("domain")?, root.require("initial")?);
    let reader = domain.variant(DOMAINS)?;
    initial.allow(&[state::FIELDS, &["file"]].concat())?;
    match reader {
        Reader::Line(read) => read(root, gas, solve, context),
        Reader::Plane(read) => {
            plane::read(read(domain, context)?, domain, initial, gas, solve, context)
        }
    }
}

fn homogeneous(root: &Node, gas: &Gas, solve: &Solve, context: &mut Context) -> Result<Section> {
    let (node, initial) = (root.nearest("domain"), root.nearest("initial"));
    if matches!(solve, Solve::Steady { .. }) {
        return Err(node
            .error("is Homogeneous, which needs a Transient solve: its steady state is just a Maxwellian")
            .with_hint("add solve: Transient(end: …), with a few collision times"));
    }
    let extent = Extent::Fixed("a homogeneous gas is the same everywhere");
    let reader = StateReader {
        gas,
        extent,
        length: None,
        initial: &[],
    };
    Ok((
        Domain::Homogeneous,
        tabulated::read(reader, initial, context)?,
    ))
}

fn slab(root: &Node, gas: &Gas, solve: &Solve, context: &mut Context) -> Result<Section> {
    let (node, initial) = (root.nearest("domain"), root.nearest("initial"));
    let length = node.require("length")?.number(LENGTH)?;
    let reader = StateReader {
        gas,
        extent: Extent::Space(length),
        length: Some(length),
        initial: &[],
    };
    let initial = tabulated::read(reader, initial, context)?;
    let reader = StateReader {
        extent: Extent::of_boundary(solve, None),
        initial: &initial,
        ..reader
    };
    let end = |side| boundary::read(node.require(side)?, reader, &[]);
    let (left, right) = (end("left")?, end("right")?);
    let periodic = [&left, &right].map(|end| matches!(end, Boundary::Periodic));
    if periodic[0] != periodic[1] {
        let side = node.nearest(if periodic[0] { "left" } else { "right" });
        return Err(side
            .error("is Periodic, but the other end is not")
            .with_hint("make both ends Periodic, or neither"));
    }
    Ok((
        Domain::Slab {
            length,
            left,
            right,
        },
        initial,
    ))
}

fn shock(root: &Node, gas: &Gas, _: &Solve, context: &mut Context) -> Result<Section> {
    let (node, initial) = (root.nearest("domain"), root.nearest("initial"));
    let field = node.require("mach")?;
    let supersonic = "a shock needs a supersonic upstream gas: a Mach number above 1";
    let mach = field
        .number(MACH)
        .map_err(|error| error.with_hint(supersonic))?;
    if mach == 1.0 {
        return Err(field.error("must be above 1").with_hint(supersonic));
    }
    let length = node.optional("length", |node| node.number(LENGTH))?;
    if let Some(velocity) = initial.get("velocity") {
        return Err(velocity
            .error("cannot be given for a shock")
            .with_hint("`mach` sets the upstream velocity"));
    }
    let extent = Extent::Fixed("the initial state of a shock is its uniform upstream gas");
    let reader = StateReader {
        gas,
        extent,
        length,
        initial: &[],
    };
    let upstream = tabulated::read(reader, initial, context)?;
    if upstream
        .iter()
        .any(|state| state.temperature != upstream[0].temperature)
    {
        return Err(initial
            .nearest("temperature")
            .error("must be the same for all species")
            .with_hint("the gas upstream of a shock is in equilibrium"));
    }
    let length = length.map_or_else(|| shock_length(root, gas, mach, &upstream), Ok)?;
    Ok((Domain::Shock { mach, length }, upstream))
}

/// Long enough on each side for the tails to fall well below the accuracy.
fn shock_length(root: &Node, gas: &Gas, mach: f64, upstream: &[GasState]) -> Result<f64> {
    let accuracy = (root.nearest("numerics")).optional("accuracy", |node| node.number(ACCURACY))?;
    let tails = accuracy.map_or(TAILS, |accuracy| TAILS.min(TAILS_OVER_ACCURACY * accuracy));
    let densities: Vec<f64> = upstream.iter().map(|own| own.density.eval(0.0)).collect();
    let tail = gas.shock_tail(mach, &densities, upstream[0].temperature.eval(0.0));
    // A tanh's slope falls as 4 exp(−x/tail). Two digits keep the places in the tables round.
    let length = 2.0 * tail * (4.0 / tails).ln();
    let length = format!("{length:.1e}").parse().ok();
    (length.filter(|&length| LENGTH.contains(length))).ok_or_else(|| {
        (root.nearest("initial"))
            .error("has too little or too much gas to choose the shock's `length`")
    })
}
