//! The formula language.

use super::assert_close;
use crate::Formula;

#[test]
fn formulas_follow_the_rules_of_mathematics() {
    for (text, at_three) in [
        ("-x^2", -9.0),
        ("2^x^2", 512.0),
        ("2**-x", 0.125),
        ("10 - x - 2", 5.0),
        ("36/x/2", 6.0),
        ("1 + 2*-x", -5.0),
        ("5E-1*(x + 1)", 2.0),
        ("Sin(PI*x/6) + log(e)", 2.0),
        ("max(min(x, 2), 1) + mod(-1, x)", 4.0),
        ("step(x - 3) + heaviside(-x) + sign(-x) + erf(100*x)", 1.0),
    ] {
        let formula = Formula::parse(text).unwrap();
        assert!(formula.variables().eq(['x']));
        assert_close(formula.eval(3.0), at_three);
    }
    assert_eq!(Formula::parse("sqrt(16)").unwrap(), Formula::constant(4.0));
    assert_close(
        Formula::parse("x + 10*y + 100*t")
            .unwrap()
            .at([1.0, 2.0], 3.0),
        321.0,
    );
}

#[test]
fn malformed_formulas_name_their_fault() {
    for (text, cause) in [
        ("", "missing at the end"),
        ("sin(x", "`)` is missing"),
        ("2 x", "operator"),
        ("1.2.3", "not a number"),
        ("sqr(x)", "did you mean `sqrt`"),
        ("T + 1", "unknown variable `T`"),
        ("0,5*x", "decimal comma"),
        ("min(x)", "`,` is missing"),
        (&"(".repeat(500), "nests deeper"),
        (&"2^".repeat(400), "nests deeper"),
        (&"1+".repeat(501), "longer than"),
    ] {
        let message = Formula::parse(text).unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
