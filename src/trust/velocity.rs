//! Whether the velocity grids hold and resolve the distributions.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::{Check, Indicator};
use crate::flow::Frame;
use crate::math::largest;
use crate::problem::Problem;
use crate::velocity::coordinates;
use crate::velocity::moments::PlaneSums;

/// What one species' values at one node show. All but `density` scale with it.
struct Findings {
    density: f64,
    edge: f64,
    along: f64,
    across: f64,
    negative: f64,
}

pub(super) fn examine(frame: &Frame) -> Vec<Indicator> {
    let problem = &*frame.problem;
    let of_species = |s: usize| {
        (0..problem.mesh.nodes())
            .into_par_iter()
            .map(|node| inspect(frame, node, s))
            .collect()
    };
    let findings: Vec<Vec<Findings>> = (0..problem.species()).map(of_species).collect();
    // Against a species' greatest density, so that the noise of a near vacuum does not count.
    let worst = |s: usize, part: fn(&Findings) -> f64| {
        largest(findings[s].iter().map(part))
            / largest(findings[s].iter().map(|found| found.density)).max(1e-3)
    };
    let indicator = |check, part: fn(&Findings) -> f64, limit| {
        let value = |s: usize| worst(s, part).max(of_maxwellians(problem, s, check));
        Indicator::by_species(check, problem, (0..problem.species()).map(value), limit)
    };
    vec![
        indicator(Check::EdgeMass, |found| found.edge, 1e-3),
        indicator(
            Check::HighModesX,
            |found| found.along,
            if problem.survey.layers().contains(&true) {
                1e-3
            } else {
                1e-2
            },
        ),
        indicator(Check::HighModes, |found| found.across, 1e-2),
        indicator(Check::NegativeF, |found| found.negative, 2e-2),
    ]
}

/// The indicator of one step of a transient, from its plane sums. There is none where f jumps.
pub fn phase_mixing(problem: &Problem, planes: &[PlaneSums]) -> Vec<Indicator> {
    if problem.survey.layers().contains(&true) {
        return Vec::new();
    }
    let (grid, species) = (problem.grid, problem.species());
    let of_species = |s: usize| {
        // The marginals of the density and of the momentum along y and z.
        let thermal = problem.reference[s].beta.sqrt();
        let of_cell = |planes: &[PlaneSums]| {
            let marginal = |part: usize| planes.iter().map(|sums| sums[part]).collect::<Vec<f64>>();
            largest(
                [(0, 1.0), (1, thermal), (2, thermal)]
                    .map(|(part, scale)| scale * highest_mode_of(&marginal(part))),
            )
        };
        largest(
            planes
                .chunks_exact(grid.along)
                .skip(s)
                .step_by(species)
                .map(of_cell),
        ) * grid.cell()
            / problem.strengths[s]
    };
    vec![Indicator::by_species(
        Check::PhaseMixing,
        problem,
        (0..species).map(of_species),
        2e-2,
    )]
}

fn inspect(frame: &Frame, node: usize, species: usize) -> Findings {
    let (problem, grid) = (&frame.problem, frame.problem.grid);
    let mut values = frame.stored(node, species).to_vec();
    problem.reference[species].add_to(grid, 1.0, &mut values);
    let mut marginals = grid.shape().map(|points| vec![0.0; points]);
    for (index, row) in values.chunks_exact(grid.across).enumerate() {
        let sum = row.iter().sum::<f64>() * grid.cell();
        marginals[0][index / grid.across] += sum;
        marginals[1][index % grid.across] += sum;
        marginals[2]
            .iter_mut()
            .zip(row)
            .for_each(|(sum, value)| *sum += value * grid.cell());
    }
    let density: f64 = marginals[0].iter().sum();
    let variances = marginals.each_ref().map(|marginal| {
        let moment = |power| {
            marginal
                .iter()
                .zip(coordinates(marginal.len()))
                .map(|(f, xi)| f * xi.powi(power))
                .sum::<f64>()
                / density
        };
        moment(2) - moment(1).powi(2)
    });
    let spread = variances
        .iter()
        .sum::<f64>()
        .max(0.5 / problem.reference[species].beta);

    // A true tail is positive at both outer points; a ripple at the grid's own scale is not.
    let edge = |marginal: &Vec<f64>| {
        let last = marginal.len() - 1;
        [[0, 1], [last, last - 1]]
            .map(|[outer, inner]| marginal[outer].min(marginal[inner]).max(0.0))
            .iter()
            .sum::<f64>()
    };
    // The jump at v_x = 0 fills every mode, so there the Maxwellian of the same width stands in.
    let jumps = problem.survey.layers().contains(&true);
    let along = if jumps {
        density.max(0.0) * highest_mode(grid.along, variances[0].max(0.1 * spread))
    } else {
        highest_mode_of(&marginals[0])
    };
    Findings {
        density,
        edge: marginals.iter().map(edge).sum::<f64>() / spread,
        along,
        across: highest_mode_of(&marginals[1]).max(highest_mode_of(&marginals[2])),
        negative: -values.iter().map(|value| value.min(0.0)).sum::<f64>() * grid.cell(),
    }
}

/// What the grid does to the Maxwellians that enter it. A grid that is far too coarse for one
/// cannot show that in the values it holds.
fn of_maxwellians(problem: &Problem, species: usize, check: Check) -> f64 {
    let points = match check {
        Check::HighModesX => problem.grid.along,
        Check::HighModes => problem.grid.across,
        _ => return 0.0,
    };
    largest(
        problem.survey.maxwellians[species]
            .iter()
            .map(|maxwellian| {
                highest_mode(points, 0.5 / problem.maxwellian(species, maxwellian).beta)
            }),
    )
}

/// The highest Fourier mode below the Nyquist one, whose size depends on its phase.
fn highest_mode_of(marginal: &[f64]) -> f64 {
    let wave = PI * (marginal.len() / 2 - 1) as f64;
    let part = |phase: f64| {
        marginal
            .iter()
            .zip(coordinates(marginal.len()))
            .map(|(f, xi)| f * (wave * xi + phase).cos())
            .sum::<f64>()
    };
    part(0.0).hypot(part(0.5 * PI))
}

/// The highest Fourier mode of a Gaussian of unit mass.
fn highest_mode(points: usize, variance: f64) -> f64 {
    (-0.5 * variance * (PI * (points / 2 - 1) as f64).powi(2)).exp()
}
