import assert from 'node:assert/strict';
import { test } from 'node:test';
import { toQuads } from '../servers/rdf.js';
import { difference } from '../support/compare.js';
import { EXACT_PLANNERS, execute } from './execute.js';
import {
  assertAnswer,
  contextOf,
  federate,
  INTERFACES,
  onEachInterface,
  padding,
  PREFIXES,
  repeat,
  sentTo,
  serve,
  solutions,
} from './federation.js';

// Fragment servers show their blank nodes as `genid:` IRIs, which belong to that server.
const SKOLEMISED = { skolemPrefix: 'genid:' };
const CHAIN = 'SELECT ?s ?o { ?s :p ?x . ?x :q ?o }';

onEachInterface('blank nodes', (type) => {
  test('with equal labels in two sources never join', async (t) => {
    const { answers } = federate(t, type, [':a :p _:x .', '_:x :q 1 .'], SKOLEMISED);
    await answers(CHAIN, []);
    await answers('SELECT ?s { ?s :p ?x MINUS { ?x :q ?o } }', '?s { :a }');
  });

  test('with equal labels in two sources are two nodes', async (t) => {
    const { answers } = federate(t, type, ['_:x :q 1 .', '_:x :q 1 .'], SKOLEMISED);
    await answers('SELECT (COUNT(DISTINCT ?x) AS ?n) { ?x :q 1 }', '?n { 2 }');
  });

  test('join within their source, also when another matches the same patterns', async (t) => {
    const data = [':a :p _:x, :y . _:x :q 1 .', ':b :p _:x . _:x :q 2 . :y :q 3 .'];
    const { answers } = federate(t, type, data, SKOLEMISED);
    await answers(CHAIN, '(?s ?o) { (:a 1) (:b 2) (:a 3) }');
  });

  test('join within their source when bindings are sent', async (t) => {
    const data = [`:a :p _:x, :y . _:x :q 1 . ${padding(':q')}`, `:y :q 3 . ${padding(':q')}`];
    const { answers } = federate(t, type, data, SKOLEMISED);
    await answers(CHAIN, '(?s ?o) { (:a 1) (:a 3) }');
  });

  test('join under OPTIONAL and NOT EXISTS', async (t) => {
    const data = [':a :p _:x . _:x :q 1 . :b :p _:y .', ':c :p :z . :z :q 2 .'];
    const { answers } = federate(t, type, data, SKOLEMISED);
    await answers(
      'SELECT ?s ?o { ?s :p ?x OPTIONAL { ?x :q ?o } }',
      '(?s ?o) { (:a 1) (:b UNDEF) (:c 2) }',
    );
    await answers('SELECT ?s { ?s :p ?x FILTER NOT EXISTS { ?x :q ?o } }', '?s { :b }');
  });

  test('of another source are never sent', async (t) => {
    for (const holder of INTERFACES) {
      const target = serve(t, type, `:y :q 1 . ${padding(':q')}`);
      const context = contextOf([serve(t, holder, ':a :p _:secret, :y .', SKOLEMISED), target]);
      await assertAnswer(context, CHAIN, '(?s ?o) { (:a 1) }');
      const named = sentTo(target).filter((text) => /_:|secret/.test(text));
      assert.deepEqual(named, [], `from ${holder}`);
    }
  });
});

test('a blank node in a CONSTRUCT template is new for each row', async (t) => {
  await federate(t, 'tpf', [':a :p 1 .', ':a :p 2 .']).answers(
    'CONSTRUCT { ?s :has [ :value ?o ] } { ?s :p ?o }',
    toQuads(`${PREFIXES} :a :has [ :value 1 ], [ :value 2 ] .`),
  );
});

/** Each planner gives the answer, or says that blank nodes of `server` kept it from doing so. */
async function assertExactOrMarked(context, server, query, expected) {
  for (const [name, planner] of Object.entries(EXACT_PLANNERS)) {
    const { answer, warnings, result } = await execute(PREFIXES + query, { ...context, planner });
    if (warnings.length === 0)
      assert.equal(difference(answer, solutions(expected)), undefined, name);
    for (const { code, source } of warnings) {
      assert.deepEqual({ code, source }, { code: 'BLANK_NODES', source: server.url });
    }
    assert.equal(result.progress().complete, warnings.length === 0);
  }
}

test("a path through an endpoint's blank nodes and another source is never silently cut", async (t) => {
  const endpoint = serve(t, 'sparql', ':a :p _:x . _:x :p _:y . _:y :p :b . :c :p [ :p :d ] .');
  const context = contextOf([endpoint, serve(t, 'tpf', ':b :p :c .')]);
  const query = 'SELECT ?o { :a :p+ ?o FILTER isIRI(?o) }';
  await assertExactOrMarked(context, endpoint, query, '?o { :b :c :d }');
});

test("an endpoint's blank node that spans responses is never silently counted twice", async (t) => {
  const endpoint = serve(
    t,
    'sparql',
    repeat(12, (i) => `_:x :p ${i} ; :q ${i} .`),
  );
  const context = contextOf([endpoint, serve(t, 'tpf', ':a :p 1 ; :q 1 .')]);
  for (const where of ['?x :p ?o', '{ ?x :p 1 } UNION { ?x :q 1 }']) {
    const query = `SELECT (COUNT(DISTINCT ?x) AS ?n) { ${where} }`;
    await assertExactOrMarked(context, endpoint, query, '?n { 2 }');
  }
});

onEachInterface(
  'blank nodes that a fragment server leaves as they are',
  (type) => {
    test('are never sent back to it, and a join through them is never silently lost', async (t) => {
      const server = serve(t, type, `:a :p _:x . _:x :q 1 . ${padding(':q')}`, { style: 'java' });
      await assertExactOrMarked(contextOf([server]), server, CHAIN, '(?s ?o) { (:a 1) }');
      assert.deepEqual(
        sentTo(server).filter((text) => text.includes('_:')),
        [],
      );
    });
  },
  ['tpf', 'brtpf'],
);
