import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { QueryEngine } from '../../pkg/dist/index.js';
import { assertFails, INTERFACES, PREFIX, range, simulate } from '../support/federation.js';
import { createSource, fetchOf } from '../servers/index.js';
import { BYSTANDER, JOIN, NAMES, names, threeInterfaces } from '../support/samples.js';
import { isProbe, mentioning, pageOf, queryOf } from '../support/traffic.js';

/** Runs JOIN, and counts for each server the requests that planning needs: forms, counts, first pages. */
async function probesOf(federation, context) {
  federation.reset();
  await federation.assertExact(JOIN, context);
  const isFirstPage = (request) => pageOf(request) === 1 && !/person\d|city\d/.test(request.url);
  const plans = (request) => (queryOf(request) ? isProbe(request) : isFirstPage(request));
  return federation.servers.map(({ requests }) => requests.filter(plans).length);
}

test('a repeated query sends no probes and no discovery requests', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  const context = { sources: federation.servers.map(({ url }) => url) };
  assert.ok((await probesOf(federation, context)).every((count) => count > 0));
  assert.deepEqual(await probesOf(federation, context), [0, 0, 0]);
});

test('a probe serves the same pattern under other variable names', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  await federation.assertExact(JOIN);
  federation.reset();
  await federation.assertExact('SELECT * { ?a :livesIn ?b ; :name ?c }');
  assert.deepEqual(federation.servers[0].requests.filter(isProbe), []);
});

test('entries expire', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  federation.engine = new QueryEngine({ cacheTtl: 20 });
  await probesOf(federation);
  await sleep(40);
  assert.ok((await probesOf(federation)).every((count) => count > 0));
});

test('invalidateHttpCache forgets one source, or all', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  const cold = await probesOf(federation);
  await federation.engine.invalidateHttpCache(federation.servers[1].url);
  assert.deepEqual(await probesOf(federation), [0, cold[1], 0]);
  await federation.engine.invalidateHttpCache();
  assert.deepEqual(await probesOf(federation), cold);
});

for (const type of [...INTERFACES, 'file']) {
  test(`after invalidation, data added to a ${type} source is found`, async (t) => {
    const federation = simulate(t, { type }, BYSTANDER);
    const [server] = federation.servers;
    await federation.assertExact(NAMES);
    const updated = createSource(type, { origin: server.origin, data: PREFIX + names(3) });
    t.after(updated.close);
    server.intercept = async ({ url, method, headers, body }) => {
      const response = await fetchOf(updated)(url, { method, headers, body });
      return { headers: Object.fromEntries(response.headers), body: await response.text() };
    };
    await federation.engine.invalidateHttpCache(server.url);
    assert.equal((await federation.run(NAMES)).rows.length, 4);
  });
}

test('a document is fetched once, unless the cache is too small for it', async (t) => {
  for (const [cacheSize, requests] of [
    [1000, 1],
    [10, 2],
  ]) {
    const federation = simulate(t, { type: 'file', data: names(100) });
    federation.engine = new QueryEngine({ cacheSize });
    await federation.assertExact(NAMES);
    await federation.assertExact(NAMES);
    assert.equal(federation.calls.length, requests);
  }
});

test('a full cache drops its oldest entries', async (t) => {
  const federation = simulate(t, { type: 'tpf', pageSize: 5, data: names(100) });
  federation.engine = new QueryEngine({ cacheSize: 50 });
  const lookUp = (i) => federation.assertExact(`SELECT * { :person${i} :name ?name }`);
  for (const i of range(100)) await lookUp(i);
  federation.reset();
  await lookUp(99);
  await lookUp(0);
  const [server] = federation.servers;
  assert.deepEqual(
    ['/person99', '/person0'].map((iri) => mentioning(server, iri).length),
    [0, 1],
  );
});

test('a failure is not cached', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  for (const server of federation.servers) {
    await federation.engine.invalidateHttpCache();
    server.intercept = () => ({ status: 403 });
    await assertFails(federation.run(JOIN), { code: 'HTTP_STATUS', source: server.url });
    await federation.run(JOIN, { lenient: true });
    server.intercept = undefined;
    await federation.assertExact(JOIN);
  }
});
