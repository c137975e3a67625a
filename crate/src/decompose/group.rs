use super::{Bgp, Decomposition, Part};

impl Bgp<'_> {
    /// Algorithm 1: merges subexpressions that share a variable and have the same single source,
    /// if that source can evaluate their conjunction.
    pub fn grouped(&self, decomposition: Decomposition) -> Decomposition {
        self.merged(decomposition, &|a, _| a.sources.len() == 1)
    }

    /// Also merges subexpressions at several sources, if all joins between them are `local`.
    pub fn grouped_by_locality(
        &self,
        decomposition: Decomposition,
        local: &dyn Fn(usize, usize) -> bool,
    ) -> Decomposition {
        self.merged(decomposition, &|a, b| {
            pairs(a, b).all(|(i, j)| !self.share_a_variable(i, j) || local(i, j))
        })
    }

    fn merged(
        &self,
        mut parts: Decomposition,
        allowed: &dyn Fn(&Part, &Part) -> bool,
    ) -> Decomposition {
        let mergeable = |a: &Part, b: &Part| {
            a.sources == b.sources
                && !a.sources.is_empty()
                && a.sources.iter().all(|&source| (self.evaluates_joins)(source))
                && allowed(a, b)
                && pairs(a, b).any(|(i, j)| self.share_a_variable(i, j))
        };
        let mut i = 0;
        while i < parts.len() {
            match (i + 1..parts.len()).find(|&j| mergeable(&parts[i], &parts[j])) {
                Some(j) => {
                    let absorbed = parts.remove(j);
                    parts[i].patterns.extend(absorbed.patterns);
                }
                None => i += 1,
            }
        }
        parts
    }
}

fn pairs<'a>(a: &'a Part, b: &'a Part) -> impl Iterator<Item = (usize, usize)> {
    a.patterns.iter().flat_map(|&i| b.patterns.iter().map(move |&j| (i, j)))
}
