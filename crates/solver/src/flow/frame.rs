//! The state of a gas at one time, on the host.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::convert::Infallible;
use std::sync::Arc;

use boltzmix_core::ranks::{NodeValues, Ranks};
use boltzmix_core::space::Share;

use super::resampling::whole;
use super::{Flow, ModalState};
use crate::problem::Problem;

/// A state with the problem that gives it meaning.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The problem.
    pub problem: Arc<Problem>,
    /// The time in seconds; `None` for a steady state.
    pub time: Option<f64>,
    /// The state.
    pub kept: Kept,
    /// Those that each hold a share of it, and must all call whatever reads it.
    pub ranks: Ranks,
}

/// What one rank keeps of a state.
#[derive(Clone, Debug, PartialEq)]
pub enum Kept {
    /// Its share of f as a backend stores it: scaled, and relative to the reference Maxwellians.
    Values(Vec<f64>),
    /// All that f can be made of.
    Modes(Arc<ModalState>),
}

impl Kept {
    /// The start of a problem.
    pub fn initial(problem: &Problem, ranks: &Ranks) -> Self {
        match problem.keeps_modes() {
            true => Self::Modes(Arc::new(ModalState::initial(problem))),
            false => Self::Values(problem.initial_share(ranks)),
        }
    }

    /// The share of f of one of some `ranks`, as stored.
    pub fn values(&self, problem: &Problem, ranks: &Ranks) -> Cow<'_, [f64]> {
        match self {
            Self::Values(values) => values.into(),
            Self::Modes(state) => {
                let nodes = Vec::from_iter(ranks.own_nodes(problem.mesh.nodes()));
                state.at_nodes(problem, &nodes).into()
            }
        }
    }
}

impl Frame {
    /// The start of a problem.
    pub fn initial(problem: &Arc<Problem>, ranks: &Ranks) -> Self {
        Self {
            problem: Arc::clone(problem),
            time: Some(0.0),
            kept: Kept::initial(problem, ranks),
            ranks: ranks.clone(),
        }
    }

    /// This rank's share of f, as stored.
    pub fn values(&self) -> Cow<'_, [f64]> {
        self.kept.values(&self.problem, &self.ranks)
    }

    /// A copy for other `ranks`.
    pub fn shared_by(&self, ranks: &Ranks) -> Self {
        let kept = match &self.kept {
            Kept::Values(values) => Kept::Values(self.share_of(values, ranks)),
            modes => modes.clone(),
        };
        Self {
            problem: Arc::clone(&self.problem),
            time: self.time,
            ranks: ranks.clone(),
            kept,
        }
    }

    /// This rank's share among other `ranks` of a `field` that is laid out as its f is.
    pub fn share_of(&self, field: &[f64], ranks: &Ranks) -> Vec<f64> {
        let nodes = self.problem.mesh.nodes();
        let values = self.ranks.fetch(field, nodes, ranks.own_nodes(nodes));
        Vec::from_iter(ranks.own_nodes(nodes).map(|node| values.at(node))).concat()
    }

    /// A whole copy on the first rank, and none on the others.
    pub fn on_first_rank(&self) -> Option<Self> {
        let is_first = self.ranks.rank() == 0;
        let kept = match &self.kept {
            Kept::Values(own) => {
                let mut all = Vec::with_capacity(self.problem.state_len() * usize::from(is_first));
                let Ok(()) = self.ranks.stream::<Infallible>(own, |piece| {
                    all.extend_from_slice(piece);
                    Ok(())
                });
                Kept::Values(all)
            }
            modes => modes.clone(),
        };
        is_first.then(|| Self {
            problem: Arc::clone(&self.problem),
            time: self.time,
            ranks: Ranks::default(),
            kept,
        })
    }

    /// The stored f at the `wanted` nodes.
    pub(super) fn fetch(&self, wanted: impl IntoIterator<Item = usize>) -> NodeValues<'_> {
        match &self.kept {
            Kept::Values(values) => self.ranks.fetch(values, self.problem.mesh.nodes(), wanted),
            Kept::Modes(state) => {
                let nodes = Vec::from_iter(BTreeSet::from_iter(wanted));
                NodeValues::listed(state.at_nodes(&self.problem, &nodes), nodes)
            }
        }
    }

    /// The same at the nodes that some places are interpolated from.
    pub(super) fn around(&self, places: &[Vec<Share>]) -> NodeValues<'_> {
        self.fetch(places.iter().flatten().map(|share| share.node))
    }

    /// The moments.
    pub fn flow(&self) -> Flow {
        let problem = &*self.problem;
        let mut flow = match &self.kept {
            Kept::Values(values) => Flow::new(problem, values, &self.ranks, self.time),
            Kept::Modes(state) => Flow::of_modes(problem, state, &mut problem.ends(0.0)),
        };
        if !problem.survey.has_mesh() {
            flow.entropy = Some((0..problem.species()).map(|s| self.entropy(s)).sum());
        }
        flow
    }

    /// ∫ f ln f dv. The ripples of the spectral method take both signs, so they enter as
    /// f ln|f|, and cancel as they do in the moments.
    fn entropy(&self, species: usize) -> f64 {
        let (place, references) = ([vec![Share::whole(0)]], self.problem.reference_values());
        let values = whole(&references, &self.around(&place), species, &place[0]);
        let terms = values.into_iter().zip(self.problem.grid.velocities());
        self.problem.survey.densities[species]
            * terms
                .filter(|&(f, _)| f != 0.0)
                .map(|(f, point)| {
                    point.weight * f * (self.problem.unit_of_f(species) * f.abs()).ln()
                })
                .sum::<f64>()
    }
}
