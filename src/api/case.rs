//! What a program can ask of a case, and how it makes one case from another.

use std::fmt::Display;

use boltzmix_case::InputError;
use boltzmix_core::gas::Properties;
use boltzmix_core::limits::TEMPERATURE;
use boltzmix_solver::problem::{Start, Survey};
use ref_cast::{RefCastCustom, ref_cast_custom};
use serde::{Deserialize, Serialize};

use super::error::Error;
use crate::embedded::{self, BUILTINS};
use crate::output::size;

/// A checked description of one flow, ready to solve.
#[derive(Clone, Debug, RefCastCustom, Serialize, Deserialize)]
#[repr(transparent)]
#[serde(transparent)]
pub struct Case(pub(crate) boltzmix_case::Case);

/// The text of a case, and each file that it names as it was when first read. Unlike a [`Case`], it need
/// not be complete without further overrides.
///
/// ```
/// let mut source = boltzmix::CaseSource::read("c-01", &[])?;
/// let thin = source.case(&[("initial.knudsen".into(), "10".into())])?;
/// # Ok::<(), boltzmix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct CaseSource(pub(crate) boltzmix_case::CaseSource);

impl CaseSource {
    /// Reads a case file or, if there is no such file, the built-in case of that name.
    pub fn read(path_or_name: &str, overrides: &[(String, String)]) -> Result<Self, InputError> {
        boltzmix_case::CaseSource::read(path_or_name, overrides, BUILTINS).map(Self)
    }

    /// Checks the case with `more` overrides. It reads only the files that it has not read before.
    pub fn case(&mut self, more: &[(String, String)]) -> Result<Case, InputError> {
        self.0.case(more, BUILTINS).map(Case)
    }
}

impl Case {
    #[ref_cast_custom]
    pub(crate) fn around(case: &boltzmix_case::Case) -> &Self;

    /// Reads and checks a case file or, if there is no such file, the built-in case of that name.
    ///
    /// Each override is a dotted path and a value, such as `domain.left.temperature` and `300`.
    pub fn load(path_or_name: &str, overrides: &[(String, String)]) -> Result<Self, InputError> {
        embedded::load(path_or_name, overrides).map(Self)
    }

    /// Checks the text of a case. Files that it names are found from the working directory.
    pub fn from_ron(text: &str) -> Result<Self, InputError> {
        embedded::parse(text).map(Self)
    }

    /// Like [`Self::from_ron`], with collisions by your own `kernel(i, j, |g|, cos χ)`: the relative
    /// speed times the differential cross-section, in m³/s per steradian. The case's `gas` then only
    /// lists the species.
    ///
    /// The kernel is asked only for `i ≤ j`, at twenty energies a decade from 10⁻⁴ to 10⁹ K. It may
    /// grow without bound towards cos χ = 1, as long as its transport cross-sections are finite.
    ///
    /// ```
    /// use boltzmix::Case;
    ///
    /// let text = r#"(
    ///     gas: (species: [(name: "ball", mass: 6.6e-26)]),
    ///     domain: Slab(length: 1e-3, left: Wall, right: Wall(temperature: 300)),
    ///     initial: (rarefaction: 1, temperature: 273),
    /// )"#;
    /// let diameter: f64 = 3.6e-10;
    /// let case = Case::from_ron_with_kernel(text, |_, _, speed, _| speed * diameter.powi(2) / 4.0)?;
    /// let viscosity = case.properties(273.0)?.viscosity;
    /// assert!((viscosity - 2.18e-5).abs() < 1e-7);
    /// # Ok::<(), boltzmix::Error>(())
    /// ```
    pub fn from_ron_with_kernel(
        text: &str,
        kernel: impl Fn(usize, usize, f64, f64) -> f64,
    ) -> Result<Self, InputError> {
        boltzmix_case::Case::from_text(text, Some(&kernel), BUILTINS).map(Self)
    }

    /// The name and the title of each built-in case.
    pub fn builtins() -> impl Iterator<Item = (&'static str, &'static str)> {
        BUILTINS.all().map(|case| (case.name, case.title))
    }

    /// The case file of a built-in case, to start one of your own from.
    pub fn builtin_text(name: &str) -> Result<&'static str, Error> {
        let case = BUILTINS.find(name).ok_or_else(|| {
            let cause = format!("there is no built-in case `{name}`");
            Error::hinted(cause, BUILTINS.suggest(name))
        })?;
        Ok(case.text)
    }

    /// The stem of its file or its built-in name; `case` if it has neither.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its title, or else its name.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// Whether it asks for an evolution in time, and not for a steady state.
    pub fn is_transient(&self) -> bool {
        self.0.is_transient()
    }

    /// Doubts about the input that do not stop a run. A solution's warnings begin with them.
    pub fn warnings(&self) -> Vec<String> {
        let doubt = size::doubt(&self.0).filter(|doubt| !self.0.warnings.contains(doubt));
        self.0.warnings.iter().cloned().chain(doubt).collect()
    }

    /// A copy with other values, each at a dotted path as in `--set`. It holds the meshes and
    /// tables that this case read, and reads only a file that a change names. A case with a kernel of
    /// your own must be built anew instead.
    ///
    /// ```
    /// let case = boltzmix::Case::load("c-01", &[])?;
    /// let thinner = case.with([("initial.knudsen", 10.0)])?;
    /// let mirrored = case.with([("domain.left", "Specular")])?;
    /// assert!(case.with([("initial.knudsen", -1.0)]).is_err());
    /// # Ok::<(), boltzmix::Error>(())
    /// ```
    pub fn with(
        &self,
        changes: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>,
    ) -> Result<Self, InputError> {
        let spelt = changes
            .into_iter()
            .map(|(path, value)| (path.as_ref().into(), value.to_string()));
        (self.0.overridden(&spelt.collect::<Vec<_>>(), BUILTINS)).map(Self)
    }

    /// The names of its species, in the order of every list by species.
    pub fn species(&self) -> Vec<&str> {
        self.0.species()
    }

    /// A checksum of all that it holds, meshes and tables included, which tells whether a case has
    /// changed. Another version may give another.
    pub fn fingerprint(&self) -> u32 {
        self.0.fingerprint()
    }

    /// The middle of the temperatures of its start and its boundaries, K.
    pub fn typical_temperature(&self) -> f64 {
        Survey::new(&self.0).temperature()
    }

    /// The Chapman–Enskog coefficients of the case's gas at a temperature in kelvin.
    ///
    /// The composition is the mean of the initial state, or for a domain that starts empty, that of
    /// what flows in.
    pub fn properties(&self, temperature: f64) -> Result<Properties, Error> {
        if !TEMPERATURE.contains(temperature) {
            return Err(Error::Invalid(format!(
                "the temperature must be from {:e} to {:e} K, but is {temperature}",
                TEMPERATURE.min, TEMPERATURE.max
            )));
        }
        self.0.check_potentials(temperature, temperature)?;
        let region = self.0.domain.region();
        let mut amounts =
            Start::Given(self.0.initial.clone(), region.length).mean_densities(&region);
        if amounts.iter().all(|&amount| amount == 0.0) {
            amounts = Survey::new(&self.0).densities;
        }
        Ok(self.0.gas.properties(&amounts, temperature))
    }
}
