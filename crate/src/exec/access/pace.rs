//! How far a bind join runs ahead of its consumer. Under a LIMIT it holds back, as the rows in hand
//! may be all that is needed, until the LIMIT proves hard to reach.

use crate::http::Meter;

/// Input is read ahead up to this many waiting keys, so that a scan is seen early to be cheaper.
const MAX_BACKLOG: usize = 4000;
const LIMITED_BACKLOG: usize = 100;
/// Under a LIMIT, this many batches of input are each seen through before the next is read.
const CAUTIOUS_BATCHES: usize = 8;
/// A join holds back for this many requests, one more for each source, and some more for each row.
const TRIAL_REQUESTS: u64 = 30;
const REQUESTS_PER_ROW: u64 = 3;
/// Nor does it once this many times the wanted rows, and a few, have not been enough.
const SURPLUS: u64 = 4;
const FEW_ROWS: u64 = 20;

/// What a join has on its hands.
pub struct Load {
    /// The most keys that wait for one source.
    pub backlog: usize,
    /// The same, of promising keys.
    pub promising: usize,
    pub running: usize,
    pub has_input: bool,
}

pub struct Pace {
    /// The few rows that are probably all that the consumer will take.
    pub wanted: Option<usize>,
    is_adaptive: bool,
    sources: usize,
    pub batches: usize,
    /// The rows in those batches.
    pub taken: usize,
    /// The other keys wait.
    pub only_promising: bool,
}

impl Pace {
    pub fn new(wanted: Option<usize>, is_adaptive: bool, sources: usize) -> Self {
        Self { wanted, is_adaptive, sources, batches: 0, taken: 0, only_promising: false }
    }

    pub fn review(&mut self, load: &Load, meter: &Meter) {
        let Some(wanted) = self.wanted else { return };
        let rows = meter.rows.get();
        let is_yielding =
            meter.requests.get() < TRIAL_REQUESTS + self.sources as u64 + REQUESTS_PER_ROW * rows;
        if self.is_adaptive && (!is_yielding || rows > SURPLUS * wanted as u64 + FEW_ROWS) {
            self.wanted = None;
        }
        // New input will bring promising keys, which are a better bet than the others.
        let expects_more = self.only_promising && load.running > 0
            || load.has_input && load.backlog < LIMITED_BACKLOG;
        self.only_promising = self.wanted.is_some()
            && is_yielding
            && (load.promising > 0 || self.is_adaptive && expects_more);
    }

    /// The most keys that one source could be sent now.
    pub fn ready(&self, load: &Load) -> usize {
        if self.only_promising { load.promising } else { load.backlog }
    }

    pub fn wants_input(&self, load: &Load, meter: &Meter) -> bool {
        let Some(wanted) = self.wanted else { return load.backlog < MAX_BACKLOG };
        // Unless rows multiply here, fewer than are wanted cannot be enough.
        if self.is_adaptive && self.taken < wanted && meter.rows.get() <= self.taken as u64 {
            true
        } else if self.is_adaptive && self.batches < CAUTIOUS_BATCHES {
            self.ready(load) == 0 && load.running == 0
        } else {
            load.backlog < LIMITED_BACKLOG && load.running <= self.sources
        }
    }
}
