//! A stop at any moment leaves the last finished result, and a run that can be completed.

use std::path::PathBuf;
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::sandbox::{RUN, Running, Sandbox};

const REFINING: &str = include_str!("../fixtures/refining.ron");
const SWEEP: &str = "sweep case.ron --device cpu --out out --set numerics.estimate=false \
    --vary solve.end=6e-7..1e-6:4";

/// Stops commands at seeded moments. `BOLTZMIX_STOPS` asks for more rounds.
struct Stopper(u64);

impl Stopper {
    fn rounds() -> u64 {
        std::env::var("BOLTZMIX_STOPS").map_or(3, |count| count.parse().unwrap())
    }

    /// Knuth's linear congruential generator.
    fn share(&mut self) -> f64 {
        self.0 = (self.0.wrapping_mul(6364136223846793005)).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Half of the moments are in the first tenth of a `whole` run, where folders are taken and moved.
    fn stop(&mut self, sandbox: &Sandbox, arguments: &str, whole: Duration) {
        let moment = whole.mul_f64(self.share().powf(3.3));
        let signal = [libc::SIGINT, libc::SIGTERM, libc::SIGKILL][(3.0 * self.share()) as usize];
        let mut command = sandbox.command(&format!("{arguments} --checkpoint-every 0"));
        let running = command.stdout(Stdio::null()).stderr(Stdio::piped());
        let running = Running(running.spawn().unwrap());
        std::thread::sleep(moment);
        let (status, stderr) = running.stop(signal);
        assert!(
            matches!(status, None | Some(0)) || stderr.contains("error: interrupted"),
            "{arguments}: {stderr}"
        );
    }
}

/// Runs a command undisturbed, and gives its time and its `files`.
fn unbroken<const N: usize>(arguments: &str, files: [&str; N]) -> (Duration, [Vec<u8>; N]) {
    let (sandbox, began) = (Sandbox::with_case(REFINING), Instant::now());
    sandbox.expect(0, arguments);
    (began.elapsed(), files.map(|name| sandbox.read(name)))
}

/// Whether `out` or one of its subfolders has a file with these contents.
fn is_kept(sandbox: &Sandbox, name: &str, contents: &[u8]) -> bool {
    let folders = sandbox.list("out").into_iter().map(PathBuf::from);
    (folders.chain([PathBuf::new()])).any(|folder| {
        std::fs::read(sandbox.path("out").join(folder).join(name)).is_ok_and(|own| own == contents)
    })
}

fn has_only_files(sandbox: &Sandbox) -> bool {
    let is_plain = |name: &String| !name.starts_with('.') && !name.contains("finer");
    (sandbox.list("out").iter())
        .all(|name| is_plain(name) && sandbox.path("out").join(name).is_file())
}

#[test]
fn runs_that_are_stopped_at_random_lose_nothing() {
    let files = ["out/profiles.csv", "out/snapshot-000.bin"];
    let (whole, wanted) = unbroken(RUN, files);
    let earlier = format!("{RUN} --set numerics.estimate=false --set solve.end=6e-7");
    for seed in 0..Stopper::rounds() {
        let (sandbox, mut stopper) = (Sandbox::with_case(REFINING), Stopper(seed));
        let mut kept = Vec::new();
        if seed % 3 > 0 {
            sandbox.expect(0, &earlier);
            kept.extend(files.map(|name| (&name[4..], sandbox.read(name))));
        }
        let run = format!("{RUN}{}", if kept.is_empty() { "" } else { " --force" });
        stopper.stop(&sandbox, &run, whole);
        if kept.is_empty() && !sandbox.path("out/checkpoint.bin").exists() {
            // It had not begun, and nothing is in the way.
            sandbox.expect(0, RUN);
        }
        for _ in 0..3 {
            let is_complete =
                sandbox.path(files[0]).exists() && sandbox.read(files[0]) == wanted[0];
            assert!(is_complete || kept.iter().all(|(name, own)| is_kept(&sandbox, name, own)));
            stopper.stop(&sandbox, "resume out", whole);
        }
        sandbox.expect(0, "resume out");
        let found = files.map(|name| sandbox.read(name));
        // A run that was stopped before its first checkpoint leaves the earlier result in place.
        assert!(found == wanted || found.iter().eq(kept.iter().map(|own| &own.1)));
        assert!(has_only_files(&sandbox), "{:?}", sandbox.list("out"));
    }
}

#[test]
fn sweeps_that_are_stopped_at_random_lose_nothing() {
    let (whole, [wanted]) = unbroken(SWEEP, ["out/sweep.csv"]);
    for seed in 0..Stopper::rounds() {
        let (sandbox, mut stopper) = (Sandbox::with_case(REFINING), Stopper(seed + 100));
        sandbox.expect(0, &SWEEP.replace(":4", ":2"));
        let earlier = sandbox.read("out/sweep.csv");
        for arguments in [&format!("{SWEEP} --force"), "resume out", "resume out"] {
            stopper.stop(&sandbox, arguments, whole);
            assert!(
                [&earlier, &wanted]
                    .iter()
                    .any(|own| is_kept(&sandbox, "sweep.csv", own))
            );
        }
        sandbox.expect(0, "resume out");
        assert!([&earlier, &wanted].contains(&&sandbox.read("out/sweep.csv")));
        assert!(has_only_files(&sandbox), "{:?}", sandbox.list("out"));
    }
}
