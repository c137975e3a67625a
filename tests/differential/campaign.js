import { EXACT_PLANNERS } from '../semantics/execute.js';
import { expectationOf, generateCase } from './case.js';
import { checkCase, featuresOf } from './check.js';
import { hasBlankNodes } from './generate-federation.js';
import { shrink } from './shrink.js';
import { write } from './syntax.js';

/** Runs cases by seed, and keeps the totals. */
export class Campaign {
  totals = { cases: 0, disputed: 0, withBlankNodes: 0, runs: 0, incomplete: 0, failed: 0 };
  /** The number of runs that used each operator and technique. */
  reached = {};

  constructor(planners = EXACT_PLANNERS) {
    this.planners = planners;
  }

  /** Gives the seed's first failure, as `{seed, testCase, planner, failure}`, if it has one. */
  async run(seed) {
    const testCase = generateCase(seed);
    const expectation = expectationOf(testCase);
    const { outcomes } = await checkCase(testCase, expectation, this.planners);
    this.totals.cases++;
    if (expectation.disputed) this.totals.disputed++;
    if (testCase.sources.some(hasBlankNodes)) this.totals.withBlankNodes++;
    for (const { failure, incomplete, explanation } of outcomes) {
      this.totals.runs++;
      if (failure) this.totals.failed++;
      else if (incomplete) this.totals.incomplete++;
      else for (const name of new Set(featuresOf(explanation))) this.#reach(name);
    }
    const failed = outcomes.find(({ failure }) => failure);
    return failed && { seed, testCase, planner: failed.planner, failure: failed.failure };
  }

  #reach(name) {
    this.reached[name] = (this.reached[name] ?? 0) + 1;
  }
}

/** Shrinks a failure, and writes it down with the command that runs the small case again. */
export async function describeFailure({ seed, testCase, planner, failure }) {
  const planners = { [planner]: EXACT_PLANNERS[planner] };
  const small = await shrink(testCase, async (candidate) => {
    const expectation = expectationIfValid(candidate);
    if (!expectation) return false;
    const [outcome] = (await checkCase(candidate, expectation, planners)).outcomes;
    if (!outcome.failure || errorCodeOf(outcome.failure) !== errorCodeOf(failure)) return false;
    failure = outcome.failure;
    return true;
  });
  return [
    `seed ${seed}, planner ${planner}`,
    describeCase(small),
    failure,
    `node tests/differential/run.js --planner ${planner} --case '${JSON.stringify(small)}'`,
  ].join('\n');
}

export function describeCase(testCase) {
  const sources = testCase.sources.map(({ type, quads, ...options }) => {
    const settings = Object.entries(options).flatMap(([k, v]) => (v ? [`${k}=${v}`] : []));
    return `${[type, ...settings].join(' ')}: ${quads.map((quad) => quad.join(' ')).join(' . ')}`;
  });
  const note = expectationOf(testCase).disputed
    ? ['(Oxigraph departs from the specification here, so no source is served as an endpoint.)']
    : [];
  return [write(testCase.query), ...sources, ...note].join('\n');
}

const errorCodeOf = (failure) => /^(\w+|marked incomplete):/.exec(failure)?.[1];

function expectationIfValid(candidate) {
  try {
    return expectationOf(candidate);
  } catch {
    return undefined;
  }
}
