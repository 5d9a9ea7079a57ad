//! The velocities on which f is stored and carried.

use std::sync::OnceLock;

use nalgebra::{DMatrix, DMatrixView, DVector};

use super::modes::Monomials;
use super::ordinates::{self, Ordinate};
use super::{Grid, Maxwellian, Polar, Symmetry, Transfer};

/// The length of a slab's row, and of two rows in a plane, is a multiple of this, so that no loop
/// has a remainder.
pub const LANES: usize = 8;

/// Gives a Maxwellian's factor on a list over some axes.
type Along = fn(&[Ordinate], std::ops::Range<usize>, &Maxwellian) -> Vec<f64>;

/// Any list of velocities over the axes along which the gas varies, times the collision grid's own
/// points on the other axes.
///
/// Values are stored in *rows*, one for each listed velocity. A row keeps one point of each set of
/// mirror images.
#[derive(Clone, Debug)]
pub struct TransportGrid {
    /// The collision grid.
    pub collision: Grid,
    /// The symmetry of every distribution.
    pub symmetry: Symmetry,
    /// The list replaces the first so many axes of the collision grid: one or two.
    pub dimension: usize,
    /// The listed velocities.
    pub listed: Vec<Ordinate>,
    /// Their structure, if they are a polar list.
    pub polar: Option<Polar>,
    /// The points of a row, weighted for all their images. Those of no weight are padding.
    pub kept: Vec<Ordinate>,
    /// For each point of a row, its place among the collision grid's points on the other axes.
    pub sources: Vec<usize>,
    /// For each of those, the point of a row that stands for it.
    pub images: Vec<usize>,
    /// Whether equilibria get exact moments. The paper's are only sampled.
    exact: bool,
    /// For its moments.
    pub(super) monomials: Monomials,
    transfer: OnceLock<Transfer>,
}

/// A function that is a product of one factor for each row and one for each point of a row.
#[derive(Clone, Debug)]
pub struct Factors {
    /// By listed velocity.
    pub listed: Vec<f64>,
    /// By point of a row.
    pub kept: Vec<f64>,
}

impl Factors {
    /// Adds `scale` times the function to values on its grid.
    pub fn add_to(&self, scale: f64, values: &mut [f64]) {
        for (row, listed) in values.chunks_exact_mut(self.kept.len()).zip(&self.listed) {
            let amplitude = scale * listed;
            row.iter_mut()
                .zip(&self.kept)
                .for_each(|(value, kept)| *value += amplitude * kept);
        }
    }

    /// Both lists in one, the listed factors first.
    pub fn joined(mut self) -> Vec<f64> {
        self.listed.append(&mut self.kept);
        self.listed
    }

    /// The function's values.
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.listed.len() * self.kept.len()];
        self.add_to(1.0, &mut values);
        values
    }
}

impl TransportGrid {
    /// The grid whose first `dimension` axes are `listed`. `symmetry` must leave those axes alone.
    pub fn new(
        collision: Grid,
        dimension: usize,
        listed: Vec<Ordinate>,
        symmetry: Symmetry,
        exact: bool,
    ) -> Self {
        assert!(dimension == 1 || dimension == 2 && !symmetry.mirror_y);
        let others = collision.across.pow(3 - dimension as u32);
        let representative = |point: usize| symmetry.representative_point(collision.across, point);
        let mut sources: Vec<usize> = (0..others).filter(|&p| representative(p) == p).collect();
        let images: Vec<usize> = (0..others)
            .map(|point| sources.partition_point(|&source| source < representative(point)))
            .collect();
        sources.resize(
            sources.len().next_multiple_of(LANES / dimension),
            sources[0],
        );

        let place = |&source: &usize| {
            let mut xi = collision.position(source);
            xi[..dimension].fill(0.0);
            Ordinate { xi, weight: 0.0 }
        };
        let mut kept: Vec<Ordinate> = sources.iter().map(place).collect();
        let share = (2.0 / collision.across as f64).powi(3 - dimension as i32);
        images.iter().for_each(|&image| kept[image].weight += share);

        Self {
            monomials: Monomials::new(dimension, [&listed, &kept], symmetry),
            transfer: OnceLock::new(),
            collision,
            symmetry,
            dimension,
            listed,
            polar: None,
            kept,
            sources,
            images,
            exact,
        }
    }

    /// The grid of a plane region. `polar` must have an even number of speeds.
    pub fn polar(collision: Grid, polar: Polar, symmetry: Symmetry, exact: bool) -> Self {
        let grid = Self::new(collision, 2, polar.listed(), symmetry, exact);
        Self {
            polar: Some(polar),
            ..grid
        }
    }

    /// The grid that lists the even points of `collision` along the axes that this one lists.
    pub fn evenly(&self, collision: Grid) -> Self {
        let mut listed = ordinates::even(0, collision.along);
        if self.dimension == 2 {
            let ys = ordinates::even(1, collision.across);
            let row = |x: &Ordinate| {
                let x = *x;
                ys.iter().map(move |y| Ordinate {
                    xi: [x.xi[0], y.xi[1], 0.0],
                    weight: x.weight * y.weight,
                })
            };
            listed = listed.iter().flat_map(row).collect();
        }
        Self::new(collision, self.dimension, listed, self.symmetry, true)
    }

    /// What a mirror with an outward `normal` does: the values in a block, and the terms
    /// (to, from, weight) by which the blocks that leave it are made of those that arrive.
    pub fn mirror(&self, normal: [f64; 2]) -> (usize, Vec<(usize, usize, f64)>) {
        let (rows, size) = (self.listed.len(), self.kept.len());
        match &self.polar {
            Some(polar) => (polar.speeds.len() * size, polar.mirror(normal)),
            None => {
                let leaving = (0..rows).filter(|&row| self.listed[row].xi[0] * normal[0] < 0.0);
                (
                    size,
                    leaving.map(|row| (row, rows - 1 - row, 1.0)).collect(),
                )
            }
        }
    }

    /// The paper's single grid, with every point kept: values are laid out as on `collision`.
    pub fn single(collision: Grid) -> Self {
        let listed = ordinates::even(0, collision.along);
        Self::new(collision, 1, listed, Symmetry::default(), false)
    }

    /// The matrices to and from the collision grid, which are made at their first use.
    pub fn transfer(&self) -> &Transfer {
        self.transfer.get_or_init(|| Transfer::new(self))
    }

    /// The values of one distribution.
    #[expect(clippy::len_without_is_empty, reason = "no grid is empty")]
    pub fn len(&self) -> usize {
        self.listed.len() * self.kept.len()
    }

    /// The velocity and the weight of each value.
    pub fn velocities(&self) -> impl Iterator<Item = Ordinate> {
        self.listed.iter().flat_map(|listed| {
            self.kept.iter().map(move |kept| Ordinate {
                xi: [0, 1, 2].map(|axis| listed.xi[axis] + kept.xi[axis]),
                weight: listed.weight * kept.weight,
            })
        })
    }

    /// One distribution as a matrix with a column for each row.
    pub fn columns<'a>(&self, values: &'a [f64]) -> DMatrixView<'a, f64> {
        DMatrixView::from_slice(values, self.kept.len(), values.len() / self.kept.len())
    }

    /// Rows with every mirror image spelt out.
    pub fn unfold(&self, values: &[f64]) -> Vec<f64> {
        pick(values, self.kept.len(), &self.images)
    }

    /// The reverse of [`Self::unfold`].
    pub fn fold(&self, values: &[f64]) -> Vec<f64> {
        pick(values, self.images.len(), &self.sources)
    }

    /// Rows with every mirror image, after one matrix along each axis that is not listed. Each
    /// matrix has a row for each old point and a column for each new one.
    pub fn map_unlisted(&self, unfolded: &[f64], matrices: &[&DMatrix<f64>]) -> Vec<f64> {
        let along_z = matrices[matrices.len() - 1];
        let lines =
            DMatrixView::from_slice(unfolded, along_z.nrows(), unfolded.len() / along_z.nrows());
        let mapped = along_z.transpose() * lines;
        let [along_y, _] = matrices else {
            return mapped.data.into();
        };
        let planes = (0..mapped.ncols()).step_by(along_y.nrows());
        let of_plane =
            |first: usize| Vec::from((mapped.columns(first, along_y.nrows()) * *along_y).data);
        planes.flat_map(of_plane).collect()
    }

    /// `shape` at unit density, as sampled.
    pub fn bell(&self, shape: &Maxwellian) -> Factors {
        self.factors(shape, ordinates::bell)
    }

    /// The discrete equilibrium that has the thirteen moments of `maxwellian`.
    pub fn equilibrium(&self, maxwellian: &Maxwellian) -> Factors {
        let mut factors = match maxwellian.density {
            0.0 => self.bell(maxwellian),
            _ => self.factors(maxwellian, self.along()),
        };
        let listed = factors.listed.iter_mut();
        listed.for_each(|factor| *factor *= maxwellian.density);
        factors
    }

    /// A Maxwellian at rest and of unit density, with exact moments up to `degree` if the grid allows.
    pub fn exact_to(&self, degree: usize, shape: &Maxwellian) -> DVector<f64> {
        let (points, bell): (Vec<Ordinate>, _) = (
            self.velocities().collect(),
            DVector::from(self.bell(shape).values()),
        );
        let mut monomials = ordinates::monomials(0..3, degree);
        // The others vanish by symmetry, or with a point's mirror images.
        monomials.retain(|powers| {
            powers.iter().sum::<usize>() % 2 == 0
                && powers[self.dimension..].iter().all(|power| power % 2 == 0)
        });
        let peculiar: Vec<_> = points
            .iter()
            .map(|point| point.xi.map(|xi| xi * shape.beta.sqrt()))
            .collect();
        let masses = DVector::from_fn(bell.len(), |at, _| points[at].weight * bell[at]);
        let fitted = ordinates::with_gaussian_moments(&masses, &peculiar, &monomials);
        fitted.map_or(bell, |masses| {
            masses.map_with_location(|at, _, mass| mass / points[at].weight.max(f64::MIN_POSITIVE))
        })
    }

    /// How an equilibrium's factors are made.
    pub(super) fn along(&self) -> Along {
        if self.exact {
            ordinates::exact_bell
        } else {
            ordinates::bell
        }
    }

    fn factors(&self, shape: &Maxwellian, along: Along) -> Factors {
        let mut kept = vec![1.0; self.kept.len()];
        for axis in self.dimension..3 {
            let list = ordinates::even(axis, self.collision.across);
            let factors = along(&list, axis..axis + 1, shape);
            for (product, &source) in kept.iter_mut().zip(&self.sources) {
                *product *= factors[self.collision.indices(source)[axis]];
            }
        }
        Factors {
            listed: along(&self.listed, 0..self.dimension, shape),
            kept,
        }
    }
}

/// The values at some places of each row.
fn pick(values: &[f64], row_len: usize, places: &[usize]) -> Vec<f64> {
    let mut picked = Vec::with_capacity(values.len() / row_len * places.len());
    for row in values.chunks_exact(row_len) {
        picked.extend(places.iter().map(|&place| row[place]));
    }
    picked
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::math::seeded;
    use crate::velocity::moments::{Moments, change_of_variable};

    /// Even, crowded and polar lists, with each kind of symmetry.
    pub fn grids() -> Vec<TransportGrid> {
        [
            (1, ordinates::even(0, 16), [false, false]),
            (1, ordinates::crowded(26), [true, false]),
            (1, ordinates::crowded(26), [true, true]),
            (
                2,
                Polar::new(48, 18, 0.3, [0.2, 0.1]).listed(),
                [false, true],
            ),
        ]
        .map(|(dimension, listed, [mirror_y, mirror_z])| {
            let symmetry = Symmetry { mirror_y, mirror_z };
            TransportGrid::new(Grid::cube(16), dimension, listed, symmetry, true)
        })
        .into()
    }

    /// A Maxwellian that fits the box and has a grid's symmetry.
    pub fn random_shape(grid: &TransportGrid, random: &mut impl FnMut() -> f64) -> Maxwellian {
        let is_free = [true, !grid.symmetry.mirror_y, !grid.symmetry.mirror_z];
        Maxwellian {
            density: 0.5 + random(),
            mean: is_free.map(|is_free| f64::from(is_free) * 0.2 * (random() - 0.5)),
            beta: 14.0 + 14.0 * random(),
        }
    }

    #[test]
    fn equilibria_have_exactly_the_moments_asked_for() {
        let mut random = seeded(1);
        for grid in grids() {
            for _ in 0..20 {
                let shape = random_shape(&grid, &mut random);
                let found = grid.moments(&grid.equilibrium(&shape).values());
                assert!((found - shape.moments()).amax() < 1e-14, "{shape:?}");
            }
        }
    }

    #[test]
    fn moments_are_the_plain_sums_over_every_velocity() {
        let mut random = seeded(3);
        for grid in grids() {
            let values: Vec<f64> = (0..grid.len()).map(|_| random()).collect();
            let terms = grid.velocities().zip(&values).map(|(point, value)| {
                change_of_variable(1.0, point.xi).column(0) * (point.weight * value)
            });
            let expected = grid.symmetry.project(terms.sum());
            assert!((grid.moments(&values) - expected).amax() < 1e-12);
        }
    }

    #[test]
    fn modes_add_the_moments_that_the_gram_matrix_predicts() {
        let mut random = seeded(2);
        for grid in grids() {
            let shape = random_shape(&grid, &mut random);
            let polynomial = grid.symmetry.project(Moments::from_fn(|_, _| random()));
            let mut values = vec![0.0; grid.len()];
            grid.add_modes(&shape, &polynomial, &mut values);
            let weight = |row: usize| grid.listed[row].xi[0].max(0.0);
            let predicted = grid.gram(&shape, weight) * polynomial;
            assert!((grid.weighted_moments(&values, weight) - predicted).amax() < 1e-14);
            assert_eq!(grid.fold(&grid.unfold(&values)), values);
        }
    }
}
