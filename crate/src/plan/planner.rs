//! Turns each operator of the algebra into nodes of a pipeline.

use super::node::Estimate;
use super::{Input, Node, Op, Pipeline, Plan, ServicePlan, Subplan, ahead, star};
use crate::http::url;
use crate::model::{Algebra, Expression, Result, Switches, VarSet, Variables};
use crate::select::Selection;
use std::mem::take;
use std::rc::Rc;

pub struct Planner<'a> {
    pub(super) selection: &'a Selection,
    pub(super) variables: &'a Variables,
    pub(super) switches: Switches,
    /// Whether aggregates may be handed to an endpoint.
    pub(super) delegates: bool,
    pub(super) plan: Plan,
    /// The variables that isolated pipelines have taken from the seed.
    pub(super) seeded: VarSet,
}

/// A pipeline under construction, and the rows that leave it.
pub(super) struct Draft {
    pub pipeline: Pipeline,
    pub input: Input,
}

impl Draft {
    pub fn new(input: Input) -> Self {
        Self { pipeline: Vec::new(), input }
    }

    pub fn push(&mut self, op: Op, detail: String) {
        self.push_node(Node::new(
            op,
            detail,
            Estimate { rows: self.input.rows, requests: 0.0 },
            Vec::new(),
        ));
    }

    pub fn push_node(&mut self, node: Rc<Node>) {
        self.input.counted =
            self.input.unit && matches!(node.op, Op::Access(_) | Op::Values { .. });
        self.pipeline.push(node);
        self.input.unit = false;
    }
}

impl<'a> Planner<'a> {
    pub fn new(
        selection: &'a Selection,
        variables: &'a Variables,
        switches: Switches,
        delegates: bool,
    ) -> Self {
        Self {
            selection,
            variables,
            switches,
            delegates,
            plan: Plan::default(),
            seeded: VarSet::default(),
        }
    }

    pub fn plan(mut self, algebra: &Algebra, input: Input) -> Result<Plan> {
        self.plan.pipeline = self.draft(algebra, input)?.pipeline;
        if self.switches.adaptive {
            star::link(&self.plan.pipeline);
            ahead::link(&self.plan.pipeline);
        }
        Ok(self.plan)
    }

    pub(super) fn draft(&mut self, algebra: &Algebra, input: Input) -> Result<Draft> {
        let mut draft = Draft::new(input);
        self.add(algebra, &mut draft)?;
        Ok(draft)
    }

    pub(super) fn show(&self, expression: &Expression) -> String {
        expression.show(&|variable| self.variables.show(variable))
    }

    pub(super) fn list(&self, variables: &[usize]) -> String {
        variables
            .iter()
            .map(|&variable| self.variables.show(variable))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Extends the pipeline to give Join(its rows, `algebra`).
    pub(super) fn add(&mut self, algebra: &Algebra, draft: &mut Draft) -> Result<()> {
        if draft.input.can_enter(algebra) {
            self.enter(algebra, draft)?;
        } else {
            let right = self.isolate(algebra, &draft.input, draft.input.wanted)?;
            let keys = &draft.input.certain & &algebra.certain();
            draft.input.rows =
                super::join::joined_rows(draft.input.rows, right.input.rows, !keys.is_empty());
            draft.input.bind(&algebra.certain(), &algebra.possible());
            draft
                .push(Op::HashJoin { right: right.pipeline, keys: keys.clone() }, self.list(&keys));
        }
        self.test_ready_filters(draft)
    }

    fn isolate(
        &mut self,
        algebra: &Algebra,
        input: &Input,
        wanted: Option<usize>,
    ) -> Result<Draft> {
        self.seeded = &self.seeded | &(&algebra.mentioned() & &input.seed);
        self.draft(algebra, Input { wanted, ..input.isolated() })
    }

    fn enter(&mut self, algebra: &Algebra, draft: &mut Draft) -> Result<()> {
        match algebra {
            Algebra::Bgp(_) => self.join(std::slice::from_ref(algebra), draft)?,
            Algebra::Join(operands) => self.join(operands, draft)?,
            Algebra::Project { inner, .. } => self.add(inner, draft)?,
            Algebra::Union(branches) => self.union(branches, draft)?,
            Algebra::Path(closure) => self.path(closure, draft)?,
            Algebra::Filter { inner, condition } => self.filtered(inner, Some(condition), draft)?,
            Algebra::Minus { left, right } => self.minus(left, right, draft)?,
            Algebra::Values(values) => {
                let keys = &draft.input.certain & &algebra.certain();
                draft.input.rows = super::join::joined_rows(
                    draft.input.rows,
                    values.rows.len() as f64,
                    !keys.is_empty(),
                );
                draft.input.bind(&algebra.certain(), &values.variables);
                draft.push(
                    Op::Values { values: values.clone(), keys },
                    self.list(&values.variables),
                );
            }
            Algebra::LeftJoin { left, right, condition } => {
                self.add(left, draft)?;
                let mut optional = Draft::new(draft.input.chunked());
                // The condition sees the left side's bindings, as a filter after the join does.
                self.filtered(right, condition.as_ref(), &mut optional)?;
                draft.input.possible = optional.input.possible;
                draft.push(
                    Op::LeftJoin(self.subplan(optional.pipeline, &draft.input)),
                    String::new(),
                );
            }
            Algebra::Extend { inner, variable, expression } => {
                self.add(inner, draft)?;
                let expression = self.prepare(expression, draft)?;
                draft.input.possible.insert(*variable);
                if matches!(expression, Expression::Constant(_)) {
                    draft.input.certain.insert(*variable);
                }
                let detail =
                    format!("{} AS {}", self.show(&expression), self.variables.show(*variable));
                draft.push(Op::Extend(*variable, expression), detail);
            }
            Algebra::Service(service) => {
                let input = Input { nodes: Vec::new(), ..draft.input.chunked() };
                draft.input.bind(&algebra.certain(), &algebra.possible());
                draft.input.rows = draft.input.rows.max(self.cardinality(algebra));
                let url = service.name.term().and_then(|name| url::split(name.text()));
                let detail = url.map_or_else(
                    || service.name.show(&|v| self.variables.show(v)),
                    |parts| format!("<{}>", parts.plain()),
                );
                draft.push(
                    Op::Service(ServicePlan {
                        service: service.clone(),
                        input,
                        number: self.variables.fresh(),
                    }),
                    detail,
                );
            }
            Algebra::Graph { variable, active, names, inner } => {
                let names = self.isolate(names, &draft.input, None)?.pipeline;
                let mut input =
                    Input { once: false, wanted: draft.input.wanted, ..draft.input.isolated() };
                [&mut input.seed, &mut input.certain, &mut input.possible]
                    .into_iter()
                    .for_each(|set| set.insert(*active));
                let inner = self.draft(inner, input)?;
                draft.input.bind(&algebra.certain(), &algebra.possible());
                draft.input.rows = inner.input.rows;
                draft.push(
                    Op::Graph {
                        variable: *variable,
                        active: *active,
                        names,
                        inner: inner.pipeline,
                    },
                    self.list(&[*variable]),
                );
            }
            _ => {
                // No filter from outside may act before a modifier.
                let (filters, wanted) = (take(&mut draft.input.filters), draft.input.wanted);
                self.modifier(algebra, None, draft)?;
                (draft.input.filters, draft.input.wanted) = (filters, wanted);
            }
        }
        Ok(())
    }

    fn union(&mut self, branches: &[Algebra], draft: &mut Draft) -> Result<()> {
        let mut drafts = Vec::new();
        for branch in branches {
            drafts.push(self.draft(branch, draft.input.clone())?);
        }
        let input = &mut draft.input;
        input.rows = drafts.iter().map(|branch| branch.input.rows).sum();
        input.filters.retain(|filter| {
            drafts
                .iter()
                .flat_map(|branch| &branch.input.filters)
                .any(|left| Rc::ptr_eq(left, filter))
        });
        if let Some((first, others)) = drafts.split_first() {
            input.certain = others
                .iter()
                .fold(first.input.certain.clone(), |set, branch| &set & &branch.input.certain);
            input.possible =
                drafts.iter().fold(VarSet::default(), |set, branch| &set | &branch.input.possible);
            input.nodes = first
                .input
                .nodes
                .iter()
                .filter(|node| others.iter().all(|b| b.input.nodes.contains(node)))
                .cloned()
                .collect();
        }
        draft.push(
            Op::Union(drafts.into_iter().map(|branch| branch.pipeline).collect()),
            String::new(),
        );
        Ok(())
    }

    fn minus(&mut self, left: &Algebra, right: &Algebra, draft: &mut Draft) -> Result<()> {
        self.add(left, draft)?;
        let shared = &(&left.possible() & &right.possible()) - &draft.input.seed;
        let keys = &(&left.certain() & &right.certain()) & &shared;
        let detail = self.list(&shared);
        if !keys.is_empty() {
            let pipeline = self.draft(right, draft.input.chunked())?.pipeline;
            draft.push(Op::AntiJoin(self.subplan(pipeline, &draft.input)), detail);
        } else if !shared.is_empty() {
            let right = self.isolate(right, &draft.input, None)?.pipeline;
            draft.push(Op::Minus { right, shared }, detail);
        }
        Ok(())
    }

    pub(super) fn subplan(&self, pipeline: Pipeline, input: &Input) -> Subplan {
        Subplan { pipeline, tag: self.variables.fresh(), wanted: input.wanted }
    }
}
