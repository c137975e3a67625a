//! Lazy streams, written as `async` blocks: pulling runs the block, dropping cancels it.

use super::{Result, Row};
use futures::future::{LocalBoxFuture, poll_fn};
use futures::stream::{self, LocalBoxStream};
use std::cell::Cell;
use std::rc::Rc;
use std::task::Poll;

/// A fallible stream. It ends after its first error.
pub type Flow<T> = LocalBoxStream<'static, Result<T>>;

/// Rows travel in batches.
pub type Rows = Flow<Vec<Row>>;

/// The size at which an operator that multiplies rows hands a batch on.
pub const BATCH_ROWS: usize = 1024;

pub fn rows_of(rows: Vec<Row>) -> Rows {
    Box::pin(stream::iter((!rows.is_empty()).then_some(Ok(rows))))
}

/// The producing end of [`generate`]. It serves one `emit` at a time.
pub struct Emitter<T>(Rc<Cell<Option<T>>>);

impl<T> Emitter<T> {
    /// Returns when the consumer asks for the item after this one.
    pub async fn emit(&self, item: T) {
        self.0.set(Some(item));
        let mut taken = false;
        poll_fn(
            |_| if std::mem::replace(&mut taken, true) { Poll::Ready(()) } else { Poll::Pending },
        )
        .await;
    }
}

impl Emitter<Vec<Row>> {
    /// Adds a row to `batch`, and emits the batch if that fills it.
    pub async fn push(&self, batch: &mut Vec<Row>, row: Row) {
        batch.push(row);
        if batch.len() >= BATCH_ROWS {
            self.flush(batch).await;
        }
    }

    pub async fn flush(&self, batch: &mut Vec<Row>) {
        if !batch.is_empty() {
            self.emit(std::mem::take(batch)).await;
        }
    }
}

pub fn generate<T: 'static, F>(body: impl FnOnce(Emitter<T>) -> F) -> Flow<T>
where
    F: Future<Output = Result<()>> + 'static,
{
    let slot = Rc::new(Cell::new(None));
    drive(Box::pin(body(Emitter(slot.clone()))), slot)
}

fn drive<T: 'static>(
    body: LocalBoxFuture<'static, Result<()>>,
    slot: Rc<Cell<Option<T>>>,
) -> Flow<T> {
    let mut body = Some(body);
    Box::pin(stream::poll_fn(move |cx| {
        let Some(running) = &mut body else { return Poll::Ready(None) };
        match running.as_mut().poll(cx) {
            Poll::Pending => slot.take().map_or(Poll::Pending, |item| Poll::Ready(Some(Ok(item)))),
            Poll::Ready(outcome) => {
                body = None;
                Poll::Ready(outcome.err().map(Err))
            }
        }
    }))
}
