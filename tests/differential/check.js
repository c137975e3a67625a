import { rowCap } from '../faults/injectors.js';
import { execute, operatorsOf } from '../semantics/execute.js';
import { createSource, fetchOf } from '../servers/index.js';
import { mismatch, toTrig } from './case.js';
import { hasBlankNodes, SERVICE } from './generate-federation.js';
import { writeQuery } from './syntax.js';
import { abbreviateAnswer } from './terms.js';

const HANG_MILLISECONDS = 60_000;

/**
 * Runs a case under each of `planners`, a record from name to configuration. An outcome has the
 * `planner`'s name, and either a `failure` or `incomplete` and the `explanation`.
 */
export async function checkCase(testCase, { expected, disputed }, planners) {
  const members = testCase.sources.map((source) => serve(source, disputed));
  const servers = members.flatMap(({ server }) => server ?? []);
  const sources = members.flatMap(({ source }) => source ?? []);
  const outcomes = [];
  for (const [name, planner] of Object.entries(planners)) {
    const outcome = await run(testCase, expected, { sources, planner, fetch: fetchOf(servers) });
    outcomes.push({ planner: name, ...outcome });
  }
  for (const server of servers) server.close();
  return { outcomes, servers };
}

function serve({ type, quads, style, pageSize, blockSize, service, ...quirks }, disputed) {
  const data = toTrig(quads);
  // An endpoint is Oxigraph, so it would repeat Oxigraph's mistake if it were sent that subquery.
  if (disputed && type === 'sparql') [type, style] = ['brtpf', 'server.js'];
  if (type === 'serialized')
    return { source: { type, value: data, mediaType: 'application/trig' } };
  const { origin, pathname: path } = new URL(SERVICE.slice(1, -1));
  const server = createSource(type, {
    data,
    ...(style && { style, pageSize: pageSize ?? 3 }),
    ...(service && { origin, path }),
    ...(type === 'sparql' && { intercept: interceptorFor(quirks) }),
  });
  return { server, source: service ? undefined : { ...server.source, pageSize, blockSize } };
}

function interceptorFor(quirks) {
  if (quirks.rowCap) return rowCap(quirks.rowCap);
  const refusal = { status: 400, body: 'VALUES is not supported' };
  return ({ params }) =>
    quirks.refusesValues && params.get('query')?.includes('VALUES') ? refusal : undefined;
}

async function run({ sources, query }, expected, context) {
  const hung = new AbortController();
  const timer = setTimeout(() => hung.abort(), HANG_MILLISECONDS);
  try {
    const signal = hung.signal;
    const { answer, warnings, result } = await execute(writeQuery(query), { ...context, signal });
    const explanation = result.explain();
    if (warnings.length === 0) {
      return { failure: mismatch(query, abbreviateAnswer(answer), expected), explanation };
    }
    // Only an endpoint's blank nodes are out of reach: a document is read whole, and a
    // fragment server names its own.
    const excusable = sources.some((source) => source.type === 'sparql' && hasBlankNodes(source));
    const wrong = warnings.find(({ code }) => !excusable || code !== 'BLANK_NODES');
    const failure = wrong && `marked incomplete: ${wrong.code}: ${wrong.message}`;
    return { failure, incomplete: true, explanation };
  } catch (error) {
    return { failure: `${error.code ?? error.name}: ${error.message}` };
  } finally {
    clearTimeout(timer);
  }
}

/** The names of the operators and techniques in a plan. */
export const featuresOf = ({ plan }) =>
  operatorsOf(plan).flatMap(({ operator, techniques }) => [operator, ...techniques]);
