//! Turns spargebra's algebra into ours.

use super::{Aggregate, Algebra, Expression, Graph, Group, Operator, OrderKey, QuadPattern, Row};
use super::{Service, Slot, Term, Values, Var, VarSet, Variables, syntax};
use rustc_hash::FxHashMap;
use spargebra::algebra::{self as ast, AggregateExpression, AggregateFunction, GraphPattern};
use spargebra::algebra::{OrderExpression, QueryDataset};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use std::mem::replace;
use std::rc::Rc;

pub(super) struct Lowering<'a> {
    pub variables: &'a Variables,
    /// The active graph.
    pub graph: Graph,
    /// The initial bindings, which take the place of their variables.
    pub initial: Row,
    scope: FxHashMap<String, Var>,
    /// The graphs that GRAPH may reach, if the query restricts them.
    named_graphs: Option<Vec<Term>>,
    service_bodies: &'a [String],
}

impl<'a> Lowering<'a> {
    pub fn new(
        variables: &'a Variables,
        dataset: Option<&QueryDataset>,
        service_bodies: &'a [String],
    ) -> Self {
        let terms =
            |iris: &[oxrdf::NamedNode]| iris.iter().cloned().map(Term::new).collect::<Vec<_>>();
        Self {
            variables,
            graph: dataset.map_or(Graph::Default, |d| Graph::Merge(terms(&d.default).into())),
            initial: Row::default(),
            scope: FxHashMap::default(),
            named_graphs: dataset.map(|d| terms(d.named.as_deref().unwrap_or_default())),
            service_bodies,
        }
    }

    pub fn variable(&mut self, name: &str) -> Var {
        let variables = self.variables;
        // spargebra names its own variables by a random 128-bit number.
        let generated = name.len() > 24 && name.bytes().skip(2).all(|b| b.is_ascii_hexdigit());
        let add =
            || if generated { variables.fresh() } else { variables.add(&name.replace(':', "")) };
        *self.scope.entry(name.into()).or_insert_with(add)
    }

    fn variable_slot(&mut self, name: &str) -> Slot {
        let variable = self.variable(name);
        self.initial.get(variable).cloned().map_or(Slot::Var(variable), Slot::Term)
    }

    pub fn slot(&mut self, term: &TermPattern) -> Slot {
        match term {
            TermPattern::NamedNode(iri) => Slot::Term(Term::new(iri.clone())),
            TermPattern::Literal(literal) => Slot::Term(Term::new(literal.clone())),
            TermPattern::BlankNode(node) => Slot::Var(self.variable(&node.to_string())),
            TermPattern::Variable(variable) => self.variable_slot(variable.as_str()),
        }
    }

    fn name_slot(&mut self, name: &NamedNodePattern) -> Slot {
        self.slot(&name.clone().into())
    }

    pub fn triple(&mut self, triple: &TriplePattern) -> [Slot; 3] {
        [self.slot(&triple.subject), self.name_slot(&triple.predicate), self.slot(&triple.object)]
    }

    pub fn fresh(&self) -> Slot {
        Slot::Var(self.variables.fresh())
    }

    /// The triple patterns, in the active graph.
    pub fn bgp(&self, triples: Vec<[Slot; 3]>) -> Algebra {
        if matches!(&self.graph, Graph::Merge(names) if names.is_empty()) && !triples.is_empty() {
            return Algebra::nothing();
        }
        let quad = |triple| QuadPattern { triple, graph: self.graph.clone() };
        Algebra::Bgp(triples.into_iter().map(quad).collect())
    }

    /// The outermost SELECT hides nothing from initial bindings or from a CONSTRUCT template.
    pub fn outermost(&mut self, pattern: &GraphPattern) -> Algebra {
        match pattern {
            GraphPattern::Slice { inner, start, length } => Algebra::Slice {
                inner: Box::new(self.outermost(inner)),
                offset: *start,
                limit: *length,
            },
            GraphPattern::Distinct { inner } => Algebra::Distinct(Box::new(self.outermost(inner))),
            GraphPattern::Reduced { inner } => self.outermost(inner),
            GraphPattern::Project { inner, variables } => {
                let variables = variables.iter().map(|v| self.variable(v.as_str())).collect();
                Algebra::Project { inner: self.boxed(inner), variables }
            }
            _ => self.pattern(pattern),
        }
    }

    fn boxed(&mut self, pattern: &GraphPattern) -> Box<Algebra> {
        Box::new(self.pattern(pattern))
    }

    fn pattern(&mut self, pattern: &GraphPattern) -> Algebra {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                let triples = patterns.iter().map(|triple| self.triple(triple)).collect();
                self.bgp(triples)
            }
            GraphPattern::Path { subject, path, object } => {
                let (subject, object) = (self.slot(subject), self.slot(object));
                self.path(subject, path, object)
            }
            GraphPattern::Join { left, right } => {
                Algebra::join(vec![self.pattern(left), self.pattern(right)])
            }
            GraphPattern::Union { left, right } => {
                let mut branches = match self.pattern(left) {
                    Algebra::Union(branches) => branches,
                    other => vec![other],
                };
                branches.push(self.pattern(right));
                Algebra::Union(branches)
            }
            GraphPattern::LeftJoin { left, right, expression } => Algebra::LeftJoin {
                left: self.boxed(left),
                right: self.boxed(right),
                condition: expression.as_ref().map(|e| self.expression(e)),
            },
            GraphPattern::Minus { left, right } => {
                Algebra::Minus { left: self.boxed(left), right: self.boxed(right) }
            }
            GraphPattern::Filter { expr, inner } => {
                Algebra::Filter { inner: self.boxed(inner), condition: self.expression(expr) }
            }
            GraphPattern::Extend { inner, variable, expression } => Algebra::Extend {
                inner: self.boxed(inner),
                variable: self.variable(variable.as_str()),
                expression: self.expression(expression),
            },
            GraphPattern::Values { variables, bindings } => {
                let variables: Vec<_> =
                    variables.iter().map(|v| self.variable(v.as_str())).collect();
                let row = |terms: &Vec<Option<spargebra::term::GroundTerm>>| {
                    let tuple = terms.iter().map(|term| term.clone().map(Term::new)).collect();
                    Row::default().extended(&variables, &tuple)
                };
                let rows = bindings.iter().filter_map(row).collect();
                Algebra::Values(Rc::new(Values {
                    variables: variables.into_iter().collect(),
                    rows,
                }))
            }
            GraphPattern::OrderBy { inner, expression } => {
                let inner = self.boxed(inner);
                let keys = expression.iter().map(|key| {
                    let (OrderExpression::Asc(e) | OrderExpression::Desc(e)) = key;
                    let descending = matches!(key, OrderExpression::Desc(_));
                    OrderKey { expression: self.expression(e), descending }
                });
                Algebra::OrderBy { inner, keys: keys.collect() }
            }
            GraphPattern::Project { inner, variables } => {
                let visible: FxHashMap<_, _> = variables
                    .iter()
                    .map(|v| (v.as_str().to_owned(), self.variable(v.as_str())))
                    .collect();
                let variables = visible.values().copied().collect();
                let outer = replace(&mut self.scope, visible);
                let inner = self.boxed(inner);
                self.scope = outer;
                Algebra::Project { inner, variables }
            }
            GraphPattern::Distinct { inner } => Algebra::Distinct(self.boxed(inner)),
            GraphPattern::Reduced { inner } => self.pattern(inner),
            GraphPattern::Slice { inner, start, length } => {
                Algebra::Slice { inner: self.boxed(inner), offset: *start, limit: *length }
            }
            GraphPattern::Group { inner, variables, aggregates } => {
                self.group(inner, variables, aggregates)
            }
            GraphPattern::Graph { name, inner } => self.graph(name, inner),
            GraphPattern::Service { name, inner, silent } => self.service(name, inner, *silent),
        }
    }

    pub fn in_scope(&mut self, pattern: &GraphPattern) -> Vec<(String, Var)> {
        let mut columns: Vec<(String, Var)> = Vec::new();
        pattern.on_in_scope_variable(|name| {
            if columns.iter().all(|(known, _)| known != name.as_str()) {
                columns.push((name.as_str().into(), self.variable(name.as_str())));
            }
        });
        columns
    }

    fn group(
        &mut self,
        inner: &GraphPattern,
        keys: &[oxrdf::Variable],
        aggregates: &[(oxrdf::Variable, AggregateExpression)],
    ) -> Algebra {
        let in_scope: VarSet = self.in_scope(inner).into_iter().map(|(_, v)| v).collect();
        let inner = self.pattern(inner);
        let keys = keys.iter().map(|key| self.variable(key.as_str())).collect();
        let aggregates = aggregates.iter().map(|(variable, aggregate)| {
            let (function, argument, distinct) = match aggregate {
                AggregateExpression::CountSolutions { distinct } => {
                    (AggregateFunction::Count, None, *distinct)
                }
                AggregateExpression::FunctionCall { name, expr, distinct } => {
                    (name.clone(), Some(self.expression(expr)), *distinct)
                }
            };
            let variable = self.variable(variable.as_str());
            Aggregate { variable, function, argument, distinct, in_scope: in_scope.clone() }
        });
        Algebra::Group(Rc::new(Group { inner, keys, aggregates: aggregates.collect() }))
    }

    fn in_graph(&mut self, name: Slot, lower: &dyn Fn(&mut Self) -> Algebra) -> Algebra {
        let outer = replace(&mut self.graph, Graph::Named(name));
        let algebra = lower(self);
        self.graph = outer;
        algebra
    }

    fn graph(&mut self, name: &NamedNodePattern, inner: &GraphPattern) -> Algebra {
        let name = self.name_slot(name);
        if let (Some(name), Some(allowed)) = (name.term(), &self.named_graphs)
            && !allowed.contains(name)
        {
            return Algebra::nothing();
        }
        let any_triple =
            |this: &mut Self| this.bgp(vec![[this.fresh(), this.fresh(), this.fresh()]]);
        let listed = |variable: Var, names: &[Term]| {
            let names = names.iter().enumerate().filter(|(i, name)| !names[..*i].contains(name));
            let rows = names.map(|(_, name)| Row::default().with(variable, name.clone())).collect();
            Algebra::Values(Rc::new(Values { variables: [variable].into_iter().collect(), rows }))
        };
        let project = |inner, variables: &[Var]| {
            Box::new(Algebra::Project {
                inner: Box::new(inner),
                variables: variables.iter().copied().collect(),
            })
        };
        let Slot::Var(variable) = name else {
            let matched = self.in_graph(name.clone(), &|this| this.pattern(inner));
            if needs_a_triple(inner) || self.named_graphs.is_some() {
                return matched;
            }
            let exists = project(self.in_graph(name, &any_triple), &[]);
            return Algebra::join(vec![
                Algebra::Slice { inner: exists, offset: 0, limit: Some(1) },
                matched,
            ]);
        };
        if is_conjunctive(inner) {
            let mut operands = vec![self.in_graph(name, &|this| this.pattern(inner))];
            operands.extend(self.named_graphs.as_ref().map(|names| listed(variable, names)));
            return Algebra::join(operands);
        }
        let active = self.variables.fresh();
        let names = match &self.named_graphs {
            Some(names) => listed(active, names),
            None => {
                Algebra::Distinct(project(self.in_graph(Slot::Var(active), &any_triple), &[active]))
            }
        };
        let inner = self.in_graph(Slot::Var(active), &|this| this.pattern(inner));
        Algebra::Graph { variable, active, names: Box::new(names), inner: Box::new(inner) }
    }

    fn service(&mut self, name: &NamedNodePattern, marked: &GraphPattern, silent: bool) -> Algebra {
        let (index, inner) = syntax::unmark_service(marked);
        let text = self.service_bodies.get(index).cloned().unwrap_or_default();
        let name = self.name_slot(name);
        // The service has its own dataset, and receives initial bindings as any other bindings.
        let graph = replace(&mut self.graph, Graph::Default);
        let (named_graphs, initial) = (self.named_graphs.take(), std::mem::take(&mut self.initial));
        let (columns, inner) = (self.in_scope(inner), Rc::new(self.pattern(inner)));
        (self.graph, self.named_graphs, self.initial) = (graph, named_graphs, initial);
        Algebra::Service(Rc::new(Service { name, silent, inner, text, columns }))
    }

    fn expression(&mut self, expression: &ast::Expression) -> Expression {
        use ast::Expression as E;
        let (operator, arguments): (_, Vec<&E>) = match expression {
            E::NamedNode(iri) => return Expression::Constant(Term::new(iri.clone())),
            E::Literal(literal) => return Expression::Constant(Term::new(literal.clone())),
            E::Variable(variable) => return Expression::Variable(self.variable(variable.as_str())),
            E::Bound(variable) => return Expression::Bound(self.variable(variable.as_str())),
            E::Exists(pattern) => return Expression::Exists(Rc::new(self.pattern(pattern))),
            E::Or(a, b) => (Operator::Or, vec![a, b]),
            E::And(a, b) => (Operator::And, vec![a, b]),
            E::Equal(a, b) => (Operator::Equal, vec![a, b]),
            E::SameTerm(a, b) => (Operator::SameTerm, vec![a, b]),
            E::Greater(a, b) => (Operator::Greater, vec![a, b]),
            E::GreaterOrEqual(a, b) => (Operator::GreaterOrEqual, vec![a, b]),
            E::Less(a, b) => (Operator::Less, vec![a, b]),
            E::LessOrEqual(a, b) => (Operator::LessOrEqual, vec![a, b]),
            E::Add(a, b) => (Operator::Add, vec![a, b]),
            E::Subtract(a, b) => (Operator::Subtract, vec![a, b]),
            E::Multiply(a, b) => (Operator::Multiply, vec![a, b]),
            E::Divide(a, b) => (Operator::Divide, vec![a, b]),
            E::UnaryPlus(a) => (Operator::Plus, vec![a]),
            E::UnaryMinus(a) => (Operator::Minus, vec![a]),
            E::Not(a) => (Operator::Not, vec![a]),
            E::If(a, b, c) => (Operator::If, vec![a, b, c]),
            E::In(a, list) => (Operator::In, std::iter::once(&**a).chain(list).collect()),
            E::Coalesce(list) => (Operator::Coalesce, list.iter().collect()),
            E::FunctionCall(function, list) => {
                (Operator::Function(function.clone()), list.iter().collect())
            }
        };
        Expression::Call(operator, arguments.into_iter().map(|a| self.expression(a)).collect())
    }
}

/// Whether the graph's name can be a variable of each triple pattern, with the same meaning.
fn is_conjunctive(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Bgp { patterns } => !patterns.is_empty(),
        GraphPattern::Join { left, right } | GraphPattern::Union { left, right } => {
            is_conjunctive(left) && is_conjunctive(right)
        }
        _ => false,
    }
}

/// Whether the pattern has no solution in a graph that does not exist.
fn needs_a_triple(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Bgp { patterns } => !patterns.is_empty(),
        GraphPattern::Join { left, right } => needs_a_triple(left) || needs_a_triple(right),
        GraphPattern::Union { left, right } => needs_a_triple(left) && needs_a_triple(right),
        GraphPattern::LeftJoin { left: inner, .. }
        | GraphPattern::Minus { left: inner, .. }
        | GraphPattern::Filter { inner, .. }
        | GraphPattern::Extend { inner, .. } => needs_a_triple(inner),
        _ => false,
    }
}
