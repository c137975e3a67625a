use super::Input;
use super::explain::BgpExplanation;
use crate::http::Meter;
use crate::model::{
    Aggregate, Algebra, Closure, Expression, OrderKey, Service, Slot, Subexpression,
};
use crate::model::{Values, Var, VarSet, Warning};
use crate::select::Relevant;
use crate::source::{Capabilities, Delegation};
use serde::Serialize;
use std::cell::{OnceCell, RefCell};
use std::rc::{Rc, Weak};

/// Each node takes the rows of the one before it. A pipeline for a pattern P turns its input into
/// Join(input, P), which is how bindings reach OPTIONAL, UNION, EXISTS and paths.
pub type Pipeline = Vec<Rc<Node>>;

#[derive(Default)]
pub struct Plan {
    pub pipeline: Pipeline,
    pub accesses: Vec<Rc<Access>>,
    pub bgps: Vec<BgpExplanation>,
    pub warnings: Vec<Warning>,
}

pub struct Node {
    pub op: Op,
    pub detail: String,
    pub estimate: Estimate,
    /// By their numbers in reports.
    pub sources: RefCell<Vec<usize>>,
    pub meter: Rc<Meter>,
    /// Pipelines that could only be planned once the query was running.
    pub late: RefCell<Vec<Pipeline>>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Estimate {
    pub rows: f64,
    pub requests: f64,
}

pub enum Op {
    Access(Rc<Access>),
    /// Joins with a pipeline that must not see the input's bindings.
    HashJoin {
        right: Pipeline,
        keys: VarSet,
    },
    Values {
        values: Rc<Values>,
        keys: VarSet,
    },
    Union(Vec<Pipeline>),
    LeftJoin(Subplan),
    /// MINUS, where left and right always share a variable.
    AntiJoin(Subplan),
    /// MINUS in general. The right side is evaluated on its own.
    Minus {
        right: Pipeline,
        shared: VarSet,
    },
    /// Binds `into` to whether the subplan has a match. With `correlated`, it is evaluated row by
    /// row, with those variables substituted.
    Exists {
        subplan: Subplan,
        into: Var,
        correlated: Option<VarSet>,
    },
    Filter(Expression),
    Extend(Var, Expression),
    Path(PathPlan),
    Graph {
        variable: Var,
        active: Var,
        names: Pipeline,
        inner: Pipeline,
    },
    Service(ServicePlan),
    Delegate(Delegate),
    Group {
        keys: Vec<Var>,
        aggregates: Vec<Aggregate>,
    },
    OrderBy {
        keys: Vec<OrderKey>,
        top: Option<usize>,
    },
    Distinct(VarSet),
    Slice {
        offset: usize,
        limit: Option<usize>,
    },
    Construct {
        template: Vec<[Slot; 3]>,
        fresh: VarSet,
    },
}

/// A pipeline that is run on chunks of rows, each row with its number in `tag`.
#[derive(Clone)]
pub struct Subplan {
    pub pipeline: Pipeline,
    pub tag: Var,
    pub wanted: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Streams all matches, with nothing to join.
    Scan,
    /// The symmetric hash join.
    Hash,
    /// The polymorphic bind join.
    Bind,
}

/// A subexpression at its sources, joined with the input.
pub struct Access {
    pub subexpression: Rc<Subexpression>,
    /// The query's variable for each of the subexpression's.
    pub variables: Vec<Var>,
    pub sources: Vec<Relevant>,
    pub method: Method,
    /// The variables that every input row binds.
    pub keys: VarSet,
    /// The number of keys that can be counted on.
    pub likely_keys: f64,
    /// It is run again for each chunk, graph or level of a path.
    pub repeated: bool,
    /// The few rows that a LIMIT above will take.
    pub wanted: Option<usize>,
    pub star: RefCell<Vec<StarLink>>,
    /// Set for the first of a run of bind joins.
    pub ahead: OnceCell<Ahead>,
}

impl Access {
    pub fn at(&self, source: usize) -> Option<&Relevant> {
        self.sources.iter().find(|relevant| relevant.source == source)
    }
}

/// The bind joins that follow one, in their order.
pub struct Ahead {
    pub required: Vec<Rc<Access>>,
    /// Those with which an OPTIONAL after them begins.
    pub optional: Vec<Rc<Access>>,
    /// A later operator gives no row before it has all.
    pub is_held: bool,
}

/// Another access that will need the same keys, with each one's variable for them.
pub struct StarLink {
    pub key: Var,
    pub other: Weak<Access>,
    pub other_key: Var,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Subject,
    Object,
    /// Neither end is bound.
    Everywhere,
}

#[derive(Clone)]
pub struct PathPlan {
    pub closure: Rc<Closure>,
    pub start: Start,
    pub step: Pipeline,
    /// Finds the graph's nodes, where the empty path may start from those alone.
    pub nodes: Option<Pipeline>,
    pub wanted: Option<usize>,
}

#[derive(Clone)]
pub struct ServicePlan {
    pub service: Rc<Service>,
    pub input: Input,
    /// Numbers the keys of a block.
    pub number: Var,
}

/// A query for one endpoint, whose rows are the input's replacement.
#[derive(Clone)]
pub struct Delegate {
    pub source: usize,
    pub query: Delegation,
    pub variables: Vec<Var>,
    /// The same in our algebra, for when the endpoint cuts its answer off.
    pub algebra: Option<Rc<Algebra>>,
    /// The planner made the query up, so a refusal is no error of the user's.
    pub optional: bool,
}

impl Node {
    pub fn new(op: Op, detail: String, estimate: Estimate, sources: Vec<usize>) -> Rc<Self> {
        Rc::new(Self {
            op,
            detail,
            estimate,
            sources: sources.into(),
            meter: Rc::default(),
            late: RefCell::default(),
        })
    }
}

impl Op {
    pub fn pipelines(&self) -> Vec<&Pipeline> {
        match self {
            Op::HashJoin { right, .. } | Op::Minus { right, .. } => vec![right],
            Op::LeftJoin(subplan) | Op::AntiJoin(subplan) | Op::Exists { subplan, .. } => {
                vec![&subplan.pipeline]
            }
            Op::Union(branches) => branches.iter().collect(),
            Op::Path(path) => [&path.step].into_iter().chain(&path.nodes).collect(),
            Op::Graph { names, inner, .. } => vec![names, inner],
            _ => Vec::new(),
        }
    }
}

impl Relevant {
    /// What reading all that the probe did not bring would cost, in requests. Infinite if unknown.
    pub fn scan_cost(&self, capabilities: &Capabilities) -> f64 {
        match self.probe.as_deref() {
            Some(probe) if probe.complete => 0.0,
            Some(probe) if !probe.open_ended => {
                let held = if probe.continuation.is_some() { probe.rows.len() } else { 0 };
                (probe.count.saturating_sub(held as u64) as f64
                    / capabilities.rows_per_request as f64)
                    .ceil()
                    .max(1.0)
            }
            _ => f64::INFINITY,
        }
    }
}
