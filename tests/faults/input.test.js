// Input as people really give it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertSameAnswer } from '../support/compare.js';
import { assertFails, EX, INTERFACES, PREFIX, serve, simulate } from '../support/federation.js';
import { answerOver } from '../support/oracle.js';
import { BYSTANDER, NAMES, names } from '../support/samples.js';
import { when } from './injectors.js';

const MARK = '\uFEFF';
const DOCUMENT = `${PREFIX}\n# Composers\n:a :name "Dvořák 🎻" .\n:b :name "Satie" .\n`;
const QUERY = `${PREFIX}\n# One composer\nSELECT ?s {\n  ?s :name "Dvořák 🎻"\n}\n`;
const EXPECTED = answerOver([DOCUMENT], QUERY);

for (const [name, save] of Object.entries({
  'a byte-order mark': (text) => MARK + text,
  'CRLF line ends': (text) => text.replaceAll('\n', '\r\n'),
  'CR line ends': (text) => text.replaceAll('\n', '\r'),
  'UTF-8 bytes with a mark': (text) => Buffer.from(MARK + text),
  'UTF-16LE with a mark': (text) => Buffer.from(MARK + text, 'utf16le'),
  'UTF-16BE with a mark': (text) => Buffer.from(MARK + text, 'utf16le').swap16(),
})) {
  test(`a query in ${name} gives the same answer`, async (t) => {
    for (const type of ['sparql', 'tpf']) {
      const { engine, context } = simulate(t, { type, data: DOCUMENT });
      assertSameAnswer(
        await (await engine.queryBindings(save(QUERY), context())).toArray(),
        EXPECTED,
      );
    }
  });

  test(`a document in ${name} gives the same answer`, async (t) => {
    const body = save(DOCUMENT);
    const federation = simulate(t, {
      type: 'file',
      intercept: () => ({ headers: { 'content-type': 'text/turtle' }, body }),
    });
    const [{ source, url }] = federation.servers;
    const asText = typeof body === 'string' ? [{ type: 'serialized', value: body }] : [];
    for (const given of [source, url, ...asText]) {
      await federation.engine.invalidateHttpCache();
      await federation.assertExact(QUERY, { sources: [given] }, EXPECTED);
    }
  });
}

test('text in a legacy code page is refused, not misread', async (t) => {
  const body = Buffer.from(`${PREFIX} :a :name "Fauré" .`, 'latin1');
  const federation = simulate(t, {
    type: 'file',
    intercept: () => ({ headers: { 'content-type': 'text/turtle' }, body }),
  });
  await assertFails(federation.run(NAMES), { code: ['BAD_RESPONSE', 'SYNTAX'], message: /UTF-8/ });
  const query = Buffer.from('SELECT * { ?s ?p "Fauré" }', 'latin1');
  await assertFails(federation.engine.query(query, federation.context()), {
    code: 'SYNTAX',
    message: /UTF-8/,
  });
});

test('results that begin with a byte-order mark are read', async (t) => {
  const intercept = async (request, respond) => {
    const reply = await respond();
    return { ...reply, body: MARK + reply.body };
  };
  const specs = [{ type: 'sparql' }, { type: 'sparql', results: 'xml' }, { type: 'tpf' }];
  await simulate(
    t,
    ...specs.map((spec, i) => ({ ...spec, data: names(1, i), intercept })),
  ).assertExact(NAMES);
});

for (const mediaType of ['text/plain; charset=utf-8', 'application/octet-stream']) {
  for (const path of ['/data.ttl', '/data']) {
    test(`a document at ${path}, served as ${mediaType}, is read`, async (t) => {
      const federation = simulate(t, { type: 'file', data: names(3), mediaType, path });
      await federation.assertExact(NAMES, { sources: [federation.servers[0].url] });
      await federation.assertExact(NAMES);
    });
  }
}

for (const type of [...INTERFACES, 'file']) {
  const spec = { type, pageSize: 2, data: names(5) };
  const assertReadsAs = async (federation, value) => {
    for (const source of [value, { type, value }]) {
      await federation.engine.invalidateHttpCache();
      await federation.assertExact(NAMES, { sources: [source, federation.servers[1].source] });
    }
  };

  test(`a ${type} URL may have spaces around it, or a fragment`, async (t) => {
    const federation = await serve(t, spec, BYSTANDER);
    await assertReadsAs(federation, ` \t${federation.servers[0].url} \r\n`);
    await assertReadsAs(federation, `${federation.servers[0].url}#dataset`);
  });

  test(`a ${type} URL may have a query string`, async (t) => {
    const federation = await serve(t, spec, BYSTANDER);
    const [{ url, requests }] = federation.servers;
    await assertReadsAs(federation, `${url}?tenant=a%20b`);
    // A fragment server's form says where later requests go.
    const kept = type.endsWith('tpf') ? requests.slice(0, 1) : requests;
    assert.ok(kept.every(({ params }) => params.get('tenant') === 'a b'));
  });

  test(`a ${type} URL may redirect`, async (t) => {
    const intercept = when(
      ({ url }) => url.includes('/old'),
      ({ url }) => ({ status: 301, headers: { location: url.replace('/old', '') } }),
    );
    const federation = await serve(t, { ...spec, intercept }, BYSTANDER);
    const [{ url, origin }] = federation.servers;
    await assertReadsAs(federation, url.replace(origin, `${origin}/old`));
  });

  test(`a ${type} source listed twice counts once`, async (t) => {
    const federation = await serve(t, {
      ...spec,
      skolemPrefix: 'genid:',
      data: `${names(5)} [] :name "Blank" .`,
    });
    const [{ url, source }] = federation.servers;
    const query = 'SELECT ?name { ?person :name ?name }';
    await federation.assertExact(query, { sources: [source, source] });
    await federation.assertExact(query, { sources: [source, ` ${url}`] });
  });
}

test('a long query survives a redirect, which turns POST into GET', async (t) => {
  const intercept = when(
    ({ url }) => url.includes('/old'),
    ({ url }) => ({ status: 301, headers: { location: url.replace('/old', '/sparql') } }),
  );
  const federation = await serve(t, { type: 'sparql', data: names(3), intercept });
  const sources = [{ type: 'sparql', value: `${federation.servers[0].origin}/old` }];
  await federation.assertExact(`SELECT * { ?s :name ?o FILTER(?o != "${'x'.repeat(20_000)}") }`, {
    sources,
  });
});

test("a fragment's own URL stands for its dataset", async (t) => {
  const federation = simulate(t, { type: 'tpf', pageSize: 2, data: `${names(5)} :a :age 1 .` });
  const sources = [`${federation.servers[0].url}?predicate=${encodeURIComponent(`${EX}age`)}`];
  await federation.assertExact('SELECT * { ?s ?p ?o }', { sources });
});

for (const [name, query, line, column, message] of [
  ['curly quotes', 'SELECT * {\n  ?s ?p “Satie” }', 2, 9, /curly|typographic/i],
  ['a no-break space', 'SELECT * {\n  ?s\u00A0?p ?o }', 2, 5, /no-break space/i],
  [
    'an undeclared prefix',
    'SELECT * {\n  ?s foaf:name ?o }',
    2,
    6,
    /prefix[^]*foaf|foaf[^]*prefix/i,
  ],
]) {
  test(`${name} in a query: the message has the cause and the place`, async (t) => {
    const { engine, context } = simulate(t, BYSTANDER);
    await assertFails(engine.queryBindings(query, context()), {
      code: 'SYNTAX',
      line,
      column,
      message,
    });
  });

  test(`${name} in a document: the message has the cause and the place`, async (t) => {
    const value = query
      .replace('SELECT * {', '')
      .replace('?s', '[]')
      .replace(/\?[po]/g, '<urn:x>')
      .replace('}', '.');
    const running = simulate(t).run(NAMES, {
      sources: [{ type: 'serialized', value, mediaType: 'text/turtle' }],
    });
    await assertFails(running, {
      code: ['SYNTAX', 'BAD_RESPONSE'],
      source: 'serialized:1',
      line,
      message,
    });
  });
}

test('curly quotes and no-break spaces are fine in strings and comments', async (t) => {
  const federation = simulate(t, { type: 'tpf', data: ':a :name "“A\u00A0B”" .' });
  await federation.assertExact('SELECT * { ?s :name "“A\u00A0B”" } # “x”\u00A0foaf:name');
});

for (const [name, source, message] of [
  ['a URL with no scheme', 'host.test/sparql', /host\.test\/sparql[^]*(scheme|https:\/\/)/],
  [
    'a host and port with no scheme',
    'host.test:8890/sparql',
    /host\.test:8890[^]*(scheme|https?:\/\/)/,
  ],
  ['an unknown type', { type: 'sparkle', value: 'http://host.test/' }, /sparkle[^]*sparql/],
  ['no value', { type: 'sparql', url: 'http://host.test/' }, /value/],
  ['an empty URL', '  ', /URL/],
]) {
  test(`a source with ${name} is refused with the cause and its place, even with lenient`, async (t) => {
    const federation = simulate(t, BYSTANDER);
    const running = federation.run(NAMES, {
      sources: [federation.servers[0].source, source],
      lenient: true,
    });
    const error = await assertFails(running, { code: 'INVALID_SOURCE', message });
    assert.match(error.message, /sources\[1\]|source 2|host\.test/i);
    assert.deepEqual(federation.calls, []);
  });
}
