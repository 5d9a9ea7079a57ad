//! The processes that share a run, and all that passes between them.
//!
//! Every rank runs the same solver, and holds the moments of every node but f at only its own share
//! of them. A method that communicates must be called by all ranks in the same order, and never from
//! a thread of rayon's. On a single process each is trivial.

mod channel;
mod clock;
#[cfg(feature = "mpi")]
mod cores;
#[cfg(feature = "mpi")]
mod mpi;
mod nodes;
pub mod threads;

pub use channel::Traffic;
pub use clock::processor_seconds;
pub use nodes::NodeValues;

use std::fmt;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use bytemuck::Pod;
use rayon::prelude::*;

use self::channel::{Alone, Channel, GivenUp};

/// What the launchers of Open MPI, of MPICH and of Slurm tell a process its rank by.
const RANK_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"];

/// The processes that share a run. The default is this one alone.
///
/// Give them to `Device::shared_by`. Every rank must then make the same
/// calls, in the same order, on the solver, its solutions and its folder.
#[derive(Clone, Default)]
pub struct Ranks {
    channel: Option<Arc<Channel>>,
    /// The other ranks that use this machine's memory.
    others_here: usize,
}

impl Ranks {
    /// Runs `work` on the ranks that an MPI launcher has started, or alone if there is no launcher or
    /// the feature `mpi` is off. The ranks of one machine share out its cores. Call it once, before
    /// any other use of the library.
    ///
    /// If `work` fails or panics on some ranks, it is unwound on the others where they next
    /// communicate. The lowest rank that failed then gives its error or goes on with its panic, and
    /// every other gives `None`, so that a failure is reported once.
    pub fn run<T, E>(work: impl FnOnce(&Self) -> Result<T, E>) -> Option<Result<T, E>> {
        #[cfg(feature = "mpi")]
        if Self::launched_as().is_some() {
            let (_session, channel) = mpi::join();
            return Self::over(channel, |ranks| {
                cores::share_out(ranks);
                work(ranks)
            });
        }
        Self::over(Channel::new(Alone, [0, 1], vec![0]), work)
    }

    fn over<T, E>(
        channel: Channel,
        work: impl FnOnce(&Self) -> Result<T, E>,
    ) -> Option<Result<T, E>> {
        let channel = Arc::new(channel);
        let ranks = Self {
            channel: (channel.count() > 1).then(|| Arc::clone(&channel)),
            others_here: channel.neighbours.len() - 1,
        };
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(&ranks)));
        let first_to_fail = channel.close(!matches!(outcome, Ok(Ok(_))));
        first_to_fail
            .is_none_or(|first| first == channel.rank)
            .then(|| outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)))
    }

    /// The rank that an MPI launcher has given this process, even if the feature `mpi` is off.
    pub fn launched_as() -> Option<usize> {
        (RANK_VARIABLES.iter()).find_map(|name| std::env::var(name).ok()?.parse().ok())
    }

    /// This process's place among them, from zero. The first writes all files.
    pub fn rank(&self) -> usize {
        self.channel.as_ref().map_or(0, |channel| channel.rank)
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.channel.as_ref().map_or(1, |channel| channel.count())
    }

    /// This rank alone, for a run of its own that must leave memory for the others on its machine.
    pub fn apart(&self) -> Self {
        Self {
            channel: None,
            ..*self
        }
    }

    /// Waits for every rank.
    #[track_caller]
    pub fn wait(&self) {
        self.any(false);
    }

    /// Waits for every rank, and tells whether the `condition` of any holds.
    #[track_caller]
    pub fn any(&self, condition: bool) -> bool {
        self.gather(vec![u8::from(condition)]).contains(&1)
    }

    /// Waits for every rank, and gives the text of each in order.
    #[track_caller]
    pub fn texts(&self, own: &str) -> Vec<String> {
        let all = self.all_to_all(&vec![own.as_bytes(); self.count()]);
        let text = |bytes: &Vec<u8>| String::from_utf8_lossy(bytes).into_owned();
        all.iter().map(text).collect()
    }

    /// Does `work` that any rank may give up, with an error that `is_survivable`. The others are then
    /// unwound from it where they next communicate and get `None`, so that all can go on in step.
    #[doc(hidden)]
    pub fn attempt<T, E>(
        &self,
        work: impl FnOnce() -> Result<T, E>,
        is_survivable: impl FnOnce(&E) -> bool,
    ) -> Option<Result<T, E>> {
        let Some(channel) = &self.channel else {
            return Some(work());
        };
        // The two waits keep all ranks within the same attempt, if one lies in another.
        self.wait();
        match panic::catch_unwind(AssertUnwindSafe(|| work().inspect(|_| self.wait()))) {
            Ok(outcome) => {
                if outcome.as_ref().is_err_and(is_survivable) {
                    channel.give_up();
                }
                Some(outcome)
            }
            Err(payload) if payload.is::<GivenUp>() => None,
            Err(payload) => panic::resume_unwind(payload),
        }
    }

    /// How many use this machine's memory.
    #[doc(hidden)]
    pub fn on_machine(&self) -> usize {
        1 + self.others_here
    }

    /// Those that are on this machine, in order.
    #[doc(hidden)]
    pub fn neighbours(&self) -> &[usize] {
        (self.channel.as_ref()).map_or(&[0], |channel| &channel.neighbours)
    }

    /// This process's place among its [`Self::neighbours`].
    #[doc(hidden)]
    pub fn place_on_machine(&self) -> usize {
        (self.neighbours()).partition_point(|&rank| rank < self.rank())
    }

    /// What this rank has sent so far.
    #[doc(hidden)]
    pub fn traffic(&self) -> Traffic {
        (self.channel.as_ref()).map_or_else(Traffic::default, |channel| channel.traffic())
    }

    /// One rank's share of so many things. It is empty if there are too few.
    #[doc(hidden)]
    pub fn share_of(&self, rank: usize, things: usize) -> Range<usize> {
        let start = |rank: usize| (rank * things).div_ceil(self.count());
        start(rank)..start(rank + 1)
    }

    /// Sends each rank its own list, and gives what each has sent this one.
    #[track_caller]
    #[doc(hidden)]
    pub fn all_to_all<T: Pod>(&self, outgoing: &[&[T]]) -> Vec<Vec<T>> {
        match &self.channel {
            Some(channel) => channel.all_to_all(outgoing),
            None => vec![outgoing[0].to_vec()],
        }
    }

    /// Every rank's list, one after another.
    #[track_caller]
    #[doc(hidden)]
    pub fn gather<T: Pod>(&self, own: Vec<T>) -> Vec<T> {
        match &self.channel {
            Some(channel) => channel
                .all_to_all(&vec![&own[..]; channel.count()])
                .concat(),
            None => own,
        }
    }

    /// The lists that `of` gives for so many things, one after another. Each rank works out a share.
    #[track_caller]
    #[doc(hidden)]
    pub fn flat_map<T: Pod + Send, I: IntoIterator<Item = T>>(
        &self,
        things: usize,
        of: impl Fn(usize) -> I + Send + Sync,
    ) -> Vec<T> {
        let own = self.share_of(self.rank(), things);
        self.gather(own.into_par_iter().flat_map_iter(of).collect())
    }
}

impl fmt::Debug for Ranks {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Ranks({} of {})", self.rank(), self.count())
    }
}

#[cfg(test)]
mod tests {
    use super::threads::{on_each, outcomes};

    #[test]
    fn shares_are_gathered_in_order_even_if_some_are_empty() {
        for (count, things) in [(1, 5), (2, 5), (3, 7), (5, 2)] {
            let expected: Vec<usize> = (0..things).flat_map(|at| [at, at * at]).collect();
            for found in on_each(count, |ranks| ranks.flat_map(things, |at| [at, at * at])) {
                assert_eq!(found, expected);
            }
        }
    }

    #[test]
    fn the_lowest_rank_that_fails_alone_reports_it() {
        let outcomes = outcomes(4, |ranks| {
            ranks.any(true);
            match ranks.rank() {
                1 | 3 => Err(ranks.rank()),
                _ => Ok(ranks.any(true)),
            }
        });
        let outcomes: Vec<_> = outcomes.into_iter().map(Result::unwrap).collect();
        assert_eq!(outcomes, [None, Some(Err(1)), None, None]);
    }

    #[test]
    fn all_go_on_in_step_after_one_gives_an_attempt_up() {
        for is_nested in [false, true] {
            let outcomes = on_each(3, |ranks| {
                let inner = || Ok::<_, ()>(ranks.any(true));
                let outer = || match ranks.rank() {
                    1 => Err("no room"),
                    _ => Ok(is_nested && ranks.attempt(inner, |_| true).is_some()),
                };
                (ranks.attempt(outer, |_| true), ranks.texts("on").len())
            });
            assert_eq!(outcomes, [(None, 3), (Some(Err("no room")), 3), (None, 3)]);
        }
    }

    #[test]
    fn ranks_that_are_out_of_step_panic_and_do_not_hang() {
        for leaves_early in [false, true] {
            let outcomes = outcomes(2, |ranks| match ranks.rank() {
                0 => Ok::<_, ()>(ranks.any(true)),
                _ => Ok(leaves_early || ranks.any(true)),
            });
            assert!(matches!(outcomes[..], [Err(_), Ok(None)]));
        }
    }
}
