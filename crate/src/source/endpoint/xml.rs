//! Reads SPARQL's XML results as they arrive. sparesults wants whole documents, so each run of
//! finished results is given to it between the response's own head and a made-up end.

use super::protocol::Results;
use crate::model::{BlankScope, decode};
use crate::source::rdf;
use sparesults::{
    QueryResultsFormat, QueryResultsParser, QuerySolution, SliceQueryResultsParserOutput as Output,
};

const RESULT_END: &[u8] = b"</result>";

pub struct XmlReader<'a> {
    columns: &'a [String],
    scope: BlankScope,
    /// The document's start, then the results that have not been read.
    pending: Vec<u8>,
}

impl<'a> XmlReader<'a> {
    pub fn new(columns: &'a [String], scope: BlankScope) -> Self {
        Self { columns, scope, pending: Vec::new() }
    }

    /// Takes the next chunk, or `None` at the end. An error holds the text that could not be read.
    pub fn read(&mut self, chunk: Option<&[u8]>) -> Result<Results, String> {
        let Some(chunk) = chunk else {
            // The parser stops at the last row; only the closing tag shows that nothing is missing.
            let whole =
                decode(&self.pending).ok().filter(|text| text.trim_end().ends_with("sparql>"));
            return whole
                .and_then(|text| self.parse(&text))
                .ok_or_else(|| String::from_utf8_lossy(&self.pending).into());
        };
        self.pending.extend_from_slice(chunk);
        let has_news = chunk.windows(RESULT_END.len()).any(|window| window == RESULT_END);
        Ok(has_news.then(|| self.finished_results()).flatten().unwrap_or_default())
    }

    fn finished_results(&mut self) -> Option<Results> {
        let end =
            self.pending.windows(RESULT_END.len()).rposition(|window| window == RESULT_END)?
                + RESULT_END.len();
        let text = std::str::from_utf8(&self.pending[..end]).ok()?;
        let results = text.find("<results")?;
        let head = results + text[results..].find('>')? + 1;
        let results = self.parse(&format!("{text}</results></sparql>"))?;
        self.pending.drain(head..end);
        Some(results)
    }

    fn parse(&self, document: &str) -> Option<Results> {
        // Virtuoso's labels are not legal ones.
        let document = document.replace("<bnode>nodeID://", "<bnode>");
        let solutions = match QueryResultsParser::from_format(QueryResultsFormat::Xml)
            .for_slice(&document)
            .ok()?
        {
            Output::Boolean(value) => {
                return Some(Results { boolean: Some(value), ..Results::default() });
            }
            Output::Solutions(solutions) => solutions,
        };
        let row = |solution: QuerySolution| {
            let term =
                |name: &String| Some(rdf::scoped(solution.get(name.as_str())?.clone(), self.scope));
            self.columns.iter().map(term).collect()
        };
        let rows = solutions.map(|solution| solution.ok().map(row)).collect::<Option<_>>()?;
        Some(Results { rows, ..Results::default() })
    }
}
