import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inChunks } from '../faults/injectors.js';
import { assertSameAnswer } from '../support/compare.js';
import { PREFIX, serve, simulate, triples } from '../support/federation.js';
import { BYSTANDER, JOIN, NAMES, names, threeInterfaces } from '../support/samples.js';
import { gate, pageOf, settled, until } from '../support/traffic.js';

const PAGES = 1000;
const longFragment = { type: 'tpf', pageSize: 20, data: names(PAGES * 20) };

/** Asserts that the first rows come while `release` has not been called, and the rest after it. */
async function assertStreams(federation, query, release, context) {
  const stream = await federation.stream(query, context);
  const rows = [];
  let ended = false;
  stream.on('data', (row) => rows.push(row)).on('end', () => (ended = true));
  await until(() => rows.length > 0, 'a first row');
  assert.deepEqual([ended, stream.complete, stream.progress().phase], [false, false, 'running']);
  release();
  await until(() => ended);
  assertSameAnswer(rows, federation.expected(query));
}

for (const query of [
  JOIN,
  'SELECT DISTINCT ?city { ?person :livesIn ?city }',
  'SELECT * { ?person :livesIn ?city OPTIONAL { ?person :name ?name } }',
  'SELECT * { { ?person :livesIn ?city } UNION { ?person :livesIn ?other } }',
  'SELECT * { ?person :livesIn ?city FILTER EXISTS { ?person :name ?name } }',
]) {
  test(`rows come before the last page is answered: ${query}`, async (t) => {
    const { intercept, release } = gate((request) => pageOf(request) === 6);
    await assertStreams(await serve(t, ...threeInterfaces({ tpf: { intercept } })), query, release);
  });
}

test('a slow source does not hold back the rows of a quick one', async (t) => {
  const { intercept, release } = gate((request) => pageOf(request) > 1);
  const slow = { type: 'tpf', pageSize: 5, data: names(20, 100), intercept };
  const federation = await serve(t, slow, { type: 'tpf', pageSize: 5, data: names(20) });
  const rows = [];
  (await federation.stream(NAMES)).on('data', (row) => rows.push(row));
  await until(() => rows.length === 25);
  release();
  await until(() => rows.length === 40);
});

for (const results of ['json', 'xml']) {
  for (const others of [[], [{ type: 'tpf' }]]) {
    test(`rows come while ${results} results are still arriving (${others.length + 1} sources)`, async (t) => {
      const { intercept: wait, release } = gate();
      async function intercept(request, respond) {
        const reply = await respond();
        if (!reply.body.includes('Name 1')) return reply;
        async function* body() {
          yield reply.body.slice(0, -200);
          await wait(request);
          yield reply.body.slice(-200);
        }
        return { ...reply, body: body() };
      }
      const endpoint = { type: 'sparql', results, data: names(2000), intercept };
      await assertStreams(await serve(t, endpoint, ...others), NAMES, release);
    });
  }
}

test('a body may be cut into chunks anywhere', async (t) => {
  const intercept = inChunks(3);
  const specs = [
    { type: 'sparql' },
    { type: 'sparql', results: 'xml' },
    { type: 'tpf' },
    { type: 'file' },
  ];
  const data = (i) => `:a${i} :name "Dvořák 🎻 \\"}]\\\\", "</result>"@en .`;
  await simulate(t, ...specs.map((spec, i) => ({ ...spec, intercept, data: data(i) }))).assertExact(
    NAMES,
  );
});

test('reading drives the requests', async (t) => {
  const federation = simulate(t, longFragment);
  const stream = await federation.stream(NAMES);
  const unread = await settled(federation);
  assert.ok(unread < 20, `${unread} requests before any row was read`);

  const iterator = stream[Symbol.asyncIterator]();
  for (let row = 0; row < 1000; row++) await iterator.next();
  const partly = await settled(federation);
  assert.ok(partly >= 50 && partly < PAGES / 4, `${partly} requests for 50 pages of rows`);
  await iterator.return();
});

test('a paused stream stops the traffic of a join, and resumes', async (t) => {
  const ages = { type: 'brtpf', data: triples(6000, (i) => `:person${i} :age ${i}`) };
  const federation = simulate(t, { ...longFragment, data: names(6000) }, ages);
  const stream = await federation.stream('SELECT * { ?person :name ?name ; :age ?age }');
  let rows = 0;
  stream.on('data', () => ++rows === 10 && stream.pause());
  await until(() => rows > 0);
  const paused = await settled(federation);
  assert.equal(rows, 10);
  stream.resume();
  await until(() => stream.complete && rows === 6000);
  assert.ok(
    paused < federation.calls.length / 2,
    `${paused} of ${federation.calls.length} requests`,
  );
});

for (const [name, stop] of Object.entries({
  LIMIT: (federation) => federation.run(`${NAMES} LIMIT 30`),
  'LIMIT over a join': (federation) => federation.run('SELECT * { ?p :name ?a, ?b } LIMIT 3'),
  ASK: ({ engine, context }) => engine.queryBoolean(`${PREFIX} ASK { ?s :name ?o }`, context()),
  'a break': async (federation) => {
    for await (const row of await federation.stream(NAMES)) if (row) break;
  },
  'toArray({limit})': async (federation) => {
    assert.equal((await (await federation.stream(NAMES)).toArray({ limit: 30 })).length, 30);
  },
})) {
  test(`${name} stops the network`, async (t) => {
    const federation = simulate(t, longFragment, BYSTANDER);
    await stop(federation);
    const atTheEnd = federation.calls.length;
    assert.equal(await settled(federation), atTheEnd);
    assert.ok(atTheEnd < 60, `${atTheEnd} requests, of a fragment of ${PAGES} pages`);
  });
}

test('LIMIT aborts the requests that it no longer needs', async (t) => {
  const { intercept, held } = gate((request) => pageOf(request) > 1);
  const stuck = { type: 'tpf', pageSize: 1, data: names(9, 100), intercept };
  const federation = await serve(t, stuck, {
    type: 'tpf',
    pageSize: 5,
    data: names(50),
    latency: 5,
  });
  const { rows, stream } = await federation.run(`${NAMES} LIMIT 40`);
  assert.deepEqual([rows.length, stream.complete], [40, true]);
  await until(() => held.length > 0 && held.every(({ aborted }) => aborted));
});

test('progress events count up to the final figures', async (t) => {
  const federation = await serve(t, ...threeInterfaces({ tpf: { latency: 20 } }));
  const stream = await federation.stream(JOIN);
  const events = [];
  await stream.on('progress', (progress) => events.push(progress)).toArray();
  for (const figure of ['rows', 'requests', 'bytes']) {
    const series = events.map((event) => event[figure]);
    assert.deepEqual(
      series,
      series.toSorted((a, b) => a - b),
    );
  }
  const { phase, rows, requests } = events.at(-1);
  assert.deepEqual([phase, rows, requests], ['done', 60, federation.calls.length]);
});
