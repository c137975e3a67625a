//! The keys that wait for one source, and the requests that they become.

use super::feed::{Claim, Feed, Job};
use super::reading::Reading;
use super::relation::Relation;
use super::star::{Arm, star};
use super::tactics::{Supply, Tactics};
use crate::model::{Result, Row, Switches, Term, Var};
use crate::plan::{Access, Method};
use crate::source::{Block, Lookup, Matches, Source};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

pub struct Reservoir {
    reading: Reading,
    access: Rc<Access>,
    relation: Rc<Relation>,
    /// The place of the source's feed in the relation.
    place: usize,
    /// Promising queues come first.
    queues: Vec<Queue>,
    claims: Vec<Claim>,
    /// While the join holds back: the rows that its consumer will probably take.
    pub wanted: Option<usize>,
}

/// Keys, as rows of the subexpression's variables, that all bind the same columns.
struct Queue {
    columns: Vec<Var>,
    /// Under a LIMIT, or if it takes keys one by one, a source is first asked about terms that came
    /// from itself, as those are the likeliest to match there.
    promising: bool,
    keys: VecDeque<Row>,
}

impl Reservoir {
    pub fn new(reading: Reading, access: Rc<Access>, relation: Rc<Relation>, place: usize) -> Self {
        let wanted = access.wanted;
        Self { reading, access, relation, place, queues: Vec::new(), claims: Vec::new(), wanted }
    }

    fn feed(&self) -> &Feed {
        &self.relation.feeds[self.place]
    }

    /// Nothing if the source has no more to give.
    fn source(&self) -> Option<Rc<dyn Source>> {
        self.reading.member().source().filter(|_| !self.feed().is_complete())
    }

    fn tactics(&self, source: &dyn Source) -> Tactics<'_> {
        let client = &self.reading.member().client;
        let (switches, concurrency) = (client.session.options.planner, client.concurrency());
        Tactics {
            switches,
            capabilities: source.capabilities(),
            concurrency,
            wanted: self.wanted,
            access: &self.access,
            feed: self.feed(),
        }
    }

    pub fn backlog(&self, only_promising: bool) -> usize {
        let queues = self.queues.iter().filter(|queue| queue.promising || !only_promising);
        queues.map(|queue| queue.keys.len()).sum()
    }

    /// Whether the first key that waits came from this very source.
    pub fn is_home(&self) -> bool {
        let first = self.queues.first().and_then(|queue| queue.keys.front());
        first.is_some_and(|key| {
            key.terms().any(|term| term.origin() == self.reading.member().identity())
        })
    }

    /// A key that has no match yet may have its only ones here. One that has is likely done.
    pub fn promote_unmatched(&mut self) {
        let relation = self.relation.clone();
        for Queue { columns, promising, keys } in std::mem::take(&mut self.queues) {
            for key in keys {
                let is_unmatched =
                    relation.places(&columns, key.fingerprint(), relation.len()).is_empty();
                self.enqueue(key, promising || is_unmatched);
            }
        }
    }

    /// Forgets finished jobs, and says how many are left.
    pub fn running(&mut self) -> Result<usize> {
        for claim in self.claims.extract_if(.., |claim| claim.job.outcome.get().is_some()) {
            claim.job.outcome.get().cloned().transpose()?;
        }
        Ok(self.claims.len())
    }

    /// Starts to scan before any key has come, if that is the plan or will clearly be cheaper.
    pub fn anticipate(&mut self) {
        let Some(source) = self.source() else { return };
        if self.access.method != Method::Bind {
            self.scan(self.wanted);
        } else if self.tactics(&*source).scans_eagerly() {
            self.reading.meter.note("eager-scan");
            self.scan(self.wanted);
        }
    }

    pub fn add(&mut self, key: &Row) {
        let Some(source) = self.source() else { return };
        let identity = self.reading.member().identity();
        let is_foreign = |term: &Term| {
            term.is_blank() && term.blank_scope().is_none_or(|scope| scope.source != identity)
        };
        let patterns = &self.access.subexpression.patterns;
        if key.terms().any(is_foreign) || !patterns.iter().all(|pattern| pattern.is_possible(key)) {
            self.reading.meter.note("refine");
        } else if self.joins_job(key) {
        } else if key.terms().any(|term| term.blank_response().is_some()) {
            self.once(
                |feed| &feed.blanks,
                self.reading.clone().blanks(self.access.subexpression.clone()),
            );
        } else if key.terms().next().is_none() || !key.terms().all(|term| source.can_name(term)) {
            self.scan(self.wanted);
        } else {
            let Switches { adaptive, .. } = self.reading.member().client.session.options.planner;
            let takes_all =
                source.capabilities().max_block_size > 1 && !(adaptive && self.wanted.is_some());
            let promising = takes_all || key.terms().any(|term| term.origin() == identity);
            self.enqueue(key.clone(), promising);
        }
    }

    fn enqueue(&mut self, key: Row, promising: bool) {
        let columns = || key.bindings().map(|(column, _)| column);
        let fits =
            |q: &&mut Queue| q.promising == promising && q.columns.iter().copied().eq(columns());
        match self.queues.iter_mut().find(fits) {
            Some(queue) => queue.keys.push_back(key),
            None => {
                let queue = Queue { columns: columns().collect(), promising, keys: [key].into() };
                self.queues.insert(if promising { 0 } else { self.queues.len() }, queue);
            }
        }
    }

    /// Waits for the key's job if some join has started one. Says whether one has.
    fn joins_job(&mut self, key: &Row) -> bool {
        self.feed().job_for(key).map(|claim| self.hold(claim)).is_some()
    }

    fn hold(&mut self, claim: Claim) {
        if !claim.job.has_succeeded()
            && !self.claims.iter().any(|held| Rc::ptr_eq(&held.job, &claim.job))
        {
            self.claims.push(claim);
        }
    }

    fn scan(&mut self, wanted: Option<usize>) {
        self.queues.clear();
        self.once(
            |feed| &feed.scan,
            self.reading.clone().scan(&self.access, &self.feed().relevant, wanted),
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
    pub fn dispatch(&mut self, supply: Supply, only_promising: bool) {
        let Some(source) = self.source() else { return self.queues.clear() };
        for place in 0..self.queues.len() {
            while (self.queues[place].promising || !only_promising) && self.skip_asked(place) {
                let (tactics, Queue { columns, keys, .. }) =
                    (self.tactics(&*source), &self.queues[place]);
                let size = tactics.block_size();
                let mut block: Vec<_> =
                    keys.iter().take(size).map(|key| key.tuple(columns)).collect();
                block.truncate(source.fit(&block, 1));
                let is_full = block.len() == size || block.len() < keys.len();
                let lookup = Lookup {
                    subexpression: self.access.subexpression.clone(),
                    variables: columns.clone(),
                };
                let own = Arm { lookup, relation: self.relation.clone(), place: self.place };
                let mut star = star(&self.reading, &self.access, &*source, own, &block[0]);
                if source.fit(&block, star.len()) < block.len() {
                    star.truncate(1);
                }
                if tactics.is_scan_cheaper(
                    self.backlog(only_promising && self.wanted.is_some()),
                    if is_full { block.len() } else { size },
                    &star,
                    supply,
                ) {
                    self.reading.meter.note("switch-to-scan");
                    // The keys' matches may be anywhere in it, so there is no use in a slow start.
                    return self.scan(None);
                }
                if self.claims.len() >= tactics.at_a_time(size, supply)
                    || !is_full && supply == Supply::Flowing
                {
                    break;
                }
                let cost = 1.0 + tactics.transfer(block.len());
                block.retain(|_| {
                    self.queues[place].keys.pop_front().is_some_and(|key| !self.joins_job(&key))
                });
                self.send(&star, block, cost);
            }
        }
    }

    /// Says whether any key is left.
    fn skip_asked(&mut self, place: usize) -> bool {
        while let Some(key) = self.queues[place].keys.pop_front() {
            if !self.joins_job(&key) {
                self.queues[place].keys.push_front(key);
                return true;
            }
        }
        false
    }

    fn send(&mut self, star: &[Arm], keys: Vec<Row>, cost: f64) {
        if star.len() > 1 {
            self.reading.meter.note("star");
        }
        let (lookups, relations) =
            star.iter().map(|arm| (arm.lookup.clone(), arm.relation.clone())).unzip();
        let block = Block { lookups, keys: keys.clone(), limited: self.wanted.is_some() };
        let claim = Job::start(&self.reading.scope, self.reading.clone().bind(block), relations);
        for arm in star {
            arm.feed().record(&arm.lookup.variables, &keys, &claim.job, cost);
        }
        self.hold(claim);
    }
}
