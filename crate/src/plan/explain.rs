//! The plan as data and as text. `pkg/src/api/explanation.ts` describes each field.

use super::node::Estimate;
use super::{Method, Node, Op, Pipeline, Plan};
use crate::decompose::{Decomposition, DecompositionGraph};
use crate::http::SourceReport;
use serde::Serialize;
use std::fmt::{self, Write};

#[derive(Serialize)]
pub struct Explanation {
    sources: Vec<SourceExplanation>,
    bgps: Vec<BgpExplanation>,
    plan: OperatorExplanation,
    pub text: String,
}

#[derive(Serialize)]
struct SourceExplanation {
    url: String,
    interface: Option<&'static str>,
}

#[derive(Clone, Serialize)]
pub struct BgpExplanation {
    pub patterns: Vec<PatternExplanation>,
    pub decomposition: DecompositionExplanation,
    pub alternatives: Vec<DecompositionExplanation>,
}

#[derive(Clone, Serialize)]
pub struct PatternExplanation {
    pub pattern: String,
    pub sources: Vec<PatternSource>,
}

#[derive(Clone, Serialize)]
pub struct PatternSource {
    pub source: usize,
    pub cardinality: Option<f64>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct DecompositionExplanation {
    pub name: &'static str,
    pub subexpressions: Decomposition,
    pub graph: DecompositionGraph,
    pub density: f64,
    pub cost: usize,
    pub atomic_cost: usize,
}

#[derive(Default, Serialize)]
struct OperatorExplanation {
    operator: &'static str,
    detail: String,
    sources: Vec<usize>,
    estimated: Option<Estimate>,
    actual: Option<Estimate>,
    techniques: Vec<&'static str>,
    children: Vec<OperatorExplanation>,
}

impl Explanation {
    pub fn new(plan: &Plan, sources: &[SourceReport], has_run: bool) -> Self {
        let mut explanation = Self {
            sources: sources
                .iter()
                .map(|s| SourceExplanation { url: s.url.clone(), interface: s.interface })
                .collect(),
            bgps: plan.bgps.clone(),
            plan: tree(&plan.pipeline, has_run),
            text: String::new(),
        };
        explanation.text = explanation.to_string();
        explanation
    }
}

/// An operator's first child is the one before it in the pipeline, if there is one.
fn tree(pipeline: &Pipeline, has_run: bool) -> OperatorExplanation {
    let above = |before: Option<OperatorExplanation>, node: &std::rc::Rc<Node>| {
        let late = node.late.borrow();
        let inner =
            node.op.pipelines().into_iter().chain(&*late).map(|pipeline| tree(pipeline, has_run));
        let meter = &node.meter;
        Some(OperatorExplanation {
            operator: name(&node.op),
            detail: node.detail.clone(),
            sources: node.sources.borrow().clone(),
            estimated: Some(node.estimate).filter(|estimate| estimate.rows.is_finite()),
            actual: has_run.then(|| Estimate {
                rows: meter.rows.get() as f64,
                requests: meter.requests.get() as f64,
            }),
            techniques: meter.techniques.borrow().clone(),
            children: before.into_iter().chain(inner).collect(),
        })
    };
    pipeline
        .iter()
        .fold(None, above)
        .unwrap_or(OperatorExplanation { operator: "Identity", ..Default::default() })
}

fn name(op: &Op) -> &'static str {
    match op {
        Op::Access(access) => match access.method {
            Method::Scan => "Scan",
            Method::Hash => "HashJoin",
            Method::Bind => "BindJoin",
        },
        Op::HashJoin { .. } => "HashJoin",
        Op::Values { .. } => "Values",
        Op::Union(_) => "Union",
        Op::LeftJoin(_) => "LeftJoin",
        Op::AntiJoin(_) => "AntiJoin",
        Op::Minus { .. } => "Minus",
        Op::Exists { .. } => "Exists",
        Op::Filter(_) => "Filter",
        Op::Extend(..) => "Extend",
        Op::Path(_) => "Path",
        Op::Graph { .. } => "Graph",
        Op::Service(_) => "Service",
        Op::Delegate(_) => "Delegate",
        Op::Group { .. } => "Group",
        Op::OrderBy { .. } => "OrderBy",
        Op::Distinct(_) => "Distinct",
        Op::Slice { .. } => "Slice",
        Op::Construct { .. } => "Construct",
    }
}

/// Numbers from 0 as names from 1, such as `s1 s3`.
fn names(prefix: &str, numbers: &[usize]) -> String {
    let names: Vec<_> = numbers.iter().map(|number| format!("{prefix}{}", number + 1)).collect();
    if names.is_empty() { "none".into() } else { names.join(" ") }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Sources")?;
        for (i, source) in self.sources.iter().enumerate() {
            writeln!(
                f,
                "  s{}  {} ({})",
                i + 1,
                source.url,
                source.interface.unwrap_or("not opened")
            )?;
        }
        for bgp in &self.bgps {
            writeln!(f, "\nBasic graph pattern")?;
            for (i, PatternExplanation { pattern, sources }) in bgp.patterns.iter().enumerate() {
                write!(
                    f,
                    "  tp{}  {pattern}\n       sources:{}",
                    i + 1,
                    if sources.is_empty() { " none" } else { "" }
                )?;
                for source in sources {
                    write!(f, " s{}", source.source + 1)?;
                    source.cardinality.map_or(Ok(()), |count| write!(f, " ({})", count as u64))?;
                }
                f.write_char('\n')?;
            }
            writeln!(f, "  Decomposition: {}", bgp.decomposition)?;
            for part in &bgp.decomposition.subexpressions {
                writeln!(
                    f,
                    "    {{{}}} at {}",
                    names("tp", &part.patterns),
                    names("s", &part.sources)
                )?;
            }
            writeln!(f, "  Pareto front")?;
            bgp.alternatives.iter().try_for_each(|alternative| writeln!(f, "    {alternative}"))?;
        }
        writeln!(f, "\nPlan")?;
        self.plan.write(f, 1)
    }
}

impl fmt::Display for DecompositionExplanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, density {:.2}, cost {}", self.name, self.density, self.cost)
    }
}

impl OperatorExplanation {
    fn write(&self, f: &mut fmt::Formatter, depth: usize) -> fmt::Result {
        write!(
            f,
            "{}{}",
            "  ".repeat(depth.min(40)),
            format!("{} {}", self.operator, self.detail).trim_end()
        )?;
        if !self.sources.is_empty() {
            write!(f, " at {}", names("s", &self.sources))?;
        }
        for (label, figures) in [("estimated", self.estimated), ("actual", self.actual)] {
            if let Some(Estimate { rows, requests }) = figures {
                write!(f, " [{label}: {} rows, {} requests]", rows as u64, requests as u64)?;
            }
        }
        if !self.techniques.is_empty() {
            write!(f, " using {}", self.techniques.join(", "))?;
        }
        f.write_char('\n')?;
        self.children.iter().try_for_each(|child| child.write(f, depth + 1))
    }
}
