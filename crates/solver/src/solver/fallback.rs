//! What a run does when its GPU has no room, or too few digits: under `auto` it goes on with the CPU.
//!
//! A GPU tells of its memory only by refusing an allocation. That may come at the start, in a
//! refinement, or in any step, since the history of the sweeps grows as it is needed.

use std::sync::Arc;

use boltzmix_backend::{Device, DeviceError, notes};
use boltzmix_core::ranks::Ranks;

use super::simulation::Simulation;
use super::stepper::{Outcome, StepHistory};
use super::{Fields, Method, Record, Solver};
use crate::error::Error;
use crate::flow::Frame;
use crate::problem::Problem;

/// Why a run leaves a GPU, after its name.
const NO_ROOM: &str = "has no room for this run";
const TOO_FEW_DIGITS: &str = "computes in f32, whose rounding stops this run short";

/// The last state that the host has seen of a run on a GPU. wgpu gives a device up if it has no room
/// for an upload, and all that was on it is then lost.
pub struct Backup {
    record: Record,
    settled: Option<Outcome>,
    fields: Fields,
    /// Whether the run had arrived, so that the fields will not change.
    is_final: bool,
}

/// The result of some `work`; `None` on all `ranks` if the device of any has no room for it.
pub fn if_any<T>(
    ranks: &Ranks,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    let lacks_room = |error: &Error| matches!(error, Error::Device(own) if own.is_lack_of_room());
    let outcome = ranks.attempt(work, lacks_room);
    (outcome.filter(|outcome| !outcome.as_ref().is_err_and(lacks_room))).transpose()
}

/// Like [`Simulation::new`]. If the `device` has no room and falls back, the CPU takes its place.
pub fn set_up(
    problem: Arc<Problem>,
    method: Method,
    device: &mut Device,
    fields: &Fields,
    history: &StepHistory,
) -> Result<Simulation, Error> {
    let here = || {
        Simulation::new(
            Arc::clone(&problem),
            method,
            device,
            fields,
            history.clone(),
        )
    };
    if !device.falls_back {
        return here();
    }
    match if_any(&device.ranks, here)? {
        Some(simulation) => Ok(simulation),
        None => set_up_on_cpu(problem, device, fields, history, NO_ROOM),
    }
}

fn set_up_on_cpu(
    problem: Arc<Problem>,
    device: &mut Device,
    fields: &Fields,
    history: &StepHistory,
    reason: &str,
) -> Result<Simulation, Error> {
    let cpu = device.replaced_by_cpu();
    let method = Simulation::vet(&problem, &cpu)?;
    let simulation = Simulation::new(problem, method, &cpu, fields, history.clone())?;
    notes::note(format!(
        "{} {reason}; going on with the CPU backend",
        device.name()
    ));
    *device = cpu;
    Ok(simulation)
}

impl Solver {
    /// All that the run would go on from.
    pub fn fields(&mut self) -> Result<Fields, Error> {
        if let Some(backup) = self.backup.as_ref().filter(|backup| backup.is_final) {
            return Ok(backup.fields.clone());
        }
        let fields = self.with_room(Self::read_fields)?;
        self.back_up(&fields);
        Ok(fields)
    }

    /// The state of a run that has arrived, backed up to outlast a GPU that a companion exhausts.
    pub(super) fn secure_result(&mut self) -> Result<Frame, Error> {
        if !self.device.is_gpu() {
            return self.frame();
        }
        let fields = self.read_fields()?;
        // If any rank could not read its share, all must keep their earlier backup.
        self.device.ranks.wait();
        self.back_up(&fields);
        Ok(self.simulation.frame_of(fields.state))
    }

    fn read_fields(&mut self) -> Result<Fields, Error> {
        let fields = self.simulation.course.fields(usize::MAX)?;
        // A step that was broken off may have changed which fields there are.
        self.record.steps = self.simulation.course.history();
        Ok(fields)
    }

    /// Keeps the present `fields` of a GPU that falls back, or whose run has arrived.
    pub(super) fn back_up(&mut self, fields: &Fields) {
        let is_final = self.has_arrived();
        let is_needed = self.device.falls_back || self.device.is_gpu() && is_final;
        self.backup = is_needed.then(|| Backup {
            record: self.record.clone(),
            settled: self.settled,
            fields: fields.clone(),
            is_final,
        });
    }

    /// Does some `work`, and does it again on the CPU if a GPU that falls back has no room for it.
    pub(super) fn with_room<T>(
        &mut self,
        work: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if !self.device.falls_back {
            return work(self);
        }
        if let Some(done) = if_any(&self.device.ranks.clone(), || work(self))? {
            return Ok(done);
        }
        self.move_to_cpu()?;
        work(self)
    }

    /// Hands a steady run that a GPU's rounding has stopped to the CPU, and tells whether that took it.
    pub(super) fn finish_in_f64(&mut self) -> Result<bool, Error> {
        if !self.device.falls_back {
            return Ok(false);
        }
        let (problem, fields) = (Arc::clone(self.problem()), self.read_fields()?);
        let history = StepHistory {
            watch: Default::default(),
            ..self.record.steps.clone()
        };
        self.simulation =
            match set_up_on_cpu(problem, &mut self.device, &fields, &history, TOO_FEW_DIGITS) {
                // The CPU has no room for it, so the GPU's result stands, with its warning.
                Err(Error::Input(_)) => return Ok(false),
                simulation => simulation?,
            };
        self.backup = None;
        Ok(true)
    }

    /// From the last good state if that can be read, and else from the backup.
    fn move_to_cpu(&mut self) -> Result<(), Error> {
        // Ranks may have stopped in different steps, so they have only the backup in common.
        if self.device.ranks.count() == 1
            && let Ok(fields) = self.read_fields()
        {
            self.back_up(&fields);
        }
        // There is none if the work had gone to the CPU already, and found no room there either.
        let backup = self.backup.as_ref().ok_or(DeviceError::OutOfMemory)?;
        let (problem, history) = (Arc::clone(self.problem()), &backup.record.steps);
        self.simulation =
            set_up_on_cpu(problem, &mut self.device, &backup.fields, history, NO_ROOM)?;
        self.settled = backup.settled;
        self.record = Record {
            solve_seconds: self.record.solve_seconds,
            ..backup.record.clone()
        };
        self.backup = None;
        Ok(())
    }
}
