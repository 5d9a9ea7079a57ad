//! The figure of a refinement study.

use super::columns_for;
use crate::checks::study::Estimate;
use crate::plot::{Colour, Figure, LinePlot, Quantity, Series};

const MAX_PANELS: usize = 6;

/// How each of the first `estimates` moves as the changes of the refinements add up, one stretch for each setting.
pub fn study<'a>(title: &str, estimates: impl Iterator<Item = &'a Estimate>) -> Figure {
    let panel = |estimate: &Estimate| {
        let (percent, mut moved) = (100.0 / estimate.value.abs(), 0.0);
        let stretches = estimate
            .changes
            .iter()
            .enumerate()
            .map(|(index, (setting, change))| {
                let before = moved;
                moved += percent * change;
                let colour = Colour::among(index, estimate.changes.len());
                (Series::new(
                    &[index as f64, index as f64 + 1.0],
                    &[before, moved],
                    colour,
                )
                .marked())
                .label(setting.field())
            });
        LinePlot::new(
            Quantity::new("refinements", ""),
            Quantity::new("change, %", ""),
        )
        .title(estimate.name.as_str())
        .series(stretches)
    };
    let shown = estimates.filter(|estimate| estimate.share().is_some());
    let panels: Vec<LinePlot> = shown.take(MAX_PANELS).map(panel).collect();
    Figure::new(title, columns_for(panels.len()), panels)
}
