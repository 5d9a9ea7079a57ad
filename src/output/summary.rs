//! `summary.json`.

use std::time::Duration;

use boltzmix_solver::flow::{
    BoundaryLoads, Channel, ChannelRates, Flow, SpeciesLoads, SpeciesRates,
};
use boltzmix_solver::problem::Setting;
use boltzmix_solver::solver::Method;
use boltzmix_solver::trust::Indicator;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::fluxes::SIDES;
use super::{Knudsen, Results, conservation};

/// Raise this when a field that held something goes, or changes its meaning.
const FORMAT: u32 = 1;

const CONVENTION: &str = "Per unit area, SI. `net` is carried by all molecules and counts positive \
along +x at both ends. `incident` is carried by the molecules that arrive from the gas and counts \
positive towards the boundary. `pressure` is positive at both ends. `heat` is `energy` in the frame \
of the wall. `net_error` is the estimated error of `net`, in its unit.";

/// The summary of `results`, whose other files raised some `doubts` and took `output_time`.
pub fn of(results: &Results, doubts: &[String], output_time: Duration) -> Value {
    let Results {
        record,
        frame,
        device,
        ..
    } = results;
    let (problem, estimate) = (&frame.problem, record.estimate.as_ref());
    json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "status": record.status,
        "device": device,
        "iterations": record.iterations,
        "collision_evaluations": record.evaluations,
        "residual": record.history.last().map(|entry| entry.1),
        "t": frame.time,
        "error_estimate": estimate.map(|estimate| estimate.error),
        "accuracy": accuracy(results),
        "warnings": ([&record.warnings[..], doubts].concat()),
        "case": record.case.resolved_json(),
        "numerics": record.numerics,
        "method": Method::choose(problem).ok().map(|method| method.describe(problem.scales.time())),
        "knudsen": Knudsen::of(problem),
        "fluxes": fluxes(results),
        "boundaries": problem.survey.has_mesh().then(|| boundaries(results.last_flow())),
        "boundary_snapshots": boundary_snapshots(results),
        "channel": results.last_flow().channel().map(|own| channel(results.last_flow(), own)),
        "channel_snapshots": channel_snapshots(results),
        "reference": results.differences(),
        "conservation": conservation::report(results),
        "indicators": record.indicators.iter().map(indicator).collect::<Value>(),
        "refinements": record.refinements,
        "timings": {
            "setup_seconds": record.setup_seconds,
            "solve_seconds": record.solve_seconds,
            "output_seconds": output_time.as_secs_f64(),
        },
    })
}

fn accuracy(results: &Results) -> Value {
    let estimate = results.record.estimate.as_ref();
    let causes = estimate.into_iter().flat_map(|estimate| &estimate.causes);
    let fronts = (results.record.flows.iter()).flat_map(|flow| {
        flow.fronts
            .iter()
            .map(|[from, to]| json!({"t": flow.time(), "from": from, "to": to}))
    });
    json!({
        "wanted": results.frame.problem.accuracy(),
        "fluxes": estimate.and_then(|estimate| estimate.fluxes),
        "profiles": estimate.map(|estimate| estimate.profiles),
        "causes": causes.map(|(setting, error)| (setting.field().into(), json!(error))).collect::<Map<_, _>>(),
        "carried_over": estimate.and(results.record.estimate_drift),
        "captured_fronts": fronts.collect::<Value>(),
    })
}

/// What the gas gives to each boundary, under the boundary's name.
fn boundaries(flow: &Flow) -> Map<String, Value> {
    let with_error = |loads: &SpeciesLoads| with_error(loads.net, loads.net_error);
    let entry = |own: BoundaryLoads| {
        let species = own.species.iter().map(with_error);
        let mut fields = by_owner(flow, with_error(&own.mixture), species);
        if let Some(kelvin) = own.temperature {
            fields["temperature"] = kelvin.into();
        }
        (own.name, fields)
    };
    flow.loads().into_iter().map(entry).collect()
}

fn boundary_snapshots(results: &Results) -> Option<Vec<Value>> {
    results.frame.problem.survey.has_mesh().then_some(())?;
    let snapshot = |flow: &Flow| Some(json!({"t": flow.time()?, "boundaries": boundaries(flow)}));
    results.record.flows.iter().map(snapshot).collect()
}

fn channel(flow: &Flow, channel: &Channel) -> Value {
    let rates = |rates: &ChannelRates| {
        let each = |own: &SpeciesRates| with_error(own.net, own.net_error);
        by_owner(flow, each(&rates.mixture), rates.species.iter().map(each))
    };
    let coefficients = channel.coefficients.iter().map(|set| {
        let mut fields = rates(&set.values);
        fields["slope"] = set.slope.into();
        (set.gradient.name().into(), fields)
    });
    let mut fields = rates(&channel.rates);
    fields["coefficients"] = coefficients.collect::<Map<_, _>>().into();
    fields
}

fn channel_snapshots(results: &Results) -> Option<Vec<Value>> {
    let snapshot =
        |flow: &Flow| Some(json!({"t": flow.time()?, "channel": channel(flow, flow.channel()?)}));
    results.record.flows.iter().map(snapshot).collect()
}

fn with_error<T: Serialize>(net: T, error: Option<T>) -> Value {
    let mut fields = json!(net);
    fields["error"] = json!(error);
    fields
}

fn by_owner(flow: &Flow, mixture: Value, species: impl Iterator<Item = Value>) -> Value {
    let by_name: Map<_, _> = flow.names.iter().cloned().zip(species).collect();
    json!({"mixture": mixture, "species": by_name})
}

fn fluxes(results: &Results) -> Option<Map<String, Value>> {
    let last = results.last_flow();
    last.boundaries()?;
    let mut fluxes = at_both_ends(("convention", CONVENTION.into()), last);
    if last.time().is_some() {
        let snapshot = |flow: &Flow| at_both_ends(("t", flow.time().into()), flow);
        fluxes.insert(
            "snapshots".into(),
            results.record.flows.iter().map(snapshot).collect(),
        );
    }
    Some(fluxes)
}

/// An object of the field `first`, and then a flow's fluxes at each end.
fn at_both_ends(first: (&str, Value), flow: &Flow) -> Map<String, Value> {
    let ends = flow.boundaries().into_iter().flatten().map(|end| {
        by_owner(
            flow,
            json!(end.mixture),
            end.species.iter().map(|species| json!(species)),
        )
    });
    [first]
        .into_iter()
        .chain(SIDES.into_iter().zip(ends))
        .map(|(key, value)| (key.into(), value))
        .collect()
}

fn indicator(indicator: &Indicator) -> Value {
    json!({
        "check": indicator.check,
        "value": indicator.value,
        "limit": indicator.limit,
        "passed": !indicator.fails(),
        "setting": indicator.setting.map(Setting::field),
    })
}
