//! Reads SPARQL's JSON results as they arrive.
//!
//! sparesults has no push parser, and refuses a whole response over one of Virtuoso's `nodeID://`
//! labels or one invalid IRI, so this works on the events of its JSON library.

use super::protocol::Results;
use crate::model::{BlankScope, Row, Term};
use json_event_parser::{JsonEvent, LowLevelJsonParser};
use oxrdf::{Literal, NamedNode};

pub struct JsonReader<'a> {
    parser: LowLevelJsonParser,
    pending: Vec<u8>,
    state: State<'a>,
}

/// What the last key said. Reading it once spares a comparison of strings at each later event.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    Results,
    Bindings,
    Boolean,
    Column(usize),
    Type,
    Value,
    Language,
    Datatype,
    Other,
}

#[derive(Clone, Copy, Default)]
enum Kind {
    Iri,
    Blank,
    Literal,
    #[default]
    Unknown,
}

#[derive(Default)]
struct TermFields {
    kind: Kind,
    value: Option<String>,
    language: Option<String>,
    datatype: Option<String>,
}

struct State<'a> {
    columns: &'a [String],
    scope: BlankScope,
    /// The key at each depth: 1 is the section, 2 `bindings`, 4 the variable and 5 the field.
    keys: [Key; 6],
    depth: usize,
    in_bindings: bool,
    row: Row,
    term: TermFields,
    has_answer: bool,
    results: Results,
}

impl<'a> JsonReader<'a> {
    pub fn new(columns: &'a [String], scope: BlankScope) -> Self {
        let state = State {
            columns,
            scope,
            keys: [Key::Other; 6],
            depth: 0,
            in_bindings: false,
            row: Row::default(),
            term: TermFields::default(),
            has_answer: false,
            results: Results::default(),
        };
        Self {
            parser: LowLevelJsonParser::new().with_max_stack_size(64),
            pending: Vec::new(),
            state,
        }
    }

    /// Takes the next chunk, or `None` at the end, which must be the end of the document.
    pub fn read(&mut self, chunk: Option<&[u8]>) -> Result<Results, String> {
        self.pending.extend_from_slice(chunk.unwrap_or_default());
        let (mut rest, is_last) = (&self.pending[..], chunk.is_none());
        loop {
            let step = self.parser.parse_next(rest, is_last);
            let after = rest.get(step.consumed_bytes..).unwrap_or_default();
            match step.event {
                Some(Err(_)) => return Err(String::from_utf8_lossy(rest).into()),
                Some(Ok(JsonEvent::Eof)) | None => break rest = after,
                Some(Ok(event)) => self.state.take(event)?,
            }
            rest = after;
        }
        self.pending = rest.into();
        if is_last && !self.state.has_answer {
            return Err("the JSON holds no results".into());
        }
        Ok(std::mem::take(&mut self.state.results))
    }
}

impl State<'_> {
    #[inline(always)]
    fn take(&mut self, event: JsonEvent) -> Result<(), String> {
        match (event, self.depth) {
            (JsonEvent::StartObject | JsonEvent::StartArray, depth) => {
                self.depth += 1;
                if depth == 2 {
                    self.in_bindings =
                        self.keys[1] == Key::Results && self.keys[2] == Key::Bindings;
                    self.has_answer |= self.in_bindings;
                }
            }
            (JsonEvent::EndObject | JsonEvent::EndArray, depth) => {
                self.depth = depth.saturating_sub(1);
                match depth {
                    5 if self.in_bindings => self.end_term()?,
                    4 if self.in_bindings => self.results.rows.push(std::mem::take(&mut self.row)),
                    _ => {}
                }
            }
            (JsonEvent::ObjectKey(key), 4) => {
                self.keys[4] = self
                    .columns
                    .iter()
                    .position(|name| *name == key)
                    .map_or(Key::Other, Key::Column);
            }
            (JsonEvent::ObjectKey(key), depth @ 0..=5) => {
                self.keys[depth] = match key.as_bytes() {
                    b"type" => Key::Type,
                    b"value" => Key::Value,
                    b"xml:lang" | b"lang" => Key::Language,
                    b"datatype" => Key::Datatype,
                    b"results" => Key::Results,
                    b"bindings" => Key::Bindings,
                    b"boolean" => Key::Boolean,
                    _ => Key::Other,
                };
            }
            (JsonEvent::Boolean(value), 1) if self.keys[1] == Key::Boolean => {
                self.results.boolean = Some(value);
                self.has_answer = true;
            }
            (JsonEvent::String(text) | JsonEvent::Number(text), 5) if self.in_bindings => {
                match self.keys[5] {
                    Key::Type => self.term.kind = self.kind(&text),
                    Key::Value => self.term.value = Some(text.into()),
                    Key::Language if !text.is_empty() => self.term.language = Some(text.into()),
                    Key::Datatype => self.term.datatype = Some(text.into()),
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn kind(&mut self, name: &str) -> Kind {
        match name.as_bytes() {
            b"uri" => Kind::Iri,
            b"bnode" => Kind::Blank,
            b"literal" => Kind::Literal,
            b"typed-literal" => {
                self.results.is_virtuoso = true;
                Kind::Literal
            }
            _ => Kind::Unknown,
        }
    }

    fn end_term(&mut self) -> Result<(), String> {
        let TermFields { kind, value, language, datatype } = std::mem::take(&mut self.term);
        let term = match (kind, value) {
            (Kind::Iri, Some(iri)) => Term::iri(iri),
            (Kind::Blank, Some(label)) => Term::blank(&label, self.scope),
            (Kind::Literal, Some(value)) => Term::new(match (language, datatype) {
                (Some(tag), _) => Literal::new_language_tagged_literal_unchecked(value, tag),
                (None, Some(iri)) => {
                    Literal::new_typed_literal(value, NamedNode::new_unchecked(iri))
                }
                (None, None) => Literal::new_simple_literal(value),
            }),
            _ => return Err("a term is not an IRI, a blank node or a literal".into()),
        };
        if let Key::Column(column) = self.keys[4] {
            self.row.set(column, term);
        }
        Ok(())
    }
}

#[test]
fn reads_results_cut_at_any_byte() {
    let body = r#"{"head":{"vars":["a","b"]},"results":{"bindings":[
        {"b":{"type":"typed-literal","datatype":"urn:t","value":"é\n"},"a":{"type":"bnode","value":"nodeID://1"}},{}]}}"#;
    let columns = ["a".into(), "b".into()];
    for cut in 0..body.len() {
        let mut reader = JsonReader::new(&columns, BlankScope { source: 1, response: Some(1) });
        let (start, end) = body.as_bytes().split_at(cut);
        let rows: Vec<_> = [Some(start), Some(end), None]
            .into_iter()
            .flat_map(|chunk| reader.read(chunk).unwrap().rows)
            .collect();
        assert_eq!(rows.len(), 2);
        assert!(rows[0].get(0).unwrap().is_blank());
        assert_eq!(rows[0].get(1).unwrap().to_string(), r#""é\n"^^<urn:t>"#);

        let mut reader = JsonReader::new(&columns, BlankScope { source: 1, response: Some(1) });
        assert!(reader.read(Some(start)).and_then(|_| reader.read(None)).is_err());
    }
}
