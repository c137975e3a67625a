import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fetchOf } from '../servers/index.js';
import { assertSameAnswer } from '../support/compare.js';
import { execute } from './execute.js';
import {
  assertAnswer,
  contextOf,
  onEachInterface,
  padding,
  PREFIXES,
  sentTo,
  serve,
  solutions,
} from './federation.js';

onEachInterface('SERVICE', (type) => {
  function setUp(t, options) {
    const local = serve(t, 'tpf', ':a :kind :thing ; :value 0 . :b :kind :thing .');
    const remote = serve(
      t,
      type,
      `:a :value 1, 2 . :c :value 3 . ${padding(':value', 150)}`,
      options,
    );
    return { remote, context: { ...contextOf([local]), fetch: fetchOf(local, remote) } };
  }
  const join = (service) => `SELECT * { ?s :kind :thing ${service} { ?s :value ?v } }`;
  const joined = '(?s ?v) { (:a 1) (:a 2) }';
  const down = { intercept: () => ({ status: 500, body: 'out of order' }) };

  test('sees its own data only, and is sent the bindings', async (t) => {
    const { remote, context } = setUp(t);
    await assertAnswer(context, join(`SERVICE <${remote.url}>`), joined);
    if (type !== 'file') assert.ok(sentTo(remote).some((text) => text.includes('example.org/a')));
  });

  test('adds nothing to the patterns outside it', async (t) => {
    const { remote, context } = setUp(t);
    const query = `SELECT ?v { SERVICE <${remote.url}> { :c :value 3 } ?s :value ?v }`;
    await assertAnswer(context, query, '?v { 0 }');
  });

  test('needs no sources', async (t) => {
    const { remote, context } = setUp(t);
    const query = `SELECT * { SERVICE <${remote.url}> {
      SELECT ?s (SUM(?v) AS ?sum) { ?s :value ?v FILTER isNumeric(?v) } GROUP BY ?s } }`;
    await assertAnswer({ fetch: context.fetch }, query, '(?s ?sum) { (:a 3) (:c 3) }');
  });

  test('works under OPTIONAL, with duplicate left rows', async (t) => {
    const { remote, context } = setUp(t);
    await assertAnswer(
      context,
      `SELECT * { VALUES ?s { :c :c :b } OPTIONAL { SERVICE <${remote.url}> { ?s :value ?v } } }`,
      '(?s ?v) { (:c 3) (:c 3) (:b UNDEF) }',
    );
  });

  test('does not show outer variables to its filters', async (t) => {
    const { remote, context } = setUp(t);
    const service = `SERVICE <${remote.url}> { :c :value ?v FILTER (!BOUND(?s)) }`;
    await assertAnswer(context, `SELECT ?s { ?s :kind :thing ${service} }`, '?s { :a :b }');
  });

  test('takes its address from a variable', async (t) => {
    const { remote, context } = setUp(t);
    const query = `SELECT ?v { VALUES ?at { <${remote.url}> } SERVICE ?at { :a :value ?v } }`;
    await assertAnswer(context, query, '?v { 1 2 }');
  });

  test('that fails is an error that names it', async (t) => {
    const { remote, context } = setUp(t, down);
    await assert.rejects(execute(PREFIXES + join(`SERVICE <${remote.url}>`), context), {
      code: 'HTTP_STATUS',
      source: remote.url,
    });
  });

  test('SILENT changes nothing while the service works', async (t) => {
    const { remote, context } = setUp(t);
    await assertAnswer(context, join(`SERVICE SILENT <${remote.url}>`), joined);
  });

  test('SILENT that fails gives one empty solution, and a warning', async (t) => {
    const { remote, context } = setUp(t, down);
    const query = PREFIXES + join(`SERVICE SILENT <${remote.url}>`);
    const { answer, warnings } = await execute(query, context);
    assertSameAnswer(answer, solutions('?s { :a :b }'));
    assert.deepEqual(
      warnings.map(({ code, source }) => ({ code, source })),
      [{ code: 'SERVICE_FAILED', source: remote.url }],
    );
  });
});

test('SERVICE takes the interface of a source that is declared with its URL', async (t) => {
  const remote = serve(t, 'brtpf', `:a :value 1 . :b :value 2 . ${padding(':value')}`);
  const query = `SELECT ?v { VALUES ?s { :a :b } SERVICE <${remote.url}> { ?s :value ?v } }`;
  await assertAnswer(contextOf([remote]), query, '?v { 1 2 }');
  assert.ok(remote.requests.some(({ params }) => params.has('values')));
});
