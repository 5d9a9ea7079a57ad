//! How the invocations of a workgroup share an FFT, and the complex factors that it reads.

use std::collections::HashMap;

use crate::cpu::Real;

/// The lines of a workgroup in a pass. On the longest axis they fill WebGPU's 16 KiB of workgroup memory.
pub const LINES: usize = 16;
/// WebGPU's most invocations in a workgroup.
const MOST_INVOCATIONS: usize = 256;
/// The factors that the product kernel shifts at once. Each has a texel for each invocation, in those 16 KiB.
const MOST_FACTORS: usize = 4;

/// The lengths of the two runs of stages, SHORT and LONG in shaders/butterflies.wgsl.
pub fn runs(points: usize) -> [usize; 2] {
    let long = match points {
        ..=16 => 4,
        24 => 6,
        _ => 8,
    };
    [points / long, long]
}

/// The lines of a workgroup of shaders/phase_product.wgsl, which has an invocation for each of their points.
/// They make a patch of at most 4 × 4, which divides every plane.
pub fn product_lines(points: usize) -> usize {
    LINES.min(1 << (MOST_INVOCATIONS / points).ilog2())
}

/// The products whose factors it shifts at once, if it shifts so many `sides` of each.
pub fn products_together(points: usize, sides: usize) -> usize {
    runs(points)[0].min(MOST_FACTORS) / sides
}

/// The twiddles, and after them each distinct table of phases.
pub struct Phases {
    /// Real and imaginary parts.
    pub values: Vec<[f32; 2]>,
    known: HashMap<Vec<[u32; 2]>, u32>,
}

impl Default for Phases {
    fn default() -> Self {
        Self {
            values: f32::TWIDDLES.to_vec(),
            known: HashMap::new(),
        }
    }
}

impl Phases {
    /// The offset of a table of real and imaginary parts. A negative `sign` takes its conjugate, which
    /// shifts the other way.
    pub fn place(&mut self, table: &[f64], sign: f64) -> u32 {
        // Adding zero turns −0 into +0.
        let narrow = |&[re, im]: &[f64; 2]| [re as f32, (sign.signum() * im) as f32 + 0.0];
        let table: Vec<[f32; 2]> = table.as_chunks().0.iter().map(narrow).collect();
        let key = bytemuck::cast_slice(&table).to_vec();
        *self.known.entry(key).or_insert_with(|| {
            self.values.extend(&table);
            (self.values.len() - table.len()) as u32
        })
    }
}

#[cfg(test)]
mod tests {
    use boltzmix_core::limits::POINTS;
    use boltzmix_core::velocity::Interpolant;

    use super::*;

    #[test]
    fn opposite_shifts_share_their_phases() {
        let (mut phases, mut random) = (Phases::default(), boltzmix_core::math::seeded(5));
        for points in POINTS {
            let shift = random();
            let [ahead, behind] = [shift, -shift]
                .map(|shift| phases.place(&Interpolant::Local.phases(points, shift), shift));
            assert_eq!(ahead, behind, "{points} points, {shift}");
        }
    }
}
