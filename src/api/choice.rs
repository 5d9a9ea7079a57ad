//! The choice of a device: by name, or by timing the candidates on the work at hand.

use std::cell::LazyCell;
use std::time::Instant;

use boltzmix_backend::device::{check_process, describe, identity, is_hardware};
use boltzmix_backend::{Cache, Device, DeviceError, Setup, notes};
use boltzmix_case::Case;
use boltzmix_core::text::with_unit;
use boltzmix_solver::problem::{Numerics, Problem};
use boltzmix_solver::solver::Method;

use crate::api::first_use;
use crate::embedded::SHADERS;

/// About the points that one core takes through a product in a second, and the points of a product
/// that cost as much as one stored value does in a sweep.
const POINTS_PER_SECOND: f64 = 2.5e8;
const POINTS_PER_VALUE: f64 = 20.0;
/// A run that the CPU should finish in this time gains nothing from a GPU, which takes about as long
/// to open and to compile for.
const SMALL_SECONDS: f64 = 2.0;
/// A trial is the case's operator on its own grids, at so many nodes, radial points and directions.
const TRIAL: (usize, usize, usize) = (16, 3, 12);
/// The case that stands for all, where none is given.
const TYPICAL: &str = "he-ar";
const CACHED: &str = "timing";

/// The device that [`fastest`](crate::Device::fastest) took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// The device. If it is a GPU, it has passed its self-test, and it
    /// [falls back](crate::Device::with_cpu_fallback) on the CPU.
    pub device: crate::Device,
    /// Why, in one line.
    pub reason: String,
    /// What was wrong with each adapter that could not be used.
    pub warnings: Vec<String>,
}

/// An adapter that is not opened until it has to be.
pub(crate) struct Candidate<'a> {
    pub name: String,
    /// What its timings are remembered by.
    pub identity: String,
    pub open: Box<dyn Fn() -> Result<Device, DeviceError> + 'a>,
}

impl Candidate<'_> {
    /// Whether, if this one works, a `later` one need not be tried. One GPU answers to several APIs,
    /// and under OpenGL to another name, so that one may be any.
    fn stands_for(&self, later: &Self) -> bool {
        let [own, later] = [self, later].map(|own| own.name.rsplit_once(" on "));
        (own.zip(later)).is_some_and(|((own, _), (gpu, api))| gpu == own || api == "Gl")
    }
}

/// See [`crate::Device::fastest`].
pub fn fastest(case: Option<&Case>) -> Choice {
    let problem = case.map(Problem::new);
    if problem.as_ref().is_some_and(is_small) {
        return on_cpu("the case is too small to gain from a GPU", Vec::new());
    }
    if check_process().is_err() {
        return on_cpu("a forked process cannot use a GPU", Vec::new());
    }
    let mut adapters = Device::adapters();
    adapters.retain(|adapter| is_hardware(&adapter.get_info()));
    if adapters.is_empty() {
        return on_cpu("no hardware GPU found", Vec::new());
    }
    let candidates = adapters.iter().map(|adapter| Candidate {
        name: describe(&adapter.get_info()),
        identity: identity(&adapter.get_info(), SHADERS),
        open: Box::new(|| Device::open(adapter, SHADERS)),
    });
    let typical =
        || Problem::new(&crate::embedded::load(TYPICAL, &[]).expect("a built-in case is sound"));
    among(
        candidates.collect(),
        &problem.unwrap_or_else(typical),
        &Cache::of_user(),
    )
}

fn on_cpu(reason: &str, warnings: Vec<String>) -> Choice {
    Choice {
        device: crate::Device::cpu(),
        reason: format!("{reason}; using the CPU backend"),
        warnings,
    }
}

fn is_small(problem: &Problem) -> bool {
    // A case that has no method is refused on any device.
    let evaluations =
        Method::choose(problem).map_or(0.0, |method| method.expected_evaluations(problem, 0.0));
    let seconds = |points: f64| {
        evaluations * points / (POINTS_PER_SECOND * rayon::current_num_threads() as f64)
    };
    let of_values = POINTS_PER_VALUE * problem.state_len() as f64;
    let of_products = || {
        (problem.mesh.nodes() * problem.grid.collision.volume()) as f64
            * problem.setup().products() as f64
    };
    seconds(of_values) < SMALL_SECONDS && seconds(of_values + of_products()) < SMALL_SECONDS
}

/// The fastest of the CPU and those `candidates` that work. They come in the order of preference.
pub(crate) fn among(mut candidates: Vec<Candidate>, problem: &Problem, cache: &Cache) -> Choice {
    let (trial, mut warnings) = (Trial::new(problem, cache), Vec::new());
    let vetted = |candidate: &Candidate| {
        let device = (candidate.open)().map_err(|error| error.to_string())?;
        first_use::fault(&device, cache).map_or(Ok(device), Err)
    };
    let threads = format!("cpu, {} threads", rayon::current_num_threads());
    let of_cpu =
        LazyCell::new(|| (trial.seconds(&threads, || Ok(Device::cpu()))).unwrap_or(f64::INFINITY));
    let mut timed: Vec<(f64, Candidate, Option<Device>)> = Vec::new();
    // One whose time is remembered may no longer work, and then those that it stood for get their turn.
    loop {
        for candidate in std::mem::take(&mut candidates) {
            if timed.iter().any(|earlier| earlier.1.stands_for(&candidate)) {
                candidates.push(candidate);
                continue;
            }
            let mut opened = None;
            match trial.seconds(&candidate.identity, || {
                Ok(opened.insert(vetted(&candidate)?).clone())
            }) {
                Ok(seconds) => timed.push((seconds, candidate, opened)),
                Err(failure) => warnings.push(failure),
            }
        }
        if timed.is_empty() {
            return on_cpu("no GPU can be used", warnings);
        }
        timed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (seconds, candidate, opened) = timed.remove(0);
        let [own, cpu] = [seconds, *of_cpu].map(|seconds| with_unit(seconds, "s"));
        let times = format!(
            "a trial took {own} on {} and {cpu} on the CPU",
            candidate.name
        );
        if seconds >= *of_cpu {
            return on_cpu(&times, warnings);
        }
        match opened.map_or_else(|| vetted(&candidate), Ok) {
            Ok(device) => {
                return Choice {
                    device: crate::Device(device.with_cpu_fallback()),
                    reason: format!("{times}; using the GPU"),
                    warnings,
                };
            }
            Err(failure) => warnings.push(failure),
        }
    }
}

/// A short evaluation of a case's collision operator.
pub(crate) struct Trial<'a> {
    problem: Problem,
    cache: &'a Cache,
}

impl<'a> Trial<'a> {
    pub fn new(problem: &Problem, cache: &'a Cache) -> Self {
        let ((_, radial, sphere), species) = (TRIAL, problem.species());
        let numerics = Numerics {
            radial: vec![vec![radial; species]; species],
            sphere,
            degree: None,
            ..problem.numerics.clone()
        };
        Self {
            problem: problem.rediscretised(numerics),
            cache,
        }
    }

    /// The work and the device that a time belongs to.
    pub fn subject(&self, identity: &str) -> String {
        let problem = &self.problem;
        let grids: Vec<_> = (0..problem.species())
            .map(|s| problem.numerics.own_grid(s).shape())
            .collect();
        format!(
            "{identity}, {grids:?}, {:?}, linear: {}",
            problem.precision,
            problem.is_linear()
        )
    }

    /// As remembered, or else as measured on the device that `open` gives.
    fn seconds(
        &self,
        identity: &str,
        open: impl FnOnce() -> Result<Device, String>,
    ) -> Result<f64, String> {
        let subject = self.subject(identity);
        if let Some(bytes) = self
            .cache
            .read(CACHED, &subject)
            .and_then(|bytes| bytes.try_into().ok())
        {
            return Ok(f64::from_le_bytes(bytes));
        }
        let device = open()?;
        notes::note(format!("timing {} on this kind of case", device.name()));
        let seconds =
            (self.measure(&device)).map_err(|error| format!("{}: {error}", device.name()))?;
        self.remember(identity, seconds);
        Ok(seconds)
    }

    pub fn remember(&self, identity: &str, seconds: f64) {
        self.cache
            .write(CACHED, &self.subject(identity), &seconds.to_le_bytes());
    }

    /// The time of the second of two evaluations. The first compiles the kernels.
    fn measure(&self, device: &Device) -> Result<f64, DeviceError> {
        let (problem, (nodes, ..)) = (&self.problem, TRIAL);
        let mut backend = device.backend(Setup {
            nodes,
            ..problem.local_setup()
        })?;
        let [state, rate, frequency] = [
            backend.allocate()?,
            backend.allocate()?,
            backend.allocate()?,
        ];
        let at_rest = problem.with_reference(&backend.moments(state, None)?);
        let equilibria = problem.equilibria(&at_rest);
        let mut evaluate = || {
            let began = Instant::now();
            match problem.is_linear() {
                true => backend.collide_linearly(state, rate, frequency)?,
                false => drop(backend.collide(state, &equilibria, rate, frequency)?),
            }
            // Reading something back is what waits for a GPU.
            backend
                .moments(rate, None)
                .map(|_| began.elapsed().as_secs_f64())
        };
        evaluate()?;
        evaluate()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opengl_is_tried_only_if_no_other_adapter_works() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache(Some(folder.path().into()));
        let problem = Problem::new(&crate::embedded::load("f-01", &[]).unwrap());
        let opengl = format!("RTX 4080/PCIe/SSE2 on {:?}", wgpu::Backend::Gl);
        let (names, trial) = (
            ["RTX 4080 on Vulkan", &opengl],
            Trial::new(&problem, &cache),
        );
        trial.remember(names[0], 1e-9);
        trial.remember(names[1], 0.0);
        for broken in 0..names.len() {
            let candidate = |(index, &name): (usize, &&str)| Candidate {
                name: name.into(),
                identity: name.into(),
                open: Box::new(move || match index < broken {
                    true => Err(DeviceError::Unusable("no driver".into())),
                    false => Ok(Device::cpu()),
                }),
            };
            let candidates = names.iter().enumerate().map(candidate).collect();
            let choice = among(candidates, &problem, &cache);
            assert!(choice.reason.contains(names[broken]), "{choice:?}");
            assert_eq!(choice.warnings.len(), broken);
        }
    }
}
