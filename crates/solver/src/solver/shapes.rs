//! The Maxwellians whose polynomial multiples stand for the error that a sweep leaves.

use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::Moments;

use crate::problem::Problem;

/// The greatest speed through the mesh, in a shape's own thermal speeds. From 1.5 on, thirteen moments carry
/// nothing upstream, and the correction has a spike at the foot of a shock.
const FASTEST: f64 = 1.2;
/// The least β of a shape that fits in its box.
const WIDEST: f64 = 4.0;
/// Below this density a species' moments are noise.
const SPARSE: f64 = 1e-2;

/// One shape for each distribution, from its equilibrium and its moments.
///
/// Each species has its own velocity and temperature: in a fast flow a heavy one is several times
/// as hot as the mixture, and so is its error.
pub fn of_errors(problem: &Problem, local: &[Maxwellian], moments: &[Moments]) -> Vec<Maxwellian> {
    let of_distribution = |((local, moments), half_width): ((&Maxwellian, &Moments), &f64)| {
        let Maxwellian { mean, beta, .. } = Maxwellian::of_moments(moments);
        let mut shape = *local;
        if moments[0] > SPARSE && beta > 0.0 {
            shape.mean = mean.map(|mean| mean.clamp(-0.8, 0.8));
            shape.beta = beta.min(4.0 * local.beta);
        }
        // With no end to stand still against, the speed is only a choice of frame.
        if !problem.survey.is_periodic() {
            let along_y = shape.mean[1] * f64::from(problem.survey.dimension().axes() > 1);
            let speed = (shape.mean[0] + problem.numerics.centre[0] / half_width).hypot(along_y);
            shape.beta = shape.beta.min((FASTEST / speed).powi(2));
        }
        shape.beta = shape.beta.max(WIDEST);
        shape
    };
    let half_widths = problem.numerics.half_width.iter().cycle();
    local
        .iter()
        .zip(moments)
        .zip(half_widths)
        .map(of_distribution)
        .collect()
}
