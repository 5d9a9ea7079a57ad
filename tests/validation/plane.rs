//! The references of plane regions, with the numerics that the solver chooses.

use boltzmix::Device;

use crate::common::meshes::loads;
use crate::common::planar::{self, CHANNELS};
use crate::common::{assert_close, built_in, solved, trusted};
use crate::table::Table;

const CASES: [&str; 6] = [
    "cavity",
    "cavity-dense",
    "hot-lid",
    "leak",
    "cylinders",
    "cylinder",
];

pub fn cases(device: &Device) -> Table {
    let mut table = Table::new(
        "case | boundaries, of tolerance | bins, of tolerance | bin values beyond it | estimate, % | sweeps",
    );
    let mut failures = Vec::new();
    for name in CASES {
        let solution = trusted(&built_in(name, &[]), device);

        let (boundaries, bins) = (
            planar::boundaries(name, &solution),
            planar::bins(name, &solution),
        );
        table.row(format!(
            "{name} | {:.2} | {:.2} | {} of {} | {:.2} | {} ",
            boundaries[0].share(),
            bins[0].share(),
            bins.iter().filter(|found| found.share() > 1.0).count(),
            bins.len(),
            100.0 * solution.error_estimate().unwrap(),
            solution.iterations()
        ));
        assert!(solution.iterations() <= 40);
        let beyond = boundaries
            .into_iter()
            .chain(bins)
            .filter(|found| found.share() > 1.0);
        failures.extend(beyond.map(|found| (name, found)));
    }
    assert!(failures.is_empty(), "{failures:#?}");
    table
}

pub fn channels(device: &Device) -> Table {
    let mut table = Table::new("length / gap | as a rectangle, % | as a mesh turned by 20°, %");
    for (length, share) in CHANNELS {
        let [straight, turned] = [None, Some(20.0)].map(|degrees| {
            let solution = trusted(&planar::channel(length, degrees, ""), device);
            100.0 * assert_close(planar::transmission(&solution), share, 0.01)
        });
        table.row(format!("{length} | {straight:+.2} | {turned:+.2}"));
    }
    table
}

/// The cavity, and a state that is larger than WebGPU's 128 MiB for a binding.
pub fn against_the_cpu(device: &Device) -> Table {
    let mut table = Table::new("case | lid's drag, relative to the CPU's | its heat");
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
        table.row(format!("{name} | {drag:.1e} | {heat:.1e}"));
    }
    table
}
