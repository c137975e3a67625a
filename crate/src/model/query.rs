use super::lower::Lowering;
use super::{Algebra, Code, Error, Expression, QueryOptions, Result, Row, Slot, Term, Var};
use super::{VarSet, Variables, syntax};
use oxiri::Iri;
use spargebra::algebra::GraphPattern;
use spargebra::term::{TermPattern, TriplePattern};
use std::rc::Rc;

const MAX_PATTERNS: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Select,
    /// True if the algebra gives a row.
    Ask,
    /// CONSTRUCT or DESCRIBE: the algebra gives triples.
    Graph,
}

pub struct Query {
    pub form: Form,
    pub algebra: Rc<Algebra>,
    pub variables: Variables,
    /// The columns of the answer.
    pub columns: Vec<(String, Var)>,
    pub initial: Row,
    pub base_iri: Option<Iri<String>>,
    /// The query as written, with the base IRI that the user gave beside it.
    pub text: String,
    /// The BASE and PREFIX declarations of `text`.
    pub prologue: String,
}

impl Query {
    pub fn parse(text: &str, options: &QueryOptions, initial: &[(String, Term)]) -> Result<Self> {
        let text = text.trim_start_matches('\u{FEFF}');
        let parsed = syntax::parse(text, options)?;
        let variables = Variables::default();
        let mut lowering =
            Lowering::new(&variables, parsed.query.dataset(), &parsed.service_bodies);
        for (name, term) in initial {
            let variable = lowering.variable(name);
            lowering.initial.set(variable, term.clone());
        }
        let triple_columns =
            || ["subject", "predicate", "object"].map(String::from).into_iter().zip(0..).collect();
        let (form, algebra, columns) = match &parsed.query {
            spargebra::Query::Select { pattern, .. } => {
                (Form::Select, lowering.outermost(pattern), lowering.in_scope(pattern))
            }
            spargebra::Query::Ask { pattern, .. } => {
                let inner = Box::new(lowering.outermost(pattern));
                (Form::Ask, Algebra::Slice { inner, offset: 0, limit: Some(1) }, Vec::new())
            }
            spargebra::Query::Construct { template, pattern, .. } => {
                (Form::Graph, construct(&mut lowering, template, pattern), triple_columns())
            }
            spargebra::Query::Describe { pattern, .. } => {
                (Form::Graph, describe(&mut lowering, pattern), triple_columns())
            }
        };
        if pattern_count(&algebra) > MAX_PATTERNS {
            let message = format!("The query has more than {MAX_PATTERNS} triple patterns");
            return Err(Error::new(Code::QueryTooLarge, message));
        }
        let base =
            options.base_iri.as_ref().map(|iri| format!("BASE <{iri}>\n")).unwrap_or_default();
        Ok(Self {
            form,
            algebra: Rc::new(algebra),
            columns,
            initial: lowering.initial,
            variables,
            base_iri: parsed.query.base_iri().cloned(),
            text: format!("{base}{text}"),
            prologue: format!("{base}{}", parsed.prologue),
        })
    }
}

fn pattern_count(algebra: &Algebra) -> usize {
    let mut count = 0;
    algebra.walk(&mut |part| match part {
        Algebra::Bgp(patterns) => count += patterns.len(),
        Algebra::Service(service) => count += pattern_count(&service.inner),
        _ => {}
    });
    count
}

fn construct(
    lowering: &mut Lowering,
    template: &[TriplePattern],
    pattern: &GraphPattern,
) -> Algebra {
    let inner = Box::new(lowering.outermost(pattern));
    let mut fresh = VarSet::default();
    // A label in the template has nothing to do with the same label in the pattern.
    let mut slot = |term: &TermPattern| match term {
        TermPattern::BlankNode(node) => {
            let variable = lowering.variable(&format!("template {node}"));
            fresh.insert(variable);
            Slot::Var(variable)
        }
        _ => lowering.slot(term),
    };
    let triple =
        |t: &TriplePattern| [&t.subject, &t.predicate.clone().into(), &t.object].map(&mut slot);
    let template = template.iter().map(triple).collect();
    Algebra::Construct { inner, template, fresh }
}

/// A resource is described by the triples of which it is the subject.
fn describe(lowering: &mut Lowering, pattern: &GraphPattern) -> Algebra {
    let mut solutions = lowering.outermost(pattern);
    let columns = lowering.in_scope(pattern);
    let (resource, column) = (lowering.variables.fresh(), lowering.variables.fresh());
    // Each solution is repeated once per column, and gives that column's term as the resource.
    let rows = (0..columns.len()).map(|i| Row::default().with(column, Term::integer(i))).collect();
    let numbers = super::Values { variables: [column].into_iter().collect(), rows };
    solutions = Algebra::join(vec![solutions, Algebra::Values(Rc::new(numbers))]);
    let unbound = Expression::Variable(lowering.variables.fresh());
    let choices = columns.iter().enumerate().map(|(i, (_, variable))| {
        let operands = vec![Expression::Variable(column), Expression::Constant(Term::integer(i))];
        let chosen = Expression::Call(super::Operator::SameTerm, operands);
        Expression::Call(
            super::Operator::If,
            vec![chosen, Expression::Variable(*variable), unbound.clone()],
        )
    });
    let expression = Expression::Call(super::Operator::Coalesce, choices.collect());
    let inner =
        Box::new(Algebra::Extend { inner: Box::new(solutions), variable: resource, expression });
    let inner = Box::new(Algebra::Filter { inner, condition: Expression::Bound(resource) });
    let resources = Algebra::Project { inner, variables: [resource].into_iter().collect() };
    let triple = [Slot::Var(resource), lowering.fresh(), lowering.fresh()];
    let operands = vec![Algebra::Distinct(Box::new(resources)), lowering.bgp(vec![triple.clone()])];
    Algebra::Construct {
        inner: Box::new(Algebra::join(operands)),
        template: vec![triple],
        fresh: VarSet::default(),
    }
}
