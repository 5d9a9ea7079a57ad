//! Two-dimensional regions through every verb.

use base64::Engine;
use serde_json::Value;

use crate::sandbox::{Csv, RUN, Sandbox};

/// A square under a moving lid.
const CAVITY: &str = r#"(
    gas: (model: Vss, species: [(name: "Ar")]),
    domain: Rectangle(
        width: 1e-3, height: 1e-3, left: Wall, right: Wall, bottom: Wall, top: Wall(velocity: (50, 0, 0)),
    ),
    initial: (density: 1e21, temperature: 273),
    numerics: (points: 12, directions: 16, radial: 4, sphere: 6, elements: 2, nodes: 2, estimate: false),
    output: (slices: []),
)"#;

/// A quarter of a ring in triangles and quadrilaterals, fed through its inner arc.
const RING: &str = r#"(
    gas: (model: Vss, species: [(name: "Ar")]),
    domain: Mesh(file: "ring.msh", scale: 1e-3, boundaries: {
        "=inlet": Inflow(density: 1e21), "außen": Vacuum, "7": Wall,
    }),
    initial: (density: 5e20, temperature: 273),
    numerics: (points: 12, directions: 16, radial: 4, sphere: 6, nodes: 3, estimate: false),
)"#;
/// Its area, m².
const RING_AREA: f64 = 0.75e-6 * std::f64::consts::PI;

pub fn ring() -> Sandbox {
    let sandbox = Sandbox::with_case(RING);
    let mesh = include_str!("../fixtures/meshes/mixed-41.msh");
    sandbox.write("ring.msh", mesh.replace("inner wall", "=inlet"));
    sandbox
}

/// What `probe` prints for `points`, and its stderr.
fn probe(sandbox: &Sandbox, points: &str, options: &str) -> (Csv, String) {
    sandbox.write("points.csv", points);
    let printed = sandbox.expect(0, &format!("probe out --points points.csv {options}"));
    sandbox.write("probed.csv", printed.stdout);
    (sandbox.csv("probed.csv"), printed.stderr)
}

fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f64::from_le_bytes(bytes))
        .collect()
}

fn vtk_array(sandbox: &Sandbox, file: &str, name: &str) -> Vec<f64> {
    let text = String::from_utf8(sandbox.read(file)).unwrap();
    let (_, rest) = text.split_once(&format!("Name=\"{name}\"")).unwrap();
    let bytes = base64::engine::general_purpose::STANDARD.decode(rest.lines().nth(1).unwrap());
    floats(&bytes.unwrap()[8..])
}

fn npy_array(sandbox: &Sandbox, stem: &str) -> Vec<f64> {
    sandbox.npy(&format!("out/{stem}.npy")).1
}

fn load(boundaries: &Value, name: &str, quantity: &str) -> f64 {
    boundaries[name]["mixture"][quantity].as_f64().unwrap()
}

#[track_caller]
fn assert_close(found: f64, wanted: f64, share: f64) {
    assert!(
        (found - wanted).abs() <= share * wanted.abs(),
        "{found:e} is not {wanted:e}"
    );
}

#[test]
fn the_files_of_a_cavity_agree_with_each_other() {
    let sandbox = Sandbox::with_case(CAVITY);
    let printed = sandbox.expect(0, &format!("{RUN} --set output.samples=7"));
    printed.complains(&["output.samples", "no effect in two dimensions"]);
    for phrase in ["1 mm by 1 mm", "Knudsen number", "force_x, N/m", "torque"] {
        assert!(printed.stdout.contains(phrase), "{}", printed.stdout);
    }
    assert!(!printed.stdout.contains("force_z") && !printed.stdout.contains("particles"));
    sandbox.assert_picture("out/fields.png");

    // The gas drags on the lid, whose work leaves as heat.
    let summary = sandbox.summary();
    let boundaries = &summary["boundaries"];
    let drag = load(boundaries, "top", "force_x");
    let heat = ["left", "right", "bottom", "top"].map(|name| load(boundaries, name, "heat"));
    assert!(drag < 0.0 && boundaries["top"]["species"]["Ar"]["error"].is_null());
    assert_close(heat.iter().sum(), -50.0 * drag, 1e-3);
    for balance in ["/imbalance/momentum", "/imbalance/energy", "/mass_drift/Ar"] {
        assert!(
            summary["conservation"]
                .pointer(balance)
                .unwrap()
                .as_f64()
                .unwrap()
                < 1e-3
        );
    }

    // With the gas on its left, the lid is walked along −x.
    let table = sandbox.csv("out/boundaries.csv");
    let [s, x, weight, shear] = ["s", "x", "weight", "shear_Ar"].map(|name| table.numbers(name));
    let names = table.texts("boundary");
    let lid: Vec<usize> = (0..names.len())
        .filter(|&row| names[row] == "top")
        .collect();
    assert!(
        lid.iter()
            .all(|&row| (s[row] + x[row] - 1e-3).abs() < 1e-15)
    );
    assert_close(
        lid.iter().map(|&row| weight[row] * shear[row]).sum(),
        -drag,
        1e-12,
    );

    // The grid's first point is the corner, which one element has to itself.
    let (probed, warning) = probe(
        &sandbox,
        "Line A\nname;Y;x (m)\na;0;0\nb;2e-3;0\nc;1e-3;5e-4\n",
        "",
    );
    assert!(warning.contains("1 of 3 points") && probed.numbers("T")[1].is_nan());
    assert!(probed.numbers("ux")[2] > 10.0);
    assert_close(
        vtk_array(&sandbox, "out/fields.vtu", "T_Ar")[0],
        probed.numbers("T_Ar")[0],
        1e-12,
    );
    assert_close(
        vtk_array(&sandbox, "out/fields.vtu", "velocity")[1],
        probed.numbers("uy")[0],
        1e-9,
    );

    for (points, cause) in [
        ("x\n0\n", "no column `y`"),
        ("x,y\n0,0\n0,5,0\n", "points.csv:3:1"),
        ("x,y\n#REF!,0\n", "spreadsheet's error"),
        ("x (s),y (mm)\n0,0\n", "must be a length"),
    ] {
        sandbox.write("points.csv", points);
        sandbox
            .expect(2, "probe out --points points.csv")
            .complains(&[cause]);
    }
}

#[test]
fn a_result_on_a_mesh_needs_the_mesh_file_no_longer() {
    let sandbox = ring();
    sandbox.expect(
        3,
        &format!("{RUN} --set solve=Steady(max_iterations:3,tolerance:1e-3)"),
    );
    std::fs::remove_file(sandbox.path("ring.msh")).unwrap();
    let converges = |_| {
        sandbox
            .command("resume out")
            .output()
            .unwrap()
            .status
            .success()
    };
    assert!((0..5).any(converges));
    sandbox.assert_picture("out/f_Ar.png");
    let boundaries = &sandbox.summary()["boundaries"];
    let [inflow, outflow] = ["=inlet", "außen"].map(|name| load(boundaries, name, "particles"));
    assert!(outflow > 0.0);
    assert_close(inflow, -outflow, 1e-2);
    assert!(
        sandbox
            .csv("out/boundaries.csv")
            .texts("boundary")
            .contains(&"'=inlet")
    );

    // Four parabolas follow a quarter of a circle to 5e-5 of its radius.
    sandbox.expect(0, "export out");
    let [f, x, y, weights, vx] =
        ["f_Ar", "x", "y", "weights", "vx_Ar"].map(|stem| npy_array(&sandbox, stem));
    assert_close(weights.iter().sum(), RING_AREA, 2e-4);
    // Where elements meet, `probe` gives their mean.
    let is_alone = |&node: &usize| {
        let near = |&other: &usize| (x[other] - x[node]).hypot(y[other] - y[node]) < 1e-9;
        (0..x.len()).filter(near).count() == 1
    };
    let node = (0..x.len()).find(is_alone).unwrap();
    let (probed, _) = probe(&sandbox, &format!("x,y\n{},{}\n", x[node], y[node]), "");
    let sum: f64 = f.chunks(f.len() / x.len()).nth(node).unwrap().iter().sum();
    assert_close(sum * (vx[1] - vx[0]).powi(3), probed.numbers("n")[0], 1e-9);

    let drawn = sandbox.expect(0, "slice out --x 1e-3 --y 1e-3").stdout;
    sandbox.assert_picture(drawn.trim());
    for (arguments, cause) in [
        ("slice out --x 5e-4 --y 5e-4", "outside the gas"),
        ("slice out --x 1e-3", "both --x and --y"),
        ("slice out --plane x-vx", "no x-vx plane"),
        ("export out --transport-grid", "form no grid"),
    ] {
        sandbox.expect(2, arguments).complains(&[cause]);
    }
}

#[test]
fn check_draws_the_mesh_and_doubts_its_unit() {
    let sandbox = ring();
    let printed = sandbox.expect(0, "check case.ron");
    let words = printed
        .stdout
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    for phrase in [
        "2 mm by 2 mm",
        "7 Wall 0.002 2",
        "numerics.splits 0",
        "time roughly",
    ] {
        assert!(
            words.contains(phrase),
            "no `{phrase}` in:\n{}",
            printed.stdout
        );
    }
    assert!(printed.stderr.is_empty() && !words.contains("numerics.elements"));
    sandbox.assert_picture("results/case-check/mesh.png");
    sandbox
        .expect(0, "check case.ron --set domain.scale=None")
        .complains(&["scale: 1e-3"]);

    sandbox.write("mine/mesh.png", "mine");
    sandbox.expect(2, "check case.ron --out mine");
    assert_eq!(sandbox.read("mine/mesh.png"), b"mine");
    for (setting, cause) in [
        ("slices=[(5e-4,5e-4)]", "outside the gas"),
        ("slices=[1e-3]", "2 values"),
        ("plane=XVx", "two dimensions"),
    ] {
        sandbox
            .expect(2, &format!("check case.ron --set output.{setting}"))
            .complains(&[cause]);
    }
}

#[test]
fn a_transient_writes_a_series_of_grids() {
    let sandbox = Sandbox::with_case(CAVITY);
    let transient = "--set solve=Transient(end:4e-7,snapshots:[0]) --set output.animation=true";
    sandbox.expect(
        0,
        &format!("{RUN} {transient} --set output.slices=[(5e-4,1e-3)]"),
    );
    let series = String::from_utf8(sandbox.read("out/fields.pvd")).unwrap();
    assert!(
        series.contains(r#"timestep="4e-7" file="fields-001.vtu""#),
        "{series}"
    );
    assert_eq!(
        sandbox.read("out/fields-001.vtu"),
        sandbox.read("out/fields.vtu")
    );
    assert!(
        vtk_array(&sandbox, "out/fields-000.vtu", "ux")
            .iter()
            .all(|u| u.abs() < 1e-6)
    );
    sandbox.assert_picture("out/fields.gif");
    sandbox.assert_picture("out/f_Ar.gif");

    let [first, last] =
        ["--snapshot 0", ""].map(|options| probe(&sandbox, "x,y\n5e-4,1e-3", options).0);
    assert!(first.numbers("ux")[0].abs() < 1e-6 && last.numbers("ux")[0] > 1.0);
    assert_eq!(last.numbers("t"), [4e-7]);
    assert_eq!(
        sandbox.csv("out/boundaries.csv").numbers("t").last(),
        Some(&4e-7)
    );
    let summary = sandbox.summary();
    assert_eq!(
        summary["boundary_snapshots"][1]["boundaries"],
        summary["boundaries"]
    );
    let drag = sandbox
        .csv("out/loads.csv")
        .numbers("top_force_x_Ar")
        .pop()
        .unwrap();
    let last = summary["boundaries"]["top"]["mixture"]["force_x"]
        .as_f64()
        .unwrap();
    assert!((drag / last - 1.0).abs() < 1e-9, "{drag} and {last}");
    assert!(
        summary["conservation"]["mass_drift"]["Ar"]
            .as_f64()
            .unwrap()
            < 1e-6
    );

    sandbox.expect(0, &format!("{RUN} --force"));
    assert!(
        !sandbox
            .list("out")
            .iter()
            .any(|name| name.starts_with("fields-"))
    );
}

#[test]
fn a_sweep_and_a_study_name_the_boundaries() {
    let sandbox = Sandbox::with_case(CAVITY);
    let vary = "--vary domain.top.velocity=(10,0,0),(20,0,0)";
    let printed = sandbox.expect(0, &format!("sweep case.ron --device cpu --out out {vary}"));
    assert!(printed.stdout.contains("top_force_x"));
    sandbox.assert_picture("out/sweep.png");
    // A slow flow is linear.
    let drag = sandbox.csv("out/sweep.csv").numbers("top_force_x_Ar");
    assert_close(drag[1], 2.0 * drag[0], 1e-2);

    let coarse = "--set numerics.elements=1 --set solve=Steady(tolerance:1e-2)";
    let study = sandbox.expect(
        0,
        &format!("study case.ron --device cpu --json --out study {coarse}"),
    );
    let study: Value = serde_json::from_str(&study.stdout).unwrap();
    for (kind, name) in [("fluxes", "top_force_x"), ("profiles", "uy")] {
        let estimates = study[kind].as_array().unwrap();
        let own = estimates
            .iter()
            .find(|estimate| estimate["name"] == name)
            .unwrap();
        assert!(own["error"].as_f64().unwrap() > 0.0, "{own}");
        let table = sandbox.csv("study/study.csv");
        let row = table
            .texts("quantity")
            .iter()
            .position(|&found| found == name)
            .unwrap();
        let ratio = table.numbers("error")[row] / own["error"].as_f64().unwrap();
        assert!((ratio - 1.0).abs() < 1e-6, "{ratio}");
    }
    sandbox.assert_picture("study/study.png");
}

#[test]
fn a_slab_has_named_boundaries_and_is_probed_along_x() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("{RUN} --set output.slices=[]"));
    let summary = sandbox.summary();
    let [named, along_x] = ["boundaries", "fluxes"].map(|key| &summary[key]["left"]["mixture"]);
    assert_eq!(
        named["force_y"],
        -along_x["net"]["shear_y"].as_f64().unwrap()
    );
    assert_eq!(named["error"]["force_y"], along_x["net_error"]["shear_y"]);
    let (probed, _) = probe(&sandbox, "x\n0\n2.5e-4\n", "");
    assert_eq!(
        probed.numbers("uy_Kr"),
        sandbox.csv("out/profiles.csv").numbers("uy_Kr")[..2]
    );
}

#[test]
fn the_sides_that_are_left_out_are_reported_as_otherwise() {
    let sandbox = ring();
    sandbox.expect(0, RUN);
    let named = load(&sandbox.summary()["boundaries"], "7", "force_x");
    let left_out = "--set domain.boundaries.7=None --set domain.otherwise=Wall";
    sandbox.expect(0, &format!("{RUN} --force {left_out}"));
    let found = load(&sandbox.summary()["boundaries"], "otherwise", "force_x");
    assert_close(found, named, 1e-9);
}

#[test]
fn a_transient_starts_only_from_a_result_in_the_same_region() {
    let sandbox = ring();
    let chords = include_str!("../fixtures/meshes/first-order.msh");
    sandbox.write("chords.msh", chords.replace("inner wall", "=inlet"));
    // The square that the ring just fits in.
    let square = "--set domain=Rectangle(width:2e-3,height:2e-3,left:Wall,right:Wall,bottom:Wall,top:Wall) \
                  --set numerics.elements=1";
    let run = "run case.ron --set solve=Transient(end:1e-9) --set output.slices=[]";
    sandbox.expect(0, &format!("{run} --out ring"));
    sandbox.expect(0, &format!("{run} --out square {square}"));
    for start in [format!("--from ring {square}"), "--from square".into()] {
        (sandbox.expect(2, &format!("{run} {start}"))).complains(&["the same domain"]);
    }
    sandbox.expect(
        0,
        &format!("{run} --from ring --set domain.file=chords.msh"),
    );
}
