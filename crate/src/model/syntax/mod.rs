//! Parsing: limits first, then spargebra, then a readable message if that fails.

mod budget;
mod diagnose;
mod tokens;

use super::{Code, Error, QueryOptions, Result};
use spargebra::SparqlParser;
use spargebra::algebra::GraphPattern;
use spargebra::term::NamedNodePattern;
use tokens::{Kind, Token};

const SERVICE_MARK: &str = "ldfed:service/";

pub struct Parsed<'a> {
    /// Each SERVICE holds a mark, which [`unmark_service`] reads.
    pub query: spargebra::Query,
    pub prologue: &'a str,
    pub service_bodies: Vec<String>,
}

pub fn parse<'a>(text: &'a str, options: &QueryOptions) -> Result<Parsed<'a>> {
    let limit = options.limits.query_bytes;
    if text.len() > limit {
        return Err(Error::new(
            Code::QueryTooLarge,
            format!("The query is longer than {limit} bytes"),
        ));
    }
    let tokens = tokens::tokenise(text);
    budget::check(text, &tokens)?;
    let mut parser = SparqlParser::new();
    if let Some(base) = &options.base_iri {
        parser = parser.with_base_iri(base).map_err(|cause| {
            Error::new(Code::InvalidOption, format!("baseIRI is not an absolute IRI: {cause}"))
        })?;
    }
    let body = tokens.iter().take_while(|token| is_in_prologue(token)).count();
    let normal = normalise(text, &tokens);
    let parse = |marked: &str| {
        let parsed = parser.clone().parse_query(marked);
        parsed.map_err(|_| diagnose::diagnose(&parser, text, &tokens::tokenise(&normal), body))
    };
    let mut query = parse(&normal)?;
    let (marked, service_bodies) = mark_services(&normal, &tokens);
    if !service_bodies.is_empty() {
        query = parse(&marked)?;
    }
    let prologue = tokens.get(body).and_then(|token| text.get(..token.offset)).unwrap_or_default();
    Ok(Parsed { query, prologue, service_bodies })
}

fn is_in_prologue(token: &Token) -> bool {
    token.is_any(&["BASE", "PREFIX"]) || token.kind == Kind::Iri || token.text.ends_with(':')
}

/// Respells, in the same number of bytes, what is valid but spargebra refuses: `TRUE` and `FALSE`
/// in upper case, and a LIMIT or OFFSET beyond 32 bits.
fn normalise(text: &str, tokens: &[Token]) -> String {
    let mut normal = text.to_owned();
    for (previous, token) in tokens.iter().zip(tokens.iter().skip(1)) {
        let range = token.offset..token.end();
        let is_count =
            previous.is_any(&["LIMIT", "OFFSET"]) && token.text.bytes().all(|b| b.is_ascii_digit());
        if token.is_any(&["true", "false"]) {
            normal[range].make_ascii_lowercase();
        } else if is_count && token.text.parse::<u32>().is_err() {
            normal.replace_range(
                range,
                &format!("{}{}", u32::MAX, " ".repeat(token.text.len().saturating_sub(10))),
            );
        }
    }
    normal
}

/// An endpoint gets a SERVICE's group as written, but the algebra keeps no text. So each group is
/// wrapped in a further SERVICE whose name is the group's number.
fn mark_services(text: &str, tokens: &[Token]) -> (String, Vec<String>) {
    let (mut marked, mut bodies) = (String::new(), Vec::new());
    let (mut open, mut copied, mut after_service) = (Vec::new(), 0, false);
    for token in tokens {
        let mut insert = |offset: usize, mark: &str| {
            marked.extend([text.get(copied..offset).unwrap_or_default(), mark]);
            copied = offset;
        };
        if token.is("SERVICE") {
            after_service = true;
        } else if token.is("{") {
            open.push(after_service.then_some((bodies.len(), token.offset)));
            if std::mem::take(&mut after_service) {
                insert(token.offset, &format!("{{ SERVICE <{SERVICE_MARK}{}> ", bodies.len()));
                bodies.push(String::new());
            }
        } else if token.is("}")
            && let Some(Some((index, start))) = open.pop()
        {
            insert(token.end(), "}");
            bodies[index] = text.get(start..token.end()).unwrap_or_default().into();
        }
    }
    marked.push_str(text.get(copied..).unwrap_or_default());
    (marked, bodies)
}

/// The number of a SERVICE's group in `service_bodies`, and the group's pattern.
pub fn unmark_service(marked: &GraphPattern) -> (usize, &GraphPattern) {
    if let GraphPattern::Service { name: NamedNodePattern::NamedNode(name), inner, .. } = marked
        && let Some(index) = name.as_str().strip_prefix(SERVICE_MARK).and_then(|n| n.parse().ok())
    {
        return (index, inner);
    }
    (usize::MAX, marked)
}
