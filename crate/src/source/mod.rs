//! The interfaces through which data is reached. Each states its language and its costs through
//! [`Source`]; nothing outside this folder knows which interface it is talking to.

mod cache;
mod declaration;
mod discover;
mod document;
mod endpoint;
mod fragments;
mod member;
mod rdf;
mod terms;

pub use cache::Cache;
pub use member::Member;
pub use terms::{is_plainly_writable, values_clause};

use crate::http::Client;
use crate::model::{Code, Error, Flow, Form, Result, Row, Rows, Subexpression, Term, Var, rows_of};
use futures::future::LocalBoxFuture;
use std::rc::Rc;

/// The queries that an interface evaluates in one request. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    TriplePattern,
    TriplePatternWithValues,
    Sparql,
}

/// An interface's language and costs.
#[derive(Clone, Copy, Debug)]
pub struct Capabilities {
    /// For reports only.
    pub name: &'static str,
    pub language: Language,
    /// The paper's number of bindings in a request.
    pub block_size: usize,
    /// The number to which adaptive blocks may grow.
    pub max_block_size: usize,
    pub page_size: usize,
    /// The rows that take as long to transfer as one more request takes.
    pub rows_per_request: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct ProbeOptions {
    /// Counting may stop early, as a rough figure will do.
    pub rough: bool,
    /// The query has a LIMIT, so a few rows of any pattern may be all that it needs.
    pub sample_all: bool,
}

/// What a source holds for one pattern.
#[derive(Clone, Debug, Default)]
pub struct Probe {
    /// Zero only if nothing matches.
    pub count: u64,
    /// There may be any number of matches beyond `count`.
    pub open_ended: bool,
    /// Matches that came with the count.
    pub rows: Vec<Row>,
    /// `rows` are all the matches.
    pub complete: bool,
    /// Where the source can go on after `rows`, in its own terms.
    pub continuation: Option<String>,
}

/// A subexpression, and the variables to which a block's keys give values.
#[derive(Clone)]
pub struct Lookup {
    pub subexpression: Rc<Subexpression>,
    pub variables: Vec<Var>,
}

impl Lookup {
    /// The key as a row of the subexpression's variables.
    pub fn bound(&self, key: &Row) -> Row {
        Row::default().extended(&self.variables, key).unwrap_or_default()
    }
}

/// One request's worth of a bind join: several lookups, if they form a star, with the same keys.
#[derive(Clone)]
pub struct Block {
    pub lookups: Vec<Lookup>,
    pub keys: Vec<Row>,
    /// The consumer may well stop after the first rows.
    pub limited: bool,
}

/// Rows of the lookup or subexpression with this index.
pub type Matches = Flow<(usize, Vec<Row>)>;

/// A query in SPARQL, for a source that speaks it.
#[derive(Clone, Debug)]
pub struct Delegation {
    pub text: String,
    pub form: Form,
    /// The variables that make up the columns of the rows.
    pub columns: Vec<String>,
    /// The most rows that the query can have.
    pub limit: Option<usize>,
}

pub enum Answer {
    Rows(Vec<Row>),
    /// The server's row cap may have cut off the rest.
    Truncated,
    /// The query is fine, but beyond this endpoint.
    Declined(Error),
}

/// Rows from a source hold the subexpression's variables. They may repeat, and may include matches
/// that were not asked for: the engine joins them with its bindings and drops duplicates.
pub trait Source {
    fn capabilities(&self) -> Capabilities;

    /// Gives one probe for each pattern.
    fn probe(
        self: Rc<Self>,
        client: Client,
        patterns: Vec<Rc<Subexpression>>,
        options: ProbeOptions,
    ) -> LocalBoxFuture<'static, Result<Vec<Probe>>>;

    /// All matches, but perhaps not the probe's own rows. `wanted` says how many are likely needed.
    fn scan(
        self: Rc<Self>,
        client: Client,
        subexpression: Rc<Subexpression>,
        probe: Option<Rc<Probe>>,
        wanted: Option<usize>,
    ) -> Rows;

    /// The matches that are compatible with one of the keys.
    fn bind(self: Rc<Self>, client: Client, block: Block) -> Matches;

    /// For [`Language::Sparql`]: at most `limit` of those matches, from one request.
    fn sample(
        self: Rc<Self>,
        _client: Client,
        _lookup: Lookup,
        _keys: Vec<Row>,
        _limit: usize,
    ) -> Rows {
        rows_of(Vec::new())
    }

    /// Whether [`Source::bind`] can take this term in a key.
    fn can_name(&self, term: &Term) -> bool;

    /// How many of the first keys fit in one request for so many lookups; at least one.
    fn fit(&self, keys: &[Row], _lookups: usize) -> usize {
        keys.len()
    }

    /// Whether looking these up together is likely to take no more requests than one of them.
    fn joins_star(&self, _lookup: &Lookup, _sibling: &Lookup) -> bool {
        false
    }

    /// The rows that are held in memory for as long as the source is cached.
    fn weight(&self) -> usize {
        1
    }

    /// False if probes cost nothing. They then always agree with the data that is held.
    fn caches_probes(&self) -> bool {
        true
    }

    /// Every match that holds a blank node, out of one response, so that the labels agree.
    fn blank_matches(
        self: Rc<Self>,
        _client: Client,
        _subexpressions: Vec<Rc<Subexpression>>,
    ) -> Option<Matches> {
        None
    }

    /// For [`Language::Sparql`].
    fn delegate(self: Rc<Self>, client: Client, _query: Delegation) -> Flow<Answer> {
        let error = client.error(Code::Unsupported, "it does not evaluate SPARQL");
        Box::pin(futures::stream::iter([Err(error)]))
    }
}
