//! The order of ORDER BY, MIN and MAX.
//!
//! spareval parses the values. Its own comparison falls back to text between any two literals that
//! `<` cannot compare, which is not transitive, and sorting needs a total order.

use crate::model::Term;
use oxsdatatypes::{DateTime, Decimal, Double};
use spareval::ExpressionTerm as Value;

/// Kinds of term in ascending order, each with what orders its members.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum SortKey {
    Unbound,
    Blank(String),
    Iri(String),
    /// The nearest double, then the exact value for numbers that share it.
    Number(i64, Option<Decimal>),
    Boolean(bool),
    /// Seconds from the epoch, a missing timezone counting as UTC.
    Instant(Decimal),
    /// Months, then seconds.
    Duration(i64, Decimal),
    /// Then the language tag.
    Text(String, String),
    /// The datatype, then the lexical form.
    Other(String, String),
}

impl SortKey {
    pub fn of(term: Option<Term>) -> Self {
        let Some(term) = term else { return Self::Unbound };
        let known = match Value::from(term.rdf().clone()) {
            Value::BlankNode(node) => Some(Self::Blank(node.into_string())),
            Value::NamedNode(iri) => Some(Self::Iri(iri.into_string())),
            Value::StringLiteral(text) => Some(Self::Text(text, String::new())),
            Value::LangStringLiteral { value, language } => Some(Self::Text(value, language)),
            Value::BooleanLiteral(value) => Some(Self::Boolean(value.into())),
            Value::IntegerLiteral(value) => Some(number(value.into(), Some(value.into()))),
            Value::DecimalLiteral(value) => Some(number(value.into(), Some(value))),
            Value::FloatLiteral(value) => Some(inexact(value.into())),
            Value::DoubleLiteral(value) => Some(inexact(value)),
            Value::DateTimeLiteral(value) => instant(value),
            Value::DateLiteral(value) => value.try_into().ok().and_then(instant),
            Value::GYearLiteral(value) => Some(number(Double::from(value.year() as f64), None)),
            Value::DayTimeDurationLiteral(value) => Some(Self::Duration(0, value.as_seconds())),
            Value::YearMonthDurationLiteral(value) => {
                Some(Self::Duration(value.years() * 12 + value.months(), Decimal::default()))
            }
            _ => None,
        };
        let datatype = || {
            term.as_literal().map(|literal| literal.datatype().as_str().into()).unwrap_or_default()
        };
        known.unwrap_or_else(|| Self::Other(datatype(), term.text().into()))
    }
}

fn number(nearest: Double, exact: Option<Decimal>) -> SortKey {
    // Adding zero turns -0 into 0. Flipping a negative's other bits makes the bits order as the values do.
    let bits = (f64::from(nearest) + 0.0).to_bits() as i64;
    SortKey::Number(if bits < 0 { bits ^ i64::MAX } else { bits }, exact)
}

fn inexact(value: Double) -> SortKey {
    number(value, value.to_string().parse().ok())
}

fn instant(value: DateTime) -> Option<SortKey> {
    let epoch: DateTime = "1970-01-01T00:00:00Z".parse().ok()?;
    Some(SortKey::Instant(value.checked_sub(epoch)?.as_seconds()))
}
