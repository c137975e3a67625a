//! `*`, `+` and `?`, by breadth-first search. A level's steps from all starts go to the sources
//! together, through the bind join.

use super::chunks::in_chunks;
use super::scope::Run;
use crate::model::{Emitter, Result, Row, Rows, Term, Var, generate, rows_of};
use crate::plan::{PathPlan, Pipeline, Start};
use futures::TryStreamExt;
use rustc_hash::{FxHashMap, FxHashSet};

type Nodes = FxHashMap<u128, Term>;

pub fn path(run: Run, plan: PathPlan, input: Rows) -> Rows {
    in_chunks(&run.clone(), plan.wanted, input, move |chunk| {
        let (run, plan) = (run.clone(), plan.clone());
        generate(|out| async move {
            Search { run, plan, edges: FxHashMap::default() }.run(chunk, out).await
        })
    })
}

struct Search {
    run: Run,
    plan: PathPlan,
    /// The steps from each node that has been explored.
    edges: FxHashMap<u128, Vec<Term>>,
}

/// The search from one start.
struct Walk {
    /// The input rows with this start.
    rows: Vec<Row>,
    start: Term,
    frontier: Vec<Term>,
    reached: FxHashSet<u128>,
}

impl Search {
    async fn run(&mut self, chunk: Vec<Row>, out: Emitter<Vec<Row>>) -> Result<()> {
        let closure = self.plan.closure.clone();
        let (start, end) = match self.plan.start {
            Start::Object => (&closure.object, &closure.subject),
            _ => (&closure.subject, &closure.object),
        };
        let mut walks: FxHashMap<u128, Walk> = FxHashMap::default();
        let mut begin = |start: &Term, row: Row| {
            let walk = || Walk {
                rows: Vec::new(),
                start: start.clone(),
                frontier: vec![start.clone()],
                reached: FxHashSet::default(),
            };
            walks.entry(start.hash()).or_insert_with(walk).rows.push(row);
        };

        if self.plan.start == Start::Everywhere {
            let mut starts = self.explore(None).await?;
            if let Some(pipeline) = &self.plan.nodes {
                starts = self.nodes(pipeline, None).await?;
            }
            for node in starts.values() {
                for mut row in chunk.iter().cloned() {
                    if start.unify(&mut row, node) {
                        begin(node, row);
                    }
                }
            }
        } else {
            for row in chunk {
                if let Some(node) = start.value(&row).cloned() {
                    begin(&node, row);
                }
            }
            if let Some(pipeline) = &self.plan.nodes {
                let starts =
                    walks.values().map(|walk| (walk.start.hash(), walk.start.clone())).collect();
                let in_graph = self.nodes(pipeline, Some(starts)).await?;
                walks.retain(|start, _| in_graph.contains_key(start));
            }
        }

        let mut batch = Vec::new();
        let arrive = async |walk: &mut Walk, node: &Term, batch: &mut Vec<Row>| {
            let is_new = walk.reached.insert(node.hash());
            for mut row in walk
                .rows
                .iter()
                .filter(|row| is_new && end.value(row).is_none_or(|goal| goal == node))
                .cloned()
            {
                if end.unify(&mut row, node) {
                    out.push(batch, row).await;
                }
            }
            is_new
        };
        for walk in walks.values_mut().filter(|_| closure.reflexive) {
            arrive(walk, &walk.start.clone(), &mut batch).await;
        }
        while !walks.is_empty() {
            let frontiers = walks.values().flat_map(|walk| &walk.frontier);
            let unexplored: Nodes = frontiers
                .filter(|node| !self.edges.contains_key(&node.hash()))
                .map(|n| (n.hash(), n.clone()))
                .collect();
            if self.plan.start != Start::Everywhere && !unexplored.is_empty() {
                out.flush(&mut batch).await;
                self.explore(Some(unexplored)).await?;
            }
            for walk in walks.values_mut() {
                for node in std::mem::take(&mut walk.frontier)
                    .iter()
                    .filter_map(|node| self.edges.get(&node.hash()))
                    .flatten()
                {
                    if arrive(walk, node, &mut batch).await && closure.transitive {
                        walk.frontier.push(node.clone());
                    }
                }
            }
            let has_arrived = |walk: &Walk| {
                walk.rows.iter().all(|row| {
                    end.value(row).is_some_and(|goal| walk.reached.contains(&goal.hash()))
                })
            };
            walks.retain(|_, walk| !walk.frontier.is_empty() && !has_arrived(walk));
            self.run.session().checkpoint().await?;
        }
        out.emit(batch).await;
        Ok(())
    }

    /// Runs a pipeline with `variable` bound to each of the nodes, or unbound.
    fn from(&self, pipeline: &Pipeline, variable: Var, nodes: Option<Nodes>) -> Rows {
        let Some(nodes) = nodes else { return self.run.run_alone(pipeline) };
        let rows = nodes.into_values().map(|node| Row::clone(&self.run.seed).with(variable, node));
        self.run.run(pipeline, rows_of(rows.collect()))
    }

    /// Learns the steps from these nodes, or all steps. Gives the nodes that have any.
    async fn explore(&mut self, nodes: Option<Nodes>) -> Result<Nodes> {
        let closure = &self.plan.closure;
        let (from, to) = if self.plan.start == Start::Object {
            (closure.to, closure.from)
        } else {
            (closure.from, closure.to)
        };
        self.edges.extend(nodes.iter().flatten().map(|(&hash, _)| (hash, Vec::new())));
        let (mut steps, mut origins) = (self.from(&self.plan.step, from, nodes), Nodes::default());
        while let Some(batch) = steps.try_next().await? {
            for (origin, target) in batch.iter().filter_map(|row| row.get(from).zip(row.get(to))) {
                self.edges.entry(origin.hash()).or_default().push(target.clone());
                origins.insert(origin.hash(), origin.clone());
            }
        }
        Ok(origins)
    }

    /// Those of the candidates that are nodes of the graph, or all its nodes.
    async fn nodes(&self, pipeline: &Pipeline, candidates: Option<Nodes>) -> Result<Nodes> {
        let (variable, most) =
            (self.plan.closure.from, candidates.as_ref().map_or(usize::MAX, Nodes::len));
        let (mut rows, mut nodes) = (self.from(pipeline, variable, candidates), Nodes::default());
        while nodes.len() < most
            && let Some(batch) = rows.try_next().await?
        {
            nodes.extend(
                batch
                    .iter()
                    .filter_map(|row| row.get(variable))
                    .map(|node| (node.hash(), node.clone())),
            );
        }
        Ok(nodes)
    }
}
