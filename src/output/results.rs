//! Which files make up a result, and writing them side by side.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Instant;

use boltzmix_case::{Case, Solve};
use boltzmix_core::ranks::Ranks;
use boltzmix_core::space::Dimension;
use boltzmix_solver::Error;
use boltzmix_solver::flow::{Flow, Frame};
use boltzmix_solver::problem::Problem;
use boltzmix_solver::solver::{Fields, Finished, Record, Solver, Status};
use boltzmix_store::{
    CONVERGENCE_PLOT, Folder, PROFILES_PLOT, PROFILES_TABLE, SUMMARY, StoreError, vtk,
};
use rayon::prelude::*;

use super::figures::{self, Profiles, Section, Source, Style, View};
use super::reference::{self, Difference};
use super::snapshots::Attempt;
use super::{grid, snapshots, species_file_parts, summary, surface, tables};

/// The most places in one picture of f.
const PLACES_PER_PAGE: usize = 3;

/// A run as it is reported, however it ended.
#[derive(Clone, Debug)]
pub struct Results {
    /// Its record, whose last flow is that of `frame`.
    pub record: Record,
    /// The last good state.
    pub frame: Frame,
    /// The name of the device.
    pub device: String,
    /// The flows that the solver itself has recorded.
    pub snapshots: usize,
    /// The fields that the time scheme needs to go on.
    pub(super) history: Vec<Vec<f64>>,
    /// What is reported in its place, if it is a refinement that has not been finished.
    pub finished: Option<Arc<Finished>>,
}

/// A file of a result, other than the summary and the saved states.
#[derive(Clone, Copy)]
enum File {
    ProfileTable,
    CoefficientTable,
    BoundaryTable,
    LoadTable,
    ProfilePlot,
    ConvergencePlot,
    Distribution {
        species: usize,
        page: usize,
    },
    ProfileAnimation,
    DistributionAnimation {
        species: usize,
    },
    SurfaceTable,
    FieldPlot,
    FieldAnimation,
    /// The last state.
    Grid,
    SnapshotGrid {
        index: usize,
    },
    GridSeries,
}

impl File {
    /// Those of a case, the slowest to make first.
    fn all(problem: &Problem) -> Vec<Self> {
        let case = &problem.case;
        let is_transient = matches!(case.solve, Solve::Transient { .. });
        let pages = figures::default_places(problem, case.output.plane)
            .len()
            .div_ceil(PLACES_PER_PAGE);
        let is_animated = is_transient && case.output.animation;
        let species = || 0..problem.species();
        let mut files: Vec<Self> = (species().filter(|_| is_animated && pages > 0))
            .map(|species| Self::DistributionAnimation { species })
            .collect();
        for species in species() {
            files.extend((0..pages).map(|page| Self::Distribution { species, page }));
        }
        files.push(Self::ConvergencePlot);
        files.extend((is_transient && problem.survey.has_mesh()).then_some(Self::LoadTable));
        match problem.survey.dimension() {
            Dimension::Point => files.extend([Self::ProfilePlot, Self::ProfileTable]),
            Dimension::Line => {
                files.splice(..0, is_animated.then_some(Self::ProfileAnimation));
                files.extend([
                    Self::ProfilePlot,
                    Self::ProfileTable,
                    Self::CoefficientTable,
                ]);
                files.extend(is_transient.then_some(Self::BoundaryTable));
            }
            Dimension::Plane => {
                let animation = is_animated.then_some(Self::FieldAnimation);
                files.splice(..0, animation.into_iter().chain([Self::FieldPlot]));
                files.extend([Self::Grid, Self::SurfaceTable]);
                files.extend(
                    (0..snapshots::count(problem)).map(|index| Self::SnapshotGrid { index }),
                );
                files.extend(is_transient.then_some(Self::GridSeries));
            }
        }
        files
    }

    fn name(self, case: &Case) -> String {
        let stem = |species: usize| format!("f_{}", species_file_parts(case)[species]);
        match self {
            Self::ProfileTable => PROFILES_TABLE.into(),
            Self::CoefficientTable => "coefficients.csv".into(),
            Self::BoundaryTable | Self::SurfaceTable => "boundaries.csv".into(),
            Self::LoadTable => "loads.csv".into(),
            Self::ProfilePlot => PROFILES_PLOT.into(),
            Self::ConvergencePlot => CONVERGENCE_PLOT.into(),
            Self::Distribution { species, page: 0 } => format!("{}.png", stem(species)),
            Self::Distribution { species, page } => format!("{}.{}.png", stem(species), page + 1),
            Self::ProfileAnimation => "profiles.gif".into(),
            Self::DistributionAnimation { species } => format!("{}.gif", stem(species)),
            Self::FieldPlot => "fields.png".into(),
            Self::FieldAnimation => "fields.gif".into(),
            Self::Grid => "fields.vtu".into(),
            Self::SnapshotGrid { index } => format!("fields-{index:03}.vtu"),
            Self::GridSeries => "fields.pvd".into(),
        }
    }
}

/// The names that a run will need besides the store's fixed ones.
pub fn file_names(problem: &Problem) -> impl Iterator<Item = String> {
    let files = File::all(problem)
        .into_iter()
        .map(|file| file.name(&problem.case));
    let names = |index| [Attempt::Reported, Attempt::Finer].map(|attempt| attempt.file_name(index));
    files.chain(snapshots::kept(problem).flat_map(names))
}

impl Results {
    /// How the run differs from its case's reference table, if it has one.
    pub(super) fn differences(&self) -> Option<Vec<Difference>> {
        let table = self.record.case.output.reference.as_ref()?;
        Some(reference::differences(table, &self.record.flows))
    }

    /// A run that stopped short is reported up to its last good state.
    pub fn new(mut record: Record, frame: Frame, history: Vec<Vec<f64>>, device: String) -> Self {
        let snapshots = record.flows.len();
        if (record.flows.last()).is_none_or(|last| last.time() != frame.time) {
            record.flows.push(frame.flow());
        }
        Self {
            record,
            frame,
            device,
            snapshots,
            history,
            finished: None,
        }
    }

    /// Copies a solver's state from its device.
    pub fn of(solver: &mut Solver) -> Result<Self, Error> {
        let Fields { state, earlier } = solver.fields()?;
        let device = solver.device();
        let frame = Frame {
            problem: solver.problem().clone(),
            time: solver.time(),
            kept: state,
            ranks: device.ranks.clone(),
        };
        let record = solver.record().clone();
        Ok(Self {
            finished: solver.finished.clone(),
            ..Self::new(record, frame, earlier, device.name())
        })
    }

    /// The last finished solution of a run that is refining, with this one's status and warnings.
    pub fn last_finished(&self) -> Option<Self> {
        let Finished { mut record, frame } = self.finished.as_deref()?.clone();
        let present = &self.record;
        let ending = match present.status {
            Status::Interrupted => "was stopped; resume the run to finish it",
            _ => "failed",
        };
        record.status = present.status;
        (record.warnings).extend(
            present
                .warnings
                .iter()
                .skip(record.case.warnings.len())
                .cloned(),
        );
        record.warnings.push(format!(
            "this is the last finished solution, since the refinement that followed it {ending}"
        ));
        record.solve_seconds = present.solve_seconds;
        Some(Self::new(record, frame, Vec::new(), self.device.clone()))
    }

    /// This rank's share among other `ranks` of what a refinement falls back on.
    pub fn finished_for(&self, ranks: &Ranks) -> Option<Arc<Finished>> {
        let Finished { record, frame } = self.finished.as_deref()?;
        let (record, frame) = (record.clone(), frame.shared_by(ranks));
        Some(Arc::new(Finished { record, frame }))
    }

    /// The record as the solver had it.
    pub fn own_record(&self) -> Record {
        let mut record = self.record.clone();
        record.flows.truncate(self.snapshots);
        record
    }

    /// What [`Solver::fields`] gave, as this rank's share among other `ranks`.
    pub fn fields_for(&self, ranks: &Ranks) -> Fields {
        let share = |field: &Vec<f64>| self.frame.share_of(field, ranks);
        Fields {
            state: self.frame.shared_by(ranks).kept,
            earlier: self.history.iter().map(share).collect(),
        }
    }

    /// What [`Self::write`] needs, on the first rank alone.
    pub fn on_first_rank(&self) -> Option<Cow<'_, Self>> {
        if self.frame.ranks.count() == 1 {
            return Some(Cow::Borrowed(self));
        }
        Some(Cow::Owned(Self {
            frame: self.frame.on_first_rank()?,
            record: self.record.clone(),
            device: self.device.clone(),
            snapshots: self.snapshots,
            history: Vec::new(),
            finished: None,
        }))
    }

    /// Writes every file, and gives its own doubts. The summary comes last, so a script that waits
    /// for it finds the rest.
    pub fn write(&self, folder: &Folder) -> Result<Vec<String>, StoreError> {
        let (began, problem) = (Instant::now(), &*self.frame.problem);
        let profiles = (problem.survey.dimension().has_profiles())
            .then(|| Profiles::new(problem, &self.record.flows));
        // A run that stopped short may not have reached the reference's times.
        let unmatched = (profiles.as_ref().and_then(Profiles::warning))
            .filter(|_| self.record.status.is_complete());
        let thinned = snapshots::are_thinned(problem).then(|| snapshots::describe(problem));
        let doubts: Vec<String> = unmatched.into_iter().chain(thinned).collect();

        let places = figures::default_places(problem, problem.case.output.plane);
        let source = (!places.is_empty()).then(|| {
            Source::new(
                &self.frame,
                self.last_flow(),
                &places,
                self.estimated_error(),
            )
        });
        let write = |file: File| {
            folder.write_with(&file.name(&problem.case), |out| {
                self.fill(file, profiles.as_ref(), source.as_ref(), folder, out)
            })
        };
        let reached = self.record.flows.len();
        File::all(problem)
            .into_iter()
            .filter(|file| !matches!(*file, File::SnapshotGrid { index } if index >= reached))
            .par_bridge()
            .try_for_each(write)?;
        let summary = summary::of(self, &doubts, began.elapsed());
        folder.write_with(SUMMARY, |out| writeln!(out, "{summary:#}"))?;
        Ok(doubts)
    }

    /// The moments of the last good state.
    pub fn last_flow(&self) -> &Flow {
        &self.record.flows[self.record.flows.len() - 1]
    }

    /// The relative error that the accuracy applies to, if the run has an estimate.
    pub fn estimated_error(&self) -> Option<f64> {
        self.record.estimate.as_ref().map(|estimate| estimate.error)
    }

    fn fill(
        &self,
        file: File,
        profiles: Option<&Profiles>,
        source: Option<&Source>,
        folder: &Folder,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let Self { record, frame, .. } = self;
        let (flows, output) = (&record.flows, &record.case.output);
        let views = |species: usize, page: usize| -> Vec<View> {
            let places = figures::default_places(&frame.problem, output.plane).into_iter();
            let view = |place| View {
                species,
                place,
                plane: output.plane,
                log: false,
            };
            places
                .skip(page * PLACES_PER_PAGE)
                .take(PLACES_PER_PAGE)
                .map(view)
                .collect()
        };
        let profiles = || profiles.expect("only a plane region has no profiles");
        let source = || source.expect("a picture of f has a place");
        let plane = || (frame.problem.mesh.plane()).expect("only a plane region has fields");
        match file {
            File::SurfaceTable => surface::write(out, flows),
            File::FieldPlot => {
                let last = self.last_flow();
                figures::Fields::new(&frame.problem, plane(), &[last])
                    .figure(last)
                    .write_png(out)
            }
            File::FieldAnimation => figures::animate_fields(out, &frame.problem, plane(), flows),
            File::Grid => grid::write_grid(out, self.last_flow()),
            File::SnapshotGrid { index } => grid::write_grid(out, &flows[index]),
            File::GridSeries => {
                let names = (0..).map(|index| File::SnapshotGrid { index }.name(&record.case));
                let grids: Vec<_> = flows.iter().filter_map(Flow::time).zip(names).collect();
                vtk::write_collection(out, &grids)
            }
            File::ProfileTable => tables::write_sampled(out, flows, output.samples, Flow::profiles),
            File::CoefficientTable => {
                tables::write_sampled(out, flows, output.samples, Flow::coefficients)
            }
            File::BoundaryTable => tables::write_boundaries(out, flows),
            File::LoadTable => tables::write_loads(out, record.loads.table(self.last_flow())),
            File::ProfilePlot => profiles().figure().write_png(out),
            File::ConvergencePlot => figures::convergence(record, &frame.problem).write_png(out),
            File::Distribution { species, page } => {
                let section = |view| Section::new(source(), view);
                let mut sections: Vec<_> = views(species, page).into_iter().map(section).collect();
                Section::align(&mut sections);
                figures::sections_figure(&frame.problem, &sections, None, &Style::default())
                    .write_png(out)
            }
            File::ProfileAnimation => figures::animate_profiles(out, profiles()),
            File::DistributionAnimation { species } => {
                let earlier: Vec<usize> = snapshots::kept(&frame.problem)
                    .filter(|index| index + 1 < flows.len())
                    .collect();
                // A checkpoint may have been moved without its snapshots.
                let read = |&index: &usize| snapshots::read(folder, record, index).ok();
                figures::animate_sections(out, &earlier, read, source(), &views(species, 0))
            }
        }
    }
}
