//! Work that an endpoint can do for us without changing the answer over the merge.

use super::node::Estimate;
use super::{Delegate, Input, Node, Op, Plan, Planner};
use crate::http::url;
use crate::model::{
    Algebra, Expression, Form, Graph, Group, Operator, QuadPattern, Query, Slot, Term,
};
use crate::select::Selection;
use crate::source::{Delegation, is_plainly_writable};
use spargebra::algebra::{AggregateFunction, Function};
use std::rc::Rc;

/// A SERVICE such as `wikibase:label` names a feature of the endpoint, not a place on the web.
pub fn has_vendor_service(algebra: &Algebra) -> bool {
    algebra.any(&|part| {
        matches!(part, Algebra::Service(service)
            if service.name.term().is_some_and(|name| name.text().contains('#')
                || url::split(name.text()).is_none() && !name.text().contains("://")))
    })
}

/// Whether an endpoint that is the pattern's only source should get it as written. We make
/// SERVICE calls ourselves, since most endpoints will not.
pub fn is_for_endpoint(algebra: &Algebra) -> bool {
    has_vendor_service(algebra) || !algebra.any(&|part| matches!(part, Algebra::Service(_)))
}

/// The plan that sends the whole query to one endpoint, which may be one of several.
pub fn as_written(query: &Query, source: usize, optional: bool) -> Plan {
    let (columns, variables) = query.columns.iter().cloned().unzip();
    let limit = match (&*query.algebra, query.form) {
        (Algebra::Slice { limit, .. }, Form::Select) => *limit,
        _ => None,
    };
    let algebra = Some(query.algebra.clone()).filter(|algebra| !has_vendor_service(algebra));
    let delegation = Delegation { text: query.text.clone(), form: query.form, columns, limit };
    let op = Op::Delegate(Delegate { source, query: delegation, variables, algebra, optional });
    let node = Node::new(
        op,
        "the query as written".into(),
        Estimate { rows: f64::NAN, requests: 1.0 },
        vec![source],
    );
    Plan { pipeline: vec![node], ..Plan::default() }
}

/// The endpoint that alone holds matches for the patterns, if there is one, and if it is worth asking.
pub fn sole_endpoint(selection: &Selection, algebra: &Algebra) -> Option<usize> {
    // Graphs and the empty path reach other sources, and endpoints differ on paths and merges.
    let reaches_further = |part: &Algebra| match part {
        Algebra::Service(_) | Algebra::Path(_) | Algebra::Graph { .. } | Algebra::Union(_) => true,
        Algebra::Bgp(patterns) => {
            patterns.iter().any(|pattern| matches!(pattern.graph, Graph::Merge(_)))
        }
        _ => false,
    };
    // Some endpoints store these in another spelling, which only our own requests allow for.
    let has_spellings = |term: &Term| {
        term.as_string().is_some()
            || term.as_literal().and_then(|l| l.language()).is_some_and(|tag| tag.contains('-'))
    };
    let plain = |pattern: &&QuadPattern| {
        pattern
            .slots()
            .filter_map(Slot::term)
            .all(|term| is_plainly_writable(term) && !has_spellings(term))
    };
    let patterns = algebra.patterns();
    let relevant: Vec<_> =
        patterns.iter().flat_map(|pattern| selection.relevant(pattern)).collect();
    let source = relevant.first()?.source;
    let sole = relevant.iter().all(|other| other.source == source)
        && !relevant.iter().all(|r| r.is_complete());
    (sole
        && selection.speaks_sparql(source)
        && patterns.iter().all(plain)
        && !algebra.any(&reaches_further))
    .then_some(source)
}

/// Aggregates over patterns that one endpoint alone matches. Over several, a triple that two of
/// them hold would count twice.
pub(super) fn aggregation(planner: &Planner, group: &Rc<Group>, input: &Input) -> Option<Rc<Node>> {
    let Algebra::Bgp(patterns) = &group.inner else { return None };
    if !planner.delegates || !planner.switches.adaptive || !input.seed.is_empty() {
        return None;
    }
    let source = sole_endpoint(planner.selection, &group.inner)?;
    let name = |variable| format!("?v{variable}");
    let keys: Vec<_> = group.keys.iter().map(|&key| name(key)).collect();
    let mut projection = keys.clone();
    for aggregate in &group.aggregates {
        use AggregateFunction::{Avg, Count, Max, Min, Sum};
        let argument = match (&aggregate.function, &aggregate.argument) {
            (Count | Sum | Avg | Min | Max, Some(Expression::Variable(variable))) => {
                name(*variable)
            }
            (Count, None) if !aggregate.distinct => "*".into(),
            _ => return None,
        };
        let distinct = if aggregate.distinct { "DISTINCT " } else { "" };
        projection.push(format!(
            "({}({distinct}{argument}) AS {})",
            aggregate.function,
            name(aggregate.variable)
        ));
    }
    let body: Vec<_> = patterns.iter().map(|pattern| pattern.show(&name)).collect();
    let by = if keys.is_empty() { String::new() } else { format!(" GROUP BY {}", keys.join(" ")) };
    let text = format!("SELECT {} {{ {} }}{by}", projection.join(" "), body.join(" . "));
    let variables: Vec<_> =
        group.keys.iter().copied().chain(group.aggregates.iter().map(|a| a.variable)).collect();
    let columns = variables.iter().map(|variable| format!("v{variable}")).collect();
    let query = Delegation {
        text: text.clone(),
        form: Form::Select,
        columns,
        limit: keys.is_empty().then_some(1),
    };
    let algebra = Some(Rc::new(Algebra::Group(group.clone())));
    let estimate = Estimate {
        rows: if keys.is_empty() { 1.0 } else { planner.cardinality(&group.inner) },
        requests: 1.0,
    };
    let node = Node::new(
        Op::Delegate(Delegate { source, query, variables, algebra, optional: true }),
        text,
        estimate,
        vec![planner.selection.id(source)],
    );
    node.meter.note("aggregate-pushdown");
    Some(node)
}

/// The condition in a form on which endpoints agree with us, if it has one. An endpoint that
/// keeps too many rows does no harm; one that drops a row does.
pub(super) fn filter(condition: &Expression) -> Option<Expression> {
    use Function::{
        Contains, IsIri, IsLiteral, LCase, Lang, LangMatches, Regex, Str, StrEnds, StrLen,
        StrStarts, UCase,
    };
    use Operator::{And, Equal, Greater, GreaterOrEqual, In, Less, LessOrEqual, Not, Or};
    let Expression::Call(operator, arguments) = condition else { return None };
    let is_variable = |argument: &Expression| matches!(argument, Expression::Variable(_));
    let constants = || {
        arguments
            .iter()
            .filter_map(|a| if let Expression::Constant(term) = a { Some(term) } else { None })
    };
    // Stores differ in how they compare their terms with strings, booleans and one another.
    let is_value = |term: &Term| {
        let ordered = ["#integer", "#decimal", "#double", "#dateTime", "#date"];
        term.as_literal().is_none_or(|literal| {
            ordered.iter().any(|name| literal.datatype().as_str().ends_with(name))
        })
    };
    // Regular expression engines differ beyond plain ASCII words.
    let is_simple = |term: &Term| {
        term.text()
            .replace(".*", "")
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || " ^$|_-/:".contains(c))
    };
    let agreed = match operator {
        And | Or | Not => !arguments.iter().any(is_variable) && constants().next().is_none(),
        Equal | In | Less | LessOrEqual | Greater | GreaterOrEqual => {
            !arguments.iter().any(is_variable)
                || constants().count() == arguments.len() - 1 && constants().all(is_value)
        }
        Operator::Function(Regex) => {
            constants().count() == arguments.len() - 1 && constants().all(is_simple)
        }
        Operator::Function(function) => {
            matches!(
                function,
                Contains
                    | IsIri
                    | IsLiteral
                    | LCase
                    | Lang
                    | LangMatches
                    | Str
                    | StrEnds
                    | StrLen
                    | StrStarts
                    | UCase
            )
        }
        _ => false,
    };
    let operand = |argument: &Expression| match argument {
        Expression::Variable(_) => Some(argument.clone()),
        Expression::Constant(term) => is_plainly_writable(term).then(|| argument.clone()),
        _ => filter(argument),
    };
    let call = Expression::Call(
        operator.clone(),
        arguments.iter().map(operand).collect::<Option<_>>().filter(|_| agreed)?,
    );
    // We hold language tags in lower case.
    Some(if *operator == Operator::Function(Lang) {
        Expression::Call(Operator::Function(LCase), vec![call])
    } else {
        call
    })
}
