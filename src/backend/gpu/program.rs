//! The collision operator as a list of kernel runs over numbered slots. It needs no device.

use super::source::Kernel;
use super::types::{self, Job, NO_SLOT};
use crate::collision::{Plan, Product, TableId, Term};

/// Partial sums per gain spectrum, which lets that many workgroups add to it at once.
const LANES: u32 = 4;
/// The most products summed before one forward transform.
const GROUP: usize = 8;

// The slots of one pair of nodes. Each side, heavy or light, has a deviation followed by f itself.
const INPUTS: u32 = 0;
const SPECTRA: u32 = 4;
const SUMS: u32 = 6;
const FIXED_SLOTS: u32 = SUMS + 2 * LANES;
/// Four regions follow, each with a slot per product in flight.
const REGIONS: u32 = 4;

/// The fewest and the most products in flight. The loss term needs four slots of a region.
pub const WIDTHS: std::ops::RangeInclusive<usize> = 4..=24;

/// The slots that a pair of nodes needs with `width` products in flight.
pub fn slots(width: usize) -> usize {
    (FIXED_SLOTS + REGIONS * width as u32) as usize
}

/// One dispatch, to be repeated for each batch of node pairs.
pub struct Step {
    /// The kernel.
    pub kernel: Kernel,
    /// Its jobs in [`Program::jobs`].
    pub jobs: std::ops::Range<u32>,
    /// The term's heavy and light species.
    pub species: [u32; 2],
    /// The term's ratio of boxes.
    pub ratio: f32,
    /// The length of the axis that a matrix acts on.
    pub points: u32,
    /// −1 for inverse transforms.
    pub sign: f32,
    /// The slots read and written, for one pair of nodes.
    pub traffic: usize,
}

/// The steps and the tables that they index.
#[derive(Default)]
pub struct Program {
    /// In order.
    pub steps: Vec<Step>,
    /// The jobs of all steps.
    pub jobs: Vec<Job>,
    /// The products of all terms.
    pub products: Vec<types::Product>,
    /// Phases, matrices and weights, each starting on a multiple of four.
    pub tables: Vec<f32>,
}

/// Products that are summed and then share a weight for each side.
struct Group<'a> {
    products: &'a [Product],
    weights: Vec<u32>,
}

struct Recorder<'a> {
    plan: &'a Plan,
    term: &'a Term,
    program: Program,
    /// Where each of the plan's tables starts, in vectors of four.
    offsets: Vec<u32>,
    /// Phases that are all one.
    no_phases: u32,
    /// A function of |k|² that is one.
    no_weight: u32,
    width: u32,
    quads: usize,
    /// The partial sums that hold something so far.
    lanes_used: u32,
}

impl Program {
    /// Records a plan with `width` products in flight.
    pub fn record(plan: &Plan, width: usize) -> Self {
        let mut program = Self::default();
        let offsets = plan
            .tables
            .iter()
            .map(|table| program.table(table.iter().copied()))
            .collect();
        let no_phases = program.table([1.0, 0.0].repeat(plan.grid.along.max(plan.grid.across)));
        let no_weight = program.table(vec![1.0; plan.grid.largest_wave_square() + 1]);
        let quads = plan
            .terms
            .iter()
            .map(|term| term.coefficients.div_ceil(4))
            .max()
            .unwrap_or(1);
        let (term, width) = (&plan.terms[0], width as u32);
        let mut recorder = Recorder {
            plan,
            term,
            program,
            offsets,
            no_phases,
            no_weight,
            width,
            quads,
            lanes_used: 0,
        };
        for (index, term) in plan.terms.iter().enumerate() {
            (recorder.term, recorder.lanes_used) = (term, 0);
            recorder.spectra();
            recorder.gain();
            recorder.finish(index);
        }
        recorder.program
    }

    fn table(&mut self, values: impl IntoIterator<Item = f64>) -> u32 {
        let offset = self.tables.len() / 4;
        self.tables
            .extend(values.into_iter().map(|value| value as f32));
        self.tables
            .resize(self.tables.len().next_multiple_of(4), 0.0);
        offset as u32
    }
}

impl<'a> Recorder<'a> {
    fn sides(&self) -> u32 {
        self.term.targets.len() as u32
    }

    fn regions(&self) -> [u32; 4] {
        [0, 1, 2, 3].map(|region| FIXED_SLOTS + region * self.width)
    }

    /// A job that takes a whole slot to another with the same table on each axis.
    fn job(&self, input: u32, output: u32, table: u32) -> Job {
        Job {
            input,
            output,
            table,
            fast_table: table,
            end: self.plan.grid.along as u32,
            ..Default::default()
        }
    }

    fn step(&mut self, kernel: Kernel, jobs: impl IntoIterator<Item = Job>) -> &mut Step {
        let first = self.program.jobs.len();
        self.program.jobs.extend(jobs);
        let traffic = |job: &Job| match kernel {
            Kernel::Product => 2 * job.count + 1 + u32::from(job.input != NO_SLOT),
            Kernel::Accumulate(_) => job.count + 1 + u32::from(job.input != NO_SLOT),
            Kernel::Weigh => job.count + 1,
            Kernel::Deviation => 3,
            Kernel::Loss => 8,
            _ => 2,
        };
        self.program.steps.push(Step {
            kernel,
            jobs: first as u32..self.program.jobs.len() as u32,
            species: [0, self.term.partner(0)].map(|side| self.term.targets[side].species as u32),
            ratio: self.term.ratio as f32,
            points: 0,
            sign: -1.0,
            traffic: self.program.jobs[first..].iter().map(traffic).sum::<u32>() as usize,
        });
        self.program
            .steps
            .last_mut()
            .expect("a step was just pushed")
    }

    /// Multiplies one axis of each (input, output) by its matrix.
    fn matrices(&mut self, axis: usize, moves: impl IntoIterator<Item = (u32, u32, TableId)>) {
        let jobs: Vec<Job> = moves
            .into_iter()
            .map(|(input, output, id)| self.job(input, output, self.offsets[id]))
            .collect();
        self.step(Kernel::Matrix, jobs).points = self.plan.grid.shape()[axis] as u32;
    }

    fn spectra(&mut self) {
        let gathers: Vec<Job> = (0..self.sides())
            .map(|side| self.job(NO_SLOT, INPUTS + 2 * side, 0))
            .collect();
        self.step(Kernel::Deviation, gathers);
        let sides = if self.term.transfer.is_some() {
            1
        } else {
            self.sides()
        };
        for (kernel, first, stride) in [(Kernel::ShiftYz, INPUTS, 2), (Kernel::ShiftX, SPECTRA, 1)]
        {
            let jobs: Vec<Job> = (0..sides)
                .map(|side| self.job(first + stride * side, SPECTRA + side, self.no_phases))
                .collect();
            self.step(kernel, jobs).sign = 1.0;
        }
    }

    fn gain(&mut self) {
        let (term, width) = (self.term, self.width as usize);
        let size = if term.is_isotropic() {
            GROUP.min(width)
        } else {
            1
        };
        let mut batch: Vec<Group> = Vec::new();
        for shell in &term.shells {
            let padding = 4 * self.quads - term.coefficients;
            let mut padded =
                |table: &Vec<f64>| {
                    let rows = table.chunks_exact(term.coefficients);
                    self.program.table(rows.flat_map(|row| {
                        row.iter().copied().chain(std::iter::repeat_n(0.0, padding))
                    }))
                };
            let weights: Vec<u32> = shell.gain.iter().map(&mut padded).collect();
            for products in shell.products.chunks(size) {
                if batch
                    .iter()
                    .map(|group| group.products.len())
                    .sum::<usize>()
                    + products.len()
                    > width
                {
                    self.batch(&std::mem::take(&mut batch));
                }
                batch.push(Group {
                    products,
                    weights: weights.clone(),
                });
            }
        }
        self.batch(&batch);
    }

    fn batch(&mut self, groups: &[Group<'a>]) {
        let [first, second, shifted, transformed] = self.regions();
        let first_product = self.shift(groups.iter().flat_map(|group| group.products).collect());
        let mut next = first_product;
        let job = |(index, group): (u32, &Group)| {
            let (first, count) = (next, group.products.len() as u32);
            next += count;
            let input = if self.term.transfer.is_some() {
                second + index
            } else {
                NO_SLOT
            };
            Job {
                input,
                output: transformed + index,
                first,
                count,
                ..Default::default()
            }
        };
        let jobs: Vec<Job> = (0..).zip(groups).map(job).collect();
        self.step(Kernel::Product, jobs.clone());

        let mut inputs = [transformed; 2];
        if let Some(transfer) = self.term.transfer {
            let each = 0..groups.len() as u32;
            for (axis, (from, to)) in [(second, shifted), (shifted, first), (first, second)]
                .into_iter()
                .enumerate()
            {
                self.matrices(
                    axis,
                    each.clone()
                        .map(|index| (from + index, to + index, transfer[axis])),
                );
            }
            let planes: Vec<Job> = each
                .map(|index| self.job(second + index, second + index, self.no_phases))
                .collect();
            self.step(Kernel::ShiftYz, planes).sign = 1.0;
            inputs[1] = second;
        }

        let share = groups.len().div_ceil(LANES as usize);
        let mut sums = Vec::new();
        for side in 0..self.sides() {
            let part = |(index, (group, job)): (u32, (&Group, &Job))| Job {
                first: job.first,
                ..self.job(
                    inputs[side as usize] + index,
                    NO_SLOT,
                    group.weights[side as usize],
                )
            };
            let parts: Vec<Job> = (0..).zip(groups.iter().zip(&jobs)).map(part).collect();
            for (lane, parts) in (0..).zip(parts.chunks(share)) {
                let output = SUMS + side * LANES + lane;
                let input = if lane < self.lanes_used {
                    output
                } else {
                    NO_SLOT
                };
                let (first, count) = (self.program.jobs.len() as u32, parts.len() as u32);
                sums.push(Job {
                    input,
                    output,
                    first,
                    count,
                    ..Default::default()
                });
                self.program.jobs.extend(parts);
            }
        }
        self.lanes_used = self.lanes_used.max(sums.len() as u32 / self.sides());
        self.step(Kernel::Accumulate(self.quads), sums);
    }

    /// Shifts the light species fully and the heavy one along x. Gives the first product's index.
    fn shift(&mut self, products: Vec<&Product>) -> u32 {
        let [heavy_region, light_region, shifted, spare] = self.regions();
        let first_product = self.program.products.len() as u32;
        let own_box = self.term.transfer.is_some();
        let light_source = if own_box {
            INPUTS + 2
        } else {
            SPECTRA + self.term.partner(0) as u32
        };
        // Products with the same σ_x share their shifts along x.
        let mut along: Vec<[TableId; 2]> = Vec::new();
        let mut planes = Vec::new();
        for (index, product) in (0..).zip(&products) {
            let tables = product.tables.map(|tables| tables[0]);
            if along.last() != Some(&tables) {
                along.push(tables);
            }
            let shared = along.len() as u32 - 1;
            let [heavy, light] = product
                .tables
                .map(|tables| tables.map(|id| self.offsets[id]));
            let start = product.window.clone().map(|window| window.start as u32);
            let end = product.window.clone().map(|window| window.end as u32);
            planes.push(Job {
                fast_table: light[1],
                start: start[0],
                end: end[0],
                ..self.job(light_region + shared, shifted + index, light[2])
            });
            let [heavy_shift, light_shift] =
                product.shifts.map(|shift| shift.map(|value| value as f32));
            self.program.products.push(types::Product {
                direction: product.direction.unit.map(|value| value as f32),
                weight: product.direction.weight as f32,
                heavy_shift,
                heavy_slot: heavy_region + shared,
                light_shift,
                light_slot: shifted + index,
                start,
                table: heavy[2],
                end,
                fast_table: heavy[1],
            });
        }
        let moves = |side: usize, source: u32, region: u32| {
            (region..)
                .zip(&along)
                .map(move |(slot, ids)| (source, slot, ids[side]))
        };
        let by_fft = moves(0, SPECTRA, heavy_region)
            .chain(moves(1, light_source, light_region).filter(|_| !own_box));
        let jobs: Vec<Job> = by_fft
            .map(|(input, output, id)| self.job(input, output, self.offsets[id]))
            .collect();
        self.step(Kernel::ShiftX, jobs);
        if own_box {
            let each = || (spare..).zip(planes.iter().zip(&products));
            self.matrices(0, moves(1, light_source, light_region));
            self.matrices(
                1,
                each().map(|(slot, (job, product))| (job.input, slot, product.tables[1][1])),
            );
            self.matrices(
                2,
                each().map(|(slot, (job, product))| (slot, job.output, product.tables[1][2])),
            );
        } else {
            self.step(Kernel::ShiftYz, planes);
        }
        first_product
    }

    /// Returns the gains to velocity space, convolves for the frequencies, and adds both in.
    fn finish(&mut self, term_index: usize) {
        let (plan, term, sides) = (self.plan, self.term, 0..self.sides());
        let lanes = |side| Job {
            first: SUMS + side * LANES,
            count: self.lanes_used,
            ..self.job(NO_SLOT, SPECTRA + side, self.no_weight)
        };
        let sums: Vec<Job> = sides.clone().map(lanes).collect();
        self.step(Kernel::Weigh, sums);
        for (kernel, axis) in [(Kernel::ShiftX, 0), (Kernel::ShiftYz, 1)] {
            let table = self.offsets[plan.unshifted[axis]];
            let jobs: Vec<Job> = sides
                .clone()
                .map(|side| self.job(SPECTRA + side, SPECTRA + side, table))
                .collect();
            self.step(kernel, jobs);
        }

        // Slot 2·side + i of a region holds the convolution of input i of that side's partner.
        let [a, b, ..] = self.regions();
        let each = 0..2 * self.sides();
        let target = |slot: u32| &term.targets[slot as usize / 2];
        let partner = |slot: u32| 2 * term.partner(slot as usize / 2) as u32 + slot % 2;
        self.matrices(
            0,
            each.clone().map(|slot| {
                (
                    INPUTS + partner(slot),
                    a + slot,
                    target(partner(slot)).analysis[0],
                )
            }),
        );
        for (axis, from, to) in [(1, a, b), (2, b, a)] {
            self.matrices(
                axis,
                each.clone()
                    .map(|slot| (from + slot, to + slot, target(partner(slot)).analysis[axis])),
            );
        }
        let losses: Vec<u32> = term
            .targets
            .iter()
            .map(|target| self.program.table(target.loss.iter().copied()))
            .collect();
        let weigh = |slot| Job {
            first: a + slot,
            count: 1,
            ..self.job(NO_SLOT, a + slot, losses[slot as usize / 2])
        };
        let weighings: Vec<Job> = each.clone().map(weigh).collect();
        self.step(Kernel::Weigh, weighings);
        for (axis, from, to) in [(0, a, b), (1, b, a), (2, a, b)] {
            self.matrices(
                axis,
                each.clone()
                    .map(|slot| (from + slot, to + slot, target(slot).synthesis[axis])),
            );
        }

        let add = |side: u32| {
            let species = target(2 * side).species;
            let absent = |terms: &[Term]| {
                terms
                    .iter()
                    .flat_map(|term| &term.targets)
                    .all(|target| target.species != species)
            };
            let (start, end) = (
                absent(&plan.terms[..term_index]).into(),
                absent(&plan.terms[term_index + 1..]).into(),
            );
            Job {
                input: INPUTS + 2 * side,
                output: SPECTRA + side,
                first: b + 2 * side,
                start,
                end,
                ..Default::default()
            }
        };
        self.step(Kernel::Loss, sides.map(add));
    }
}
