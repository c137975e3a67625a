use super::expression::Evaluator;
use crate::http::{Client, Session};
use crate::model::{Algebra, Code, Error, Query, Result, Row, Term, WarningCode};
use crate::source::{Cache, Member};
use futures::FutureExt;
use futures::future::{LocalBoxFuture, Shared};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// Work that is done once, however many operators ask for it.
pub type Once<T> = Shared<LocalBoxFuture<'static, Result<T>>>;

/// What all operators of one query share.
pub struct Context {
    pub query: Query,
    pub session: Rc<Session>,
    pub evaluator: Evaluator,
    pub federation: Vec<Rc<Member>>,
    cache: Rc<Cache>,
    services: RefCell<FxHashMap<u128, Once<Rc<Member>>>>,
    /// For each source, the response from which its blank nodes in this query's rows come.
    blank_responses: RefCell<FxHashMap<u64, u64>>,
}

impl Context {
    pub fn new(query: Query, session: Rc<Session>, cache: Rc<Cache>) -> Result<Self> {
        let federation = Member::federation(&session, &cache)?;
        let evaluator =
            Evaluator::new(query.base_iri.clone(), session.options.query_timestamp.as_deref());
        Ok(Self {
            query,
            session,
            evaluator,
            federation,
            cache,
            services: RefCell::default(),
            blank_responses: RefCell::default(),
        })
    }

    /// A pattern with nowhere to match is a forgotten option far more often than an empty dataset.
    pub fn check_has_sources(&self) -> Result<()> {
        let algebra = &self.query.algebra;
        if self.federation.is_empty()
            && !algebra.patterns().is_empty()
            && !algebra.any(&|part| matches!(part, Algebra::Service(_)))
        {
            return Err(Error::new(
                Code::InvalidSource,
                "The query has no sources: list some in `sources`, or use SERVICE",
            ));
        }
        Ok(())
    }

    /// The target of a SERVICE, opened.
    pub fn service(&self, iri: &Term) -> Once<Rc<Member>> {
        let open = || {
            let member = Member::service(&self.session, &self.cache, iri.text(), &self.federation);
            async move {
                let member = member?;
                member.open().await.map(|_| member)
            }
            .boxed_local()
            .shared()
        };
        self.services.borrow_mut().entry(iri.hash()).or_insert_with(open).clone()
    }

    /// Lets a source's rows into the query. If blank nodes come from two of its responses, nobody
    /// can say which of them are the same.
    pub fn admit(&self, client: &Client, rows: &[Row]) {
        for scope in rows.iter().flat_map(Row::terms).filter_map(Term::blank_scope) {
            if let Some(response) = scope.response
                && *self.blank_responses.borrow_mut().entry(scope.source).or_insert(response)
                    != response
            {
                return self.warn_of_blanks(client);
            }
        }
    }

    pub fn warn_of_blanks(&self, client: &Client) {
        let cause = "its blank nodes cannot be recognised from one response to the next, so rows may be missing or repeated";
        client.warn(WarningCode::BlankNodes, cause);
    }
}
