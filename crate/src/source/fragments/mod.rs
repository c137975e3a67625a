//! Triple Pattern Fragments, with QPF's graphs and brTPF's blocks of bindings.

mod bind;
mod form;
mod page;
mod paging;
mod probe;
mod selector;

use super::{Block, Capabilities, Language, Lookup, Matches, Probe, ProbeOptions, Source};
use crate::http::{Client, Purpose, url};
use crate::model::{Result, Row, Rows, Slot, SourceOptions, Subexpression, Term, generate};
use form::SearchForm;
use futures::TryStreamExt;
use futures::future::LocalBoxFuture;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

const HYDRA: &str = "http://www.w3.org/ns/hydra/core#";
/// What a URL needs beside its `values`.
const URL_RESERVE: usize = 500;

pub struct Fragments {
    /// Known once any page has been read.
    form: OnceCell<SearchForm>,
    customary_form: SearchForm,
    identity: u64,
    is_brtpf: bool,
    /// False also for a declared brTPF server that has been seen to ignore `values`.
    takes_values: Cell<bool>,
    max_url_length: Cell<usize>,
    block_size: Option<usize>,
    page_size: usize,
}

impl Fragments {
    pub fn new(options: &SourceOptions, identity: u64, is_brtpf: bool) -> Self {
        Self {
            form: OnceCell::new(),
            customary_form: SearchForm::customary(&options.value),
            identity,
            is_brtpf,
            takes_values: Cell::new(is_brtpf),
            max_url_length: Cell::new(selector::MAX_URL_LENGTH),
            block_size: options.block_size,
            page_size: options.page_size.unwrap_or(100),
        }
    }

    /// Whether this is a fragment, and not a document that merely describes some server's form.
    pub fn is_start_page(&self, quads: &[oxrdf::Quad], url: &str) -> bool {
        self.learn_form(quads, url);
        self.form
            .get()
            .is_some_and(|form| form.is_served_by(url) || page::Page::describes_itself(quads, url))
    }

    fn learn_form(&self, quads: &[oxrdf::Quad], url: &str) {
        if self.form.get().is_none()
            && let Some(form) = SearchForm::find(quads, url)
        {
            self.form.get_or_init(|| form);
        }
    }

    fn form(&self) -> &SearchForm {
        self.form.get().unwrap_or(&self.customary_form)
    }

    fn are_short(&self, urls: &[String]) -> bool {
        urls.iter().all(|url| url.len() <= self.max_url_length.get())
    }

    fn first_pages(&self, subexpression: &Subexpression) -> Vec<String> {
        subexpression
            .as_pattern()
            .map(|pattern| self.urls(pattern, &Row::default()))
            .unwrap_or_default()
    }
}

fn written_length(term: &Term) -> usize {
    match term.as_iri() {
        Some(iri) => url::form_length(iri) + "%3C%3E".len(),
        None => url::form_length(&term.to_string()),
    }
}

impl Source for Fragments {
    fn capabilities(&self) -> Capabilities {
        let (language, block_size, max_block_size) = match self.takes_values.get() {
            true => (
                Language::TriplePatternWithValues,
                self.block_size.unwrap_or(30),
                self.block_size.unwrap_or(200),
            ),
            false => (Language::TriplePattern, 1, 1),
        };
        let name = if self.is_brtpf { "brtpf" } else { "tpf" };
        Capabilities {
            name,
            language,
            block_size,
            max_block_size,
            page_size: self.page_size,
            rows_per_request: self.page_size,
        }
    }

    fn probe(
        self: Rc<Self>,
        client: Client,
        patterns: Vec<Rc<Subexpression>>,
        _: ProbeOptions,
    ) -> LocalBoxFuture<'static, Result<Vec<Probe>>> {
        Box::pin(self.probe_all(client, patterns))
    }

    fn scan(
        self: Rc<Self>,
        client: Client,
        subexpression: Rc<Subexpression>,
        probe: Option<Rc<Probe>>,
        wanted: Option<usize>,
    ) -> Rows {
        generate(|out| async move {
            self.find_form(&client).await?;
            let (starts, remaining) = match probe.as_deref() {
                Some(Probe { continuation: Some(link), count, rows, .. }) => {
                    (vec![link.clone()], paging::pages_after(Some(*count), rows.len()))
                }
                _ => (self.first_pages(&subexpression), None),
            };
            for start in starts {
                let mut pages = self.clone().pages(
                    client.clone(),
                    start,
                    remaining,
                    Purpose::Scan,
                    wanted.is_none(),
                );
                while let Some(page) = pages.try_next().await? {
                    out.emit(subexpression.matches(&page.quads)).await;
                }
            }
            Ok(())
        })
    }

    fn bind(self: Rc<Self>, client: Client, block: Block) -> Matches {
        generate(|out| async move {
            self.find_form(&client).await?;
            bind::Binding { source: &self, client: &client, out: &out, block: &block }.run().await
        })
    }

    /// Java servers find no literal with a line break, and a name must not read as another term.
    fn can_name(&self, term: &Term) -> bool {
        let text = term.text();
        match term.blank_scope() {
            Some(scope) => scope.source == self.identity && term.skolem_iri().is_some(),
            None if text.len() > 500 && url::encode(text).len() > self.max_url_length.get() => {
                false
            }
            None if term.is_literal() => !text.contains(['\n', '\r']),
            None => text.starts_with(|c: char| c.is_ascii_alphabetic()),
        }
    }

    fn fit(&self, keys: &[Row], lookups: usize) -> usize {
        // In a star, each key is paired with each predicate.
        let pair = if lookups > 1 { 60 } else { 0 };
        let length =
            |key: &Row| key.terms().map(|term| written_length(term) + 1).sum::<usize>() + 6 + pair;
        let mut room = self.max_url_length.get().saturating_sub(URL_RESERVE);
        keys.iter()
            .map_while(|key| room.checked_sub(length(key) * lookups).map(|left| room = left))
            .count()
            .max(1)
    }

    fn joins_star(&self, lookup: &Lookup, sibling: &Lookup) -> bool {
        let graph = |lookup: &Lookup| {
            let pattern = lookup.subexpression.as_pattern()?;
            let by_subject = matches!((pattern.subject(), &lookup.variables[..]), (Slot::Var(s), [key]) if s == key);
            let fixed = pattern.triple[1].term().is_some()
                && pattern.graph_slot().is_none_or(|g| g.term().is_some());
            (by_subject && fixed).then(|| pattern.graph.clone())
        };
        graph(lookup).is_some() && graph(lookup) == graph(sibling)
    }
}
