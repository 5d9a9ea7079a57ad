//! Seeded property tests: any text gives a storable case or a printable error, never a panic.

use super::*;
use crate::text::{Place, encoding};
use crate::{reference, sparta::GasFile};

const ROUNDS: usize = 20_000;

#[rustfmt::skip]
const TOKENS: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "()", ",", ":", ".", "..", "\"", "'", "\\", "/*", "*/", "//", "#", "r#\"", "b'",
    "\n", "\t", "\0", "\u{1b}", "é", "氩", "\u{feff}", "\u{2028}", "-", "^", "e", "0", "1", "1e308", "1e-320", "NaN", "-inf",
    "None", "Some(1)", "true", "x", "\"1/x\"", "\"t\"", "\"Ar\"", "Ar", "Wall", "Inflow", "Periodic", "Homogeneous",
    "gas", "species", "pairs", "name", "domain", "left", "velocity", "initial", "density", "knudsen", "pressure",
    "fractions", "temperature", "solve", "end", "snapshots", "numerics", "points", "output", "slices",
];

/// Marsaglia's xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 % bound as u64) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn tokens(&mut self, most: usize, separator: &str) -> String {
        let tokens: Vec<_> = (0..=self.below(most)).map(|_| self.pick(TOKENS)).collect();
        tokens.join(separator)
    }

    /// Replaces, inserts or deletes a few whole words, which gets past the syntax check more often
    /// than changing bytes does.
    fn mutate(&mut self, text: &str) -> String {
        let is_separator = |c: char| " \n,:()[]{}".contains(c);
        let pieces = text.split_inclusive(is_separator);
        let mut words: Vec<_> = pieces
            .flat_map(|piece| {
                <[_; 2]>::from(piece.split_at(piece.trim_end_matches(is_separator).len()))
            })
            .filter(|word| !word.is_empty())
            .collect();
        for _ in 0..=self.below(3) {
            let at = self.below(words.len());
            match self.below(4) {
                0 => words[at] = "",
                1 => words[at] = self.pick(&words),
                2 => words.insert(at, self.pick(TOKENS)),
                _ => words[at] = self.pick(TOKENS),
            }
        }
        words.concat()
    }
}

fn assert_printable(error: &InputError) {
    let message = error.to_string();
    assert!(message.len() < 3000, "{message}");
    assert!(
        !message.contains(|c: char| c.is_control() && c != '\n'),
        "{message:?}"
    );
}

/// Returns whether the case was accepted.
fn check(result: Result<Case, InputError>) -> bool {
    let Ok(case) = result.inspect_err(assert_printable) else {
        return false;
    };
    // JSON has no NaN or infinity, so this also shows that every number is finite.
    let stored: Case = serde_json::from_value(serde_json::json!(case)).unwrap();
    assert_eq!(physics(&stored), physics(&case));
    true
}

#[test]
fn mutated_cases() {
    let mut random = Random(1);
    let cases: Vec<_> = BUILTINS.all().collect();
    let mut accepted = 0;
    for _ in 0..ROUNDS {
        let text = random.pick(&cases).text;
        accepted += usize::from(check(Case::from_ron(&random.mutate(text))));
    }
    assert!((ROUNDS / 20..ROUNDS / 2).contains(&accepted), "{accepted}");
}

#[test]
fn random_overrides() {
    let mut random = Random(2);
    let sections = [
        "",
        "gas.",
        "gas.species.Ar.",
        "domain.left.",
        "initial.",
        "solve.",
        "numerics.",
        "output.",
    ];
    let mut accepted = 0;
    for _ in 0..ROUNDS {
        let setting = format!(
            "{}{}={}",
            random.pick(&sections),
            random.tokens(2, "."),
            random.tokens(3, "")
        );
        let name = random.pick(&["c-01", "oc-01", "ns-01", "md-01", "relaxation"]);
        accepted += usize::from(check(load(name, &[&setting])));
    }
    assert!(accepted > 0);
}

#[test]
fn random_bytes_and_tokens() {
    let mut random = Random(3);
    for _ in 0..ROUNDS {
        let bytes: Vec<_> = (0..random.below(60))
            .map(|_| random.below(256) as u8)
            .collect();
        let text = encoding::decode(&bytes).unwrap_or_default();
        assert!(!check(Case::from_ron(&text)));
        assert!(!check(Case::from_ron(&random.tokens(12, ""))));
    }
}

#[test]
fn mutated_gas_files_and_tables() {
    let mut random = Random(4);
    for _ in 0..ROUNDS {
        let mut file = |text| Place::file("data", random.mutate(text));
        let species = GasFile::new(file(include_str!(
            "../../../../tests/fixtures/mixture.species"
        )))
        .unwrap();
        let vss =
            GasFile::new(file(include_str!("../../../../tests/fixtures/mixture.vss"))).unwrap();
        let errors = [
            species.molecule("Dimer").err(),
            vss.parameters("Dimer", "Atom").err(),
            reference::parse(
                "data",
                &file("A title\nx,T_Ar,n\n0,273,1e21\n1,280,2e21\n"),
                &["Ar"],
                0.0,
                &mut Vec::new(),
            )
            .err(),
        ];
        errors.iter().flatten().for_each(assert_printable);
    }
}
