//! Records the loss term, and its sum with the gain.

use boltzmix_core::collision::Term;
use boltzmix_core::velocity::Interpolant;

use super::banks::{Bank, Slot};
use super::passes::{Operation, Route};
use super::program::Recorder;
use super::source::Kernel;
use super::types::{LossJob, WeighJob};

/// The plan's weights are for modes that are integrals over a box of this volume in ξ. An FFT's are means.
const BOX_VOLUME: f64 = 8.0;

impl Recorder<'_> {
    /// Convolves for the collision frequencies: by FFT in the species' own box, and by matrices if that of
    /// the convolution is another. Work slot 2·side + i of [`Bank::Outer`] takes the convolution of input i
    /// of that side's partner.
    pub fn frequencies(&mut self) {
        let (term, grid, each) = (self.term, self.plan.grid, 0..2 * self.sides().end);
        let by_fft = term.loses_in_own_box;
        let analysis = |own: u32| {
            let partner = term.partner(own as usize / 2);
            let input = Slot::input(partner as u32).after(own % 2);
            Route {
                slots: [input, Bank::Outer.work(own)],
                grids: [grid; 2],
                operations: match by_fft {
                    true => [Operation::Forward; 3],
                    false => term.targets[partner].analysis.map(Operation::Matrix),
                },
            }
        };
        self.routes(&each.clone().map(analysis).collect::<Vec<_>>());

        let scale = if by_fft { BOX_VOLUME } else { 1.0 };
        let weights: Vec<u32> = (term.targets.iter())
            .map(|target| (self.program).table(target.loss.iter().map(|weight| scale * weight)))
            .collect();
        let weigh = |own: u32| WeighJob {
            slot: Bank::Outer.work(own).index,
            weights: weights[own as usize / 2],
            are_fourier: by_fft.into(),
            padding: 0,
        };
        let jobs: Vec<WeighJob> = each.clone().map(weigh).collect();
        let banks = [Bank::Outer, Bank::Middle];
        self.at_each_point(Kernel::Weigh(grid), &jobs, (&banks, 2), None);

        let inverse = grid.shape().map(|points| {
            let unshifted = Interpolant::Trigonometric.phases(points, 0.0);
            Operation::Inverse(self.program.phases.place(&unshifted, 1.0))
        });
        let synthesis = |own: u32| Route {
            slots: [Bank::Middle, Bank::Outer].map(|bank| bank.work(own)),
            grids: [grid; 2],
            operations: match by_fft {
                true => inverse,
                false => (term.targets[own as usize / 2].synthesis).map(Operation::Matrix),
            },
        };
        self.routes(&each.map(synthesis).collect::<Vec<_>>());
    }

    /// Adds one side's gain minus its loss to the result.
    pub fn loss(&mut self, side: u32) {
        let (terms, species) = (&self.plan.terms, self.term.targets[side as usize].species);
        let absent = |terms: &[Term]| {
            let mut targets = terms.iter().flat_map(|term| &term.targets);
            targets.all(|target| target.species != species).into()
        };
        let job = LossJob {
            species: species as u32,
            deviation: Slot::input(side).index,
            gain: Bank::Outer.gain(side).index,
            frequencies: Bank::Outer.work(2 * side).index,
            starts: absent(&terms[..self.term_index]),
            ends: absent(&terms[self.term_index + 1..]),
        };
        let (kernel, banks) = (Kernel::Loss(self.plan.grid), [Bank::Kept, Bank::Outer]);
        self.at_each_point(kernel, &[job], (&banks, 8), Some(species));
    }
}
