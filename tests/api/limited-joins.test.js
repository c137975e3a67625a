// Under a LIMIT, joins put off the requests that are unlikely to be needed. They must lose none.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isSubMultiset } from '../support/compare.js';
import { INTERFACES, simulate, triples } from '../support/federation.js';
import { names } from '../support/samples.js';
import { mentioning, pageOf } from '../support/traffic.js';

const CHAIN = 'SELECT * { ?a a :Start ; :p ?b . ?b :q ?c }';

const endpoints = (...datasets) => datasets.map((data) => ({ type: 'sparql', data }));

/** Too many to be worth reading whole, and first on any page. */
const filler = (count) => triples(count, (i) => `:Filler${i} :p :Filler ; :q :Filler`);

const chains = (count) =>
  triples(count, (i) => `:own${i} a :Start ; :p :via${i} . :via${i} :q ${i}`);

async function assertLimited(federation, query, limit, all = federation.expected(query)) {
  const { stream, rows } = await federation.run(`${query} LIMIT ${limit}`);
  assert.equal(rows.length, Math.min(limit, all.length));
  assert.ok(isSubMultiset(rows, all));
  assert.equal(stream.complete, true);
}

test('keys go first to the endpoint that they came from', async (t) => {
  const works = (own) => triples(3000, (i) => `:${own}${i} a :Work ; :name "Name ${i}"`);
  const federation = simulate(t, ...endpoints(works('left'), works('right'), names(3000)));
  const { rows } = await federation.run('SELECT * { ?w a :Work ; :name ?name } LIMIT 150');
  assert.equal(rows.length, 150);
  assert.deepEqual(mentioning(federation.servers[2], '/left'), []);
});

test('while input is left, a key with a match is not sent to other sources', async (t) => {
  const federation = simulate(
    t,
    { type: 'tpf', data: filler(1000) + chains(80), pageSize: 5 },
    { type: 'tpf', data: filler(1000), pageSize: 5 },
  );
  await assertLimited(federation, CHAIN, 30);
  assert.deepEqual(mentioning(federation.servers[1], '/own'), []);
  assert.deepEqual(mentioning(federation.servers[1], '/via'), []);
});

test('a key without a match goes to the other sources before more input is read', async (t) => {
  const starts = triples(500, (i) => `:own${i} a :Start`);
  const links = triples(500, (i) => `:own${i} :p ${i}`);
  const federation = simulate(
    t,
    { type: 'tpf', data: filler(1000) + starts, pageSize: 5 },
    { type: 'tpf', data: filler(1000) + links, pageSize: 5 },
  );
  await assertLimited(federation, 'SELECT * { ?a a :Start ; :p ?b }', 5);
  assert.equal(Math.max(...federation.servers[0].requests.map(pageOf)), 1);
});

test('a limit that is hard to reach costs little more than no limit', async (t) => {
  const query = 'SELECT * { ?a a :Start ; :p ?b FILTER(STRENDS(STR(?b), "99")) }';
  const requests = async (run) => {
    const federation = simulate(t, { type: 'tpf', data: filler(30_000) + chains(600) });
    await run(federation);
    return federation.servers[0].requests.length;
  };
  const unlimited = await requests((federation) => federation.assertExact(query));
  const limited = await requests((federation) => assertLimited(federation, query, 10));
  assert.ok(limited < 1.5 * unlimited, `${limited} requests, and ${unlimited} without the limit`);
});

for (const home of INTERFACES) {
  for (const other of INTERFACES) {
    test(`keys of a ${home} source that also match at a ${other} one lose no row`, async (t) => {
      const more = triples(150, (i) => `:own${i} :p :via${i + 1} . :via${2 * i} :q "more"`);
      const federation = simulate(
        t,
        { type: home, data: filler(2100) + chains(150), pageSize: 20 },
        { type: other, data: filler(2100) + more, pageSize: 20 },
      );
      const all = federation.expected(CHAIN);
      for (const limit of [1, 40, 200, all.length, 1000]) {
        await assertLimited(federation, CHAIN, limit, all);
      }
    });
  }
}
