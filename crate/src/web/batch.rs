//! Terms cross the boundary in batches: one string, and a header for each term. A header holds
//! the term's kind in its low three bits and its length, in UTF-16 units, in the rest. A tagged or
//! typed literal is followed by a second header for its tag or datatype.
//! `pkg/src/engine/batch.ts` is the other end.

use crate::model::Term;
use oxrdf::{BlankNode, Literal, NamedNode};

const UNBOUND: u32 = 0;
const IRI: u32 = 1;
const BLANK: u32 = 2;
const STRING: u32 = 3;
const TAGGED: u32 = 4;
const TYPED: u32 = 5;
/// The same term as in the row above.
const DITTO: u32 = 6;

#[derive(Default)]
pub struct Batch {
    pub text: String,
    pub headers: Vec<u32>,
}

impl Batch {
    fn piece(&mut self, kind: u32, text: &str) {
        let length = if text.is_ascii() { text.len() } else { text.encode_utf16().count() };
        self.headers.push((length as u32) << 3 | kind);
        self.text.push_str(text);
    }

    pub fn push(&mut self, term: Option<&Term>, above: Option<&Term>) {
        let Some(term) = term else { return self.headers.push(UNBOUND) };
        let (kind, suffix) = match term.as_literal() {
            _ if Some(term) == above => return self.headers.push(DITTO),
            None => (if term.is_blank() { BLANK } else { IRI }, None),
            Some(_) if term.as_string().is_some() => (STRING, None),
            Some(literal) => literal
                .language()
                .map_or((TYPED, Some(literal.datatype().as_str())), |tag| (TAGGED, Some(tag))),
        };
        self.piece(kind, term.text());
        suffix.into_iter().for_each(|suffix| self.piece(STRING, suffix));
    }
}

/// JavaScript sends no dittos.
pub fn decode(mut text: &str, headers: &[u32]) -> Vec<Option<oxrdf::Term>> {
    let mut pieces = headers.iter().map(|header| {
        let mut units = 0;
        let end = text.find(|c: char| {
            units += c.len_utf16() as u32;
            units > header >> 3
        });
        let piece;
        (piece, text) = text.split_at(end.unwrap_or(text.len()));
        (header & 7, piece)
    });
    let mut terms = Vec::new();
    while let Some((kind, value)) = pieces.next() {
        let mut suffix = || pieces.next().map_or("", |(_, suffix)| suffix);
        terms.push(match kind {
            IRI => Some(NamedNode::new_unchecked(value).into()),
            BLANK => Some(BlankNode::new_unchecked(value).into()),
            STRING => Some(Literal::new_simple_literal(value).into()),
            TAGGED => Some(Literal::new_language_tagged_literal_unchecked(value, suffix()).into()),
            TYPED => {
                Some(Literal::new_typed_literal(value, NamedNode::new_unchecked(suffix())).into())
            }
            _ => None,
        });
    }
    terms
}
