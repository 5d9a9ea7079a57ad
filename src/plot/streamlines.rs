//! Evenly spaced streamlines, after Jobard and Lefer, "Creating evenly-spaced streamlines of
//! arbitrary density" (1997). Lengths are in pixels.
//!
//! Each line starts one spacing to the side of an earlier one, and runs both ways until it comes
//! too near another.

use std::collections::HashMap;

use super::polyline::{Point, distance, moved, tangent_and_normal};

const STEP: f64 = 1.0;
/// How near a line may come to another, in spacings. Less gives longer lines, more crowded.
const CLEARANCE: f64 = 0.4;
/// How near a seed may be, in spacings: under 1, or the line it came from would rule it out.
const SEED_CLEARANCE: f64 = 0.95;
/// How near a seed may be to the edge of the flow, in spacings, so that no line lies on a wall.
const EDGE_CLEARANCE: f64 = 0.25;
/// Lines shorter than this many spacings are clutter.
const SHORTEST: f64 = 1.5;
/// The distance between arrowheads, and their length and half width.
const ARROW_PITCH: f64 = 240.0;
const ARROW_SIZE: [f64; 2] = [6.5, 3.2];

/// Vectors at the centres of equal cells that fill the rectangle from the origin to `size`.
pub struct VectorField<'a> {
    /// Row after row from the lowest y. NaN where there is no flow.
    pub vectors: &'a [[f64; 2]],
    pub columns: usize,
    pub size: [f64; 2],
    /// Shorter vectors than this count as no flow.
    pub floor: f64,
}

impl VectorField<'_> {
    /// Lines about `spacing` apart, each running with the flow. A loop ends on its first point.
    pub fn streamlines(&self, spacing: f64) -> Vec<Vec<Point>> {
        let mut tracer = Tracer {
            field: self,
            spacing,
            taken: Neighbours::new(spacing),
            lines: Vec::new(),
        };
        let mut next = 0;
        // One seed would do, if walls and still gas did not cut parts of the flow off.
        for seed in self.lattice(spacing / 2.0) {
            tracer.sow(seed);
            while let Some(line) = tracer.lines.get(next) {
                for seed in seeds_beside(line, spacing) {
                    tracer.sow(seed);
                }
                next += 1;
            }
        }
        tracer.lines
    }

    /// Points `pitch` apart, from the centre outwards so that a symmetric flow looks symmetric.
    fn lattice(&self, pitch: f64) -> Vec<Point> {
        let centre = self.size.map(|length| length / 2.0);
        let [across, up] = centre.map(|half| (half / pitch) as i32);
        let mut points: Vec<Point> = (-up..=up)
            .flat_map(|j| (-across..=across).map(move |i| [i, j].map(f64::from)))
            .map(|offset| moved(centre, offset, pitch))
            .collect();
        points.sort_by(|&a, &b| distance(a, centre).total_cmp(&distance(b, centre)));
        points
    }

    /// `point` counted in cells.
    fn in_cells(&self, point: Point) -> Point {
        let rows = self.vectors.len().checked_div(self.columns).unwrap_or(0);
        [0, 1].map(|axis| point[axis] / self.size[axis] * [self.columns, rows][axis] as f64)
    }

    /// The vector of the cell that holds a point counted in cells, if it has one.
    fn cell(&self, [x, y]: Point) -> Option<[f64; 2]> {
        let inside = (0.0..self.columns as f64).contains(&x) && y >= 0.0;
        let row = self
            .vectors
            .chunks_exact(self.columns.max(1))
            .nth(y as usize);
        let vector = row.filter(|_| inside)?[x as usize];
        vector.iter().all(|part| part.is_finite()).then_some(vector)
    }

    /// Whether there are vectors at the corners of the square that reaches `margin` from `point`.
    fn surrounds(&self, point: Point, margin: f64) -> bool {
        [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]]
            .map(|corner| self.in_cells(moved(point, corner, margin)))
            .into_iter()
            .all(|at| self.cell(at).is_some())
    }

    /// The unit vector of the flow, bilinear between those of the nearest cells that have one.
    fn direction(&self, point: Point) -> Option<Point> {
        let at = self.in_cells(point);
        self.cell(at)?;
        let first = at.map(|at| (at - 0.5).floor() + 0.5);
        let (mut sum, mut weights) = ([0.0; 2], 0.0);
        for offset in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]] {
            let centre = moved(first, offset, 1.0);
            if let Some(vector) = self.cell(centre) {
                let [x, y] = [0, 1].map(|axis| 1.0 - (at[axis] - centre[axis]).abs());
                sum = moved(sum, vector, x * y);
                weights += x * y;
            }
        }
        let length = sum[0].hypot(sum[1]);
        (length > 0.0 && length >= self.floor * weights).then(|| sum.map(|part| part / length))
    }

    /// The points after `start` by the midpoint rule, downstream if `step` is positive, up to
    /// where the flow ends or turns back on itself, as at a sink.
    fn path(&self, start: Point, step: f64) -> impl Iterator<Item = Point> {
        let advance = move |&(point, before): &(Point, Point)| {
            let middle = self.direction(moved(point, before, step / 2.0))?;
            let next = moved(point, middle, step);
            let after = self.direction(next)?;
            let onwards = |other: Point| middle[0] * other[0] + middle[1] * other[1] > 0.0;
            (onwards(before) && onwards(after)).then_some((next, after))
        };
        let first = self.direction(start).map(|direction| (start, direction));
        (std::iter::successors(first, advance).skip(1)).map(|(point, _)| point)
    }
}

/// Open arrowheads along a streamline, each as barb, tip and barb.
pub fn arrowheads(line: &[Point]) -> impl Iterator<Item = [Point; 3]> {
    let steps = line.len().saturating_sub(1);
    let count = (steps as f64 * STEP / ARROW_PITCH).ceil() as usize;
    (0..count).map(move |arrow| {
        let index = (2 * arrow + 1) * steps / (2 * count);
        let [along, aside] = tangent_and_normal(line[index], line[index + 1]);
        let [length, width] = ARROW_SIZE;
        let [base, tip] = [-0.5, 0.5].map(|part| moved(line[index], along, part * length));
        [moved(base, aside, width), tip, moved(base, aside, -width)]
    })
}

/// Points one `spacing` to each side of `line`, a few in each spacing along it.
fn seeds_beside(line: &[Point], spacing: f64) -> Vec<Point> {
    let stride = (spacing / (4.0 * STEP)).ceil() as usize;
    let beside = |pair: &[Point]| {
        let [_, aside] = tangent_and_normal(pair[0], pair[1]);
        [spacing, -spacing].map(|offset| moved(pair[0], aside, offset))
    };
    line.windows(2).step_by(stride).flat_map(beside).collect()
}

/// The lines so far, and what is needed to add one.
struct Tracer<'a> {
    field: &'a VectorField<'a>,
    spacing: f64,
    taken: Neighbours<()>,
    lines: Vec<Vec<Point>>,
}

impl Tracer<'_> {
    /// Adds the line through `seed`, if there is room for it.
    fn sow(&mut self, seed: Point) {
        let crowded = self
            .taken
            .any(seed, SEED_CLEARANCE * self.spacing, |_| true);
        if crowded || !self.field.surrounds(seed, EDGE_CLEARANCE * self.spacing) {
            return;
        }
        let mut own = Neighbours::new(self.spacing);
        own.insert(seed, 0.0);
        let mut line = self.follow(seed, STEP, &mut own);
        match self.way_back(&line) {
            Some(rest) => line.extend(rest),
            None => {
                let upstream = self.follow(seed, -STEP, &mut own);
                line.splice(..1, upstream.into_iter().rev());
            }
        }
        if line.len() as f64 * STEP >= SHORTEST * self.spacing {
            line.iter().for_each(|&point| self.taken.insert(point, ()));
            self.lines.push(line);
        }
    }

    /// From `seed` until the line nears another, or another turn of itself. `own` holds its
    /// points with their distances downstream of the seed.
    fn follow(&self, seed: Point, step: f64, own: &mut Neighbours<f64>) -> Vec<Point> {
        let clearance = CLEARANCE * self.spacing;
        let (mut line, mut along) = (vec![seed], 0.0);
        for point in self.field.path(seed, step) {
            along += step;
            let other_turn = |other: &f64| (along - other).abs() > 2.0 * clearance;
            if self.taken.any(point, clearance, |_| true) || own.any(point, clearance, other_turn) {
                break;
            }
            own.insert(point, along);
            line.push(point);
        }
        line
    }

    /// The points that close `line`, if it stopped just short of running into its own start.
    fn way_back(&self, line: &[Point]) -> Option<Vec<Point>> {
        let (start, end) = (line[0], line[line.len() - 1]);
        let steps = (2.0 * CLEARANCE * self.spacing / STEP) as usize;
        if line.len() <= steps {
            return None;
        }
        let mut rest: Vec<Point> = self.field.path(end, STEP).take(steps).collect();
        let arrival = rest.iter().position(|&at| distance(at, start) < STEP)?;
        rest.truncate(arrival);
        rest.push(start);
        Some(rest)
    }
}

/// Tagged points, binned in squares so that those near a place are found quickly.
struct Neighbours<T> {
    side: f64,
    bins: HashMap<[i32; 2], Vec<(Point, T)>>,
}

impl<T> Neighbours<T> {
    fn new(side: f64) -> Self {
        let bins = HashMap::new();
        Self { side, bins }
    }

    fn bin(&self, point: Point) -> [i32; 2] {
        point.map(|at| (at / self.side).floor() as i32)
    }

    fn insert(&mut self, point: Point, tag: T) {
        let bin = self.bin(point);
        self.bins.entry(bin).or_default().push((point, tag));
    }

    /// Whether a point within `radius` of `centre` has a tag that `counts`.
    fn any(&self, centre: Point, radius: f64, counts: impl Fn(&T) -> bool) -> bool {
        let [low, high] = [-radius, radius].map(|by| self.bin(centre.map(|at| at + by)));
        (low[0]..=high[0])
            .flat_map(|i| (low[1]..=high[1]).filter_map(move |j| self.bins.get(&[i, j])))
            .flatten()
            .any(|(point, tag)| distance(*point, centre) < radius && counts(tag))
    }
}

#[cfg(test)]
mod tests {
    use boltzmix_core::math::span;

    use super::*;

    const SPACING: f64 = 20.0;

    /// The lines of `flow` in a square of side 200 about the origin, on cells of 2 × 4.
    fn lines_of(floor: f64, flow: impl Fn(f64, f64) -> [f64; 2]) -> Vec<Vec<Point>> {
        let vectors: Vec<_> = (0..5000)
            .map(|i| flow(f64::from(i % 100 * 2 - 99), f64::from(i / 100 * 4 - 98)))
            .collect();
        let field = VectorField {
            vectors: &vectors,
            columns: 100,
            size: [200.0; 2],
            floor,
        };
        let mut lines = field.streamlines(SPACING);
        for point in lines.iter_mut().flatten() {
            *point = point.map(|at| at - 100.0);
        }
        lines
    }

    fn radii(line: &[Point]) -> (f64, f64) {
        span(line.iter().map(|&point| distance(point, [0.0; 2])))
    }

    #[test]
    fn a_uniform_flow_has_even_lines_and_arrows_that_point_downstream() {
        let mut lines = lines_of(0.0, |_, _| [-3.0, 0.0]);
        lines.sort_by(|a, b| a[0][1].total_cmp(&b[0][1]));
        assert_eq!(lines.len(), 9);
        for (index, line) in (-4..).zip(&lines) {
            assert!((line[0][1] - f64::from(index) * SPACING).abs() < 1e-9);
            assert!(line[0][0] > 98.0 && line[line.len() - 1][0] < -98.0);
            let [barb, tip, _] = arrowheads(line).next().unwrap();
            assert!(tip[0] < barb[0]);
        }
    }

    #[test]
    fn the_circles_of_a_vortex_close_after_one_turn() {
        let mut lines = lines_of(0.0, |x, y| [-y, x]);
        lines.retain(|line| radii(line).1 < 95.0);
        assert!(lines.len() >= 4);
        for line in lines {
            let (least, greatest) = radii(&line);
            assert!(greatest - least < 0.05);
            assert_eq!(line[0], line[line.len() - 1]);
            let length: f64 = line.windows(2).map(|p| distance(p[0], p[1])).sum();
            assert!((length - std::f64::consts::TAU * least).abs() < STEP);
        }
    }

    #[test]
    fn lines_keep_apart_and_end_at_sinks_and_limit_cycles() {
        let sink = lines_of(0.0, |x, y| [-x, -y]);
        let cycle = lines_of(0.0, |x, y| moved([-y, x], [x, y], 0.3 - x.hypot(y) / 200.0));
        for lines in [sink, cycle] {
            assert!(lines.len() > 3 && lines.iter().all(|line| line.len() < 2000));
            for (index, line) in lines.iter().enumerate() {
                let mut earlier = lines[..index].iter().flatten();
                assert!(earlier.all(|&a| line.iter().all(|&b| distance(a, b) > SPACING / 3.0)));
            }
        }
    }

    #[test]
    fn lines_stop_at_a_solid_and_start_again_beyond_it() {
        let lines = lines_of(0.0, |x, _| {
            [if x.abs() < 2.0 { f64::NAN } else { 1.0 }, 0.0]
        });
        assert!(lines.iter().flatten().all(|point| point[0].abs() >= 2.0));
        let left = lines.iter().filter(|line| line[0][0] < 0.0).count();
        assert!(left >= 9 && lines.len() - left >= 9);
    }

    #[test]
    fn slow_gas_has_no_lines() {
        let lines = lines_of(50.0, |x, y| [-y, x]);
        assert!(!lines.is_empty() && lines.iter().all(|line| radii(line).0 > 49.99));
        assert!(lines_of(0.0, |_, _| [0.0; 2]).is_empty());
    }
}
