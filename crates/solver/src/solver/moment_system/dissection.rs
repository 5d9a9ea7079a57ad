//! Sparse systems of dense groups that couple only through a few blocks, by nested dissection.
//!
//! Each block that a group reads from outside becomes an unknown of its own, a *copy*, with one
//! producer and one consumer. A set of groups then reduces to a dense map from the copies that it
//! reads to those that it produces. Halves are merged until none is left, which takes
//! O(n^1.5) work in two dimensions, and O(n) in one.
//!
//! Each rank first reduces a part of the groups. In each later *stage*, every second rank that is left
//! merges its neighbour's map with its own.

use std::collections::HashMap;
use std::ops::Range;

use boltzmix_core::ranks::Ranks;
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Accum, MatMut, Par};
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::bisection::Places;
use super::skyline::Skyline;

/// The equations of some blocks of unknowns.
pub struct Group {
    /// Its own blocks. Those of all groups follow one another from zero.
    pub own: Range<usize>,
    /// The other blocks that it reads.
    pub foreign: Vec<usize>,
    /// With the rows of `own`, and the columns of `own` and then of `foreign`.
    pub matrix: DMatrix<f64>,
}

/// The factors of a system.
pub struct Factorised {
    /// The unknowns in a block.
    size: usize,
    /// The blocks, with the copies.
    blocks: usize,
    /// This rank's steps in each stage.
    stages: Vec<Levels>,
    ranks: Ranks,
}

/// Steps in the order of elimination. Those of one level share no block that they change.
type Levels = Vec<Vec<Step>>;

/// The elimination of the blocks `inner` from the equations `rows` in the unknowns `columns`.
struct Step {
    inner: Vec<usize>,
    rows: Vec<usize>,
    columns: Vec<usize>,
    pivot: PartialPivLu<f64>,
    /// Of `rows` and `inner`.
    lower: Skyline,
    /// Of `inner` and `columns`, divided by the pivot.
    upper: Skyline,
}

/// A dense part of the system. A copy's own coefficient of one is left out until it is eliminated.
struct Front {
    rows: Vec<usize>,
    columns: Vec<usize>,
    matrix: DMatrix<f64>,
}

/// What the recursion shares.
struct Dissection<'a> {
    size: usize,
    /// The blocks that are no copies.
    originals: usize,
    /// By group, the first of the copies that it reads.
    firsts: Vec<usize>,
    /// By block, its copies.
    copies: Vec<Vec<usize>>,
    places: &'a Places,
    group: &'a (dyn Fn(usize) -> Group + Sync),
}

impl Factorised {
    /// Factorises the groups that `group` makes, of blocks of `size`. Each has its
    /// [`Group::foreign`] in `foreign`. `None` if the system is singular.
    pub fn new(
        size: usize,
        originals: usize,
        places: &Places,
        foreign: &[Vec<usize>],
        group: &(dyn Fn(usize) -> Group + Sync),
        ranks: &Ranks,
    ) -> Option<Self> {
        let (mut firsts, mut copies, mut blocks) =
            (Vec::new(), vec![Vec::new(); originals], originals);
        for read in foreign {
            firsts.push(blocks);
            (read.iter().zip(blocks..)).for_each(|(&block, copy)| copies[block].push(copy));
            blocks += read.len();
        }
        let dissection = Dissection {
            size,
            originals,
            firsts,
            copies,
            places,
            group,
        };
        let mut all: Vec<usize> = (0..foreign.len()).collect();
        let stages = dissection.stages(&mut all, ranks)?;
        Some(Self {
            size,
            blocks,
            stages,
            ranks: ranks.clone(),
        })
    }

    /// The solutions for right-hand sides in columns.
    pub fn solve(&self, sides: &DMatrix<f64>) -> DMatrix<f64> {
        if sides.ncols() == 0 {
            return sides.clone();
        }
        let mut all = sides
            .clone()
            .resize_vertically(self.blocks * self.size, 0.0);
        for levels in &self.stages {
            for steps in levels {
                let eliminate = |step: &Step| {
                    let [mut inner, mut rows] =
                        [&step.inner, &step.rows].map(|blocks| self.select(&all, blocks));
                    step.pivot.solve_in_place(view(&mut inner));
                    step.lower.subtract_product(&inner, &mut rows);
                    [inner, rows]
                };
                let found: Vec<_> = steps.par_iter().map(eliminate).collect();
                for (step, [inner, rows]) in steps.iter().zip(found) {
                    self.replace(&mut all, &step.inner, &inner);
                    self.replace(&mut all, &step.rows, &rows);
                }
            }
            let last = levels.last().into_iter().flatten();
            self.publish(last.flat_map(|step| &step.rows), &mut all);
        }
        for levels in self.stages.iter().rev() {
            for steps in levels.iter().rev() {
                let substitute = |step: &Step| {
                    let [mut inner, known] =
                        [&step.inner, &step.columns].map(|blocks| self.select(&all, blocks));
                    step.upper.subtract_product(&known, &mut inner);
                    inner
                };
                let found: Vec<_> = steps.par_iter().map(substitute).collect();
                for (step, inner) in steps.iter().zip(found) {
                    self.replace(&mut all, &step.inner, &inner);
                }
            }
            let steps = levels.iter().flatten();
            self.publish(steps.flat_map(|step| &step.inner), &mut all);
        }
        all.resize_vertically(sides.nrows(), 0.0)
    }

    /// The rows of some blocks.
    fn select(&self, all: &DMatrix<f64>, blocks: &[usize]) -> DMatrix<f64> {
        let mut values = Vec::with_capacity(blocks.len() * self.size * all.ncols());
        for column in all.column_iter() {
            for block in blocks {
                values.extend_from_slice(&column.as_slice()[block * self.size..][..self.size]);
            }
        }
        DMatrix::from_vec(blocks.len() * self.size, all.ncols(), values)
    }

    /// The reverse.
    fn replace(&self, all: &mut DMatrix<f64>, blocks: &[usize], rows: &DMatrix<f64>) {
        for (mut column, own) in all.column_iter_mut().zip(rows.column_iter()) {
            for (block, values) in blocks.iter().zip(own.as_slice().chunks_exact(self.size)) {
                column.as_mut_slice()[block * self.size..][..self.size].copy_from_slice(values);
            }
        }
    }

    /// Gives every rank the values that each has found in its own `blocks`.
    fn publish<'a>(&self, blocks: impl Iterator<Item = &'a usize>, all: &mut DMatrix<f64>) {
        if self.ranks.count() == 1 {
            return;
        }
        let blocks: Vec<usize> = blocks.copied().collect();
        let own = self.select(all, &blocks).transpose();
        let (values, blocks) = (
            self.ranks.gather(own.data.into()),
            self.ranks.gather(blocks),
        );
        let rows = DMatrix::from_row_slice(blocks.len() * self.size, all.ncols(), &values);
        self.replace(all, &blocks, &rows);
    }
}

impl Front {
    /// Hands this rank's front to another, if it has one, and takes any that is handed to it.
    fn pass(leaving: Option<(usize, Self)>, size: usize, ranks: &Ranks) -> Option<Self> {
        let (mut blocks, mut values) = (
            vec![Vec::new(); ranks.count()],
            vec![Vec::new(); ranks.count()],
        );
        if let Some((
            to,
            Self {
                rows,
                columns,
                matrix,
            },
        )) = leaving
        {
            blocks[to] = [vec![rows.len()], rows, columns].concat();
            values[to] = matrix.data.into();
        }
        let (blocks, values) = (ranks.swap(blocks).concat(), ranks.swap(values).concat());
        let (&height, blocks) = blocks.split_first()?;
        let (rows, columns) = blocks.split_at(height);
        Some(Self {
            matrix: DMatrix::from_vec(rows.len() * size, columns.len() * size, values),
            rows: rows.into(),
            columns: columns.into(),
        })
    }
}

impl Dissection<'_> {
    /// This rank's steps in each stage of the elimination of all `groups`.
    fn stages(&self, groups: &mut [usize], ranks: &Ranks) -> Option<Vec<Levels>> {
        let (rank, own) = (ranks.rank(), self.part(groups, ranks.rank(), ranks.count()));
        let mut reduced = (!own.is_empty()).then(|| self.reduce(own));
        let (mut stages, mut front, mut distance) = (Vec::new(), None, 1);
        loop {
            if ranks.any(matches!(reduced, Some(None))) {
                return None;
            }
            let (merged, levels) = reduced.flatten().unzip();
            stages.push(levels.unwrap_or_default());
            front = merged.or(front);
            if distance >= ranks.count() {
                return Some(stages);
            }
            let leaving = front.take_if(|_| rank % (2 * distance) == distance);
            let arriving = Front::pass(leaving.map(|own| (rank - distance, own)), self.size, ranks);
            reduced = arriving.map(|other| {
                let (merged, step) =
                    self.eliminate(front.take().into_iter().chain([other]).collect())?;
                Some((merged, vec![vec![step]]))
            });
            distance *= 2;
        }
    }

    /// The groups of one of `count` ranks. Those that are merged first lie side by side.
    fn part<'g>(&self, groups: &'g mut [usize], rank: usize, count: usize) -> &'g mut [usize] {
        if count == 1 {
            return groups;
        }
        self.places.sort(groups);
        let half = count.next_power_of_two() / 2;
        let (first, second) = groups.split_at_mut(groups.len() * half / count);
        match rank < half {
            true => self.part(first, rank, half),
            false => self.part(second, rank - half, count - half),
        }
    }

    /// What is left of some groups, and the steps that lead there.
    fn reduce(&self, groups: &mut [usize]) -> Option<(Front, Levels)> {
        let (fronts, mut levels) = match *groups {
            [only] => (vec![self.front(only)], Vec::new()),
            _ => {
                self.places.sort(groups);
                let (first, second) = groups.split_at_mut(groups.len() / 2);
                let (first, second) = rayon::join(|| self.reduce(first), || self.reduce(second));
                // The second half is no smaller, so it has no fewer levels.
                let ((first, fewer), (second, mut levels)) = (first?, second?);
                (levels.iter_mut().zip(fewer)).for_each(|(steps, more)| steps.extend(more));
                (vec![first, second], levels)
            }
        };
        let (front, step) = self.eliminate(fronts)?;
        levels.push(vec![step]);
        Some((front, levels))
    }

    /// A group's equations, and those that make the copies of its blocks.
    fn front(&self, index: usize) -> Front {
        let Group {
            own,
            foreign,
            matrix,
        } = (self.group)(index);
        let produced = own
            .clone()
            .flat_map(|block| self.copies[block].iter().map(move |&copy| (block, copy)));
        let (sources, copies): (Vec<usize>, Vec<usize>) = produced.unzip();
        let (size, first) = (self.size, self.firsts[index]);
        let mut matrix = matrix.resize_vertically((own.len() + copies.len()) * size, 0.0);
        for (row, source) in (own.len()..).zip(sources) {
            let corner = (row * size, (source - own.start) * size);
            matrix.view_mut(corner, (size, size)).fill_diagonal(-1.0);
        }
        Front {
            rows: own.clone().chain(copies).collect(),
            columns: own.chain(first..first + foreign.len()).collect(),
            matrix,
        }
    }

    /// Merges fronts, and eliminates each block whose equation and whose reader are both in them.
    fn eliminate(&self, fronts: Vec<Front>) -> Option<(Front, Step)> {
        let size = self.size;
        let mut columns: Vec<usize> = fronts
            .iter()
            .flat_map(|front| front.columns.clone())
            .collect();
        columns.sort_unstable();
        let (mut inner, rows): (Vec<usize>, Vec<usize>) = (fronts.iter())
            .flat_map(|front| &front.rows)
            .partition(|row| columns.binary_search(row).is_ok());
        inner.sort_unstable();
        columns.retain(|column| inner.binary_search(column).is_err());

        // Each block's part, inner or outer, and its first row or column there.
        let places = |outer: &[usize]| -> HashMap<usize, (usize, usize)> {
            let parts = [&inner[..], outer].into_iter().enumerate();
            parts
                .flat_map(|(part, blocks)| {
                    (blocks.iter().enumerate()).map(move |(at, &block)| (block, (part, at * size)))
                })
                .collect()
        };
        let (row_places, column_places) = (places(&rows), places(&columns));
        let mut parts = [inner.len(), rows.len()].map(|height| {
            [inner.len(), columns.len()].map(|width| DMatrix::zeros(height * size, width * size))
        });
        for front in fronts {
            let targets: Vec<(usize, usize)> =
                front.rows.iter().map(|row| row_places[row]).collect();
            for (index, source) in front.matrix.column_iter().enumerate() {
                let (column_part, first) = column_places[&front.columns[index / size]];
                for (values, &(part, row)) in source.as_slice().chunks_exact(size).zip(&targets) {
                    let mut column = parts[part][column_part].column_mut(first + index % size);
                    column.as_mut_slice()[row..row + size].copy_from_slice(values);
                }
            }
        }
        let [[mut pivot, mut upper], [mut lower, mut matrix]] = parts;
        for unknown in (0..pivot.nrows()).filter(|unknown| inner[unknown / size] >= self.originals)
        {
            pivot[(unknown, unknown)] += 1.0;
        }
        let pivot = view(&mut pivot).partial_piv_lu();
        let is_regular = (0..pivot.U().nrows()).all(|row| pivot.U()[(row, row)].is_normal());
        is_regular.then_some(())?;
        pivot.solve_in_place(view(&mut upper));
        let [sum, left, right] = [&mut matrix, &mut lower, &mut upper].map(view);
        matmul(sum, Accum::Add, left, right, -1.0, Par::Seq);
        let front = Front {
            rows: rows.clone(),
            columns: columns.clone(),
            matrix,
        };
        let step = Step {
            inner,
            rows,
            columns,
            pivot,
            lower: Skyline::new(&lower),
            upper: Skyline::new(&upper),
        };
        Some((front, step))
    }
}

fn view(matrix: &mut DMatrix<f64>) -> MatMut<'_, f64> {
    let (rows, columns) = matrix.shape();
    MatMut::from_column_major_slice_mut(matrix.as_mut_slice(), rows, columns)
}

#[cfg(test)]
mod tests {
    use super::*;
    use boltzmix_core::math::seeded;
    use boltzmix_core::ranks::threads::on_each;

    #[test]
    fn a_torus_of_groups_is_solved_as_its_dense_matrix_is() {
        let (size, mut random) = (3, seeded(1));
        for [columns, rows] in [[1, 1], [2, 1], [7, 1], [4, 3]] {
            let count = columns * rows;
            let beside = |group: usize| {
                let (i, j) = (group % columns, group / columns);
                vec![
                    2 * (j * columns + (i + 1) % columns),
                    2 * ((j + 1) % rows * columns + i) + 1,
                ]
            };
            let foreign: Vec<Vec<usize>> = (0..count).map(beside).collect();
            let places = Places {
                centres: Vec::from_iter(
                    (0..count).map(|g| [(g % columns) as f64, (g / columns) as f64]),
                ),
                neighbours: Vec::from_iter(foreign.iter().map(|own| vec![own[0] / 2, own[1] / 2])),
            };
            let matrices: Vec<DMatrix<f64>> = (0..count)
                .map(|_| {
                    DMatrix::from_fn(2 * size, 4 * size, |i, j| {
                        random() - 0.5 + f64::from(i == j)
                    })
                })
                .collect();
            let exact = DMatrix::from_fn(2 * count * size, 2, |_, _| random());
            let mut sides = DMatrix::zeros(exact.nrows(), 2);
            for (group, matrix) in matrices.iter().enumerate() {
                let blocks = [
                    2 * group,
                    2 * group + 1,
                    foreign[group][0],
                    foreign[group][1],
                ];
                let read: Vec<usize> = blocks
                    .iter()
                    .flat_map(|b| b * size..(b + 1) * size)
                    .collect();
                sides
                    .rows_mut(2 * group * size, 2 * size)
                    .copy_from(&(matrix * exact.select_rows(&read)));
            }
            let group = |index: usize| Group {
                own: 2 * index..2 * index + 2,
                foreign: foreign[index].clone(),
                matrix: matrices[index].clone(),
            };
            for ranks in 1..=5 {
                let solutions = on_each(ranks, |ranks| {
                    let factors =
                        Factorised::new(size, 2 * count, &places, &foreign, &group, ranks);
                    factors.unwrap().solve(&sides)
                });
                assert!(solutions.iter().all(|found| (found - &exact).amax() < 1e-9));
            }
        }
    }
}
