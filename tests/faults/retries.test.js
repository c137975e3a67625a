import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isSubMultiset } from '../support/compare.js';
import { assertFails, INTERFACES, serve, simulate } from '../support/federation.js';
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
import { isProbe, mentioning, pageOf, queryOf, until } from '../support/traffic.js';
import {
  cutAt,
  drop,
  editResults,
  firstAttempts,
  firstRequests,
  layered,
  qleverError,
  stackTrace,
  status,
  when,
} from './injectors.js';

/** Timers and clocks round differently. Waits are only ever bounded from below. */
const ROUNDING = 5;

for (const [name, fault] of Object.entries({
  ...Object.fromEntries([429, 502, 503, 504].map((code) => [`status ${code}`, status(code)])),
  'a dropped connection': drop,
  'a body that breaks off': cutAt(0.8, drop),
  'a body that ends in a stack trace': cutAt(0.8, stackTrace),
})) {
  test(`every request is retried after ${name}`, async (t) => {
    const document = { type: 'file', data: ':person1 :name "From a document" .' };
    const specs = [...threeInterfaces(), document].map((spec) => ({
      ...spec,
      intercept: firstAttempts(1, fault),
    }));
    const stream = await (await serve(t, ...specs)).assertExact(JOIN);
    assert.ok(stream.report().sources.every(({ failures }) => failures > 0));
  });
}

test('retries back off by default', async (t) => {
  const federation = simulate(t, {
    type: 'file',
    data: names(1),
    intercept: firstRequests(2, status(503)),
  });
  await federation.assertExact(NAMES, { httpRetryDelay: undefined });
  const [first, second, third] = federation.servers[0].requests.map(({ start }) => start);
  assert.ok(second - first >= 200 - ROUNDING && third - second >= 400 - ROUNDING);
});

test('httpRetryCount bounds the retries, and the last failure is reported', async (t) => {
  for (const [httpRetryCount, attempts] of [
    [0, 1],
    [2, 3],
    [undefined, 5],
  ]) {
    const federation = simulate(t, { type: 'file', intercept: status(503, 'Overloaded') });
    const [{ url, requests }] = federation.servers;
    const running = federation.run(NAMES, { httpRetryCount });
    await assertFails(running, {
      code: 'HTTP_STATUS',
      status: 503,
      source: url,
      message: /Overloaded/,
    });
    assert.equal(requests.length, attempts);
  }
});

test("Retry-After holds back every request to the host, other queries' too", async (t) => {
  const intercept = firstRequests(1, status(429, 'Slow down', { 'retry-after': '1' }));
  const federation = simulate(t, { type: 'sparql', data: names(3), intercept });
  const first = await federation.query(NAMES);
  const running = first.execute().then((stream) => stream.toArray());
  await until(() => first.progress().sources[0]?.failures > 0);
  await Promise.all([running, federation.assertExact('SELECT * { :person1 ?p ?o }')]);
  const [refused, ...later] = federation.servers[0].requests;
  assert.ok(later.every(({ start }) => start - refused.start >= 1000 - ROUNDING));
});

test('Retry-After may be a date', async (t) => {
  const date = new Date(Date.now() + 1500).toUTCString();
  let retriedAt;
  const refuse = firstRequests(1, status(503, 'Later', { 'retry-after': date }));
  const intercept = layered(refuse, () => void (retriedAt = Date.now()));
  await simulate(t, { type: 'file', data: names(1), intercept }).assertExact(NAMES);
  assert.ok(retriedAt >= Date.parse(date) - ROUNDING);
});

test('a Retry-After of a day is an error, not a wait', { timeout: 30_000 }, async (t) => {
  const intercept = firstRequests(1, status(429, 'Banned', { 'retry-after': '86400' }));
  const federation = simulate(t, { type: 'file', data: names(1), intercept });
  await assertFails(federation.run(NAMES, { signal: t.signal }), {
    code: 'HTTP_STATUS',
    status: 429,
  });
});

const ENDINGS = {
  'a dropped connection': drop,
  'a clean close': () => '',
  "Blazegraph's stack trace": stackTrace,
  "QLever's error": qleverError,
};
const forRows = (fault) => when((request) => !isProbe(request), fault);

for (const [name, ending] of Object.entries(ENDINGS)) {
  for (const results of ['json', 'xml']) {
    test(`${results} results that always end in ${name} are an error`, async (t) => {
      for (const others of [[], [BYSTANDER]]) {
        const intercept = forRows(cutAt(0.7, ending));
        const federation = await serve(
          t,
          { type: 'sparql', results, data: names(200), intercept },
          ...others,
        );
        const stream = await federation.stream(NAMES);
        const rows = [];
        const reading = (async () => {
          for await (const row of stream) rows.push(row);
        })();
        await assertFails(reading, {
          code: ['BAD_RESPONSE', 'NETWORK'],
          source: federation.servers[0].url,
        });
        assert.ok(isSubMultiset(rows, federation.expected(NAMES)), 'no row was repeated');
      }
    });
  }

  test(`after ${name}, a retry in another order neither loses nor repeats a row`, async (t) => {
    for (const others of [[], [BYSTANDER]]) {
      // The rows are reversed, but whatever follows them stays last.
      const reverse = editResults(({ results: { bindings } }) => {
        const count = bindings.filter((row) => JSON.stringify(row).includes('Name ')).length;
        bindings.unshift(...bindings.splice(0, count).reverse());
      });
      const intercept = forRows(
        layered(firstRequests(1, cutAt(0.6, ending)), firstRequests(1, reverse)),
      );
      const data = names(200) + names(100).replaceAll(':person', ':namesake');
      const federation = await serve(t, { type: 'sparql', data, intercept }, ...others);
      await federation.assertExact('SELECT ?name { ?person :name ?name }');
    }
  });
}

test('results that lack only their last bracket are not taken as whole', async (t) => {
  const intercept = async (request, respond) => {
    const reply = await respond();
    return { ...reply, body: reply.body.replace(/\}$|<\/sparql>$/, '') };
  };
  for (const results of ['json', 'xml']) {
    const federation = simulate(t, { type: 'sparql', results, data: names(3), intercept });
    await assertFails(federation.run(NAMES), { code: 'BAD_RESPONSE' });
  }
});

test('a page that always breaks off is an error', async (t) => {
  const intercept = when((request) => pageOf(request) === 2, cutAt(0.95, drop));
  const federation = await serve(t, { type: 'tpf', data: names(250), intercept });
  await assertFails(federation.run(NAMES), {
    code: ['NETWORK', 'BAD_RESPONSE'],
    source: federation.servers[0].url,
  });
});

for (const planner of ['adaptive', { adaptive: false }]) {
  const label = JSON.stringify(planner);

  test(`after 414, brTPF gets smaller blocks (${label})`, async (t) => {
    const federation = await serve(t, chosen(60), {
      type: 'brtpf',
      data: values(9000),
      maxUrlLength: 400,
    });
    await federation.assertExact(CHOSEN, { planner });
    assert.ok(mentioning(federation.servers[1], '/item').some(({ status }) => status === 414));
  });

  test(`after 413, an endpoint gets smaller blocks (${label})`, async (t) => {
    const tooLarge = (request) => queryOf(request).match(/\/item/g)?.length > 6;
    const intercept = when(tooLarge, status(413));
    const federation = await serve(t, chosen(60), {
      type: 'sparql',
      data: values(21_000),
      intercept,
    });
    await federation.assertExact(CHOSEN, { planner });
    assert.ok(federation.servers[1].requests.some(({ status }) => status === 413));
  });
}

test('after 414, an endpoint gets POST', async (t) => {
  for (const specs of [
    threeInterfaces({ sparql: { maxUrlLength: 40 } }),
    [{ type: 'sparql', data: names(3), maxUrlLength: 40 }],
  ]) {
    const federation = await serve(t, ...specs);
    await federation.assertExact(NAMES);
    assert.equal(federation.servers[0].requests.at(-1).method, 'POST');
  }
});

test('a request that cannot be made small enough is an error', async (t) => {
  for (const type of INTERFACES) {
    const intercept = when(
      ({ url, body }) => (url + body).includes('item'),
      status(type === 'sparql' ? 413 : 414),
    );
    const federation = simulate(t, { type, data: values(500), intercept }, BYSTANDER);
    const running = federation.run('SELECT * { :item400 :value ?value }');
    await assertFails(running, { code: 'HTTP_STATUS', source: federation.servers[0].url });
  }
});
