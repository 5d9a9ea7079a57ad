//! The link between processes that an MPI launcher has started.

use std::time::{Duration, Instant};

use mpi::Threading;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

use super::channel::{Channel, Link};

/// MPI counts the bytes of a message in an `int`.
const LONGEST_MESSAGE: usize = 1 << 30;
/// A rank that has waited so long sleeps between its looks, for this share of the time so far and at
/// most as long again. MPI's own waits spin, and would take a core from a rank that is working.
const PATIENCE: Duration = Duration::from_millis(1);
const NAP_DIVISOR: u32 = 20;
/// A longer message moves only while both of its ends look, so they do not sleep.
const EAGER_BYTES: usize = 1 << 10;

struct World;

/// Starts MPI, which ends when the first result is dropped.
pub fn join() -> (Universe, Channel) {
    let (universe, _) = mpi::initialize_with_threading(Threading::Serialized)
        .expect("a process joins its ranks only once");
    let world = universe.world();
    let machine = world.split_shared(world.rank());
    let mut neighbours = vec![0usize; machine.size() as usize];
    machine.all_gather_into(&(world.rank() as usize), &mut neighbours[..]);
    neighbours.sort_unstable();
    let place = [world.rank(), world.size()].map(|number| number as usize);
    (universe, Channel::new(World, place, neighbours))
}

impl Link for World {
    fn exchange(&self, outgoing: &[&[u8]], incoming: &mut [&mut [u8]]) {
        let (world, began) = (SimpleCommunicator::world(), Instant::now());
        let lengths = outgoing.iter().map(|bytes| bytes.len());
        let lengths: Vec<usize> = lengths
            .chain(incoming.iter().map(|own| own.len()))
            .collect();
        let may_sleep = lengths.iter().all(|&length| length <= EAGER_BYTES);
        let messages = lengths
            .iter()
            .map(|length| length.div_ceil(LONGEST_MESSAGE))
            .sum();
        mpi::request::multiple_scope(messages, |scope, requests| {
            for (rank, bytes) in (0..).zip(incoming.iter_mut()) {
                for part in bytes.chunks_mut(LONGEST_MESSAGE) {
                    requests.add(
                        world
                            .process_at_rank(rank)
                            .immediate_receive_into(scope, part),
                    );
                }
            }
            for (rank, bytes) in (0..).zip(outgoing) {
                for part in bytes.chunks(LONGEST_MESSAGE) {
                    requests.add(world.process_at_rank(rank).immediate_send(scope, part));
                }
            }
            let mut finished = Vec::new();
            while requests.incomplete() > 0 {
                requests.test_some(&mut finished);
                match began.elapsed() {
                    _ if !finished.is_empty() => {}
                    waited if may_sleep && waited > PATIENCE => {
                        std::thread::sleep(PATIENCE.min(waited / NAP_DIVISOR))
                    }
                    _ => std::thread::yield_now(),
                }
            }
        });
    }
}
