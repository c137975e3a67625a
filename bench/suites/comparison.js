// ldfed against Comunica. The three suites here differ in their queries and their latency.
import { comunicaVersion } from '../harness/comunica.js';
import { measure } from '../harness/measure.js';
import { diefficiency, geometricMean, mean } from '../harness/metrics.js';
import { casesOf, extraQueries, ownQueries, workload } from '../harness/workloads.js';
import { chart } from '../report/chart.js';
import {
  duration,
  figure,
  met,
  printFault,
  printRun,
  size,
  table,
  verdict,
} from '../report/format.js';

const NAMES = { ldfed: 'ldfed', comunica: 'Comunica' };
const WORST_SHOWN = 3;

/** `required` is the least ratio of Comunica's geometric mean to ldfed's. */
const METRICS = [
  { title: 'Total time', metric: 'time', show: duration, required: 5 },
  { title: 'Time to first row', metric: 'firstRow', show: duration, required: 5 },
  { title: 'Requests', metric: 'requests', show: figure, required: 4 },
  { title: 'Bytes', metric: 'bytes', show: size },
];

export const queries = comparison({ queriesOf: ownQueries, image: 'images/benchmark.svg' });
export const extra = comparison({ queriesOf: extraQueries });
export const latency = comparison({ queriesOf: ownQueries, defaults: { latency: 100 } });

function comparison({ queriesOf, image, defaults }) {
  async function run(bench) {
    const { options } = bench;
    const engines = options.engine ?? Object.keys(NAMES);
    const cases = await measureCases(bench, await workload(queriesOf, options), engines);
    if (cases.length === 0) return undefined;

    const both = engines.length > 1;
    const against = both ? `, against Comunica ${await comunicaVersion()}` : '';
    const drawn = both && image;
    const sections = [
      summary(cases, engines),
      ...(drawn ? [`![Time and requests of both engines on each run](${image})`] : []),
      ...(both ? [worst(cases)] : []),
      `<details><summary>Each run</summary>\n\n${details(cases, engines)}\n\n</details>`,
    ];
    return {
      conditions: `${cases.length} runs at ${options.latency} ms of latency with a limit of ${duration(options.limit)}${against}`,
      markdown: sections.join('\n\n'),
      images: drawn ? { [image]: chart(cases) } : {},
      wrong: cases.some(({ runs }) => runs.ldfed && verdict(runs.ldfed) !== 'exact'),
    };
  }
  return { defaults, run };
}

async function measureCases(bench, groups, engines) {
  const cases = [];
  for await (const { servers, expected, query, name, layout } of casesOf(
    groups,
    bench.options.latency,
  )) {
    const runs = {};
    for (const engine of engines) {
      const faultOf = ({ rows, report }) => expected.fault(rows) ?? report?.warnings[0]?.message;
      const run = await measure(bench, { engine, servers, query, faultOf });
      printRun(`${layout} ${name} ${engine}`, run);
      if (engine === 'ldfed' || run.error) printFault(run);
      runs[engine] = run;
    }
    const slowest = Math.max(...Object.values(runs).map(({ time }) => time));
    for (const run of Object.values(runs)) {
      run.diefficiency = diefficiency(run.arrivals, slowest, expected.size);
    }
    cases.push({ name, layout, rows: expected.size, runs });
  }
  return cases;
}

/** A run that ends in an error has no time to compare, so both engines' means leave its case out. */
const comparable = (cases) =>
  cases.filter(({ runs }) => Object.values(runs).every((run) => !run.error));

const ratio = ({ runs }, metric) => runs.comunica[metric] / runs.ldfed[metric];

function summary(cases, engines) {
  const compared = comparable(cases);
  const both = engines.length > 1;
  const row = (title, cell, versus = ['', '', '']) => [
    title,
    ...engines.map(cell),
    ...(both ? versus : []),
  ];
  const counted = (wanted) => (engine) =>
    `${cases.filter(({ runs }) => verdict(runs[engine]) === wanted).length} of ${cases.length}`;
  const values = (engine, metric) => compared.map(({ runs }) => runs[engine][metric]);

  const means = METRICS.map(({ title, metric, show, required }) => {
    const gain = both && geometricMean(compared.map((each) => ratio(each, metric)));
    const target = required ? [`${required}×`, met(gain >= required)] : ['', ''];
    const cell = (engine) => show(geometricMean(values(engine, metric)));
    return row(title, cell, both && [`${figure(gain)}×`, ...target]);
  });
  const meanDiefficiency = (engine) => mean(values(engine, 'diefficiency').filter(Number.isFinite));
  const rows = [
    row('Exact answers', counted('exact')),
    row('Timed out', counted('timed out')),
    ...(compared.length < cases.length
      ? [row('Failed, and left out below', counted('failed'))]
      : []),
    ...means,
    row('Diefficiency', (engine) => meanDiefficiency(engine).toFixed(2)),
  ];
  return table(
    row('', (engine) => NAMES[engine], ['Ratio', 'Target', 'Met']),
    rows,
  );
}

function worst(cases) {
  const ranked = comparable(cases).sort((a, b) => ratio(a, 'time') - ratio(b, 'time'));
  const slower = ranked.filter((each) => ratio(each, 'time') < 1).length;
  const rows = ranked
    .slice(0, Math.max(WORST_SHOWN, slower))
    .map((each) => [
      each.name,
      each.layout,
      ...METRICS.map(({ metric }) => `${figure(ratio(each, metric))}×`),
    ]);
  const head = ['Query', 'Layout', ...METRICS.map(({ title }) => title)];
  return `ldfed is slower in ${slower || 'none'} of these runs. Its ratios are worst on:\n\n${table(head, rows, 2)}`;
}

function details(cases, engines) {
  const rows = cases.flatMap(({ name, layout, runs }) =>
    engines.map((engine, index) => [
      ...(index === 0 ? [name, layout] : ['', '']),
      NAMES[engine],
      verdict(runs[engine]),
      figure(runs[engine].size),
      ...METRICS.map(({ metric, show }) => show(runs[engine][metric])),
    ]),
  );
  const head = [
    'Query',
    'Layout',
    'Engine',
    'Answer',
    'Rows',
    ...METRICS.map(({ title }) => title),
  ];
  return table(head, rows, 4);
}
