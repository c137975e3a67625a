//! The run-time choices of an adaptive bind join at one source. Costs are counted in requests.

use super::feed::Feed;
use super::star::Arm;
use crate::model::Switches;
use crate::plan::Access;
use crate::source::Capabilities;

/// Adaptive blocks start at this size, for a quick first row, and then grow fourfold.
const FIRST_BLOCK: usize = 250;

/// The state of the join's input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Supply {
    /// More keys are on their way.
    Flowing,
    /// More may come, but those in hand have waited long enough.
    Paused,
    Ended,
}

pub struct Tactics<'a> {
    pub switches: Switches,
    pub capabilities: Capabilities,
    pub concurrency: usize,
    pub wanted: Option<usize>,
    pub access: &'a Access,
    pub feed: &'a Feed,
}

impl Tactics<'_> {
    fn scan_cost(&self, feed: &Feed) -> f64 {
        feed.relevant.scan_cost(&self.capabilities)
    }

    /// What sending keys, and receiving a row for each, costs beside the requests.
    pub fn transfer(&self, keys: usize) -> f64 {
        keys as f64 / self.capabilities.rows_per_request as f64
    }

    /// Whether to scan before any key has come, which takes a round trip off the query.
    pub fn scans_eagerly(&self) -> bool {
        let block = self.switches.largest_block(&self.capabilities).min(FIRST_BLOCK);
        let keys = self.access.likely_keys;
        let binding = keys / block as f64 + self.transfer(keys as usize);
        self.switches.adaptive && binding > 2.0 * self.scan_cost(self.feed)
    }

    pub fn block_size(&self) -> usize {
        let first = self.wanted.map_or(FIRST_BLOCK, |rows| (2 * rows).max(50));
        let grown = first << (2 * self.feed.blocks.get().min(8));
        self.switches.largest_block(&self.capabilities).min(if self.switches.adaptive {
            grown
        } else {
            usize::MAX
        })
    }

    /// Renting or buying: once the blocks sent and those in sight cost more than reading all, read
    /// all. That costs at most twice what knowing the future would.
    pub fn is_scan_cheaper(
        &self,
        waiting: usize,
        block: usize,
        star: &[Arm],
        supply: Supply,
    ) -> bool {
        let waiting = if supply == Supply::Ended { waiting } else { 2 * waiting };
        let waiting = waiting.min(self.wanted.unwrap_or(usize::MAX));
        // When no further key can come, what has been spent says nothing about what is left.
        let spent = if supply == Supply::Ended && !self.access.repeated {
            0.0
        } else {
            self.feed.spent.get()
        };
        let binding = spent + waiting.div_ceil(block.max(1)) as f64 + self.transfer(waiting);
        // Binding serves the whole star, but a cheap scan may spare the other arms many keys.
        let whole: f64 = star.iter().map(|arm| self.scan_cost(arm.feed())).sum();
        self.switches.adaptive && binding.floor() > whole.min(4.0 * self.scan_cost(self.feed))
    }

    /// How many blocks may be on their way.
    pub fn at_a_time(&self, block: usize, supply: Supply) -> usize {
        if !self.switches.adaptive {
            return self.concurrency;
        }
        // Under a LIMIT, one block may well be enough.
        if self.wanted.is_some() {
            return if block > 1 && self.feed.blocks.get() < 3 { 1 } else { self.concurrency };
        }
        // Blocks that a scan later overtakes are wasted. So after enough for the first rows, keys
        // pile up until it is clear which is cheaper.
        let allowance = (self.scan_cost(self.feed) / 8.0).max(2.0);
        match supply {
            Supply::Ended => self.concurrency,
            Supply::Flowing if self.feed.spent.get() >= allowance => 0,
            _ => self.concurrency.min(allowance as usize),
        }
    }
}
