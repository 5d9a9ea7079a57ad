//! Starts from a table.

use std::fmt::Write;

use boltzmix_core::gas::BOLTZMANN;

use super::*;

/// Loads a case whose `initial` is a file of this text, with some further `settings`.
fn started(name: &str, table: &str, settings: &[&str]) -> Result<Case, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("start.csv");
    std::fs::write(&file, table).unwrap();
    let initial = format!("initial=(file: {file:?})");
    load(name, &[&[initial.as_str()], settings].concat())
}

fn in_slab(table: &str, settings: &[&str]) -> Case {
    started("c-01", table, settings).unwrap_or_else(|error| panic!("{error}"))
}

/// A square of argon, 1 mm wide, as it is read back from a checkpoint.
fn in_square(table: &str) -> Result<Case, InputError> {
    let square = "domain=Rectangle(width: 1e-3, height: 1e-3, left: Specular, right: Specular, bottom: Specular, top: Wall(temperature: 300))";
    let argon = r#"gas=(species: [(name: "Ar")])"#;
    let case = started("cavity", table, &[square, argon])?;
    Ok(serde_json::from_str(&serde_json::to_string(&case).unwrap()).unwrap())
}

#[test]
fn a_slab_follows_its_rows_in_straight_lines() {
    for table in [
        "x,n_Ar,n_Kr,uy,uy_Kr,T\n0,1e21,0,0,0,300\n4e-4,3e21,0,8,-8,300\n1e-3,0,0,2,-2,300\n",
        "X (mm);N_AR;N_KR;V;UY_KR;T\n;1/cm^3;1/cm^3;;;degC\n1;0;0;2;-2;26.85\n0.4;3e15;0;8;-8;26.85\n0;1e15;0;0;0;26.85\n",
        "# x n_Ar n_Kr uy uy_Kr T\n4e-4 3e21 0 8 -8 300\n0 1e21 0 0 0 300\n1e-3 0 0 2 -2 300\n",
    ] {
        let case = in_slab(table, &[]);
        let [argon, krypton] = [0, 1].map(|s| &case.initial[s]);
        assert_close(argon.density.eval(1e-4), 1.5e21);
        assert_close(argon.velocity[1].eval(7e-4), 5.0);
        assert_close(krypton.velocity[1].eval(7e-4), -5.0);
        assert!(krypton.density.is(0.0) && krypton.temperature.is(300.0));
        assert!(argon.velocity[0].is(0.0));
    }
}

#[test]
fn the_amount_of_gas_may_be_given_in_any_way() {
    let fractions = r#"initial.fractions={"Ar": 0.25, "Kr": 0.75}"#;
    let total = 8.0 / (BOLTZMANN * 400.0);
    let mass_density = total * (0.25 * 66.3e-27 + 0.75 * 139.1e-27);
    for (names, values, settings) in [
        ("n", format!("{total}"), vec![fractions]),
        ("n,conc_Ar,conc_Kr", format!("{total},0.25,0.75"), vec![]),
        (
            "p (mbar),conc_Ar (%),conc_Kr (%)",
            "0.08,25,75".into(),
            vec![],
        ),
        ("rho", format!("{mass_density}"), vec![fractions]),
        ("n_Ar,n_Kr", "1e10,3e10".into(), vec!["initial.pressure=8"]),
        ("ux", "0".into(), vec!["initial.pressure=8", fractions]),
    ] {
        let table = format!("x,T,{names}\n0,300,{values}\n1e-3,500,{values}\n");
        let case = in_slab(&table, &settings);
        let stored: Case = serde_json::from_value(serde_json::json!(case)).unwrap();
        assert_close(stored.initial[1].density.eval(5e-4), 0.75 * total);
        assert_eq!(physics(&stored), physics(&case));
        let summary = case.resolved_json()["initial"].to_string();
        assert!(
            summary.contains("start.csv") && !summary.contains("500"),
            "{summary}"
        );
    }
}

#[test]
fn a_repeated_place_is_a_jump() {
    let rows = ["0,8e20,0", "5e-4,8e20,0", "5e-4,1e20,0", "1e-3,1e20,0"];
    let backwards: Vec<&str> = rows.into_iter().rev().collect();
    for rows in [rows.join("\n"), backwards.join("\n")] {
        let case = in_slab(
            &format!("x,n_Ar,n_Kr\n{rows}"),
            &["initial.temperature=300"],
        );
        let density = |x| case.initial[0].density.eval(x);
        assert_eq!(
            [0.0, 4.999e-4, 5.001e-4, 1e-3].map(density),
            [8e20, 8e20, 1e20, 1e20]
        );
    }
}

#[test]
fn what_is_left_unused_gets_a_warning() {
    for (table, phrase) in [
        (
            "t,x,n_Ar,n_Kr,T\n0,0,1e9,1e9,9\n0,1e-3,1e9,1e9,9\n1e-6,0,1e9,1e9,300\n1e-6,1e-3,1e9,1e9,300\n",
            "t = 1e-6 s",
        ),
        (
            "x,n_Ar,n_Kr,T,vel\n0,1e9,1e9,300,5\n1e-3,1e9,1e9,300,5\n",
            "skipped: `vel`",
        ),
        ("x,n_Ar,n_Kr,T\n0,1e9,1e9,300\n1,1e9,1e9,300\n", "`x (mm)`"),
    ] {
        let case = in_slab(table, &[]);
        assert!(case.initial[0].temperature.is(300.0));
        assert!(
            matches!(&case.warnings[..], [own] if own.contains(phrase)),
            "{:?}",
            case.warnings
        );
    }
}

#[test]
fn a_plane_takes_the_centres_of_cells_or_scattered_rows() {
    let temperature = |[x, y]: [f64; 2]| 300.0 + 2e4 * x - 5e4 * y;
    let mut random = boltzmix_core::math::seeded(3);
    let centres = (0..50).map(|k| {
        [
            f64::from(k % 10) * 1e-4 + 5e-5,
            f64::from(k / 10) * 2e-4 + 1e-4,
        ]
    });
    let scattered = (0..200).map(|_| [1e-3 * random(), 1e-3 * random()]);
    let corners = [[0.0, 0.0], [1e-3, 0.0], [0.0, 1e-3], [1e-3, 1e-3]];
    for (places, nearest_to_corner) in [
        (centres.collect::<Vec<_>>(), [5e-5, 1e-4]),
        (scattered.chain(corners).collect(), [0.0; 2]),
    ] {
        let mut table = "x,y,n,T\n2e-3,0,NaN,NaN\n".to_owned();
        for [x, y] in places {
            writeln!(table, "{x},{y},1e21,{}", temperature([x, y])).unwrap();
        }
        let case = in_square(&table).unwrap();
        let found = |place| case.initial[0].temperature.at(place, 0.0);
        for place in [[3.3e-4, 7.1e-4], [1.5e-4, 3e-4], [9e-4, 1e-4]] {
            assert_close(found(place), temperature(place));
        }
        assert_close(found([0.0; 2]), temperature(nearest_to_corner));
    }
    let layered = in_square("y,n,T\n0,1e21,300\n1e-3,1e21,400\n").unwrap();
    assert_close(layered.initial[0].temperature.at([9e-4, 2e-4], 0.0), 320.0);
}

#[test]
fn a_table_that_gives_no_start_is_refused_with_the_cause() {
    let header = "x,n_Ar,n_Kr,T\n0,1e9,1e9,300\n";
    for (rows, phrases) in [
        ("5e-4,1e9,1e9,300", ["does not cover", "x from 0 to 5e-4 m"]),
        ("1e-3,-1,1e9,300", ["start.csv:3:", "`n_Ar` must be"]),
        ("1e-3,1e9,1e9,", ["start.csv:3:", "missing"]),
        ("1e-3,1e9,1e9,NaN", ["start.csv:3:", "column `T`"]),
        (
            "#DIV/0!,1e9,1e9,300",
            ["start.csv:3:", "spreadsheet's error"],
        ),
        (
            "1e-3,1e9,1e9,300\n0,1e9,1e9,9",
            ["start.csv:", "another row"],
        ),
        ("", ["start.csv:1:", "span no part"]),
    ] {
        assert_refused(started("c-01", &format!("{header}{rows}"), &[]), &phrases);
    }
    for (names, phrase) in [
        ("x,n_Ar,T,ux", "no column `n_Kr`"),
        ("x,n_Ar,n_Kr,ux", "no temperature for `Ar`"),
        ("x,n,T,ux", "what the mixture is made of"),
        ("x,conc_Ar,conc_Kr,T_Ar", "no temperature for `Kr`"),
        ("x,conc_Ar,conc_Kr,T", "whose sum must be"),
        ("x,n (kg/m^3),T,ux", "must be a number density"),
        ("place,n,T,ux", "no header with a column `x`"),
    ] {
        let table = format!("{names}\n0,1,1,2\n1e-3,1,1,2\n");
        assert_refused(started("c-01", &table, &[]), &[phrase]);
    }
    assert_refused(started("ns-01", header, &[]), &["a slab or a plane"]);
    let triangle = "x,y,n,T\n0,0,1e9,300\n1e-4,0,1e9,300\n0,1e-4,1e9,300\n";
    assert_refused(in_square(triangle), &["does not cover"]);
}

#[test]
fn a_table_from_the_command_line_replaces_what_it_has_of_the_case() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "x,n_Ar,n_Kr\n0,1e20,1e20\n1e-3,3e20,1e20\n").unwrap();
    let case = loaded("c-01", &[&format!("initial.file={:?}", file.path())]);
    assert_close(case.initial[0].density.eval(5e-4), 2e20);
    assert!(case.initial[0].temperature.is(273.0));
}

#[test]
fn the_total_density_is_one_column_however_many_species_it_sums() {
    let table = "x,n_Ar,n_Kr,T\n0,1e20,3e20,300\n1e-3,3e20,3e20,300\n";
    let case = in_slab(table, &["initial.pressure=8"]);
    assert_close(
        case.initial[0].density.eval(5e-4),
        0.4 * 8.0 / (BOLTZMANN * 300.0),
    );
    assert!(
        !serde_json::json!(case.initial[0])
            .to_string()
            .contains("n_Kr")
    );
}
