import assert from 'node:assert/strict';
import { test } from 'node:test';
import { execute } from './execute.js';
import { contextOf, onEachInterface, PREFIXES, serve } from './federation.js';

const UPDATES = [
  'INSERT DATA { :a :p 1 }',
  'delete where { ?s ?p ?o }',
  '# SELECT\nWITH :g DELETE { ?s :p ?o } INSERT { ?s :q ?o } WHERE { ?s :p ?o }',
  'LOAD :document',
  'CLEAR ALL',
  'CREATE GRAPH :g ; DROP GRAPH :g',
  'COPY :g TO DEFAULT',
];

onEachInterface('an update', (type) => {
  test('is refused before any request', async (t) => {
    const server = serve(t, type, ':a :p 1 .');
    for (const update of UPDATES) {
      const refusal = { code: 'UPDATE_REFUSED', message: /update/i };
      await assert.rejects(execute(PREFIXES + update, contextOf([server])), refusal, update);
    }
    assert.deepEqual(server.requests, []);
  });

  test('in a literal or a comment is only text', async (t) => {
    const query = `${PREFIXES} # CLEAR ALL\nASK { ?s :p "INSERT DATA {}" }`;
    const { answer } = await execute(
      query,
      contextOf([serve(t, type, ':a :p "INSERT DATA {}" .')]),
    );
    assert.equal(answer, true);
  });
});
