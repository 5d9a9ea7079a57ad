//! Bad input ends with status 2, says where and why, and leaves nothing behind.

use crate::sandbox::{COUETTE, RUN, Sandbox};

#[test]
fn a_fault_in_the_case_is_pointed_at() {
    let unstable = "solve: Transient(end: 1e-4, step: 1e-5, scheme: Explicit), output";
    for (good, bad, line, cause) in [
        ("length", "lenght", 4, "did you mean `length`"),
        (r#""Kr": 1e20"#, r#""Kx": 1e20"#, 8, "`Kr`"),
        (
            "right: Wall(temperature: 273",
            "right: Wall(temperature: -273",
            6,
            "negative",
        ),
        ("output", unstable, 10, "unstable"),
        (
            "12, radial: 4, sphere: 6, elements: 2, nodes: 3",
            "64, elements: 2000, nodes: 8",
            9,
            "memory",
        ),
    ] {
        let sandbox = Sandbox::with_case(&COUETTE.replace(good, bad));
        for arguments in [RUN, "check case.ron"] {
            let printed = sandbox.expect(2, arguments);
            printed.complains(&[&format!("case.ron:{line}:"), cause, "^"]);
            assert_eq!(printed.stdout, "");
        }
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_case_beyond_a_memory_cap_is_refused() {
    let sandbox = Sandbox::new();
    let large = format!("{RUN} --set numerics.points=48 --set numerics.elements=80");
    sandbox
        .expect_after("ulimit -v 2000000", 2, &large)
        .complains(&["GB of memory"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn bad_arguments_are_named() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("run", "<CASE>"),
        ("run c-1", "`c-01`"),
        ("run case.ron --set length", "a path and a value"),
        ("run case.ron --set domain.lenght=1", "`length`"),
        ("run case.ron --checkpoint-every=-1", "seconds"),
        ("run case.ron --device no-such-adapter", "no-such-adapter"),
        (
            "run case.ron --device cpu --out case.ron/out",
            "cannot write to the folder",
        ),
        ("cases c-1", "`c-01`"),
        ("resume nowhere", "not a result folder"),
        ("slice .", "not a result folder"),
    ] {
        sandbox.expect(2, arguments).complains(&[cause]);
    }
    assert_eq!(sandbox.list("."), ["case.ron".into()].into());
}

#[test]
fn asking_for_a_gpu_where_there_is_none_is_not_the_users_fault() {
    let output = Sandbox::new()
        .command("run case.ron --device gpu")
        .env("WGPU_BACKEND", "noop")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("no GPU adapter"));
}
