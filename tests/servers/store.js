import { Store } from 'oxigraph';
import { serialize, toQuads } from './rdf.js';

/** An Oxigraph store with the RDF merge of the datasets: each load has its own blank nodes. */
export function storeOf(datasets, baseIRI) {
  const store = new Store();
  for (const data of datasets) {
    if (typeof data === 'string' && tryLoad(store, data, baseIRI)) continue;
    store.load(serialize(toQuads(data, baseIRI)), { format: 'application/n-quads' });
  }
  return store;
}

/** TriG includes Turtle and N-Triples, and Oxigraph reads large files faster than N3.js does. */
function tryLoad(store, data, baseIRI) {
  try {
    store.load(data, { format: 'application/trig', ...(baseIRI && { base_iri: baseIRI }) });
    return true;
  } catch {
    return false;
  }
}

const PROLOGUE_AND_KEYWORD = /^(?:\s|#.*$|BASE\s*<[^>]*>|PREFIX[^:]*:\s*<[^>]*>)*([a-z]+)/im;

export const givesTriples = (query) =>
  /^(CONSTRUCT|DESCRIBE)/i.test(PROLOGUE_AND_KEYWORD.exec(query)?.[1] ?? '');
