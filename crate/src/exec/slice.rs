use crate::model::{Rows, generate};
use futures::TryStreamExt;

pub fn slice(mut offset: usize, limit: Option<usize>, mut input: Rows) -> Rows {
    generate(|out| async move {
        let (mut left, mut batch) = (limit.unwrap_or(usize::MAX), Vec::new());
        while left > 0 {
            out.flush(&mut batch).await;
            let Some(next) = input.try_next().await? else { break };
            let skipped = offset.min(next.len());
            batch = next.into_iter().skip(skipped).take(left).collect();
            offset -= skipped;
            left -= batch.len();
        }
        // The requests stop now, not when the last rows have been read.
        drop(input);
        out.emit(batch).await;
        Ok(())
    })
}
