//! The collision term at two nodes, on the collision grid: gain, loss and floor.

use boltzmix_core::collision::{Equilibria, FLOOR_ONSET, Plan, Term, loss_wave};
use boltzmix_core::velocity::{Maxwellian, coordinates};

use super::gain::{Gain, matrices};
use super::lanes::{Aligned, Double, Lanes, Pack, Single, zero};
use super::real::Real;
use super::separable::{Separable, packs};
use super::tally::{Part, Tally};
use super::transpose::Transpose;
use crate::{Monitor, Precision};

/// One thread's share of a collision term.
pub struct Job<'a> {
    /// The operator.
    pub plan: &'a Plan,
    /// The Maxwellians of all nodes.
    pub equilibria: &'a Equilibria,
    /// Counts the products, and may cut the job short.
    pub monitor: &'a Monitor,
    /// The index of the first node here.
    pub first_node: usize,
    /// f minus its base, at one or two nodes.
    pub deviation: &'a [f64],
    /// Receives this job's share of their collision term. It starts at zero, as `frequency` does.
    pub rate: &'a mut [f64],
    /// Is shown each term, and `rate` once that is in it.
    pub observe: &'a mut dyn FnMut(&Term, &[f64]),
    /// Receives their collision frequency. The job that has it also does the loss term.
    pub frequency: Option<&'a mut [f64]>,
    /// This job takes every `parts`-th shell, starting at `part`.
    pub part: usize,
    /// See `part`.
    pub parts: usize,
}

/// Working storage for jobs on one grid.
pub trait Worker: Send {
    /// Does a job.
    fn run(&mut self, job: Job) -> Tally;
}

/// A worker on the widest vectors that the processor has and the rows of a plan's grids fill.
pub fn worker(plan: &Plan, precision: Precision) -> Box<dyn Worker> {
    let mut workers = workers(plan, precision);
    workers.next().expect("the scalar worker always exists")
}

/// A worker for each usable instruction set, the fastest first. Where f32 would not fill the vectors,
/// f64 may.
pub fn workers(plan: &Plan, precision: Precision) -> impl Iterator<Item = Box<dyn Worker>> {
    fn with<S: Lanes>(simd: Option<S>, plan: &Plan) -> impl Iterator<Item = Box<dyn Worker>> {
        let mut grids = plan.terms.iter().flat_map(Term::grids).chain([plan.grid]);
        let usable = simd.filter(|_| grids.all(|grid| grid.across.is_multiple_of(S::WIDTH)));
        (usable.into_iter()).map(|simd| Box::new(Workspace::new(simd, plan)) as Box<dyn Worker>)
    }
    fn single<S: Transpose>(
        simd: Option<S>,
        plan: &Plan,
        precision: Precision,
    ) -> impl Iterator<Item = Box<dyn Worker>> {
        with(
            simd.filter(|_| precision == Precision::Single).map(Single),
            plan,
        )
    }
    let found = std::iter::empty();
    #[cfg(target_arch = "x86_64")]
    let found = found
        .chain(single(pulp::x86::V4::try_new(), plan, precision))
        .chain(single(pulp::x86::V3::try_new(), plan, precision))
        .chain(with(pulp::x86::V4::try_new().map(Double), plan))
        .chain(with(pulp::x86::V3::try_new().map(Double), plan));
    #[cfg(target_arch = "aarch64")]
    let found = found
        .chain(single(pulp::aarch64::Neon::try_new(), plan, precision))
        .chain(with(pulp::aarch64::Neon::try_new().map(Double), plan));
    found.chain(with(Some(Double(pulp::Scalar::new())), plan))
}

struct Workspace<S: Lanes> {
    passes: Separable<S>,
    gain: Gain<S>,
    /// For the heavy and the light species: f minus its base, and f itself.
    inputs: [[Aligned<Pack<S>>; 2]; 2],
    scratch: [Aligned<Pack<S>>; 2],
    convolution: Aligned<Pack<S>>,
    values: [Vec<f64>; 2],
}

impl<S: Lanes> Worker for Workspace<S> {
    fn run(&mut self, mut job: Job) -> Tally {
        let mut tally = Tally::start();
        for term in &job.plan.terms {
            self.add_term(&mut job, term, &mut tally);
            if let [target] = &term.targets[..] {
                job.apply_floors(target.species);
            }
            (job.observe)(term, job.rate);
            tally.lap(Part::Finish, 3);
        }
        tally
    }
}

impl Job<'_> {
    fn nodes(&self) -> std::ops::Range<usize> {
        0..self.deviation.len() / self.plan.layout().values()
    }

    fn distribution(&self, node: usize, species: usize) -> usize {
        self.plan.layout().index(self.first_node + node, species)
    }

    fn place(&self, node: usize, species: usize) -> std::ops::Range<usize> {
        self.plan.layout().place(node, species)
    }

    /// The Maxwellian that is subtracted before the operator acts.
    fn base(&self, node: usize, species: usize) -> Maxwellian {
        if self.nodes().contains(&node) {
            self.equilibria
                .base(self.distribution(node, species), self.plan.corrected)
        } else {
            Maxwellian::EMPTY
        }
    }

    /// Follows a species' last term.
    fn apply_floors(&mut self, species: usize) {
        let Some(frequency) = self.frequency.take() else {
            return;
        };
        let (grid, corrected) = (self.plan.grid, f64::from(self.plan.corrected));
        for node in self.nodes() {
            let (place, index) = (self.place(node, species), self.distribution(node, species));
            let (floor, local) = (self.equilibria.floors[index], self.equilibria.local[index]);
            let [xs, ys, zs] = [0, 1, 2].map(|axis| -> Vec<f64> {
                coordinates(grid.shape()[axis])
                    .map(|xi| local.beta * (xi - local.mean[axis]).powi(2) / FLOOR_ONSET)
                    .collect()
            });
            let deviations = self.deviation[place.clone()].chunks_exact(grid.across);
            let (rate, frequency) = (&mut self.rate[place.clone()], &mut frequency[place]);
            let rows = rate
                .chunks_exact_mut(grid.across)
                .zip(frequency.chunks_exact_mut(grid.across));
            for (index, ((rate, frequency), deviation)) in rows.zip(deviations).enumerate() {
                let slow = xs[index / grid.across] + ys[index % grid.across];
                for (((rate, nu), deviation), z) in
                    rate.iter_mut().zip(frequency).zip(deviation).zip(&zs)
                {
                    let raised = nu.max(floor * (slow + z).min(1.0));
                    *rate -= corrected * deviation * (raised - *nu);
                    *nu = raised;
                }
            }
        }
        self.frequency = Some(frequency);
    }
}

impl<S: Lanes> Workspace<S> {
    fn new(simd: S, plan: &Plan) -> Self {
        let grid = plan.grid;
        let passes = Separable::new(simd, grid);
        let volumes = || [(); 2].map(|()| passes.volume());
        Self {
            gain: Gain::new(simd, plan),
            inputs: [volumes(), volumes()],
            scratch: volumes(),
            convolution: passes.volume(),
            values: [(); 2].map(|()| vec![0.0; grid.volume()]),
            passes,
        }
    }

    fn add_term(&mut self, job: &mut Job, term: &Term, tally: &mut Tally) {
        self.prepare(job, term);
        let light = term.partner(0);
        let bases =
            [0, light].map(|side| [0, 1].map(|node| job.base(node, term.targets[side].species)));
        let shells = term.shells.iter().skip(job.part).step_by(job.parts);
        let shells = shells
            .take_while(|_| job.monitor.check().is_ok())
            .inspect(|shell| job.monitor.count(shell.products() * job.nodes().len()));
        let deviations = [&self.inputs[0][0][..], &self.inputs[light][0][..]];
        self.gain
            .evaluate(job.plan, term, shells, deviations, bases, tally);
        for side in 0..term.targets.len() {
            self.add_gain(job, term, side);
            tally.lap(Part::Finish, 7);
            if job.frequency.is_some() {
                self.subtract_loss(job, term, side);
                tally.lap(Part::Loss, if job.plan.corrected { 28 } else { 14 });
            }
        }
    }

    fn prepare(&mut self, job: &Job, term: &Term) {
        let grid = job.plan.grid;
        for (target, [deviation, whole]) in term.targets.iter().zip(&mut self.inputs) {
            if job.nodes().len() == 1 {
                deviation.fill(zero::<S>());
                whole.fill(zero::<S>());
            }
            for node in job.nodes() {
                let values = &mut self.values[0];
                values.copy_from_slice(&job.deviation[job.place(node, target.species)]);
                self.passes.pack(grid, values, node, deviation);
                job.base(node, target.species).add_to(grid, 1.0, values);
                self.passes.pack(grid, values, node, whole);
            }
        }
    }

    fn add_gain(&mut self, job: &mut Job, term: &Term, side: usize) {
        let (gain, [values, _]) = (self.gain.values(job.plan, term, side), &mut self.values);
        for node in job.nodes() {
            self.passes.unpack(job.plan.grid, gain, node, values);
            for plane in values.chunks_exact_mut(job.plan.grid.plane()) {
                job.plan.symmetry.average(job.plan.grid.across, plane);
            }
            let place = job.place(node, term.targets[side].species);
            add(&mut job.rate[place], values);
        }
    }

    /// Subtracts `d · ν[f′] + M · ν[d′]`, which is `f · ν[f′] − M · ν[M′]` with nothing cancelling.
    fn subtract_loss(&mut self, job: &mut Job, term: &Term, side: usize) {
        let species = term.targets[side].species;
        for (input, of_whole) in [(1, true), (0, false)] {
            if !of_whole && !job.plan.corrected {
                break;
            }
            self.convolve(job.plan, term, side, input);
            let [factors, frequencies] = &mut self.values;
            for node in job.nodes() {
                let place = job.place(node, species);
                if of_whole {
                    factors.copy_from_slice(&job.deviation[place.clone()]);
                } else {
                    factors.fill(0.0);
                    job.base(node, species).add_to(job.plan.grid, 1.0, factors);
                }
                self.passes
                    .unpack(job.plan.grid, &self.convolution, node, frequencies);
                let losses = factors.iter().zip(&*frequencies);
                for (rate, (factor, nu)) in job.rate[place.clone()].iter_mut().zip(losses) {
                    *rate -= factor * nu;
                }
                if let Some(sum) = job.frequency.as_mut().filter(|_| of_whole) {
                    add(&mut sum[place], frequencies);
                }
            }
        }
    }

    /// The collision frequency of the target at `side` against one of its partner's inputs.
    fn convolve(&mut self, plan: &Plan, term: &Term, side: usize, input: usize) {
        let (target, partner) = (&term.targets[side], term.partner(side));
        let [scratch, modes] = &mut self.scratch;
        self.passes.analyse(
            matrices(plan, term.targets[partner].analysis),
            plan.grid,
            &self.inputs[partner][input],
            scratch,
            modes,
        );
        let (grid, plane) = (plan.grid, packs::<S>(plan.grid));
        let (count, simd) = (grid.across / 2 + 1, self.passes.simd);
        let lines = modes.chunks_exact_mut(grid.along).take(plane);
        simd.vectorized(
            #[inline(always)]
            || {
                for (index, line) in lines.enumerate() {
                    let (first_y, z) = (index / grid.across * S::WIDTH, index % grid.across);
                    let (below, above) = line.split_at_mut(grid.along / 2);
                    let tables = target.loss[loss_wave(grid.across, z)..].chunks(count * count);
                    for ((below, above), table) in below.iter_mut().rev().zip(above).zip(tables) {
                        let mut weight = [zero::<S>()[0]];
                        for (y, lane) in (first_y..).zip(bytemuck::cast_slice_mut(&mut weight)) {
                            *lane = S::Real::narrow(table[loss_wave(grid.across, y) * count]);
                        }
                        for mode in [below, above] {
                            *mode = [simd.mul(mode[0], weight[0]), simd.mul(mode[1], weight[0])];
                        }
                    }
                }
            },
        );
        self.passes.synthesise(
            matrices(plan, target.synthesis),
            plan.grid,
            modes,
            scratch,
            &mut self.convolution,
        );
    }
}

/// Adds `values` to `sums`, entry by entry.
pub fn add(sums: &mut [f64], values: &[f64]) {
    sums.iter_mut()
        .zip(values)
        .for_each(|(sum, value)| *sum += value);
}
