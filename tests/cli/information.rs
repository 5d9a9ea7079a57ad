//! The verbs that only print, and the manners of the two streams.

use crate::sandbox::{RUN, Sandbox};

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
