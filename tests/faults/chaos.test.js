// LDFED_SEED chooses another run.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LdfedError, QueryEngine } from '../../pkg/dist/index.js';
import { difference, isSubMultiset } from '../support/compare.js';
import { range, simulate } from '../support/federation.js';
import { seeded } from '../support/random.js';
import {
  cutAt,
  drop,
  hang,
  html,
  layered,
  partialResult,
  qleverError,
  rowCap,
  stackTrace,
  status,
} from './injectors.js';
import { randomQuery, randomSources } from './workload.js';

const SEED = Number(process.env.LDFED_SEED ?? 1);
const [LANES, QUERIES_PER_LANE, FAULT_RATE] = [10, 100, 0.2];
const HANGING = 60_000;

/** Most faults can be repaired, or hardly a query would live to give a wrong answer. */
function randomFault(random, type) {
  const cut = (ending) => cutAt(random.next(), ending);
  if (random.chance(0.88)) {
    return random.pick([
      status(429, 'Slow down', { 'retry-after': '0' }),
      ...[429, 502, 503, 504].map((code) => status(code)),
      drop,
      cut(drop),
      // Turtle that stops cleanly, or runs into text inside a string, cannot be told from whole Turtle.
      ...(type === 'sparql'
        ? [cut(stackTrace), cut(qleverError), cut(() => '')]
        : [cutAt(1, stackTrace)]),
    ]);
  }
  return random.pick([
    ...[401, 403, 413, 414, 500].map((code) => status(code)),
    html,
    hang,
    cut(hang),
    ...(type === 'sparql' ? [partialResult(200), partialResult(206)] : []),
  ]);
}

/** Names the outcome of one query, and throws if the promise was broken. */
async function judge(federation, { query, monotone }, context) {
  const signal = AbortSignal.timeout(HANGING);
  const urls = federation.servers.map(({ url }) => url);
  const { rows, stream, error } = await federation
    .run(query, { ...context, signal })
    .catch((error) => ({ error }));
  assert.ok(!signal.aborted, 'it hung');
  if (error) {
    assert.ok(
      error instanceof LdfedError && urls.includes(error.source),
      `no source is named: ${error.stack}`,
    );
    assert.ok(!context.lenient, `it failed though lenient: ${error.message}`);
    return 'failed';
  }
  const expected = federation.expected(query);
  if (stream.complete) {
    assert.equal(difference(rows, expected), undefined);
    return 'exact';
  }
  assert.ok(
    stream.warnings.length > 0 && stream.warnings.every(({ source }) => urls.includes(source)),
  );
  assert.ok(!monotone || isSubMultiset(rows, expected), 'rows were invented or repeated');
  return 'incomplete';
}

test('with a fifth of the requests failing, 1,000 queries are exact, failed or marked', async (t) => {
  const engine = new QueryEngine();
  const tally = { exact: 0, failed: 0, incomplete: 0, requests: 0, faults: 0 };
  const broken = [];

  async function runLane(lane) {
    const [random, faults] = [0, 1].map((stream) => seeded(SEED * 1000 + lane * 2 + stream));
    const federation = Object.assign(simulate(t, ...randomSources(random)), { engine });
    for (const server of federation.servers) {
      const chaos = (request, respond) => {
        tally.requests++;
        if (!faults.chance(FAULT_RATE)) return undefined;
        tally.faults++;
        return randomFault(faults, server.source.type)(request, respond);
      };
      server.intercept = layered(chaos, rowCap(3 + lane, { header: lane % 2 === 0 }));
    }
    for (const number of range(QUERIES_PER_LANE)) {
      const drawn = randomQuery(random);
      const context = {
        sources: federation.servers.map(({ source, url }) => (random.chance(0.2) ? url : source)),
        planner: random.pick([
          'adaptive',
          'adaptive',
          'adaptive',
          'decomposer',
          { adaptive: false },
        ]),
        lenient: random.chance(0.3),
        httpTimeout: 400,
      };
      // What the other half finds in the cache was put there during faults.
      if (random.chance(0.5))
        await Promise.all(federation.servers.map(({ url }) => engine.invalidateHttpCache(url)));
      await judge(federation, drawn, context).then(
        (outcome) => tally[outcome]++,
        ({ message }) =>
          broken.push(`seed ${SEED}, lane ${lane}, query ${number}: ${drawn.query}\n${message}`),
      );
      federation.reset();
    }
  }

  await Promise.all(range(LANES).map(runLane));
  t.diagnostic(JSON.stringify(tally));
  assert.equal(
    broken.length,
    0,
    `${broken.length} queries broke the promise:\n${broken.slice(0, 5).join('\n\n')}`,
  );
  assert.ok(
    tally.exact > 300 && tally.failed > 0 && tally.incomplete > 0,
    'the run reached every outcome',
  );
});
