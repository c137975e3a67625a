// A case is `{sources, query}`, as plain data.
import { difference, isSubMultiset } from '../support/compare.js';
import { answerOver } from '../support/oracle.js';
import { seeded } from '../support/random.js';
import { generateFederation, SERVICE } from './generate-federation.js';
import { generateQuery } from './generate-query.js';
import { byKeys, specifiedAnswer } from './specification/algebra.js';
import { Undecided } from './specification/undecided.js';
import { writeQuery } from './syntax.js';
import { abbreviateAnswer, PROLOGUE } from './terms.js';

const MOST_ROWS = 400;
const EMPTY_ANSWERS_KEPT = 0.05;

/** Queries are drawn until one has a single right answer, which is seldom an empty one. */
export function generateCase(seed) {
  const random = seeded(seed);
  const federation = generateFederation(random);
  for (;;) {
    const drawn = { sources: federation.sources, query: generateQuery(random, federation) };
    if (isBeyondRepair(drawn)) continue;
    const answer = decide(drawn);
    if (answer === undefined || answer.length > MOST_ROWS) continue;
    if ((answer && answer.length !== 0) || random.chance(EMPTY_ANSWERS_KEPT)) return drawn;
  }
}

/** With LIMIT or OFFSET and no order, any rows of the right number will do. */
const isOpenSlice = ({ orderBy, limit, offset }) =>
  orderBy?.length === 0 && (limit !== undefined || offset !== undefined);

/** If an endpoint skips rows of its own choice and then cuts the rest off, that is rightly marked. */
const isBeyondRepair = ({ sources, query }) =>
  isOpenSlice(query) && query.offset !== undefined && sources.some(({ rowCap }) => rowCap);

const closed = (query) =>
  isOpenSlice(query) ? { ...query, limit: undefined, offset: undefined } : query;

function decide({ sources, query }) {
  try {
    return specifiedAnswer(closed(query), sources);
  } catch (error) {
    if (error instanceof Undecided) return undefined;
    throw error;
  }
}

export const toTrig = (quads) =>
  PROLOGUE +
  quads.map(([s, p, o, g]) => (g ? `${g} { ${s} ${p} ${o} }` : `${s} ${p} ${o} .`)).join('\n');

/** Oxigraph has no SERVICE here, so it gets the service's data as a named graph. */
function askOxigraph({ sources, query }) {
  const datasets = sources.map(({ quads, service }) =>
    toTrig(service ? quads.map((triple) => [...triple, SERVICE]) : quads),
  );
  const text = writeQuery(closed(query)).replaceAll('SERVICE', 'GRAPH');
  return abbreviateAnswer(answerOver(datasets, text));
}

/**
 * The `expected` answer is Oxigraph's over the merge, unless that departs from the specification.
 * Then the case is `disputed`, and the specification decides. Gives `undefined` if it does not.
 */
export function expectationOf(testCase) {
  const specified = decide(testCase);
  if (specified === undefined) return undefined;
  const oxigraph = askOxigraph(testCase);
  const disputed = difference(oxigraph, specified);
  return { expected: disputed ? specified : oxigraph, disputed };
}

/** Says how an answer is wrong, or gives `undefined`. */
export function mismatch(query, answer, expected) {
  if (isOpenSlice(query)) {
    const { offset = 0, limit = Infinity } = query;
    const { length } = expected.slice(offset, offset + limit);
    if (answer.length === length && isSubMultiset(answer, expected)) return undefined;
    return `wanted any ${length} rows of the whole answer: ${difference(answer, expected)}`;
  }
  const compare = byKeys(query.orderBy ?? []);
  const place = query.orderBy ? answer.findIndex((r, i) => i && compare(answer[i - 1], r) > 0) : -1;
  return difference(answer, expected) ?? (place > 0 ? `row ${place} is out of order` : undefined);
}
