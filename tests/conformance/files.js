// The suite's files, addressed by the IRIs under which the W3C publishes them.
import { readFileSync } from 'node:fs';
import { Parser, Store } from 'n3';
import { parse } from 'oxigraph';
import { sharedPath } from '../support/shared.js';

export const SUITE = 'w3c-sparql';
export const BASE = 'https://w3c.github.io/rdf-tests/sparql/';
export const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';

export const readText = (iri) => readFileSync(sharedPath(SUITE, iri.slice(BASE.length)), 'utf8');

/** Lexical forms stay as written, and each call gives new blank nodes. */
export function readTriples(iri) {
  const text = iri.endsWith('.rdf') ? fromRdfXml(iri) : readText(iri);
  return new Parser({ baseIRI: iri }).parse(text);
}

/** A file's triples, with look-ups for walking them. */
export function readGraph(iri) {
  const store = new Store(readTriples(iri));
  const all = (subject, predicate) => store.getObjects(subject, predicate, null);
  const one = (subject, predicate) => all(subject, predicate)[0];
  const list = (node) =>
    !node || node.value === `${RDF}nil`
      ? []
      : [one(node, `${RDF}first`), ...list(one(node, `${RDF}rest`))];
  return { all, one, list, instanceOf: (type) => store.getSubjects(`${RDF}type`, type, null)[0] };
}

const fromRdfXml = (iri) =>
  parse(readText(iri), { format: 'application/rdf+xml', base_iri: iri })
    .map((triple) => `${triple} .`)
    .join('\n');
