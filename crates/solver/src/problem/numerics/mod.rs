//! The discretisation of a case, and how it is chosen from the physics.

pub mod directions;
pub mod grid_sizes;
pub mod jumps;
pub mod meshing;
pub mod misfit;
pub mod precision;
pub mod refinement;
pub mod setting;
pub mod single_grid;
pub mod spacing;
pub mod specimen;
pub mod work;

use boltzmix_case::{Case, Domain, Solve};
use boltzmix_core::collision::are_disparate;
use boltzmix_core::limits::{MODAL_DEGREE, POINTS, TRANSPORT_POINTS};
use boltzmix_core::math::{by_pair, largest, span};
use boltzmix_core::space::{Cut, Lines};
use boltzmix_core::velocity::{Grid, Polar};
use serde::{Deserialize, Serialize};

use self::grid_sizes::{Boxes, even_speeds};

use crate::problem::survey::Survey;
use crate::problem::survey::states::{SiMaxwellian, is_swept, thermal_speed};
use crate::problem::{Setting, linear};

// These are only a start, which the error estimate corrects. Speeds are thermal speeds.

/// The fewest speeds and directions of a polar list, for each point of the collision grid,
const SPEEDS_PER_POINT: f64 = 0.5;
const DIRECTIONS_PER_POINT: usize = 2;
/// and the speeds that it starts with besides, unless it carries only modes.
const SPARE_SPEEDS: usize = 4;
/// Directions are crowded along a channel of more than this aspect ratio, by no more than this.
const CROWDED_CHANNEL: (f64, f64) = (3.0, 0.85);
/// From this Knudsen number on, an open region starts with so many directions more.
const SHADOWS: (f64, usize) = (0.15, 20);
/// Their crowding along the walls of a box, which leaves a third of the error of its kinks.
const CROWDED_BOX: f64 = 0.45;
/// The points of a crowded list for each point of the collision grid. Its widest spacing is π over
/// their number, so with π/2 it nowhere is the coarser of the two.
const CROWDING: f64 = std::f64::consts::FRAC_PI_2;
/// A transient from this Knudsen number on sorts molecules by their time of flight, and starts
/// with so many times the transport points.
const FREE_FLIGHT: (f64, usize) = (0.1, 3);
/// So many collisions leave a twentieth of that.
const FORGETTING: f64 = 3.0;
/// The points on each side of v_x = 0 in a dense flow along two plates.
const GRAZING: f64 = 14.0;
/// Radial points: for each thermal speed across the box, besides in a slab and in a plane, and at
/// most.
const RADIAL_PER_WIDTH: f64 = 0.37;
const SPARE_RADIAL: [f64; 2] = [3.1, 2.1];
const MOST_RADIAL: f64 = 20.0;
/// The factor on them if they are not evenly spaced.
const GAUSS_RADIAL: f64 = 1.45;
/// A heavy partner does little to blur the shells on a light species' grid, so a pair gets more
/// radial points by this power of its mass ratio, up to a most.
const SHARPNESS: (f64, f64) = (0.2, 2.2);
/// That most, if the heavy partner makes less than this share of the light one's friction.
const SHARPNESS_OF_TRACE: (f64, f64) = (1.4, 0.02);
/// Boxes within this ratio become one, which is the operator's fast path.
const SHARED_BOX: f64 = 1.03;
/// How far a box reaches beyond a Maxwellian, and from its centre at the heated temperature.
const BOX_BEYOND_MAXWELLIAN: f64 = 3.4;
const BOX_WHEN_HEATED: f64 = 3.6;
/// The second under a body force, which carries molecules over the edge.
const BOX_WHEN_PUSHED: f64 = 3.9;
/// The same for the cut-off, in the thermal speed of the reduced mass.
const CUTOFF_BEYOND_SPREAD: f64 = 3.0;
const CUTOFF_WHEN_HEATED: f64 = 3.8;

/// A flow that needs more directions than this has streams so far apart that no series of modes holds both.
const ONE_PEAK: usize = 50;

/// Every setting of a discretisation, in SI units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Numerics {
    /// Points of the transport grid along v_x, or in a plane along each direction; `None` if it is
    /// the collision grid.
    pub transport_points: Option<usize>,
    /// The directions of a plane's transport grid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub directions: Option<usize>,
    /// Points of the collision grid along v_x.
    pub points_x: usize,
    /// Velocity points along v_y and v_z.
    pub points: usize,
    /// For each species, the sizes of [`POINTS`] by which the grid of its gain is coarser than that;
    /// empty if none is.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub coarser: Vec<usize>,
    /// The middle of every velocity box.
    pub centre: [f64; 3],
    /// Half the width of each species' box.
    pub half_width: Vec<f64>,
    /// The largest relative speed of each pair.
    pub cutoff: Vec<Vec<f64>>,
    /// Each pair's quadrature points in the relative speed.
    pub radial: Vec<Vec<usize>>,
    /// Whether those of each pair are evenly spaced, or else Gauss points. An older checkpoint does
    /// not say, and goes on with the rule that its case gets now.
    #[serde(default)]
    pub even_speeds: Vec<Vec<bool>>,
    /// Quadrature points on the sphere, for the pair that needs the most.
    pub sphere: usize,
    /// DG elements.
    pub elements: usize,
    /// Nodes along each element.
    pub nodes: usize,
    /// The size ratio of neighbouring elements.
    pub grading: f64,
    /// The elements' ends, as shares of the domain, where `grading` does not give them.
    pub faces: Option<Vec<f64>>,
    /// The mesh lines of a rectangle or an annulus.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lines: Option<Lines>,
    /// How often each element of a user's mesh is split in four.
    #[serde(default)]
    pub splits: usize,
    /// The refinements of a plane's mesh that follow those, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cuts: Vec<Cut>,
    /// The highest degree of the modal operator; `None` where the spectral one acts at every node.
    #[serde(default)]
    pub degree: Option<usize>,
    /// The steps by which the spectral operator of a modal one's defect is finer than the settings above,
    /// which would make it the less accurate of the two. With none, there is no defect.
    #[serde(default)]
    pub defect: usize,
    /// Whether the operator is corrected; if not, it is the paper's.
    pub conserve: bool,
    /// A factor on every time step.
    pub step_factor: f64,
}

impl Numerics {
    /// What a case asks for, and the rest from its physics.
    pub fn choose(case: &Case, survey: &Survey) -> Self {
        let (asked, species) = (&case.numerics, 0..case.gas.species.len());
        let centre = centre(survey);
        let half_width = half_widths(case, survey, centre);

        let boxes = Boxes {
            case,
            survey,
            half_widths: &half_width,
        };
        let linear_points = linear::first_points(case, survey);
        let given = asked.points.or(linear_points);
        let points = given.unwrap_or(boxes.points());
        let points_x = asked.points_x.or(given).unwrap_or(boxes.points_x());

        let heated = |s: usize| thermal_speed(survey.heated_species[s], case.gas.species[s].mass);
        let needed_cutoff = |i: usize, j: usize| {
            let speed =
                |temperature| thermal_speed(temperature, case.gas.encounter(i, j).reduced_mass);
            let of_maxwellians = survey.spread + CUTOFF_BEYOND_SPREAD * speed(survey.warmest);
            of_maxwellians.max(CUTOFF_WHEN_HEATED * heated(i).hypot(heated(j)))
        };
        let cutoff = |i: usize, j: usize| asked.cutoff.unwrap_or(needed_cutoff(i, j));
        let holding_cutoffs = |s: usize| {
            let own = half_width[s];
            let far_heavier = (species.clone().filter(|_| linear_points.is_none()))
                .filter(|&other| half_width[other] < own && are_disparate(half_width[other], own));
            asked.half_width[s]
                .unwrap_or(largest(far_heavier.map(|other| needed_cutoff(s, other))).max(own))
        };
        let even_speeds = even_speeds(case, survey);
        let radial = |i: usize, j: usize| {
            let ratio = case.gas.species[i].mass / case.gas.species[j].mass;
            let [light, heavy] = if ratio < 1.0 { [i, j] } else { [j, i] };
            let most = match directions::friction_share(case, survey, light, heavy)
                < SHARPNESS_OF_TRACE.1
            {
                true => SHARPNESS_OF_TRACE.0,
                false => SHARPNESS.1,
            };
            let sharpness = ratio.max(1.0 / ratio).powf(SHARPNESS.0).min(most);
            // The lighter partner sets both the cut-off and the detail in the relative speed.
            let widths = boxes.widths(light);
            let chosen = (RADIAL_PER_WIDTH * widths
                + SPARE_RADIAL[usize::from(survey.dimension().has_polar_ordinates())])
            .min(MOST_RADIAL)
                * sharpness;
            let rule = if even_speeds[i][j] { 1.0 } else { GAUSS_RADIAL };
            asked.radial.unwrap_or((chosen * rule).round() as usize)
        };
        let (elements, nodes, grading) = spacing::choose(case, survey);
        let faces = jumps::faces(case, survey);
        let mut numerics = Self {
            directions: (asked.directions).or(survey
                .dimension()
                .has_polar_ordinates()
                .then(|| first_directions(survey, points))),
            lines: None,
            splits: 0,
            cuts: Vec::new(),
            transport_points: asked
                .transport_points
                .or(transport_points(case, survey, points_x)),
            points_x,
            points,
            coarser: Vec::new(),
            centre,
            half_width: species.clone().map(holding_cutoffs).collect(),
            cutoff: by_pair(species.len(), cutoff),
            radial: by_pair(species.len(), radial),
            even_speeds,
            sphere: asked.sphere.unwrap_or(directions::finest(case, survey)),
            elements: faces.as_ref().map_or(elements, |faces| faces.len() - 1),
            faces,
            nodes,
            grading,
            conserve: asked.conserve.unwrap_or(true),
            step_factor: 1.0,
            degree: None,
            defect: 0,
        };
        numerics.degree = numerics.modal_degree(case, survey);
        if numerics.keeps_modes(case) {
            numerics.transport_points = asked.transport_points.or(Some(
                least_transport_points(survey, points_x).max(*TRANSPORT_POINTS.start()),
            ));
            numerics.defect = usize::from(asked.estimate == Some(false));
        }
        if given.or(asked.points_x).is_none() && numerics.conserve {
            let half_widths = &numerics.half_width;
            numerics.coarser = Boxes {
                half_widths,
                ..boxes
            }
            .coarser(numerics.grid());
        }
        match &case.domain {
            Domain::Plane { geometry, .. } => numerics.meshed(case, survey, geometry),
            Domain::Homogeneous | Domain::Slab { .. } | Domain::Shock { .. } => numerics,
        }
    }

    /// The degree that a case starts with: the highest odd one that its grids hold. Even ones misjudge heat.
    fn modal_degree(&self, case: &Case, survey: &Survey) -> Option<usize> {
        let asked = &case.numerics;
        // Without an estimate only a defect can judge the modes. That is worth its cost where f need not be stored.
        let is_judged = match asked.estimate {
            Some(false) => can_keep_modes(case) && Setting::allows_defect(case),
            _ => is_swept(case) || case.is_transient(),
        };
        let is_spectral = asked.is_spectral
            || survey.start.is_shock()
            || directions::finest(case, survey) > ONE_PEAK
            || !self.conserve
            || self.transport_points.is_none()
            || !survey.has_mesh()
            || linear::first_points(case, survey).is_some();
        let along_list = self.directions.map_or(
            self.transport_points.unwrap_or(self.points_x),
            |directions| directions.min(2 * self.transport_points.unwrap_or(0)),
        );
        let held = 2 * (self.points.min(along_list) / 4).max(1) - 1;
        (is_judged && !is_spectral)
            .then_some(held.clamp(*MODAL_DEGREE.start(), *MODAL_DEGREE.end()))
    }

    /// Whether the sweeps of a case keep only the modes of f on these.
    pub fn keeps_modes(&self, case: &Case) -> bool {
        self.degree.is_some() && can_keep_modes(case)
    }

    /// The same with the spectral operator at every node.
    pub fn spectral(&self, case: &Case, survey: &Survey) -> Self {
        let least = (self.keeps_modes(case) && case.numerics.transport_points.is_none())
            .then(|| transport_points(case, survey, self.points_x));
        Self {
            transport_points: self.transport_points.max(least.flatten()),
            degree: None,
            defect: 0,
            ..self.clone()
        }
    }

    /// The velocities of a plane's transport grid.
    pub fn polar(&self, survey: &Survey) -> Polar {
        let (directions, speeds) = self
            .directions
            .zip(self.transport_points)
            .expect("a plane has both");
        let crowding = [crowding(survey), CROWDED_BOX * survey.region.squareness];
        Polar::new(directions, speeds, survey.region.axis, crowding)
    }

    /// The grid of one species' gain.
    pub fn own_grid(&self, species: usize) -> Grid {
        let steps = self.coarser.get(species).copied().unwrap_or(0);
        let own = |points: usize| {
            POINTS[POINTS
                .partition_point(|&size| size < points)
                .saturating_sub(steps)]
        };
        Grid {
            along: own(self.points_x),
            across: own(self.points),
        }
    }

    /// The collision grid.
    pub fn grid(&self) -> Grid {
        Grid {
            along: self.points_x,
            across: self.points,
        }
    }
}

/// A force acts on f itself, and a slab's f is small.
fn can_keep_modes(case: &Case) -> bool {
    is_swept(case) && !case.is_pushed() && case.domain.dimension().has_polar_ordinates()
}

/// Whether a case asks for the paper's single grid: by its points, or by its operator.
pub fn asks_for_single_grid(case: &Case) -> bool {
    let asked = &case.numerics;
    let is_asked = asked.points.or(asked.points_x).is_some() && case.gradients.is_none()
        || asked.conserve == Some(false);
    is_asked && !case.domain.dimension().has_polar_ordinates()
}

/// The fewest transport points that can carry a collision grid of `points_x`.
pub fn least_transport_points(survey: &Survey, points_x: usize) -> usize {
    let factor = match survey.has_layer() {
        _ if survey.dimension().has_polar_ordinates() => SPEEDS_PER_POINT,
        true => CROWDING,
        false => 1.0,
    };
    2 * (0.5 * factor * points_x as f64).ceil() as usize
}

/// The same for the directions of a plane. Crowding some leaves the others further apart.
pub fn least_directions(survey: &Survey, points: usize) -> usize {
    let even = (DIRECTIONS_PER_POINT * points) as f64;
    ((even * (1.0 + 0.5 * crowding(survey))) as usize).next_multiple_of(4)
}

/// The directions to start from. The edges of an opening cast shadows that few directions show as
/// rays, unless collisions blur them.
fn first_directions(survey: &Survey, points: usize) -> usize {
    let casts_shadows = !survey.is_closed() && survey.knudsen > SHADOWS.0;
    least_directions(survey, points) + SHADOWS.1 * usize::from(casts_shadows)
}

/// See [`Polar::new`].
fn crowding(survey: &Survey) -> f64 {
    (1.0 - CROWDED_CHANNEL.0 / survey.region.aspect).clamp(0.0, CROWDED_CHANNEL.1)
}

fn transport_points(case: &Case, survey: &Survey, points_x: usize) -> Option<usize> {
    let flies = matches!(case.solve, Solve::Transient { .. })
        && survey.dimension().has_ends()
        && survey.knudsen >= FREE_FLIGHT.0
        && !forgets_flights(case, survey);
    let points = least_transport_points(survey, points_x) * if flies { FREE_FLIGHT.1 } else { 1 }
        + SPARE_SPEEDS * usize::from(survey.dimension().has_polar_ordinates());
    // The molecules that carry a rarefied gas along two plates are ever fewer and closer to them.
    let points = match survey.slopes {
        Some(_) if survey.dimension().has_ends() => {
            points.max(2 * (GRAZING * (1.0 + survey.knudsen).powf(0.2)) as usize)
        }
        _ => points,
    };
    ((flies || survey.has_layer() || survey.dimension().has_polar_ordinates())
        && !asks_for_single_grid(case))
    .then_some(points.min(*TRANSPORT_POINTS.end()))
}

/// Whether collisions undo the sorting by time of flight before any of it is seen. An open slab may
/// empty, and have none.
fn forgets_flights(case: &Case, survey: &Survey) -> bool {
    let thinnest =
        survey.least_densities.iter().sum::<f64>() / survey.densities.iter().sum::<f64>();
    survey.is_closed()
        && spacing::shortest_flight(case, survey) * thinnest > FORGETTING * survey.knudsen
}

fn centre(survey: &Survey) -> [f64; 3] {
    if survey.start.is_shock() {
        // The warm side reaches furthest both ways.
        let slowest = span(
            survey
                .maxwellians
                .iter()
                .flatten()
                .map(|maxwellian| maxwellian.velocity[0]),
        )
        .0;
        let overhang = survey.spread
            - 3.0
                * (thermal_speed(survey.warmest, survey.mass)
                    - thermal_speed(survey.coldest, survey.mass));
        return [slowest + 0.5 * overhang.max(0.2 * survey.spread), 0.0, 0.0];
    }
    // At a boundary the grid must have v_x = 0 between two points, and a polar list is about rest.
    match survey.centre {
        [_, _, z] if survey.dimension().has_polar_ordinates() => [0.0, 0.0, z],
        [_, y, z] if !survey.is_periodic() => [0.0, y, z],
        centre => centre,
    }
}

fn half_widths(case: &Case, survey: &Survey, centre: [f64; 3]) -> Vec<f64> {
    let drift = |velocity: [f64; 3]| {
        let [u, v, w] = [0, 1, 2].map(|axis| (velocity[axis] - centre[axis]).abs());
        // A polar list fills only the circle inside its box.
        largest([
            if survey.dimension().has_polar_ordinates() {
                u.hypot(v)
            } else {
                u
            },
            v,
            w,
        ])
    };
    let needed = |(mass, &heated): (f64, &f64)| {
        // Collisions hand any species' velocity and temperature on to all the others.
        let of_maxwellian = |maxwellian: &SiMaxwellian| {
            drift(maxwellian.velocity)
                + BOX_BEYOND_MAXWELLIAN * thermal_speed(maxwellian.temperature, mass)
        };
        let reach = match linear::first_points(case, survey) {
            Some(points) => linear::level(points).1,
            None if case.acceleration.is_empty() => BOX_WHEN_HEATED,
            None => BOX_WHEN_PUSHED,
        };
        let heated = reach * thermal_speed(heated, mass);
        largest(survey.maxwellians.iter().flatten().map(of_maxwellian)).max(heated)
    };
    let own: Vec<f64> = case
        .gas
        .species
        .iter()
        .map(|species| species.mass)
        .zip(&survey.heated_species)
        .map(needed)
        .collect();
    let shared = |&width: &f64| {
        largest(
            own.iter()
                .copied()
                .filter(|&other| other <= SHARED_BOX * width),
        )
    };
    own.iter()
        .map(shared)
        .zip(&case.numerics.half_width)
        .map(|(chosen, asked)| asked.unwrap_or(chosen))
        .collect()
}
