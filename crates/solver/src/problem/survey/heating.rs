//! A guess at the temperatures of walls with a given heat flux, which the velocity grids must hold.

use std::f64::consts::PI;

use boltzmix_case::{Boundary, Case, Formula, InputError, Solve};
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::span;
use boltzmix_core::space::Region;

use super::samples::close_times;

use super::states::thermal_speed;

use crate::problem::{Problem, Start};

/// Hard spheres' conductivity, over their free path times the conductance of a diffuse wall.
const CONDUCTION: f64 = 3.74;
/// A guess is no colder than this share of the rest of the gas, nor hotter than its inverse.
const COLDEST: f64 = 0.1;
/// The gas's properties depend weakly on the answer, so a few rounds find it.
const ROUNDS: usize = 8;

/// The gas that the walls heat.
struct Bath<'a> {
    case: &'a Case,
    region: &'a Region,
    densities: Vec<f64>,
    kelvin: f64,
    /// The scaled area of the boundaries that hold it at that temperature.
    sinks: f64,
}

/// What such walls are expected to do.
#[derive(Default)]
pub struct Guess {
    /// The least and the greatest temperature of each, K.
    pub extremes: Vec<f64>,
    /// One that asks the gas for more heat than it can bring.
    pub overdrawn: Option<usize>,
}

/// Puts a guess in the `temperature` of each such wall.
pub fn guess(case: &Case, boundaries: &mut [Boundary], region: &Region) -> Guess {
    if !case.has_heated_wall() {
        return Guess::default();
    }
    let (bath, mut extremes, mut overdrawn) =
        (Bath::new(case, boundaries, region), Vec::new(), None);
    for (index, boundary) in boundaries.iter_mut().enumerate() {
        let Some(flux) = boundary.heat_flux() else {
            continue;
        };
        let mut fluxes = Vec::new();
        for time in close_times(case) {
            fluxes.extend(
                (region.close_sites(index)).map(|site| flux.at(region.metres(site.place), time)),
            );
        }
        let mean = fluxes.iter().sum::<f64>() / fluxes.len() as f64;
        let typical =
            (fluxes.iter().map(|flux| flux * flux).sum::<f64>() / fluxes.len() as f64).sqrt();
        // Conduction spreads a peak out, but the jump at the wall does not.
        let peaks: [f64; 2] = span(fluxes).into();
        extremes.extend(
            peaks.map(|peak| bath.wall(index, boundary, peak, peak.clamp(-typical, typical))),
        );
        let kelvin = bath.wall(index, boundary, mean, mean);
        overdrawn = overdrawn.or((kelvin <= COLDEST * bath.kelvin).then_some(index));
        if let Boundary::Wall(walls) = boundary {
            walls
                .iter_mut()
                .for_each(|wall| wall.temperature = Formula::constant(kelvin));
        }
    }
    Guess {
        extremes,
        overdrawn,
    }
}

impl Problem {
    /// Refuses a wall that would have to be colder than any grid allows, or than absolute zero.
    pub fn check_heat_flux(&self) -> Result<(), InputError> {
        let Some(boundary) = self.survey.overdrawn else {
            return Ok(());
        };
        let name = &self.case.domain.names()[boundary];
        let message = format!(
            "the wall `{name}` cannot draw its heat_flux: this gas does not bring that much even to a wall at a tenth of its temperature"
        );
        let hint = "heat_flux is what the wall gives the gas, in W/m²; draw less, or give the wall a temperature";
        Err(self
            .case
            .error_at(&format!("domain.{name}.heat_flux"), message)
            .with_hint(hint))
    }
}

impl<'a> Bath<'a> {
    fn new(case: &'a Case, boundaries: &[Boundary], region: &'a Region) -> Self {
        let mut densities = Start::given(case, region).mean_densities(region);
        let (mut sinks, mut warmth) = (0.0, 0.0);
        for site in &region.rim {
            let place = region.metres(site.place);
            let temperature = match &boundaries[site.boundary] {
                Boundary::Inflow(states) => {
                    let each = densities.iter_mut().zip(states);
                    each.for_each(|(own, fed)| *own = own.max(fed.density.at(place, 0.0)));
                    &states[0].temperature
                }
                Boundary::Wall(walls)
                    if walls[0].heat_flux.is_none()
                        && walls.iter().any(|wall| wall.accommodates()) =>
                {
                    &walls[0].temperature
                }
                _ => continue,
            };
            sinks += site.area;
            warmth += site.area * temperature.at(place, 0.0);
        }
        Self {
            kelvin: match sinks {
                0.0 => Start::isolated_temperature(case, region),
                _ => warmth / sinks,
            },
            case,
            region,
            densities,
            sinks,
        }
    }

    /// The temperature of a wall that gives the flux `local`, where the gas carries `spread` away.
    fn wall(&self, index: usize, boundary: &Boundary, local: f64, spread: f64) -> f64 {
        let (region, gas) = (self.region, &self.case.gas);
        let site = region.some_sites(index, 1)[0];
        let area: f64 = region.sites(index).map(|site| site.area).sum();
        let depth = region.length * (region.volume / area).min(area);
        let capacity = 1.5 * BOLTZMANN * self.densities.iter().sum::<f64>();
        let next = |wall: f64, _| {
            let mean = 0.5 * (self.kelvin + wall);
            let [mut free, mut contact, mut stuck, mut conductivity] = [0.0; 4];
            for (s, own) in boundary.walls().iter().enumerate() {
                let scattering = own.scattering(region.metres(site.place), 0.0);
                let conductance =
                    self.densities[s] * BOLTZMANN * thermal_speed(mean, gas.species[s].mass)
                        / PI.sqrt();
                free += conductance;
                contact += conductance * scattering.thermal_contact();
                stuck += conductance * scattering.sticking();
                conductivity +=
                    CONDUCTION * conductance * gas.mean_free_path(s, &self.densities, mean);
            }
            let jump = (local + stuck * self.kelvin) / contact.max(f64::MIN_POSITIVE);
            let steady = match self.sinks {
                0.0 => 0.5 * depth / conductivity,
                sinks => depth / conductivity + 0.5 * area / (sinks * free),
            };
            let resistance = match self.case.solve {
                Solve::Steady { .. } => steady,
                Solve::Transient { end, .. } => {
                    let filling = end * area / (region.volume * region.length * capacity);
                    let rising = filling + (end / (capacity * conductivity)).sqrt().min(steady);
                    if self.sinks > 0.0 {
                        rising.min(steady)
                    } else {
                        rising
                    }
                }
            };
            let kelvin = self.kelvin + jump * f64::from(contact > 0.0) + spread * resistance;
            kelvin.clamp(COLDEST * self.kelvin, self.kelvin / COLDEST)
        };
        (0..ROUNDS).fold(self.kelvin, next)
    }
}
