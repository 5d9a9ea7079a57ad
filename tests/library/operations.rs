//! What the program's other verbs do, as calls.

use boltzmix::diagnostics::{Benchmark, Preview};
use boltzmix::{Device, ExportGrid, Ranks, ResultFolder, SavedState, Slices, Sweep};

use super::{couette, profile, solve};

#[test]
fn a_saved_state_is_probed_drawn_and_exported() {
    let (folder, solution) = (
        tempfile::tempdir().unwrap(),
        solve(&couette(&[("output.slices", "[]")])),
    );
    solution.save(&folder, false).unwrap();
    let state = SavedState::open(&folder, None).unwrap();
    assert_eq!(profile(state.flow(), "uy"), profile(solution.flow(), "uy"));

    let points = folder.path().join("points.csv");
    std::fs::write(&points, "x (mm)\n0.5\n2\n").unwrap();
    let probe = state.flow().probe(points).unwrap();
    assert_eq!(probe.places(), [[5e-4, 0.0], [2e-3, 0.0]]);
    assert_eq!(probe.to_string().lines().count(), 3);
    assert!(probe.warning().unwrap().contains("1 of 2 points"));

    let at = |x: f64| Slices::default().at([[x, 0.0]]);
    let pictures = state.draw(&["kr"], &at(5e-4)).unwrap();
    assert!(pictures.len() == 1 && pictures[0].is_file());
    assert!(state.draw(&[], &at(2e-3)).is_err());
    let arrays = state.export(&["Ar"], ExportGrid::Even).unwrap();
    let (path, shape) = arrays.last().unwrap();
    assert!(path.ends_with("f_Ar.npy") && *shape == [6, 12, 12, 12]);
}

#[test]
fn a_sweep_is_gathered_stored_and_written() {
    let parameters = ["domain.left.temperature=273,-1"].map(|text| text.parse().unwrap());
    let (mut sweep, case) = (Sweep::new(parameters).unwrap(), couette(&[]));
    while let Some(settings) = sweep.settings(sweep.finished()) {
        match case.with(settings) {
            Ok(changed) => sweep.add(&solve(&changed)),
            Err(error) => sweep.add_each(Some(Err(&error.to_string())), &Ranks::default()),
        }
    }
    sweep.add_each(Some(Err("one too many")), &Ranks::default());
    let stored: Sweep = ron::from_str(&ron::to_string(&sweep).unwrap()).unwrap();
    assert!(stored.has_runs_of(&sweep) && stored.finished() == 2);

    let directory = tempfile::tempdir().unwrap();
    let folder =
        ResultFolder::create_for_files(&directory, Sweep::FILES, false, &Ranks::default()).unwrap();
    stored.write(&folder).unwrap();
    let table = std::fs::read_to_string(directory.path().join("sweep.csv")).unwrap();
    let statuses = table.lines().map(|row| row.split(',').nth(1).unwrap());
    assert_eq!(
        statuses.collect::<Vec<_>>(),
        ["status", "converged", "failed"]
    );
    assert!(folder.write_file("../notes.txt", b"").is_err());
}

#[test]
fn arguments_that_the_program_would_not_pass_are_errors() {
    assert!(Sweep::new([]).is_err());
    let mut benchmark = Benchmark::default();
    benchmark.species = Benchmark::MAX_SPECIES + 1;
    assert!(benchmark.run(&Device::cpu()).is_err());
    let folder = tempfile::tempdir().unwrap();
    assert!(Preview::new(&couette(&[])).draw_mesh(&folder).is_err());
}
