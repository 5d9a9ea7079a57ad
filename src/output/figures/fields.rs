//! The figures of a plane region: its mesh, and colour maps of the moments.

use boltzmix_case::Boundary;
use boltzmix_core::gas::BOLTZMANN;
use boltzmix_core::math::{evenly_spaced, span};
use boltzmix_core::space::Plane;
use boltzmix_core::space::layout::Cell;
use boltzmix_solver::flow::Lattice;
use boltzmix_solver::flow::{Flow, Table};
use boltzmix_solver::problem::Problem;

use super::raster::Raster;
use super::timed;
use crate::output::wording::boundary_kind;
use crate::plot::{ColourScale, Figure, Label, Polyline, Quantity, RegionPlot};

/// About how many cells the moments are sampled on: one for every three pixels each way.
const CELLS: usize = 20_000;
/// The points that a curved side is drawn through.
const SIDE_POINTS: usize = 9;
/// A field is uniform if it spans less than this share of what the flow's strength could bring about,
const LEAST_SPAN: f64 = 3e-3;
/// or than this share of the field itself, whose ticks could not be told apart.
const LEGIBLE_SPAN: f64 = 1e-6;
/// Streamlines stop below this share of the top of the colour bar.
const STAGNANT: f64 = 2e-3;

/// The elements, and each boundary under its name and kind.
pub fn mesh(problem: &Problem, plane: &Plane) -> Figure {
    let (layout, survey) = (plane.layout(), &problem.survey);
    let outline = |cell: &Cell| -> Polyline {
        (0..cell.corners.len())
            .flat_map(|k| side(cell, k, survey.length))
            .collect()
    };
    let names = (layout.names.iter().zip(&survey.boundaries))
        .map(|(name, boundary)| format!("{name} ({})", boundary_kind(boundary)));
    let plot = RegionPlot::mesh(
        layout.cells.iter().map(outline),
        names.zip(rims(problem, plane)),
    );
    Figure::of_regions(&problem.case.title, [plot])
}

fn side(cell: &Cell, side: usize, unit: f64) -> Polyline {
    let shares = evenly_spaced(0.0, 1.0, SIDE_POINTS);
    shares
        .map(|share| cell.on_side(side, share).map(|part| unit * part))
        .collect()
}

/// The sides of each boundary.
fn rims(problem: &Problem, plane: &Plane) -> Vec<Vec<Polyline>> {
    let layout = plane.layout();
    let mut rims = vec![Vec::new(); layout.names.len()];
    for ((cell, k), boundary) in layout.rim() {
        rims[boundary].push(side(&layout.cells[cell], k, problem.survey.length));
    }
    rims
}

/// What a panel shows.
struct Map {
    title: String,
    quantity: Quantity,
    /// The column of a scalar, or the two of a vector.
    columns: Vec<String>,
    /// The span below which it is uniform. Its colour bar is no narrower, so errors do not fill it.
    least: f64,
}

impl Map {
    fn all(problem: &Problem) -> Vec<Self> {
        let survey = &problem.survey;
        let (density, speed) = (survey.densities.iter().sum::<f64>(), survey.speed());
        let pressure = density * BOLTZMANN * survey.temperature();
        let share = (LEAST_SPAN * problem.true_strength()).max(LEGIBLE_SPAN);
        let map = |title: &str, label, unit, columns: &[&str], scale: f64| Self {
            title: title.into(),
            quantity: Quantity::labelled(Label::math(label), unit),
            columns: columns.iter().map(|&name| name.into()).collect(),
            least: share * scale,
        };
        let heat_flux = pressure * speed * survey.knudsen.min(1.0);
        let mut axial = Vec::new();
        if !problem.symmetry.mirror_z {
            axial.push(map(
                "velocity along the depth",
                "u_z",
                "m/s",
                &["uz"],
                speed,
            ));
            let names = problem.case.species();
            axial.extend(names.iter().filter(|_| names.len() > 1).map(|name| {
                let title = format!("velocity of {name} along the depth");
                map(&title, "u_z", "m/s", &[&format!("uz_{name}")], speed)
            }));
            axial.push(map(
                "heat flux along the depth",
                "q_z",
                "W/m²",
                &["qz"],
                heat_flux,
            ));
        }
        // A linear flow along a channel leaves all else as it was, and is resolved however slow.
        if problem.linearised().is_some() {
            axial.iter_mut().for_each(|map| map.least = 0.0);
            return axial;
        }
        let mut maps = vec![
            map("speed and streamlines", "|u|", "m/s", &["ux", "uy"], speed),
            map("number density", "n", "m^{−3}", &["n"], density),
            map("temperature", "T", "K", &["T"], survey.temperature()),
            map("heat flux", "|q|", "W/m²", &["qx", "qy"], heat_flux),
            map("pressure", "p", "Pa", &["p"], pressure),
        ];
        maps.extend(axial);
        // The fractions add up to one, so the first of two says it all.
        let species = problem.case.gas.species.iter().zip(&survey.densities);
        let shown = if species.len() > 2 {
            species.len()
        } else {
            species.len() - 1
        };
        maps.extend(species.take(shown).map(|(species, own)| {
            let (title, column) = (
                format!("mole fraction of {}", species.name),
                format!("conc_{}", species.name),
            );
            map(&title, "mole fraction", "", &[&column], own / density)
        }));
        maps
    }

    /// Whether its values, from `low` to `high`, show more than a constant, or a vector more than zero.
    fn varies(&self, [low, high]: [f64; 2]) -> bool {
        high - if self.columns.len() == 1 { low } else { 0.0 } >= self.least
    }

    fn components<'a>(&self, table: &'a Table) -> Vec<&'a [f64]> {
        self.columns
            .iter()
            .filter_map(|name| table.get(name))
            .collect()
    }

    /// The scalar, or the length of the vector.
    fn values(&self, table: &Table) -> Vec<f64> {
        match self.components(table)[..] {
            [x, y] => x.iter().zip(y).map(|(x, y)| x.hypot(*y)).collect(),
            ref scalar => scalar.concat(),
        }
    }
}

/// The colour maps of some flows on one mesh, with colour bars that hold all of them.
pub struct Fields<'a> {
    problem: &'a Problem,
    lattice: Lattice,
    raster: Raster,
    rims: Vec<Vec<Polyline>>,
    /// Each with the least and the greatest of its values.
    maps: Vec<(Map, [f64; 2])>,
}

impl<'a> Fields<'a> {
    /// Ready to draw any of `flows`, which are on `plane`.
    pub fn new(problem: &'a Problem, plane: &Plane, flows: &[&Flow]) -> Self {
        let intervals = (CELLS / plane.layout().cells.len()).isqrt().max(1);
        let lattice = Lattice::new(plane, problem.survey.length, intervals);
        let nothing = [f64::INFINITY, f64::NEG_INFINITY];
        let mut maps: Vec<_> = Map::all(problem)
            .into_iter()
            .map(|map| (map, nothing))
            .collect();
        for table in flows.iter().map(|flow| lattice.fields(flow)) {
            for (map, range) in &mut maps {
                let (low, high) = span(map.values(&table));
                *range = [range[0].min(low), range[1].max(high)];
            }
        }
        // A uniform gas has nothing else to show.
        if maps.iter().any(|(map, range)| map.varies(*range)) {
            maps.retain(|(map, range)| map.varies(*range));
        }
        Self {
            problem,
            raster: Raster::new(&lattice),
            rims: rims(problem, plane),
            lattice,
            maps,
        }
    }

    /// The figure of one flow.
    pub fn figure(&self, flow: &Flow) -> Figure {
        let table = self.lattice.fields(flow);
        let panels = self
            .maps
            .iter()
            .map(|(map, range)| self.panel(map, *range, &table));
        Figure::of_regions(timed(&self.problem.case.title, flow.time()), panels)
    }

    fn panel(&self, map: &Map, [low, high]: [f64; 2], table: &Table) -> RegionPlot {
        let least = map.least.max(LEGIBLE_SPAN * high.abs());
        let field = |range| {
            let grid = self.raster.grid(&map.values(table));
            RegionPlot::field(map.quantity.clone(), grid, ColourScale::Sequential, range)
        };
        let plot = match map.components(table)[..] {
            [_, _] if high < least => field([0.0, least]),
            [x, y] => {
                let [x, y] = [x, y].map(|part| self.raster.grid(part).values);
                let vectors = x.into_iter().zip(y).map(Into::into).collect();
                field([0.0, high]).streamlines(vectors, STAGNANT * high)
            }
            _ => {
                let margin = 0.5 * (least - (high - low)).max(0.0);
                field([low - margin, high + margin])
            }
        };
        let sides = |of_walls: bool| {
            let all = self.rims.iter().zip(&self.problem.survey.boundaries);
            all.filter(move |(_, own)| matches!(own, Boundary::Wall(_)) == of_walls)
                .flat_map(|(sides, _)| sides.clone())
        };
        plot.title(&map.title)
            .walls(sides(true))
            .open_boundaries(sides(false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::embedded::changed;
    use boltzmix_core::ranks::Ranks;
    use boltzmix_solver::flow::Frame;

    /// The first column of each map, at the start of a case on a coarse mesh.
    fn maps(name: &str, changes: &[(&str, &str)]) -> Vec<String> {
        let coarse = "(elements: 2, nodes: 2, transport_points: 8, directions: 8, points: 8, radial: 2, sphere: 6)";
        let case = changed(name, &[changes, &[("numerics", coarse)]].concat());
        let start = Frame::initial(&Problem::new(&case).into(), &Ranks::default());
        let plane = start.problem.mesh.plane().unwrap();
        let fields = Fields::new(&start.problem, plane, &[&start.flow()]);
        (fields.maps.iter().map(|(map, _)| map.columns[0].clone())).collect()
    }

    #[test]
    fn a_channel_shows_what_flows_along_it() {
        assert_eq!(maps("tube", &[]), ["uz", "uz_He", "uz_Ar", "qz"]);
    }

    #[test]
    fn a_uniform_field_has_no_map() {
        let start =
            r#"(density: {"Ar": "1e21*(1 + 100*x)", "Kr": "2e21*(1 + 100*x)"}, temperature: 273)"#;
        let changes = [("initial", start), ("solve", "Transient(end: 1e-7)")];
        assert_eq!(maps("cavity", &changes), ["n", "p"]);
    }
}
