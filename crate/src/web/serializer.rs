//! Writes results in the standard formats, a batch at a time.

use super::batch;
use crate::model::{Code, Error};
use oxrdf::{Term, Triple, Variable};
use oxttl::TurtleSerializer;
use oxttl::turtle::WriterTurtleSerializer;
use sparesults::{QueryResultsFormat, QueryResultsSerializer, WriterSolutionsSerializer};
use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;
use wasm_bindgen::prelude::*;

/// The libraries own their writer until they finish, and we need its text before that.
#[derive(Clone, Default)]
struct Output(Rc<RefCell<Vec<u8>>>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Output {
    fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into()
    }
}

enum Writer {
    Solutions(Box<WriterSolutionsSerializer<Output>>, Vec<Variable>),
    Turtle(Box<WriterTurtleSerializer<Output>>),
    NTriples,
}

#[wasm_bindgen]
pub struct Serializer {
    writer: Writer,
    output: Output,
}

fn results(media_type: &str) -> Result<QueryResultsSerializer, Error> {
    let format = QueryResultsFormat::from_media_type(media_type)
        .ok_or_else(|| failed(io::ErrorKind::Unsupported.into()))?;
    Ok(QueryResultsSerializer::from_format(format))
}

fn failed(cause: io::Error) -> Error {
    Error::new(Code::Unsupported, format!("The result cannot be written in this format: {cause}"))
}

fn triple(terms: &[Option<Term>]) -> Option<Triple> {
    let [Some(subject), Some(predicate), Some(object)] = terms else { return None };
    Triple::from_terms(subject.clone(), predicate.clone(), object.clone()).ok()
}

#[wasm_bindgen]
impl Serializer {
    #[wasm_bindgen(constructor)]
    pub fn new(media_type: &str, columns: Vec<String>) -> Result<Serializer, Error> {
        let output = Output::default();
        let writer = match media_type {
            "text/turtle" => {
                Writer::Turtle(Box::new(TurtleSerializer::new().for_writer(output.clone())))
            }
            "application/n-triples" => Writer::NTriples,
            _ => {
                let variables: Vec<_> = columns.into_iter().map(Variable::new_unchecked).collect();
                let solutions = results(media_type)?
                    .serialize_solutions_to_writer(output.clone(), variables.clone());
                Writer::Solutions(Box::new(solutions.map_err(failed)?), variables)
            }
        };
        Ok(Self { writer, output })
    }

    pub fn boolean(media_type: &str, value: bool) -> Result<String, Error> {
        Ok(results(media_type)?
            .serialize_boolean_to_writer(Output::default(), value)
            .map_err(failed)?
            .take())
    }

    pub fn write(&mut self, rows: usize, text: &str, headers: &[u32]) -> Result<String, Error> {
        let terms = batch::decode(text, headers);
        let mut triples = terms.chunks(3).filter_map(triple);
        let written = match &mut self.writer {
            Writer::Turtle(writer) => {
                triples.try_for_each(|triple| writer.serialize_triple(&triple))
            }
            Writer::NTriples => triples.try_for_each(|triple| writeln!(self.output, "{triple} .")),
            Writer::Solutions(writer, variables) => (0..rows).try_for_each(|row| {
                let cells = variables.iter().zip(terms.iter().skip(row * variables.len()));
                writer.serialize(
                    cells.filter_map(|(variable, term)| Some((variable, term.as_ref()?))),
                )
            }),
        };
        written.map_err(failed).map(|()| self.output.take())
    }

    pub fn finish(self) -> Result<String, Error> {
        let output = match self.writer {
            Writer::Solutions(writer, _) => writer.finish(),
            Writer::Turtle(writer) => writer.finish(),
            Writer::NTriples => Ok(self.output),
        };
        Ok(output.map_err(failed)?.take())
    }
}
