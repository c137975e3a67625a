import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertSameAnswer, isSubMultiset } from '../support/compare.js';
import { assertIncomplete, PREFIX, range, simulate, triples } from '../support/federation.js';
import {
  BYSTANDER,
  CHOSEN,
  chosen,
  JOIN,
  NAMES,
  names,
  threeInterfaces,
  values,
} from '../support/samples.js';
import { queryOf } from '../support/traffic.js';
import {
  editResults,
  layered,
  partialResult,
  rowCap,
  sortedPagingLimit,
  status,
  unstableOrder,
  when,
  withQuery,
} from './injectors.js';

for (const header of [true, false]) {
  const capped = (cap, data) => ({ type: 'sparql', data, intercept: rowCap(cap, { header }) });
  const label = header ? 'with a header' : 'without a header';

  for (const cap of [1, 2, 7, 50, 100, 119, 120, 121]) {
    test(`a scan of 120 rows is whole under a cap of ${cap}, ${label}`, async (t) => {
      await simulate(t, capped(cap, names(120)), BYSTANDER).assertExact(NAMES);
    });
  }

  for (const cap of [7, 100, 120]) {
    test(`a lone endpoint's 120 rows are whole under a cap of ${cap}, ${label}`, async (t) => {
      await simulate(t, capped(cap, names(120))).assertExact(NAMES);
    });
  }

  for (const planner of ['adaptive', { adaptive: false }]) {
    test(`a bind join is whole when blocks, and single keys, pass the cap, ${label} (${JSON.stringify(planner)})`, async (t) => {
      const fanOut = triples(
        40,
        (i) => `:item${i % 20} :value "more${i}" . :item3 :value "many${i}"`,
      );
      const federation = simulate(t, chosen(20), capped(13, values(21_000) + fanOut));
      await federation.assertExact(CHOSEN, { planner });
    });
  }

  for (const query of [
    'SELECT ?city { ?p :livesIn ?city }',
    'SELECT ?p { ?p :livesIn ?city } ORDER BY DESC(?p) LIMIT 25 OFFSET 3',
    'SELECT ?city (COUNT(*) AS ?n) { ?p :livesIn ?city } GROUP BY ?city',
    'SELECT * { ?p :livesIn ?city OPTIONAL { ?q :livesIn ?city } }',
    'SELECT * { :p0 :next+ ?p }',
  ]) {
    test(`a query that one capped endpoint can answer is whole, ${label}: ${query}`, async (t) => {
      const data = triples(60, (i) => `:p${i} :livesIn :city${i % 20} ; :next :p${i + 1}`);
      await simulate(t, capped(11, data), BYSTANDER).assertExact(query);
      await simulate(t, capped(11, data)).assertExact(query);
    });
  }

  test(`a cap smaller than the number of patterns hides no source, ${label}`, async (t) => {
    const data = threeInterfaces()
      .map((spec) => spec.data)
      .join('');
    await simulate(t, capped(2, data), BYSTANDER).assertExact(JOIN);
  });

  test(`an endpoint that cannot page gives a result marked incomplete, ${label}`, async (t) => {
    const noPaging = when((request) => /OFFSET|ORDER BY/i.test(queryOf(request)), status(400));
    const intercept = layered(noPaging, rowCap(30, { header }));
    const federation = simulate(t, { type: 'sparql', data: names(120), intercept }, BYSTANDER);
    const { rows, stream } = await federation.run(NAMES);
    assertIncomplete(stream, 'TRUNCATED', federation.servers[0].url);
    assert.ok(rows.length >= 29 && isSubMultiset(rows, federation.expected(NAMES)));
  });

  test(`paging does not rely on an order that was not asked for, ${label}`, async (t) => {
    const intercept = layered(rowCap(30, { header }), unstableOrder());
    await simulate(t, { type: 'sparql', data: names(120), intercept }, BYSTANDER).assertExact(
      NAMES,
    );
  });

  test(`a scan goes on past Virtuoso's limit on sorted paging, ${label}`, async (t) => {
    const intercept = layered(sortedPagingLimit(60), rowCap(30, { header }));
    await simulate(t, { type: 'sparql', data: names(200), intercept }, BYSTANDER).assertExact(
      NAMES,
    );
  });

  test(`blank nodes across capped responses are exact or marked, ${label}`, async (t) => {
    const data = triples(40, (i) => `_:b${i % 20} :name "Name ${i}"`);
    const federation = simulate(t, capped(9, data), BYSTANDER);
    const { rows, stream } = await federation.run(NAMES);
    if (stream.complete) assertSameAnswer(rows, federation.expected(NAMES));
    else assert.equal(stream.warnings[0].source, federation.servers[0].url);
  });

  test(`a capped query that only its endpoint understands is marked, ${label}`, async (t) => {
    const service = 'SERVICE <http://vendor.test/ontology#label> { :label :language "en" }';
    const vendor = (request, respond) =>
      respond(withQuery(request, queryOf(request).replace(service, '')));
    const intercept = layered(rowCap(10, { header }), vendor);
    const federation = simulate(t, { type: 'sparql', data: names(30), intercept });
    const [{ url }] = federation.servers;
    const { rows, stream } = await federation.run(`SELECT * { ?p :name ?name ${service} }`);
    assertIncomplete(stream, 'TRUNCATED', url);
    assert.equal(rows.length, 10);
    assert.ok(federation.calls.every((call) => call.url.startsWith(url)));
  });
}

test("a lone endpoint's capped CONSTRUCT is whole or marked", async (t) => {
  const capRows = rowCap(20);
  async function intercept(request, respond) {
    const reply = await capRows(request, respond);
    if (!reply.headers['content-type'].includes('n-triples')) return reply;
    return { ...reply, body: `${reply.body.split('\n').slice(0, 20).join('\n')}\n` };
  }
  const federation = simulate(t, { type: 'sparql', data: names(50), intercept });
  const query = 'CONSTRUCT WHERE { ?p :name ?name }';
  const stream = await federation.engine.queryQuads(PREFIX + query, federation.context());
  const quads = await stream.toArray();
  if (stream.complete) assertSameAnswer(quads, federation.expected(query));
  else assertIncomplete(stream, 'TRUNCATED', federation.servers[0].url);
});

test('detection costs a well-behaved endpoint next to nothing', async (t) => {
  for (const rows of [37, 100, 1000]) {
    const federation = simulate(t, { type: 'sparql', data: names(rows) }, BYSTANDER);
    const [endpoint] = federation.servers;
    await federation.assertExact(NAMES);
    assert.ok(
      endpoint.requests.length <= 2,
      `${endpoint.requests.length} requests for ${rows} rows`,
    );

    federation.reset();
    await federation.assertExact(
      NAMES,
      { sources: [endpoint.source] },
      federation.expected(NAMES, [0]),
    );
    assert.ok(
      endpoint.requests.length <= 2,
      `alone, ${endpoint.requests.length} requests for ${rows} rows`,
    );
  }
});

test('small caps lose nothing, whichever branch of a UNION the endpoint gives first', async (t) => {
  const reverse = editResults(({ results }, _, request) => {
    if (!/ORDER BY/i.test(queryOf(request))) results.bindings.reverse();
  });
  const data = (from) => triples(3, (i) => `:p${from + i} :name "${i}" ; :knows :p${i}, :p3`);
  const federation = simulate(t, ...[0, 1].map((from) => ({ type: 'sparql', data: data(from) })));
  for (const cap of [1, 2, 3, 4]) {
    for (const intercept of [rowCap(cap), layered(rowCap(cap), reverse)]) {
      for (const server of federation.servers) server.intercept = intercept;
      for (const query of [
        'SELECT * { :p1 ?p ?o OPTIONAL { ?o :name ?name } }',
        'SELECT * { :p1 :knows ?o . ?o :name ?name ; :knows ?q }',
      ]) {
        await federation.engine.invalidateHttpCache();
        await federation.assertExact(query);
      }
    }
  }
});

for (const header of [true, false]) {
  test(`one partial response does not mislead later queries about the cap (header: ${header})`, async (t) => {
    const federation = simulate(t, { type: 'sparql', data: names(25) + values(25) }, BYSTANDER);
    const [endpoint] = federation.servers;
    for (const first of ['SELECT * { ?s :value ?v }', 'SELECT * { ?s :value ?v, ?w }']) {
      for (const victim of range(4)) {
        let number = 0;
        const once = when(() => number++ === victim, partialResult(200));
        endpoint.intercept = layered(once, rowCap(10, { header }));
        await federation.engine.invalidateHttpCache();
        await federation.run(first);
        endpoint.intercept = rowCap(10, { header });
        await federation.assertExact(first);
        await federation.assertExact(NAMES);
        await federation.assertExact(
          NAMES,
          { sources: [endpoint.source] },
          federation.expected(NAMES, [0]),
        );
      }
    }
  });
}
