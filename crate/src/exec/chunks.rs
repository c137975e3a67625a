//! For operators that must know when a row has had all its matches: they work chunk by chunk.

use super::linger::Linger;
use super::scope::Run;
use crate::model::{Row, Rows, Term, Var, rows_of};
use futures::channel::mpsc;
use futures::stream::{SelectAll, poll_fn};
use futures::{StreamExt, TryFutureExt, TryStreamExt};
use std::rc::Rc;
use std::task::Poll;

const MAX_CHUNK: usize = 4000;
const CHUNKS_AT_A_TIME: usize = 4;

/// Gathers input rows into chunks, and merges what `process` makes of each. Under a LIMIT that
/// wants few rows, chunks start at that size and run one at a time.
pub fn in_chunks(
    run: &Run,
    wanted: Option<usize>,
    input: Rows,
    process: impl Fn(Vec<Row>) -> Rows + 'static,
) -> Rows {
    gather(run, wanted, input, Rc::new(process))
}

fn gather(
    run: &Run,
    wanted: Option<usize>,
    input: Rows,
    process: Rc<dyn Fn(Vec<Row>) -> Rows>,
) -> Rows {
    let whole = move |chunk: Rows| -> Rows {
        let process = process.clone();
        Box::pin(chunk.try_concat().map_ok(move |rows| process(rows)).try_flatten_stream())
    };
    in_flowing_chunks(run, wanted, input, Box::new(whole))
}

/// The same, but the first chunk's rows reach `process` as they come, for a quick first result.
pub fn in_flowing_chunks(
    run: &Run,
    wanted: Option<usize>,
    input: Rows,
    process: Box<dyn Fn(Rows) -> Rows>,
) -> Rows {
    let session = run.session().clone();
    let (mut input, mut gathered, mut linger) = (Some(input), Vec::new(), Linger::default());
    let mut running = SelectAll::<Rows>::new();
    let mut size = wanted.map_or(MAX_CHUNK, |rows| rows.max(1));
    let (sender, receiver) = mpsc::unbounded();
    let (mut first_chunk, mut unstarted, mut sent) = (Some(sender), Some(receiver), 0);
    Box::pin(poll_fn(move |cx| {
        loop {
            if let Poll::Ready(Some(batch)) = running.poll_next_unpin(cx) {
                return Poll::Ready(Some(batch));
            }
            let at_a_time = if size < MAX_CHUNK { 1 } else { CHUNKS_AT_A_TIME };
            if first_chunk.is_none() && running.len() >= at_a_time {
                return Poll::Pending;
            }
            while sent + gathered.len() < size
                && let Some(Poll::Ready(next)) = input.as_mut().map(|rows| rows.poll_next_unpin(cx))
            {
                match next {
                    Some(Ok(batch)) => gathered.extend(batch),
                    Some(Err(error)) => return Poll::Ready(Some(Err(error))),
                    None => input = None,
                }
            }
            let ready = gathered.len().min(size - sent);
            if sent + ready == 0 {
                return if input.is_none() && running.is_empty() {
                    Poll::Ready(None)
                } else {
                    Poll::Pending
                };
            }
            let is_closed = input.is_none() || sent + ready == size || linger.is_over(&session, cx);
            match &first_chunk {
                Some(chunk) if ready > 0 || is_closed => {
                    running.extend(unstarted.take().map(|rows| process(Box::pin(rows))));
                    drop(chunk.unbounded_send(Ok(gathered.drain(..ready).collect())));
                    sent += ready;
                }
                None if is_closed => {
                    running.push(process(rows_of(gathered.drain(..ready).collect())))
                }
                _ => return Poll::Pending,
            }
            if is_closed {
                (first_chunk, sent, size) = (None, 0, size.saturating_mul(4).min(MAX_CHUNK));
            }
        }
    }))
}

/// The rows, each with its index in `tag`. The first has the index `start`.
pub fn tagged(rows: &[Row], tag: Var, start: usize) -> Vec<Row> {
    rows.iter().zip(start..).map(|(row, i)| row.clone().with(tag, Term::tag(i))).collect()
}

/// Marks the rows from which these matches stem.
pub fn mark(matched: &mut [bool], matches: &[Row], tag: Var) {
    for index in matches.iter().filter_map(|row| row.get(tag)).map(Term::tag_index) {
        if let Some(flag) = matched.get_mut(index) {
            *flag = true;
        }
    }
}

pub fn unmatched(rows: Vec<Row>, matched: Vec<bool>) -> Vec<Row> {
    rows.into_iter().zip(matched).filter(|(_, matched)| !matched).map(|(row, _)| row).collect()
}
