//! OPTIONAL. Matches stream out at once; rows without one follow when their chunk is done.

use super::chunks::{in_chunks, mark, tagged, unmatched};
use super::scope::Run;
use crate::model::{Rows, generate};
use crate::plan::Subplan;
use futures::TryStreamExt;

pub fn left_join(run: Run, Subplan { pipeline, tag, wanted }: Subplan, input: Rows) -> Rows {
    in_chunks(&run.clone(), wanted, input, move |chunk| {
        let mut matches = run.run(&pipeline, tagged(&chunk, tag));
        generate(|out| async move {
            let mut matched = vec![false; chunk.len()];
            while let Some(batch) = matches.try_next().await? {
                mark(&mut matched, &batch, tag);
                out.emit(batch).await;
            }
            out.emit(unmatched(chunk, matched)).await;
            Ok(())
        })
    })
}
