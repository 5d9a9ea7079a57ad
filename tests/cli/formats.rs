//! Folders that a released version wrote must open whole for ever.

use std::path::Path;

use serde_json::Value;

use crate::sandbox::Sandbox;

/// A sandbox with a copy of a fixture as its `folder`.
fn stored(format: &str, folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    copy(
        &fixtures.join(format!("format-{format}")),
        &sandbox.path(folder),
    );
    sandbox
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        match entry.path().is_dir() {
            true => copy(&entry.path(), &target),
            false => drop(std::fs::copy(entry.path(), target).unwrap()),
        }
    }
}

#[test]
fn a_folder_of_format_1_opens_and_resumes() {
    opens_and_resumes(&stored("1", "out"));
}

#[test]
fn a_folder_of_format_2_opens_and_resumes() {
    opens_and_resumes(&stored("2", "out"));
}

#[test]
fn steady_results_of_format_2_keep_their_summary_and_their_f() {
    for name in ["2-slab", "2-region", "2-channel"] {
        let sandbox = stored(name, "");
        let summary = sandbox.summary();
        let loaded = boltzmix::Solution::load(sandbox.path("out")).unwrap();
        assert_holds(&loaded.summary(), &summary, name);

        sandbox.expect(0, "slice out");
        assert_exports(&sandbox, "", "f_Ar.npy");

        sandbox.expect(0, "resume out --device cpu");
        assert_holds(
            &sandbox.summary()["boundaries"],
            &summary["boundaries"],
            name,
        );
        sandbox.expect(0, "run case.ron --device cpu --from out --out warm");
    }
}

/// The first holds f, and the second only modes. Both ran out of iterations.
#[test]
fn unfinished_regions_on_the_modes_go_on_without_their_f() {
    for name in ["3-region", "4-region"] {
        let sandbox = stored(name, "");
        let loaded = boltzmix::Solution::load(sandbox.path("out")).unwrap();
        assert_holds(
            &loaded.summary()["boundaries"]["top"],
            &sandbox.summary()["boundaries"]["top"],
            name,
        );
        // From modes, f is made in f32.
        assert_exports_within(&sandbox, "", "f_Ar.npy", 1e-6);
        sandbox.expect(0, "resume out --device cpu");
        sandbox.expect(0, "slice out");
        sandbox.expect(
            0,
            "run case.ron --device cpu --out fresh --set solve.max_iterations=20",
        );
        let [resumed, fresh] = ["out", "fresh"].map(|folder| {
            let solution = boltzmix::Solution::load(sandbox.path(folder)).unwrap();
            solution.flow().loads()[3].mixture.net.force_x
        });
        assert!(
            (resumed / fresh - 1.0).abs() < 1e-3,
            "{resumed} and {fresh}"
        );
    }
}

/// `export` with some `options` gives the f of argon that is in the file `wanted`.
#[track_caller]
fn assert_exports(sandbox: &Sandbox, options: &str, wanted: &str) {
    assert_exports_within(sandbox, options, wanted, 1e-10);
}

/// The same, within a `share` of its peak.
#[track_caller]
fn assert_exports_within(sandbox: &Sandbox, options: &str, wanted: &str, share: f64) {
    sandbox.expect(0, &format!("export out {options}"));
    let found = sandbox.npy(&format!("out/{}", wanted.rsplit('/').next().unwrap()));
    let wanted = sandbox.npy(wanted);
    assert_eq!(found.0, wanted.0);
    let peak = wanted.1.iter().copied().fold(0.0, f64::max);
    let mut pairs = found.1.iter().zip(&wanted.1);
    assert!(peak > 0.0 && pairs.all(|(a, b)| (a - b).abs() < share * peak));
}

#[test]
fn a_run_of_format_2_that_was_stopped_in_its_first_implicit_step_resumes() {
    let sandbox = stored("2-first-step", "");
    assert_exports(&sandbox, "", "f_Ar.npy");
    sandbox.expect(0, "resume out --device cpu");
    sandbox.expect(0, "run case.ron --device cpu --out fresh");
    let [resumed, fresh] = ["out", "fresh"]
        .map(|folder| sandbox.csv(&format!("{folder}/profiles.csv")).numbers("T")[0]);
    assert!(
        fresh > 320.0 && (resumed - fresh).abs() < 0.3,
        "{resumed} and {fresh}"
    );
}

#[test]
fn a_run_of_format_3_that_was_stopped_as_it_refined_shows_its_finished_solution_and_resumes() {
    let sandbox = stored("3", "");
    let loaded = boltzmix::Solution::load(sandbox.path("out")).unwrap();
    assert_holds(&loaded.summary(), &sandbox.summary(), "3");
    assert_exports(&sandbox, "", "f_Ar.npy");
    let before = sandbox.csv("out/boundaries.csv").numbers("left_heat");
    sandbox.expect(0, "resume out --device cpu");
    sandbox.expect(0, "export out --snapshot 0");
    assert_eq!(sandbox.summary()["numerics"]["elements"], 12);
    let after = sandbox.csv("out/boundaries.csv").numbers("left_heat");
    assert!((after[1] / before[1] - 1.0).abs() < 1e-3);
}

#[test]
fn an_unfinished_sweep_of_format_3_goes_on_without_its_case() {
    let sandbox = stored("3-sweep", "");
    assert_exports(&sandbox, "", "f_Ar.npy");
    sandbox.expect(0, "resume out --device cpu");
    // The other wall is at the 280 K of a table, and the left one at 300, 310, … K.
    let heat = sandbox.csv("out/sweep.csv").numbers("left_heat");
    assert!(heat.len() == 8 && (heat[1] / heat[0] - 1.5).abs() < 0.03);
}

/// Everything in `wanted` is in `found`, which may have more. A loaded result has written nothing
/// yet, so its timings differ.
fn assert_holds(found: &Value, wanted: &Value, path: &str) {
    match wanted {
        Value::Object(fields) => (fields
            .iter()
            .filter(|(name, _)| !["version", "timings"].contains(&name.as_str())))
        .for_each(|(name, own)| assert_holds(&found[name], own, &format!("{path}.{name}"))),
        Value::Array(items) => (items.iter().enumerate())
            .for_each(|(index, own)| assert_holds(&found[index], own, &format!("{path}.{index}"))),
        // Another machine's mathematical functions may round the last digits differently.
        Value::Number(number) => {
            let [found, wanted] = [found.as_f64(), number.as_f64()].map(|own| own.expect(path));
            assert!(
                (found - wanted).abs() <= 1e-9 * wanted.abs(),
                "{path}: {found}, {wanted}"
            );
        }
        _ => assert_eq!(found, wanted, "{path}"),
    }
}

#[test]
fn an_unfinished_sweep_of_format_2_goes_on() {
    let sandbox = stored("2-sweep", "");
    let before = sandbox.csv("out/sweep.csv").numbers("left_heat");
    assert_exports(&sandbox, "", "f_Ar.npy");
    // Its journal only names its case.
    let case = String::from_utf8(sandbox.read("case.ron")).unwrap();
    sandbox.write("case.ron", case.replace("1e-3", "2e-3"));
    sandbox.expect(2, "resume out").complains(&["has changed"]);
    sandbox.write("case.ron", case);
    sandbox.expect(0, "resume out --device cpu");
    sandbox.expect(
        0,
        "sweep case.ron --device cpu --out fresh --vary initial.knudsen=0.5..4:8:log",
    );
    let [resumed, fresh] = ["out", "fresh"].map(|folder| {
        sandbox
            .csv(&format!("{folder}/sweep.csv"))
            .numbers("left_heat")
    });
    assert_eq!((resumed.len(), &resumed[..2]), (8, &before[..]));
    for (resumed, fresh) in resumed.iter().zip(fresh).skip(2) {
        assert!(
            (resumed / fresh - 1.0).abs() < 1e-3,
            "{resumed} and {fresh}"
        );
    }
}

/// Each of these is an implicit transient that was interrupted after its first snapshot.
fn opens_and_resumes(sandbox: &Sandbox) {
    let before = sandbox.csv("out/profiles.csv");
    sandbox.expect(0, "slice out --snapshot 0");
    assert_exports(sandbox, "", "out/exported/f_Ar.npy");
    assert_exports(sandbox, "--snapshot 0", "out/exported/f_Ar.snapshot-0.npy");
    sandbox.expect(0, "resume out --device cpu");
    assert_eq!(sandbox.summary()["status"], "finished");
    // On so few points the box matters, and the solver's choice of it may change.
    let widths = &sandbox.summary()["numerics"]["half_width"];
    let boxes = format!(
        r#"numerics.half_width={{"Ar":{},"Kr":{}}}"#,
        widths[0], widths[1]
    );
    // A stored run keeps its operator.
    let alike = format!("--set {boxes} --set numerics.collisions=Spectral");
    sandbox.expect(
        0,
        &format!("run out/case.ron --device cpu --out fresh {alike}"),
    );

    // A state read in the wrong units, or about the wrong Maxwellian, would go astray.
    let [resumed, fresh] =
        ["out", "fresh"].map(|folder| sandbox.csv(&format!("{folder}/profiles.csv")));
    assert!(
        before
            .header
            .iter()
            .all(|column| resumed.header.contains(column))
    );
    for column in ["n_Kr", "T_Ar", "Pxy"] {
        assert_eq!(before.numbers(column)[..3], resumed.numbers(column)[..3]);
        // The stored snapshot is its own release's result, so only the later one is compared.
        let pairs = resumed
            .numbers(column)
            .into_iter()
            .zip(fresh.numbers(column));
        for (resumed, fresh) in pairs.skip(3) {
            assert!(
                (resumed / fresh - 1.0).abs() < 1e-3,
                "{column}: {resumed} and {fresh}"
            );
        }
    }
}
