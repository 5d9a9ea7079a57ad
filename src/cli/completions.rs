//! `boltzmix completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use super::console::say;
use super::exit::{Exit, Outcome};

/// Print a script that completes these commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(boltzmix completions bash)")]
pub struct Arguments {
    /// The shell to write for
    shell: Shell,
}

/// Prints the script.
pub fn execute(arguments: Arguments) -> Outcome {
    // Given stdout itself, the generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut Cli::command(),
        "boltzmix",
        &mut script,
    );
    say(String::from_utf8_lossy(&script).trim_end());
    Ok(Exit::Done)
}
