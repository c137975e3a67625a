import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFails, INTERFACES, range, simulate } from '../support/federation.js';
import { BYSTANDER, NAMES, names } from '../support/samples.js';
import { until } from '../support/traffic.js';

const nest = (open, core, close, depth) => open.repeat(depth) + core + close.repeat(depth);
const PATTERN = '?person :name ?name';

/** Asserts a refusal before any request, after which the engine works. */
async function assertRefused(t, query, code, context) {
  const federation = simulate(t, BYSTANDER);
  await assertFails(federation.run(query, context), { code });
  assert.deepEqual(federation.calls, []);
  await federation.assertExact(NAMES);
}

test('a query past the size limit is refused', async (t) => {
  await assertRefused(t, `${NAMES} #${'x'.repeat(1 << 20)}`, 'QUERY_TOO_LARGE');
  await assertRefused(t, `${NAMES} #${'é'.repeat(500)}`, 'QUERY_TOO_LARGE', {
    limits: { queryBytes: 1000 },
  });
});

test('a VALUES block of 20,000 rows is within the limits', async (t) => {
  const people = range(20_000).map((i) => `:person${i}`);
  await simulate(t, { type: 'tpf', data: names(5) }).assertExact(
    `SELECT * { VALUES ?person { ${people.join(' ')} } ${PATTERN} }`,
  );
});

// Each of these takes exponential time, or unbounded stack, in a naive PEG parser.
const NESTINGS = {
  groups: (depth) => nest('{', PATTERN, '}', depth),
  OPTIONAL: (depth) => nest(`${PATTERN} OPTIONAL {`, PATTERN, '}', depth),
  subqueries: (depth) => nest('{ SELECT * ', `{ ${PATTERN} }`, '}', depth),
  EXISTS: (depth) => nest(`${PATTERN} FILTER EXISTS {`, PATTERN, '}', depth),
  brackets: (depth) => `${PATTERN} FILTER(${nest('(', 'true', ')', depth)})`,
  negations: (depth) => `${PATTERN} FILTER(${nest('!(', 'true', ')', depth)})`,
  calls: (depth) => `${PATTERN} FILTER(${nest('STR(', '?name', ')', depth)})`,
  'calls with optional arguments': (depth) =>
    `${PATTERN} FILTER(${nest('SUBSTR(', '?name', ', 1)', depth)})`,
  REPLACE: (depth) => `${PATTERN} FILTER(${nest('REPLACE(', '?name', ', "x", "y")', depth)})`,
  casts: (depth) =>
    `${PATTERN} FILTER(${nest('<http://www.w3.org/2001/XMLSchema#string>(', '?name', ')', depth)})`,
  IN: (depth) => `${PATTERN} FILTER(${nest('true IN (', 'true', ')', depth)})`,
  paths: (depth) => `?person ${nest('(', ':name', ')', depth)} ?name`,
  'blank nodes': (depth) => `${PATTERN} OPTIONAL { ?person :p ${nest('[ :p ', '1', ']', depth)} }`,
  collections: (depth) => `${PATTERN} OPTIONAL { ?person :p ${nest('(', '1', ')', depth)} }`,
};

// The parser reads the arguments of these twice, so they have a lower limit.
const READ_TWICE = ['negations', 'calls with optional arguments', 'REPLACE', 'casts'];

for (const [name, build] of Object.entries(NESTINGS)) {
  const [within, beyond] = READ_TWICE.includes(name) ? [12, 50] : [50, 70];

  test(`${name} nested ${within} deep are answered, and deeper ones refused`, async (t) => {
    const federation = simulate(t, BYSTANDER);
    await federation.assertExact(`SELECT * { ${build(within)} }`, {}, federation.expected(NAMES));
    for (const depth of [beyond, 10_000]) {
      await assertRefused(t, `SELECT * { ${build(depth)} }`, 'QUERY_TOO_DEEP');
    }
  });

  test(`a mistake inside ${name} nested ${within} deep is a syntax error`, async (t) => {
    const broken = build(within).replace(/(?=[)\]}])/, ' @ ');
    await assertRefused(t, `SELECT * { ${broken} }`, 'SYNTAX');
  });
}

// These nest in the algebra, though not in the text.
for (const [name, build] of Object.entries({
  patterns: (count) => `${PATTERN} . `.repeat(count),
  UNION: (count) => `{ ${PATTERN} }${' UNION { FILTER(false) }'.repeat(count)}`,
  OPTIONAL: (count) => PATTERN + ' OPTIONAL {}'.repeat(count),
  FILTER: (count) => PATTERN + ' FILTER(true)'.repeat(count),
  additions: (count) => `${PATTERN} FILTER(1${' + 1'.repeat(count)})`,
  alternatives: (count) => `${PATTERN} FILTER(true${' || false'.repeat(count)})`,
  'path alternatives': (count) => `?person :name${'|:other'.repeat(count)} ?name`,
})) {
  test(`a chain of 400 ${name} is answered, and one of 30,000 refused`, async (t) => {
    const federation = simulate(t, BYSTANDER);
    await federation.assertExact(`SELECT * { ${build(400)} }`, {}, federation.expected(NAMES));
    await assertRefused(t, `SELECT * { ${build(30_000)} }`, ['QUERY_TOO_LARGE', 'QUERY_TOO_DEEP']);
  });
}

test('a run of 100,000 negation signs is refused', async (t) => {
  await assertRefused(t, `SELECT * { FILTER(${'!'.repeat(100_000)}true) }`, [
    'SYNTAX',
    'QUERY_TOO_DEEP',
    'QUERY_TOO_LARGE',
  ]);
});

test('brackets in strings and comments are not nesting', async (t) => {
  const brackets = '(['.repeat(200);
  const query = `SELECT * { ${PATTERN} FILTER(?name != """${brackets}{""") } #${brackets}`;
  await simulate(t, BYSTANDER).assertExact(query);
});

test('too many sources are refused', async (t) => {
  const sources = range(1025).map((i) => `http://host.test/${i}`);
  await assertRefused(t, NAMES, 'TOO_MANY_SOURCES', { sources });
  await assertRefused(t, NAMES, 'TOO_MANY_SOURCES', {
    sources: sources.slice(0, 3),
    limits: { sources: 2 },
  });
});

for (const type of [...INTERFACES, 'file']) {
  test(`a ${type} response that never ends is refused, and closed`, async (t) => {
    async function* body() {
      for (;;) yield ' '.repeat(10_000);
    }
    const intercept = async (request, respond) => ({ ...(await respond()), body: body() });
    const federation = simulate(t, { type, data: names(3), intercept });
    const [server] = federation.servers;
    const running = federation.run(NAMES, { limits: { responseBytes: 100_000 } });
    await assertFails(running, { code: 'RESPONSE_TOO_LARGE', source: server.url });
    await until(() => server.requests.every(({ aborted }) => aborted));
    server.intercept = undefined;
    await federation.assertExact(NAMES);
  });
}

test('a deeply nested response does not bring the engine down', async (t) => {
  const json = `{"head":{"vars":[]},"x":${nest('[', '', ']', 200_000)}`;
  const turtle = `<urn:s> <urn:p> ${'[ <urn:p> '.repeat(100_000)}`;
  for (const [type, mediaType, body] of [
    ['sparql', 'application/json', json],
    ['file', 'text/turtle', turtle],
  ]) {
    const federation = simulate(t, {
      type,
      data: names(1),
      intercept: () => ({ headers: { 'content-type': mediaType }, body }),
    });
    await assertFails(federation.run(NAMES), { code: ['BAD_RESPONSE', 'SYNTAX'] });
    federation.servers[0].intercept = undefined;
    await federation.assertExact(NAMES);
  }
});

const doublings = range(40).map((i) => `BIND(CONCAT(?v${i}, ?v${i}) AS ?v${i + 1})`);

for (const [name, query] of Object.entries({
  'a sorted cross product':
    'SELECT * { ?a :name ?b . ?c :name ?d . ?e :name ?f } ORDER BY ?b ?d ?f',
  'a string that keeps doubling': `SELECT (STRLEN(?v40) AS ?n) { BIND("x" AS ?v0) ${doublings.join(' ')} }`,
  'DISTINCT over a cross product':
    'SELECT (COUNT(*) AS ?n) { SELECT DISTINCT * { ?a :name ?b . ?c :name ?d . ?e :name ?f } }',
})) {
  test(`${name} stops at the memory limit, and gives its memory back`, async (t) => {
    const federation = simulate(t, { type: 'file', data: names(1000) });
    await federation.assertExact(NAMES);
    const { used } = await federation.engine.memoryUsage();
    const limits = { memoryBytes: used + (16 << 20) };
    await assertFails(federation.run(query, { limits, lenient: true }), { code: 'MEMORY_LIMIT' });
    assert.ok((await federation.engine.memoryUsage()).used < used + (1 << 20));
    await federation.assertExact(NAMES, { limits });
  });
}
