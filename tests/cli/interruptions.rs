//! Signals and full disks lose no work.

use std::io::{BufRead, BufReader, Read};
use std::thread::sleep;
use std::time::Duration;

use crate::sandbox::{ENDLESS, RUN, Running, Sandbox};

/// Writes beyond so many blocks of 512 bytes fail, as they do on a full disk.
pub fn disk_of(blocks: usize) -> String {
    format!("trap '' XFSZ; ulimit -f {blocks}")
}

/// A run of some hundreds of steps, with a first snapshot a few steps in.
pub fn long_transient(scheme: &str, end: f64) -> String {
    format!(
        "{RUN} --set numerics.estimate=false --set solve=Transient(end:{end:e},snapshots:[1e-6,2e-5],scheme:{scheme},step:1e-7)"
    )
}

/// The profiles of a run that nothing disturbs.
fn unbroken(run: &str) -> Vec<u8> {
    let sandbox = Sandbox::new();
    sandbox.expect(0, run);
    sandbox.read("out/profiles.csv")
}

impl Running {
    fn signal(&self, signal: i32) {
        // SAFETY: this only sends a signal, to a child that has not been waited for.
        assert_eq!(unsafe { libc::kill(self.0.id() as i32, signal) }, 0);
    }

    /// Sends a signal, and gives the exit status and stderr.
    pub fn stop(mut self, signal: i32) -> (Option<i32>, String) {
        self.signal(signal);
        let mut stderr = String::new();
        self.0
            .stderr
            .take()
            .unwrap()
            .read_to_string(&mut stderr)
            .unwrap();
        (self.0.wait().unwrap().code(), stderr)
    }
}

#[test]
fn a_resumed_transient_equals_an_unbroken_one() {
    for (scheme, signal) in [
        ("Explicit", libc::SIGTERM),
        ("Implicit", libc::SIGTERM),
        ("Implicit", libc::SIGINT),
    ] {
        let (sandbox, mut run) = (Sandbox::new(), long_transient(scheme, 4e-5));
        if signal == libc::SIGINT {
            // Error control has a memory of its own.
            run += " --set solve.scheme=None --set solve.step=3e-7";
        }
        let (status, stderr) = sandbox
            .start(sandbox.command(&run), "out/snapshot-000.bin")
            .stop(signal);
        assert!(
            status == Some(1) && stderr.contains("boltzmix resume out"),
            "{status:?} {stderr}"
        );
        assert_eq!(sandbox.summary()["status"], "interrupted");
        assert_eq!(sandbox.csv("out/profiles.csv").numbers("t")[0], 1e-6);
        sandbox.expect(0, "resume out");
        assert!(sandbox.read("out/profiles.csv") == unbroken(&run), "{run}");
    }
}

#[test]
fn an_interrupted_estimate_is_made_on_resuming() {
    let sandbox = Sandbox::new();
    let command = sandbox.command(&format!("{RUN} --set solve=Transient(end:2e-6)"));
    let (status, _) = sandbox
        .start(command, "out/snapshot-000.bin")
        .stop(libc::SIGINT);
    assert!(status == Some(1) && sandbox.summary()["error_estimate"].is_null());
    sandbox.expect(0, "resume out");
    assert!(sandbox.summary()["error_estimate"].as_f64().unwrap() > 0.01);
}

#[test]
fn kills_at_random_moments_change_nothing() {
    let (sandbox, run) = (Sandbox::new(), long_transient("Implicit", 3e-5));
    // Multiples of the golden ratio scatter evenly and never repeat.
    let mut moment = 0.6f64;
    let mut random = || {
        moment = (moment + 0.618_033_988_75).fract();
        moment
    };
    for arguments in [run.as_str()].into_iter().chain(["resume out"; 11]) {
        let running = sandbox.start(
            sandbox.command(&format!("{arguments} --checkpoint-every 0")),
            "out/checkpoint.bin",
        );
        sleep(Duration::from_secs_f64(0.2 * random()));
        let (status, stderr) = running.stop(libc::SIGKILL);
        assert!(matches!(status, None | Some(0)), "{stderr}");
    }
    sandbox.expect(0, "resume out");
    assert!(sandbox.read("out/profiles.csv") == unbroken(&run));
    sandbox.expect(0, "export out --snapshot 1");
    assert!(!sandbox.list("out").iter().any(|name| name.starts_with('.')));
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let sandbox = Sandbox::new();
    let command = sandbox.command_after("trap '' HUP", &format!("{RUN} {ENDLESS}"));
    let running = sandbox.start(command, "out/checkpoint.bin");
    running.signal(libc::SIGHUP);
    sleep(Duration::from_millis(300));
    let (status, stderr) = running.stop(libc::SIGKILL);
    assert!(status.is_none() && !stderr.contains("stopping"), "{stderr}");
}

#[test]
fn a_full_disk_leaves_the_earlier_checkpoint_whole() {
    let sandbox = Sandbox::new();
    sandbox.expect(3, &format!("{RUN} --set solve=Steady(max_iterations:2)"));
    let (files, checkpoint) = (sandbox.list("out"), sandbox.read("out/checkpoint.bin"));
    let printed = sandbox.expect_after(&disk_of(16), 1, "resume out");
    printed.complains(&[
        "cannot write out/checkpoint.bin",
        "up to iteration 2",
        "boltzmix resume out",
    ]);
    assert!(sandbox.read("out/checkpoint.bin") == checkpoint);
    assert_eq!(sandbox.list("out"), files);
}

#[test]
fn results_that_did_not_fit_on_the_disk_are_written_by_resume() {
    let sandbox = Sandbox::new();
    let run = format!("{RUN} --set output.samples=2000");
    sandbox
        .expect_after(&disk_of(1000), 1, &run)
        .complains(&["cannot write out/profiles.csv", "boltzmix resume out"]);
    assert!(
        !sandbox.path("out/profiles.csv").exists() && !sandbox.path("out/summary.json").exists()
    );
    sandbox.expect(0, "resume out");
    assert_eq!(sandbox.csv("out/profiles.csv").rows.len(), 2000);
}

/// Each sweep of the shock takes minutes, and the tube takes thousands of steps.
#[test]
fn a_long_run_says_so_and_stops_within_an_iteration() {
    for (name, most_iterations) in [("shock-mach-8", 0), ("shock-tube-dense", 100)] {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/hard-cases");
        let text = std::fs::read_to_string(format!("{folder}/{name}.ron")).unwrap();
        let sandbox = Sandbox::with_case(&text);
        let command = sandbox.command(&format!("{RUN} --set output.slices=[]"));
        let mut running = sandbox.start(command, "out/checkpoint.bin");
        let mut lines = BufReader::new(running.0.stderr.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().contains("it will take about")));
        running.signal(libc::SIGINT);
        assert_eq!(running.0.wait().unwrap().code(), Some(1));
        let summary = sandbox.summary();
        assert_eq!(summary["status"], "interrupted");
        assert!(summary["iterations"].as_u64().unwrap() <= most_iterations);
    }
}

#[test]
fn a_sweep_goes_on_where_it_stopped() {
    let sweep = "sweep case.ron --device cpu --out out --set numerics.estimate=false \
        --set solve=Transient(step:1e-7,scheme:Implicit) --vary solve.end=1e-7,-1,1e-5,2e-7";
    let whole = Sandbox::new();
    whole.expect(2, sweep);
    for (signal, again) in [(libc::SIGINT, "resume out"), (libc::SIGKILL, sweep)] {
        let sandbox = Sandbox::new();
        let mut running = sandbox.start(
            sandbox.command(&format!("{sweep} --checkpoint-every 0")),
            "out/sweep.csv",
        );
        let mut stderr = BufReader::new(running.0.stderr.as_mut().unwrap()).lines();
        assert!(stderr.any(|line| line.unwrap().starts_with("solve.end=1e-5: step")));
        running.stop(signal);

        let case = sandbox.read("case.ron");
        sandbox.write(
            "case.ron",
            String::from_utf8_lossy(&case).replace("2e20", "3e20"),
        );
        sandbox.expect(2, sweep).complains(&["--force"]);
        if again == sweep {
            sandbox.write("case.ron", case);
        }

        let printed = sandbox.expect(2, again);
        printed.complains(&["going on after 2 of 4 runs"]);
        assert!(!printed.stderr.contains("solve.end=1e-7"));
        assert!(signal == libc::SIGKILL || !printed.stderr.contains("1e-5: step 1,"));
        assert!(sandbox.read("out/sweep.csv") == whole.read("out/sweep.csv"));
        sandbox.expect(2, "resume out").complains(&["complete"]);
    }
}

#[test]
fn a_sweep_holds_its_case_its_tables_and_its_start() {
    let sweep = "sweep case.ron --device cpu --out out --from before --set numerics.estimate=false \
        --set solve=Transient(end:1e-5,step:1e-7,scheme:Implicit) --vary initial.file=a.csv,b.csv";
    let prepared = || {
        let sandbox = Sandbox::new();
        sandbox.expect(0, "run case.ron --device cpu --out before");
        sandbox.write("a.csv", "x,T\n0,280\n1e-3,280\n");
        sandbox.write("b.csv", "x,T\n0,290\n1e-3,290\n");
        sandbox
    };
    let whole = prepared();
    whole.expect(0, sweep);
    for is_stopped in [false, true] {
        let sandbox = prepared();
        let mut running = sandbox.start(sandbox.command(sweep), "out/sweep-start.bin");
        sandbox.write("case.ron", "()");
        std::fs::remove_file(sandbox.path("b.csv")).unwrap();
        std::fs::remove_dir_all(sandbox.path("before")).unwrap();
        if is_stopped {
            running.stop(libc::SIGKILL);
            sandbox.expect(0, "resume out");
        } else {
            assert!(running.0.wait().unwrap().success());
        }
        assert!(sandbox.read("out/sweep.csv") == whole.read("out/sweep.csv"));
    }
}

#[test]
fn an_earlier_result_goes_only_when_the_new_one_is_complete() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, RUN);
    let earlier = sandbox.read("out/summary.json");
    let is_kept = || sandbox.read("out/boltzmix-earlier-1/summary.json") == earlier;
    let command = sandbox.command(&format!("{} --force", long_transient("Explicit", 0.1)));
    let (status, stderr) = (sandbox.start(command, "out/snapshot-000.bin")).stop(libc::SIGINT);
    assert!(status == Some(1) && stderr.contains("kept in out/boltzmix-earlier-1") && is_kept());

    sandbox.expect(3, &format!("{RUN} --force --set solve.max_iterations=4"));
    assert!(is_kept());
    sandbox.expect(0, "resume out");
    assert!(
        !sandbox
            .list("out")
            .iter()
            .any(|name| name.contains("earlier"))
    );
}
