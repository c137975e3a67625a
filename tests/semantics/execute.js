import { QueryEngine } from '../../pkg/dist/index.js';

/** The planner configurations that promise the exact answer. */
export const EXACT_PLANNERS = {
  adaptive: 'adaptive',
  baseline: 'baseline',
  decomposer: 'decomposer',
  polymorphic: { adaptive: false },
};

/** Runs a query of any form to its end. The answer is a boolean, or an array of rows or quads. */
export async function execute(query, context, engine = new QueryEngine()) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const result = await engine.query(query, { httpRetryCount: 0, onWarning, ...context });
  const output = await result.execute();
  const answer = result.resultType === 'boolean' ? output : await output.toArray();
  return { answer, warnings, result };
}

/** The operators of a plan, from its root down. */
export const operatorsOf = (plan) => [plan, ...plan.children.flatMap(operatorsOf)];
