//! Turns the parser's list of expected characters into a cause and a place.

use super::tokens::{Kind, Token};
use crate::model::{Code, Error, excerpt, place, stray_character};
use spargebra::SparqlParser;

const UPDATES: &[&str] =
    &["INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"];
/// Longer than any keyword.
const PADDING: &str = "                ";

/// `body` is the index of the first token after the prologue.
pub fn diagnose(parser: &SparqlParser, query: &str, tokens: &[Token], body: usize) -> Error {
    let (offset, message) = match tokens.get(body) {
        None => {
            (query.len(), "The query is empty: it needs SELECT, ASK, CONSTRUCT or DESCRIBE".into())
        }
        Some(first) if first.is_any(UPDATES) => {
            let keyword = first.text.to_ascii_uppercase();
            return Error::new(
                Code::UpdateRefused,
                format!("{keyword} is an update, and ldfed only answers queries"),
            );
        }
        Some(_) => {
            let (stopped, complaint) = stopping_token(parser, tokens);
            let read = &tokens[..tokens.len().min(stopped + 2)];
            let slip =
                read.iter().find_map(|token| Some((token.offset, slip(token, tokens, parser)?)));
            slip.unwrap_or_else(|| {
                let token = tokens.get(stopped);
                let fallback = token
                    .map_or("Syntax error at the end of the query".into(), |token| {
                        format!("Syntax error at \"{}\"", excerpt(token.text, 40))
                    });
                (
                    token.map_or(query.trim_end().len(), |token| token.offset),
                    sentence(&complaint).map_or(fallback, String::from),
                )
            })
        }
    };
    let (line, column) = place(query, offset);
    Error::new(Code::Syntax, message).at(line, column)
}

/// The parser reads a keyword's length ahead before it gives up, so the place that it reports lies
/// beyond the fault. With the tokens set wide apart, a line for each, that place is on the right line.
fn stopping_token(parser: &SparqlParser, tokens: &[Token]) -> (usize, String) {
    let stands_alone = |token: &Token| token.is_any(&["(", ")", "{", "}", "[", "]", ";", ","]);
    let (mut spread, mut first_on_line) = (String::new(), vec![0]);
    for (i, token) in tokens.iter().enumerate() {
        spread += token.text;
        first_on_line.extend(token.text.matches('\n').map(|_| i));
        if tokens.get(i + 1).is_none_or(|next| {
            next.offset > token.end() || stands_alone(token) || stands_alone(next)
        }) {
            spread.extend([PADDING, "\n"]);
            first_on_line.push(i + 1);
        }
    }
    let complaint = parser
        .clone()
        .parse_query(&spread)
        .err()
        .map(|error| error.to_string())
        .unwrap_or_default();
    // It gives its place only in its message, as "error at LINE:COLUMN".
    let line = complaint
        .split(|c: char| !c.is_ascii_digit())
        .find_map(|number| number.parse::<usize>().ok());
    (line.and_then(|line| first_on_line.get(line.checked_sub(1)?).copied()).unwrap_or(0), complaint)
}

/// A mistake that can be seen in the token itself.
fn slip(token: &Token, tokens: &[Token], parser: &SparqlParser) -> Option<String> {
    if token.kind == Kind::Iri {
        let has_base = tokens.iter().any(|token| token.is("BASE"));
        let is_valid =
            has_base || parser.clone().parse_query(&format!("DESCRIBE {}", token.text)).is_ok();
        let cause = "is not a valid IRI, or is relative and there is no base IRI";
        return (!is_valid).then(|| format!("{} {cause}", excerpt(token.text, 100)));
    }
    if let Some(cause) = token.text.chars().next().and_then(stray_character) {
        return Some(cause.into());
    }
    let (name, _) =
        token.text.split_once(':').filter(|(name, _)| token.kind == Kind::Word && *name != "_")?;
    let prologue = tokens.iter().take_while(|token| super::is_in_prologue(token));
    match name {
        _ if prologue.into_iter().any(|declared| declared.text.strip_suffix(':') == Some(name)) => {
            None
        }
        "http" | "https" => Some("An IRI must stand between < and >".into()),
        _ => Some(format!(
            "The prefix \"{name}:\" is undeclared: add PREFIX {name}: <…> before the query"
        )),
    }
}

/// The parser's own checks come as sentences among the expected characters.
fn sentence(complaint: &str) -> Option<&str> {
    let expected = complaint.split_once("expected ")?.1.trim_start_matches("one of ");
    expected
        .split(", ")
        .find(|part| part.starts_with(char::is_alphabetic) && part.matches(' ').count() >= 2)
}
