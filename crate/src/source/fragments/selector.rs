//! Writes a pattern, with or without bindings, as fragment URLs.

use super::Fragments;
use crate::http::url;
use crate::model::{Graph, QuadPattern, Row, Slot, Term};
use crate::source::{Lookup, Source, terms};

/// Jetty takes about 8 kB for the URL and the headers together.
pub const MAX_URL_LENGTH: usize = 6800;

/// Hydra's explicit representation has no escapes and no brackets.
fn explicit(term: &Term) -> Vec<String> {
    let Some(literal) = term.as_literal() else {
        return vec![term.skolem_iri().unwrap_or(term.text()).into()];
    };
    let quoted = format!("\"{}\"", literal.value());
    match literal.language() {
        Some(tag) => [tag.into()]
            .into_iter()
            .chain(terms::customary_tag(term))
            .map(|tag| format!("{quoted}@{tag}"))
            .collect(),
        None if term.as_string().is_some() => vec![quoted],
        None => vec![format!("{quoted}^^{}", literal.datatype().as_str())],
    }
}

/// A term's forms in brTPF's `values`, if it has any.
pub fn in_values(term: &Term) -> Option<Vec<String>> {
    let name = term.skolem_iri().map_or_else(|| term.clone(), Term::iri);
    terms::is_plainly_writable(&name).then(|| terms::spellings(&name, false))
}

impl Fragments {
    /// The parameters of the fragments that together hold the pattern's matches under `row`. A
    /// term that cannot be named is left open; the triples are checked in any case.
    pub(super) fn parameters(
        &self,
        pattern: &QuadPattern,
        row: &Row,
        named: &[usize],
    ) -> Vec<[Option<String>; 4]> {
        let choices = |slot: &Slot| match (
            slot.value(row).filter(|term| self.can_name(term)),
            slot.variable(),
        ) {
            (Some(term), _) => explicit(term).into_iter().map(Some).collect(),
            (None, Some(variable)) if named.contains(&variable) => {
                vec![Some(format!("?v{variable}"))]
            }
            (None, _) => vec![None],
        };
        let graphs = match &pattern.graph {
            Graph::Default => vec![self.form().default_graph.clone()],
            _ if !self.form().has_graphs() => Vec::new(),
            Graph::Named(slot) => choices(slot),
            Graph::Merge(names) => names.iter().map(|name| Some(name.text().into())).collect(),
        };
        let all = terms::combinations(pattern.triple.iter().map(choices).chain([graphs]));
        all.into_iter().filter_map(|values| values.try_into().ok()).collect()
    }

    pub(super) fn urls(&self, pattern: &QuadPattern, row: &Row) -> Vec<String> {
        self.parameters(pattern, row, &[]).iter().map(|values| self.form().url(values)).collect()
    }

    /// brTPF's URLs for a block of keys, if they can be written.
    pub(super) fn urls_with_values(&self, lookup: &Lookup, keys: &[Row]) -> Option<Vec<String>> {
        let pattern = lookup.subexpression.as_pattern()?;
        let mut rows = Vec::new();
        for key in keys {
            rows.extend(terms::combinations(
                key.terms().map(in_values).collect::<Option<Vec<_>>>()?.into_iter(),
            ));
        }
        let variables: Vec<_> =
            lookup.variables.iter().map(|variable| format!("?v{variable}")).collect();
        let values = format!(
            "values={}",
            url::encode_form(&terms::values_block(&variables, rows.into_iter()))
        );
        let parameters = self.parameters(pattern, &Row::default(), &lookup.variables);
        Some(parameters.iter().map(|p| url::with_query(&self.form().url(p), &values)).collect())
    }
}
