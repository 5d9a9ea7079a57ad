//! A panel that shows a region of the plane to scale: a field on it, or its mesh.

use tiny_skia::{LineJoin, PathBuilder, Stroke};

use super::canvas::{Area, Canvas, extend_path};
use super::colour::{Colour, DISTINCT_COLOURS, ELEMENT, OUTSIDE};
use super::heat_map::{ColourScale, Grid, Shading};
use super::label::{Label, Quantity};
use super::legend::Entry;
use super::polyline::{Point, joined, moved};
use super::series::{Line, Style};
use super::streamlines::{VectorField, arrowheads};
use super::view::{Bounds, View};

const ELEMENT_WIDTH: f32 = 0.8;
const STREAMLINE_WIDTH: f32 = 1.1;
/// The pixels between streamlines, and the fewest that a narrow region may bring them to.
const STREAMLINE_SPACING: f64 = 24.0;
const TIGHTEST_SPACING: f64 = 10.0;
/// How many streamlines should fit across a narrow region.
const STREAMLINES_ACROSS: f64 = 5.0;
/// Each colour solid, and then dashed.
const BOUNDARY_STYLES: usize = 2 * DISTINCT_COLOURS;

/// Points in metres, joined by straight lines. NaN leaves a gap.
pub type Polyline = Vec<[f64; 2]>;

/// A region with equal axes, which grow to hold all that is drawn. Lengths are in metres.
///
/// A boundary may come in any number of pieces, such as one for each face, in any order.
#[derive(Clone, Debug, Default)]
pub struct RegionPlot {
    pub(super) title: Label,
    pub(super) shading: Option<Shading>,
    flow: Option<Flow>,
    elements: Vec<Polyline>,
    boundaries: Vec<Boundary>,
}

#[derive(Clone, Debug)]
struct Flow {
    vectors: Vec<[f64; 2]>,
    floor: f64,
}

#[derive(Clone, Debug)]
struct Boundary {
    name: Label,
    style: Style,
    pieces: Vec<Polyline>,
}

impl RegionPlot {
    /// The columns and rows of a grid over these ranges that has a cell for every pixel.
    pub fn raster_size(x_range: [f64; 2], y_range: [f64; 2]) -> [usize; 2] {
        let bounds = Bounds::holding(corners(x_range, y_range).into_iter());
        bounds.pixels().map(|count| count as usize)
    }

    /// Shows `value`, with a colour bar that spans `range`. NaN is outside the region.
    pub fn field(value: Quantity, grid: Grid, colours: ColourScale, range: [f64; 2]) -> Self {
        Self {
            shading: Some(Shading {
                value,
                grid,
                colours,
                range,
            }),
            ..Self::default()
        }
    }

    /// Shows the outlines of `elements`, which it closes, and names `boundaries` in the legend.
    ///
    /// There are 32 styles. If they run out, the last boundaries are black and share an entry.
    pub fn mesh(
        elements: impl IntoIterator<Item = Polyline>,
        boundaries: impl IntoIterator<Item = (impl Into<Label>, Vec<Polyline>)>,
    ) -> Self {
        let mut plot = Self::default();
        for mut outline in elements {
            outline.extend(outline.first().copied());
            plot.elements.push(outline);
        }
        let mut boundaries = boundaries.into_iter().fuse();
        for (index, (name, pieces)) in boundaries.by_ref().take(BOUNDARY_STYLES).enumerate() {
            let line = [Line::Solid, Line::Dashed][index / DISTINCT_COLOURS];
            plot = plot.boundary(name, Colour::Index(index), line, pieces);
        }
        let rest: Vec<_> = boundaries.map(|(_, pieces)| pieces).collect();
        if rest.is_empty() {
            return plot;
        }
        let name = format!("{} more", rest.len());
        plot.boundary(name, Colour::Black, Line::Solid, rest.into_iter().flatten())
    }

    /// Puts a title above the panel.
    pub fn title(mut self, title: impl Into<Label>) -> Self {
        self.title = title.into();
        self
    }

    /// Adds solid dark lines.
    pub fn walls(self, pieces: impl IntoIterator<Item = Polyline>) -> Self {
        self.boundary("", Colour::Black, Line::Solid, pieces)
    }

    /// Adds dashed dark lines.
    pub fn open_boundaries(self, pieces: impl IntoIterator<Item = Polyline>) -> Self {
        self.boundary("", Colour::Black, Line::Dashed, pieces)
    }

    /// Adds the streamlines of `vectors`. They stop at NaN and at speeds below `floor`.
    ///
    /// # Panics
    ///
    /// Unless the panel shows a field, and there is a vector for each of its values.
    pub fn streamlines(mut self, vectors: Vec<[f64; 2]>, floor: f64) -> Self {
        let cells = self.grid().map(|grid| grid.values.len());
        assert_eq!(Some(vectors.len()), cells, "a vector for each cell");
        self.flow = Some(Flow { vectors, floor });
        self
    }

    pub(super) fn legend_entries(&self) -> Vec<Entry<'_>> {
        let named = self.boundaries.iter().filter(|b| !b.name.is_empty());
        named.map(|b| (b.style, &b.name)).collect()
    }

    pub(super) fn bounds(&self) -> Bounds {
        let pieces = self.boundaries.iter().flat_map(|b| &b.pieces);
        let points = pieces.chain(&self.elements).flatten().copied();
        let grid = self.grid().map(|grid| corners(grid.x_range, grid.y_range));
        Bounds::holding(points.chain(grid.into_iter().flatten()))
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, frame: Area) {
        let view = self.bounds().view(frame);
        if let Some(shading) = &self.shading {
            let area = view.area(shading.grid.x_range, shading.grid.y_range);
            canvas.fill(frame, OUTSIDE);
            shading.draw(canvas, area, OUTSIDE);
            if let Some(flow) = &self.flow {
                flow.draw(canvas, area, shading.grid.columns);
            }
        }
        let outlines = path_along(placed(&self.elements, view));
        canvas.stroke(outlines, &pen(ELEMENT_WIDTH), ELEMENT);
        for boundary in &self.boundaries {
            let chains = joined(placed(&boundary.pieces, view).collect());
            boundary.style.draw_path(canvas, path_along(chains));
        }
    }

    fn grid(&self) -> Option<&Grid> {
        self.shading.as_ref().map(|shading| &shading.grid)
    }

    fn boundary(
        mut self,
        name: impl Into<Label>,
        colour: Colour,
        line: Line,
        pieces: impl IntoIterator<Item = Polyline>,
    ) -> Self {
        self.boundaries.push(Boundary {
            name: name.into(),
            style: Style {
                colour,
                line,
                symbol: None,
            },
            pieces: pieces.into_iter().collect(),
        });
        self
    }
}

impl Flow {
    fn draw(&self, canvas: &mut Canvas, area: Area, columns: usize) {
        let size = [area.width, area.height].map(f64::from);
        let field = VectorField {
            vectors: &self.vectors,
            columns,
            size,
            floor: self.floor,
        };
        let spacing = size[0].min(size[1]) / STREAMLINES_ACROSS;
        let mut lines = field.streamlines(spacing.clamp(TIGHTEST_SPACING, STREAMLINE_SPACING));
        let arrows = lines.iter().flat_map(|line| arrowheads(line));
        lines.extend(arrows.map(Vec::from).collect::<Vec<_>>());
        let origin = [area.x, area.bottom()].map(f64::from);
        for point in lines.iter_mut().flatten() {
            *point = moved(origin, [point[0], -point[1]], 1.0);
        }
        canvas.stroke_contrasting(path_along(lines), &pen(STREAMLINE_WIDTH));
    }
}

fn corners(x_range: [f64; 2], y_range: [f64; 2]) -> [Point; 2] {
    [0, 1].map(|end| [x_range[end], y_range[end]])
}

/// The unbroken parts of `lines`, on the canvas.
fn placed(lines: &[Polyline], view: View) -> impl Iterator<Item = Vec<Point>> {
    let is_gap = |point: &Point| !point.iter().all(|at| at.is_finite());
    (lines.iter().flat_map(move |line| line.split(is_gap)))
        .map(move |run| run.iter().map(|&point| view.place(point)).collect())
}

fn path_along(lines: impl IntoIterator<Item = Vec<Point>>) -> PathBuilder {
    let mut path = PathBuilder::new();
    for line in lines {
        extend_path(&mut path, line.iter().map(|p| p.map(|at| at as f32)));
    }
    path
}

fn pen(width: f32) -> Stroke {
    Stroke {
        width,
        line_join: LineJoin::Bevel,
        ..Stroke::default()
    }
}
