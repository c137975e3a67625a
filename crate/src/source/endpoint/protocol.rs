//! The SPARQL protocol: one query out, its rows back.

use super::Endpoint;
use super::json::{JsonReader, Results};
use crate::http::{Client, Purpose, Request, Response, server_message, url};
use crate::model::{
    BlankScope, Code, Emitter, Error, Form, Result, Row, Rows, WarningCode, generate,
};
use crate::source::{Delegation, rdf};
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput as Output};
use std::rc::Rc;

const ACCEPT_RESULTS: &str = "application/sparql-results+json,application/sparql-results+xml;q=0.7";
const ACCEPT_GRAPH: &str = "application/n-triples,text/turtle;q=0.9,text/plain;q=0.2";
/// Longer queries are sent by POST. Shorter ones can be cached on the way.
pub const MAX_GET_LENGTH: usize = 2000;

impl Endpoint {
    /// Sends the query until one response is whole. `restart` is called before each new attempt,
    /// whose rows begin again from the first.
    pub(super) fn request(
        self: &Rc<Self>,
        client: &Client,
        query: &Delegation,
        purpose: Purpose,
        restart: Rc<dyn Fn()>,
    ) -> Rows {
        let (this, client, query) = (self.clone(), client.clone(), query.clone());
        generate(|out| async move {
            let mut retry = client.retry();
            loop {
                let request = this.encode(&client, &query);
                match this.attempt(&client, &request, &query, purpose, &out).await {
                    Ok(()) => return Ok(()),
                    Err(error)
                        if request.body.is_none()
                            && matches!(error.status, Some(413 | 414 | 431)) =>
                    {
                        this.max_get_length.set(0);
                    }
                    Err(error)
                        if request.body.is_some()
                            && error.status == Some(405)
                            && this.max_get_length.get() == MAX_GET_LENGTH =>
                    {
                        this.max_get_length.set(usize::MAX);
                    }
                    // During detection this only shows that the source is something else.
                    Err(error)
                        if purpose == Purpose::Discovery && error.code == Code::BadResponse =>
                    {
                        return Err(error);
                    }
                    Err(error) => retry.after(error).await?,
                }
                restart();
            }
        })
    }

    fn encode(&self, client: &Client, query: &Delegation) -> Request {
        let graphs = client
            .options
            .default_graphs
            .iter()
            .map(|graph| format!("&default-graph-uri={}", url::encode(graph)));
        let form = format!("query={}{}", url::encode_form(&query.text), graphs.collect::<String>());
        let accept = if query.form == Form::Graph { ACCEPT_GRAPH } else { ACCEPT_RESULTS };
        let target = self.moved_to.borrow().clone().unwrap_or_else(|| client.url.to_string());
        match target.len() + form.len() <= self.max_get_length.get() {
            true => Request::get(url::with_query(&target, &form), accept),
            false => Request::post(target, accept, form),
        }
    }

    async fn attempt(
        &self,
        client: &Client,
        request: &Request,
        query: &Delegation,
        purpose: Purpose,
        out: &Emitter<Vec<Row>>,
    ) -> Result<()> {
        let response = client.send(request, purpose).await?;
        self.note_headers(client, request, &response);
        let scope = BlankScope { source: self.identity, response: Some(response.id) };
        let media_type = response.media_type();
        if query.form == Form::Graph {
            let quads =
                rdf::parse(client, &response.bytes(client).await?, &media_type, &response.url)?;
            let triple = |quad| {
                rdf::convert(quad, &|term| rdf::scoped(term, scope))
                    .triple
                    .map(Some)
                    .into_iter()
                    .collect()
            };
            out.emit(quads.into_iter().map(triple).collect()).await;
            return Ok(());
        }
        let deliver = async |mut results: Results| {
            self.legacy.set(self.legacy.get() || results.legacy);
            results.rows.extend(results.boolean.filter(|&yes| yes).map(|_| Row::default()));
            out.flush(&mut results.rows).await;
        };
        let mut chunk = response.chunk().await?;
        let first = chunk.iter().flatten().find(|byte| byte.is_ascii_graphic());
        if first.map_or(media_type.contains("xml"), |&byte| byte != b'{')
            || media_type.contains("html") && first.is_none()
        {
            let mut body = chunk.unwrap_or_default();
            body.extend(response.bytes(client).await?);
            deliver(
                read_xml(&body, &query.columns, scope)
                    .ok_or_else(|| unreadable(client, &media_type, &body))?,
            )
            .await;
            return Ok(());
        }
        let mut reader = JsonReader::new(&query.columns, scope);
        loop {
            deliver(
                reader
                    .read(chunk.as_deref())
                    .map_err(|rest| unreadable(client, "json", rest.as_bytes()))?,
            )
            .await;
            if chunk.is_none() {
                return Ok(());
            }
            chunk = response.chunk().await?;
        }
    }

    fn note_headers(&self, client: &Client, request: &Request, response: &Response) {
        if response.status == 206
            || response.header("x-sql-state").is_some_and(|state| state.starts_with("S1T"))
        {
            client.warn(WarningCode::PartialResult, "it ran out of time and gave a partial result");
        }
        if let Some(cap) = response.header("x-sparql-maxrows").and_then(|rows| rows.parse().ok()) {
            self.row_cap.note_cap(cap);
        }
        // A browser follows a redirected POST with a GET that has lost the query.
        let address = |url: &str| {
            url.split("query=").next().map(|start| start.trim_end_matches(['?', '&']).to_owned())
        };
        if request.body.is_none()
            && response.url.contains("query=")
            && address(&response.url) != address(&request.url)
        {
            self.moved_to.replace(address(&response.url));
        }
    }
}

fn unreadable(client: &Client, media_type: &str, body: &[u8]) -> Error {
    let message = server_message(client, body);
    if media_type.contains("html") {
        return client.error(
            Code::BadResponse,
            &format!("it gave an HTML page where SPARQL results were expected: {message}"),
        );
    }
    let cause = format!("its results are malformed or cut off: {message}");
    client.error(Code::BadResponse, cause.trim_end_matches([':', ' '])).transient()
}

fn read_xml(body: &[u8], columns: &[String], scope: BlankScope) -> Option<Results> {
    // The parser stops at the last row; only the closing tag shows that nothing is missing.
    let text = crate::model::decode(body).replace("<bnode>nodeID://", "<bnode>");
    if !text.trim_end().ends_with("sparql>") {
        return None;
    }
    let solutions =
        match QueryResultsParser::from_format(QueryResultsFormat::Xml).for_slice(&text).ok()? {
            Output::Boolean(value) => {
                return Some(Results { boolean: Some(value), ..Results::default() });
            }
            Output::Solutions(solutions) => solutions,
        };
    let row = |solution: sparesults::QuerySolution| {
        columns
            .iter()
            .map(|name| Some(rdf::scoped(solution.get(name.as_str())?.clone(), scope)))
            .collect()
    };
    Some(Results {
        rows: solutions.map(|solution| solution.ok().map(row)).collect::<Option<_>>()?,
        ..Results::default()
    })
}
