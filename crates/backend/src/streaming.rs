//! What a backend must know of free flight.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use boltzmix_core::space::{Element, Line, Point, Space, Wavefronts};
use boltzmix_core::velocity::TransportGrid;
use rayon::prelude::*;

/// Free flight through a mesh.
#[derive(Clone, Debug)]
pub enum Streaming {
    /// Each velocity walks from one end to the other, which needs no tables.
    Slab(Slab),
    /// Each direction has its own order of the elements.
    Plane(Ordinates),
}

/// Free flight across a slab.
#[derive(Clone, Debug)]
pub struct Slab {
    /// The elements.
    pub mesh: Line,
    /// By species, the speed along x of each row of the transport grid.
    pub speeds: Vec<f64>,
    /// The values in a row.
    pub row_len: usize,
}

/// Free flight along the discrete ordinates of a plane. One species' values along one direction are a *beam*, and
/// a node's values are one beam after another.
#[derive(Clone, Debug)]
pub struct Ordinates {
    /// The elements.
    pub space: Arc<Space>,
    /// The same with their slopes and lifts times their mass, in which form they need no pivoting.
    pub weak: Vec<Element>,
    /// The unit vectors.
    pub directions: Vec<Point>,
    /// One for each direction.
    pub wavefronts: Vec<Wavefronts>,
    /// For each, the nodes that feed an element which is not later. Their values lag by a sweep.
    pub lagged: Vec<Vec<usize>>,
    /// By species, the speed of each value of a beam.
    pub speeds: Vec<Vec<f64>>,
    /// The beams that a field holds, of those of all species and directions.
    pub held: Range<usize>,
}

/// Boundaries of a plane that at most re-emit diffusely. Each list has the shape of traces.
#[derive(Debug)]
pub struct Walls {
    /// The entries of a state for an amplitude of zero.
    pub fixed: Vec<f64>,
    /// What an amplitude of one adds to them.
    pub emission: Vec<f64>,
    /// The flux that an outflow of one brings them; zero for what does not leave the gas.
    pub currents: Vec<f64>,
}

impl Walls {
    /// The flux of each beam at each point.
    pub fn fluxes(&self, outflow: &[f64], beam_len: usize) -> Vec<f64> {
        let beams = outflow
            .par_chunks(beam_len)
            .zip(self.currents.par_chunks(beam_len));
        beams
            .map(|(outflow, currents)| outflow.iter().zip(currents).map(|(a, b)| a * b).sum())
            .collect()
    }
}

/// What enters at the boundaries.
pub enum Entries {
    /// Every value.
    Given(Vec<f64>),
    /// Far fewer, which a device makes them of.
    Emitted(Emitted),
}

/// The entries of some diffuse walls.
pub struct Emitted {
    /// The walls.
    pub walls: Arc<Walls>,
    /// One for each point and beam.
    pub amplitudes: Vec<f64>,
    /// Whether they are those of a state. A change of state has no [`Walls::fixed`] part.
    pub of_state: bool,
}

impl Entries {
    /// Every value.
    pub fn values(&self) -> Cow<'_, [f64]> {
        match self {
            Self::Given(values) => values.into(),
            Self::Emitted(emitted) => emitted.values().into(),
        }
    }
}

impl Emitted {
    /// Every value.
    pub fn values(&self) -> Vec<f64> {
        let Walls {
            fixed, emission, ..
        } = &*self.walls;
        let size = emission.len() / self.amplitudes.len();
        let mut values = vec![0.0; emission.len()];
        let beams = values.par_chunks_mut(size).zip(&self.amplitudes);
        beams.enumerate().for_each(|(beam, (values, amplitude))| {
            if self.of_state {
                values.copy_from_slice(&fixed[beam * size..][..size]);
            }
            (values.iter_mut().zip(&emission[beam * size..]))
                .for_each(|(own, emission)| *own += amplitude * emission);
        });
        values
    }
}

/// What a sweep lets out.
#[derive(Default)]
pub struct Transmitted {
    /// Its outflow.
    pub outflow: Vec<f64>,
    /// In a slab, the derivative of each by the one entry that it depends on.
    pub slopes: Option<Vec<f64>>,
}

impl Streaming {
    /// The beams at a node. Each of a slab's rows is one.
    pub fn beams(&self) -> usize {
        match self {
            Self::Slab(slab) => slab.speeds.len(),
            Self::Plane(ordinates) => ordinates.beams(),
        }
    }

    /// The values in a beam.
    pub fn beam_len(&self) -> usize {
        match self {
            Self::Slab(slab) => slab.row_len,
            Self::Plane(ordinates) => ordinates.beam_len(),
        }
    }

    /// The flight of some of the beams of a whole one.
    pub(super) fn of_beams(&self, beams: Range<usize>) -> Self {
        match self {
            Self::Slab(slab) => Self::Slab(Slab {
                speeds: slab.speeds[beams].to_vec(),
                ..slab.clone()
            }),
            Self::Plane(ordinates) => Self::Plane(Ordinates {
                held: beams,
                ..ordinates.clone()
            }),
        }
    }
}

impl Slab {
    /// The value with which each velocity enters, and a slope of one.
    pub(super) fn entering(&self, entries: &[f64]) -> Vec<[f64; 2]> {
        let (left, right) = entries.split_at(entries.len() / 2);
        let value = |at: usize| {
            if self.speeds[at / self.row_len] > 0.0 {
                left[at]
            } else {
                right[at]
            }
        };
        (0..left.len()).map(|at| [value(at), 1.0]).collect()
    }
}

impl Transmitted {
    /// From the value and the slope with which each velocity leaves a slab.
    pub(super) fn of_slab(leaving: &[[f64; 2]]) -> Self {
        let part = |part: usize| {
            leaving
                .iter()
                .map(|own| own[part])
                .collect::<Vec<f64>>()
                .repeat(2)
        };
        Self {
            outflow: part(0),
            slopes: Some(part(1)),
        }
    }
}

impl Ordinates {
    /// For a polar grid, in boxes of these scaled half-widths.
    pub fn new(space: Arc<Space>, grid: &TransportGrid, half_widths: &[f64]) -> Self {
        let polar = grid.polar.as_ref().expect("a plane has a polar grid");
        let directions = polar.directions();
        let speeds = |width: &f64| {
            let rows = polar
                .speeds
                .iter()
                .map(|speed| vec![width * speed.0; grid.kept.len()]);
            rows.flatten().collect()
        };
        let weak = |element: &Element| Element {
            slopes: element
                .slopes
                .iter()
                .map(|slope| &element.mass * slope)
                .collect(),
            lift: &element.mass * &element.lift,
            ..element.clone()
        };
        let in_order = |&direction: &Point| {
            let fronts = Wavefronts::new(&space, direction);
            (fronts.lagged(&space, direction), fronts)
        };
        let (lagged, wavefronts) = directions.par_iter().map(in_order).unzip();
        Self {
            weak: space.elements.iter().map(weak).collect(),
            wavefronts,
            lagged,
            speeds: half_widths.iter().map(speeds).collect(),
            held: 0..half_widths.len() * directions.len(),
            directions,
            space,
        }
    }

    /// The values in a beam.
    pub fn beam_len(&self) -> usize {
        self.speeds[0].len()
    }

    /// The beams at a node.
    pub fn beams(&self) -> usize {
        self.held.len()
    }

    /// The nodes of the mesh.
    pub fn nodes(&self) -> usize {
        self.weak.last().map_or(0, |last| last.nodes.end)
    }

    /// The species and the direction of a beam, by its number among all.
    pub fn locate(&self, beam: usize) -> (usize, usize) {
        (beam / self.directions.len(), beam % self.directions.len())
    }

    /// The [`Self::lagged`] nodes of all the beams before one.
    pub fn lagged_before(&self, beam: usize) -> usize {
        (0..beam)
            .map(|earlier| self.lagged[self.locate(earlier).1].len())
            .sum()
    }
}
