//! One backend on the devices of several ranks.
//!
//! Algebra and collisions treat each node alone, so each rank holds a share of the nodes. Transport
//! treats each beam alone, so for that the fields are transposed, and each rank takes a share of the
//! beams through the whole mesh. No result depends on how either is divided.

mod transport;

pub use transport::join_beams;

use std::ops::Range;
use std::sync::Arc;

use boltzmix_core::collision::{Equilibria, Frequency, Production};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::velocity::moments::Moments;
use boltzmix_core::velocity::{Maxwellian, NodeLayout};

use self::transport::Beams;
use super::{Collisions, Device, DeviceError, Field, Fields, KernelCost, Local, Monitor, Setup};

/// One rank's part of it.
pub struct Divided {
    ranks: Ranks,
    monitor: Arc<Monitor>,
    /// This rank's.
    nodes: Range<usize>,
    layout: NodeLayout,
    /// With those nodes, if there are any.
    own: Option<Box<dyn Local>>,
    beams: Beams,
    /// How many have been allocated.
    fields: usize,
    /// What went wrong in a call that returns nothing.
    failure: Option<DeviceError>,
}

impl Divided {
    /// For the set-up of all ranks together.
    pub fn new(device: &Device, setup: Setup) -> Result<Self, DeviceError> {
        let nodes = device.ranks.own_nodes(setup.nodes);
        let own = (!nodes.is_empty()).then(|| {
            device.local_backend(Setup {
                nodes: nodes.len(),
                streaming: None,
                ..setup.clone()
            })
        });
        Ok(Self {
            ranks: device.ranks.clone(),
            monitor: Arc::clone(&device.monitor),
            layout: setup.layout(),
            own: own.transpose()?,
            beams: Beams::new(device, setup),
            fields: 0,
            failure: None,
            nodes,
        })
    }

    /// Does some `work` on this rank's nodes, which may change any field.
    fn locally<T: Default>(
        &mut self,
        work: impl FnOnce(&mut dyn Local) -> Result<T, DeviceError>,
    ) -> Result<T, DeviceError> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.beams.outdate();
        (self.own.as_mut()).map_or_else(|| Ok(T::default()), |own| work(&mut **own))
    }

    /// The same of work that returns nothing.
    fn queue(&mut self, work: impl FnOnce(&mut dyn Local)) {
        self.beams.outdate();
        if let Some(own) = self.own.as_deref_mut() {
            work(own);
        }
    }

    /// Has all ranks stop at once if any is asked to. Any other failure ends the run, and the others
    /// learn of it then.
    fn unless_stopped<T>(&self, result: Result<T, DeviceError>) -> Result<T, DeviceError> {
        match result {
            Ok(_) | Err(DeviceError::Interrupted)
                if self.ranks.any(self.monitor.check().is_err()) =>
            {
                Err(DeviceError::Interrupted)
            }
            result => result,
        }
    }

    fn distributions(&self) -> Range<usize> {
        self.layout.of_nodes(self.nodes.clone())
    }
}

impl Fields for Divided {
    fn allocate(&mut self) -> Result<Field, DeviceError> {
        // A rank with no nodes must still tell its fields apart, to transpose when the others do.
        self.fields += 1;
        let own = self.locally(|own| own.allocate().map(Some))?;
        Ok(own.unwrap_or(Field(self.fields)))
    }

    fn release(&mut self, field: Field) {
        self.queue(|own| own.release(field));
    }

    fn write(&mut self, field: Field, values: &[f64]) {
        self.queue(|own| own.write(field, values));
    }

    fn read(&mut self, field: Field) -> Result<Vec<f64>, DeviceError> {
        self.locally(|own| own.read(field))
    }

    fn combine(&mut self, sum: Field, keep: f64, terms: &[(f64, Field)]) {
        self.queue(|own| own.combine(sum, keep, terms));
    }

    fn add_modes(&mut self, field: Field, shapes: &[Maxwellian], polynomials: &[Moments]) {
        let share = self.distributions();
        self.queue(|own| own.add_modes(field, &shapes[share.clone()], &polynomials[share]));
    }

    fn add_derivative(&mut self, sum: Field, term: Field) {
        self.queue(|own| own.add_derivative(sum, term));
    }

    fn moments(
        &mut self,
        field: Field,
        factor: Option<Field>,
    ) -> Result<Vec<Moments>, DeviceError> {
        let mut plain = self.locally(|own| own.moments(field, factor))?;
        let weighted = plain.split_off(self.distributions().len());
        let mut all = self.ranks.gather(plain);
        if factor.is_some() {
            all.extend(self.ranks.gather(weighted));
        }
        Ok(all)
    }

    fn dots(&mut self, pairs: &[(Field, Field)]) -> Result<Vec<f64>, DeviceError> {
        let own = self.locally(|own| own.dots(pairs))?;
        let parts = self.ranks.gather(own);
        let sum = |pair: usize| parts.iter().skip(pair).step_by(pairs.len()).sum();
        Ok((0..pairs.len()).map(sum).collect())
    }
}

impl Collisions for Divided {
    fn collide(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<Production>, DeviceError> {
        let equilibria = equilibria.at(self.layout, self.nodes.clone());
        let own = self.locally(|own| own.collide(state, &equilibria, rate, frequency));
        let flat = |own: Production| {
            [own.total, own.transported]
                .into_iter()
                .chain(own.exchanges)
        };
        let own = self.unless_stopped(own)?.into_iter().flat_map(flat);
        let production = |moments: &[Moments]| Production {
            total: moments[0],
            transported: moments[1],
            exchanges: moments[2..].to_vec(),
        };
        let all = self.ranks.gather(own.collect());
        Ok(all
            .chunks(2 + self.layout.species)
            .map(production)
            .collect())
    }

    fn collide_linearly(
        &mut self,
        state: Field,
        rate: Field,
        frequency: Field,
    ) -> Result<(), DeviceError> {
        let result = self.locally(|own| own.collide_linearly(state, rate, frequency));
        self.unless_stopped(result)
    }

    fn project(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        laws: &[Frequency],
        deviation: Field,
        frequency: Field,
    ) -> Result<Vec<f64>, DeviceError> {
        let (equilibria, laws) = (
            equilibria.at(self.layout, self.nodes.clone()),
            &laws[self.distributions()],
        );
        let own = self.locally(|own| own.project(state, &equilibria, laws, deviation, frequency));
        Ok(self.ranks.gather(self.unless_stopped(own)?))
    }

    fn relax(&mut self, rate: Field, frequency: Field, shapes: &[Maxwellian], tables: &[f64]) {
        let (share, size) = (self.distributions(), tables.len() / shapes.len());
        let tables = &tables[share.start * size..share.end * size];
        self.queue(|own| own.relax(rate, frequency, &shapes[share], tables));
    }

    fn profile(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<KernelCost>, DeviceError> {
        let equilibria = equilibria.at(self.layout, self.nodes.clone());
        self.locally(|own| own.profile(state, &equilibria, rate, frequency))
    }
}
