import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serialize, toQuads } from '../servers/rdf.js';
import { answerOver } from '../support/oracle.js';
import { assertFails, EX, PREFIX, serve, simulate, triples } from '../support/federation.js';
import {
  BYSTANDER,
  CHOSEN,
  chosen,
  JOIN,
  NAMES,
  names,
  threeInterfaces,
  values,
} from '../support/samples.js';
import { mentioning, pageOf, queryOf } from '../support/traffic.js';

const ALL = 'SELECT * { ?s ?p ?o }';

for (const [name, spec, detected] of [
  ['an endpoint with a service description', { type: 'sparql' }, 'sparql'],
  ['an endpoint without one', { type: 'sparql', serviceDescription: false }, 'sparql'],
  ['an endpoint whose path says nothing', { type: 'sparql', path: '/data' }, 'sparql'],
  ['a QPF server', { type: 'tpf' }, 'tpf'],
  ['a TPF server at /sparql', { type: 'tpf', style: 'java', path: '/sparql' }, 'tpf'],
  ['a brTPF server, as the TPF server it looks like', { type: 'brtpf' }, 'tpf'],
  ['a document', { type: 'file' }, 'document'],
]) {
  test(`a bare URL is detected: ${name}`, async (t) => {
    const federation = await serve(t, { data: names(7), pageSize: 3, ...spec });
    const stream = await federation.assertExact(NAMES, { sources: [federation.servers[0].url] });
    assert.equal(stream.report().sources[0].interface, detected);
  });
}

test('an endpoint that shows a query form in HTML is detected', async (t) => {
  const form = { headers: { 'content-type': 'text/html' }, body: '<!doctype html><form></form>' };
  const intercept = (request) => (queryOf(request) ? undefined : form);
  const federation = await serve(t, { type: 'sparql', data: names(3), intercept });
  await federation.assertExact(NAMES, { sources: [federation.servers[0].url] });
});

test('a declared endpoint is sent no discovery request', async (t) => {
  const federation = await serve(t, ...threeInterfaces());
  await federation.assertExact(JOIN);
  for (const request of federation.servers[0].requests) assert.ok(queryOf(request).includes(EX));
});

test('a lone endpoint gets the query as written', async (t) => {
  const federation = await serve(t, { type: 'sparql', data: names(3) });
  const query = 'select ?name  # a comment\nwhere { [] :name ?name }';
  await federation.assertExact(query);
  assert.equal(queryOf(federation.servers[0].requests[0]), PREFIX + query);
});

test('XML results are read', async (t) => {
  const data = `${names(60)} :person0 :name "<&>\\n \\"é\\" "@fr, 7, "", " " .`;
  const federation = await serve(t, ...threeInterfaces({ sparql: { results: 'xml', data } }));
  await federation.assertExact(JOIN);
  await federation.assertExact(NAMES, { sources: [federation.servers[0].source] });
});

test('a short query goes by GET, and a long one by form POST', async (t) => {
  const federation = await serve(t, { type: 'sparql', data: names(3) });
  const { requests } = federation.servers[0];
  await federation.assertExact(NAMES);
  assert.equal(requests[0].method, 'GET');
  federation.reset();
  await federation.assertExact(`SELECT * { ?s :name ?o FILTER(?o != "${'x'.repeat(20_000)}") }`);
  assert.equal(requests[0].method, 'POST');
  assert.match(requests[0].headers['content-type'], /^application\/x-www-form-urlencoded/);
});

test("an endpoint's pageSize bounds each response", async (t) => {
  const sizes = [];
  async function intercept(request, respond) {
    const reply = await respond();
    sizes.push(reply.body.match(/"Name \d+"/g)?.length ?? 0);
    return reply;
  }
  const federation = await serve(t, { type: 'sparql', data: names(45), intercept }, BYSTANDER);
  const [endpoint, other] = federation.servers;
  await federation.assertExact(NAMES, {
    sources: [{ ...endpoint.source, pageSize: 10 }, other.source],
  });
  assert.ok(Math.max(...sizes) <= 10, String(sizes));
});

test("a source's blockSize bounds each bind request", async (t) => {
  const federation = await serve(t, chosen(20), { type: 'brtpf', data: values(5000) });
  const [outer, inner] = federation.servers;
  await federation.assertExact(CHOSEN, {
    sources: [outer.source, { ...inner.source, blockSize: 6 }],
  });
  const sizes = mentioning(inner, '/item').map(
    ({ params }) => [...params.values()].join().match(/\/item/g).length,
  );
  assert.equal(Math.max(...sizes), 6);
});

test("fragments are requested through the form's own parameter names", async (t) => {
  const parameters = ['object', 'subject', 'x', 'in'];
  for (const type of ['tpf', 'brtpf']) {
    const federation = await serve(t, chosen(3), { type, parameters, data: values(2000) });
    await federation.assertExact(CHOSEN);
    assert.ok(mentioning(federation.servers[1], '/item').length > 0);
  }
});

test("'qpf' is an alias of 'tpf'", async (t) => {
  const federation = await serve(t, { type: 'tpf', data: names(3) });
  await federation.assertExact(NAMES, {
    sources: [{ type: 'qpf', value: federation.servers[0].url }],
  });
});

for (const format of [
  'application/trig',
  'application/n-quads',
  'text/turtle',
  'application/n-triples',
]) {
  test(`a fragment in ${format} is paged, and its controls are not data`, async (t) => {
    const federation = await serve(t, {
      type: 'tpf',
      formats: [format],
      pageSize: 4,
      data: names(10),
    });
    await federation.assertExact(ALL);
    assert.equal(Math.max(...federation.servers[0].requests.map(pageOf)), 3);
  });
}

test("a fragment's metadata graph is not a named graph of the data", async (t) => {
  const federation = await serve(t, { type: 'tpf', data: `${names(2)} :g { :a :b :c }` });
  await federation.assertExact('SELECT * { GRAPH ?g { ?s ?p ?o } }');
  await federation.assertExact(ALL);
});

test("data in the controls' vocabularies is still data", async (t) => {
  const data = `:set <http://rdfs.org/ns/void#triples> 7 ; a <http://rdfs.org/ns/void#Dataset> .
    :list <http://www.w3.org/ns/hydra/core#next> :list2 . ${names(5)}`;
  for (const style of ['server.js', 'java']) {
    await simulate(t, { type: 'tpf', style, pageSize: 2, data }).assertExact(ALL);
  }
});

for (const mediaType of [
  'text/turtle',
  'application/trig',
  'application/n-triples',
  'application/n-quads',
]) {
  const graph = /trig|quads/.test(mediaType) ? ':g { :person9 :name "In a graph" }' : '';
  const body = serialize(toQuads(PREFIX + names(3) + graph), mediaType);
  const query = 'SELECT * { { ?s :name ?o } UNION { GRAPH ?g { ?s :name ?o } } }';
  const expected = answerOver([body], PREFIX + query);

  test(`a document in ${mediaType} is read by URL, in one request`, async (t) => {
    const intercept = () => ({ headers: { 'content-type': mediaType }, body });
    const federation = await serve(t, { type: 'file', intercept });
    await federation.assertExact(query, {}, expected);
    assert.equal(federation.servers[0].requests.length, 1);
  });

  test(`a document in ${mediaType} is read from a string, with or without its type`, async (t) => {
    for (const options of [{ mediaType }, {}]) {
      const sources = [{ type: 'serialized', value: body, ...options }];
      await simulate(t).assertExact(query, { sources }, expected);
    }
  });
}

test('relative IRIs resolve against the document, its baseIRI, and the baseIRI of the query', async (t) => {
  const federation = await serve(t, { type: 'file', data: '<#me> :name "Me" .' });
  const [{ url, source }] = federation.servers;
  const query = 'SELECT ?s { ?s :name [] }';
  await federation.assertExact(query, {}, [{ s: `<${url}#me>` }]);
  const sources = [{ ...source, baseIRI: `${EX}card` }];
  await federation.assertExact(query, { sources }, [{ s: `<${EX}card#me>` }]);
  const relative = 'SELECT * { <card#me> :name ?name }';
  await federation.assertExact(relative, { sources, baseIRI: EX }, [{ name: '"Me"' }]);
});

const LONE_RELATIVE_IRIS = {
  predicate: [':s <p> :o .', { p: `<${EX}doc/p>` }],
  object: [':s :p <../o> .', { o: `<${EX}o>` }],
  'object with a colon': [':s :p <a/b:c> .', { o: `<${EX}doc/a/b:c>` }],
  datatype: [':s :p "1"^^<type> .', { o: `"1"^^<${EX}doc/type>` }],
  prefix: ['@prefix here: <> . :s :p here:a:b .', { o: `<${EX}doc/a:b>` }],
  'prefix that is declared again': [
    '@prefix here: <> . :s :p here:a:b . @prefix here: <urn:> .',
    { o: `<${EX}doc/a:b>` },
  ],
  base: ['@base <sub/> . :s :p <o> .', { o: `<${EX}doc/sub/o>` }],
};

for (const [place, [data, row]] of Object.entries(LONE_RELATIVE_IRIS)) {
  test(`a document's only relative IRI is resolved: ${place}`, async (t) => {
    const sources = [
      {
        type: 'serialized',
        value: `@prefix : <${EX}> . ${data}`,
        mediaType: 'text/turtle',
        baseIRI: `${EX}doc/`,
      },
    ];
    const query = `SELECT ?${Object.keys(row)} { ?s ?p ?o }`;
    await simulate(t).assertExact(query, { sources }, [row]);
  });
}

test('a lone endpoint learns the baseIRI', async (t) => {
  const federation = await serve(t, { type: 'sparql', data: names(2) });
  await federation.assertExact('SELECT * { <person1> <name> ?n }', { baseIRI: EX }, [
    { n: '"Name 1"' },
  ]);
});

test('a document joins with the other interfaces', async (t) => {
  const capitals = { type: 'file', data: triples(4, (i) => `:country${i} :capital :city${i}`) };
  const federation = await serve(t, ...threeInterfaces(), capitals);
  await federation.assertExact('SELECT * { ?p :name ?n ; :livesIn ?c . ?c :country/:capital ?k }');
});

test('a broken document is named, with the place of the mistake', async (t) => {
  const federation = await serve(t, { type: 'file', data: `${names(2)}:a :b ?c .` });
  const source = federation.servers[0].url;
  await assertFails(federation.run(NAMES), { code: ['BAD_RESPONSE', 'SYNTAX'], source, line: 3 });
});
