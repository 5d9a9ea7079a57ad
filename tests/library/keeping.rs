//! What a run has finished, stored or read stays with it.

use std::path::Path;

use boltzmix::{
    Case, Device, Event, ExportGrid, ResultFolder, SavedState, Solution, Solver, Status,
};

use super::{couette, profile, solve};

const REFINING: &str = include_str!("../fixtures/refining.ron");

fn transient() -> Case {
    couette(&[("solve", "Transient(end: 6e-7, snapshots: [2e-7, 4e-7])")])
}

/// Steps a run in its folder until an event is the `last`, and writes what it has.
fn run_until(
    solver: &mut Solver,
    folder: &mut ResultFolder,
    mut is_last: impl FnMut(&Event) -> bool,
) -> Solution {
    loop {
        let event = solver.step().unwrap();
        folder.observe(solver, &event).unwrap();
        if is_last(&event) || event == Event::Ended {
            let solution = solver.solution().unwrap();
            folder.checkpoint(&solution).unwrap();
            folder.write(&solution).unwrap();
            return solution;
        }
    }
}

fn begin(case: &Case, path: &Path) -> (Solver, ResultFolder) {
    let builder = Solver::builder(case).unwrap();
    let folder = ResultFolder::create(path, &builder, true).unwrap();
    (builder.build(&Device::cpu()).unwrap(), folder)
}

fn solve_into(case: &Case, path: &Path) -> Solution {
    let (mut solver, mut folder) = begin(case, path);
    run_until(&mut solver, &mut folder, |_| false)
}

fn exported(folder: &Path, snapshot: usize) -> Vec<u8> {
    let state = SavedState::open(folder, Some(snapshot)).unwrap();
    let arrays = state.export(&["Ar"], ExportGrid::Even).unwrap();
    std::fs::read(&arrays.last().unwrap().0).unwrap()
}

#[test]
fn a_saved_transient_takes_its_snapshots_along() {
    let scratch = tempfile::tempdir().unwrap();
    let [first, copy, direct] = ["first", "copy", "direct"].map(|name| scratch.path().join(name));
    let solved = solve_into(&transient(), &first);
    let wanted = [0, 1, 2].map(|snapshot| exported(&first, snapshot));
    assert!(wanted[0] != wanted[1]);

    let loaded = Solution::load(&first).unwrap();
    for (solution, path) in [(&loaded, &copy), (&solved, &direct), (&loaded, &first)] {
        assert_eq!(solution.save(path, true).unwrap(), [""; 0]);
        assert!([0, 1, 2].map(|snapshot| exported(path, snapshot)) == wanted);
    }

    // Those of another run in that folder are not this one's.
    let other = transient().with([("domain.left.temperature", 300)]);
    solve_into(&other.unwrap(), &first);
    let late = scratch.path().join("late");
    assert!(loaded.save(&late, false).unwrap()[0].contains("at 3 of the snapshots"));
    assert!(!late.join("snapshot-000.bin").exists());
}

#[test]
fn a_run_that_stops_while_it_refines_keeps_its_last_finished_solution() {
    let scratch = tempfile::tempdir().unwrap();
    let [stopped, whole, first] = ["stopped", "whole", "first"].map(|own| scratch.path().join(own));
    let case = Case::from_ron(REFINING).unwrap();
    // The operator of a run with no estimate.
    let case = case.with([("numerics.collisions", "Spectral")]).unwrap();
    let unrefined = solve_into(&case.with([("numerics.estimate", false)]).unwrap(), &first);

    let (mut solver, mut folder) = begin(&case, &stopped);
    let mut has_refined = false;
    let present = run_until(&mut solver, &mut folder, |event| {
        has_refined |= matches!(event, Event::Refined(_));
        has_refined && *event == Event::Snapshot(0)
    });
    assert_eq!(present.flow().time(), Some(5e-7));
    solver.handle().cancel();
    drop(folder);
    let summary = std::fs::read(stopped.join("summary.json")).unwrap();
    let summary: serde_json::Value = serde_json::from_slice(&summary).unwrap();
    for kept in [Solution::load(&stopped), solver.solution()].map(Result::unwrap) {
        assert_eq!(kept.status(), Status::Interrupted);
        assert_eq!(profile(kept.flow(), "T"), profile(unrefined.flow(), "T"));
        assert!(kept.error_estimate() > Some(0.007));
        assert_eq!(summary["error_estimate"].as_f64(), kept.error_estimate());
    }
    assert!(exported(&stopped, 0) == exported(&first, 0));

    // The finer attempt goes on from where it was, even in another folder.
    let moved = scratch.path().join("moved");
    Solution::load(&stopped)
        .unwrap()
        .save(&moved, false)
        .unwrap();
    let (mut folder, saved) = ResultFolder::open(&moved).unwrap();
    let mut solver = Solver::resume(&saved, &Device::cpu()).unwrap();
    let resumed = run_until(&mut solver, &mut folder, |_| false);
    drop(folder);
    let unbroken = solve_into(&case, &whole);
    assert_eq!(resumed.status(), Status::Finished);
    assert_eq!(resumed.iterations(), unbroken.iterations());
    assert_eq!(resumed.warnings(), unbroken.warnings());
    for snapshot in [0, 1] {
        assert!(exported(&moved, snapshot) == exported(&whole, snapshot));
    }
    assert!(!moved.join("snapshot-000.finer.bin").exists());
}

#[test]
fn a_transient_that_is_stopped_within_its_first_implicit_step_resumes() {
    let case = couette(&[
        ("solve", "Transient(end: 1e-6, scheme: Implicit)"),
        ("numerics.radial", "40"),
    ]);
    let (scratch, unbroken) = (tempfile::tempdir().unwrap(), solve(&case));
    let mut solver = Solver::new(&case, &Device::cpu()).unwrap();
    solver.step().unwrap();
    let work = solver.handle().work_done();
    // On a busy machine the step may be over before the other thread has its turn.
    let stopped = std::iter::repeat_with(|| {
        let mut solver = Solver::new(&case, &Device::cpu()).unwrap();
        let handle = solver.handle();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                while handle.work_done() < work / 3 {
                    std::thread::yield_now();
                }
                handle.cancel();
            });
            solver.finish().unwrap()
        })
    });
    let stopped = stopped.take(200).find(|own| own.iterations() == 0).unwrap();
    stopped.save(&scratch, false).unwrap();
    let saved = Solution::load(&scratch).unwrap();
    let resumed = Solver::resume(&saved, &Device::cpu()).unwrap().finish();
    assert_eq!(
        profile(resumed.unwrap().flow(), "uy"),
        profile(unbroken.flow(), "uy")
    );
}

#[test]
fn a_changed_case_holds_the_files_that_it_first_read() {
    let scratch = tempfile::tempdir().unwrap();
    let table = scratch.path().join("start.csv");
    let write = |kelvin: f64| std::fs::write(&table, format!("x,T\n0,{kelvin}\n1e-3,{kelvin}\n"));
    let start = |case: &Case| {
        let solution = Solver::new(case, &Device::cpu()).unwrap().solution();
        profile(solution.unwrap().flow(), "T")[5]
    };
    let file = [("initial.file", format!("{table:?}"))];
    write(280.0).unwrap();
    let case = transient().with(file.clone()).unwrap();
    solve(&case)
        .save(scratch.path().join("out"), false)
        .unwrap();

    write(300.0).unwrap();
    assert!((start(&case.with(file).unwrap()) - 300.0).abs() < 1.0);
    let loaded = Solution::load(scratch.path().join("out")).unwrap();
    for case in [&case, loaded.case()] {
        assert!((start(&case.with([("title", "other")]).unwrap()) - 280.0).abs() < 1.0);
        // The second time there is no file at all.
        let _ = std::fs::remove_file(&table);
    }
}
