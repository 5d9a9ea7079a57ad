//! Short runs of the solver itself.

use boltzmix_backend::Device;
use boltzmix_case::Case;
use boltzmix_core::math::largest;
use boltzmix_core::velocity::Grid;
use boltzmix_solver::Error;
use boltzmix_solver::flow::Loads;
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::Solver;

use super::cases::{UNEQUAL, case, plane_case};
use super::{Finding, SOLVE, TRANSPORT, relative_error};

/// The first sweep of a region that keeps modes, as it does without a force.
pub fn flight(device: &Device) -> Result<Finding, Error> {
    let mut case = plane_case(3)?;
    case.acceleration.clear();
    let swept = |device: &Device| -> Result<Vec<f64>, Error> {
        let mut solver = Solver::with_numerics(&case, Problem::new(&case).numerics, device, None)?;
        solver.advance()?;
        Ok(solver.frame()?.values().into())
    };
    Ok(Finding {
        kernel: "make_beams cross lag sum_beams",
        size: "modes, K = 3".into(),
        error: relative_error(&swept(device)?, &swept(&Device::cpu())?),
        bound: TRANSPORT,
    })
}

pub fn whole_solve(device: &Device) -> Result<Finding, Error> {
    let case = case(
        Grid {
            along: 16,
            across: 12,
        },
        3,
        UNEQUAL,
        [6, 12],
    )?;
    compare_solves(device, &case, "16×12×12, K = 3", |loads| {
        [loads.force_y, loads.force_z, loads.heat]
    })
}

pub fn whole_plane_solve(device: &Device) -> Result<Finding, Error> {
    compare_solves(device, &plane_case(2)?, "plane, K = 2", |loads| {
        [loads.force_x, loads.torque, loads.heat]
    })
}

/// Compares what `pick` takes of the loads on a case's first boundary.
fn compare_solves(
    device: &Device,
    case: &Case,
    size: &str,
    pick: fn(Loads) -> [f64; 3],
) -> Result<Finding, Error> {
    let loads = |device: &Device| -> Result<[f64; 3], Error> {
        let mut solver = Solver::with_numerics(case, Problem::new(case).numerics, device, None)?;
        Ok(pick(solver.finish()?.flows[0].loads()[0].mixture.net))
    };
    let pairs = loads(device)?.into_iter().zip(loads(&Device::cpu())?);
    Ok(Finding {
        kernel: "whole solve",
        size: size.into(),
        error: largest(pairs.map(|(found, wanted)| relative_error(&[found], &[wanted]))),
        bound: SOLVE,
    })
}
