import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { QueryEngine } from '../../pkg/dist/index.js';
import { assertFails, range, serve, simulate } from '../support/federation.js';
import { CHOSEN, chosen, JOIN, NAMES, names, threeInterfaces, values } from '../support/samples.js';
import { gate, until } from '../support/traffic.js';
import { inChunks } from './injectors.js';

for (const [name, limit, engineOptions, sourceOptions] of [
  ['by default', 5],
  ['set on the engine', 2, { concurrency: 2 }],
  ['set on the source', 1, {}, { concurrency: 1 }],
  ['raised on the source', 8, {}, { concurrency: 8 }],
]) {
  test(`a host gets ${limit} requests at a time, ${name}`, async (t) => {
    const { intercept, held, release } = gate(({ url }) => url.includes('item'));
    const federation = await serve(t, chosen(30), {
      type: 'tpf',
      data: values(6000),
      latency: 2,
      intercept,
    });
    federation.engine = new QueryEngine(engineOptions);
    const [outer, inner] = federation.servers;
    const running = federation.assertExact(CHOSEN, {
      sources: [outer.source, { ...inner.source, ...sourceOptions }],
    });
    await until(() => held.length >= limit);
    await sleep(50);
    release();
    await running;
    assert.equal(inner.peakOpen, limit);
  });
}

test("the limit holds over a host's sources and the engine's queries", async (t) => {
  let [open, peak] = [0, 0];
  async function intercept() {
    peak = Math.max(peak, ++open);
    await sleep(5);
    open--;
  }
  const dataset = (i) => ({
    type: 'tpf',
    origin: 'http://one.test',
    path: `/${i}`,
    data: names(9, i * 9),
    intercept,
  });
  const federation = simulate(t, ...range(8).map(dataset));
  await Promise.all(range(4).map((i) => federation.assertExact(`SELECT * { :person${i} ?p ?o }`)));
  assert.equal(peak, 5);
});

test('a self-join does not deadlock on one connection', { timeout: 60_000 }, async (t) => {
  const federation = await serve(
    t,
    { type: 'sparql', data: names(3000) },
    { type: 'tpf', data: names(5) },
  );
  federation.engine = new QueryEngine({ concurrency: 1 });
  await federation.assertExact('SELECT * { ?p :name ?n OPTIONAL { ?q :name ?n } }', {
    signal: t.signal,
  });
});

test('concurrent queries each get their own answer', async (t) => {
  const federation = await serve(t, ...threeInterfaces({ tpf: { latency: 2 } }));
  const planners = ['adaptive', 'baseline', { adaptive: false }];
  const query = (i) => (i % 2 ? JOIN : `SELECT * { ?p :name ?n ; :livesIn :city${i} }`);
  await Promise.all(
    range(12).map((i) => federation.assertExact(query(i), { planner: planners[i % 3] })),
  );
});

for (const [name, context, code] of [
  ['is cancelled', (controller) => ({ signal: controller.signal }), 'ABORTED'],
  ['times out', () => ({ httpTimeout: 200 }), 'TIMEOUT'],
]) {
  test(`a query that ${name} does not take down another that needs the same requests`, async (t) => {
    const { intercept, held, release } = gate();
    const federation = simulate(t, ...threeInterfaces().map((spec) => ({ ...spec, intercept })));
    const controller = new AbortController();
    const doomed = assertFails(federation.run(JOIN, context(controller)), { code });
    await until(() => held.length > 0);
    const survivor = federation.assertExact(JOIN);
    await sleep(20);
    controller.abort();
    await doomed;
    release();
    await survivor;
  });
}

test('streams that nobody reads do not starve other queries', { timeout: 60_000 }, async (t) => {
  const federation = simulate(t, {
    type: 'sparql',
    data: names(10_000),
    intercept: inChunks(8192),
  });
  for (const i of range(5)) {
    const stream = await federation.stream(`SELECT * { ?idle${i} :name ?name }`);
    t.after(() => stream.destroy());
    await stream[Symbol.asyncIterator]().next();
  }
  assert.equal(federation.servers[0].peakOpen, 5);
  await federation.assertExact('SELECT * { :person1 ?p ?o }', { signal: t.signal });
});

test('a query can be run for each row of another', { timeout: 60_000 }, async (t) => {
  const federation = await serve(t, { type: 'tpf', pageSize: 3, data: names(40) });
  let rows = 0;
  for await (const row of await federation.stream(NAMES)) {
    await federation.assertExact(`SELECT * { <${row.get('person').value}> ?p ?o }`, {
      signal: t.signal,
    });
    rows++;
  }
  assert.equal(rows, 40);
});
