//! What a sweep needs to know of its case before the first run.

use boltzmix_case::{quote, units};

use super::Sweep;
use crate::CaseSource;
use crate::api::error::Error;

impl Sweep {
    /// Has a `source` read every file that some run names, so that no later edit changes the sweep.
    pub fn hold_files(&self, source: &mut CaseSource) {
        for (parameter, own) in self.0.parameters.iter().enumerate() {
            let is_number = |value: &str| value.parse::<f64>().is_ok() || units::is_quantity(value);
            for value in (0..own.values.len()).filter(|&at| !is_number(&own.values[at])) {
                // A value that cannot be run with any other fails in its own turn.
                let _ = (0..self.others(parameter).min(Self::MOST_PARTNERS))
                    .any(|other| source.case(&self.pair(parameter, value, other)).is_ok());
            }
        }
    }

    /// Refuses a sweep in which a value would be overwritten, by the other parameter or by the case, and
    /// one that would overwrite an override of the `source`.
    pub fn check(&self, source: &mut CaseSource) -> Result<(), Error> {
        let varied = || {
            self.0
                .parameters
                .iter()
                .map(|parameter| parameter.path.as_str())
        };
        let paths: Vec<&str> = source.0.overridden().chain(varied()).collect();
        let first_varied = paths.len() - varied().count();
        for (at, outer) in paths.iter().enumerate().skip(first_varied) {
            let is_within = |inner: &&&str| {
                (inner.trim().strip_prefix(outer.trim())).is_some_and(|rest| rest.starts_with('.'))
            };
            if let Some(inner) = paths[..at].iter().find(is_within) {
                return Err(Error::hinted(
                    format!(
                        "each value of {} would overwrite {}",
                        quote(outer),
                        quote(inner)
                    ),
                    "give the whole first and its part in a later --vary, or write the part into each value",
                ));
            }
        }
        match (0..varied().count()).find(|&parameter| self.is_idle(parameter, source)) {
            None => Ok(()),
            Some(idle) => Err(Error::hinted(
                format!(
                    "every value of {} gives the same case: they are equal, or something else overwrites them",
                    quote(&self.0.parameters[idle].path)
                ),
                "vary the value that takes its place, or leave that one out",
            )),
        }
    }

    /// The values of the other parameter that one value is tried with.
    const MOST_PARTNERS: usize = 8;

    /// Whether a parameter has several values, and all give one case.
    fn is_idle(&self, parameter: usize, source: &mut CaseSource) -> bool {
        let values = &self.0.parameters[parameter].values;
        let mut content = |value: usize| {
            let case = source.case(&self.pair(parameter, value, 0));
            case.ok().map(|case| case.0.content())
        };
        let mut unlike = (1..values.len())
            .filter(|&at| values[at] != values[0])
            .peekable();
        unlike.peek().is_some()
            && content(0).is_some_and(|first| unlike.all(|at| content(at).as_ref() == Some(&first)))
    }

    /// How many runs have each value of a parameter.
    fn others(&self, parameter: usize) -> usize {
        self.runs() / self.0.parameters[parameter].values.len()
    }

    /// The settings with one `value` of a parameter, and one of the `other` parameter if there is any.
    fn pair(&self, parameter: usize, value: usize, other: usize) -> Vec<(String, String)> {
        let mut indices = [other; 2];
        indices[parameter] = value;
        self.0.settings_at(indices)
    }
}
