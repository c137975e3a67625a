// The RDF/JS data model, query and stream specifications, with N3.js as the other party.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import N3 from 'n3';
import { BindingsFactory, DataFactory } from '../../pkg/dist/index.js';
import { assertSameAnswer } from '../support/compare.js';
import { EX, PREFIX, simulate } from '../support/federation.js';
import { JOIN, NAMES, threeInterfaces } from '../support/samples.js';
import { pageOf } from '../support/traffic.js';

const XSD = 'http://www.w3.org/2001/XMLSchema#';
const factory = new DataFactory();
const [x, y] = ['x', 'y'].map((name) => N3.DataFactory.variable(name));
const [one, two] = ['1', '2'].map((value) => factory.literal(value));

const sampleTerms = (f) => [
  f.namedNode('a'),
  f.blankNode('a'),
  f.variable('a'),
  f.literal('a'),
  f.literal('a', 'en'),
  f.literal('a', f.namedNode(`${XSD}token`)),
  f.defaultGraph(),
  f.quad(f.namedNode('s'), f.namedNode('p'), f.literal('o')),
  f.quad(f.namedNode('s'), f.namedNode('p'), f.literal('o'), f.namedNode('g')),
];

test("a term equals another library's same term, and no other", () => {
  const theirs = sampleTerms(N3.DataFactory);
  sampleTerms(factory).forEach((term, i) => {
    theirs.forEach((other, j) => {
      assert.equal(term.equals(other), i === j);
      assert.equal(other.equals(term), i === j);
    });
    assert.equal(term.equals(null), false);
    assert.equal(term.equals(undefined), false);
    assert.ok(factory.fromTerm(theirs[i]).equals(term));
  });
  assert.ok(factory.fromQuad(theirs.at(-1)).equals(theirs.at(-1)));
  assert.ok(!factory.blankNode().equals(factory.blankNode()));
});

test('terms in results have the fields of the data model', async (t) => {
  const federation = simulate(t, {
    type: 'file',
    data: '[] :a :b ; :c "d" ; :e "f"@EN-gb ; :g 01 .',
  });
  const { rows } = await federation.run(
    'SELECT * { ?s :a ?iri ; :c ?plain ; :e ?tagged ; :g ?typed }',
  );
  const fields = (name) => {
    const { termType, value, language, datatype } = rows[0].get(name);
    return [termType, value, language, datatype?.value];
  };
  assert.equal(rows[0].get('s').termType, 'BlankNode');
  assert.deepEqual(fields('iri'), ['NamedNode', `${EX}b`, undefined, undefined]);
  assert.deepEqual(fields('plain'), ['Literal', 'd', '', `${XSD}string`]);
  assert.deepEqual(fields('typed'), ['Literal', '01', '', `${XSD}integer`]);
  const langString = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#langString';
  assert.deepEqual(fields('tagged'), ['Literal', 'f', 'en-gb', langString]);
});

const MAKERS = {
  'from the factory': async () =>
    new BindingsFactory().bindings([
      [x, one],
      [y, two],
    ]),
  'from a query': async (t) => {
    const query = 'SELECT ?x ?unbound ?y { VALUES (?x ?y) { ("1" "2") } }';
    return (await simulate(t, { type: 'file' }).run(query)).rows[0];
  },
};

for (const [origin, make] of Object.entries(MAKERS)) {
  test(`Bindings ${origin} can be read`, async (t) => {
    const row = await make(t);
    assert.deepEqual([row.type, row.size], ['bindings', 2]);
    assert.deepEqual([row.has('x'), row.has(y), row.has('unbound')], [true, true, false]);
    assert.deepEqual([row.get('x'), row.get(y), row.get('unbound')], [one, two, undefined]);
    assert.deepEqual([...row.keys()], [factory.variable('x'), factory.variable('y')]);
    assert.deepEqual([...row.values()], [one, two]);
    const visited = [];
    row.forEach((term, variable) => visited.push([variable, term]));
    assert.deepEqual([...row], visited);
    assert.equal(visited.length, 2);
  });

  test(`Bindings ${origin} give changed copies`, async (t) => {
    const row = await make(t);
    const of = (record) => new BindingsFactory().fromRecord(record);
    const assertIs = (bindings, record) => assertSameAnswer([bindings], [record]);
    assertIs(row.set('x', two).set(factory.variable('z'), one), { x: two, y: two, z: one });
    assertIs(row.delete(x), { y: two });
    assertIs(
      row.filter((term, variable) => variable.equals(x) && term.equals(one)),
      { x: one },
    );
    assertIs(
      row.map(() => one),
      { x: one, y: one },
    );
    assertIs(row.merge(of({ y: two, z: one })), { x: one, y: two, z: one });
    assert.equal(row.merge(of({ y: one })), undefined);
    assertIs(
      row.mergeWith((_, other) => other, of({ y: one })),
      { x: one, y: one },
    );
    assertIs(new BindingsFactory().fromBindings(row), { x: one, y: two });
    const others = [of({ y: two, x: one }), of({ x: one }), of({ x: one, y: one }), null];
    assert.deepEqual(
      others.map((other) => row.equals(other)),
      [true, false, false, false],
    );
  });
}

test("'readable' and read() give every row, and 'end' comes once, after them", async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  const stream = await federation.stream(JOIN);
  const rows = [];
  const ends = [];
  stream.on('end', () => ends.push(rows.length));
  stream.on('readable', () => {
    for (let row; (row = stream.read()) !== null;) rows.push(row);
  });
  await once(stream, 'end');
  assert.equal(stream.read(), null);
  await new Promise(setImmediate);
  assertSameAnswer(rows, federation.expected(JOIN));
  assert.deepEqual(ends, [60]);
});

test('an empty result ends, and once() and off() work', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  const empty = await federation.stream('SELECT * { ?s :nothing ?o }');
  await once(empty.on('data', assert.fail), 'end');
  assert.equal(empty.complete, true);

  const stream = await federation.stream(NAMES);
  const counts = { on: 0, once: 0, off: 0 };
  const removed = () => counts.off++;
  stream.on('data', () => counts.on++).once('data', () => counts.once++);
  await once(stream.on('data', removed).off('data', removed), 'end');
  assert.deepEqual(counts, { on: 60, once: 1, off: 0 });
});

test("a failure midway is one 'error' and no 'end'", async (t) => {
  const intercept = (request) => (pageOf(request) >= 3 ? { status: 403 } : undefined);
  const federation = simulate(t, ...threeInterfaces({ tpf: { intercept } }));
  const stream = await federation.stream('SELECT * { ?p :livesIn ?c }');
  const events = [];
  stream.on('end', () => events.push('end')).on('error', ({ code }) => events.push(code));
  await once(
    stream.on('data', () => {}),
    'error',
  );
  await new Promise(setImmediate);
  assert.deepEqual(
    [events, stream.complete, stream.progress().phase],
    [['HTTP_STATUS'], false, 'failed'],
  );
});

test('a stream of quads can be imported by an RDF/JS store', async (t) => {
  const federation = simulate(t, ...threeInterfaces());
  const query = 'CONSTRUCT { ?c :has ?n } { ?p :name ?n ; :livesIn ?c }';
  const store = new N3.Store();
  await once(
    store.import(await federation.engine.queryQuads(PREFIX + query, federation.context())),
    'end',
  );
  assertSameAnswer([...store], federation.expected(query));
});
