//! When a modal steady run renews its spectral defect, and when it gives way to the spectral operator.
//!
//! Changes are those of the fluxes and the profiles in one sweep, in units of the accuracy wanted.

/// The first defect waits for a change below this, so that its own effect stands out.
const QUIET: f64 = 0.5;

/// A renewal leaves about this share of its own effect to the next.
const CONTRACTION: f64 = 0.3;
/// It waits until the sweeps have taken up all but this share of the last one.
const ABSORBED: f64 = 0.3;
/// A few places give a defect to about this share of itself,
pub const LEFT_BY_DEFECT: f64 = 0.25;
/// so its effect may be this large.
const LARGEST: f64 = 1.5;
/// Renewals have stalled if the last two together have left this share of the effect before them. That
/// may then be this large.
const STALLED: (f64, f64) = (0.5, 0.2);
/// What may be left to further renewals, unless the case gives a tolerance.
const LEFT: f64 = 0.05;

/// The course of one run's defects.
pub struct Renewal {
    accuracy: f64,
    /// The error that their lag may leave.
    tolerance: f64,
    /// The change in the sweep after each.
    effects: Vec<f64>,

    is_fresh: bool,
    is_due: bool,
}

impl Renewal {
    /// For a run with this `accuracy`, and with the `tolerance` that its case may give.
    pub fn new(accuracy: f64, tolerance: Option<f64>) -> Self {
        Self {
            accuracy,
            tolerance: tolerance.unwrap_or(LEFT * accuracy),
            effects: Vec::new(),
            is_fresh: false,
            is_due: false,
        }
    }

    /// Whether the next sweep needs a new defect. It is taken to get one.
    pub fn take_due(&mut self) -> bool {
        self.is_fresh = std::mem::take(&mut self.is_due);
        self.is_fresh
    }

    /// Takes the relative `change` of a sweep, of which rounding may explain `floor`. Gives the error that
    /// waits for a renewal; `None` if the modes do not hold the flow even with a defect.
    pub fn after(&mut self, change: f64, floor: f64) -> Option<f64> {
        self.effects.extend(self.is_fresh.then_some(change));
        let Some(&effect) = self.effects.last() else {
            self.is_due = change <= (QUIET * self.accuracy).max(self.tolerance).max(floor);
            return Some(change.max(self.accuracy).max(2.0 * self.tolerance));
        };
        let has_stalled =
            matches!(self.effects[..], [.., earlier, _, _] if effect > STALLED.0 * earlier);
        let allowed = self.accuracy * if has_stalled { STALLED.1 } else { LARGEST };
        let lag = CONTRACTION * effect;
        let is_lagging = !has_stalled && lag > self.tolerance.max(floor);
        self.is_due = is_lagging && change <= ABSORBED * effect;
        (effect <= allowed.max(self.tolerance).max(floor)).then_some(lag * f64::from(is_lagging))
    }
}
