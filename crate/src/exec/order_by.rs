use super::expression::SortKey;
use super::scope::Run;
use crate::model::{OrderKey, Row, Rows, generate};
use futures::TryStreamExt;
use std::cmp::Ordering;

/// With `top`, only that many rows are kept as the input streams by.
pub fn order_by(run: Run, keys: Vec<OrderKey>, top: Option<usize>, mut input: Rows) -> Rows {
    generate(|out| async move {
        let sort = |rows: &mut Vec<(Vec<SortKey>, Row)>| {
            rows.sort_by(|(a, _), (b, _)| {
                let orders = a
                    .iter()
                    .zip(b)
                    .zip(&keys)
                    .map(|((a, b), key)| if key.descending { b.cmp(a) } else { a.cmp(b) });
                orders.into_iter().find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
            });
            rows.truncate(top.unwrap_or(usize::MAX));
        };
        let evaluator = &run.context().evaluator;
        let mut rows = Vec::new();
        while let Some(batch) = input.try_next().await? {
            let keyed = |row: Row| {
                (
                    keys.iter()
                        .map(|key| SortKey::of(evaluator.value(&key.expression, &row)))
                        .collect(),
                    row,
                )
            };
            rows.extend(batch.into_iter().map(keyed));
            if top.is_some_and(|top| rows.len() / 2 > top) {
                sort(&mut rows);
            }
        }
        sort(&mut rows);
        let mut batch = Vec::new();
        for (_, row) in rows {
            out.push(&mut batch, row).await;
        }
        out.emit(batch).await;
        Ok(())
    })
}
