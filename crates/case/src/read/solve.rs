//! Reads `solve`.

use boltzmix_core::limits::{Bounds, DURATION, MAX_SNAPSHOTS, MAX_STEPS, TOLERANCE};

use super::Context;
use crate::error::Result;
use crate::text::{Node, Value};
use crate::units::rounded;
use crate::wording::number;
use crate::{Hold, Scheme, Solve, SteadyMethod};

type SolveReader = fn(&Node, &mut Context) -> Result<Solve>;

const STEADY: (&str, SolveReader, &[&str]) = (
    "Steady",
    steady,
    &["tolerance", "max_iterations", "method", "step", "hold"],
);
const TRANSIENT: (&str, SolveReader, &[&str]) = (
    "Transient",
    transient,
    &["end", "step", "snapshots", "scheme"],
);
const METHODS: &[(&str, SteadyMethod, &[&str])] = &[
    ("Sweep", SteadyMethod::Sweep, &[]),
    ("March", SteadyMethod::March, &[]),
];
const HOLDS: &[(&str, Hold, &[&str])] = &[
    ("Density", Hold::Density, &[]),
    ("Pressure", Hold::Pressure, &[]),
];
const SCHEMES: &[(&str, Scheme, &[&str])] = &[
    ("Explicit", Scheme::Explicit, &[]),
    ("Implicit", Scheme::Implicit, &[]),
];

/// Output times closer than this share of the run differ by rounding alone.
const SAME_TIME: f64 = 1e-12;

pub fn read(root: &Node, context: &mut Context) -> Result<Solve> {
    let Some(node) = root.get("solve") else {
        let method = SteadyMethod::default();
        return Ok(Solve::Steady {
            tolerance: None,
            max_iterations: None,
            method,
            step: None,
            hold: Hold::default(),
        });
    };
    if !node.is_map() {
        return node.variant(&[STEADY, TRANSIENT])?(node, context);
    }
    // An override of an absent section makes one with no variant name.
    let (_, read_solve, fields) = if node.get("end").is_some() {
        TRANSIENT
    } else {
        STEADY
    };
    node.allow(fields)?;
    read_solve(node, context)
}

fn steady(node: &Node, _: &mut Context) -> Result<Solve> {
    let method = node
        .optional("method", |node| node.variant(METHODS))?
        .unwrap_or_default();
    let step = node.optional("step", |node| node.number(DURATION))?;
    if step.is_some() && method == SteadyMethod::Sweep {
        return Err(node
            .nearest("step")
            .error("has no meaning for sweeps")
            .with_hint("remove it, or add method: March"));
    }
    Ok(Solve::Steady {
        tolerance: node.optional("tolerance", |node| node.number(TOLERANCE))?,
        max_iterations: node.optional("max_iterations", |node| node.count(1..=MAX_STEPS))?,
        method,
        step,
        hold: node
            .optional("hold", |node| node.variant(HOLDS))?
            .unwrap_or_default(),
    })
}

fn transient(node: &Node, context: &mut Context) -> Result<Solve> {
    let end = node.require("end")?.number(DURATION)?;
    let step = node.optional("step", |node| node.number(DURATION))?;
    if let Some(steps) = step
        .map(|step| end / step)
        .filter(|&steps| steps > MAX_STEPS as f64)
    {
        let (steps, most) = (number(steps.round()), number(MAX_STEPS as f64));
        return Err(node.nearest("step").error(format!(
            "would take {steps} steps, over the limit of {most}"
        )));
    }
    Ok(Solve::Transient {
        end,
        step,
        snapshots: snapshots(node, end, context)?,
        scheme: node.optional("scheme", |node| node.variant(SCHEMES))?,
    })
}

fn snapshots(solve: &Node, end: f64, context: &mut Context) -> Result<Vec<f64>> {
    let Some(node) = solve.get("snapshots") else {
        return Ok(vec![end]);
    };
    if !matches!(node.value, Value::List(_)) {
        let count = node.count(1..=MAX_SNAPSHOTS).map_err(|error| {
            error.with_hint("give the number of snapshots, or their times in a list: [1e-6, 5e-6]")
        })?;
        let earlier = (1..count).map(|index| rounded(end * index as f64 / count as f64));
        return Ok(earlier.chain([end]).collect());
    }
    // Shortening a run from the command line should not need a new list as well.
    let is_cut_short = solve.nearest("end").place.is_setting() && !node.place.is_setting();
    let rounding = SAME_TIME * end;
    let latest = if is_cut_short {
        DURATION.max
    } else {
        end + rounding
    };
    let mut times = node.numbers(MAX_SNAPSHOTS, Bounds::new(0.0, latest, "s"), context)?;
    if times.iter().any(|&time| time > end + rounding) {
        context.warn(
            node,
            format!(
                "has times after the end, {} s, which are left out",
                number(end)
            ),
        );
    }
    times.retain(|&time| time < end - rounding);
    times.push(end);
    times.sort_by(f64::total_cmp);
    times.dedup_by(|later, earlier| *later - *earlier <= rounding);
    Ok(times)
}
