// An endpoint is asked for a whole chain of joins at once. That may add speed, and nothing else.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertSameAnswer, isSubMultiset } from '../support/compare.js';
import { EX, simulate, triples } from '../support/federation.js';
import { gate, isProbe, queryOf, until } from '../support/traffic.js';

const CHAIN = 'SELECT * { ?a a :Start ; :p ?b . ?b :q ?c . ?c :r ?d }';

const isLookAhead = (request) => /VALUES.*LIMIT \d+$/s.test(queryOf(request));
const isOrdinary = (request) => !isProbe(request) && !isLookAhead(request);

/** Three chains lie within each endpoint, and one crosses to the other and back. */
function chains(t, options) {
  const endpoint = (own, other) => ({
    type: 'sparql',
    data:
      triples(3, (i) => `:a${own}${i} a :Start ; :p :b${own}${i} . :b${own}${i} :q :c${own}${i}`) +
      triples(3, (i) => `:c${own}${i} :r ${i} . :b${own}${i} :note "${i}"`) +
      `:a${own} a :Start ; :p :b${other} . :b${own} :q :c${other} . :c${own} :r "crossed" .` +
      // Too many to be worth reading whole.
      triples(2100, (i) => `:x${own}${i} :p :y ; :q :y ; :r :y ; :note :y`),
    ...options,
  });
  return simulate(t, endpoint('L', 'R'), endpoint('R', 'L'));
}

/** Gives the rows that arrive while every ordinary block is held up, and then all. */
async function earlyAndAll(federation, query, early) {
  const blocks = gate(isOrdinary);
  for (const server of federation.servers) server.intercept = blocks.intercept;
  const stream = await federation.stream(query);
  const rows = [];
  const reading = (async () => {
    for await (const row of stream) rows.push(row);
  })();
  await until(() => rows.length >= early);
  const before = [...rows];
  blocks.release();
  await reading;
  assert.equal(stream.complete, true);
  return { before, rows };
}

test('rows within one endpoint come before any join has had its own answer', async (t) => {
  const federation = chains(t);
  const { before, rows } = await earlyAndAll(federation, CHAIN, 6);
  assertSameAnswer(
    before,
    [0, 1].flatMap((index) => federation.expected(CHAIN, [index])),
  );
  assert.equal(rows.length, 8);
  assertSameAnswer(rows, federation.expected(CHAIN));
});

test('so do rows that match an OPTIONAL', async (t) => {
  const query = 'SELECT * { ?a a :Start ; :p ?b OPTIONAL { ?b :note ?note } }';
  const federation = chains(t);
  const { before, rows } = await earlyAndAll(federation, query, 3);
  assert.ok(isSubMultiset(before, federation.expected(query)));
  assertSameAnswer(rows, federation.expected(query));
});

const FAULTS = {
  refused: () => ({ status: 400, body: 'too complex' }),
  'answered with a passing error': () => ({ status: 503, body: 'busy' }),
  'answered with no results document': () => ({ body: '<html>' }),
  'answered in part': async (respond) => ({ ...(await respond()), status: 206 }),
  'never answered': () => new Promise(() => {}),
};

for (const [fault, reply] of Object.entries(FAULTS)) {
  test(`a look-ahead that is ${fault} is not repeated, and leaves no mark`, async (t) => {
    const federation = chains(t, {
      intercept: (request, respond) => (isLookAhead(request) ? reply(respond) : undefined),
    });
    const stream = await federation.assertExact(CHAIN);
    for (const { requests } of federation.servers) {
      assert.equal(requests.filter(isLookAhead).length, 1);
    }
    for (const { failures } of stream.report().sources) assert.equal(failures, 0);
  });
}

test('a store that joins 1 with 01 makes up no triple', async (t) => {
  const integer = (value) => ({
    type: 'literal',
    value,
    datatype: 'http://www.w3.org/2001/XMLSchema#integer',
  });
  const iri = (name) => ({ type: 'uri', value: EX + name });
  const joinedByValue = {
    headers: { 'content-type': 'application/sparql-results+json' },
    body: JSON.stringify({
      head: { vars: ['t', 'v0', 'v1', 'v2'] },
      results: { bindings: [{ v0: iri('aL0'), v1: integer('01'), v2: iri('cL0') }] },
    }),
  };
  const federation = chains(t, {
    intercept: (request) => (isLookAhead(request) ? joinedByValue : undefined),
  });
  await federation.assertExact('SELECT * { ?a a :Start ; :p ?b . ?c :p ?b }');
  assert.ok(federation.servers.some(({ requests }) => requests.some(isLookAhead)));
});

test("it does not take a source's only connection", async (t) => {
  const federation = chains(t);
  const sources = federation.servers.map(({ source }) => ({ ...source, concurrency: 1 }));
  await federation.assertExact(CHAIN, { sources });
  for (const { requests } of federation.servers) assert.ok(!requests.some(isLookAhead));
});
