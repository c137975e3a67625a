use super::scope::Run;
use crate::model::{Expression, Rows, Var};
use futures::TryStreamExt;

/// BIND. An error leaves the variable as it is. A value passed in from outside must agree.
pub fn extend(run: Run, variable: Var, expression: Expression, input: Rows) -> Rows {
    Box::pin(input.map_ok(move |mut batch| {
        let evaluator = &run.context().evaluator;
        batch.retain_mut(|row| {
            evaluator.value(&expression, row).is_none_or(|value| row.unify(variable, &value))
        });
        batch
    }))
}
