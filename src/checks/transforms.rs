//! The shaders' FFT, and the plain Fourier sums in f64 that it must match.

use std::f64::consts::TAU;
use std::sync::Arc;

use boltzmix_backend::DeviceError;
use boltzmix_backend::gpu::{Context, probes};
use boltzmix_core::math::seeded;
use boltzmix_core::velocity::Interpolant;
use nalgebra::Complex;

type Number = Complex<f64>;
/// A kernel's name, with what it gives and what it should give.
type Comparison = (&'static str, [Vec<f64>; 2]);

/// The complex lines in a probe: two in each line of texels.
const LINES: usize = 2 * probes::LINES;

/// Runs each FFT kernel on lines of so many `points` of noise.
pub fn of_noise(context: &Arc<Context>, points: usize) -> Result<[Comparison; 3], DeviceError> {
    let mut random = seeded(points as u64);
    let parts: Vec<f64> = (0..2 * LINES * points).map(|_| random() - 0.5).collect();
    let phases = Interpolant::Local.phases(points, random());
    let [forward, inverse, ahead, behind] = probes::transform(context, &parts, &phases)?;

    let (values, phases) = (numbers(&parts), numbers(&phases));
    let opposite: Vec<Number> = phases.iter().map(Number::conj).collect();
    let modes = fourier_sums(&values, -1.0);
    let back = |modes: &[Number], phases: &[Number]| {
        let shifted = (modes.iter().enumerate()).map(|(index, mode)| mode * phases[index / LINES]);
        parts_of(&fourier_sums(&shifted.collect::<Vec<_>>(), 1.0))
    };
    let shifts = [back(&modes, &phases), back(&modes, &opposite)];
    Ok([
        ("fft", [forward, parts_of(&modes)]),
        ("fft, inverse", [inverse, back(&values, &phases)]),
        ("phase_shift", [[ahead, behind].concat(), shifts.concat()]),
    ])
}

/// Σⱼ xⱼ exp(sign · 2πi jk/N) of each of the interleaved lines.
fn fourier_sums(values: &[Number], sign: f64) -> Vec<Number> {
    let points = values.len() / LINES;
    let sum = |index: usize| {
        let line = values[index % LINES..].iter().step_by(LINES);
        let term = |(point, value): (usize, &Number)| {
            let angle = sign * TAU * (point * (index / LINES)) as f64 / points as f64;
            value * Number::new(angle.cos(), angle.sin())
        };
        line.enumerate().map(term).sum()
    };
    (0..values.len()).map(sum).collect()
}

fn numbers(parts: &[f64]) -> Vec<Number> {
    let pairs = parts.as_chunks().0.iter();
    pairs.map(|&[re, im]| Number::new(re, im)).collect()
}

/// The real and the imaginary part of each.
fn parts_of(numbers: &[Number]) -> Vec<f64> {
    numbers
        .iter()
        .flat_map(|number| [number.re, number.im])
        .collect()
}
