//! Transport coefficients as the solver gives them, in the middle of a dense slab.

use boltzmix::{Case, Device, Properties, Solution};

use super::{BOLTZMANN, trusted};

const LENGTH: f64 = 1e-3;
/// At 300 K, Pa. The walls' layers have then died away in the middle, even in helium.
const PRESSURE: f64 = 1200.0;

/// A real gas of one species, or of two in equal parts.
pub struct Mixture<'a> {
    pub names: &'a [&'a str],
    pub temperature: f64,
}

impl Mixture<'_> {
    /// Its viscosity, its conductivity and, for two species, its thermal diffusion factor: each
    /// over that of Chapman–Enskog theory.
    pub fn between_walls(&self, device: &Device) -> Vec<f64> {
        let wall = |sign: f64| {
            let temperature = self.temperature * (1.0 + 0.01 * sign);
            format!("Wall(temperature: {temperature}, velocity: (0, {sign}, 0))")
        };
        let (middle, theory) = self.solve([wall(-1.0), wall(1.0)], device);
        let mut ratios = vec![
            -middle.value("Pxy") / middle.slope("uy") / theory.viscosity,
            -middle.value("qx") / middle.slope("T") / theory.conductivity,
        ];
        if self.names.len() > 1 {
            let factor = -middle.separation(self.names) / middle.log_slope("T");
            ratios.push(factor / theory.thermal_diffusion_factor[0][1]);
        }
        ratios
    }

    /// The same for the diffusion coefficient, between reservoirs at one pressure.
    pub fn between_reservoirs(&self, device: &Device) -> f64 {
        let &[first, second] = self.names else {
            panic!("diffusion needs two species")
        };
        let reservoir = |x: f64| {
            let fractions = format!(r#"{{"{first}": {x}, "{second}": {}}}"#, 1.0 - x);
            format!(
                "Inflow(pressure: {}, fractions: {fractions})",
                self.pressure()
            )
        };
        let (middle, theory) = self.solve([reservoir(0.49), reservoir(0.51)], device);
        let drift = middle.value(&format!("ux_{first}")) - middle.value(&format!("ux_{second}"));
        let force = middle.separation(self.names)
            + theory.thermal_diffusion_factor[0][1] * middle.log_slope("T");
        let pressure = middle.value("n") * BOLTZMANN * middle.value("T");
        -drift / force * pressure / theory.pressure / theory.diffusion[0][1]
    }

    fn pressure(&self) -> f64 {
        PRESSURE * self.temperature / 300.0
    }

    fn solve(&self, [left, right]: [String; 2], device: &Device) -> (Middle, Properties) {
        let list = |entry: &dyn Fn(&str) -> String| {
            self.names
                .iter()
                .map(|name| entry(name))
                .collect::<String>()
        };
        let species = list(&|name| format!("(name: {name:?}),"));
        let fractions = list(&|name| format!("{name:?}: {},", 1.0 / self.names.len() as f64));
        let case = Case::from_ron(&format!(
            "(gas: (species: [{species}]),
              domain: Slab(length: {LENGTH}, left: {left}, right: {right}),
              initial: (pressure: {}, fractions: {{{fractions}}}, temperature: {}))",
            self.pressure(),
            self.temperature
        ))
        .unwrap_or_else(|error| panic!("{error}"));
        let middle = Middle(trusted(&case, device));
        let theory = case.properties(middle.value("T")).unwrap();
        (middle, theory)
    }
}

struct Middle(Solution);

impl Middle {
    fn around(&self, column: &str) -> Vec<f64> {
        let profiles = self.0.flow().profiles(&[0.4, 0.5, 0.6].map(|x| x * LENGTH));
        profiles.get(column).unwrap().to_vec()
    }

    fn value(&self, column: &str) -> f64 {
        self.around(column)[1]
    }

    fn slope(&self, column: &str) -> f64 {
        let values = self.around(column);
        (values[2] - values[0]) / (0.2 * LENGTH)
    }

    fn log_slope(&self, column: &str) -> f64 {
        self.slope(column) / self.value(column)
    }

    /// The slope of ln(n₁/n₂).
    fn separation(&self, names: &[&str]) -> f64 {
        self.log_slope(&format!("n_{}", names[0])) - self.log_slope(&format!("n_{}", names[1]))
    }
}
