//! Times boltzmix against a floor measured in the same run: FFTW doing nothing but the transforms
//! of the paper's algorithm, three for each radial point, direction and ordered pair of species.
//!
//! Run `cargo bench`, or `cargo bench -- gpu` for one device. FFTW (Debian: libfftw3-double3) is
//! loaded here at run time; the product never uses it.

use std::ffi::{c_int, c_uint, c_void};
use std::process::Command;
use std::time::Instant;

use libloading::{Library, Symbol};
use rayon::prelude::*;

const POINTS: usize = 32;
const FFTW_FORWARD: c_int = -1;
const FFTW_PATIENT: c_uint = 1 << 5;

/// A grid of complex values, aligned for any vector instruction.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Aligned([f64; 8]);

fn grid() -> Vec<Aligned> {
    vec![Aligned([1.0, 0.0, 2.0, 1.0, 0.5, 3.0, 0.0, 1.0]); POINTS.pow(3) / 4]
}

/// The best of five times for each count of transforms, on all threads.
fn floors(counts: [usize; 2]) -> Result<[f64; 2], libloading::Error> {
    type Plan = unsafe extern "C" fn(
        c_int,
        c_int,
        c_int,
        *mut Aligned,
        *mut Aligned,
        c_int,
        c_uint,
    ) -> *mut c_void;
    type Execute = unsafe extern "C" fn(*mut c_void, *mut Aligned, *mut Aligned);
    // SAFETY: loading FFTW runs no code with preconditions.
    let open = |name: &str| unsafe { Library::new(name) };
    let library = open("libfftw3.so.3")
        .or_else(|_| open("libfftw3.dylib"))
        .or_else(|_| open("libfftw3-3.dll"))?;
    // SAFETY: these are the signatures in fftw3.h.
    let (plan, execute): (Symbol<Plan>, Symbol<Execute>) = unsafe {
        (
            library.get(b"fftw_plan_dft_3d")?,
            library.get(b"fftw_execute_dft")?,
        )
    };
    let (size, threads) = (POINTS as c_int, rayon::current_num_threads());
    let mut grids = vec![[grid(), grid()]; threads];
    let [mut input, mut output] = [grid(), grid()];
    // SAFETY: both arrays hold size³ complex values.
    let plan = unsafe {
        plan(
            size,
            size,
            size,
            input.as_mut_ptr(),
            output.as_mut_ptr(),
            FFTW_FORWARD,
            FFTW_PATIENT,
        )
    } as usize;
    let mut time = |count: usize| {
        let began = Instant::now();
        grids.par_iter_mut().for_each(|[input, output]| {
            // SAFETY: executing a plan is thread-safe, and these arrays are as large and as well
            // aligned as those it was made for.
            (0..count.div_ceil(threads)).for_each(|_| unsafe {
                execute(plan as *mut c_void, input.as_mut_ptr(), output.as_mut_ptr())
            });
        });
        began.elapsed().as_secs_f64()
    };
    Ok(counts.map(|count| (0..5).map(|_| time(count)).fold(f64::INFINITY, f64::min)))
}

/// The wall time and the output of the program; `None` if it fails.
fn boltzmix(arguments: &[&str], device: &str) -> Option<(f64, Vec<u8>)> {
    let (folder, began) = (tempfile::tempdir().ok()?, Instant::now());
    let output = Command::new(env!("CARGO_BIN_EXE_boltzmix"))
        .args(arguments)
        .args(["--device", device])
        .current_dir(&folder)
        .output()
        .ok()?;
    output
        .status
        .success()
        .then_some((began.elapsed().as_secs_f64(), output.stdout))
}

/// The shortest of some wall times.
fn best_run(arguments: &[&str], device: &str, repeats: usize) -> f64 {
    let runs = (0..repeats).filter_map(|_| boltzmix(arguments, device));
    runs.map(|run| run.0).fold(f64::NAN, f64::min)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let asked: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let devices = if asked.is_empty() {
        vec!["cpu".into(), "gpu".into()]
    } else {
        asked
    };
    let [operator_floor, run_floor] = floors([3 * 32 * 12, 3 * 8 * 12 * 4])
        .map_err(|error| format!("FFTW is needed: {error}"))?;
    println!("{} threads", rayon::current_num_threads());
    println!("floor of 32 radial points, one species: {operator_floor:.4} s");
    println!("floor of 8 radial points, two species:  {run_floor:.4} s");
    for device in &devices {
        let Some((_, json)) = boltzmix(&["bench", "--json"], device) else {
            println!("{device}: not available");
            continue;
        };
        let operator = serde_json::from_slice::<serde_json::Value>(&json)?["seconds_per_node"]
            .as_f64()
            .ok_or("no time")?;
        println!(
            "{device}: operator {operator:.4} s, {:.3} × its floor",
            operator / operator_floor
        );
        // A software driver would take many minutes over the cavity.
        let cases = [("c-01", 3), ("cavity", usize::from(device == "cpu"))];
        for (case, repeats) in cases.into_iter().filter(|case| case.1 > 0) {
            let run = best_run(&["run", case], device, repeats);
            println!(
                "{device}: run {case} {run:.2} s, {:.1} × its floor",
                run / run_floor
            );
        }
        for case in ["c-01", "he-ar"].into_iter().filter(|_| device == "cpu") {
            let [spheres, real] = ["gas.model=Vss", "gas.model=Real"]
                .map(|model| best_run(&["run", case, "--set", model], device, 3));
            println!(
                "{device}: run {case} with Real {real:.2} s, {:.2} × that with Vss",
                real / spheres
            );
        }
    }
    Ok(())
}
