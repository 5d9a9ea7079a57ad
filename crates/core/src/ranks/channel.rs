//! The protocol between ranks, which lets none wait for one that has failed.
//!
//! Each exchange opens with a round of headers. A rank that is done sends a last header instead, so
//! the others learn of its end wherever they are.

use std::fmt;
use std::panic::{self, Location};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use super::processor_seconds;

/// The one thing that ranks need of a network.
pub trait Link: Send + Sync {
    /// Sends each rank its bytes, and fills a buffer from each. Both ends know every length, and
    /// those of this rank itself are zero.
    fn exchange(&self, outgoing: &[&[u8]], incoming: &mut [&mut [u8]]);
}

/// The link of a single process.
pub struct Alone;

impl Link for Alone {
    fn exchange(&self, _: &[&[u8]], _: &mut [&mut [u8]]) {}
}

/// What one rank has sent to the others.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct Traffic {
    /// The times that all ranks met.
    pub exchanges: usize,
    /// Its messages, headers included.
    pub messages: usize,
    /// Their bytes.
    pub bytes: usize,
    /// The time that it spent on them, and in waiting for the others.
    pub seconds: f64,
    /// The part of that in which it kept a core busy.
    #[serde(skip)]
    pub processor_seconds: f64,
}

impl Traffic {
    /// What has been added to an `earlier` count.
    pub fn since(self, earlier: Self) -> Self {
        Self {
            exchanges: self.exchanges - earlier.exchanges,
            messages: self.messages - earlier.messages,
            bytes: self.bytes - earlier.bytes,
            seconds: self.seconds - earlier.seconds,
            processor_seconds: self.processor_seconds - earlier.processor_seconds,
        }
    }
}

impl fmt::Display for Traffic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (
            Self {
                exchanges,
                messages,
                seconds,
                ..
            },
            megabytes,
        ) = (self, self.bytes as f64 / 1e6);
        write!(
            formatter,
            "this rank sent {megabytes:.1} MB in {messages} messages, and spent {seconds:.3} s in {exchanges} exchanges"
        )
    }
}

/// The `place` of a rank that is done, of one that has failed, and of one that gives an attempt up.
const DONE: u64 = 0;
const FAILED: u64 = 1;
const GIVING_UP: u64 = 2;

/// What a rank unwinds with if another has given an attempt up.
pub struct GivenUp;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    /// Where in the source the sender is.
    place: u64,
    /// The values that will follow.
    len: u64,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Open,
    /// Some rank has sent its last header, which said whether it `has_failed`.
    Closing {
        has_failed: bool,
    },
    Closed,
}

/// One rank's end of a link.
pub struct Channel {
    /// Its place.
    pub rank: usize,
    /// The ranks on its machine, in order.
    pub neighbours: Vec<usize>,
    count: usize,
    link: Box<dyn Link>,
    /// The lock also keeps two threads from using the link at once.
    state: Mutex<(Phase, Traffic)>,
}

impl Channel {
    /// For one of `count` ranks.
    pub fn new(
        link: impl Link + 'static,
        [rank, count]: [usize; 2],
        neighbours: Vec<usize>,
    ) -> Self {
        Self {
            rank,
            neighbours,
            count,
            link: Box::new(link),
            state: Mutex::default(),
        }
    }

    /// How many ranks there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// What this rank has sent so far.
    pub fn traffic(&self) -> Traffic {
        self.state().1
    }

    /// See [`super::Ranks::all_to_all`]. It unwinds if another rank has failed or given up.
    #[track_caller]
    pub fn all_to_all<T: Pod>(&self, outgoing: &[&[T]]) -> Vec<Vec<T>> {
        let (caller, (phase, traffic)) = (Location::caller(), &mut *self.state());
        let file = crc32fast::hash(caller.file().as_bytes());
        let place = u64::from(caller.line()) << 32 | u64::from(file);
        let headers = self.meet(place, |rank| outgoing[rank].len(), (phase, traffic));
        if headers.iter().any(|header| header.place == GIVING_UP) {
            panic::resume_unwind(Box::new(GivenUp));
        }
        assert!(
            headers.iter().all(|header| header.place == place),
            "the ranks are out of step; all need the same program, arguments and files"
        );
        let lengths = headers.iter().map(|header| header.len as usize);
        self.transfer(outgoing, lengths, traffic)
    }

    /// Has the other ranks unwind with [`GivenUp`] from their next exchange.
    pub fn give_up(&self) {
        let (phase, traffic) = &mut *self.state();
        self.meet(GIVING_UP, |_| 0, (phase, traffic));
    }

    /// Waits until every rank is done, and gives the lowest that failed of its own accord.
    pub fn close(&self, has_failed: bool) -> Option<usize> {
        let (phase, traffic) = &mut *self.state();
        if *phase == Phase::Open {
            self.headers(if has_failed { FAILED } else { DONE }, |_| 0, traffic);
        }
        let was_unwound = *phase == Phase::Closing { has_failed: true };
        *phase = Phase::Closed;
        let own = if has_failed && !was_unwound {
            FAILED
        } else {
            DONE
        };
        (self.headers(own, |_| 0, traffic).iter()).position(|header| header.place == FAILED)
    }

    fn state(&self) -> MutexGuard<'_, (Phase, Traffic)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The headers of an exchange. It unwinds if another rank has failed.
    fn meet(
        &self,
        place: u64,
        len: impl Fn(usize) -> usize,
        (phase, traffic): (&mut Phase, &mut Traffic),
    ) -> Vec<Header> {
        assert!(*phase == Phase::Open, "the ranks have parted");
        let headers = self.headers(place, len, traffic);
        let has = |place: u64| headers.iter().any(|header| header.place == place);
        if has(DONE) || has(FAILED) {
            *phase = Phase::Closing {
                has_failed: has(FAILED),
            };
        }
        if has(FAILED) {
            panic::resume_unwind(Box::new("another rank has failed"));
        }
        headers
    }

    fn headers(
        &self,
        place: u64,
        len: impl Fn(usize) -> usize,
        traffic: &mut Traffic,
    ) -> Vec<Header> {
        let header = |rank: usize| Header {
            place,
            len: len(rank) as u64,
        };
        let own: Vec<Header> = (0..self.count).map(header).collect();
        traffic.exchanges += 1;
        let outgoing: Vec<&[Header]> = own.chunks(1).collect();
        (self.transfer(&outgoing, (0..self.count).map(|_| 1), traffic)).concat()
    }

    fn transfer<T: Pod>(
        &self,
        outgoing: &[&[T]],
        lengths: impl Iterator<Item = usize>,
        traffic: &mut Traffic,
    ) -> Vec<Vec<T>> {
        let (began, computed) = (Instant::now(), processor_seconds());
        let mut incoming: Vec<Vec<T>> = lengths.map(bytemuck::zeroed_vec).collect();
        incoming[self.rank].copy_from_slice(outgoing[self.rank]);
        let mut sent: Vec<&[u8]> = outgoing.iter().map(|own| cast_slice(own)).collect();
        let mut received: Vec<&mut [u8]> =
            incoming.iter_mut().map(|own| cast_slice_mut(own)).collect();
        (sent[self.rank], received[self.rank]) = (&[], &mut []);
        self.link.exchange(&sent, &mut received);
        traffic.messages += sent.iter().filter(|bytes| !bytes.is_empty()).count();
        traffic.bytes += sent.iter().map(|bytes| bytes.len()).sum::<usize>();
        traffic.seconds += began.elapsed().as_secs_f64();
        traffic.processor_seconds += processor_seconds() - computed;
        incoming
    }
}
