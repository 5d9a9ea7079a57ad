//! Compares every kernel of a device with the f64 CPU backend.

use std::sync::Arc;

use boltzmix_backend::{Backend, Device, DeviceError, Emitted, Entries, Transmitted, Walls};
use boltzmix_case::Case;
use boltzmix_core::limits::{NODES, PLANE_NODES, POINTS};
use boltzmix_core::math::{largest, seeded};
use boltzmix_core::velocity::Grid;
use boltzmix_core::velocity::moments::Moments;
use boltzmix_solver::Error;
use boltzmix_solver::flow::Loads;
use boltzmix_solver::problem::{Numerics, Problem};
use boltzmix_solver::solver::{Equation, Solver};
use serde::Serialize;

use super::{largest_difference, rough_state, transforms};

/// The largest error allowed, relative to the largest value, and why.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Bound {
    /// The relative error.
    pub bound: f64,
    /// The reason for it.
    pub reason: &'static str,
}

const POINTWISE: Bound = Bound {
    bound: 2e-6,
    reason: "a dozen f32 roundings of 1.2e-7, in any order",
};
const SUMMED: Bound = Bound {
    bound: 1e-5,
    reason: "up to 64 terms in a row, then a tree: some 80 roundings",
};
const TRANSPORT: Bound = Bound {
    bound: 3e-5,
    reason: "an 8-node element magnifies rounding some 60 times",
};
const COLLISION: Bound = Bound {
    bound: 3e-5,
    reason: "about 100 roundings through three transforms, and the gain cancels most of the loss",
};
const SOLVE: Bound = Bound {
    bound: 1e-4,
    reason: "both runs stop at an estimated error of 1e-5, perhaps a sweep apart",
};

/// One comparison.
#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    /// The kernels that took part.
    pub kernel: &'static str,
    /// The grid, and the nodes in an element.
    pub size: String,
    /// The largest difference from the CPU, over the largest value. NaN if a value is.
    pub error: f64,
    /// What is allowed.
    #[serde(flatten)]
    pub bound: Bound,
}

impl Finding {
    /// Whether the error is within the bound.
    pub fn passes(&self) -> bool {
        self.error <= self.bound.bound
    }
}

/// Radial points and directions: so few that the largest grids stay quick,
const FEW_PRODUCTS: [usize; 2] = [1, 12];
/// and enough for a shell's products, and its carriers, to take several batches.
const MANY_PRODUCTS: [usize; 2] = [3, 50];

/// The FFT at every size, and every kernel once, on the grid of most cases.
pub fn quick(device: &Device) -> Result<Vec<Finding>, Error> {
    let grid = Grid {
        along: 24,
        across: 16,
    };
    Ok([
        ffts(device)?,
        kernels(device, grid, 4, &[0, 1], MANY_PRODUCTS)?,
        plane_kernels(device, 3)?,
        linear_kernels(device)?,
        modal_kernels(device, &case(grid, 3, DISPARATE, FEW_PRODUCTS)?)?,
        modal_kernels(device, &plane_case(2)?)?,
    ]
    .concat())
}

/// Every kernel at every size and order, and a whole solve in each dimension.
pub fn full(device: &Device) -> Result<Vec<Finding>, Error> {
    let mut findings = quick(device)?;
    for (points, order) in POINTS.into_iter().zip(NODES.rev()) {
        findings.extend(kernels(
            device,
            Grid::cube(points),
            order,
            &[],
            FEW_PRODUCTS,
        )?);
    }
    for order in PLANE_NODES.filter(|&order| order != 3) {
        findings.extend(plane_kernels(device, order)?);
    }
    findings.push(whole_solve(device)?);
    findings.push(whole_plane_solve(device)?);
    Ok(findings)
}

fn ffts(device: &Device) -> Result<Vec<Finding>, Error> {
    let mut findings = Vec::new();
    for (context, points) in device
        .gpu
        .iter()
        .flat_map(|context| POINTS.map(|points| (context, points)))
    {
        let finding = |(kernel, [found, wanted]): (_, [Vec<f64>; 2])| Finding {
            kernel,
            size: format!("{points} points"),
            error: relative_error(&found, &wanted),
            bound: POINTWISE,
        };
        findings.extend(transforms::of_noise(context, points)?.map(finding));
    }
    Ok(findings)
}

/// Couette flow with heat transfer and a body force, between walls of all kinds.
fn case(
    grid: Grid,
    order: usize,
    species: &str,
    [radial, sphere]: [usize; 2],
) -> Result<Case, Error> {
    Ok(crate::embedded::parse(&format!(
        r#"(
            gas: (model: Vss, species: [{species}]),
            domain: Slab(
                length: 1e-3,
                left: Wall(temperature: 260, velocity: (0, -40, 10), accommodation: 0.6),
                right: Wall(temperature: 290, velocity: (0, 50, -20), accommodation: 0.9),
            ),
            initial: (density: {{"Ar": 2e21, "other": 1e21}}, temperature: 273),
            acceleration: {{"Ar": (4e6, -2e6, 1e6), "other": (-1e6, 3e6, 2e6)}},
            solve: Steady(tolerance: 1e-5),
            numerics: (transport_points: {}, points_x: {}, points: {}, radial: {radial}, sphere: {sphere}, elements: 2, nodes: {order}),
        )"#,
        2 * grid.along - 6,
        grid.along,
        grid.across
    ))?)
}

/// A hot cylinder that turns in a stream, with curved faces between its elements.
fn plane_case(order: usize) -> Result<Case, Error> {
    Ok(crate::embedded::parse(&format!(
        r#"(
            gas: (model: Vss, species: [(name: "Ar")]),
            domain: Annulus(
                inner_radius: 1e-3,
                outer_radius: 2e-3,
                inner: Wall(temperature: 300, velocity: ("-5e4*y", "5e4*x", 0), accommodation: 0.8),
                outer: Inflow(knudsen: 1, velocity: (40, 10, 0)),
            ),
            initial: (knudsen: 1, temperature: 273),
            acceleration: (2e6, -1e6, 0),
            solve: Steady(tolerance: 1e-5),
            numerics: (transport_points: 8, directions: 16, points: 12, radial: 3, sphere: 6, elements: 2, nodes: {order}),
        )"#
    ))?)
}

/// So far apart in mass that the heavy species' loss depends on direction.
const DISPARATE: &str =
    r#"(name: "Ar"), (name: "other", mass: 6.65e-27, diameter: 2.3e-10, omega: 0.66, alpha: 1.26)"#;
const UNEQUAL: &str =
    r#"(name: "Ar"), (name: "other", mass: 139e-27, diameter: 4.7e-10, omega: 0.8, alpha: 1.3)"#;
/// The second species is isotropic, so that one sum carries all its products.
const EQUAL: &str =
    r#"(name: "Ar"), (name: "other", mass: 66.3e-27, diameter: 4.7e-10, omega: 0.5, alpha: 1)"#;

type Operation<'a> = &'a dyn Fn(&mut dyn Backend);
type Results = Vec<(&'static str, Bound, Vec<f64>)>;

/// `coarser` is that of the unequal masses; see [`Numerics::coarser`].
fn kernels(
    device: &Device,
    grid: Grid,
    order: usize,
    coarser: &[usize],
    products: [usize; 2],
) -> Result<Vec<Finding>, Error> {
    let [equal, unequal] = [EQUAL, DISPARATE].map(|species| {
        case(grid, order, species, products).map(|case| Problem::new(&case).spectral())
    });
    let (equal, unequal) = (equal?, unequal?);
    // A cut-off within the box makes the loss a convolution in that box, which the FFT does.
    let equal = equal.rediscretised(Numerics {
        cutoff: vec![equal.numerics.half_width.clone(); equal.species()],
        ..equal.numerics.clone()
    });
    let unequal = unequal.rediscretised(Numerics {
        coarser: coarser.into(),
        ..unequal.numerics.clone()
    });
    let both = |device: &Device| -> Result<Results, DeviceError> {
        let mut results = exercise(&equal, device, "phase_product accumulate weigh", false)?;
        results.extend(exercise(
            &unequal,
            device,
            "deviate restrict matrix deviation loss prolong",
            true,
        )?);
        Ok(results)
    };
    let size = format!(
        "{}×{}×{}, K = {order}",
        grid.along, grid.across, grid.across
    );
    compare(device, &size, both)
}

fn plane_kernels(device: &Device, order: usize) -> Result<Vec<Finding>, Error> {
    let problem = Problem::new(&plane_case(order)?).spectral();
    let size = format!("plane, K = {order}");
    compare(device, &size, |device| {
        exercise(&problem, device, "restrict phase_product prolong", true)
    })
}

fn linear_kernels(device: &Device) -> Result<Vec<Finding>, Error> {
    let problem = Problem::new(&crate::embedded::parse(&format!(
        r#"(
            gas: (model: Vss, species: [{UNEQUAL}]),
            domain: Slab(length: 1e-3, left: Wall, right: Wall),
            initial: (density: {{"Ar": 2e21, "other": 1e21}}, temperature: 273),
            gradients: (pressure: 1),
        )"#
    ))?);
    compare(device, "linear", |device| {
        let mut backend = device.backend(problem.setup())?;
        let (state, rate, frequency) = (
            backend.allocate()?,
            backend.allocate()?,
            backend.allocate()?,
        );
        backend.write(state, &rough_state(&problem, 1).0);
        backend.collide_linearly(state, rate, frequency)?;
        Ok(vec![
            ("dense decay", COLLISION, backend.read(rate)?),
            ("decay", POINTWISE, backend.read(frequency)?),
        ])
    })
}

fn modal_kernels(device: &Device, case: &Case) -> Result<Vec<Finding>, Error> {
    let problem = Arc::new(Problem::new(case));
    compare(
        device,
        &format!("modal, {} listed axes", problem.grid.dimension),
        |device| {
            let mut equation = Equation::new(Arc::clone(&problem), device)?;
            let (state, rate) = (
                equation.load(&rough_state(&problem, 1).0)?,
                equation.backend.allocate()?,
            );
            equation.collide(&state, rate)?;
            Ok(vec![
                (
                    "project contract relax",
                    COLLISION,
                    equation.backend.read(rate)?,
                ),
                (
                    "frequency",
                    POINTWISE,
                    equation.backend.read(equation.frequency)?,
                ),
            ])
        },
    )
}

/// What `run` gives on a device, against what it gives on the CPU.
fn compare(
    device: &Device,
    size: &str,
    run: impl Fn(&Device) -> Result<Results, DeviceError>,
) -> Result<Vec<Finding>, Error> {
    let finding =
        |((kernel, bound, found), (_, _, wanted)): ((_, _, Vec<f64>), (_, _, Vec<f64>))| Finding {
            kernel,
            size: size.into(),
            error: relative_error(&found, &wanted),
            bound,
        };
    Ok(run(device)?
        .into_iter()
        .zip(run(&Device::cpu())?)
        .map(finding)
        .collect())
}

/// The collision term under the name `collision`, and if `all`, each other operation on its own
/// inputs, so that a fault shows in one row.
fn exercise(
    problem: &Problem,
    device: &Device,
    collision: &'static str,
    all: bool,
) -> Result<Results, DeviceError> {
    let ((values, moments), (others, _)) = (rough_state(problem, 1), rough_state(problem, 2));
    let mut backend = device.backend(problem.setup())?;
    let (state, other, frequency) = (
        backend.allocate()?,
        backend.allocate()?,
        backend.allocate()?,
    );
    backend.write(state, &values);
    let equilibria = problem.equilibria(&moments);
    backend.collide(state, &equilibria, other, frequency)?;
    let mut results = vec![(collision, COLLISION, backend.read(other)?)];
    if !all {
        return Ok(results);
    }
    results.push(("matrix weigh", COLLISION, backend.read(frequency)?));

    let mut random = seeded(3);
    backend.write(
        frequency,
        &values.iter().map(|_| 1.0 + random()).collect::<Vec<f64>>(),
    );
    let polynomials: Vec<Moments> = moments
        .iter()
        .map(|_| Moments::from_fn(|_, _| random() - 0.5))
        .collect();
    let outflow = backend.outflow(state)?;
    let entries: Vec<f64> = others.iter().copied().cycle().take(outflow.len()).collect();
    let given = Entries::Given(entries.clone());
    let [advect, sweep, first_pass, exit] = match problem.survey.dimension().has_polar_ordinates() {
        true => ["drift", "cross", "cross, outflow", "gather"],
        false => ["advect", "sweep", "sweep, first walk", "outflow"],
    };
    let operations: [(_, _, Operation); 5] = [
        ("derivative", SUMMED, &|backend| {
            backend.add_derivative(other, state)
        }),
        (advect, TRANSPORT, &|backend| {
            backend.advect(state, &given, other)
        }),
        (sweep, TRANSPORT, &|backend| {
            backend.sweep(other, frequency, 0.5, &given)
        }),
        ("add_modes", POINTWISE, &|backend| {
            backend.add_modes(other, &equilibria.local, &polynomials)
        }),
        ("combine", POINTWISE, &|backend| {
            backend.combine(other, 0.3, &[(-1.7, state), (0.01, frequency)])
        }),
    ];
    for (kernel, bound, operation) in operations {
        backend.write(other, &others);
        operation(&mut *backend);
        results.push((kernel, bound, backend.read(other)?));
    }
    // Only what leaves the gas counts.
    let (laws, size) = (problem.ends(0.0).laws, problem.grid.kept.len());
    let leaving = |traces: Vec<f64>| -> Vec<f64> {
        let rows = traces
            .chunks_exact(size)
            .zip(laws.iter().flat_map(|law| &law.speeds));
        rows.filter(|row| *row.1 > 0.0)
            .flat_map(|row| row.0)
            .copied()
            .collect()
    };
    results.push((exit, POINTWISE, leaving(outflow)));
    let Transmitted { outflow, slopes } = backend.transmit(state, frequency, 0.5, &entries)?;
    results.push((
        first_pass,
        TRANSPORT,
        [leaving(outflow), slopes.unwrap_or_default()].concat(),
    ));
    if problem.survey.dimension().has_polar_ordinates() {
        let walls = Arc::new(Walls {
            currents: (entries.iter().rev()).map(|entry| entry.abs()).collect(),
            fixed: entries.iter().map(|entry| 0.5 * entry.abs()).collect(),
            emission: entries.clone(),
        });
        let beams = entries.len() / problem.setup().streaming.map_or(1, |own| own.beam_len());
        let amplitudes: Vec<f64> = (0..beams).map(|beam| (beam % 7) as f64 / 7.0).collect();
        results.push(("absorb", TRANSPORT, backend.fluxes(state, &walls)?));
        let emitted = Emitted {
            walls,
            amplitudes,
            of_state: true,
        };
        let fluxes = backend.returned_fluxes([state, frequency], 0.5, &emitted)?;
        results.push(("emit", TRANSPORT, fluxes));
    }
    let moments = backend.moments(state, Some(frequency))?;
    results.push((
        "moments",
        SUMMED,
        moments.iter().flatten().copied().collect(),
    ));
    results.push((
        "dot",
        SUMMED,
        backend.dots(&[(state, state), (state, other)])?,
    ));
    Ok(results)
}

fn whole_solve(device: &Device) -> Result<Finding, Error> {
    let case = case(
        Grid {
            along: 16,
            across: 12,
        },
        3,
        UNEQUAL,
        [6, 12],
    )?;
    compare_solves(device, &case, "16×12×12, K = 3", |loads| {
        [loads.force_y, loads.force_z, loads.heat]
    })
}

fn whole_plane_solve(device: &Device) -> Result<Finding, Error> {
    compare_solves(device, &plane_case(2)?, "plane, K = 2", |loads| {
        [loads.force_x, loads.torque, loads.heat]
    })
}

/// Compares what `pick` takes of the loads on a case's first boundary.
fn compare_solves(
    device: &Device,
    case: &Case,
    size: &str,
    pick: fn(Loads) -> [f64; 3],
) -> Result<Finding, Error> {
    let loads = |device: &Device| -> Result<[f64; 3], Error> {
        let mut solver = Solver::with_numerics(case, Problem::new(case).numerics, device, None)?;
        Ok(pick(solver.finish()?.flows[0].loads()[0].mixture.net))
    };
    let pairs = loads(device)?.into_iter().zip(loads(&Device::cpu())?);
    Ok(Finding {
        kernel: "whole solve",
        size: size.into(),
        error: largest(pairs.map(|(found, wanted)| relative_error(&[found], &[wanted]))),
        bound: SOLVE,
    })
}

fn relative_error(found: &[f64], wanted: &[f64]) -> f64 {
    largest_difference(found, wanted) / largest(wanted.iter().map(|value| value.abs()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The two backends share no pass, and each has its own way to skip an axis that is not shifted.
    #[test]
    #[ignore = "needs a GPU adapter"]
    fn either_species_may_have_the_coarser_grid() {
        let device = crate::Device::select("gpu").map(|device| device.0).unwrap();
        for (coarser, products) in [([0, 1], [4, 12]), ([1, 0], [4, 12]), ([2, 0], [2, 26])] {
            for finding in kernels(&device, Grid::cube(16), 3, &coarser, products).unwrap() {
                assert!(finding.passes(), "{coarser:?}: {finding:?}");
            }
        }
    }

    /// The whole self-test takes a software driver many minutes, and thin grids have the same code.
    #[test]
    #[ignore = "needs a GPU adapter"]
    fn long_lines_are_transformed_as_on_the_cpu() {
        let device = crate::Device::select("gpu").map(|device| device.0).unwrap();
        for (along, across) in [(64, 12), (8, 32), (8, 48)] {
            for finding in kernels(&device, Grid { along, across }, 2, &[], FEW_PRODUCTS).unwrap() {
                assert!(finding.passes(), "{finding:?}");
            }
        }
    }
}
