//! The `boltzmix` program.

// Outside the library, the command line can reach only what is public.
mod cli;

use boltzmix::*;

fn main() -> std::process::ExitCode {
    // SAFETY: no other thread has been started.
    unsafe { cli::hush_drivers() };
    cli::main()
}
