//! OPTIONAL. Matches stream out at once; rows without one follow when their chunk is done.

use super::chunks::{in_flowing_chunks, mark, tagged, unmatched};
use super::scope::Run;
use crate::model::{Row, Rows, generate};
use crate::plan::Subplan;
use futures::{StreamExt, TryStreamExt, stream};
use std::cell::RefCell;
use std::rc::Rc;

/// A chunk that is still arriving, and the rows of it that the optional part has read.
struct Chunk {
    unread: stream::Fuse<Rows>,
    read: Vec<Row>,
}

pub fn left_join(run: Run, Subplan { pipeline, tag, wanted }: Subplan, input: Rows) -> Rows {
    let outer = run.clone();
    let process = move |rows: Rows| {
        let chunk = Rc::new(RefCell::new(Chunk { unread: rows.fuse(), read: Vec::new() }));
        let reader = |chunk: Rc<RefCell<Chunk>>| -> Rows {
            Box::pin(stream::poll_fn(move |cx| {
                let Chunk { unread, read } = &mut *chunk.borrow_mut();
                unread.poll_next_unpin(cx).map_ok(|batch| {
                    let numbered = tagged(&batch, tag, read.len());
                    read.extend(batch);
                    numbered
                })
            }))
        };
        let (mut matches, mut rest) =
            (run.run(&pipeline, reader(chunk.clone())), reader(chunk.clone()));
        generate(|out| async move {
            let mut matched = Vec::new();
            while let Some(batch) = matches.try_next().await? {
                matched.resize(chunk.borrow().read.len(), false);
                mark(&mut matched, &batch, tag);
                out.emit(batch).await;
            }
            // A pattern that no source matches ends without reading its input.
            while rest.try_next().await?.is_some() {}
            let rows = std::mem::take(&mut chunk.borrow_mut().read);
            matched.resize(rows.len(), false);
            out.emit(unmatched(rows, matched)).await;
            Ok(())
        })
    };
    in_flowing_chunks(&outer, wanted, input, Box::new(process))
}
