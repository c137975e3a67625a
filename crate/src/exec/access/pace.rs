//! How far a bind join runs ahead of its consumer. Under a LIMIT it holds back, as the rows in hand
//! may be all that is needed.

use crate::http::Meter;

/// Input is read ahead up to this many waiting keys, so that a scan is seen early to be cheaper.
const MAX_BACKLOG: usize = 4000;
const LIMITED_BACKLOG: usize = 100;
/// Under a LIMIT, this many batches of input are each seen through before the next is read.
const CAUTIOUS_BATCHES: usize = 8;
/// Promising keys keep their precedence for this many requests, and some more for each row.
const TRIAL_REQUESTS: u64 = 30;
const REQUESTS_PER_ROW: u64 = 3;

/// What a join has on its hands.
pub struct Load {
    /// The most keys that wait for one source.
    pub backlog: usize,
    pub running: usize,
    pub sources: usize,
}

pub struct Pace {
    is_limited: bool,
    is_adaptive: bool,
    pub batches: usize,
    only_promising: bool,
}

impl Pace {
    pub fn new(is_limited: bool, is_adaptive: bool) -> Self {
        Self { is_limited, is_adaptive, batches: 0, only_promising: false }
    }

    pub fn wants_input(&self, load: &Load) -> bool {
        if !self.is_limited {
            load.backlog < MAX_BACKLOG
        } else if self.is_adaptive && self.batches < CAUTIOUS_BATCHES {
            load.backlog == 0 && load.running == 0
        } else {
            load.backlog < LIMITED_BACKLOG && load.running <= load.sources
        }
    }

    /// Whether the other keys wait: until the promising ones are answered, or cease to yield rows.
    pub fn only_promising(&mut self, has_promising: bool, load: &Load, meter: &Meter) -> bool {
        let allowed = TRIAL_REQUESTS + REQUESTS_PER_ROW * meter.rows.get();
        self.only_promising = self.is_limited
            && meter.requests.get() < allowed
            && (has_promising || self.only_promising && self.is_adaptive && load.running > 0);
        self.only_promising
    }
}
