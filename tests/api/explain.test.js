import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EX, PREFIX, serve } from '../support/federation.js';
import {
  CHOSEN,
  chosen,
  EXAMPLE_QUERY,
  exampleFederation,
  JOIN,
  threeInterfaces,
  values,
} from '../support/samples.js';
import { bytesFrom, isProbe, mentioning } from '../support/traffic.js';

const operators = (plan) => [plan, ...plan.children.flatMap(operators)];

async function explain(federation, query, planner, mode = 'physical-json') {
  const explained = await federation.engine.explain(
    PREFIX + query,
    federation.context({ planner }),
    mode,
  );
  assert.deepEqual([explained.explain, explained.type], [true, mode]);
  return explained.data;
}

test('explain lists the sources of each pattern, and runs nothing', async (t) => {
  const federation = await serve(t, ...exampleFederation());
  const { sources, bgps, plan } = await explain(federation, EXAMPLE_QUERY, 'baseline');
  assert.deepEqual(
    sources,
    federation.servers.map(({ url }) => ({ url, interface: 'sparql' })),
  );
  assert.equal(bgps[0].patterns[0].pattern, `?a <${EX}p1> ?b`);
  assert.deepEqual(
    bgps[0].patterns.map((pattern) => pattern.sources.map((s) => [s.source, s.cardinality])),
    [
      [[0, 4]],
      [[0, 4]],
      [
        [0, 2],
        [1, 2],
      ],
      [[1, 4]],
    ],
  );
  assert.ok(operators(plan).every(({ actual }) => actual === undefined));
  assert.ok(federation.servers.every(({ requests }) => requests.every(isProbe)));
});

for (const [planner, subexpressions, edges, cost] of [
  ['baseline', ['0@0', '1@0', '2@0,1', '3@1'], 11, 5],
  ['decomposer', ['0,1@0', '2@0,1', '3@1'], 11, 4],
  ['decomposer+pruning', ['0,1,2@0', '3@1'], 8, 2],
]) {
  test(`explain gives the paper's density and cost for '${planner}'`, async (t) => {
    const federation = await serve(t, ...exampleFederation());
    const [{ decomposition }] = (await explain(federation, EXAMPLE_QUERY, planner)).bgps;
    const found = decomposition.subexpressions.map((s) => `${s.patterns.toSorted()}@${s.sources}`);
    assert.deepEqual(found.sort(), subexpressions);
    assert.deepEqual(
      [decomposition.density, decomposition.cost, decomposition.atomicCost],
      [edges / 11, cost, 5],
    );
    const { sourceEdges, patternEdges } = decomposition.graph;
    assert.equal(sourceEdges.length + patternEdges.length, edges);
  });
}

test('the alternatives are a Pareto front', async (t) => {
  const federation = await serve(t, ...exampleFederation());
  const [{ alternatives }] = (await explain(federation, EXAMPLE_QUERY, 'decomposer')).bgps;
  // The atomic decomposition (1, 5) is dominated by D1, and pruning alone (10/11, 4) is too.
  const points = alternatives.map(({ density, cost }) => [cost, density]);
  assert.deepEqual(points.sort(), [
    [2, 8 / 11],
    [4, 1],
  ]);
});

test('the text names the patterns, the sources, the density and the operators', async (t) => {
  const federation = await serve(t, chosen(40), { type: 'brtpf', data: values(2000) });
  const text = await explain(federation, CHOSEN, { adaptive: false }, 'physical');
  const urls = federation.servers.map(({ url }) => url);
  for (const part of [...urls, `${EX}value`, 'density', 'cost', 'BindJoin']) {
    assert.ok(text.includes(part), `${part} is not in:\n${text}`);
  }
});

test('after a run, the actual figures stand beside the estimates', async (t) => {
  const federation = await serve(t, chosen(40), { type: 'brtpf', data: values(2000) });
  const stream = await federation.assertExact(CHOSEN, { planner: { adaptive: false } });
  const { plan, text } = stream.explain();
  const join = operators(plan).find(({ operator }) => operator === 'BindJoin');
  assert.equal(mentioning(federation.servers[1], '/item').length, 2);
  assert.deepEqual(join.estimated, { rows: 40, requests: 2 });
  assert.deepEqual(join.actual, { rows: 40, requests: 2 });
  assert.equal(plan.actual.rows, 40);
  assert.match(text, /actual/);
});

test("the report's requests and bytes are those that the servers counted", async (t) => {
  const federation = await serve(t, ...threeInterfaces());
  const report = (await federation.assertExact(JOIN)).report();
  assert.deepEqual(
    report.sources.map((s) => [s.url, s.interface, s.requests, s.bytes, s.active, s.failures]),
    federation.servers.map((s) => [s.url, s.source.type, s.requests.length, bytesFrom(s), 0, 0]),
  );
  assert.deepEqual([report.phase, report.rows, report.complete], ['done', 60, true]);
  assert.equal(report.requests, federation.calls.length);
  assert.equal(report.timeline.length, federation.calls.length);
  assert.ok(report.timeline.every(({ start, end, status }) => start <= end && status === 200));
  assert.ok(report.sources.every(({ time, rows }) => time > 0 && rows > 0));
});
