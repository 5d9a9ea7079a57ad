//! The figure of the residual.

use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::{Method, Record};

use crate::output::wording::iteration_name;
use crate::plot::{Colour, Figure, LinePlot, Quantity, Series};

/// With more points than this, symbols would hide the curve.
const MAX_MARKED: usize = 60;

/// The residual against the iteration, in a new colour after each refinement.
pub fn convergence(record: &Record, problem: &Problem) -> Figure {
    let method = Method::choose(problem).ok();
    let residual = match method {
        Some(Method::Sweep { .. }) => "estimated relative error",
        Some(Method::March { .. }) => "change in a step, over the first",
        _ => "relative change in a step",
    };
    let stage = |&(iteration, _): &(usize, f64)| {
        record
            .refinements
            .partition_point(|refinement| refinement.iteration < iteration)
    };
    let curve = |entries: &[(usize, f64)]| {
        let (iterations, residuals): (Vec<f64>, Vec<f64>) = entries
            .iter()
            .map(|&(iteration, residual)| (iteration as f64, residual))
            .unzip();
        let stage = stage(&entries[0]);
        let series = Series::new(&iterations, &residuals, Colour::Index(stage));
        let series = if record.history.len() <= MAX_MARKED {
            series.marked()
        } else {
            series
        };
        match stage {
            0 => series,
            _ => series.label(format!("after refinement {stage}")),
        }
    };
    let mut plot = LinePlot::new(
        Quantity::new(iteration_name(&record.case), ""),
        Quantity::new(residual, ""),
    )
    .log_y()
    .series(
        record
            .history
            .chunk_by(|a, b| stage(a) == stage(b))
            .map(curve),
    );
    if let Some(tolerance) = method.and_then(|method| method.tolerance()) {
        plot = plot.guide(tolerance, "tolerance");
    }
    Figure::new(&record.case.title, 1, [plot])
}
