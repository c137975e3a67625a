//! Turns the parser's list of expected characters into a cause and a place.

use super::tokens::{Kind, Token, place};
use crate::model::{Code, Error, excerpt};

const UPDATES: &[&str] =
    &["INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"];

pub fn diagnose(query: &str, tokens: &[Token], body: usize, complaint: &str) -> Error {
    let syntax = |offset, message: String| {
        let (line, column) = place(query, offset);
        Error::new(Code::Syntax, message).at(line, column)
    };
    match tokens.get(body) {
        None => {
            return syntax(
                query.len(),
                "The query is empty: it needs SELECT, ASK, CONSTRUCT or DESCRIBE".into(),
            );
        }
        Some(first) if first.is_any(UPDATES) => {
            let message = format!(
                "{} is an update, and ldfed only answers queries",
                first.text.to_ascii_uppercase()
            );
            return Error::new(Code::UpdateRefused, message);
        }
        Some(_) => {}
    }
    let stopped = offset_of(query, complaint);
    let declared =
        |prefix: &str| tokens.windows(2).any(|pair| pair[0].is("PREFIX") && pair[1].text == prefix);
    let declared_anywhere =
        |prefix: &str| declared(prefix) || query.contains(&format!("PREFIX{prefix}"));
    for token in tokens.iter().take_while(|token| token.offset <= stopped) {
        if let Some(cause) = token.text.chars().next().and_then(stray_character) {
            return syntax(token.offset, cause.into());
        }
        if token.kind == Kind::Word
            && let Some((name, _)) = token.text.split_once(':')
            && name != "_"
            && !declared_anywhere(&format!("{name}:"))
        {
            let message = match name {
                "http" | "https" => "An IRI must stand between < and >".into(),
                _ => format!(
                    "The prefix \"{name}:\" is undeclared: add PREFIX {name}: <…> before the query"
                ),
            };
            return syntax(token.offset, message);
        }
    }
    // The parser's own checks come as sentences among the expected characters.
    let sentence = complaint
        .split(", ")
        .map(|part| part.rsplit("expected ").next().unwrap_or(part))
        .map(|part| part.trim_start_matches("one of "))
        .find(|part| part.starts_with(char::is_alphabetic) && part.matches(' ').count() >= 2);
    // It reads a keyword's length ahead before it gives up, so its place may be inside a token.
    let found = tokens.iter().find(|token| token.end() > stopped);
    match (sentence, found) {
        (Some(sentence), _) if sentence.contains("IRI parsing") => {
            let iri =
                tokens.iter().rfind(|token| token.kind == Kind::Iri && token.offset < stopped);
            let text = excerpt(iri.map_or("An IRI", |token| token.text), 100);
            syntax(
                iri.map_or(stopped, |token| token.offset),
                format!("{text} is not a valid IRI, or is relative and there is no base IRI"),
            )
        }
        (Some(sentence), _) => syntax(stopped, sentence.into()),
        (None, Some(token)) => syntax(
            token.offset,
            format!("Syntax error at or just before \"{}\"", excerpt(token.text, 40)),
        ),
        (None, None) => syntax(stopped, "Syntax error at the end of the query".into()),
    }
}

fn stray_character(c: char) -> Option<&'static str> {
    match c {
        '\u{2018}'..='\u{201F}' | '«' | '»' => {
            Some("A curly quote stands where SPARQL needs a straight one, \" or '")
        }
        '\u{A0}' | '\u{2007}' | '\u{202F}' => {
            Some("A no-break space stands where SPARQL needs an ordinary space")
        }
        '\u{2000}'..='\u{200F}' | '\u{2028}' | '\u{2060}' | '\u{3000}' | '\u{FEFF}' | '\0' => {
            Some("An invisible character stands where SPARQL needs an ordinary space")
        }
        _ => None,
    }
}

/// The parser gives its place only in its message, as "error at LINE:COLUMN".
fn offset_of(query: &str, complaint: &str) -> usize {
    let mut numbers =
        complaint.split(|c: char| !c.is_ascii_digit()).filter_map(|n| n.parse::<usize>().ok());
    let (line, column) = (numbers.next().unwrap_or(1), numbers.next().unwrap_or(1));
    let start: usize = query.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    let rest = query.get(start..).unwrap_or_default();
    start + rest.chars().take(column.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
}
