//! Asks an endpoint to take a join's first keys through the joins that follow, on its own data.
//!
//! What it finds are true matches, which go into those joins' relations. So rows get through
//! several joins in one round trip. The joins still ask every source for every key, and nothing
//! waits for a look-ahead: if it fails or is slow, it is dropped.

use super::feed::{Claim, Job};
use super::reading::Reading;
use super::relation::Relation;
use crate::exec::scope::Scope;
use crate::http::Meter;
use crate::model::{QuadPattern, Row, Slot, Subexpression, Term, Var, generate};
use crate::plan::{Access, Ahead};
use crate::source::{Language, Lookup};
use futures::{StreamExt, TryStreamExt};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::rc::Rc;

const MAX_KEYS: usize = 250;
/// From this many round trips on, the later joins gain by having all their keys early.
const LONG_CHAIN: usize = 3;
const LONG_CHAIN_ROWS: usize = 500;
const LONG_CHAIN_ENDPOINTS: usize = 3;
/// A short chain is followed at one endpoint, and only for the sake of the first rows.
const SHORT_CHAIN_ROWS: usize = 10;
/// In round trips. By then the joins will have got there by themselves.
const PATIENCE: f64 = 20.0;

/// Joins for which one source has matches, each connected with those before it.
struct Chain {
    source: usize,
    joins: Vec<Rc<Access>>,
    is_long: bool,
}

/// `rows` are the first to reach `first`.
pub fn look_ahead(scope: &Rc<Scope>, first: &Rc<Access>, meter: &Rc<Meter>, rows: &[Row]) {
    let (Some(ahead), &[key]) = (first.ahead.get(), &first.keys[..]) else { return };
    let mut seen = FxHashSet::default();
    let terms = rows.iter().filter_map(|row| row.get(key));
    let keys: Vec<_> =
        terms.filter(|term| term.is_iri() && seen.insert(term.hash())).take(MAX_KEYS).collect();
    let is_home =
        |source: usize| keys.iter().any(|key| key.origin() == scope.members[source].identity());
    let size = |source| first.at(source).map(|relevant| relevant.cardinality as u64);
    let has_home = first.sources.iter().any(|relevant| is_home(relevant.source));
    let evaluates_joins = |&source: &usize| {
        let member = &scope.members[source];
        // A look-ahead must not take the only connection.
        member.client.concurrency() > 1
            && member.source().is_some_and(|s| s.capabilities().language == Language::Sparql)
    };
    let mut chains: Vec<_> = (0..scope.members.len())
        .filter(evaluates_joins)
        .filter_map(|source| Chain::at(source, first, ahead))
        .filter(|c| is_home(c.source) || size(c.source).is_some() && (c.is_long || !has_home))
        .collect();
    for sent in 0..LONG_CHAIN_ENDPOINTS {
        let rank = |c: &Chain| Reverse((c.is_long, is_home(c.source), size(c.source)));
        let Some(best) = (0..chains.len()).min_by_key(|&i| rank(&chains[i])) else { break };
        let chain = chains.remove(best);
        if !keys.is_empty() && (sent == 0 || chain.is_long) {
            meter.note("look-ahead");
            let reading =
                Reading { scope: scope.clone(), source: chain.source, meter: meter.clone() };
            let claim = chain.follow(reading, key, &keys);
            scope.relations.look_aheads.borrow_mut().push(claim);
        }
    }
}

impl Chain {
    /// Nothing unless it saves a round trip.
    fn at(source: usize, first: &Rc<Access>, ahead: &Ahead) -> Option<Self> {
        let mut chain = Self { source, joins: Vec::new(), is_long: false };
        let mut bound = first.keys.clone();
        let mut extend = |joins: &mut Vec<Rc<Access>>, access: &Rc<Access>| {
            let fits = access.at(source).is_some() && access.keys.intersects(&bound);
            if fits {
                bound = &bound | &access.variables.iter().copied().collect();
                joins.push(access.clone());
            }
            fits
        };
        let has_first = extend(&mut chain.joins, first);
        let is_whole = ahead.required.iter().all(|access| extend(&mut chain.joins, access));
        chain.is_long = chain.round_trips() >= LONG_CHAIN;
        // An OPTIONAL lets rows with a match pass at once, so only those can be the first.
        if is_whole && !chain.is_long {
            ahead.optional.iter().all(|access| extend(&mut chain.joins, access));
        }
        let saves = chain.round_trips() + usize::from(!has_first) > 1;
        (chain.is_long || saves && !ahead.is_held).then_some(chain)
    }

    /// Joins with the same keys form a star, which takes one.
    fn round_trips(&self) -> usize {
        let is_asked = |join: &&Rc<Access>| join.sources.iter().any(|r| !r.is_complete());
        let mut keys: Vec<_> = self.joins.iter().filter(is_asked).map(|j| &j.keys[..]).collect();
        keys.dedup();
        keys.len()
    }

    fn follow(self, reading: Reading, key: Var, keys: &[&Term]) -> Claim {
        let (mut patterns, mut filters) = (Vec::<QuadPattern>::new(), Vec::new());
        for join in &self.joins {
            let Subexpression { patterns: own, filters: tests, .. } = &*join.subexpression;
            patterns.extend(own.iter().map(|p| p.map(&mut |v| Slot::Var(join.variables[v]))));
            filters.extend(tests.iter().map(|test| test.renamed(&mut |v| join.variables[v])));
        }
        let (subexpression, variables) = Subexpression::new(&patterns, &filters);
        let column = variables.iter().position(|&variable| variable == key);
        let lookup = Lookup { subexpression, variables: column.into_iter().collect() };
        let keys = keys.iter().map(|&term| Row::default().with(0, term.clone())).collect();
        let limit = match self.joins.last().and_then(|join| join.wanted) {
            Some(wanted) => wanted.clamp(SHORT_CHAIN_ROWS, LONG_CHAIN_ROWS),
            None if self.is_long => LONG_CHAIN_ROWS,
            None => SHORT_CHAIN_ROWS,
        };
        let scope = reading.scope.clone();
        let relations: Vec<_> = self.joins.iter().map(|join| Relation::of(&scope, join)).collect();
        let session = &scope.context.session;
        let patience = session.runtime.sleep((PATIENCE * session.round_trip()).max(1000.0));
        let filled = relations.clone();
        let matches = generate(|out| async move {
            let mut batches = reading.sample(lookup, keys, limit).take_until(patience);
            while let Some(batch) = batches.try_next().await? {
                let named = batch.iter().filter_map(|row| Row::default().extended(&variables, row));
                let rows: Vec<_> = named.filter(|row| self.is_sound(row)).collect();
                for (index, join) in self.joins.iter().enumerate() {
                    let tuples = rows.iter().map(|row| row.tuple(&join.variables)).collect();
                    filled[index].is_foreseen.update(|was| was || self.is_long && !rows.is_empty());
                    out.emit((index, tuples)).await;
                }
            }
            Ok(())
        });
        Job::start(&scope, matches, relations)
    }

    /// A blank node's label is of no use outside its response. And some stores join `1` with `01`,
    /// which would make up a triple for one of the two patterns.
    fn is_sound(&self, row: &Row) -> bool {
        row.bindings().all(|(variable, term)| {
            let uses = self.joins.iter().filter(|join| join.variables.contains(&variable));
            term.is_iri() || term.is_literal() && uses.count() == 1
        })
    }
}
