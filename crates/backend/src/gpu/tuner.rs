//! Finds how many quartets of nodes a dispatch should take, by timing a run's first evaluations.
//!
//! More quartets keep more invocations in flight, and fewer keep their grids in cache. Which wins
//! depends on the adapter. The choice changes no result, and the trials are work that was due.

/// A candidate must take less than this share of the best time, so that noise does not choose it.
const CLEAR_GAIN: f64 = 0.95;

/// Halves the quartets for as long as that is faster.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tuner {
    /// The first evaluation includes the driver's compilation, so its time means nothing.
    WarmingUp(usize),
    /// Timing these quartets against the best quartets so far, and their seconds.
    Trying(usize, (usize, f64)),
    /// Done.
    Settled(usize),
}

impl Tuner {
    /// Starts from the most quartets that fit.
    pub fn new(most: usize) -> Self {
        if most > 1 {
            Self::WarmingUp(most)
        } else {
            Self::Settled(most)
        }
    }

    /// The quartets for the next evaluation.
    pub fn quartets(self) -> usize {
        let (Self::WarmingUp(quartets) | Self::Trying(quartets, _) | Self::Settled(quartets)) =
            self;
        quartets
    }

    /// Whether the next evaluation is a trial.
    pub fn is_timing(self) -> bool {
        !matches!(self, Self::Settled(_))
    }

    /// The state once an evaluation with [`Self::quartets`] has taken `seconds`.
    pub fn after(self, seconds: f64) -> Self {
        match self {
            Self::WarmingUp(quartets) => Self::Trying(quartets, (quartets, f64::INFINITY)),
            Self::Trying(_, (best, least)) if seconds > CLEAR_GAIN * least => Self::Settled(best),
            Self::Trying(quartets @ 2.., _) => Self::Trying(quartets / 2, (quartets, seconds)),
            Self::Trying(quartets, _) | Self::Settled(quartets) => Self::Settled(quartets),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_settles_on_the_fastest_candidate_whatever_the_first_evaluation_took() {
        for fastest in [8, 4, 2, 1] {
            let seconds = |tuner: Tuner| 1.0 + tuner.quartets().abs_diff(fastest) as f64;
            let warm = Tuner::new(8).after(100.0);
            let last = (0..5).fold(warm, |tuner, _| tuner.after(seconds(tuner)));
            assert_eq!(last, Tuner::Settled(fastest));
        }
    }
}
