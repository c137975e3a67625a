import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertSameAnswer } from '../support/compare.js';
import { assertFails, PREFIX, simulate, triples } from '../support/federation.js';
import { CHOSEN, chosen, NAMES, names, values } from '../support/samples.js';
import { mentioning, pageOf } from '../support/traffic.js';

const editBody = (edit) => async (request, respond) => {
  const reply = await respond();
  return { ...reply, body: edit(reply.body, request) };
};

const behindProxy = { origin: 'https://proxy.test', linkOrigin: 'http://proxy.test' };

for (const [name, options] of Object.entries({
  'controls among the data': {},
  'counts that are far too high': { count: (matches) => matches * 40 },
  'counts that are far too low': { count: (matches) => Math.min(matches, 1) },
  'triples repeated across pages': { overlap: 3 },
  'an empty last page': { emptyLastPage: true },
  'http links behind an https proxy': behindProxy,
  'URLs spelt otherwise than requested': {
    intercept: editBody((body) => body.replace(/%3A|%2F/g, decodeURIComponent)),
  },
  'triples that do not match': {
    intercept: editBody((body) => `${body}\n${PREFIX} :item1 :unasked "noise" .`),
    data: `:item1 :unasked "noise" . ${values(300)}`,
  },
  'all of these at once': { count: (n) => n * 3, overlap: 2, emptyLastPage: true, ...behindProxy },
})) {
  for (const type of ['tpf', 'brtpf']) {
    test(`Java-style ${type}: ${name}`, async (t) => {
      const server = { type, style: 'java', pageSize: 20, data: values(300), ...options };
      const federation = simulate(t, chosen(4), server);
      await federation.assertExact('SELECT * { ?s ?p ?o }');
      await federation.assertExact('SELECT (COUNT(*) AS ?n) { ?s :value ?o }');
      await federation.assertExact('SELECT * { ?s a ?class }');
      await federation.assertExact(CHOSEN);
      await federation.assertExact(CHOSEN, { planner: { adaptive: false } });
    });
  }
}

test('a source that is declared brTPF but ignores `values` still gives the answer', async (t) => {
  for (const planner of ['adaptive', { adaptive: false }]) {
    const federation = simulate(t, chosen(70), { type: 'tpf', data: values(3000) });
    const [outer, inner] = federation.servers;
    const sources = [outer.source, { type: 'brtpf', value: inner.url }];
    await federation.assertExact(CHOSEN, { sources, planner });
    assert.ok(inner.requests.some(({ params }) => params.has('values')));
  }
});

test('a server that ignores `values` is not read whole for every block', async (t) => {
  const federation = simulate(t, chosen(200), { type: 'tpf', data: values(5000) });
  const [outer, inner] = federation.servers;
  const sources = [outer.source, { type: 'brtpf', value: inner.url, blockSize: 10 }];
  await federation.assertExact(CHOSEN, { sources });
  assert.ok(
    inner.requests.length < 300,
    `${inner.requests.length} requests, where a scan takes 50`,
  );
});

test('brTPF gets distinct rows, no UNDEF and no empty block', async (t) => {
  const federation = simulate(t, { type: 'brtpf', pageSize: 5, data: values(500) });
  await federation.assertExact(`SELECT * { ?s :value ?v
    VALUES (?s ?v) { (:item1 UNDEF) (:item1 UNDEF) (:item1 "1") (UNDEF "2") ("literal" "3") } }`);
  assert.deepEqual(mentioning(federation.servers[0], 'UNDEF'), []);
  assert.ok(federation.servers[0].requests.every(({ status }) => status === 200));
});

test('a literal that a Java server cannot read in a request still joins', async (t) => {
  // Its pattern for literals stops at a line break, and it then matches nothing.
  const intercept = (request, respond) => {
    const params = new URLSearchParams(request.params);
    if (params.get('object')?.includes('\n')) params.set('object', '"');
    return respond({ ...request, params });
  };
  const fragment = {
    type: 'tpf',
    style: 'java',
    intercept,
    data: `${values(900)} :x :value "a\\nb" .`,
  };
  const federation = simulate(t, { type: 'sparql', data: ':y :text "a\\nb" .' }, fragment);
  await federation.assertExact('SELECT * { ?y :text ?v . ?x :value ?v }');
});

test('blank nodes that a Java server leaves unskolemised join exactly, or the result is marked', async (t) => {
  const data =
    triples(30, (i) => `:p${i} :address _:a${i}`) + triples(30, (i) => `_:a${i} :city :c${i}`);
  const federation = simulate(t, { type: 'tpf', style: 'java', pageSize: 5, data });
  const query = 'SELECT ?city { :p7 :address [ :city ?city ] }';
  const { rows, stream } = await federation.run(query);
  if (stream.complete) assertSameAnswer(rows, federation.expected(query));
  else assert.equal(stream.warnings[0].code, 'BLANK_NODES');
  assert.deepEqual(mentioning(federation.servers[0], '_:'), []);
});

test('next links need not be numbered', async (t) => {
  const opaque = editBody((body) => body.replace(/page=(\d+)/g, (_, n) => `cursor=c${n * 7}x`));
  const intercept = (request, respond) => {
    const number = request.params.get('cursor')?.slice(1, -1) / 7 || 1;
    const url = request.url.replace(/cursor=\w+/, `page=${number}`);
    return opaque(request, () => respond({ ...request, url, params: new URL(url).searchParams }));
  };
  const federation = simulate(t, { type: 'tpf', pageSize: 5, data: names(32), intercept });
  await federation.assertExact(NAMES);
});

test('a failure past the last page is harmless', async (t) => {
  const intercept = (request) => (pageOf(request) > 4 ? { status: 404 } : undefined);
  const server = { type: 'tpf', pageSize: 5, count: (n) => n * 9, data: names(20), intercept };
  await simulate(t, server).assertExact(NAMES);
});

for (const [name, target] of [
  ['itself', 4],
  ['an earlier page', 2],
  ['the first page', 1],
]) {
  for (const style of ['server.js', 'java']) {
    test(`a ${style} page whose next link leads to ${name} is an error`, async (t) => {
      const intercept = editBody((body, request) =>
        pageOf(request) === 4 ? body.replace('page=5', `page=${target}`) : body,
      );
      const federation = simulate(t, {
        type: 'tpf',
        style,
        pageSize: 5,
        data: names(50),
        intercept,
      });
      await assertFails(federation.run(NAMES), {
        code: 'PAGING_LOOP',
        source: federation.servers[0].url,
      });
    });
  }
}

test('a later page that is empty of controls is an error, not the end', async (t) => {
  const intercept = editBody((body, request) => (pageOf(request) === 3 ? '' : body));
  const federation = simulate(t, { type: 'tpf', pageSize: 5, data: names(50), intercept });
  await assertFails(federation.run(NAMES), {
    code: 'BAD_RESPONSE',
    source: federation.servers[0].url,
  });
});

test('a declared TPF source without a form is an error', async (t) => {
  const federation = simulate(t, { type: 'file', data: names(3) });
  const [{ url }] = federation.servers;
  const running = federation.run(NAMES, { sources: [{ type: 'tpf', value: url }] });
  await assertFails(running, { code: ['BAD_RESPONSE', 'INVALID_SOURCE'], source: url });
});

test('a server that refuses the customary parameter names is driven by its form', async (t) => {
  for (const code of [400, 404, 500]) {
    const intercept = ({ params }) => (params.has('predicate') ? { status: code } : undefined);
    const server = {
      type: 'tpf',
      parameters: ['s', 'p', 'o', 'g'],
      pageSize: 2,
      data: names(5),
      intercept,
    };
    await simulate(t, server).assertExact(NAMES);
  }
});
