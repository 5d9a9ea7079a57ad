//! Transport of each rank's beams, on transposed copies of two fields.

use std::ops::Range;
use std::sync::Arc;

use boltzmix_core::ranks::Ranks;

use super::Divided;
use crate::{
    Device, DeviceError, Emitted, Entries, Field, Local, Setup, Streaming, Transmitted, Transport,
    Walls,
};

/// The values that a rank sends in one round of a transposition: 1 MiB, which stay in its cache.
const ROUND: usize = 1 << 17;
/// The two fields of the backend that carries the beams.
const COPIES: [Field; 2] = [Field(0), Field(1)];

/// This rank's share of the beams.
pub struct Beams {
    device: Device,
    /// That of all ranks together.
    setup: Setup,
    /// It is made at its first use, since a probe has none.
    streamer: Option<Box<dyn Local>>,
    /// The fields that the [`COPIES`] are up to date with.
    copied: [Option<Field>; 2],
    /// The last that were used, and this rank's beams of them.
    walls: Option<[Arc<Walls>; 2]>,
}

impl Beams {
    /// With no storage yet.
    pub fn new(device: &Device, setup: Setup) -> Self {
        Self {
            device: device.clone(),
            setup,
            streamer: None,
            copied: [None; 2],
            walls: None,
        }
    }

    /// Notes that a field may have changed.
    pub fn outdate(&mut self) {
        self.copied = [None; 2];
    }

    /// Those of one rank.
    fn of_rank(&self, rank: usize) -> Range<usize> {
        (self.device.ranks).share_of(rank, self.setup.streaming().beams())
    }

    /// The values in one.
    fn len(&self) -> usize {
        self.setup.streaming().beam_len()
    }

    /// The backend of this rank's beams, if it has any.
    fn streamer(&mut self) -> Result<Option<&mut Box<dyn Local>>, DeviceError> {
        let (beams, streaming) = (
            self.of_rank(self.device.ranks.rank()),
            self.setup.streaming(),
        );
        if self.streamer.is_none() && !beams.is_empty() {
            let mut streamer = self.device.local_backend(Setup {
                streaming: Some(streaming.of_beams(beams)),
                collides: false,
                linear: None,
                powers: None,
                derivatives: Vec::new(),
                ..self.setup.clone()
            })?;
            assert_eq!([streamer.allocate()?, streamer.allocate()?], COPIES);
            self.streamer = Some(streamer);
        }
        Ok(self.streamer.as_mut())
    }

    /// For each round of a transposition, the nodes of each rank that it moves.
    fn rounds(&self) -> Vec<Vec<Range<usize>>> {
        let (ranks, step) = (&self.device.ranks, (ROUND / self.setup.held()).max(1));
        let shares = || (0..ranks.count()).map(|rank| ranks.nodes_of(rank, self.setup.nodes));
        let round = |done: usize| {
            let part = |own: Range<usize>| {
                own.end.min(own.start + done)..own.end.min(own.start + done + step)
            };
            shares().map(part).collect()
        };
        let most = shares().map(|share| share.len()).fold(0, usize::max);
        (0..most).step_by(step).map(round).collect()
    }

    /// One rank's part of a list with `size` values for each beam, at some nodes or points.
    fn pick(&self, rank: usize, values: &[f64], size: usize) -> Vec<f64> {
        let (own, nodes) = (
            self.of_rank(rank),
            values.chunks(self.setup.streaming().beams() * size),
        );
        let parts: Vec<&[f64]> = nodes
            .map(|node| &node[own.start * size..own.end * size])
            .collect();
        parts.concat()
    }

    /// This rank's part of some traces.
    fn own(&self, traces: &[f64]) -> Vec<f64> {
        self.pick(self.device.ranks.rank(), traces, self.len())
    }

    /// The reverse of [`Self::pick`], from the parts of every rank.
    fn join(&self, parts: &[Vec<f64>], size: usize) -> Vec<f64> {
        join_beams(
            &self.device.ranks,
            [self.setup.streaming().beams(), size],
            parts,
        )
    }

    /// The same on every rank, from its `own` part.
    #[track_caller]
    fn gather(&self, own: &[f64], size: usize) -> Vec<f64> {
        let ranks = &self.device.ranks;
        self.join(&ranks.all_to_all(&vec![own; ranks.count()]), size)
    }

    /// This rank's beams of some walls.
    fn own_walls(&mut self, walls: &Arc<Walls>) -> Arc<Walls> {
        let last = self
            .walls
            .take()
            .filter(|[last, _]| Arc::ptr_eq(last, walls));
        let both = last.unwrap_or_else(|| {
            let own = Walls {
                fixed: self.own(&walls.fixed),
                emission: self.own(&walls.emission),
                currents: self.own(&walls.currents),
            };
            [Arc::clone(walls), Arc::new(own)]
        });
        Arc::clone(&self.walls.insert(both)[1])
    }

    /// Those of what they emit.
    fn own_emitted(&mut self, all: &Emitted) -> Emitted {
        Emitted {
            walls: self.own_walls(&all.walls),
            amplitudes: self.pick(self.device.ranks.rank(), &all.amplitudes, 1),
            of_state: all.of_state,
        }
    }
}

/// A list with `size` values for each of so many `beams` at some nodes, from each rank's share of the beams.
pub fn join_beams(ranks: &Ranks, [beams, size]: [usize; 2], parts: &[Vec<f64>]) -> Vec<f64> {
    let len: usize = parts.iter().map(Vec::len).sum();
    let mut values = Vec::with_capacity(len);
    for node in 0..len / (beams * size) {
        for (rank, part) in parts.iter().enumerate() {
            let size = ranks.share_of(rank, beams).len() * size;
            values.extend_from_slice(&part[node * size..][..size]);
        }
    }
    values
}

impl Divided {
    /// Brings the copies up to date with one or two fields, and gives the backend that holds them.
    fn streamer(&mut self, fields: &[Field]) -> Result<Option<&mut Box<dyn Local>>, DeviceError> {
        self.failure.clone().map_or(Ok(()), Err)?;
        for (index, &field) in fields.iter().enumerate() {
            if self.beams.copied[index].replace(field) != Some(field) {
                self.copy_out(field, COPIES[index])?;
            }
        }
        self.beams.streamer()
    }

    fn copy_out(&mut self, field: Field, copy: Field) -> Result<(), DeviceError> {
        for nodes in self.beams.rounds() {
            let own = self.among_own(&nodes[self.ranks.rank()]);
            let values =
                (self.own.as_mut()).map_or(Ok(Vec::new()), |local| local.read_nodes(field, own))?;
            let outgoing: Vec<Vec<f64>> = (0..self.ranks.count())
                .map(|rank| self.beams.pick(rank, &values, self.beams.len()))
                .collect();
            let incoming = self.ranks.swap(outgoing);
            if let Some(streamer) = self.beams.streamer()? {
                (nodes.iter().zip(incoming))
                    .for_each(|(nodes, values)| streamer.write_nodes(copy, nodes.start, &values));
            }
        }
        Ok(())
    }

    fn copy_back(&mut self, copy: Field, field: Field) -> Result<(), DeviceError> {
        self.beams.outdate();
        for nodes in self.beams.rounds() {
            let mut outgoing = vec![Vec::new(); nodes.len()];
            if let Some(streamer) = self.beams.streamer()? {
                for (values, nodes) in outgoing.iter_mut().zip(&nodes) {
                    *values = streamer.read_nodes(copy, nodes.clone())?;
                }
            }
            let values = self
                .beams
                .join(&self.ranks.swap(outgoing), self.beams.len());
            let first = self.among_own(&nodes[self.ranks.rank()]).start;
            self.queue(|own| own.write_nodes(field, first, &values));
        }
        Ok(())
    }

    /// Some of this rank's nodes, as its own backend counts them.
    fn among_own(&self, nodes: &Range<usize>) -> Range<usize> {
        nodes.start - self.nodes.start..nodes.end - self.nodes.start
    }

    /// Has `work` change the copy of one of two `fields`, with this rank's beams of some `entries`.
    /// After a failure this rank takes part in nothing more, and reports it at the next chance.
    fn change(
        &mut self,
        (fields, changed): ([Field; 2], usize),
        entries: &Entries,
        work: impl FnOnce(&mut dyn Local, &Entries),
    ) {
        let entries = match entries {
            Entries::Given(values) => Entries::Given(self.beams.own(values)),
            Entries::Emitted(emitted) => Entries::Emitted(self.beams.own_emitted(emitted)),
        };
        let attempt = || {
            if let Some(streamer) = self.streamer(&fields)? {
                work(&mut **streamer, &entries);
            }
            self.copy_back(COPIES[changed], fields[changed])
        };
        self.failure = attempt().err();
    }
}

impl Transport for Divided {
    fn outflow(&mut self, state: Field) -> Result<Vec<f64>, DeviceError> {
        let own =
            (self.streamer(&[state])?).map_or(Ok(Vec::new()), |own| own.outflow(COPIES[0]))?;
        Ok(self.beams.gather(&own, self.beams.len()))
    }

    fn fluxes(&mut self, state: Field, walls: &Arc<Walls>) -> Result<Vec<f64>, DeviceError> {
        let walls = self.beams.own_walls(walls);
        let own = (self.streamer(&[state])?)
            .map_or(Ok(Vec::new()), |own| own.fluxes(COPIES[0], &walls))?;
        Ok(self.beams.gather(&own, 1))
    }

    fn advect(&mut self, state: Field, entries: &Entries, rate: Field) {
        self.change(([state, rate], 1), entries, |streamer, entries| {
            streamer.advect(COPIES[0], entries, COPIES[1])
        });
    }

    fn transmit(
        &mut self,
        field: Field,
        frequency: Field,
        shift: f64,
        entries: &[f64],
    ) -> Result<Transmitted, DeviceError> {
        let entries = self.beams.own(entries);
        let own = (self.streamer(&[field, frequency])?).map_or_else(
            || Ok(Transmitted::default()),
            |own| own.transmit(COPIES[0], COPIES[1], shift, &entries),
        );
        let Transmitted { outflow, slopes } = self.unless_stopped(own)?;
        let has_slopes = matches!(self.beams.setup.streaming(), Streaming::Slab(_));
        Ok(Transmitted {
            outflow: self.beams.gather(&outflow, self.beams.len()),
            slopes: has_slopes.then(|| {
                self.beams
                    .gather(&slopes.unwrap_or_default(), self.beams.len())
            }),
        })
    }

    fn returned_fluxes(
        &mut self,
        fields: [Field; 2],
        shift: f64,
        entries: &Emitted,
    ) -> Result<Vec<f64>, DeviceError> {
        let entries = self.beams.own_emitted(entries);
        let own = (self.streamer(&fields)?).map_or(Ok(Vec::new()), |own| {
            own.returned_fluxes(COPIES, shift, &entries)
        });
        Ok(self.beams.gather(&self.unless_stopped(own)?, 1))
    }

    fn sweep(&mut self, field: Field, frequency: Field, shift: f64, entries: &Entries) {
        self.change(([field, frequency], 0), entries, |streamer, entries| {
            streamer.sweep(COPIES[0], COPIES[1], shift, entries)
        });
    }
}
