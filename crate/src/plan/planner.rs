//! Turns each operator of the algebra into nodes of a pipeline.

use super::node::Estimate;
use super::{Input, Node, Op, PathPlan, Pipeline, Plan, Start, Subplan, pushdown, star};
use crate::model::{
    Algebra, Closure, Code, Error, Expression, Group, Operator, OrderKey, Result, Slot,
};
use crate::model::{Switches, VarSet, Variables};
use crate::select::Selection;
use spargebra::algebra::{AggregateFunction, Function};
use std::mem::take;
use std::rc::Rc;

/// Beyond this, a LIMIT is no reason to start slowly.
const FEW_ROWS: usize = 1000;
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
const CASTS: &str = "string boolean integer decimal float double dateTime date time duration \
    dayTimeDuration yearMonthDuration gYear gYearMonth gMonth gMonthDay gDay";

pub struct Planner<'a> {
    pub(super) selection: &'a Selection,
    pub(super) variables: &'a Variables,
    pub(super) switches: Switches,
    /// Whether aggregates may be handed to an endpoint.
    pub(super) delegates: bool,
    pub(super) plan: Plan,
    /// The variables that isolated pipelines have taken from the seed.
    seeded: VarSet,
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
        }
        Ok(self.plan)
    }

    fn draft(&mut self, algebra: &Algebra, input: Input) -> Result<Draft> {
        let mut draft = Draft::new(input);
        self.add(algebra, &mut draft)?;
        Ok(draft)
    }

    pub(super) fn show(&self, expression: &Expression) -> String {
        expression.show(&|variable| self.variables.show(variable))
    }

    fn list(&self, variables: &[usize]) -> String {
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
                draft.push(
                    Op::Service { service: service.clone(), input },
                    service.name.show(&|v| self.variables.show(v)),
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

    /// `top` is the number of rows that a Slice directly above takes.
    fn modifier(&mut self, algebra: &Algebra, top: Option<usize>, draft: &mut Draft) -> Result<()> {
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

    fn path(&mut self, closure: &Rc<Closure>, draft: &mut Draft) -> Result<()> {
        let input = &draft.input;
        let is_bound =
            |slot: &Slot| slot.variable().is_none_or(|variable| input.certain.has(variable));
        let (start, origin, slot) = match (is_bound(&closure.subject), is_bound(&closure.object)) {
            (true, _) => (Start::Subject, Some(closure.from), &closure.subject),
            (_, true) => (Start::Object, Some(closure.to), &closure.object),
            _ => (Start::Everywhere, None, &closure.subject),
        };
        let from = |variable: Option<usize>| {
            let mut from =
                Input { unit: false, once: false, wanted: input.wanted, ..input.isolated() };
            let bound = variable.into_iter().collect();
            from.bind(&bound, &bound);
            // A nested path treats its start as a constant, whether or not the graph holds it.
            from.nodes.extend(variable.map(|variable| (variable, closure.graph.clone())));
            from.rows = if slot.term().is_some() { 1.0 } else { input.rows };
            from
        };
        self.seeded = &self.seeded | &(&closure.step.mentioned() & &input.seed);
        let step = self.draft(&closure.step, from(origin))?;
        // The empty path leads from a constant to itself, but from a variable only within the graph.
        let is_node = |slot: &Slot| {
            slot.variable().is_none_or(|v| {
                input.certain.has(v)
                    && (input.seed.has(v) || input.nodes.contains(&(v, closure.graph.clone())))
            })
        };
        let unchecked =
            closure.reflexive && !is_node(&closure.subject) && !is_node(&closure.object);
        let nodes = unchecked
            .then(|| self.draft(&closure.nodes, from(origin.map(|_| closure.from))))
            .transpose()?;
        let ends: VarSet =
            [&closure.subject, &closure.object].into_iter().filter_map(Slot::variable).collect();
        if ends.len() == 2 && !ends.intersects(&input.seed) || !closure.reflexive {
            draft
                .input
                .nodes
                .extend(ends.iter().map(|&variable| (variable, closure.graph.clone())));
        }
        draft.input.bind(&ends, &ends);
        draft.input.rows = draft.input.rows.max(step.input.rows) * 2.0;
        let (nodes, wanted) = (nodes.map(|nodes| nodes.pipeline), draft.input.wanted);
        draft.push(
            Op::Path(PathPlan {
                closure: closure.clone(),
                start,
                step: step.pipeline,
                nodes,
                wanted,
            }),
            closure.text.clone(),
        );
        Ok(())
    }

    fn subplan(&self, pipeline: Pipeline, input: &Input) -> Subplan {
        Subplan { pipeline, tag: self.variables.fresh(), wanted: input.wanted }
    }

    /// Plans `inner`, with each part of the condition tested as early as it can be.
    fn filtered(
        &mut self,
        inner: &Algebra,
        condition: Option<&Expression>,
        draft: &mut Draft,
    ) -> Result<()> {
        let conjuncts: Vec<_> =
            condition.iter().flat_map(|condition| condition.conjuncts()).map(Rc::new).collect();
        let stays = |conjunct: &Expression| conjunct.has_exists() || conjunct.is_volatile();
        draft.input.filters.extend(conjuncts.iter().filter(|conjunct| !stays(conjunct)).cloned());
        self.add(inner, draft)?;
        for conjunct in conjuncts {
            let waiting =
                draft.input.filters.iter().position(|filter| Rc::ptr_eq(filter, &conjunct));
            if waiting.map(|place| draft.input.filters.remove(place)).is_some() || stays(&conjunct)
            {
                self.test(&conjunct, draft)?;
            }
        }
        Ok(())
    }

    pub(super) fn test_ready_filters(&mut self, draft: &mut Draft) -> Result<()> {
        let certain = draft.input.certain.clone();
        let ready: Vec<_> = draft
            .input
            .filters
            .extract_if(.., |filter| filter.variables().is_subset(&certain))
            .collect();
        ready.iter().try_for_each(|filter| self.test(filter, draft))
    }

    fn test(&mut self, condition: &Expression, draft: &mut Draft) -> Result<()> {
        let prepared = self.prepare(condition, draft)?;
        if let Expression::Bound(variable) = condition {
            draft.input.certain.insert(*variable);
        }
        draft.push(Op::Filter(prepared), self.show(condition));
        Ok(())
    }

    /// Refuses unknown functions, and has each EXISTS answered beforehand, into a variable.
    fn prepare(&mut self, expression: &Expression, draft: &mut Draft) -> Result<Expression> {
        match expression {
            Expression::Call(Operator::Function(Function::Custom(name)), _)
                if name
                    .as_str()
                    .strip_prefix(XSD)
                    .is_none_or(|local| !CASTS.split(' ').any(|cast| cast == local)) =>
            {
                Err(Error::new(Code::Unsupported, format!("The function {name} is not supported")))
            }
            Expression::Call(operator, arguments) => {
                let arguments = arguments.iter().map(|argument| self.prepare(argument, draft));
                Ok(Expression::Call(operator.clone(), arguments.collect::<Result<_>>()?))
            }
            Expression::Exists(pattern) => {
                let outer = &draft.input;
                let substituted = &(&pattern.mentioned() & &outer.possible) - &outer.seed;
                let wanted = if substituted.is_empty() { Some(1) } else { outer.wanted };
                let input = Input {
                    seed: &outer.seed | &substituted,
                    once: false,
                    wanted,
                    ..outer.chunked()
                };
                let seeded = take(&mut self.seeded);
                let pipeline = self.draft(pattern, input)?.pipeline;
                let correlated = self.seeded.intersects(&substituted).then_some(substituted);
                self.seeded = &self.seeded | &seeded;
                let into = self.variables.fresh();
                draft.push(
                    Op::Exists { subplan: self.subplan(pipeline, &draft.input), into, correlated },
                    String::new(),
                );
                Ok(Expression::Variable(into))
            }
            _ => Ok(expression.clone()),
        }
    }
}
