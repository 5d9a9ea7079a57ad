//! The state a solver starts from: the case's own, or for sweeps a guess at the answer.

use boltzmix_case::{Boundary, Case, Domain, GasState};
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::square;
use boltzmix_core::space::{Point, Region, Site, dot, minus};

use super::samples::sample_sites;

use super::states::{SiMaxwellian, is_swept};

use super::stratification::{self, Stratum};

/// About the share of its density that a dense gas keeps at the edge of a vacuum.
const AT_VACUUM: f64 = 0.2;
/// The most sites of a uniform boundary that a guess looks at.
const SITES: usize = 16;

/// Each species' Maxwellian as a function of the scaled place.
#[derive(Clone, Debug)]
pub enum Start {
    /// The case's formulas, over a domain of this length.
    Given(Vec<GasState>, f64),
    /// The equilibrium that an isolated gas ends in.
    Settled(Vec<SiMaxwellian>),
    /// A straight line between two reservoirs.
    Open([Vec<SiMaxwellian>; 2]),
    /// A tanh between a shock's two sides, of this thickness.
    Shock([Vec<SiMaxwellian>; 2], f64),
    /// Slip flow between walls.
    Walled(Walled),
    /// In a plane, the states at some sites, weighted by their nearness.
    Blended(Vec<(Site, Vec<SiMaxwellian>)>),
    /// Another, with each species' density multiplied.
    Stratified(Box<Self>, Vec<Stratum>),
}

/// A gas between two walls, with the gap and the two slip lengths as resistances in series.
#[derive(Clone, Debug)]
pub struct Walled {
    walls: [SiMaxwellian; 2],
    slips: [f64; 2],
    /// m U²/k for the walls' relative speed U.
    heat: f64,
    /// Each species' density times the temperature, which a uniform pressure keeps constant.
    pressures: Vec<f64>,
}

impl Start {
    /// The start of a case with the given boundaries.
    pub fn new(case: &Case, ends: &[Boundary], region: &Region) -> Self {
        Self::level(case, ends, region).stratified(case, ends, region)
    }

    /// The temperature at which the case's gas would come to rest between mirrors.
    pub fn isolated_temperature(case: &Case, region: &Region) -> f64 {
        settle(case, &Self::given(case, region), region, false)[0].temperature
    }

    /// The case's own `initial`.
    pub fn given(case: &Case, region: &Region) -> Self {
        Self::Given(case.initial.clone(), region.length)
    }

    /// With no regard to a body force, or to a pressure that is held.
    fn level(case: &Case, ends: &[Boundary], region: &Region) -> Self {
        let length = region.length;
        let given = Self::given(case, region);
        if region.dimension.has_surface() && is_swept(case) {
            return Self::in_plane(case, ends, region, settle(case, &given, region, true));
        }
        let (Some(ends), true) = (ends.first_chunk::<2>(), region.dimension.has_ends()) else {
            return given;
        };
        let reservoir = |end: &Boundary| match end {
            Boundary::Inflow(states) => Some(
                states
                    .iter()
                    .map(|state| SiMaxwellian::of(state, [0.0; 2], 0.0))
                    .collect::<Vec<_>>(),
            ),
            _ => None,
        };
        let free_path = |maxwellians: &[SiMaxwellian]| {
            let densities: Vec<f64> = maxwellians
                .iter()
                .map(|maxwellian| maxwellian.density)
                .collect();
            case.gas
                .mixture_mean_free_path(&densities, maxwellians[0].temperature)
                / length
        };
        match (ends.each_ref().map(reservoir), &case.domain) {
            ([Some(upstream), Some(downstream)], Domain::Shock { mach, .. }) => {
                // The maximum-slope thickness of hard spheres, for weak and for strong shocks.
                let thickness = free_path(&upstream) * (1.5 + 2.0 / (mach - 1.0));
                Self::Shock([upstream, downstream], thickness)
            }
            _ if !is_swept(case) => given,
            ([Some(left), Some(right)], _) => Self::Open([left, right]),
            ([Some(fed), None] | [None, Some(fed)], _) => Self::fed_from_one_end(&fed, ends),
            ([None, None], _) => {
                let settled = settle(case, &given, region, matches!(ends[0], Boundary::Periodic));
                Walled::new(case, ends, region, &settled, free_path(&settled))
                    .map_or(Self::Settled(settled), Self::Walled)
            }
        }
    }

    /// The reservoirs' gas, thinning towards a vacuum; or else the `settled` gas at rest, at the
    /// mean temperature of the walls.
    fn in_plane(
        case: &Case,
        boundaries: &[Boundary],
        region: &Region,
        settled: Vec<SiMaxwellian>,
    ) -> Self {
        let (mut fed, mut drained, mut walls) = (Vec::new(), Vec::new(), Vec::new());
        for (index, boundary) in boundaries.iter().enumerate() {
            let formulas = boundary.formulas();
            let sites = match formulas.iter().any(|formula| formula.varies_in_space()) {
                true => sample_sites(case, region, index, &formulas),
                false => region.some_sites(index, SITES),
            };
            let area = region.sites(index).map(|site| site.area).sum::<f64>() / sites.len() as f64;
            for site in sites.into_iter().map(|site| Site { area, ..site }) {
                let place = region.metres(site.place);
                match boundary {
                    Boundary::Inflow(states) => {
                        let states = states
                            .iter()
                            .map(|state| SiMaxwellian::of(state, place, 0.0));
                        fed.push((site, states.collect::<Vec<_>>()));
                    }
                    Boundary::Vacuum => drained.push(site),
                    Boundary::Wall(own)
                        if own
                            .iter()
                            .all(|wall| wall.scattering(place, 0.0).sticking() > 0.5) =>
                    {
                        drained.push(site)
                    }
                    Boundary::Wall(own) => walls.extend(own.iter().map(|wall| {
                        (
                            area * wall.scattering(place, 0.0).thermal_contact(),
                            wall.temperature.at(place, 0.0),
                        )
                    })),
                    _ => {}
                }
            }
        }
        if !fed.is_empty() {
            let reservoirs = Self::Blended(fed.clone());
            fed.extend(drained.into_iter().map(|site| {
                let mut thinned = reservoirs.at(site.place);
                thinned
                    .iter_mut()
                    .for_each(|state| state.density *= AT_VACUUM);
                (site, thinned)
            }));
            return Self::Blended(fed);
        }
        let contact: f64 = walls.iter().map(|wall| wall.0).sum();
        if contact == 0.0 {
            return Self::Settled(settled);
        }
        let at_rest = |own: SiMaxwellian| SiMaxwellian {
            temperature: walls
                .iter()
                .map(|(area, kelvin)| area / contact * kelvin)
                .sum(),
            velocity: [0.0; 3],
            ..own
        };
        Self::Blended(vec![(
            region.rim[0],
            settled.into_iter().map(at_rest).collect(),
        )])
    }

    /// A reservoir's gas, thinning towards a vacuum or else stopped by the other end.
    fn fed_from_one_end(fed: &[SiMaxwellian], ends: &[Boundary; 2]) -> Self {
        let removed = |end: &Boundary, s: usize| match end {
            Boundary::Wall(walls) => walls[s].scattering([0.0; 2], 0.0).sticking(),
            _ => matches!(end, Boundary::Vacuum).into(),
        };
        Self::Open(ends.each_ref().map(|end| {
            let at_end = |(s, &(mut maxwellian)): (usize, &SiMaxwellian)| {
                maxwellian.density *= 1.0 - (1.0 - AT_VACUUM) * removed(end, s);
                maxwellian.velocity[0] *= removed(&ends[0], s) + removed(&ends[1], s);
                maxwellian
            };
            fed.iter().enumerate().map(at_end).collect()
        }))
    }

    /// Each species at a place.
    pub fn at(&self, place: Point) -> Vec<SiMaxwellian> {
        let x = place[0];
        let between = |[left, right]: &[Vec<SiMaxwellian>; 2], share| {
            left.iter()
                .zip(right)
                .map(|(a, b)| blend(a, b, share))
                .collect()
        };
        match self {
            Self::Given(states, length) => states
                .iter()
                .map(|state| SiMaxwellian::of(state, place.map(|part| part * length), 0.0))
                .collect(),
            Self::Settled(maxwellians) => maxwellians.clone(),
            Self::Stratified(level, strata) => (level.at(place).into_iter().zip(strata))
                .map(|(own, stratum)| SiMaxwellian {
                    density: own.density * stratum.at(place),
                    ..own
                })
                .collect(),
            Self::Open(sides) => between(sides, x),
            Self::Shock(sides, thickness) => {
                let share = 0.5 + 0.5 * (2.0 * (x - 0.5) / thickness).tanh();
                let carried = |(maxwellian, upstream): (SiMaxwellian, &SiMaxwellian)| {
                    let compression =
                        1.0 + share * (upstream.velocity[0] / sides[1][0].velocity[0] - 1.0);
                    SiMaxwellian {
                        velocity: [upstream.velocity[0] / compression, 0.0, 0.0],
                        ..maxwellian
                    }
                };
                between(sides, share)
                    .into_iter()
                    .zip(&sides[0])
                    .map(carried)
                    .collect()
            }
            Self::Blended(sources) => {
                let (mut total, mut mean) = (0.0, sources[0].1.clone());
                for (site, states) in sources {
                    let gap = minus(place, site.place);
                    let weight = site.area / (dot(gap, gap) + site.area * site.area);
                    total += weight;
                    for (mean, state) in mean.iter_mut().zip(states) {
                        *mean = blend(mean, state, weight / total);
                    }
                }
                mean
            }
            Self::Walled(walled) => {
                let maxwellian = walled.at(x);
                walled
                    .pressures
                    .iter()
                    .map(|pressure| SiMaxwellian {
                        density: pressure / maxwellian.temperature,
                        ..maxwellian
                    })
                    .collect()
            }
        }
    }

    /// Whether this is only a guess, on which the answer does not depend.
    pub fn is_guess(&self) -> bool {
        match self {
            Self::Stratified(level, _) => level.is_guess(),
            _ => !matches!(self, Self::Given(..) | Self::Settled(_)),
        }
    }

    /// Whether a mesh must follow its profile.
    pub fn is_like_the_answer(&self) -> bool {
        !self.is_guess()
            || matches!(self, Self::Stratified(_, strata) if strata.iter().any(Stratum::is_sloped))
    }

    /// The share of the spread of velocities that can meet at one place, at most.
    pub fn stream_overlap(&self) -> f64 {
        match self {
            Self::Walled(Walled { slips, .. }) => (5.0 * (slips[0] + slips[1])).min(1.0),
            Self::Stratified(level, _) => level.stream_overlap(),
            _ => 1.0,
        }
    }

    /// Whether the case is a shock.
    pub fn is_shock(&self) -> bool {
        matches!(self, Self::Shock(..))
    }

    /// Each species' mean density.
    pub fn mean_densities(&self, region: &Region) -> Vec<f64> {
        let mut means = vec![0.0; self.at([0.0; 2]).len()];
        for &(x, weight) in &region.rule {
            means
                .iter_mut()
                .zip(self.at(x))
                .for_each(|(mean, maxwellian)| *mean += weight * maxwellian.density);
        }
        means
    }
}

impl Walled {
    /// `None` if neither end exchanges anything with the gas.
    fn new(
        case: &Case,
        ends: &[Boundary; 2],
        region: &Region,
        settled: &[SiMaxwellian],
        knudsen: f64,
    ) -> Option<Self> {
        let total: f64 = settled.iter().map(|maxwellian| maxwellian.density).sum();
        let emitted = |end: &Boundary| {
            let Boundary::Wall(walls) = end else {
                return None;
            };
            let of_species =
                |(wall, maxwellian): (&boltzmix_case::WallState, &SiMaxwellian)| SiMaxwellian {
                    density: wall.scattering([0.0; 2], 0.0).thermal_contact() * maxwellian.density
                        / total,
                    ..SiMaxwellian::of_wall(wall, [0.0; 2], [1.0, 0.0], 0.0)
                };
            let merge = |a: SiMaxwellian, b: SiMaxwellian| SiMaxwellian {
                density: a.density + b.density,
                ..blend(&a, &b, b.density / (a.density + b.density))
            };
            walls
                .iter()
                .zip(settled)
                .map(of_species)
                .filter(|maxwellian| maxwellian.density > 0.0)
                .reduce(merge)
        };
        let [left, right] = ends.each_ref().map(emitted);
        let walls = [left.or(right)?, right.or(left)?];
        let mass: f64 = case
            .gas
            .species
            .iter()
            .zip(settled)
            .map(|(species, maxwellian)| species.mass * maxwellian.density / total)
            .sum();
        let heat = mass
            * square([0, 1, 2].map(|axis| walls[1].velocity[axis] - walls[0].velocity[axis]))
            / BOLTZMANN;
        let slips = walls.map(|wall| knudsen * (2.0 - wall.density) / wall.density);
        let mut walled = Self {
            walls,
            slips,
            heat,
            pressures: Vec::new(),
        };
        let mean_coldness: f64 = (region.rule.iter())
            .map(|&([x, _], weight)| weight / walled.at(x).temperature)
            .sum();
        walled.pressures = settled
            .iter()
            .map(|maxwellian| maxwellian.density / mean_coldness)
            .collect();
        Some(walled)
    }

    fn at(&self, x: f64) -> SiMaxwellian {
        let gap = 1.0 / (self.slips[0] + 1.0 + self.slips[1]);
        let share = (self.slips[0] + x) * gap;
        let maxwellian = blend(&self.walls[0], &self.walls[1], share);
        // Viscous heating, between its continuum and its free-molecular value.
        let heating = self.heat * share * (1.0 - share) * (2.0 / 15.0 * gap + (1.0 - gap) / 3.0);
        SiMaxwellian {
            temperature: maxwellian.temperature + heating,
            ..maxwellian
        }
    }
}

/// The uniform equilibrium with the mass, momentum and energy of a given start.
fn settle(
    case: &Case,
    given: &Start,
    region: &Region,
    keeps_x_momentum: bool,
) -> Vec<SiMaxwellian> {
    let (mut mass, mut momentum, mut energy) = (0.0, [0.0; 3], 0.0);
    for &(x, weight) in &region.rule {
        for (maxwellian, species) in given.at(x).iter().zip(&case.gas.species) {
            let density = weight * maxwellian.density * species.mass;
            mass += density;
            (0..3).for_each(|axis| momentum[axis] += density * maxwellian.velocity[axis]);
            energy += density
                * (square(maxwellian.velocity)
                    + 3.0 * BOLTZMANN * maxwellian.temperature / species.mass);
        }
    }
    let mut velocity = momentum.map(|momentum| momentum / mass);
    if !keeps_x_momentum {
        velocity[0] = 0.0;
    }
    let densities = given.mean_densities(region);
    let temperature =
        (energy - mass * square(velocity)) / (3.0 * BOLTZMANN * densities.iter().sum::<f64>());
    let temperature = stratification::after_falling(case, given, region, temperature);
    densities
        .into_iter()
        .map(|density| SiMaxwellian {
            density,
            temperature,
            velocity,
        })
        .collect()
}

/// A state part of the way from one to another. An absent gas lends only its density.
fn blend(from: &SiMaxwellian, to: &SiMaxwellian, share: f64) -> SiMaxwellian {
    let mix = |a: f64, b: f64, share: f64| a + share * (b - a);
    let shape = if from.density == 0.0 {
        1.0
    } else if to.density == 0.0 {
        0.0
    } else {
        share
    };
    SiMaxwellian {
        density: mix(from.density, to.density, share),
        temperature: mix(from.temperature, to.temperature, shape),
        velocity: [0, 1, 2].map(|axis| mix(from.velocity[axis], to.velocity[axis], shape)),
    }
}
