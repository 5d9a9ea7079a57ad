//! No miss looks like a success.

use crate::sandbox::{RUN, Sandbox};

#[test]
fn a_missed_accuracy_is_a_status_unless_the_case_alone_is_to_blame() {
    let sandbox = Sandbox::new();
    // The case's own grids are far too coarse for 1 %.
    let run = format!("{RUN} --set numerics.points=8");
    sandbox.expect(0, &run).complains(&["the accuracy wanted"]);
    assert_eq!(sandbox.summary()["status"], "converged");

    let printed = sandbox.expect(4, &format!("{run} --force --set numerics.accuracy=0.01"));
    assert!(printed.stdout.starts_with("inaccurate after"));
    assert_eq!(sandbox.summary()["status"], "inaccurate");
    assert_eq!(sandbox.csv("out/profiles.csv").rows.len(), 5);
    assert!(!sandbox.path("out/boltzmix-earlier-1").exists());
    let status = boltzmix::Solution::load(sandbox.path("out"))
        .unwrap()
        .status();
    assert!(!status.is_solved() && status.is_complete());
    sandbox.expect(4, "resume out").complains(&["is complete"]);
}

#[test]
fn a_wall_that_misses_its_heat_flux_is_inaccurate() {
    let sandbox = Sandbox::new();
    let cold = "--set domain.left=Wall(heat_flux:-75) --set numerics.estimate=false";
    let printed = sandbox.expect(4, &format!("{RUN} {cold}"));
    printed.complains(&["misses its heat_flux"]);
}

#[test]
fn a_sweep_marks_an_inaccurate_point_and_a_failure_comes_first() {
    let sandbox = Sandbox::new();
    let sweep = "sweep case.ron --device cpu --out out --force --set numerics.points=8 --vary numerics.accuracy=";
    let black_pixels = || {
        let picture = image::open(sandbox.path("out/sweep.png"))
            .unwrap()
            .into_rgb8();
        picture.pixels().filter(|pixel| pixel.0 == [25; 3]).count()
    };
    // Both plots have the same axes.
    sandbox.expect(0, &format!("{sweep}0.5,0.01 --set numerics.estimate=false"));
    let unmarked = black_pixels();
    let printed = sandbox.expect(4, &format!("{sweep}0.5,0.01"));
    assert!(!printed.stderr.contains("afresh") && black_pixels() > unmarked);
    let table = sandbox.csv("out/sweep.csv");
    assert_eq!(table.texts("status"), ["converged", "inaccurate"]);
    assert!(table.numbers("left_shear_y")[1] < 0.0);
    sandbox.expect(2, &format!("{sweep}0.01,-1"));
}

#[test]
fn a_run_whose_numbers_are_not_finite_has_diverged() {
    let sandbox = Sandbox::with_case(
        r#"(
        gas: (model: Vss, species: [(name: "Ar")]),
        domain: Slab(length: 1e-3, left: Wall(temperature: 1), right: Wall(temperature: 1e4)),
        initial: (knudsen: 1, temperature: 300),
        numerics: (estimate: false, points: 12, transport_points: 12, elements: 2, nodes: 3),
    )"#,
    );
    for solve in [
        "Steady",
        "Steady(method:March)",
        "Transient(end:1e-7,snapshots:[0])",
    ] {
        sandbox.expect(3, &format!("{RUN} --force --set solve={solve}"));
        assert_eq!(sandbox.summary()["status"], "diverged");
        let densities = sandbox.csv("out/profiles.csv").numbers("n");
        assert!(densities[densities.len() / 2] > 0.0);
        sandbox.expect(0, "export out");
        sandbox.expect(3, "resume out");
    }
    assert!(!sandbox.path("out/boltzmix-earlier-1").exists());
}

/// A slit of 1 mm in the left side of a vacuum, and a target of 1 mm opposite, 500 mm away.
fn slit_and_target() -> String {
    let (xs, ys) = ([0.0, 25.0, 250.0, 500.0], [-125.0, -0.5, 0.5, 125.0]);
    let tag = |i: usize, j: usize| 1 + 4 * j + i;
    let mut text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n\
        1 1 \"rest\"\n1 2 \"slit\"\n1 3 \"target\"\n$EndPhysicalNames\n$Nodes\n16\n"
        .to_owned();
    let mut elements = Vec::new();
    for (i, j) in (0..4).flat_map(|j| (0..4).map(move |i| (i, j))) {
        text += &format!("{} {} {} 0\n", tag(i, j), xs[i], ys[j]);
        let [here, right, up] = [tag(i, j), tag(i + 1, j), tag(i, j + 1)];
        let group = if j == 1 { 2 + i / 3 } else { 1 };
        elements.extend((i % 3 == 0 && j < 3).then(|| format!("1 2 {group} 1 {here} {up}")));
        elements.extend((j % 3 == 0 && i < 3).then(|| format!("1 2 1 1 {here} {right}")));
        elements
            .extend((i < 3 && j < 3).then(|| format!("3 2 9 1 {here} {right} {} {up}", up + 1)));
    }
    text += &format!("$EndNodes\n$Elements\n{}\n", elements.len());
    for (number, element) in (1..).zip(elements) {
        text += &format!("{number} {element}\n");
    }
    text + "$EndElements\n"
}

#[test]
fn a_load_that_its_error_swamps_is_printed_as_a_bound_that_holds() {
    let sandbox = Sandbox::with_case(
        r#"(
        gas: (model: Vss, species: [(name: "Ar")]),
        domain: Mesh(file: "mesh.msh", scale: 1e-3, boundaries: {
            "slit": Inflow(density: 1e15), "target": Vacuum, "rest": Vacuum,
        }),
        initial: (density: 1e15, temperature: 300),
        output: (slices: []),
    )"#,
    );
    sandbox.write("mesh.msh", slit_and_target());
    // A quarter of n times the mean speed leaves the slit, and Hottel's crossed strings give the share.
    let emitted = 1e15 * (1.380649e-23 * 300.0 / (2.0 * std::f64::consts::PI * 6.63e-26)).sqrt();
    let truth = emitted * 1e-3 * (500f64.hypot(1.0) - 500.0);
    let bound = |line: &str| -> f64 {
        let (_, rest) = line.rsplit_once("|value| < ").expect(line);
        rest.split_whitespace().next().unwrap().parse().unwrap()
    };
    let printed = sandbox.expect(0, RUN).stdout;
    let line = printed.lines().find(|line| line.starts_with("particles"));
    assert!(
        (truth..10.0 * truth).contains(&bound(line.unwrap())),
        "{printed}"
    );
    let load = &sandbox.summary()["boundaries"]["target"]["mixture"];
    let [value, error] = [&load["particles"], &load["error"]["particles"]].map(|own| own.as_f64());
    assert!((value.unwrap() - truth).abs() < error.unwrap());

    let sweep = "sweep case.ron --device cpu --out swept --vary initial.temperature=300";
    let printed = sandbox.expect(0, sweep).stdout;
    let table = printed
        .split("\n\n")
        .find(|own| own.contains("target_particles"));
    assert!(bound(table.unwrap().lines().nth(1).unwrap()) > truth);
}

#[test]
fn a_shock_has_the_knudsen_number_of_the_gas_ahead_of_it() {
    let sandbox = Sandbox::with_case(
        r#"(
        gas: (model: HardSphere, species: [(name: "Ar")]),
        domain: Shock(mach: 3, length: 0.02),
        initial: (knudsen: 0.05, temperature: 300),
        solve: Steady(max_iterations: 1),
        numerics: (points: 16, radial: 4, sphere: 6, elements: 4, nodes: 2),
    )"#,
    );
    let printed = sandbox.expect(0, "check case.ron").stdout;
    assert!(printed.contains("upstream") && printed.contains("mixture 0.05, mean free path 1 mm"));
    sandbox.expect(3, RUN);
    assert!((sandbox.summary()["knudsen"]["mixture"].as_f64().unwrap() - 0.05).abs() < 1e-9);
}
