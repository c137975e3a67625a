//! Hands a query to an endpoint. If its answer is cut off, we evaluate the query ourselves, from
//! patterns that can be paged, and give only the rows that are still missing.

use super::scope::{Run, Scope};
use crate::model::{
    Algebra, Bag, Emitter, Form, Result, Row, Rows, Var, WarningCode, generate, rows_of,
};
use crate::plan::{Delegate, Input, Node};
use crate::source::{Answer, Delegation, Member};
use futures::TryStreamExt;
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub fn delegate(run: Run, node: Rc<Node>, plan: Delegate) -> Rows {
    let member = run.scope.members[plan.source].clone();
    let Delegate { query, variables, algebra, optional, .. } = plan;
    let call =
        Call { run, node, member: member.clone(), query, variables, algebra, keys: None, optional };
    generate(|out| async move { call.run(&out).await.or_else(|error| member.tolerate(error)) })
}

pub struct Call {
    pub run: Run,
    pub node: Rc<Node>,
    pub member: Rc<Member>,
    pub query: Delegation,
    /// The variable for each of the query's columns.
    pub variables: Vec<Var>,
    pub algebra: Option<Rc<Algebra>>,
    /// The bindings that the query's text joins with `algebra`.
    pub keys: Option<Vec<Row>>,
    /// We also take over if the endpoint refuses the query.
    pub optional: bool,
}

impl Call {
    pub async fn run(self, out: &Emitter<Vec<Row>>) -> Result<()> {
        let Some(source) = self.member.source() else { return Ok(()) };
        let client = self.member.client.metered(&self.node.meter);
        let mut answers = source.delegate(client.clone(), self.query.clone());
        let (mut bag, mut seen, mut given) = (Bag::default(), FxHashSet::default(), 0);
        loop {
            match answers.try_next().await {
                Ok(None) => return Ok(()),
                Ok(Some(Answer::Truncated)) => break,
                Err(error) if self.optional && error.is_refusal() => break,
                Ok(Some(Answer::Declined(_))) if self.algebra.is_some() => break,
                Err(error) | Ok(Some(Answer::Declined(error))) => return Err(error),
                Ok(Some(Answer::Rows(mut rows))) => {
                    client.report(|report| report.rows += rows.len() as f64);
                    // A graph is a set, though an endpoint may write a triple twice.
                    rows.retain(|row| {
                        (self.query.form != Form::Graph || seen.insert(row.fingerprint()))
                            && bag.is_new(row)
                    });
                    self.run.context().admit(&client, &rows);
                    given += rows.len();
                    out.emit(self.bound(&rows)).await;
                }
            }
        }
        let Some(algebra) = self.algebra.clone() else {
            client.warn(
                WarningCode::Truncated,
                "it cut the result off at its row limit, and only it can evaluate this query",
            );
            return Ok(());
        };
        self.node.meter.note("take-over");
        bag.replay();
        let input = match self.keys.as_deref() {
            Some(keys @ [key, ..]) => Input::binding(
                key.bindings().map(|(variable, _)| variable).collect(),
                keys.len() as f64,
            ),
            _ => Input::start(Default::default()),
        };
        let scope = Scope::late(
            self.run.context().clone(),
            self.member.clone(),
            algebra,
            input,
            self.node.clone(),
        )
        .await?;
        let start = rows_of(self.keys.clone().unwrap_or_else(|| vec![Row::default()]));
        let mut rows = scope.seeded(Row::default()).run(&scope.plan.pipeline, start);
        let limit = self.query.limit.unwrap_or(usize::MAX);
        while let Some(batch) = rows.try_next().await? {
            let tuples = batch.iter().map(|row| row.tuple(&self.variables));
            let missing: Vec<_> = tuples
                .filter(|tuple| bag.is_new(tuple))
                .take(limit.saturating_sub(given))
                .collect();
            given += missing.len();
            out.emit(self.bound(&missing)).await;
        }
        if !bag.is_replayed() && given < limit {
            client.warn(WarningCode::Truncated, "it cut the result off at its row limit, and the rest does not fit the rows that it gave");
        }
        Ok(())
    }

    fn bound(&self, tuples: &[Row]) -> Vec<Row> {
        tuples.iter().filter_map(|tuple| Row::default().extended(&self.variables, tuple)).collect()
    }
}
