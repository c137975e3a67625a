//! EXISTS, answered for a chunk of rows at a time.

use super::chunks::{in_chunks, mark, tagged};
use super::scope::Run;
use crate::model::{Result, Row, Rows, Term, Var, VarSet, generate, rows_of};
use crate::plan::Subplan;
use futures::{StreamExt, TryStreamExt, stream};
use rustc_hash::FxHashMap;

/// Rows that are tested at a time, where each needs an evaluation of its own.
const CORRELATED_AT_A_TIME: usize = 16;

pub fn exists(
    run: Run,
    subplan: Subplan,
    into: Var,
    correlated: Option<VarSet>,
    input: Rows,
) -> Rows {
    in_chunks(&run.clone(), subplan.wanted, input, move |chunk| {
        let (run, subplan, correlated) = (run.clone(), subplan.clone(), correlated.clone());
        generate(|out| async move {
            let found = match correlated {
                None => have_matches(&run, &subplan, &chunk).await?,
                Some(variables) => one_by_one(&run, &subplan, &variables, &chunk).await?,
            };
            let answers = [false, true].map(Term::boolean);
            out.emit(
                chunk
                    .into_iter()
                    .zip(found)
                    .map(|(row, found)| row.with(into, answers[usize::from(found)].clone()))
                    .collect(),
            )
            .await;
            Ok(())
        })
    })
}

/// Stops as soon as every row has a match.
pub async fn have_matches(run: &Run, subplan: &Subplan, rows: &[Row]) -> Result<Vec<bool>> {
    let mut matched = vec![false; rows.len()];
    let mut matches = run.run(&subplan.pipeline, rows_of(tagged(rows, subplan.tag, 0)));
    while matched.contains(&false)
        && let Some(batch) = matches.try_next().await?
    {
        mark(&mut matched, &batch, subplan.tag);
    }
    Ok(matched)
}

async fn one_by_one(
    run: &Run,
    subplan: &Subplan,
    variables: &VarSet,
    rows: &[Row],
) -> Result<Vec<bool>> {
    let distinct: FxHashMap<_, _> =
        rows.iter().map(|row| (row.fingerprint_of(variables), row)).collect();
    let test = async |(key, row): (u128, &Row)| {
        let seed = run.seed.merge(&row.project(variables)).unwrap_or_default();
        Ok((key, run.scope.seeded(seed).run_alone(&subplan.pipeline).try_next().await?.is_some()))
    };
    let answers: Result<FxHashMap<_, _>> =
        stream::iter(distinct).map(test).buffer_unordered(CORRELATED_AT_A_TIME).try_collect().await;
    let answers = answers?;
    Ok(rows.iter().map(|row| answers.get(&row.fingerprint_of(variables)) == Some(&true)).collect())
}
