use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, Literal, NamedNode};
use std::cell::Cell;
use std::fmt;
use std::rc::Rc;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

/// An RDF term with its hash. Terms are counted references, not entries in a dictionary, so a
/// term's memory is freed with the last row that holds it.
#[derive(Clone)]
pub struct Term(Rc<Inner>);

struct Inner {
    hash: u128,
    rdf: oxrdf::Term,
    origin: Cell<u64>,
    blank: Option<Box<Blank>>,
}

struct Blank {
    scope: BlankScope,
    skolem_iri: Option<String>,
}

/// Where a blank node's label means something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlankScope {
    pub source: u64,
    /// Set if the label holds within one response only.
    pub response: Option<u64>,
}

pub fn fingerprint(text: &str) -> u128 {
    xxh3_128(text.as_bytes())
}

impl Term {
    pub fn new(rdf: impl Into<oxrdf::Term>) -> Self {
        Self::hashed(rdf.into())
    }

    fn hashed(mut rdf: oxrdf::Term) -> Self {
        if let oxrdf::Term::Literal(literal) = &mut rdf
            && let Some(tag) = literal.language()
            && tag.bytes().any(|b| b.is_ascii_uppercase())
        {
            let tag = tag.to_ascii_lowercase();
            *literal = Literal::new_language_tagged_literal_unchecked(literal.value(), tag);
        }
        let (text, kind) = match &rdf {
            oxrdf::Term::NamedNode(iri) => (iri.as_str(), 0),
            oxrdf::Term::BlankNode(node) => (node.as_str(), 1),
            oxrdf::Term::Literal(literal) => {
                let kind = literal.language().unwrap_or(literal.datatype().as_str());
                (literal.value(), xxh3_64(kind.as_bytes()))
            }
        };
        let hash = fingerprint(text) ^ u128::from(kind);
        Self(Rc::new(Inner { hash, rdf, origin: Cell::new(0), blank: None }))
    }

    pub fn iri(iri: impl Into<String>) -> Self {
        Self::new(NamedNode::new_unchecked(iri))
    }

    pub fn string(value: impl Into<String>) -> Self {
        Self::new(Literal::new_simple_literal(value))
    }

    pub fn boolean(value: bool) -> Self {
        Self::new(Literal::from(value))
    }

    pub fn integer(value: usize) -> Self {
        Self::new(Literal::from(value as u64))
    }

    /// A source's blank node. Equal labels from different scopes give different terms.
    pub fn blank(label: &str, scope: BlankScope) -> Self {
        Self::scoped(label, Blank { scope, skolem_iri: None })
    }

    /// A blank node for which its source has made up an IRI.
    pub fn skolem(iri: &str, source: u64) -> Self {
        let scope = BlankScope { source, response: None };
        Self::scoped(iri, Blank { scope, skolem_iri: Some(iri.into()) })
    }

    fn scoped(label: &str, blank: Blank) -> Self {
        let BlankScope { source, response } = blank.scope;
        let hash = fingerprint(&format!("{source} {} {label}", response.unwrap_or(0)));
        let rdf = BlankNode::new_unchecked(format!("b{hash:x}")).into();
        Self(Rc::new(Inner { hash, rdf, origin: Cell::new(0), blank: Some(Box::new(blank)) }))
    }

    /// A number by which an operator recognises a row when it comes back from a subplan.
    pub fn tag(index: usize) -> Self {
        let rdf = NamedNode::new_unchecked("").into();
        Self(Rc::new(Inner { hash: index as u128, rdf, origin: Cell::new(0), blank: None }))
    }

    pub fn tag_index(&self) -> usize {
        self.0.hash as usize
    }

    pub fn rdf(&self) -> &oxrdf::Term {
        &self.0.rdf
    }

    /// The source that this copy of the term came from. It is a hint, and no part of the term.
    pub fn origin(&self) -> u64 {
        self.0.origin.get()
    }

    pub fn set_origin(&self, source: u64) {
        self.0.origin.set(source);
    }

    pub fn hash(&self) -> u128 {
        self.0.hash
    }

    /// The IRI, label or lexical form.
    pub fn text(&self) -> &str {
        match self.rdf() {
            oxrdf::Term::NamedNode(iri) => iri.as_str(),
            oxrdf::Term::BlankNode(node) => node.as_str(),
            oxrdf::Term::Literal(literal) => literal.value(),
        }
    }

    pub fn as_iri(&self) -> Option<&str> {
        self.is_iri().then(|| self.text())
    }

    pub fn as_literal(&self) -> Option<&Literal> {
        match self.rdf() {
            oxrdf::Term::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// The text of an `xsd:string`.
    pub fn as_string(&self) -> Option<&str> {
        self.as_literal().filter(|l| l.datatype() == xsd::STRING).map(Literal::value)
    }

    pub fn is_iri(&self) -> bool {
        self.rdf().is_named_node()
    }

    pub fn is_blank(&self) -> bool {
        self.rdf().is_blank_node()
    }

    pub fn is_literal(&self) -> bool {
        self.rdf().is_literal()
    }

    pub fn blank_scope(&self) -> Option<BlankScope> {
        self.0.blank.as_ref().map(|blank| blank.scope)
    }

    /// The one response within which this blank node can be recognised.
    pub fn blank_response(&self) -> Option<u64> {
        self.blank_scope()?.response
    }

    pub fn skolem_iri(&self) -> Option<&str> {
        self.0.blank.as_ref()?.skolem_iri.as_deref()
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.hash() == other.hash()
    }
}

impl Eq for Term {}

/// N-Triples syntax, for people. Requests are written by the sources, which check each term.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.rdf().fmt(f)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
