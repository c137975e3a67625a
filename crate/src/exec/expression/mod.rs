//! Evaluates expressions. spareval supplies the operators and functions; this module adds what
//! depends on the query or must keep a literal's lexical form, and the functional forms.

mod accumulator;
mod order;
mod regexes;

pub use accumulator::Accumulator;
pub use order::SortKey;

use crate::model::{Expression, Operator, Row, Term, fingerprint};
use oxiri::Iri;
use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, Literal, Variable};
use regexes::Regexes;
use spareval::QueryEvaluator;
use spargebra::algebra::Function;
use sparopt::algebra::Expression as Library;

pub struct Evaluator {
    library: QueryEvaluator,
    base_iri: Option<Iri<String>>,
    now: Term,
    /// Makes the nodes of `BNODE("label")` this query's own.
    salt: BlankNode,
    regexes: Regexes,
    booleans: [Term; 2],
}

impl Evaluator {
    pub fn new(base_iri: Option<Iri<String>>, now: Option<&str>) -> Self {
        let now =
            now.and_then(|given| given.parse().ok()).unwrap_or_else(oxsdatatypes::DateTime::now);
        Self {
            library: QueryEvaluator::new(),
            base_iri,
            now: Term::new(Literal::from(now)),
            salt: BlankNode::default(),
            regexes: Regexes::default(),
            booleans: [false, true].map(Term::boolean),
        }
    }

    /// The effective boolean value; nothing for an error.
    pub fn truth(&self, expression: &Expression, row: &Row) -> Option<bool> {
        let value = self.value(expression, row)?;
        if let Some(known) = self.booleans.iter().position(|boolean| *boolean == value) {
            return Some(known == 1);
        }
        let literal = value.as_literal()?;
        if literal.language().is_some() {
            return Some(!literal.value().is_empty());
        }
        let truth = self
            .library
            .evaluate_effective_boolean_value_expression(&Library::Literal(literal.clone()), []);
        // SPARQL counts an ill-formed boolean or number as false.
        let falls_back = [xsd::BOOLEAN, xsd::INTEGER, xsd::DECIMAL, xsd::FLOAT, xsd::DOUBLE]
            .contains(&literal.datatype());
        truth.or(falls_back.then_some(false))
    }

    /// Nothing for an error. The planner has replaced each EXISTS by a variable.
    pub fn value(&self, expression: &Expression, row: &Row) -> Option<Term> {
        let (operator, arguments) = match expression {
            Expression::Constant(term) => return Some(term.clone()),
            Expression::Variable(variable) => return row.get(*variable).cloned(),
            Expression::Bound(variable) => return Some(self.boolean(row.get(*variable).is_some())),
            Expression::Exists(_) => return None,
            Expression::Call(operator, arguments) => (operator, &arguments[..]),
        };
        let mut truths = arguments.iter().map(|argument| self.truth(argument, row));
        match (operator, arguments) {
            (Operator::Or, _) => self.decided_by(true, &mut truths),
            (Operator::And, _) => self.decided_by(false, &mut truths),
            (Operator::Not, _) => Some(self.boolean(!truths.next()??)),
            (Operator::If, [_, then, otherwise]) => {
                self.value(if truths.next()?? { then } else { otherwise }, row)
            }
            (Operator::Coalesce, _) => {
                arguments.iter().find_map(|argument| self.value(argument, row))
            }
            (Operator::In, [needle, list @ ..]) => {
                let needle = self.value(needle, row);
                let equal = |item| {
                    Some(
                        self.apply(&Operator::Equal, &[needle.clone()?, self.value(item, row)?])?
                            == self.booleans[1],
                    )
                };
                self.decided_by(true, &mut list.iter().map(equal))
            }
            (Operator::Function(Function::BNode), [label]) => {
                Some(self.labelled_node(self.value(label, row)?.as_string()?, row))
            }
            _ => self.apply(
                operator,
                &arguments.iter().map(|a| self.value(a, row)).collect::<Option<Vec<_>>>()?,
            ),
        }
    }

    fn boolean(&self, value: bool) -> Term {
        self.booleans[usize::from(value)].clone()
    }

    /// Three-valued logic: one `decisive` operand settles the matter, errors or not.
    fn decided_by(
        &self,
        decisive: bool,
        operands: &mut dyn Iterator<Item = Option<bool>>,
    ) -> Option<Term> {
        let mut failed = false;
        for operand in operands {
            if operand == Some(decisive) {
                return Some(self.boolean(decisive));
            }
            failed |= operand.is_none();
        }
        (!failed).then(|| self.boolean(!decisive))
    }

    /// The same node for the same label within one solution, however far BINDs have extended it
    /// by such nodes.
    fn labelled_node(&self, label: &str, row: &Row) -> Term {
        let given: Vec<_> = row
            .bindings()
            .filter(|(_, t)| !t.is_blank() || t.blank_scope().is_some())
            .map(|(v, _)| v)
            .collect();
        let id = fingerprint(&format!("{} {} {label}", self.salt, row.fingerprint_of(&given)));
        Term::new(BlankNode::new_unchecked(format!("b{id:x}")))
    }

    /// An operator that needs all its arguments.
    pub fn apply(&self, operator: &Operator, arguments: &[Term]) -> Option<Term> {
        let is_simple = |term: &Term| !term.is_literal() || term.as_string().is_some();
        match (operator, arguments) {
            (Operator::SameTerm, [a, b]) => Some(self.boolean(a == b)),
            (Operator::Equal, [a, b]) if is_simple(a) && is_simple(b) => Some(self.boolean(a == b)),
            (Operator::Function(function), _) => self.function(function, arguments),
            (Operator::Plus, [a]) => self.call(&[a], &|[a]| Library::UnaryPlus(a)),
            (Operator::Minus, [a]) => self.call(&[a], &|[a]| Library::UnaryMinus(a)),
            (_, [a, b]) => {
                let build = match operator {
                    Operator::Equal => Library::Equal,
                    Operator::Greater => Library::Greater,
                    Operator::GreaterOrEqual => Library::GreaterOrEqual,
                    Operator::Less => Library::Less,
                    Operator::LessOrEqual => Library::LessOrEqual,
                    Operator::Add => Library::Add,
                    Operator::Subtract => Library::Subtract,
                    Operator::Multiply => Library::Multiply,
                    Operator::Divide => Library::Divide,
                    _ => return None,
                };
                self.call(&[a, b], &|[a, b]| build(a, b))
            }
            _ => None,
        }
    }

    fn function(&self, function: &Function, arguments: &[Term]) -> Option<Term> {
        match (function, arguments) {
            (Function::Now, _) => Some(self.now.clone()),
            (Function::Str, [term]) => (!term.is_blank()).then(|| Term::string(term.text())),
            (Function::Lang, [term]) => {
                Some(Term::string(term.as_literal()?.language().unwrap_or_default()))
            }
            (Function::Datatype, [term]) => Some(Term::new(term.as_literal()?.datatype())),
            (Function::StrDt, [text, datatype]) => Some(Term::new(Literal::new_typed_literal(
                text.as_string()?,
                oxrdf::NamedNode::new_unchecked(datatype.as_iri()?),
            ))),
            (Function::Iri, [term]) if term.is_iri() => Some(term.clone()),
            (Function::Iri, [term]) => {
                let reference = term.as_string()?;
                let iri = self
                    .base_iri
                    .as_ref()
                    .map_or_else(|| Iri::parse(reference.into()), |base| base.resolve(reference));
                Some(Term::iri(iri.ok()?.into_inner()))
            }
            (Function::Regex, [text, pattern, flags @ ..]) => {
                Some(self.boolean(self.regexes.matches(text, pattern, flags.first())?))
            }
            (Function::Replace, [text, pattern, replacement, flags @ ..]) => {
                self.regexes.replace(text, pattern, replacement, flags.first())
            }
            _ => {
                let mut blanks = Vec::new();
                let operands = arguments.iter().map(|term| operand(term, &mut blanks)).collect();
                self.evaluate(&Library::FunctionCall(function.clone(), operands), &blanks)
            }
        }
    }

    fn call<const N: usize>(
        &self,
        arguments: &[&Term; N],
        build: &dyn Fn([Box<Library>; N]) -> Library,
    ) -> Option<Term> {
        let mut blanks = Vec::new();
        let expression = build(arguments.map(|term| Box::new(operand(term, &mut blanks))));
        self.evaluate(&expression, &blanks)
    }

    fn evaluate(&self, expression: &Library, blanks: &[(Variable, oxrdf::Term)]) -> Option<Term> {
        let substitutions = blanks.iter().map(|(variable, node)| (variable, node.clone()));
        self.library.evaluate_expression(expression, substitutions).map(Term::new)
    }
}

/// spareval has no constant for a blank node, so that goes in by a variable.
fn operand(term: &Term, blanks: &mut Vec<(Variable, oxrdf::Term)>) -> Library {
    match term.rdf().clone() {
        oxrdf::Term::NamedNode(iri) => Library::NamedNode(iri),
        oxrdf::Term::Literal(literal) => Library::Literal(literal),
        node => {
            let variable = Variable::new_unchecked(format!("b{}", blanks.len()));
            blanks.push((variable.clone(), node));
            Library::Variable(variable)
        }
    }
}
