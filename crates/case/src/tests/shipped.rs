//! The built-in cases and the cases in the documentation.

use std::fs;
use std::path::{Path, PathBuf};

use super::*;
use crate::Solve;

fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries =
        fs::read_dir(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).join(folder))
            .unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect()
}

#[test]
fn every_case_file_is_built_in_and_loads_cleanly() {
    assert_eq!(files_in("cases", "ron").len(), BUILTINS.all().count());
    for builtin in BUILTINS.all() {
        let case = loaded(&builtin.name.to_uppercase(), &[]);
        assert_eq!(
            (case.name.as_str(), case.title.as_str()),
            (builtin.name, builtin.title)
        );
        assert_eq!(case.warnings, [""; 0]);
        assert_eq!(
            builtin.text.contains("numerics:"),
            builtin.name == "c-01-paper"
        );
    }
}

#[test]
fn a_saved_copy_of_a_built_in_case_means_the_same() {
    let folder = tempfile::tempdir().unwrap();
    for builtin in BUILTINS.all() {
        let path = folder.path().join(builtin.name);
        fs::write(&path, builtin.text).unwrap();
        let copy = loaded(path.to_str().unwrap(), &[]);
        assert_eq!(physics(&copy), physics(&loaded(builtin.name, &[])));
    }
}

#[test]
fn reference_tables_match_their_cases() {
    for builtin in BUILTINS.all().filter(|case| case.name != "relaxation") {
        let case = loaded(builtin.name, &[]);
        // The physics tests read the tables of plane regions, and linear flows have none.
        if case.domain.geometry().is_some() || case.gradients.is_some() {
            continue;
        }
        let table = case.output.reference.as_ref().unwrap();
        let column = |name: &str| {
            &table
                .columns
                .iter()
                .find(|column| column.0 == name)
                .unwrap()
                .1
        };
        for (species, state) in case.gas.species.iter().zip(&case.initial) {
            let densities = column(&format!("n_{}", species.name));
            let ratio = match case.domain {
                Domain::Shock { .. } => densities[0],
                Domain::Slab {
                    left: Boundary::Wall(_),
                    ..
                } => densities.iter().sum::<f64>() / densities.len() as f64,
                _ => continue,
            } / state.density.eval(0.0);
            // Walls keep the mean density, and a shock the upstream one. The weak shocks' tables
            // start inside the foot of the front, hence 2 %.
            assert!((ratio - 1.0).abs() < 0.02, "{}: {ratio}", builtin.name);
        }
        if let Solve::Transient { snapshots, .. } = &case.solve {
            let mut times = column("t").clone();
            times.dedup();
            assert_eq!(&times, snapshots);
        }
    }
}

#[test]
fn every_snippet_in_the_documentation_is_a_whole_case() {
    let mut snippets = 0;
    for page in files_in("docs", "md")
        .into_iter()
        .chain(files_in(".", "md"))
    {
        for block in fs::read_to_string(&page).unwrap().split("```ron").skip(1) {
            if let Err(error) = Case::from_ron(block.split("```").next().unwrap()) {
                panic!("{}: {error}", page.display());
            }
            snippets += 1;
        }
    }
    assert!(snippets > 0);
}
