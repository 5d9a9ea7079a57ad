//! The `boltzmix` program.

fn main() -> std::process::ExitCode {
    // SAFETY: no other thread has been started.
    unsafe { boltzmix::cli::hush_drivers() };
    boltzmix::cli::main()
}
