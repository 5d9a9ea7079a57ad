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

#[test]
fn no_text_of_the_users_puts_a_control_code_on_the_terminal() {
    const RED: &str = "\x1b[31m\u{9b}\r\x07\u{202e}";
    let sandbox = Sandbox::with_case(&format!(
        r#"(
        gas: (model: Vss, species: [(name: "Ar")]),
        domain: Mesh(file: "mesh.msh", scale: 1e-3, boundaries: {{{:?}: Wall(heat_flux: 0), "b": Wall}}),
        initial: (density: 1e20, temperature: 300),
        solve: Transient(end: 1e-9),
        numerics: (estimate: false, points: 8, transport_points: 8, directions: 8, nodes: 2, radial: 3, sphere: 6),
    )"#,
        "a\x1b[31m\x07"
    ));
    sandbox.write(
        "mesh.msh",
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"a\x1b[31m\x07\"\n1 2 \"b\"\n\
        $EndPhysicalNames\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n$Elements\n4\n\
        1 1 2 1 1 1 2\n2 1 2 2 2 2 3\n3 1 2 2 2 3 1\n4 2 2 9 1 1 2 3\n$EndElements\n",
    );
    for (status, arguments, last) in [
        (0, "check case.ron --out", "checked"),
        (0, "run case.ron --device cpu --out", "out"),
        (2, "sweep case.ron --device cpu --vary", "solve.end=1e-9,x"),
        (2, "resume", "nowhere"),
        (2, "run case.ron --device", "none"),
        (2, "run case.ron --checkpoint-every", "soon"),
    ] {
        // Windows has no such names for folders.
        let tail = if cfg!(unix) || status == 2 { RED } else { "" };
        let mut command = sandbox.command(arguments);
        let output = command.arg(format!("{last}{tail}")).output().unwrap();
        let printed = crate::sandbox::Printed::checked(status, output);
        let text = printed.stdout + &printed.stderr;
        assert_eq!(text, boltzmix::printable(&text));
        assert!(text.contains('\u{fffd}'), "{text}");
    }
}
