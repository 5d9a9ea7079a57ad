//! The boundaries of a plane where each one's entries follow from one number: the flux that it gets.

use std::iter::repeat_n;
use std::sync::Arc;

use nalgebra::DVector;
use rayon::prelude::*;

use super::{Ends, Law};
use crate::backend::{DeviceError, Walls};
use crate::math::gmres;

/// Such boundaries, ready to be closed.
#[derive(Clone, Debug)]
pub struct Diffuse {
    /// With each law's emission scaled to a norm of one, and its currents to match.
    pub walls: Arc<Walls>,
    /// The beams of one law.
    directions: usize,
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
                    emission: emission.concat(),
                    currents: currents.concat(),
                }),
                directions: grid.listed.len() / polar.speeds.len(),
            }
        };
        ((0..self.laws.len()).all(|index| self.unknowns(index) <= 1))
            .then(|| self.diffuse.get_or_init(make))
    }
}

impl Diffuse {
    /// The entries that close a sweep, for so many `laws`, within a `tolerance` or so many `passes` of
    /// [`crate::backend::Transport::rebound`].
    pub(super) fn close(
        &self,
        laws: usize,
        (tolerance, passes): (f64, usize),
        mut rebound: impl FnMut(&[f64]) -> Result<Vec<f64>, DeviceError>,
    ) -> Result<Vec<f64>, DeviceError> {
        let by_beam = |amplitudes: &DVector<f64>| -> Vec<f64> {
            let repeated = amplitudes.iter().map(|&own| repeat_n(own, self.directions));
            repeated.flatten().collect()
        };
        let mut returned = |amplitudes: DVector<f64>| -> Result<_, DeviceError> {
            let fluxes = rebound(&by_beam(&amplitudes))?;
            let sums = fluxes.chunks(self.directions).map(|own| own.iter().sum());
            Ok(DVector::from_iterator(laws, sums))
        };
        let first: DVector<f64> = returned(DVector::zeros(laws))?;
        let amplitudes = gmres::fixed_point(first.clone(), tolerance, passes, |amplitudes| {
            Ok::<_, DeviceError>(returned(amplitudes)? - &first)
        })?;
        Ok(self.walls.entries(&by_beam(&amplitudes)))
    }
}
