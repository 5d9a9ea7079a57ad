//! What the terminal shows of a result.

use std::fmt::{self, Formatter};

use boltzmix_case::quote;
use boltzmix_core::space::Dimension;
use boltzmix_core::text::Table;
use boltzmix_core::text::{number, with_unit};
use boltzmix_solver::flow::Flow;
use boltzmix_solver::trust::percent;

use super::Results;
use super::fluxes::{self, Net};
use super::reference::Difference;
use super::wording::{bound, count_iterations, status_name};

/// The boundaries side by side in a table of fluxes.
const BOUNDARIES_ACROSS: usize = 4;

/// How the run ended, its fluxes and its error, with no line end after the last.
pub fn write(out: &mut Formatter, results: &Results) -> fmt::Result {
    let Results { record, device, .. } = results;
    let mut parts = vec![format!(
        "{} after {} in {:.2} s on {device}",
        status_name(record.status).replace('_', " "),
        count_iterations(record),
        record.setup_seconds + record.solve_seconds,
    )];
    fluxes(results, &mut |part| parts.push(part.to_string()));
    parts.extend(reference(results));
    accuracy(results, &mut |part| parts.push(part.to_string()));
    out.write_str(&parts.join("\n"))
}

/// Takes one line or table after another.
type Sink<'a> = &'a mut dyn FnMut(&dyn fmt::Display);

/// What the boundaries receive, and what flows along a channel.
fn fluxes(results: &Results, say: Sink) {
    let flow = results.last_flow();
    let mut nets = fluxes::telling(&results.frame.problem, flow);
    // How much of each species passes is often what a device is for.
    let is_mixed =
        (flow.domain().has_surface() || flow.channel().is_some()) && flow.names.len() > 1;
    nets.retain(|net| net.species.is_none() || is_mixed && net.flux.is_by_species());
    let (along, nets): (Vec<Net>, _) = nets
        .into_iter()
        .partition(|net| net.flux.is_along_channel());
    let boundaries = fluxes::boundaries(nets.iter());
    let heading = if flow.domain().has_surface() {
        "given by the gas to"
    } else {
        "net flux along +x"
    };
    for names in boundaries.chunks(BOUNDARIES_ACROSS) {
        let own = nets.iter().filter(|net| names.contains(&&*net.boundary));
        say(&flux_table(
            flow,
            heading,
            &own.cloned().collect::<Vec<_>>(),
            names,
        ));
    }
    for load in flow.loads() {
        if let Some(kelvin) = load.temperature {
            say(&format!(
                "the wall {} is at {} K on average",
                quote(&load.name),
                number(kelvin)
            ));
        }
    }
    if let [rates, gradients @ ..] = &fluxes::boundaries(along.iter())[..] {
        let axis = match flow.domain() {
            Dimension::Point | Dimension::Line => "along +y, per metre of width",
            Dimension::Plane => "along +z",
        };
        say(&flux_table(flow, axis, &along, &[rates]));
        if !gradients.is_empty() {
            say(&flux_table(flow, "by the gradient of", &along, gradients));
        }
    }
}

/// A column for each of the boundaries `names`. What is not among `nets` is left blank.
fn flux_table(flow: &Flow, heading: &str, nets: &[Net], names: &[&str]) -> Table {
    let mut table = Table::new([heading].iter().chain(names));
    for flux in fluxes::kinds(nets.iter()) {
        for species in [None].into_iter().chain((0..flow.names.len()).map(Some)) {
            let cell = |name: &&str| {
                let is_wanted = |net: &&Net| {
                    (net.flux.name, net.species, net.boundary.as_str())
                        == (flux.name, species, name)
                };
                nets.iter().find(is_wanted).map_or(String::new(), |net| {
                    let error = net.error.map(|error| format!(" ± {error:.1e}"));
                    let value = || number(net.value) + &error.unwrap_or_default();
                    net.bound().map_or_else(value, bound)
                })
            };
            let cells: Vec<String> = names.iter().map(cell).collect();
            if cells.iter().any(|cell| !cell.is_empty()) {
                let owner = species.map_or(String::new(), |s| format!(" of {}", flow.names[s]));
                let comma = if flux.unit.is_empty() { "" } else { ", " };
                table.row(
                    [format!(
                        "{}{owner}{comma}{}",
                        flux.name
                            .replace("_coefficient", " coefficient")
                            .replace("_rate", " rate"),
                        flux.unit
                    )]
                    .into_iter()
                    .chain(cells),
                );
            }
        }
    }
    table
}

/// For each quantity of the case's reference table, the column that the run is furthest from.
fn reference(results: &Results) -> Option<String> {
    results.last_flow().domain().has_profiles().then_some(())?;
    let mut furthest: Vec<Difference> = Vec::new();
    for difference in results.differences()? {
        match furthest
            .iter_mut()
            .find(|other| other.quantity == difference.quantity)
        {
            Some(other) if other.rms < difference.rms => *other = difference,
            Some(_) => {}
            None => furthest.push(difference),
        }
    }
    let cell = |difference: &Difference| format!("{} {:.1e}", difference.column, difference.rms);
    let cells = Vec::from_iter(furthest.iter().map(cell));
    Some(match cells.is_empty() {
        true => "no row of the reference is compared: one needs a column of profiles.csv, an x in the domain and a t at a snapshot".into(),
        false => format!("rms difference from the reference, SI: {}", cells.join(", ")),
    })
}

/// The error estimate, and the fronts that it does not cover.
fn accuracy(results: &Results, say: Sink) {
    let Some(estimate) = &results.record.estimate else {
        return;
    };
    let source = (results.record.estimate_drift).map_or("", |_| ", from a nearby run");
    let fluxes = estimate
        .fluxes
        .map(|error| format!("{} in the fluxes, ", percent(error)));
    say(&format!(
        "estimated error{source}: {}{} in the {}",
        fluxes.unwrap_or_default(),
        percent(estimate.profiles),
        if !results.last_flow().domain().has_profiles() {
            "fields"
        } else {
            "profiles"
        }
    ));
    for &[from, to] in &results.last_flow().fronts {
        say(&format!(
            "a front thinner than the mesh is spread between x = {} and {}",
            with_unit(from, "m"),
            with_unit(to, "m")
        ));
    }
}
