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

#[derive(Default)]
struct TermFields {
    kind: String,
    value: Option<String>,
    language: Option<String>,
    datatype: Option<String>,
}

struct State<'a> {
    columns: &'a [String],
    scope: BlankScope,
    /// The key at each open level: section, `bindings`, the array, variable, field.
    keys: [String; 6],
    depth: usize,
    row: Row,
    term: TermFields,
    has_bindings: bool,
    results: Results,
}

impl<'a> JsonReader<'a> {
    pub fn new(columns: &'a [String], scope: BlankScope) -> Self {
        let state = State {
            columns,
            scope,
            keys: Default::default(),
            depth: 0,
            row: Row::default(),
            term: TermFields::default(),
            has_bindings: false,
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
        let mut offset = 0;
        loop {
            let rest = self.pending.get(offset..).unwrap_or_default();
            let step = self.parser.parse_next(rest, chunk.is_none());
            offset += step.consumed_bytes;
            match step.event {
                Some(Err(_)) => return Err(String::from_utf8_lossy(rest).into()),
                Some(Ok(JsonEvent::Eof)) | None => break,
                Some(Ok(event)) => self.state.take(event)?,
            }
        }
        self.pending.drain(..offset.min(self.pending.len()));
        if chunk.is_none() && !self.state.has_bindings {
            return Err("the JSON holds no results".into());
        }
        Ok(std::mem::take(&mut self.state.results))
    }
}

impl State<'_> {
    fn in_bindings(&self) -> bool {
        self.keys[1] == "results" && self.keys[2] == "bindings"
    }

    fn take(&mut self, event: JsonEvent) -> Result<(), String> {
        match (event, self.depth) {
            (JsonEvent::StartObject | JsonEvent::StartArray, _) => {
                self.depth += 1;
                self.has_bindings |= self.depth == 3 && self.in_bindings();
            }
            (JsonEvent::EndObject | JsonEvent::EndArray, depth) => {
                self.depth = depth.saturating_sub(1);
                match depth {
                    5 if self.in_bindings() => self.end_term()?,
                    4 if self.in_bindings() => {
                        self.results.rows.push(std::mem::take(&mut self.row))
                    }
                    _ => {}
                }
            }
            (JsonEvent::ObjectKey(key), depth @ 0..=5) => {
                key.as_ref().clone_into(&mut self.keys[depth])
            }
            (JsonEvent::Boolean(value), 1) if self.keys[1] == "boolean" => {
                self.results.boolean = Some(value);
                self.has_bindings = true;
            }
            (JsonEvent::String(text) | JsonEvent::Number(text), 5) => match self.keys[5].as_str() {
                "type" => text.as_ref().clone_into(&mut self.term.kind),
                "value" => self.term.value = Some(text.into()),
                "xml:lang" | "lang" => self.term.language = Some(text.into()),
                "datatype" => self.term.datatype = Some(text.into()),
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn end_term(&mut self) -> Result<(), String> {
        let TermFields { kind, value, language, datatype } = &mut self.term;
        self.results.legacy |= kind == "typed-literal";
        let term = match (
            kind.as_str(),
            value.take(),
            language.take().filter(|tag| !tag.is_empty()),
            datatype.take(),
        ) {
            ("uri", Some(iri), ..) => Term::iri(iri),
            ("bnode", Some(label), ..) => Term::blank(&label, self.scope),
            ("literal" | "typed-literal", Some(value), language, datatype) => {
                Term::new(match (language, datatype) {
                    (Some(tag), _) => Literal::new_language_tagged_literal_unchecked(value, tag),
                    (None, Some(datatype)) => {
                        Literal::new_typed_literal(value, NamedNode::new_unchecked(datatype))
                    }
                    (None, None) => Literal::new_simple_literal(value),
                })
            }
            _ => return Err(format!("a term of type \"{kind}\" is not one of RDF 1.1")),
        };
        kind.clear();
        if let Some(column) = self.columns.iter().position(|name| *name == self.keys[4]) {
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
