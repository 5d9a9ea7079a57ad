//! What a run writes.

use std::io::Cursor;

use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;

use crate::sandbox::{COUETTE, RUN, Sandbox, TRANSIENT};

const PICTURES: [&str; 4] = ["profiles.png", "convergence.png", "f_Ar.png", "f_Kr.png"];
const COARSE: &str = "--device cpu --out out --set numerics=(points:12,radial:4,sphere:6)";

#[test]
fn a_steady_run_leaves_its_tables_summary_and_pictures() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, RUN);
    PICTURES
        .iter()
        .for_each(|name| sandbox.assert_picture(&format!("out/{name}")));

    let profiles = sandbox.csv("out/profiles.csv");
    let mut header: Vec<String> = "x n rho ux uy uz T p Pxx Pyy Pzz Pxy Pxz Pyz qx qy qz"
        .split(' ')
        .map(String::from)
        .collect();
    for species in ["Ar", "Kr"] {
        header.extend(
            "n ux uy uz T Tx Ty Tz vDx Pxy qx"
                .split(' ')
                .map(|quantity| format!("{quantity}_{species}")),
        );
    }
    assert_eq!(profiles.header[..header.len()], header);
    assert_eq!(profiles.numbers("x"), [0.0, 2.5e-4, 5e-4, 7.5e-4, 1e-3]);
    assert!(profiles.numbers("uy").is_sorted());
    assert!(sandbox.csv("out/coefficients.csv").numbers("mu_Ar")[2] > 0.0);

    let summary = sandbox.summary();
    assert_eq!(summary["format"], 1);
    assert_eq!(summary["status"], "converged");
    assert_eq!(summary["device"], "cpu");
    assert_eq!(summary["case"]["domain"]["Slab"]["length"], 1e-3);
    assert_eq!(summary["numerics"]["points"], 12);
    let number = |pointer: &str| {
        summary
            .pointer(pointer)
            .and_then(|value| value.as_f64())
            .expect(pointer)
    };
    let shear = number("/fluxes/left/mixture/net/shear_y");
    let by_species = number("/fluxes/left/species/Ar/net/shear_y")
        + number("/fluxes/left/species/Kr/net/shear_y");
    assert!(shear < 0.0 && (by_species / shear - 1.0).abs() < 1e-12);
    // The sweeps hold the mass as closely as they converge.
    assert!(number("/conservation/mass_drift/Kr") < 1e-4);
    assert!(number("/knudsen/pairs/0/1") > number("/knudsen/pairs/1/0"));
}

#[test]
fn each_flux_comes_with_its_error() {
    let sandbox = Sandbox::new();
    let printed = sandbox.expect(0, "run c-01 --device cpu --out out");
    assert!(printed.stdout.contains('±'), "{}", printed.stdout);
    let summary = sandbox.summary();
    let estimate = summary["error_estimate"].as_f64().unwrap();
    assert!(estimate > 0.0 && estimate <= summary["accuracy"]["wanted"].as_f64().unwrap());
    let argon = &summary["fluxes"]["right"]["species"]["Ar"];
    let [shear, error] = ["net", "net_error"].map(|part| argon[part]["shear_y"].as_f64().unwrap());
    assert!(error > 0.0 && error <= 1.001 * estimate * shear.abs());

    let without = format!("{RUN} --force --set numerics.estimate=false");
    sandbox.expect(0, &without).complains(&["not estimated"]);
    assert!(sandbox.summary()["error_estimate"].is_null());
}

#[test]
fn the_folder_is_named_after_the_case() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "run case.ron --device cpu");
    assert!(sandbox.path("results/case/summary.json").exists());
}

#[test]
fn a_transient_is_written_at_exactly_the_times_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("{RUN} {TRANSIENT} --set output.animation=true"));
    let (times, profiles) = ([0.0, 3e-7, 7e-7], sandbox.csv("out/profiles.csv"));
    assert_eq!(profiles.header[..2], ["t", "x"]);
    assert_eq!(profiles.numbers("t"), times.map(|time| [time; 5]).concat());
    let (boundaries, summary) = (sandbox.csv("out/boundaries.csv"), sandbox.summary());
    assert_eq!(boundaries.numbers("t"), times);
    assert_eq!(summary["status"], "finished");
    assert_eq!(
        summary["fluxes"]["snapshots"][1]["right"]["species"]["Kr"]["net"]["heat"],
        boundaries.numbers("right_heat_Kr")[1]
    );
    let loads = sandbox.csv("out/loads.csv");
    let steps = loads.numbers("t");
    assert!(steps.len() == summary["iterations"].as_u64().unwrap() as usize && steps.is_sorted());
    let at = steps.iter().position(|&time| time == times[1]).unwrap();
    // A net flux is along +x, and a load into its boundary.
    for (column, sign) in [("left_heat", -1.0), ("right_heat_Kr", 1.0)] {
        let ratio = loads.numbers(column)[at] / boundaries.numbers(column)[1];
        assert!((ratio - sign).abs() < 1e-9, "{column}: {ratio}");
    }
    for name in ["out/profiles.gif", "out/f_Kr.gif"] {
        let frames = GifDecoder::new(Cursor::new(sandbox.read(name)))
            .unwrap()
            .into_frames();
        assert_eq!(frames.count(), times.len(), "{name}");
    }
}

#[test]
fn an_empty_list_of_slices_draws_no_f() {
    let sandbox = Sandbox::new();
    sandbox.expect(
        0,
        &format!("{RUN} {TRANSIENT} --set output=(slices:[],animation:true)"),
    );
    assert!(
        !sandbox
            .list("out")
            .iter()
            .any(|name| name.starts_with("f_"))
    );
    sandbox.expect(2, "slice out").complains(&["--x"]);
}

#[test]
fn a_homogeneous_gas_reports_what_it_conserves() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("run relaxation {COARSE}"));
    assert_eq!(sandbox.csv("out/profiles.csv").numbers("H").len(), 11);
    assert!(!sandbox.path("out/coefficients.csv").exists());
    let summary = sandbox.summary();
    assert!(summary["fluxes"].is_null());
    for drift in ["mass_drift/Ar", "momentum_drift", "energy_drift"] {
        let value = summary.pointer(&format!("/conservation/{drift}")).unwrap();
        assert!(
            value.as_f64().unwrap() < 1e-12,
            "{drift} is beyond rounding"
        );
    }
}

#[test]
fn an_unconverged_run_writes_everything_and_can_go_on() {
    let sandbox = Sandbox::new();
    sandbox
        .expect(3, &format!("{RUN} --set solve=Steady(max_iterations:2)"))
        .complains(&["not converged"]);
    assert_eq!(sandbox.summary()["status"], "not_converged");
    PICTURES
        .iter()
        .for_each(|name| sandbox.assert_picture(&format!("out/{name}")));
    sandbox.expect(3, "resume out");
    assert_eq!(sandbox.summary()["iterations"], 4);
}

#[test]
fn a_blow_up_keeps_the_last_good_state() {
    let sandbox = Sandbox::new();
    // So short a cut-off hides the fastest collisions from the check of the step.
    let unstable = "--set numerics.cutoff=10 --set gas.model=HardSphere \
        --set gas.species.Ar.diameter=4.17e-10 --set gas.species.Kr.diameter=4.76e-10 \
        --set solve=Transient(end:1e-2,step:1e-5,scheme:Explicit)";
    sandbox
        .expect(3, &format!("run relaxation {COARSE} {unstable}"))
        .complains(&["blew up", "likely cause"]);
    assert_eq!(sandbox.summary()["status"], "diverged");
    let profiles = sandbox.csv("out/profiles.csv");
    assert!(profiles.numbers("t")[0] > 0.0 && profiles.numbers("t")[0] < 1e-2);
    assert!(profiles.numbers("Pyy")[0] > 0.0);
    assert!(
        profiles
            .header
            .iter()
            .all(|name| profiles.numbers(name)[0].is_finite())
    );
    sandbox.expect(0, "export out");
}

#[test]
fn the_differences_from_a_reference_are_given_in_numbers() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, RUN);
    assert!(sandbox.summary()["reference"].is_null());
    let profiles = sandbox.csv("out/profiles.csv");
    let [x, kelvin] = ["x", "T"].map(|name| profiles.numbers(name));
    // The last two rows have a gap, and lie outside the slab.
    let rows = [
        (x[0], kelvin[0] + 4.0),
        (x[2], kelvin[2] - 3.0),
        (x[1], f64::NAN),
        (1.0, 9.0),
    ];
    let rows = rows.map(|(x, kelvin)| format!("{x},{kelvin}\n"));
    sandbox.write("table.csv", format!("x,T\n{}", rows.concat()));
    let printed = sandbox.expect(
        0,
        &format!("{RUN} --force --set output.reference=table.csv"),
    );
    assert!(printed.stdout.contains("difference from the reference"));
    let found = &sandbox.summary()["reference"][0];
    assert!(found["column"] == "T" && found["rows"] == 2, "{found}");
    for (field, wanted) in [("largest", -4.0), ("rms", 12.5_f64.sqrt())] {
        assert!(
            (found[field].as_f64().unwrap() - wanted).abs() < 1e-4,
            "{found}"
        );
    }
}

#[test]
fn a_reference_is_drawn_or_else_warned_of() {
    let sandbox = Sandbox::new();
    let run_with = |table: &str| {
        sandbox.write("table.csv", table);
        let printed = sandbox.expect(
            0,
            &format!("{RUN} --force --set output.reference=table.csv"),
        );
        (
            printed.stderr.contains("nothing in the reference"),
            sandbox.read("out/profiles.png"),
        )
    };
    let (warned, plain) = run_with("x,speed\n5e-4,1\n");
    assert!(warned);
    // One has a panel anyway, and the other is zero in this flow.
    for table in ["x,uy_Ar\n5e-4,1\n", "x,ux\n5e-4,1\n"] {
        let (warned, picture) = run_with(table);
        assert!(!warned && picture != plain, "{table}");
    }
}

#[test]
fn hostile_species_names_stay_in_the_folder_and_in_their_columns() {
    for names in [["../../up", "=1+1,\"x\""], ["-氩", "@Аргон"]] {
        let mut case = COUETTE.to_owned();
        for (old, new) in ["Ar", "Kr"].into_iter().zip(names) {
            let data = "mass: 6.63e-26, diameter: 4e-10, omega: 0.8, alpha: 1.4";
            case = case.replace(&format!("name: {old:?}"), &format!("name: {new:?}, {data}"));
            case = case.replace(&format!("{old:?}:"), &format!("{new:?}:"));
        }
        let sandbox = Sandbox::with_case(&case);
        for arguments in [RUN, "slice out --x 0", "export out"] {
            sandbox.expect(0, arguments);
        }
        assert_eq!(sandbox.list("."), ["case.ron".into(), "out".into()].into());
        assert_eq!(
            sandbox
                .list("out")
                .iter()
                .filter(|name| name.starts_with("f_"))
                .count(),
            6
        );
        let profiles = sandbox.csv("out/profiles.csv");
        assert!(
            profiles
                .header
                .iter()
                .all(|name| name.starts_with(char::is_alphabetic))
        );
        for name in names {
            assert!(profiles.numbers(&format!("n_{name}"))[0] > 0.0);
            assert!(sandbox.summary()["fluxes"]["left"]["species"][name].is_object());
        }
    }
}

#[test]
fn a_campaign_judges_a_case_by_a_refined_run() {
    let sandbox = Sandbox::new();
    let listed = sandbox.expect(0, "campaign --seed 1 --first 4 --cases 1 --list");
    std::fs::write(sandbox.path("drawn.ron"), listed.stdout).unwrap();
    let printed = sandbox.expect(0, "campaign drawn.ron --device cpu --json");
    let report: serde_json::Value = serde_json::from_str(&printed.stdout).unwrap();
    let error = report["trials"][0]["error"].as_f64().unwrap();
    assert!(error > 0.0 && error < 0.01 && report["tally"]["cases"] == 1);
}

#[test]
fn a_run_starts_from_an_earlier_result_even_in_its_own_folder() {
    let sandbox = Sandbox::new();
    let shear = || {
        let fluxes = &sandbox.summary()["fluxes"];
        fluxes["left"]["mixture"]["net"]["shear_y"]
            .as_f64()
            .unwrap()
    };
    sandbox.expect(0, RUN);
    let (steady, sweeps) = (shear(), sandbox.summary()["iterations"].as_u64());
    sandbox
        .expect(2, "run f-01 --set solve=Transient(end:1e-9) --set domain.length=1 --from out --out out --force")
        .complains(&["cannot start from"]);

    sandbox.expect(0, &format!("{RUN} --from out --force"));
    assert!(sandbox.summary()["iterations"].as_u64() < sweeps);
    sandbox.expect(
        0,
        &format!("{RUN} {TRANSIENT} --from out/checkpoint.bin --force"),
    );
    // From rest, the shear stress would still be a tenth larger.
    assert!(
        (shear() / steady - 1.0).abs() < 3e-3,
        "{} {steady}",
        shear()
    );
}

#[test]
fn a_profile_starts_another_run_that_needs_the_file_no_longer() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, RUN);
    let profiles = sandbox.csv("out/profiles.csv");
    sandbox.write("start.csv", sandbox.read("out/profiles.csv"));
    // The single grid would move the second moments of the start.
    let start = "--set initial.file=start.csv --set numerics.transport_points=16";
    sandbox.expect(0, &format!("{RUN} --force {TRANSIENT} {start}"));
    assert!(!sandbox.path("out/boltzmix-earlier-1").exists());
    std::fs::remove_file(sandbox.path("start.csv")).unwrap();
    sandbox.expect(0, "resume out");
    let started = sandbox.csv("out/profiles.csv");
    // The walls and the middle are nodes of the mesh.
    for (name, row) in [("uy_Kr", 0), ("T_Ar", 2), ("n_Kr", 4)] {
        let ratio = started.numbers(name)[row] / profiles.numbers(name)[row];
        assert!((ratio - 1.0).abs() < 1e-6, "{name}: {ratio}");
    }
    assert_eq!(
        sandbox.summary()["case"]["initial"][1]["temperature"]["column"],
        "T_Kr"
    );
}
