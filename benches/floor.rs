//! Times boltzmix against a floor measured in the same run: FFTW doing nothing but the transforms
//! of the paper's algorithm, three for each radial point, direction and ordered pair of species.
//!
//! Run `cargo bench`, or `cargo bench -- WORD…` for the rows whose names hold one of the words. FFTW
//! (Debian: libfftw3-double3) is loaded here at run time; the product never uses it.

use std::ffi::{c_int, c_uint, c_void};
use std::process::Command;
use std::time::Instant;

use libloading::{Library, Symbol};
use rayon::prelude::*;

const POINTS: usize = 32;
/// Those of 8 radial points, 12 directions and two species.
const TRANSFORMS: usize = 3 * 8 * 12 * 4;
const FFTW_FORWARD: c_int = -1;
const FFTW_PATIENT: c_uint = 1 << 5;

/// A grid of complex values, aligned for any vector instruction.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Aligned([f64; 8]);

fn grid() -> Vec<Aligned> {
    vec![Aligned([1.0, 0.0, 2.0, 1.0, 0.5, 3.0, 0.0, 1.0]); POINTS.pow(3) / 4]
}

/// The best of five times for [`TRANSFORMS`], on all threads.
fn floor() -> Result<f64, libloading::Error> {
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
    let mut time = || {
        let began = Instant::now();
        grids.par_iter_mut().for_each(|[input, output]| {
            // SAFETY: executing a plan is thread-safe, and these arrays are as large and as well
            // aligned as those it was made for.
            (0..TRANSFORMS.div_ceil(threads)).for_each(|_| unsafe {
                execute(plan as *mut c_void, input.as_mut_ptr(), output.as_mut_ptr())
            });
        });
        began.elapsed().as_secs_f64()
    };
    Ok((0..5).map(|_| time()).fold(f64::INFINITY, f64::min))
}

/// Each row's name, its command, and the field of its JSON that holds the time, if not all of it
/// counts. An argument that ends in `.ron` is a file in `workloads`.
#[rustfmt::skip]
const ROWS: [(&str, &str, Option<&str>); 16] = [
    ("mixture, cpu", "bench --radial 8 --species 2 --model vss --json --device cpu", Some("seconds_per_node")),
    ("mixture, cpu in f64", "bench --radial 8 --species 2 --model vss --json --double --device cpu", Some("seconds_per_node")),
    ("mixture, gpu", "bench --radial 8 --species 2 --model vss --json --device gpu", Some("seconds_per_node")),
    ("one species, cpu", "bench --json --device cpu", Some("seconds_per_node")),
    ("c-01", "run c-01 --device cpu", None),
    ("c-01, real gases", "run c-01 --set gas.model=Real --device cpu", None),
    ("he-xe", "run he-xe.ron --device cpu", None),
    ("xenon-trace", "run xenon-trace.ron --device cpu", None),
    ("mach-5", "run mach-5.ron --device cpu", None),
    ("oc-02", "run oc-02 --device cpu", None),
    ("channel", "sweep channel.ron --vary initial.knudsen=0.01..100:20:log --device cpu", None),
    ("cavity", "run cavity --device cpu", None),
    ("cylinder", "run cylinder --device cpu", None),
    ("hot wire", "run hot-wire.ron --device cpu", None),
    ("one sweep, cpu", "bench --sweep cavity --json --device cpu", Some("seconds")),
    ("one sweep, host of a gpu", "bench --sweep cavity --json --device gpu", Some("host_seconds")),
];
/// A command that takes less than this is run three times, and its best time counts.
const SHORT_SECONDS: f64 = 3.0;

/// The time of a command, and its whole wall time.
fn measure(command: &str, field: Option<&str>) -> Result<[f64; 2], Box<dyn std::error::Error>> {
    let argument = |word: &str| match word.ends_with(".ron") {
        true => format!("{}/benches/workloads/{word}", env!("CARGO_MANIFEST_DIR")),
        false => word.into(),
    };
    let (folder, began) = (tempfile::tempdir()?, Instant::now());
    let output = Command::new(env!("CARGO_BIN_EXE_boltzmix"))
        .args(command.split(' ').map(argument))
        .arg("--quiet")
        .current_dir(&folder)
        .output()?;
    let wall = began.elapsed().as_secs_f64();
    let errors = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(errors.trim().into());
    }
    eprint!("{errors}");
    let Some(field) = field else {
        return Ok([wall; 2]);
    };
    let json: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    Ok([json[field].as_f64().ok_or("no time")?, wall])
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words: Vec<String> = (std::env::args().skip(1))
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let floor = floor().map_err(|error| format!("FFTW is needed: {error}"))?;
    println!(
        "the floor is {floor:.4} s on {} threads",
        rayon::current_num_threads()
    );
    for (name, command, field) in ROWS {
        if !words.is_empty() && !words.iter().any(|word| name.contains(word)) {
            continue;
        }
        match measure(command, field) {
            Ok([first, wall]) => {
                let again = (0..2)
                    .filter(|_| wall < SHORT_SECONDS)
                    .filter_map(|_| measure(command, field).ok());
                let seconds = again.map(|times| times[0]).fold(first, f64::min);
                println!("{name:26} {seconds:10.4} s {:10.3} floors", seconds / floor);
            }
            Err(error) => println!("{name:26} {error}"),
        }
    }
    Ok(())
}
