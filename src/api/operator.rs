//! The collision operator on a program's own arrays, with its own kernel.

use std::f64::consts::TAU;
use std::sync::Arc;

use boltzmix_backend::{Backend, Field, Precision, Setup};
use boltzmix_core::collision::{Component, Equilibria, Plan, Recipe};
use boltzmix_core::limits::{MAX_RADIAL, MAX_SPECIES, POINTS, SPHERE};
use boltzmix_core::math::largest;
use boltzmix_core::math::polynomial::legendre;
use boltzmix_core::math::quadrature::tanh_sinh;
use boltzmix_core::velocity::{Grid, Symmetry, TransportGrid, coordinates};

use crate::Device;
use crate::api::error::Error;

/// The highest Legendre degree of a kernel that the f32 weights can hold.
const MAX_DEGREE: usize = 7;

/// The discretisation of a [`CollisionOperator`], in any consistent units.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OperatorSettings {
    /// Each species' molecular mass.
    pub masses: Vec<f64>,
    /// Half the width of each species' velocity box, which is centred on zero.
    pub half_widths: Vec<f64>,
    /// Points along each axis: 8, 12, 16, 24, 32, 48 or 64.
    pub points: usize,
    /// The largest relative speed of a collision.
    pub cutoff: f64,
    /// Gauss–Legendre points in the relative speed, up to 128.
    pub radial: usize,
    /// Points on the sphere: 6, 12, 26, 32, 50, 86, 110, 194, 302 or 434.
    pub sphere: usize,
    /// The highest Legendre degree in cos χ that is kept of the kernel, up to 7.
    /// Viscosity and diffusion depend on degrees up to 2.
    pub degree: usize,
}

impl OperatorSettings {
    /// One box for all species with 32 points an axis, a cut-off equal to its half-width,
    /// 16 radial points, 32 directions and degree 7.
    pub fn new(masses: &[f64], half_width: f64) -> Self {
        let half_widths = vec![half_width; masses.len()];
        Self {
            masses: masses.to_vec(),
            half_widths,
            points: 32,
            cutoff: half_width,
            radial: 16,
            sphere: 32,
            degree: MAX_DEGREE,
        }
    }

    fn check(&self) -> Result<(), Error> {
        let positive =
            |values: &[f64]| values.iter().all(|value| value.is_normal() && *value > 0.0);
        let conditions = [
            (
                (1..=MAX_SPECIES).contains(&self.masses.len()) && positive(&self.masses),
                format!("masses must be 1 to {MAX_SPECIES} positive numbers"),
            ),
            (
                self.half_widths.len() == self.masses.len() && positive(&self.half_widths),
                "half_widths must be one positive number for each mass".into(),
            ),
            (
                POINTS.contains(&self.points),
                format!("points must be one of {POINTS:?}"),
            ),
            (positive(&[self.cutoff]), "cutoff must be positive".into()),
            (
                (1..=MAX_RADIAL).contains(&self.radial),
                format!("radial must be from 1 to {MAX_RADIAL}"),
            ),
            (
                SPHERE.contains(&self.sphere),
                format!("sphere must be one of {SPHERE:?}"),
            ),
            (
                self.degree <= MAX_DEGREE,
                format!("degree must be at most {MAX_DEGREE}"),
            ),
        ];
        conditions
            .into_iter()
            .find(|(holds, _)| !holds)
            .map_or(Ok(()), |(_, message)| Err(Error::Invalid(message)))
    }
}

/// The paper's fast spectral operator `Q_i = Σ_j ∫∫ B_ij (f_i′ f_j′ − f_i f_j) dσ dv*`, with no
/// correction of any kind.
///
/// ```
/// use boltzmix::{CollisionOperator, Device, OperatorSettings};
/// use std::f64::consts::PI;
///
/// // Maxwell molecules that scatter forwards more than backwards.
/// let kernel = |_i, _j, _speed, cos_chi: f64| (1.0 + cos_chi * cos_chi + cos_chi) / (4.0 * PI);
/// let mut settings = OperatorSettings::new(&[1.0], 6.0);
/// settings.cutoff = 5.5;
/// let mut operator = CollisionOperator::new(&settings, kernel, &Device::cpu())?;
///
/// // A gas that is warmer along x than along y.
/// let velocities = operator.velocities(0);
/// let shape = |[x, y, z]: [f64; 3]| (-x * x / 1.2 - y * y / 0.8 - z * z).exp();
/// let f: Vec<f64> = velocities.iter().map(|&v| shape(v)).collect();
/// let q = operator.evaluate(&f)?;
///
/// // Its stress decays at the rate (3/4) n ∫ B sin²χ dσ, which is 0.6 n here.
/// let sum = |values: &[f64], weight: fn([f64; 3]) -> f64| -> f64 {
///     values.iter().zip(&velocities).map(|(value, &v)| value * weight(v)).sum()
/// };
/// let density = sum(&f, |_| 1.0) * (12.0f64 / 32.0).powi(3);
/// let stress = |[x, y, _]: [f64; 3]| x * x - y * y;
/// assert!((sum(&q, stress) / sum(&f, stress) / density + 0.6).abs() < 1e-3);
/// # Ok::<(), boltzmix::Error>(())
/// ```
pub struct CollisionOperator {
    settings: OperatorSettings,
    backend: Box<dyn Backend>,
    fields: [Field; 3],
    /// The collision frequency that the backend's unit of time stands for, when f is of order one.
    rate: f64,
}

impl CollisionOperator {
    /// Tabulates the operator for `kernel(i, j, |g|, cos χ)`, which is asked only for `i ≤ j`.
    pub fn new(
        settings: &OperatorSettings,
        kernel: impl Fn(usize, usize, f64, f64) -> f64,
        device: &Device,
    ) -> Result<Self, Error> {
        settings.check()?;
        let (species, unit) = (
            settings.masses.len(),
            largest(settings.half_widths.iter().copied()),
        );
        let rule = tanh_sinh();
        let moments = |i: usize, j: usize, speed: f64| -> Vec<f64> {
            let values: Vec<f64> = rule
                .iter()
                .map(|&(mu, weight)| TAU * weight * kernel(i, j, speed * unit, mu))
                .collect();
            let moment = |n: usize| {
                rule.iter()
                    .zip(&values)
                    .map(|(&(mu, _), value)| value * legendre(n, mu).0)
                    .sum()
            };
            (0..=settings.degree).map(moment).collect()
        };
        // The device sees numbers of order one, whatever the caller's units.
        let pairs = (0..species).flat_map(|i| (i..species).map(move |j| (i, j)));
        let speeds = || (1..=8).map(|step| settings.cutoff / unit * f64::from(step) / 8.0);
        let typical = largest(
            pairs.flat_map(|(i, j)| speeds().map(move |speed| moments(i, j, speed)[0].abs())),
        );
        if !typical.is_normal() {
            return Err(Error::Invalid(
                "the kernel must be finite, and not zero everywhere".into(),
            ));
        }
        let component = |(&mass, width): (&f64, &f64)| Component {
            mass,
            half_width: width / unit,
            density: (width / unit).powi(3),
        };
        let plan = Plan::new(&Recipe {
            grid: Grid::cube(settings.points),
            own_grids: vec![Grid::cube(settings.points); species],
            components: settings
                .masses
                .iter()
                .zip(&settings.half_widths)
                .map(component)
                .collect(),
            kernel: &|i, j, speed| {
                moments(i, j, speed)
                    .into_iter()
                    .map(|moment| moment / typical)
                    .collect()
            },
            cutoffs: vec![vec![settings.cutoff / unit; species]; species],
            radial: vec![vec![settings.radial; species]; species],
            even_speeds: vec![vec![false; species]; species],
            spheres: vec![vec![settings.sphere; species]; species],
            symmetry: Symmetry::default(),
            corrected: false,
        });
        let mut backend = device.0.backend(Setup {
            plan: Arc::new(plan),
            precision: Precision::Double,
            grid: Arc::new(TransportGrid::single(Grid::cube(settings.points))),
            nodes: 1,
            streaming: None,
            collides: true,
            linear: None,
            powers: None,
            derivatives: Vec::new(),
        })?;
        let fields = [
            backend.allocate()?,
            backend.allocate()?,
            backend.allocate()?,
        ];
        Ok(Self {
            settings: settings.clone(),
            backend,
            fields,
            rate: typical * unit.powi(3),
        })
    }

    /// The cell-centred velocities of one species' values, with v_z fastest and v_x slowest.
    ///
    /// # Panics
    ///
    /// If there is no such species.
    pub fn velocities(&self, species: usize) -> Vec<[f64; 3]> {
        let axis: Vec<f64> = coordinates(self.settings.points)
            .map(|xi| xi * self.settings.half_widths[species])
            .collect();
        let grid = Grid::cube(self.settings.points);
        (0..grid.volume())
            .map(|point| grid.indices(point).map(|index| axis[index]))
            .collect()
    }

    /// Q for the distributions in `f`: one species after another, each at [`Self::velocities`].
    pub fn evaluate(&mut self, f: &[f64]) -> Result<Vec<f64>, Error> {
        let length = self.settings.masses.len() * self.settings.points.pow(3);
        let peak = largest(f.iter().map(|value| value.abs())).max(f64::MIN_POSITIVE);
        if f.len() != length || !f.iter().all(|value| value.is_finite()) {
            return Err(Error::Invalid(format!(
                "f must be {length} finite values, and has {}",
                f.len()
            )));
        }
        let [state, rate, frequency] = self.fields;
        self.backend.write(
            state,
            &f.iter().map(|value| value / peak).collect::<Vec<f64>>(),
        );
        let equilibria = Equilibria::none(1, self.settings.masses.len());
        self.backend.collide(state, &equilibria, rate, frequency)?;
        Ok(self
            .backend
            .read(rate)?
            .into_iter()
            .map(|value| value * peak * (peak * self.rate))
            .collect())
    }
}
