//! The command line. Each verb is a file with its `Arguments` and a function `execute`.

mod allocator;
mod arguments;
mod console;
mod device;
mod drive;
mod exit;
mod interrupt;
mod progress;
mod recording;
mod report;

mod bench;
mod bug_report;
mod campaign;
mod cases;
mod check;
mod completions;
mod devices;
mod export;
mod probe;
mod properties;
mod resume;
mod run;
mod selftest;
mod slice;
mod study;
mod sweep;
mod verify;

pub use device::hush_drivers;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Ranks;
use exit::{Exit, Outcome};

const EXAMPLES: &str = "\
Examples:
  boltzmix run c-01              Solve a built-in case into results/c-01
  boltzmix cases c-01 > my.ron   Start a case of your own
  boltzmix check my.ron          See what the solver makes of it
  boltzmix help run              More about one command

Exit status: 0 done; 2 bad input; 3 did not converge or blew up; 4 missed its accuracy;
1 anything else.";

/// Solves the Boltzmann equation of gas mixtures on any GPU, or on the CPU.
#[derive(Parser)]
#[command(name = "boltzmix", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
    /// Show no progress or notes, only results, warnings and errors
    #[arg(long, short, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Verb {
    Run(run::Arguments),
    Resume(resume::Arguments),
    Check(check::Arguments),
    Properties(properties::Arguments),
    Cases(cases::Arguments),
    Study(study::Arguments),
    Sweep(sweep::Arguments),
    Probe(probe::Arguments),
    Slice(slice::Arguments),
    Export(export::Arguments),
    Devices(devices::Arguments),
    Selftest(selftest::Arguments),
    Verify(verify::Arguments),
    Campaign(campaign::Arguments),
    Bench(bench::Arguments),
    BugReport(bug_report::Arguments),
    Completions(completions::Arguments),
}

impl Verb {
    fn execute(self, ranks: &Ranks) -> Outcome {
        match self {
            Self::Run(arguments) => run::execute(arguments, ranks),
            Self::Resume(arguments) => resume::execute(arguments, ranks),
            Self::Sweep(arguments) => sweep::execute(arguments, ranks),
            Self::Bench(arguments) if arguments.sweep.is_some() => {
                bench::execute_sweep(arguments, ranks)
            }
            // The other verbs are not shared.
            _ if ranks.rank() > 0 => Ok(Exit::Done),
            Self::Check(arguments) => check::execute(arguments),
            Self::Properties(arguments) => properties::execute(arguments),
            Self::Cases(arguments) => cases::execute(arguments),
            Self::Probe(arguments) => probe::execute(arguments),
            Self::Slice(arguments) => slice::execute(arguments),
            Self::Export(arguments) => export::execute(arguments),
            Self::Devices(arguments) => devices::execute(arguments),
            Self::Study(arguments) => study::execute(arguments),
            Self::Selftest(arguments) => selftest::execute(arguments),
            Self::Verify(arguments) => verify::execute(arguments),
            Self::Campaign(arguments) => campaign::execute(arguments),
            Self::Bench(arguments) => bench::execute(arguments),
            Self::BugReport(arguments) => bug_report::execute(arguments),
            Self::Completions(arguments) => completions::execute(arguments),
        }
    }
}

/// Does what the process's arguments ask for.
pub fn main() -> ExitCode {
    allocator::keep_freed_memory();
    // The launcher passes on the status of whichever rank reports a failure.
    exit::conclude(|| Ranks::run(execute).unwrap_or(Ok(Exit::Done)))
}

fn execute(ranks: &Ranks) -> Outcome {
    console::set_mute(ranks.rank() > 0);
    let exit = match Cli::try_parse() {
        Ok(Cli { verb, quiet }) => {
            console::set_quiet(quiet);
            crate::listen_to_notes(console::note);
            if !cfg!(feature = "mpi") && Ranks::launched_as() == Some(1) {
                console::warn(
                    "this build has no MPI, so each rank runs alone; build with `--features mpi`",
                );
            }
            verb.execute(ranks)?
        }
        Err(_) if ranks.rank() > 0 => Exit::Done,
        Err(message) => {
            let is_plain = |text: &str| crate::printable(text) == text;
            // Clap repeats an argument as it is.
            if std::env::args_os().all(|argument| is_plain(&argument.to_string_lossy())) {
                // A closed pipe is no reason to fail.
                let _ = message.print();
            } else {
                console::error(message.to_string().trim_start_matches("error: ").trim_end());
            }
            if message.use_stderr() {
                Exit::BadInput
            } else {
                Exit::Done
            }
        }
    };
    Ok(if ranks.rank() == 0 { exit } else { Exit::Done })
}
