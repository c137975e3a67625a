//! For operators that must know when a row has had all its matches: they work chunk by chunk.

use super::linger::Linger;
use super::scope::Run;
use crate::model::{Row, Rows, Term, Var};
use futures::StreamExt;
use futures::stream::{SelectAll, poll_fn};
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
    merge_chunks(run, wanted, input, Box::new(process))
}

fn merge_chunks(
    run: &Run,
    wanted: Option<usize>,
    input: Rows,
    process: Box<dyn Fn(Vec<Row>) -> Rows>,
) -> Rows {
    let session = run.session().clone();
    let (mut input, mut gathered, mut linger) = (Some(input), Vec::new(), Linger::default());
    let mut running = SelectAll::<Rows>::new();
    let mut size = wanted.map_or(MAX_CHUNK, |rows| rows.max(1));
    Box::pin(poll_fn(move |cx| {
        loop {
            if let Poll::Ready(Some(batch)) = running.poll_next_unpin(cx) {
                return Poll::Ready(Some(batch));
            }
            if running.len() >= if size < MAX_CHUNK { 1 } else { CHUNKS_AT_A_TIME } {
                return Poll::Pending;
            }
            while gathered.len() < size
                && let Some(Poll::Ready(next)) = input.as_mut().map(|rows| rows.poll_next_unpin(cx))
            {
                match next {
                    Some(Ok(batch)) => gathered.extend(batch),
                    Some(Err(error)) => return Poll::Ready(Some(Err(error))),
                    None => input = None,
                }
            }
            if gathered.is_empty() {
                return if input.is_none() && running.is_empty() {
                    Poll::Ready(None)
                } else {
                    Poll::Pending
                };
            }
            if input.is_some() && gathered.len() < size && !linger.is_over(&session, cx) {
                return Poll::Pending;
            }
            running.push(process(gathered.drain(..size.min(gathered.len())).collect()));
            size = size.saturating_mul(4).min(MAX_CHUNK);
        }
    }))
}

/// The rows, each with its index in `tag`.
pub fn tagged(rows: &[Row], tag: Var) -> Rows {
    crate::model::rows_of(
        rows.iter().enumerate().map(|(i, row)| row.clone().with(tag, Term::tag(i))).collect(),
    )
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
