// Responses and documents that look like something they are not.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { QueryEngine } from '../../pkg/dist/index.js';
import { assertFails, assertIncomplete, simulate, triples } from '../support/federation.js';

const SD = 'http://www.w3.org/ns/sparql-service-description#';
const LINK = { type: 'file', data: ':a :p :b .' };
const ANY_P = 'SELECT * { ?s :p ?o }';

/** Keeps `count` rows of the responses to matching queries, as an endpoint does that gives up. */
const givingUp = (count, pattern) => async (request, respond) => {
  if (!pattern.test(request.params.get('query'))) return undefined;
  const response = await respond();
  const body = JSON.parse(response.body);
  body.results.bindings.length = count;
  return { ...response, body: JSON.stringify(body) };
};

for (const [name, intercept] of [
  ['no row of a block', givingUp(0, /VALUES \(/)],
  ['fewer rows of a block than it has given before', givingUp(1, /VALUES \(/)],
  ['no row for a count', givingUp(0, /./)],
]) {
  test(`an endpoint that gives ${name} marks the result incomplete`, async (t) => {
    const data = triples(3000, (i) => `:b${i % 100 ? i : ''} :q :c${i}`);
    const federation = simulate(t, LINK, { type: 'sparql', data, intercept });
    const { stream } = await federation.run('SELECT * { :a :p ?b OPTIONAL { ?b :q ?c } }');
    assertIncomplete(stream, 'PARTIAL_RESULT', federation.servers[1].url);
  });
}

test('an endpoint that is busy during detection is not taken for a document', async (t) => {
  const description = `<http://inside.test/sparql> <${SD}endpoint> <http://inside.test/sparql> .`;
  let busy = true;
  const intercept = ({ params }) => {
    if (params.has('query')) return busy ? { status: 503 } : undefined;
    return { headers: { 'content-type': 'text/turtle' }, body: description };
  };
  const federation = simulate(t, { ...LINK, type: 'sparql', path: '/query', intercept });
  const context = { sources: [federation.servers[0].url] };
  await assertFails(federation.run(ANY_P, context), { code: 'HTTP_STATUS', status: 503 });
  busy = false;
  await federation.assertExact(ANY_P, context);
});

for (const [name, description] of Object.entries({
  'a service': `<#service> <${SD}defaultDataset> <#dataset> .`,
  "another server's form": `
    PREFIX h: <http://www.w3.org/ns/hydra/core#> PREFIX r: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
    :dataset h:search [ h:template "http://other.test/fragments{?s,p,o}" ; h:mapping
      [ h:variable "s" ; h:property r:subject ], [ h:variable "p" ; h:property r:predicate ],
      [ h:variable "o" ; h:property r:object ] ] .`,
})) {
  test(`a document that describes ${name} is a document`, async (t) => {
    const federation = simulate(t, { type: 'file', data: LINK.data + description });
    const expected = simulate(t, LINK).expected(ANY_P);
    await federation.assertExact(ANY_P, { sources: [federation.servers[0].url] }, expected);
  });
}

test("another site's VoID is data, also at a server whose path is /", async (t) => {
  const count = '<http://rdfs.org/ns/void#triples>';
  const data = `<http://elsewhere.test/#dataset> ${count} 5 .`;
  await simulate(t, { type: 'brtpf', path: '/', data }).assertExact(`SELECT * { ?s ${count} ?o }`);
});

test('next links that differ only in a padded cursor are no loop', async (t) => {
  const intercept = async (request, respond) => {
    const params = new URLSearchParams(request.params);
    if (params.has('cursor')) params.set('page', atob(params.get('cursor')));
    const response = await respond({ ...request, params, url: request.url.split('&cursor')[0] });
    return {
      ...response,
      body: response.body.replace(/page=(\d+)/g, (_, n) => `cursor=${btoa(n)}`),
    };
  };
  const data = triples(9, (i) => `:a :p :b${i}`);
  await simulate(t, { type: 'tpf', pageSize: 2, data, intercept }).assertExact(ANY_P);
});

test('a store that holds strings only as xsd:string is still matched', async (t) => {
  const intercept = (request, respond) => {
    const params = new URLSearchParams(request.params);
    params.set('query', params.get('query').replace(/"n\d+"(?!\^\^)/g, '"unknown"'));
    return respond({ ...request, params });
  };
  const names = { type: 'sparql', data: triples(3000, (i) => `:s${i} :name "n${i}"`), intercept };
  const federation = simulate(t, { type: 'file', data: ':a :p "n1", "n2" .' }, names);
  await federation.assertExact('SELECT * { :a :p ?name . ?s :name ?name }');
  await federation.assertExact('SELECT * { ?s :name "n7" }');
});

test('SERVICE does not repeat a row for keys that the store takes for one', async (t) => {
  const numbers = { type: 'file', data: ':a :p 1 . :b :p 01 .' };
  const federation = simulate(t, numbers, { type: 'sparql', data: ':c :q 1 .' });
  const [document, endpoint] = federation.servers;
  const query = `SELECT ?s { ?s :p ?n SERVICE <${endpoint.url}> { ?t :q ?n } }`;
  const { rows } = await federation.run(query, { sources: [document.source] });
  assert.deepEqual(
    rows.map((row) => row.get('s').value),
    ['http://example.org/a'],
  );
});

test('an endpoint that refuses POST answers several blocks at a time', async (t) => {
  const intercept = ({ method }) => (method === 'POST' ? { status: 405 } : undefined);
  const federation = simulate(
    t,
    { type: 'file', data: triples(600, (i) => `:a :p :b${i}`) },
    { type: 'sparql', data: triples(2500, (i) => `:b${i} :q 1`), intercept },
  );
  await federation.assertExact('SELECT * { :a :p ?b . ?b :q ?c }');
});

test('one redirect to a maintenance page does not move the endpoint', async (t) => {
  const federation = simulate(t, { ...LINK, type: 'sparql' });
  let down = true;
  const fetch = async (url, init) => {
    if (!down && !url.includes('maintenance')) return federation.context().fetch(url, init);
    down = false;
    const page = new Response('<html>Back soon</html>', {
      headers: { 'content-type': 'text/html' },
    });
    return Object.defineProperty(page, 'url', { value: 'http://status.test/maintenance' });
  };
  await assertFails(federation.run(`${ANY_P} #${'x'.repeat(2500)}`, { fetch }), {
    code: 'BAD_RESPONSE',
  });
  await federation.assertExact(ANY_P, { fetch });
});

test('the same text under another base is another document', async () => {
  const engine = new QueryEngine();
  for (const baseIRI of ['http://one.test/', 'http://two.test/']) {
    const sources = [{ type: 'serialized', value: '<a> <b> <c> .' }];
    const [row] = await (
      await engine.queryBindings('SELECT * { ?s ?p ?o }', { baseIRI, sources })
    ).toArray();
    assert.equal(row.get('s').value, `${baseIRI}a`);
  }
});

test('a password is not shown, even in a malformed URL or a SERVICE', async (t) => {
  const federation = simulate(t, LINK);
  const sources = ['https://user:s3cr/et@host.test/sparql'];
  const error = await assertFails(federation.run(ANY_P, { sources }), { code: 'INVALID_SOURCE' });
  const service = 'SELECT * { SERVICE <http://user:s3cret@host.test/sparql> { ?s ?p ?o } }';
  const { data } = await federation.engine.explain(service, federation.context());
  assert.doesNotMatch(error.message + data, /s3cr/);
});

test('a LIMIT beyond 32 bits, and the longest chains allowed, are answered', async (t) => {
  const federation = simulate(t, LINK);
  const expected = federation.expected(ANY_P);
  for (const query of [
    `${ANY_P} LIMIT 9007199254740991`,
    `SELECT * { ?s :p ?o ${'FILTER(true) '.repeat(990)} }`,
    `SELECT * { ?s :p ?o FILTER(1${' + 1'.repeat(990)}) }`,
  ]) {
    await federation.assertExact(query, {}, expected);
  }
});
