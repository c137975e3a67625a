//! Queries that are sent as they are. Their rows form a bag, so a retry must not repeat any.

use super::Endpoint;
use crate::http::{Client, Purpose};
use crate::model::{Bag, Code, Emitter, Form, Result, Row, Term};
use crate::source::{Answer, Delegation};
use futures::StreamExt;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Virtuoso 7.2.5 answers ASK with a row that binds this variable.
const ASK_COLUMN: &str = "__ASK_RETVAL";

/// How Virtuoso refuses a path without a start, and an OFFSET far into sorted rows.
const LIMITATIONS: [&str; 2] = ["Virtuoso 37000 Error TR", "Error SR353"];

impl Endpoint {
    pub(super) async fn answer(
        self: Rc<Self>,
        client: Client,
        mut query: Delegation,
        out: Emitter<Answer>,
    ) -> Result<()> {
        if query.form == Form::Ask {
            query.columns = vec![ASK_COLUMN.into()];
        }
        let (bag, received) = (Rc::new(RefCell::new(Bag::default())), Rc::new(Cell::new(0)));
        let (bag_, received_) = (bag.clone(), received.clone());
        let restart = Rc::new(move || {
            bag_.borrow_mut().replay();
            received_.set(0);
        });
        let mut batches = self.request(&client, &query, Purpose::Query, restart);
        while let Some(batch) = batches.next().await {
            let mut rows = match batch {
                Err(error) if LIMITATIONS.iter().any(|mark| error.message.contains(mark)) => {
                    out.emit(Answer::Declined(error)).await;
                    return Ok(());
                }
                batch => batch?,
            };
            received.update(|count| count + rows.len());
            if query.form == Form::Ask {
                rows.retain(|row| {
                    row.get(0).map(Term::text).is_none_or(|value| value == "1" || value == "true")
                });
                rows.fill(Row::default());
            }
            rows.retain(|row| bag.borrow_mut().is_new(row));
            out.emit(Answer::Rows(rows)).await;
        }
        if !bag.borrow().is_replayed() {
            let cause = "its response broke off, and the next gave other rows, so the two cannot be pieced together";
            return Err(client.error(Code::BadResponse, cause));
        }
        let rows = received.get();
        if query.form != Form::Ask && query.limit.is_none_or(|limit| rows < limit) {
            // A cap counts solutions, and each of those may give several triples.
            let capped = self.may_be_capped(&client, rows).await?;
            if capped
                || query.form == Form::Graph && self.row_cap.known().is_some_and(|cap| cap <= rows)
            {
                out.emit(Answer::Truncated).await;
            }
        }
        Ok(())
    }
}
