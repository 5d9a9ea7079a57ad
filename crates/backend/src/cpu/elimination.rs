//! The small dense systems of one element of a plane, with a value of the beam in each lane.

use std::array::from_fn;

use boltzmix_core::velocity::LANES;

use super::lanes::{Double, Lanes, Single, load};
use super::real::Real;
use super::transpose::Transpose;
use crate::Precision;

/// For each value, (speed · streaming + mass · ν) x = speed · (side − streaming · known) + mass · source. The
/// matrices are by rows, and the other lists have a beam's values for each node.
pub struct Systems<'a> {
    /// The nodes.
    pub nodes: usize,
    /// The derivative along the beam, with nothing coming in.
    pub streaming: &'a [f64],
    /// The integrals of the products of the element's polynomials.
    pub mass: &'a [f64],
    /// Those of one beam.
    pub speeds: &'a [f64],
    /// The ν.
    pub frequencies: &'a [f64],
    /// The sources.
    pub sources: &'a [f64],
    /// Empty if it is zero.
    pub known: &'a [f64],
}

/// Writes a block out for each index below a bound, so that the arrays it indexes stay in registers.
macro_rules! unrolled {
    ($index:ident < $bound:expr => $block:block) => {
        unrolled!($index, $bound, $block, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23)
    };
    ($index:ident, $bound:expr, $block:block, $($value:literal)+) => {
        $(let $index: usize = $value; if $index < $bound $block)+
    };
}

impl Systems<'_> {
    /// Replaces the `sides` by x. They are formed in f64, so the `precision` is relative to x alone.
    pub fn solve(&self, precision: Precision, sides: &mut [f64]) {
        #[cfg(target_arch = "x86_64")]
        let simd = pulp::x86::V3::try_new();
        #[cfg(target_arch = "aarch64")]
        let simd = pulp::aarch64::Neon::try_new();
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let simd = Some(pulp::Scalar::new());
        match (simd, precision) {
            (Some(simd), Precision::Single) => self.solve_with(simd, Single(simd), sides),
            (Some(simd), Precision::Double) => self.solve_with(simd, Double(simd), sides),
            (None, _) => self.solve_with(pulp::Scalar::new(), Double(pulp::Scalar::new()), sides),
        }
    }

    fn solve_with<T: Transpose, S: Lanes>(&self, exact: T, simd: S, sides: &mut [f64]) {
        macro_rules! by_nodes {
            ($($count:literal)+) => {
                match self.nodes {
                    $($count => {
                        self.subtract_known::<_, $count>(Double(exact), sides);
                        self.eliminate::<S, $count>(simd, sides);
                    })+
                    _ => unreachable!("the nodes of an element are checked on input"),
                }
            };
        }
        by_nodes!(3 4 6 9 10 15 16 25)
    }

    fn subtract_known<S: Lanes<Real = f64>, const N: usize>(&self, simd: S, sides: &mut [f64]) {
        let (streaming, size) = (&self.streaming.as_chunks::<N>().0[..N], self.speeds.len());
        simd.vectorized(
            #[inline(always)]
            || {
                for at in (0..self.known.len() / N).step_by(S::WIDTH) {
                    let mut values = gather::<S, N>(sides, size, at);
                    for (column, known) in
                        gather::<S, N>(self.known, size, at).into_iter().enumerate()
                    {
                        for row in 0..N {
                            let slope = simd.splat(streaming[row][column]);
                            values[row] = simd.negate_mul_add(slope, known, values[row]);
                        }
                    }
                    scatter::<S, N>(&values, sides, size, at);
                }
            },
        );
    }

    /// Gaussian elimination, a row at a time. Upwinding makes pivoting needless.
    fn eliminate<S: Lanes, const N: usize>(&self, simd: S, sides: &mut [f64]) {
        /// The rows that are done, with the inverses of their pivots on the diagonal.
        #[repr(align(64))]
        struct Upper<V, const N: usize>([[V; N]; N]);

        simd.vectorized(
            #[inline(always)]
            || {
                let [streaming, mass] = [self.streaming, self.mass].map(
                    #[inline(always)]
                    |all| {
                        let rows = &all.as_chunks::<N>().0[..N];
                        from_fn::<_, N, _>(|row| rows[row].map(S::Real::narrow))
                    },
                );
                let [zero, one] = [0.0, 1.0].map(|value| simd.splat(S::Real::narrow(value)));
                let (Upper(upper), size) = (&mut Upper([[zero; N]; N]), self.speeds.len());
                for at in (0..size).step_by(S::WIDTH) {
                    let [speed] = gather::<S, 1>(self.speeds, size, at);
                    let nu = gather::<S, N>(self.frequencies, size, at);
                    let sources = gather::<S, N>(self.sources, size, at);
                    let mut values = gather::<S, N>(sides, size, at);
                    for row in 0..N {
                        let mut entries = [zero; N];
                        // Two sums, since one would wait for each term.
                        let mut sums = [simd.mul(speed, values[row]), zero];
                        for column in 0..N {
                            let slope = simd.mul(speed, simd.splat(streaming[row][column]));
                            let mass = simd.splat(mass[row][column]);
                            entries[column] = simd.mul_add(nu[column], mass, slope);
                            sums[column % 2] = simd.mul_add(sources[column], mass, sums[column % 2]);
                        }
                        let mut value = simd.add(sums[0], sums[1]);
                        unrolled!(pivot < row => {
                            let done = &upper[pivot % N];
                            let factor = simd.mul(entries[pivot % N], done[pivot % N]);
                            for column in pivot + 1..N {
                                entries[column] = simd.negate_mul_add(factor, done[column], entries[column]);
                            }
                            value = simd.negate_mul_add(factor, values[pivot % N], value);
                        });
                        (upper[row], values[row]) = (entries, value);
                        upper[row][row] = simd.div(one, upper[row][row]);
                    }
                    for column in (0..N).rev() {
                        let solved = simd.mul(values[column], upper[column][column]);
                        values[column] = solved;
                        for row in 0..column {
                            values[row] = simd.negate_mul_add(upper[row][column], solved, values[row]);
                        }
                    }
                    scatter::<S, N>(&values, sides, size, at);
                }
            },
        );
    }
}

/// The vector from the place `at` on, of each node's `size` values.
#[inline(always)]
fn gather<S: Lanes, const N: usize>(all: &[f64], size: usize, at: usize) -> [S::Vector; N] {
    let mut vectors = [bytemuck::Zeroable::zeroed(); N];
    for (node, vector) in vectors.iter_mut().enumerate() {
        let (values, mut lanes) = (
            &all[node * size + at..][..S::WIDTH],
            [S::Real::narrow(0.0); LANES],
        );
        (0..S::WIDTH).for_each(|lane| lanes[lane] = S::Real::narrow(values[lane]));
        *vector = load::<S>(&lanes);
    }
    vectors
}

/// The reverse.
#[inline(always)]
fn scatter<S: Lanes, const N: usize>(
    vectors: &[S::Vector; N],
    all: &mut [f64],
    size: usize,
    at: usize,
) {
    for (node, vector) in vectors.iter().enumerate() {
        let lanes: &[S::Real] = bytemuck::cast_slice(std::slice::from_ref(vector));
        let values = &mut all[node * size + at..][..S::WIDTH];
        (0..S::WIDTH).for_each(|lane| values[lane] = lanes[lane].widen());
    }
}

#[cfg(test)]
mod tests {
    use boltzmix_core::limits::PLANE_NODES;
    use boltzmix_core::math::seeded;
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn each_lane_has_the_solution_of_its_own_system() {
        let mut random = seeded(4);
        for nodes in PLANE_NODES.flat_map(|order| [order * (order + 1) / 2, order * order]) {
            let mut list = |count: usize| Vec::from_iter((0..count).map(|_| random()));
            let [streaming, mass] = [(); 2].map(|()| {
                DMatrix::from_vec(nodes, nodes, list(nodes * nodes))
                    + DMatrix::identity(nodes, nodes) * nodes as f64
            });
            let [frequencies, sources, known, sides] = [(); 4].map(|()| list(2 * LANES * nodes));
            let (speeds, by_rows) = (list(2 * LANES), [&streaming, &mass].map(DMatrix::transpose));
            let systems = Systems {
                nodes,
                streaming: by_rows[0].as_slice(),
                mass: by_rows[1].as_slice(),
                speeds: &speeds,
                frequencies: &frequencies,
                sources: &sources,
                known: &known,
            };
            let mut found = [(); 3].map(|()| sides.clone());
            systems.solve(Precision::Single, &mut found[0]);
            systems.solve(Precision::Double, &mut found[1]);
            systems.solve_with(
                pulp::Scalar::new(),
                Double(pulp::Scalar::new()),
                &mut found[2],
            );
            for (at, &speed) in speeds.iter().enumerate() {
                let own =
                    |all: &[f64]| DVector::from_fn(nodes, |node, _| all[node * speeds.len() + at]);
                let matrix =
                    &streaming * speed + &mass * DMatrix::from_diagonal(&own(&frequencies));
                let side = (own(&sides) - &streaming * own(&known)) * speed + &mass * own(&sources);
                let exact = matrix.lu().solve(&side).unwrap();
                for (found, tolerance) in found.iter().zip([1e-5, 1e-13, 1e-13]) {
                    assert!((own(found) - &exact).amax() < tolerance * exact.amax());
                }
            }
        }
    }
}
