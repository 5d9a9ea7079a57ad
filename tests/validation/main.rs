//! The long validation. The parts named `tables::…` rewrite the tables and pictures of
//! docs/validation.md, and those named `checks::…` only print theirs:
//!
//!     cargo test --release --test validation -- tables

mod channels;
#[path = "../common/mod.rs"]
mod common;
mod estimate;
mod pictures;
mod plane;
mod range;
mod real_gases;
mod table;

use boltzmix::{Case, Device};
use libtest_mimic::{Arguments, Trial};

use common::channel::PLATES;
use common::slab::{ARGON, HardSpheres, Slab, viscosity_ratio};
use common::{assert_close, built_in, left_fluxes, program_json, reference, solved, trusted};
use table::Table;

/// One case of each family, for the shaders.
const FAMILIES: [&str; 9] = [
    "c-01",
    "f-01",
    "he-ar",
    "real-he-ar",
    "dense",
    "sd-02",
    "md-01",
    "ns-01",
    "oc-01",
];

/// A name, and what fills its table on a device.
type Part = (&'static str, fn(&Device) -> Table);

/// The page's tables in its order. They run on the CPU.
const TABLES: [Part; 17] = [
    ("campaign", estimate::campaign),
    ("xenon_traces", |cpu| {
        range::against_refined_runs(&range::TRACES, cpu)
    }),
    ("slabs", |cpu| cases(&reference::CASES, cpu)),
    ("paper_numerics", paper_numerics),
    ("planes", plane::cases),
    ("clausing", plane::channels),
    ("hard_spheres", theory),
    ("tight", tight),
    ("rogozin", rogozin),
    ("free_molecular", range::against_free_molecular_flow),
    ("plates", channels::plates),
    ("slips", channels::slip_coefficients),
    ("onsager", |cpu| channels::onsager(&channels::MIXTURES, cpu)),
    ("tube", |cpu| {
        channels::tube(&[1e-4, 0.01, 0.3, 1.0, 10.0, 100.0, 1e3], cpu)
    }),
    ("forces_and_walls", channels::against_dsmc),
    ("real_gases", real_gases::all),
    ("krook_wu", krook_wu),
];

const ON_THE_CPU: [Part; 3] = [
    ("range", |cpu| {
        range::against_refined_runs(&range::FLOWS, cpu)
    }),
    ("extremes", range::at_the_extremes),
    ("study", study),
];

const THROUGH_THE_SHADERS: [Part; 12] = [
    ("slabs", |gpu| cases(&FAMILIES, gpu)),
    ("hard_spheres", theory),
    ("free_molecular", range::against_free_molecular_flow),
    ("krook_wu", krook_wu),
    ("range", range::against_the_cpu),
    ("large", larger_than_a_binding),
    ("planes", plane::against_the_cpu),
    ("real_gases", real_gases::some),
    ("plates", channels::plates),
    ("slips", channels::slip_coefficients),
    ("onsager", |gpu| {
        channels::onsager(&[(PLATES, 1.0), (PLATES, 100.0)], gpu)
    }),
    ("tube", |gpu| channels::tube(&[1e-4], gpu)),
];

fn main() {
    assert_eq!(table::markers(), TABLES.map(|(name, _)| name));
    let mut trials = vec![trial("tables::pictures".into(), pictures::redraw)];
    for (name, part) in TABLES {
        let publish = move || part(&Device::cpu()).publish(name);
        trials.push(trial(format!("tables::{name}"), publish));
    }
    for (device, parts) in [("cpu", &ON_THE_CPU[..]), ("gpu", &THROUGH_THE_SHADERS)] {
        for &(name, part) in parts {
            let check = move || drop(part(&Device::select(device).expect("an adapter")));
            trials.push(trial(format!("checks::{device}::{name}"), check));
        }
    }
    let mut arguments = Arguments::from_args();
    // The tables must not interleave.
    arguments.test_threads = Some(1);
    libtest_mimic::run(&arguments, trials).exit();
}

fn trial(name: String, part: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        part();
        Ok(())
    })
}

fn cases(names: &[&str], device: &Device) -> Table {
    let mut table = Table::new("case | furthest column | difference | allowed | sweeps or steps");
    for name in names {
        let solution = trusted(&built_in(name, &[]), device);
        let (iterations, worst) = (solution.iterations(), reference::worst(name, &solution));
        table.row(format!(
            "{name} | `{}` | {:.2e} | {:.2e} | {iterations} ",
            worst.column, worst.difference, worst.allowed
        ));
        assert!(worst.share() <= 1.0 && iterations <= reference::most_sweeps(name));
    }
    table
}

fn theory(device: &Device) -> Table {
    let mut table = Table::new("flow | Kn | difference, %");
    for published in HardSpheres::all(0.05) {
        table.row(format!(
            "{}, U = {} c | {} | {:+.2}",
            published.flux,
            published.slab.speed,
            published.slab.knudsen,
            100.0 * published.check("", 0.01, device)
        ));
    }
    for name in ["He", "Ne", "Ar", "Kr", "Xe"] {
        table.row(format!(
            "viscosity of {name} | 0.01 | {:+.2}",
            100.0 * assert_close(viscosity_ratio(name, device), 1.0, 0.01)
        ));
    }

    table
}

fn rogozin(device: &Device) -> Table {
    let mut table = Table::new("U/c | flows | median difference, % | largest, % | at Kn ");
    for flows in HardSpheres::rogozin().chunk_by(|a, b| a.slab.speed == b.slab.speed) {
        let check = |flow: &HardSpheres| {
            (
                100.0 * flow.check("", 0.01, device).abs(),
                flow.slab.knudsen,
            )
        };
        let mut found: Vec<(f64, f64)> = flows.iter().map(check).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (median, (largest, knudsen)) = (found[found.len() / 2].0, found[found.len() - 1]);
        table.row(format!(
            "{} | {} | {median:.2} | {largest:.2} | {knudsen:.3}",
            flows[0].slab.speed,
            flows.len(),
        ));
    }
    table
}

fn tight(device: &Device) -> Table {
    let mut table = Table::new("flow | Kn | difference, %");
    for published in &HardSpheres::all(1.0)[..6] {
        let difference = 100.0 * published.check("accuracy: 5e-4", 1e-3, device);
        table.row(format!(
            "{} | {} | {difference:+.3}",
            published.flux, published.slab.knudsen
        ));
    }
    table
}

fn krook_wu(device: &Device) -> Table {
    let report = program_json(&["verify", "krook-wu"], device);
    let rows = report["rows"].as_array().unwrap();
    assert!(rows.len() == 45 && rows.iter().all(|row| row["agrees"] == true));
    let pairs = rows.iter().flat_map(|row| {
        [0, 1].map(|s| ["errors", "paper"].map(|field| row[field][s].as_f64().unwrap()))
    });
    let (small, large): (Vec<[f64; 2]>, Vec<[f64; 2]>) = pairs.partition(|pair| pair[1] < 1e-5);
    let relative = large
        .iter()
        .map(|[ours, paper]| (ours / paper - 1.0).abs())
        .fold(0.0, f64::max);
    let absolute = small
        .iter()
        .map(|[ours, paper]| (ours - paper).abs())
        .fold(0.0, f64::max);
    let mut table = Table::new("entries above 10⁻⁵, relative | the others, absolute");
    table.row(format!("{relative:.1e} | {absolute:.1e}"));
    table
}

fn study(cpu: &Device) -> Table {
    let mut table = Table::new(
        "flow | Kn | estimated error, % | error against a far finer run, % | against the literature, %",
    );

    for published in HardSpheres::all(1.0) {
        let [value, estimate] = published.study("", cpu);
        let fine = if published.slab.speed > 1.0 {
            "half_width: 2100, cutoff: 3300"
        } else {
            "half_width: 1550, cutoff: 2400"
        };
        let numerics = format!(
            "transport_points: 128, points: 32, radial: 24, sphere: 50, elements: 10, nodes: 5, estimate: false, {fine}"
        );
        let truth = published.pick(&left_fluxes(&solved(
            &common::slab::Slab {
                numerics: &numerics,
                ..published.slab
            }
            .case(),
            cpu,
        )));
        let [estimate, error, published_error] = [estimate, value - truth, value - published.value]
            .map(|error| 100.0 * (error / truth).abs());
        table.row(format!(
            "{} | {} | {estimate:.3} | {error:.3} | {published_error:.3}",
            published.flux, published.slab.knudsen
        ));
        assert!((1.0 / 3.0..3.0).contains(&(estimate / error)));
    }
    table
}

/// The paper's march takes thousands of steps, so sweeps find its end and fifty steps its start.
fn paper_numerics(device: &Device) -> Table {
    let stress = |name, solve| {
        let case = built_in(name, &[solve, "numerics.estimate=false"]);
        left_fluxes(&solved(&case, device)).shear_y
    };
    let mut table = Table::new("solve | the paper's numerics, Pa | default numerics, Pa");
    for (paper, default) in [
        ("solve=Steady", "solve=Steady"),
        (
            "solve=Transient(end: 1e-6, step: 2e-8, scheme: Explicit)",
            "solve=Transient(end: 1e-6)",
        ),
    ] {
        let (found, wanted) = (stress("c-01-paper", paper), stress("c-01", default));
        table.row(format!("`{paper}` | {found:.4} | {wanted:.4}"));
        // The cut-off is worth 1.3 %, and the midpoint rule up to m Δv²/12T = 1.6 % for argon.
        assert_close(found, wanted, 0.029);
    }
    table
}

/// Two sweeps of a state that is larger than WebGPU's 128 MiB for a binding.
fn larger_than_a_binding(device: &Device) -> Table {
    let slab = Slab {
        speed: 0.3,
        warmer: 30.0,
        numerics: "points: 64, radial: 2, sphere: 6, elements: 68, nodes: 4, grading: 1",
        ..ARGON
    };
    let text = slab
        .text()
        .replace("numerics:", "solve: Steady(max_iterations: 2), numerics:");
    let case = Case::from_ron(&text).unwrap();
    let [found, wanted] = [device, &Device::cpu()]
        .map(|device| left_fluxes(&boltzmix::solve(&case, device).unwrap()));
    let mut table = Table::new("flux | relative difference from the CPU");
    for (name, found, wanted) in [
        ("shear", found.shear_y, wanted.shear_y),
        ("heat", found.heat, wanted.heat),
    ] {
        table.row(format!(
            "{name} | {:.1e}",
            assert_close(found, wanted, 1e-4)
        ));
    }
    table
}
