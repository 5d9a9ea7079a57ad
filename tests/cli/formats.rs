//! Folders that a released version wrote must open whole for ever.

use std::path::Path;

use crate::sandbox::Sandbox;

/// A copy of a fixture, as `out`.
fn stored(version: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("out")).unwrap();
    let fixture =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/format-{version}"));
    for file in std::fs::read_dir(fixture).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), sandbox.path("out").join(file.file_name())).unwrap();
    }
    sandbox
}

#[test]
fn a_folder_of_format_1_opens_and_resumes() {
    opens_and_resumes(&stored(1));
}

#[test]
fn a_folder_of_format_2_opens_and_resumes() {
    opens_and_resumes(&stored(2));
}

/// Each fixture is an implicit transient that was interrupted after its first snapshot.
fn opens_and_resumes(sandbox: &Sandbox) {
    let before = sandbox.csv("out/profiles.csv");
    sandbox.expect(0, "slice out --snapshot 0");
    sandbox.expect(0, "export out");
    sandbox.expect(0, "resume out --device cpu");
    assert_eq!(sandbox.summary()["status"], "finished");
    // On so few points the box matters, and the solver's choice of it may change.
    let widths = &sandbox.summary()["numerics"]["half_width"];
    let boxes = format!(
        r#"numerics.half_width={{"Ar":{},"Kr":{}}}"#,
        widths[0], widths[1]
    );
    sandbox.expect(
        0,
        &format!("run out/case.ron --device cpu --out fresh --set {boxes}"),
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
