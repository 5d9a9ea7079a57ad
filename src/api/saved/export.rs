//! The distribution function as NumPy files.

use std::path::PathBuf;

use boltzmix_core::space::dot;
use boltzmix_solver::flow::{Frame, SurfacePoint};
use boltzmix_store::npy;
use rayon::prelude::*;

use super::SavedState;
use crate::api::error::Error;
use crate::output::species_file_parts;

/// The velocities that f is exported on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportGrid {
    /// Evenly spaced ones, with the same moments.
    Even,
    /// The solver's own along v_x, with their weights. A plane region has no such grid.
    Transport,
}

impl SavedState {
    /// Writes f of some species, or else of all, and its axes into the folder as `.npy` files.
    /// Gives the path and the shape of each.
    pub fn export(
        &self,
        species: &[&str],
        grid: ExportGrid,
    ) -> Result<Vec<(PathBuf, Vec<usize>)>, Error> {
        let (species, frame) = (self.species(species)?, self.frame()?);
        let problem = &frame.problem;
        if grid == ExportGrid::Transport && problem.survey.dimension().has_polar_ordinates() {
            return Err(Error::hinted(
                "--transport-grid is for a slab or a shock: in two dimensions the solver's velocities form no grid",
                "without it, f is written on an even grid with the same moments",
            ));
        }
        let mut written = Vec::new();
        let mut write = |stem: &str, shape: &[usize], values: &[f64]| -> Result<(), Error> {
            let name = format!("{stem}{}.npy", self.tag());
            (self.folder).write_with(&name, |out| npy::write(out, shape, values))?;
            written.push((self.folder.path().join(name), shape.to_vec()));
            Ok(())
        };
        for (name, values) in places_and_weights(&frame) {
            write(name, &[values.len()], &values)?;
        }
        if let Some(time) = frame.time {
            write("t", &[], &[time])?;
        }
        let (parts, nodes) = (species_file_parts(&problem.case), problem.mesh.nodes());
        let nodal = frame.at_nodes(0..nodes);
        for s in species {
            let unfolded = match grid {
                ExportGrid::Transport => nodal.unfolded(s),
                ExportGrid::Even => nodal.evenly(s, problem.numerics.points_x),
            };
            let weights =
                (grid == ExportGrid::Transport).then(|| ("vx_weights", unfolded.rule(0).1));
            let axes = ["vx", "vy", "vz"]
                .into_iter()
                .zip((0..3).map(|axis| unfolded.velocities(axis)));
            for (name, values) in weights.into_iter().chain(axes) {
                write(&format!("{name}_{}", parts[s]), &[values.len()], &values)?;
            }
            let [along, across, _] = unfolded.grid.shape();
            let values: Vec<f64> = ((0..nodes).into_par_iter())
                .flat_map_iter(|node| unfolded.at_node(node))
                .collect();
            write(
                &format!("f_{}", parts[s]),
                &[nodes, along, across, across],
                &values,
            )?;
        }
        Ok(written)
    }
}

/// Of the nodes, in metres, under their files' stems.
fn places_and_weights(frame: &Frame) -> Vec<(&'static str, Vec<f64>)> {
    let (flow, mesh) = (frame.flow(), &frame.problem.mesh);
    let each = |value: &dyn Fn(usize) -> f64| (0..mesh.nodes()).map(value).collect();
    if flow.domain().has_profiles() {
        let length = flow.extent[1] - flow.extent[0];
        let x = |node| length * (mesh.position(node)[0] - flow.fraction(0.0));
        return vec![
            ("x", each(&x)),
            ("x_weights", each(&|node| length * mesh.weight(node))),
        ];
    }
    // By the divergence theorem.
    let term = |point: &SurfacePoint| 0.5 * point.length * dot(point.place, point.normal);
    let area: f64 = flow.surface.iter().map(term).sum();
    vec![
        ("x", each(&|node| flow.unit * mesh.position(node)[0])),
        ("y", each(&|node| flow.unit * mesh.position(node)[1])),
        ("weights", each(&|node| area * mesh.weight(node))),
    ]
}
