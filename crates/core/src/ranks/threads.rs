//! Ranks that are threads of one process, so that tests need no MPI.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use super::Ranks;
use super::channel::{Channel, Link};

/// A queue to each rank, and one from each.
#[derive(Default)]
struct Queues {
    to: Vec<Sender<Vec<u8>>>,
    from: Vec<Mutex<Receiver<Vec<u8>>>>,
}

impl Link for Queues {
    fn exchange(&self, outgoing: &[&[u8]], incoming: &mut [&mut [u8]]) {
        for (queue, bytes) in self.to.iter().zip(outgoing) {
            queue.send(bytes.to_vec()).unwrap();
        }
        for (queue, bytes) in self.from.iter().zip(incoming) {
            bytes.copy_from_slice(&queue.lock().unwrap().recv().unwrap());
        }
    }
}

/// What [`Ranks::run`] gives on each of so many ranks, or its panic.
pub fn outcomes<T: Send, E: Send>(
    count: usize,
    work: impl Fn(&Ranks) -> Result<T, E> + Sync,
) -> Vec<thread::Result<Option<Result<T, E>>>> {
    let mut links: Vec<Queues> = (0..count).map(|_| Queues::default()).collect();
    for (from, to) in (0..count * count).map(|pair| (pair / count, pair % count)) {
        let (sender, receiver) = mpsc::channel();
        links[from].to.push(sender);
        links[to].from.push(receiver.into());
    }
    thread::scope(|scope| {
        let start = |(rank, link): (usize, Queues)| {
            let (channel, work) = (
                Channel::new(link, [rank, count], (0..count).collect()),
                &work,
            );
            scope.spawn(move || Ranks::over(channel, work))
        };
        let threads: Vec<_> = links.into_iter().enumerate().map(start).collect();
        threads.into_iter().map(|thread| thread.join()).collect()
    })
}

/// What `work` gives on each of so many ranks.
pub fn on_each<T: Send>(count: usize, work: impl Fn(&Ranks) -> T + Sync) -> Vec<T> {
    let outcomes = outcomes(count, |ranks| Ok::<_, ()>(work(ranks))).into_iter();
    let values = outcomes.flat_map(|outcome| outcome.expect("no rank panics"));
    values.flatten().collect()
}
