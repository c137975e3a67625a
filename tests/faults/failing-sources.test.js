import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertSameAnswer, isSubMultiset } from '../support/compare.js';
import {
  assertFails,
  assertIncomplete,
  INTERFACES,
  serve,
  simulate,
} from '../support/federation.js';
import { BYSTANDER, NAMES, names } from '../support/samples.js';
import { pageOf, until } from '../support/traffic.js';
import { cutAt, drop, hang, html, status, when } from './injectors.js';

// The healthy source is text, so that no slow machine can make it time out too.
const healthy = { type: 'serialized', value: '<urn:x:a> <http://example.org/name> "Healthy" .' };
const healthyRows = [{ person: '<urn:x:a>', name: '"Healthy"' }];

for (const [name, intercept, expected] of [
  ['is down', drop, { code: 'NETWORK' }],
  ['hangs', hang, { code: 'TIMEOUT' }],
  ['hangs within a body', cutAt(0.5, hang), { code: 'TIMEOUT' }],
  [
    'returns HTML',
    html,
    { code: 'BAD_RESPONSE', message: /HTML[^]*(Maintenance|Back on Monday)/i },
  ],
  [
    'returns 401',
    status(401, 'Sign in first'),
    { code: 'HTTP_STATUS', status: 401, message: /Sign in first/ },
  ],
  [
    'returns 403',
    status(403, 'Not for you'),
    { code: 'HTTP_STATUS', status: 403, message: /Not for you/ },
  ],
  [
    'returns 404',
    status(404, 'No such dataset'),
    { code: 'HTTP_STATUS', status: 404, message: /No such dataset/ },
  ],
]) {
  for (const type of [...INTERFACES, 'file', undefined]) {
    test(`a ${type ?? 'bare'} source that ${name} is named, or left out with lenient`, async (t) => {
      const federation = await serve(t, { type: type ?? 'tpf', intercept });
      const [{ url }] = federation.servers;
      const httpTimeout = expected.code === 'TIMEOUT' ? 40 : undefined;
      const context = { sources: [{ type, value: url }, healthy], httpTimeout };

      const error = await assertFails(federation.run(NAMES, context), { ...expected, source: url });
      assert.ok(error.message.includes(url), error.message);

      const { rows, stream } = await federation.run(NAMES, { ...context, lenient: true });
      assertSameAnswer(rows, healthyRows);
      assert.match(assertIncomplete(stream, 'SOURCE_FAILED', url).message, expected.message ?? /./);
      await until(() => federation.servers[0].requests.every(({ end }) => end !== undefined));
    });
  }
}

test('a refusal is not retried', async (t) => {
  for (const code of [400, 401, 403, 404]) {
    const federation = simulate(t, { type: 'tpf', intercept: status(code) });
    await assertFails(federation.run(NAMES), { code: 'HTTP_STATUS', status: code });
    const urls = federation.calls.map(({ url }) => url);
    assert.deepEqual(urls, [...new Set(urls)]);
  }
});

test('a huge error page gives a short message', async (t) => {
  const federation = simulate(t, {
    type: 'sparql',
    intercept: status(403, 'No. '.repeat(500_000)),
  });
  const { message } = await assertFails(federation.run(NAMES), {
    code: 'HTTP_STATUS',
    message: /No\. No\./,
  });
  assert.ok(message.length < 2000);
});

test('JSON that is not a result is an error, not an empty answer', async (t) => {
  for (const body of [
    '',
    '{}',
    '{"error":"quota"}',
    '{"head":{"vars":["person"]}}',
    '{"head":{},"boolean":true}',
  ]) {
    const intercept = () => ({ headers: { 'content-type': 'application/json' }, body });
    for (const others of [[], [BYSTANDER]]) {
      const federation = simulate(t, { type: 'sparql', intercept }, ...others);
      await assertFails(federation.run(NAMES), {
        code: 'BAD_RESPONSE',
        source: federation.servers[0].url,
      });
    }
  }
});

test('with lenient, a source that fails midway keeps the rows it gave', async (t) => {
  const intercept = when((request) => pageOf(request) > 2, status(500));
  const federation = await serve(
    t,
    { type: 'tpf', pageSize: 10, data: names(50), intercept },
    BYSTANDER,
  );
  const stream = await federation.stream(NAMES, { lenient: true });
  const heard = [];
  const rows = await stream.on('warning', (warning) => heard.push(warning)).toArray();
  assert.equal(rows.length, 21);
  assert.ok(isSubMultiset(rows, federation.expected(NAMES)));
  assert.deepEqual(heard, [assertIncomplete(stream, 'SOURCE_FAILED', federation.servers[0].url)]);
});

test('a failing SERVICE is an error, and with SILENT a warning', async (t) => {
  const federation = simulate(t, { type: 'sparql', intercept: status(403) });
  const [{ url }] = federation.servers;
  const query = (silent) =>
    `SELECT * { ?person :name ?name SERVICE ${silent} <${url}> { ?person :age ?age } }`;
  await assertFails(federation.run(query(''), { sources: [healthy] }), {
    code: 'HTTP_STATUS',
    source: url,
  });
  const { rows, stream } = await federation.run(query('SILENT'), { sources: [healthy] });
  assertSameAnswer(rows, healthyRows);
  assertIncomplete(stream, 'SERVICE_FAILED', url);
});

test('a fetch that throws, or gives no Response, is an error', async (t) => {
  const federation = simulate(t, BYSTANDER);
  const code = ['NETWORK', 'INVALID_OPTION'];
  await assertFails(federation.run(NAMES, { fetch: () => assert.fail('No route') }), {
    code,
    message: /No route/,
  });
  await assertFails(federation.run(NAMES, { fetch: async () => undefined }), { code });
  await federation.assertExact(NAMES);
});
