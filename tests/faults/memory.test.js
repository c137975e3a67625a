import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { QueryEngine } from '../../pkg/dist/index.js';
import { assertFails, range, simulate } from '../support/federation.js';
import { seeded } from '../support/random.js';
import { randomQuery, randomSources } from './workload.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

test('memory is level after 1,000 queries that finish, fail or are cancelled', async (t) => {
  const random = seeded(7);
  const federation = simulate(t, ...randomSources(random));
  federation.engine = new QueryEngine({ cacheSize: 300 });
  const unreachable = { sources: ['http://nowhere.test/'], httpRetryCount: 0 };
  const endings = [
    (query) => federation.run(query),
    (query) => federation.run(query),
    async (query) => (await federation.stream(query)).destroy(),
    async (query) => (await federation.stream(query)).toArray({ limit: 1 }),
    (query) => assertFails(federation.run(query, unreachable), { code: 'NETWORK' }),
    (query) => assertFails(federation.run(`${query} }`), { code: 'SYNTAX' }),
  ];

  let serial = 0;
  async function usageAfter(queries) {
    for (const number of range(queries)) {
      // Each query brings a term that no other has, so anything kept per term or pattern adds up.
      const unique = `{ OPTIONAL { ?nobody :name "${serial++}${'x'.repeat(500)}" } `;
      await endings[number % endings.length](randomQuery(random).query.replace('{', unique));
      federation.reset();
    }
    await federation.engine.invalidateHttpCache();
    collectGarbage();
    return { ...(await federation.engine.memoryUsage()), heap: process.memoryUsage().heapUsed };
  }

  const warm = await usageAfter(200);
  const later = await usageAfter(1000);
  t.diagnostic(JSON.stringify({ warm, later }));
  assert.ok(later.used - warm.used < 64 << 10, 'WebAssembly memory in use');
  assert.ok(later.reserved - warm.reserved < 4 << 20, 'WebAssembly memory reserved');
  assert.ok(later.heap - warm.heap < 4 << 20, 'the JavaScript heap');
});
