//! The program under Open MPI's `mpirun`, on this machine alone.

use std::io::Read;
use std::process::Command;

use serde_json::Value;

use crate::interruptions::{disk_of, long_transient};
use crate::planes::ring;
use crate::sandbox::{ENDLESS, PROGRAM, Printed, RUN, Running, Sandbox};

impl Sandbox {
    /// The program on so many ranks, each of which first runs the shell commands `setup`.
    fn mpirun(&self, ranks: usize, setup: &str, arguments: &str) -> Command {
        let mut command = Command::new("mpirun");
        command
            .args(["--allow-run-as-root", "--oversubscribe", "--timeout", "300"])
            .args([
                "--mca",
                "btl",
                "self,vader",
                "--mca",
                "oob_tcp_if_include",
                "lo",
            ])
            // Its own delay of a second is too short for a machine that is busy with other tests.
            .args([
                "--mca",
                "odls_base_sigkill_timeout",
                "3",
                "-n",
                &ranks.to_string(),
            ])
            .args(["sh", "-c", &format!(r#"{setup}; exec "$0" "$@""#), PROGRAM])
            .args(arguments.split_whitespace())
            .current_dir(self.path(""));
        command
    }

    #[track_caller]
    fn expect_of(&self, ranks: usize, setup: &str, status: i32, arguments: &str) -> Printed {
        Printed::checked(
            status,
            self.mpirun(ranks, setup, arguments).output().unwrap(),
        )
    }

    /// Starts ranks that each leave their process's number in a file, and waits for a file.
    fn start_ranks(&self, ranks: usize, arguments: &str, awaited: &str) -> Running {
        let setup = "echo $$ >pid-$OMPI_COMM_WORLD_RANK";
        self.start(self.mpirun(ranks, setup, arguments), awaited)
    }

    fn signal_rank(&self, rank: usize, signal: i32) {
        let pid = String::from_utf8(self.read(&format!("pid-{rank}"))).unwrap();
        let pid = pid.trim().parse().unwrap();
        // SAFETY: this only sends a signal, to a process that this test has started.
        assert_eq!(unsafe { libc::kill(pid, signal) }, 0);
    }
}

impl Running {
    /// The exit status and stderr, once every rank has closed it.
    fn end(mut self) -> (Option<i32>, String) {
        let mut stderr = String::new();
        (self.0.stderr.take().unwrap().read_to_string(&mut stderr)).unwrap();
        (self.0.wait().unwrap().code(), stderr)
    }
}

impl Printed {
    #[track_caller]
    fn has_one_error(&self, phrases: &[&str]) {
        assert_eq!(self.stderr.matches("error: ").count(), 1, "{}", self.stderr);
        self.complains(phrases);
    }
}

/// Shell commands that make writes fail. Shared memory is a file too, so the ranks use the loopback.
fn full_disk() -> String {
    format!(
        "export OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo; {}",
        disk_of(16)
    )
}

/// Fails unless some columns of a table are as in another folder's, within 1e-6 of their size.
#[track_caller]
fn assert_alike(found: &Sandbox, expected: &Sandbox, table: &str, columns: &[&str]) {
    for column in columns {
        let [found, expected] = [found, expected].map(|own| own.csv(table).numbers(column));
        let size = expected
            .iter()
            .fold(0.0, |size, value| value.abs().max(size));
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(expected) {
            assert!(
                (found - expected).abs() <= 1e-6 * size,
                "{column}: {found} for {expected}"
            );
        }
    }
}

#[test]
fn ranks_give_one_report_and_the_folder_of_a_single_process() {
    let slab = (
        Sandbox::new as fn() -> Sandbox,
        5,
        "out/profiles.csv",
        ["uy", "T"],
    );
    for (sandbox, ranks, table, columns) in
        [slab, (ring, 2, "out/boundaries.csv", ["pressure", "heat"])]
    {
        let (alone, shared) = (sandbox(), sandbox());
        let expected = alone.expect(0, RUN);
        let found = shared.expect_of(ranks, ":", 0, RUN);
        assert_eq!(
            found.stdout.lines().count(),
            expected.stdout.lines().count()
        );
        assert_eq!(
            found.stderr.matches(&format!("in {ranks} ranks")).count(),
            1
        );
        assert_eq!(shared.list("out"), alone.list("out"));
        assert_eq!(
            shared.summary()["iterations"],
            alone.summary()["iterations"]
        );
        assert_alike(&shared, &alone, table, &columns);
    }
}

#[test]
fn a_signal_to_one_rank_writes_a_checkpoint_that_other_ranks_resume() {
    let (alone, run) = (Sandbox::new(), long_transient("Implicit", 3e-5));
    alone.expect(0, &run);
    let sandbox = Sandbox::new();
    let running = sandbox.start_ranks(2, &run, "out/snapshot-000.bin");
    sandbox.signal_rank(1, libc::SIGTERM);
    let (status, stderr) = running.end();
    assert!(
        status == Some(1) && stderr.contains("error: interrupted"),
        "{stderr}"
    );
    assert!(sandbox.summary()["iterations"].as_u64().unwrap() >= 10);
    sandbox.expect_of(3, ":", 0, "resume out");
    assert_alike(&sandbox, &alone, "out/profiles.csv", &["uy", "T"]);
}

#[test]
fn so_does_a_signal_to_the_launcher() {
    let sandbox = Sandbox::new();
    let running = sandbox.start_ranks(2, &format!("{RUN} {ENDLESS}"), "out/checkpoint.bin");
    let first = sandbox.read("out/checkpoint.bin");
    running.stop(libc::SIGTERM);
    assert!(sandbox.read("out/checkpoint.bin") != first);
    assert_eq!(sandbox.summary()["status"], "interrupted");
}

#[test]
fn a_killed_rank_ends_all_and_leaves_a_checkpoint() {
    let (alone, run) = (Sandbox::new(), long_transient("Implicit", 3e-5));
    alone.expect(0, &run);
    let sandbox = Sandbox::new();
    let running = sandbox.start_ranks(
        3,
        &format!("{run} --checkpoint-every 0"),
        "out/snapshot-000.bin",
    );
    sandbox.signal_rank(2, libc::SIGKILL);
    let (status, stderr) = running.end();
    assert!(
        status == Some(128 + libc::SIGKILL) && stderr.contains("rank 2"),
        "{stderr}"
    );
    sandbox.expect(0, "resume out");
    assert_alike(&sandbox, &alone, "out/profiles.csv", &["uy", "T"]);
}

#[test]
fn bad_input_is_reported_once_whichever_ranks_meet_it() {
    let sandbox = Sandbox::new();
    let misspelt = format!("{RUN} --set domain.lenght=1");
    sandbox
        .expect_of(3, ":", 2, &misspelt)
        .has_one_error(&["lenght"]);
    sandbox
        .expect_of(2, ":", 2, "run --nonsense")
        .has_one_error(&["--nonsense"]);
    sandbox.write("elsewhere/other.ron", "");
    let strays = "[ $OMPI_COMM_WORLD_RANK = 1 ] && cd elsewhere";
    sandbox
        .expect_of(3, strays, 2, RUN)
        .has_one_error(&["case.ron"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_full_disk_ends_all_and_leaves_the_earlier_checkpoint_whole() {
    let sandbox = Sandbox::new();
    sandbox.expect_of(
        2,
        ":",
        3,
        &format!("{RUN} --set solve=Steady(max_iterations:2)"),
    );
    let checkpoint = sandbox.read("out/checkpoint.bin");
    (sandbox.expect_of(2, &full_disk(), 1, "resume out"))
        .has_one_error(&["cannot write out/checkpoint.bin", "boltzmix resume out"]);
    assert!(sandbox.read("out/checkpoint.bin") == checkpoint);
}

#[test]
fn a_sweep_shares_out_its_runs() {
    let sweep = "sweep case.ron --device cpu --out out --set numerics.estimate=false \
        --set solve=Steady(tolerance:1e-8) --vary domain.left.temperature=280,290,-1,300,310";
    let (alone, shared) = (Sandbox::new(), Sandbox::new());
    alone.expect(2, sweep);
    let printed = shared.expect_of(3, ":", 2, sweep);
    assert_eq!(
        printed
            .stderr
            .matches("warning: domain.left.temperature=-1")
            .count(),
        1
    );
    assert!(printed.stderr.contains("=300: sweep") && !printed.stderr.contains("=290: sweep"));
    let [found, expected] = [&shared, &alone].map(|own| own.csv("out/sweep.csv"));
    assert_eq!(found.texts("status"), expected.texts("status"));
    for (found, expected) in found
        .texts("left_heat")
        .into_iter()
        .zip(expected.texts("left_heat"))
    {
        let [found, expected] = [found, expected].map(|text| text.parse().unwrap_or(1.0f64));
        assert!(
            (found / expected - 1.0).abs() < 1e-4,
            "{found} for {expected}"
        );
    }
}

#[test]
fn a_full_disk_ends_a_sweep_whose_other_runs_would_take_hours() {
    let sweep = format!(
        "sweep case.ron --device cpu --out out {ENDLESS} --vary solve.end=0.1,0.2 --checkpoint-every 0"
    );
    (Sandbox::new().expect_of(2, &full_disk(), 1, &sweep))
        .has_one_error(&["cannot write out/checkpoint.bin"]);
}

#[test]
fn other_verbs_run_once_and_the_benchmark_counts_the_traffic() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.expect_of(2, ":", 0, "cases").stdout,
        sandbox.expect(0, "cases").stdout
    );
    let printed = sandbox.expect_of(2, ":", 0, "bench --sweep case.ron --device cpu --json");
    let sent = &serde_json::from_str::<Value>(&printed.stdout).unwrap()["sent"];
    assert!(sent["bytes"].as_u64().unwrap() > sent["messages"].as_u64().unwrap());
}

#[test]
fn a_rank_takes_the_cores_of_its_launcher_unless_a_binding_was_asked_for() {
    let threads = |launcher: &[&str]| {
        let mut command = Command::new(launcher[0]);
        command.args(&launcher[1..]).args([PROGRAM, "devices"]);
        command
            .env("WGPU_BACKEND", "noop")
            .env_remove("RAYON_NUM_THREADS");
        let stdout = Printed::checked(0, command.output().unwrap()).stdout;
        let count = stdout.split(" threads").next().unwrap().rsplit(' ').next();
        count.unwrap().parse::<usize>().unwrap()
    };
    let mpirun = ["mpirun", "--allow-run-as-root", "-n", "1"];
    assert_eq!(threads(&mpirun), threads(&["env"]));
    assert_eq!(
        threads(&[&mpirun[..], &["--bind-to", "hwthread"]].concat()),
        1
    );
}
