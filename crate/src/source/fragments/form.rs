//! The Hydra search form, by which a pattern becomes a URL.

use super::HYDRA;
use crate::http::url;
use oxrdf::vocab::rdf;
use oxrdf::{Quad, Term};

const SD: &str = "http://www.w3.org/ns/sparql-service-description#";

pub struct SearchForm {
    template: String,
    /// The template's variables for subject, predicate, object and, with QPF, graph.
    variables: [Option<String>; 4],
    /// The name by which the server knows its default graph.
    pub default_graph: Option<String>,
}

fn text(term: &Term) -> Option<&str> {
    match term {
        Term::NamedNode(iri) => Some(iri.as_str()),
        Term::Literal(literal) => Some(literal.value()),
        Term::BlankNode(_) => None,
    }
}

fn has_predicate(quad: &Quad, namespace: &str, name: &str) -> bool {
    quad.predicate.as_str().strip_prefix(namespace) == Some(name)
}

fn objects<'a>(
    quads: &'a [Quad],
    subject: &'a Term,
    name: &'a str,
) -> impl Iterator<Item = &'a Term> {
    let about = move |quad: &&Quad| {
        has_predicate(quad, HYDRA, name) && subject.as_ref() == quad.subject.as_ref().into()
    };
    quads.iter().filter(about).map(|quad| &quad.object)
}

impl SearchForm {
    /// The form that nearly every server has.
    pub fn customary(url: &str) -> Self {
        let variables = [Some("subject"), Some("predicate"), Some("object"), None]
            .map(|name| name.map(String::from));
        Self {
            template: format!("{url}{{?subject,predicate,object}}"),
            variables,
            default_graph: None,
        }
    }

    /// The form of the dataset at `page_url`. An index page also holds those of other datasets.
    pub fn find(quads: &[Quad], page_url: &str) -> Option<Self> {
        let searches = quads.iter().filter(|quad| has_predicate(quad, HYDRA, "search"));
        let forms = searches.filter_map(|search| Self::read(quads, &search.object, page_url));
        forms.min_by_key(|form| !form.is_served_by(page_url))
    }

    /// Compares paths only, as proxies change scheme and host.
    pub fn is_served_by(&self, page_url: &str) -> bool {
        let path =
            |url: &str| url::split(url).map(|parts| parts.path().trim_end_matches('/').to_owned());
        path(&self.url(&Default::default())) == path(page_url)
    }

    fn read(quads: &[Quad], form: &Term, page_url: &str) -> Option<Self> {
        let template = objects(quads, form, "template").find_map(text)?;
        let graph = format!("{SD}graph");
        let variables =
            [rdf::SUBJECT.as_str(), rdf::PREDICATE.as_str(), rdf::OBJECT.as_str(), &graph].map(
                |property| {
                    let maps = |mapping: &&Term| {
                        objects(quads, mapping, "property").any(|p| text(p) == Some(property))
                    };
                    let mapping = objects(quads, form, "mapping").find(maps)?;
                    objects(quads, mapping, "variable").find_map(text).map(String::from)
                },
            );
        let (start, rest) = template.split_at(template.find('{').unwrap_or(template.len()));
        let default_graph = quads.iter().find(|quad| has_predicate(quad, SD, "defaultGraph"));
        variables[..3].iter().all(Option::is_some).then(|| Self {
            template: url::resolve(page_url, start) + rest,
            variables,
            default_graph: default_graph.and_then(|quad| text(&quad.object)).map(String::from),
        })
    }

    pub fn has_graphs(&self) -> bool {
        self.variables[3].is_some()
    }

    /// Expands the RFC 6570 template with values for subject, predicate, object and graph.
    pub fn url(&self, values: &[Option<String>; 4]) -> String {
        let value = |name: &str| {
            let place =
                self.variables.iter().position(|variable| variable.as_deref() == Some(name))?;
            values[place].as_deref().map(url::encode)
        };
        let mut pieces = self.template.split('{');
        let mut url = pieces.next().unwrap_or_default().to_owned();
        for (expression, literal) in pieces.filter_map(|piece| piece.split_once('}')) {
            let names = expression.trim_start_matches(['?', '&', '/', ';', '+', '.']).split(',');
            for (i, (name, value)) in
                names.filter_map(|name| Some((name, value(name)?))).enumerate()
            {
                match expression.chars().next() {
                    Some('?' | '&') => url = url::with_query(&url, &format!("{name}={value}")),
                    Some(';') => url += &format!(";{name}={value}"),
                    Some(separator @ ('/' | '.')) => url += &format!("{separator}{value}"),
                    _ => url += &format!("{}{value}", if i == 0 { "" } else { "," }),
                }
            }
            url += literal;
        }
        url
    }
}
