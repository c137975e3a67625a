import { BASE, RDF, readGraph, readText } from './files.js';

const MF = 'http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#';
const QT = 'http://www.w3.org/2001/sw/DataAccess/tests/test-query#';

const MANIFESTS = [
  'sparql10/manifest-evaluation.ttl',
  'sparql10/manifest-syntax.ttl',
  'sparql11/manifest-sparql11-query.ttl',
  'sparql11/manifest-sparql11-results.ttl',
  'sparql11/manifest-sparql11-fed.ttl',
];

/** Every query test, approved or not. An `id` looks like `sparql11/bind/bind01`. */
export const loadTests = () => MANIFESTS.flatMap((path) => testsIn(BASE + path));

function testsIn(iri) {
  const graph = readGraph(iri);
  const manifest = graph.instanceOf(`${MF}Manifest`);
  const listed = (name) => graph.list(graph.one(manifest, MF + name));
  const folder = new URL('.', iri).href.slice(BASE.length);
  return [
    ...listed('include').flatMap(({ value }) => testsIn(value)),
    ...listed('entries').map((entry) => ({
      id: folder + entry.value.split('#')[1],
      ...describe(graph, entry),
    })),
  ];
}

function describe({ all, one }, entry) {
  const type = one(entry, `${RDF}type`).value;
  const action = one(entry, `${MF}action`);
  const queryAt = ({ value }) => ({ query: readText(value), baseIRI: value });
  if (type.includes('SyntaxTest')) {
    return { kind: 'syntax', valid: type.includes('Positive'), ...queryAt(action) };
  }
  const iris = (subject, name) => all(subject, QT + name).map(({ value }) => value);
  const { query, baseIRI } = queryAt(one(action, `${QT}query`));
  // FROM picks among the sources' graphs and fetches nothing, so its files are loaded as graphs.
  const from = [...query.matchAll(/FROM\s+(?:NAMED\s+)?<([^>]*)>/gi)].map(
    ([, reference]) => new URL(reference, baseIRI).href,
  );
  return {
    kind: 'evaluation',
    query,
    baseIRI,
    defaultGraphs: iris(action, 'data'),
    namedGraphs: [...new Set([...iris(action, 'graphData'), ...from])],
    services: all(action, `${QT}serviceData`).map((service) => ({
      url: iris(service, 'endpoint')[0],
      file: iris(service, 'data')[0],
    })),
    result: one(entry, `${MF}result`).value,
    laxCardinality: one(entry, `${MF}resultCardinality`) !== undefined,
  };
}
