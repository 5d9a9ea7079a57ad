//! Seeded random cases of every kind that a user might write, none with a `numerics` section.

use boltzmix_core::gas::noble;
use boltzmix_core::math::seeded;

const KELVIN: f64 = 300.0;
const LENGTH: f64 = 1e-3;

/// The text of one case of a seed's sequence.
pub fn text(seed: u64, index: usize) -> String {
    let mut dice = Dice::new(seed, index);
    let in_time = dice.chance(0.14);
    let is_homogeneous = in_time && dice.chance(0.25);
    // The odds keep the refined runs of a campaign within an hour.
    let species = match (in_time, is_homogeneous) {
        (true, false) => dice.pick(&[(1, 0.9), (2, 0.1)]),
        (true, true) => dice.pick(&[(2, 0.6), (3, 0.25), (4, 0.15)]),
        (false, _) => dice.pick(&[(1, 0.58), (2, 0.32), (3, 0.06), (4, 0.04)]),
    };
    let mut draft = Draft::new(dice, species, if in_time { 0.25 } else { 0.4 }, [1e-3, 1e3]);
    let rest = match (in_time, is_homogeneous) {
        (true, true) => draft.homogeneous(),
        (true, false) => draft.transient(),
        (false, _) if species < 3 && draft.dice.chance(0.06) => draft.shock(),
        (false, _) => draft.steady(),
    };
    draft.case(&rest)
}

/// The same of its sequence of steady plane regions.
pub fn region(seed: u64, index: usize) -> String {
    let mut dice = Dice::new(!seed, index);
    let species = dice.pick(&[(1, 0.7), (2, 0.3)]);
    let mut draft = Draft::new(dice, species, 0.5, [0.02, 20.0]);
    let rest = draft.region();
    draft.case(&rest)
}

struct Dice(Box<dyn FnMut() -> f64>);

impl Dice {
    fn new(seed: u64, index: usize) -> Self {
        Self(Box::new(seeded(
            seed.wrapping_mul(0x1_0000_0001).wrapping_add(index as u64) << 8,
        )))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0()
    }

    /// Evenly in the logarithm.
    fn spread(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn chance(&mut self, odds: f64) -> bool {
        self.0() < odds
    }

    fn pick<T: Copy>(&mut self, choices: &[(T, f64)]) -> T {
        let mut left = self.0();
        let found = choices.iter().find(|choice| {
            left -= choice.1;
            left < 0.0
        });
        found.unwrap_or(&choices[0]).0
    }
}

/// What the parts of one case share.
struct Draft {
    dice: Dice,
    model: &'static str,
    names: Vec<&'static str>,
    /// The thermal speed, m/s.
    speed: f64,
    knudsen: f64,
    /// The relative size of every difference.
    strength: f64,
    /// Whether anything moves along the walls.
    slides: bool,
    /// That of the boundaries, s, if they oscillate.
    period: Option<f64>,
}

impl Draft {
    /// Of so many `species`, with these odds of `sliding`, and a Knudsen number in a range.
    fn new(mut dice: Dice, species: usize, sliding: f64, [least, most]: [f64; 2]) -> Self {
        let mut gases: Vec<&noble::NobleGas> = noble::ALL.iter().collect();
        while gases.len() > species {
            gases.remove(dice.between(0.0, gases.len() as f64) as usize);
        }
        let mass = gases.iter().map(|gas| gas.mass).sum::<f64>() / species as f64;
        Self {
            model: dice.pick(&[("HardSphere", 0.35), ("Vhs", 0.4), ("Vss", 0.25)]),
            speed: boltzmix_solver::problem::thermal_speed(KELVIN, mass),
            knudsen: dice.spread(least, most),
            strength: dice.spread(0.01, 0.6),
            slides: dice.chance(sliding),
            period: None,
            names: gases.iter().map(|gas| gas.name).collect(),
            dice,
        }
    }

    /// Its gas, and the `rest` of a case.
    fn case(&self, rest: &str) -> String {
        let names = Vec::from_iter(self.names.iter().map(|name| format!("(name: {name:?})")));
        format!(
            "(gas: (model: {}, species: [{}]), {rest})",
            self.model,
            names.join(", ")
        )
    }

    fn region(&mut self) -> String {
        let domain = match self.dice.chance(0.2) {
            true => self.annulus(),
            false => self.rectangle(),
        };
        format!("domain: {domain}, initial: ({})", self.state("1", KELVIN))
    }

    fn annulus(&mut self) -> String {
        let radius = self.dice.spread(0.1, 2.0) * LENGTH;
        let turning = format!(r#""-SLIDE*y/{radius:e}", "SLIDE*x/{radius:e}", 0"#);
        format!(
            "Annulus(inner_radius: {radius:e}, outer_radius: {:e}, inner: {}, outer: {})",
            radius + LENGTH,
            self.sliding_wall(&turning),
            self.sliding_wall("0, 0, 0")
        )
    }

    fn rectangle(&mut self) -> String {
        let [left, right] =
            match self
                .dice
                .pick(&[(0, 0.45), (1, 0.2), (2, 0.15), (3, 0.1), (4, 0.1)])
            {
                0 => [self.wall(), self.wall()],
                1 => [self.inflow(), self.inflow()],
                2 => [self.inflow(), "Vacuum".into()],
                3 => [self.inflow(), self.wall()],
                _ => ["Specular".into(), self.wall()],
            };
        let [bottom, top] = [(); 2].map(|()| self.sliding_wall(r#""SLIDE", 0, 0"#));
        let width = self.dice.spread(0.5, 4.0) * LENGTH;
        format!(
            "Rectangle(width: {width:.3e}, height: {LENGTH}, left: {left}, right: {right}, bottom: {bottom}, top: {top})"
        )
    }

    fn steady(&mut self) -> String {
        let (wall, inflow) = (self.wall(), self.inflow());
        let [left, right] = match self.dice.pick(&[
            (0, 0.5),
            (1, 0.2),
            (2, 0.12),
            (3, 0.1),
            (4, 0.05),
            (5, 0.03),
        ]) {
            0 => [wall, self.wall()],
            1 => [inflow, self.inflow()],
            2 => [wall, inflow],
            3 => [inflow, "Vacuum".into()],
            4 => ["Specular".into(), inflow],
            _ => ["Periodic".into(), "Periodic".into()],
        };
        format!(
            "domain: Slab(length: {LENGTH}, left: {left}, right: {right}), initial: ({})",
            self.state("1", KELVIN)
        )
    }

    fn shock(&mut self) -> String {
        let mach = self.dice.between(1.3, 2.5);
        self.knudsen = self.dice.between(0.008, 0.016);
        format!(
            "domain: Shock(mach: {mach:.2}, length: {LENGTH}), initial: ({})",
            self.state("1", KELVIN)
        )
    }

    fn homogeneous(&mut self) -> String {
        self.knudsen = 1.0;
        let temperatures = self.by_species(|draft| format!("{:.1}", KELVIN * draft.factor()));
        let velocities = self.by_species(|draft| format!("({:.1}, 0, 0)", draft.drift()));
        let end = self.dice.spread(0.3, 10.0) * LENGTH / self.speed;
        let densities = self.densities("1");
        format!(
            "domain: Homogeneous, initial: (density: {densities}, temperature: {temperatures}, velocity: {velocities}), solve: Transient(end: {end:.3e})"
        )
    }

    fn transient(&mut self) -> String {
        let end = self.dice.spread(0.1, 2.0) * LENGTH / self.speed;
        self.period = self
            .dice
            .chance(0.4)
            .then(|| end * self.dice.between(0.7, 2.0));
        let [left, right] = match self.dice.chance(0.2) {
            true => ["Periodic".into(), "Periodic".into()],
            false => [self.any_end(), self.any_end()],
        };
        let (size, place) = (self.strength, self.dice.between(0.3, 0.7) * LENGTH);
        let is_driven = [&left, &right]
            .iter()
            .any(|end| !["Periodic", "Specular"].contains(&end.as_str()));
        let profile = match self.dice.pick(&[(0, 0.55), (1, 0.3), (2, 0.15)]) {
            0 if is_driven => "1".into(),
            2 => format!("(1+{size:.3}*step(x-{place:.3e}))"),
            _ => format!("(1+{size:.3}*sin(2*pi*x/{LENGTH}))"),
        };
        format!(
            "domain: Slab(length: {LENGTH}, left: {left}, right: {right}), initial: ({}), solve: Transient(end: {end:.3e}, snapshots: [{:.3e}])",
            self.state(&profile, KELVIN),
            0.5 * end
        )
    }

    fn any_end(&mut self) -> String {
        match self.dice.pick(&[(0, 0.45), (1, 0.25), (2, 0.2), (3, 0.1)]) {
            0 => self.wall(),
            1 => self.inflow(),
            2 => "Specular".into(),
            _ => "Vacuum".into(),
        }
    }

    fn wall(&mut self) -> String {
        self.sliding_wall(r#"0, "SLIDE", 0"#)
    }

    /// One with a `velocity` in which `SLIDE` stands for its speed.
    fn sliding_wall(&mut self, velocity: &str) -> String {
        let (change, slide) = (
            KELVIN * (self.factor() - 1.0),
            f64::from(self.slides) * self.drift(),
        );
        let accommodation = if self.dice.chance(0.4) {
            self.dice.between(0.2, 1.0)
        } else {
            1.0
        };
        let wave = self.wave();
        let velocity = velocity.replace("SLIDE", &format!("({slide:.2})*{wave}"));
        format!(
            r#"Wall(temperature: "{KELVIN}+({change:.2})*{wave}", velocity: ({velocity}), accommodation: {accommodation:.2})"#
        )
    }

    fn inflow(&mut self) -> String {
        let profile = format!("(1+({:.4})*{})", self.factor() - 1.0, self.wave());
        let (kelvin, along) = (KELVIN * self.factor(), 0.3 * self.drift());
        let slide = f64::from(self.slides) * self.drift();
        format!(
            "Inflow({}, velocity: ({along:.2}, {slide:.2}, 0))",
            self.state(&profile, kelvin)
        )
    }

    fn state(&mut self, profile: &str, kelvin: f64) -> String {
        format!(
            "density: {}, temperature: {kelvin:.2}",
            self.densities(profile)
        )
    }

    fn densities(&mut self, profile: &str) -> String {
        // Molecules of 4 Å.
        let total = 1.4e18 / (self.knudsen * LENGTH) / self.names.len() as f64;
        self.by_species(|draft| format!(r#""{:.4e}*{profile}""#, total * draft.factor()))
    }

    fn by_species(&mut self, value: impl Fn(&mut Self) -> String) -> String {
        let names = self.names.clone().into_iter();
        let entries: Vec<String> = names
            .map(|name| format!("{name:?}: {}", value(self)))
            .collect();
        format!("{{{}}}", entries.join(", "))
    }

    fn factor(&mut self) -> f64 {
        (self.strength * self.dice.between(-0.5, 0.5)).exp()
    }

    fn drift(&mut self) -> f64 {
        self.strength * self.speed * self.dice.between(-1.0, 1.0)
    }

    fn wave(&self) -> String {
        self.period
            .map_or("1".into(), |period| format!("sin(2*pi*t/{period:.3e})"))
    }
}

#[cfg(test)]
mod tests {

    use super::*;

    #[test]
    fn the_cases_are_valid_and_of_every_kind() {
        let regions = (0..40).map(|index| region(1, index));
        let texts: Vec<String> = (0..150)
            .map(|index| text(1, index))
            .chain(regions)
            .collect();
        for text in &texts {
            assert!(crate::embedded::parse(text).is_ok(), "{text}");
        }
        for kind in [
            "Wall",
            "Inflow",
            "Vacuum",
            "Specular",
            "Periodic",
            "Shock",
            "Rectangle",
            "Annulus",
            "Homogeneous",
            "sin",
            "step",
        ] {
            assert!(texts.iter().any(|text| text.contains(kind)), "{kind}");
        }
        assert!(texts.iter().any(|text| text.matches("name:").count() == 4));
    }
}
