//! The flows along a channel and their coefficients, as tables and plots name them.

use boltzmix_core::space::Dimension;
use boltzmix_solver::flow::Quantity::{Diffusion, Heat, Mass, Particles};
use boltzmix_solver::flow::{ChannelRates, Flow};

use super::fluxes::{Flux, Net, flux};
use super::owners;

/// In the order of [`boltzmix_solver::flow::Rates`]: between plates, in a duct, and as coefficients.
pub static KINDS: [[Flux; 4]; 3] = [
    [
        flux(Particles, "particle_rate", "particle flow", "1/(m s)"),
        flux(Mass, "mass_rate", "mass flow", "kg/(m s)"),
        flux(Heat, "heat_rate", "heat flow", "W/m"),
        flux(Diffusion, "diffusion_rate", "diffusion", "1/(m s)"),
    ],
    [
        flux(Particles, "particle_rate", "particle flow", "1/s"),
        flux(Mass, "mass_rate", "mass flow", "kg/s"),
        flux(Heat, "heat_rate", "heat flow", "W"),
        flux(Diffusion, "diffusion_rate", "diffusion", "1/s"),
    ],
    [
        flux(
            Particles,
            "particle_coefficient",
            "coefficient of the particle flow",
            "",
        ),
        flux(Mass, "mass_coefficient", "coefficient of the mass flow", ""),
        flux(Heat, "heat_coefficient", "coefficient of the heat flow", ""),
        flux(
            Diffusion,
            "diffusion_coefficient",
            "coefficient of diffusion",
            "",
        ),
    ],
];

/// The rates, and then each gradient's coefficients.
pub fn nets(flow: &Flow) -> Vec<Net> {
    let Some(channel) = flow.channel() else {
        return Vec::new();
    };
    let mut groups: Vec<(&str, &[Flux; 4], &ChannelRates)> = vec![(
        "channel",
        match flow.domain() {
            Dimension::Point | Dimension::Line => &KINDS[0],
            Dimension::Plane => &KINDS[1],
        },
        &channel.rates,
    )];
    groups.extend(
        (channel.coefficients.iter()).map(|set| (set.gradient.name(), &KINDS[2], &set.values)),
    );
    let mut nets = Vec::new();
    for (index, (name, kinds, rates)) in (flow.loads().len()..).zip(groups) {
        for ((species, suffix), own) in owners(flow).zip(rates.each()) {
            nets.extend(kinds.iter().enumerate().map(|(kind, flux)| Net {
                header: format!("{name}_{}{suffix}", flux.name),
                boundary: name.into(),
                flux,
                species,
                value: own.net.values()[kind],
                error: own.net_error.map(|error| error.values()[kind]),
                index,
            }));
        }
    }
    nets
}

/// Whether one of those says what no other does.
pub fn is_telling(flow: &Flow, net: &Net) -> bool {
    match net.flux.quantity {
        // Of two species, each diffuses against the other.
        Diffusion => net
            .species
            .is_some_and(|s| flow.names.len() > 2 || s + 1 < flow.names.len()),
        Mass if net.flux.unit.is_empty() => flow.names.len() > 1,
        _ => true,
    }
}
