//! Joins the sides of periodic boundaries.
//!
//! A case's joins are chosen once, when it is read (`choice`). A layout lists them only where they
//! are not those of [`in_order`].

mod choice;
mod images;

use std::collections::HashMap;

use super::layout::Layout;
use super::side::Side;
pub use choice::{Cause, choose};
pub(super) use images::Images;
use images::Parts;

/// Two sides of which one is a shifted copy of the other, with the gas on the other hand.
pub type Join = [Side; 2];

/// What a mesh's file says of two of its curves.
#[derive(Clone, Debug)]
pub enum Link {
    /// One is a shifted copy of the other.
    Shift(Vec<Join>),
    /// One is the other turned by so many degrees.
    Turn([Vec<Side>; 2], f64),
    /// One is a mirror image of the other, with the gas on the other hand.
    Glide([Vec<Side>; 2]),
}

/// The joins of the boundaries that are periodic in a checked case.
pub fn joins(layout: &Layout, is_periodic: &[bool]) -> Vec<Join> {
    match layout.joins.is_empty() {
        true => in_order(layout, is_periodic).expect("a case's boundaries are checked"),
        false => layout.joins.clone(),
    }
}

/// The partner of each side of some joins.
pub fn partners(joins: &[Join]) -> HashMap<Side, Side> {
    (joins.iter().flat_map(|&[a, b]| [(a, b), (b, a)])).collect()
}

impl Layout {
    /// Makes [`joins`] give these.
    pub fn join(&mut self, joins: Vec<Join>, is_periodic: &[bool]) {
        let is_implied =
            in_order(self, is_periodic).is_some_and(|own| partners(&own) == partners(&joins));
        self.joins = if is_implied { Vec::new() } else { joins };
    }
}

/// Joins each boundary to the first free one that is a copy of all of it.
fn in_order(layout: &Layout, is_periodic: &[bool]) -> Option<Vec<Join>> {
    let parts = Parts::new(layout, layout.rim().filter(|side| is_periodic[side.1]));
    let (mut joins, mut is_taken) = (Vec::new(), vec![false; layout.names.len()]);
    for boundary in parts.boundaries() {
        if !is_taken[boundary] {
            let (other, found) = parts.copies(boundary, |other| !is_taken[other]).next()?;
            (is_taken[boundary], is_taken[other]) = (true, true);
            joins.extend(found);
        }
    }
    Some(joins)
}
