//! The generalised minimal residual method of Y. Saad and M. H. Schultz (1986).

use nalgebra::DVector;

/// The fixed point of an affine `map` that takes zero to `side`, within `tolerance` of `side` or as
/// near as `most` calls of `map` get. Each call is on a vector as long as `side`.
pub fn fixed_point<E>(
    side: DVector<f64>,
    tolerance: f64,
    most: usize,
    mut map: impl FnMut(DVector<f64>) -> Result<DVector<f64>, E>,
) -> Result<DVector<f64>, E> {
    let length = side.norm();
    if !length.is_normal() {
        return Ok(side);
    }
    // The images of the directions are kept orthonormal, so the residual needs no small system.
    let mut pairs: Vec<[DVector<f64>; 2]> = Vec::new();
    let (mut solution, mut residual) = (DVector::zeros(side.len()), side.clone());
    let mut next = side.clone();
    while pairs.len() < most && residual.norm() > tolerance * length {
        let mut direction = &next * (length / next.norm());
        let mut image = &direction - (map(direction.clone())? - &side);
        for [old_direction, old_image] in &pairs {
            let overlap = image.dot(old_image);
            image.axpy(-overlap, old_image, 1.0);
            direction.axpy(-overlap, old_direction, 1.0);
        }
        let size = image.normalize_mut();
        if size.is_nan() || size <= 1e-12 * length {
            break;
        }
        direction /= size;
        let step = residual.dot(&image);
        solution.axpy(step, &direction, 1.0);
        residual.axpy(-step, &image, 1.0);
        next = image.clone();
        pairs.push([direction, image]);
    }
    // One plain iteration more is free.
    Ok(solution + residual)
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;
    use crate::math::seeded;

    #[test]
    fn a_slow_iteration_is_solved_in_few_steps() {
        let mut random = seeded(1);
        let mut map = DMatrix::from_fn(30, 30, |_, _| random());
        map.column_iter_mut()
            .for_each(|mut column| column *= 0.999 / column.sum());
        let side = DVector::from_fn(30, |_, _| random());
        let found =
            fixed_point(side.clone(), 1e-10, 14, |x| Ok::<_, ()>(&map * x + &side)).unwrap();
        assert!((&found - &map * &found - side).amax() < 1e-8);
    }
}
