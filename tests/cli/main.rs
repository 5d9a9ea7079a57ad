//! The program as a user meets it, on the CPU and with numerics far too coarse for accuracy.

mod bad_input;
mod colour_maps;
mod folders;
mod formats;
mod information;
#[cfg(unix)]
mod interruptions;
mod misses;
mod pictures;
mod planes;
#[cfg(unix)]
mod random_stops;
#[cfg(all(feature = "mpi", target_os = "linux"))]
mod ranks;
mod results;
mod sandbox;
mod slices;
mod sweeps;
