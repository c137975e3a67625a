import { parseArgs } from 'node:util';

export const USAGE = `Usage: npm run bench -- [SUITE...] [OPTION...]

Suites; with none named, all of them:
  queries    ldfed and Comunica on every query and layout
  extra      the same on the queries in bench/queries
  latency    the same at 100 ms of latency
  ablation   the paper's four configurations and the default one
  sources    one join over 16, 64 and 256 endpoints
  rows       scans and joins of up to 1,000,000 rows
  planning   decomposing and planning alone

Selection, each a list with commas:
  --query PART      queries whose name holds PART
  --layout NAME     layouts, or all of a federation's
  --engine NAME     ldfed, comunica
  --planner NAME    the ablation's planners
  --file PATH       one SELECT query from a file instead, with --layout

Conditions:
  --latency MS      added to each request (20)
  --limit SECONDS   for one run (30)
  --repeat N        a run of under 2 s is made N times and the median counts (3)

Output:
  --trace           prints the plan and each request; implies --repeat 1
  --width N         of a line of the trace (200)
  --write           puts the figures into docs/performance.md
  --serve           measures nothing: prints the selected layouts' sources and keeps them running`;

export const DEFAULTS = { latency: 20, limit: 30_000, repeat: 3, width: 200 };

const LISTS = ['query', 'layout', 'engine', 'planner'];
const SCALES = { latency: 1, limit: 1000, repeat: 1, width: 1 };
const FLAGS = ['trace', 'write', 'serve', 'help'];

/** The suites named and the options given, without defaults, because suites have their own. */
export function readArguments(args, suiteNames) {
  const typed = (names, type) => names.map((name) => [name, { type }]);
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: Object.fromEntries([
      ...typed([...LISTS, ...Object.keys(SCALES), 'file'], 'string'),
      ...typed(FLAGS, 'boolean'),
    ]),
  });
  const given = { ...(values.trace && { repeat: '1' }), ...values };
  for (const name of LISTS.filter((each) => each in given)) given[name] = given[name].split(',');
  for (const [name, scale] of Object.entries(SCALES).filter(([each]) => each in given)) {
    given[name] *= scale;
    if (!(given[name] >= 0)) throw new Error(`--${name} takes a number`);
  }

  requireKnown('suite', positionals, suiteNames);
  requireKnown('engine', given.engine ?? [], ['ldfed', 'comunica']);
  if (given.file && !given.layout) throw new Error('--file needs --layout');
  if (given.write && ['query', 'engine', 'planner', 'file'].some((name) => name in given)) {
    throw new Error('--write records whole suites: of the selections it takes only --layout');
  }
  const unnamed = given.file ? ['queries'] : suiteNames;
  return { suites: positionals.length > 0 ? positionals : unnamed, given };
}

function requireKnown(kind, names, known) {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown)
    throw new Error(`There is no ${kind} "${unknown}". Choose from: ${known.join(', ')}.`);
}
