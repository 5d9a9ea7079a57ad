//! Compares every kernel of a device with the f64 CPU backend.

mod cases;
mod kernels;
mod solves;

use boltzmix_backend::Device;
use boltzmix_core::limits::{NODES, PLANE_NODES, POINTS};
use boltzmix_core::math::largest;
use boltzmix_core::velocity::Grid;
use boltzmix_solver::Error;
use serde::Serialize;

use self::cases::{DISPARATE, case, plane_case};
use self::kernels::{kernels, linear_kernels, modal_kernels, plane_kernels};
use self::solves::{flight, whole_plane_solve, whole_solve};
use super::{largest_difference, transforms};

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
        vec![flight(device)?],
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
