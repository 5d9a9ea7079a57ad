//! The first sizes of the collision grid, and of each species' own. Speeds are thermal speeds.

use boltzmix_case::Case;
use boltzmix_core::collision::are_disparate_masses;
use boltzmix_core::limits::POINTS;
use boltzmix_core::math::{at_least, by_pair, largest, span};
use boltzmix_core::velocity::Grid;

use crate::problem::survey::Survey;
use crate::problem::survey::states::thermal_speed;

/// The collision grid's spacing, at the coldest temperature.
const SPACING: f64 = 0.52;
/// The same for a species whose streams are far apart, so that its collisions are mostly fast ones
/// with a smooth result. From 0.85 on, a strong shock blows up.
const FAST_SPACING: f64 = 0.68;
/// Between these drifts the one turns into the other. A shock's cold gas is a Maxwellian that the
/// operator subtracts, so its drift counts double.
const FAST_DRIFTS: [f64; 2] = [3.0, 6.0];
/// The spacing along a slab's walls at lesser drifts. There f has no jump, and nothing expands and
/// cools. In ten flows at up to this spacing, half as many points again changed no flux by 0.1 %.
const WALLED_SPACING: f64 = 0.7;
/// The spacing in a plane, where there are many more nodes to pay for. It leaves about half a percent
/// in a heat flux.
const PLANE_SPACING: f64 = 0.54;
/// The fewest points with those two spacings, and for the gain of one species of a mixture.
const FEWEST_POINTS: f64 = 16.0;

/// Whether each pair's relative speeds are evenly spaced. The errors of such a rule add up at one wave number,
/// which the coarse grid of a fast flow cannot bear. There, and in the paper, they are Gauss points.
pub fn even_speeds(case: &Case, survey: &Survey) -> Vec<Vec<bool>> {
    let may_be = case.numerics.conserve != Some(false) && !survey.start.is_shock();
    by_pair(case.gas.species.len(), |i, j| {
        let (light, heavy) = span([i, j].map(|s| case.gas.species[s].mass));
        // A far heavier partner is shifted too little to see those errors.
        let mass = match are_disparate_masses(light, heavy) {
            true => light,
            false => heavy,
        };
        may_be && survey.spread / thermal_speed(survey.coldest, mass) < FAST_DRIFTS[0]
    })
}

/// The species' boxes, as the sizes see them.
pub struct Boxes<'a> {
    /// The case.
    pub case: &'a Case,
    /// Its survey.
    pub survey: &'a Survey,
    /// By species, m/s.
    pub half_widths: &'a [f64],
}

impl Boxes<'_> {
    /// How much wider a species' box is than its coldest Maxwellian.
    pub fn widths(&self, species: usize) -> f64 {
        2.0 * self.half_widths[species] / self.finest(species)
    }

    /// The points across x that all species need.
    pub fn points(&self) -> usize {
        self.for_all(Self::across)
    }

    /// Those along x.
    pub fn points_x(&self) -> usize {
        self.for_all(Self::along)
    }

    /// See [`super::Numerics::coarser`], for this collision grid.
    pub fn coarser(&self, grid: Grid) -> Vec<usize> {
        let spare = |wanted: f64, points: usize| {
            let own = at_least(&POINTS, wanted.max(FEWEST_POINTS));
            (POINTS.iter().filter(|size| (own..points).contains(size))).count()
        };
        let of_species =
            |s| spare(self.across(s), grid.across).min(spare(self.along(s), grid.along));
        let steps: Vec<usize> = (0..self.half_widths.len()).map(of_species).collect();
        match steps.iter().any(|&step| step > 0) {
            true => steps,
            false => Vec::new(),
        }
    }

    fn for_all(&self, wanted: fn(&Self, usize) -> f64) -> usize {
        let each = (0..self.half_widths.len()).map(|s| wanted(self, s));
        at_least(&POINTS, largest(each))
    }

    fn across(&self, species: usize) -> f64 {
        let (survey, widths) = (self.survey, self.widths(species));
        let drift = survey.spread / self.finest(species);
        let is_walled = survey.has_layer() && survey.is_closed() && survey.dimension().has_ends();
        let is_corrected = self.case.numerics.conserve != Some(false);
        match is_walled
            && is_corrected
            && drift < FAST_DRIFTS[0]
            && self.case.acceleration.is_empty()
        {
            true => (widths / WALLED_SPACING).max(FEWEST_POINTS),
            false => wanted_points(survey, widths, drift),
        }
    }

    /// Beside a wall f jumps along x, however fast the flow.
    fn along(&self, species: usize) -> f64 {
        match self.survey.has_layer() {
            true => wanted_points(self.survey, self.widths(species), 0.0),
            false => self.across(species),
        }
    }

    fn finest(&self, species: usize) -> f64 {
        thermal_speed(self.survey.coldest, self.case.gas.species[species].mass)
    }
}

/// The points that a species needs, from its box and its largest drift in thermal speeds.
fn wanted_points(survey: &Survey, widths: f64, drift: f64) -> f64 {
    if survey.dimension().is_costly() {
        return (widths / PLANE_SPACING).max(FEWEST_POINTS);
    }
    let [slow, fast] = FAST_DRIFTS;
    let drift = drift * if survey.start.is_shock() { 2.0 } else { 1.0 };
    // In a transient or a dense gas, the flow also has parts that are cold all through.
    let has_streams = survey.start.is_shock()
        || survey.has_layer()
            && !survey.start.is_like_the_answer()
            && survey.start.stream_overlap() > 0.5;
    let share = ((drift - slow) / (fast - slow)).clamp(0.0, 1.0) * f64::from(has_streams);
    widths / (SPACING + share * (FAST_SPACING - SPACING))
}
