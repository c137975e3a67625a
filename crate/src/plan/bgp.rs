//! Decomposes a basic graph pattern as the planner's switches say.

use super::Planner;
use super::explain::{BgpExplanation, DecompositionExplanation, PatternExplanation, PatternSource};
use crate::decompose::{Bgp, Decomposition, Part};
use crate::model::{QuadPattern, Warning, WarningCode};
use crate::select::Relevant;

/// A subexpression that has yet to find its place in the plan.
pub struct Conjunction {
    pub patterns: Vec<QuadPattern>,
    pub sources: Vec<Relevant>,
}

impl Planner<'_> {
    pub(super) fn decompose(&mut self, patterns: &[QuadPattern]) -> Vec<Conjunction> {
        if patterns.is_empty() {
            return Vec::new();
        }
        let (selection, switches) = (self.selection, self.switches);
        let relevant: Vec<_> = patterns.iter().map(|pattern| selection.relevant(pattern)).collect();
        let bgp = Bgp {
            patterns,
            relevant: relevant
                .iter()
                .map(|sources| sources.iter().map(|r| r.source).collect())
                .collect(),
            evaluates_joins: &|source| selection.speaks_sparql(source),
        };
        let mut considered = vec![
            ("atomic", bgp.atomic()),
            ("grouped", bgp.grouped(bgp.atomic())),
            ("pruned", bgp.pruned()),
            ("pruned and grouped", bgp.grouped(bgp.pruned())),
        ];
        let mut chosen = usize::from(switches.decomposer) + 2 * usize::from(switches.pruning);
        if switches.pruning && considered[2].1 != considered[0].1 {
            let density = bgp.density(&considered[chosen].1);
            self.warn(
                WarningCode::Pruned,
                "Heuristic pruning left out sources that hold matches",
                density,
            );
        }
        if switches.locality_grouping {
            let is_local = |i: usize, j: usize| selection.is_local(&patterns[i], &patterns[j]);
            let local = bgp.grouped_by_locality(considered[chosen].1.clone(), &is_local);
            if local != considered[chosen].1 {
                self.warn(
                    WarningCode::LocalityAssumed,
                    "Joins were assumed not to cross sources",
                    bgp.density(&local),
                );
                chosen = considered.len();
                considered.push(("local", local));
            }
        }
        self.plan.bgps.push(self.explain_bgp(&bgp, &relevant, &considered, chosen));
        considered[chosen].1.iter().map(|part| conjunction(part, patterns, &relevant)).collect()
    }

    fn warn(&mut self, code: WarningCode, cause: &str, density: f64) {
        let message = format!("{cause}, so the answer may be incomplete (density {density:.2})");
        self.plan.warnings.push(Warning { code, message, source: None, density: Some(density) });
    }

    fn explain_bgp(
        &self,
        bgp: &Bgp,
        relevant: &[Vec<Relevant>],
        considered: &[(&'static str, Decomposition)],
        chosen: usize,
    ) -> BgpExplanation {
        let atomic_cost = bgp.cost(&bgp.atomic());
        let explain = |(name, parts): &(&'static str, Decomposition)| DecompositionExplanation {
            name,
            subexpressions: parts.clone(),
            graph: bgp.graph(parts),
            density: bgp.density(parts),
            cost: bgp.cost(parts),
            atomic_cost,
        };
        let all: Vec<_> = considered.iter().map(explain).collect();
        // Of equals, the first stands for all.
        let beaten = |i: usize| {
            let (density, cost) = (all[i].density, all[i].cost);
            all.iter().enumerate().any(|(j, d)| {
                d.density >= density
                    && d.cost <= cost
                    && (d.density > density || d.cost < cost || j < i)
            })
        };
        let source = |r: &Relevant| PatternSource {
            source: r.source,
            cardinality: r.probe.as_ref().map(|p| p.count as f64),
        };
        let pattern = |(pattern, sources): (&QuadPattern, &Vec<Relevant>)| PatternExplanation {
            pattern: pattern.show(&|variable| self.variables.show(variable)),
            sources: sources.iter().map(source).collect(),
        };
        BgpExplanation {
            patterns: bgp.patterns.iter().zip(relevant).map(pattern).collect(),
            decomposition: all[chosen].clone(),
            alternatives: (0..all.len()).filter(|&i| !beaten(i)).map(|i| all[i].clone()).collect(),
        }
    }
}

/// A group is not counted at its endpoint, which could take as long as evaluating it. Its
/// estimate is that of its smallest pattern, as for any join.
fn conjunction(part: &Part, patterns: &[QuadPattern], relevant: &[Vec<Relevant>]) -> Conjunction {
    let at = |&source: &usize| {
        let members = part
            .patterns
            .iter()
            .flat_map(|&i| relevant[i].iter().filter(move |r| r.source == source));
        let smallest = members.min_by(|a, b| a.cardinality.total_cmp(&b.cardinality))?;
        Some(Relevant {
            probe: smallest.probe.clone().filter(|_| part.patterns.len() == 1),
            ..*smallest
        })
    };
    Conjunction {
        patterns: part.patterns.iter().map(|&i| patterns[i].clone()).collect(),
        sources: part.sources.iter().filter_map(at).collect(),
    }
}
