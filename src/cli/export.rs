//! `boltzmix export`.

use rayon::prelude::*;

use super::arguments::SavedArguments;
use super::console::say;
use super::exit::{Exit, Failure, Outcome};
use crate::flow::SurfacePoint;
use crate::output::species_file_parts;
use crate::space::dot;
use crate::store::npy;

const EXAMPLES: &str = "\
Examples:
  boltzmix export results/c-01
  boltzmix export results/oc-01 --species Ar --snapshot 2

f_Ar.npy has the axes x.npy, vx_Ar.npy, vy_Ar.npy and vz_Ar.npy, in that order.
In two dimensions its first axis is the nodes, at x.npy and y.npy, with the areas weights.npy.";

/// Write the distribution function of a result, and its axes, as .npy files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    saved: SavedArguments,
    /// Write f on the solver's own points along v_x, with their weights, and not on even ones
    #[arg(long)]
    transport_grid: bool,
}

/// Writes the arrays, and prints each one's path and shape.
pub fn execute(
    Arguments {
        saved,
        transport_grid,
    }: Arguments,
) -> Outcome {
    let (folder, frame, species) = saved.open()?;
    let write = |stem: &str, shape: &[usize], values: &[f64]| -> Result<(), Failure> {
        let name = format!("{stem}{}.npy", saved.tag());
        folder.write_with(&name, |out| npy::write(out, shape, values))?;
        say(format!("{} {shape:?}", folder.path().join(name).display()));
        Ok(())
    };
    let write_axis = |stem: &str, values: Vec<f64>| write(stem, &[values.len()], &values);

    let (flow, mesh) = (frame.flow(), &frame.problem.mesh);
    let nodes = || 0..mesh.nodes();
    if flow.is_plane() {
        if transport_grid {
            let failure = Failure::bad_input(
                "--transport-grid is for a slab or a shock: in two dimensions the solver's velocities form no grid",
            );
            return Err(
                failure.with_hint("without it, f is written on an even grid with the same moments")
            );
        }
        for (axis, name) in ["x", "y"].into_iter().enumerate() {
            write_axis(
                name,
                nodes()
                    .map(|node| flow.unit * mesh.position(node)[axis])
                    .collect(),
            )?;
        }
        // By the divergence theorem.
        let term = |point: &SurfacePoint| 0.5 * point.length * dot(point.place, point.normal);
        let area: f64 = flow.surface.iter().map(term).sum();
        write_axis(
            "weights",
            nodes().map(|node| area * mesh.weight(node)).collect(),
        )?;
    } else {
        let length = flow.extent[1] - flow.extent[0];
        let x = |node| length * (mesh.position(node)[0] - flow.fraction(0.0));
        write_axis("x", nodes().map(x).collect())?;
        write_axis(
            "x_weights",
            nodes().map(|node| length * mesh.weight(node)).collect(),
        )?;
    }
    if let Some(time) = frame.time {
        write("t", &[], &[time])?;
    }
    let parts = species_file_parts(&frame.problem.case);
    for s in species {
        let unfolded = match transport_grid {
            true => frame.unfolded(s),
            false => frame.evenly(s, frame.problem.numerics.points_x),
        };
        if transport_grid {
            write_axis(&format!("vx_weights_{}", parts[s]), unfolded.rule(0).1)?;
        }
        for (axis, name) in ["vx", "vy", "vz"].into_iter().enumerate() {
            write_axis(&format!("{name}_{}", parts[s]), unfolded.velocities(axis))?;
        }
        let [along, across, _] = unfolded.grid.shape();
        let values: Vec<f64> = nodes()
            .into_par_iter()
            .flat_map_iter(|node| unfolded.at_node(node))
            .collect();
        write(
            &format!("f_{}", parts[s]),
            &[mesh.nodes(), along, across, across],
            &values,
        )?;
    }
    Ok(Exit::Done)
}
