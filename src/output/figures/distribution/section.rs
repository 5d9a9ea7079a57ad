//! Cuts one species' distribution function along a plane through phase space.

use std::sync::OnceLock;

use boltzmix_case::Plane;
use boltzmix_core::limits::MAX_POINTS;
use boltzmix_core::math::span;
use boltzmix_core::space::{Mesh, Point, Share};
use boltzmix_core::text::with_unit;
use boltzmix_core::velocity::{Reconstruction, TransportGrid, coordinates};
use boltzmix_solver::flow::{Departures, Flow, Frame};
use boltzmix_solver::problem::{Problem, thermal_speed};

use super::bars::Bars;
use super::profile::Profile;
use super::units::{Coordinate, Units};
use crate::plot::Label;

/// On a linear scale the rim within this many thermal speeds of the box's edge is left out if nothing
/// shows there, as long as this share of the box remains.
const BLANK_MARGIN: f64 = 1.25;
const LEAST_SHOWN: f64 = 0.65;
/// The samples each way that find what shows there: one for each cell of the finest grid.
const RIM_SAMPLES: usize = MAX_POINTS;

/// What to cut out.
#[derive(Clone, Copy)]
pub struct View {
    /// The species' place in the case.
    pub species: usize,
    /// The place in metres; of no account in the plane of x and v_x.
    pub place: Point,
    /// The plane.
    pub plane: Plane,
    /// Whether f is to be shown by its logarithm.
    pub log: bool,
}

/// A state to cut.
pub struct Source<'a> {
    pub(super) departures: Departures<'a>,
    pub(super) flow: &'a Flow,
    /// The relative error that the run was to have, or the greater one that it was found to have.
    pub accuracy: f64,
    /// By species, its [`Departures::typical`] and [`Departures::roughness`].
    measures: Vec<OnceLock<[f64; 2]>>,
}

impl<'a> Source<'a> {
    /// `frame`, whose moments are `flow`, to be cut at some `places`. Its run may have an `estimate` of its error.
    pub fn new(frame: &'a Frame, flow: &'a Flow, places: &[Point], estimate: Option<f64>) -> Self {
        let places = Vec::from_iter(places.iter().map(|&place| flow.scaled(place)));
        Self {
            departures: Departures::new(frame, &places),
            flow,
            accuracy: frame.problem.accuracy().max(estimate.unwrap_or(0.0)),
            measures: vec![OnceLock::new(); frame.problem.species()],
        }
    }

    /// Its problem.
    pub fn problem(&self) -> &Problem {
        self.departures.problem()
    }

    pub(super) fn measures(&self, species: usize) -> [f64; 2] {
        let departures = &self.departures;
        *self.measures[species]
            .get_or_init(|| [departures.typical(species), departures.roughness(species)])
    }
}

/// f on one plane. In the plane of x and v_x, it is integrated over v_y and v_z.
pub struct Section {
    pub(super) view: View,
    pub(super) time: Option<f64>,
    /// The axes of space along which the gas varies.
    pub(super) dimension: usize,
    /// The edges of the picture, across and up.
    pub(super) ranges: [[f64; 2]; 2],
    /// The shortest scales to draw it on.
    pub(super) least: Bars,
    /// The middle of the species' box and half its width, m/s.
    centre: [f64; 3],
    half_width: f64,
    /// The SI value of a scaled f of one.
    unit: f64,
    shape: Shape,
}

enum Shape {
    Velocities {
        profile: Box<Profile>,
        /// The ξ that the plane passes through.
        through: [f64; 3],
        /// By axis, the sign of the velocity of the molecules that head for the nearer boundary.
        arriving: [f64; 3],
    },
    Phase {
        /// At each node of the mesh.
        profiles: Vec<Profile>,
        mesh: Mesh,
        /// The ends of the picture as places of the mesh.
        ends: [f64; 2],
    },
}

impl Section {
    /// Cuts one `view` out of a state.
    pub fn new(source: &Source, view: View) -> Self {
        let (problem, flow, species) = (source.problem(), source.flow, view.species);
        let (centre, half_width) = (
            problem.numerics.centre,
            problem.numerics.half_width[species],
        );
        let margin = BLANK_MARGIN * thermal_speed(problem.survey.coldest, flow.masses[species]);
        let ranges = |shown: f64| {
            Coordinate::of(view.plane).map(|coordinate| match coordinate.axis() {
                Some(axis) => [centre[axis] - shown, centre[axis] + shown],
                None => flow.extent,
            })
        };
        let (shape, velocities) = match view.plane {
            Plane::XVx => (phase_plane(source, species), 1),
            _ => (velocity_plane(source, view), 3),
        };
        let unit = problem.survey.densities[species] / half_width.powi(velocities);
        let crest = (problem.reference[species].beta / std::f64::consts::PI).sqrt();
        let f: Vec<f64> = match &shape {
            Shape::Velocities { profile, .. } => profile.f.clone(),
            Shape::Phase { profiles, .. } => profiles
                .iter()
                .flat_map(|profile| &profile.f)
                .copied()
                .collect(),
        };
        let mut section = Self {
            view,
            time: flow.time(),
            dimension: flow.dimension(),
            ranges: ranges(half_width),
            least: Bars::least(source, species, &f, crest.powi(velocities), unit),
            centre,
            half_width,
            unit,
            shape,
        };
        let cropped = ranges((half_width - margin).max(LEAST_SHOWN * half_width));
        if !view.log && section.is_blank_outside(cropped) {
            section.ranges = cropped;
        }
        section
    }

    /// Gives some sections of one species and plane the widest axes of any.
    pub fn align<'a>(sections: impl IntoIterator<Item = &'a mut Self>) {
        let sections = Vec::from_iter(sections);
        let ends =
            |side: usize| span(sections.iter().flat_map(|section| section.ranges[side])).into();
        let widest = [0, 1].map(ends);
        sections
            .into_iter()
            .for_each(|section| section.ranges = widest);
    }

    fn is_blank_outside(&self, ranges: [[f64; 2]; 2]) -> bool {
        let mut values = self.pixels(RIM_SAMPLES);
        let (bars, centres) = (self.least.holding(&values), self.centres(RIM_SAMPLES));
        for at in 0..RIM_SAMPLES * RIM_SAMPLES {
            let place = [centres[0][at % RIM_SAMPLES], centres[1][at / RIM_SAMPLES]];
            if (0..2).all(|side| (ranges[side][0]..=ranges[side][1]).contains(&place[side])) {
                values.iter_mut().for_each(|value| value[at] = 0.0);
            }
        }
        bars.would_hide(&values)
    }

    /// Those of so many cells across and up.
    fn centres(&self, count: usize) -> [Vec<f64>; 2] {
        self.ranges.map(|[low, high]| {
            Vec::from_iter(coordinates(count).map(|xi| 0.5 * (low + high + xi * (high - low))))
        })
    }

    /// The scales that hold it, going by so many samples each way.
    pub fn bars(&self, samples: usize) -> Bars {
        self.least.holding(&self.pixels(samples))
    }

    /// f and its departure at the centres of so many cells each way, row after row from the bottom.
    pub(super) fn pixels(&self, count: usize) -> [Vec<f64>; 2] {
        let [across, up] = self.centres(count);
        let transposed = |values: Vec<f64>| {
            Vec::from_iter((0..count * count).map(|at| values[at % count * count + at / count]))
        };
        self.values([&across, &up]).map(transposed)
    }

    /// f and its departure at every combination of some SI values across and up, the latter fastest.
    pub(super) fn values(&self, [across, up]: [&[f64]; 2]) -> [Vec<f64>; 2] {
        let scaled = |axis: usize, speeds: &[f64]| -> Vec<f64> {
            let xi = |speed: &f64| (speed - self.centre[axis]) / self.half_width;
            speeds.iter().map(xi).collect()
        };
        let mut values = match &self.shape {
            Shape::Velocities {
                profile, through, ..
            } => {
                let mut axes = through.map(|xi| vec![xi]);
                let in_plane = Coordinate::of(self.view.plane).map(Coordinate::axis);
                for (axis, speeds) in in_plane.into_iter().flatten().zip([across, up]) {
                    axes[axis] = scaled(axis, speeds);
                }
                profile.sample(&axes.each_ref().map(Vec::as_slice), self.view.log)
            }
            Shape::Phase {
                profiles,
                mesh,
                ends,
            } => {
                let (speeds, [left, right]) = (scaled(0, up), self.ranges[0]);
                let sample = |profile: &Profile| profile.sample(&[&speeds], self.view.log);
                let nodes: Vec<[Vec<f64>; 2]> = profiles.iter().map(sample).collect();
                let place = |x: f64| ends[0] + (ends[1] - ends[0]) * (x - left) / (right - left);
                let shares = Vec::from_iter(across.iter().map(|&x| mesh.shares([place(x), 0.0])));
                [0, 1].map(|part| {
                    let value = |shares: &[Share], row: usize| -> f64 {
                        let term = |share: &Share| share.value * nodes[share.node][part][row];
                        shares.iter().map(term).sum()
                    };
                    let column = |shares| (0..up.len()).map(move |row| value(shares, row));
                    shares.iter().map(Vec::as_slice).flat_map(column).collect()
                })
            }
        };
        values
            .iter_mut()
            .flatten()
            .for_each(|own| *own *= self.unit);
        values
    }

    /// The velocity in m/s that a velocity plane passes through.
    pub(super) fn through(&self) -> Option<[f64; 3]> {
        let Shape::Velocities { through, .. } = &self.shape else {
            return None;
        };
        Some([0, 1, 2].map(|axis| self.centre[axis] + self.half_width * through[axis]))
    }

    /// The least and the greatest SI values of a coordinate at which there is an f.
    pub(super) fn bounds(&self, coordinate: Coordinate) -> [f64; 2] {
        let of_box = |axis: usize| [-1.0, 1.0].map(|end| self.centre[axis] + end * self.half_width);
        coordinate.axis().map_or(self.ranges[0], of_box)
    }

    /// `value`, unless f jumps right there: then the grid's least speed, towards the boundary.
    pub(super) fn beside_jump(&self, coordinate: Coordinate, value: f64) -> f64 {
        let Some(axis) = coordinate.axis().filter(|_| value == 0.0) else {
            return value;
        };
        let (profile, side) = match &self.shape {
            Shape::Velocities {
                profile, arriving, ..
            } => (&**profile, arriving[axis]),
            // This line passes every place, so neither side is the arriving one.
            Shape::Phase { profiles, .. } => (&profiles[0], 1.0),
        };
        self.half_width * profile.between.clearance(axis).unwrap_or(0.0) * side + 0.0
    }

    /// Where the plane lies.
    pub(super) fn caption(&self, units: Units) -> Label {
        let Some(through) = self.through() else {
            return Label::math("integrated over v_y and v_z");
        };
        let [x, y] = self
            .view
            .place
            .map(|part| with_unit(part, "m").replace('-', "−"));
        let place = match self.dimension {
            0 => String::new(),
            1 => format!("x = {x}, "),
            _ => format!("({x}, {y}), "),
        };
        let normal = (Coordinate::VELOCITIES.into_iter().zip(through))
            .filter(|(own, _)| !Coordinate::of(self.view.plane).contains(own));
        normal.fold(place.into(), |label: Label, (coordinate, speed)| {
            label.then(units.equation(coordinate, speed))
        })
    }
}

fn velocity_plane(source: &Source, view: View) -> Shape {
    let Source {
        departures, flow, ..
    } = source;
    let (problem, place) = (departures.problem(), flow.scaled(view.place));
    let (survey, grid) = (&problem.survey, &problem.grid);
    let state = departures.at(view.species, place);
    let near = departures.maxwellian(&state.f);

    let mut normals = state.normals;
    if grid.polar.is_none() && survey.has_layer() {
        // Collisions close the jump once the grid's slowest molecules have flown a few free paths.
        let step = 2.0 * problem.reference[view.species].beta.sqrt() / grid.listed.len() as f64;
        let is_near = place[0].min(1.0 - place[0]) < step * survey.knudsen;
        normals.extend(is_near.then_some([place[0] - 0.5, 0.0]));
    }
    // Only a boundary or a rough start can make f jump, and a shock's ends are in equilibrium.
    let may_jump = survey.has_mesh() && !survey.start.is_shock();
    let between = Reconstruction::new(grid, &normals, may_jump.then_some(&state.departure[..]));

    let bounds = flow.bounds();
    let arriving = [0, 1, 2].map(|axis| match (axis, normals.first()) {
        (2, _) => 1.0,
        (_, Some(normal)) => normal[axis].signum(),
        (_, None) => (view.place[axis] - 0.5 * (bounds[axis][0] + bounds[axis][1])).signum(),
    });
    let mut through = [0, 1, 2].map(|axis| match between.clearance(axis) {
        Some(least) if near.mean[axis].abs() < least => least * arriving[axis],
        _ => near.mean[axis],
    });
    // A linear flow's departure is odd along its channel: none at the mean, and most at c/√2.
    if let Some((axis, _)) = problem.linearised() {
        through[axis] = (0.5 / problem.reference[view.species].beta).sqrt();
    }
    let unfold = |values: &[f64]| grid.unfold(values);
    let values = [unfold(&state.f), unfold(&state.departure)];
    Shape::Velocities {
        profile: Box::new(Profile::new(grid, between, values, near, unfold)),
        through,
        arriving,
    }
}

fn phase_plane(source: &Source, species: usize) -> Shape {
    let Source {
        departures, flow, ..
    } = source;
    let Problem {
        grid, mesh, survey, ..
    } = departures.problem();
    let integrate = |values: &[f64]| integrated(grid, values);
    let profile = |node: usize| {
        let state = departures.at_node(species, node);
        let normals = Vec::from_iter(survey.has_layer().then_some([1.0, 0.0]));
        // A front is slanted in this plane. Found node by node, it would look like a staircase.
        let between = Reconstruction::new(grid, &normals, None);
        let values = [integrate(&state.f), integrate(&state.departure)];
        let near = departures.maxwellian(&state.f);
        Profile::new(grid, between, values, near, integrate)
    };
    Shape::Phase {
        profiles: (0..mesh.nodes()).map(profile).collect(),
        mesh: mesh.clone(),
        ends: flow.extent.map(|x| flow.fraction(x)),
    }
}

/// The integral of each row of a stored distribution.
fn integrated(grid: &TransportGrid, values: &[f64]) -> Vec<f64> {
    let sum = |row: &[f64]| (row.iter().zip(&grid.kept).map(|(f, own)| f * own.weight)).sum();
    values.chunks(grid.kept.len()).map(sum).collect()
}
