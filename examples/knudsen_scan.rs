//! The heat flux between two plates from the continuum to free flight. Each case is built from
//! typed values, and starts from the solution of the one before.
//!
//!     cargo run --release --example knudsen_scan

use boltzmix::build::{CaseBuilder, Domain, Gas, State, Wall};
use boltzmix::{Device, Error, Solution, Solver};

fn main() -> Result<(), Error> {
    let device = Device::select("auto")?;
    let mut previous: Option<Solution> = None;
    println!("Knudsen  sweeps  heat flux, W/m²");
    for knudsen in [0.03, 0.1, 0.3, 1.0, 3.0] {
        let [cold, warm] = [263.0, 283.0].map(|kelvin| Wall::new().temperature(kelvin));
        let initial = State::knudsen(knudsen).temperature(273.0);
        let case =
            CaseBuilder::new(Gas::new(["Ar"]), Domain::slab(1e-3, cold, warm), initial).build()?;

        let mut builder = Solver::builder(&case)?;
        if let Some(previous) = &previous {
            builder = builder.starting_from(previous)?;
        }
        let solution = builder.build(&device)?.finish()?;
        assert!(solution.status().is_solved(), "{:?}", solution.warnings());

        let cold_wall = &solution.flow().loads()[0].mixture;
        let (heat, error) = (
            cold_wall.net.heat,
            cold_wall.net_error.unwrap_or_default().heat,
        );
        println!(
            "{knudsen:7}  {:6}  {heat:.2} ± {error:.2}",
            solution.iterations()
        );
        previous = Some(solution);
    }
    Ok(())
}
