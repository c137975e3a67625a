//! The keys that wait for one source, and the choice of how to ask for them.

use super::feed::{Claim, Feed, Job};
use super::reading::Reading;
use super::relation::Relation;
use crate::model::{Row, Switches, Term, Var};
use crate::plan::{Access, Method};
use crate::source::{Block, Capabilities, Lookup, Matches, Source};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

/// Adaptive blocks start at this size, for a quick first row, and then grow fourfold.
const FIRST_BLOCK: usize = 250;

pub struct Reservoir {
    reading: Reading,
    access: Rc<Access>,
    relation: Rc<Relation>,
    /// The place of the source's feed in the relation.
    place: usize,
    switches: Switches,
    /// Rows of the subexpression's variables. All keys in one queue bind the same ones.
    queues: Vec<(Vec<Var>, VecDeque<Row>)>,
    claims: Vec<Claim>,
}

/// The state of the join's input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Supply {
    /// More keys are on their way, so only full blocks are sent.
    Flowing,
    Paused,
    Ended,
}

/// Another relation that the same request can fill.
struct Sibling {
    lookup: Lookup,
    relation: Rc<Relation>,
    place: usize,
}

impl Reservoir {
    pub fn new(reading: Reading, access: Rc<Access>, relation: Rc<Relation>, place: usize) -> Self {
        let switches = reading.scope.context.session.options.planner;
        Self { reading, access, relation, place, switches, queues: Vec::new(), claims: Vec::new() }
    }

    fn feed(&self) -> &Feed {
        &self.relation.feeds[self.place]
    }

    fn source(&self) -> Option<Rc<dyn Source>> {
        self.reading.scope.members[self.reading.source]
            .source()
            .filter(|_| !self.feed().is_complete())
    }

    pub fn backlog(&self) -> usize {
        self.queues.iter().map(|(_, keys)| keys.len()).sum()
    }

    /// Forgets finished jobs, and says how many are left.
    pub fn running(&mut self) -> crate::model::Result<usize> {
        for claim in self.claims.extract_if(.., |claim| claim.job.outcome.get().is_some()) {
            claim.job.outcome.get().cloned().transpose()?;
        }
        Ok(self.claims.len())
    }

    /// Starts to scan before any key has come, if that is the plan or will clearly be cheaper.
    pub fn anticipate(&mut self) {
        let Some(source) = self.source() else { return };
        let capabilities = source.capabilities();
        let blocks = self.access.input_rows
            / self.switches.largest_block(&capabilities).min(FIRST_BLOCK) as f64;
        if self.access.method != Method::Bind {
            self.scan();
        } else if self.switches.adaptive
            && self.access.wanted.is_none()
            && blocks > 2.0 * self.feed().relevant.scan_cost(&capabilities)
        {
            self.reading.meter.note("eager-scan");
            self.scan();
        }
    }

    pub fn add(&mut self, key: &Row) {
        let Some(source) = self.source() else { return };
        let identity = self.reading.scope.members[self.reading.source].identity();
        let is_foreign = |term: &Term| {
            term.is_blank() && term.blank_scope().is_none_or(|scope| scope.source != identity)
        };
        if key.terms().any(is_foreign)
            || !self.access.subexpression.patterns.iter().all(|pattern| pattern.is_possible(key))
        {
            self.reading.meter.note("refine");
        } else if let Some(claim) = self.feed().job_for(key) {
            self.hold(claim);
        } else if key.terms().any(|term| term.blank_response().is_some()) {
            self.once(
                |feed| &feed.blanks,
                self.reading.clone().blanks(self.access.subexpression.clone()),
            );
        } else if key.terms().next().is_none() || !key.terms().all(|term| source.can_name(term)) {
            self.scan();
        } else {
            let columns = || key.bindings().map(|(column, _)| column);
            match self.queues.iter_mut().find(|(shape, _)| shape.iter().copied().eq(columns())) {
                Some((_, keys)) => keys.push_back(key.clone()),
                None => self.queues.push((columns().collect(), [key.clone()].into())),
            }
        }
    }

    fn hold(&mut self, claim: Claim) {
        let is_done = matches!(claim.job.outcome.get(), Some(Ok(())));
        if !is_done && !self.claims.iter().any(|held| Rc::ptr_eq(&held.job, &claim.job)) {
            self.claims.push(claim);
        }
    }

    fn scan(&mut self) {
        self.queues.clear();
        self.once(
            |feed| &feed.scan,
            self.reading.clone().scan(&self.access, &self.feed().relevant),
        );
    }

    /// Joins in with the feed's job of this kind, or starts it.
    fn once(&mut self, kind: fn(&Feed) -> &RefCell<Option<Rc<Job>>>, matches: Matches) {
        let running = kind(self.feed()).borrow().as_ref().and_then(Job::claim);
        let claim = running.unwrap_or_else(|| {
            Job::start(&self.reading.scope, matches, vec![self.relation.clone()])
        });
        kind(self.feed()).replace(Some(claim.job.clone()));
        self.hold(claim);
    }

    /// Sends as many blocks as are ready and as the source takes at a time.
    pub fn dispatch(&mut self, supply: Supply) {
        let Some(source) = self.source() else { return self.queues.clear() };
        let capabilities = source.capabilities();
        let concurrency = self.reading.client().concurrency();
        for queue in 0..self.queues.len() {
            while self.skip_asked(queue) {
                let size = self.block_size(&capabilities);
                let (columns, keys) = &self.queues[queue];
                let lookup = Lookup {
                    subexpression: self.access.subexpression.clone(),
                    variables: columns.clone(),
                };
                let mut block: Vec<_> =
                    keys.iter().take(size).map(|key| key.tuple(columns)).collect();
                block.truncate(source.fit(&block, 1));
                let is_full = block.len() == size || block.len() < keys.len();
                let mut siblings = self.siblings(&*source, &lookup, &block);
                if source.fit(&block, siblings.len() + 1) < block.len() {
                    siblings.clear();
                }
                if self.is_scan_cheaper(
                    &capabilities,
                    if is_full { block.len() } else { size },
                    &siblings,
                    supply,
                ) {
                    self.reading.meter.note("switch-to-scan");
                    return self.scan();
                }
                // Under a LIMIT, one block may well be enough.
                let at_a_time =
                    if self.access.wanted.is_some() && size > 1 && self.feed().blocks.get() < 3 {
                        1
                    } else {
                        concurrency
                    };
                if self.claims.len() >= at_a_time || !is_full && supply == Supply::Flowing {
                    break;
                }
                let taken: Vec<_> = self.queues[queue].1.drain(..block.len()).collect();
                let mut unasked =
                    taken.iter().map(|key| self.feed_claim(key)).collect::<Vec<_>>().into_iter();
                block.retain(|_| unasked.next() == Some(false));
                self.send(lookup, siblings, block, &capabilities);
            }
        }
    }

    /// Waits for the key's job if another join has started one. Says whether it has.
    fn feed_claim(&mut self, key: &Row) -> bool {
        self.feed().job_for(key).map(|claim| self.hold(claim)).is_some()
    }

    /// Says whether any key is left.
    fn skip_asked(&mut self, queue: usize) -> bool {
        while let Some(key) = self.queues[queue].1.pop_front() {
            if !self.feed_claim(&key) {
                self.queues[queue].1.push_front(key);
                return true;
            }
        }
        false
    }

    fn block_size(&self, capabilities: &Capabilities) -> usize {
        let first = self.access.wanted.map_or(FIRST_BLOCK, |rows| (2 * rows).max(50));
        let grown = if self.switches.adaptive {
            first << (2 * self.feed().blocks.get().min(8))
        } else {
            usize::MAX
        };
        self.switches.largest_block(capabilities).min(grown)
    }

    /// Renting or buying: once the blocks sent and those in sight cost more than reading all, read
    /// all. That wastes at most as much again as knowing the future would have cost.
    fn is_scan_cheaper(
        &self,
        capabilities: &Capabilities,
        block: usize,
        siblings: &[Sibling],
        supply: Supply,
    ) -> bool {
        let waiting = self.backlog().min(self.access.wanted.unwrap_or(usize::MAX));
        let expected = if supply == Supply::Ended { waiting } else { 2 * waiting };
        let binding = self.feed().spent.get()
            + expected.div_ceil(block.max(1)) as f64
            + transfer(expected, capabilities);
        let own = self.feed().relevant.scan_cost(capabilities);
        let star = siblings
            .iter()
            .fold(own, |sum, s| sum + s.relation.feeds[s.place].relevant.scan_cost(capabilities));
        // A cheap scan may also spare the rest of the star many keys.
        self.switches.adaptive && binding.floor() > star.min(4.0 * own)
    }

    fn siblings(&self, source: &dyn Source, lookup: &Lookup, block: &[Row]) -> Vec<Sibling> {
        let mut siblings: Vec<Sibling> = Vec::new();
        let ([column], Some(key)) = (&lookup.variables[..], block.first()) else { return siblings };
        for (other, variable) in self.access.star.borrow().iter() {
            if self.access.variables[*column] == *variable
                && let Some(other) = other.upgrade()
                && let Some(place) =
                    other.sources.iter().position(|relevant| relevant.source == self.reading.source)
                && let Some(column) = other.variables.iter().position(|v| v == variable)
                && let relation = Relation::of(&self.reading.scope, &other)
                && let sibling =
                    (Lookup { subexpression: other.subexpression.clone(), variables: vec![column] })
                && !relation.feeds[place].is_complete()
                && relation.feeds[place].job_for(&sibling.bound(key)).is_none()
                && !siblings
                    .iter()
                    .map(|s| &s.relation)
                    .chain([&self.relation])
                    .any(|known| Rc::ptr_eq(known, &relation))
                && source.joins_star(lookup, &sibling)
            {
                siblings.push(Sibling { lookup: sibling, relation, place });
            }
        }
        siblings
    }

    fn send(
        &mut self,
        lookup: Lookup,
        siblings: Vec<Sibling>,
        keys: Vec<Row>,
        capabilities: &Capabilities,
    ) {
        if !siblings.is_empty() {
            self.reading.meter.note("star");
        }
        let own = Sibling { lookup, relation: self.relation.clone(), place: self.place };
        let star: Vec<_> = [own].into_iter().chain(siblings).collect();
        let (lookups, relations) =
            star.iter().map(|s| (s.lookup.clone(), s.relation.clone())).unzip();
        let block = Block { lookups, keys: keys.clone(), limited: self.access.wanted.is_some() };
        let claim = Job::start(&self.reading.scope, self.reading.clone().bind(block), relations);
        for Sibling { lookup, relation, place } in &star {
            let feed = &relation.feeds[*place];
            feed.record(&lookup.variables, &keys, &claim.job);
            feed.spent.update(|spent| spent + 1.0 + transfer(keys.len(), capabilities));
            feed.blocks.update(|blocks| blocks + 1);
        }
        self.hold(claim);
    }
}

/// What sending keys, and receiving a row for each, costs beside the requests.
fn transfer(keys: usize, capabilities: &Capabilities) -> f64 {
    keys as f64 / capabilities.rows_per_request as f64
}
