// Heling and Acosta's method, as the servers see it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertSameAnswer } from '../support/compare.js';
import {
  assertFails,
  assertIncomplete,
  INTERFACES,
  PREFIX,
  serve,
  simulate,
} from '../support/federation.js';
import {
  CHOSEN,
  chosen,
  EXAMPLE_QUERY,
  exampleFederation,
  JOIN,
  threeInterfaces,
  values,
} from '../support/samples.js';
import { gate, isProbe, mentioning, queryOf, until } from '../support/traffic.js';

const paper = { planner: { adaptive: false } };

test('100 bindings cost 100 requests at TPF, 4 at brTPF and 2 at an endpoint', async (t) => {
  // Scanning would take 60 + 60 + 1 requests, so the planner chooses the bind join's 106.
  const inner = ['tpf', 'brtpf', 'sparql'].map((type) => ({ type, data: values(6000, type) }));
  const federation = await serve(t, chosen(100), ...inner);
  await federation.assertExact(CHOSEN, paper);
  const binds = federation.servers.slice(1).map((server) => mentioning(server, '/item').length);
  assert.deepEqual(binds, [100, 4, 2]);
});

test('bind requests are in flight together', async (t) => {
  const { intercept, held, release } = gate(({ url }) => url.includes('item'));
  const federation = await serve(t, chosen(8), { type: 'tpf', data: values(2000), intercept });
  const running = federation.assertExact(CHOSEN, paper);
  await until(() => held.length > 1);
  release();
  await running;
});

test('the planner takes a hash join where that needs fewer requests', async (t) => {
  const federation = await serve(t, chosen(8), { type: 'tpf', data: values(300) });
  const stream = await federation.assertExact(CHOSEN, paper);
  assert.equal(mentioning(federation.servers[1], '/item').length, 0);
  assert.match(stream.explain().text, /HashJoin/);
});

test('a source without a match for a pattern is not asked for it again', async (t) => {
  const federation = await serve(t, ...threeInterfaces());
  await federation.assertExact(JOIN, { planner: 'baseline' });
  for (const server of federation.servers.slice(1)) {
    assert.equal(mentioning(server, '/name').length, 1);
  }
});

/** The predicates that each request for rows holds, such as 'p1 p2'. */
function subexpressionsAt(server) {
  const predicates = (request) =>
    [...new Set(queryOf(request).match(/(?<=\/)p\d/g))].sort().join(' ');
  return [...new Set(server.requests.filter((r) => !isProbe(r)).map(predicates))]
    .filter(Boolean)
    .sort();
}

for (const [planner, expected] of Object.entries({
  baseline: [
    ['p1', 'p2', 'p3'],
    ['p3', 'p4'],
  ],
  decomposer: [
    ['p1 p2', 'p3'],
    ['p3', 'p4'],
  ],
  'decomposer+pruning': [['p1 p2 p3'], ['p4']],
  'decomposer+pruning+pbj': [['p1 p2 p3'], ['p4']],
})) {
  test(`'${planner}' sends the subexpressions of the paper's example`, async (t) => {
    const federation = await serve(t, ...exampleFederation());
    if (planner.includes('pruning')) await federation.run(EXAMPLE_QUERY, { planner });
    else await federation.assertExact(EXAMPLE_QUERY, { planner });
    assert.deepEqual(federation.servers.map(subexpressionsAt), expected);
  });
}

test('only the polymorphic bind join sends blocks', async (t) => {
  for (const [planner, requests] of Object.entries({
    baseline: 5,
    decomposer: 5,
    'decomposer+pruning': 5,
    'decomposer+pruning+pbj': 1,
  })) {
    const federation = simulate(t, chosen(5), { type: 'brtpf', data: values(2000) });
    await federation.assertExact(CHOSEN, { planner });
    assert.equal(mentioning(federation.servers[1], '/item').length, requests, planner);
  }
});

for (const type of INTERFACES) {
  test(`pruning that removes a source says so, with the density (c1 is ${type})`, async (t) => {
    const federation = await serve(t, ...exampleFederation(type));
    const heard = [];
    const onWarning = (warning) => heard.push(warning);
    const { rows, stream } = await federation.run(EXAMPLE_QUERY, {
      planner: { pruning: true },
      onWarning,
    });

    // tp3 is kept at c1 only. An endpoint also takes it in one group with tp1 and tp2, which is D3.
    const kept = federation.expected(EXAMPLE_QUERY).filter(({ c }) => /c[01]$/.test(c.value));
    assertSameAnswer(rows, kept);
    const warning = assertIncomplete(stream, 'PRUNED');
    assert.equal(warning.density, type === 'sparql' ? 8 / 11 : 10 / 11);
    assert.deepEqual(heard, stream.warnings);
  });
}

test('pruning that removes nothing leaves the result complete', async (t) => {
  const federation = await serve(t, ...threeInterfaces());
  await federation.assertExact(JOIN, { planner: { pruning: true } });
});

test('a pruned ASK warns, or fails where nobody listens', async (t) => {
  const federation = await serve(t, ...exampleFederation());
  const query = `${PREFIX} ASK { ?b :p2 ?c . ?c :p3 ?d . ?d :p4 :e3 . ?a :p1 ?b }`;
  const ask = (more) =>
    federation.engine.queryBoolean(
      query,
      federation.context({ planner: 'decomposer+pruning', ...more }),
    );
  await assertFails(ask(), { code: 'INCOMPLETE' });
  const codes = [];
  assert.equal(await ask({ onWarning: ({ code }) => codes.push(code) }), false);
  assert.deepEqual(codes, ['PRUNED']);
  assert.equal(await ask({ planner: 'adaptive' }), true);
});
