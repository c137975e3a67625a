//! SPARQL endpoints.

mod delegate;
mod json;
mod probe;
mod protocol;
mod retrieve;
mod row_cap;
mod writer;
mod xml;

use super::{
    Answer, Block, Capabilities, Delegation, Language, Lookup, Matches, Probe, ProbeOptions,
    Source, is_plainly_writable,
};
use crate::http::{Client, Purpose};
use crate::model::{
    Emitter, Flow, Form, Result, Row, Rows, SourceOptions, Subexpression, Term, generate,
};
use futures::TryStreamExt;
use futures::future::LocalBoxFuture;
use retrieve::Retrieval;
use row_cap::RowCap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use writer::Branch;

const PAGE_SIZE: usize = 10_000;

/// The cells hold what its responses have taught us.
pub struct Endpoint {
    identity: u64,
    block_size: Option<usize>,
    page_size: Option<usize>,
    row_cap: RowCap,
    /// It has shown itself to be Virtuoso, which needs no ORDER BY to put an end mark last.
    keeps_union_order: Cell<bool>,
    /// It refuses VALUES.
    plain_only: Cell<bool>,
    max_keys: Cell<usize>,
    refuses_get: Cell<bool>,
    refuses_post: Cell<bool>,
    moved_to: RefCell<Option<String>>,
}

fn select_query(text: String, columns: &[String]) -> Delegation {
    Delegation { text, form: Form::Select, columns: columns.into(), limit: None }
}

impl Endpoint {
    pub fn new(options: &SourceOptions, identity: u64) -> Self {
        Self {
            identity,
            block_size: options.block_size,
            page_size: options.page_size,
            row_cap: RowCap::default(),
            keeps_union_order: Cell::new(false),
            plain_only: Cell::new(false),
            max_keys: Cell::new(usize::MAX),
            refuses_get: Cell::new(false),
            refuses_post: Cell::new(false),
            moved_to: RefCell::default(),
        }
    }

    fn page_length(&self) -> usize {
        self.page_size.unwrap_or(PAGE_SIZE).min(self.row_cap.known().unwrap_or(usize::MAX))
    }

    /// All rows of a query with a small result.
    async fn select(
        self: &Rc<Self>,
        client: &Client,
        text: String,
        columns: &[String],
        purpose: Purpose,
    ) -> Result<Vec<Row>> {
        let rows = Rc::new(RefCell::new(Vec::new()));
        let restarted = rows.clone();
        let mut batches = self.request(
            client,
            &select_query(text, columns),
            purpose,
            Rc::new(move || drop(restarted.take())),
        );
        while let Some(batch) = batches.try_next().await? {
            rows.borrow_mut().extend(batch);
            client.session.checkpoint().await?;
        }
        self.row_cap.note_response(rows.borrow().len());
        Ok(rows.take())
    }

    fn retrieval<'a>(
        self: &'a Rc<Self>,
        client: &'a Client,
        out: &'a Emitter<(usize, Vec<Row>)>,
        branches: Vec<Branch>,
        purpose: Purpose,
    ) -> Retrieval<'a> {
        Retrieval { endpoint: self, client, out, branches, purpose, sorted: false, expected: None }
    }
}

impl Source for Endpoint {
    fn capabilities(&self) -> Capabilities {
        let most = if self.plain_only.get() { 1 } else { self.max_keys.get() };
        Capabilities {
            name: "sparql",
            language: Language::Sparql,
            block_size: self.block_size.unwrap_or(50).min(most),
            max_block_size: self.block_size.unwrap_or(1000).min(most),
            page_size: self.page_length(),
            rows_per_request: self.page_length().min(250),
        }
    }

    fn probe(
        self: Rc<Self>,
        client: Client,
        patterns: Vec<Rc<Subexpression>>,
        options: ProbeOptions,
    ) -> LocalBoxFuture<'static, Result<Vec<Probe>>> {
        Box::pin(async move { self.probe_all(&client, &patterns, options).await })
    }

    fn scan(
        self: Rc<Self>,
        client: Client,
        subexpression: Rc<Subexpression>,
        probe: Option<Rc<Probe>>,
        wanted: Option<usize>,
    ) -> Rows {
        let matches = generate(|out| async move {
            let counted = probe
                .as_ref()
                .filter(|probe| !probe.open_ended && subexpression.filters.is_empty());
            let expected = counted.map(|probe| probe.count as usize);
            let sorted = expected.is_none()
                && wanted.is_none()
                && probe.as_ref().is_some_and(|probe| !probe.open_ended);
            let retrieval = Retrieval {
                expected,
                sorted,
                ..self.retrieval(&client, &out, vec![Branch::of(&subexpression)], Purpose::Scan)
            };
            // Later operators may drop rows, so the limit grows until the consumer has enough.
            let mut limit =
                wanted.map(|rows| rows.saturating_add(probe.map_or(0, |probe| probe.rows.len())));
            while let Some(rows) = limit
                .filter(|&rows| rows <= self.page_length() && expected.is_none_or(|all| rows < all))
            {
                client.meter.note("limit-pushdown");
                if retrieval.first(&[], rows).await? {
                    return Ok(());
                }
                limit = Some(rows.saturating_mul(10).max(1000));
            }
            retrieval.all(&[]).await
        });
        Box::pin(matches.map_ok(|(_, rows)| rows))
    }

    fn bind(self: Rc<Self>, client: Client, block: Block) -> Matches {
        generate(|out| async move {
            let branches = block.lookups.iter().map(Branch::new).collect();
            Retrieval {
                sorted: !block.limited,
                ..self.retrieval(&client, &out, branches, Purpose::Bind)
            }
            .all(&block.keys)
            .await
        })
    }

    fn sample(
        self: Rc<Self>,
        client: Client,
        lookup: Lookup,
        mut keys: Vec<Row>,
        limit: usize,
    ) -> Rows {
        keys.retain(|key| key.terms().all(is_plainly_writable));
        keys.truncate(self.capabilities().max_block_size);
        let matches = generate(|out| async move {
            if !keys.is_empty() && !self.plain_only.get() {
                let branches = vec![Branch::new(&lookup)];
                let retrieval = self.retrieval(&client, &out, branches, Purpose::Bind);
                retrieval.first(&keys, limit.min(self.page_length())).await?;
            }
            Ok(())
        });
        Box::pin(matches.map_ok(|(_, rows)| rows))
    }

    fn can_name(&self, term: &Term) -> bool {
        !term.is_blank()
    }

    /// A key in another place than the subject's may have any number of matches.
    fn joins_star(&self, lookup: &Lookup, sibling: &Lookup) -> bool {
        let by_subject = |pattern: &crate::model::QuadPattern| {
            pattern.subject().variable().as_slice() == sibling.variables
        };
        lookup.variables.len() == 1 && sibling.subexpression.patterns.iter().all(by_subject)
    }

    fn blank_matches(
        self: Rc<Self>,
        client: Client,
        subexpressions: Vec<Rc<Subexpression>>,
    ) -> Option<Matches> {
        Some(generate(|out| async move {
            self.retrieval(
                &client,
                &out,
                subexpressions.iter().map(Branch::of).collect(),
                Purpose::Scan,
            )
            .blank_matches()
            .await
        }))
    }

    fn delegate(self: Rc<Self>, client: Client, query: Delegation) -> Flow<Answer> {
        generate(|out| self.answer(client, query, out))
    }
}
