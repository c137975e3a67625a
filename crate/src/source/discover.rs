//! Opens a source, detecting its interface if the user did not declare it.

use super::declaration::{Declaration, Kind};
use super::document::Document;
use super::endpoint::Endpoint;
use super::fragments::Fragments;
use super::{Source, rdf};
use crate::http::{Client, Purpose, Request, url};
use crate::model::{Code, Result};
use std::rc::Rc;

const SERVICE_DESCRIPTION: &str = "http://www.w3.org/ns/sparql-service-description#";

pub async fn open(client: &Client, declaration: &Declaration) -> Result<Rc<dyn Source>> {
    let (identity, options) = (declaration.identity, &client.options);
    let endpoint = || Rc::new(Endpoint::new(options, identity));
    match declaration.kind {
        Kind::Endpoint => Ok(endpoint()),
        Kind::Text => {
            let (media_type, base) = (options.media_type.as_deref(), options.base_iri.as_deref());
            let base = base.unwrap_or_default();
            let quads =
                rdf::parse(client, options.value.as_bytes(), media_type.unwrap_or_default(), base)?;
            Ok(Rc::new(Document::new(quads, identity)))
        }
        Kind::Document => Ok(Rc::new(Document::new(get(client).await?.0, identity))),
        Kind::Tpf | Kind::BrTpf => {
            Ok(Rc::new(Fragments::new(options, identity, declaration.kind == Kind::BrTpf)))
        }
        Kind::Unknown => detect(client, identity, endpoint()).await,
    }
}

async fn detect(client: &Client, identity: u64, endpoint: Rc<Endpoint>) -> Result<Rc<dyn Source>> {
    let ask_first = url::split(&client.url)
        .is_some_and(|parts| parts.path().trim_end_matches('/').ends_with("/sparql"));
    if ask_first {
        match endpoint.answers_ask(client).await {
            Err(error) if error.is_misfit() => {}
            outcome => return outcome.map(|()| endpoint as _),
        }
    }
    let (quads, url) = match get(client).await {
        Ok(page) => page,
        // An endpoint's own page is HTML for people, and often has no CORS header.
        Err(error) if !ask_first && (error.is_misfit() || error.code == Code::Cors) => {
            return endpoint.answers_ask(client).await.map(|()| endpoint as _).map_err(|_| error);
        }
        Err(error) => return Err(error),
    };
    let fragments = Fragments::new(&client.options, identity, false);
    if fragments.is_start_page(&quads, &url) {
        return Ok(Rc::new(fragments));
    }
    let mut descriptions = quads
        .iter()
        .filter(|quad| quad.predicate.as_str().starts_with(SERVICE_DESCRIPTION))
        .peekable();
    let is_described = descriptions.peek().is_some();
    let describes_itself = descriptions.any(|quad| {
        quad.predicate.as_str().ends_with("#endpoint") && matches!(&quad.object, oxrdf::Term::NamedNode(iri) if url::normalise(iri.as_str()) == url::normalise(&url))
    });
    if describes_itself {
        return Ok(endpoint);
    }
    // A document may describe some other service, and an endpoint may describe nothing.
    if is_described || quads.is_empty() {
        match endpoint.answers_ask(client).await {
            Err(error) if error.is_misfit() && error.status != Some(500) => {}
            outcome => return outcome.map(|()| endpoint as _),
        }
    }
    Ok(Rc::new(Document::new(quads, identity)))
}

/// The RDF at the source's URL, and that URL after redirects.
async fn get(client: &Client) -> Result<(Vec<oxrdf::Quad>, String)> {
    let request = Request::get(client.url.to_string(), rdf::ACCEPT);
    let attempt = async || {
        let response = client.send(&request, Purpose::Discovery).await?;
        let media_type = client.options.media_type.clone().unwrap_or_else(|| response.media_type());
        let base = client.options.base_iri.as_ref().unwrap_or(&response.url);
        let quads = rdf::parse(client, &response.bytes(client).await?, &media_type, base)?;
        Ok((quads, response.url.clone()))
    };
    let mut retry = client.retry();
    loop {
        match attempt().await {
            Ok(page) => return Ok(page),
            Err(error) => retry.after(error).await?,
        }
    }
}
