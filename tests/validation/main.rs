//! The long validation. It prints the tables of docs/validation.md and redraws its pictures:
//!
//!     cargo test --release --test validation [-- PART]
//!
//! The parts are the names below. Those that use the shaders need an adapter.

mod channels;
#[path = "../common/mod.rs"]
mod common;
mod pictures;
mod plane;
mod range;
mod real_gases;

use std::time::Instant;

use boltzmix::{Case, Device};
use libtest_mimic::{Arguments, Trial};

use common::channel::{PLATES, TUBE};
use common::slab::{ARGON, HardSpheres, Slab, viscosity_ratio};
use common::{assert_close, built_in, left_fluxes, program_json, reference, solved, trusted};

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

fn main() {
    let gpu = || Device::select("gpu").expect("an adapter");
    let parts: [(&str, Box<dyn FnOnce() + Send>); 26] = [
        (
            "cases_cpu",
            Box::new(|| cases(&reference::CASES, &Device::cpu())),
        ),
        ("cases_gpu", Box::new(move || cases(&FAMILIES, &gpu()))),
        ("theory_cpu", Box::new(|| theory(&Device::cpu()))),
        ("theory_gpu", Box::new(move || theory(&gpu()))),
        ("rogozin", Box::new(rogozin)),
        ("tight", Box::new(tight)),
        ("krook_wu_cpu", Box::new(|| krook_wu(&Device::cpu()))),
        ("krook_wu_gpu", Box::new(move || krook_wu(&gpu()))),
        (
            "range_cpu",
            Box::new(|| range::against_refined_runs(&range::FLOWS, &Device::cpu())),
        ),
        (
            "xenon_traces",
            Box::new(|| range::against_refined_runs(&range::TRACES, &Device::cpu())),
        ),
        (
            "range_gpu",
            Box::new(move || range::against_the_cpu(&gpu())),
        ),
        (
            "extremes",
            Box::new(|| range::at_the_extremes(&Device::cpu())),
        ),
        ("large_gpu", Box::new(move || larger_than_a_binding(&gpu()))),
        ("plane_cases", Box::new(plane::cases)),
        ("plane_channels", Box::new(plane::channels)),
        (
            "plane_gpu",
            Box::new(move || plane::against_the_cpu(&gpu())),
        ),
        (
            "real_he_ar",
            Box::new(|| cases(&["real-he-ar"], &Device::cpu())),
        ),
        ("real_gases_light", Box::new(|| real_gases::of(0..2))),
        ("real_gases_heavy", Box::new(|| real_gases::of(2..5))),
        ("real_gases_gpu", Box::new(move || real_gases::some(&gpu()))),
        (
            "channels_cpu",
            Box::new(|| {
                channels::plates(&Device::cpu());
                let slabs = [0.01, 0.1, 1.0, 10.0, 100.0].map(|rarefaction| (PLATES, rarefaction));
                channels::onsager(
                    &[&slabs[..], &[(TUBE, 0.1), (TUBE, 1.0), (TUBE, 10.0)]].concat(),
                    &Device::cpu(),
                );
                channels::tube(&[1e-4, 0.01, 0.3, 1.0, 10.0, 1e3], &Device::cpu());
            }),
        ),
        (
            "channels_gpu",
            Box::new(move || {
                channels::plates(&gpu());
                channels::onsager(&[(PLATES, 1.0), (PLATES, 100.0)], &gpu());
                channels::tube(&[1e-4], &gpu());
            }),
        ),
        (
            "forces_and_walls",
            Box::new(|| channels::against_dsmc(&Device::cpu())),
        ),
        ("study", Box::new(study)),
        ("paper_numerics", Box::new(paper_numerics)),
        ("pictures", Box::new(pictures::redraw)),
    ];
    let trial = |(name, part): (&str, Box<dyn FnOnce() + Send>)| {
        Trial::test(name, || {
            part();
            Ok(())
        })
    };
    let mut arguments = Arguments::from_args();
    // The tables must not interleave, and the times must be each run's own.
    arguments.test_threads = Some(1);
    libtest_mimic::run(&arguments, parts.map(trial).into()).exit();
}

/// Starts a Markdown table.
fn header(columns: &str) {
    println!(
        "\n\n| {columns} |\n|{}",
        " --- |".repeat(columns.split('|').count())
    );
}

fn cases(names: &[&str], device: &Device) {
    header("case | furthest column | difference | allowed | sweeps or steps | seconds");
    for name in names {
        let began = Instant::now();
        let solution = trusted(&built_in(name, &[]), device);
        let (seconds, iterations, worst) = (
            began.elapsed().as_secs_f64(),
            solution.iterations(),
            reference::worst(name, &solution),
        );
        println!(
            "| {name} | `{}` | {:.2e} | {:.2e} | {iterations} | {seconds:.1} |",
            worst.column, worst.difference, worst.allowed
        );
        assert!(worst.share() <= 1.0 && iterations <= reference::most_sweeps(name));
    }
}

fn theory(device: &Device) {
    header("flow | Kn | difference, %");
    for published in HardSpheres::all(0.05) {
        println!(
            "| {}, U = {} | {} | {:+.2} |",
            published.flux,
            published.slab.speed,
            published.slab.knudsen,
            100.0 * published.check("", 0.01, device)
        );
    }
    for name in ["He", "Ne", "Ar", "Kr", "Xe"] {
        println!(
            "| viscosity of {name} | 0.01 | {:+.2} |",
            100.0 * assert_close(viscosity_ratio(name, device), 1.0, 0.01)
        );
    }
    range::against_free_molecular_flow(device);
}

fn rogozin() {
    header("U/c | flows | median difference, % | largest, % | at Kn | seconds for all");
    for flows in HardSpheres::rogozin().chunk_by(|a, b| a.slab.speed == b.slab.speed) {
        let began = Instant::now();
        let check = |flow: &HardSpheres| {
            (
                100.0 * flow.check("", 0.01, &Device::cpu()).abs(),
                flow.slab.knudsen,
            )
        };
        let mut found: Vec<(f64, f64)> = flows.iter().map(check).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (median, (largest, knudsen)) = (found[found.len() / 2].0, found[found.len() - 1]);
        println!(
            "| {} | {} | {median:.2} | {largest:.2} | {knudsen:.3} | {:.0} |",
            flows[0].slab.speed,
            flows.len(),
            began.elapsed().as_secs_f64()
        );
    }
}

fn tight() {
    header("flow | Kn | difference, %");
    for published in &HardSpheres::all(1.0)[..6] {
        let difference = 100.0 * published.check("accuracy: 5e-4", 1e-3, &Device::cpu());
        println!(
            "| {} | {} | {difference:+.3} |",
            published.flux, published.slab.knudsen
        );
    }
}

fn krook_wu(device: &Device) {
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
    println!(
        "\nentries above 1e-5 differ by {relative:.1e} of themselves, the others by {absolute:.1e}; orders in time: {}",
        report["orders"]
    );
}

fn study() {
    header(
        "flow | Kn | estimated error, % | error against a far finer run, % | against the literature, %",
    );
    let cpu = Device::cpu();
    for published in HardSpheres::all(1.0) {
        let [value, estimate] = published.study("", &cpu);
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
            &cpu,
        )));
        let [estimate, error, published_error] = [estimate, value - truth, value - published.value]
            .map(|error| 100.0 * (error / truth).abs());
        println!(
            "| {} | {} | {estimate:.3} | {error:.3} | {published_error:.3} |",
            published.flux, published.slab.knudsen
        );
        assert!((1.0 / 3.0..3.0).contains(&(estimate / error)));
    }
}

/// The paper's march takes thousands of steps, so sweeps find its end and fifty steps its start.
fn paper_numerics() {
    let stress = |name, solve| {
        let case = built_in(name, &[solve, "numerics.estimate=false"]);
        left_fluxes(&solved(&case, &Device::cpu())).shear_y
    };
    header("solve | the paper's numerics, Pa | default numerics, Pa");
    for (paper, default) in [
        ("solve=Steady", "solve=Steady"),
        (
            "solve=Transient(end: 1e-6, step: 2e-8, scheme: Explicit)",
            "solve=Transient(end: 1e-6)",
        ),
    ] {
        let (found, wanted) = (stress("c-01-paper", paper), stress("c-01", default));
        println!("| `{paper}` | {found:.4} | {wanted:.4} |");
        // The cut-off is worth 1.3 %, and the midpoint rule up to m Δv²/12T = 1.6 % for argon.
        assert_close(found, wanted, 0.029);
    }
}

/// Two sweeps of a state that is larger than WebGPU's 128 MiB for a binding.
fn larger_than_a_binding(device: &Device) {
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
    header("flux | relative difference from the CPU");
    for (name, found, wanted) in [
        ("shear", found.shear_y, wanted.shear_y),
        ("heat", found.heat, wanted.heat),
    ] {
        println!("| {name} | {:.1e} |", assert_close(found, wanted, 1e-4));
    }
}
