import assert from 'node:assert/strict';
import { test } from 'node:test';
import { diefficiency, roundTrips } from '../../bench/harness/metrics.js';
import { root } from '../../scripts/lib/paths.js';
import { run } from '../servers/real/process.js';

test('diefficiency is the area under the answers so far, as a share of the whole', () => {
  // One answer for 2 ms and two for 6 ms, of a possible 2 × 10.
  assert.equal(diefficiency([2, 4], 10, 2), 14 / 20);
  assert.equal(diefficiency([2, 4, 5], 10, 2), 14 / 20, 'a surplus answer');
  assert.equal(diefficiency([2, 12], 10, 2), 8 / 20, 'an answer after t');
});

test('requests that overlap are one round trip', () => {
  const log = (...spans) => spans.map(([start, end]) => ({ start, end }));
  assert.equal(roundTrips(log([0, 20], [1, 21], [2, 22])), 1);
  assert.equal(roundTrips(log([0, 90], [0, 20], [20, 40], [45, 65], [70, undefined])), 3);
});

test('without the shared folder, the benchmark runs on the demo federation', async () => {
  const options = ['--engine', 'ldfed', '--repeat', '1', '--latency', '0'];
  const { stdout, stderr } = await run(process.execPath, ['bench/run.js', 'queries', ...options], {
    cwd: root,
    env: { ...process.env, LDFED_SHARED: 'no-such-folder' },
  });
  assert.match(stderr, /^demo\/mixed three-interfaces .* exact$/m);
  assert.match(stdout, /Exact answers +\| +([1-9]\d*) of \1 /);
});
