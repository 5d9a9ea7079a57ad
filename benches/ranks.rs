//! Measures how a run divides among MPI ranks of one thread each, on this machine.
//!
//! Run `cargo bench --features mpi --bench ranks`, with `-- speed`, `memory` or `traffic` for one part.
//! It needs Open MPI, and GNU time (Debian: time).

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// A case of over 2 GB, for as many sweeps as fill its history.
const LARGE: &str = "run cavity --set numerics=(collisions:Spectral,elements:18,radial:4,sphere:12) --set solve.max_iterations=4 --checkpoint-every 0";
/// The timings alternate so often, since a shared machine's pace drifts.
const REPEATS: usize = 3;
/// What marks a rank's peak memory in its output.
const PEAK: &str = "peak kB: ";

/// What a command took and printed.
struct Run {
    seconds: f64,
    /// That of the rank that held the most.
    bytes: f64,
    stdout: String,
}

fn run(ranks: usize, arguments: &str) -> Outcome<Run> {
    let (folder, began) = (tempfile::tempdir()?, Instant::now());
    let output = Command::new("mpirun")
        .args([
            "--allow-run-as-root",
            "--oversubscribe",
            "--bind-to",
            "none",
            "-n",
            &ranks.to_string(),
        ])
        .args([
            "sh",
            "-c",
            &format!(r#"env time -f '{PEAK}%M' "$0" "$@"; true"#),
        ])
        .arg(env!("CARGO_BIN_EXE_boltzmix"))
        .args(arguments.split(' ').chain(["--device", "cpu", "--quiet"]))
        .env("RAYON_NUM_THREADS", "1")
        .current_dir(&folder)
        .output()?;
    let stderr = String::from_utf8(output.stderr)?;
    if !output.status.success() || stderr.contains("error: ") || !stderr.contains(PEAK) {
        return Err(stderr.into());
    }
    let peaks = (stderr.lines()).filter_map(|line| line.strip_prefix(PEAK)?.parse().ok());
    Ok(Run {
        seconds: began.elapsed().as_secs_f64(),
        bytes: 1024.0 * peaks.fold(0.0, f64::max),
        stdout: String::from_utf8(output.stdout)?,
    })
}

/// A core may be slower while its neighbour is busy, which two runs side by side show.
fn speed() -> Outcome {
    let seconds = |ranks: usize| {
        run(ranks, "run cavity --set numerics.collisions=Spectral")
            .map(|run| run.seconds)
            .map_err(|error| error.to_string())
    };
    println!("cavity, s:\none rank  two runs at once  two ranks  gain  gain on a busy machine");
    for _ in 0..REPEATS {
        let (one, two) = (seconds(1)?, seconds(2)?);
        let (first, second) = rayon::join(|| seconds(1), || seconds(1));
        let beside = 0.5 * (first? + second?);
        println!(
            "{one:8.1} {beside:17.1} {two:10.1} {:5.2} {:23.2}",
            one / two,
            beside / two
        );
    }
    Ok(())
}

fn memory() -> Outcome {
    let [one, four] = [run(1, LARGE)?.bytes / 1e9, run(4, LARGE)?.bytes / 1e9];
    println!(
        "memory: {one:.2} GB on one rank, at most {four:.2} GB on each of four: {:.0} %",
        100.0 * four / one
    );
    Ok(())
}

fn traffic() -> Outcome {
    println!("one sweep of cavity:\nranks  exchanges  messages  MB sent  s computed");
    for ranks in [1, 2, 8, 16, 32] {
        let timing: Value =
            serde_json::from_str(&run(ranks, "bench --sweep cavity --json")?.stdout)?;
        let number = |path: &str| {
            timing
                .pointer(path)
                .and_then(Value::as_f64)
                .ok_or("no count")
        };
        println!(
            "{ranks:5} {:10} {:9} {:8.1} {:11.3}",
            number("/sent/exchanges")?,
            number("/sent/messages")?,
            number("/sent/bytes")? / 1e6,
            number("/processor_seconds")?,
        );
    }
    Ok(())
}

fn main() -> Outcome {
    let words: Vec<String> = (std::env::args().skip(1))
        .filter(|word| !word.starts_with('-'))
        .collect();
    for (name, part) in [
        ("speed", speed as fn() -> Outcome),
        ("memory", memory),
        ("traffic", traffic),
    ] {
        if words.is_empty() || words.iter().any(|word| word == name) {
            part()?;
        }
    }
    Ok(())
}
