//! GROUP BY. Rows are folded into their groups as they arrive.

use super::expression::Accumulator;
use super::scope::Run;
use crate::model::{Aggregate, Row, Rows, Var, generate};
use futures::TryStreamExt;
use rustc_hash::FxHashMap;

pub fn group(run: Run, keys: Vec<Var>, aggregates: Vec<Aggregate>, mut input: Rows) -> Rows {
    generate(|out| async move {
        let evaluator = &run.context().evaluator;
        let start = |row: &Row| {
            (
                row.project(&keys),
                aggregates.iter().map(|_| Accumulator::default()).collect::<Vec<_>>(),
            )
        };
        let mut groups = FxHashMap::default();
        if keys.is_empty() {
            groups.insert(Row::default().fingerprint(), start(&Row::default()));
        }
        while let Some(batch) = input.try_next().await? {
            for row in batch {
                let (_, accumulators) =
                    groups.entry(row.fingerprint_of(&keys)).or_insert_with(|| start(&row));
                for (accumulator, aggregate) in accumulators.iter_mut().zip(&aggregates) {
                    accumulator.add(aggregate, &row, evaluator);
                }
            }
        }
        let mut batch = Vec::new();
        for (mut row, accumulators) in groups.into_values() {
            for (accumulator, aggregate) in accumulators.into_iter().zip(&aggregates) {
                if let Some(value) = accumulator.finish(aggregate, evaluator) {
                    row.set(aggregate.variable, value);
                }
            }
            if let Some(row) = row.merge(&run.seed) {
                out.push(&mut batch, row).await;
            }
        }
        out.emit(batch).await;
        Ok(())
    })
}
