//! The boundaries of a plane where each one's entries follow from one number: the flux that it gets.

use std::iter::repeat_n;
use std::sync::Arc;

use boltzmix_backend::{DeviceError, Emitted, Field, Transport, Walls};
use boltzmix_core::math::gmres;
use nalgebra::DVector;
use rayon::prelude::*;

use crate::problem::{Ends, Law};

/// Such boundaries, ready to be closed.
#[derive(Clone, Debug)]
pub struct Diffuse {
    /// With each law's emission scaled to a norm of one, and its currents to match.
    walls: Arc<Walls>,
    /// The laws, and the beams of each.
    laws: usize,
    directions: usize,
    are_open: bool,
}

impl Ends {
    /// These boundaries, if they are a plane's and none needs more than one number.
    pub fn diffuse(&self) -> Option<&Diffuse> {
        let (grid, polar) = (&*self.grid, self.grid.polar.as_ref()?);
        let of_law = |(index, law): (usize, &Law)| {
            let norm = self.scales(index).first().copied().unwrap_or(0.0);
            let mut emission = vec![0.0; grid.len()];
            (law.emission.iter().filter(|_| norm > 0.0))
                .for_each(|own| own.add_to(norm.recip(), &mut emission));
            let rows = grid.listed.iter().zip(&law.speeds);
            let rows = rows.map(|(row, speed)| norm * row.weight * speed.max(0.0));
            let currents = rows.flat_map(|row| grid.kept.iter().map(move |kept| row * kept.weight));
            (emission, currents.collect::<Vec<f64>>())
        };
        let make = || {
            let (emission, currents): (Vec<_>, Vec<_>) =
                self.laws.par_iter().enumerate().map(of_law).unzip();
            Diffuse {
                walls: Arc::new(Walls {
                    fixed: (self
                        .laws
                        .iter()
                        .map(|law| &law.fixed[..])
                        .collect::<Vec<_>>())
                    .concat(),
                    emission: emission.concat(),
                    currents: currents.concat(),
                }),
                laws: self.laws.len(),
                directions: grid.listed.len() / polar.speeds.len(),
                are_open: self.are_open(),
            }
        };
        ((0..self.laws.len()).all(|index| self.unknowns(index) <= 1))
            .then(|| self.diffuse.get_or_init(make))
    }
}

impl Diffuse {
    /// The entries of a state.
    pub fn entries(
        &self,
        transport: &mut dyn Transport,
        state: Field,
    ) -> Result<Emitted, DeviceError> {
        let fluxes = transport.fluxes(state, &self.walls)?;
        Ok(self.emitted(&self.by_law(&fluxes), true))
    }

    /// The entries that close a sweep, within a `tolerance` or so many `passes` of [`Transport::returned_fluxes`].
    pub(super) fn close(
        &self,
        (tolerance, passes): (f64, usize),
        mut returned_fluxes: impl FnMut(&Emitted) -> Result<Vec<f64>, DeviceError>,
    ) -> Result<Emitted, DeviceError> {
        let mut returned = |amplitudes: DVector<f64>| {
            returned_fluxes(&self.emitted(&amplitudes, false)).map(|fluxes| self.by_law(&fluxes))
        };
        let mut amplitudes = DVector::zeros(self.laws);
        if !self.are_open {
            amplitudes = gmres::fixed_point(returned(amplitudes)?, tolerance, passes, returned)?;
        }
        Ok(self.emitted(&amplitudes, false))
    }

    /// The sums of the fluxes of each law's beams.
    fn by_law(&self, fluxes: &[f64]) -> DVector<f64> {
        let sums = fluxes.chunks(self.directions).map(|own| own.iter().sum());
        DVector::from_iterator(self.laws, sums)
    }

    /// The entries for an amplitude of each law.
    fn emitted(&self, by_law: &DVector<f64>, of_state: bool) -> Emitted {
        let by_beam = by_law
            .iter()
            .flat_map(|&own| repeat_n(own, self.directions));
        Emitted {
            walls: Arc::clone(&self.walls),
            amplitudes: by_beam.collect(),
            of_state,
        }
    }
}
