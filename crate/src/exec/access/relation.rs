//! The matches of one subexpression that have been fetched so far, from all its sources.
//!
//! All joins with the subexpression share its relation, so nothing is asked twice. As it is a set,
//! a triple that two sources hold counts once, and it does no harm if requests overlap.

use super::feed::{Claim, Feed};
use super::reading::{Reading, Snapshot};
use crate::exec::scope::Scope;
use crate::model::{Fingerprint, Row, Var};
use crate::plan::Access;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// A subexpression's id and its sources, which pruning can make differ from place to place.
type Key = (Fingerprint, Vec<usize>);

#[derive(Default)]
pub struct Relations {
    by_subexpression: RefCell<FxHashMap<Key, Rc<Relation>>>,
    pub(super) snapshots: RefCell<FxHashMap<usize, Option<Snapshot>>>,
    /// They outlive the join that starts them.
    pub(super) look_aheads: RefCell<Vec<Claim>>,
}

#[derive(Default)]
pub struct Relation {
    /// One for each of the access's sources, in their order.
    pub feeds: Vec<Feed>,
    /// A look-ahead has brought what will probably be most of the matches that are needed.
    pub is_foreseen: Cell<bool>,
    tuples: RefCell<Vec<Row>>,
    seen: RefCell<FxHashSet<Fingerprint>>,
    indexes: RefCell<Vec<Index>>,
}

/// Finds tuples by the values of some of their columns. It catches up when it is used.
#[derive(Default)]
struct Index {
    columns: Vec<Var>,
    /// Tuples with one key form a chain, from the last back to the first.
    last: FxHashMap<Fingerprint, u32>,
    previous: Vec<Option<u32>>,
}

impl Relation {
    pub fn of(scope: &Rc<Scope>, access: &Access) -> Rc<Self> {
        let key = (
            access.subexpression.id,
            access.sources.iter().map(|relevant| relevant.source).collect(),
        );
        let create = || {
            let relation = Relation {
                feeds: access.sources.iter().cloned().map(Feed::new).collect(),
                ..Self::default()
            };
            for relevant in &access.sources {
                let reading =
                    Reading { scope: scope.clone(), source: relevant.source, meter: Rc::default() };
                relation.insert(reading.probed(relevant).to_vec());
            }
            Rc::new(relation)
        };
        scope.relations.by_subexpression.borrow_mut().entry(key).or_insert_with(create).clone()
    }

    pub fn insert(&self, tuples: Vec<Row>) {
        let mut seen = self.seen.borrow_mut();
        self.tuples
            .borrow_mut()
            .extend(tuples.into_iter().filter(|tuple| seen.insert(tuple.fingerprint())));
    }

    pub fn len(&self) -> usize {
        self.tuples.borrow().len()
    }

    pub fn is_complete(&self) -> bool {
        self.feeds.iter().all(Feed::is_complete)
    }

    /// Whether all sources have given all their matches for this key.
    pub fn is_answered(&self, key: &Row) -> bool {
        let is_done = |claim: Claim| claim.job.has_succeeded();
        self.feeds.iter().all(|feed| feed.is_complete() || feed.job_for(key).is_some_and(is_done))
    }

    pub fn key(&self, place: usize, columns: &[Var]) -> Fingerprint {
        self.tuples.borrow()[place].fingerprint_of(columns)
    }

    pub fn joined(&self, row: &Row, variables: &[Var], place: usize) -> Option<Row> {
        row.extended(variables, &self.tuples.borrow()[place])
    }

    /// The places before `end` whose tuples have this key in these columns.
    pub fn places(&self, columns: &[Var], key: Fingerprint, end: usize) -> Vec<usize> {
        let mut indexes = self.indexes.borrow_mut();
        let found =
            indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
                indexes.push(Index { columns: columns.into(), ..Index::default() });
                indexes.len() - 1
            });
        let index = &mut indexes[found];
        for place in index.previous.len()..end {
            let key = self.key(place, columns);
            index.previous.push(index.last.insert(key, place as u32));
        }
        let chain = std::iter::successors(index.last.get(&key).copied(), |&place| {
            index.previous[place as usize]
        });
        let mut places: Vec<_> =
            chain.map(|place| place as usize).filter(|&place| place < end).collect();
        places.reverse();
        places
    }
}
