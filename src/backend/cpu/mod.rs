//! The threaded f64 backend: the reference for every GPU, and the default where there is none.

mod collide;
mod factors;
mod fft;
mod gain;
mod lanes;
mod modes;
mod passes;
mod separable;
mod tally;
mod transport;

use std::sync::Mutex;

use rayon::prelude::*;

use self::collide::{Job, Worker};
use self::modes::add_polynomial;
use self::tally::Tally;
use self::transport::Walker;
use super::{Backend, DeviceError, Ends, Field, KernelCost, Setup};
use crate::collision::Equilibria;
use crate::velocity::moments::{self, Moments, PlaneSums};

/// Values that one thread takes at a time in a pointwise operation.
const RUN: usize = 1 << 14;

/// Fields in main memory.
pub struct Cpu {
    setup: Setup,
    fields: Vec<Vec<f64>>,
    equilibria: Equilibria,
    ends: Option<Ends>,
    idle_workers: Mutex<Vec<Box<dyn Worker>>>,
}

impl Cpu {
    /// A backend with no fields yet.
    pub fn new(setup: Setup) -> Self {
        let equilibria = Equilibria::none(setup.nodes, setup.plan.species);
        Self {
            setup,
            fields: Vec::new(),
            equilibria,
            ends: None,
            idle_workers: Mutex::default(),
        }
    }

    /// Runs `work` with one field taken out, so that it can change while the others are read.
    fn change<T>(&mut self, field: Field, work: impl FnOnce(&mut Self, &mut [f64]) -> T) -> T {
        let mut values = std::mem::take(&mut self.fields[field.0]);
        let result = work(self, &mut values);
        self.fields[field.0] = values;
        result
    }

    fn walker(&self) -> Walker<'_> {
        let transport = self
            .setup
            .transport
            .as_ref()
            .expect("only a slab has transport");
        let ends = self
            .ends
            .as_ref()
            .expect("the ends are set before any transport");
        Walker {
            grid: self.setup.plan.grid,
            transport,
            ends,
        }
    }

    fn run(&self, job: Job) -> Tally {
        let pool = || {
            self.idle_workers
                .lock()
                .expect("no thread panics while it holds the lock")
        };
        let idle = pool().pop();
        let mut worker = idle.unwrap_or_else(|| collide::worker(job.plan.grid));
        let tally = worker.run(job);
        pool().push(worker);
        tally
    }

    fn collide_pairs(
        &self,
        states: &[f64],
        rates: &mut [f64],
        frequencies: &mut [f64],
    ) -> Vec<Tally> {
        let (plan, equilibria) = (&*self.setup.plan, &self.equilibria);
        let size = 2 * plan.node_len();
        // With fewer pairs of nodes than threads, the shells are shared out too.
        let parts = (rayon::current_num_threads() / states.len().div_ceil(size)).clamp(1, 4);
        let pairs = states
            .par_chunks(size)
            .zip(rates.par_chunks_mut(size))
            .zip(frequencies.par_chunks_mut(size));
        let of_pair = |pair: usize, state: &[f64], rate: &mut [f64], frequency: &mut [f64]| {
            let first_node = 2 * pair;
            let mut others = vec![vec![0.0; if parts > 1 { rate.len() } else { 0 }]; parts - 1];
            let mut outputs = vec![(&mut *rate, Some(frequency))];
            outputs.extend(others.iter_mut().map(|rate| (&mut rate[..], None)));
            let run = |(part, (rate, frequency))| {
                self.run(Job {
                    plan,
                    equilibria,
                    first_node,
                    state,
                    rate,
                    frequency,
                    part,
                    parts,
                })
            };
            let tallies: Vec<Tally> = outputs.into_par_iter().enumerate().map(run).collect();
            for other in &others {
                collide::add(rate, other);
            }
            tallies
        };
        pairs
            .enumerate()
            .with_max_len(1)
            .flat_map_iter(|(pair, ((state, rate), frequency))| {
                of_pair(pair, state, rate, frequency)
            })
            .collect()
    }
}

impl Backend for Cpu {
    fn epsilon(&self) -> f64 {
        f64::EPSILON
    }

    fn allocate(&mut self) -> Result<Field, DeviceError> {
        let (mut values, length) = (Vec::new(), self.setup.field_len());
        values
            .try_reserve_exact(length)
            .map_err(|_| DeviceError::OutOfMemory)?;
        values.resize(length, 0.0);
        self.fields.push(values);
        Ok(Field(self.fields.len() - 1))
    }

    fn write(&mut self, field: Field, values: &[f64]) {
        self.fields[field.0].copy_from_slice(values);
    }

    fn read(&mut self, field: Field) -> Result<Vec<f64>, DeviceError> {
        Ok(self.fields[field.0].clone())
    }

    fn set_equilibria(&mut self, equilibria: &Equilibria) {
        self.equilibria = equilibria.clone();
    }

    fn set_ends(&mut self, ends: &Ends) {
        self.ends = Some(ends.clone());
    }

    fn collide(&mut self, state: Field, rate: Field, frequency: Field) {
        // Timing costs nothing measurable here, and it cannot fail.
        drop(self.profile(state, rate, frequency));
    }

    fn advect(&mut self, state: Field, rate: Field) {
        self.change(rate, |cpu, rate| {
            cpu.walker().advect(&cpu.fields[state.0], rate)
        });
    }

    fn sweep(&mut self, field: Field, frequency: Field, shift: f64) {
        self.change(field, |cpu, values| {
            cpu.walker().sweep(values, &cpu.fields[frequency.0], shift)
        });
    }

    fn add_modes(&mut self, field: Field, polynomials: &[Moments]) {
        let grid = self.setup.plan.grid;
        let cells = self.fields[field.0]
            .par_chunks_mut(grid.volume())
            .zip(&self.equilibria.local)
            .zip(polynomials);
        cells.for_each(|((values, shape), polynomial)| {
            add_polynomial(grid, shape, polynomial, values)
        });
    }

    fn combine(&mut self, sum: Field, keep: f64, terms: &[(f64, Field)]) {
        self.change(sum, |cpu, sum| {
            let fields = &cpu.fields;
            sum.par_chunks_mut(RUN).enumerate().for_each(|(run, sum)| {
                sum.iter_mut()
                    .for_each(|value| *value = if keep == 0.0 { 0.0 } else { keep * *value });
                for (weight, term) in terms {
                    sum.iter_mut()
                        .zip(&fields[term.0][run * RUN..])
                        .for_each(|(sum, term)| *sum += weight * term);
                }
            });
        });
    }

    fn plane_sums(
        &mut self,
        field: Field,
        weight: Option<Field>,
    ) -> Result<Vec<PlaneSums>, DeviceError> {
        let grid = self.setup.plan.grid;
        let planes = |field: Field| self.fields[field.0].par_chunks(grid.plane());
        let mut sums: Vec<PlaneSums> = planes(field)
            .map(|plane| moments::plane_sums(grid.across, |i| plane[i]))
            .collect();
        if let Some(weight) = weight {
            let weighted = |(plane, weight): (&[f64], &[f64])| {
                moments::plane_sums(grid.across, |i| plane[i] * weight[i])
            };
            sums.par_extend(planes(field).zip(planes(weight)).map(weighted));
        }
        Ok(sums)
    }

    fn dots(&mut self, pairs: &[(Field, Field)]) -> Result<Vec<f64>, DeviceError> {
        let length = self.setup.field_len();
        let of_run = |run: usize| -> Vec<f64> {
            let values =
                |field: Field| &self.fields[field.0][run * RUN..length.min((run + 1) * RUN)];
            pairs
                .iter()
                .map(|&(a, b)| dot(values(a), values(b)))
                .collect()
        };
        // Summing the runs in order keeps the result independent of the threads' timing.
        let runs: Vec<Vec<f64>> = (0..length.div_ceil(RUN))
            .into_par_iter()
            .map(of_run)
            .collect();
        Ok((0..pairs.len())
            .map(|pair| runs.iter().map(|run| run[pair]).sum())
            .collect())
    }

    fn profile(
        &mut self,
        state: Field,
        rate: Field,
        frequency: Field,
    ) -> Result<Vec<KernelCost>, DeviceError> {
        let tallies = self.change(rate, |cpu, rate| {
            cpu.change(frequency, |cpu, frequency| {
                cpu.collide_pairs(&cpu.fields[state.0], rate, frequency)
            })
        });
        Ok(Tally::costs(&tallies, self.setup.plan.grid.volume()))
    }
}

/// The lengths are multiples of eight, as every grid's is.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum()
}
