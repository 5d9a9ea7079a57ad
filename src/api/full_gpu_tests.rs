//! Runs on a GPU that has no room for them, planted on a real adapter. `scripts/test` runs these.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use boltzmix_backend::gpu::Context;
use boltzmix_core::ranks::threads::on_each;

use crate::embedded::SHADERS;
use crate::{Case, Device, DeviceError, Error, Event, Solution, Solver, Status};

const PLENTY: usize = usize::MAX;
const STEADY: &str = "Steady";
/// Backward differences take a field after each of their first steps.
const IMPLICIT: &str = "Transient(end: 3e-7, step: 1e-7, scheme: Implicit)";

fn couette(solve: &str, estimate: bool) -> Case {
    let numerics =
        format!("(points: 12, radial: 4, sphere: 6, elements: 2, nodes: 3, estimate: {estimate})");
    let changes = [
        ("numerics".into(), numerics),
        ("solve".into(), solve.into()),
    ];
    Case::load("c-01", &changes).unwrap()
}

fn gpu() -> Device {
    Device::select("gpu").unwrap()
}

fn context(device: &Device) -> &Context {
    device.0.gpu.as_ref().unwrap()
}

/// Lets a device make so many more allocations, and gives the number that it had left.
fn allow(device: &Device, allocations: usize) -> usize {
    context(device).allocations_left.swap(allocations, Relaxed)
}

/// A run whose next step is its error estimate.
fn arrived(case: &Case, device: &Device) -> Solver {
    let mut solver = Solver::new(case, device).unwrap();
    while !solver.progress().is_estimating {
        assert_eq!(solver.step().unwrap(), Event::Iterated);
    }
    solver
}

#[track_caller]
fn assert_full<T: std::fmt::Debug>(outcome: Result<T, Error>) {
    let error = outcome.unwrap_err().to_string();
    assert!(error.contains("out of memory"), "{error}");
}

/// Within what the shaders and the CPU agree to.
#[track_caller]
fn assert_solved(found: &Solution, device: &str, expected: &Solution) {
    assert_eq!(
        (found.status(), found.device()),
        (expected.status(), device)
    );
    let [found, expected] =
        [found, expected].map(|own| own.flow().profiles(&[1e-4]).get("uy").unwrap()[0]);
    assert!(
        (found / expected - 1.0).abs() < 1e-4,
        "{found} for {expected}"
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_texture_that_the_driver_refuses_leaves_the_device_usable() {
    let device = gpu();
    let (context, limits) = (context(&device), context(&device).device.limits());
    // 256 GiB.
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: limits.max_texture_dimension_2d,
            height: limits.max_texture_dimension_2d,
            depth_or_array_layers: limits.max_texture_array_layers,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba32Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let view = || Ok((context.device.create_texture(&descriptor)).create_view(&Default::default()));
    assert_full(context.guarded(view).map_err(Error::from));
    assert!(device.is_usable());
    context.device.destroy();
    assert!(Solver::new(&couette(STEADY, false), &device).is_err() && !device.is_usable());
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_run_goes_on_with_the_cpu_wherever_the_memory_ends_unless_its_device_was_named() {
    let named = gpu();
    let auto = named.clone().with_cpu_fallback();
    for case in [STEADY, IMPLICIT].map(|solve| couette(solve, false)) {
        allow(&named, PLENTY);
        let mut solver = Solver::new(&case, &auto).unwrap();
        let at_start = PLENTY - allow(&named, PLENTY);
        let expected = solver.finish().unwrap();
        let in_all = at_start + PLENTY - allow(&named, PLENTY);
        assert_eq!(expected.device(), named.name());
        for allocations in [0, at_start - 1, at_start, in_all - 1] {
            allow(&named, allocations);
            let (mut solver, mut steps) = (Solver::new(&case, &auto).unwrap(), 0);
            while solver.step().unwrap() != Event::Ended {
                assert!(solver.progress().iterations >= steps, "it has lost steps");
                steps = solver.progress().iterations;
            }
            assert_solved(&solver.solution().unwrap(), "cpu", &expected);
        }

        allow(&named, 0);
        assert_full(Solver::new(&case, &named));
        allow(&named, at_start + 3);
        let mut solver = Solver::new(&case, &named).unwrap();
        assert_full(solver.finish());
        assert!(named.is_usable());
        let mut resumed = Solver::resume(&solver.solution().unwrap(), &auto).unwrap();
        assert_solved(&resumed.finish().unwrap(), "cpu", &expected);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn so_does_one_beyond_the_limits_of_a_buffer_or_a_texture() {
    let case = couette(STEADY, false);
    let (mut short, mut narrow) = (wgpu::Limits::default(), wgpu::Limits::default());
    (
        short.max_storage_buffer_binding_size,
        narrow.max_texture_dimension_2d,
    ) = (10_000, 16);
    for limits in [short, narrow] {
        let adapter = &boltzmix_backend::Device::adapters()[0];
        let device = Device(boltzmix_backend::Device {
            gpu: Some(Arc::new(Context::open(adapter, limits, SHADERS).unwrap())),
            ..Device::cpu().0
        });
        assert!(Solver::new(&case, &device).is_err() && device.is_usable());
        let solver = Solver::new(&case, &device.with_cpu_fallback()).unwrap();
        assert!(!solver.device().is_gpu());
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_device_that_dies_of_it_costs_only_the_steps_since_the_last_checkpoint() {
    let (case, device) = (couette(IMPLICIT, false), gpu().with_cpu_fallback());
    let mut solver = Solver::new(&case, &device).unwrap();
    solver.step().unwrap();
    solver.solution().unwrap();
    solver.step().unwrap();
    context(&device).fail(DeviceError::OutOfMemory);
    solver.step().unwrap();
    assert_eq!(solver.progress().iterations, 2);
    let expected = crate::solve(&case, &Device::cpu()).unwrap();
    assert_solved(&solver.finish().unwrap(), "cpu", &expected);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_companion_with_no_room_costs_only_the_estimate() {
    let (case, device) = (couette(STEADY, true), gpu());
    let mut solver = arrived(&case, &device);
    let expected = solver.solution().unwrap();
    allow(&device, 3);
    assert_eq!(solver.step().unwrap(), Event::Ended);
    assert!(device.is_usable() && solver.warnings()[0].contains("does not fit in memory"));
    context(&device).fail(DeviceError::OutOfMemory);
    let found = solver.solution().unwrap();
    assert_eq!(
        (found.status(), found.error_estimate()),
        (Status::Inaccurate, None)
    );
    assert_eq!(found.results.frame.kept, expected.results.frame.kept);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_refinement_with_no_room_goes_to_the_cpu() {
    let numerics = "(accuracy: 1e-3, points: 12, transport_points: 16, nodes: 2)";
    let case = Case::load("poiseuille", &[("numerics".into(), numerics.into())]).unwrap();
    let device = gpu().with_cpu_fallback();
    let [mut roomy, mut cramped] = [(); 2].map(|()| arrived(&case, &device));
    allow(&device, PLENTY);
    let refined = roomy.step().unwrap();
    assert!(matches!(refined, Event::Refined(_)), "{refined:?}");
    allow(&device, PLENTY - allow(&device, 0) - 1);
    assert_eq!(cramped.step().unwrap(), refined);
    assert!(roomy.device().is_gpu() && !cramped.device().is_gpu());
    // The case's own points keep it from its accuracy, on any device.
    let [found, wanted] =
        [cramped.finish(), crate::solve(&case, &Device::cpu())].map(Result::unwrap);
    assert!(found.status().is_complete() && found.status() == wanted.status());
}

#[test]
#[ignore = "needs a GPU adapter"]
fn ranks_act_together_if_one_has_no_room() {
    let (case, devices) = (couette(STEADY, false), [gpu(), gpu()]);
    let expected = crate::solve(&case, &Device::cpu()).unwrap();
    on_each(2, |ranks| {
        let device = (devices[ranks.rank()].clone().with_cpu_fallback()).shared_by(ranks);
        let exhaust = || allow(&device, [PLENTY, 0][ranks.rank()]);
        let mut estimating = arrived(&couette(STEADY, true), &device);
        let mut sweeping = Solver::new(&case, &device).unwrap();
        sweeping.step().unwrap();
        exhaust();
        let estimated = estimating.finish().unwrap();
        assert_solved(&estimated, &device.name(), &expected);
        assert!(estimated.error_estimate().is_some());
        assert_solved(&sweeping.finish().unwrap(), "cpu", &expected);
        assert_solved(&crate::solve(&case, &device).unwrap(), "cpu", &expected);
    });
}
