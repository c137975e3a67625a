use super::{Expression, Fingerprint, Row, Term, Var, VarSet, fingerprint};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum Slot {
    Var(Var),
    Term(Term),
}

impl Slot {
    pub fn variable(&self) -> Option<Var> {
        match self {
            Slot::Var(variable) => Some(*variable),
            Slot::Term(_) => None,
        }
    }

    pub fn term(&self) -> Option<&Term> {
        match self {
            Slot::Var(_) => None,
            Slot::Term(term) => Some(term),
        }
    }

    pub fn value<'a>(&'a self, row: &'a Row) -> Option<&'a Term> {
        self.term().or_else(|| row.get(self.variable()?))
    }

    #[must_use]
    pub fn unify(&self, row: &mut Row, term: &Term) -> bool {
        match self {
            Slot::Var(variable) => row.unify(*variable, term),
            Slot::Term(constant) => constant == term,
        }
    }

    pub fn show(&self, name: &dyn Fn(Var) -> String) -> String {
        match self {
            Slot::Var(variable) => name(*variable),
            Slot::Term(term) => term.to_string(),
        }
    }
}

/// The graph in which a triple pattern is matched.
#[derive(Clone, Debug, PartialEq)]
pub enum Graph {
    Default,
    Named(Slot),
    /// The merge of the graphs that FROM lists.
    Merge(Rc<[Term]>),
}

#[derive(Clone, Debug)]
pub struct Quad {
    pub triple: [Term; 3],
    pub graph: Option<Term>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct QuadPattern {
    /// Subject, predicate and object.
    pub triple: [Slot; 3],
    pub graph: Graph,
}

impl QuadPattern {
    pub fn subject(&self) -> &Slot {
        &self.triple[0]
    }

    pub fn graph_slot(&self) -> Option<&Slot> {
        match &self.graph {
            Graph::Named(slot) => Some(slot),
            _ => None,
        }
    }

    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.triple.iter().chain(self.graph_slot())
    }

    pub fn variables(&self) -> VarSet {
        self.slots().filter_map(Slot::variable).collect()
    }

    /// A constant subject or object usually makes a pattern selective.
    pub fn is_anchored(&self) -> bool {
        self.triple[0].term().is_some() || self.triple[2].term().is_some()
    }

    /// Whether RDF allows the terms that the pattern has under `row` in their places.
    pub fn is_possible(&self, row: &Row) -> bool {
        let name = |slot: &Slot| slot.value(row).is_none_or(|term| !term.is_literal());
        name(self.subject())
            && self.graph_slot().is_none_or(name)
            && self.triple[1].value(row).is_none_or(Term::is_iri)
    }

    pub fn matches(&self, quad: &Quad) -> Option<Row> {
        let mut row = Row::default();
        let mut places = self.triple.iter().zip(&quad.triple);
        let matches = places.all(|(slot, term)| slot.unify(&mut row, term))
            && match (&self.graph, &quad.graph) {
                (Graph::Default, None) => true,
                (Graph::Named(slot), Some(name)) => slot.unify(&mut row, name),
                (Graph::Merge(names), Some(name)) => names.contains(name),
                _ => false,
            };
        matches.then_some(row)
    }

    pub fn map(&self, change: &mut dyn FnMut(Var) -> Slot) -> Self {
        let mut slot = |slot: &Slot| slot.variable().map_or_else(|| slot.clone(), &mut *change);
        let triple = self.triple.each_ref().map(&mut slot);
        let graph = self.graph_slot().map_or_else(|| self.graph.clone(), |g| Graph::Named(slot(g)));
        Self { triple, graph }
    }

    pub fn show(&self, name: &dyn Fn(Var) -> String) -> String {
        let triple = self.triple.each_ref().map(|slot| slot.show(name)).join(" ");
        match &self.graph {
            Graph::Default => triple,
            Graph::Named(slot) => format!("GRAPH {} {{ {triple} }}", slot.show(name)),
            Graph::Merge(names) => {
                names.iter().fold(triple, |text, graph| format!("{text} FROM {graph}"))
            }
        }
    }
}

/// A conjunction of patterns that a source evaluates as one. Its variables are numbered from 0 in
/// order of appearance, so subexpressions that differ only in variable names have one `id`.
#[derive(Debug)]
pub struct Subexpression {
    pub id: Fingerprint,
    pub patterns: Vec<QuadPattern>,
    /// A source may use these to send fewer rows. The engine applies them in any case.
    pub filters: Vec<Expression>,
    pub width: usize,
}

impl Subexpression {
    /// Also gives the query's variable for each of the subexpression's.
    pub fn new(patterns: &[QuadPattern], filters: &[Expression]) -> (Rc<Self>, Vec<Var>) {
        let mut variables = Vec::new();
        let mut number = |variable| {
            variables.iter().position(|&v| v == variable).unwrap_or_else(|| {
                variables.push(variable);
                variables.len() - 1
            })
        };
        let patterns: Vec<_> =
            patterns.iter().map(|p| p.map(&mut |v| Slot::Var(number(v)))).collect();
        let filters: Vec<_> = filters.iter().map(|filter| filter.renamed(&mut number)).collect();
        let name = |variable| format!("?{variable}");
        let texts =
            patterns.iter().map(|p| p.show(&name)).chain(filters.iter().map(|f| f.show(&name)));
        let id = fingerprint(&texts.collect::<Vec<_>>().join("\n"));
        (Rc::new(Self { id, patterns, filters, width: variables.len() }), variables)
    }

    pub fn of(pattern: &QuadPattern) -> Rc<Self> {
        Self::new(std::slice::from_ref(pattern), &[]).0
    }

    /// A single pattern's matches among any quads.
    pub fn matches(&self, quads: &[Quad]) -> Vec<Row> {
        quads.iter().filter_map(|quad| self.as_pattern()?.matches(quad)).collect()
    }

    pub fn as_pattern(&self) -> Option<&QuadPattern> {
        self.patterns.first().filter(|_| self.patterns.len() == 1)
    }
}
