//! Opened sources and probes, shared by an engine's queries. It is bounded, and entries expire.

use super::{Probe, Source};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

/// A source's cache key, and a pattern's id or nothing for the source itself.
pub(super) type Key = (u128, Option<u128>);

/// What an entry costs beside its rows, counted in rows.
const ENTRY_WEIGHT: usize = 10;

#[derive(Clone)]
pub(super) enum Value {
    Source(Rc<dyn Source>),
    Probe(Rc<Probe>),
}

struct Entry {
    value: Value,
    url: Rc<str>,
    expires: f64,
    weight: usize,
}

pub struct Cache {
    time_to_live: f64,
    capacity: usize,
    weight: Cell<usize>,
    entries: RefCell<FxHashMap<Key, Entry>>,
    /// Oldest first, which is also the order of expiry.
    order: RefCell<VecDeque<Key>>,
}

impl Cache {
    pub fn new(time_to_live: f64, capacity: usize) -> Self {
        Self {
            time_to_live,
            capacity,
            weight: Cell::new(0),
            entries: RefCell::default(),
            order: RefCell::default(),
        }
    }

    /// Forgets one source, or all.
    pub fn invalidate(&self, url: Option<&str>) {
        let url = url.map(|url| {
            crate::http::url::split(url.trim()).map_or_else(|| url.into(), |parts| parts.plain())
        });
        let mut entries = self.entries.borrow_mut();
        entries.retain(|_, entry| url.as_ref().is_some_and(|url| **url != *entry.url));
        self.order.borrow_mut().retain(|key| entries.contains_key(key));
        self.weight.set(entries.values().map(|entry| entry.weight).sum());
    }

    pub(super) fn get(&self, key: Key, now: f64) -> Option<Value> {
        self.evict(now);
        Some(self.entries.borrow().get(&key)?.value.clone())
    }

    pub(super) fn put(&self, key: Key, url: &Rc<str>, value: Value, now: f64) {
        let weight = ENTRY_WEIGHT
            + match &value {
                Value::Source(source) => source.weight(),
                Value::Probe(probe) => probe.rows.len(),
            };
        if weight > self.capacity {
            return;
        }
        let mut order = self.order.borrow_mut();
        let entry = Entry { value, url: url.clone(), expires: now + self.time_to_live, weight };
        if let Some(old) = self.entries.borrow_mut().insert(key, entry) {
            self.weight.set(self.weight.get() - old.weight);
            order.retain(|other| *other != key);
        }
        order.push_back(key);
        drop(order);
        self.weight.set(self.weight.get() + weight);
        self.evict(now);
    }

    fn evict(&self, now: f64) {
        let (mut entries, mut order) = (self.entries.borrow_mut(), self.order.borrow_mut());
        while let Some(key) = order.front()
            && entries
                .get(key)
                .is_none_or(|entry| entry.expires <= now || self.weight.get() > self.capacity)
        {
            self.weight
                .set(self.weight.get() - entries.remove(key).map_or(0, |entry| entry.weight));
            order.pop_front();
        }
    }
}
