//! Writes subexpressions as SPARQL.
//!
//! All branches of a UNION use the same variables, `?v0`, `?v1`…, and are told apart by a tag in
//! `?t`: Virtuoso's cost grows with branches times columns.

use crate::model::{Graph, QuadPattern, Row, Slot, Subexpression, Term, Var};
use crate::source::Lookup;
use crate::source::terms::{
    combinations, is_plainly_writable, spellings, string_expression, values_block,
};

/// The tag of a last row that carries no data. If it arrives last, nothing was cut off.
pub const END: &str = "end";

#[derive(Clone, Copy)]
pub struct Writer {
    pub filters: bool,
}

/// A subexpression as a branch: its keys come first among the columns.
#[derive(Clone)]
pub struct Branch {
    pub lookup: Lookup,
    /// For each of the subexpression's variables, its column.
    columns: Vec<usize>,
}

impl Branch {
    pub fn new(lookup: &Lookup) -> Self {
        let mut free = lookup.variables.len()..;
        let column = |variable| {
            lookup.variables.iter().position(|&key| key == variable).or_else(|| free.next())
        };
        Self {
            columns: (0..lookup.subexpression.width).filter_map(column).collect(),
            lookup: lookup.clone(),
        }
    }

    pub fn of(subexpression: &std::rc::Rc<Subexpression>) -> Self {
        Self::new(&Lookup { subexpression: subexpression.clone(), variables: Vec::new() })
    }

    pub fn name(&self, variable: Var) -> String {
        format!("?v{}", self.columns.get(variable).unwrap_or(&0))
    }

    pub fn names(&self) -> Vec<String> {
        (0..self.columns.len()).map(|variable| self.name(variable)).collect()
    }

    /// The subexpression's row, if the response's row is whole. `key` fills in what was not asked.
    pub fn row(&self, received: &Row, key: &Row) -> Option<Row> {
        let term =
            |&column: &usize| received.get(column + 1).or(key.get(column)).cloned().map(Some);
        self.columns.iter().map(term).collect()
    }
}

/// The tag, then as many columns as the widest branch has.
pub fn columns(branches: &[Branch]) -> Vec<String> {
    let width = branches.iter().map(|branch| branch.columns.len()).max().unwrap_or(0);
    std::iter::once("t".into()).chain((0..width).map(|column| format!("v{column}"))).collect()
}

/// The index of the branch that a row belongs to; none for the end mark.
pub fn branch_of(received: &Row) -> Option<usize> {
    received.get(0).map_or(Some(0), |tag| tag.text().parse().ok())
}

pub fn tagged(group: &str, tag: &str) -> String {
    format!("{{ {group}BIND(\"{tag}\" AS ?t) }}")
}

/// The first branch has no tag, which keeps the commonest responses small.
pub fn union(groups: impl Iterator<Item = String>) -> String {
    let branch = |(i, group): (usize, String)| {
        if i == 0 { format!("{{ {group}}}") } else { tagged(&group, &i.to_string()) }
    };
    groups.enumerate().map(branch).collect::<Vec<_>>().join(" UNION ")
}

pub fn select(columns: &[String], body: &str) -> String {
    format!("SELECT ?{} {{ {body} }}", columns.join(" ?"))
}

impl Writer {
    pub fn values(&self, keys: &[Row]) -> String {
        let Some(first) = keys.first() else { return String::new() };
        let variables: Vec<_> = first.bindings().map(|(column, _)| format!("?v{column}")).collect();
        // Virtuoso echoes a lone literal instead of giving the term that it matched by value.
        let again = Some(first).filter(|key| keys.len() == 1 && key.terms().any(is_typed));
        let rows = keys
            .iter()
            .chain(again)
            .flat_map(|key| combinations(key.terms().map(|t| spellings(t, true))));
        format!("VALUES {} ", values_block(&variables, rows))
    }

    /// The branch's patterns and filters, with `key` in place of its variables.
    pub fn group(&self, branch: &Branch, key: &Row) -> String {
        let subexpression = &branch.lookup.subexpression;
        let row = branch.lookup.bound(key);
        let (mut text, mut tests) = (String::new(), Vec::new());
        for pattern in &subexpression.patterns {
            text += &self.pattern(pattern, &row, branch, &mut tests);
        }
        if self.filters && key.terms().next().is_none() {
            tests.extend(
                subexpression.filters.iter().map(|filter| filter.show(&|v| branch.name(v))),
            );
        }
        tests.iter().fold(text, |text, test| format!("{text}FILTER({test}) "))
    }

    fn pattern(
        &self,
        pattern: &QuadPattern,
        row: &Row,
        branch: &Branch,
        tests: &mut Vec<String>,
    ) -> String {
        let mut write = |slot: &Slot| match (slot.value(row), slot.variable()) {
            // A key's typed literal may be ill-formed, which Virtuoso refuses as a constant.
            (Some(term), variable)
                if is_plainly_writable(term) && (variable.is_none() || !is_typed(term)) =>
            {
                spellings(term, true)
            }
            (Some(term), variable) => {
                let name =
                    variable.map_or_else(|| format!("?c{}", tests.len()), |v| branch.name(v));
                tests.push(format!(
                    "STR({name}) = {}{}",
                    string_expression(term.text()),
                    kind_test(&name, term)
                ));
                vec![name]
            }
            (None, variable) => variable.map(|v| branch.name(v)).into_iter().collect(),
        };
        let triples = combinations(pattern.triple.iter().map(&mut write));
        let graphs: Vec<_> = match &pattern.graph {
            Graph::Default => vec![None],
            Graph::Named(slot) => write(slot).into_iter().map(Some).collect(),
            Graph::Merge(names) => names.iter().map(|name| Some(name.to_string())).collect(),
        };
        let in_graph = |graph: &Option<String>, triple: &Vec<String>| match graph {
            None => format!("{} . ", triple.join(" ")),
            Some(name) => format!("GRAPH {name} {{ {} }} ", triple.join(" ")),
        };
        let forms: Vec<_> = graphs
            .iter()
            .flat_map(|graph| triples.iter().map(move |triple| in_graph(graph, triple)))
            .collect();
        match &forms[..] {
            [only] => only.clone(),
            _ => format!("{{ {} }} ", forms.join("} UNION { ")),
        }
    }
}

fn is_typed(term: &Term) -> bool {
    term.as_string().is_none()
        && term.as_literal().is_some_and(|literal| literal.language().is_none())
}

/// Narrows a comparison of texts to terms of the same kind.
fn kind_test(name: &str, term: &Term) -> String {
    match term.as_literal() {
        None => format!(" && isIRI({name})"),
        Some(literal) => match literal.language() {
            Some(tag) => format!(" && LCASE(LANG({name})) = {}", string_expression(tag)),
            None => format!(
                " && STR(DATATYPE({name})) = {}",
                string_expression(literal.datatype().as_str())
            ),
        },
    }
}
