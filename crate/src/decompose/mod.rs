//! Decompositions of a basic graph pattern, after section 4 of Heling and Acosta, "A Framework for
//! Federated SPARQL Query Processing over Heterogeneous Linked Data Fragments" (2021).

mod graph;
mod group;
mod prune;
#[cfg(test)]
mod tests;

pub use graph::DecompositionGraph;

use crate::model::QuadPattern;

/// A basic graph pattern in a federation.
pub struct Bgp<'a> {
    pub patterns: &'a [QuadPattern],
    /// For each pattern, its relevant sources in ascending order.
    pub relevant: Vec<Vec<usize>>,
    /// Whether a source's language has conjunctions.
    pub evaluates_joins: &'a dyn Fn(usize) -> bool,
}

/// A subexpression, as indexes of patterns, with the sources at which it is evaluated.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Part {
    pub patterns: Vec<usize>,
    pub sources: Vec<usize>,
}

pub type Decomposition = Vec<Part>;

impl Bgp<'_> {
    /// Each pattern alone, at all its relevant sources. It is always complete.
    pub fn atomic(&self) -> Decomposition {
        let part = |(i, sources): (usize, &Vec<usize>)| Part {
            patterns: vec![i],
            sources: sources.clone(),
        };
        self.relevant.iter().enumerate().map(part).collect()
    }

    /// The interface-compliant evaluation (definitions 4.2 and 4.3): the fewest expressions in the
    /// source's language whose join is the subexpression.
    pub fn compliant<'p>(&self, part: &'p Part, source: usize) -> Vec<&'p [usize]> {
        let size = if (self.evaluates_joins)(source) { part.patterns.len() } else { 1 };
        part.patterns.chunks(size.max(1)).collect()
    }

    /// Definition 4.11: the expressions sent, summed over subexpressions and sources.
    pub fn cost(&self, decomposition: &Decomposition) -> usize {
        let sent = |part: &Part| {
            part.sources.iter().map(|&source| self.compliant(part, source).len()).sum::<usize>()
        };
        decomposition.iter().map(sent).sum()
    }

    fn share_a_variable(&self, i: usize, j: usize) -> bool {
        self.patterns[i].variables().intersects(&self.patterns[j].variables())
    }
}
