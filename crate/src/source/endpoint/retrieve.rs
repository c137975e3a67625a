//! Gets all matches of a scan or a block, whatever the endpoint cuts off or refuses.

use super::Endpoint;
use super::writer::{self, Branch, END, Writer};
use crate::http::{Client, Purpose};
use crate::model::{Emitter, Result, Row, Term, WarningCode};
use crate::source::ProbeOptions;
use crate::source::terms::is_plainly_writable;
use futures::TryStreamExt;
use futures::future::LocalBoxFuture;
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::rc::Rc;

const MAX_BLANK_ROWS: usize = 100_000;

pub struct Retrieval<'a> {
    pub endpoint: &'a Rc<Endpoint>,
    pub client: &'a Client,
    pub out: &'a Emitter<(usize, Vec<Row>)>,
    pub branches: Vec<Branch>,
    pub purpose: Purpose,
    /// Asks the endpoint to put the end mark last. That makes it hold all rows back, so it is
    /// for small results.
    pub sorted: bool,
    /// The exact number of rows, if a probe has counted them.
    pub expected: Option<usize>,
}

/// The part of a retrieval that one request is to cover.
#[derive(Clone, Copy)]
struct Part<'a> {
    /// The index of the first of `branches`.
    first: usize,
    branches: &'a [Branch],
    keys: &'a [Row],
    writer: Writer,
    /// Only SPARQL 1.0: one key in place of its variables, and no end mark.
    plain: bool,
}

impl Part<'_> {
    fn substituted(&self) -> Row {
        self.keys.first().filter(|_| self.plain).cloned().unwrap_or_default()
    }

    fn body(&self) -> String {
        let key = self.substituted();
        let values = if self.plain { String::new() } else { self.writer.values(self.keys) };
        match self.branches {
            [only] => values + &self.writer.group(only, &key),
            several => {
                values
                    + &writer::union(several.iter().map(|branch| self.writer.group(branch, &key)))
            }
        }
    }

    fn halves(self) -> Option<[Self; 2]> {
        if self.branches.len() > 1 {
            let (left, right) = self.branches.split_at(self.branches.len() / 2);
            return Some([
                Self { branches: left, ..self },
                Self { branches: right, first: self.first + left.len(), ..self },
            ]);
        }
        let (left, right) = self.keys.split_at(self.keys.len() / 2);
        (!left.is_empty()).then_some([Self { keys: left, ..self }, Self { keys: right, ..self }])
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    rows: usize,
    has_end: bool,
    ends_with_end: bool,
}

impl Retrieval<'_> {
    fn whole<'a>(&'a self, keys: &'a [Row]) -> Part<'a> {
        Part {
            first: 0,
            branches: &self.branches,
            keys,
            writer: Writer { filters: true },
            plain: false,
        }
    }

    pub async fn all(&self, keys: &[Row]) -> Result<()> {
        let (plain, awkward): (Vec<_>, Vec<_>) =
            keys.iter().cloned().partition(|key| key.terms().all(is_plainly_writable));
        if !plain.is_empty() || keys.is_empty() {
            self.get(self.whole(&plain)).await?;
        }
        for key in awkward.chunks(1) {
            self.get(Part { plain: true, ..self.whole(key) }).await?;
        }
        Ok(())
    }

    /// Some rows, for a consumer that will probably need no more. Says whether they were all.
    pub async fn first(&self, keys: &[Row], limit: usize) -> Result<bool> {
        let part = self.whole(keys);
        let text = format!(
            "{} LIMIT {limit}",
            writer::select(&writer::columns(part.branches), &part.body())
        );
        match self.send(part, text, &mut |_| {}).await {
            Ok(tally) => Ok(self.expected == Some(tally.rows)),
            Err(error) if error.is_refusal() => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// The matches that hold a blank node. They are of use only if one response has them all.
    pub async fn blank_matches(&self) -> Result<()> {
        let part = self.whole(&[]);
        let groups = self.branches.iter().map(|branch| {
            let tests: Vec<_> =
                branch.names().iter().map(|name| format!("isBlank({name})")).collect();
            format!("{}FILTER({}) ", part.writer.group(branch, &Row::default()), tests.join(" || "))
        });
        let body = format!("{} UNION {}", writer::union(groups), writer::tagged("", END));
        let text = format!(
            "{} LIMIT {MAX_BLANK_ROWS}",
            writer::select(&writer::columns(&self.branches), &body)
        );
        let whole = match self.send(part, text, &mut |_| {}).await {
            Ok(tally) => tally.rows < MAX_BLANK_ROWS && self.is_whole(tally, true).await?,
            Err(error) if error.is_refusal() => false,
            Err(error) => return Err(error),
        };
        if !whole {
            let cause =
                "its blank nodes do not fit in one response, so joins through them may be missing";
            self.client.warn(WarningCode::BlankNodes, cause);
        }
        Ok(())
    }

    fn get<'a>(&'a self, mut part: Part<'a>) -> LocalBoxFuture<'a, Result<()>> {
        Box::pin(async move {
            let endpoint = self.endpoint;
            part.plain |= endpoint.plain_only.get();
            let too_large =
                part.keys.len() > endpoint.max_keys.get() || part.plain && part.halves().is_some();
            let has_filters = part.writer.filters
                && part.branches.iter().any(|b| !b.lookup.subexpression.filters.is_empty());
            if !too_large {
                match self.attempt(part).await {
                    Ok(true) => return Ok(()),
                    Ok(false) if part.halves().is_none() || endpoint.page_length() <= 2 => {
                        return self.page(part).await;
                    }
                    Ok(false) => self.client.meter.note("split-block"),
                    Err(error) if !error.is_refusal() || part.plain => return Err(error),
                    Err(_) if has_filters => {
                        return self.get(Part { writer: Writer { filters: false }, ..part }).await;
                    }
                    Err(_) if part.halves().is_none() => {
                        self.client.meter.note("simpler-query");
                        self.get(Part { plain: true, ..part }).await?;
                        // One literal that the endpoint dislikes says nothing about other requests.
                        endpoint.plain_only.set(
                            !part.keys.iter().flat_map(Row::terms).any(Term::is_literal)
                                && !part.keys.is_empty(),
                        );
                        return Ok(());
                    }
                    Err(error) => {
                        self.client.meter.note("split-block");
                        if part.branches.len() == 1 && matches!(error.status, Some(413 | 414)) {
                            endpoint
                                .max_keys
                                .update(|limit| limit.min(part.keys.len().div_ceil(2)));
                        }
                    }
                }
            }
            for half in part.halves().into_iter().flatten() {
                self.get(half).await?;
            }
            Ok(())
        })
    }

    /// Says whether the response held every match.
    async fn attempt(&self, part: Part<'_>) -> Result<bool> {
        let marked = !part.plain && self.expected.is_none();
        let body = if marked {
            format!("{{ {} }} UNION {}", part.body(), writer::tagged("", END))
        } else {
            part.body()
        };
        let mut text = writer::select(&writer::columns(part.branches), &body);
        let limit = self.client.options.page_size;
        if marked && self.sorted && !self.endpoint.keeps_union_order.get() {
            text += " ORDER BY ?t";
        }
        text.extend(limit.map(|limit| format!(" LIMIT {limit}")));
        let tally = self.send(part, text, &mut |_| {}).await?;
        if limit.is_some_and(|limit| tally.rows >= limit) {
            return Ok(tally.ends_with_end && self.sorted || self.expected == Some(tally.rows));
        }
        self.is_whole(tally, marked).await
    }

    async fn is_whole(&self, tally: Tally, marked: bool) -> Result<bool> {
        // Endpoints may reorder the branches of a UNION, and the mark may then land just at the cap.
        let mark_was_last = self.sorted
            || self.endpoint.keeps_union_order.get()
            || self.branches.len() == 1 && tally.rows > 1;
        if tally.ends_with_end && mark_was_last || self.expected == Some(tally.rows) {
            return Ok(true);
        }
        if marked && !tally.has_end {
            let capped = self.endpoint.row_cap.note_cap(tally.rows);
            if !capped {
                self.client.warn(
                    WarningCode::PartialResult,
                    "it ended a result early, though not at a row limit",
                );
            }
            return Ok(!capped);
        }
        let capped = self.endpoint.may_be_capped(self.client, tally.rows).await?;
        if !capped && self.expected.is_some_and(|rows| tally.rows < rows) {
            // Either the data has changed since the probe, or the endpoint gave up halfway.
            let patterns: Vec<_> =
                self.branches.iter().map(|b| b.lookup.subexpression.clone()).collect();
            let fresh = self
                .endpoint
                .probe_all(self.client, &patterns, ProbeOptions { rough: true, sample_all: false })
                .await?;
            if fresh.iter().any(|probe| probe.count > tally.rows as u64) {
                self.client
                    .warn(WarningCode::PartialResult, "it gave fewer rows than it has counted");
            }
        }
        Ok(!capped)
    }

    /// Pages need an order. It stands in a subquery, because Virtuoso refuses a far OFFSET beside it.
    async fn page(&self, part: Part<'_>) -> Result<()> {
        if part.branches.len() > 1 {
            for half in part.halves().into_iter().flatten() {
                Box::pin(self.page(half)).await?;
            }
            return Ok(());
        }
        self.client.meter.note("paging");
        let names = format!("?{}", writer::columns(part.branches).join(" ?"));
        let ordered = format!(
            "SELECT {names} {{ {{ SELECT DISTINCT {names} {{ {} }} ORDER BY {names} }} }}",
            part.body()
        );
        let (mut offset, mut seen) = (0, FxHashSet::default());
        let cause = loop {
            let length = self.endpoint.page_length();
            let mut page = FxHashSet::default();
            let text = format!("{ordered} LIMIT {length} OFFSET {offset}");
            let rows = match self
                .send(part, text, &mut |row| page.extend([row.fingerprint()]))
                .await
            {
                Ok(tally) => tally.rows,
                Err(error) if error.is_refusal() => break "it refuses to give the rest in pages",
                Err(error) => return Err(error),
            };
            // A row on two pages has taken the place of one that is on none.
            if !page.is_disjoint(&seen) {
                break "its pages overlap";
            }
            if rows < length && !self.endpoint.may_be_capped(self.client, rows).await? {
                return Ok(());
            }
            seen.extend(page);
            offset += rows;
        };
        self.client.warn(
            WarningCode::Truncated,
            &format!("it cut a result off at its row limit, and {cause}"),
        );
        Ok(())
    }

    async fn send(&self, part: Part<'_>, text: String, see: &mut dyn FnMut(&Row)) -> Result<Tally> {
        let tally = Rc::new(Cell::new(Tally::default()));
        let restarted = tally.clone();
        let query = super::select_query(text, &writer::columns(part.branches));
        let mut batches = self.endpoint.request(
            self.client,
            &query,
            self.purpose,
            Rc::new(move || restarted.set(Tally::default())),
        );
        let key = part.substituted();
        while let Some(batch) = batches.try_next().await? {
            let mut sorted = vec![Vec::new(); part.branches.len()];
            for received in &batch {
                let is_end = received.get(0).is_some_and(|tag| tag.text() == END);
                tally.update(|t| Tally {
                    rows: t.rows + 1,
                    has_end: t.has_end || is_end,
                    ends_with_end: is_end,
                });
                if let Some(index) =
                    writer::branch_of(received).filter(|&index| index < sorted.len())
                {
                    see(received);
                    sorted[index].extend(part.branches[index].row(received, &key));
                }
            }
            for (index, rows) in sorted.into_iter().enumerate().filter(|(_, rows)| !rows.is_empty())
            {
                self.out.emit((part.first + index, rows)).await;
            }
        }
        self.endpoint.row_cap.note_response(tally.get().rows);
        Ok(tally.get())
    }
}
