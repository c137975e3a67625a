//! Source selection: which sources hold matches for which patterns, and about how many.

mod locality;

use crate::model::{Algebra, Fingerprint, QuadPattern, Result, Row, Subexpression};
use crate::source::{Capabilities, Language, Member, Probe, ProbeOptions};
use futures::StreamExt;
use futures::stream::FuturesUnordered;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Stands in for a count that is not known.
const UNKNOWN_CARDINALITY: f64 = 1e6;

#[derive(Clone, Copy)]
pub struct Selected {
    pub capabilities: Capabilities,
    /// The source's number in reports.
    pub id: usize,
}

/// A source that may hold matches.
#[derive(Clone, Debug)]
pub struct Relevant {
    /// An index into the federation.
    pub source: usize,
    pub probe: Option<Rc<Probe>>,
    pub cardinality: f64,
}

impl Relevant {
    pub fn probed(source: usize, probe: Rc<Probe>) -> Self {
        let cardinality = probe.count.max(1) as f64 * if probe.open_ended { 20.0 } else { 1.0 };
        Self { source, probe: Some(probe), cardinality }
    }

    pub fn is_complete(&self) -> bool {
        self.probe.as_ref().is_some_and(|probe| probe.complete)
    }
}

/// All that planning knows about the federation.
#[derive(Default)]
pub struct Selection {
    /// Nothing for a source that has failed.
    pub sources: Vec<Option<Selected>>,
    relevant: FxHashMap<Fingerprint, Vec<Relevant>>,
    /// Pairs of patterns that have passed the locality check.
    local_pairs: FxHashSet<Fingerprint>,
}

impl Selection {
    /// Opens the sources and probes them, each at its own pace, for all patterns at once.
    pub async fn make(
        members: &[Rc<Member>],
        algebra: &Algebra,
        options: ProbeOptions,
        check_locality: bool,
    ) -> Result<Self> {
        let mut seen = FxHashSet::default();
        let possible =
            algebra.patterns().into_iter().filter(|pattern| pattern.is_possible(&Row::default()));
        let patterns: Vec<_> =
            possible.map(Subexpression::of).filter(|pattern| seen.insert(pattern.id)).collect();
        let mut probes = vec![Vec::new(); members.len()];
        let probe = async |source: usize| (source, members[source].probe(&patterns, options).await);
        let mut pending: FuturesUnordered<_> = (0..members.len()).map(probe).collect();
        while let Some((source, outcome)) = pending.next().await {
            match outcome {
                Ok(found) => probes[source] = found,
                Err(error) => members[source].tolerate(error)?,
            }
        }
        let selected = |member: &Rc<Member>| {
            Some(Selected {
                capabilities: member.source()?.capabilities(),
                id: member.client.index,
            })
        };
        let mut selection =
            Self { sources: members.iter().map(selected).collect(), ..Self::default() };
        for (i, pattern) in patterns.iter().enumerate() {
            selection.record(pattern, probes.iter().map(|found| found.get(i).cloned()));
        }
        if check_locality {
            selection.local_pairs = locality::local_pairs(&selection, members, algebra).await?;
        }
        Ok(selection)
    }

    /// Takes one pattern's probes, in the order of the sources.
    pub fn record(
        &mut self,
        pattern: &Subexpression,
        probes: impl Iterator<Item = Option<Rc<Probe>>>,
    ) {
        let relevant = probes.enumerate().filter_map(|(source, probe)| {
            Some(Relevant::probed(source, probe.filter(|p| p.count > 0)?))
        });
        self.relevant.insert(pattern.id, relevant.collect());
    }

    /// The paper's r(tp). Every source is relevant to a pattern that was not probed.
    pub fn relevant(&self, pattern: &QuadPattern) -> Vec<Relevant> {
        if !pattern.is_possible(&Row::default()) {
            return Vec::new();
        }
        self.relevant.get(&Subexpression::of(pattern).id).cloned().unwrap_or_else(|| {
            let working = (0..self.sources.len()).filter(|&source| self.sources[source].is_some());
            working
                .map(|source| Relevant { source, probe: None, cardinality: UNKNOWN_CARDINALITY })
                .collect()
        })
    }

    pub fn capabilities(&self, source: usize) -> Option<Capabilities> {
        Some(self.sources.get(source)?.as_ref()?.capabilities)
    }

    pub fn id(&self, source: usize) -> usize {
        self.sources.get(source).and_then(|selected| Some(selected.as_ref()?.id)).unwrap_or(source)
    }

    pub fn speaks_sparql(&self, source: usize) -> bool {
        self.capabilities(source)
            .is_some_and(|capabilities| capabilities.language == Language::Sparql)
    }

    pub fn is_local(&self, a: &QuadPattern, b: &QuadPattern) -> bool {
        self.local_pairs.contains(&pair_id(a, b)) || self.local_pairs.contains(&pair_id(b, a))
    }
}

fn pair_id(a: &QuadPattern, b: &QuadPattern) -> Fingerprint {
    Subexpression::new(&[a.clone(), b.clone()], &[]).0.id
}
