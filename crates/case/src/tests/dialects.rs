//! One table, as programs and people write it: it is read rightly, or refused with the cause.

use boltzmix_core::math::seeded;

use super::*;
use crate::reference;
use crate::start_table::StartTable;
use crate::text::Place;
use boltzmix_core::space::Dimension;

/// The temperatures at 0, 0.5 and 1 mm of a start, and its warnings.
fn start(text: &str) -> Result<([f64; 3], Vec<String>), InputError> {
    let (file, mut warnings) = (Place::file("table", text.to_owned()), Vec::new());
    let places = [0.0, 5e-4, 1e-3];
    let table = StartTable::parse(
        "table",
        &file,
        &["Ar"],
        (Dimension::Line, &places.map(|x| [x, 0.0])),
        &mut warnings,
    )?;
    let temperature = table
        .formula("T", Some("Ar"))?
        .or(table.formula("T", None)?);
    let temperature = temperature.unwrap_or_else(|| panic!("no temperature in:\n{text}"));
    Ok((places.map(|x| temperature.eval(x)), warnings))
}

/// The columns x and T of a reference.
fn drawn(text: &str) -> Result<[Vec<f64>; 2], InputError> {
    let file = Place::file("table", text.to_owned());
    let table = reference::parse("table", &file, &["Ar"], 0.0, &mut Vec::new())?;
    let column = |names: &[&str]| {
        table
            .columns
            .iter()
            .find(|column| names.contains(&&*column.0))
    };
    Ok([&["x"][..], &["T", "T_Ar"]].map(|names| {
        column(names)
            .map(|entry| entry.1.clone())
            .unwrap_or_default()
    }))
}

/// What goes wrong with a table that should give 300 K at 0 and 310.5 K at 1 mm.
fn misreading(text: &str) -> Option<String> {
    let found = (start(text).map(|own| own.0), drawn(text));
    let is_right = matches!(&found, (Ok([300.0, 305.25, 310.5]), Ok(columns)) if *columns == [[0.0, 1e-3], [300.0, 310.5]]);
    (!is_right).then(|| format!("{text}gives {found:?}\n"))
}

#[track_caller]
fn assert_read(tables: impl IntoIterator<Item = String>) {
    let faults: Vec<String> = tables
        .into_iter()
        .filter_map(|text| misreading(&text))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[track_caller]
fn assert_all_refused(tables: &[(&str, &str)]) {
    let fault = |(text, cause): &(&str, &str)| {
        let found = start(text).map_err(|error| error.to_string());
        (!found.as_ref().is_err_and(|own| own.contains(cause)))
            .then(|| format!("{text}gives {found:?}\n"))
    };
    let faults: Vec<String> = tables.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_unit_counts_wherever_it_stands() {
    let headers = [
        "x (mm)|T (degC)",
        "x[mm]|T[°C]",
        "x {mm}|T <degC>",
        "x（mm）|T（℃）",
        "x/mm|T/(degC)",
        "x / mm|T / °C",
        "x, mm|T, degC",
        "\"x, mm\"|\"T, degC\"",
        "x in mm|T in deg C",
        "x_mm|T_Ar_degC",
        "x_mm|T_C",
        "x mm|T degC",
        "x..mm.|T..degC.",
        "x (mm)|T(x) [degC]",
        "# x [mm]|T [degC]",
        "x|T\nmm|degC",
        "x|T\n[mm]|(degC)",
        "x|T\n---|---\nmm|degC",
        "x|T\n# mm|degC",
        "# x|T\n# mm|degC",
        "# x|T\n# measured on Monday\n#\n# [mm]|[degC]",
        "# mm|degC\nx|T",
        "# Units: mm, degC\nx|T",
        "# x in mm, T in degC\nx|T",
        "x|T\n# T in degC, x in mm",
        "# x|T\n# T in degC, x in mm",
        "# units: x [mm], T [degC]\nx|T",
        "# x: mm\n# T = degC\nx|T_Ar",
        "Lengths in mm; temperature in Celsius\nx|T",
        "% Length unit: mm\n% x|T (degC)",
    ];
    let table = |header: &str, sign| format!("{header}\n0|26.85\n1|37.35\n").replace('|', sign);
    assert_read(
        headers
            .iter()
            .flat_map(|header| [",", ";", "\t", " ", ", "].map(|sign| table(header, sign))),
    );
}

#[test]
fn tables_open_as_programs_write_them() {
    let tables = [
        // NumPy, whose header need not have the rows' delimiter.
        "# x T\n0.000000000000000000e+00 3.000000000000000000e+02\n1.000000000000000021e-03 3.105e+02\n",
        "# x,T\n0 300\n1e-3 310.5\n",
        "# x [mm] T [K]\n0,300\n1,310.5\n",
        "#\tx\tT\n0\t300\n1e-3\t310.5\n# the end\n",
        "# x T\n0 300\n# x T\n1e-3 310.5\n",
        // R.
        "\"x\" \"T\"\n\"1\" 0 300\n\"2\" 0.001 310.5\n",
        "\"x (mm)\" \"note\" \"T\"\n\"a\" 0 \"hot side\" 300\n\"b c\" 1 NA 310.5\n",
        "x T\n1 0 300\n2 0.001 310.5\n",
        "\"x\",\"T\"\n\"7\",0,300\n\"9\",0.001,310.5\n",
        "\"\",\"x\",\"T\",\"err\"\n\"1\",0,300,NA\n\"2\",0.001,310.5,0.1\n",
        "\"\";\"x\";\"T\"\n\"1\";0;300\n\"2\";0,001;310,5\n",
        "\"x\";\"T\"\n0;300\n1e-03;310,5\n",
        // pandas.
        ",x,T\n0,0.0,300.0\n1,0.001,310.5\n",
        ",Unnamed: 0,x,T\n0,0,0.0,300.0\n1,1,0.001,310.5\n",
        ",x,T\n,mm,K\n0,0.0,300.0\n1,1.0,310.5\n",
        "       x      T\n0  0.000  300.0\n1  0.001  310.5\n",
        "|    |     x |     T |\n|---:|------:|------:|\n|  0 | 0     | 300   |\n|  1 | 0.001 | 310.5 |\n",
        // COMSOL.
        "% Model:       gap.mph\n% Version:     COMSOL 6.1.0.252\n% Date:        Jan 2 2024, 10:15\n% Dimension:   1\n% Nodes:       2\n% Expressions: 2\n% Description: Temperature, Velocity magnitude\n% Length unit: µm\n% X                       T (K) @ t=0              spf.U (m/s) @ t=0\n0                         300                      0\n1000                      310.5                    NaN\n",
        "% Model,gap.mph\n% Date,\"Jan 2 2024, 10:15\"\n% Dimension,1\n% Length unit,mm\n% x,Temperature (degC)\n0,26.85\n1,37.35\n",
        "% Length unit: mm\n% x      Temperature (K)     Velocity magnitude (m/s)\n0 300 1\n1 310.5 1\n",
        // Tecplot.
        "TITLE = \"x and T\"\nVARIABLES = \"x [mm]\", \"T\"\nZONE T=\"gap\", I=2, F=POINT\n0 300\n1 310.5\n",
        "TITLE     = \"\"\nVARIABLES = \"X\"\n\"T (K)\"\nZONE T=\"BLOCK 1\"\n STRANDID=0, SOLUTIONTIME=0\n I=2, J=1, K=1, ZONETYPE=Ordered\n DATAPACKING=POINT\n DT=(SINGLE SINGLE )\n 0.0E+00 3.0E+02\n 1.0E-03 3.105E+02\n",
        "variables=x,T\nzone\n0, 300\nzone\n1e-3, 310.5\n",
        "VARIABLES = x T\nZONE N=2, E=1, F=FEPOINT, ET=LINESEG\n0 300\n1e-3 310.5\n1 2\n",
        // A spreadsheet, with cells of two lines.
        "\"x\n(mm)\",\"T\n(degC)\",note\n0,26.85,\"first\nand second line\"\n1,37.35,\n",
        // Titles that mention units and columns, but give none.
        "Gap (mm),1\nWall temperature (degC): 20\nTemperature in argon (C) Smith\nx,T\n0,300\n1e-3,310.5\n",
        "# A gap of 1 mm at 20 degC, in SI units\n# depth [mm]\nx,T,depth\n0,300,1\n1e-3,310.5,1\n",
        "# Sharipov (2013)\nx,T\n0,300\n1e-3,310.5\n",
        "# Argon (DSMC)\nx (mm),T (K)\n0,300\n1,310.5\n",
        "# density in the gap, temperature in the gas (DSMC)\nx,T\n0,300\n1e-3,310.5\n",
        "# x (streamwise), T (translational)\nx,T\n0,300\n1e-3,310.5\n",
        "# T (DSMC)\nx,T\n0,300\n1e-3,310.5\n",
        "x,T,u_mag,v_cell\n0,300,1,1\n1e-3,310.5,1,1\n",
        "x,T,T_err,T_wall (degR),u_rms\n0,300,1,1,1\n1e-3,310.5,1,1,1\n",
        "x,note,T\n0,2\" pipe,300\n1e-3,\"1, 2\",310.5\n",
        "x T note\n0 300 hot\n1e-3 310.5\n",
    ];
    assert_read(tables.map(str::to_owned));
}

#[test]
fn a_unit_that_is_not_understood_is_never_the_default() {
    let headers = [
        ("x,T (degR)", "unknown unit `degR`"),
        ("x,T {zork}", "unknown unit `zork`"),
        ("x,T/T0", "unknown unit `T0`"),
        ("x,T (100 K)", "unknown unit `100 K`"),
        ("x,T [-]", "a pure number"),
        ("x,T, degR", "unknown unit `degR`"),
        ("x,T_degR", "unknown unit `degR`"),
        ("x,T_Ar_zork", "unknown unit `zork`"),
        ("x_zork,T", "unknown unit `zork`"),
        ("x,T*", "unknown unit `*`"),
        ("x,T\nzork,blip", "unknown unit `zork`"),
        ("x,T\n,1e2 K", "unknown unit `1e2 K`"),
        ("x,T\n# m,zork", "unknown unit `zork`"),
        ("x,T\n# zork,blip", "unknown unit `zork`"),
        ("# T in zork\nx,T", "unknown unit `zork`"),
        ("# units: m, zork\nx,T", "unknown unit `zork`"),
        ("% Length unit: zork\n% x,T (K)", "unknown unit `zork`"),
        ("# units: reduced\nx,T", "unclear whether `reduced`"),
        ("# all values in mm\nx,T", "unclear whether `mm`"),
        (
            "# x: distance from the wall [mm]\nx,T",
            "unclear whether `mm`",
        ),
        ("x,T\n# degC", "unclear whether `degC`"),
        (
            "# temperatures in degrees Celsius\nx,T",
            "unclear whether `Celsius`",
        ),
        ("x,T\n# T [Rankine]", "unknown unit `Rankine`"),
        ("x,T (K)\n# m,degC", "two units"),
        ("# x (m), T (zork)\nx,T", "unknown unit `zork`"),
        ("# T = temperature in degC\nx,T", "unclear whether `degC`"),
        (
            "# x = position [m], T = temperature [degC]\nx,T",
            "unclear whether `degC`",
        ),
        ("# all temperatures in C\nx,T", "unclear whether `C`"),
        ("# converted from T in degC\nx,T", "unclear whether `degC`"),
        ("# T_Ar and T_Kr in degC\nx,T_Ar", "unclear whether `degC`"),
    ];
    let tables = headers.map(|(header, cause)| (format!("{header}\n0,300\n1e-3,310.5\n"), cause));
    assert_all_refused(&tables.each_ref().map(|(text, cause)| (&**text, *cause)));
    for (text, _) in &tables {
        assert!(!drawn(text).is_ok_and(|own| !own[1].is_empty()), "{text}");
    }
}

#[test]
fn a_column_that_a_start_does_not_use_may_hold_anything() {
    let table = "x,T,qx (zork),Pxy,Pxy,mu\n0,300,a,1,2,#REF!\n1e-3,310.5,,1,2,3 kg\n";
    assert_eq!(start(table).unwrap().0, [300.0, 305.25, 310.5]);
}

#[test]
fn no_row_is_lost_and_no_value_shifts() {
    assert_all_refused(&[
        (
            "x,T,note\n0,300,a\n8e-4,300,\"\n9e-4,600,b\n1e-3,900,b\n",
            "table:3:1: a double quote",
        ),
        (
            "x,T,note\n0,300,\"\n5e-4,600,\"\n1e-3,900,b\n",
            "table:2:1: a double quote",
        ),
        (
            "note,x,T\na,0,300\n\",5e-4,600\n\",6e-4,600\nb,1e-3,900\n",
            "table:3:1: a double quote",
        ),
        (
            "x err T n\n0 1 300 1e20\n1e-3 300 1e20\n",
            "this row fills 3",
        ),
        ("# x T\n0 300\n# T x\n310 1e-3\n", "other columns or units"),
        (
            "# x T\n# m K\n0 300\n# m degC\n1e-3 37\n",
            "other columns or units",
        ),
        (
            "x\tnote\tT\n0\t\"\t300\n5e-4\t\"\t600\n1e-3\tb\t900\n",
            "table:2:1: a double quote",
        ),
        ("x,T\n0,5,300\n1,5,310\n", "more values"),
        (
            "x,T,unit\n0,20,degC\n1e-3,30,degC\n",
            "unclear whether `degC`",
        ),
        ("\"x\";\"T\"\n0;1,300\n1;1,310\n", "decimal comma"),
        (
            "VARIABLES = x T\nZONE I=2, DATAPACKING=BLOCK\n0 1e-3\n300 310\n",
            "BLOCK format",
        ),
        (
            "VARIABLES = x T\nZONE I=3\n0 300\n1e-3 310\n",
            "should have 3 lines",
        ),
        (
            "VARIABLES = x T\nZONE SOLUTIONTIME=0\n0 300\nZONE SOLUTIONTIME=1\n1e-3 310\n",
            "another time",
        ),
    ]);
    for (text, cause) in [
        (
            "5e-4,400\nx,T\n0,300\n1e-3,310\n",
            "table:1:1: this row is above",
        ),
        (
            "probe,x,T\na,0,300\n#2,5e-4,400\nb,1e-3,310\n",
            "table:3:1: this row is a comment",
        ),
        (
            "x,T\n0,300\n5e-4,NaN\n1e-3,310\n",
            "table:3:1: this row has no values",
        ),
    ] {
        let warnings = start(text).unwrap().1;
        assert!(
            warnings.iter().any(|warning| warning.contains(cause)),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_cold_start_is_no_time() {
    for text in [
        "X,T\n0,0.5\n1e-3,0.5\n",
        "x,t\n0,0.5\n1e-3,0.5\n",
        "X,N,T\n0,1,0.5\n1e-3,1,0.5\n",
        "T,X,T\n0,0,0.5\n0,1e-3,0.5\n",
    ] {
        assert_eq!(start(text).unwrap().0, [0.5; 3], "{text}");
    }
}

#[test]
fn a_table_in_a_random_dialect_gives_its_numbers_or_a_refusal() {
    const ROUNDS: usize = 2000;
    let mut random = seeded(26);
    let mut pick = |choices: &[&'static str]| choices[(random() * choices.len() as f64) as usize];
    let mut refusals = 0;
    for _ in 0..ROUNDS {
        // Each unit, and the values in it. Those of an unknown unit are wrong in any known one.
        let x = pick(&[
            "m 0 1e-3",
            "mm 0 1",
            "µm 0 1000",
            "cm 0.0 0.1",
            "mil 0 39.37",
        ]);
        let t = pick(&[
            "K 300 310.5",
            "degC 26.85 37.35",
            "°F 80.33 99.23",
            "kK 0.3 0.3105",
            "degR 540 558.9",
        ]);
        let form = pick(&[
            "N (U)", "N[U]", "N {U}", "N/U", "N / U", "N, U", "N_U", "N in U", "N U", "row",
            "# row", "remark",
        ]);
        let mut columns = [("x", x), (pick(&["T", "T_Ar", "Temperature"]), t)]
            .map(|(name, unit)| {
                let mut cells: Vec<String> = unit.split(' ').map(str::to_owned).collect();
                let heading = form
                    .replace('N', "\0")
                    .replace('U', &cells[0])
                    .replace('\0', name);
                cells.insert(
                    0,
                    if form.contains('N') {
                        heading
                    } else {
                        name.into()
                    },
                );
                cells
            })
            .to_vec();
        columns.extend(match pick(&["note", "err", ""]) {
            "note" => Some(
                ["note", "-", "first", pick(&["NA", "\"", "\"a, b\"", "2\""])]
                    .map(str::to_owned)
                    .to_vec(),
            ),
            "err" => Some(["T_err", "K", "0.5", "NaN"].map(str::to_owned).to_vec()),
            _ => None,
        });
        columns.rotate_left(pick(&["", "1"]).len());
        let (sign, quote) = (
            pick(&[",", ", ", ";", "\t", " ", "   ", "|"]),
            pick(&["", "", "\""]),
        );
        let index = pick(&["", "", "pandas", "R"]);
        // R puts the names of the columns in quotes whenever it does so with those of the rows.
        let quote = if index == "R" { "\"" } else { quote };
        let line = |row: usize| {
            let quote = if row == 0 { quote } else { "" };
            let cells = columns
                .iter()
                .map(|column| format!("{quote}{}{quote}", column[row]));
            let index = match (index, row) {
                ("pandas", 0 | 1) => Some(String::new()),
                ("pandas", _) => Some((row - 2).to_string()),
                ("R", 2..) => Some(format!("\"{}\"", row - 1)),
                _ => None,
            };
            index
                .into_iter()
                .chain(cells)
                .collect::<Vec<_>>()
                .join(sign)
                + "\n"
        };
        let mut text = pick(&["", "Profile along x\n\n", "# run 3, 2024\n"]).to_owned();
        if form == "remark" {
            text.extend(
                columns
                    .iter()
                    .map(|column| format!("# {} in {}\n", column[0], column[1])),
            );
        }
        let comment = pick(if index.is_empty() {
            &["", "# ", "% "]
        } else {
            &[""]
        });
        text += &[comment, &line(0)].concat();
        if let Some(comment) = form.strip_suffix("row") {
            text += &[comment, &line(1)].concat();
        }
        text += &[&line(2), pick(&["", "\n", "# a pause here\n"]), &line(3)].concat();
        match start(&text) {
            Ok((temperatures, _)) => assert_eq!(temperatures, [300.0, 305.25, 310.5], "{text}"),
            Err(_) => refusals += 1,
        }
        // A column that is not understood may also be left undrawn.
        if let Ok([x, temperatures]) = drawn(&text) {
            assert!(
                x == [0.0, 1e-3] && (temperatures == [300.0, 310.5] || temperatures.is_empty()),
                "{text}"
            );
        }
    }
    // Nine tables in 25 have an unknown unit.
    assert!(refusals < ROUNDS * 6 / 10, "{refusals}");
}
