//! Runs that are shared among ranks, which here are threads, against the same runs alone.

use boltzmix_core::math::largest;
use boltzmix_core::ranks::threads::on_each;
use boltzmix_solver::trust::Gauge;

use crate::output::Results;
use crate::{Case, Device, Event, Solution, Solver, Status};

const GRIDS: &str = "points: 12, radial: 4, sphere: 6";
/// Of five ranks, some get none of its nodes.
const SLAB: &str = "elements: 2, nodes: 3";
const PLANE: &str = "directions: 16, elements: 2, nodes: 2";
const NO_ESTIMATE: &str = "estimate: false";

fn case(name: &str, numerics: &[&str], changes: &[(&str, &str)]) -> Case {
    let numerics = format!("({})", numerics.join(", "));
    let changes = [("numerics", &numerics[..])]
        .into_iter()
        .chain(changes.iter().copied());
    let changes: Vec<_> = changes
        .map(|(path, value)| (path.into(), value.into()))
        .collect();
    Case::load(name, &changes).unwrap()
}

/// All that a user reads of a solution, in groups of one size.
fn readings(solution: &Solution) -> [Vec<f64>; 4] {
    let (flow, species) = (solution.flow(), solution.case().species()[0]);
    let (Results { frame, record, .. }, mut places) = (&solution.results, flow.places(7));
    places.retain(|&x| flow.contains([x, 0.0]));
    let f = solution
        .distribution(species, places[places.len() / 3])
        .unwrap();
    [
        Gauge::new(frame, &record.flows)
            .read(&record.flows)
            .data
            .into(),
        flow.profiles(&places).get("T").unwrap().to_vec(),
        f.values,
        vec![
            1.0,
            solution.error_estimate().unwrap_or(0.0),
            solution.iterations() as f64,
        ],
    ]
}

#[track_caller]
fn assert_alike(found: &[Vec<f64>; 4], expected: &[Vec<f64>; 4], tolerance: f64) {
    for (group, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert_eq!(found.len(), expected.len());
        let size = largest(expected.iter().map(|value| value.abs()));
        for (found, expected) in found.iter().zip(expected) {
            assert!(
                (found - expected).abs() <= tolerance * size,
                "{group}: {found} for {expected}"
            );
        }
    }
}

#[track_caller]
fn assert_shared(case: &Case, device: &Device, counts: &[usize], tolerance: f64) {
    let alone = crate::solve(case, device).unwrap();
    assert!(alone.status().is_solved());
    for &count in counts {
        let solve = |device: Device| readings(&crate::solve(case, &device).unwrap());
        for found in on_each(count, |ranks| solve(device.clone().shared_by(ranks))) {
            assert_alike(&found, &readings(&alone), tolerance);
        }
    }
}

#[test]
fn a_steady_slab_and_its_estimate_do_not_depend_on_the_ranks() {
    assert_shared(
        &case("c-01", &[GRIDS, SLAB], &[]),
        &Device::cpu(),
        &[2, 5],
        1e-6,
    );
}

#[test]
fn nor_does_a_refinement() {
    let case = case("poiseuille", &["accuracy: 2e-4"], &[]);
    let solution = crate::solve(&case, &Device::cpu()).unwrap();
    assert!(!solution.results.record.refinements.is_empty());
    assert_shared(&case, &Device::cpu(), &[3], 1e-6);
}

#[test]
fn nor_do_forces_and_heated_walls() {
    let heated = [("domain.left", "Wall(heat_flux: 100)")];
    assert_shared(
        &case("pushed", &[GRIDS, SLAB, NO_ESTIMATE], &heated),
        &Device::cpu(),
        &[3],
        1e-6,
    );
}

#[test]
fn nor_do_transients() {
    for solve in [
        "Transient(end: 5e-7)",
        "Transient(end: 2e-7, scheme: Explicit)",
    ] {
        let case = case("c-01", &[GRIDS, SLAB, NO_ESTIMATE], &[("solve", solve)]);
        assert_shared(&case, &Device::cpu(), &[3], 1e-6);
    }
    let homogeneous = case("relaxation", &[GRIDS], &[("solve", "Transient(end: 5e-7)")]);
    assert_shared(&homogeneous, &Device::cpu(), &[2], 1e-6);
}

fn cavity(left: &str) -> Case {
    let changes = [("domain.left", left)];
    case("cavity", &[GRIDS, PLANE, NO_ESTIMATE], &changes)
}

#[test]
fn nor_does_a_plane_region() {
    // There are 32 beams.
    assert_shared(&cavity("Wall"), &Device::cpu(), &[3, 33], 1e-6);
    assert_shared(&cavity("Specular"), &Device::cpu(), &[3], 1e-6);
}

/// A run on the modes, with lagged faces and a wall that mirrors.
fn ring() -> Case {
    let domain = "Annulus(inner_radius: 1e-3, outer_radius: 2e-3, inner: Wall(temperature: 300), outer: Wall(accommodation: 0.5))";
    case(
        "cavity",
        &[GRIDS, "directions: 8, elements: 1, nodes: 3, accuracy: 0.3"],
        &[("domain", domain), ("solve", "Steady(tolerance: 1e-5)")],
    )
}

#[test]
fn nor_do_its_modes() {
    // There are 16 beams.
    assert_shared(&ring(), &Device::cpu(), &[3, 17], 1e-6);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn nor_do_the_shaders() {
    let device = Device::select("gpu").unwrap();
    for case in [
        case("c-01", &[GRIDS, SLAB, NO_ESTIMATE], &[]),
        cavity("Wall"),
    ] {
        assert_shared(&case, &device, &[2], 1e-4);
    }
}

#[test]
fn a_run_that_one_rank_cancels_goes_on_with_any_others() {
    let solve = "Transient(end: 8e-7, step: 1e-7, scheme: Implicit)";
    let case = case("c-01", &[GRIDS, SLAB, NO_ESTIMATE], &[("solve", solve)]);
    let folder = tempfile::tempdir().unwrap();
    on_each(3, |ranks| {
        let mut solver = Solver::new(&case, &Device::cpu().shared_by(ranks)).unwrap();
        while solver.step().unwrap() != Event::Cancelled {
            if ranks.rank() == 1 && solver.progress().iterations == 3 {
                solver.handle().cancel();
            }
        }
        solver
            .solution()
            .unwrap()
            .save(folder.path(), false)
            .unwrap();
    });
    let unbroken = readings(&crate::solve(&case, &Device::cpu()).unwrap());
    for count in [1, 2] {
        on_each(count, |ranks| {
            let saved = Solution::load_shared(folder.path(), ranks).unwrap();
            assert_eq!(
                (saved.status(), saved.iterations()),
                (Status::Interrupted, 3)
            );
            let solver = Solver::resume(&saved, &Device::cpu().shared_by(ranks));
            assert_alike(
                &readings(&solver.unwrap().finish().unwrap()),
                &unbroken,
                1e-6,
            );
        });
    }
}

#[test]
fn a_shared_solution_starts_a_shared_run() {
    let steady = case("c-01", &[GRIDS, SLAB, NO_ESTIMATE], &[]);
    let finer = [GRIDS, "elements: 3, nodes: 3", NO_ESTIMATE];
    for solve in ["Steady", "Transient(end: 2e-7)"] {
        let next = case(
            "c-01",
            &finer,
            &[("solve", solve), ("domain.left.temperature", "290")],
        );
        let both = |device: Device| {
            let first = crate::solve(&steady, &device).unwrap();
            let builder = Solver::builder(&next)
                .unwrap()
                .starting_from(&first)
                .unwrap();
            readings(&builder.build(&device).unwrap().finish().unwrap())
        };
        let shared = on_each(2, |ranks| both(Device::cpu().shared_by(ranks)));
        assert_alike(&shared[1], &both(Device::cpu()), 1e-6);
    }
}

#[test]
fn ranks_that_have_read_different_cases_say_so() {
    let refusals = on_each(2, |ranks| {
        let kelvin = ["273", "274"][ranks.rank()];
        let case = case(
            "c-01",
            &[GRIDS, SLAB],
            &[("domain.left.temperature", kelvin)],
        );
        Solver::new(&case, &Device::cpu().shared_by(ranks)).unwrap_err()
    });
    assert!(
        refusals[0]
            .to_string()
            .contains("ranks 0 and 1 have read different cases")
    );
}
