//! Algorithm 2: a left-deep plan, and for each join the operator that needs fewer requests.

use super::bgp::Conjunction;
use super::node::Estimate;
use super::planner::Draft;
use super::{Access, Input, Method, Node, Op, Planner, pushdown};
use crate::model::{Algebra, QuadPattern, Result, Slot, Subexpression, Var, VarSet};
use crate::select::Relevant;
use std::rc::Rc;

/// Guesses for operands that have no counts.
const SERVICE_ROWS: f64 = 1000.0;
const ANCHORED_PATH_ROWS: f64 = 100.0;

/// A join may give far fewer rows than its estimate, so little is staked on more than these.
const LIKELY_JOIN_ROWS: f64 = 16.0;

enum Operand<'a> {
    Conjunction(Conjunction),
    Other(&'a Algebra),
}

struct Candidate<'a> {
    operand: Operand<'a>,
    variables: VarSet,
    cardinality: f64,
}

impl Candidate<'_> {
    /// Whether it holds a SERVICE whose name is such a variable.
    fn names_service_by(&self, test: &dyn Fn(Var) -> bool) -> bool {
        let Operand::Other(algebra) = self.operand else { return false };
        algebra.any(&|part| match part {
            Algebra::Service(service) => service.name.variable().is_some_and(test),
            _ => false,
        })
    }
}

/// The paper's estimate, for operands that share a variable.
pub fn joined_rows(left: f64, right: f64, connected: bool) -> f64 {
    if connected { left.min(right) } else { (left * right).min(1e18) }
}

fn total(sources: &[Relevant]) -> f64 {
    sources.iter().fold(0.0, |sum, source| sum + source.cardinality)
}

impl Planner<'_> {
    pub(super) fn join(&mut self, operands: &[Algebra], draft: &mut Draft) -> Result<()> {
        let mut candidates = Vec::new();
        for operand in operands {
            if let Algebra::Bgp(patterns) = operand {
                candidates.extend(self.decompose(patterns).into_iter().map(|conjunction| {
                    Candidate {
                        variables: conjunction
                            .patterns
                            .iter()
                            .flat_map(|p| p.variables().to_vec())
                            .collect(),
                        cardinality: total(&conjunction.sources),
                        operand: Operand::Conjunction(conjunction),
                    }
                }));
            } else {
                let (variables, cardinality) = (operand.possible(), self.cardinality(operand));
                candidates.push(Candidate {
                    operand: Operand::Other(operand),
                    variables,
                    cardinality,
                });
            }
        }
        while let Some(next) = self.next(&candidates, &draft.input) {
            let Candidate { operand, variables, .. } = candidates.remove(next);
            match operand {
                Operand::Conjunction(conjunction) => self.access(conjunction, variables, draft),
                Operand::Other(algebra) => self.add(algebra, draft)?,
            }
            self.test_ready_filters(draft)?;
        }
        Ok(())
    }

    /// The smallest operand that shares a variable with the plan so far, else the smallest.
    fn next(&self, candidates: &[Candidate], input: &Input) -> Option<usize> {
        let rank = |candidate: &Candidate| {
            let awaits = |name: Var| {
                let mut others = candidates.iter().filter(|other| !std::ptr::eq(*other, candidate));
                !input.possible.has(name) && others.any(|other| other.variables.has(name))
            };
            let lacks_name = candidate.names_service_by(&awaits);
            // An operand without matches ends the join, wherever it stands.
            let connected =
                candidate.variables.intersects(&input.possible) || candidate.cardinality <= 1.0;
            (lacks_name, !connected, candidate.cardinality as u64)
        };
        (0..candidates.len()).min_by_key(|&i| rank(&candidates[i]))
    }

    pub(super) fn cardinality(&self, algebra: &Algebra) -> f64 {
        let pattern = |pattern: &QuadPattern| total(&self.selection.relevant(pattern));
        let least = |all: &mut dyn Iterator<Item = f64>| all.reduce(f64::min).unwrap_or(1.0);
        match algebra {
            Algebra::Bgp(patterns) => least(&mut patterns.iter().map(pattern)),
            Algebra::Join(operands) => {
                least(&mut operands.iter().map(|operand| self.cardinality(operand)))
            }
            Algebra::Union(branches) => {
                branches.iter().map(|branch| self.cardinality(branch)).sum()
            }
            Algebra::Values(values) => values.rows.len() as f64,
            Algebra::Service(_) => SERVICE_ROWS,
            Algebra::Path(path)
                if path.subject.term().is_some() || path.object.term().is_some() =>
            {
                ANCHORED_PATH_ROWS
            }
            Algebra::Path(path) if path.reflexive => self.cardinality(&path.nodes),
            Algebra::Path(path) => 2.0 * self.cardinality(&path.step),
            Algebra::Slice { inner, limit: Some(limit), .. } => {
                self.cardinality(inner).min(*limit as f64)
            }
            _ => algebra.operands().first().map_or(1.0, |first| self.cardinality(first)),
        }
    }

    fn access(
        &mut self,
        Conjunction { patterns, sources }: Conjunction,
        own: VarSet,
        draft: &mut Draft,
    ) {
        let input = &mut draft.input;
        let pushes = self.switches.adaptive
            && sources.iter().any(|r| self.selection.speaks_sparql(r.source) && !r.is_complete());
        let applicable =
            input.filters.iter().filter(|filter| pushes && filter.variables().is_subset(&own));
        let filters: Vec<_> = applicable.filter_map(|filter| pushdown::filter(filter)).collect();
        let (subexpression, variables) = Subexpression::new(&patterns, &filters);

        let connected = own.intersects(&input.possible);
        let (scans, binds) = self.requests(&sources, input.rows);
        let (method, requests) = match connected {
            false if input.unit && input.once => (Method::Scan, scans),
            true if self.switches.adaptive || binds <= scans => (Method::Bind, binds),
            _ => (Method::Hash, scans),
        };
        let ids = sources.iter().map(|relevant| self.selection.id(relevant.source)).collect();
        let (keys, wanted) = (&own & &input.certain, input.wanted);
        // Reading about as many rows again as have been read is a small stake.
        let is_cheap = total(&sources) <= 2.0 * input.rows && !input.in_chunks;
        let likely_keys =
            if input.counted || is_cheap { input.rows } else { input.rows.min(LIKELY_JOIN_ROWS) };
        let repeated = input.in_chunks || !input.once;
        input.rows = joined_rows(input.rows, total(&sources), connected);
        input.bind(&own, &own);
        for QuadPattern { triple: [subject, _, object], graph } in &patterns {
            input.nodes.extend(
                [subject, object]
                    .into_iter()
                    .filter_map(Slot::variable)
                    .map(|v| (v, graph.clone())),
            );
        }

        let access = Rc::new(Access {
            subexpression,
            variables,
            sources,
            method,
            keys,
            likely_keys,
            repeated,
            wanted,
            star: Default::default(),
            ahead: Default::default(),
        });
        self.plan.accesses.push(access.clone());
        let texts: Vec<_> =
            patterns.iter().map(|pattern| pattern.show(&|v| self.variables.show(v))).collect();
        let node = Node::new(
            Op::Access(access),
            texts.join(" . "),
            Estimate { rows: input.rows, requests },
            ids,
        );
        if !filters.is_empty() {
            node.meter.note("filter-pushdown");
        }
        draft.push_node(node);
    }

    /// The requests for a hash join, which reads every page, and for a bind join.
    fn requests(&self, sources: &[Relevant], input_rows: f64) -> (f64, f64) {
        let (mut scans, mut binds) = (0.0, 0.0);
        for relevant in
            sources.iter().filter(|relevant| !(self.switches.adaptive && relevant.is_complete()))
        {
            let Some(capabilities) = self.selection.capabilities(relevant.source) else { continue };
            let pages = (relevant.cardinality / capabilities.page_size as f64).ceil();
            let blocks = (input_rows / self.switches.largest_block(&capabilities) as f64).ceil();
            scans += pages;
            binds += if self.switches.adaptive {
                blocks.min(relevant.scan_cost(&capabilities))
            } else {
                blocks
            };
        }
        (scans, binds)
    }
}

impl crate::model::Switches {
    pub fn largest_block(&self, capabilities: &crate::source::Capabilities) -> usize {
        match (self.polymorphic_bind_join, self.adaptive) {
            (false, _) => 1,
            (true, false) => capabilities.block_size.max(1),
            (true, true) => capabilities.max_block_size.max(1),
        }
    }
}
