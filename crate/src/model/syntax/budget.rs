//! Refuses, before parsing, a query that would overflow the stack or keep the parser busy.

use super::tokens::{Kind, Token};
use crate::model::{Code, Error, Result, place};

const MAX_NESTING: usize = 64;
/// Chains of operators become trees as deep as the chains are long.
const MAX_OPERATORS: usize = 2000;
/// Tokens that the parser may read again after backtracking.
const MAX_REREADS: u64 = 500_000;

/// The parser tries two rules on the arguments of these, so each level doubles its work.
const PARSED_TWICE: &[&str] =
    &["REGEX", "SUBSTR", "REPLACE", "COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"];
const OPERATORS: &[&str] =
    &["|", "&", "+", "-", "*", "/", "!", "{", "[", "FILTER", "BIND", "AS", "ASC", "DESC"];

pub fn check(query: &str, tokens: &[Token]) -> Result<()> {
    // For each open bracket, how often the parser may read what it holds.
    let mut open: Vec<u64> = Vec::new();
    let (mut operators, mut rereads, mut negations) = (0, 0, 0);
    let mut in_values = false;
    for (i, token) in tokens.iter().enumerate() {
        let previous = i.checked_sub(1).and_then(|i| tokens.get(i));
        let reads = open.last().copied().unwrap_or(1);
        match token.text {
            "(" | "{" | "[" => {
                let call = token.is("(")
                    && !in_values
                    && previous.is_some_and(|p| {
                        p.is_any(PARSED_TWICE) || p.kind == Kind::Iri || p.text.contains(':')
                    });
                open.push(reads.saturating_mul(1 << (negations + u32::from(call)).min(32)));
            }
            ")" | "}" | "]" => drop(open.pop()),
            // `?a<((…>` looks like an IRI and may be a comparison.
            iri if token.kind == Kind::Iri && !in_values && iri.matches(['(', '!']).count() > 2 => {
                let (opened, closed) = (iri.matches('(').count(), iri.matches(')').count());
                let doubled =
                    reads.saturating_mul(1 << (opened + iri.matches('!').count()).min(32));
                open.extend(std::iter::repeat_n(
                    doubled,
                    opened.saturating_sub(closed).min(MAX_NESTING + 1),
                ));
                rereads += doubled.min(MAX_REREADS + 1);
            }
            _ => {}
        }
        negations = match token.kind {
            Kind::Symbol if token.is("!") => negations + 1,
            Kind::Symbol => 0,
            _ => negations,
        };
        in_values = token.is("VALUES") || in_values && !token.is("}");
        // `||` and `&&` are two symbols each.
        let repeated = token.is_any(&["|", "&"]) && previous.is_some_and(|p| p.text == token.text);
        operators += usize::from(!in_values && !repeated && token.is_any(OPERATORS));
        rereads += (reads.saturating_mul(1 << negations.min(32)) - 1)
            .saturating_sub(4)
            .min(MAX_REREADS + 1);
        let (code, message) = if open.len() > MAX_NESTING {
            (Code::QueryTooDeep, format!("The query nests more than {MAX_NESTING} levels deep"))
        } else if rereads > MAX_REREADS {
            (
                Code::QueryTooDeep,
                "The query nests negations or function calls too deeply; split them with BIND"
                    .into(),
            )
        } else if operators > MAX_OPERATORS {
            (Code::QueryTooLarge, format!("The query has more than {MAX_OPERATORS} operators"))
        } else {
            continue;
        };
        let (line, column) = place(query, token.offset);
        return Err(Error::new(code, message).at(line, column));
    }
    Ok(())
}
