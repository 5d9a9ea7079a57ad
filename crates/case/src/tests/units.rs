//! Quantities with units.

use super::*;
use crate::units::{self, Unit};

#[test]
fn units_have_their_defined_sizes() {
    for (text, si, wanted) in [
        ("1 Torr", "Pa", 101_325.0 / 760.0),
        ("7.6e5mTorr", "Pa", 101_325.0),
        ("5 mbar", "Pa", 500.0),
        ("2 mPa", "Pa", 2e-3),
        ("2 MPa", "Pa", 2e6),
        ("1 psi", "Pa", 6_894.757_293_168),
        ("3 N/mm²", "Pa", 3e6),
        ("20 degC", "K", 293.15),
        ("-40°C", "K", 233.15),
        ("200 (degC)", "K", 473.15),
        ("200[degC]", "K", 473.15),
        ("200*degC", "K", 473.15),
        ("212 ( °F )", "K", 373.15),
        ("20 degrees Celsius", "K", 293.15),
        ("2 (degC)/(mm)", "K/m", 2e3),
        ("-40 deg F", "K", 233.15),
        ("1eV", "K", 11_604.518_121_55),
        ("1 kJ/mol", "K", 120.272_355_042_73),
        ("20 degC/cm", "K/m", 2e3),
        ("50 um", "m", 5e-5),
        ("50 µm", "m", 5e-5),
        ("3.4 Å", "m", 3.4e-10),
        ("2 min", "s", 120.0),
        ("2 ms", "s", 2e-3),
        ("36 km/h", "m/s", 10.0),
        ("2 m s^-1", "m/s", 2.0),
        ("1e15 cm^-3", "1/m³", 1e21),
        ("1e15 cm⁻³", "1/m³", 1e21),
        ("1e15/cm3", "1/m³", 1e21),
        ("1e15 1/cm**3", "1/m³", 1e21),
        ("1 mol/L", "1/m³", 6.022_140_76e26),
        ("40 u", "kg", 6.642_156_266_4e-26),
        ("6.02214076 g/mol", "kg", 1e-26),
        ("2 W/cm^2", "W/m²", 2e4),
        ("2 g0", "m/s²", 19.6133),
        ("30 %", "", 0.3),
    ] {
        assert_close(units::argument(text, si).unwrap(), wanted);
    }
    for text in [
        "",
        "m/",
        "mm^",
        "furlong",
        "K^200",
        "2",
        "()",
        "(K",
        "degC mm/m",
        "1e-3 eV",
    ] {
        assert_eq!(Unit::parse(text), None, "{text}");
    }
}

#[test]
fn every_dimensional_field_takes_a_unit() {
    for (name, path, quantity, number) in [
        ("c-01", "gas.species.Ar.mass", "6e-23 g", "6e-26"),
        ("c-01", "gas.species.Ar.diameter", "0.4 nm", "4e-10"),
        ("c-01", "gas.species.Ar.t_ref", "0 degC", "273.15"),
        (
            "real-he-ar",
            "gas.species.Ar.sigma",
            "3.4 angstrom",
            "3.4e-10",
        ),
        ("real-he-ar", "gas.species.Ar.epsilon", "0.12 kK", "120"),
        ("c-01", "domain.length", "50 um", "5e-5"),
        ("c-01", "domain.left.temperature", "20degC", "293.15"),
        ("c-01", "initial.temperature", "200 (degC)", "473.15"),
        ("c-01", "initial.temperature", "(100*2) [degC]", "473.15"),
        ("c-01", "domain.left.accommodation", "90%", "0.9"),
        (
            "c-01",
            "domain.left.velocity",
            "(0, -1 km/s, 2cm/s)",
            "(0, -1e3, 0.02)",
        ),
        (
            "c-01",
            "domain.left",
            "Wall(heat_flux: 1 mW/cm^2)",
            "Wall(heat_flux: 10)",
        ),
        ("c-01", "initial.pressure", "5 mbar", "500"),
        (
            "c-01",
            "initial.density",
            r#"{"Ar": 1e15 cm^-3, "Kr": "1e21 1/m^3"}"#,
            r#"{"Ar": 1e21, "Kr": 1e21}"#,
        ),
        ("c-01", "acceleration", "(0, 2 km/s^2, 0)", "(0, 2e3, 0)"),
        ("c-01", "numerics.half_width", "2 km/s", "2000"),
        ("c-01", "numerics.cutoff", "2 km/s", "2000"),
        ("c-01", "output.slices", "[0.1 mm, 0.1 cm]", "[1e-4, 1e-3]"),
        ("poiseuille", "gradients.pressure", "1 mbar/cm", "1e4"),
        ("creep", "gradients.temperature", "1 K/mm", "1e3"),
        ("oc-01", "solve.end", "0.1 ms", "1e-4"),
        ("oc-01", "solve.step", "30 ns", "3e-8"),
        ("oc-01", "solve.snapshots", "[1us,20 us]", "[1e-6, 2e-5]"),
        ("cavity", "domain.width", "2 mm", "2e-3"),
        ("tube", "domain.radius", "0.1 in", "2.54e-3"),
        ("cylinder", "domain.scale", "2 mm", "2e-3"),
    ] {
        let [with_unit, plain] =
            [quantity, number].map(|value| physics(&loaded(name, &[&format!("{path}={value}")])));
        assert_eq!(with_unit, plain, "{path}");
    }
    let in_file = parsed(&edited("c-01", "1e-3", "\"1 mm\""));
    assert_eq!(physics(&in_file), physics(&loaded("c-01", &[])));
}

#[test]
fn a_unit_applies_to_a_whole_formula() {
    let case = loaded("c-01", &["initial.temperature=(20 + 5*x/1e-3) degC"]);
    assert_close(case.initial[0].temperature.eval(1e-3), 298.15);
}

#[test]
fn text_that_looks_like_a_quantity_stays_text() {
    assert_eq!(loaded("c-01", &["title=(5 mbar)"]).title, "(5 mbar)");
}

#[test]
fn a_wrong_unit_is_refused_with_the_right_ones() {
    for (setting, phrases) in [
        (
            "initial.pressure=1 mm",
            [
                "must be a pressure, but `mm` is the unit of a length",
                "`Torr`",
            ],
        ),
        (
            "initial.pressure=1 Tor",
            ["unknown unit `Tor`", "did you mean `Torr`"],
        ),
        (
            "initial.pressure=1 MBAR",
            ["unknown unit", "did you mean `mbar`"],
        ),
        (
            "initial.density.Ar=1 kg/m^3",
            ["a number density", "a mass density"],
        ),
        ("initial.knudsen=1 mm", ["a pure number", "a length"]),
        (
            "initial.temperature=-300 degC",
            ["negative (-26.85)", "in K"],
        ),
        (
            "initial.temperature=273 + 20 degC",
            ["formula", "in brackets"],
        ),
        (
            "initial.pressure=1 Torr + 5 mbar",
            ["formula", "in brackets"],
        ),
        ("initial.pressure=1,5 Torr", ["decimal comma", "1.5"]),
        (
            "initial.pressure=2 sin(x)",
            ["an operator such as *", "`sin(x)`"],
        ),
    ] {
        assert_refused(load("c-01", &[setting]), &phrases);
    }
}

#[test]
fn the_values_of_a_sweep_share_an_axis_if_they_are_of_one_kind() {
    let on_axis = units::in_first_unit(&["1mbar", "50 Pa", "1 bar"]);
    assert_eq!(on_axis, Some((vec![1.0, 0.5, 1000.0], "mbar")));
    assert_eq!(units::in_first_unit(&["1 mbar", "1 mm"]), None);
}
