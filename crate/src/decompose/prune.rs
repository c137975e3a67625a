use super::{Bgp, Decomposition};
use std::cmp::Reverse;

impl Bgp<'_> {
    /// The paper's heuristic, which can lose answers. Each pattern keeps the source that matches
    /// the most patterns, the first such in the user's order. Patterns with one subject also keep
    /// the sources that match them all, since an entity tends to be described in one place.
    pub fn pruned(&self) -> Decomposition {
        let rank = |source: &usize| {
            self.relevant.iter().filter(|sources| sources.contains(source)).count()
        };
        let mut parts = self.atomic();
        for (pattern, part) in self.patterns.iter().zip(&mut parts) {
            let best = part.sources.iter().copied().min_by_key(|source| Reverse(rank(source)));
            let same_subject = self
                .patterns
                .iter()
                .zip(&self.relevant)
                .filter(|(other, _)| other.subject() == pattern.subject());
            let star: Vec<_> = same_subject.map(|(_, sources)| sources).collect();
            let common =
                |source| star.len() > 1 && star.iter().all(|sources| sources.contains(&source));
            part.sources.retain(|&source| Some(source) == best || common(source));
        }
        parts
    }
}
