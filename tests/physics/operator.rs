//! The collision operator by itself.

use std::f64::consts::{PI, TAU};

use boltzmix::{CollisionOperator, Device, OperatorSettings};
use nalgebra::{Complex, DMatrix, Vector3};

use crate::common::program_json;

const POINTS: i32 = 8;
const HALF_WIDTH: f64 = 3.0;
const CUTOFF: f64 = 3.3;
const RADIAL: usize = 3;
const DEGREE: usize = 7;
const MASSES: [f64; 2] = [1.0, 2.7];

/// A VSS kernel's factor, power of the speed, and α.
fn vss(i: usize, j: usize) -> (f64, f64, f64) {
    [(1.0, 0.38, 1.4), (0.7, 0.6, 1.36), (1.3, 1.0, 1.8)][i + j]
}

/// The paper's sum over all pairs of modes, on random data. It shares no code with the solver: no
/// FFT, no Bessel function, no symmetry between species or directions.
pub fn equals_a_direct_sum(device: &Device) {
    let mut settings = OperatorSettings::new(&MASSES, HALF_WIDTH);
    (
        settings.points,
        settings.cutoff,
        settings.radial,
        settings.sphere,
        settings.degree,
    ) = (POINTS as usize, CUTOFF, RADIAL, 12, DEGREE);
    let kernel = |i, j, speed: f64, mu: f64| {
        let (factor, power, alpha) = vss(i, j);
        factor * speed.powf(power) * (1.0 + mu).powf(alpha - 1.0)
    };
    let mut operator = CollisionOperator::new(&settings, kernel, device).unwrap();
    let velocities: Vec<Vector3<f64>> = operator
        .velocities(0)
        .into_iter()
        .map(Vector3::from)
        .collect();
    let mut seed = 12345u64;
    let mut random = || {
        seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (seed >> 11) as f64 / (1u64 << 53) as f64
    };
    let f: Vec<f64> = (0..2 * velocities.len()).map(|_| random()).collect();

    let found = operator.evaluate(&f).unwrap();
    let own: Vec<&[f64]> = f.chunks(velocities.len()).collect();
    let of_species = |i: usize| {
        let [first, second] = [0, 1].map(|j| direct_sum(i, j, &velocities, own[i], own[j]));
        first.into_iter().zip(second).map(|(a, b)| a + b)
    };
    let wanted: Vec<f64> = (0..2).flat_map(of_species).collect();
    let largest = wanted
        .iter()
        .fold(0.0, |most: f64, value| most.max(value.abs()));
    let tolerance = if device.is_gpu() { 1e-4 } else { 1e-10 };
    let error = found
        .iter()
        .zip(&wanted)
        .map(|(found, wanted)| (found - wanted).abs() / largest)
        .max_by(f64::total_cmp)
        .unwrap();
    assert!(error < tolerance, "{error:e}");
}

/// Q_ij at each velocity.
fn direct_sum(
    i: usize,
    j: usize,
    velocities: &[Vector3<f64>],
    own: &[f64],
    partner: &[f64],
) -> Vec<f64> {
    // The Nyquist modes are left out.
    let axis = || 1 - POINTS / 2..POINTS / 2;
    let modes: Vec<Vector3<i32>> = axis()
        .flat_map(|x| axis().flat_map(move |y| axis().map(move |z| Vector3::new(x, y, z))))
        .collect();
    let wave = |mode: &Vector3<i32>, velocity: Vector3<f64>| {
        Complex::cis(PI / HALF_WIDTH * mode.cast::<f64>().dot(&velocity))
    };
    // Modes are taken about the first grid point, so that l + m wraps round with no change of sign.
    let places: Vec<Vector3<f64>> = velocities
        .iter()
        .map(|velocity| velocity - velocities[0])
        .collect();
    let spectrum = |values: &[f64]| -> Vec<Complex<f64>> {
        let coefficient = |mode| {
            places
                .iter()
                .zip(values)
                .map(|(place, value)| wave(mode, -place) * *value)
                .sum::<Complex<f64>>()
                / values.len() as f64
        };
        modes.iter().map(coefficient).collect()
    };
    let (own_modes, partner_modes) = (spectrum(own), spectrum(partner));

    let share = MASSES[j] / (MASSES[i] + MASSES[j]);
    let (factor, power, alpha) = vss(i, j);
    let scattering = legendre_series(alpha);
    let incoming = fine_sphere();
    let (mut gain, mut loss) = (
        vec![Complex::default(); modes.len()],
        vec![Complex::default(); modes.len()],
    );
    for (unit, weight) in gauss_legendre(RADIAL) {
        let speed = 0.5 * CUTOFF * (unit + 1.0);
        let strength = 0.5 * CUTOFF * weight * speed * speed * factor * speed.powf(power);
        let directions = icosahedron();
        let kernels: Vec<Vec<f64>> = directions
            .iter()
            .map(|sigma| {
                incoming
                    .iter()
                    .map(|(g, area)| area * scattering(g.dot(sigma)))
                    .collect()
            })
            .collect();
        for (index, k) in modes.iter().enumerate() {
            let total = TAU * 2f64.powf(alpha) / alpha;
            loss[index] += incoming
                .iter()
                .map(|(g, area)| wave(k, -speed * g) * *area)
                .sum::<Complex<f64>>()
                * partner_modes[index]
                * (strength * total);
            let waves: Vec<Complex<f64>> = incoming
                .iter()
                .map(|(g, _)| wave(k, -share * speed * g))
                .collect();
            for (sigma, kernel) in directions.iter().zip(&kernels) {
                let weight = waves
                    .iter()
                    .zip(kernel)
                    .map(|(wave, kernel)| wave * kernel)
                    .sum::<Complex<f64>>()
                    * (strength * 4.0 * PI / 12.0);
                for (l, own) in modes.iter().zip(&own_modes) {
                    let m = (k - l).map(|m| (m + POINTS / 2).rem_euclid(POINTS) - POINTS / 2);
                    if m.min() > -POINTS / 2 {
                        let partner = partner_modes[m
                            .iter()
                            .fold(0, |index, m| index * (POINTS - 1) + m + POINTS / 2 - 1)
                            as usize];
                        gain[index] += weight
                            * own
                            * partner
                            * wave(l, share * speed * sigma)
                            * wave(&m, (share - 1.0) * speed * sigma);
                    }
                }
            }
        }
    }
    let series = |coefficients: &[Complex<f64>], place| {
        modes
            .iter()
            .zip(coefficients)
            .map(|(mode, c)| (c * wave(mode, place)).re)
            .sum::<f64>()
    };
    places
        .iter()
        .zip(own)
        .map(|(&place, own)| series(&gain, place) - own * series(&loss, place))
        .collect()
}

/// (1 + μ)^(α − 1) up to [`DEGREE`], from the closed form of its Legendre coefficients.
fn legendre_series(alpha: f64) -> impl Fn(f64) -> f64 {
    move |mu| {
        let (mut sum, mut coefficient, mut polynomials) =
            (0.0, 2f64.powf(alpha - 1.0) / alpha, (0.0, 1.0));
        for n in (0..=DEGREE).map(|n| n as f64) {
            sum += (2.0 * n + 1.0) * coefficient * polynomials.1;
            coefficient *= (alpha - n - 1.0) / (alpha + n + 1.0);
            polynomials = (
                polynomials.1,
                ((2.0 * n + 1.0) * mu * polynomials.1 - n * polynomials.0) / (n + 1.0),
            );
        }
        sum
    }
}

/// By the eigenvalues of the Jacobi matrix.
fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let entry = |i: usize, j: usize| {
        if i.abs_diff(j) == 1 {
            (4.0 - (i.max(j) as f64).powi(-2)).powf(-0.5)
        } else {
            0.0
        }
    };
    let eigen = DMatrix::from_fn(count, count, entry).symmetric_eigen();
    (0..count)
        .map(|index| {
            (
                eigen.eigenvalues[index],
                2.0 * eigen.eigenvectors[(0, index)].powi(2),
            )
        })
        .collect()
}

/// A product rule that is exact to rounding for the waves here.
fn fine_sphere() -> Vec<(Vector3<f64>, f64)> {
    const TURNS: usize = 56;
    let ring = |(z, weight): (f64, f64)| {
        (0..TURNS).map(move |turn| {
            let ((sin, cos), radius) = (
                (TAU * turn as f64 / TURNS as f64).sin_cos(),
                (1.0 - z * z).sqrt(),
            );
            (
                Vector3::new(radius * cos, radius * sin, z),
                weight * TAU / TURNS as f64,
            )
        })
    };
    gauss_legendre(TURNS / 2)
        .into_iter()
        .flat_map(ring)
        .collect()
}

fn icosahedron() -> Vec<Vector3<f64>> {
    let golden = 0.5 * (1.0 + 5f64.sqrt());
    let signs = [
        (1.0, golden),
        (1.0, -golden),
        (-1.0, golden),
        (-1.0, -golden),
    ];
    signs
        .into_iter()
        .flat_map(|(a, b)| [[0.0, a, b], [a, b, 0.0], [b, 0.0, a]])
        .map(|corner| Vector3::from(corner).normalize())
        .collect()
}

pub fn reproduces_the_krook_wu_table(device: &Device) {
    let rows = [
        ("16", "4", "1", [1.528e-3, 1.528e-3]),
        ("16", "8", "8", [2.715e-4, 1.963e-3]),
        ("32", "8", "2", [1.671e-3, 2.237e-4]),
    ];
    for (points, radial, ratio, paper) in rows {
        let row = program_json(
            &[
                "verify",
                "krook-wu",
                "--points",
                points,
                "--radial",
                radial,
                "--mass-ratio",
                ratio,
            ],
            device,
        );
        for (index, wanted) in paper.into_iter().enumerate() {
            crate::common::assert_close(row["errors"][index].as_f64().unwrap(), wanted, 0.01);
        }
    }
}

pub fn refuses_bad_arguments(device: &Device) {
    let mut settings = OperatorSettings::new(&MASSES, HALF_WIDTH);
    let message = |settings: &OperatorSettings, kernel: f64| {
        CollisionOperator::new(settings, |_, _, _, _| kernel, device)
            .err()
            .unwrap()
            .to_string()
    };
    assert!(message(&settings, f64::NAN).contains("kernel"));
    settings.points = 10;
    assert!(message(&settings, 1.0).contains("points"));
    settings.points = 8;
    let mut operator = CollisionOperator::new(&settings, |_, _, _, _| 1.0, device).unwrap();
    assert!(
        operator
            .evaluate(&[1.0; 512])
            .unwrap_err()
            .to_string()
            .contains("1024")
    );
}
