//! Refuses, before parsing, a query that would overflow the stack or keep the parser busy.

use super::tokens::{Kind, Token};
use crate::model::{Code, Error, Result, place};

const MAX_NESTING: usize = 64;
/// Chains of operators become trees as deep as the chains are long.
const MAX_OPERATORS: usize = 1000;
/// The parser takes quadratic time over long lists, but for the data of VALUES.
const MAX_TOKENS: usize = 20_000;
/// Tokens that the parser may read again after backtracking.
const MAX_REREADS: u64 = 500_000;

/// The parser tries two rules on the arguments of these, so each level doubles its work.
const PARSED_TWICE: &[&str] =
    &["REGEX", "SUBSTR", "REPLACE", "COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"];
const OPERATORS: &[&str] =
    &["|", "&", "+", "-", "*", "/", "!", "{", "[", "FILTER", "AS", "VALUES", "FROM"];

#[derive(Default)]
struct Budget {
    open: Vec<Bracket>,
    tokens: usize,
    operators: usize,
    rereads: u64,
    /// The `!`s that apply to the next operand. Each doubles the parser's work.
    negations: u32,
    in_values: bool,
    /// In a list whose every item becomes an operator: after DESCRIBE, GROUP BY, HAVING or ORDER BY.
    in_chain: bool,
}

#[derive(Clone, Copy)]
struct Bracket {
    is_round: bool,
    /// How often the parser may read what it holds.
    reads: u64,
}

pub fn check(query: &str, tokens: &[Token]) -> Result<()> {
    let mut budget = Budget::default();
    for (i, token) in tokens.iter().enumerate() {
        budget.spend(token, tokens[..i].last().unwrap_or(token));
        if let Some(error) = budget.excess() {
            let (line, column) = place(query, token.offset);
            return Err(error.at(line, column));
        }
    }
    Ok(())
}

impl Budget {
    fn reads(&self, doublings: u32) -> u64 {
        self.open.last().map_or(1, |bracket| bracket.reads).saturating_mul(1 << doublings.min(32))
    }

    fn spend(&mut self, token: &Token, previous: &Token) {
        let in_expression =
            !self.in_values && self.open.last().is_some_and(|bracket| bracket.is_round);
        // A few readings of each token are normal.
        self.rereads = self.rereads.saturating_add(self.reads(self.negations).saturating_sub(5));
        match token.text {
            "(" | "{" | "[" => {
                let names_function = previous.is_any(PARSED_TWICE)
                    || previous.kind == Kind::Iri
                    || previous.text.contains(':');
                let is_call = token.is("(") && !self.in_values && names_function;
                self.open.push(Bracket {
                    is_round: token.is("("),
                    reads: self.reads(self.negations + u32::from(is_call)),
                });
            }
            ")" | "}" | "]" => drop(self.open.pop()),
            // After an operand, the parser reads `?a<((…>` as a comparison, not as an IRI.
            iri if token.kind == Kind::Iri
                && in_expression
                && (previous.kind != Kind::Symbol || previous.is(")")) =>
            {
                let (opened, closed) = (iri.matches('(').count(), iri.matches(')').count());
                let reads = self.reads((opened + iri.matches('!').count()) as u32);
                self.open.extend(std::iter::repeat_n(
                    Bracket { is_round: true, reads },
                    opened.saturating_sub(closed),
                ));
                self.rereads = self.rereads.saturating_add(reads - 1);
                self.operators +=
                    iri.matches(['+', '*', '|', '&', '-', '/']).count().saturating_sub(16);
            }
            _ => {}
        }
        if !self.in_values {
            // `||` and `&&` are two symbols each.
            let is_second_half = token.is_any(&["|", "&"]) && previous.text == token.text;
            self.operators += usize::from(
                token.is_any(OPERATORS) && !is_second_half || self.in_chain && !in_expression,
            );
            self.tokens += 1;
        }
        self.negations = match token.kind {
            Kind::Symbol if token.is("!") => self.negations + 1,
            Kind::Symbol => 0,
            _ => self.negations,
        };
        self.in_values = token.is("VALUES") || self.in_values && !token.is("}");
        self.in_chain = token.is_any(&["DESCRIBE", "BY", "HAVING"])
            || self.in_chain && !token.is_any(&["{", "}"]);
    }

    fn excess(&self) -> Option<Error> {
        let (code, message) = if self.open.len() > MAX_NESTING {
            (Code::QueryTooDeep, format!("The query nests more than {MAX_NESTING} levels deep"))
        } else if self.rereads > MAX_REREADS {
            (
                Code::QueryTooDeep,
                "The query nests negations or function calls too deeply; split them with BIND"
                    .into(),
            )
        } else if self.operators > MAX_OPERATORS {
            (
                Code::QueryTooLarge,
                format!("The query has more than {MAX_OPERATORS} operators; a list fits in VALUES"),
            )
        } else if self.tokens > MAX_TOKENS {
            (
                Code::QueryTooLarge,
                format!("The query has more than {MAX_TOKENS} tokens outside VALUES"),
            )
        } else {
            return None;
        };
        Some(Error::new(code, message))
    }
}
