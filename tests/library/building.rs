//! Cases from typed values.

use boltzmix::Case;
use boltzmix::build::*;
use serde_json::{Value, json};

/// All that a case means, without its text.
fn meaning(case: &Case) -> Value {
    let mut json = json!(case);
    for wording in ["input", "name", "title", "warnings"] {
        json[wording].take();
    }
    json
}

fn argon() -> Gas {
    Gas::new(["Ar"])
}

fn thin() -> State {
    State::knudsen(0.5).temperature(273)
}

#[track_caller]
fn assert_same(builder: CaseBuilder, text: &str) {
    let (built, written) = (builder.build().unwrap(), Case::from_ron(text).unwrap());
    assert_eq!(meaning(&built), meaning(&written));
}

#[test]
fn a_slab_in_time_is_that_of_its_file() {
    let name = "é \"3\"\\";
    let own = Species::new(name).element("He").mass(5e-27).diameter(2e-10);
    let gas = Gas::new([own.omega(0.7).alpha(1.2).t_ref(300), "Xe".into()])
        .model(Model::Vss)
        .pairs([Pair::new(name, "Xe").alpha(1.5)]);
    let wall = (Wall::new().temperature(1).temperature("300 + 1e6*t"))
        .velocity(Vectors::by_species([("Xe", [0, 5, 0])]))
        .accommodation([("Xe", 0.9)])
        .sticking(0.1);
    let inflow = State::density([("Xe", 1e20)])
        .temperature(250)
        .velocity([-10, 0, 0]);
    let initial = State::pressure("1 + x").fractions([(name, 0.25), ("Xe", 0.75)]);
    let numerics = (Numerics::new()
        .accuracy(0.02)
        .estimate(false)
        .conserve(true))
    .points(16)
    .points_x(24)
    .transport_points(40)
    .half_width([("Xe", 900)])
    .cutoff(3e3)
    .radial(9)
    .sphere(26)
    .elements(5)
    .nodes(4)
    .grading(1.5);
    let output = Output::new()
        .samples(7)
        .slices([0.0, 1e-3])
        .plane(Plane::XVx);
    let until = Transient::until(1e-5).snapshots([0.0, 1e-6]).step(1e-7);
    assert_same(
        CaseBuilder::new(
            gas,
            Domain::slab(1e-3, wall, Boundary::Inflow(inflow)),
            initial.temperature(280),
        )
        .transient(until.scheme(Scheme::Implicit))
        .acceleration([0.0, 2e7, 0.0])
        .numerics(numerics)
        .output(output.animation(true).reference("c-01")),
        r#"(
            gas: (model: Vss, pairs: [(species: ("é \"3\"\\", "Xe"), alpha: 1.5)], species: [
                (name: "é \"3\"\\", element: "He", mass: 5e-27, diameter: 2e-10, omega: 0.7, alpha: 1.2, t_ref: 300),
                (name: "Xe")]),
            domain: Slab(length: 1e-3,
                left: Wall(temperature: "300 + 1e6*t", velocity: {"Xe": (0, 5, 0)}, accommodation: {"Xe": 0.9}, sticking: 0.1),
                right: Inflow(density: {"Xe": 1e20}, temperature: 250, velocity: (-10, 0, 0))),
            initial: (pressure: "1 + x", fractions: {"é \"3\"\\": 0.25, "Xe": 0.75}, temperature: 280),
            acceleration: (0, 2e7, 0),
            solve: Transient(end: 1e-5, snapshots: [0, 1e-6], step: 1e-7, scheme: Implicit),
            numerics: (accuracy: 0.02, estimate: false, conserve: true, points: (24, 16), transport_points: 40,
                half_width: {"Xe": 900}, cutoff: 3e3, radial: 9, sphere: 26, elements: 5, nodes: 4, grading: 1.5),
            output: (samples: 7, slices: [0, 1e-3], plane: XVx, animation: true, reference: "c-01"),
        )"#,
    );
}

#[test]
fn a_channel_is_that_of_its_file() {
    let gas = Gas::new([Species::new("Ar").sigma(3.4e-10).epsilon(120), "He".into()]);
    let wall = Wall::new()
        .normal_accommodation(0.5)
        .tangential_accommodation(0.9);
    let initial = State::rarefaction(2.0).fractions([("Ar", 0.5), ("He", 0.5)]);
    let steady = Steady::new()
        .tolerance(1e-5)
        .max_iterations(50)
        .hold(Hold::Pressure);
    assert_same(
        CaseBuilder::new(
            gas.model(Model::LennardJones),
            Domain::disc(1e-3, wall),
            initial.temperature(300),
        )
        .gradients(
            Gradients::new()
                .pressure(-1)
                .temperature(2)
                .fractions([("He", 0.1)]),
        )
        .steady(steady.method(SteadyMethod::Sweep))
        .numerics(Numerics::new().directions(32))
        .output(Output::new().slices_at([[0.0, 1e-4]])),
        r#"(
            gas: (model: LennardJones, species: [(name: "Ar", sigma: 3.4e-10, epsilon: 120), (name: "He")]),
            domain: Disc(radius: 1e-3, wall: Wall(normal_accommodation: 0.5, tangential_accommodation: 0.9)),
            initial: (rarefaction: 2, fractions: {"Ar": 0.5, "He": 0.5}, temperature: 300),
            gradients: (pressure: -1, temperature: 2, fractions: {"He": 0.1}),
            solve: Steady(tolerance: 1e-5, max_iterations: 50, hold: Pressure),
            numerics: (directions: 32),
            output: (slices: [(0, 1e-4)]),
        )"#,
    );
}

#[test]
fn each_other_domain_is_that_of_its_file() {
    use Boundary::{Periodic, Specular, Vacuum};
    let heated = Wall::new().heat_flux(5);
    let sides = ["body", "left", "right", "top", "bottom"];
    let mesh = sides.into_iter().zip([
        Wall::new().into(),
        Boundary::Inflow(thin()),
        Vacuum,
        Specular,
        Specular,
    ]);
    for (domain, text) in [
        (Domain::homogeneous(), "Homogeneous"),
        (Domain::shock(2.0, None), "Shock(mach: 2)"),
        (Domain::shock(2.0, Some(0.1)), "Shock(mach: 2, length: 0.1)"),
        (
            Domain::rectangle(2e-3, 1e-3, Periodic, Periodic, Specular, Wall::new()),
            "Rectangle(width: 2e-3, height: 1e-3, left: Periodic, right: Periodic, bottom: Specular, top: Wall)",
        ),
        (
            Domain::annulus(1e-3, 2e-3, heated, Vacuum),
            "Annulus(inner_radius: 1e-3, outer_radius: 2e-3, inner: Wall(heat_flux: 5), outer: Vacuum)",
        ),
        (
            Domain::mesh("cases/cylinder.msh", 1e-3, mesh),
            r#"Mesh(file: "cases/cylinder.msh", scale: 1e-3, boundaries: {"body": Wall,
                "left": Inflow(knudsen: 0.5, temperature: 273), "right": Vacuum, "top": Specular, "bottom": Specular})"#,
        ),
    ] {
        assert_same(
            CaseBuilder::new(argon(), domain, State::pressure(1).temperature(273))
                .transient(Transient::until(1e-6)),
            &format!(
                r#"(gas: (species: [(name: "Ar")]), domain: {text},
                    initial: (pressure: 1, temperature: 273), solve: Transient(end: 1e-6))"#
            ),
        );
    }
}

#[test]
fn units_tables_and_counts_are_those_of_a_file() {
    let table = "tests/fixtures/format-2/profiles.csv";
    let domain = Domain::slab("1 mm", Wall::new().temperature("20 degC"), Boundary::Vacuum);
    assert_same(
        CaseBuilder::new(argon(), domain, State::file(table))
            .transient(Transient::until("2 us").snapshot_count(2)),
        &format!(
            r#"(gas: (species: [(name: "Ar")]), initial: (file: "{table}"),
                domain: Slab(length: 1e-3, left: Wall(temperature: 293.15), right: Vacuum),
                solve: Transient(end: 2e-6, snapshots: [1e-6]))"#
        ),
    );
}

#[test]
fn a_bad_value_is_named_and_shown() {
    for (kelvin, shown) in [(-5.0, "temperature: -5.0"), (f64::NAN, "temperature: NaN")] {
        let domain = Domain::slab(1e-3, Wall::new(), Wall::new().temperature(kelvin));
        let error = CaseBuilder::new(argon(), domain, thin())
            .build()
            .unwrap_err();
        let message = error.to_string();
        assert!(
            message.contains("`domain.right.temperature`") && message.contains(shown),
            "{message}"
        );
    }
}

#[test]
fn a_changed_case_finds_its_files_and_keeps_earlier_changes() {
    let changes = [("initial.knudsen", "2"), ("initial.temperature", "300")];
    for source in ["tests/fixtures/sparta.ron", "cylinder"] {
        let at_once = Case::load(source, &changes.map(|(a, b)| (a.into(), b.into()))).unwrap();
        let first = Case::load(source, &[]).unwrap().with([changes[0]]).unwrap();
        assert_eq!(json!(first.with([changes[1]]).unwrap()), json!(at_once));
    }
}

#[test]
fn a_mesh_takes_a_condition_for_its_other_sides() {
    use boltzmix::build::{Boundary, CaseBuilder, Domain, Gas, State, Wall};
    let boundaries = |domain| {
        let state = State::knudsen(1.0).temperature(273.0);
        let case = CaseBuilder::new(Gas::new(["Ar"]), domain, state).build();
        let preview = boltzmix::diagnostics::Preview::new(&case.unwrap());
        let table = preview.describe_region().unwrap();
        let rows = table.lines().skip_while(|row| !row.starts_with("boundary"));
        let words = |row: &str| row.split_whitespace().take(2).collect::<Vec<_>>().join(" ");
        rows.skip(1).map(words).collect::<Vec<_>>()
    };
    let file = "cases/cylinder.msh";
    let body = Domain::mesh(file, 1e-3, [("body", Wall::new().into())]);
    assert_eq!(
        boundaries(body.otherwise(Boundary::Specular)),
        ["body Wall", "otherwise Specular"]
    );
    assert_eq!(
        boundaries(Domain::mesh_within(file, 1e-3, Wall::new())),
        ["otherwise Wall"]
    );
}
