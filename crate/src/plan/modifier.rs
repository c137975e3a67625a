//! Plans grouping and the solution modifiers, which take no bindings from outside.

use super::node::Estimate;
use super::planner::Draft;
use super::{Input, Node, Op, Planner, pushdown};
use crate::model::{Algebra, Code, Error, Group, OrderKey, Result};
use spargebra::algebra::AggregateFunction;
use std::rc::Rc;

/// Beyond this, a LIMIT is no reason to start slowly.
const FEW_ROWS: usize = 1000;

impl Planner<'_> {
    /// `top` is the number of rows that a Slice directly above takes.
    pub(super) fn modifier(
        &mut self,
        algebra: &Algebra,
        top: Option<usize>,
        draft: &mut Draft,
    ) -> Result<()> {
        match algebra {
            Algebra::Slice { inner, offset, limit } => {
                let top = limit.map(|limit| limit.saturating_add(*offset));
                draft.input.wanted = top.filter(|&rows| rows <= FEW_ROWS);
                self.modifier(inner, top, draft)?;
                draft.input.rows =
                    draft.input.rows.min(limit.map_or(f64::INFINITY, |rows| rows as f64));
                let detail = limit.map(|limit| format!("LIMIT {limit} ")).unwrap_or_default()
                    + &format!("OFFSET {offset}");
                draft.push(
                    Op::Slice { offset: *offset, limit: *limit },
                    detail.replace(" OFFSET 0", ""),
                );
            }
            Algebra::Project { inner, .. } => self.modifier(inner, top, draft)?,
            Algebra::Distinct(inner) => {
                self.add(inner, draft)?;
                draft.push(Op::Distinct(inner.possible()), self.list(&inner.possible()));
            }
            Algebra::OrderBy { inner, keys } => {
                draft.input.wanted = None;
                self.add(inner, draft)?;
                let (mut prepared, mut detail) = (Vec::new(), Vec::new());
                for &OrderKey { ref expression, descending } in keys {
                    detail.push(format!(
                        "{}({})",
                        if descending { "DESC" } else { "ASC" },
                        self.show(expression)
                    ));
                    prepared.push(OrderKey {
                        expression: self.prepare(expression, draft)?,
                        descending,
                    });
                }
                draft.push(Op::OrderBy { keys: prepared, top }, detail.join(" "));
            }
            Algebra::Group(group) => self.group(algebra, group, draft)?,
            Algebra::Construct { inner, template, fresh } => {
                self.add(inner, draft)?;
                draft.push(
                    Op::Construct { template: template.clone(), fresh: fresh.clone() },
                    String::new(),
                );
            }
            _ => self.add(algebra, draft)?,
        }
        Ok(())
    }

    fn group(&mut self, algebra: &Algebra, group: &Rc<Group>, draft: &mut Draft) -> Result<()> {
        let before = draft.input.isolated();
        draft.input.wanted = None;
        let node = if let Some(node) = pushdown::aggregation(self, group, &draft.input) {
            node
        } else {
            self.add(&group.inner, draft)?;
            let mut aggregates = group.aggregates.clone();
            for aggregate in &mut aggregates {
                if let AggregateFunction::Custom(name) = &aggregate.function {
                    return Err(Error::new(
                        Code::Unsupported,
                        format!("The aggregate {name} is not supported"),
                    ));
                }
                aggregate.argument =
                    aggregate.argument.as_ref().map(|e| self.prepare(e, draft)).transpose()?;
            }
            let estimate = Estimate {
                rows: if group.keys.is_empty() { 1.0 } else { draft.input.rows },
                requests: 0.0,
            };
            Node::new(
                Op::Group { keys: group.keys.clone(), aggregates },
                self.list(&group.keys),
                estimate,
                Vec::new(),
            )
        };
        draft.input = Input { rows: node.estimate.rows, ..before };
        draft.input.bind(&algebra.certain(), &algebra.possible());
        draft.push_node(node);
        Ok(())
    }
}
