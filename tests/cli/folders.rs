//! Earlier results, the user's own files, and checkpoints that have come to harm.

use crate::sandbox::{ENDLESS, RUN, Sandbox, TRANSIENT};

#[test]
fn force_replaces_a_result_and_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("{RUN} {TRANSIENT}"));
    sandbox.expect(0, "export out");
    sandbox.write("out/f_notes.png", "mine");
    let before = sandbox.read("out/summary.json");
    sandbox.expect(2, RUN).complains(&["--force"]);
    sandbox.expect(2, &format!("{RUN} --force --set initial.temperature=-1"));
    assert_eq!(sandbox.read("out/summary.json"), before);

    sandbox.expect(0, &format!("{RUN} --force"));
    assert_eq!(sandbox.summary()["status"], "converged");
    assert_eq!(sandbox.read("out/f_notes.png"), b"mine");
    let is_stale = |name: &String| name.ends_with(".npy") || name.starts_with("snapshot");
    assert!(!sandbox.list("out").iter().any(is_stale));
}

#[test]
fn a_users_file_in_the_way_stops_the_run_before_it_starts() {
    for name in ["out/profiles.csv", "out/f_Kr.png"] {
        let sandbox = Sandbox::new();
        sandbox.write(name, "mine");
        sandbox
            .expect(2, &format!("{RUN} --force"))
            .complains(&["in the way"]);
        assert_eq!(sandbox.read(name), b"mine");
        assert!(!sandbox.path("out/checkpoint.bin").exists());
    }
}

#[test]
fn a_forced_run_that_cannot_start_leaves_the_earlier_result() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, RUN);
    sandbox.write("out/boundaries.csv", "mine");
    let before = (sandbox.list("out"), sandbox.read("out/checkpoint.bin"));
    sandbox
        .expect(2, &format!("{RUN} --force {TRANSIENT}"))
        .complains(&["in the way"]);
    assert!(before == (sandbox.list("out"), sandbox.read("out/checkpoint.bin")));
    sandbox.expect(0, "resume out");
}

#[test]
fn two_runs_cannot_share_a_folder() {
    let sandbox = Sandbox::new();
    let _first = sandbox.start(
        sandbox.command(&format!("{RUN} {ENDLESS}")),
        "out/checkpoint.bin",
    );
    for arguments in [&format!("{RUN} --force"), "resume out"] {
        sandbox
            .expect(2, arguments)
            .complains(&["in use by another run"]);
    }
}

#[test]
fn the_checkpoint_alone_gives_the_results_again() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("{RUN} {TRANSIENT}"));
    sandbox.write("copy/checkpoint.bin", sandbox.read("out/checkpoint.bin"));
    std::fs::remove_file(sandbox.path("case.ron")).unwrap();
    sandbox.expect(0, "resume copy");
    for name in ["checkpoint.bin", "profiles.csv", "f_Ar.png"] {
        assert!(
            sandbox.read(&format!("copy/{name}")) == sandbox.read(&format!("out/{name}")),
            "{name}"
        );
    }
}

#[test]
fn a_damaged_checkpoint_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, RUN);
    let whole = sandbox.read("out/checkpoint.bin");
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for (bytes, cause) in [
        (&whole[..whole.len() / 2], "truncated"),
        (&flipped, "corrupt"),
        (b"text", "not a boltzmix"),
    ] {
        sandbox.write("out/checkpoint.bin", bytes);
        for arguments in ["resume out", "slice out"] {
            sandbox
                .expect(2, arguments)
                .complains(&["checkpoint.bin", cause]);
        }
    }
}
