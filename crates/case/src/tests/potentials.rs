//! The models with potentials, their tables, and a program's kernel.

use boltzmix_core::gas::{BOLTZMANN, noble::Element};
use boltzmix_core::math::{evenly_spaced, seeded};

use super::*;

const REST: &str = "domain: Slab(length: 1e-3, left: Wall, right: Wall), initial: (density: 1e21, temperature: 300)";

/// r and V of a Lennard-Jones argon, between two multiples of σ.
fn rows(from: f64, to: f64) -> Vec<[f64; 2]> {
    let row = |r: f64| [3.4e-10 * r, 480.0 * (r.powi(-12) - r.powi(-6))];
    evenly_spaced(from, to, 120).map(row).collect()
}

fn text(header: &str, delimiter: &str, rows: &[[f64; 2]]) -> String {
    let lines = rows.iter().map(|[r, v]| format!("{r:e}{delimiter}{v:e}\n"));
    header.to_owned() + &lines.collect::<String>()
}

/// Argon with this table, checked for use at 300 K.
fn with_table(text: &str) -> Result<Case, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("well.csv");
    std::fs::write(&file, text).unwrap();
    let pair = format!(r#"(species: ("Ar", "Ar"), potential_file: {file:?})"#);
    let case = Case::from_ron(&format!(
        r#"(gas: (species: [(name: "Ar")], pairs: [{pair}]), {REST})"#
    ))?;
    case.check_potentials(300.0, 300.0).map(|()| case)
}

fn viscosity(case: &Case) -> f64 {
    case.gas.viscosity(&[1.0], 300.0)
}

#[test]
fn the_real_gas_is_the_default() {
    let case = parsed(&edited("he-ar", "model: Vss, ", ""));
    assert!(matches!(case.gas.pairs[1][1], Pair::AbInitio(Element::Ar)));
    assert!(matches!(case.gas.pairs[1][0], Pair::ScaledArgon { .. }));
    let light = r#"(gas: (species: [(name: "³He", element: "He", mass: 5e-27)]), "#;
    let case = parsed(&format!("{light}{REST})"));
    assert!(matches!(case.gas.pairs[0][0], Pair::AbInitio(Element::He)));
}

#[test]
fn unlike_lennard_jones_pairs_are_means_unless_given() {
    let species = r#"gas.species=[(name: "He", sigma: 2e-10, epsilon: 10), (name: "Ar", sigma: 4e-10, epsilon: 90)]"#;
    let given = r#"gas.pairs=[(species: ("Ar", "He"), epsilon: 50)]"#;
    for (pairs, epsilon) in [("gas.pairs=[]", 30.0), (given, 50.0)] {
        let case = loaded("he-ar", &["gas.model=LennardJones", species, pairs]);
        let Pair::LennardJones(pair) = &case.gas.pairs[1][0] else {
            panic!("{:?}", case.gas)
        };
        assert_close(pair.sigma, 3e-10);
        assert_close(pair.epsilon, epsilon);
    }
}

#[test]
fn built_in_lennard_jones_gases_have_about_the_real_viscosity() {
    for gas in &boltzmix_core::gas::noble::ALL {
        let [fitted, real] = ["LennardJones", "Real"].map(|model| {
            viscosity(&parsed(&format!(
                "(gas: (model: {model}, species: [(name: {:?})]), {REST})",
                gas.name
            )))
        });
        assert!(
            (fitted / real - 1.0).abs() < 0.03,
            "{}: {fitted:e}",
            gas.name
        );
    }
}

#[test]
fn parameters_that_the_model_would_ignore_are_refused() {
    for (name, setting, phrases) in [
        (
            "real-he-ar",
            "gas.species.Ar.omega=0.8",
            ["no meaning", "Vss"],
        ),
        (
            "he-ar",
            "gas.species.Ar.sigma=3e-10",
            ["no meaning", "LennardJones"],
        ),
        (
            "real-he-ar",
            "gas.species.Ar.epsilon=1.7e-21",
            ["from 0.1", "in K"],
        ),
        (
            "real-he-ar",
            "gas.species.Ar.element=Rn",
            ["cannot be", "`Xe`"],
        ),
        (
            "real-he-ar",
            r#"gas.species=[(name: "He"), (name: "N2", mass: 4.65e-26)]"#,
            ["no potential between", "potential_file"],
        ),
    ] {
        assert_refused(load(name, &[setting]), &phrases);
    }
}

#[test]
fn rarefaction_takes_the_mixture_s_viscosity_and_mean_mass() {
    for name in ["he-ar", "real-he-ar"] {
        let case = loaded(name, &["initial.rarefaction=2.5"]);
        let [helium, argon] = [0, 1].map(|s| case.initial[s].density.eval(0.0));
        let energy = BOLTZMANN * case.initial[0].temperature.eval(0.0);
        let speed = (2.0 * energy / (0.6 * 6.65e-27 + 0.4 * 66.3e-27)).sqrt();
        let viscosity = case
            .gas
            .properties(&[helium, argon], energy / BOLTZMANN)
            .viscosity;
        assert_close(helium / argon, 1.5);
        assert_close((helium + argon) * energy * 1e-3 / (viscosity * speed), 2.5);
    }
}

#[test]
fn a_table_is_read_as_people_save_it() {
    let rows = rows(0.75, 3.5);
    let formula =
        format!(r#"(gas: (species: [(name: "Ar", sigma: 3.4e-10, epsilon: 120)]), {REST})"#);
    let wanted = viscosity(&with_table(&text("r,V\n", ",", &rows)).unwrap());
    assert!((wanted / viscosity(&parsed(&formula)) - 1.0).abs() < 3e-4);
    let numbered = rows
        .iter()
        .enumerate()
        .map(|(index, [r, v])| format!("{index},{v:e},{r:e}\n"));
    for variant in [
        text("", ",", &rows),
        text("r (m),V_LJ (K)\n0,1e30\n", ",", &rows),
        text("# r F V\n", " 0 ", &rows),
        text("# r in m, V in K\n", "   ", &rows),
        text("r (m) V (K)\n", " ", &rows),
        text("```csv\nr,V\n", ",", &rows) + "```\n",
        text(
            "\u{feff}Potential of argon; R. Smith\n\nR [m];V/k_B [K]\n",
            ";",
            &rows,
        )
        .replace('\n', "\r\n"),
        text("\"r\"\t\"V(r)\"\nm\tK\n", "\t", &rows),
        ",V,r\n".to_owned() + &numbered.collect::<String>(),
    ] {
        let case = with_table(&variant).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(viscosity(&case), wanted);
    }
}

#[test]
fn a_table_may_name_its_units() {
    let plain = rows(0.75, 3.5);
    let wanted = viscosity(&with_table(&text("r,V\n", ",", &plain)).unwrap());
    // The sizes of the units in metres and kelvin, from CODATA.
    let (angstrom, bohr, ev) = (1e-10, 5.291_772_11e-11, 11_604.518_12);
    for (header, delimiter, length, energy) in [
        ("r (Å),V (eV)\n", ",", angstrom, ev),
        ("r（Å）,V（eV）\n", ",", angstrom, ev),
        ("R [A];V(R) [MEV]\n", ";", angstrom, 1e-3 * ev),
        ("r/nm,E/kJ mol-1\n", ",", 1e-9, 120.272_355),
        ("r,V\nA,eV\n", ",", angstrom, ev),
        ("r,V/k_B\n(angstrom),(K)\n", ",", angstrom, 1.0),
        ("r\tV\nbohr\t1/cm\n", "\t", bohr, 1.438_776_877),
        ("r (a.u.),V (a.u.)\n", ",", bohr, 315_775.024_8),
        ("r (Å),F (eV/Å),V (K)\n", ",0,", angstrom, 1.0),
        ("# r (Å) V (cm-1)\n", " ", angstrom, 1.438_776_877),
        ("# r in pm, V in kcal/mol\n", "  ", 1e-12, 503.219_533),
        ("Å eV\n", " ", angstrom, ev),
        ("r (Å),V (cm−1)\n", ",", angstrom, 1.438_776_877),
        ("r_nm,V_LJ_kJ_per_mol\n", ",", 1e-9, 120.272_355),
        ("r {nm};V, meV\n", ";", 1e-9, 1e-3 * ev),
        ("# r V\n# bohr eV\n", " ", bohr, ev),
        ("# r,V/eV\n", " ", 1.0, ev),
        ("# r in Å, V in kJ mol-1\nr,V\n", ",", angstrom, 120.272_355),
        ("# Argon: r (Å) against V (eV)\n", " ", angstrom, ev),
        ("% Length unit: nm\n% r    V (eV)\n", "  ", 1e-9, ev),
        (
            "VARIABLES = \"r (nm)\", \"V (eV)\"\nZONE I=120\n",
            " ",
            1e-9,
            ev,
        ),
        ("Potential against distance\n", " ", 1.0, 1.0),
        ("A potential by J. Smith\n", " ", 1.0, 1.0),
    ] {
        let rows: Vec<_> = plain
            .iter()
            .map(|[r, v]| [r / length, v / energy])
            .collect();
        let case = with_table(&text(header, delimiter, &rows));
        let found = viscosity(&case.unwrap_or_else(|error| panic!("{error}")));
        assert!((found / wanted - 1.0).abs() < 1e-6, "{header}");
    }
}

#[test]
fn a_table_that_is_no_potential_is_refused_with_the_cause() {
    let good = rows(0.75, 3.5);
    let scaled =
        |length: f64, energy: f64| good.iter().map(|[r, v]| [r * length, v * energy]).collect();
    let mut swapped = good.clone();
    swapped.swap(40, 41);
    for (rows, phrases) in [
        (good[..3].to_vec(), ["too short", "3 rows"]),
        (rows(0.75, 1.3), ["too short", "larger r"]),
        (rows(0.75, 0.95), ["too short", "larger r"]),
        (rows(0.98, 3.5), ["too short", "smaller r"]),
        (swapped, ["not sorted", "well.csv:43:"]),
        (scaled(1e2, 1.0), ["r is in the wrong unit", "metres"]),
        (scaled(1e10, 1.0), ["r is in the wrong unit", "metres"]),
        (scaled(1.0, BOLTZMANN), ["V is in the wrong unit", "kelvin"]),
        (scaled(1.0, 1.0 / 11604.5), ["V is in the wrong unit", "eV"]),
        (rows(1.05, 3.5), ["no repulsive core", "smaller r"]),
        (scaled(1.0, -1.0), ["no repulsive core", "smaller r"]),
    ] {
        assert_refused(with_table(&text("r,V\n", ",", &rows)), &phrases);
    }
    for (table, phrase) in [
        (text("r (Å),V (K)\n", ",", &good), "r is in the wrong unit"),
        (text("r,V\nm,Ry\n", ",", &good), "`Ry` is no unit of V"),
        (
            text("r,V (1e-3 eV)\n", ",", &good),
            "`1e-3 eV` is no unit of V",
        ),
        (text("r,V [Ry]\n", ",", &good), "`Ry` is no unit of V"),
        (text("r,V/eps\n", ",", &good), "`eps` is no unit of V"),
        (text("r,V_zork\n", ",", &good), "`zork` is no unit of V"),
        (text("r,V x1000 (K)\n", ",", &good), "no unit of V"),
        (
            text("r (m) V (zork)\n", " ", &good),
            "`zork` is no unit of V",
        ),
        (
            text("# r V\n# m zork\n", " ", &good),
            "`zork` is no unit of V",
        ),
        (
            text("# r in m, V in zork\n", " ", &good),
            "`zork` is no unit of V",
        ),
        (text("# V in 1e-3 eV\nr,V\n", ",", &good), "no unit of V"),
        (
            text("# all in cm-1\nr,V\n", ",", &good),
            "unclear whether `cm-1`",
        ),
        (text("r,V (eV)\nm,K\n", ",", &good), "two units"),
        (
            text("A well of 10 meV\n", ",", &good),
            "unclear whether `meV`",
        ),
        (text("r;V\n", ";", &good).replace('.', ","), "decimal comma"),
        (text("", ",0,", &good), "more than two columns"),
        (String::new(), "no table"),
    ] {
        assert_refused(with_table(&table), &[phrase]);
    }
}

#[test]
fn a_table_that_steps_over_its_well_is_doubted() {
    for (last, doubts) in [(3.5, 0), (15.0, 1), (30.0, 1)] {
        let case = with_table(&text("", ",", &rows(0.3, last))).unwrap();
        assert_eq!(case.gas.doubts(300.0).len(), doubts, "up to {last} σ");
    }
}

#[test]
fn a_mutated_table_is_refused_or_gives_a_viscosity() {
    let mut random = seeded(11);
    for _ in 0..12 {
        let mut rows = rows(0.75, 3.5);
        let (row, factor) = (
            (120.0 * random()) as usize,
            [0.0, -1.0, 1e3][(3.0 * random()) as usize],
        );
        rows[row][1] *= factor;
        if let Ok(case) = with_table(&text("", ",", &rows)) {
            assert!(
                (1e-6..1e-4).contains(&viscosity(&case)),
                "row {row} times {factor}"
            );
        }
    }
}

#[test]
fn a_stored_case_keeps_its_table_or_kernel() {
    let text_of_kernel = format!(r#"(gas: (species: [(name: "Ar")]), {REST})"#);
    let of_kernel = |value: f64| {
        Case::from_text(
            &text_of_kernel,
            Some(&|_, _, _, cos| value * (2.0 + cos)),
            BUILTINS,
        )
    };
    for case in [
        with_table(&text("", ",", &rows(0.75, 3.5))),
        of_kernel(1e-17),
    ] {
        let case = case.unwrap();
        let stored = serde_json::from_str(&serde_json::to_string(&case).unwrap()).unwrap();
        assert_eq!(viscosity(&stored), viscosity(&case));
    }
    assert_refused(
        of_kernel(f64::NAN),
        &["the kernel between `Ar` and `Ar`", "finite"],
    );
    assert_refused(of_kernel(0.0), &["deflects nothing"]);
}
