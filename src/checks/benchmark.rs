//! Times the whole collision operator as the solver runs it.

use std::sync::Arc;
use std::time::Instant;

use boltzmix_backend::{Device, KernelCost, Precision};
use boltzmix_core::limits;
use boltzmix_solver::Error;
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::{Equation, Solver};
use serde::Serialize;

use super::rough_state;

/// The gases of a benchmark, in the order in which they join it.
const GASES: [&str; 5] = ["Ar", "Kr", "Ne", "Xe", "He"];
/// Timings go on for this long, within the counts below.
const BUDGET_SECONDS: f64 = 1.5;
const REPEATS: std::ops::RangeInclusive<usize> = 2..=15;

/// The size of a timing of the collision operator. Change the fields of [`Self::default`], and
/// [run](Self::run) it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Benchmark {
    /// Points along each axis.
    pub points: usize,
    /// Radial points.
    pub radial: usize,
    /// Points on the sphere.
    pub sphere: usize,
    /// The first so many of Ar, Kr, Ne, Xe and He.
    pub species: usize,
    /// The kernel family, as a case file names it.
    pub model: String,
    /// Whether all species share one box, as in the paper.
    pub shared_box: bool,
    /// Elements of four nodes.
    pub elements: usize,
    /// Whether the CPU computes in f64, and not in f32.
    #[serde(skip)]
    pub double: bool,
}

impl Default for Benchmark {
    fn default() -> Self {
        Self {
            points: 32,
            radial: 32,
            sphere: 12,
            species: 1,
            model: "vhs".into(),
            shared_box: false,
            elements: 2,
            double: false,
        }
    }
}

/// What a benchmark found.
#[derive(Clone, Debug, Serialize)]
pub struct Timing {
    /// What the device computed in.
    pub precision: Precision,
    /// The best time for the whole batch, over its nodes.
    pub seconds_per_node: f64,
    /// The nodes in the batch.
    pub nodes: usize,
    /// The (ρ, σ) products formed for one node.
    pub products_per_node: usize,
    /// The bytes moved, over the products of the whole batch.
    pub bytes_per_product: f64,
    /// The time to build the tables and compile and first run the kernels, less one evaluation.
    pub setup_seconds: f64,
    /// Each kernel's cost for the whole batch.
    pub kernels: Vec<KernelCost>,
    /// The most memory that the process has held, where the system tells.
    pub peak_memory_bytes: Option<u64>,
}

impl Benchmark {
    /// The choices of `points`.
    pub const POINTS: &[usize] = &limits::POINTS;
    /// The choices of `sphere`.
    pub const SPHERE: &[usize] = &limits::SPHERE;
    /// The limit of `radial`.
    pub const MAX_RADIAL: usize = limits::MAX_RADIAL;
    /// The limit of `species`.
    pub const MAX_SPECIES: usize = GASES.len();
    /// The limit of `elements`.
    pub const MAX_ELEMENTS: usize = limits::MAX_ELEMENTS;

    /// Runs it on data with no symmetry, with the conservation correction.
    pub(crate) fn measure(&self, device: &Device) -> Result<Timing, Error> {
        if !(1..=Self::MAX_SPECIES).contains(&self.species) {
            let cause = format!("a benchmark has 1 to {} species", Self::MAX_SPECIES);
            return Err(Error::Invalid(cause));
        }
        let precision = match self.double && !device.is_gpu() {
            true => Precision::Double,
            false => Precision::Single,
        };
        let problem = Problem {
            precision,
            ..Problem::new(&crate::embedded::parse(&self.case_text())?).spectral()
        };
        Solver::vet(&problem, device)?;
        let ((values, _), nodes) = (rough_state(&problem, 1), problem.mesh.nodes());
        let began = Instant::now();
        let mut equation = Equation::new(Arc::new(problem), device)?;
        let (state, rate) = (equation.load(&values)?, equation.backend.allocate()?);
        let products_per_node = equation.problem.products(&equation.ranks) / nodes;
        let mut evaluate = || -> Result<f64, Error> {
            let began = Instant::now();
            equation.collide(&state, rate)?;
            // Reading something back is what waits for a GPU.
            equation.backend.dots(&[(rate, rate)])?;
            Ok(began.elapsed().as_secs_f64())
        };
        let mut best = evaluate()?;
        let first = began.elapsed().as_secs_f64();
        for _ in 0..((BUDGET_SECONDS / best) as usize).clamp(*REPEATS.start(), *REPEATS.end()) {
            best = best.min(evaluate()?);
        }
        let kernels = equation.backend.profile(
            state.field,
            &equation.equilibria,
            rate,
            equation.frequency,
        )?;
        Ok(Timing {
            precision,
            seconds_per_node: best / nodes as f64,
            nodes,
            products_per_node,
            bytes_per_product: kernels.iter().map(|cost| cost.bytes as f64).sum::<f64>()
                / (nodes * products_per_node) as f64,
            setup_seconds: first - best,
            kernels,
            peak_memory_bytes: peak_memory(),
        })
    }

    fn case_text(&self) -> String {
        let Self {
            points,
            radial,
            sphere,
            model,
            elements,
            ..
        } = self;
        let each = |entry: fn(&str) -> String| {
            GASES[..self.species]
                .iter()
                .map(|name| entry(name))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let (species, densities) = (
            each(|name| format!("(name: {name:?})")),
            each(|name| format!("{name:?}: 1e21")),
        );
        let boxes = if self.shared_box {
            "half_width: 1500,"
        } else {
            ""
        };
        format!(
            "(
                gas: (model: {model}, species: [{species}]),
                domain: Slab(length: 1e-3, left: Wall(velocity: (0, -40, -30)), right: Wall(velocity: (0, 40, 30))),
                initial: (density: {{{densities}}}, temperature: 273),
                solve: Steady(method: March),
                numerics: ({boxes} points: {points}, radial: {radial}, sphere: {sphere}, elements: {elements}, nodes: 4),
            )"
        )
    }
}

fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .split_whitespace()
        .next()?;
    Some(kilobytes.parse::<u64>().ok()? << 10)
}
