//! Devices, and runs with their folders.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use boltzmix::{Error, Event, Handle, ResultFolder, Status};
use pyo3::prelude::*;

use crate::case::Case;
use crate::errors::exception;
use crate::solution::Solution;
use crate::threads::{OnDevice, compute, compute_watched};

#[pyclass(frozen, module = "boltzmix._native")]
pub struct Device(pub OnDevice<boltzmix::Device>);

impl From<boltzmix::Device> for Device {
    fn from(device: boltzmix::Device) -> Self {
        Self(OnDevice::new(device.clone(), &device))
    }
}

#[pymethods]
impl Device {
    #[new]
    fn new(py: Python, name: &str) -> PyResult<Self> {
        let device = compute(py, || boltzmix::Device::select(name))?;
        device.map(Self::from).map_err(exception)
    }

    #[staticmethod]
    fn adapters(py: Python) -> PyResult<Vec<String>> {
        compute(py, boltzmix::Device::adapter_names)
    }

    /// The name of the fastest device, and what was wrong with any other.
    #[staticmethod]
    fn fastest(py: Python, case: Option<&Case>) -> PyResult<(String, Vec<String>)> {
        let choice = compute(py, || boltzmix::Device::fastest(case.map(|own| &own.0)))?;
        Ok((choice.device.name(), choice.warnings))
    }

    fn fault(&self, py: Python) -> PyResult<Option<String>> {
        let device = self.0.get()?;
        compute(py, || device.fault())
    }

    fn doubt(&self, name: &str) -> PyResult<Option<String>> {
        Ok(self.0.get()?.doubt(name))
    }

    fn is_usable(&self) -> bool {
        self.0.get().is_ok_and(boltzmix::Device::is_usable)
    }

    fn with_cpu_fallback(&self) -> PyResult<Self> {
        Ok(self.0.get()?.clone().with_cpu_fallback().into())
    }
}

/// The fields of the package's `Progress`, and what to warn of.
#[derive(IntoPyObject)]
struct Progress {
    event: &'static str,
    iterations: usize,
    residual: Option<f64>,
    time: Option<f64>,
    share: f64,
    seconds_left: Option<f64>,
    message: String,
    doubts: Vec<String>,
}

struct Run {
    solver: boltzmix::Solver,
    /// The one that the caller believes it to be on.
    device: boltzmix::Device,
    path: Option<PathBuf>,
    /// Open while the run goes on, so that a paused one holds no lock.
    folder: Option<ResultFolder>,
    /// Whether the caller has seen the solver stop, so that a further step means to go on.
    is_paused: bool,
}

#[pyclass(frozen, module = "boltzmix._native")]
pub struct Solver {
    /// Locked only without the GIL, which the thread that steps it needs now and then.
    run: OnDevice<Mutex<Run>>,
    handle: Mutex<Handle>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Run {
    fn step(&mut self) -> Result<Progress, Error> {
        let event = self.solver.step()?;
        if let Some(folder) = &mut self.folder {
            folder.observe(&mut self.solver, &event)?;
        }
        let progress = self.solver.progress();
        let earlier = std::mem::replace(&mut self.device, self.solver.device().clone());
        let moved = (earlier.is_gpu() != self.device.is_gpu()).then(|| {
            format!(
                "{} had no room or too few digits for this run, so the CPU took over",
                earlier.name()
            )
        });
        let (event, message) = match event {
            Event::Refined(description) => ("refined", description),
            Event::Restarted => ("restarted", "starting afresh".into()),
            Event::Snapshot(_) => ("snapshot", progress.to_string()),
            Event::Cancelled => ("cancelled", "cancelled".into()),
            Event::Ended => ("ended", progress.to_string()),
            _ => ("iterated", progress.to_string()),
        };
        Ok(Progress {
            event,
            iterations: progress.iterations,
            residual: progress.residual,
            time: progress.time,
            share: progress.share,
            seconds_left: progress.time_left.map(|left| left.as_secs_f64()),
            message,
            doubts: moved.into_iter().collect(),
        })
    }
}

impl Solver {
    fn around(
        mut solver: boltzmix::Solver,
        device: &boltzmix::Device,
        mut folder: Option<ResultFolder>,
    ) -> Result<Self, Error> {
        if let Some(folder) = &mut folder {
            folder.checkpoint(&solver.solution()?)?;
        }
        let handle = Mutex::new(solver.handle());
        let run = Run {
            solver,
            device: device.clone(),
            path: folder.as_ref().map(|folder| folder.path().into()),
            folder,
            is_paused: false,
        };
        Ok(Self {
            handle,
            run: OnDevice::new(Mutex::new(run), device),
        })
    }

    fn with_run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Run) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let run = self.run.get()?;
        compute(py, || work(&mut locked(run)))?.map_err(exception)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new(
        py: Python,
        case: &Case,
        device: &Device,
        start: Option<&Solution>,
        out: Option<PathBuf>,
        force: bool,
    ) -> PyResult<Self> {
        let device = device.0.get()?;
        let set_up = || {
            let mut builder = boltzmix::Solver::builder(&case.0)?;
            if let Some(earlier) = start {
                builder = builder.starting_from(&earlier.0)?;
            }
            let create = |path| {
                builder.check(device)?;
                ResultFolder::create(path, &builder, force)
            };
            let folder = out.map(create).transpose()?;
            Self::around(builder.build(device)?, device, folder)
        };
        compute(py, set_up)?.map_err(exception)
    }

    #[staticmethod]
    fn resume(py: Python, solution: &Solution, device: &Device) -> PyResult<Self> {
        let device = device.0.get()?;
        let set_up = || Self::around(boltzmix::Solver::resume(&solution.0, device)?, device, None);
        compute(py, set_up)?.map_err(exception)
    }

    #[staticmethod]
    fn resume_folder(py: Python, path: PathBuf, device: &Device) -> PyResult<Self> {
        let device = device.0.get()?;
        let set_up = || {
            let (folder, saved) = ResultFolder::open(path)?;
            Self::around(
                boltzmix::Solver::resume(&saved, device)?,
                device,
                Some(folder),
            )
        };
        compute(py, set_up)?.map_err(exception)
    }

    fn case(&self, py: Python) -> PyResult<Case> {
        self.with_run(py, |run| Ok(Case(run.solver.case().clone())))
    }

    fn warnings(&self, py: Python) -> PyResult<Vec<String>> {
        self.with_run(py, |run| Ok(run.solver.warnings().to_vec()))
    }

    /// Undoes a pause, and gives the folder's warnings.
    fn proceed(&self, py: Python) -> PyResult<Vec<String>> {
        self.with_run(py, |run| {
            if run.is_paused && run.solver.status() == Status::Interrupted {
                if let Some(path) = &run.path {
                    run.folder = Some(ResultFolder::open(path)?.0);
                }
                if run.solver.handle().is_cancelled() {
                    let solution = run.solver.solution()?;
                    run.solver = boltzmix::Solver::resume(&solution, run.solver.device())?;
                    *locked(&self.handle) = run.solver.handle();
                }
            }
            run.is_paused = false;
            Ok(run
                .folder
                .iter()
                .flat_map(|folder| folder.warnings().to_vec())
                .collect())
        })
    }

    fn step(&self, py: Python, tick: Py<PyAny>) -> PyResult<Progress> {
        let run = self.run.get()?;
        let step = || locked(run).step();
        compute_watched(py, step, &tick, || self.cancel())?.map_err(exception)
    }

    /// Writes and unlocks the folder, and gives its doubts about the files.
    fn pause(&self, py: Python) -> PyResult<Vec<String>> {
        self.with_run(py, |run| {
            run.is_paused = true;
            let Some(mut folder) = run.folder.take() else {
                return Ok(Vec::new());
            };
            let solution = run.solver.solution()?;
            folder.checkpoint(&solution)?;
            folder.write(&solution)
        })
    }

    fn cancel(&self) {
        locked(&self.handle).cancel();
    }

    fn solution(&self, py: Python) -> PyResult<Solution> {
        self.with_run(py, |run| {
            let solution = run.solver.solution()?;
            Ok(Solution(match run.is_paused {
                true => solution.stopped(),
                false => solution,
            }))
        })
    }
}
