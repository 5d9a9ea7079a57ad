//! Pictures of f, read back through their colour maps and compared with what is known of f.

use std::collections::HashSet;
use std::f64::consts::PI;

use image::RgbImage;

use crate::colour_maps::{Panel, greatest, panels};
use crate::sandbox::{RUN, Sandbox};

/// No collisions between walls at 600 and 300 K. Its domain is filled in.
const GAP: &str = r#"(
    gas: (species: [(name: "Ar")]),
    domain: DOMAIN,
    initial: (knudsen: 1e6, temperature: 424),
    numerics: (elements: 1, nodes: 2, radial: 2, sphere: 6, estimate: false),
)"#;
const ALONG_X: &str = "Rectangle(width: 1e-3, height: 1e-3, left: Wall(temperature: 600),
    right: Wall(temperature: 300), bottom: Periodic, top: Periodic)";
const ALONG_Y: &str = "Rectangle(width: 1e-3, height: 1e-3, bottom: Wall(temperature: 600),
    top: Wall(temperature: 300), left: Periodic, right: Periodic)";
const SLAB: &str =
    "Slab(length: 1e-3, left: Wall(temperature: 600), right: Wall(temperature: 300))";

/// A wall starts to slide, with no collisions. Only molecules with v_x > x/t know of it.
const RAYLEIGH: &str = r#"(
    gas: (species: [(name: "Ar")]),
    domain: Slab(length: 1e-3, left: Wall(velocity: (0, 30, 0)), right: Specular),
    initial: (knudsen: 1000, temperature: 300),
    solve: Transient(end: "1 us", snapshots: 2),
    numerics: (elements: 7, points: 12, transport_points: 32, radial: 2, sphere: 6, estimate: false),
    output: (animation: true),
)"#;

/// 2k/m of argon, m²/(s² K).
const ARGON: f64 = 2.0 * 1.380_649e-23 / (39.948 * 1.660_539e-27);

fn open(sandbox: &Sandbox, name: &str) -> RgbImage {
    image::open(sandbox.path(name)).unwrap().into_rgb8()
}

/// The one picture that `slice` writes with these options.
fn slice(sandbox: &Sandbox, options: &str) -> RgbImage {
    open(
        sandbox,
        sandbox
            .expect(0, &format!("slice out {options}"))
            .stdout
            .trim(),
    )
}

/// The table of line cuts that it writes.
fn cut(sandbox: &Sandbox, options: &str) -> crate::sandbox::Csv {
    let paths = sandbox.expect(0, &format!("slice out {options}")).stdout;
    let (picture, table) = paths.trim().split_once('\n').unwrap();
    sandbox.assert_picture(picture.trim());
    sandbox.csv(table)
}

/// The solved gap, and its exact f by the velocity across it and the square of the rest.
fn gap(domain: &str) -> (Sandbox, impl Fn(f64, f64) -> f64) {
    let sandbox = Sandbox::with_case(&GAP.replace("DOMAIN", domain));
    sandbox.expect(0, RUN);
    let mean = sandbox.summary()["knudsen"]["n_0"].as_f64().unwrap();
    let exact = move |across: f64, rest: f64| {
        // Each wall emits a half Maxwellian, and as many molecules as the other.
        let [own, other]: [f64; 2] = if across > 0.0 {
            [600.0, 300.0]
        } else {
            [300.0, 600.0]
        };
        let density = 2.0 * mean / (1.0 + (own / other).sqrt());
        density * (PI * ARGON * own).powf(-1.5) * (-(across * across + rest) / (ARGON * own)).exp()
    };
    (sandbox, exact)
}

#[test]
fn the_pixels_of_a_collisionless_gap_are_two_half_maxwellians() {
    for (domain, axis) in [(ALONG_X, 0), (ALONG_Y, 1), (SLAB, 0)] {
        let (sandbox, exact) = gap(domain);
        let peak = exact(-1e-9, 0.0);
        let edge = *cut(&sandbox, "--cut vy").numbers("vx").last().unwrap();
        let at = |place: [f64; 2], edge: f64| {
            exact(edge * place[axis], (edge * place[1 - axis]).powi(2))
        };

        // The run's own picture, whose bars end at the peak, and one whose bars are known.
        let given = slice(
            &sandbox,
            &format!("--side-by-side --range 0,{:e}", 1.2 * peak),
        );
        for (picture, top) in [(open(&sandbox, "out/f_Ar.png"), peak), (given, 1.2 * peak)] {
            let [maps, _] = panels(&picture);
            assert_eq!(maps.len(), 3);
            for map in maps {
                assert!(map.pixels().count() > 100_000);
                let error = |(place, value): ([f64; 2], f64)| (value * top - at(place, edge)).abs();
                let error = greatest(map.pixels().map(error)) / peak;
                assert!(error < 0.01, "{error} of the peak in {domain}");
            }
        }

        // On four decades a shade is 4 %. The grid's cells differ by factors of ten.
        let (low, edge) = (
            1e-4 * peak,
            sandbox.summary()["numerics"]["half_width"][0]
                .as_f64()
                .unwrap(),
        );
        let log = slice(
            &sandbox,
            &format!("--side-by-side --log --range {low:e},{peak:e}"),
        );
        for map in &panels(&log)[0] {
            let error = |(place, value): ([f64; 2], f64)| {
                (value * (peak / low).ln() - (at(place, edge).max(low) / low).ln()).abs()
            };
            let error = greatest(map.pixels().map(error));
            assert!(error < 0.06, "ln f errs by {error} in {domain}");
        }

        // The planes with v_z, one of which lies along the jump and must keep to one side of it.
        let names = [["vx", "vy"], ["vy", "vx"]][axis];
        for options in [
            "--plane vx-vz --cut vz=0,300",
            "--plane vy-vz --cut vz=0,300",
        ] {
            let table = cut(&sandbox, options);
            let [across, along, vz, f] =
                [names[0], names[1], "vz", "f"].map(|own| table.numbers(own));
            let error = |row: usize| {
                (f[row] - exact(across[row], along[row].powi(2) + vz[row].powi(2))).abs()
            };
            let error = greatest((0..f.len()).map(error)) / peak;
            assert!(
                error < 0.01,
                "{error} of the peak with {options} in {domain}"
            );
        }
    }
}

#[test]
fn gas_that_a_sliding_wall_has_not_reached_shows_no_departure() {
    use image::AnimationDecoder;

    let sandbox = Sandbox::with_case(RAYLEIGH);
    sandbox.expect(0, RUN);
    let [_, departures] = panels(&open(&sandbox, "out/f_Ar.png"));
    // At the far end x/t is 1,000 m/s, which is beyond the edge of the picture.
    let [at_wall, at_far_end] = [0, 2].map(|place| departures[place].saturation());
    assert!(
        at_wall > 0.99 && at_far_end < 0.1,
        "{at_wall}, {at_far_end}"
    );
    // A scale that is asked for does show those errors.
    let [_, magnified] = panels(&slice(&sandbox, "--x 1e-3 --departure-range 1e5"));
    assert!(magnified[0].saturation() > 0.99);

    // A GIF's colours are rounded, so pale ones are told by their darkest channel.
    let film =
        image::codecs::gif::GifDecoder::new(std::io::Cursor::new(sandbox.read("out/f_Ar.gif")));
    let frames = film.unwrap().into_frames().collect_frames().unwrap();
    let last = frames.last().unwrap().buffer();
    let darkest = |[left, right]: [u32; 2]| {
        let inside = |x: u32, y: u32| {
            (left..right).contains(&(100 * x / last.width()))
                && (62..86).contains(&(100 * y / last.height()))
        };
        let pixels = last.enumerate_pixels().filter(|&(x, y, _)| inside(x, y));
        pixels.flat_map(|(_, _, pixel)| pixel.0).min().unwrap()
    };
    assert!(darkest([9, 24]) < 50 && darkest([75, 90]) > 200);
}

#[test]
fn a_vacuum_that_no_molecule_has_reached_is_dark() {
    let sandbox = Sandbox::with_case(
        r#"(
            gas: (species: [(name: "Ar")]),
            domain: Slab(length: 1e-3, left: Inflow(density: 1e18), right: Vacuum),
            initial: (density: 0, temperature: 300),
            solve: Transient(end: "0.4 us", snapshots: 2),
            numerics: (points: 12, transport_points: 24, radial: 2, sphere: 6, estimate: false),
        )"#,
    );
    sandbox.expect(0, RUN);
    let [maps, departures] = panels(&open(&sandbox, "out/f_Ar.png"));
    let brightest = |place: usize| greatest(maps[place].pixels().map(|pixel| pixel.1));
    assert!(brightest(0) > 0.99);
    // In the middle x/t is 1,250 m/s, which is beyond the edge of the picture.
    for place in [1, 2] {
        let shown = brightest(place).max(departures[place].saturation());
        assert!(shown < 0.2, "{shown}");
    }
}

#[test]
fn a_gas_that_turns_with_its_drum_shows_no_departure() {
    let sandbox = Sandbox::with_case(
        r#"(
            gas: (species: [(name: "Ar")]),
            domain: Disc(radius: 1e-3, wall: Wall(velocity: ("-3.5e5*y", "3.5e5*x", 0))),
            initial: (knudsen: 1, temperature: 300),
            numerics: (elements: 2, nodes: 2, directions: 16, radial: 2, sphere: 6, estimate: false),
        )"#,
    );
    sandbox.expect(0, RUN);
    let [_, departures] = panels(&open(&sandbox, "out/f_Ar.png"));
    let shown = greatest(departures.iter().map(Panel::saturation));
    assert!(shown < 0.2, "{shown}");
}

#[test]
fn a_gentle_flow_and_a_linear_one_are_in_full_colour_and_a_gas_at_rest_in_none() {
    let cheap = "--device cpu --out out --force --set numerics.estimate=false";
    let sandbox = Sandbox::with_case(
        r#"(
            gas: (species: [(name: "Ar")]),
            domain: Slab(length: 1e-3, left: Wall, right: Wall(velocity: (0, 1e-3, 0))),
            initial: (knudsen: 0.1, temperature: 300),
        )"#,
    );
    for (case, is_shown) in [
        ("case.ron", true),
        ("case.ron --set domain.right=Wall", false),
        ("poiseuille --set gradients.pressure=-1e-3", true),
        (
            "tube --set numerics.elements=1 --set numerics.nodes=3 --set numerics.directions=16",
            true,
        ),
    ] {
        sandbox.expect(0, &format!("run {case} {cheap}"));
        let [_, departures] = panels(&open(&sandbox, "out/f_Ar.png"));
        assert_eq!(departures.len(), 3);
        for shown in departures.iter().map(Panel::saturation) {
            assert!(
                if is_shown { shown > 0.99 } else { shown < 0.01 },
                "{shown} in {case}"
            );
        }
    }
}

#[test]
fn a_figure_takes_a_size_one_scale_and_thermal_units() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("{RUN} --set numerics.estimate=false"));
    let argon = "--species Ar --x 0,5e-4";

    let natural = slice(&sandbox, &format!("{argon} --side-by-side"));
    let wide = slice(
        &sandbox,
        &format!("{argon} --side-by-side --size {}", 2 * natural.width()),
    );
    assert_eq!(
        wide.dimensions(),
        (2 * natural.width(), 2 * natural.height())
    );
    // It is sampled anew, and not just enlarged.
    let map = &panels(&wide)[0][0].0;
    assert!(
        map.len() == 640
            && map[300]
                .chunks(2)
                .skip(1)
                .take(300)
                .any(|pair| pair[0] != pair[1])
    );
    let exact = slice(&sandbox, &format!("{argon} --side-by-side --size 701x903"));
    assert_eq!(exact.dimensions(), (701, 903));

    // On one scale the colours are in the ratio of the values, also from file to file.
    let thermal = "--thermal --temperature 300K";
    let table = cut(
        &sandbox,
        &format!("{argon} {thermal} --cut vy=0.5,0.6,0.7,0.8,-0.6,-0.7,-0.8"),
    );
    let departure = table.numbers("departure");
    let (wall, middle) = departure.split_at(departure.len() / 2);
    let ratio =
        greatest(middle.iter().map(|own| own.abs())) / greatest(wall.iter().map(|wall| wall.abs()));
    let paths = sandbox
        .expect(0, &format!("slice out {argon} --shared-scale"))
        .stdout;
    let shown = Vec::from_iter(
        paths
            .lines()
            .map(|path| panels(&open(&sandbox, path))[1][0].saturation()),
    );
    assert!(
        ratio < 0.95 && shown[0] > 0.99 && (shown[1] - ratio).abs() < 0.03,
        "{shown:?}, {ratio}"
    );

    let speed = (300.0 * ARGON).sqrt();
    let unit =
        |name: &str| table.numbers(name)[100] / table.numbers(&format!("{name}_thermal"))[100];
    assert!((table.numbers("vy")[0] / (0.5 * speed) - 1.0).abs() < 1e-3);
    assert!((unit("vx") / speed - 1.0).abs() < 1e-3);
    assert!((unit("f") * speed.powi(3) / 2e20 - 1.0).abs() < 3e-3);
    // At 273 K a Maxwellian peaks at π^(−3/2) of its own units.
    let [maps, _] = panels(&slice(
        &sandbox,
        "--species Ar --x 5e-4 --thermal --range 0,0.36",
    ));
    let peak = 0.36 * greatest(maps[0].pixels().map(|pixel| pixel.1));
    assert!((peak * PI.powf(1.5) - 1.0).abs() < 0.05, "{peak}");

    // Integrated over v_y and v_z, a line across v_x holds the density.
    let table = cut(&sandbox, "--species Ar --plane x-vx --cut x=250um");
    assert_eq!(table.header, ["x", "vx", "f", "departure"]);
    let (vx, sum) = (table.numbers("vx"), table.numbers("f").iter().sum::<f64>());
    let density = sandbox.csv("out/profiles.csv").numbers("n_Ar")[1];
    assert!((sum * (vx[1] - vx[0]) / density - 1.0).abs() < 5e-3);

    for (options, cause) in [
        ("--cut vy=1e5", "outside the result"),
        ("--cut vy=nan", "outside the result"),
        ("--plane x-vx --cut x=2mm", "x from 0 to 0.001 m"),
        ("--side-by-side --x 0,0,0,0,0,0,0,0,0", "at most 8"),
    ] {
        sandbox
            .expect(2, &format!("slice out {options}"))
            .complains(&[cause]);
    }
}

#[test]
fn the_axes_reach_the_fastest_molecules_where_only_those_have_arrived() {
    let sandbox = Sandbox::with_case(
        r#"(
            gas: (species: [(name: "Ar")]),
            domain: Slab(length: 1e-3, left: Inflow(density: 1e16, temperature: 300), right: Vacuum),
            initial: (density: 0, temperature: 300),
            solve: Transient(end: 1.1e-6),
            numerics: (elements: 24, grading: 1, points: 12, transport_points: 64, radial: 2, sphere: 6, estimate: false),
        )"#,
    );
    sandbox.expect(0, RUN);
    let table = cut(&sandbox, "--x 1mm --cut vy=0");
    let points = table.numbers("f").into_iter().zip(table.numbers("vx"));
    let (_, at_peak) = points.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    // f is greatest at the front, v_x = x/t, which the grid's velocities are some 60 m/s apart at.
    assert!((at_peak - 1e-3 / 1.1e-6).abs() < 60.0, "{at_peak}");
}

#[test]
fn other_places_cuts_and_units_go_into_other_files() {
    let (sandbox, exact) = gap(SLAB);
    let many: Vec<String> = (1..=20).map(|speed| speed.to_string()).collect();
    let all = [
        "--cut vy=0",
        "--cut vy=300",
        &format!("--x 0 --cut vy={}", many.join(",")),
        "--x 0 --cut vy=0",
        "--x 0 --cut vy=0 --thermal",
        "--x 0 --cut vy=0 --thermal --temperature 300",
        "--side-by-side",
        "--x 0,1mm --side-by-side",
    ];
    let paths = all.map(|options| sandbox.expect(0, &format!("slice out {options}")).stdout);
    assert_eq!(HashSet::from(paths).len(), all.len());

    // A line along the jump says which side it is on.
    let table = cut(&sandbox, "--plane x-vx --cut vx=0");
    let (speed, f) = (table.numbers("vx")[0], table.numbers("f")[0]);
    let integrated = exact(speed, 0.0) * PI * ARGON * 600.0;
    assert!(
        speed > 0.0 && (f / integrated - 1.0).abs() < 0.01,
        "{f} at {speed}"
    );
}

#[test]
fn bad_options_of_a_figure_are_refused_before_a_result_is_read() {
    let sandbox = Sandbox::new();
    for (options, cause) in [
        ("--range 1", "two numbers"),
        ("--range 2,1", "the lower first"),
        ("--range 0,inf", "finite"),
        ("--range nan,1", "finite"),
        ("--range -1,1 --log", "above zero"),
        ("--departure-range -1", "positive"),
        ("--size 10", "from 200 to 8000"),
        ("--size 800x90000", "not 90000"),
        ("--size 3in", "whole pixels"),
        ("--temperature 300", "--thermal"),
        ("--thermal --temperature 0", "--temperature 0"),
        ("--cut w=0", "none of the coordinates"),
        ("--cut vz", "not a coordinate of the plane vx-vy"),
        ("--cut x --plane x-vx", "needs values"),
        ("--thermal --cut vy=2m/s", "multiples of c₀"),
    ] {
        sandbox
            .expect(2, &format!("slice nowhere {options}"))
            .complains(&[cause]);
    }
}
