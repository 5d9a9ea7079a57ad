//! Starts from an earlier result: as a guess for sweeps, or as the initial state of a transient.

use std::borrow::Cow;
use std::sync::Arc;

use boltzmix_case::{Case, Formula, GasState};
use boltzmix_core::math::{largest, span};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::{Dimension, Geometry, stray_place};

use super::Solver;
use crate::error::Error;
use crate::flow::{Frame, Kept};
use crate::problem::{Origin, Problem, SiMaxwellian, is_swept};

/// The share of its width by which a transient's slab may differ from that of its origin,
const SAME_WIDTH: f64 = 1e-6;
/// and the most by which a plane region may: in its extent, and in its rim beyond what cutting curves
/// into sides explains.
const SAME_RIM: f64 = 1e-2;

/// Refuses an `earlier` state that is no guess at a steady problem.
pub fn check_guess(problem: &Problem, earlier: &Problem) -> Result<(), Error> {
    if !is_swept(&problem.case) {
        return Err(refusal(
            "a march starts from `initial`; leave out solve.method, or use a Transient",
        ));
    }
    if problem.species() != earlier.species() {
        return Err(other_species(&problem.case, &earlier.case));
    }
    check_kind(problem, earlier)
}

/// The transient `case` that starts from an `earlier` state, whose clock is set back to zero.
pub fn continuing(case: &Case, earlier: &Frame) -> Result<Problem, Error> {
    let from = &*earlier.problem;
    if case.species() != from.case.species() {
        return Err(other_species(case, &from.case));
    }
    if case.gradients.is_some() || from.case.gradients.is_some() {
        return Err(refusal(
            "a transient with gradients along a channel starts from `initial`",
        ));
    }
    let mut case = case.clone();
    case.inherited = (0..from.species())
        .map(|s| extremes(earlier, s).iter().map(constant).collect())
        .collect();
    let problem = Problem::new(&case);
    check_kind(&problem, from)?;
    check_size(&problem, from)?;
    if let Some((is, was)) = case.domain.geometry().zip(from.case.domain.geometry()) {
        check_shape(is, was, problem.survey.region.length)?;
    }

    // Distributions are carried between boxes of one centre.
    let (mut numerics, centre) = (problem.numerics.clone(), from.numerics.centre);
    if problem.survey.has_layer() && centre[0] != 0.0 {
        return Err(refusal(
            "its gas streams along x through a domain with no ends, and this one has some",
        ));
    }
    let shift = largest((0..3).map(|axis| (centre[axis] - numerics.centre[axis]).abs()));
    for (width, asked) in numerics
        .half_width
        .iter_mut()
        .zip(&case.numerics.half_width)
    {
        *width += shift * f64::from(asked.is_none());
    }
    numerics.centre = centre;
    let mut problem = problem.rediscretised(numerics);
    problem.origin = Some(Arc::new(Frame {
        kept: Kept::Values(earlier.ranks.gather(earlier.values().into())),
        problem: Arc::clone(&earlier.problem),
        time: earlier.time,
        ranks: Ranks::default(),
    }));
    Ok(problem)
}

impl Solver {
    /// Gives a resumed transient the state that it starts again from, to estimate or refine.
    pub fn with_origin(mut self, origin: Option<Arc<dyn Origin>>) -> Self {
        if origin.is_some() {
            Arc::make_mut(&mut self.simulation.problem).origin = origin;
        }
        self
    }
}

impl Origin for Frame {
    fn state_for(&self, problem: &Problem, ranks: &Ranks) -> Vec<f64> {
        self.carried_to(problem, ranks)
    }

    fn parts(&self) -> (&Problem, Cow<'_, [f64]>) {
        (&self.problem, self.values())
    }
}

/// Maxwellians that span one species' state: the extremes of its moments, and of the streams that
/// it is made of, which the moments of a rarefied gas do not show.
fn extremes(frame: &Frame, species: usize) -> Vec<SiMaxwellian> {
    let (problem, flow) = (&frame.problem, frame.flow());
    let moments: Vec<_> = (0..problem.mesh.nodes())
        .map(|node| Some(flow.at_node(node)))
        .collect();
    let table = flow.fields_of(&vec![[0.0; 2]; moments.len()], &moments);
    let column = |quantity: &str| {
        let mut columns = table.columns.iter();
        let own =
            columns.find(|column| (column.quantity, column.species) == (quantity, Some(species)));
        &own.expect("every species has these moments").values
    };
    let densities = column("n");
    let weighted = (densities.iter().enumerate()).map(|(node, n)| n * problem.mesh.weight(node));
    let density = weighted.sum::<f64>().max(0.0);
    let (temperatures, velocities) = (column("T"), ["ux", "uy", "uz"].map(column));
    let local = (0..densities.len()).map(|node| SiMaxwellian {
        density,
        temperature: temperatures[node],
        velocity: velocities.map(|velocity| velocity[node]),
    });
    let streams = problem.survey.maxwellians.iter().flatten().copied();
    // Rounding must not break a symmetry, and an empty place has no temperature.
    let mirrors = [false, problem.symmetry.mirror_y, problem.symmetry.mirror_z];
    let states: Vec<SiMaxwellian> = (streams
        .chain(local)
        .filter(|stream| stream.temperature > 0.0))
    .map(|stream| SiMaxwellian {
        density,
        velocity: [0, 1, 2].map(|axis| match mirrors[axis] {
            true => problem.survey.centre[axis],
            false => stream.velocity[axis],
        }),
        ..stream
    })
    .collect();

    let mut extremes = Vec::new();
    for part in 0..4 {
        let size = |own: &SiMaxwellian| *own.velocity.get(part).unwrap_or(&own.temperature);
        let order = |a: &&SiMaxwellian, b: &&SiMaxwellian| size(a).total_cmp(&size(b));
        extremes.extend(states.iter().min_by(order).copied());
        extremes.extend(states.iter().max_by(order).copied());
    }
    let (least, most) = span(densities.iter().map(|n| n.max(0.0)));
    extremes.extend([least, most].map(|density| SiMaxwellian {
        density,
        ..states[0]
    }));
    extremes
}

fn constant(state: &SiMaxwellian) -> GasState {
    GasState {
        density: Formula::constant(state.density),
        temperature: Formula::constant(state.temperature),
        velocity: state.velocity.map(Formula::constant),
    }
}

fn check_kind(problem: &Problem, earlier: &Problem) -> Result<(), Error> {
    let kind = |own: &Problem| match own.survey.region.dimension {
        Dimension::Point => "a homogeneous gas",
        Dimension::Line if own.survey.start.is_shock() => "a shock",
        Dimension::Line => "a slab",
        Dimension::Plane => "a plane region",
    };
    let [is, was] = [problem, earlier].map(kind);
    match is == was {
        true => Ok(()),
        false => Err(refusal(format!("it is {was}, and this case is {is}"))),
    }
}

fn check_size(problem: &Problem, earlier: &Problem) -> Result<(), Error> {
    let region = &problem.survey.region;
    let bounds = |own: &Problem| -> Vec<f64> {
        let along = |axis: usize| {
            let places = (0..own.mesh.nodes()).map(|node| own.mesh.position(node)[axis]);
            <[f64; 2]>::from(span(places)).map(|end| end * own.survey.region.length)
        };
        (0..region.dimension.axes()).flat_map(along).collect()
    };
    let (is, was) = (bounds(problem), bounds(earlier));
    let gap = largest(is.iter().zip(&was).map(|(a, b)| (a - b).abs()));
    let allowed = match region.dimension {
        Dimension::Point | Dimension::Line => SAME_WIDTH,
        Dimension::Plane => SAME_RIM,
    };
    if gap > allowed * region.length {
        return Err(refusal(format!(
            "a transient needs the same domain, but the ends of the two are up to {gap:.3e} m apart"
        )));
    }
    Ok(())
}

fn check_shape(is: &Geometry, was: &Geometry, width: f64) -> Result<(), Error> {
    let (is, was) = (is.outline(), was.outline());
    for (one, other, owner) in [(&is, &was, "this case"), (&was, &is, "the earlier one")] {
        if let Some([x, y]) = stray_place(one, other, SAME_RIM * width) {
            return Err(refusal(format!(
                "a transient needs the same domain, but only {owner} has a boundary at \
                 x = {x:.3e} m, y = {y:.3e} m"
            )));
        }
    }
    Ok(())
}

fn other_species(case: &Case, earlier: &Case) -> Error {
    let [is, was] = [case, earlier].map(|own| own.species().join(", "));
    refusal(format!("its species are {was}, and this case's are {is}"))
}

fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("cannot start from the earlier result: {cause}"))
}
