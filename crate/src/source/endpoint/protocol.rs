//! The SPARQL protocol: one query out, its rows back.

use super::Endpoint;
use super::json::JsonReader;
use super::xml::XmlReader;
use crate::http::{Client, Purpose, Request, Response, server_message, url};
use crate::model::{
    BlankScope, Code, Emitter, Error, Form, Result, Row, Rows, WarningCode, generate,
};
use crate::source::{Delegation, rdf};
use std::rc::Rc;

const ACCEPT_RESULTS: &str = "application/sparql-results+json,application/sparql-results+xml;q=0.7";
const ACCEPT_GRAPH: &str = "application/n-triples,text/turtle;q=0.9,text/plain;q=0.2";
/// Longer queries are sent by POST. Shorter ones can be cached on the way.
const MAX_GET_LENGTH: usize = 2000;

/// What a part of a response held.
#[derive(Default)]
pub struct Results {
    pub rows: Vec<Row>,
    pub boolean: Option<bool>,
    /// The server wrote `typed-literal`, as Virtuoso does.
    pub is_virtuoso: bool,
}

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
                let moved_to = this.moved_to.borrow().clone();
                let Err(error) = this.attempt(&client, &request, &query, purpose, &out).await
                else {
                    return Ok(());
                };
                match (request.body.is_some(), error.status) {
                    (false, Some(413 | 414 | 431)) if !this.refuses_post.get() => {
                        this.refuses_get.set(true)
                    }
                    (true, Some(405)) => this.refuses_post.set(true),
                    // During detection this only shows that the source is something else.
                    _ if purpose == Purpose::Discovery && error.code == Code::BadResponse => {
                        return Err(error);
                    }
                    _ => {
                        // The redirect may have been to a maintenance page.
                        if moved_to.is_some() && !error.is_refusal() {
                            this.moved_to.take();
                        }
                        retry.after(error).await?;
                    }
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
        let is_short = target.len() + form.len() <= MAX_GET_LENGTH;
        match self.refuses_post.get() || is_short && !self.refuses_get.get() {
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
        self.note_headers(client, &response);
        if self.has_moved(request, &response) && request.body.is_some() {
            return Err(client
                .error(
                    Code::BadResponse,
                    "it redirects POST requests, which loses the query; give its final URL",
                )
                .transient());
        }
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
        let mut chunk = response.chunk().await?;
        let first = chunk.iter().flatten().find(|byte| byte.is_ascii_graphic());
        let is_json = first.map_or(media_type.contains("json"), |&byte| byte == b'{');
        let (mut json, mut xml) =
            (JsonReader::new(&query.columns, scope), XmlReader::new(&query.columns, scope));
        loop {
            let read =
                if is_json { json.read(chunk.as_deref()) } else { xml.read(chunk.as_deref()) };
            let mut results = read.map_err(|rest| {
                unreadable(client, if is_json { "" } else { &media_type }, rest.as_bytes())
            })?;
            if results.boolean.is_some() && query.form != Form::Ask {
                return Err(
                    client.error(Code::BadResponse, "it answered a SELECT query with a boolean")
                );
            }
            self.keeps_union_order.update(|known| known || results.is_virtuoso);
            results.rows.extend(results.boolean.filter(|&yes| yes).map(|_| Row::default()));
            out.flush(&mut results.rows).await;
            if chunk.is_none() {
                return Ok(());
            }
            chunk = response.chunk().await?;
            client.session.checkpoint().await?;
        }
    }

    fn note_headers(&self, client: &Client, response: &Response) {
        if response.status == 206
            || response.header("x-sql-state").is_some_and(|state| state.starts_with("S1T"))
        {
            client.warn(WarningCode::PartialResult, "it ran out of time and gave a partial result");
        }
        if let Some(cap) = response.header("x-sparql-maxrows").and_then(|rows| rows.parse().ok()) {
            self.row_cap.note_cap(cap);
        }
    }

    /// A browser follows a redirected POST with a GET that has lost the query, so later requests
    /// go straight to the new address.
    fn has_moved(&self, request: &Request, response: &Response) -> bool {
        let address = |url: &str| {
            url.split("query=").next().unwrap_or(url).trim_end_matches(['?', '&']).to_owned()
        };
        let moved =
            url::normalise(&address(&response.url)) != url::normalise(&address(&request.url));
        // A GET that arrives without its query was sent to a stored result, not to an endpoint.
        if moved && (request.body.is_some() || response.url.contains("query=")) {
            self.moved_to.replace(Some(address(&response.url)));
        }
        moved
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
