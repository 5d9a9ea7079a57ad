//! Faults of a GPU, planted on a real adapter. `scripts/test` runs these.

use std::cell::Cell;
use std::sync::Arc;

use boltzmix_backend::gpu::{Context, caught};
use boltzmix_backend::{Cache, DeviceError, KernelCost};
use boltzmix_solver::problem::Problem;

use crate::api::choice::{Candidate, Trial, among};
use crate::api::error::Error;
use crate::api::first_use;
use crate::checks::selftest;
use crate::embedded::SHADERS;
use crate::{Case, Device, ResultFolder, Solution, Solver, Status};

fn open(limits: wgpu::Limits, edit: fn(String) -> String) -> Device {
    let adapters = boltzmix_backend::Device::adapters();
    let mut context =
        Context::open(adapters.first().expect("an adapter"), limits, SHADERS).unwrap();
    context.pipelines.edit = edit;
    Device(boltzmix_backend::Device {
        gpu: Some(Arc::new(context)),
        ..Device::cpu().0
    })
}

fn small_case(solve: &str) -> Case {
    let changes = [
        (
            "numerics",
            "(points_x: 16, points: 12, radial: 5, sphere: 12, elements: 7, nodes: 3, grading: 1.2, estimate: false)",
        ),
        ("solve", solve),
    ];
    Case::load(
        "c-01",
        &changes.map(|(path, value)| (path.into(), value.into())),
    )
    .unwrap()
}

/// One twiddle of each FFT, turned by a thousandth of a radian.
fn with_a_wrong_twiddle() -> Device {
    open(wgpu::Limits::default(), |text| {
        let wrong = "let right = phases[part * (k * TURN / POINTS)];
            let twiddle = right + select(0.0, 1e-3, k == 1u && part == 1u) * vec2f(-right.y, right.x);";
        text.replace("let twiddle = phases[part * (k * TURN / POINTS)];", wrong)
    })
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_wrong_twiddle_fails_the_self_test_in_the_kernels_with_an_fft_alone() {
    for finding in selftest::quick(&with_a_wrong_twiddle().0).unwrap() {
        let has_fft = ["fft", "phase", "loss"].map(|word| finding.kernel.contains(word));
        assert_eq!(finding.passes(), !has_fft.contains(&true), "{finding:?}");
    }
}

/// The three kernels that the project is built around. No later change may drop one from a default run.
#[test]
#[ignore = "needs a GPU adapter"]
fn a_default_run_dispatches_the_fft_the_phase_multiply_and_the_upwind_flux() {
    let device = open(wgpu::Limits::default(), |text| text);
    let square = r#"(
        gas: (species: [(name: "Ar")]),
        domain: Rectangle(width: 1e-3, height: 1e-3, left: Wall, right: Wall, bottom: Wall, top: Wall(velocity: (50, 0, 0))),
        initial: (knudsen: 1, temperature: 273),
        numerics: (elements: 2, accuracy: 0.2),
    )"#;
    for (case, own) in [
        (Case::load("c-01", &[]), ["contract", "sweep"]),
        (Case::from_ron(square), ["make_beams", "cross"]),
    ] {
        let run = || crate::solve(&case.unwrap(), &device).unwrap();
        let (_, costs) = (device.0.gpu.as_ref().unwrap()).profile(false, run);
        let spectral = ["fft", "phase_shift", "phase_product", "accumulate"];
        for kernel in spectral.into_iter().chain(own) {
            let has_run = |cost: &KernelCost| cost.kernel == kernel && cost.bytes > 0;
            assert!(costs.iter().any(has_run), "no {kernel} in {costs:?}");
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn long_dispatches_are_split_and_still_match_the_cpu() {
    let mut device = open(wgpu::Limits::default(), |text| text);
    let context = device.0.gpu.as_mut().and_then(Arc::get_mut).unwrap();
    context.most_operations = 1;
    let context = device.0.gpu.as_ref().unwrap();
    let (findings, costs) = context.profile(false, || selftest::quick(&device.0).unwrap());
    assert!(
        findings.iter().all(|finding| finding.passes()),
        "{findings:?}"
    );
    // Whole, each would take at most three dispatches. The slab alone has sixteen distributions.
    for kernel in ["restrict", "prolong", "dense", "derivative"] {
        let cost = costs.iter().find(|cost| cost.kernel == kernel).unwrap();
        assert!(cost.calls >= 16, "{cost:?}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn auto_takes_the_fastest_adapter_that_works_and_says_what_is_wrong_with_the_others() {
    let (folder, wrong) = (tempfile::tempdir().unwrap(), with_a_wrong_twiddle());
    let (cache, problem) = (
        Cache(Some(folder.path().into())),
        Problem::new(&small_case("Steady").0),
    );
    let fault = first_use::fault(&wrong.0, &cache).unwrap();
    assert!(fault.contains("self-test"), "{fault}");

    let (sound, openings) = (open(wgpu::Limits::default(), |text| text), Cell::new(0));
    let choose = |names: &[&'static str]| {
        let candidate = |&name: &&'static str| Candidate {
            name: name.into(),
            identity: name.into(),
            open: {
                let (wrong, sound, openings) = (&wrong, &sound, &openings);
                Box::new(move || {
                    openings.set(openings.get() + 1);
                    match name {
                        "wrong on Vulkan" => Ok(wrong.0.clone()),
                        "broken on Vulkan" => caught(|| panic!("no {}", "firmware")),
                        _ => Ok(sound.0.clone()),
                    }
                })
            },
        };
        among(names.iter().map(candidate).collect(), &problem, &cache)
    };
    let trial = Trial::new(&problem, &cache);
    trial.remember("broken on Dx12", 0.0);
    let choice = choose(&["wrong on Vulkan", "broken on Vulkan", "broken on Dx12"]);
    assert!(
        choice.device.is_gpu() && choice.reason.contains("Dx12"),
        "{choice:?}"
    );
    assert!(choice.warnings[0].contains("self-test") && choice.warnings[1].contains("no firmware"));

    // A GPU that is known to be slow is not opened again, nor tried through a second API.
    trial.remember("slow on Vulkan", 1e9);
    trial.remember("slow on Dx12", 0.0);
    openings.set(0);
    let choice = choose(&["slow on Vulkan", "slow on Dx12"]);
    assert!(!choice.device.is_gpu() && openings.get() == 0, "{choice:?}");

    // A new one is timed once, and a pass of the self-test is not checked again.
    let [first, second] = [(); 2].map(|()| choose(&["new on Vulkan"]));
    assert!(first.reason.contains("a trial took") && first.reason == second.reason);
    assert!(first_use::fault(&wrong.0, &cache).is_none());
}

#[test]
#[ignore = "needs a GPU adapter"]
fn tiny_limits_split_the_work_and_change_nothing() {
    // Room for a few products of one quartet of nodes, and for six elements in a chunk.
    let tiny = wgpu::Limits {
        max_storage_buffer_binding_size: 630_000,
        max_buffer_size: 630_000,
        max_texture_dimension_2d: 192,
        max_compute_workgroups_per_dimension: 36,
        ..Default::default()
    };
    let case = small_case("Steady(max_iterations: 3)");
    let [split, whole] = [tiny, wgpu::Limits::default()]
        .map(|limits| crate::solve(&case, &open(limits, |text| text)).unwrap());
    for x in [0.0, 4e-4, 1e-3] {
        let [split, whole] =
            [&split, &whole].map(|solution| solution.distribution("Kr", x).unwrap().values);
        let peak = whole.iter().copied().fold(0.0, f64::max);
        assert!(
            split
                .iter()
                .zip(&whole)
                .all(|(a, b)| (a - b).abs() < 1e-6 * peak),
            "at {x}"
        );
    }

    let hopeless = wgpu::Limits {
        max_storage_buffer_binding_size: 10_000,
        ..Default::default()
    };
    let refusal = crate::solve(&case, &open(hopeless, |text| text));
    assert!(matches!(
        refusal,
        Err(Error::Device(DeviceError::TooLarge { .. }))
    ));
    let narrow = wgpu::Limits {
        max_texture_dimension_2d: 128,
        ..Default::default()
    };
    let refusal = crate::solve(&case, &open(narrow, |text| text)).unwrap_err();
    assert!(refusal.to_string().contains("192 texels"), "{refusal}");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn nor_do_they_change_the_sweeps_of_modes() {
    // Room for the tables, and for three of a species' eight beams.
    let tiny = wgpu::Limits {
        max_storage_buffer_binding_size: 110_000,
        max_compute_workgroups_per_dimension: 36,
        ..Default::default()
    };
    let changes = [
        (
            "domain",
            "Annulus(inner_radius: 1e-3, outer_radius: 2e-3, inner: Wall(temperature: 300), outer: Wall)",
        ),
        (
            "numerics",
            "(points: 12, transport_points: 8, directions: 8, elements: 1, nodes: 3)",
        ),
        ("solve", "Steady(max_iterations: 2)"),
    ];
    let case = Case::load("cavity", &[]).unwrap().with(changes).unwrap();
    let [split, whole] = [tiny, wgpu::Limits::default()]
        .map(|limits| crate::solve(&case, &open(limits, |text| text)).unwrap());
    assert!(whole.results.frame.problem.keeps_modes());
    let [split, whole] = [&split, &whole].map(|solution| solution.results.frame.values());
    let peak = whole.iter().copied().fold(0.0, f64::max);
    assert!(crate::checks::largest_difference(&split, &whole) < 1e-4 * peak);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn work_that_is_dropped_in_silence_is_noticed() {
    let device = open(wgpu::Limits::default(), |text| {
        text.replace(
            "submissions += 1u",
            "submissions = min(submissions + 1u, 4u)",
        )
    });
    let error = crate::solve(&small_case("Steady"), &device).unwrap_err();
    assert!(error.to_string().contains("dropped work"), "{error}");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_device_that_fails_mid_run_leaves_a_checkpoint_that_resumes() {
    type Fault = (fn(&Context), &'static str);
    let faults: [Fault; 2] = [
        (|context| context.device.destroy(), "GPU was lost"),
        (
            |context| context.fail(DeviceError::OutOfMemory),
            "out of memory",
        ),
    ];
    for (fault, words) in faults {
        let (directory, device) = (
            tempfile::tempdir().unwrap(),
            open(wgpu::Limits::default(), |text| text),
        );
        let case = small_case("Transient(end: 2e-6, scheme: Explicit)");
        let builder = Solver::builder(&case).unwrap();
        let mut folder = ResultFolder::create(&directory, &builder, false).unwrap();
        let mut solver = builder.build(&device).unwrap();
        folder.set_interval(std::time::Duration::ZERO);
        let mut run = || -> Result<(), Error> {
            while solver.status() == Status::Interrupted {
                let event = solver.step()?;
                folder.observe(&mut solver, &event)?;
            }
            Ok(())
        };
        let failure = std::thread::scope(|scope| {
            scope.spawn(|| {
                while !Solution::load(&directory).is_ok_and(|saved| saved.iterations() > 0) {
                    std::thread::sleep(std::time::Duration::from_millis(20));
                }
                fault(device.0.gpu.as_ref().unwrap());
            });
            run().unwrap_err()
        });
        assert!(failure.to_string().contains(words), "{failure}");
        // The program's hint to resume depends on this.
        assert!(folder.saved_iterations() > Some(0));

        let saved = Solution::load(&directory).unwrap();
        let mut resumed = Solver::resume(&saved, &Device::cpu()).unwrap();
        assert_eq!(resumed.finish().unwrap().status(), Status::Finished);
    }
}
