// What the default planner saves, as the servers see it. Every answer is checked too.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertSameAnswer, isSubMultiset } from '../support/compare.js';
import { assertIncomplete, range, simulate, triples } from '../support/federation.js';
import { CHOSEN, chosen, NAMES, names, values } from '../support/samples.js';
import { isProbe, mentioning } from '../support/traffic.js';

const endpoints = (...datasets) => datasets.map((data) => ({ type: 'sparql', data }));

/** Counts the names in the responses of a federation's servers. */
function countNamesSent(federation) {
  const sent = { names: 0 };
  for (const server of federation.servers) {
    server.intercept = async (request, respond) => {
      const reply = await respond();
      sent.names += reply.body.match(/"Name \d+"/g)?.length ?? 0;
      return reply;
    };
  }
  return sent;
}

test('an endpoint gets one probe for all patterns, those of OPTIONAL and UNION included', async (t) => {
  const person = (i) =>
    `:p${i} :name "${i}" ; :age ${i} ; :knows :p${(i + 1) % 20} ; :mail "m${i}"`;
  const federation = simulate(
    t,
    ...endpoints(
      triples(10, person),
      triples(10, (i) => person(i + 10)),
    ),
  );
  await federation.assertExact(`SELECT * { ?p :knows ?q . ?q :name ?name
    OPTIONAL { ?q :age ?age } { ?p :mail ?contact } UNION { ?p :phone ?contact } }`);
  for (const { requests } of federation.servers) assert.equal(requests.filter(isProbe).length, 1);
});

test("a fragment's first page is probe and data at once", async (t) => {
  const federation = simulate(
    t,
    ...[0, 50].map((from) => ({ type: 'tpf', data: names(50, from) })),
  );
  await federation.assertExact(NAMES);
  for (const server of federation.servers) assert.equal(mentioning(server, '/name').length, 1);
});

test('a star over endpoints with one vocabulary takes one bind request each, and is exact', async (t) => {
  // Each entity has its properties spread over both endpoints.
  const spread = (half) =>
    triples(3000, (i) =>
      ['a', 'b', 'c']
        .map((p, k) => `:${(i + k) % 2 === half ? 'item' : 'other'}${i} :${p} ${i}`)
        .join(' . '),
    );
  const federation = simulate(t, chosen(4), ...endpoints(spread(0), spread(1)));
  await federation.assertExact('SELECT * { ?s a :Chosen ; :a ?a ; :b ?b ; :c ?c }');
  for (const server of federation.servers.slice(1))
    assert.equal(mentioning(server, '/item').length, 1);
});

test('blocks grow, and each key is sent once', async (t) => {
  const outer = { type: 'sparql', data: triples(3000, (i) => `:order${i} :of :item${i % 1000}`) };
  const federation = simulate(t, outer, ...endpoints(values(40_000)));
  await federation.assertExact('SELECT * { ?order :of ?s . ?s :value ?value }');
  const blocks = mentioning(federation.servers[1], '/item').map(({ params }) =>
    params.get('query').match(/\/item\d+/g),
  );
  assert.equal(blocks.flat().length, 1000);
  assert.ok(blocks.length < 1000 / 50, `${blocks.length} blocks`);
  assert.ok(blocks[0].length < Math.max(...blocks.map(({ length }) => length)));
});

test('one join binds at the large source and scans the small one', async (t) => {
  const inner = [
    { type: 'brtpf', data: values(20_000, 'large') },
    { type: 'tpf', data: values(150, 'small') },
  ];
  const federation = simulate(t, chosen(60), ...inner);
  await federation.assertExact(CHOSEN);
  const [, large, small] = federation.servers;
  assert.ok(
    mentioning(large, '/item').length > 0 && large.requests.length < 15,
    `${large.requests.length} requests`,
  );
  assert.ok(small.requests.length < 10, `${small.requests.length} requests`);
});

test('a bind join switches to a scan when far more bindings come than were estimated', async (t) => {
  const underestimated = {
    ...chosen(1000),
    type: 'tpf',
    count: (matches) => Math.min(matches, 2),
    pageSize: 5,
  };
  const federation = simulate(t, underestimated, { type: 'tpf', data: values(2000) });
  await federation.assertExact(CHOSEN);
  const inner = federation.servers[1];
  assert.ok(mentioning(inner, '/item').length > 0, 'it began by binding');
  assert.ok(
    inner.requests.length < 100,
    `${inner.requests.length} requests, where a scan takes 20`,
  );
});

test('a large subquery waits for bindings, and is never scanned', async (t) => {
  const federation = simulate(
    t,
    chosen(3),
    ...endpoints(triples(20_000, (i) => `:item${i} :name "Name ${i}"`)),
  );
  const sent = countNamesSent(federation);
  await federation.assertExact('SELECT * { ?s :name ?name { SELECT ?s { ?s a :Chosen } } }');
  assert.ok(sent.names < 1000, `${sent.names} names were sent`);
});

test('a filter is pushed down to endpoints', async (t) => {
  const federation = simulate(t, ...endpoints(names(2000), names(2000, 1000)));
  const sent = countNamesSent(federation);
  await federation.assertExact('SELECT * { ?p :name ?name FILTER(STRENDS(?name, "777")) }');
  assert.ok(sent.names < 400, `${sent.names} names were sent`);
});

test('a limit is pushed down to endpoints that overlap', async (t) => {
  const federation = simulate(t, ...endpoints(names(2000), names(2000)));
  const sent = countNamesSent(federation);
  const { rows, stream } = await federation.run(`${NAMES} LIMIT 20 OFFSET 5`);
  assert.deepEqual([rows.length, stream.complete], [20, true]);
  assert.ok(isSubMultiset(rows, federation.expected(NAMES)));
  assert.ok(sent.names < 400, `${sent.names} names were sent`);
});

test('a key that comes again after its rows were let go still finds its matches', async (t) => {
  const orders = triples(36_000, (i) => `:order${i} :of :item${i % 12_000}`);
  const federation = simulate(t, ...endpoints(orders, values(9000), values(12_000, 'too')));
  const query = 'SELECT (COUNT(*) AS ?n) { ?order :of ?s OPTIONAL { ?s :none ?x } ?s :value ?v }';
  await federation.assertExact(query);
});

const COUNT = 'SELECT (COUNT(?name) AS ?n) (MAX(?name) AS ?last) { ?p :name ?name }';

test('an aggregate is pushed down to the only endpoint that has its data', async (t) => {
  const federation = simulate(t, ...endpoints(names(2000), values(5)));
  const sent = countNamesSent(federation);
  await federation.assertExact(COUNT);
  assert.ok(sent.names < 400, `${sent.names} names were sent`);
});

test('counts are not added up over endpoints that overlap', async (t) => {
  await simulate(t, ...endpoints(names(200), names(200, 100))).assertExact(COUNT);
});

test('a subexpression that occurs twice is fetched once', async (t) => {
  const federation = simulate(
    t,
    { type: 'tpf', pageSize: 10, data: names(50) },
    ...endpoints(names(50, 50)),
  );
  const sent = countNamesSent(federation);
  await federation.assertExact('SELECT * { { ?a :name ?b } UNION { ?c :name ?d } }');
  const urls = federation.calls.map(({ url }) => url);
  assert.equal(new Set(urls).size, urls.length);
  // The page that has the form shows ten names too.
  assert.ok(sent.names <= 110, `${sent.names} names were sent, of 100`);
});

test('requests grow no faster than the number of endpoints', async (t) => {
  const perSource = [];
  for (const size of [4, 16]) {
    const shard = (k) =>
      triples(30, (i) => `:p${k}_${i} :name "${k}.${i}" ; :knows :p${(k + 1) % size}_${i}`);
    const federation = simulate(t, ...endpoints(...range(size).map(shard)));
    await federation.assertExact('SELECT * { ?p :name "0.7" ; :knows ?q . ?q :name ?name }');
    perSource.push(federation.calls.length / size);
  }
  assert.ok(perSource[1] <= perSource[0], String(perSource));
});

// Both endpoints pass Lusail's check, yet half of the join's rows cross between them.
const CROSSING = endpoints(':a1 :p :b . :b :q :c1 .', ':a2 :p :b . :b :q :c2 .');
const CHAIN = 'SELECT * { ?x :p ?y . ?y :q ?z }';

test('locality is not assumed by default', async (t) => {
  await simulate(t, ...CROSSING).assertExact(CHAIN);
});

test('locality grouping joins within each endpoint, and marks the result', async (t) => {
  const federation = simulate(t, ...CROSSING);
  const { rows, stream } = await federation.run(CHAIN, { planner: { localityGrouping: true } });
  assertSameAnswer(
    rows,
    [0, 1].flatMap((index) => federation.expected(CHAIN, [index])),
  );
  assert.equal(assertIncomplete(stream, 'LOCALITY_ASSUMED').density, 4 / 5);
});
