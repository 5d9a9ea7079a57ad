//! The part of the operator that belongs to one pair of species.

use std::ops::Range;

use super::quadrature::{self, Sharing};
use super::tables::Axes;
use super::{Recipe, TableId, Tables, weights};
use crate::velocity::{Grid, coordinate, coordinates};

/// The ratio of boxes below which the heavy species' loss is summed over the directions of its
/// gain. The two nearly cancel, as a light partner barely deflects it, and so then do their errors.
const DISPARATE_BOXES: f64 = 0.4;

/// Whether boxes of these half-widths are that unlike. The cut-off should then lie within the wider
/// one: past it, the loss is formed on a box wider still, and lacks the finest modes of the gain.
pub fn are_disparate(one: f64, other: f64) -> bool {
    one.min(other) < DISPARATE_BOXES * one.max(other)
}

/// The same for the masses of two species at one temperature.
pub fn are_disparate_masses(one: f64, other: f64) -> bool {
    are_disparate(one.sqrt(), other.sqrt())
}

/// Collisions between two species, or within one.
#[derive(Debug)]
pub struct Term {
    /// The heavy species and then the light one; a single entry for like molecules.
    /// "Heavy" means the narrower box, on whose grid the products are formed.
    pub targets: Vec<Target>,
    /// The heavy box's width over the light one's.
    pub ratio: f64,
    /// The way from the heavy grid to the light one; `None` if the boxes are equal.
    pub zoom: Option<Zoom>,
    /// Whether the loss is a convolution in the box of both species. Otherwise its box is the wider of
    /// theirs, or wider still.
    pub loses_in_own_box: bool,
    /// Coefficients per |k|² in a gain weight.
    pub coefficients: usize,
    /// The relative speeds.
    pub shells: Vec<Shell>,
}

/// Per axis, the tables between the two boxes. `modes` and `phases` take a product to the Fourier
/// spectrum of the light grid, and back to values there.
#[derive(Clone, Copy, Debug)]
pub struct Zoom {
    /// The matrix that samples the light species on the heavy grid, with no shift.
    pub unshifted: [TableId; 3],
    /// For the first half of the points and wave numbers from zero up, the cosines and then the sines.
    pub modes: [TableId; 3],
    /// The phases after which an inverse FFT of those modes gives the values.
    pub phases: [TableId; 3],
}

/// Per axis, the matrices between the plan's grid and a coarser one.
#[derive(Clone, Copy, Debug)]
pub struct Resize {
    /// To the coarser grid.
    pub down: [TableId; 3],
    /// Back from it.
    pub up: [TableId; 3],
}

/// A species that a term acts on.
#[derive(Debug)]
pub struct Target {
    /// Its index in the mixture.
    pub species: usize,
    /// The grid of its gain. Its loss is formed on the plan's, so finer detail only decays.
    pub grid: Grid,
    /// The way to that grid; `None` if it is the plan's.
    pub resize: Option<Resize>,
    /// The phases of no shift, which normalise an inverse transform and drop the Nyquist modes.
    pub unshifted: [TableId; 3],
    /// Per axis, the matrix to the modes in which the loss convolution is diagonal.
    pub analysis: [TableId; 3],
    /// Per axis, the matrix back from them.
    pub synthesis: [TableId; 3],
    /// By [`crate::velocity::Grid::octant`], the weight from its partner's modes to its own collision frequency.
    pub loss: Vec<f64>,
}

/// All collisions at one relative speed.
#[derive(Debug)]
pub struct Shell {
    /// Its directions; in one bundle, unless the kernel is of more than the third degree.
    pub bundles: Vec<Bundle>,
    /// Each target's weight, as laid out by [`weights::gain`].
    pub gain: Vec<Vec<f64>>,
}

/// Products that are added into a few sums, each of which is then transformed and weighted.
#[derive(Debug)]
pub struct Bundle {
    /// In the order of [`quadrature::directions`].
    pub products: Vec<Product>,
    /// The direction at which each sum takes its weight.
    pub carriers: Vec<[f64; 3]>,
}

/// All collisions at one relative velocity. Pairs of entries are heavy, then light.
#[derive(Debug)]
pub struct Product {
    /// The direction σ.
    pub direction: [f64; 3],
    /// Its factor in each sum of its bundle, with its quadrature weight.
    pub shares: Vec<f64>,
    /// Where each factor is evaluated, relative to the grid point, in its own ξ.
    pub shifts: [[f64; 3]; 2],
    /// Per axis, the phases that shift each factor. A light species in its own box has matrices, each
    /// of which serves a shift and its opposite.
    pub tables: [[TableId; 3]; 2],
    /// Per axis, the points at which both factors lie inside their boxes. Elsewhere P is zero.
    pub window: [Range<usize>; 3],
}

impl Term {
    pub(super) fn new(recipe: &Recipe, i: usize, j: usize, tables: &mut Tables) -> Self {
        let components = &recipe.components;
        let order = if components[j].half_width < components[i].half_width {
            [j, i]
        } else {
            [i, j]
        };
        let [heavy, light] = order.map(|species| components[species]);
        let ratio = heavy.half_width / light.half_width;
        let mut grids = order.map(|species| recipe.own_grids[species]);
        if ratio == 1.0 {
            grids = [Grid {
                along: grids[0].along.max(grids[1].along),
                across: grids[0].across.max(grids[1].across),
            }; 2];
        }
        let (like, cutoff) = (i == j, recipe.cutoffs[i][j]);
        let sides = if like { 0..1 } else { 0..2 };

        let total_mass = heavy.mass + light.mass;
        let reach = [
            light.mass / heavy.half_width,
            -heavy.mass / light.half_width,
        ]
        .map(|r| r / total_mass);
        let partners = [light, heavy];
        let rule = quadrature::speeds(recipe.radial[i][j], cutoff, recipe.even_speeds[i][j]);
        let moments = shell_moments(recipe, i, j, &rule);
        let degrees: Vec<usize> = (0..moments[0].len())
            .step_by(1 + usize::from(like))
            .collect();
        let directions = quadrature::directions(recipe.spheres[i][j], recipe.symmetry, like);
        let sharings = Sharing::split(&directions, &degrees);

        let shell = |(&(speed, _), moments): (&(f64, f64), &Vec<f64>)| {
            let gain = |side: usize| {
                let scale = partners[side].density / partners[side].half_width.powi(3);
                let scaled: Vec<f64> = moments.iter().map(|moment| scale * moment).collect();
                weights::gain(grids[side], &scaled, reach[side] * speed)
            };
            let reach = reach.map(|r| r * speed);
            let bundle = |sharing: &Sharing| Bundle {
                products: (sharing.shares.iter())
                    .map(|share| Product::new(recipe, grids, share.clone(), reach, ratio, tables))
                    .collect(),
                carriers: sharing.carriers.clone(),
            };
            Shell {
                bundles: sharings.iter().map(bundle).collect(),
                gain: sides.clone().map(gain).collect(),
            }
        };
        let shells = rule.iter().zip(&moments).map(shell).collect();

        // In a box as wide as the cut-off, only pairs beyond the cut-off meet a periodic image.
        let loss_width = if recipe.corrected {
            light.half_width.max(cutoff)
        } else {
            light.half_width
        };
        let rates: Vec<(f64, f64)> = rule
            .iter()
            .zip(&moments)
            .map(|(point, b)| (point.0, b[0]))
            .collect();
        let exact_loss = weights::loss(recipe.grid, loss_width, &rates);
        let is_glancing = recipe.corrected && are_disparate(heavy.half_width, light.half_width);
        let target = |side: usize| {
            let loss = if side == 0 && is_glancing {
                let rule = quadrature::with_swaps(&directions, recipe.symmetry);
                &weights::loss_along(recipe.grid, loss_width, &rates, &rule)
            } else {
                &exact_loss
            };
            let (width, own) = (components[order[side]].half_width, grids[side]);
            // For those errors to cancel, the loss must also see the light species as the gain does.
            let seen = if side == 1 && is_glancing {
                own
            } else {
                recipe.grid
            };
            let modes =
                axes(recipe.grid, seen).map(|axes| tables.real_modes(axes, width / loss_width));
            Target {
                species: order[side],
                grid: own,
                resize: (own != recipe.grid).then(|| Resize {
                    down: axes(recipe.grid, own).map(|axes| tables.coarsening(axes)),
                    up: axes(own, recipe.grid).map(|axes| tables.sampling(axes, 1.0, 0.0)),
                }),
                unshifted: own.shape().map(|points| tables.plain_phases(points, 0.0)),
                analysis: modes.map(|[analysis, _]| analysis),
                synthesis: modes.map(|[_, synthesis]| synthesis),
                loss: loss
                    .iter()
                    .map(|weight| weight * partners[side].density)
                    .collect(),
            }
        };
        let targets = sides.map(target).collect();
        let zoom = (ratio != 1.0).then(|| Zoom {
            unshifted: axes(grids[1], grids[0]).map(|axes| tables.sampling(axes, ratio, 0.0)),
            modes: axes(grids[0], grids[1]).map(|axes| tables.half_modes(axes, ratio)),
            phases: grids[1]
                .shape()
                .map(|points| tables.plain_phases(points, coordinate(points, 0))),
        });
        Self {
            targets,
            ratio,
            zoom,
            loses_in_own_box: loss_width == heavy.half_width,
            coefficients: moments[0].len(),
            shells,
        }
    }

    /// The target whose molecules the target at `side` collides with.
    pub fn partner(&self, side: usize) -> usize {
        self.targets.len() - 1 - side
    }

    /// Each target's species, with its partner's.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let species = || self.targets.iter().map(|target| target.species);
        species().zip(species().rev())
    }

    /// The grid of the heavy factor, on which the products are formed, and that of the light one.
    pub fn grids(&self) -> [Grid; 2] {
        [0, self.partner(0)].map(|side| self.targets[side].grid)
    }

    /// The way to the grid of the target at `side`, if the products are not formed on it.
    pub fn zoom_of(&self, side: usize) -> Option<Zoom> {
        self.zoom.filter(|_| side == 1)
    }

    /// The most carriers of any bundle.
    pub fn most_carriers(&self) -> usize {
        let bundles = self.shells.iter().flat_map(|shell| &shell.bundles);
        bundles
            .map(|bundle| bundle.carriers.len())
            .max()
            .unwrap_or(0)
    }
}

impl Shell {
    /// The number of its products.
    pub fn products(&self) -> usize {
        self.bundles
            .iter()
            .map(|bundle| bundle.products.len())
            .sum()
    }
}

impl Product {
    fn new(
        recipe: &Recipe,
        grids: [Grid; 2],
        (direction, shares): ([f64; 3], Vec<f64>),
        reach: [f64; 2],
        ratio: f64,
        tables: &mut Tables,
    ) -> Self {
        let shape = grids[0].shape();
        let shifts = reach.map(|reach| direction.map(|component| reach * component));
        let heavy = [0, 1, 2].map(|axis| tables.phases(shape[axis], shifts[0][axis]));
        let light = [0, 1, 2].map(|axis| {
            if ratio == 1.0 {
                tables.phases(shape[axis], shifts[1][axis])
            } else {
                tables.sampling(axes(grids[1], grids[0])[axis], ratio, shifts[1][axis].abs())
            }
        });
        let window = [0, 1, 2].map(|axis| {
            if !recipe.corrected && ratio == 1.0 {
                return 0..shape[axis];
            }
            let places = coordinates(shape[axis])
                .map(|xi| [xi + shifts[0][axis], ratio * xi + shifts[1][axis]]);
            let start = places
                .clone()
                .filter(|[heavy, light]| heavy.min(*light) < -1.0)
                .count();
            let end = places
                .filter(|[heavy, light]| heavy.max(*light) <= 1.0)
                .count();
            start..end.max(start)
        });
        Self {
            direction,
            shares,
            shifts,
            tables: [heavy, light],
            window,
        }
    }
}

fn axes(from: Grid, to: Grid) -> [Axes; 3] {
    [0, 1, 2].map(|axis| [from, to].map(|grid| grid.shape()[axis]))
}

/// `w ρ² b_n(ρ)` for each shell, without the trailing degrees that vanish in all of them.
fn shell_moments(recipe: &Recipe, i: usize, j: usize, rule: &[(f64, f64)]) -> Vec<Vec<f64>> {
    let of_shell = |&(speed, weight): &(f64, f64)| -> Vec<f64> {
        // Like molecules cannot tell σ from −σ, so only the even part of the kernel acts.
        let keep = |(n, b): (usize, f64)| {
            if i == j && n % 2 == 1 {
                0.0
            } else {
                weight * speed * speed * b
            }
        };
        (recipe.kernel)(i, j, speed)
            .into_iter()
            .enumerate()
            .map(keep)
            .collect()
    };
    let mut moments: Vec<Vec<f64>> = rule.iter().map(of_shell).collect();
    let last_needed = |b: &Vec<f64>| {
        b.iter()
            .rposition(|moment| moment.abs() > 1e-13 * b[0].abs())
    };
    let degree = moments.iter().filter_map(last_needed).max().unwrap_or(0);
    moments.iter_mut().for_each(|b| b.truncate(degree + 1));
    moments
}
