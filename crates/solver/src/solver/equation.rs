//! The right-hand side of the Boltzmann equation on a backend.

use std::ops::Range;
use std::sync::Arc;

use boltzmix_backend::{Backend, Device, DeviceError, Entries, Field, Setup};
use boltzmix_core::collision::{Equilibria, Production};

use boltzmix_core::ranks::Ranks;
use boltzmix_core::velocity::Maxwellian;
use boltzmix_core::velocity::moments::Moments;

use crate::problem::{Ends, Problem};

/// A problem on a device.
pub struct Equation {
    /// The problem.
    pub problem: Arc<Problem>,
    /// Its fields and kernels.
    pub backend: Box<dyn Backend>,
    /// Those that share it.
    pub ranks: Ranks,
    /// The relative rounding error of a stored value.
    pub epsilon: f64,
    /// The rate of loss in a sweep, from the last evaluation.
    pub frequency: Field,
    /// The equilibria of the last evaluation.
    pub equilibria: Equilibria,
    /// The boundaries of the last evaluation.
    pub ends: Ends,
    /// See [`Equilibria::rate_factors`].
    pub rate_factors: Vec<f64>,

    /// What has happened since the solver last looked.
    pub counts: Counts,
    /// What a finer operator would add to the collision term.
    defect: Option<Field>,
    /// Room for the deviation that a body force acts on.
    pub(super) deviation: Option<Field>,
    pub(super) productions: Vec<Production>,
    ends_time: f64,
    /// The norm of a state that differs from the reference by the flow's strength everywhere.
    strong_norm: f64,
}

/// Counts of events.
#[derive(Default)]
pub struct Counts {
    /// Evaluations of the right-hand side.
    pub evaluations: usize,
    /// Sweeps that went without their correction.
    pub singular_systems: usize,
}

/// A state with what is known of it on the host.
#[derive(Clone)]
pub struct State {
    /// f minus the reference Maxwellians.
    pub field: Field,
    /// The moments of f, by node and species.
    pub moments: Vec<Moments>,
}

impl State {
    /// The size of the change in moments from `other`, relative to the flow's strength.
    pub fn distance(&self, other: &Self, problem: &Problem) -> f64 {
        let changes = self.moments.iter().zip(&other.moments).map(|(a, b)| a - b);
        problem.relative_norm(&changes.collect::<Vec<Moments>>())
    }
}

impl Equation {
    /// Sets a problem up on a device.
    pub fn new(problem: Arc<Problem>, device: &Device) -> Result<Self, DeviceError> {
        let (setup, ends) = (problem.setup(), problem.ends(0.0));
        Self::with(problem, device, setup, ends)
    }

    /// The same for its [`Self::local_terms`] alone.
    pub fn local(problem: Arc<Problem>, device: &Device) -> Result<Self, DeviceError> {
        let (setup, ends) = (problem.local_setup(), Ends::none(&problem));
        Self::with(problem, device, setup, ends)
    }

    fn with(
        problem: Arc<Problem>,
        device: &Device,
        setup: Setup,
        ends: Ends,
    ) -> Result<Self, DeviceError> {
        let (products, nodes) = (setup.products(), problem.mesh.nodes());
        problem.products_per_node.get_or_init(|| products);
        let mut backend = device.backend(setup)?;
        // ∫ M² dξ at unit density.
        let square = |shape: &Maxwellian| (shape.beta / std::f64::consts::TAU).powf(1.5);
        let squares: f64 = problem.reference.iter().map(square).sum();
        Ok(Self {
            frequency: backend.allocate()?,
            ranks: device.ranks.clone(),
            epsilon: device.epsilon(),
            equilibria: Equilibria::none(0, 0),
            ends,
            rate_factors: vec![1.0; nodes],
            defect: None,
            deviation: (!problem.case.acceleration.is_empty())
                .then(|| backend.allocate())
                .transpose()?,
            counts: Counts::default(),
            productions: Vec::new(),
            ends_time: 0.0,
            strong_norm: problem.strength() * (nodes as f64 * squares).sqrt(),
            backend,
            problem,
        })
    }

    /// The nodes at which this rank holds the fields.
    pub fn own_nodes(&self) -> Range<usize> {
        self.ranks.own_nodes(self.problem.mesh.nodes())
    }

    /// Uploads a state.
    pub fn load(&mut self, values: &[f64]) -> Result<State, DeviceError> {
        let field = self.backend.allocate()?;
        self.backend.write(field, values);
        self.measure(field)
    }

    /// Reads a field's moments back.
    pub fn measure(&mut self, field: Field) -> Result<State, DeviceError> {
        let moments = self
            .problem
            .with_reference(&self.backend.moments(field, None)?);
        Ok(State { field, moments })
    }

    /// Adds a source to the collision term from now on, in place of any earlier one.
    pub fn set_defect(&mut self, values: &[f64]) -> Result<(), DeviceError> {
        let field = self.defect.map_or_else(|| self.backend.allocate(), Ok)?;
        self.backend.write(*self.defect.insert(field), values);
        Ok(())
    }

    /// Gives the boundaries their laws at a scaled time.
    pub fn set_time(&mut self, time: f64) {
        if time != self.ends_time && self.problem.case.is_forced() {
            (self.ends, self.ends_time) = (self.problem.ends(time), time);
        }
    }

    /// Sets `rate` to ∂f/∂t at a scaled time.
    pub fn evaluate(&mut self, state: &State, time: f64, rate: Field) -> Result<(), DeviceError> {
        self.counts.evaluations += 1;
        self.set_time(time);
        self.local_terms(state, rate)?;
        if let Some(defect) = self.defect {
            self.backend.combine(rate, 1.0, &[(1.0, defect)]);
        }
        let entries = match self.ends.diffuse() {
            Some(diffuse) => Entries::Emitted(diffuse.entries(&mut *self.backend, state.field)?),
            None => {
                let outflow = self.backend.outflow(state.field)?;
                self.problem.settle_walls(&mut self.ends, &outflow);
                Entries::Given(self.ends.entries(&outflow))
            }
        };
        self.backend.advect(state.field, &entries, rate);
        Ok(())
    }

    /// Replaces `field` by δ, where (v·∇ + ν + shift) δ = field and δ is a change of state.
    pub fn sweep(&mut self, field: Field, shift: f64) -> Result<(), DeviceError> {
        let (backend, frequency) = (&mut self.backend, self.frequency);
        let entries = self.ends.close(&mut **backend, [field, frequency], shift)?;
        backend.sweep(field, frequency, shift, &entries);
        Ok(())
    }

    /// A field's size relative to the flow's strength, from its dot product with itself.
    pub fn relative_norm(&self, square: f64) -> f64 {
        square.sqrt() / self.strong_norm
    }

    /// One rounding relative to the flow's strength: of a stored value, or of the whole Maxwellian
    /// that the host forms it from.
    pub fn rounding(&self) -> f64 {
        self.epsilon + f64::EPSILON / self.problem.strength()
    }
}
