import { DataFactory } from 'n3';
import { toQuads } from '../servers/rdf.js';
import { givesTriples, storeOf } from '../servers/store.js';

const { blankNode, literal, namedNode } = DataFactory;

/**
 * Oxigraph over the RDF merge of `datasets`, each being RDF text or an array of quads.
 * `query` gives a boolean, an array of quads, or an array of records from variable name to term.
 * Oxigraph gives numbers and dates in canonical form.
 */
export function createOracle(datasets, { baseIRI } = {}) {
  const store = storeOf(datasets, baseIRI);
  return {
    // Results cross as text, because Oxigraph's term objects hold memory until they are collected.
    query(query, options = { baseIRI }) {
      const base = options.baseIRI && { base_iri: options.baseIRI };
      const run = (format) => store.query(query, { results_format: format, ...base });
      if (givesTriples(query)) return toQuads(run('application/n-triples'));
      return fromSparqlJson(JSON.parse(run('application/sparql-results+json')));
    },
    close: () => store.free(),
  };
}

/** One query's answer over the merge of `datasets`. */
export function answerOver(datasets, query, options) {
  const oracle = createOracle(datasets, options);
  try {
    return oracle.query(query);
  } finally {
    oracle.close();
  }
}

/** Reads a parsed SPARQL JSON results document. */
export function fromSparqlJson({ boolean, results }) {
  const toRecord = (row) =>
    Object.fromEntries(Object.entries(row).map(([name, term]) => [name, toTerm(term)]));
  return boolean ?? results.bindings.map(toRecord);
}

function toTerm({ type, value, datatype, 'xml:lang': language }) {
  if (type === 'uri') return namedNode(value);
  if (type === 'bnode') return blankNode(value);
  return literal(value, language ?? (datatype && namedNode(datatype)));
}
