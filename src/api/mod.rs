//! The public face, which `lib.rs` exports. The program and the Python package use nothing else.

pub mod build;
pub mod case;
pub mod choice;
pub mod device;
pub mod diagnostics;
pub mod error;
mod first_use;
mod folder_files;
pub mod forecast;
pub mod operator;
pub mod quantity;
pub mod result_folder;
pub mod run;
pub mod saved;
pub mod solution;
pub mod sweep;

#[cfg(test)]
mod fault_tests;
#[cfg(test)]
mod full_gpu_tests;
