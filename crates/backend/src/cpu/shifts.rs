//! The passes that shift the factors of a bundle's products, none of them made twice.

use boltzmix_core::collision::{Plan, Product, Term};

use super::passes::{Line, Way};
use super::real::Real;

/// The axes in the order of their passes, which is that of a bundle's products.
const ORDER: [usize; 3] = [0, 2, 1];

/// The runs of a bundle's products that have the same shift along x, each with any axis that it does not
/// shift. That *level* axis has one pass for all speeds, or none. A run shares it with its mirror image, as
/// one matrix may shift both. The paper's operator has none: it drops the Nyquist mode even there.
pub fn runs<'a>(
    plan: &'a Plan,
    products: &'a [Product],
) -> impl Iterator<Item = (&'a [Product], Option<usize>)> {
    let images = products.chunk_by(|a, b| a.direction[0].abs() == b.direction[0].abs());
    images.flat_map(|both| {
        let is_level = |&axis: &usize| both.iter().all(|own| own.direction[axis] == 0.0);
        let level = ORDER.into_iter().find(is_level).filter(|_| plan.corrected);
        let runs = both.chunk_by(|a, b| a.direction[0] == b.direction[0]);
        runs.map(move |run| (run, level))
    })
}

/// What one product needs along one axis.
pub struct Pass<'a, T> {
    /// For the heavy and the light factor; `None` where an earlier product has left the result.
    pub lines: [Option<Line<'a, T>>; 2],
    /// The shifts of the light factor that are made together: one, or two opposite ones.
    pub twins: usize,
    /// The place of this product's among them.
    pub twin: usize,
}

impl<'a, T: Real> Pass<'a, T> {
    /// That of `products[index]`.
    pub fn new(
        plan: &'a Plan,
        term: &Term,
        products: &[Product],
        index: usize,
        axis: usize,
    ) -> Self {
        let (own, last) = (&products[index], products[..index].last());
        let is_sibling = |other: &Product| {
            let mut earlier = ORDER.into_iter().take_while(|&earlier| earlier != axis);
            earlier.all(|earlier| other.direction[earlier] == own.direction[earlier])
        };
        let has = |other: &Product, component: f64| {
            is_sibling(other) && other.direction[axis] == component
        };
        let component = own.direction[axis];
        let is_new = !last.is_some_and(|last| has(last, component));
        let tables = own.tables.map(|ids| T::table(&plan.tables, ids[axis]));
        let mut pass = Self {
            lines: tables.map(|table| is_new.then_some(Line::Inverse(table))),
            twins: 1,
            twin: 0,
        };
        if term.zoom.is_none() {
            return pass;
        }
        let is_forward = own.shifts[1][axis] > 0.0;
        let is_even = [false, plan.symmetry.mirror_y, plan.symmetry.mirror_z][axis];
        let shift = |way| Line::Shift(tables[1], way, is_even);
        let line = match is_forward {
            _ if component == 0.0 => Line::Matrix(tables[1]),
            _ if products.iter().any(|other| has(other, -component)) => {
                (pass.twins, pass.twin) = (2, usize::from(is_forward));
                shift(Way::Both)
            }
            true => shift(Way::Forward),
            false => shift(Way::Backward),
        };
        pass.lines[1] = (is_new && !last.is_some_and(|last| has(last, -component))).then_some(line);
        pass
    }
}
