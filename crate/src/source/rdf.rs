//! Reads Turtle, TriG, N-Triples and N-Quads.

use crate::http::{Client, server_message, url};
use crate::model::{BlankScope, Code, Error, Quad, Result, Term, decode, stray_character};
use oxrdf::{GraphName, TermRef};
use oxttl::{NQuadsParser, TriGParser, TurtleSyntaxError};
use std::cell::OnceCell;

/// To check more for each quad would cost more than resolving does.
const MAX_PREFIXES: usize = 32;

/// Formats with graphs come first: they keep a fragment's controls apart from its data. Of those,
/// TriG is much the smaller.
pub const ACCEPT: &str = "application/trig,application/n-quads;q=0.9,text/turtle;q=0.6,application/n-triples;q=0.5,*/*;q=0.1";

/// Servers label RDF files in many ways, so only a label that rules our formats out is believed.
fn unreadable(media_type: &str, text: &str) -> Option<&'static str> {
    let start = text.trim_start();
    let starts =
        |prefix: &str| start.get(..prefix.len()).is_some_and(|s| s.eq_ignore_ascii_case(prefix));
    if starts("<!doctype html") || starts("<html") || media_type.contains("html") {
        Some("an HTML page")
    } else if starts("<?xml") || media_type.ends_with("xml") {
        Some("XML")
    } else {
        media_type.ends_with("json").then_some("JSON")
    }
}

/// TriG includes Turtle and N-Triples, so two parsers cover the four formats.
pub fn parse(
    client: &Client,
    body: &[u8],
    media_type: &str,
    base: &str,
) -> Result<Vec<oxrdf::Quad>> {
    if let Some(format) =
        unreadable(media_type, &String::from_utf8_lossy(&body[..body.len().min(200)]))
    {
        let cause = format!(
            "it gave {format} where Turtle, TriG, N-Triples or N-Quads was expected: {}",
            server_message(client, body)
        );
        return Err(client.error(Code::BadResponse, &cause));
    }
    let text = decode(body).map_err(|error| {
        Error { code: Code::BadResponse, ..error }.from_source(&client.url).transient()
    })?;
    let overflow = OnceCell::new();
    let fits = |_: &Result<_, _>| {
        client.session.check_memory().map_err(|error| overflow.get_or_init(|| error)).is_ok()
    };
    // Lenient parsers keep a whole page from failing over one bad IRI.
    let lines = || {
        NQuadsParser::new()
            .lenient()
            .for_slice(text.as_bytes())
            .take_while(fits)
            .collect::<Result<Vec<_>, _>>()
    };
    let blocks = || {
        if let Some(quads) = without_base(&text, fits) {
            return Ok(quads);
        }
        let parser = TriGParser::new().lenient();
        let parser = parser.clone().with_base_iri(base).unwrap_or(parser);
        parser.for_slice(text.as_bytes()).take_while(fits).collect::<Result<Vec<_>, _>>()
    };
    let further = |a: TurtleSyntaxError, b: TurtleSyntaxError| {
        if a.location().start.offset >= b.location().start.offset { a } else { b }
    };
    let quads = match media_type {
        "application/n-quads" => {
            lines().or_else(|first| blocks().map_err(|second| further(first, second)))
        }
        _ => blocks().or_else(|first| lines().map_err(|second| further(first, second))),
    };
    overflow.into_inner().map_or(Ok(()), Err)?;
    quads.map_err(|error| {
        let place = error.location().start;
        let around = text
            .get(place.offset as usize..)
            .unwrap_or_default()
            .chars()
            .take(1 + (error.location().end.offset - place.offset) as usize);
        let reason = around.into_iter().find_map(stray_character).unwrap_or(error.message());
        let cause = format!("its RDF is malformed or cut off: {reason}");
        client
            .error(Code::BadResponse, &cause)
            .at(place.line as u32 + 1, place.column as u32 + 1)
            .transient()
    })
}

/// Resolving is slow even where it changes nothing, and few servers write relative IRIs. This gives
/// nothing if there may be one.
fn without_base(
    text: &str,
    fits: impl Fn(&Result<oxrdf::Quad, TurtleSyntaxError>) -> bool,
) -> Option<Vec<oxrdf::Quad>> {
    let (mut parser, mut quads) = (TriGParser::new().lenient().for_slice(text.as_bytes()), vec![]);
    while let Some(quad) = parser.next().filter(&fits) {
        // With a relative prefix, `p:a:b` would pass for absolute. Any line may declare one.
        let mut prefixes = parser.prefixes();
        let is_plain = prefixes.by_ref().take(MAX_PREFIXES).all(|(_, iri)| url::is_absolute(iri))
            && prefixes.next().is_none()
            && parser.base_iri().is_none_or(url::is_absolute);
        quads.push(quad.ok().filter(|quad| is_plain && is_absolute(quad))?);
    }
    Some(quads)
}

fn is_absolute(quad: &oxrdf::Quad) -> bool {
    let graph = match &quad.graph_name {
        GraphName::NamedNode(name) => name,
        _ => &quad.predicate,
    };
    let terms = [
        quad.subject.as_ref().into(),
        (&quad.predicate).into(),
        quad.object.as_ref(),
        graph.into(),
    ];
    terms.into_iter().all(|term| match term {
        TermRef::NamedNode(iri) => url::is_absolute(iri.as_str()),
        TermRef::Literal(literal) => url::is_absolute(literal.datatype().as_str()),
        TermRef::BlankNode(_) => true,
    })
}

pub fn convert(quad: oxrdf::Quad, term: &dyn Fn(oxrdf::Term) -> Term) -> Quad {
    let graph = match quad.graph_name {
        GraphName::NamedNode(iri) => Some(term(iri.into())),
        GraphName::BlankNode(node) => Some(term(node.into())),
        GraphName::DefaultGraph => None,
    };
    Quad {
        triple: [term(quad.subject.into()), Term::new(quad.predicate), term(quad.object)],
        graph,
    }
}

pub fn scoped(term: oxrdf::Term, scope: BlankScope) -> Term {
    match term {
        oxrdf::Term::BlankNode(node) => Term::blank(node.as_str(), scope),
        other => Term::new(other),
    }
}
