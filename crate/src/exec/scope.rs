//! A plan over one federation, and the running of its pipelines.

use super::context::{Context, Once};
use super::materialise::Materialised;
use super::{access, construct, delegate, distinct, exists, extend, filter, graph, group};
use super::{hash_join, left_join, minus, order_by, path, service, slice, union};
use crate::http::{Session, Signal};
use crate::model::{Algebra, Fingerprint, Form, Result, Row, Rows, generate, rows_of};
use crate::plan::{self, Input, Node, Op, Pipeline, Plan, Planner};
use crate::select::Selection;
use crate::source::{Language, Member, ProbeOptions};
use futures::TryStreamExt;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A node, and the seed or the service for which it is evaluated.
pub type NodeKey = (*const Node, Fingerprint);

/// The query has one scope, and each SERVICE that we evaluate ourselves has another.
pub struct Scope {
    pub context: Rc<Context>,
    pub members: Vec<Rc<Member>>,
    pub plan: Rc<Plan>,
    pub relations: access::Relations,
    pub materialised: RefCell<FxHashMap<NodeKey, Rc<Materialised>>>,
    pub services: RefCell<FxHashMap<NodeKey, Once<Rc<Scope>>>>,
    /// Tells operators that a background task has made progress.
    pub changed: Signal,
}

/// A scope with the bindings that are substituted throughout; see [`Input::seed`].
#[derive(Clone)]
pub struct Run {
    pub scope: Rc<Scope>,
    pub seed: Rc<Row>,
}

impl Scope {
    fn new(context: &Rc<Context>, members: Vec<Rc<Member>>, plan: Plan) -> Rc<Self> {
        plan.warnings.iter().for_each(|warning| context.session.warn(warning.clone()));
        Rc::new(Self {
            context: context.clone(),
            members,
            plan: Rc::new(plan),
            relations: access::Relations::default(),
            materialised: RefCell::default(),
            services: RefCell::default(),
            changed: Signal::default(),
        })
    }

    pub async fn for_query(context: &Rc<Context>) -> Result<Rc<Self>> {
        context.check_has_sources()?;
        let (query, options, members) =
            (&context.query, &context.session.options, context.federation.clone());
        let unchanged = query.initial.terms().next().is_none() && options.query_timestamp.is_none();
        if let [only] = &members[..]
            && unchanged
            && plan::is_for_endpoint(&query.algebra)
        {
            match only.open().await {
                Ok(source) if source.capabilities().language == Language::Sparql => {
                    return Ok(Self::new(context, members, plan::as_written(query, 0, false)));
                }
                Ok(_) => {}
                Err(error) => only.tolerate(error)?,
            }
        }
        let selection = select(context, &members, &query.algebra).await?;
        let input = Input::start(query.initial.bindings().map(|(variable, _)| variable).collect());
        let mut plan = Planner::new(&selection, &query.variables, options.planner, true)
            .plan(&query.algebra, input)?;
        let may_delegate = unchanged
            && options.planner.adaptive
            && options.planner.decomposer
            && query.form != Form::Graph;
        if may_delegate && let Some(source) = plan::sole_endpoint(&selection, &query.algebra) {
            plan = Plan { bgps: plan.bgps, ..plan::as_written(query, source, true) };
        }
        Ok(Self::new(context, members, plan))
    }

    /// Plans a part of the query while the rest is running.
    pub async fn late(
        context: Rc<Context>,
        member: Rc<Member>,
        algebra: Rc<Algebra>,
        input: Input,
        node: Rc<Node>,
    ) -> Result<Rc<Self>> {
        let members = vec![member];
        let selection = select(&context, &members, &algebra).await?;
        let plan = Planner::new(
            &selection,
            &context.query.variables,
            context.session.options.planner,
            false,
        )
        .plan(&algebra, input)?;
        node.late.borrow_mut().push(plan.pipeline.clone());
        Ok(Self::new(&context, members, plan))
    }

    pub fn seeded(self: &Rc<Self>, seed: Row) -> Run {
        Run { scope: self.clone(), seed: Rc::new(seed) }
    }
}

async fn select(context: &Context, members: &[Rc<Member>], algebra: &Algebra) -> Result<Selection> {
    let switches = context.session.options.planner;
    let sample_all = algebra.any(&|part| matches!(part, Algebra::Slice { limit: Some(_), .. }))
        && !algebra.any(&|part| matches!(part, Algebra::OrderBy { .. } | Algebra::Group(_)));
    let options = ProbeOptions { rough: switches.adaptive, sample_all };
    Box::pin(Selection::make(members, algebra, options, switches.locality_grouping)).await
}

impl Run {
    pub fn context(&self) -> &Rc<Context> {
        &self.scope.context
    }

    pub fn session(&self) -> &Rc<Session> {
        &self.scope.context.session
    }

    pub fn run(&self, pipeline: &Pipeline, input: Rows) -> Rows {
        pipeline.iter().fold(input, |rows, node| self.observe(node, self.operator(node, rows)))
    }

    /// Runs a pipeline that sees nothing but the seed.
    pub fn run_alone(&self, pipeline: &Pipeline) -> Rows {
        self.run(pipeline, rows_of(vec![Row::clone(&self.seed)]))
    }

    fn operator(&self, node: &Rc<Node>, input: Rows) -> Rows {
        let run = self.clone();
        match &node.op {
            Op::Access(access) => access::join(run, access.clone(), node.meter.clone(), input),
            Op::HashJoin { right, keys } => {
                hash_join::join(input, self.materialised(node, right), keys.clone())
            }
            Op::Values { values, keys } => {
                hash_join::join(input, rows_of(values.rows.clone()), keys.clone())
            }
            Op::Union(branches) => union::union(&run, branches, input),
            Op::LeftJoin(subplan) => left_join::left_join(run, subplan.clone(), input),
            Op::AntiJoin(subplan) => minus::anti_join(run, subplan.clone(), input),
            Op::Minus { right, shared } => {
                minus::minus(input, self.materialised(node, right), shared.clone())
            }
            Op::Exists { subplan, into, correlated } => {
                exists::exists(run, subplan.clone(), *into, correlated.clone(), input)
            }
            Op::Filter(condition) => filter::filter(run, condition.clone(), input),
            Op::Extend(variable, expression) => {
                extend::extend(run, *variable, expression.clone(), input)
            }
            Op::Path(plan) => path::path(run, plan.clone(), input),
            Op::Graph { variable, active, names, inner } => {
                graph::graph(run, *variable, *active, names, inner.clone())
            }
            Op::Service(plan) => service::service(run, node.clone(), plan.clone(), input),
            Op::Delegate(plan) => delegate::delegate(run, node.clone(), plan.clone()),
            Op::Group { keys, aggregates } => {
                group::group(run, keys.clone(), aggregates.clone(), input)
            }
            Op::OrderBy { keys, top } => order_by::order_by(run, keys.clone(), *top, input),
            Op::Distinct(variables) => distinct::distinct(variables.clone(), input),
            Op::Slice { offset, limit } => slice::slice(*offset, *limit, input),
            Op::Construct { template, fresh } => {
                construct::construct(template.clone(), fresh.clone(), input)
            }
        }
    }

    /// Counts an operator's rows, and drops its empty batches.
    fn observe(&self, node: &Node, mut rows: Rows) -> Rows {
        let (meter, session) = (node.meter.clone(), self.session().clone());
        generate(|out| async move {
            while let Some(mut batch) = rows.try_next().await? {
                meter.rows.update(|count| count + batch.len() as u64);
                session.checkpoint().await?;
                out.flush(&mut batch).await;
            }
            Ok(())
        })
    }
}
