//! Sweeps that store no f, in main memory. A thread takes one beam at a time.
//!
//! Along a direction, a polynomial of the velocity in the plane is one of the speed alone. So the modes cost
//! a beam only a few terms for each power of the speed.

use std::array::from_fn;

use boltzmix_core::limits::MODAL_DEGREE;
use boltzmix_core::math::widest;
use boltzmix_core::space::{FaceNode, Share, dot};
use rayon::prelude::*;

use super::crossing::{Beam, Crossing, Quartet, add, plus};
use super::transport::by_part;
use crate::DeviceError;
use crate::flight::{Flier, Flown, Route, Sources};

/// The powers of the speed, and the most monomials of a row.
const POWERS: usize = *MODAL_DEGREE.end() + 1;
/// The beams of each thread whose sums are held at once. All are added up in their order, so that no
/// result depends on the threads.
const BEAMS_AT_ONCE: usize = 4;

/// The coefficients of each power of the speed, for four monomials of a row.
type Series = [Quartet; POWERS];

/// A route, with its monomials in the form that beams need. Those of a row come in groups of four.
pub struct Beams {
    route: Route,
    groups: usize,
    /// For each direction and monomial of the list, its degree and its value at unit speed.
    headings: Vec<Vec<(usize, f64)>>,
    /// For each monomial of a row, its values at the row's points.
    of_row: Vec<Vec<f64>>,
    /// For each group and point of a row, those values times the point's weight.
    weighted: Vec<Vec<Quartet>>,
}

/// One beam in one sweep.
struct Pass<'a> {
    beams: &'a Beams,
    sources: &'a Sources,
    /// For each distribution, its Maxwellian at unit density and at rest in the plane, at the points of a row.
    bells: &'a [f64],
    beam: usize,
    species: usize,
    direction: usize,
    /// The lengths of ξ along it.
    speeds: Vec<f64>,
}

/// What one thread reuses from beam to beam.
#[derive(Default)]
struct Work {
    crossing: Crossing,
    /// At the nodes of one element, M and the gain.
    equilibria: Vec<f64>,
    gains: Vec<f64>,
    /// At one node, each speed with its factor in the Maxwellian and its term in ν².
    listed: Vec<[f64; 3]>,
    /// At every node, f.
    values: Vec<f64>,
}

impl Beams {
    /// Tabulates the monomials.
    pub fn new(route: Route) -> Self {
        let (powers, kept) = (&route.powers, &route.grid.kept);
        let (count, groups) = (powers.kept.ncols(), powers.kept.ncols().div_ceil(4));
        let of_direction = |&[cos, sin]: &[f64; 2]| {
            let term = |&[x, y, _]: &[usize; 3]| (x + y, cos.powi(x as i32) * sin.powi(y as i32));
            powers.of_list.iter().map(term).collect()
        };
        let value = |point: usize, monomial: usize| match monomial < count {
            true => powers.kept[(point, monomial)],
            false => 0.0,
        };
        let of_group = |group: usize| {
            let weighted =
                |point: usize| from_fn(|k| kept[point].weight * value(point, 4 * group + k));
            (0..kept.len()).map(weighted).collect()
        };
        let of_monomial = |own: usize| (0..kept.len()).map(|point| value(point, own)).collect();
        Self {
            headings: route
                .ordinates
                .directions
                .iter()
                .map(of_direction)
                .collect(),
            of_row: (0..4 * groups).map(of_monomial).collect(),
            weighted: (0..groups).map(of_group).collect(),
            groups,
            route,
        }
    }

    /// See [`Pass::bells`].
    fn bells(&self, sources: &Sources) -> Vec<f64> {
        let kept = &self.route.grid.kept;
        (sources.local.par_iter())
            .flat_map_iter(|shape| {
                let peak = shape.beta / std::f64::consts::PI;
                (kept.iter()).map(move |point| peak * shape.factor(2, point.xi[2]))
            })
            .collect()
    }

    /// Adds to the tables the `sums` that each of some beams has left, from the `first` on.
    fn add_up(&self, first: usize, sums: &[Vec<Series>], integrals: &mut [f64]) {
        let (powers, layout) = (&self.route.powers, self.route.layout());
        let (size, count) = (powers.table_len(), powers.kept.ncols());
        let tables = integrals.par_chunks_mut(2 * size).enumerate();
        tables.with_min_len(16).for_each(|(index, tables)| {
            let (node, own) = layout.locate(index);
            let beams = (first..).zip(sums).filter_map(|(beam, sums)| {
                let (species, direction) = self.route.ordinates.locate(beam);
                let sums = &sums[2 * self.groups * node..][..2 * self.groups];
                (species == own).then_some((&self.headings[direction], sums))
            });
            widest(
                #[inline(always)]
                || {
                    for (headings, sums) in beams {
                        for (at, series) in sums.iter().enumerate() {
                            let (table, first) = (&mut tables[at % 2 * size..][..size], at / 2 * 4);
                            for (column, &(degree, factor)) in
                                table.chunks_exact_mut(count).zip(headings)
                            {
                                match column[first..].first_chunk_mut() {
                                    Some(sum) => *sum = plus(*sum, factor, series[degree]),
                                    None => (column[first..].iter_mut().zip(series[degree]))
                                        .for_each(|(sum, term)| *sum += factor * term),
                                }
                            }
                        }
                    }
                },
            );
        });
    }
}

impl Flier for Beams {
    fn sweep(&mut self, sources: &Sources) -> Result<Flown, DeviceError> {
        let (route, ordinates, bells) = (&self.route, &self.route.ordinates, self.bells(sources));
        let (size, points) = (ordinates.beam_len(), &ordinates.space.points);
        let mut flown = Flown {
            integrals: vec![0.0; route.integrals_len()],
            outflow: vec![0.0; points.len() * ordinates.beams() * size],
            lagged: Vec::new(),
        };
        let at_once = (BEAMS_AT_ONCE * rayon::current_num_threads()).min(ordinates.beams());
        let mut sums = vec![vec![Series::default(); 2 * self.groups * ordinates.nodes()]; at_once];
        let mut works =
            Vec::from_iter((0..at_once.div_ceil(BEAMS_AT_ONCE)).map(|_| Work::default()));
        let mut outflow = by_part(&mut flown.outflow, ordinates.beams(), size);
        let firsts = ordinates.held.clone().step_by(at_once);
        for (first, outflow) in firsts.zip(outflow.chunks_mut(at_once)) {
            let count = outflow.len();
            let shares = (outflow.par_chunks_mut(BEAMS_AT_ONCE))
                .zip(sums.par_chunks_mut(BEAMS_AT_ONCE))
                .zip(&mut works);
            let lagged = shares.enumerate().map(|(share, ((outflow, sums), work))| {
                let (beams, mut lagged) = (first + share * BEAMS_AT_ONCE.., Vec::new());
                for (beam, (outflow, sums)) in beams.zip(outflow.iter_mut().zip(sums)) {
                    let pass = Pass::new(self, sources, &bells, beam);
                    pass.fly(work, sums);
                    let at = |node: usize| &work.values[node * size..][..size];
                    (outflow.iter_mut().zip(points))
                        .for_each(|(exit, point)| exit.copy_from_slice(at(point.node)));
                    for &node in &ordinates.lagged[pass.direction] {
                        let start = lagged.len();
                        lagged.extend_from_slice(at(node));
                        route.add_equilibrium(sources, (node, beam), -1.0, &mut lagged[start..]);
                    }
                }
                lagged
            });
            flown.lagged.extend(lagged.collect::<Vec<_>>().concat());
            self.add_up(first, &sums[..count], &mut flown.integrals);
        }
        Ok(flown)
    }

    fn sample(
        &mut self,
        sources: &Sources,
        places: &[Vec<Share>],
    ) -> Result<Vec<f64>, DeviceError> {
        let (ordinates, bells) = (&self.route.ordinates, self.bells(sources));
        let size = ordinates.beam_len();
        let mut samples = vec![0.0; places.len() * ordinates.beams() * size];
        let beams = by_part(&mut samples, ordinates.beams(), size).into_par_iter();
        (beams.zip(ordinates.held.clone())).for_each_init(
            Work::default,
            |work, (samples, beam)| {
                Pass::new(self, sources, &bells, beam).fly(work, &mut []);
                for (sums, shares) in samples.into_iter().zip(places) {
                    for share in shares {
                        add(sums, share.value, &work.values[share.node * size..][..size]);
                    }
                }
            },
        );
        Ok(samples)
    }
}

impl<'a> Pass<'a> {
    fn new(beams: &'a Beams, sources: &'a Sources, bells: &'a [f64], beam: usize) -> Self {
        let (species, direction) = beams.route.ordinates.locate(beam);
        let polar = beams.route.grid.polar.iter();
        Self {
            speeds: polar.flat_map(|own| &own.speeds).map(|own| own.0).collect(),
            beams,
            sources,
            bells,
            beam,
            species,
            direction,
        }
    }

    /// Leaves its f in the `work` space. Each node's `sums`, if wanted, are for each group the series of d
    /// and that of ν d.
    fn fly(&self, work: &mut Work, sums: &mut [Series]) {
        let (route, ordinates) = (&self.beams.route, &self.beams.route.ordinates);
        let (beam, size) = (Beam::new(ordinates, self.beam), ordinates.beam_len());
        let Work {
            crossing,
            equilibria,
            gains,
            listed,
            values,
        } = work;
        values.resize(ordinates.nodes() * size, 0.0);
        let lagged = self.sources.lagged[ordinates.lagged_before(self.beam) * size..].chunks(size);
        for (&node, lagged) in ordinates.lagged[self.direction].iter().zip(lagged) {
            let values = &mut values[node * size..][..size];
            values.copy_from_slice(lagged);
            route.add_equilibrium(self.sources, (node, self.beam), 1.0, values);
        }
        widest(
            #[inline(always)]
            || {
                for &index in &beam.fronts.order {
                    let element = &ordinates.weak[index];
                    crossing.enter(&beam, element);
                    let beyond = |face: &FaceNode| match face.point {
                        Some(point) => Some(self.own(&self.sources.entries, point)),
                        None => face.neighbour.map(|node| &values[node * size..][..size]),
                    };
                    crossing.add_inflow(&beam, element, beyond);
                    equilibria.clear();
                    equilibria.resize(crossing.sides.len(), 0.0);
                    gains.resize(crossing.sides.len(), 0.0);
                    for (at, node) in (0..).step_by(size).zip(element.nodes.clone()) {
                        let equilibrium = &mut equilibria[at..at + size];
                        route.add_equilibrium(self.sources, (node, self.beam), 1.0, equilibrium);
                        let made = [&mut *gains, &mut crossing.frequencies];
                        self.make(node, listed, made.map(|all| &mut all[at..at + size]));
                    }
                    if let Some(defect) = &self.sources.defect {
                        let defect = self.own(&defect.values, defect.patches[index]);
                        (gains.chunks_exact_mut(size)).for_each(|gains| add(gains, 1.0, defect));
                    }
                    crossing.solve(&beam, element, [gains, equilibria], route.precision);
                    let solved = &mut values[element.nodes.start * size..element.nodes.end * size];
                    (solved.iter_mut().zip(&*equilibria).zip(&crossing.sides))
                        .for_each(|((f, equilibrium), d)| *f = equilibrium + d);
                    let of_nodes = sums.chunks_exact_mut(2 * self.beams.groups);
                    let parts = (crossing.sides.chunks_exact(size))
                        .zip(crossing.frequencies.chunks_exact(size));
                    for ((d, nu), sums) in parts.zip(of_nodes.skip(element.nodes.start)) {
                        self.project(d, nu, sums);
                    }
                }
            },
        );
    }

    /// Its values in one slot of a list that has all beams.
    fn own<'v>(&self, all: &'v [f64], slot: usize) -> &'v [f64] {
        let (route, size) = (&self.beams.route, self.beams.route.ordinates.beam_len());
        &all[slot * route.layout().values() + self.beam * size..][..size]
    }

    /// Sets its gains and its frequencies at a node.
    #[inline(always)]
    fn make(&self, node: usize, listed: &mut Vec<[f64; 3]>, [gains, frequencies]: [&mut [f64]; 2]) {
        let (Self { beams, sources, .. }, route) = (self, &self.beams.route);
        let (index, points) = (route.layout().index(node, self.species), &route.grid.kept);
        let (shape, [at_rest, slope]) = (&sources.local[index], sources.frequencies[index]);
        let (size, count) = (route.powers.table_len(), route.powers.kept.ncols());
        let (table, drift) = (
            &sources.gains[index * size..][..size],
            [shape.mean[0], shape.mean[1]],
        );
        let along = dot(drift, route.ordinates.directions[self.direction]);

        let mut series = [Series::default(); POWERS / 4];
        for (first, series) in (0..count).step_by(4).zip(&mut series) {
            for (column, &(degree, factor)) in table
                .chunks_exact(count)
                .zip(&beams.headings[self.direction])
            {
                let terms = (column[first..].first_chunk().copied())
                    .unwrap_or_else(|| from_fn(|k| column.get(first + k).copied().unwrap_or(0.0)));
                series[degree] = plus(series[degree], factor, terms);
            }
        }
        listed.clear();
        listed.extend(self.speeds.iter().map(|&speed| {
            let square = (speed * (speed - 2.0 * along) + dot(drift, drift)).max(0.0);
            [speed, (-shape.beta * square).exp(), slope * square]
        }));
        let (gains, frequencies) = (
            gains.as_chunks_mut::<4>().0,
            frequencies.as_chunks_mut::<4>().0,
        );
        let (bells, stride) = (&self.bells[index * points.len()..], points.len() / 4);

        for (quartet, points) in points.as_chunks::<4>().0.iter().enumerate() {
            let of_row = |values: &[f64]| -> Quartet { values.as_chunks().0[quartet] };
            let mut terms = Series::default();
            for (monomial, values) in beams.of_row.iter().enumerate() {
                let (values, series) = (of_row(values), &series[monomial / 4]);
                terms = from_fn(|degree| plus(terms[degree], series[degree][monomial % 4], values));
            }
            let bell = of_row(bells);
            let across: Quartet =
                from_fn(|k| at_rest + slope * (points[k].xi[2] - shape.mean[2]).powi(2));
            for (row, &[speed, listed, in_plane]) in listed.iter().enumerate() {
                let at = row * stride + quartet;
                let mut polynomial = terms[POWERS - 1];
                (0..POWERS - 1)
                    .rev()
                    .for_each(|degree| polynomial = plus(terms[degree], speed, polynomial));
                gains[at] = from_fn(|k| listed * bell[k] * polynomial[k]);

                frequencies[at] = from_fn(|k| (across[k] + in_plane).sqrt());
            }
        }
    }

    /// Sets one node's `sums` from its d and its ν.
    #[inline(always)]
    fn project(&self, deviations: &[f64], frequencies: &[f64], sums: &mut [Series]) {
        let (route, size) = (&self.beams.route, self.beams.route.grid.kept.len());
        let listed = &route.grid.listed[route.rows_of(self.direction)];
        for (sums, weighted) in sums
            .as_chunks_mut::<2>()
            .0
            .iter_mut()
            .zip(&self.beams.weighted)
        {
            let mut own = [Series::default(); 2];
            let rows = deviations
                .chunks_exact(size)
                .zip(frequencies.chunks_exact(size));
            for (((d, nu), listed), speed) in rows.zip(listed).zip(&self.speeds) {
                let [mut plain, mut lost] = [[0.0; 4]; 2];
                let points = (d.as_chunks::<4>().0.iter().zip(nu.as_chunks::<4>().0))
                    .zip(weighted.as_chunks::<4>().0);
                for ((d, nu), weighted) in points {
                    for k in 0..4 {
                        let term = weighted[k].map(|own| own * d[k]);
                        (plain, lost) = (plus(plain, 1.0, term), plus(lost, nu[k], term));
                    }
                }
                let mut factor = listed.weight;
                let [of_plain, of_lost] = &mut own;
                for (of_plain, of_lost) in of_plain.iter_mut().zip(of_lost) {
                    (*of_plain, *of_lost) =
                        (plus(*of_plain, factor, plain), plus(*of_lost, factor, lost));
                    factor *= speed;
                }
            }
            *sums = own;
        }
    }
}
