//! The way by which a source's matches enter the query, with its blank nodes made consistent.
//!
//! An endpoint labels its blank nodes anew in each response. So when the first one turns up, one
//! more request fetches the matches with blank nodes for *all* the plan's subexpressions, and
//! those take the place of such matches from any other response.

use crate::exec::context::Once;
use crate::exec::scope::Scope;
use crate::http::{Client, Meter};
use crate::model::{
    Emitter, Fingerprint, Result, Row, Rows, Subexpression, Term, generate, rows_of,
};
use crate::plan::{Access, Method};
use crate::select::Relevant;
use crate::source::{Block, Lookup, Matches, Member, Source};
use futures::{FutureExt, TryStreamExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The matches with blank nodes at one source, by subexpression.
pub type Snapshot = Once<Rc<FxHashMap<Fingerprint, Vec<Row>>>>;

#[derive(Clone)]
pub struct Reading {
    pub scope: Rc<Scope>,
    pub source: usize,
    pub meter: Rc<Meter>,
}

fn blank_response(row: &Row) -> Option<u64> {
    row.terms().find_map(Term::blank_response)
}

impl Reading {
    pub fn member(&self) -> &Member {
        &self.scope.members[self.source]
    }

    fn mark_origin(&self, rows: &[Row]) {
        let identity = self.member().identity();
        rows.iter().flat_map(Row::terms).for_each(|term| term.set_origin(identity));
    }

    fn admit(&self, rows: &[Row]) {
        self.mark_origin(rows);
        self.scope.context.admit(&self.member().client, rows);
    }

    fn client(&self) -> Client {
        self.member().client.metered(&self.meter)
    }

    pub fn probed<'a>(&self, relevant: &'a Relevant) -> &'a [Row] {
        let rows = relevant.probe.as_ref().map_or(&[][..], |probe| &probe.rows);
        self.admit(rows);
        rows
    }

    pub fn scan(self, access: &Access, relevant: &Relevant, wanted: Option<usize>) -> Matches {
        // One response to the only reader is consistent in itself.
        let alone = access.method == Method::Scan
            && access.wanted.is_none()
            && self.accesses().count() == 1;
        let (subexpression, probe) = (access.subexpression.clone(), relevant.probe.clone());
        let wanted = wanted.filter(|_| self.scope.context.session.options.planner.adaptive);
        self.read(
            vec![subexpression.clone()],
            alone,
            Box::new(move |source, client| {
                Box::pin(source.scan(client, subexpression, probe, wanted).map_ok(|rows| (0, rows)))
            }),
        )
    }

    pub fn bind(self, block: Block) -> Matches {
        let subexpressions =
            block.lookups.iter().map(|lookup| lookup.subexpression.clone()).collect();
        self.read(subexpressions, false, Box::new(|source, client| source.bind(client, block)))
    }

    /// Up to `limit` matches that the query can do without. They may hold blank nodes.
    pub fn sample(self, lookup: Lookup, keys: Vec<Row>, limit: usize) -> Rows {
        let Some(source) = self.member().source() else { return rows_of(Vec::new()) };
        let client = self.client().tentative();
        Box::pin(source.sample(client.clone(), lookup, keys, limit).inspect_ok(move |rows| {
            client.report(|report| report.rows += rows.len() as f64);
            self.mark_origin(rows);
        }))
    }

    /// The matches with blank nodes, for keys that hold one of the source's own.
    pub fn blanks(self, subexpression: Rc<Subexpression>) -> Matches {
        generate(|out| async move {
            let outcome = match self.snapshot() {
                Some(snapshot) => self.emit_blanks(snapshot, &subexpression, 0, &out).await,
                None => {
                    self.scope.context.warn_of_blanks(&self.client());
                    Ok(())
                }
            };
            outcome.or_else(|error| self.member().tolerate(error))
        })
    }

    fn read(
        self,
        subexpressions: Vec<Rc<Subexpression>>,
        alone: bool,
        request: Request,
    ) -> Matches {
        generate(|out| async move {
            let member = self.member();
            let Some(source) = member.source() else { return Ok(()) };
            let client = self.client();
            let read = async {
                let (mut matches, mut withheld) =
                    (request(source, client.clone()), FxHashMap::default());
                while let Some((index, mut rows)) = matches.try_next().await? {
                    client.report(|report| report.rows += rows.len() as f64);
                    if !alone
                        && rows.iter().any(|row| blank_response(row).is_some())
                        && let Some(snapshot) = self.snapshot()
                    {
                        rows.retain(|row| blank_response(row).is_none());
                        withheld.insert(index, snapshot);
                    }
                    self.admit(&rows);
                    out.emit((index, rows)).await;
                }
                for (index, snapshot) in withheld {
                    self.emit_blanks(snapshot, &subexpressions[index], index, &out).await?;
                }
                Ok(())
            };
            read.await.or_else(|error| member.tolerate(error))
        })
    }

    async fn emit_blanks(
        &self,
        snapshot: Snapshot,
        subexpression: &Subexpression,
        index: usize,
        out: &Emitter<(usize, Vec<Row>)>,
    ) -> Result<()> {
        self.meter.note("blank-snapshot");
        let rows = snapshot.await?.get(&subexpression.id).cloned().unwrap_or_default();
        self.admit(&rows);
        out.emit((index, rows)).await;
        Ok(())
    }

    fn accesses(&self) -> impl Iterator<Item = &Rc<Access>> {
        self.scope.plan.accesses.iter().filter(|access| access.at(self.source).is_some())
    }

    /// Nothing is sent before the snapshot is awaited.
    fn snapshot(&self) -> Option<Snapshot> {
        let mut snapshots = self.scope.relations.snapshots.borrow_mut();
        let make = || {
            let mut seen = FxHashSet::default();
            let all = self.accesses().map(|access| access.subexpression.clone());
            let subexpressions: Vec<_> = all.filter(|s| s.width > 0 && seen.insert(s.id)).collect();
            let mut matches =
                self.member().source()?.blank_matches(self.client(), subexpressions.clone())?;
            let gather = async move {
                let (mut snapshot, mut response) = (FxHashMap::<_, Vec<Row>>::default(), None);
                while let Some((index, rows)) = matches.try_next().await? {
                    // A retry starts again, with other labels.
                    if let Some(current) = rows.first().and_then(blank_response)
                        && response.replace(current) != Some(current)
                    {
                        snapshot.clear();
                    }
                    snapshot.entry(subexpressions[index].id).or_default().extend(rows);
                }
                Ok(Rc::new(snapshot))
            };
            Some(gather.boxed_local().shared())
        };
        snapshots.entry(self.source).or_insert_with(make).clone()
    }
}

type Request = Box<dyn FnOnce(Rc<dyn Source>, Client) -> Matches>;
