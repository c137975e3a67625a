// The paper's four configurations and the default one, as in the paper's table 2.
import { isSubMultiset } from '../../tests/support/compare.js';
import { measure } from '../harness/measure.js';
import { mean, sum } from '../harness/metrics.js';
import { casesOf, ownQueries, workload } from '../harness/workloads.js';
import { duration, figure, printFault, printRun, table } from '../report/format.js';

const PLANNERS = [
  'baseline',
  'decomposer',
  'decomposer+pruning',
  'decomposer+pruning+pbj',
  'adaptive',
];

const HEAD = ['Layout', 'Planner', 'Time', 'Requests', 'Answers', 'Density', 'Cost', 'Timed out'];

export const ablation = { defaults: { repeat: 1 }, run };

async function run(bench) {
  const { options } = bench;
  const planners = options.planner ?? PLANNERS;
  const groups = await workload(ownQueries, options);
  const runs = [];
  for await (const { servers, expected, query, name, layout } of casesOf(groups, options.latency)) {
    for (const planner of planners) {
      const faultOf = (outcome) => faultUnder(planner, outcome, expected, query);
      const job = { engine: 'ldfed', servers, query, context: { planner }, faultOf };
      const measured = await measure(bench, job);
      printRun(`${layout} ${name} ${planner}`, measured);
      printFault(measured);
      runs.push({ ...measured, layout, planner });
    }
  }
  if (runs.length === 0) return undefined;

  const rows = [...new Set(runs.map(({ layout }) => layout))].flatMap((layout) =>
    planners.map((planner, index) => [
      index === 0 ? layout : '',
      `\`${planner}\``,
      ...totals(runs.filter((each) => each.layout === layout && each.planner === planner)),
    ]),
  );
  return {
    conditions: `${runs.length / planners.length} runs of each planner at ${options.latency} ms of latency with a limit of ${duration(options.limit)}`,
    markdown: table(HEAD, rows, 2),
    wrong: runs.some(({ fault }) => fault),
  };
}

/** Pruning may lose rows if it says so, and losing rows can alter an aggregate or an OPTIONAL. */
function faultUnder(planner, { rows, report }, expected, query) {
  const pruned =
    planner.includes('pruning') && report.warnings.some(({ code }) => code === 'PRUNED');
  if (!pruned) return expected.fault(rows);
  const monotone = !/\b(GROUP BY|OPTIONAL|MINUS|NOT EXISTS)\b/i.test(query);
  if (monotone && !isSubMultiset(rows, expected.rows))
    return 'some rows are not in the full answer';
}

function totals(runs) {
  const total = (metric) => sum(runs.map((each) => each[metric]));
  const decompositions = runs
    .map(({ explanation }) => explanation?.bgps.map(({ decomposition }) => decomposition) ?? [])
    .filter((ofQuery) => ofQuery.length > 0);
  const meanOf = (value) =>
    mean(decompositions.map((ofQuery) => mean(ofQuery.map(value)))).toFixed(2);
  return [
    duration(total('time')),
    figure(total('requests')),
    figure(total('size')),
    meanOf(({ density }) => density),
    meanOf(({ cost, atomicCost }) => (atomicCost > 0 ? cost / atomicCost : 1)),
    runs.filter(({ timedOut }) => timedOut).length,
  ];
}
