//! Each operation of a backend on rough states.

use std::sync::Arc;

use boltzmix_backend::{Backend, Device, DeviceError, Emitted, Entries, Transmitted, Walls};
use boltzmix_case::Case;
use boltzmix_core::math::seeded;
use boltzmix_core::velocity::Grid;
use boltzmix_core::velocity::moments::Moments;
use boltzmix_solver::Error;
use boltzmix_solver::problem::{Numerics, Problem};
use boltzmix_solver::solver::Equation;

use super::cases::{DISPARATE, EQUAL, UNEQUAL, case, plane_case};
use super::{Bound, COLLISION, Finding, POINTWISE, SUMMED, TRANSPORT, relative_error};
use crate::checks::rough_state;

type Operation<'a> = &'a dyn Fn(&mut dyn Backend);
type Results = Vec<(&'static str, Bound, Vec<f64>)>;

/// `coarser` is that of the unequal masses; see [`Numerics::coarser`].
pub fn kernels(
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

pub fn plane_kernels(device: &Device, order: usize) -> Result<Vec<Finding>, Error> {
    let problem = Problem::new(&plane_case(order)?).spectral();
    let size = format!("plane, K = {order}");
    compare(device, &size, |device| {
        exercise(&problem, device, "restrict phase_product prolong", true)
    })
}

pub fn linear_kernels(device: &Device) -> Result<Vec<Finding>, Error> {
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

pub fn modal_kernels(device: &Device, case: &Case) -> Result<Vec<Finding>, Error> {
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
