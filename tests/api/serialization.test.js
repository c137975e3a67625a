import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Parser } from 'n3';
import { BindingsFactory, DataFactory, QueryEngine } from '../../pkg/dist/index.js';
import { storeOf } from '../servers/store.js';
import { assertSameAnswer } from '../support/compare.js';
import { assertFails, PREFIX, simulate } from '../support/federation.js';
import { fromSparqlJson } from '../support/oracle.js';
import { NAMES, names } from '../support/samples.js';
import { gate, pageOf, settled } from '../support/traffic.js';

const JSON_RESULTS = 'application/sparql-results+json';
const XML_RESULTS = 'application/sparql-results+xml';
const TSV = 'text/tab-separated-values';

const data = `:a :p "plain" . :b :p "say \\"hi\\",\\n\\t<&> \\\\ é"@fr . :c :p 7 ; :q :d .`;
const SELECT = 'SELECT ?s ?o ?q { ?s :p ?o OPTIONAL { ?s :q ?q } } ORDER BY ?s';

async function write(federation, query, mediaType) {
  const { data } = await federation.engine.resultToString(await federation.query(query), mediaType);
  return (await data.toArray()).join('');
}

test('the media types are listed', async () => {
  assert.deepEqual(Object.keys(await new QueryEngine().getResultMediaTypes()).sort(), [
    'application/n-triples',
    JSON_RESULTS,
    XML_RESULTS,
    'text/csv',
    TSV,
    'text/turtle',
  ]);
});

test('SPARQL JSON reads back as the answer, and is the default', async (t) => {
  const federation = simulate(t, { type: 'tpf', data });
  const text = await write(federation, SELECT, JSON_RESULTS);
  assert.deepEqual(JSON.parse(text).head.vars, ['s', 'o', 'q']);
  assertSameAnswer(fromSparqlJson(JSON.parse(text)), federation.expected(SELECT), {
    ordered: true,
  });
  assert.equal(await write(federation, SELECT), text);
  assert.equal(JSON.parse(await write(federation, 'ASK { :a :p [] }', JSON_RESULTS)).boolean, true);
});

for (const mediaType of [XML_RESULTS, 'text/csv', TSV]) {
  test(`${mediaType} is what Oxigraph writes, with rows and without`, async (t) => {
    const federation = simulate(t, { type: 'tpf', data });
    const store = storeOf([PREFIX + data]);
    for (const query of [SELECT, 'SELECT ?s { ?s :nothing [] }', 'ASK { :a :q [] }']) {
      const expected = store.query(PREFIX + query, { results_format: mediaType });
      assert.equal(await write(federation, query, mediaType), expected);
    }
  });
}

for (const format of ['text/turtle', 'application/n-triples']) {
  test(`${format} reads back as the constructed graph`, async (t) => {
    const federation = simulate(t, { type: 'tpf', data });
    const query = 'CONSTRUCT { ?s :r [ :value ?o ] } { ?s :p ?o }';
    const quads = new Parser({ format }).parse(await write(federation, query, format));
    assertSameAnswer(quads, federation.expected(query));
  });
}

test('rows from anywhere can be written', async () => {
  const factory = new DataFactory();
  const rows = ['a,b', 'c'].map((value) =>
    new BindingsFactory().fromRecord({ x: factory.literal(value) }),
  );
  const result = {
    resultType: 'bindings',
    execute: async () => rows,
    metadata: async () => ({ variables: [factory.variable('x')] }),
  };
  const { data } = await new QueryEngine().resultToString(result, 'text/csv');
  assert.equal((await data.toArray()).join(''), 'x\r\n"a,b"\r\nc\r\n');
});

test('a format that does not fit the result is refused by name', async (t) => {
  const federation = simulate(t, { type: 'tpf', data });
  const code = ['INVALID_OPTION', 'UNSUPPORTED'];
  await assertFails(write(federation, SELECT, 'text/turtle'), { code, message: /text\/turtle/ });
  await assertFails(write(federation, SELECT, 'image/png'), { code, message: /image\/png/ });
});

test('text streams, and leaving it stops the query', async (t) => {
  const { intercept, held } = gate((request) => pageOf(request) > 1);
  const federation = simulate(t, { type: 'tpf', pageSize: 5, data: names(50), intercept });
  const { data } = await federation.engine.resultToString(
    await federation.query(NAMES),
    'text/csv',
  );
  let text = '';
  for await (const chunk of data) if ((text += chunk).includes('Name ')) break;
  await settled(federation);
  assert.ok(held.every(({ aborted }) => aborted));
});

test('a failure midway is an error, not a shorter document', async (t) => {
  const intercept = (request) => (pageOf(request) > 1 ? { status: 403 } : undefined);
  const federation = simulate(t, { type: 'tpf', pageSize: 5, data: names(50), intercept });
  await assertFails(write(federation, NAMES, 'text/csv'), { code: 'HTTP_STATUS', status: 403 });
});
