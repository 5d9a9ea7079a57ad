//! Text with subscripts and superscripts, and the names of plotted quantities.

/// Where a character sits relative to the baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Level {
    Base,
    Subscript,
    Superscript,
}

/// One line of text. Strings convert to it literally; only [`Label::math`] reads markup.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label(pub(super) Vec<(char, Level)>);

impl Label {
    /// Reads `_x`, `_{xy}`, `^2` and `^{−3}` as subscripts and superscripts.
    ///
    /// The markup is `'static` so that users' text cannot get here: add that with [`Self::then`].
    pub fn math(markup: &'static str) -> Self {
        let mut label = Self::default();
        let mut rest = markup.chars();
        while let Some(character) = rest.next() {
            let level = match character {
                '_' => Level::Subscript,
                '^' => Level::Superscript,
                _ => Level::Base,
            };
            let text: String = match level {
                Level::Base => character.into(),
                _ if rest.as_str().starts_with('{') => {
                    rest.by_ref().skip(1).take_while(|&c| c != '}').collect()
                }
                _ => rest.next().into_iter().collect(),
            };
            label = label.then(Self::at(level, &text));
        }
        label
    }

    /// A positive number to four digits, times a power of ten.
    pub fn scientific(value: f64) -> Self {
        let text = format!("{value:.3e}");
        let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
        Self::from(format!("{digits} × 10"))
            .then(Self::at(Level::Superscript, &power.replace('-', "−")))
    }

    /// This label followed by `more`.
    pub fn then(mut self, more: impl Into<Label>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub(super) fn at(level: Level, text: &str) -> Self {
        Self(
            text.chars()
                .map(|c| (if c.is_control() { ' ' } else { c }, level))
                .collect(),
        )
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T: AsRef<str>> From<T> for Label {
    fn from(text: T) -> Self {
        Self::at(Level::Base, text.as_ref())
    }
}

/// What an axis or a colour bar measures.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub(super) name: Label,
    pub(super) unit: Label,
}

impl Quantity {
    /// A name and a unit, both in the markup of [`Label::math`]. The unit may be empty.
    pub fn new(name: &'static str, unit: &'static str) -> Self {
        Self::labelled(Label::math(name), unit)
    }

    /// As [`Self::new`], for a name that holds users' text.
    pub fn labelled(name: impl Into<Label>, unit: &'static str) -> Self {
        Self {
            name: name.into(),
            unit: Label::math(unit),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Level::*;
    use super::*;

    #[test]
    fn only_markup_makes_scripts() {
        let label = Label::math("P_{xy}^2 ").then("a_\n");
        let scripts = [
            ('P', Base),
            ('x', Subscript),
            ('y', Subscript),
            ('2', Superscript),
        ];
        assert_eq!(label.0[..4], scripts);
        assert_eq!(label.0[4..], [' ', 'a', '_', ' '].map(|c| (c, Base)));
    }
}
