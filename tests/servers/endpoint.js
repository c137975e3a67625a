import { namedNode } from 'oxigraph';
import { createService, negotiate, text } from './service.js';
import { givesTriples, storeOf } from './store.js';

const JSON_RESULTS = 'application/sparql-results+json';
const XML_RESULTS = 'application/sparql-results+xml';

const BLANK_NODE_LABELS = {
  [JSON_RESULTS]: /(?<="type":"bnode","value":")[^"]+/g,
  [XML_RESULTS]: /(?<=<bnode>)[^<]+/g,
  'application/n-triples': /(?<=^_:)\S+|(?<= _:)[^\s"]+(?= \.$)/gm,
};

/**
 * A SPARQL 1.1 Protocol endpoint over Oxigraph. Options, beside those of `createService`:
 * - `data`, `baseIRI`
 * - `results`: 'json' or 'xml' gives that format whatever the client accepts.
 * - `serviceDescription`: false answers a bare GET with 400.
 */
export function createEndpoint(options = {}) {
  const { data = [], baseIRI, results, serviceDescription = true } = options;
  const store = storeOf([data], baseIRI);
  const formats = { json: [JSON_RESULTS], xml: [XML_RESULTS] }[results] ?? [
    JSON_RESULTS,
    XML_RESULTS,
  ];

  function handler(request) {
    const direct = request.headers['content-type']?.startsWith('application/sparql-query');
    const query = direct ? request.body : request.params.get('query');
    if (query === null) {
      return serviceDescription ? describe(service.url) : text(400, 'The query is missing');
    }
    const format = givesTriples(query) ? 'application/n-triples' : negotiate(request, formats);
    try {
      const body = store.query(query, { results_format: format, ...datasetOf(request.params) });
      return { headers: { 'content-type': format }, body: relabel(body, format) };
    } catch (error) {
      return text(400, String(error.message ?? error));
    }
  }

  const dispose = () => store.free();
  const service = createService(
    { type: 'sparql', handler, dispose },
    { path: '/sparql', ...options },
  );
  return service;
}

function datasetOf(params) {
  const defaults = params.getAll('default-graph-uri').map((iri) => namedNode(iri));
  const named = params.getAll('named-graph-uri').map((iri) => namedNode(iri));
  return {
    ...(defaults.length > 0 && { default_graph: defaults }),
    ...(named.length > 0 && { named_graphs: named }),
  };
}

/** A label holds for one response only, so each counts from b0, as Jena's do. */
function relabel(body, format) {
  if (!body.includes(format === 'application/n-triples' ? '_:' : 'bnode')) return body;
  const labels = new Map();
  return body.replace(BLANK_NODE_LABELS[format], (label) => {
    if (!labels.has(label)) labels.set(label, `b${labels.size}`);
    return labels.get(label);
  });
}

function describe(url) {
  return {
    headers: { 'content-type': 'text/turtle' },
    body: `@prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
@prefix formats: <http://www.w3.org/ns/formats/> .
<${url}> a sd:Service ;
  sd:endpoint <${url}> ;
  sd:supportedLanguage sd:SPARQL11Query ;
  sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML, formats:N-Triples .
`,
  };
}
