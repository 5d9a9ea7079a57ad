//! The entries that close a sweep: those which the boundaries make of its own outflow.

use boltzmix_backend::{DeviceError, Entries, Field, Transmitted, Transport};
use boltzmix_core::math::gmres;
use nalgebra::{DVector, Matrix2, Vector2, Vector3};
use rayon::prelude::*;

use crate::problem::{Ends, Law};

/// The share of the reflections that may be left to the next sweep, and the most passes spent.
const TOLERANCE: f64 = 1e-2;
const MOST_PASSES: usize = 40;
/// The share in a slab, where a pass costs next to nothing.
const SLAB_TOLERANCE: f64 = 1e-4;

/// Gives the outflow of a sweep with some entries.
type Transmit<'a> = dyn FnMut(&[f64]) -> Result<Vec<f64>, DeviceError> + 'a;

impl Ends {
    /// The entries of the change of state that [`Transport::sweep`] makes of a field and a frequency.
    pub fn close(
        &self,
        transport: &mut dyn Transport,
        fields: [Field; 2],
        shift: f64,
    ) -> Result<Entries, DeviceError> {
        match self.diffuse() {
            Some(diffuse) => diffuse
                .close((TOLERANCE, MOST_PASSES), |entries| {
                    transport.returned_fluxes(fields, shift, entries)
                })
                .map(Entries::Emitted),
            None => self
                .close_traces(transport, fields, shift)
                .map(Entries::Given),
        }
    }

    /// The same in a plane, from the `outflow` of a sweep with no entries and a way to `transmit` any.
    pub fn close_by_passes(
        &self,
        outflow: &[f64],
        transmit: &mut Transmit,
    ) -> Result<Vec<f64>, DeviceError> {
        self.iterate(outflow, TOLERANCE, transmit)
    }

    /// Whether nothing that leaves comes back.
    pub(super) fn are_open(&self) -> bool {
        (0..self.laws.len()).all(|index| self.unknowns(index) == 0)
    }

    /// The same from whole traces.
    fn close_traces(
        &self,
        transport: &mut dyn Transport,
        fields: [Field; 2],
        shift: f64,
    ) -> Result<Vec<f64>, DeviceError> {
        let length = self.grid.len();
        let nothing = vec![0.0; self.laws.len() * length];
        if self.are_open() {
            return Ok(nothing);
        }
        let mut transmit =
            |entries: &[f64]| transport.transmit(fields[0], fields[1], shift, entries);
        let Transmitted { outflow, slopes } = transmit(&nothing)?;
        let Some(slopes) = slopes else {
            return self.close_by_passes(&outflow, &mut |entries| Ok(transmit(entries)?.outflow));
        };
        if self.heaters.iter().any(Option::is_some)
            || self.laws.iter().any(|law| law.kernel.is_some())
        {
            // The entries of one end are zero where those of the other count.
            let half = outflow.len() / 2;
            return self.iterate(&outflow, SLAB_TOLERANCE, &mut |entries| {
                let exit =
                    |at: usize| outflow[at] + slopes[at] * (entries[at] + entries[half + at]);
                Ok((0..half).map(exit).collect::<Vec<f64>>().repeat(2))
            });
        }
        let species = self.laws.len() / 2;
        let of_species = |s: usize| {
            let own = |values: &[f64]| values[s * length..][..length].to_vec();
            self.across_slab(
                [&self.laws[s], &self.laws[species + s]],
                &own(&outflow),
                &own(&slopes),
            )
        };
        Ok((0..species)
            .flat_map(of_species)
            .collect::<Vec<f64>>()
            .repeat(2))
    }

    /// Exactly, where each velocity enters at one end and leaves the other with
    /// `exit + slope · entry`.
    fn across_slab(&self, laws: [&Law; 2], outflow: &[f64], slopes: &[f64]) -> Vec<f64> {
        if laws[0].joined.is_some() {
            return outflow
                .iter()
                .zip(slopes)
                .map(|(exit, slope)| exit / (1.0 - slope))
                .collect();
        }
        let (grid, rows, size) = (&self.grid, self.grid.listed.len(), self.grid.kept.len());
        let emission = |end: usize, row: usize, point: usize| {
            (laws[end].emission.as_ref()).map_or(0.0, |own| own.listed[row] * own.kept[point])
        };
        // Each entry is affine in the fluxes that leave at the two ends: [left, right, constant].
        let mut affine = Vec::with_capacity(outflow.len());
        let mut fluxes = [Vector3::zeros(); 2];
        for (row, mirror_row) in (0..rows).zip((0..rows).rev()) {
            let far = usize::from(laws[1].speeds[row] > 0.0);
            let near = 1 - far;
            for point in 0..size {
                let (own, image) = (row * size + point, mirror_row * size + point);
                let back = laws[near].mirrored * slopes[image];
                let mut entry = Vector3::zeros();
                entry[near] = emission(near, row, point);
                entry[far] = back * emission(far, mirror_row, point);
                entry[2] =
                    laws[near].mirrored * outflow[image] + back * laws[far].mirrored * outflow[own];
                entry /= 1.0 - back * laws[far].mirrored * slopes[own];
                let current =
                    laws[far].speeds[row] * grid.listed[row].weight * grid.kept[point].weight;
                fluxes[far] += (entry * slopes[own] + Vector3::z() * outflow[own]) * current;
                affine.push(entry);
            }
        }
        let returned = Matrix2::from_fn(|end, from| fluxes[end][from]);
        let leaving = (Matrix2::identity() - returned)
            .lu()
            .solve(&Vector2::new(fluxes[0][2], fluxes[1][2]))
            .unwrap_or(Vector2::repeat(f64::NAN))
            .push(1.0);
        affine.iter().map(|entry| entry.dot(&leaving)).collect()
    }

    /// By passes through the mesh, given the `outflow` of one with no entries. Without this, a
    /// rarefied gas would take a sweep for every reflection.
    fn iterate(
        &self,
        outflow: &[f64],
        tolerance: f64,
        transmit: &mut Transmit,
    ) -> Result<Vec<f64>, DeviceError> {
        let scales: Vec<Vec<f64>> = (0..self.laws.len())
            .into_par_iter()
            .map(|index| self.scales(index))
            .collect();
        let first = self.gather(outflow, &scales);
        let unknowns = gmres::fixed_point(first, tolerance, MOST_PASSES, |unknowns| {
            let outflow = transmit(&self.emit(&unknowns, &scales))?;
            Ok(self.gather(&outflow, &scales))
        })?;
        Ok(self.emit(&unknowns, &scales))
    }

    /// The numbers that fix a law's entries: none, the flux of a diffuse wall, or all of them.
    pub(super) fn unknowns(&self, index: usize) -> usize {
        let (law, heater) = (
            &self.laws[index],
            &self.heaters[self.layout.locate(index).0],
        );
        match law.has_memory() || heater.is_some() {
            true => self.grid.len(),
            false => usize::from(law.emission.is_some()),
        }
    }

    /// The factor on each of those that makes their norm that of the entries.
    pub(super) fn scales(&self, index: usize) -> Vec<f64> {
        let law = &self.laws[index];
        let weights = self.grid.velocities().map(|point| law.area * point.weight);
        match (self.unknowns(index), &law.emission) {
            (0, _) => Vec::new(),
            (1, Some(emission)) => {
                let squares = weights
                    .zip(emission.values())
                    .map(|(weight, value)| weight * value * value);
                vec![squares.sum::<f64>().sqrt()]
            }
            _ => weights.map(f64::sqrt).collect(),
        }
    }

    fn gather(&self, outflow: &[f64], scales: &[Vec<f64>]) -> DVector<f64> {
        let length = self.grid.len();
        let of_point = |(point, scales): (usize, &[Vec<f64>])| {
            let outflow = self.outflow_for(point, outflow);
            let is_whole = scales.iter().any(|scale| scale.len() > 1);
            let entries = if is_whole {
                self.reflect(point, outflow)
            } else {
                Vec::new()
            };
            let mut values = Vec::new();
            for (s, (law, scales)) in self.laws_of(point).iter().zip(scales).enumerate() {
                let own = s * length..(s + 1) * length;
                match scales[..] {
                    [] => {}
                    [scale] => values.push(scale * law.flux(&self.grid, &outflow[own], 1.0)),
                    _ => values.extend(
                        entries[own]
                            .iter()
                            .zip(scales)
                            .map(|(entry, scale)| entry * scale),
                    ),
                }
            }
            values
        };
        scales
            .par_chunks(self.layout.distributions())
            .enumerate()
            .map(of_point)
            .collect::<Vec<_>>()
            .concat()
            .into()
    }

    fn emit(&self, unknowns: &DVector<f64>, scales: &[Vec<f64>]) -> Vec<f64> {
        let (mut entries, mut rest) = (
            vec![0.0; self.laws.len() * self.grid.len()],
            unknowns.as_slice(),
        );
        for ((law, scales), entries) in self
            .laws
            .iter()
            .zip(scales)
            .zip(entries.chunks_mut(self.grid.len()))
        {
            let own;
            (own, rest) = rest.split_at(scales.len());
            // Padding has no weight.
            let values = (own.iter().zip(scales))
                .map(|(value, &scale)| if scale > 0.0 { value / scale } else { 0.0 });
            match (scales.len(), &law.emission) {
                (1, Some(emission)) => emission.add_to(values.sum(), entries),
                _ => entries
                    .iter_mut()
                    .zip(values)
                    .for_each(|(entry, value)| *entry = value),
            }
        }
        entries
    }
}
