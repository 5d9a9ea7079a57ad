//! Checks of whole figures, by their pixels.

use std::io::Cursor;

use boltzmix_core::math::span;
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, RgbImage};

use super::colour::{INK, MISSING, OUTSIDE, PAPER, Rgb};
use super::figure::Panel;
use super::*;

const BLUE: Colour = Colour::Index(0);
const NAN: f64 = f64::NAN;
const DARKEST: Rgb = [0x44, 0x01, 0x54];
const LIGHTEST: Rgb = [0xfd, 0xe7, 0x25];

fn quantity() -> Quantity {
    Quantity::new("v_x", "m/s")
}

fn lines(x: &[f64], y: &[f64]) -> LinePlot {
    LinePlot::new(quantity(), quantity()).series([Series::new(x, y, BLUE)])
}

fn map(values: &[f64], columns: usize, colours: ColourScale, range: [f64; 2]) -> HeatMap {
    let grid = Grid {
        values: values.into(),
        columns,
        x_range: [0.0, 1.0],
        y_range: [0.0, 1.0],
    };
    HeatMap::new(quantity(), quantity(), quantity(), grid, colours, range)
}

fn alone(panel: impl Into<Panel>) -> Figure {
    Figure::new("", 1, [panel])
}

fn pixels_of(image: &RgbImage, colour: Rgb) -> Vec<(u32, u32)> {
    let found = image
        .enumerate_pixels()
        .filter(|(_, _, pixel)| pixel.0 == colour);
    found.map(|(x, y, _)| (x, y)).collect()
}

/// The colours in the quarters of a lone heat map, in the order of the values of a 2 × 2 grid.
fn quarters(map: HeatMap) -> [Rgb; 4] {
    let image = alone(map).render();
    [(150, 300), (360, 300), (150, 60), (360, 60)].map(|(x, y)| image.get_pixel(x, y).0)
}

fn has_clear_border(image: &RgbImage) -> bool {
    let inside = |at: u32, length: u32| (2..length - 2).contains(&at);
    image.enumerate_pixels().all(|(x, y, pixel)| {
        pixel.0 == PAPER || (inside(x, image.width()) && inside(y, image.height()))
    })
}

#[test]
fn a_rising_line_rises_and_nan_breaks_it() {
    let x = [0.0, 1.0, 2.0, 3.0, 4.0];
    let whole = pixels_of(&alone(lines(&x, &x)).render(), BLUE.rgb());
    let (top, bottom) = (whole[0], whole[whole.len() - 1]);
    assert!(top.0 > bottom.0 + 600);

    let broken = pixels_of(
        &alone(lines(&x, &[0.0, 1.0, NAN, 3.0, 4.0])).render(),
        BLUE.rgb(),
    );
    let in_the_middle = |&(x, _): &(u32, u32)| x.abs_diff((top.0 + bottom.0) / 2) < 150;
    assert!(whole.iter().any(in_the_middle));
    assert!(!broken.is_empty() && !broken.iter().any(in_the_middle));
}

#[test]
fn a_single_point_shows() {
    assert!(!pixels_of(&alone(lines(&[1.0], &[273.0])).render(), BLUE.rgb()).is_empty());
}

#[test]
fn degenerate_data_stay_inside_the_picture() {
    let samples: [&[f64]; 8] = [
        &[],
        &[0.0; 4],
        &[NAN; 4],
        &[1.0, 1.0 + 1e-15],
        &[273.0001, 273.0003],
        &[f64::MIN, f64::MAX, f64::INFINITY, -1.0],
        &[5e-324, 1e-320],
        &[1e-279, 1e279, -1e279],
    ];
    for values in samples {
        let plot = lines(values, values).guide(NAN, "limit");
        let mut panels = vec![Panel::from(plot.clone()), plot.log_x().log_y().into()];
        for colours in [
            ColourScale::Sequential,
            ColourScale::Diverging,
            ColourScale::Log,
        ] {
            let range = span(values.iter().copied()).into();
            panels.push(map(values, values.len() / 2, colours, range).into());
        }
        assert!(
            has_clear_border(&Figure::new("", 3, panels).render()),
            "{values:?}"
        );
    }
    assert!(has_clear_border(
        &Figure::new("none", 0, Vec::<Panel>::new()).render()
    ));
}

#[test]
fn long_text_and_many_series_stay_inside_the_picture() {
    let long = "氩 very_long ".repeat(50);
    let series = (0..20).map(|i| Series::new(&[], &[], Colour::Index(i)).label(&long[..14 * i]));
    let plot = LinePlot::new(
        Quantity::labelled(&long, ""),
        Quantity::labelled(&long, "K"),
    );
    assert!(has_clear_border(
        &Figure::new(&long, 1, [plot.series(series).title(&long)]).render()
    ));
}

#[test]
fn panels_share_a_legend_unless_a_style_has_two_meanings() {
    let legend_ink = |names: [&str; 2]| {
        let panels =
            names.map(|name| lines(&[], &[]).series([Series::new(&[], &[], BLUE).label(name)]));
        pixels_of(&Figure::new("", 2, panels).render(), BLUE.rgb()).len() as f64
    };
    assert_eq!(
        (legend_ink(["Ar", "Kr"]) / legend_ink(["Ar", "Ar"])).round(),
        2.0
    );
}

#[test]
fn a_heat_map_has_its_first_value_at_the_bottom_left() {
    let map = map(
        &[0.0, 1.0, NAN, 0.0],
        2,
        ColourScale::Sequential,
        [0.0, 1.0],
    );
    assert_eq!(quarters(map), [DARKEST, LIGHTEST, MISSING, DARKEST]);
}

#[test]
fn colour_scales_put_values_where_they_belong() {
    let [zero, high, low, _] = quarters(map(
        &[0.0, 4.0, -1.0, 0.0],
        2,
        ColourScale::Diverging,
        [-4.0, 4.0],
    ));
    assert!(zero.iter().all(|&channel| channel > 235));
    assert!(high[0] > high[2] && low[2] > low[0]);

    let fixed = map(
        &[-5.0, 5.0, 0.5, 0.0],
        2,
        ColourScale::Sequential,
        [0.0, 1.0],
    );
    let log = map(&[-1.0, 1.0, 1e-3, 1e-30], 2, ColourScale::Log, [1e-6, 1.0]);
    let middle = colorous::VIRIDIS.eval_continuous(0.5).into_array();
    assert_eq!(
        [fixed, log].map(quarters),
        [[DARKEST, LIGHTEST, middle, DARKEST]; 2]
    );
}

#[test]
fn a_png_holds_the_rendered_image() {
    let figure = alone(lines(&[0.0, 1.0], &[1.0, 2.0]));
    let mut bytes = Vec::new();
    figure.write_png(&mut bytes).unwrap();
    assert!(image::load_from_memory(&bytes).unwrap().into_rgb8() == figure.render());
}

#[test]
fn a_gif_has_a_frame_for_each_figure() {
    let figures = [0.0, 1.0].map(|v| alone(map(&[v], 1, ColourScale::Sequential, [0.0, 1.0])));
    let mut bytes = Vec::new();
    animated_gif(&mut bytes, figures.into_iter()).unwrap();
    let frames = GifDecoder::new(Cursor::new(bytes))
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    assert_eq!(frames.len(), 2);
    for (frame, expected) in frames.iter().zip([DARKEST, LIGHTEST]) {
        let found = frame.buffer().get_pixel(300, 300).0;
        assert!(
            found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) < 8),
            "{found:?}"
        );
        assert_eq!(frame.buffer().get_pixel(0, 0).0[..3], PAPER);
        assert_eq!(frame.delay().numer_denom_ms(), (500, 1));
    }
    assert!(animated_gif(&mut Vec::new(), [].into_iter()).is_err());
}

/// A region from the origin to `corner` with two values, side by side.
fn region(corner: [f64; 2], values: [f64; 2]) -> RegionPlot {
    let grid = Grid {
        values: values.into(),
        columns: 2,
        x_range: [0.0, corner[0]],
        y_range: [0.0, corner[1]],
    };
    RegionPlot::field(quantity(), grid, ColourScale::Sequential, [0.0, 1.0])
}

/// The width and height of the box around the pixels of `colour`.
fn extent_of(image: &RgbImage, colour: Rgb) -> [f64; 2] {
    let pixels = pixels_of(image, colour);
    [0, 1].map(|axis| {
        let (low, high) = span(pixels.iter().map(|&(x, y)| f64::from([x, y][axis])));
        high - low + 1.0
    })
}

#[test]
fn a_region_keeps_its_shape_even_in_a_frame_of_another() {
    for corner @ [x, y] in [[1e-6, 1e-6], [20.0, 1.0], [1e-3, 2e-2], [3.0, 1.0]] {
        let diagonal = RegionPlot::mesh([], [("", vec![vec![[0.0; 2], corner]])]);
        let panels = [Panel::from(diagonal), lines(&[], &[]).into()];
        let [lone, mixed] = [1, 2].map(|count| {
            let figure = Figure::new("", 2, panels[..count].to_vec());
            extent_of(&figure.render(), BLUE.rgb())
        });
        // The ends of the line blur each side by a pixel or two.
        for [width, height] in [lone, mixed] {
            assert!(
                (width * y - height * x).abs() < 3.0 * x.max(y),
                "{corner:?}"
            );
        }
        let raster = RegionPlot::raster_size([0.0, x], [0.0, y]);
        assert!((0..2).all(|axis| (raster[axis] as f64 - lone[axis]).abs() < 3.0));
    }
}

#[test]
fn streamlines_show_on_dark_and_light_and_not_outside() {
    let row_of = |values: [f64; 2]| {
        let plot = region([1.0; 2], values);
        let vectors = values.map(|value| [0.0, 1.0 + value]).into();
        let images = [plot.clone(), plot.streamlines(vectors, 0.0)].map(|p| alone(p).render());
        let pairs = (0..images[0].width()).map(|x| images.each_ref().map(|i| i[(x, 100)].0));
        pairs.filter(|[old, new]| old != new).collect::<Vec<_>>()
    };
    let changes = row_of([0.0, 1.0]);
    assert!(
        changes
            .iter()
            .any(|[old, new]| *old == DARKEST && new[1] > 100)
    );
    assert!(
        changes
            .iter()
            .any(|[old, new]| *old == LIGHTEST && new[1] < 150)
    );
    let changes = row_of([0.0, NAN]);
    assert!(changes.len() > 8 && changes.iter().filter(|[old, _]| *old == OUTSIDE).count() <= 1);
}

#[test]
fn an_open_boundary_of_short_faces_is_dashed() {
    let faces = || (0..200).map(|i| [i, i + 1].map(|j| [f64::from(j) / 200.0, 0.5]).into());
    let plot = || region([1.0; 2], [1.0; 2]);
    let [bare, solid, dashed] = [
        plot(),
        plot().walls(faces()),
        plot().open_boundaries(faces()),
    ]
    .map(|plot| pixels_of(&alone(plot).render(), INK).len() as f64);
    assert!((0.4..0.8).contains(&((dashed - bare) / (solid - bare))));
}

#[test]
fn long_regions_are_stacked_and_tall_ones_stand_side_by_side() {
    for corner in [[20.0, 1.0], [1.0, 20.0], [1.0, 1.0]] {
        let image = Figure::of_regions("", vec![region(corner, [0.0; 2]); 4]).render();
        assert!(image.width().max(image.height()) < 1500, "{corner:?}");
    }
}

#[test]
fn many_long_names_and_odd_regions_stay_inside_the_picture() {
    let long = "inlet_{1}^2 ".repeat(40);
    for corner in [[20.0, 1.0], [1.0, 20.0], [1e-9, 1e3], [0.0; 2], [NAN, 1.0]] {
        let mesh = |first: usize| {
            let names = (first..100).map(|i| (format!("{i} {long}"), vec![vec![corner; 2]]));
            RegionPlot::mesh([vec![[0.0; 2], corner], vec![]], names).title(&long)
        };
        let field = region(corner, [0.0, NAN]).streamlines(vec![[1.0; 2]; 2], 0.0);
        for panels in [vec![mesh(0)], vec![mesh(97), mesh(98), field.title(&long)]] {
            let image = Figure::of_regions(&long, panels).render();
            assert!(
                has_clear_border(&image) && image.height() < 3000,
                "{corner:?}"
            );
        }
    }
}

#[test]
fn a_larger_picture_is_the_same_figure_with_finer_pixels() {
    let plot = lines(&[0.0, 1.0], &[0.0, 1.0]);
    let panels: [Panel; 2] = [
        plot.into(),
        map(&[0.0, 1.0], 2, ColourScale::Sequential, [0.0, 1.0]).into(),
    ];
    let figure = Figure::new("Title", 2, panels).subtitle("subtitle");
    let small = figure.render();
    let large = figure
        .sized(Some(Size {
            width: 3 * small.width(),
            height: None,
        }))
        .render();
    assert_eq!(large.height(), 3 * small.height());
    for (x, y, pixel) in small.enumerate_pixels() {
        let block = (0..9).map(|at| f64::from(large.get_pixel(3 * x + at % 3, 3 * y + at / 3)[1]));
        // Text and ticks are set on whole pixels, and so move by a part of one.
        let change = block.sum::<f64>() / 9.0 - f64::from(pixel[1]);
        assert!(change.abs() < 200.0, "at ({x}, {y})");
    }
}

#[test]
fn a_curve_stops_where_it_leaves_a_given_range() {
    let x: Vec<f64> = (0..=100).map(f64::from).collect();
    let width = |plot: LinePlot| {
        let image = alone(plot).render();
        assert!(has_clear_border(&image));
        let (left, right) = span(
            pixels_of(&image, BLUE.rgb())
                .iter()
                .map(|at| f64::from(at.0)),
        );
        right - left
    };
    let share = width(lines(&x, &x).y_within([25.0, 75.0])) / width(lines(&x, &x));
    assert!((share - 0.5).abs() < 0.02, "{share}");
}
