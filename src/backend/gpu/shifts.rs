//! The passes that shift the factors of a batch of products, none of them made twice.

use std::ops::Range;

use super::banks::{Bank, Slot};
use super::blocks::Table;
use super::passes::{AXES, Move};
use super::program::Recorder;
use super::types::NO_SLOT;
use crate::collision::Product;
use crate::velocity::Grid;

/// The bank that each round of passes writes. A factor that needs fewer passes starts in a later round,
/// so all end in the same bank.
const BANKS: [Bank; 3] = [Bank::Outer, Bank::Middle, Bank::Outer];

/// The passes so far.
#[derive(Default)]
pub struct Shifts {
    /// Each round needs the results of the one before.
    pub rounds: [Vec<Move>; 3],
    /// The work slots that each has filled.
    filled: [u32; 3],
}

impl Recorder<'_> {
    /// Adds the passes that a light species in its own box needs along each axis that is not shifted.
    /// They are the same at all speeds.
    pub fn levels(&mut self) {
        let Some(zoom) = self.term.zoom.filter(|_| self.plan.corrected) else {
            return;
        };
        let [to, from] = self.term.grids().map(Grid::shape);
        let level = |axis: usize| {
            let (output, mut shape) = (self.layout.level(axis), from);
            shape[axis] = to[axis];
            Move {
                input: self.deviation(1),
                bank: output.bank,
                outputs: [output.index; 2],
                table: Table::Matrix(zoom.unshifted[axis]),
                axis,
                points: [from[axis], to[axis]],
                needed: shape.map(|points| 0..points),
            }
        };
        self.multiply(AXES.map(level).into());
    }
}

impl Shifts {
    /// Adds what one `side` of a product needs within its window, and gives that factor's slot.
    pub fn factor(&mut self, recorder: &Recorder, product: &Product, side: usize) -> Slot {
        let Recorder { plan, term, .. } = recorder;
        let (shifts, is_zoomed) = (product.shifts[side], term.zoom_of(side).is_some());
        let [from, to] = [side, 0].map(|side| term.grids()[side].shape());
        // The paper's operator drops the Nyquist mode even where it shifts by nothing.
        let is_level = |&axis: &usize| plan.corrected && shifts[axis] == 0.0;
        let mut axes = AXES.to_vec();
        let mut source = recorder.deviation(side.min(term.partner(0)) as u32);
        if !is_zoomed {
            axes.retain(|axis| !is_level(axis));
        } else if let Some(place) = axes.iter().position(is_level) {
            source = recorder.layout.level(axes.remove(place));
        }
        let pass = |input: Slot, (done, &axis): (usize, &usize)| {
            let round = BANKS.len() - axes.len() + done;
            let needed = |own: usize| match axes[done + 1..].contains(&own) {
                true => 0..from[own],
                false => product.window[own].clone(),
            };
            let table = match is_zoomed {
                true => Table::Matrix(product.tables[side][axis]),
                false => Table::Shift(shifts[axis].abs().to_bits()),
            };
            let wanted = Move {
                input,
                bank: BANKS[round],
                outputs: [NO_SLOT; 2],
                table,
                axis,
                points: [from[axis], to[axis]],
                needed: [0, 1, 2].map(needed),
            };
            self.share(round, wanted, shifts[axis])
        };
        axes.iter().enumerate().fold(source, pass)
    }

    /// The slot that has the result of a move. Products share most moves, and one move makes two
    /// opposite shifts.
    fn share(&mut self, round: usize, mut wanted: Move, shift: f64) -> Slot {
        let (along, points) = (&mut wanted.needed[wanted.axis], wanted.points[1]);
        if shift < 0.0 {
            *along = points - along.end..points - along.start;
        }
        let (moves, key) = (&mut self.rounds[round], |own: &Move| {
            (own.input, own.axis, own.table)
        });
        let index = (moves.iter().position(|own| key(own) == key(&wanted))).unwrap_or_else(|| {
            moves.push(wanted.clone());
            moves.len() - 1
        });
        let (own, way) = (&mut moves[index], usize::from(shift < 0.0));
        for (known, Range { start, end }) in own.needed.iter_mut().zip(wanted.needed) {
            *known = known.start.min(start)..known.end.max(end);
        }
        if own.outputs[way] == NO_SLOT {
            own.outputs[way] = own.bank.work(self.filled[round]).index;
            self.filled[round] += 1;
        }
        if shift == 0.0 {
            own.outputs[1] = own.outputs[0];
        }
        Slot {
            bank: own.bank,
            index: own.outputs[way],
        }
    }
}
