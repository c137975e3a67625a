//! An engine and its queries, as a host drives them.

use super::context::Context;
use super::scope::Scope;
use crate::http::{Hosts, RequestReport, Runtime, Session, Signal, SourceReport, Transport};
use crate::model::{Code, Error, Query, QueryOptions, Result, Row, Rows, Term, Warning, rows_of};
use crate::plan::{Explanation, Plan};
use crate::source::Cache;
use futures::TryStreamExt;
use futures::future::{Either, select};
use serde::{Deserialize, Serialize};
use std::cell::{Cell, RefCell};
use std::pin::pin;
use std::rc::Rc;

#[derive(Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct EngineOptions {
    pub concurrency: usize,
    pub cache_ttl: f64,
    pub cache_size: usize,
}

impl Default for EngineOptions {
    fn default() -> Self {
        Self { concurrency: 5, cache_ttl: 60_000.0, cache_size: 100_000 }
    }
}

/// What an engine's queries share.
pub struct Engine {
    runtime: Rc<dyn Runtime>,
    hosts: Rc<Hosts>,
    pub cache: Rc<Cache>,
}

impl Engine {
    pub fn new(runtime: Rc<dyn Runtime>, options: &EngineOptions) -> Self {
        let cache = Rc::new(Cache::new(options.cache_ttl, options.cache_size));
        Self { runtime, hosts: Rc::new(Hosts::new(options.concurrency)), cache }
    }

    /// Checks the query and its sources, and sends nothing yet.
    pub fn query(
        &self,
        text: &str,
        options: QueryOptions,
        initial: &[(String, Term)],
        transport: Rc<dyn Transport>,
    ) -> Result<Execution> {
        let query = Query::parse(text, &options, initial)?;
        let session = Session::new(self.runtime.clone(), transport, self.hosts.clone(), options);
        Ok(Execution {
            context: Rc::new(Context::new(query, session, self.cache.clone())?),
            plan: RefCell::default(),
            rows: RefCell::default(),
            phase: Cell::new(Phase::Planning),
            phase_changed: Signal::default(),
            produced: Cell::new(None),
            ended: Cell::new(None),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    Planning,
    Running,
    Done,
    Failed,
    Cancelled,
}

#[derive(Serialize)]
pub struct Progress {
    pub phase: Phase,
    pub elapsed: f64,
    pub rows: f64,
    pub requests: u32,
    pub bytes: f64,
    pub complete: bool,
    pub warnings: Vec<Warning>,
    pub sources: Vec<SourceReport>,
}

/// One query: [`Execution::plan`] once, then [`Execution::next`] until it gives nothing.
pub struct Execution {
    context: Rc<Context>,
    plan: RefCell<Rc<Plan>>,
    rows: RefCell<Option<Rows>>,
    phase: Cell<Phase>,
    phase_changed: Signal,
    /// Nothing until rows have been asked for.
    produced: Cell<Option<u64>>,
    ended: Cell<Option<f64>>,
}

impl Execution {
    pub fn query(&self) -> &Query {
        &self.context.query
    }

    /// Opens and probes the sources, and plans.
    pub async fn plan(&self) -> Result<()> {
        let scope = self.drive(Scope::for_query(&self.context)).await?;
        let seed = &self.context.query.initial;
        self.rows.replace(Some(
            scope.seeded(seed.clone()).run(&scope.plan.pipeline, rows_of(vec![seed.clone()])),
        ));
        self.plan.replace(scope.plan.clone());
        self.phase.set(Phase::Running);
        Ok(())
    }

    /// The next rows, to be read by the query's `columns`.
    pub async fn next(&self) -> Result<Option<Vec<Row>>> {
        let Some(mut rows) = self.rows.take() else {
            return if self.phase.get() == Phase::Done { Ok(None) } else { Err(Error::aborted()) };
        };
        let batch = self.drive(rows.try_next()).await?;
        self.produced.set(Some(
            self.produced.get().unwrap_or(0) + batch.as_ref().map_or(0, Vec::len) as u64,
        ));
        match batch {
            Some(_) => drop(self.rows.replace(Some(rows))),
            None => self.end(Phase::Done),
        }
        Ok(batch)
    }

    /// Lets requests start for as long as `work` takes, unless the query is cancelled first.
    async fn drive<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        self.context.session.set_wanted(true);
        let cancelled = self.phase_changed.until(|| self.ended.get().is_some());
        let outcome = match select(pin!(cancelled), pin!(work)).await {
            Either::Right((outcome, _)) if self.ended.get().is_none() => outcome,
            _ => Err(Error::aborted()),
        };
        self.context.session.set_wanted(false);
        outcome.inspect_err(|error| {
            self.end(if error.code == Code::Aborted { Phase::Cancelled } else { Phase::Failed })
        })
    }

    pub fn cancel(&self) {
        self.end(Phase::Cancelled);
    }

    fn end(&self, phase: Phase) {
        if self.ended.get().is_none() {
            self.ended.set(Some(self.context.session.elapsed()));
            self.phase.set(phase);
            self.rows.take();
            self.context.session.close();
            self.phase_changed.notify();
        }
    }

    pub fn progress(&self) -> Progress {
        let session = &self.context.session;
        let ledger = session.ledger.borrow();
        Progress {
            phase: self.phase.get(),
            elapsed: self.ended.get().unwrap_or_else(|| session.elapsed()),
            rows: self.produced.get().unwrap_or(0) as f64,
            requests: ledger.sources.iter().map(|source| source.requests).sum(),
            bytes: ledger.sources.iter().fold(0.0, |sum, source| sum + source.bytes),
            complete: self.phase.get() == Phase::Done && ledger.warnings.is_empty(),
            warnings: ledger.warnings.clone(),
            sources: ledger.sources.clone(),
        }
    }

    pub fn warning_count(&self) -> usize {
        self.context.session.ledger.borrow().warnings.len()
    }

    pub fn timeline(&self) -> Vec<RequestReport> {
        self.context.session.ledger.borrow().timeline.clone()
    }

    pub fn explain(&self) -> Explanation {
        Explanation::new(
            &self.plan.borrow(),
            &self.context.session.ledger.borrow().sources,
            self.produced.get().is_some(),
        )
    }
}

impl Drop for Execution {
    fn drop(&mut self) {
        self.cancel();
    }
}
