//! The solver's answer to an error that is too large: finer numerics, where the case leaves them
//! open.

use super::estimation::aim;

use crate::problem::{MOST_DEFECT_STEPS, Numerics, Problem, SPHERE_IN_TIME, Setting};
use crate::solver::record::{Record, Refinement};
use crate::trust::{Estimate, MAIN_CAUSE, roughness};
use boltzmix_core::space::{minus, norm};

/// The most times that the solver refines on its own.
const MAX_REFINEMENTS: usize = 7;
/// It gives up when two refinements together have left more than this share of the error.
const STALLED: f64 = 0.7;
/// A main cause is refined if it makes this share of the error aimed at.
const SHARE_OF_AIM: f64 = 0.3;
/// A cause of so many times the error aimed at takes more than one step at once.
pub const FAR_OFF: f64 = 3.0;
/// The most that the error of a spectral grid grows by when its box is widened once.
const COARSENED: f64 = 3.0;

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
    let &(cause, largest) = estimate.causes.first()?;
    // Refining other settings may only have uncovered this one.
    let first = Numerics::choose(&problem.case, &problem.survey);
    let is_tried = first.describe(cause) != problem.numerics.describe(cause)
        || cause == Setting::Elements && first.nodes != problem.numerics.nodes;
    let is_stalled = is_tried && earlier.is_some_and(|earlier| estimate.error > STALLED * earlier);
    if is_stalled || refinements.len() >= MAX_REFINEMENTS {
        return None;
    }
    let least = (SHARE_OF_AIM * aim(problem))
        .max(MAIN_CAUSE * largest)
        .min(largest);
    let mut settings = Vec::new();
    for &(setting, error) in estimate.causes.iter().filter(|cause| cause.1 >= least) {
        let is_far_off = error > FAR_OFF * aim(problem);
        let steps = match setting {
            Setting::TransportPoints => 1 + usize::from(is_far_off),
            Setting::Sphere => {
                let next = problem.refined(setting).map(|finer| finer.sphere);
                let is_short = next.is_some_and(|next| next < SPHERE_IN_TIME);
                1 + usize::from(Setting::Step.applies_to(problem) && is_short)
            }
            // A cut adds only a cell or two, and may leave half of the error.
            Setting::Corners => (error / (SHARE_OF_AIM * aim(problem)))
                .log2()
                .ceil()
                .max(1.0) as usize,
            // No defect at a few places makes up for modes that are far off.
            Setting::Collisions if is_far_off => MOST_DEFECT_STEPS + 1,
            _ => 1,
        };
        settings.extend(std::iter::repeat_n(setting, steps));
    }
    // A wider box is a coarser grid too. More points across cost far more than those along x, so
    // they come with it only if their own error could come to matter.
    let of_points = estimate
        .causes
        .iter()
        .find(|cause| cause.0 == Setting::Points);
    if settings.contains(&Setting::HalfWidth) && Setting::HalfWidth.is_free(&problem.case) {
        settings.retain(|setting| !matches!(setting, Setting::PointsX | Setting::Points));
        settings.push(Setting::PointsX);
        let could_matter =
            of_points.is_some_and(|cause| COARSENED * cause.1 >= SHARE_OF_AIM * aim(problem));
        settings.extend(
            (could_matter || problem.survey.dimension().has_polar_ordinates())
                .then_some(Setting::Points),
        );
    }
    // The steps of a captured front shorten with its elements.
    if record.steps.has_captured && settings.first() == Some(&Setting::Elements) {
        settings.retain(|&setting| setting != Setting::Step);
    }
    // Refining the rest is a waste while what the case fixes causes most of the error.
    let is_fixed = |cause: &&(Setting, f64)| {
        !cause.0.is_free(&problem.case) || problem.refined(cause.0).is_none()
    };
    let fixed = estimate
        .causes
        .iter()
        .find(is_fixed)
        .map_or(0.0, |cause| cause.1);
    if fixed >= largest && fixed > aim(problem) {
        return None;
    }
    propose(problem, settings, roughness)
}

/// The one refinement that a run gets if it, or its companion, blows up.
pub fn for_stability(problem: &Problem, record: &Record) -> Option<Proposal> {
    if problem.is_modal() {
        return Some(Proposal {
            problem: problem.spectral(),
            description: "refined numerics.collisions to Spectral".into(),
        });
    }
    let mut earlier = with_this_operator(problem, record).iter();
    let has_had_it = earlier.any(|refinement| refinement.error_estimate.is_none());
    if has_had_it || !record.adapts || !record.numerics.conserve {
        return None;
    }
    let settings = vec![
        Setting::Elements,
        Setting::PointsX,
        Setting::Points,
        Setting::Sphere,
    ];
    propose(problem, settings, &vec![1.0; problem.mesh.elements()])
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

fn propose(problem: &Problem, mut settings: Vec<Setting>, roughness: &[f64]) -> Option<Proposal> {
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
            Setting::HalfWidth => {
                (finer.refined(*setting)).map(|_| finer.numerics.clone().widened())
            }
            _ => finer.refined(*setting),
        };
        numerics.map_or_else(|| finer.clone(), |numerics| finer.rediscretised(numerics))
    };
    let finer = settings.iter().fold(problem.clone(), refine);
    let changes = changes(&problem.numerics, &finer.numerics);
    (!changes.is_empty()).then(|| Proposal {
        description: format!("refined {}", changes.join(", ")),
        problem: finer,
    })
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
