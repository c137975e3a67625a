//! MINUS removes a row if the right side has a compatible one that shares a variable with it.

use super::chunks::{in_chunks, unmatched};
use super::exists::have_matches;
use super::scope::Run;
use crate::model::{Row, Rows, VarSet, generate};
use crate::plan::Subplan;
use futures::TryStreamExt;
use rustc_hash::FxHashMap;

/// Where a shared variable is certain, any match will do, and bindings can go to the sources.
pub fn anti_join(run: Run, subplan: Subplan, input: Rows) -> Rows {
    in_chunks(&run.clone(), subplan.wanted, input, move |chunk| {
        let (run, subplan) = (run.clone(), subplan.clone());
        generate(|out| async move {
            let matched = have_matches(&run, &subplan, &chunk).await?;
            out.emit(unmatched(chunk, matched)).await;
            Ok(())
        })
    })
}

pub fn minus(mut left: Rows, mut right: Rows, shared: VarSet) -> Rows {
    generate(|out| async move {
        // Each right row is filed under each of its shared bindings.
        let mut by_binding: FxHashMap<u128, Vec<Row>> = FxHashMap::default();
        while let Some(batch) = right.try_next().await? {
            for row in batch.iter().map(|row| row.project(&shared)) {
                for (variable, _) in row.bindings() {
                    by_binding
                        .entry(row.fingerprint_of(&[variable]))
                        .or_default()
                        .push(row.clone());
                }
            }
        }
        while let Some(mut batch) = left.try_next().await? {
            batch.retain(|row| {
                let candidates = shared
                    .iter()
                    .filter_map(|&variable| by_binding.get(&row.fingerprint_of(&[variable])));
                !candidates.flatten().any(|other| row.is_compatible(other))
            });
            out.emit(batch).await;
        }
        Ok(())
    })
}
