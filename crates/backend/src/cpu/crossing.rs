//! One beam's way through one element of a plane, by upwind DG in its weak form.

use std::array::from_fn;

use boltzmix_core::math::widest;
use boltzmix_core::space::{Element, FaceNode, Point, Wavefronts, dot};

use crate::Ordinates;

/// The values that are solved side by side. A row of a plane's grid has a whole number of these.
pub type Quartet = [f64; 4];

/// One beam of a plane's ordinates.
pub struct Beam<'a> {
    /// Its unit vector.
    pub direction: Point,
    /// Its order of the elements.
    pub fronts: &'a Wavefronts,
    /// The speed of each of its values.
    pub speeds: &'a [f64],
}

/// The equations (speed · streaming + mass · ν) x = side of one element, for each value of a beam. Lists
/// of values have a beam's for each of the element's nodes.
#[derive(Default)]
pub struct Crossing {
    /// By rows, the derivative along the beam with nothing coming in.
    pub streaming: Vec<f64>,
    /// The right-hand sides, which become the solution.
    pub sides: Vec<f64>,
    /// The ν.
    pub frequencies: Vec<f64>,
}

impl<'a> Beam<'a> {
    /// The one with this number, among those of all species and directions.
    pub fn new(ordinates: &'a Ordinates, beam: usize) -> Self {
        let (species, direction) = ordinates.locate(beam);
        Self {
            direction: ordinates.directions[direction],
            fronts: &ordinates.wavefronts[direction],
            speeds: &ordinates.speeds[species],
        }
    }

    /// The face nodes that it enters an element by, each with its column and its cosine.
    pub fn inflows<'e>(
        &self,
        element: &'e Element,
    ) -> impl Iterator<Item = (usize, &'e FaceNode, f64)> + use<'e> {
        let direction = self.direction;
        let faces = element.faces.iter().enumerate();
        faces
            .map(move |(k, face)| (k, face, -dot(direction, face.normal)))
            .filter(|face| face.2 > 0.0)
    }
}

impl Crossing {
    /// Begins an element with its streaming, and with sides of zero.
    #[inline(always)]
    pub fn enter(&mut self, beam: &Beam, element: &Element) {
        let ([x, y], count) = (beam.direction, element.nodes.len());
        let [along_x, along_y] = [0, 1].map(|axis| element.slopes[axis].as_slice());
        self.streaming.resize(count * count, 0.0);
        for (i, row) in self.streaming.chunks_exact_mut(count).enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                *entry = x * along_x[j * count + i] + y * along_y[j * count + i];
            }
        }
        for (k, face, cosine) in beam.inflows(element) {
            let column = self.streaming[face.node - element.nodes.start..].iter_mut();
            (column
                .step_by(count)
                .zip(&element.lift.as_slice()[k * count..]))
            .for_each(|(entry, lift)| *entry += cosine * lift);
        }
        self.sides.clear();
        self.sides.resize(count * beam.speeds.len(), 0.0);
        self.frequencies.resize(self.sides.len(), 0.0);
    }

    /// Adds what flows in, at unit speed, from the values `beyond` each face node that has any.
    #[inline(always)]
    pub fn add_inflow<'v>(
        &mut self,
        beam: &Beam,
        element: &Element,
        beyond: impl Fn(&FaceNode) -> Option<&'v [f64]>,
    ) {
        let count = element.nodes.len();
        for (k, face, cosine) in beam.inflows(element) {
            let Some(values) = beyond(face) else {
                continue;
            };
            // In the weak form a face reaches only its own nodes.
            let lift = &element.lift.as_slice()[k * count..][..count];
            let least = 1e-12 * lift[face.node - element.nodes.start].abs();
            let sides = self.sides.chunks_exact_mut(values.len()).zip(lift);
            for (side, &weight) in sides.filter(|own| own.1.abs() > least) {
                add(side, cosine * weight, values);
            }
        }
    }

    /// Replaces the sides by the x of (speed · streaming + mass · ν) x = speed · (side − streaming · `known`) +
    /// mass · `sources`. An empty `known` is zero.
    pub fn solve(&mut self, beam: &Beam, element: &Element, sources: &[f64], known: &[f64]) {
        let solve = match element.nodes.len() {
            3 => Self::solve_for::<3>,
            4 => Self::solve_for::<4>,
            6 => Self::solve_for::<6>,
            9 => Self::solve_for::<9>,
            10 => Self::solve_for::<10>,
            15 => Self::solve_for::<15>,
            16 => Self::solve_for::<16>,
            25 => Self::solve_for::<25>,
            _ => unreachable!("the nodes of an element are checked on input"),
        };
        solve(self, beam.speeds, element.mass.as_slice(), [sources, known]);
    }

    fn solve_for<const N: usize>(&mut self, speeds: &[f64], mass: &[f64], given: [&[f64]; 2]) {
        // The mass is symmetric.
        let [streaming, mass] = [&self.streaming[..], mass].map(|all| &all.as_chunks::<N>().0[..N]);
        let [speeds, frequencies, sources, known] =
            [speeds, &self.frequencies, given[0], given[1]].map(|all| all.as_chunks::<4>().0);
        let (sides, stride) = (self.sides.as_chunks_mut::<4>().0, speeds.len());
        widest(
            #[inline(always)]
            || {
                let mut upper = Upper([[[0.0; 4]; N]; N]);
                for (at, &speed) in speeds.iter().enumerate() {
                    let own = |all: &[Quartet]| from_fn::<_, N, _>(|node| all[node * stride + at]);
                    let mut values = own(sides);
                    if !known.is_empty() {
                        let terms = product(streaming, &own(known));
                        values = from_fn(|row| from_fn(|k| values[row][k] - terms[row][k]));
                    }
                    let terms = product(mass, &own(sources));
                    values = from_fn(|row| from_fn(|k| speed[k] * values[row][k] + terms[row][k]));
                    upper.solve([streaming, mass], speed, &own(frequencies), &mut values);
                    (0..N).for_each(|node| sides[node * stride + at] = values[node]);
                }
            },
        );
    }
}

/// The rows that elimination has left, with the inverses of their pivots on the diagonal.
#[repr(align(64))]
struct Upper<const N: usize>([[Quartet; N]; N]);

/// Writes a block out for each index below a bound, so that the arrays it indexes stay in registers.
macro_rules! unrolled {
    ($index:ident < $bound:expr => $block:block) => {
        unrolled!($index, $bound, $block, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24)
    };
    ($index:ident, $bound:expr, $block:block, $($value:literal)+) => {
        $(let $index: usize = $value; if $index < $bound $block)+
    };
}

impl<const N: usize> Upper<N> {
    /// Gaussian elimination, a row at a time. Upwinding makes pivoting needless.
    #[inline(always)]
    fn solve(
        &mut self,
        [streaming, mass]: [&[[f64; N]]; 2],
        speed: Quartet,
        nu: &[Quartet; N],
        values: &mut [Quartet; N],
    ) {
        let upper = &mut self.0;
        for row in 0..N {
            let mut entries = [[0.0; 4]; N];
            for column in 0..N {
                let (slope, mass) = (streaming[row][column], mass[row][column]);
                entries[column] = from_fn(|k| speed[k] * slope + nu[column][k] * mass);
            }
            let mut value = values[row];
            unrolled!(pivot < row => {
                let factor = times(entries[pivot % N], upper[pivot % N][pivot % N]);
                for column in pivot + 1..N {
                    entries[column] = less(entries[column], factor, upper[pivot % N][column]);
                }
                value = less(value, factor, values[pivot % N]);
            });
            (upper[row], values[row]) = (entries, value);
            upper[row][row] = upper[row][row].map(f64::recip);
        }
        for column in (0..N).rev() {
            let solved = times(values[column], upper[column][column]);
            values[column] = solved;
            for row in 0..column {
                values[row] = less(values[row], upper[row][column], solved);
            }
        }
    }
}

#[inline(always)]
fn times(a: Quartet, b: Quartet) -> Quartet {
    from_fn(|k| a[k] * b[k])
}

#[inline(always)]
fn less(sum: Quartet, a: Quartet, b: Quartet) -> Quartet {
    from_fn(|k| sum[k] - a[k] * b[k])
}

/// `sum` plus `weight` times `term`.
#[inline(always)]
pub fn plus(sum: Quartet, weight: f64, term: Quartet) -> Quartet {
    from_fn(|k| sum[k] + weight * term[k])
}

#[inline(always)]
fn product<const N: usize>(matrix: &[[f64; N]], values: &[Quartet; N]) -> [Quartet; N] {
    let mut sums = [[0.0; 4]; N];
    for (sum, row) in sums.iter_mut().zip(matrix) {
        let mut own = [0.0; 4];
        (0..N).for_each(|column| own = plus(own, row[column], values[column]));
        *sum = own;
    }
    sums
}

/// Adds a multiple of a beam's values.
#[inline(always)]
pub fn add(sums: &mut [f64], weight: f64, terms: &[f64]) {
    let terms = terms.as_chunks().0;
    for (sum, &term) in sums.as_chunks_mut().0.iter_mut().zip(terms) {
        *sum = plus(*sum, weight, term);
    }
}
