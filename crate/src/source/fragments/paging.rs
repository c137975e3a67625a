//! Follows a fragment's next-page links.

use super::Fragments;
use super::page::Page;
use crate::http::{Client, Purpose, Request, url};
use crate::model::{BlankScope, Code, Flow, Quad, Result, Term, fingerprint, generate};
use crate::source::rdf;
use futures::future::LocalBoxFuture;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::rc::Rc;

/// Links that never repeat can still lead nowhere for ever.
const MAX_BARREN_PAGES: usize = 100;

pub struct Fetched {
    /// After redirects.
    pub url: String,
    /// Its format can say which graph a triple is in.
    pub names_graphs: bool,
    /// To be matched again: pages may hold any triples, and servers ignore repeated variables.
    pub quads: Vec<Quad>,
    pub count: Option<u64>,
    pub next: Option<String>,
}

impl Fragments {
    pub(super) async fn fetch(
        &self,
        client: &Client,
        url: &str,
        purpose: Purpose,
    ) -> Result<Fetched> {
        let request = Request::get(url.into(), rdf::ACCEPT);
        let mut retry = client.retry();
        loop {
            match self.attempt(client, &request, purpose).await {
                Ok(page) => return Ok(page),
                Err(error) => retry.after(error).await?,
            }
        }
    }

    async fn attempt(
        &self,
        client: &Client,
        request: &Request,
        purpose: Purpose,
    ) -> Result<Fetched> {
        let response = client.send(request, purpose).await?;
        let quads = rdf::parse(
            client,
            &response.bytes(client).await?,
            &response.media_type(),
            &response.url,
        )?;
        self.learn_form(&quads, &response.url);
        let names_graphs = quads.iter().any(|quad| !quad.graph_name.is_default_graph());
        let Page { data, count, next, has_controls } = Page::read(quads, &response.url);
        if !has_controls {
            let error = client.error(Code::BadResponse, "a page has no Hydra form or controls: it is cut off, or this is not a TPF or brTPF server");
            return Err(error.transient());
        }
        let scope = BlankScope { source: self.identity, response: Some(response.id) };
        let term = |term| match term {
            oxrdf::Term::NamedNode(iri) if is_skolem(iri.as_str(), &response.url) => {
                Term::skolem(iri.as_str(), self.identity)
            }
            other => rdf::scoped(other, scope),
        };
        let convert = |quad| {
            let mut quad = rdf::convert(quad, &term);
            quad.graph.take_if(|graph| Some(graph.text()) == self.form().default_graph.as_deref());
            quad
        };
        Ok(Fetched {
            url: response.url.clone(),
            names_graphs,
            quads: data.into_iter().map(convert).collect(),
            count,
            next,
        })
    }

    /// The pages from `start` on. `remaining` is how many there probably are, if that is known.
    ///
    /// Waiting for each link costs a round trip a page. So where links count `page=2`, `page=3`,
    /// the next few are requested ahead, and used if the link that then arrives is the one foreseen.
    pub(super) fn pages(
        self: Rc<Self>,
        client: Client,
        start: String,
        mut remaining: Option<u64>,
        purpose: Purpose,
        eager: bool,
    ) -> Flow<Fetched> {
        generate(|out| async move {
            let begin = |url: String| {
                let (this, client_, url_) = (self.clone(), client.clone(), url.clone());
                (
                    url,
                    client
                        .session
                        .start(Box::pin(async move { this.fetch(&client_, &url_, purpose).await })),
                )
            };
            let mut ahead: VecDeque<(String, LocalBoxFuture<Result<Fetched>>)> = VecDeque::new();
            let (mut visited, mut contents) = (FxHashSet::default(), FxHashSet::default());
            let (mut link, mut barren, mut foresee) =
                (Some(start), 0, client.session.options.planner.adaptive);
            while let Some(url) = link.take() {
                if !visited.insert(fingerprint(&url::normalise(&url))) || barren > MAX_BARREN_PAGES
                {
                    return Err(client.error(Code::PagingLoop, "its next-page links form a loop"));
                }
                if ahead.front().is_none_or(|(foreseen, _)| *foreseen != url) {
                    foresee &= ahead.is_empty();
                    ahead = VecDeque::from([begin(url)]);
                }
                // Under a LIMIT, the window opens only as pages are consumed.
                let window = if eager {
                    client.concurrency()
                } else {
                    client.concurrency().min(visited.len() / 2)
                };
                while foresee
                    && (ahead.len() as u64) < remaining.unwrap_or(0).min(window as u64)
                    && let Some(following) = ahead.back().and_then(|(url, _)| following_page(url))
                {
                    client.meter.note("prefetch-pages");
                    ahead.push_back(begin(following));
                }
                let Some((_, pending)) = ahead.pop_front() else { break };
                let page = pending.await?;
                let content = page
                    .quads
                    .iter()
                    .flat_map(|quad| &quad.triple)
                    .fold(0, |sum: u128, term| sum.rotate_left(1) ^ term.hash());
                barren = if contents.insert(content) { 0 } else { barren + 1 };
                remaining = match remaining {
                    Some(pages) => Some(pages.saturating_sub(1)),
                    None => pages_after(page.count, page.quads.len()),
                };
                link.clone_from(&page.next);
                out.emit(page).await;
            }
            Ok(())
        })
    }
}

/// The pages that follow a first one of this length.
pub fn pages_after(count: Option<u64>, length: usize) -> Option<u64> {
    Some(count?.div_ceil(length.max(1) as u64).saturating_sub(1)).filter(|_| length > 0)
}

/// Server.js gives blank nodes such IRIs. Those under another host's `/.well-known/` are names.
fn is_skolem(iri: &str, page_url: &str) -> bool {
    let host = |url| url::split(url).map(|parts| parts.host());
    iri.starts_with("genid:") || iri.contains("/.well-known/genid/") && host(iri) == host(page_url)
}

fn following_page(url: &str) -> Option<String> {
    let start = url.rfind("&page=").or_else(|| url.rfind("?page="))? + "&page=".len();
    let (before, rest) = url.split_at(start);
    let (number, after) = rest.split_at(rest.find('&').unwrap_or(rest.len()));
    Some(format!("{before}{}{after}", number.parse::<u32>().ok()?.checked_add(1)?))
}
