use super::scope::Run;
use crate::model::{Expression, Rows};
use futures::TryStreamExt;

pub fn filter(run: Run, condition: Expression, input: Rows) -> Rows {
    Box::pin(input.map_ok(move |mut batch| {
        batch.retain(|row| run.context().evaluator.truth(&condition, row) == Some(true));
        batch
    }))
}
