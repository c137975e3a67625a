//! Limits the requests that an engine's queries together have open at each host.

use super::Signal;
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

/// The most requests that go before one that has given way, so that none starves.
const OVERTAKERS: u64 = 16;

pub struct Hosts {
    /// The limit for a source that sets none.
    pub concurrency: usize,
    by_origin: RefCell<FxHashMap<String, Rc<Host>>>,
}

#[derive(Default)]
pub(super) struct Host {
    open: Cell<usize>,
    /// Open requests whose bodies nobody is reading.
    stalled: Cell<usize>,
    /// Tickets, in ascending order.
    queue: RefCell<VecDeque<u64>>,
    arrivals: Cell<u64>,
    /// No request starts before this time.
    pub resume_at: Cell<f64>,
    /// A limit that the host has earned by throttling. Each success raises it.
    throttled_to: Cell<Option<usize>>,
    pub changed: Signal,
}

/// A place in a host's queue and, once granted, one of its connections.
pub(super) struct Permit {
    pub host: Rc<Host>,
    ticket: u64,
    granted: bool,
    stalled: Cell<bool>,
}

impl Hosts {
    pub fn new(concurrency: usize) -> Self {
        Self { concurrency: concurrency.max(1), by_origin: RefCell::default() }
    }

    pub(super) fn get(&self, origin: &str, now: f64) -> Rc<Host> {
        let mut hosts = self.by_origin.borrow_mut();
        if let Some(host) = hosts.get(origin) {
            return host.clone();
        }
        hosts.retain(|_, host| Rc::strong_count(host) > 1 || host.resume_at.get() > now);
        hosts.entry(origin.into()).or_default().clone()
    }
}

impl Host {
    /// A request that `gives_way` lets a few later ones go first.
    pub async fn acquire(self: Rc<Self>, limit: usize, gives_way: bool) -> Permit {
        let arrival = self.arrivals.replace(self.arrivals.get() + 1);
        // Even and odd keep the two kinds' tickets apart.
        let ticket = if gives_way { 2 * (arrival + OVERTAKERS) + 1 } else { 2 * arrival };
        let place = self.queue.borrow().partition_point(|&other| other < ticket);
        self.queue.borrow_mut().insert(place, ticket);
        let mut permit =
            Permit { host: self.clone(), ticket, granted: false, stalled: Cell::new(false) };
        self.changed.notify();
        let has_room = || self.open.get() < self.throttled_to.get().unwrap_or(limit).min(limit);
        self.changed.until(|| self.queue.borrow().front() == Some(&ticket) && has_room()).await;
        self.queue.borrow_mut().pop_front();
        self.open.set(self.open.get() + 1);
        permit.granted = true;
        self.changed.notify();
        permit
    }

    /// Slows the whole host down: a pause, and then few requests at a time.
    pub fn throttle(&self, until: f64) {
        self.resume_at.set(self.resume_at.get().max(until));
        self.throttled_to.set(Some(1));
    }

    pub fn note_success(&self) {
        self.throttled_to.set(self.throttled_to.get().map(|limit| limit.saturating_add(1)));
    }
}

impl Permit {
    pub fn set_stalled(&self, stalled: bool) {
        let others = self.host.stalled.get() - usize::from(self.stalled.replace(stalled));
        self.host.stalled.set(others + usize::from(stalled));
    }

    /// Whether unread bodies hold all connections while a request waits. A reader may be waiting
    /// for that very request, so one body must then be read into memory.
    pub fn blocks_host(&self) -> bool {
        self.host.stalled.get() == self.host.open.get() && !self.host.queue.borrow().is_empty()
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        self.set_stalled(false);
        if self.granted {
            self.host.open.set(self.host.open.get() - 1);
        } else {
            self.host.queue.borrow_mut().retain(|&ticket| ticket != self.ticket);
        }
        self.host.changed.notify();
    }
}

#[test]
fn a_request_gives_way_to_a_bounded_number_of_later_ones() {
    use futures::executor::block_on;
    use futures::future::{join, join_all};

    let (host, order) = (Rc::new(Host::default()), RefCell::new(Vec::new()));
    let busy = block_on(host.clone().acquire(1, false));
    let request = async |number: u64| {
        let _permit = host.clone().acquire(1, number == 0).await;
        order.borrow_mut().push(number);
    };
    block_on(join(join_all((0..OVERTAKERS + 3).map(request)), async { drop(busy) }));
    let expected = (1..=OVERTAKERS).chain([0, OVERTAKERS + 1, OVERTAKERS + 2]);
    assert_eq!(order.take(), expected.collect::<Vec<_>>());
}
