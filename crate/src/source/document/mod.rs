//! An RDF document, held in memory.

use super::{Block, Capabilities, Language, Matches, Probe, ProbeOptions, Source, rdf};
use crate::http::Client;
use crate::model::{BlankScope, Quad, Result, Rows, Subexpression, Term, rows_of};
use futures::future::LocalBoxFuture;
use std::rc::Rc;

pub struct Document {
    quads: Vec<Quad>,
}

impl Document {
    pub fn new(quads: Vec<oxrdf::Quad>, identity: u64) -> Self {
        let term = |term| rdf::scoped(term, BlankScope { source: identity, response: None });
        Self { quads: quads.into_iter().map(|quad| rdf::convert(quad, &term)).collect() }
    }
}

impl Source for Document {
    fn capabilities(&self) -> Capabilities {
        Capabilities {
            name: "document",
            language: Language::TriplePattern,
            block_size: usize::MAX,
            max_block_size: usize::MAX,
            page_size: usize::MAX,
            rows_per_request: usize::MAX,
        }
    }

    fn probe(
        self: Rc<Self>,
        _: Client,
        patterns: Vec<Rc<Subexpression>>,
        _: ProbeOptions,
    ) -> LocalBoxFuture<'static, Result<Vec<Probe>>> {
        let probe = |pattern: &Rc<Subexpression>| {
            let rows = pattern.matches(&self.quads);
            Probe { count: rows.len() as u64, rows, complete: true, ..Probe::default() }
        };
        Box::pin(std::future::ready(Ok(patterns.iter().map(probe).collect())))
    }

    fn scan(
        self: Rc<Self>,
        _: Client,
        subexpression: Rc<Subexpression>,
        _: Option<Rc<Probe>>,
        _: Option<usize>,
    ) -> Rows {
        rows_of(subexpression.matches(&self.quads))
    }

    fn bind(self: Rc<Self>, _: Client, block: Block) -> Matches {
        let lookups = block.lookups.into_iter().enumerate();
        Box::pin(futures::stream::iter(
            lookups.map(move |(i, lookup)| Ok((i, lookup.subexpression.matches(&self.quads)))),
        ))
    }

    /// One pass over the document serves all keys, so it is always scanned.
    fn can_name(&self, _: &Term) -> bool {
        false
    }

    fn weight(&self) -> usize {
        self.quads.len()
    }

    fn caches_probes(&self) -> bool {
        false
    }
}
