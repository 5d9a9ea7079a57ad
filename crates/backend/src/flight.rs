//! Sweeps of a plane that store no f: each beam is made of the modes, flown through the mesh, and summed
//! into new modes. Ranks share out the beams, and add up their sums.

use std::ops::Range;
use std::sync::Arc;

use boltzmix_core::collision::Frequency;
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::Share;
use boltzmix_core::velocity::{Factors, Maxwellian, NodeLayout, Powers, TransportGrid};

use serde::{Deserialize, Serialize};

use crate::{Device, DeviceError, Monitor, Ordinates, Precision};

/// What a [`Flight`] is opened for.
#[derive(Clone, Debug)]
pub struct Route {
    /// The mesh and the beams.
    pub ordinates: Ordinates,
    /// The velocities of a distribution.
    pub grid: Arc<TransportGrid>,
    /// The monomials of the modes.
    pub powers: Arc<Powers>,
    /// By species, the equilibrium that values of f are given relative to.
    pub reference: Vec<Factors>,
    /// That of d on the CPU.
    pub precision: Precision,
}

/// The equation of one sweep, (v·∇ + ν) d = gain + defect − v·∇M, where f = M + d. The first four lists
/// have an entry for each distribution.
pub struct Sources {
    /// The local Maxwellian.
    pub local: Vec<Maxwellian>,
    /// M, which is that on the grid: its [`Factors::joined`].
    pub equilibria: Vec<f64>,
    /// The law of ν.
    pub frequencies: Vec<Frequency>,
    /// The gain, as a table of [`Powers::add`].
    pub gains: Vec<f64>,
    /// What enters at the boundaries, as in [`crate::Transport`].
    pub entries: Vec<f64>,
    /// For each beam in turn, the d of the last sweep at its [`Ordinates::lagged`] nodes.
    pub lagged: Vec<f64>,
    /// What a finer operator would add to the gain.
    pub defect: Option<Arc<Patched>>,
}

/// A field that is the same at all the nodes of a patch of elements.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Patched {
    /// Each element's patch.
    pub patches: Vec<usize>,
    /// A node's values for each patch.
    pub values: Vec<f64>,
}

/// What a sweep makes.
#[derive(Default)]
pub struct Flown {
    /// For each distribution, the [`Powers::integrals`] of d and then those of ν d.
    pub integrals: Vec<f64>,
    /// The f at each point of the boundaries.
    pub outflow: Vec<f64>,
    /// The successor of [`Sources::lagged`].
    pub lagged: Vec<f64>,
}

/// The flight of the [`Ordinates::held`] beams on one device. It reads lists of all beams, and makes lists of its own.
pub(crate) trait Flier: Send {
    /// See [`Flight::sweep`].
    fn sweep(&mut self, sources: &Sources) -> Result<Flown, DeviceError>;

    /// The f of such a sweep at some `places`.
    fn sample(&mut self, sources: &Sources, places: &[Vec<Share>])
    -> Result<Vec<f64>, DeviceError>;
}

/// Such sweeps, on the devices of all ranks.
pub struct Flight {
    /// `None` on a rank that has no beams.
    own: Option<Box<dyn Flier>>,
    ranks: Ranks,
    monitor: Arc<Monitor>,
    /// The beams of all ranks, and the values in one.
    beams: [usize; 2],
    /// The points of the boundaries.
    rim: Vec<Vec<Share>>,
    /// The length of [`Flown::integrals`].
    integrals: usize,
    /// That of [`Sources::lagged`].
    lagged: usize,
}

impl Route {
    /// That of its distributions.
    pub fn layout(&self) -> NodeLayout {
        NodeLayout {
            species: self.reference.len(),
            points: self.grid.len(),
        }
    }

    /// The length of [`Sources::lagged`].
    pub fn lagged_len(&self) -> usize {
        self.ordinates.beam_len() * self.ordinates.lagged_before(self.ordinates.beams())
    }

    /// That of [`Flown::integrals`].
    pub(crate) fn integrals_len(&self) -> usize {
        2 * self.powers.table_len() * self.layout().index(self.ordinates.nodes(), 0)
    }

    /// One distribution's M among some `sources`: its factors along a direction, and those of a row.
    pub(crate) fn equilibrium<'a>(
        &self,
        sources: &'a Sources,
        index: usize,
        direction: usize,
    ) -> [&'a [f64]; 2] {
        let (rows, kept) = (self.grid.listed.len(), self.grid.kept.len());
        let (listed, of_row) =
            sources.equilibria[index * (rows + kept)..][..rows + kept].split_at(rows);
        [&listed[self.rows_of(direction)], of_row]
    }

    /// The same of a species' reference.
    pub(crate) fn reference(&self, species: usize, direction: usize) -> [&[f64]; 2] {
        let Factors { listed, kept } = &self.reference[species];
        [&listed[self.rows_of(direction)], kept]
    }

    /// Adds `weight` times M minus the reference to one beam's `values` at a node.
    #[inline(always)]
    pub(crate) fn add_equilibrium(
        &self,
        sources: &Sources,
        (node, beam): (usize, usize),
        weight: f64,
        values: &mut [f64],
    ) {
        let (species, direction) = self.ordinates.locate(beam);
        let [listed, kept] =
            self.equilibrium(sources, self.layout().index(node, species), direction);
        let [base_listed, base_kept] = self.reference(species, direction);
        let (kept, base_kept) = (kept.as_chunks::<4>().0, base_kept.as_chunks::<4>().0);
        let rows = values.as_chunks_mut::<4>().0.chunks_exact_mut(kept.len());
        for ((row, own), base) in rows.zip(listed).zip(base_listed) {
            for ((values, kept), base_kept) in row.iter_mut().zip(kept).zip(base_kept) {
                *values = std::array::from_fn(|k| {
                    values[k] + weight * (own * kept[k] - base * base_kept[k])
                });
            }
        }
    }

    /// The rows of a distribution that lie along a direction.
    pub(crate) fn rows_of(&self, direction: usize) -> Range<usize> {
        let speeds = self.ordinates.beam_len() / self.grid.kept.len();
        direction * speeds..(direction + 1) * speeds
    }
}

impl Flight {
    /// Opens a route of all beams on a device.
    pub fn new(device: &Device, mut route: Route) -> Result<Self, DeviceError> {
        let beams = [route.ordinates.beams(), route.ordinates.beam_len()];
        route.ordinates.held = device.ranks.share_of(device.ranks.rank(), beams[0]);
        Ok(Self {
            rim: (route.ordinates.space.points.iter())
                .map(|point| vec![Share::whole(point.node)])
                .collect(),
            integrals: route.integrals_len(),
            lagged: route.lagged_len(),
            own: (!route.ordinates.held.is_empty())
                .then(|| device.flier(route))
                .transpose()?,
            ranks: device.ranks.clone(),
            monitor: Arc::clone(&device.monitor),
            beams,
        })
    }

    /// The length of [`Sources::lagged`].
    pub fn lagged_len(&self) -> usize {
        self.lagged
    }

    /// Solves for d, which takes as long as so many `products` of the spectral operator.
    pub fn sweep(&mut self, sources: &Sources, products: usize) -> Result<Flown, DeviceError> {
        let mut own = (self.own.as_mut()).map_or(Ok(Flown::default()), |own| own.sweep(sources))?;
        self.monitor.count(products);
        self.check()?;
        let (ranks, count) = (&self.ranks, self.ranks.count());
        if count == 1 {
            return Ok(own);
        }
        own.integrals.resize(self.integrals, 0.0);
        let share = |rank: usize| &own.integrals[ranks.share_of(rank, self.integrals)];
        let mut parts = ranks.all_to_all(&Vec::from_iter((0..count).map(share)));
        let mut sums = parts.swap_remove(0);
        for part in parts {
            (sums.iter_mut().zip(part)).for_each(|(sum, term)| *sum += term);
        }
        Ok(Flown {
            integrals: ranks.gather(sums),
            outflow: self.gather(own.outflow),
            lagged: ranks.gather(own.lagged),
        })
    }

    /// The [`Flown::outflow`] alone of such a sweep.
    pub fn transmit(&mut self, sources: &Sources) -> Result<Vec<f64>, DeviceError> {
        let own =
            (self.own.as_mut()).map_or(Ok(Vec::new()), |own| own.sample(sources, &self.rim))?;
        self.check()?;
        Ok(self.gather(own))
    }

    /// The f of such a sweep, at this rank's share of some `places`.
    pub fn sample(
        &mut self,
        sources: &Sources,
        places: &[Vec<Share>],
    ) -> Result<Vec<f64>, DeviceError> {
        let own = (self.own.as_mut()).map_or(Ok(Vec::new()), |own| own.sample(sources, places))?;
        if self.ranks.count() == 1 {
            return Ok(own);
        }
        let size = own.len() / places.len();
        let share = |rank: usize| {
            let places = self.ranks.nodes_of(rank, places.len());
            &own[places.start * size..places.end * size]
        };
        let shares = Vec::from_iter((0..self.ranks.count()).map(share));
        Ok(self.join(&self.ranks.all_to_all(&shares)))
    }

    fn check(&self) -> Result<(), DeviceError> {
        match self.ranks.any(self.monitor.check().is_err()) {
            true => Err(DeviceError::Interrupted),
            false => Ok(()),
        }
    }

    /// A list of all beams, from that of this rank's `own`.
    fn gather(&self, own: Vec<f64>) -> Vec<f64> {
        match self.ranks.count() {
            1 => own,
            count => self.join(&self.ranks.all_to_all(&vec![&own[..]; count])),
        }
    }

    fn join(&self, parts: &[Vec<f64>]) -> Vec<f64> {
        crate::divided::join_beams(&self.ranks, self.beams, parts)
    }
}
