//! Cuts one species' distribution function along a plane through phase space.
//!
//! The grid has only a few points across a Maxwellian. So the local Maxwellian is evaluated exactly
//! at each pixel, and only the departure from it is interpolated.

use std::f64::consts::PI;
use std::sync::Arc;

use crate::case::Plane;
use crate::flow::{Flow, Frame, Unfolded};
use crate::math::polynomial::lagrange;
use crate::plot::HeatMap;
use crate::problem::{Problem, thermal_speed};
use crate::space::Point;
use crate::velocity::{Interpolant, coordinates};

/// The points of a polynomial along v_x.
const STENCIL: usize = 4;
/// The even points along v_x that a separate transport grid is drawn through.
const DRAWN_POINTS: usize = 96;
/// On a linear scale nothing shows within this many thermal speeds of the box's edge, so that rim
/// is left out, as long as this share of the box remains.
const BLANK_MARGIN: f64 = 1.25;
const LEAST_SHOWN: f64 = 0.65;

/// What to cut out.
#[derive(Clone, Copy)]
pub struct View {
    /// The species' place in the case.
    pub species: usize,
    /// The place in metres; of no account in the plane of x and v_x.
    pub place: Point,
    /// The plane.
    pub plane: Plane,
    /// Whether f is to be coloured by its logarithm. The grid's own cells are then kept, since any
    /// interpolation would swamp the tails.
    pub log: bool,
}

/// f on one plane. In the plane of x and v_x, it is integrated over v_y and v_z.
pub struct Section {
    pub(super) view: View,
    pub(super) problem: Arc<Problem>,
    pub(super) time: Option<f64>,
    /// The velocity axis that the plane cuts, and where in m/s.
    pub(super) cut: Option<(usize, f64)>,
    /// The edges of the picture, across and up.
    pub(super) ranges: [[f64; 2]; 2],
    up: Axis,
    columns: Vec<Line>,
}

/// f along the upright axis.
struct Line {
    /// The Maxwellian is this times `bell`.
    height: f64,
    bell: Bell,
    /// f less the Maxwellian, at the grid's points.
    departure: Vec<f64>,
}

impl Section {
    /// Cuts `frame`, whose moments are `flow`.
    pub fn new(frame: &Frame, flow: &Flow, view: View) -> Self {
        // In a plane region v_x is no more special than v_y.
        let even = match flow.is_plane() {
            true => frame.unfolded(view.species),
            false => frame.evenly(view.species, DRAWN_POINTS),
        };
        let axis = |axis: usize| Axis::new(&frame.problem, &even, view, axis);
        let (across, up, cut, columns) = match velocity_axes(view.plane) {
            Some([across, up, normal]) => {
                let (speed, columns) =
                    velocity_plane(&even, flow, view, [across, up, normal].map(axis));
                (axis(across).range(), up, Some((normal, speed)), columns)
            }
            None => (flow.extent, 0, None, phase_plane(&even, flow, view.species)),
        };
        Self {
            view,
            problem: Arc::clone(&frame.problem),
            time: frame.time,
            cut,
            ranges: [across, axis(up).range()],
            up: axis(up),
            columns,
        }
    }

    /// The number of values in a row of [`Self::values`].
    pub(super) fn width(&self) -> usize {
        self.columns.len()
    }

    /// f and its departure from the local Maxwellian, row after row from the bottom.
    pub(super) fn values(&self) -> [Vec<f64>; 2] {
        let (mut whole, mut departures) = (Vec::new(), Vec::new());
        for (speed, weights) in self.up.samples() {
            // In a velocity plane all columns have one bell, and exponentials are dear.
            let shared = self.cut.map(|_| self.columns[0].bell.at(speed));
            for line in &self.columns {
                let departure = dot(&weights, line.departure.iter().copied());
                whole.push(line.height * shared.unwrap_or_else(|| line.bell.at(speed)) + departure);
                departures.push(departure);
            }
        }
        [whole, departures]
    }
}

/// The velocity axes across, up and normal to a plane; `None` for the plane of x and v_x.
pub(super) fn velocity_axes(plane: Plane) -> Option<[usize; 3]> {
    match plane {
        Plane::VxVy => Some([0, 1, 2]),
        Plane::VxVz => Some([0, 2, 1]),
        Plane::VyVz => Some([1, 2, 0]),
        Plane::XVx => None,
    }
}

/// The speed along `normal` at which the plane lies, and its columns.
fn velocity_plane(
    even: &Unfolded,
    flow: &Flow,
    view: View,
    [across, up, normal]: [Axis; 3],
) -> (f64, Vec<Line>) {
    let scaled = flow.scaled(view.place);
    let f = even.at(scaled);
    let (density, bells) = maxwellian(flow, view.species, view.place);
    let (speed, weights) = normal.cut(bells[normal.index].mean, scaled[0]);
    // The Maxwellian is cut just as f is, so that the error of doing so cancels.
    let height = density
        * dot(
            &weights,
            normal
                .speeds
                .iter()
                .map(|&speed| bells[normal.index].at(speed)),
        );
    let strides = [even.grid.plane(), even.grid.across, 1];
    let departure = |a: usize, b: usize| {
        let line = f[a * strides[across.index] + b * strides[up.index]..]
            .iter()
            .step_by(strides[normal.index]);
        dot(&weights, line.copied())
            - height * bells[across.index].at(across.speeds[a]) * bells[up.index].at(up.speeds[b])
    };
    let rows: Vec<Vec<f64>> = (0..up.speeds.len())
        .map(|b| (0..across.speeds.len()).map(|a| departure(a, b)).collect())
        .collect();
    let column = |(speed, weights): (f64, Vec<f64>)| Line {
        height: height * bells[across.index].at(speed),
        bell: bells[up.index],
        departure: rows
            .iter()
            .map(|row| dot(&weights, row.iter().copied()))
            .collect(),
    };
    (speed, across.samples().into_iter().map(column).collect())
}

fn phase_plane(even: &Unfolded, flow: &Flow, species: usize) -> Vec<Line> {
    let (grid, mesh, across) = (even.grid, &flow.mesh, even.velocities(1));
    let area = (across[1] - across[0]).powi(2);
    let integrated = |node: usize| -> Vec<f64> {
        even.at_node(node)
            .chunks(grid.plane())
            .map(|plane| area * plane.iter().sum::<f64>())
            .collect()
    };
    let nodes: Vec<Vec<f64>> = (0..mesh.nodes()).map(integrated).collect();
    let (speeds, [left, right]) = (even.velocities(0), flow.extent);
    let column = |xi: f64| {
        let x = 0.5 * (left + right + xi * (right - left));
        let (shares, (height, [bell, ..])) = (
            mesh.shares([flow.fraction(x), 0.0]),
            maxwellian(flow, species, [x, 0.0]),
        );
        let departure = |(point, &speed): (usize, &f64)| {
            shares
                .iter()
                .map(|share| share.value * nodes[share.node][point])
                .sum::<f64>()
                - height * bell.at(speed)
        };
        Line {
            height,
            bell,
            departure: speeds.iter().enumerate().map(departure).collect(),
        }
    };
    coordinates(HeatMap::PIXELS).map(column).collect()
}

/// A Maxwellian's factor along one axis, which integrates to one.
#[derive(Clone, Copy)]
struct Bell {
    mean: f64,
    thermal_speed: f64,
}

impl Bell {
    fn at(self, speed: f64) -> f64 {
        // An empty place has no temperature.
        if self.thermal_speed > 0.0 {
            (-((speed - self.mean) / self.thermal_speed).powi(2)).exp()
                / (PI.sqrt() * self.thermal_speed)
        } else {
            0.0
        }
    }
}

/// The density and the three factors of the Maxwellian with one species' own moments at a place.
fn maxwellian(flow: &Flow, species: usize, place: Point) -> (f64, [Bell; 3]) {
    let table = flow.fields_of(&[place], &[Some(flow.nearest(place))]);
    let own = |quantity: &str| {
        table
            .get(&format!("{quantity}_{}", flow.names[species]))
            .map_or(0.0, |values| values[0])
    };
    let thermal_speed = thermal_speed(own("T"), flow.masses[species]);
    (
        own("n"),
        ["ux", "uy", "uz"].map(|velocity| Bell {
            mean: own(velocity),
            thermal_speed,
        }),
    )
}

/// One velocity axis of a species' box.
struct Axis {
    index: usize,
    speeds: Vec<f64>,
    centre: f64,
    half_width: f64,
    /// The share of the box that is drawn.
    shown: f64,
    /// Whether f may jump in the middle, where molecules from opposite ends meet.
    jumps: bool,
    /// Whether it does at this place. Away from the ends, collisions smooth the jump out.
    is_split: bool,
    keeps_cells: bool,
}

impl Axis {
    fn new(problem: &Problem, even: &Unfolded, view: View, index: usize) -> Self {
        let Problem {
            case,
            numerics,
            survey,
            ..
        } = problem;
        let (half_width, [x, _]) = (numerics.half_width[view.species], view.place);
        let margin =
            BLANK_MARGIN * thermal_speed(survey.coldest, case.gas.species[view.species].mass);
        Self {
            index,
            speeds: even.velocities(index),
            centre: numerics.centre[index],
            half_width,
            shown: if view.log {
                1.0
            } else {
                (1.0 - margin / half_width).max(LEAST_SHOWN)
            },
            jumps: index == 0 && survey.has_layer() && !survey.is_plane(),
            is_split: view.plane == Plane::XVx
                || x.min(survey.length - x) < 0.3 * survey.knudsen * survey.length,
            keeps_cells: view.log,
        }
    }

    fn range(&self) -> [f64; 2] {
        [-1.0, 1.0].map(|end| self.centre + end * self.shown * self.half_width)
    }

    /// The speeds to draw, each with the weights of the grid's points in it.
    fn samples(&self) -> Vec<(f64, Vec<f64>)> {
        if self.keeps_cells {
            return (0..self.speeds.len())
                .map(|point| self.at_point(point))
                .collect();
        }
        coordinates(HeatMap::PIXELS)
            .map(|place| self.shown * place)
            .map(|xi| (self.centre + self.half_width * xi, self.weights(xi)))
            .collect()
    }

    /// The plane through `mean`. A jump lies right there, so then it is the nearest plane of the
    /// grid, on the side of the molecules that head for the nearer end.
    fn cut(&self, mean: f64, fraction: f64) -> (f64, Vec<f64>) {
        let xi = ((mean - self.centre) / self.half_width).clamp(-1.0, 1.0);
        if !self.jumps {
            return (mean, self.weights(xi));
        }
        let lean = 0.25f64.copysign(fraction - 0.5);
        self.at_point(((self.in_cells(xi) + lean) as usize).min(self.speeds.len() - 1))
    }

    fn at_point(&self, point: usize) -> (f64, Vec<f64>) {
        (
            self.speeds[point],
            (0..self.speeds.len())
                .map(|other| f64::from(other == point))
                .collect(),
        )
    }

    fn in_cells(&self, xi: f64) -> f64 {
        0.5 * (xi + 1.0) * self.speeds.len() as f64
    }

    /// The solver's own Fourier series, or where f may jump a polynomial, which keeps to one side.
    fn weights(&self, xi: f64) -> Vec<f64> {
        let points = self.speeds.len();
        if !self.jumps {
            return coordinates(points)
                .map(|point| Interpolant::Local.weight(points, xi - point))
                .collect();
        }
        let (start, end) = match (self.is_split, xi < 0.0) {
            (false, _) => (0, points),
            (true, true) => (0, points / 2),
            (true, false) => (points / 2, points),
        };
        let first = ((self.in_cells(xi) + 0.5) as usize)
            .saturating_sub(STENCIL / 2)
            .clamp(start, end - STENCIL);
        let stencil: Vec<f64> = coordinates(points).skip(first).take(STENCIL).collect();
        let mut weights = vec![0.0; points];
        for (weight, (value, _)) in weights[first..].iter_mut().zip(lagrange(&stencil, xi)) {
            *weight = value;
        }
        weights
    }
}

fn dot(weights: &[f64], values: impl Iterator<Item = f64>) -> f64 {
    weights
        .iter()
        .zip(values)
        .map(|(weight, value)| weight * value)
        .sum()
}
