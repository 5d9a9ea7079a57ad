//! Couette flow with a collision kernel of your own. Its shear stress gives back the viscosity that
//! Chapman–Enskog theory finds for that kernel.
//!
//!     cargo run --release --example own_kernel

use boltzmix::build::{CaseBuilder, Domain, Gas, Species, State, Wall};
use boltzmix::{Device, Error};

/// The width of the gap, m.
const GAP: f64 = 1e-3;

/// Soft molecules that scatter forwards, in m³/s per steradian.
fn kernel(_: usize, _: usize, speed: f64, cos_chi: f64) -> f64 {
    1.5e-17 * (speed / 500.0).sqrt() * (1.0 + 0.5 * cos_chi)
}

fn main() -> Result<(), Error> {
    let gas = Gas::new([Species::new("soft").mass(6.6e-26)]);
    let [left, right] = [-10.0, 10.0].map(|speed| Wall::new().velocity([0.0, speed, 0.0]));
    let initial = State::rarefaction(30.0).temperature(300.0);
    let case =
        CaseBuilder::new(gas, Domain::slab(GAP, left, right), initial).build_with_kernel(kernel)?;

    let solution = boltzmix::solve(&case, &Device::select("auto")?)?;
    let middle = solution.flow().coefficients(&[0.5 * GAP]);
    let found = middle.get("mu").expect("a slab has a viscosity")[0];
    let theory = case.properties(300.0)?.viscosity;
    println!("{solution}\nviscosity {found:.4e} Pa s, and by theory {theory:.4e} Pa s");
    assert!((found / theory - 1.0).abs() < 0.01, "the default accuracy");
    Ok(())
}
