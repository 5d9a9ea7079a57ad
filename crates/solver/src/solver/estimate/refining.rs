//! The solver's answer to an error that is too large: finer numerics, where the case leaves them
//! open.

use boltzmix_core::math::largest;
use boltzmix_core::space::{minus, norm};

use super::companion::PROFILE_ALLOWANCE;
use super::estimation::{REMAINDER, aim};
use crate::problem::{Numerics, Problem, Setting};
use crate::solver::record::{Record, Refinement};
use crate::solver::renewal::LEFT_BY_DEFECT;
use crate::trust::{Estimate, roughness};

/// The most times that the solver refines on its own.
const MAX_REFINEMENTS: usize = 7;
/// It gives up when two refinements together have left more than this share of the error.
const STALLED: f64 = 0.7;
/// A refinement is to leave this share of the error aimed at, since another would cost a further estimate.
const MARGIN: f64 = 0.7;
/// The most that it multiplies the work by, unless its first rung does. Beyond that the causes are sought anew.
const MOST_WORK: f64 = 10.0;
/// The least that a rung counts as multiplying the work by.
const LEAST_WORK: f64 = 1.02;
/// A cause below this share of the error is not worth any work.
const NEGLIGIBLE: f64 = 0.2;

/// Finer numerics, and what changed.
pub struct Proposal {
    /// The problem with them.
    pub problem: Problem,
    /// In words.
    pub description: String,
}

/// The refinement of what causes an `estimate`; `None` if none is needed, allowed or of use.
pub fn for_accuracy(
    problem: &Problem,
    record: &Record,
    estimate: &Estimate,
    roughness: &[f64],
) -> Option<Proposal> {
    let refinements = with_this_operator(problem, record);
    let earlier = refinements
        .iter()
        .rev()
        .nth(1)
        .and_then(|r| r.error_estimate);
    let &(cause, worst) = estimate.causes.first()?;
    // Refining other settings may only have uncovered this one.
    let first = Numerics::choose(&problem.case, &problem.survey);
    let is_tried = first.describe(cause) != problem.numerics.describe(cause)
        || cause == Setting::Elements && first.nodes != problem.numerics.nodes;
    let is_stalled = is_tried && earlier.is_some_and(|earlier| estimate.error > STALLED * earlier);
    if is_stalled || refinements.len() >= MAX_REFINEMENTS {
        return None;
    }
    // Refining the rest is a waste while what the case fixes causes most of the error.
    let is_fixed = !cause.is_free(&problem.case) || problem.refined(cause).is_none();
    if is_fixed && worst > aim(problem) {
        return None;
    }
    if cause == Setting::Collisions {
        let allowed = PROFILE_ALLOWANCE * aim(problem);
        // No defect at a few places makes up for modes that are so far off.
        if LEFT_BY_DEFECT * worst > allowed {
            return Some(spectral(problem));
        }
        // The judge shows all of the modes' error, so that needs no margin.
        if estimate.error <= problem.accuracy() && worst <= allowed {
            return None;
        }
    }
    let mut causes = estimate.causes.clone();
    // The steps of a captured front shorten with its elements.
    if record.steps.has_captured && cause == Setting::Elements {
        causes.retain(|cause| cause.0 != Setting::Step);
    }
    propose(
        problem,
        &climb(problem, estimate.error, causes, roughness),
        roughness,
    )
}

/// The rungs that should bring an `error` with these `causes` below the aim. Each is that which removes the
/// most error for its work.
fn climb(
    problem: &Problem,
    error: f64,
    mut causes: Vec<(Setting, f64)>,
    roughness: &[f64],
) -> Vec<Setting> {
    let sum = |causes: &[(Setting, f64)]| causes.iter().map(|cause| cause.1).sum::<f64>();
    // The causes may lie in different values, or cancel, so they need not add up to the error.
    let scale = (error / sum(&causes)).min(1.0);
    let (mut rungs, mut finer) = (Vec::new(), problem.clone());
    loop {
        let left = largest(causes.iter().map(|cause| cause.1)).max(scale * sum(&causes));
        if !rungs.is_empty() && left <= MARGIN * aim(problem) {
            return rungs;
        }
        let step = |(at, &(setting, error)): (usize, &(Setting, f64))| {
            // Only a new run tells which elements to split next, and what is left of an operator's error, which
            // often falls far faster.
            let is_once = matches!(setting, Setting::Elements | Setting::Collisions)
                || Setting::OF_COLLISIONS.contains(&setting);
            if is_once && rungs.contains(&setting) {
                return None;
            }
            let next = with_rungs(problem, &[&rungs[..], &[setting]].concat(), roughness);
            let worth = error / (next.work() / finer.work()).max(LEAST_WORK).ln();
            (next.numerics != finer.numerics && error > NEGLIGIBLE * left)
                .then_some((worth, at, next))
        };
        let best = (causes.iter().enumerate().filter_map(step)).max_by(|a, b| a.0.total_cmp(&b.0));
        let is_affordable =
            |next: &Problem| rungs.is_empty() || next.work() <= MOST_WORK * problem.work();
        let Some((_, at, next)) = best.filter(|best| is_affordable(&best.2)) else {
            return rungs;
        };
        rungs.push(causes[at].0);
        causes[at].1 *= REMAINDER;
        finer = next;
    }
}

/// The one refinement that a run gets if it, or its companion, blows up.
pub fn for_stability(problem: &Problem, record: &Record) -> Option<Proposal> {
    if problem.is_modal() {
        return Some(spectral(problem));
    }
    let mut earlier = with_this_operator(problem, record).iter();
    let has_had_it = earlier.any(|refinement| refinement.error_estimate.is_none());
    if has_had_it || !record.adapts || !record.numerics.conserve {
        return None;
    }
    let settings = [
        Setting::Elements,
        Setting::PointsX,
        Setting::Points,
        Setting::Sphere,
    ];
    propose(problem, &settings, &vec![1.0; problem.mesh.elements()])
}

fn spectral(problem: &Problem) -> Proposal {
    Proposal {
        problem: problem.spectral(),
        description: "refined numerics.collisions to Spectral".into(),
    }
}

/// A run's refinements, but for those before the spectral operator took over, whose errors were the modes'.
fn with_this_operator<'a>(problem: &Problem, record: &'a Record) -> &'a [Refinement] {
    let is_switch = |refinement: &Refinement| {
        !problem.is_modal() && refinement.description.contains(Setting::Collisions.field())
    };
    record
        .refinements
        .rsplit(is_switch)
        .next()
        .unwrap_or_default()
}

fn propose(problem: &Problem, rungs: &[Setting], roughness: &[f64]) -> Option<Proposal> {
    let finer = with_rungs(problem, rungs, roughness);
    let changes = changes(&problem.numerics, &finer.numerics);
    (!changes.is_empty()).then(|| Proposal {
        description: format!("refined {}", changes.join(", ")),
        problem: finer,
    })
}

/// The problem one rung finer for each entry of `settings` that its case leaves open.
fn with_rungs(problem: &Problem, settings: &[Setting], roughness: &[f64]) -> Problem {
    let mut settings = settings.to_vec();
    settings.retain(|setting| setting.is_free(&problem.case));
    let (to_split, corners) = (
        roughness::chosen(roughness),
        roughness::chosen_corners(problem, roughness),
    );
    // A cut renumbers no cell, but halved lines do.
    settings.sort_by_key(|&setting| setting == Setting::Corners);
    let refine = |finer: Problem, setting: &Setting| {
        let numerics = match setting {
            // In a plane one node more costs less than a split, and does more for a smooth flow.
            Setting::Elements if can_raise_order(&finer) => Some(Numerics {
                nodes: finer.numerics.nodes + 1,
                ..finer.numerics.clone()
            }),
            Setting::Elements if problem.survey.has_mesh() => {
                finer.split(|element| to_split[element])
            }
            Setting::Corners => finer.graded(|corner| {
                corners
                    .iter()
                    .any(|&place| norm(minus(place, corner.place)) < 1e-9)
            }),
            _ => finer.refined(*setting),
        };
        numerics.map_or_else(|| finer.clone(), |numerics| finer.rediscretised(numerics))
    };
    settings.iter().fold(problem.clone(), refine)
}

fn can_raise_order(problem: &Problem) -> bool {
    // The highest order is left for the estimate.
    let has_room = problem.numerics.nodes + 1 < *problem.survey.dimension().nodes().end();
    problem.survey.dimension().is_costly() && problem.case.numerics.nodes.is_none() && has_room
}

fn changes(old: &Numerics, new: &Numerics) -> Vec<String> {
    let change = |setting: Setting| {
        let is_single_grid = setting == Setting::TransportPoints && new.transport_points.is_none();
        let (old, new) = (old.describe(setting), new.describe(setting));
        (old != new && !is_single_grid).then(|| format!("{} from {old} to {new}", setting.field()))
    };
    let settings = (Setting::ALL.into_iter())
        .filter(|&setting| setting != Setting::PointsX || new.directions.is_none());
    let nodes = (old.nodes != new.nodes)
        .then(|| format!("numerics.nodes from {} to {}", old.nodes, new.nodes));
    settings.filter_map(change).chain(nodes).collect()
}

#[cfg(test)]
mod tests {
    use boltzmix_case::Case;

    use super::*;

    fn rungs(causes: &[(Setting, f64)]) -> Vec<Setting> {
        let text = r#"(gas: (model: Vss, species: [(name: "Ar")]), initial: (knudsen: 1, temperature: 300),
            domain: Slab(length: 1e-3, left: Wall(temperature: 320), right: Wall), solve: Transient(end: 1e-5))"#;
        let problem = Problem::new(&Case::from_text(text, None, Default::default()).unwrap());
        let error = causes.iter().map(|cause| cause.1).sum();
        climb(
            &problem,
            error,
            causes.into(),
            &vec![1.0; problem.mesh.elements()],
        )
    }

    #[test]
    fn a_cheap_rung_goes_before_a_costly_one_and_may_spare_it() {
        use Setting::*;
        assert_eq!(
            rungs(&[(HalfWidth, 0.003), (TransportPoints, 0.0028)]),
            [TransportPoints]
        );
        assert_eq!(
            rungs(&[(Step, 0.03), (TransportPoints, 1e-4)]),
            [Step, Step]
        );
        assert_eq!(rungs(&[(Radial, 0.03)]), [Radial]);
        let both = rungs(&[(HalfWidth, 0.005), (TransportPoints, 0.005)]);
        assert_eq!(both, [TransportPoints, HalfWidth]);
    }
}
