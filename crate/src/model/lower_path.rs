//! Property paths become patterns, joins and unions, but for `*`, `+` and `?`.

use super::lower::Lowering;
use super::{Algebra, Closure, Expression, Operator, Slot, Term};
use spargebra::algebra::PropertyPathExpression as Path;
use std::rc::Rc;

impl Lowering<'_> {
    pub(super) fn path(&mut self, subject: Slot, path: &Path, object: Slot) -> Algebra {
        let (step, reflexive, transitive) = match path {
            Path::NamedNode(iri) => {
                return self.bgp(vec![[subject, Slot::Term(Term::new(iri.clone())), object]]);
            }
            Path::Reverse(inner) => return self.path(object, inner, subject),
            Path::Sequence(first, second) => {
                let middle = self.fresh();
                let first = self.path(subject, first, middle.clone());
                return Algebra::join(vec![first, self.path(middle, second, object)]);
            }
            Path::Alternative(left, right) => {
                let left = self.path(subject.clone(), left, object.clone());
                return Algebra::Union(vec![left, self.path(subject, right, object)]);
            }
            Path::NegatedPropertySet(excluded) => return self.negated(subject, excluded, object),
            Path::ZeroOrMore(step) => (step, true, true),
            Path::OneOrMore(step) => (step, can_be_empty(step), true),
            Path::ZeroOrOne(step) => (step, true, false),
        };
        let (from, to) = (self.variables.fresh(), self.variables.fresh());
        let nodes = Algebra::Union(vec![
            self.bgp(vec![[Slot::Var(from), self.fresh(), self.fresh()]]),
            self.bgp(vec![[self.fresh(), self.fresh(), Slot::Var(from)]]),
        ]);
        let name = |variable| self.variables.show(variable);
        let text = format!("{} {path} {}", subject.show(&name), object.show(&name));
        let (graph, step) = (self.graph.clone(), self.path(Slot::Var(from), step, Slot::Var(to)));
        Algebra::Path(Rc::new(Closure {
            subject,
            object,
            graph,
            step,
            from,
            to,
            nodes,
            reflexive,
            transitive,
            text,
        }))
    }

    fn negated(&mut self, subject: Slot, excluded: &[oxrdf::NamedNode], object: Slot) -> Algebra {
        let predicate = self.variables.fresh();
        let excluded = excluded.iter().map(|iri| Expression::Constant(Term::new(iri.clone())));
        let list = std::iter::once(Expression::Variable(predicate)).chain(excluded).collect();
        Algebra::Filter {
            inner: Box::new(self.bgp(vec![[subject, Slot::Var(predicate), object]])),
            condition: Expression::Call(Operator::Not, vec![Expression::Call(Operator::In, list)]),
        }
    }
}

fn can_be_empty(path: &Path) -> bool {
    match path {
        Path::ZeroOrMore(_) | Path::ZeroOrOne(_) => true,
        Path::OneOrMore(inner) | Path::Reverse(inner) => can_be_empty(inner),
        Path::Alternative(left, right) => can_be_empty(left) || can_be_empty(right),
        Path::Sequence(first, second) => can_be_empty(first) && can_be_empty(second),
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => false,
    }
}
