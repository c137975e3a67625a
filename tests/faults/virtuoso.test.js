// Virtuoso's ways, imitated one at a time.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isSubMultiset } from '../support/compare.js';
import {
  assertFails,
  assertIncomplete,
  EX,
  PREFIX,
  simulate,
  triples,
} from '../support/federation.js';
import { BYSTANDER, JOIN, NAMES, names, threeInterfaces } from '../support/samples.js';
import { isProbe, mentioning, queryOf } from '../support/traffic.js';
import { editResults, partialResult, status, when } from './injectors.js';

const XSD_INTEGER = 'http://www.w3.org/2001/XMLSchema#integer';

const dialect = editResults((document) => {
  if ('boolean' in document) {
    const row = { __ASK_RETVAL: { type: 'literal', datatype: XSD_INTEGER, value: '1' } };
    document.head = { vars: ['__ASK_RETVAL'] };
    document.results = { bindings: document.boolean ? [row] : [] };
    delete document.boolean;
  }
  document.head.link = [];
  document.results = { distinct: false, ordered: true, ...document.results };
  for (const term of document.results.bindings.flatMap(Object.values)) {
    if (term.datatype) term.type = 'typed-literal';
    if (term.type === 'bnode') term.value = `nodeID://${term.value}`;
  }
});
const virtuoso = (data, options) => ({ type: 'sparql', data, intercept: dialect, ...options });

test('typed-literal is a literal, in rows and in counts', async (t) => {
  const data = triples(5, (i) => `:p${i} :age ${i}`);
  const federation = simulate(t, virtuoso(data), {
    type: 'tpf',
    data: triples(5, (i) => `:q${i} :size ${i}`),
  });
  await federation.assertExact('SELECT * { ?p :age ?n . ?q :size ?n }');
});

test('__ASK_RETVAL answers an ASK, and lets the endpoint be detected', async (t) => {
  const { engine, context, servers } = simulate(
    t,
    virtuoso(names(2), { serviceDescription: false }),
  );
  const ask = (pattern) =>
    engine.queryBoolean(`${PREFIX} ASK { ${pattern} }`, context({ sources: [servers[0].url] }));
  assert.equal(await ask(':person1 :name []'), true);
  assert.equal(await ask(':person2 :name []'), false);
});

test('nodeID:// labels are blank nodes, and are never sent back', async (t) => {
  const federation = simulate(
    t,
    virtuoso('[ :name "A", "B" ; :age 1 ] . [ :name "C" ] .'),
    BYSTANDER,
  );
  await federation.assertExact(NAMES);
  await federation.assertExact('SELECT * { ?p :name ?name ; :age ?age }');
  for (const server of federation.servers) assert.deepEqual(mentioning(server, 'nodeID'), []);
  const { rows } = await federation.run('SELECT ?p { ?p :age 1 }');
  assert.match(rows[0].get('p').value, /^[\w-]+$/);
});

test('a default graph is given per source, even at one URL', async (t) => {
  const data =
    ':a { :x :name "A" } :b { :x :name "B" ; :age 1 } :c { :x :name "C" } :x :name "None" .';
  const federation = simulate(t, virtuoso(data));
  const over = (...graphs) => ({
    ...federation.servers[0].source,
    defaultGraph: graphs.map((g) => EX + g),
  });
  const query = 'SELECT ?name { :x :name ?name }';
  const named = (...all) => all.map((name) => ({ name: `"${name}"` }));
  await federation.assertExact(
    query,
    { sources: [{ ...over(), defaultGraph: `${EX}a` }] },
    named('A'),
  );
  await federation.assertExact(query, { sources: [over('a', 'c')] }, named('A', 'C'));
  const join = 'SELECT ?name { ?x :name ?name ; :age 1 }';
  await federation.assertExact(join, { sources: [over('a'), over('b')] }, named('A', 'B'));
});

for (const code of [200, 206]) {
  for (const [name, others] of [
    ['alone', []],
    ['in a federation', [BYSTANDER]],
  ]) {
    test(`a partial result with status ${code} is marked incomplete, ${name}`, async (t) => {
      const intercept = when((request) => !isProbe(request), partialResult(code));
      const federation = simulate(t, { type: 'sparql', data: names(40), intercept }, ...others);
      const { rows, stream } = await federation.run(NAMES);
      assertIncomplete(stream, 'PARTIAL_RESULT', federation.servers[0].url);
      assert.ok(rows.length >= 19 && isSubMultiset(rows, federation.expected(NAMES)));
    });
  }
}

test('a partial probe does not rule the source out, now or from the cache', async (t) => {
  const zeroCounts = editResults(({ results }, headers) => {
    headers['x-sql-state'] = 'S1TAT';
    for (const term of results?.bindings.flatMap(Object.values) ?? []) term.value = '0';
  });
  const federation = simulate(
    t,
    ...threeInterfaces({ sparql: { intercept: when(isProbe, zeroCounts) } }),
  );
  const { rows, stream } = await federation.run(JOIN);
  if (rows.length !== 60) assertIncomplete(stream, 'PARTIAL_RESULT', federation.servers[0].url);
  federation.servers[0].intercept = undefined;
  await federation.assertExact(JOIN);
});

test('a partial answer to ASK is not taken for false', async (t) => {
  const federation = simulate(t, { type: 'sparql', data: names(1), intercept: partialResult(200) });
  const asking = federation.engine.queryBoolean(
    `${PREFIX} ASK { ?s :age ?o }`,
    federation.context(),
  );
  await assertFails(asking, { code: 'INCOMPLETE' });
});

for (const [construct, pattern, query] of [
  ['a filter', /STRENDS/i, 'SELECT * { ?p :age ?age ; :mail ?m FILTER(STRENDS(?m, "7")) }'],
  ['an aggregate', /GROUP BY/i, 'SELECT ?age (SUM(1) AS ?n) { ?p :age ?age } GROUP BY ?age'],
  ['a path', />\)?\s*\+/, 'SELECT * { ?p :knows+ ?q }'],
  ['OPTIONAL', /OPTIONAL/i, 'SELECT * { ?p :age ?age OPTIONAL { ?p :knows ?q } }'],
  ['a combined probe', /COUNT[^]*COUNT/i, 'SELECT * { ?p :age ?age ; :name ?name }'],
]) {
  for (const code of [400, 500]) {
    test(`where ${construct} is refused with ${code}, a simpler query is sent`, async (t) => {
      const refusal = status(code, 'Virtuoso 37000 Error SP031: SPARQL compiler: Internal error');
      const intercept = when((request) => pattern.test(queryOf(request)), refusal);
      const data = triples(
        12,
        (i) => `:p${i} :age ${i % 3} ; :mail "m${i}" ; :knows :p${i + 2} ; :name "${i}"`,
      );
      await simulate(t, { type: 'sparql', data, intercept }, BYSTANDER).assertExact(query);
    });
  }
}
