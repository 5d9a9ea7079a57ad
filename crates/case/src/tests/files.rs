//! Gas files, reference tables, and files as people save them.

use std::fs;

use super::*;

const SPARTA: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../tests/fixtures/sparta.ron"
);
const VSS: &str = include_str!("../../../../tests/fixtures/mixture.vss");

/// Loads `case` with its field `path` naming a file of these bytes.
fn with_file(case: &str, path: &str, bytes: impl AsRef<[u8]>) -> Result<Case, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("data.txt");
    fs::write(&file, bytes).unwrap();
    load(case, &[&format!("{path}={file:?}")])
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut all = vec![
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.trim_end().into(),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    ];
    all.extend(utf_16(&marked));
    all
}

fn utf_16(text: &str) -> [Vec<u8>; 2] {
    [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| text.encode_utf16().flat_map(bytes).collect())
}

#[test]
fn utf_16_needs_its_mark() {
    for bytes in utf_16("x,T\n0,273\n") {
        assert_refused(
            with_file("c-01", "output.reference", bytes),
            &["byte-order mark"],
        );
    }
}

#[test]
fn one_sign_in_a_unit_is_enough_for_windows_1252() {
    let units = [
        "°C",
        "° C",
        "°F",
        "ºC",
        "µm",
        "µs",
        "µbar",
        "Å",
        "Ångström",
        "1/m³",
        "/cm³",
        "W/m²",
        "µm °C Å m³",
    ];
    let layouts = [
        "x,T (@)",
        "T [@];x",
        "x\tT/@",
        "T_@,x",
        "x,T\nm,@",
        "x T\n# @ m",
        "T@",
        "(length: \"20 @\")",
        "20@",
        "% Length unit: @",
    ];
    for (unit, layout) in units
        .iter()
        .flat_map(|unit| layouts.map(|layout| (unit, layout)))
    {
        for rows in [0, 1, 50] {
            let text =
                format!("{}\n", layout.replace('@', unit)) + &format!("1,20 {unit}\n").repeat(rows);
            let bytes = encoding_rs::WINDOWS_1252.encode(&text).0;
            assert_eq!(crate::text::encoding::decode(&bytes).unwrap(), text);
        }
    }
}

#[test]
fn gas_files_in_other_units_are_refused() {
    let species = include_str!("../../../../tests/fixtures/mixture.species");
    assert_refused(
        with_file(
            SPARTA,
            "gas.species_file",
            species.replace("6.6E-26", "6.6E-23"),
        ),
        &["data.txt:7:", "contradicts the 40 u", "units cgs"],
    );
    for (from, to, cause) in [
        ("4.2E-10", "4.2E-8", "units cgs"),
        ("3.3E-10", "3.3E-8", "units cgs"),
        ("4.2E-10", "0.42nm", "`0.42nm` is not a finite number"),
        (
            "Ar     4.2E-10  0.82  273  1.3",
            "Ar,4.2E-10,0.82,273,1.3",
            "blanks or tabs",
        ),
        (
            "Ar     4.2E-10  0.82  273  1.3",
            "Ar; 4.2E-10; 0.82; 273; 1.3",
            "not a finite number",
        ),
    ] {
        assert_refused(
            with_file(SPARTA, "gas.vss_file", VSS.replace(from, to)),
            &[cause],
        );
    }
}

#[test]
fn short_rows_under_a_wide_header_take_no_more_room_than_their_cells() {
    let names: String = (0..400).map(|index| format!(",c{index}")).collect();
    let text = format!(
        "x,T{names},uy\n{}1e-3,310{},5\n",
        "0,300\n".repeat(400),
        ",1".repeat(400)
    );
    let case = with_file("c-01", "output.reference", &text).unwrap();
    let columns = case.output.reference.unwrap().columns;
    assert!(columns.iter().map(|column| column.1.len()).sum::<usize>() < text.len());
    let [x, temperature, speed] = [0, 1, 402].map(|index| &columns[index].1);
    assert_eq!(
        (x[0], temperature[0], &speed[..]),
        (1e-3, 310.0, &[5.0][..])
    );
    assert_eq!((x.len(), temperature[400]), (401, 300.0));
}

#[test]
fn windows_paths_are_taken_as_they_are_typed() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("data/new (x86)")).unwrap();
    for name in ["data/table.csv", "data/new (x86)/ref.csv"] {
        fs::write(folder.path().join(name), "x,T\n0,273\n").unwrap();
    }
    let path = folder.path().join("case.ron");
    let label = |text: &str, settings: &[&str]| {
        fs::write(&path, text).unwrap();
        loaded(path.to_str().unwrap(), settings)
            .output
            .reference
            .unwrap()
            .label
    };
    let plain = BUILTINS.find("c-01").unwrap().text;
    for (typed, name) in [
        (r#""data\table.csv""#, "table.csv"),
        (r#"".\data\new (x86)\ref.csv""#, "ref.csv"),
        (r#""data\\table.csv""#, "table.csv"),
        (r#"r"data\table.csv""#, "table.csv"),
        (r#"Some("data\table.csv")"#, "table.csv"),
    ] {
        let text = edited("c-01", "\"c-01\"", &format!("/* 5\" */ {typed} // \"\n"));
        assert_eq!(label(&text, &[]), name);
        assert_eq!(label(plain, &[&format!("output.reference={typed}")]), name);
        assert_eq!(
            label(plain, &[&format!("output=(reference: {typed})")]),
            name
        );
    }
    for bare in [r"data\new (x86)\ref.csv", "data//new (x86)/ref.csv"] {
        assert_eq!(
            label(plain, &[&format!("output.reference={bare}")]),
            "ref.csv"
        );
    }
    if cfg!(unix) {
        let setting = r"output.reference=C:\Program Files (x86)\new.csv";
        assert_refused(load("c-01", &[setting]), &["the drive C:"]);
    }
}

#[test]
fn sparta_files_are_read_from_beside_the_case() {
    let case = loaded(SPARTA, &[]);
    assert_eq!(case.name, "sparta");
    let masses: Vec<_> = case
        .gas
        .species
        .iter()
        .map(|species| species.mass)
        .collect();
    assert_eq!(masses, [5e-26, 2.5e-26, 6.6e-26]);
    let (argon, cross) = (spheres(&case, 2, 2), spheres(&case, 0, 1));
    assert_eq!(
        (argon.diameter, argon.omega, argon.alpha),
        (4.2e-10, 0.9, 1.3)
    );
    assert_eq!(
        (cross.diameter, cross.omega, cross.t_ref, cross.alpha),
        (3.3e-10, 0.75, 250.0, 1.25)
    );
    assert_eq!(cross.averaged, ["omega"]);
    assert!(matches!(&case.warnings[..], [warning] if warning.contains("(Dimer) has internal")));
}

#[test]
fn faults_in_a_gas_file_point_into_it() {
    for (from, to, phrases) in [
        ("4.0E-10", "4,0E-10", ["data.txt:4:8", "decimal comma"]),
        ("0.70", "1.70", ["data.txt:4:17", "from -0.5 to 1.6"]),
        ("280  1.1", "280", ["data.txt:5:1", "no `alpha`"]),
        ("Ar     4.2", "Atom 4.2", ["data.txt:7:1", "duplicate"]),
        (
            "Dimer  4",
            "Dimmer 4",
            ["sparta.ron:6:", "not in the gas file"],
        ),
    ] {
        assert_refused(
            with_file(SPARTA, "gas.vss_file", VSS.replacen(from, to, 1)),
            &phrases,
        );
    }
    assert_refused(
        load(SPARTA, &["gas.vss_file=absent.vss"]),
        &["absent.vss", "cannot be read"],
    );
}

#[test]
fn every_encoding_gives_the_clean_result() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.ron");
    for bytes in encodings(&(edited("c-01", "Couette", "Écoulement") + "// 20 °C\n")) {
        fs::write(&path, bytes).unwrap();
        let case = loaded(path.to_str().unwrap(), &[]);
        assert!(case.title.starts_with("Écoulement"));
        assert_eq!(physics(&case), physics(&loaded("c-01", &[])));
    }
    for bytes in encodings(&format!("# Å\n{VSS}")) {
        assert_eq!(
            physics(&with_file(SPARTA, "gas.vss_file", bytes).unwrap()),
            physics(&loaded(SPARTA, &[]))
        );
    }
}

#[test]
fn reference_tables_may_come_from_a_spreadsheet() {
    let layouts = [
        "Measured, in 2024\n\nx,T_Ar\n0,273\n,\n# a note\n1e-3,280.5\n",
        "sep=;\nx;T_Ar;\n0;273;\n1E-03;280.5;\n",
        "\"x\"\t\"T_Ar\"\n 0\t273 \n0.001\t\"280.5\"\n",
        "x,Remarks,T_Ar\n0,run 1,273\n0.001,,280.5\n",
        "# x, T_Ar\n0, 273\n0.001, 280.5\n",
        "X,T_AR\n0,273\n0.001,280.5\n",
        "x,t_ar\nm,K\n0,273\n0.001,280.5\n",
        "x,T_Ar\n(mm),[°C]\n0,-0.15\n1,7.35\n",
        "X (M),T_AR (K)\n0,273\n0.001,280.5\n",
        "x/um,Temperature Ar in K\n0,273\n1000,280.5\n",
        "x,T_Ar\n0 mm,273 K\n1mm,280.5 K\n",
        "# x against T\n# x  T_Ar\n  0  273\n1e-3  280.5\n",
        "Plotted, x, by me\n,x,T_Ar\n0,0,273\n,x,T_Ar\n#0,5,300\n######\n1,0.001,280.5\n",
    ];
    let saved = encodings("x,T_Ar\n0,273\n0.001,280.5\n");
    for bytes in saved.into_iter().chain(layouts.map(Vec::from)) {
        let table = with_file("c-01", "output.reference", bytes)
            .unwrap()
            .output
            .reference
            .unwrap();
        assert_eq!(table.label, "data.txt");
        assert_eq!(
            table.columns,
            [
                ("x".into(), vec![0.0, 1e-3]),
                ("T_Ar".into(), vec![273.0, 280.5])
            ]
        );
    }
}

#[test]
fn faults_in_a_reference_table_point_at_their_row() {
    for (text, phrases) in [
        ("x;T\n0;273\n\n0,5;280\n", ["data.txt:4:", "decimal comma"]),
        ("x;T\n0;1,300.5\n", ["data.txt:2:", "thousands"]),
        ("x,T\n0,5,280\n", ["data.txt:2:", "decimal comma"]),
        ("x,T\n0,inf\n1,2\n", ["data.txt:2:", "column `T`"]),
        ("x,T\n# note\n0,#REF!\n1,2\n", ["data.txt:3:", "`#REF!`"]),
        ("x,T\n0,1\n#N/A,2\n", ["data.txt:3:", "spreadsheet's error"]),
        (
            "x;T\n0;1\n#WERT!;2\n",
            ["data.txt:3:", "spreadsheet's error"],
        ),
        (
            "x,T\n0,1\n#SPILL!,2\n",
            ["data.txt:3:", "spreadsheet's error"],
        ),
        ("x,T\n0,1\n####,2\n", ["data.txt:3:", "spreadsheet's error"]),
        ("x,T\n0,1\nErr:502,2\n", ["data.txt:3:", "column `x`"]),
        (
            "x,T\nmm,Pa\n0,1\n",
            ["data.txt:2:", "must be a temperature"],
        ),
        ("x (m),T\nmm,K\n0,1\n", ["data.txt:2:", "two units"]),
        ("x (MM),T\n0,1\n", ["data.txt:1:", "did you mean `mm`"]),
        ("x,T,T\n0,1,2\n", ["data.txt:1:", "duplicate"]),
        ("x,T\n", ["data.txt:1:", "no values"]),
        ("0,273\n", ["data.txt:1:", "no header"]),
        (
            "PK\x03\x04\0\0 a workbook, not text",
            ["data.txt", "not text"],
        ),
    ] {
        assert_refused(with_file("c-01", "output.reference", text), &phrases);
    }
}

#[test]
fn gaps_in_a_reference_table_leave_out_their_points_alone() {
    let text = "x,T,uy\n0,,1\n1e-4,NaN,2\n2e-4,#N/A,3\n,270,4\n3e-4,280\n";
    let case = with_file("c-01", "output.reference", text).unwrap();
    assert!(matches!(&case.warnings[..], [warning] if warning.contains("data.txt:5:")));
    let stored: Case = serde_json::from_str(&serde_json::to_string(&case).unwrap()).unwrap();
    assert_eq!(
        serde_json::json!(stored.output.reference.unwrap().columns).to_string(),
        r#"[["x",[0.0,0.0001,0.0002,0.0003]],["T",[null,null,null,280.0]],["uy",[1.0,2.0,3.0,null]]]"#
    );
}

#[test]
fn a_table_may_keep_the_code_fence_that_it_was_copied_with() {
    let table = "```csv\nx,T\n0,273\n1e-3,280\n```\n";
    let case = with_file("c-01", "output.reference", table).unwrap();
    assert_eq!(case.output.reference.unwrap().columns[1].1, [273.0, 280.0]);
}

#[test]
fn a_header_in_one_letter_case_still_tells_time_from_temperature() {
    for (name, text, names) in [
        ("c-01", "X,T,PXY\n0,273,1\n", ["x", "T", "Pxy"]),
        ("c-01", "X,t,uy\n0,273,1\n", ["x", "T", "uy"]),
        ("c-01", "x,N,n\n0,5,1e21\n", ["x", "N", "n"]),
        ("c-01", "x,t,p\n0,273,1\n", ["x", "T", "p"]),
        ("oc-01", "T,X,T\n1e-5,0,273\n", ["t", "x", "T"]),
        ("oc-01", "t,x,uy\n1e-3,0,273\n", ["t", "x", "uy"]),
        ("oc-01", "T,X,T\nus,m,degC\n10,0,0\n", ["t", "x", "T"]),
    ] {
        let table = with_file(name, "output.reference", text)
            .unwrap()
            .output
            .reference;
        let columns = table.unwrap().columns.into_iter();
        assert_eq!(columns.map(|column| column.0).collect::<Vec<_>>(), names);
    }
}

#[test]
fn a_database_of_all_pairs_gives_those_of_the_case() {
    let names: Vec<String> = (0..240).map(|index| format!("X{index},1,3_ring")).collect();
    let mut database = String::new();
    for (i, first) in names.iter().enumerate() {
        for (j, second) in names.iter().enumerate().skip(i) {
            let (omega, alpha) = (1.09 + 1e-3 * i as f64, 2.51 - 1e-2 * j as f64);
            database +=
                &format!("{first}\t{second} \t4e-10\t{omega}\t273\t{alpha}\n# its source\n");
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("all.vss");
    fs::write(&file, database).unwrap();
    let list = |entry: fn(&String) -> String| names[..40].iter().map(entry).collect::<String>();
    let case = parsed(&format!(
        "(gas: (model: Vss, vss_file: {file:?}, species: [{}]),
          domain: Slab(length: 1, left: Specular, right: Specular),
          initial: (pressure: 1, fractions: {{{}}}, temperature: {{{}}}))",
        list(|name| format!("(name: {name:?}, mass: 5e-26),")),
        list(|name| format!("{name:?}: 0.025,")),
        list(|name| format!("{name:?}: \"300 + {}*x\",", name.len())),
    ));
    let pair = spheres(&case, 39, 2);
    assert_close(pair.omega, 1.092);
    assert_close(pair.alpha, 2.12);
    assert_close(
        case.initial[39].density.eval(0.0),
        0.025 / (300.0 * boltzmix_core::gas::BOLTZMANN),
    );
}

#[test]
fn places_to_probe_may_have_units() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for text in [
        "X (mm);Y (um);T (what)\n1;50;warm\n",
        "y,x\n-,-\n5e-5,1e-3\n",
        "x\ty\ncm\tmm\n0.1\t0.05\n",
        "x y\n1e-3 5e-5\n",
    ] {
        fs::write(&file, text).unwrap();
        let places = crate::points::read(file.path(), 2).unwrap();
        assert_eq!(places, [[1e-3, 5e-5]]);
    }
}
