import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { createSource, fetchOf } from '../servers/index.js';
import { assertSameAnswer } from '../support/compare.js';
import { answerOver } from '../support/oracle.js';
import { EXACT_PLANNERS, execute } from './execute.js';

export const PREFIXES = `PREFIX : <http://example.org/>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
`;
export const BLOCK_SIZE = 3;
const PAGE_SIZE = 5;

export const INTERFACES = ['sparql', 'tpf', 'brtpf', 'file'];

export function onEachInterface(title, define, types = INTERFACES) {
  for (const type of types) describe(`${title} (${type})`, () => define(type));
}

export const repeat = (count, write) =>
  Array.from({ length: count }, (_, i) => write(i)).join('\n');

/** Triples that join with nothing. They make a scan dearer than a bind join. */
export const padding = (predicate, count = 60) =>
  repeat(count, (i) => `:pad${i} ${predicate} :end${i} .`);

/** Solutions written as a VALUES block without its keyword. */
export const solutions = (block) => answerOver([], `${PREFIXES} SELECT * { VALUES ${block} }`);

/** A server for the length of test `t`. `data` is TriG, and may use the prefixes. */
export function serve(t, type, data, options) {
  const server = createSource(type, { data: PREFIXES + data, pageSize: PAGE_SIZE, ...options });
  t.after(() => server.close());
  return server;
}

/** The context for querying servers, in small pages and blocks. */
export const contextOf = (servers) => ({
  sources: servers.map(({ source }) => ({ ...source, pageSize: PAGE_SIZE, blockSize: BLOCK_SIZE })),
  fetch: fetchOf(servers),
});

/**
 * Asserts that each exact planner gives `expected`, with no warning. With `bindJoin`, the default
 * planner must also have sent bindings, so that the test meets the trap that it is about.
 */
export async function assertAnswer(context, query, expected, { bindJoin, ordered } = {}) {
  for (const [name, planner] of Object.entries(EXACT_PLANNERS)) {
    const { answer, warnings, result } = await execute(PREFIXES + query, { ...context, planner });
    const message = `${name}: ${query}\n${result.explain().text}\n`;
    assert.deepEqual(warnings, [], message);
    const wanted = typeof expected === 'string' ? solutions(expected) : expected;
    assertSameAnswer(answer, wanted, { message, ordered });
    if (bindJoin && name === 'adaptive') {
      const purposes = result.report().timeline.map(({ purpose }) => purpose);
      assert.ok(purposes.includes('bind'), `no bindings were sent by ${message}`);
    }
  }
}

/**
 * Serves each dataset through the interface, and gives `assertAnswer` for them. An empty endpoint
 * stands beside a lone one, which would otherwise be left to answer the query itself.
 */
export function federate(t, type, datasets, options) {
  const served = datasets.length > 1 ? datasets : [...datasets, ''];
  const servers = served.map((data) => serve(t, type, data, options));
  const context = contextOf(servers);
  const answers = (query, expected, { bindJoin, ordered, ...more } = {}) =>
    assertAnswer({ ...context, ...more }, query, expected, {
      bindJoin: bindJoin && type !== 'file',
      ordered,
    });
  return { servers, context, answers };
}

/** All that the servers were sent, decoded. */
export const sentTo = (...servers) =>
  servers.flatMap(({ requests }) => requests.flatMap(({ params }) => [...params.values()]));
