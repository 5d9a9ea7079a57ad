//! A list of velocities in the plane: the same speeds along each of a fan of directions.

use std::f64::consts::{PI, TAU};

use nalgebra::{DMatrix, DVector, Matrix2};

use super::ordinates::{self, Ordinate};
use crate::math::polynomial::{lagrange, nearby_lagrange};
use crate::space::{Point, dot, heading};

/// The points of a polynomial along the speed, and around, where f may jump.
const RADIAL_STENCIL: usize = 6;
const ANGULAR_STENCIL: usize = 4;
/// The β of the Gaussian that multiplies the first: a little below that of the hottest gas that fits
/// a box. A bare polynomial errs a hundred times as much, most of all in the tail.
pub(super) const ENVELOPE: f64 = 10.0;

/// The list, with the speed fastest. Every direction has its opposite.
#[derive(Clone, Debug, PartialEq)]
pub struct Polar {
    /// The rising angles of the directions, over one turn, with their weights.
    angles: Vec<(f64, f64)>,
    /// Their unit vectors.
    headings: Vec<Point>,
    /// The lengths of ξ along each, with their weights.
    pub speeds: Vec<(f64, f64)>,
}

impl Polar {
    /// The directions lie evenly about the angle `axis`. They are closer by the share `crowding[0]`
    /// there, since those that fly along a channel stay longest and carry most of its flow. They are
    /// closer by `crowding[1]` both along and across it, where f jumps at the walls of a box.
    pub fn new(directions: usize, speeds: usize, axis: f64, crowding: [f64; 2]) -> Self {
        let step = TAU / directions as f64;
        let crowd = |(angle, weight): (f64, f64), share: f64, peaks: f64| {
            let (sin, cos) = (peaks * angle).sin_cos();
            (angle - share * sin / peaks, weight * (1.0 - share * cos))
        };
        let angle = |index: usize| {
            let even = (step * (index as f64 + 0.5), step);
            let (angle, weight) = crowd(crowd(even, crowding[1], 4.0), crowding[0], 2.0);
            (axis + angle, weight)
        };
        let outwards = ordinates::crowded(2 * speeds).split_off(speeds);
        Self {
            angles: (0..directions).map(angle).collect(),
            headings: (0..directions)
                .map(|index| heading(angle(index).0))
                .collect(),
            speeds: (outwards.iter())
                .map(|point| (point.xi[0], point.xi[0] * point.weight))
                .collect(),
        }
    }

    /// The rising angles of the directions.
    pub fn angles(&self) -> Vec<f64> {
        self.angles.iter().map(|angle| angle.0).collect()
    }

    /// The unit vectors.
    pub fn directions(&self) -> Vec<Point> {
        self.headings.clone()
    }

    /// Every velocity.
    pub fn listed(&self) -> Vec<Ordinate> {
        let along = |&(angle, share): &(f64, f64)| {
            let [cos, sin] = heading(angle);
            self.speeds.iter().map(move |&(speed, weight)| Ordinate {
                xi: [speed * cos, speed * sin, 0.0],
                weight: share * weight,
            })
        };
        self.angles.iter().flat_map(along).collect()
    }

    /// Σ mass · ξx^p · ξy^q by p and q, up to a total degree below `POWERS`, from the mass of each velocity.
    pub(super) fn power_sums<const POWERS: usize>(
        &self,
        mut masses: impl Iterator<Item = f64>,
    ) -> [[f64; POWERS]; POWERS] {
        let powers = |x: f64| {
            let mut power = 1.0;
            [(); POWERS].map(|()| {
                let own = power;
                power *= x;
                own
            })
        };
        let (of_speeds, mut sums) = (
            Vec::from_iter(self.speeds.iter().map(|speed| powers(speed.0))),
            [[0.0; POWERS]; POWERS],
        );
        for &[cos, sin] in &self.headings {
            let mut along = [0.0; POWERS];
            for (of_speed, mass) in of_speeds.iter().zip(&mut masses) {
                (0..POWERS).for_each(|n| along[n] += mass * of_speed[n]);
            }
            let sines = powers(sin);
            for (p, (row, cosine)) in sums.iter_mut().zip(powers(cos)).enumerate() {
                (row.iter_mut().zip(&along[p..]).zip(&sines))
                    .for_each(|((sum, along), sine)| *sum += along * cosine * sine);
            }
        }
        sums
    }

    /// The weight of each velocity in the value at `xi`. There is no gas beyond the unit circle.
    pub fn weights(&self, xi: Point) -> Vec<f64> {
        let (count, speed) = (self.angles.len(), xi[0].hypot(xi[1]));
        let mut weights = vec![0.0; count * self.speeds.len()];
        if speed > 1.0 {
            return weights;
        }
        let radial = self.radial_weights(speed);
        let first = self.angles[0].0;
        let angle = first + (xi[1].atan2(xi[0]) - first).rem_euclid(TAU);
        // Counted from a turn before, so that the stencil may reach across the first direction.
        let start = count + self.angles.partition_point(|own| own.0 < angle) - ANGULAR_STENCIL / 2;
        let stencil = start..start + ANGULAR_STENCIL;
        let unwrapped =
            |index: usize| self.angles[index % count].0 + TAU * ((index / count) as f64 - 1.0);
        let angular = lagrange(&stencil.clone().map(unwrapped).collect::<Vec<_>>(), angle);
        for (index, (share, _)) in stencil.zip(angular) {
            let row = &mut weights[index % count * radial.len()..];
            (row.iter_mut().zip(&radial)).for_each(|(weight, radial)| *weight += share * radial);
        }
        weights
    }

    /// The same among the velocities that arrive at a boundary with an outward `normal`, for
    /// places given along it and along its tangent. The result has a column for each place.
    pub fn arriving_weights(&self, normal: Point, places: &[Point]) -> DMatrix<f64> {
        let (arriving, angles) = self.arriving(normal);
        let mut weights = DMatrix::zeros(self.angles.len() * self.speeds.len(), places.len());
        for (&[across, along], mut column) in places.iter().zip(weights.column_iter_mut()) {
            let speed = across.hypot(along);
            if speed > 1.0 {
                continue;
            }
            let radial = DVector::from(self.radial_weights(speed));
            let angular = nearby_lagrange(
                &angles,
                ANGULAR_STENCIL.min(angles.len()),
                along.atan2(across),
            );
            for (direction, share) in arriving.iter().zip(angular).filter(|own| own.1 != 0.0) {
                (column.rows_mut(direction * radial.len(), radial.len())).axpy(share, &radial, 0.0);
            }
        }
        weights
    }

    fn radial_weights(&self, speed: f64) -> Vec<f64> {
        let places: Vec<f64> = self.speeds.iter().map(|speed| speed.0).collect();
        let mut weights = nearby_lagrange(&places, RADIAL_STENCIL.min(places.len()), speed);
        for (weight, place) in weights.iter_mut().zip(places).filter(|own| *own.0 != 0.0) {
            *weight *= (ENVELOPE * (place * place - speed * speed)).exp();
        }
        weights
    }

    /// The directions that arrive at a boundary, and their rising angles from its outward `normal`.
    fn arriving(&self, normal: Point) -> (Vec<usize>, Vec<f64>) {
        let directions = self.directions().into_iter().enumerate();
        let mut arriving: Vec<(usize, f64)> = (directions
            .filter(|direction| dot(direction.1, normal) > 0.0))
        .map(|(index, direction)| (index, angle_from(normal, direction)))
        .collect();
        arriving.sort_by(|a, b| a.1.total_cmp(&b.1));
        arriving.into_iter().unzip()
    }

    /// What a mirror with an outward `normal` does at any one speed, as (to, from, weight).
    ///
    /// A direction's image lies between others, so it is interpolated. The least change then keeps
    /// the molecules and their momentum along the mirror, and with them their energy.
    pub fn mirror(&self, normal: Point) -> Vec<(usize, usize, f64)> {
        let (directions, tangent) = (self.directions(), [-normal[1], normal[0]]);
        let (arriving, angles) = self.arriving(normal);
        let leaving: Vec<usize> = (0..directions.len())
            .filter(|index| !arriving.contains(index))
            .collect();
        let image = |&index: &usize| {
            let angle = angle_from(normal, directions[index]);
            let angle = PI.copysign(angle) - angle;
            nearby_lagrange(&angles, ANGULAR_STENCIL.min(angles.len()), angle)
        };
        let mut map = DMatrix::from_row_iterator(
            leaving.len(),
            arriving.len(),
            leaving.iter().flat_map(image),
        );

        let kept = |index: usize| [1.0, dot(directions[index], tangent)];
        let carried = |own: &[usize]| {
            DMatrix::from_fn(2, own.len(), |kind, at| {
                self.angles[own[at]].1
                    * dot(directions[own[at]], normal).abs()
                    * kept(own[at])[kind]
            })
        };
        let modes = DMatrix::from_fn(leaving.len(), 2, |at, kind| kept(leaving[at])[kind]);
        let gram = Matrix2::from_column_slice((carried(&leaving) * &modes).as_slice());
        let inverse =
            DMatrix::from_column_slice(2, 2, gram.try_inverse().unwrap_or_default().as_slice());
        map += modes * inverse * (carried(&arriving) - carried(&leaving) * &map);

        let terms = (leaving.iter().enumerate()).flat_map(|(row, &to)| {
            let map = &map;
            (arriving.iter().enumerate()).map(move |(column, &from)| (to, from, map[(row, column)]))
        });
        terms.filter(|term| term.2.abs() > 1e-14).collect()
    }
}

/// The angle of a direction from a `normal`, anticlockwise.
fn angle_from(normal: Point, direction: Point) -> f64 {
    dot(direction, [-normal[1], normal[0]]).atan2(dot(direction, normal))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::seeded;

    #[test]
    fn a_mirror_at_any_angle_reflects_and_conserves() {
        let mut random = seeded(1);
        for _ in 0..20 {
            let polar = Polar::new(48, 8, random(), [0.6 * random(), 0.3 * random()]);
            let (directions, normal) = (polar.directions(), heading(TAU * random()));
            let stream = |direction: Point| (0.5 * direction[0] - 0.3 * direction[1]).exp();
            let mut values: Vec<f64> = (directions.iter())
                .map(|&direction| stream(direction) * f64::from(dot(direction, normal) > 0.0))
                .collect();
            for (to, from, weight) in polar.mirror(normal) {
                values[to] += weight * values[from];
            }
            let (mut particles, mut shear) = (0.0, 0.0);
            for ((&own, value), (_, weight)) in directions.iter().zip(values).zip(&polar.angles) {
                let across = dot(own, normal);
                let image = [0, 1].map(|axis| own[axis] - 2.0 * across.min(0.0) * normal[axis]);
                assert!((value - stream(image)).abs() < 2e-3);
                particles += weight * across * value;
                shear += weight * across * value * dot(own, [-normal[1], normal[0]]);
            }
            assert!(particles.abs().max(shear.abs()) < 1e-12);
        }
    }
}
