//! The passes that shift the factors of a batch of products, none of them made twice.
//!
//! A factor in the box of the products starts from its modes along x, and the product kernel shifts that
//! axis. A light species in its own box takes a matrix along each axis. Passes alternate between two
//! banks, and a factor that needs fewer starts in a later round, so that all end in the same bank:
//!
//! ```text
//!   round 0            round 1             round 2
//!   Kept → Outer       Outer → Middle      Middle → Outer
//!                      FFT along z         FFT along y         in the products' box
//!   matrix along z     matrix along y      matrix along x      in another
//! ```

use std::ops::Range;

use boltzmix_core::collision::Product;
use boltzmix_core::velocity::Grid;

use super::banks::{Bank, Slot};
use super::passes::{AXES, Operation, Pass};
use super::program::Recorder;
use super::types::NO_SLOT;

/// The bank that each round of passes writes.
const BANKS: [Bank; 3] = [Bank::Outer, Bank::Middle, Bank::Outer];

/// The passes so far.
#[derive(Default)]
pub struct Shifts {
    /// Each round needs the results of the one before.
    pub rounds: [Vec<Pass>; 3],
    /// The work slots that each has filled.
    filled: [u32; 3],
}

impl Recorder<'_> {
    /// Adds the passes that are the same at all speeds: to the modes along x, and for a light species in
    /// its own box, along each axis that a direction may leave unshifted.
    pub fn sources(&mut self) {
        let ([to, from], mut passes) = (self.term.grids().map(Grid::shape), Vec::new());
        for side in self.sides() {
            let deviation = self.deviation(side);
            match self.term.zoom_of(side as usize) {
                None => passes.extend([Bank::Outer, Bank::Middle].map(|bank| {
                    let slots = [deviation, bank.spectrum(side)];
                    Pass::whole(slots, Operation::Forward, (0, to[0]), to)
                })),
                Some(zoom) if self.plan.corrected => passes.extend(AXES.map(|axis| {
                    let (slots, mut shape) = ([deviation, self.layout.unshifted(axis)], from);
                    shape[axis] = to[axis];
                    let matrix = Operation::Matrix(zoom.unshifted[axis]);
                    Pass::whole(slots, matrix, (axis, from[axis]), shape)
                })),
                Some(_) => {}
            }
        }
        self.passes(passes);
    }
}

impl Shifts {
    /// Adds what one `side` of a product needs within its window, and gives that factor's slot.
    pub fn factor(&mut self, recorder: &mut Recorder, product: &Product, side: usize) -> Slot {
        let (plan, term) = (recorder.plan, recorder.term);
        let (shifts, has_own_box) = (product.shifts[side], term.zoom_of(side).is_some());
        let [from, to] = [side, 0].map(|side| term.grids()[side].shape());
        // The paper's operator drops the Nyquist mode even where it shifts by nothing.
        let is_unshifted = |&axis: &usize| plan.corrected && shifts[axis] == 0.0;
        let (mut axes, species) = (AXES.to_vec(), side.min(term.partner(0)) as u32);
        let source = if !has_own_box {
            axes.retain(|axis| *axis != 0 && !is_unshifted(axis));
            BANKS[BANKS.len() - 1 - axes.len()].spectrum(species)
        } else if let Some(place) = axes.iter().position(is_unshifted) {
            recorder.layout.unshifted(axes.remove(place))
        } else {
            recorder.deviation(species)
        };
        let pass = |input: Slot, (done, &axis): (usize, &usize)| {
            let round = BANKS.len() - axes.len() + done;
            let is_ahead = |own| axes[done + 1..].contains(&own) || own == 0 && !has_own_box;
            let needed = |own: usize| match is_ahead(own) {
                true => 0..from[own],
                false => product.window[own].clone(),
            };
            let (table, phases) = (product.tables[side][axis], &mut recorder.program.phases);
            let wanted = Pass {
                input,
                bank: BANKS[round],
                outputs: [NO_SLOT; 2],
                operation: match has_own_box {
                    true => Operation::Matrix(table),
                    false => Operation::Shift(phases.place(&plan.tables[table], shifts[axis])),
                },
                axis,
                points: [from[axis], to[axis]],
                needed: [0, 1, 2].map(needed),
            };
            self.share(round, wanted, shifts[axis])
        };
        axes.iter().enumerate().fold(source, pass)
    }

    /// The slot that has the result of a pass. Products share most passes, and one pass makes two
    /// opposite shifts.
    fn share(&mut self, round: usize, mut wanted: Pass, shift: f64) -> Slot {
        let (along, points) = (&mut wanted.needed[wanted.axis], wanted.points[1]);
        if shift < 0.0 {
            *along = points - along.end..points - along.start;
        }
        let passes = &mut self.rounds[round];
        let key = |pass: &Pass| (pass.input, pass.axis, pass.operation);
        let index =
            (passes.iter().position(|pass| key(pass) == key(&wanted))).unwrap_or_else(|| {
                passes.push(wanted.clone());
                passes.len() - 1
            });
        let (pass, way) = (&mut passes[index], usize::from(shift < 0.0));
        for (known, Range { start, end }) in pass.needed.iter_mut().zip(wanted.needed) {
            *known = known.start.min(start)..known.end.max(end);
        }
        if pass.outputs[way] == NO_SLOT {
            pass.outputs[way] = pass.bank.work(self.filled[round]).index;
            self.filled[round] += 1;
        }
        // A matrix with no shift is its own mirror image, and makes half of its outputs as that.
        if shift == 0.0 && matches!(pass.operation, Operation::Matrix(_)) {
            pass.outputs[1] = pass.outputs[0];
        }
        Slot {
            bank: pass.bank,
            index: pass.outputs[way],
        }
    }
}
