//! The name and the text of each shader file.

macro_rules! files {
    ($($name:literal)+) => { &[$(($name, include_str!(concat!("../../shaders/", $name, ".wgsl")))),+] };
}

pub const FILES: &[(&str, &str)] = files! {
    "absorb" "accumulate" "add_modes" "advect" "beams" "butterflies" "combine" "contract" "cross"
    "decay" "dense" "derivative" "deviate" "deviation" "dot" "drift" "emit" "fft" "fft_stages"
    "frequency" "gather" "lag" "line" "loss" "make_beams" "matrix" "moments" "ordinates" "outflow"
    "phase_product" "phase_shift" "project" "prolong" "reduce" "relax" "restrict" "sum_beams"
    "sweep" "tick" "types" "velocities" "walk" "weigh"
};
