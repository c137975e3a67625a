//! One page of a fragment, with its controls and metadata kept out of its data.

use super::HYDRA;
use crate::http::url;
use oxrdf::{GraphName, NamedOrBlankNode, Quad, Term};
use rustc_hash::FxHashSet;

const VOID: &str = "http://rdfs.org/ns/void#";
const PRIMARY_TOPIC: &str = "http://xmlns.com/foaf/0.1/primaryTopic";

pub struct Page {
    pub data: Vec<Quad>,
    pub count: Option<u64>,
    pub next: Option<String>,
    /// Without any control, the page was cut off or is no fragment.
    pub has_controls: bool,
}

fn hydra(quad: &Quad) -> Option<&str> {
    quad.predicate.as_str().strip_prefix(HYDRA)
}

fn is_count(quad: &Quad) -> bool {
    hydra(quad) == Some("totalItems")
        || quad.predicate.as_str().strip_prefix(VOID) == Some("triples")
}

fn is_next(quad: &Quad) -> bool {
    matches!(hydra(quad), Some("next" | "nextPage"))
}

fn iri(node: &NamedOrBlankNode) -> &str {
    match node {
        NamedOrBlankNode::NamedNode(iri) => iri.as_str(),
        NamedOrBlankNode::BlankNode(_) => "",
    }
}

impl Page {
    /// Whether the page states its own count, as every fragment does.
    pub fn describes_itself(quads: &[Quad], page_url: &str) -> bool {
        quads.iter().any(|quad| {
            is_count(quad)
                && !iri(&quad.subject).contains('#')
                && url::is_same_page(iri(&quad.subject), page_url)
        })
    }

    pub fn read(quads: Vec<Quad>, page_url: &str) -> Self {
        let site = Site::new(page_url, &quads);
        let (metadata, data): (Vec<_>, Vec<_>) = match metadata_graph(&quads, &site) {
            Some(graph) => quads.into_iter().partition(|quad| quad.graph_name == graph),
            None => {
                let controls = control_subjects(&quads, &site);
                quads.into_iter().partition(|quad| controls.contains(&quad.subject))
            }
        };
        // What is said of this very page comes first, but servers spell its URL in their own ways.
        let about_page = |test: fn(&Quad) -> bool| {
            let found: Vec<_> = metadata.iter().filter(|quad| test(quad)).collect();
            let rank =
                |quad: &&Quad| found.len() > 1 && !url::is_same_page(iri(&quad.subject), page_url);
            found.iter().copied().min_by_key(rank).map(|quad| &quad.object)
        };
        let count = match about_page(is_count) {
            Some(Term::Literal(count)) => count.value().parse().ok(),
            _ => None,
        };
        let next = match about_page(is_next) {
            Some(Term::NamedNode(link)) => Some(link.as_str().into()),
            Some(Term::Literal(link)) => Some(url::resolve(page_url, link.value())),
            _ => None,
        };
        Self { has_controls: !metadata.is_empty(), data, count, next }
    }
}

/// Recognises the server's own resources. A proxy can change their host, so that counts only if
/// the controls show that the server knows the host by which it is reached.
struct Site<'a> {
    page: Option<url::Parts<'a>>,
    knows_host: bool,
}

impl<'a> Site<'a> {
    fn new(page_url: &'a str, quads: &[Quad]) -> Self {
        let site = Self { page: url::split(page_url), knows_host: true };
        let mut controls =
            quads.iter().filter(|quad| hydra(quad).is_some()).map(|quad| iri(&quad.subject));
        let on_path = Self { page: url::split(page_url), knows_host: false };
        let is_consistent = controls.all(|subject| site.owns(subject) || !on_path.owns(subject));
        if is_consistent { site } else { on_path }
    }

    fn owns(&self, iri: &str) -> bool {
        // A query may be thousands of bytes long, and plays no part.
        let address = iri.split('?').next().unwrap_or(iri);
        let (Some(page), Some(other)) = (&self.page, url::split(address)) else { return false };
        page.path().trim_end_matches('/') == other.path().trim_end_matches('/')
            && (!self.knows_host || page.host() == other.host())
    }
}

/// The named graph that has a fragment as its topic, or else holds the form.
fn metadata_graph(quads: &[Quad], site: &Site) -> Option<GraphName> {
    let declares = |quad: &&Quad| {
        !quad.graph_name.is_default_graph()
            && (hydra(quad) == Some("search")
                || quad.predicate == PRIMARY_TOPIC && site.owns(iri(&quad.subject)))
    };
    let found = quads.iter().filter(declares).min_by_key(|quad| !site.owns(iri(&quad.subject)))?;
    Some(found.graph_name.clone())
}

/// In a single graph, the page, the dataset and the form are known by what is said about them.
/// Data may use the same vocabulary, so resources elsewhere count only if the server has none.
fn control_subjects(quads: &[Quad], site: &Site) -> FxHashSet<NamedOrBlankNode> {
    let links = |quad: &Quad| {
        hydra(quad).is_some() || quad.predicate.as_str().strip_prefix(VOID) == Some("subset")
    };
    let candidates: Vec<_> = quads.iter().filter(|quad| links(quad) || is_count(quad)).collect();
    let own = candidates.iter().filter(|quad| site.owns(iri(&quad.subject)));
    let mut controls: FxHashSet<_> = own.map(|quad| quad.subject.clone()).collect();
    if controls.is_empty() {
        controls.extend(
            candidates.iter().filter(|quad| hydra(quad).is_some()).map(|quad| quad.subject.clone()),
        );
    }
    // Dataset to form to mapping, and the index that lists the dataset.
    for _ in 0..3 {
        for quad in candidates.iter().filter(|quad| links(quad)) {
            let Ok(object) = NamedOrBlankNode::try_from(quad.object.clone()) else { continue };
            if controls.contains(&quad.subject) && matches!(hydra(quad), Some("search" | "mapping"))
            {
                controls.insert(object);
            } else if controls.contains(&object) && matches!(hydra(quad), None | Some("member")) {
                controls.insert(quad.subject.clone());
            }
        }
    }
    controls
}
