import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { test } from 'node:test';
import { assertFails, serve, simulate } from '../support/federation.js';
import { JOIN, NAMES, names, threeInterfaces } from '../support/samples.js';
import { gate, pageOf, settled, until } from '../support/traffic.js';
import { cutAt, hang, status } from './injectors.js';

/** Asserts that `cancel` aborts what `held` waits for, that nothing follows, and that the engine lives. */
async function assertCancels(federation, held, cancel) {
  await until(() => held.length > 0, 'a request to be open');
  const cancelling = cancel();
  const calls = federation.calls.length;
  await cancelling;
  await until(() => held.every(({ aborted }) => aborted), 'the open requests to be aborted');
  assert.equal(await settled(federation), calls);
  for (const server of federation.servers) server.intercept = undefined;
  await federation.assertExact(JOIN);
}

const PHASES = {
  discovery: ({ params }) => params.size === 0,
  planning: ({ params }) => params.size > 0,
  streaming: (request) => pageOf(request) > 1,
};

for (const [phase, matches] of Object.entries(PHASES)) {
  for (const option of ['signal', 'httpAbortSignal']) {
    test(`${option} cancels during ${phase}`, async (t) => {
      const { intercept, held } = gate(matches);
      const federation = await serve(
        t,
        ...threeInterfaces().map((spec) => ({ ...spec, intercept })),
      );
      const controller = new AbortController();
      const sources = federation.servers.map(({ url }) => url);
      const running = federation.run(JOIN, { sources, [option]: controller.signal, lenient: true });
      await assertCancels(federation, held, () => {
        controller.abort();
        return assertFails(running, { code: 'ABORTED' });
      });
    });
  }
}

test('destroy() cancels quietly, and no row follows', async (t) => {
  const { intercept, held } = gate(PHASES.streaming);
  const federation = await serve(t, ...threeInterfaces({ tpf: { intercept } }));
  const stream = await federation.stream(JOIN);
  const events = [];
  for (const name of ['data', 'end', 'error']) stream.on(name, () => events.push(name));
  await assertCancels(federation, held, () => {
    stream.destroy();
    events.length = 0;
  });
  assert.deepEqual([events, stream.complete, stream.progress().phase], [[], false, 'cancelled']);
});

test('destroy() may be called from a data handler, and twice', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  const stream = await federation.stream(JOIN);
  let rows = 0;
  stream.on('data', () => {
    rows++;
    stream.destroy();
    stream.destroy();
  });
  await until(() => rows > 0);
  await settled(federation);
  assert.equal(rows, 1);
  await federation.assertExact(JOIN);
});

test('cancelling closes a body that is half read', async (t) => {
  const federation = await serve(t, {
    type: 'sparql',
    data: names(500),
    intercept: cutAt(0.5, hang),
  });
  for await (const row of await federation.stream(NAMES)) if (row) break;
  await until(() => federation.servers[0].requests[0].aborted);
});

test('cancelling stops a stream that nobody reads', async (t) => {
  const federation = await serve(t, {
    type: 'sparql',
    data: names(500),
    intercept: cutAt(0.5, hang),
  });
  const controller = new AbortController();
  const stream = await federation.stream(NAMES, { signal: controller.signal });
  const iterator = stream[Symbol.asyncIterator]();
  await iterator.next();
  controller.abort();
  await until(() => federation.servers[0].requests[0].aborted);
  await assertFails(iterator.next(), { code: 'ABORTED' });
});

test('cancelling ends the wait for a retry', async (t) => {
  const federation = simulate(t, { type: 'tpf', intercept: status(503) });
  const controller = new AbortController();
  const running = federation.run(NAMES, { signal: controller.signal, httpRetryDelay: 3_600_000 });
  await until(() => federation.servers[0].requests[0]?.end);
  controller.abort();
  await assertFails(running, { code: 'ABORTED' });
  assert.equal(await settled(federation), 1);
});

test('a signal that is already aborted sends nothing', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  await assertFails(federation.run(JOIN, { signal: AbortSignal.abort() }), { code: 'ABORTED' });
  assert.deepEqual(federation.calls, []);
});

test('a finished query lets go of its signal', async (t) => {
  const { signal } = new AbortController();
  await simulate(t, ...threeInterfaces()).assertExact(JOIN, { signal });
  assert.deepEqual(getEventListeners(signal, 'abort'), []);
});

test("one source's failure aborts the requests to the others", async (t) => {
  const { intercept, held } = gate();
  const failLater = () => until(() => held.length > 0).then(status(403));
  const federation = await serve(
    t,
    ...threeInterfaces({ sparql: { intercept }, tpf: { intercept: failLater } }),
  );
  await assertFails(federation.run(JOIN), { code: 'HTTP_STATUS' });
  await until(() => held.every(({ aborted }) => aborted));
});

test('cancelling ends a query that computes and needs no network', async (t) => {
  const federation = simulate(t, { type: 'file', data: names(1000) });
  const endless =
    'SELECT (COUNT(*) AS ?n) { ?a :name ?b . ?c :name ?d . ?e :name ?f . ?g :name ?h }';
  await assertFails(federation.run(endless, { signal: AbortSignal.timeout(200) }), {
    code: 'ABORTED',
  });
  await federation.assertExact(NAMES);
});
