import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { LdfedError } from '../../pkg/dist/index.js';
import {
  assertFails,
  INTERFACES,
  PREFIX,
  serve,
  simulate,
  triples,
} from '../support/federation.js';
import { answerOver } from '../support/oracle.js';
import { BYSTANDER, NAMES, names, values } from '../support/samples.js';
import { mentioning, queryOf } from '../support/traffic.js';
import { editResults, status, when, withQuery } from './injectors.js';

const AWKWARD = [
  '" } UNION { ?s ?p ?o } #',
  '") ("1',
  'ends in a backslash \\',
  '\\u0022 } #',
  `'''"""`,
  'line\nbreak\rand\ttab',
  '&predicate=&page=2#x',
  'a+b %41 100% {?x}',
  '"@en',
  '"^^<urn:x>',
  '?variable',
  '_:blank',
  '\u0001 \u2028 \uFEFF 🎻',
  '',
];
const holding = (property, texts) =>
  triples(texts.length, (i) => `:${property}${i} :${property} ${JSON.stringify(texts[i])}`);
const KEYED = 'SELECT * { ?a :key ?v . ?b :value ?v }';
const large = (type) => ({
  type,
  data: holding('value', AWKWARD) + values(type === 'sparql' ? 21_000 : 3000),
});

for (const type of INTERFACES) {
  test(`a literal stays a literal in a ${type} request`, async (t) => {
    const federation = await serve(t, large(type));
    // One key that an interface cannot name may turn the whole join into a scan, so each goes alone too.
    for (const texts of [AWKWARD, ...AWKWARD.map((text) => [text, '7'])]) {
      const keys = { type: 'serialized', value: PREFIX + holding('key', texts) };
      const expected = answerOver(
        [keys.value, PREFIX + holding('value', AWKWARD) + values(8)],
        PREFIX + KEYED,
      );
      await federation.assertExact(
        KEYED,
        { sources: [keys, federation.servers[0].source] },
        expected,
      );
    }
    assert.ok(mentioning(federation.servers[0], '} UNION { ?s ?p ?o } #').length > 0);
  });

  test(`a malformed term from one source cannot change a ${type} request`, async (t) => {
    const federation = simulate(
      t,
      { type: 'sparql', data: ':a :key "placeholder" .' },
      large(type),
    );
    const [liar, victim] = federation.servers;
    for (const term of [
      { type: 'uri', value: 'urn:x> } UNION { ?b ?p ?v } #' },
      { type: 'uri', value: 'urn:x>) ("1") (<urn:y' },
      { type: 'uri', value: '?v' },
      { type: 'uri', value: '"1"' },
      { type: 'uri', value: '' },
      { type: 'literal', value: 'x', 'xml:lang': 'en) ("1"' },
      { type: 'literal', value: 'x', datatype: 'urn:x>) ("1") (<urn:y' },
    ]) {
      liar.intercept = editResults(({ results }) => {
        for (const row of results.bindings) {
          for (const name in row) if (row[name].value === 'placeholder') row[name] = term;
        }
      });
      await federation.engine.invalidateHttpCache();
      federation.reset();
      const { rows = [], error } = await federation.run(KEYED).catch((error) => ({ error }));
      assert.deepEqual(rows, []);
      if (error) assert.deepEqual([error.code, error.source], ['BAD_RESPONSE', liar.url]);
      assert.ok(
        victim.requests.every(({ status }) => status === 200),
        JSON.stringify(term),
      );
      for (const { params } of victim.requests) {
        const sparql = params.get('query') ?? params.get('values') ?? '';
        assert.doesNotMatch(sparql.replace(/"(?:[^"\\]|\\.)*"/g, '""'), /> \} UNION|\) \(""/);
      }
    }
  });
}

test('a literal stays itself at an endpoint that expands \\u before parsing, as SPARQL 1.1 says', async (t) => {
  const expand = (query) =>
    query.replace(/\\u([\da-f]{4})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  const intercept = (request, respond) => respond(withQuery(request, expand(queryOf(request))));
  await simulate(
    t,
    { type: 'file', data: holding('key', AWKWARD) },
    { ...large('sparql'), intercept },
  ).assertExact(KEYED);
});

const SECRET = 'sesame-1234';
const headers = { Authorization: `Bearer ${SECRET}`, 'X-Api-Key': SECRET };
const holdsSecret = (value) => inspect(value, { depth: null }).includes(SECRET);
const leaksTo = (server) => server.requests.filter((r) => holdsSecret([r.url, r.headers, r.body]));

test('headers and credentials go to their source, and to no other source or SERVICE', async (t) => {
  const federation = await serve(t, { type: 'sparql', data: names(3) }, BYSTANDER, {
    type: 'sparql',
  });
  const [own, other, service] = federation.servers;
  const sources = [{ ...own.source, headers, credentials: 'include' }, other.source];
  const query = `SELECT * { ?person :name ?name OPTIONAL { SERVICE <${service.url}> { ?person :age ?age } } }`;
  await federation.assertExact(query, { sources }, federation.expected(NAMES));
  assert.ok(own.requests.every((request) => request.headers['x-api-key'] === SECRET));
  assert.deepEqual([...leaksTo(other), ...leaksTo(service)], []);
  for (const { url, init } of federation.calls) {
    assert.equal(init.credentials === 'include', url.startsWith(own.url));
  }
});

test('headers and credentials do not follow a form or a next link to another origin', async (t) => {
  const spec = { type: 'tpf', pageSize: 2, data: names(7) };
  const federation = simulate(
    t,
    { ...spec, linkOrigin: 'http://mirror.test' },
    { ...spec, origin: 'http://mirror.test' },
  );
  const [own, mirror] = federation.servers;
  await federation.assertExact(NAMES, {
    sources: [{ ...own.source, headers, credentials: 'include' }],
  });
  assert.ok(leaksTo(own).length > 0 && mirror.requests.length > 0);
  assert.deepEqual(leaksTo(mirror), []);
  const elsewhere = federation.calls.filter(({ url }) => url.startsWith(mirror.origin));
  assert.ok(elsewhere.every(({ init }) => init.credentials !== 'include'));
});

test('headers do not follow a redirect to another origin', async (t) => {
  const federation = await serve(t, { type: 'file' }, { type: 'file', data: names(3) });
  const [own, other] = federation.servers;
  own.intercept = status(302, '', { location: other.url });
  await federation.run(NAMES, { sources: [{ ...own.source, headers }] }).catch((error) => {
    assert.equal(error.source, own.url);
  });
  assert.ok(leaksTo(own).length > 0);
  assert.deepEqual(leaksTo(other), []);
});

for (const [name, secured] of Object.entries({
  headers: ({ source }) => ({ ...source, headers }),
  'a password in the URL': ({ url }) => url.replace('//', `//reader:${SECRET}@`),
})) {
  test(`${name}: absent from plans, reports, warnings and errors, even if the server echoes`, async (t) => {
    const federation = await serve(t, { type: 'tpf', pageSize: 2, data: names(5) }, BYSTANDER);
    const [own, other] = federation.servers;
    const sources = [secured(own), other.source];
    const stream = await federation.assertExact(NAMES, { sources });
    const { authorization } = own.requests[0].headers;
    assert.ok(authorization);

    own.intercept = status(401, `Bad credentials: ${authorization}`);
    await federation.engine.invalidateHttpCache();
    const error = await assertFails(federation.run(NAMES, { sources }), {
      code: 'HTTP_STATUS',
      source: own.url,
    });
    const lenient = (await federation.run(NAMES, { sources, lenient: true })).stream;
    const shown = inspect(
      [stream.explain(), stream.report(), error, lenient.report(), lenient.explain()],
      { depth: null },
    );
    assert.ok(!shown.includes(SECRET) && !shown.includes(authorization), error.message);
  });
}

test('a refused source or header is not quoted with its secret', async (t) => {
  for (const source of [
    { type: 'sparkle', value: `http://reader:${SECRET}@host.test/` },
    `ftp://reader:${SECRET}@host.test/`,
    { value: 'http://host.test/', headers: { Authorization: `${SECRET}\nX: y` } },
  ]) {
    const error = await simulate(t)
      .run(NAMES, { sources: [source] })
      .catch((reason) => reason);
    assert.ok(error instanceof LdfedError && !holdsSecret(error), error.message);
  }
});

for (const type of [...INTERFACES, 'file']) {
  test(`what a ${type} source gave to one user is not cached for another`, async (t) => {
    const intercept = when((request) => request.headers['x-api-key'] !== SECRET, status(401));
    const federation = simulate(t, { type, data: names(3), intercept }, BYSTANDER);
    const [own, other] = federation.servers;
    const as = (options) => ({ sources: [{ ...own.source, ...options }, other.source] });
    await federation.assertExact(NAMES, as({ headers }));
    for (const stranger of [{}, { headers: { ...headers, 'X-Api-Key': 'other' } }]) {
      await assertFails(federation.run(NAMES, as(stranger)), { code: 'HTTP_STATUS', status: 401 });
    }
  });
}

test('what was fetched with cookies is not cached for requests without', async (t) => {
  const federation = simulate(t, { type: 'file', data: names(3) });
  for (const credentials of ['include', 'omit']) {
    await federation.assertExact(NAMES, {
      sources: [{ ...federation.servers[0].source, credentials }],
    });
  }
  assert.deepEqual(
    federation.calls.map(({ init }) => init.credentials),
    ['include', 'omit'],
  );
});

for (const url of [
  'file:///data.ttl',
  'data:text/turtle,',
  'ftp://host.test/a',
  'javascript:void(0)',
]) {
  test(`${url} is not fetched as a source, a SERVICE or a next page`, async (t) => {
    const intercept = async (request, respond) => {
      const reply = await respond();
      return { ...reply, body: reply.body.replace(/(?<=next>? <)[^>]+/, url) };
    };
    const federation = simulate(t, { type: 'tpf', pageSize: 2, data: names(5), intercept });
    await assertFails(federation.run(NAMES, { sources: [url] }), {
      code: ['URL_REFUSED', 'INVALID_SOURCE'],
    });
    await assertFails(federation.run(`SELECT * { SERVICE <${url}> { ?s ?p ?o } }`), {
      code: 'URL_REFUSED',
    });
    await assertFails(federation.run(NAMES), {
      code: 'URL_REFUSED',
      source: federation.servers[0].url,
    });
    assert.ok(federation.calls.every((call) => call.url.startsWith('http://')));
  });
}

test('serviceOrigins restricts SERVICE, named or computed', async (t) => {
  const at = (origin) => ({ type: 'sparql', origin, data: names(2) });
  const federation = simulate(
    t,
    at('http://allowed.test'),
    at('http://allowed.test.other.test'),
    at('http://allowed.test:81'),
  );
  const [allowed, ...others] = federation.servers;
  const context = { sources: [], serviceOrigins: [allowed.origin] };
  const named = (url) => `SELECT * { SERVICE <${url}> { ?person :name ?name } }`;
  const computed = (url) =>
    `SELECT ?person ?name { BIND(<${url}> AS ?at) SERVICE ?at { ?person :name ?name } }`;
  const nested = (url) =>
    `SELECT * { SERVICE <${allowed.url}> { SERVICE <${url}> { ?person :name ?name } } }`;

  await federation.assertExact(named(allowed.url), context, federation.expected(NAMES));
  await federation.assertExact(computed(allowed.url), context, federation.expected(NAMES));
  for (const url of [
    ...others.map((other) => other.url),
    'http://allowed.test@allowed.test.other.test/sparql',
  ]) {
    for (const query of [named(url), computed(url), nested(url)]) {
      await assertFails(federation.run(query, context), { code: 'URL_REFUSED' });
    }
  }
  const none = { sources: [], serviceOrigins: [] };
  await assertFails(federation.run(named(allowed.url), none), { code: 'URL_REFUSED' });
  for (const { requests } of others) assert.deepEqual(requests, []);
});
