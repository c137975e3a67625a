//! `GRAPH ?g` round a pattern that has to be evaluated graph by graph.

use super::scope::Run;
use crate::model::{Row, Rows, Var, generate};
use crate::plan::Pipeline;
use futures::TryStreamExt;

pub fn graph(run: Run, variable: Var, active: Var, names: &Pipeline, inner: Pipeline) -> Rows {
    let mut names = run.run_alone(names);
    generate(|out| async move {
        while let Some(batch) = names.try_next().await? {
            for name in batch.iter().filter_map(|row| row.get(active)) {
                if run.seed.get(variable).is_some_and(|given| given != name) {
                    continue;
                }
                let mut rows = run
                    .scope
                    .seeded(Row::clone(&run.seed).with(active, name.clone()))
                    .run_alone(&inner);
                while let Some(mut batch) = rows.try_next().await? {
                    batch.retain_mut(|row| row.unify(variable, name));
                    out.emit(batch).await;
                }
            }
        }
        Ok(())
    })
}
