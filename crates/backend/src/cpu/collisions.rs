//! Takes each pair of nodes to the collision grid, through the operator, and back.

use std::sync::{Arc, Mutex};

use boltzmix_core::collision::{Equilibria, Frequency, Plan, Production, Term};
use boltzmix_core::velocity::moments::Moments;
use boltzmix_core::velocity::{Factors, Maxwellian, TransportGrid};
use rayon::prelude::*;

use super::collide::{self, Job, Worker};
use super::tally::Tally;
use super::{Cpu, modal};
use crate::{Collisions, DeviceError, Field, KernelCost, Monitor, Precision, Setup};

/// The most threads that share the shells of one pair of nodes.
const MAX_PARTS: usize = 4;
/// The most nodes in one product of matrices: enough to pay for reading a linear flow's tables.
const LINEAR_NODES: usize = 48;

/// The collision operator in main memory.
pub struct Collider {
    plan: Arc<Plan>,
    precision: Precision,
    grid: Arc<TransportGrid>,
    /// The collision grid, for its moments.
    coarse: TransportGrid,
    /// What watches and stops the device.
    pub monitor: Arc<Monitor>,
    idle_workers: Mutex<Vec<Box<dyn Worker>>>,
}

/// What all pairs of nodes share in one evaluation.
struct Evaluation<'a> {
    equilibria: &'a Equilibria,
    reference: Vec<Factors>,
    /// The threads for each pair.
    parts: usize,
}

/// The operator's result on the collision grid, or one thread's share of it.
struct Share {
    /// By distribution and partner, the moments of `total` after that pair's term.
    sums: Vec<Moments>,
    total: Vec<f64>,
    frequency: Vec<f64>,
    tally: Tally,
}

impl Collisions for Cpu {
    fn collide(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<Production>, DeviceError> {
        Ok(self.run_collider([state, rate, frequency], equilibria)?.0)
    }

    fn collide_linearly(
        &mut self,
        state: Field,
        rate: Field,
        frequency: Field,
    ) -> Result<(), DeviceError> {
        let linear = self.setup.linear.clone().expect("the flow is linear");
        let frequencies = self.fields[frequency.0].par_chunks_mut(linear.frequencies.len());
        frequencies.for_each(|node| node.copy_from_slice(&linear.frequencies));
        let nodes = (self.setup.nodes.div_ceil(rayon::current_num_threads())).min(LINEAR_NODES);
        self.change(rate, |cpu, rates| {
            let size = nodes * linear.frequencies.len();
            let parts = cpu.fields[state.0]
                .par_chunks(size)
                .zip(rates.par_chunks_mut(size));
            parts.for_each(|(states, rates)| linear.apply(states, rates));
        });
        self.collider.monitor.check()
    }

    fn project(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        laws: &[Frequency],
        deviation: Field,
        frequency: Field,
    ) -> Result<Vec<f64>, DeviceError> {
        let integrals = self.change(deviation, |cpu, deviations| {
            cpu.change(frequency, |cpu, frequencies| {
                modal::project(
                    &cpu.setup,
                    &cpu.fields[state.0],
                    (equilibria, laws),
                    deviations,
                    frequencies,
                )
            })
        });
        self.collider
            .monitor
            .count(self.setup.nodes * self.setup.products());
        self.collider.monitor.check().map(|()| integrals)
    }

    fn relax(&mut self, rate: Field, frequency: Field, shapes: &[Maxwellian], tables: &[f64]) {
        self.change(rate, |cpu, rates| {
            modal::relax(&cpu.setup, rates, &cpu.fields[frequency.0], shapes, tables)
        });
    }

    fn profile(
        &mut self,
        state: Field,
        equilibria: &Equilibria,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<KernelCost>, DeviceError> {
        let (_, tallies) = self.run_collider([state, rate, frequency], equilibria)?;
        Ok(Tally::costs(&tallies, self.setup.plan.grid.volume()))
    }
}

impl Cpu {
    fn run_collider(
        &mut self,
        [state, rate, frequency]: [Field; 3],
        equilibria: &Equilibria,
    ) -> Result<(Vec<Production>, Vec<Tally>), DeviceError> {
        let result = self.change(rate, |cpu, rate| {
            cpu.change(frequency, |cpu, frequency| {
                cpu.collider
                    .run(&cpu.fields[state.0], equilibria, rate, frequency)
            })
        });
        self.collider.monitor.check().map(|()| result)
    }
}

impl Collider {
    /// With no working storage yet.
    pub fn new(setup: &Setup, monitor: Arc<Monitor>) -> Self {
        Self {
            plan: Arc::clone(&setup.plan),
            precision: setup.precision,
            grid: Arc::clone(&setup.grid),
            coarse: TransportGrid::single(setup.plan.grid),
            monitor,
            idle_workers: Mutex::default(),
        }
    }

    fn run(
        &self,
        states: &[f64],
        equilibria: &Equilibria,
        rates: &mut [f64],
        frequencies: &mut [f64],
    ) -> (Vec<Production>, Vec<Tally>) {
        let size = 2 * self.plan.layout().distributions() * self.grid.len();
        let reference = equilibria.reference.iter();
        let evaluation = Evaluation {
            equilibria,
            reference: reference.map(|m| self.grid.equilibrium(m)).collect(),
            // With fewer pairs of nodes than threads, the shells are shared out too.
            parts: (rayon::current_num_threads() / states.len().div_ceil(size)).clamp(1, MAX_PARTS),
        };
        let (productions, tallies): (Vec<_>, Vec<_>) = states
            .par_chunks(size)
            .zip(rates.par_chunks_mut(size))
            .zip(frequencies.par_chunks_mut(size))
            .enumerate()
            .with_max_len(1)
            .filter(|_| self.monitor.check().is_ok())
            .map(|(pair, ((state, rate), frequency))| {
                rate.copy_from_slice(state);
                self.of_pair(&evaluation, 2 * pair, rate, frequency)
            })
            .unzip();
        (
            productions.concat(),
            tallies.into_iter().flatten().collect(),
        )
    }

    /// On entry `rates` holds the state at one or two nodes.
    fn of_pair(
        &self,
        evaluation: &Evaluation,
        first_node: usize,
        rates: &mut [f64],
        frequencies: &mut [f64],
    ) -> (Vec<Production>, Vec<Tally>) {
        let (grid, species, equilibria) = (&*self.grid, self.plan.species, evaluation.equilibria);
        let (layout, first) = (self.plan.layout(), self.plan.layout().index(first_node, 0));
        for (index, values) in (first..).zip(rates.chunks_exact_mut(grid.len())) {
            evaluation.reference[layout.locate(index).1].add_to(1.0, values);
            grid.equilibrium(&equilibria.base(index, self.plan.corrected))
                .add_to(-1.0, values);
        }
        let deviations = grid.transfer().restrict(grid, rates);

        let mut shares: Vec<Share> = (0..evaluation.parts)
            .into_par_iter()
            .map(|part| self.share(evaluation, first_node, &deviations, part))
            .collect();
        let (sum, others) = shares.split_first_mut().expect("there is a first part");
        for other in others {
            sum.sums
                .iter_mut()
                .zip(&other.sums)
                .for_each(|(sum, other)| *sum += other);
            collide::add(&mut sum.total, &other.total);
        }

        grid.transfer().prolong(
            grid,
            [&deviations, &sum.total, &sum.frequency],
            rates,
            frequencies,
        );
        let finish = |(index, (rate, frequency)): (usize, (&mut [f64], &mut [f64]))| {
            let (node, s) = layout.locate(first + index);
            let factor = equilibria.rate_factors[node];
            let swept = factor * equilibria.swept_shares[first + index];
            rate.iter_mut().for_each(|value| *value *= factor);
            frequency.iter_mut().for_each(|value| *value *= swept);
            let sums = sum.sums[index * species..][..species].iter();
            let sums: Vec<Moments> = sums
                .map(|sum| grid.symmetry.project(sum * factor))
                .collect();
            Production::from_running_sums(s, &sums, grid.moments(rate))
        };
        let outputs = rates
            .chunks_exact_mut(grid.len())
            .zip(frequencies.chunks_exact_mut(grid.len()));
        let productions = outputs.enumerate().map(finish).collect();
        (
            productions,
            shares.into_iter().map(|share| share.tally).collect(),
        )
    }

    fn share(
        &self,
        evaluation: &Evaluation,
        first_node: usize,
        deviation: &[f64],
        part: usize,
    ) -> Share {
        let pool = || {
            self.idle_workers
                .lock()
                .expect("no thread panics while it holds the lock")
        };
        let idle = pool().pop();
        let mut worker = idle.unwrap_or_else(|| collide::worker(&self.plan, self.precision));
        let [mut total, mut frequency] = [(); 2].map(|()| vec![0.0; deviation.len()]);
        let (species, volume) = (self.plan.species, self.plan.grid.volume());
        let mut sums = vec![Moments::zeros(); species * deviation.len() / volume];
        let mut observe = |term: &Term, rate: &[f64]| {
            for (own, partner) in term.pairs() {
                for index in (own..rate.len() / volume).step_by(self.plan.layout().distributions())
                {
                    sums[index * species + partner] =
                        self.coarse.moments(&rate[index * volume..][..volume]);
                }
            }
        };
        let tally = worker.run(Job {
            plan: &self.plan,
            equilibria: evaluation.equilibria,
            monitor: &self.monitor,
            first_node,
            deviation,
            observe: &mut observe,
            rate: &mut total,
            frequency: (part == 0).then_some(&mut frequency),
            part,
            parts: evaluation.parts,
        });
        pool().push(worker);
        Share {
            sums,
            total,
            frequency,
            tally,
        }
    }
}
