// The faults and rules that only a browser has.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { launchBrowser, startEnginePage } from '../support/browser.js';
import { assertSameAnswer } from '../support/compare.js';
import { INTERFACES, PREFIX, serve } from '../support/federation.js';
import { BYSTANDER, JOIN, NAMES, names, threeInterfaces } from '../support/samples.js';
import { isProbe } from '../support/traffic.js';
import {
  cutAt,
  drop,
  firstAttempts,
  firstRequests,
  partialResult,
  rowCap,
  status,
  when,
} from './injectors.js';

let browser, site, page;

before(async () => {
  [browser, site] = await Promise.all([launchBrowser(), startEnginePage()]);
  page = await browser.newPage();
  await page.goto(site.url);
});
after(() => Promise.all([browser.close(), site.close()]));

/** Runs a query on a new engine in the page, and gives `{rows, warnings}` or `{error}`. */
function run(query, context, on = page) {
  async function inPage([query, context]) {
    const { QueryEngine } = await import('/index.js');
    const plain = ({ termType, value, language, datatype }) => ({
      termType,
      value,
      language,
      datatype: { value: datatype?.value },
    });
    try {
      const stream = await new QueryEngine().queryBindings(query, {
        httpRetryDelay: 1,
        ...context,
      });
      const rows = (await stream.toArray()).map((row) =>
        [...row].map(([v, term]) => [v.value, plain(term)]),
      );
      return { rows, warnings: stream.warnings };
    } catch ({ code, source, message }) {
      return { error: { code, source, message } };
    }
  }
  return on.evaluate(inPage, [PREFIX + query, context]);
}

const sourcesOf = ({ servers }) => servers.map(({ source }) => source);

async function assertExact(federation, query, sources = sourcesOf(federation), on = page) {
  const { rows, warnings, error } = await run(query, { sources }, on);
  assert.deepEqual([error, warnings], [undefined, []]);
  assertSameAnswer(rows, federation.expected(query));
}

const preflightsAt = ({ requests }) => requests.filter(({ method }) => method === 'OPTIONS');

test('no request causes a preflight, unless the user adds a header', async (t) => {
  const federation = await serve(t, ...threeInterfaces(), { type: 'file', data: names(1, 99) });
  const [endpoint] = federation.servers;
  await assertExact(federation, JOIN);
  await assertExact(
    federation,
    JOIN,
    federation.servers.map(({ url }) => url),
  );
  const long = `SELECT * { :person1 :name ?o FILTER(?o != "${'x'.repeat(20_000)}") }`;
  await assertExact(federation, long, [endpoint.source]);
  assert.ok(endpoint.requests.some(({ method }) => method === 'POST'));
  assert.deepEqual(federation.servers.flatMap(preflightsAt), []);

  await assertExact(federation, long, [
    { ...endpoint.source, headers: { authorization: 'Bearer x' } },
  ]);
  assert.ok(preflightsAt(endpoint).length > 0);
});

for (const type of [...INTERFACES, 'file', undefined]) {
  test(`a ${type ?? 'bare'} source without CORS is named, with that cause`, async (t) => {
    const federation = await serve(
      t,
      { type: type ?? 'tpf', data: names(3), cors: false },
      BYSTANDER,
    );
    const [{ url }, other] = federation.servers;
    const sources = [{ type, value: url }, other.source];
    const { error } = await run(NAMES, { sources });
    assert.deepEqual([error.code, error.source], ['CORS', url]);
    assert.match(error.message, /Access-Control-Allow-Origin/);

    const { rows, warnings } = await run(NAMES, { sources, lenient: true });
    assertSameAnswer(rows, federation.expected(NAMES, [1]));
    assert.match(warnings[0].message, /CORS/);
  });
}

test('a redirect is followed, but not with headers', async (t) => {
  const federation = await serve(t, { type: 'file' }, { type: 'file', data: names(3) });
  const [moved, target] = federation.servers;
  moved.intercept = when(
    ({ method }) => method === 'GET',
    status(302, '', { location: target.url }),
  );
  const { error } = await run(NAMES, {
    sources: [{ ...moved.source, headers: { 'x-api-key': 'sesame' } }],
  });
  assert.deepEqual([error.code, error.source, target.requests], ['URL_REFUSED', moved.url, []]);
  await assertExact(federation, NAMES, [moved.source]);
});

test('a source that is down is not blamed on CORS', async (t) => {
  const federation = await serve(t, { type: 'sparql', intercept: drop });
  const { error } = await run(NAMES, { sources: sourcesOf(federation) });
  assert.deepEqual([error.code, error.source], ['NETWORK', federation.servers[0].url]);
});

test("a 429 without CORS headers, as Wikidata's proxy sends it, is retried", async (t) => {
  const intercept = firstRequests(2, () => ({ ...status(429)(), cors: false }));
  await assertExact(await serve(t, { type: 'sparql', data: names(3), intercept }), NAMES);
});

test('a body that breaks off is retried', async (t) => {
  const specs = threeInterfaces().map((spec) => ({
    ...spec,
    intercept: firstAttempts(1, cutAt(0.8, drop)),
  }));
  await assertExact(await serve(t, ...specs), JOIN);
});

test('a row cap is repaired though its header is hidden from scripts', async (t) => {
  const endpoint = { type: 'sparql', data: names(60), intercept: rowCap(17, { header: true }) };
  await assertExact(await serve(t, endpoint, BYSTANDER), NAMES);
});

for (const [name, exposeHeaders] of [
  ['exposed', ['X-SQL-State']],
  ['hidden', undefined],
]) {
  test(`a partial result whose header is ${name} is marked`, async (t) => {
    const intercept = when((request) => !isProbe(request), partialResult(200));
    const federation = await serve(
      t,
      { type: 'sparql', data: names(40), intercept, exposeHeaders },
      BYSTANDER,
    );
    const { rows, warnings } = await run(NAMES, { sources: sourcesOf(federation) });
    // With the header hidden, it looks like a row cap, which paging may get round.
    if (!exposeHeaders && warnings.length === 0)
      return assertSameAnswer(rows, federation.expected(NAMES));
    assert.equal(warnings[0].source, federation.servers[0].url);
    assert.match(warnings[0].code, exposeHeaders ? /PARTIAL_RESULT/ : /PARTIAL_RESULT|TRUNCATED/);
  });
}

test('on an https page, an http source is named with that cause, but loopback works', async (t) => {
  // The browser is handed the page itself, so no certificate is needed.
  const secure = await browser.newPage({ permissions: ['local-network-access'] });
  const origin = site.origin.replace('http:', 'https:');
  await secure.route(`${origin}/**`, async (route) => {
    const response = await fetch(route.request().url().replace(origin, site.origin));
    await route.fulfill({
      contentType: response.headers.get('content-type'),
      body: Buffer.from(await response.arrayBuffer()),
    });
  });
  await secure.goto(`${origin}/`);

  const url = 'http://host.test/sparql';
  const { error } = await run(NAMES, { sources: [url] }, secure);
  assert.deepEqual([error.code, error.source], ['MIXED_CONTENT', url]);
  assert.match(error.message, /https/);

  const federation = await serve(t, BYSTANDER);
  await assertExact(federation, NAMES, sourcesOf(federation), secure);
});
