// Small made-up federations, and assertions on what the engine makes of them.
import assert from 'node:assert/strict';
import { LdfedError, QueryEngine } from '../../pkg/dist/index.js';
import { createSource, fetchOf, startSource } from '../servers/index.js';
import { assertSameAnswer } from './compare.js';
import { answerOver } from './oracle.js';

export const EX = 'http://example.org/';
/** Valid in SPARQL and in Turtle. It takes no line of its own. */
export const PREFIX = `PREFIX : <${EX}> `;
export const INTERFACES = ['sparql', 'tpf', 'brtpf'];

export const range = (length) => Array.from({ length }, (_, index) => index);

/** Turtle with `statement(0)`, `statement(1)` and so on. */
export const triples = (count, statement) =>
  range(count)
    .map((index) => `${statement(index)} .\n`)
    .join('');

/**
 * Starts a server for each `{type, data, ...options}` until the test `t` ends.
 * Data and queries get PREFIX, and retries do not wait.
 */
export async function serve(t, ...specs) {
  const servers = await Promise.all(specs.map((spec) => startSource(spec.type, prefixed(spec))));
  return federationOf(t, specs, servers, fetch);
}

/** The same without sockets: nothing but these servers can be reached. */
export function simulate(t, ...specs) {
  const servers = specs.map((spec) => createSource(spec.type, prefixed(spec)));
  return federationOf(t, specs, servers, fetchOf(servers));
}

const prefixed = (spec) => ({ ...spec, data: PREFIX + (spec.data ?? '') });

function federationOf(t, specs, servers, transport) {
  t.after(() => Promise.all(servers.map((server) => server.close())));
  // The engine keeps a cache for each `fetch`, so every query must get the same one.
  function recordingFetch(url, init) {
    federation.calls.push({ url, init });
    return transport(url, init);
  }
  const federation = {
    servers,
    engine: new QueryEngine(),
    /** The engine's calls of `fetch`, as `{url, init}`. They are known before a server hears. */
    calls: [],

    context: (overrides) => ({
      sources: servers.map((server) => server.source),
      httpRetryDelay: 1,
      fetch: recordingFetch,
      ...overrides,
    }),

    /** The answer over the merge of all the servers' data, or of those at `indexes`. */
    expected(query, indexes = range(specs.length)) {
      const datasets = indexes.map((index) => prefixed(specs[index]).data);
      return answerOver(datasets, PREFIX + query);
    },

    query: (query, context) => federation.engine.query(PREFIX + query, federation.context(context)),

    stream: (query, context) =>
      federation.engine.queryBindings(PREFIX + query, federation.context(context)),

    async run(query, context) {
      const stream = await federation.stream(query, context);
      return { stream, rows: await stream.toArray() };
    },

    /** Asserts that the answer is the oracle's, is not empty, and is said to be complete. */
    async assertExact(query, context, expected = federation.expected(query)) {
      assert.ok(expected.length > 0, 'an empty answer would prove little');
      const { stream, rows } = await federation.run(query, context);
      assert.deepEqual(stream.warnings, []);
      assertSameAnswer(rows, expected, { ordered: /ORDER BY[^}]*$/.test(query) });
      assert.equal(stream.complete, true);
      return stream;
    },

    reset() {
      federation.calls.length = 0;
      for (const server of servers) server.reset();
    },
  };
  return federation;
}

/** Asserts that `promise` rejects with an LdfedError that has these properties, and returns it. */
export async function assertFails(promise, { code, ...properties }) {
  const error = await promise.then(
    () => assert.fail(`expected ${code}, but there was no error`),
    (reason) => reason,
  );
  assert.ok(error instanceof LdfedError, error);
  assert.ok(
    [code].flat().includes(error.code),
    `expected ${code}, got ${error.code}: ${error.message}`,
  );
  for (const [name, expected] of Object.entries(properties)) {
    if (expected instanceof RegExp) assert.match(error[name], expected);
    else assert.equal(error[name], expected, `${name} of "${error.message}"`);
  }
  return error;
}

/** Asserts that a finished stream is marked incomplete for this reason, and returns the warning. */
export function assertIncomplete(stream, code, source) {
  const warning = stream.warnings.find((w) => w.code === code && (!source || w.source === source));
  assert.ok(warning, `expected the warning ${code}, got ${JSON.stringify(stream.warnings)}`);
  assert.equal(stream.complete, false);
  return warning;
}
