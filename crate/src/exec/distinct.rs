use crate::model::{Rows, VarSet};
use futures::TryStreamExt;
use rustc_hash::FxHashSet;

pub fn distinct(variables: VarSet, input: Rows) -> Rows {
    let mut seen = FxHashSet::default();
    Box::pin(input.map_ok(move |mut batch| {
        batch.retain(|row| seen.insert(row.fingerprint_of(&variables)));
        batch
    }))
}
