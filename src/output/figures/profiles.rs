//! The figure of the profiles: against x, or against t for a homogeneous gas.

use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::span;
use boltzmix_solver::flow::{Column, Flow};
use boltzmix_solver::problem::Problem;

use super::subjects::{Interest, SUBJECTS, Subject, Variation};
use super::{columns_for, spread, time_label, timed};
use crate::output::knudsen::initial_densities;
use crate::output::reference::{self, Rows};
use crate::plot::{Colour, Figure, LinePlot, Quantity, Series};

/// Places along each curve.
const PLACES: usize = 161;
/// The most snapshots that are sampled, and the most in one still figure.
const MAX_SAMPLED: usize = 100;
const MAX_OVERLAID: usize = 8;
/// A smaller relative change of a mole fraction along x gets no panel.
const LEAST_SEPARATION: f64 = 0.02;
/// Likewise of a density, as a share of the flow's strength.
const LEAST_COMPRESSION: f64 = 0.01;
/// A steady curve is only the error of the mesh if it spans no more than so many of its own jumps
/// between elements.
const RIPPLE_JUMPS: f64 = 2.0;
/// So is a temperature or a flux within this share of what the flow's strength could bring about:
/// sweeps stop at such an error.
const LEAST_RESPONSE: f64 = 1e-4;

/// The curves of a run, ready to draw.
pub struct Profiles<'a> {
    problem: &'a Problem,
    samples: Vec<Sample>,
    /// The panels, each with the indices of its columns.
    panels: Vec<(&'static Subject, Vec<usize>)>,
    /// Each species' initial density, if densities are drawn relative to it.
    densities: Option<Vec<f64>>,
}

/// The curves of one snapshot. All samples have the same columns.
struct Sample {
    time: Option<f64>,
    abscissa: Vec<f64>,
    columns: Vec<Column>,
    rows: Rows,
    /// In a steady slab, the largest jump between elements of each column of the profiles.
    jumps: Vec<f64>,
}

impl Sample {
    fn along_x(flow: &Flow, is_last: bool) -> Self {
        let places = flow.places(PLACES);
        let mut columns = flow.profiles(&places).columns;
        let mut jumps = Vec::new();
        if flow.time().is_none() {
            jumps = flow.jumps();
            columns.extend(flow.coefficients(&places).columns);
        }
        let rows = Rows::of(flow, is_last);
        Self {
            time: flow.time(),
            abscissa: places,
            columns,
            rows,
            jumps,
        }
    }

    fn along_t(flows: &[Flow]) -> Self {
        let mut columns = flows[0].profiles(&[]).columns;
        for flow in flows {
            for (column, row) in columns.iter_mut().zip(flow.profiles(&[0.0]).columns) {
                column.values.extend(row.values);
            }
        }
        let abscissa = flows.iter().filter_map(Flow::time).collect();
        Self {
            time: None,
            abscissa,
            columns,
            rows: Rows::All("t"),
            jumps: Vec::new(),
        }
    }

    /// Whether some column of a positive quantity changes by more than the share `least`.
    fn varies(&self, quantity: &str, least: f64) -> bool {
        self.columns
            .iter()
            .filter(|column| column.quantity == quantity)
            .any(|column| {
                let (low, high) = span(column.values.iter().copied());
                high - low > least * high
            })
    }
}

impl<'a> Profiles<'a> {
    /// From a record's flows, of which there must be at least one.
    pub fn new(problem: &'a Problem, flows: &[Flow]) -> Self {
        let is_last = |flow: &Flow| flow.time() == flows[flows.len() - 1].time();
        let samples = match problem.survey.has_mesh() {
            true => spread(flows, MAX_SAMPLED)
                .map(|flow| Sample::along_x(flow, is_last(flow)))
                .collect(),
            false => vec![Sample::along_t(flows)],
        };
        // On one absolute scale, the small changes of unequal densities would not show.
        let densities = initial_densities(problem);
        let is_relative = densities.len() > 1
            && !densities.contains(&0.0)
            && (problem.survey.is_closed() || problem.survey.start.is_shock());
        let mut profiles = Self {
            problem,
            samples,
            panels: Vec::new(),
            densities: is_relative.then_some(densities),
        };
        profiles.choose_panels(Interest::None);
        // A reference with nothing else to show is drawn even where the flow is dull.
        if profiles.warning().is_some() {
            profiles.choose_panels(Interest::Slight);
        }
        profiles
    }

    /// Says so if the case names a reference of which nothing can be drawn.
    pub fn warning(&self) -> Option<String> {
        let reference = self.problem.case.output.reference.as_ref()?;
        (!self.samples.iter().any(|sample| self.has_symbols(sample))).then(|| {
            format!(
                "nothing in the reference {} can be drawn; its columns must be named as in profiles.csv, and its times be snapshots",
                reference.label
            )
        })
    }

    /// All species in each panel; or, for several snapshots, a panel for each species.
    pub fn figure(&self) -> Figure {
        if let [sample] = &self.samples[..] {
            return self.overlay(sample);
        }
        let compared: Vec<&Sample> = self
            .samples
            .iter()
            .filter(|sample| self.has_symbols(sample))
            .collect();
        let crowded = self.samples.len() > MAX_OVERLAID && compared.len() > 1;
        let candidates = if crowded {
            compared
        } else {
            self.samples.iter().collect()
        };
        let shown: Vec<&Sample> = spread(&candidates, MAX_OVERLAID).copied().collect();

        let mut panels = Vec::new();
        for (subject, columns) in &self.panels {
            let is_shown = |&&index: &&usize| {
                !subject.is_flux
                    || columns.len() == 1
                    || self.column(index).species.is_none()
                    || self.is_compared(index)
            };
            for &index in columns.iter().filter(is_shown) {
                let curves = shown.iter().enumerate().flat_map(|(rank, sample)| {
                    let colour = Colour::Ramp(rank as f64 / (shown.len() - 1) as f64);
                    self.series(
                        sample,
                        index,
                        colour,
                        &sample.time.map(time_label).unwrap_or_default(),
                    )
                });
                panels.push(self.panel(subject).title(self.owner(index)).series(curves));
            }
        }
        self.assemble(
            None,
            panels,
            shown.iter().any(|sample| self.has_symbols(sample)),
        )
    }

    /// One figure for each snapshot, all on the same axes.
    pub(super) fn frames(&self) -> impl ExactSizeIterator<Item = Figure> {
        self.samples.iter().map(|sample| self.overlay(sample))
    }

    fn overlay(&self, sample: &Sample) -> Figure {
        let panel = |(subject, columns): &(&Subject, Vec<usize>)| {
            let curves = |sample| {
                columns.iter().flat_map(move |&index| {
                    let colour = self
                        .species_of(index)
                        .map_or(Colour::Black, |s| Colour::among(s, self.problem.species()));
                    self.series(sample, index, colour, self.owner(index))
                })
            };
            let heights = self
                .samples
                .iter()
                .flat_map(curves)
                .flat_map(Series::into_heights);
            self.panel(subject)
                .series(curves(sample))
                .y_covering(span(heights).into())
        };
        let has_symbols = self.samples.iter().any(|sample| self.has_symbols(sample));
        self.assemble(
            sample.time,
            self.panels.iter().map(panel).collect(),
            has_symbols,
        )
    }

    fn assemble(&self, time: Option<f64>, mut panels: Vec<LinePlot>, has_symbols: bool) -> Figure {
        if has_symbols && let Some(last) = panels.pop() {
            panels.push(
                last.series([Series::new(&[], &[], Colour::Grey)
                    .symbols()
                    .label("reference")]),
            );
        }
        Figure::new(
            timed(&self.problem.case.title, time),
            columns_for(panels.len()),
            panels,
        )
    }

    fn panel(&self, subject: &Subject) -> LinePlot {
        let abscissa = match self.problem.survey.has_mesh() {
            true => Quantity::new("x", "m"),
            false => Quantity::new("t", "s"),
        };
        let ordinate = match self.densities {
            Some(_) if subject.quantity == "n" => Quantity::new("n / n_0", ""),
            _ => Quantity::new(subject.label, subject.unit),
        };
        let panel = LinePlot::new(abscissa, ordinate);
        if subject.is_flux {
            panel.y_covering([0.0; 2])
        } else {
            panel
        }
    }

    /// One column's curve, and the symbols of its reference.
    fn series(&self, sample: &Sample, index: usize, colour: Colour, label: &str) -> Vec<Series> {
        let column = &sample.columns[index];
        let unit = match &self.densities {
            Some(densities) if column.quantity == "n" => column
                .species
                .map_or(densities.iter().sum(), |s| densities[s]),
            _ => 1.0,
        };
        let scaled = |abscissa: &[f64], values: &[f64]| {
            Series::new(
                abscissa,
                &values.iter().map(|value| value / unit).collect::<Vec<_>>(),
                colour,
            )
        };
        let mut series = vec![scaled(&sample.abscissa, &column.values).label(label)];
        series.extend(
            self.reference(sample, index)
                .map(|(abscissa, values)| scaled(&abscissa, &values).symbols()),
        );
        series
    }

    fn choose_panels(&mut self, least: Interest) {
        let varies = |quantity, share| {
            self.samples
                .iter()
                .any(|sample| sample.varies(quantity, share))
        };
        let variation = Variation {
            separates: varies("conc", LEAST_SEPARATION),
            is_compressed: varies("n", LEAST_COMPRESSION * self.problem.strength()),
        };
        let interest = |subject: &Subject| subject.interest(self.problem, variation).max(least);
        self.panels = SUBJECTS
            .iter()
            .map(|subject| (subject, self.columns_of(subject, interest(subject))))
            .filter(|(_, columns)| !columns.is_empty())
            .collect();
        let is_telling = |(subject, columns): &&(&Subject, Vec<usize>)| {
            (columns.iter())
                .any(|&index| self.is_compared(index) || !self.is_ripple(subject, index))
        };
        let telling: Vec<_> = self.panels.iter().filter(is_telling).cloned().collect();
        // A uniform gas has nothing else to show.
        if !telling.is_empty() {
            self.panels = telling;
        }
    }

    /// Whether a curve would show only the errors of a constant, or for a flux those of zero.
    fn is_ripple(&self, subject: &Subject, index: usize) -> bool {
        let values = self.column(index).values.iter().copied();
        let (low, high) = span(values.chain(subject.is_flux.then_some(0.0)));
        let survey = &self.problem.survey;
        let pressure = survey.densities.iter().sum::<f64>() * BOLTZMANN * survey.temperature();
        let scale = match subject.unit {
            "K" => survey.temperature(),
            "Pa" => pressure * survey.knudsen.min(1.0),
            "W/m²" => pressure * survey.speed() * survey.knudsen.min(1.0),
            _ => 0.0,
        };
        let least = LEAST_RESPONSE * self.problem.true_strength() * scale;
        (self.samples[0].jumps.get(index))
            .is_some_and(|jump| high - low <= least.max(RIPPLE_JUMPS * jump))
    }

    /// The species' columns, and the mixture's where it adds something.
    fn columns_of(&self, subject: &Subject, interest: Interest) -> Vec<usize> {
        let all: Vec<usize> = (0..self.samples[0].columns.len())
            .filter(|&index| self.column(index).quantity == subject.quantity)
            .collect();
        let is_telling = |index: usize| {
            self.column(index).species.is_some()
                || all.len() == 1
                || subject.is_flux && self.problem.species() > 1
        };
        let is_drawn = |&index: &usize| match interest {
            Interest::None => false,
            Interest::Slight => self.is_compared(index),
            Interest::Full => self.is_compared(index) || is_telling(index),
        };
        all.iter().copied().filter(is_drawn).collect()
    }

    fn column(&self, index: usize) -> &Column {
        &self.samples[0].columns[index]
    }

    /// `None` for a mixture's column. A pure gas has no such thing.
    fn species_of(&self, index: usize) -> Option<usize> {
        (self.column(index).species).or((self.problem.species() == 1).then_some(0))
    }

    fn owner(&self, index: usize) -> &str {
        self.species_of(index)
            .map_or("mixture", |s| &self.problem.case.gas.species[s].name)
    }

    fn reference(&self, sample: &Sample, index: usize) -> Option<(Vec<f64>, Vec<f64>)> {
        let table = self.problem.case.output.reference.as_ref()?;
        reference::points(table, &self.column(index).name, sample.rows)
    }

    fn is_compared(&self, index: usize) -> bool {
        self.samples
            .iter()
            .any(|sample| self.reference(sample, index).is_some())
    }

    fn has_symbols(&self, sample: &Sample) -> bool {
        let mut columns = self.panels.iter().flat_map(|(_, columns)| columns);
        columns.any(|&index| self.reference(sample, index).is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::embedded::changed;
    use boltzmix_backend::Device;
    use boltzmix_solver::solver::Solver;

    fn panels(name: &str, changes: &[(&str, &str)]) -> Vec<&'static str> {
        let case = changed(name, &[changes, &[("numerics.estimate", "false")]].concat());
        let mut solver = Solver::new(Problem::new(&case), &Device::cpu(), None).unwrap();
        solver.finish().unwrap();
        let panels = Profiles::new(solver.problem(), &solver.record().flows).panels;
        panels.iter().map(|panel| panel.0.quantity).collect()
    }

    #[test]
    fn a_stress_that_vanishes_has_no_panel() {
        assert_eq!(panels("creep", &[]), ["uy", "qy"]);
        assert_eq!(panels("poiseuille", &[]), ["uy", "Pxy", "qy"]);
    }

    #[test]
    fn a_gas_at_rest_under_gravity_shows_only_its_density() {
        let changes = [
            ("gradients", "None"),
            ("acceleration", "(2e7, 0, 0)"),
            ("gas.model", "Vhs"),
        ];
        assert_eq!(panels("poiseuille", &changes), ["n"]);
    }
}
