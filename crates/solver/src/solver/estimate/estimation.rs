//! The error of a run that has reached its end, and the settings that cause it.

use std::sync::Arc;

use boltzmix_backend::Device;
use boltzmix_core::math::largest;
use boltzmix_core::space::{Cut, Dimension};

use super::companion::{Comparison, NoResult, PROFILE_ALLOWANCE, Part, SETTLED, Subject, parts};

use crate::error::Error;
use crate::flow::{Flow, Frame};
use crate::problem::{Problem, Setting};
use crate::solver::defect::Defect;
use crate::solver::renewal::LEFT_BY_DEFECT;
use crate::solver::{Method, fallback, memory};
use crate::trust::{Estimate, Gauge, Readings};

/// The error over its change in a companion, which removes most of it but not all.
const SAFETY: f64 = 1.5;
/// The share of the accuracy that the solver refines for, as an estimate can be low.
const AIM: f64 = 0.7;
/// The same in a plane, where a refinement takes minutes.
const PLANE_AIM: f64 = 0.9;
/// Below this accuracy, the parts of the first numerics have errors as large as that wanted. Their
/// changes can then cancel in a companion, and hide what it has left of each.
const TIGHT: f64 = 5e-3;
/// The share of a part's error that one rung is taken to leave.
pub const REMAINDER: f64 = 0.35;

/// The causes of a transient's error are sought up to the snapshot that has this share of it.
const SHOWN: f64 = 0.8;

/// The parts of a plane's mesh.
const OF_MESH: [Part; 2] = [Part::Mesh, Part::Corners];

/// What each part changes of the readings.
type Shares = Vec<(Part, Readings)>;

/// The estimated error at which the solver stops refining.
pub fn aim(problem: &Problem) -> f64 {
    problem.accuracy()
        * match problem.survey.dimension() {
            Dimension::Point | Dimension::Line => AIM,
            Dimension::Plane => PLANE_AIM,
        }
}

/// Estimates the error of a run that `method` took to `frame` in so many `iterations`, and stores
/// each flux's own in its `flows`.
pub fn estimate(
    frame: &Frame,
    flows: &mut [Flow],
    method: &Method,
    iterations: usize,
    device: &Device,
) -> Result<Result<Estimate, NoResult>, Error> {
    let problem = &frame.problem;
    let gauge = Gauge::new(frame, flows);
    let subject = Subject {
        readings: gauge.read(flows),
        frame,
        flows,
        sweeps: iterations * usize::from(matches!(method, Method::Sweep { .. })),
        bytes: memory::at_rest(problem, method, device),
        enough: aim(problem) / SAFETY,
        gauge,
        device,
    };
    let comparison = match subject.compare(&parts(problem), flows.len())? {
        Ok(comparison) => comparison,
        Err(reason) => return Ok(Err(reason)),
    };
    let can_refine = (Setting::ALL.iter()).any(|&setting| {
        setting.is_free(&problem.case) && (setting != Setting::Collisions || problem.is_modal())
    });
    let limit = if can_refine {
        aim(problem)
    } else {
        problem.accuracy()
    };
    let (errors, shares) = errors_and_shares(&subject, &comparison, limit)?;
    let mut estimate = subject.gauge.estimate(&errors);
    if estimate.error > limit {
        estimate.causes = causes(&subject, &shares, comparison.worst.as_ref())?;
    }
    if let Some(error) = spoilt_profiles(&subject, &comparison)? {
        estimate
            .causes
            .retain(|cause| cause.0 != Setting::Collisions);
        estimate.causes.push((Setting::Collisions, error));
        estimate.causes.sort_by(|a, b| b.1.total_cmp(&a.1));
    }
    // Sweeps on the modes converge more slowly, so they stop with errors as large as the change in a small load.
    let unsettled = match *method {
        Method::Sweep { tolerance, .. } if problem.keeps_modes() => tolerance
            .max(SETTLED * estimate.error / SAFETY)
            .min(estimate.error),
        _ => 0.0,
    };
    let Subject { gauge, .. } = subject;
    gauge.annotate(
        problem,
        flows,
        &errors,
        [unsettled, estimate.error.max(problem.accuracy())],
    );
    Ok(Ok(estimate))
}

/// The error of each reading, from the `comparison` with a companion that is richer in all parts. If that passes a
/// `limit`, also the shares of the parts.
fn errors_and_shares(
    subject: &Subject,
    comparison: &Comparison,
    limit: f64,
) -> Result<(Readings, Shares), Error> {
    let (problem, gauge, snapshots) = (&subject.frame.problem, &subject.gauge, subject.flows.len());
    let (mut parts, mut whole) = (parts(problem), comparison.change.clone());
    let mut errors = whole.abs() * SAFETY;
    if problem.accuracy() < TIGHT {
        let shares = share_among(subject, &parts, (&whole, snapshots), true)?;
        let uncancelled: Readings = shares.iter().map(|share| share.1.abs()).sum();
        return Ok((errors.sup(&(uncancelled * REMAINDER)), shares));
    }
    // At a singular corner other directions move the loads to and fro, which can hide the error of the mesh.
    let is_singular = (problem.numerics.cuts.iter()).any(|cut| matches!(cut, Cut::Corner(_)));
    if is_singular && let Ok(found) = subject.compare(&OF_MESH, snapshots)? {
        errors = errors.sup(&(found.change.abs() * SAFETY));
        if gauge.error(&found.change) > gauge.error(&whole) {
            (parts, whole) = (OF_MESH.into(), found.change);
        }
    }
    if gauge.error(&errors) <= limit {
        return Ok((errors, Vec::new()));
    }
    // Where each part is tried alone, the likeliest goes first.
    let is_mostly = |part: &Readings| 2.0 * gauge.error(part) > gauge.error(&whole);
    if problem.survey.dimension().is_costly()
        && comparison.of_defect.as_ref().is_some_and(is_mostly)
    {
        parts.sort_by_key(|&part| part != Part::Collisions);
    }
    Ok((errors, share_early(subject, &parts, &whole)?))
}

/// The modes' error in the profiles, if it is too large even where the accuracy does not hold those.
fn spoilt_profiles(subject: &Subject, comparison: &Comparison) -> Result<Option<f64>, Error> {
    let problem = &subject.frame.problem;
    let left = if problem.numerics.defect > 0 {
        LEFT_BY_DEFECT
    } else {
        1.0
    };
    let spoilt = |comparison: &Comparison| {
        let error = SAFETY
            * left
            * subject
                .gauge
                .estimate(comparison.of_defect.as_ref()?)
                .profiles;
        (problem.is_modal() && error > PROFILE_ALLOWANCE * aim(problem)).then_some(error)
    };
    if spoilt(comparison).is_none() {
        return Ok(None);
    }
    // The profiles of that companion may not have settled on its finer grids before it took the defect.
    let alone = subject.compare(&[Part::Collisions], subject.flows.len())?;
    Ok(spoilt(alone.as_ref().unwrap_or(comparison)))
}

/// Like [`share_among`], from as few of a transient's snapshots as show most of the `whole` change.
fn share_early(subject: &Subject, parts: &[Part], whole: &Readings) -> Result<Shares, Error> {
    let gauge = &subject.gauge;
    let shown = |snapshots: usize| gauge.error(&gauge.until(whole, snapshots)) / gauge.error(whole);
    let counts: Vec<usize> = (1..subject.flows.len()).collect();
    let snapshots = 1 + counts.partition_point(|&count| shown(count) < SHOWN);
    let (early, scale) = (gauge.until(whole, snapshots), shown(snapshots).recip());
    let mut shares = share_among(subject, parts, (&early, snapshots), false)?;
    shares.iter_mut().for_each(|share| share.1 *= scale);
    Ok(shares)
}

/// The share of each part in the `whole` change of so many `snapshots`. It stops once they explain that, unless
/// `all` are wanted.
///
/// One part more is enriched at a time, so that the shares add up even where errors do not. In a plane, where that
/// costs too much, each is enriched alone.
fn share_among(
    subject: &Subject,
    parts: &[Part],
    (whole, snapshots): (&Readings, usize),
    all: bool,
) -> Result<Shares, Error> {
    let negligible = (0.5 * subject.enough).max(0.1 * subject.gauge.error(whole));
    let is_alone = subject.frame.problem.survey.dimension().is_costly();
    let change = |parts: &[Part]| {
        Ok::<_, Error>(
            subject
                .compare(parts, snapshots)?
                .ok()
                .map(|found| found.change),
        )
    };
    let (mut parts, mut whole, mut shares) = (parts, whole.clone(), Vec::new());
    // One companion without the judge tells whether the other parts matter at all.
    if let ([others @ .., Part::Collisions], false) = (parts, is_alone)
        && let Some(rest) = change(others)?
    {
        shares.push((Part::Collisions, &whole - &rest));
        (parts, whole) = (others, rest);
    }
    let [mut explained, mut shown] = [(); 2].map(|()| &whole * 0.0);
    for (index, &part) in parts.iter().enumerate() {
        // Parts that are enriched alone may each show the same error.
        let left = match is_alone {
            true => (whole.abs() - &shown).map(|left: f64| left.max(0.0)),
            false => &whole - &explained,
        };
        if !all && subject.gauge.error(&left) <= negligible {
            break;
        }
        let share = match is_alone {
            true => change(&[part])?,
            false if index + 1 == parts.len() => None,
            false => change(&parts[..=index])?.map(|both| both - &explained),
        };
        let share = share.unwrap_or_else(|| &whole - &explained);
        explained += &share;
        shown += share.abs();
        shares.push((part, share));
    }
    Ok(shares)
}

/// The error of each setting, the largest first. The operators differed most on `worst`.
fn causes(
    subject: &Subject,
    shares: &[(Part, Readings)],
    worst: Option<&Frame>,
) -> Result<Vec<(Setting, f64)>, Error> {
    let mut causes = Vec::new();
    for (part, share) in shares {
        let error = SAFETY * subject.gauge.error(share);
        match (part, worst) {
            (Part::Mesh, _) => causes.push((Setting::Elements, error)),
            (Part::Corners, _) => causes.push((Setting::Corners, error)),
            (Part::Transport, _) => causes.push((Setting::TransportPoints, error)),
            (Part::Directions, _) => causes.push((Setting::Directions, error)),
            (Part::Steps, _) => causes.push((Setting::Step, error)),
            (Part::Boxes, _) => causes.push((Setting::HalfWidth, error)),

            (Part::Collisions, _) if subject.frame.problem.is_modal() => {
                causes.push((Setting::Collisions, error))
            }
            (Part::Collisions, Some(worst)) if error > 0.25 * aim(&subject.frame.problem) => {
                let shares = || share_out(subject, worst, error);
                causes.extend(fallback::if_any(&subject.device.ranks, shares)?.unwrap_or_default())
            }
            (Part::Collisions, None) if subject.frame.problem.is_linear() => {
                causes.push((Setting::Points, error))
            }
            (Part::Collisions, _) => {}
        }
    }
    causes.sort_by(|a, b| b.1.total_cmp(&a.1));
    Ok(causes)
}

/// Shares the operator's `error` among its settings, by what each changes on the `worst` state.
fn share_out(subject: &Subject, worst: &Frame, error: f64) -> Result<Vec<(Setting, f64)>, Error> {
    let problem = &subject.frame.problem;
    let worst = Frame {
        kept: worst.resampled(problem, &worst.ranks),
        problem: Arc::clone(problem),
        time: worst.time,
        ranks: worst.ranks.clone(),
    };
    let (mut sizes, mut settings) = (Vec::new(), Setting::OF_COLLISIONS.to_vec());
    settings.retain(|setting| setting.applies_to(problem));
    for &setting in &settings {
        sizes.push(Defect::new(problem, &[setting], subject.device)?.size(&worst)?);
    }
    let largest = largest(sizes.iter().copied()).max(f64::MIN_POSITIVE);
    let errors = sizes.into_iter().map(|size| error * size / largest);
    Ok(settings.into_iter().zip(errors).collect())
}
