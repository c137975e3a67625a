//! Bind requests: one key at a time for TPF, a block in `values` for brTPF, and stars for both.

use super::Fragments;
use super::paging::pages_after;
use crate::http::{Client, Purpose};
use crate::model::{Emitter, Quad, QuadPattern, Result, Row, Slot, Subexpression};
use crate::source::{Block, Lookup};
use futures::TryStreamExt;
use futures::future::LocalBoxFuture;
use std::rc::Rc;

type Out = Emitter<(usize, Vec<Row>)>;

/// One block of a bind join, on its way to becoming requests.
pub struct Binding<'a> {
    pub source: &'a Rc<Fragments>,
    pub client: &'a Client,
    pub out: &'a Out,
    pub block: &'a Block,
}

impl Binding<'_> {
    pub async fn run(&self) -> Result<()> {
        let Block { lookups, keys, .. } = self.block;
        if lookups.len() > 1 && self.star().await? {
            return Ok(());
        }
        for (index, lookup) in lookups.iter().enumerate() {
            self.look_up(lookup, keys, &[index]).await?;
        }
        Ok(())
    }

    /// Asks for the subjects' triples with any predicate or, in a block, with those of the star.
    /// Returns false if the patterns are better asked for one by one.
    async fn star(&self) -> Result<bool> {
        let Block { lookups, keys, .. } = self.block;
        let patterns: Vec<_> =
            lookups.iter().filter_map(|lookup| lookup.subexpression.as_pattern()).collect();
        let (Some(first), Some(key)) = (patterns.first(), keys.first()) else { return Ok(false) };
        let any = QuadPattern { triple: [0, 1, 2].map(Slot::Var), graph: first.graph.clone() };
        let all: Vec<_> = (0..lookups.len()).collect();
        if keys.len() > 1 {
            let predicates = || patterns.iter().filter_map(|pattern| pattern.triple[1].term());
            let pairs: Vec<_> = keys
                .iter()
                .flat_map(|key| predicates().map(|p| key.clone().with(1, p.clone())))
                .collect();
            let lookup = Lookup { subexpression: Subexpression::of(&any), variables: vec![0, 1] };
            return self.look_up(&lookup, &pairs, &all).await.map(|()| true);
        }
        for url in self.source.urls(&any, key) {
            let mut pages = self.source.clone().pages(
                self.client.clone(),
                url,
                None,
                Purpose::Bind,
                !self.block.limited,
            );
            while let Some(page) = pages.try_next().await? {
                self.emit(&page.quads, &all).await;
                let more = pages_after(page.count, page.quads.len());
                if page.next.is_some() && more.is_none_or(|pages| pages >= lookups.len() as u64) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// `serves` are the block's lookups that the triples are matched against.
    fn look_up<'b>(
        &'b self,
        lookup: &'b Lookup,
        keys: &'b [Row],
        serves: &'b [usize],
    ) -> LocalBoxFuture<'b, Result<()>> {
        Box::pin(async move {
            let Some(pattern) = lookup.subexpression.as_pattern() else { return Ok(()) };
            if keys.len() == 1 || !self.source.takes_values.get() {
                for url in keys.iter().flat_map(|key| self.source.urls(pattern, &lookup.bound(key)))
                {
                    self.follow(url, serves, &|_| true).await?;
                }
                return Ok(());
            }
            if let Some(urls) = self
                .source
                .urls_with_values(lookup, keys)
                .filter(|urls| self.source.are_short(urls))
            {
                let bound: Vec<_> = keys.iter().map(|key| lookup.bound(key)).collect();
                // Stores match `1` with `01`, so only a stray name shows that `values` was ignored.
                let agrees = |key: &Row, row: &Row| {
                    key.bindings().all(|(v, term)| {
                        row.get(v).is_some_and(|t| {
                            t == term
                                || t.is_literal()
                                    && term.is_literal()
                                    && (t.text() == term.text() || t.as_string().is_none())
                        })
                    })
                };
                let asked = |quad: &Quad| {
                    pattern
                        .matches(quad)
                        .is_none_or(|row| bound.iter().any(|key| agrees(key, &row)))
                };
                let mut done = true;
                for url in urls {
                    let length = url.len();
                    done &= match self.follow(url, serves, &asked).await {
                        Err(error) if error.is_refusal() => {
                            self.client.meter.note("split-block");
                            self.source.max_url_length.update(|limit| limit.min(length * 3 / 4));
                            false
                        }
                        outcome => outcome?,
                    };
                }
                if done {
                    return Ok(());
                }
            }
            let (first, second) = keys.split_at(keys.len() / 2);
            self.look_up(lookup, first, serves).await?;
            self.look_up(lookup, second, serves).await
        })
    }

    /// Reads a fragment to its end, unless it holds a triple that was not `asked` for.
    async fn follow(
        &self,
        url: String,
        serves: &[usize],
        asked: &dyn Fn(&Quad) -> bool,
    ) -> Result<bool> {
        // The count of a fragment with `values` is extrapolated, so its pages are not foreseen.
        let remaining = url.contains("values=").then_some(0);
        let mut pages = self.source.clone().pages(
            self.client.clone(),
            url,
            remaining,
            Purpose::Bind,
            !self.block.limited,
        );
        while let Some(page) = pages.try_next().await? {
            self.emit(&page.quads, serves).await;
            if page.next.is_some() && !page.quads.iter().all(asked) {
                self.source.takes_values.set(false);
                return Ok(false);
            }
        }
        Ok(true)
    }

    async fn emit(&self, quads: &[Quad], serves: &[usize]) {
        for &index in serves {
            let rows = self.block.lookups[index].subexpression.matches(quads);
            self.out.emit((index, rows)).await;
        }
    }
}
