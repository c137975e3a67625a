// Time and memory on large answers.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { closeAll, serveFile, startAll } from '../../tests/interop/federation/serve.js';
import { cachedFolder } from '../../tests/servers/real/cache.js';
import { measure } from '../harness/measure.js';
import { addToChecksum } from '../page/checksum.js';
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

const [SMALL, LARGE] = [100_000, 1_000_000];
const SCAN_MEMORY_TARGET = 150e6;
const ROWS_PER_SECOND_TARGET = 200_000;
/** "In proportion" allows this much more than ten times the cost for ten times the rows. */
const PROPORTION_SLACK = 1.5;

// Row n of a join is item n, its part and that part's label. No term occurs in two rows.
const BASE = 'http://rows.example/';
const valuesOf = (rows, n) => ({
  item: `${BASE}${rows}/item/${n}`,
  part: `${BASE}${rows}/part/${n}`,
  label: `Part number ${n}`,
});
const TRIPLES = {
  items: (rows, { item, part }) => `<${item}> <${BASE}${rows}/hasPart> <${part}> .\n`,
  parts: (rows, { part, label }) => `<${part}> <${BASE}${rows}/label> "${label}" .\n`,
};

const scanOf = (rows) => ({
  rows,
  variables: ['item', 'part'],
  query: `SELECT * { ?item <${BASE}${rows}/hasPart> ?part }`,
});
const joinOf = (rows) => ({
  rows,
  variables: ['item', 'part', 'label'],
  query: `SELECT * { ?item <${BASE}${rows}/hasPart> ?part . ?part <${BASE}${rows}/label> ?label }`,
});

/** A lone endpoint is handed the whole query; beside another, the scan is the engine's own. */
const CASES = [
  { name: 'lone-scan', title: 'Scan of a lone endpoint', sources: 1, ...scanOf(LARGE) },
  { name: 'federated-scan', title: 'Scan of one endpoint of two', sources: 2, ...scanOf(LARGE) },
  { name: 'small-join', title: 'Join of two endpoints', sources: 2, ...joinOf(SMALL) },
  { name: 'large-join', title: 'Join of two endpoints', sources: 2, ...joinOf(LARGE) },
  {
    name: 'stubbed',
    title: 'Scan with the network stubbed out',
    sources: 1,
    replay: true,
    ...scanOf(LARGE),
  },
];

export const rows = { defaults: { limit: 180_000, repeat: 1 }, run };

async function run(bench) {
  const { latency, query: wanted } = bench.options;
  const cases = CASES.filter(({ name }) => wanted?.some((part) => name.includes(part)) ?? true);
  if (cases.length === 0) return undefined;

  const folder = await cachedFolder('data/rows-v1', writeData);
  const servers = await startAll(
    Object.keys(TRIPLES).map(async (name) =>
      Object.assign(await serveFile(join(folder, `${name}.nt`), 'sparql', { latency }), { name }),
    ),
  );
  const runs = {};
  try {
    for (const each of cases) runs[each.name] = await measureCase(bench, each, servers);
  } finally {
    await closeAll(servers);
  }

  const lines = cases.map(({ name, title }) => {
    const { size: count, time, memory, requests } = runs[name];
    const figures = [figure(count), duration(time), figure(rate(runs[name])), figure(requests)];
    return [title, verdict(runs[name]), ...figures, memory ? size(memory.reserved) : ''];
  });
  const head = ['Query', 'Answer', 'Rows', 'Time', 'Rows a second', 'Requests', 'Peak memory'];
  const wrong = Object.values(runs).some((each) => verdict(each) !== 'exact');
  const whole = cases.length === CASES.length && !wrong;
  return {
    conditions: `${latency} ms of latency`,
    markdown: [table(head, lines, 2), ...(whole ? [targets(runs)] : [])].join('\n\n'),
    wrong,
  };
}

async function measureCase(
  bench,
  { name, rows: count, variables, query, sources, replay },
  servers,
) {
  let expected = 0;
  for (let n = 0; n < count; n++) {
    const values = valuesOf(count, n);
    expected = addToChecksum(
      expected,
      variables.map((variable) => values[variable]),
    );
  }
  function faultOf(outcome) {
    if (outcome.size !== count) return `expected ${count} rows, got ${outcome.size}`;
    if (outcome.checksum !== expected) return 'the rows have the wrong checksum';
  }
  const job = { query, replay, checksumOf: variables, servers: servers.slice(0, sources), faultOf };
  const measured = await measure(bench, { engine: 'ldfed', ...job });
  printRun(name, measured);
  printFault(measured);
  return measured;
}

const rate = ({ size: count, time }) => (1000 * count) / time;

function targets(runs) {
  const peak = (name) => runs[name].memory.reserved;
  const scanPeak = Math.max(peak('lone-scan'), peak('federated-scan'));
  const growth = [
    runs['large-join'].time / runs['small-join'].time,
    peak('large-join') / peak('small-join'),
  ];
  const allowed = (PROPORTION_SLACK * LARGE) / SMALL;
  return table(
    ['Target', 'Met'],
    [
      [`A scan stays within ${size(SCAN_MEMORY_TARGET)}`, met(scanPeak <= SCAN_MEMORY_TARGET)],
      [
        `A join ${LARGE / SMALL} times as large takes at most ${allowed} times the time and memory`,
        met(Math.max(...growth) <= allowed),
      ],
      [
        `${figure(ROWS_PER_SECOND_TARGET)} rows a second reach JavaScript with the network stubbed out`,
        met(rate(runs.stubbed) >= ROWS_PER_SECOND_TARGET),
      ],
    ],
    2,
  );
}

async function writeData(folder) {
  for (const [name, triple] of Object.entries(TRIPLES)) {
    const texts = [SMALL, LARGE].map((count) =>
      Array.from({ length: count }, (_, n) => triple(count, valuesOf(count, n))).join(''),
    );
    await writeFile(join(folder, `${name}.nt`), texts);
  }
}
