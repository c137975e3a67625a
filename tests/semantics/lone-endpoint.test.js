import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fetchOf } from '../servers/index.js';
import { assertSameAnswer } from '../support/compare.js';
import { answerOver } from '../support/oracle.js';
import { execute } from './execute.js';
import { PREFIXES, serve, solutions } from './federation.js';

const DATA = ':a :p [ :q 1 ], :b .';

/** Beside the query, an endpoint may get a check for a row cap, which reads no data. */
const queriesAt = ({ requests }) =>
  requests.map(({ params }) => params.get('query')).filter((q) => !q?.startsWith('SELECT ?none'));
const alone = (endpoint) => ({ sources: [endpoint.source], fetch: fetchOf(endpoint) });

for (const form of ['SELECT ?o', 'ASK', 'CONSTRUCT { ?s :r ?o }', 'DESCRIBE ?s']) {
  test(`a lone endpoint gets ${form} as written, and no probe`, async (t) => {
    const endpoint = serve(t, 'sparql', DATA);
    const query = `${PREFIXES}${form}  {\n\t?s :p/:q ?o  # a comment\n}`;
    const { answer, warnings } = await execute(query, alone(endpoint));
    assert.deepEqual(queriesAt(endpoint), [query]);
    assert.deepEqual(warnings, []);
    assertSameAnswer(answer, answerOver([PREFIXES + DATA], query));
  });
}

const VENDOR_QUERIES = {
  'a SERVICE of its own': `${PREFIXES} SELECT ?label { ?s :p ?o 
    SERVICE <http://wikiba.se/ontology#label> { :serviceParam :language "en" } }`,
  'a function of its own': `${PREFIXES} SELECT (:shorten(?o) AS ?label) { ?s :p ?o }`,
};

for (const [name, query] of Object.entries(VENDOR_QUERIES)) {
  test(`a lone endpoint answers a query with ${name}`, async (t) => {
    const params = new URLSearchParams({ query: 'SELECT ("A" AS ?label) {}' });
    const intercept = (request, respond) =>
      respond(request.params.get('query') === query ? { ...request, params } : request);
    const endpoint = serve(t, 'sparql', DATA, { intercept });
    const { answer } = await execute(query, alone(endpoint));
    assert.deepEqual(queriesAt(endpoint), [query]);
    assertSameAnswer(answer, solutions('?label { "A" }'));
  });
}

test("a lone endpoint's relative IRIs are resolved against baseIRI", async (t) => {
  const context = { ...alone(serve(t, 'sparql', DATA)), baseIRI: 'http://example.org/' };
  const { answer } = await execute('SELECT ?s { ?s <p> <b> }', context);
  assertSameAnswer(answer, solutions('?s { :a }'));
});
