//! Steps, progress, cancellation, saving and resuming.

use std::io::ErrorKind;
use std::thread;

use boltzmix::{
    Case, CollisionOperator, Device, Error, Event, Handle, ResultFolder, Solution, Solver,
    SolverBuilder, Status,
};

use crate::{couette, profile, solve};

const TRANSIENT: (&str, &str) = (
    "solve",
    "Transient(end: 2e-6, snapshots: [1e-6], step: 2e-7, scheme: Implicit)",
);

const _: () = {
    const fn send<T: Send>() {}
    const fn share<T: Send + Sync>() {}
    send::<(Solver, CollisionOperator, ResultFolder)>();
    share::<(Case, Device, Error, Handle, Solution, SolverBuilder)>();
};

#[test]
fn steps_report_each_snapshot_and_a_rising_share() {
    let mut solver = Solver::new(&couette(&[TRANSIENT]), &Device::cpu()).unwrap();
    let (mut snapshots, mut shares) = (Vec::new(), Vec::new());
    while solver.status() == Status::Interrupted {
        if let Event::Snapshot(index) = solver.step().unwrap() {
            snapshots.push((index, solver.solution().unwrap().flow().time().unwrap()));
        }
        shares.push(solver.progress().share);
    }
    assert_eq!(snapshots, [(0, 1e-6), (1, 2e-6)]);
    assert!(
        shares.is_sorted() && shares.contains(&0.5) && shares.ends_with(&[1.0]),
        "{shares:?}"
    );
    assert_eq!(solver.step().unwrap(), Event::Ended);
}

#[test]
fn a_saved_transient_resumes_to_the_same_digits() {
    let (case, device, folder) = (
        couette(&[TRANSIENT]),
        Device::cpu(),
        tempfile::tempdir().unwrap(),
    );
    let mut solver = Solver::new(&case, &device).unwrap();
    while solver.progress().time < Some(1.3e-6) {
        solver.step().unwrap();
    }
    let early = solver.solution().unwrap();
    early.save(&folder, false).unwrap();
    let Err(Error::Folder(refusal)) = early.save(&folder, false) else {
        panic!("an earlier result was replaced");
    };
    assert_eq!(refusal.kind(), ErrorKind::AlreadyExists);

    let loaded = Solution::load(&folder).unwrap();
    assert_eq!(
        (loaded.status(), loaded.snapshots().len()),
        (Status::Interrupted, 1)
    );
    let resumed = Solver::resume(&loaded, &device).unwrap().finish().unwrap();
    assert_eq!(
        profile(resumed.flow(), "Pxy"),
        profile(solve(&case).flow(), "Pxy")
    );
}

#[test]
fn another_thread_cancels_one_run_and_leaves_its_device_usable() {
    let (endless, device) = (
        couette(&[("solve", "Transient(end: 0.1, scheme: Explicit)")]),
        Device::cpu(),
    );
    let mut solver = Solver::new(&endless, &device).unwrap();
    let handle = solver.handle();
    let worker = thread::spawn(move || (solver.finish().unwrap(), solver.step().unwrap()));
    while handle.work_done() == 0 {
        thread::yield_now();
    }
    handle.cancel();
    let (stopped, next) = worker.join().unwrap();
    assert_eq!(
        (stopped.status(), next),
        (Status::Interrupted, Event::Cancelled)
    );

    let mut resumed = Solver::resume(&stopped, &device).unwrap();
    assert_eq!(resumed.step().unwrap(), Event::Iterated);
    assert_eq!(resumed.progress().iterations, stopped.iterations() + 1);
}

/// The verbs that solve into a folder name nothing but their neighbours and what `lib.rs` exports.
#[test]
fn the_program_runs_and_resumes_through_the_public_api() {
    for file in [
        "run",
        "resume",
        "recording",
        "drive",
        "progress",
        "interrupt",
    ] {
        let text = std::fs::read_to_string(format!("src/cli/{file}.rs")).unwrap();
        for path in text.split("crate::").skip(1) {
            let names = path.split(';').next().unwrap();
            assert!(!names.contains("::"), "{file}.rs uses crate::{names}");
        }
    }
}
