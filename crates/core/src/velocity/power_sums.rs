//! Sums of masses times powers of their places, which every distribution needs in every sweep.

use crate::math::widest;

/// The partial sums that fill the widest vector.
const LANES: usize = 8;

/// Σ mass · x^p · y^q by p and q. `places` has the list of x and, unless only q = 0 is wanted, that of y.
pub(super) fn power_sums<const POWERS: usize>(
    mut masses: Vec<f64>,
    places: &[Vec<f64>],
) -> [[f64; POWERS]; POWERS] {
    let mut sums = [[0.0; POWERS]; POWERS];
    let Some(ys) = places.get(1) else {
        let along_x = along::<POWERS>(&masses, &places[0]).into_iter();
        (sums.iter_mut().zip(along_x)).for_each(|(row, sum)| row[0] = sum);
        return sums;
    };
    for row in &mut sums {
        *row = along(&masses, ys);
        (masses.iter_mut().zip(&places[0])).for_each(|(mass, x)| *mass *= x);
    }
    sums
}

/// The same along one axis.
fn along<const POWERS: usize>(masses: &[f64], places: &[f64]) -> [f64; POWERS] {
    let ((masses, last_masses), (places, last_places)) =
        (masses.as_chunks::<LANES>(), places.as_chunks::<LANES>());
    let mut partial = [[0.0; LANES]; POWERS];
    widest(
        #[inline(always)]
        || {
            let mut own = partial;
            for (masses, places) in masses.iter().zip(places) {
                let mut terms = *masses;
                for sums in &mut own {
                    (0..LANES).for_each(|lane| sums[lane] += terms[lane]);
                    (0..LANES).for_each(|lane| terms[lane] *= places[lane]);
                }
            }
            partial = own;
        },
    );
    let mut sums = partial.map(|lanes| lanes.iter().sum());
    for (&mass, place) in last_masses.iter().zip(last_places) {
        let mut term = mass;
        for sum in &mut sums {
            *sum += term;
            term *= place;
        }
    }
    sums
}
