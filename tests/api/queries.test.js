// The query forms, the context, and what is refused before any request.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BindingsFactory, DataFactory } from '../../pkg/dist/index.js';
import { assertSameAnswer } from '../support/compare.js';
import { assertFails, EX, PREFIX, simulate } from '../support/federation.js';
import { JOIN, NAMES, names, threeInterfaces } from '../support/samples.js';

const factory = new DataFactory();
const bind = (record) => ({ initialBindings: new BindingsFactory().fromRecord(record) });
const FEDERATIONS = {
  'three interfaces': threeInterfaces(),
  'a lone endpoint': [
    {
      type: 'sparql',
      data: threeInterfaces()
        .map(({ data }) => data)
        .join(''),
    },
  ],
};

for (const [name, specs] of Object.entries(FEDERATIONS)) {
  test(`query() tells the form, and each form runs: ${name}`, async (t) => {
    const federation = simulate(t, ...specs);
    for (const [query, resultType] of [
      ['SELECT ?name ?city { ?p :livesIn ?city ; :name ?name }', 'bindings'],
      ['CONSTRUCT { ?city :has [ :name ?name ] } { ?p :livesIn ?city ; :name ?name }', 'quads'],
      ['DESCRIBE :person1', 'quads'],
      ['ASK { :person1 :livesIn/:country :country1 }', 'boolean'],
      ['ASK { :person1 :livesIn/:country :country2 }', 'boolean'],
    ]) {
      const result = await federation.query(query);
      assert.equal(result.resultType, resultType);
      const answer = await result.execute();
      assertSameAnswer((await answer.toArray?.()) ?? answer, federation.expected(query));
    }
  });

  test(`initialBindings restrict patterns and reach filters: ${name}`, async (t) => {
    const federation = simulate(t, ...specs);
    const city = bind({ city: factory.namedNode(`${EX}city3`) });
    const select = 'SELECT ?name { ?p :name ?name ; :livesIn ?city }';
    await federation.assertExact(
      select,
      city,
      federation.expected(select.replace('?city', ':city3')),
    );

    const filter = 'SELECT ?p { ?p :name ?name FILTER(?name = ?wanted) }';
    const wanted = bind({ wanted: factory.literal('Name 7') });
    await federation.assertExact(filter, wanted, [{ p: `<${EX}person7>` }]);

    const projected = 'SELECT ?city ?country { ?city :country ?country }';
    await federation.assertExact(projected, city, [
      { city: `<${EX}city3>`, country: `<${EX}country3>` },
    ]);
  });
}

test('variables keep the order of the projection, bound or not', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  const query = 'SELECT ?name ?unbound ?city { ?p :livesIn ?city ; :name ?name }';
  const expected = ['name', 'unbound', 'city'].map((name) => factory.variable(name));
  assert.deepEqual((await (await federation.query(query)).metadata()).variables, expected);
  assert.deepEqual((await federation.assertExact(query)).variables, expected);
});

test('queryTimestamp is the value of NOW()', async (t) => {
  const context = { queryTimestamp: new Date('1999-12-31T12:00:00Z') };
  const query = 'SELECT (YEAR(NOW()) AS ?year) { :person1 :name [] }';
  const year = '"1999"^^<http://www.w3.org/2001/XMLSchema#integer>';
  await simulate(t, ...threeInterfaces()).assertExact(query, context, [{ year }]);
});

test('a query with SERVICE needs no sources', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  const [a, b, c] = federation.servers.map(({ url }) => `SERVICE <${url}>`);
  const query = `SELECT * { ${a} { ?person :name ?name } ${b} { ?person :livesIn ?city }
    ${c} { ?city :country ?country } }`;
  await federation.assertExact(query, { sources: undefined }, federation.expected(JOIN));
});

for (const [query, line, column] of [
  ['SELECT * WHERE {\n  ?s ?p ?o .\n  ?s ?p }', 3, 9],
  ['SELECT *\r\nWHERE { ?s ?p ?o }\r\nLIMIT ten', 3, 7],
  ['SELECT * { ?s ?p "🎻é" ; ) }', 1, 25],
]) {
  test(`a syntax error has its line and column: ${JSON.stringify(query)}`, async (t) => {
    const { engine, context, calls } = simulate(t, ...threeInterfaces());
    await assertFails(engine.queryBindings(query, context()), { code: 'SYNTAX', line, column });
    assert.deepEqual(calls, []);
  });
}

test('an update is refused, even for a lone endpoint', async (t) => {
  const federation = simulate(t, { type: 'sparql', data: names(1) });
  for (const update of ['INSERT DATA { :a :b :c }', 'DELETE WHERE { ?s ?p ?o }', 'drop all']) {
    await assertFails(federation.query(update), { code: 'UPDATE_REFUSED' });
  }
  assert.deepEqual(federation.calls, []);
});

test('a method refuses the wrong query form', async (t) => {
  const { engine, context, calls } = simulate(t, ...threeInterfaces());
  const code = 'WRONG_QUERY_FORM';
  await assertFails(engine.queryBindings('ASK {}', context()), { code });
  await assertFails(engine.queryQuads(PREFIX + NAMES, context()), { code });
  await assertFails(engine.queryBoolean(PREFIX + NAMES, context()), { code });
  assert.deepEqual(calls, []);
});

test('an unknown function is refused by name', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  const running = federation.run('SELECT * { ?p :livesIn ?c FILTER(:near(?c)) }');
  await assertFails(running, { code: 'UNSUPPORTED', message: /example\.org\/near/ });
});

test('a pattern without any source is an error, not an empty answer', async (t) => {
  await assertFails(simulate(t).run(NAMES), { code: 'INVALID_SOURCE', message: /source/ });
});

for (const [option, value] of [
  ['planner', 'fastest'],
  ['httpTimeout', -1],
  ['httpRetryCount', 'many'],
  ['limits', { sources: 'few' }],
]) {
  test(`a bad ${option} is refused by name`, async (t) => {
    const running = simulate(t, ...threeInterfaces()).run(NAMES, { [option]: value });
    await assertFails(running, { code: 'INVALID_OPTION', message: new RegExp(option) });
  });
}
