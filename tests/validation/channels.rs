//! Flows along channels, forces and real walls, against published values and exact relations.

use boltzmix::Device;

use crate::common::channel::*;
use crate::common::{assert_close, built_in, planar, trusted};
use crate::table::Table;

/// Domains and rarefactions for Onsager's relations.
pub const MIXTURES: [(&str, f64); 8] = [
    (PLATES, 0.01),
    (PLATES, 0.1),
    (PLATES, 1.0),
    (PLATES, 10.0),
    (PLATES, 100.0),
    (TUBE, 0.1),
    (TUBE, 1.0),
    (TUBE, 10.0),
];

pub fn plates(device: &Device) -> Table {
    let mut table = Table::new("k | Poiseuille flow, % | sweeps | thermal creep, % | sweeps");
    for [k, poiseuille, creep] in OHWADA {
        let [(first, first_sweeps), (second, second_sweeps)] = flow_rates(k, device);
        let [first, second] = [(first, poiseuille), (second, creep)]
            .map(|(found, wanted)| 100.0 * assert_close(found, wanted, 0.01));
        table.row(format!(
            "{k} | {first:+.2} | {first_sweeps} | {second:+.2} | {second_sweeps}"
        ));
    }
    table
}

pub fn slip_coefficients(device: &Device) -> Table {
    let mut table = Table::new("viscous slip, % | thermal creep, % | temperature jump, %");
    let found = slips(device);
    let [slip, creep, jump] = [0, 1, 2].map(|at| 100.0 * assert_close(found[at], SLIPS[at], 0.01));
    table.row(format!("{slip:+.2} | {creep:+.2} | {jump:+.2}"));
    table
}

pub fn onsager(cases: &[(&str, f64)], device: &Device) -> Table {
    let mut table = Table::new(
        "domain | δ | pressure and temperature, % | pressure and fractions, % | temperature and fractions, %",
    );
    for &(domain, rarefaction) in cases {
        let found = asymmetries(domain, rarefaction, device);
        let [a, b, c] = found.map(|share| 100.0 * share);
        table.row(format!(
            "{} | {rarefaction} | {a:+.3} | {b:+.3} | {c:+.3}",
            if domain == TUBE { "tube" } else { "plates" }
        ));
        assert!(found.iter().all(|share| share.abs() < 0.005));
    }
    table
}

pub fn tube(rarefactions: &[f64], device: &Device) -> Table {
    let mut table =
        Table::new("δ | flow coefficient | over Knudsen's | over Hagen and Poiseuille's");
    for &rarefaction in rarefactions {
        let found = duct_flow(TUBE, rarefaction, device);
        let [free, viscous] = [found / knudsens_flow(), 4.0 * found / rarefaction];
        table.row(format!(
            "{rarefaction} | {found:.4} | {free:.4} | {viscous:.4}"
        ));
        assert!(rarefaction > 1e-4 || (free - 1.0).abs() < 0.01);
        assert!(rarefaction < 1e3 || (viscous - 1.0).abs() < 0.01);
    }
    table
}

pub fn against_dsmc(device: &Device) -> Table {
    let mut table =
        Table::new("case | furthest load | share of its tolerance | furthest bin | share | sweeps");
    for name in ["pushed", "gap-cll"] {
        let solution = trusted(&built_in(name, &[]), device);
        let [load, bin] =
            [planar::boundaries, planar::bins].map(|compare| compare(name, &solution).remove(0));
        table.row(format!(
            "{name} | `{}` | {:.2} | `{}` | {:.2} | {}",
            load.column,
            load.share(),
            bin.column,
            bin.share(),
            solution.iterations()
        ));
        assert!(load.share().max(bin.share()) <= 1.0);
    }
    table
}
