//! `sweep`.

use crate::sandbox::{RUN, Sandbox};

const SWEEP: &str = "sweep case.ron --device cpu --out out --vary";

#[test]
fn a_warm_start_gives_the_answer_of_a_run_sooner() {
    let (sandbox, alone) = (Sandbox::new(), Sandbox::new());
    sandbox.expect(
        0,
        &format!("{SWEEP} domain.right.velocity=(0,50.1,0),(0,50,0)"),
    );
    sandbox.assert_picture("out/sweep.png");
    let table = sandbox.csv("out/sweep.csv");
    assert_eq!(table.texts("value"), ["(0,50.1,0)", "(0,50,0)"]);

    alone.expect(0, RUN);
    let summary = alone.summary();
    let shear = summary["fluxes"]["left"]["mixture"]["net"]["shear_y"]
        .as_f64()
        .unwrap();
    // Both stop at an estimated error of 1e-4.
    assert!((table.numbers("left_shear_y")[1] / shear - 1.0).abs() < 3e-4);
    assert!(table.numbers("iterations")[1] < summary["iterations"].as_f64().unwrap());
}

#[test]
fn a_point_that_fails_does_not_lose_the_others() {
    let sandbox = Sandbox::new();
    sandbox
        .expect(3, &format!("{SWEEP} solve.max_iterations=100,1,-1,100"))
        .complains(&["starting afresh"]);
    let table = sandbox.csv("out/sweep.csv");
    assert_eq!(
        table.texts("status"),
        ["converged", "not_converged", "failed", "converged"]
    );
    assert!(table.texts("warnings")[2].contains("max_iterations"));
    assert_eq!(
        table
            .texts("left_heat")
            .iter()
            .map(|cell| cell.is_empty())
            .collect::<Vec<_>>(),
        [false, false, true, false]
    );
    sandbox.assert_picture("out/sweep.png");
}

#[test]
fn a_bad_path_fails_before_any_solve() {
    let sandbox = Sandbox::new();
    sandbox
        .expect(2, &format!("{SWEEP} initial.knudson=1,10"))
        .complains(&["`knudsen`"]);
    sandbox.expect(2, &format!("{SWEEP} initial.knudsen="));
    assert!(!sandbox.path("out").exists());
}

#[test]
fn two_ranges_give_every_pair_in_order_each_as_its_own_run_would() {
    let (sandbox, alone) = (Sandbox::new(), Sandbox::new());
    sandbox.expect(
        0,
        &format!("{SWEEP} initial.knudsen=0.5..8:3:log --vary domain.left.velocity.1=-50..0:2"),
    );
    sandbox.assert_picture("out/sweep.png");
    let table = sandbox.csv("out/sweep.csv");
    assert_eq!(table.texts("value"), ["0.5", "2", "8", "0.5", "2", "8"]);
    assert_eq!(table.texts("value_2"), ["-50", "-50", "-50", "0", "0", "0"]);

    alone.expect(
        0,
        &format!("{RUN} --set initial.knudsen=0.5 --set domain.left.velocity.1=0"),
    );
    let shear = alone.summary()["fluxes"]["left"]["mixture"]["net"]["shear_y"].as_f64();
    assert!((table.numbers("left_shear_y")[3] / shear.unwrap() - 1.0).abs() < 3e-4);
}

#[test]
fn a_sweep_in_doubt_is_refused_before_any_solve() {
    let sandbox = Sandbox::new();
    for (vary, cause) in [
        ("initial.knudsen=1:2:9", "FIRST..LAST:COUNT"),
        ("initial.knudsen=1 --vary initial.knudsen=2", "varied twice"),
        ("title=a --vary a=1 --vary b=1", "one or two"),
        (
            "initial.knudsen=1..2:200 --vary domain.length=1..2:200",
            "40000 runs",
        ),
        ("initial.knudsen=1 --from nowhere", "nowhere"),
    ] {
        sandbox
            .expect(2, &format!("{SWEEP} {vary}"))
            .complains(&[cause]);
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_sweep_of_a_channel_shows_knudsens_minimum() {
    let sandbox = Sandbox::new();
    sandbox.expect(
        0,
        "sweep poiseuille --device cpu --out out --vary initial.rarefaction=0.1,1,10",
    );
    sandbox.assert_picture("out/sweep.png");
    let table = sandbox.csv("out/sweep.csv");
    let flows = table.numbers("pressure_particle_coefficient");
    assert!(flows[1] < flows[0].min(flows[2]), "{flows:?}");
    let rates = table.numbers("channel_mass_rate");
    assert!(rates.iter().all(|&rate| rate > 0.0), "{rates:?}");
}

#[test]
fn a_value_that_another_overwrites_is_refused() {
    let sandbox = Sandbox::new();
    for (vary, cause) in [
        (
            "domain.left.temperature=280,290 --vary domain.left=Wall,Specular",
            "would overwrite `domain.left.temperature`",
        ),
        (
            "domain.left=Wall,Specular --set domain.left.temperature=280",
            "would overwrite `domain.left.temperature`",
        ),
        (
            "domain.left=Wall(temperature:280),Wall(temperature:290) --vary domain.left.temperature=300,310",
            "every value of `domain.left` gives the same case",
        ),
        (
            "gas.species.0.mass=6e-26,7e-26 --vary gas.species.Ar.mass=5e-26,8e-26",
            "every value of `gas.species.0.mass`",
        ),
    ] {
        let printed = sandbox.expect(2, &format!("{SWEEP} {vary}"));
        printed.complains(&[cause]);
    }
    assert!(!sandbox.path("out").exists());
    let parts = "domain.left.velocity=(0,-50,0),(0,-40,0) --vary domain.left.velocity.2=0,10";
    sandbox.expect(0, &format!("{SWEEP} {parts} --set numerics.estimate=false"));
}

#[test]
fn a_damaged_journal_is_refused() {
    let sandbox = Sandbox::new();
    let sweep = format!("{SWEEP} initial.knudsen=1,2 --set numerics.estimate=false");
    sandbox.expect(0, &sweep);
    let whole = sandbox.read("out/sweep.journal");
    // A changed digit is still good RON.
    let digit = whole.iter().rposition(|&byte| byte == b'7').unwrap();
    for at in [0, 20, digit] {
        let mut damaged = whole.clone();
        damaged[at] ^= 1;
        sandbox.write("out/sweep.journal", damaged);
        let printed = sandbox.expect(2, "resume out");
        printed.complains(&["sweep.journal", "damaged"]);
    }
}
