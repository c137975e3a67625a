// The engine's tests mean little unless these servers behave as the real ones do.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createBrtpf, createEndpoint, createTpf, fetchOf, startEndpoint } from './index.js';
import { toQuads } from './rdf.js';

const HYDRA = 'http://www.w3.org/ns/hydra/core#';
const data = `@prefix : <urn:x:> .
  :a :p 01, "two\\n\\"lines\\""@en . :b :p _:n . _:n :p :c . :g { :d :p :e }`;

const get = (server, params, headers) =>
  fetchOf(server)(`${server.url}?${new URLSearchParams(params)}`, { headers });

/** The objects of the data on each page of a fragment. */
async function pages(server, params) {
  const found = [];
  for (let url = `${server.url}?${new URLSearchParams(params)}`; url;) {
    const quads = toQuads(await (await fetchOf(server)(url)).text());
    found.push(quads.filter((q) => q.predicate.value === 'urn:x:p').map((q) => q.object.value));
    url = quads.find((q) => q.predicate.value.startsWith(`${HYDRA}next`))?.object.value;
  }
  return found;
}

test('a Server.js-style fragment pages, skolemises and selects graphs', async () => {
  const server = createTpf({ data, pageSize: 3 });
  assert.deepEqual(await pages(server, {}), [
    ['01', 'two\n"lines"', 'genid:n'],
    ['urn:x:c', 'urn:x:e'],
  ]);
  assert.deepEqual(await pages(server, { subject: 'genid:n' }), [['urn:x:c']]);
  assert.deepEqual(await pages(server, { object: '"two\n"lines""@en' }), [['two\n"lines"']]);
  assert.deepEqual(await pages(server, { graph: 'urn:x:g' }), [['urn:x:e']]);
  assert.deepEqual(await pages(server, { subject: 'urn:x:d', graph: 'urn:ldf:defaultGraph' }), [
    [],
  ]);
  assert.equal((await pages(server, { subject: '"a literal is a wildcard"' })).flat().length, 5);
});

test('a Java-style fragment can repeat triples and end on an empty page', async () => {
  const options = { style: 'java', pageSize: 1, overlap: 1, emptyLastPage: true };
  const found = await pages(createTpf({ data, ...options }), { subject: 'urn:x:a' });
  assert.deepEqual(found, [['01'], ['01', 'two\n"lines"'], []]);
});

test('brTPF concatenates the matches of each row, and refuses an empty block', async () => {
  const server = createBrtpf({ data, pageSize: 2 });
  const values = '(?s ?o) { (<urn:x:a> UNDEF) (UNDEF "two\\n\\"lines\\""@en) (<urn:x:z> 1) }';
  assert.deepEqual(await pages(server, { subject: '?s', object: '?o', values }), [
    ['01', 'two\n"lines"'],
    ['two\n"lines"'],
  ]);
  assert.deepEqual(await pages(server, { object: '?o', values: '?o { 01 }' }), [['01']]);
  assert.equal((await get(server, { values: '(?s) { }' })).status, 500);
});

test('an endpoint negotiates, takes a default graph and labels blank nodes afresh', async () => {
  const server = createEndpoint({ data });
  const query = 'SELECT ?o { <urn:x:b> ?p ?o }';
  assert.match(await (await get(server, { query })).text(), /"bnode","value":"b0"/);
  const xml = await get(server, { query }, { accept: 'application/sparql-results+xml' });
  assert.match(await xml.text(), /<bnode>b0</);
  const construct = { query: 'CONSTRUCT WHERE { ?s ?p ?o }', 'default-graph-uri': 'urn:x:g' };
  assert.equal(await (await get(server, construct)).text(), '<urn:x:d> <urn:x:p> <urn:x:e> .\n');
});

test('over a socket, requests are logged and a throw drops the connection', async (t) => {
  const server = await startEndpoint({ data });
  t.after(server.close);
  const body = new URLSearchParams({ query: 'ASK { ?s ?p 1 }' });
  assert.equal((await (await fetch(server.url, { method: 'POST', body })).json()).boolean, true);
  assert.match(await (await fetch(server.url)).text(), /sd:Service/);
  assert.deepEqual(
    server.requests.map(({ method }) => method),
    ['POST', 'GET'],
  );
  server.intercept = () => Promise.reject(new Error('dropped'));
  await assert.rejects(fetch(server.url), TypeError);
});
