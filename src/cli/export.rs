//! `boltzmix export`.

use super::arguments::SavedArguments;
use super::console::say;
use super::exit::{Exit, Failure, Outcome};
use crate::output::species_file_parts;
use crate::store::npy;

const EXAMPLES: &str = "\
Examples:
  boltzmix export results/c-01
  boltzmix export results/oc-01 --species Ar --snapshot 2

f_Ar.npy has the axes x.npy, vx_Ar.npy, vy_Ar.npy and vz_Ar.npy, in that order.";

/// Write the distribution function of a result, and its axes, as .npy files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    saved: SavedArguments,
}

/// Writes the arrays, and prints each one's path and shape.
pub fn execute(Arguments { saved }: Arguments) -> Outcome {
    let (folder, frame, species) = saved.open()?;
    let write = |stem: &str, shape: &[usize], values: &[f64]| -> Result<(), Failure> {
        let name = format!("{stem}{}.npy", saved.tag());
        folder.write_with(&name, |out| npy::write(out, shape, values))?;
        say(format!("{} {shape:?}", folder.path().join(name).display()));
        Ok(())
    };
    let write_axis = |stem: &str, values: Vec<f64>| write(stem, &[values.len()], &values);

    let (flow, mesh) = (frame.flow(), &frame.problem.mesh);
    let length = flow.extent[1] - flow.extent[0];
    let nodes = || 0..mesh.nodes();
    write_axis(
        "x",
        nodes()
            .map(|node| length * (mesh.position(node) - flow.fraction(0.0)))
            .collect(),
    )?;
    write_axis(
        "x_weights",
        nodes().map(|node| length * mesh.weight(node)).collect(),
    )?;
    if let Some(time) = frame.time {
        write("t", &[], &[time])?;
    }
    let parts = species_file_parts(&frame.problem.case);
    for s in species {
        for (axis, name) in ["vx", "vy", "vz"].into_iter().enumerate() {
            write_axis(&format!("{name}_{}", parts[s]), frame.velocities(s, axis))?;
        }
        let [along, across, _] = frame.problem.grid.shape();
        let values: Vec<f64> = nodes().flat_map(|node| frame.at_node(s, node)).collect();
        write(
            &format!("f_{}", parts[s]),
            &[mesh.nodes(), along, across, across],
            &values,
        )?;
    }
    Ok(Exit::Done)
}
