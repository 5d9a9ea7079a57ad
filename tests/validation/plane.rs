//! The references of plane regions, with the numerics that the solver chooses.

use std::time::Instant;

use boltzmix::Device;

use crate::common::meshes::loads;
use crate::common::planar::{self, CHANNELS};
use crate::common::{assert_close, built_in, solved, trusted};
use crate::header;

const CASES: [&str; 6] = [
    "cavity",
    "cavity-dense",
    "hot-lid",
    "leak",
    "cylinders",
    "cylinder",
];

pub fn cases() {
    header(
        "case | boundaries, of tolerance | bins, of tolerance | bin values beyond it | estimate, % | sweeps | seconds",
    );
    let mut failures = Vec::new();
    for name in CASES {
        let began = Instant::now();
        let solution = trusted(&built_in(name, &[]), &Device::cpu());
        let seconds = began.elapsed().as_secs_f64();
        let (boundaries, bins) = (
            planar::boundaries(name, &solution),
            planar::bins(name, &solution),
        );
        println!(
            "| {name} | {:.2} | {:.2} | {} of {} | {:.2} | {} | {seconds:.0} |",
            boundaries[0].share(),
            bins[0].share(),
            bins.iter().filter(|own| own.share() > 1.0).count(),
            bins.len(),
            100.0 * solution.error_estimate().unwrap(),
            solution.iterations()
        );
        assert!(solution.iterations() <= 40);
        let beyond = boundaries
            .into_iter()
            .chain(bins)
            .filter(|own| own.share() > 1.0);
        failures.extend(beyond.map(|own| (name, own)));
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

pub fn channels() {
    header("length / gap | as a rectangle, % | as a mesh turned by 20°, %");
    for (length, share) in CHANNELS {
        let [straight, turned] = [None, Some(20.0)].map(|degrees| {
            let solution = trusted(&planar::channel(length, degrees, ""), &Device::cpu());
            100.0 * assert_close(planar::transmission(&solution), share, 0.01)
        });
        println!("| {length} | {straight:+.2} | {turned:+.2} |");
    }
}

/// The cavity, and a state that is larger than WebGPU's 128 MiB for a binding.
pub fn against_the_cpu(device: &Device) {
    header("case | lid's drag, relative to the CPU's | its heat");
    let large = [
        "numerics=(points: 8, radial: 1, sphere: 6, directions: 256, transport_points: 32, elements: 9, grading: 1, estimate: false)",
        "solve=Steady(tolerance: 0.5)",
    ];
    for (name, changes) in [
        ("cavity", &["numerics.estimate=false"][..]),
        ("larger than a binding", &large),
    ] {
        let case = built_in("cavity", changes);
        let [found, wanted] =
            [device, &Device::cpu()].map(|device| loads(&solved(&case, device), "top"));
        let [drag, heat] = [(found.force_x, wanted.force_x), (found.heat, wanted.heat)]
            .map(|(a, b)| assert_close(a, b, 1e-4));
        println!("| {name} | {drag:.1e} | {heat:.1e} |");
    }
}
