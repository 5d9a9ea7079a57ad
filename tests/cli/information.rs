//! The verbs that only print, and the manners of the two streams.

use crate::sandbox::{Printed, RUN, Sandbox};

#[test]
fn check_prints_the_papers_knudsen_numbers() {
    let printed = Sandbox::new().expect(0, "check c-01").stdout;
    let words = printed.split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in [
        "Ar 0.793 0.803 Kr 0.555 0.606",
        "Ar-Kr 4.405e-10* 0.805* 1.36*",
        "numerics.points",
        "memory",
    ] {
        assert!(words.contains(phrase), "no `{phrase}` in:\n{printed}");
    }
}

#[test]
fn check_says_how_far_a_model_is_from_the_real_gas() {
    let sandbox = Sandbox::new();
    let printed = sandbox.expect(0, "check he-ar").stdout;
    let words = printed.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        words.contains("at 240 K at 330 K") && words.contains("diffusion of He-Ar -10.9 %"),
        "{printed}"
    );
    let printed = sandbox.expect(0, "check real-he-ar").stdout;
    assert!(printed.contains("semi-empirical") && !printed.contains("against the real gas"));
}

#[test]
fn properties_are_printed_for_the_case_s_composition() {
    let sandbox = Sandbox::new();
    let printed = sandbox.expect(0, "properties real-he-ar --temperature 300 --json");
    let json: serde_json::Value = serde_json::from_str(&printed.stdout).unwrap();
    let number = |pointer: &str| json.pointer(pointer).unwrap().as_f64().unwrap();
    assert!((number("/fractions/0") - 0.6).abs() < 1e-12);
    assert!((number("/diffusion/0/1") / 7.56e-5 - 1.0).abs() < 0.01);
    // Argon gathers on the cold side, and the mixture conducts better than argon and worse than helium.
    assert!(number("/thermal_diffusion_factor/1/0") > 0.3);
    assert!((0.018..0.155).contains(&number("/conductivity")) && number("/viscosity") > 2e-5);
    (sandbox.expect(0, "properties real-he-ar --temperature 20")).complains(&["He-He", "quantum"]);
    (sandbox.expect(2, "properties real-he-ar --temperature -3"))
        .complains(&["temperature must be"]);
}

#[test]
fn every_listed_case_can_be_saved_and_checked() {
    let sandbox = Sandbox::new();
    let list = sandbox.expect(0, "cases").stdout;
    assert!(list.lines().count() > 17);
    for name in list.lines().filter_map(|line| line.split(' ').next()) {
        sandbox.write(
            "mine.ron",
            sandbox.expect(0, &format!("cases {name}")).stdout,
        );
        assert_eq!(sandbox.expect(0, "check mine.ron").stderr, "", "{name}");
    }
}

#[test]
fn help_version_and_completions_go_to_stdout() {
    let sandbox = Sandbox::new();
    for (arguments, phrase) in [
        ("--help", "Examples:"),
        ("sweep --help", "boltzmix sweep f-01"),
        ("--version", env!("CARGO_PKG_VERSION")),
        ("completions bash", "--checkpoint-every"),
        ("devices", "auto takes"),
    ] {
        assert!(
            sandbox.expect(0, arguments).stdout.contains(phrase),
            "{arguments}"
        );
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_bug_report_has_the_adapter_its_self_test_and_its_speed() {
    let output = Sandbox::new()
        .command("bug-report --device gpu --points 8")
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && !text.contains("FAILED"),
        "{text}"
    );
    assert_eq!(
        [" checks passed", " a node"].map(|words| text.matches(words).count()),
        [1, 2],
        "{text}"
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn gpu_warns_if_it_is_a_software_driver() {
    let sandbox = Sandbox::new();
    let devices = sandbox.expect(0, "devices").stdout;
    let best = boltzmix::Device::adapter_names().swap_remove(0);
    let is_software =
        (devices.lines()).any(|line| line.contains(&best) && line.contains("software, f32"));
    for (name, warns) in [("gpu", is_software), (&best, false)] {
        // The device is opened before the folder is refused.
        let mut command = sandbox.command("run case.ron --quiet --out case.ron --device");
        let stderr = Printed::checked(2, command.arg(name).output().unwrap()).stderr;
        assert_eq!(stderr.contains("a software driver"), warns, "{stderr}");
    }
}

#[test]
fn auto_says_in_one_line_that_it_takes_the_cpu() {
    let output = Sandbox::new()
        .command("run case.ron")
        .env("WGPU_BACKEND", "noop")
        .output()
        .unwrap();
    assert!(output.status.success());
    assert_eq!(
        String::from_utf8_lossy(&output.stderr)
            .matches("using the CPU")
            .count(),
        1
    );
}

#[test]
fn progress_is_plain_and_quiet_leaves_only_warnings() {
    let sandbox = Sandbox::new();
    let loud = sandbox.expect(0, RUN);
    loud.complains(&["sweep 1, residual"]);
    assert!(!loud.stderr.contains(['\x1b', '\r']));
    let quiet = sandbox.expect(0, &format!("{RUN} --force --quiet"));
    assert!(
        quiet
            .stderr
            .lines()
            .all(|line| line.starts_with("warning: "))
    );
    assert!(
        quiet.stdout.starts_with("converged after") && quiet.stdout.ends_with("results in out\n")
    );
}

#[test]
fn closed_pipes_change_no_status() {
    let sandbox = Sandbox::new();
    for (arguments, status) in [
        ("--help", 0),
        ("cases", 0),
        ("completions zsh", 0),
        (RUN, 0),
        ("run none", 2),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(arguments);
        let ended = command
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .status()
            .unwrap();
        assert_eq!(ended.code(), Some(status), "{arguments}");
    }
    assert_eq!(sandbox.summary()["status"], "converged");
}

#[test]
#[cfg(target_os = "linux")]
fn a_result_lost_on_a_full_stdout_is_an_error() {
    Sandbox::new()
        .expect_after("exec >/dev/full", 1, "cases c-01")
        .complains(&["cannot write to stdout"]);
}
