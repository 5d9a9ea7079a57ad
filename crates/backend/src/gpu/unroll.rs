//! Expands `@unroll` in a shader. Drivers differ in which loops they unroll, and one rolled loop moves its
//! arrays from registers to slow memory.
//!
//! `@unroll(i, END) { … }` takes i from zero, and `@unroll(i, LAST < END) { … }` from LAST + 1, to END − 1.
//! A bound is a number, one of the host's constants, or the index of a loop further out.

/// The host's constants, by name.
type Constants<'a> = [(&'a str, usize)];

/// One `@unroll`, and the text around it.
struct Loop<'a> {
    before: &'a str,
    index: &'a str,
    last_left_out: Option<&'a str>,
    end: &'a str,
    body: &'a str,
    after: &'a str,
}

impl<'a> Loop<'a> {
    fn first(text: &'a str) -> Option<Self> {
        let (before, rest) = text.split_once("@unroll(")?;
        let (arguments, rest) = rest.split_once(") {").expect("an unroll has a block");
        let (index, bounds) = (arguments.split_once(", ")).expect("an unroll has two arguments");
        let (last_left_out, end) =
            (bounds.split_once(" < ")).map_or((None, bounds), |(last, end)| (Some(last), end));
        let mut depth = 1;
        let closes = |letter| {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            depth == 0
        };
        let (body, after) = (rest.split_once(closes)).expect("an unroll's block is closed");
        Some(Self {
            before,
            index,
            last_left_out,
            end,
            body,
            after,
        })
    }
}

/// Replaces each loop by copies of its body, in which the index is a constant.
pub fn unrolled(text: &str, constants: &Constants) -> String {
    let Some(found) = Loop::first(text) else {
        return text.into();
    };
    let value = |bound: &str| {
        let known = constants.iter().rfind(|(name, _)| *name == bound);
        (known.map(|&(_, value)| value).or(bound.parse().ok())).expect("an unroll's bound is known")
    };
    let copy = |index: usize| {
        let body = unrolled(found.body, &[constants, &[(found.index, index)]].concat());
        format!("{{ const {} = {index}u;{body}}}\n", found.index)
    };
    let start = found.last_left_out.map_or(0, |last| value(last) + 1);
    let copies: String = (start..value(found.end)).map(copy).collect();
    [found.before, &copies, &unrolled(found.after, constants)].concat()
}

/// Makes each a plain loop, for a kernel whose arrays no registers could hold.
pub fn rolled(text: &str) -> String {
    let Some(found) = Loop::first(text) else {
        return text.into();
    };
    let Loop {
        before, index, end, ..
    } = found;
    let start = (found.last_left_out).map_or("0u".into(), |last| format!("{last} + 1u"));
    let [body, after] = [found.body, found.after].map(rolled);
    format!("{before}for (var {index} = {start}; {index} < {end}; {index}++) {{{body}}}{after}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_loop_may_start_after_an_outer_index() {
        let text = "@unroll(i, N) {@unroll(j, i < 3) {x}}";
        assert_eq!(
            unrolled(text, &[("N", 2)]).replace('\n', ""),
            "{ const i = 0u;{ const j = 1u;x}{ const j = 2u;x}}{ const i = 1u;{ const j = 2u;x}}"
        );
        assert_eq!(
            rolled(text),
            "for (var i = 0u; i < N; i++) {for (var j = i + 1u; j < 3; j++) {x}}"
        );
    }
}
