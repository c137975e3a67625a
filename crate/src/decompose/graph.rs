use super::{Bgp, Decomposition};
use serde::Serialize;

/// The fewer edges a decomposition's graph has, the more answers it risks losing.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct DecompositionGraph {
    pub source_edges: Vec<[usize; 2]>,
    pub pattern_edges: Vec<[usize; 2]>,
}

impl DecompositionGraph {
    fn size(&self) -> usize {
        self.source_edges.len() + self.pattern_edges.len()
    }
}

impl Bgp<'_> {
    pub fn graph(&self, decomposition: &Decomposition) -> DecompositionGraph {
        let mut graph = DecompositionGraph::default();
        let mut part_of = vec![0; self.patterns.len()];
        for (index, part) in decomposition.iter().enumerate() {
            for &pattern in &part.patterns {
                part_of[pattern] = index;
                // Rule I: a pattern is joined to each relevant source at which it is evaluated.
                let evaluated =
                    part.sources.iter().filter(|source| self.relevant[pattern].contains(source));
                graph.source_edges.extend(evaluated.map(|&source| [pattern, source]));
            }
        }
        let rule_iv = matches!(&decomposition[..], [only] if only.sources.len() == 1);
        for j in 0..self.patterns.len() {
            for i in 0..j {
                let rule_ii = part_of[i] != part_of[j];
                let rule_iii = self.relevant[i].len() == 1 && self.relevant[i] == self.relevant[j];
                if rule_ii || rule_iii || rule_iv {
                    graph.pattern_edges.push([i, j]);
                }
            }
        }
        graph
    }

    /// Definition 4.8: the share of the atomic decomposition's edges that this one keeps.
    pub fn density(&self, decomposition: &Decomposition) -> f64 {
        match self.graph(&self.atomic()).size() {
            0 => 1.0,
            atomic => self.graph(decomposition).size() as f64 / atomic as f64,
        }
    }
}
