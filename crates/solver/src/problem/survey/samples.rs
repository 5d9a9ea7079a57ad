//! A case's formulas at many places and times, in SI units.

use std::f64::consts::PI;

use boltzmix_case::{Boundary, Case, Formula, Solve, WallState};
use boltzmix_core::limits::MIN_TRACE_FRACTION;
use boltzmix_core::math::{evenly_spaced, largest, span};
use boltzmix_core::space::{Dimension, Point, Region, Site, dot, heading};

use super::start::Start;

use super::states::SiMaxwellian;

/// The times at which boundary formulas are looked at. A prime number of intervals avoids their
/// periods.
const TIMES: usize = 20_012;
/// The same for those that vary along their boundary too, and the most sites of that boundary.
const TIMES_WITH_SITES: usize = 510;
const SITES: usize = 48;
/// The intervals between the times at which all of a boundary is looked at.
const CLOSE_TIMES: usize = 11;
/// The directions, over half a turn, along which velocities in the plane are compared.
const HEADINGS: usize = 12;

/// The least and the greatest velocity along each of [`HEADINGS`], and then along z.
type Extents = [(f64, f64); HEADINGS + 1];

/// The samples of one case.
pub struct Samples<'a> {
    boundaries: &'a [Boundary],
    region: &'a Region,
    times: Vec<f64>,
    sites: Vec<Site>,
    /// The normals of the boundaries that turn a stream round.
    mirrors: Vec<Point>,
    /// By species, the start across the domain.
    started: Vec<Vec<SiMaxwellian>>,
    /// A guess at the answer drives nothing.
    start_is_guess: bool,
}

impl<'a> Samples<'a> {
    /// Samples a case.
    pub fn new(case: &Case, boundaries: &'a [Boundary], region: &'a Region, start: &Start) -> Self {
        let profile: Vec<_> = region
            .samples
            .iter()
            .map(|&place| start.at(place))
            .collect();
        let constant = |state| SiMaxwellian::of(state, [0.0; 2], 0.0);
        let of_species = |s: usize| match case.inherited.get(s) {
            Some(states) => states.iter().map(constant).collect(),
            None => profile.iter().map(|place| place[s]).collect(),
        };
        let mut mirrors: Vec<Point> = Vec::new();
        for site in &region.rim {
            let reflects = match &boundaries[site.boundary] {
                // In a plane a stream can pass a wall, but in a slab it comes back as a shock.
                Boundary::Wall(walls) => {
                    region.dimension.has_ends() || !walls.iter().all(WallState::is_diffuse)
                }
                boundary => matches!(boundary, Boundary::Specular),
            };
            let is_known = mirrors
                .iter()
                .any(|&known| dot(known, site.normal).abs() > 0.99);
            mirrors.extend((reflects && !is_known).then_some(site.normal));
        }
        Self {
            boundaries,
            region,
            times: sample_times(case).collect(),
            sites: (boundaries.iter().enumerate())
                .flat_map(|(index, boundary)| {
                    sample_sites(case, region, index, &boundary.formulas())
                })
                .collect(),
            mirrors,
            started: (0..case.gas.species.len()).map(of_species).collect(),
            start_is_guess: start.is_guess(),
        }
    }

    /// What the boundaries emit of one species at one time.
    fn emitted(&self, species: usize, time: f64) -> impl Iterator<Item = SiMaxwellian> {
        self.sites.iter().filter_map(move |site| {
            let place = self.region.metres(site.place);
            match &self.boundaries[site.boundary] {
                Boundary::Wall(walls) => (walls[species].scattering(place, time).scattered > 0.0)
                    .then(|| SiMaxwellian::of_wall(&walls[species], place, site.normal, time)),
                Boundary::Inflow(states) => Some(SiMaxwellian::of(&states[species], place, time))
                    .filter(|maxwellian| maxwellian.density > 0.0),
                _ => None,
            }
        })
    }

    /// The same at any time.
    fn fed(&self, species: usize) -> impl Iterator<Item = SiMaxwellian> {
        self.times
            .iter()
            .flat_map(move |&time| self.emitted(species, time))
    }

    /// What the case itself starts one species from.
    fn given(&self, species: usize) -> impl Iterator<Item = SiMaxwellian> {
        let started = self.started[species].iter().copied();
        started.filter(|state| state.density > 0.0 && !self.start_is_guess)
    }

    /// A state, and those of its mirror images that differ from it. What a wall of a plane region
    /// emits moves only near that wall.
    fn with_images(&self, state: SiMaxwellian) -> impl Iterator<Item = SiMaxwellian> {
        let images = (self.mirrors.iter()).map(move |&normal| state.less_across(normal, 2.0));
        std::iter::once(state)
            .chain(images.filter(move |image| *image != state && state.density > 0.0))
    }

    /// Each species' typical density, which is positive even for an absent one.
    pub fn typical_densities(&self) -> Vec<f64> {
        let typical = |(s, started): (usize, &Vec<SiMaxwellian>)| {
            let mean =
                started.iter().map(|state| state.density).sum::<f64>() / started.len() as f64;
            mean.max(largest(self.fed(s).map(|state| state.density)))
        };
        let typical: Vec<f64> = self.started.iter().enumerate().map(typical).collect();
        let least = MIN_TRACE_FRACTION * typical.iter().sum::<f64>();
        typical
            .into_iter()
            .map(|density| density.max(least))
            .collect()
    }

    /// The least density at which a species is started or fed in.
    pub fn least_density(&self, species: usize) -> f64 {
        let of_site = |site: &Site| match &self.boundaries[site.boundary] {
            Boundary::Inflow(states) => {
                let place = self.region.metres(site.place);
                span(
                    self.times
                        .iter()
                        .map(|&time| states[species].density.at(place, time)),
                )
                .0
            }
            Boundary::Vacuum => 0.0,
            _ => f64::INFINITY,
        };
        let started = self.started[species].iter().map(|state| state.density);
        span(started.chain(self.sites.iter().map(of_site))).0
    }

    /// The given and the fed states of one species, and their reflections.
    pub fn maxwellians(&self, species: usize) -> Vec<SiMaxwellian> {
        let mut states: Vec<SiMaxwellian> = self.given(species).chain(self.fed(species)).collect();
        states.dedup();
        states
            .into_iter()
            .flat_map(|state| self.with_images(state))
            .collect()
    }

    /// The speed of the fastest stream that a wall of a plane region may bring to rest.
    pub fn stopped_speed(&self) -> f64 {
        let has_wall = self
            .boundaries
            .iter()
            .any(|boundary| matches!(boundary, Boundary::Wall(_)));
        let states = (0..self.started.len()).flat_map(|s| self.given(s).chain(self.fed(s)));
        let streams = states
            .filter(|state| state.density > 0.0 && has_wall && self.region.dimension.has_surface());
        largest(streams.map(|state| state.velocity[0].hypot(state.velocity[1])))
    }

    /// The largest difference between the velocities of two states that are there at one time.
    pub fn largest_spread(&self) -> f64 {
        let angle = |index: usize| self.region.axis + PI * index as f64 / HEADINGS as f64;
        let headings: [Point; HEADINGS] = std::array::from_fn(|index| heading(angle(index)));
        let widen = |mut extents: Extents, state: SiMaxwellian| {
            for SiMaxwellian {
                velocity: [u, v, w],
                ..
            } in self.with_images(state)
            {
                let speeds = headings
                    .iter()
                    .map(|&heading| dot([u, v], heading))
                    .chain([w]);
                for ((low, high), speed) in extents.iter_mut().zip(speeds) {
                    (*low, *high) = (low.min(speed), high.max(speed));
                }
            }
            extents
        };
        let species = || 0..self.started.len();
        let given = species()
            .flat_map(|s| self.given(s))
            .fold([span([]); HEADINGS + 1], widen);
        let spread_at = |&time: &f64| {
            let extents = species()
                .flat_map(|s| self.emitted(s, time))
                .fold(given, widen);
            let widths = extents.map(|(low, high)| (high - low).max(0.0));
            let in_plane = match self.region.dimension {
                Dimension::Plane => largest(widths[..HEADINGS].iter().copied()),
                Dimension::Point | Dimension::Line => widths[0].hypot(widths[HEADINGS / 2]),
            };
            in_plane.hypot(widths[HEADINGS])
        };
        largest(self.times.iter().map(spread_at))
    }
}

/// The least and the greatest velocity along each axis.
pub fn velocity_bounds(states: impl Iterator<Item = SiMaxwellian>) -> [(f64, f64); 3] {
    let velocities: Vec<[f64; 3]> = states.map(|state| state.velocity).collect();
    [0, 1, 2].map(|axis| span(velocities.iter().map(|velocity| velocity[axis])))
}

/// The times at which boundary formulas are looked at.
pub fn sample_times(case: &Case) -> impl Iterator<Item = f64> + Clone {
    let mut formulas = case
        .domain
        .boundaries()
        .into_iter()
        .flat_map(Boundary::formulas);
    let count = if formulas.any(Formula::varies_in_space) {
        TIMES_WITH_SITES
    } else {
        TIMES
    };
    match case.solve {
        Solve::Transient { end, .. } if case.is_forced() => evenly_spaced(0.0, end, count),
        _ => evenly_spaced(0.0, 0.0, 1),
    }
}

/// A few of [`sample_times`], unevenly spaced, at which formulas are looked at closely in space.
pub fn close_times(case: &Case) -> Vec<f64> {
    let times: Vec<f64> = sample_times(case).collect();
    let mut chosen: Vec<f64> = (0..=CLOSE_TIMES)
        .map(|index| times[(times.len() - 1) * index * index / CLOSE_TIMES.pow(2)])
        .collect();
    chosen.dedup();
    chosen
}

/// The sites at which some formulas of a boundary are looked at: a few along it, and those where
/// each formula is least and greatest.
pub fn sample_sites(
    case: &Case,
    region: &Region,
    boundary: usize,
    formulas: &[&Formula],
) -> Vec<Site> {
    let mut extremes: Vec<Site> = Vec::new();
    for formula in formulas.iter().filter(|formula| formula.varies_in_space()) {
        for time in close_times(case) {
            let values = (region.close_sites(boundary))
                .map(|site| (formula.at(region.metres(site.place), time), *site));
            let order = |a: &(f64, Site), b: &(f64, Site)| a.0.total_cmp(&b.0);
            for (_, site) in [values.clone().min_by(order), values.max_by(order)]
                .into_iter()
                .flatten()
            {
                extremes.extend(
                    extremes
                        .iter()
                        .all(|known| known.place != site.place)
                        .then_some(site),
                );
            }
        }
    }
    let some = region.some_sites(boundary, if extremes.is_empty() { 1 } else { SITES });
    [some, extremes].concat()
}
