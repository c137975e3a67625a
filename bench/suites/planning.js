// Decomposing and planning alone, timed by the crate's `planning` example.
import { root } from '../../scripts/lib/paths.js';
import { nativeEnv } from '../../scripts/lib/toolchain.js';
import { run as runCommand } from '../../tests/servers/real/process.js';
import { sharedPath, skipWithout } from '../../tests/support/shared.js';
import { figure, met, table } from '../report/format.js';

const TARGET = 50;
const SLOWEST_SHOWN = 3;

export const planning = { native: true, run };

async function run() {
  if (skipWithout('benchmark-queries')) return undefined;
  const { stdout } = await runCommand(
    'cargo',
    ['run', '--profile', 'quick', '--example', 'planning', '--', sharedPath('benchmark-queries')],
    { cwd: root, env: nativeEnv() },
  );
  const timings = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .sort((a, b) => b.milliseconds - a.milliseconds);
  const show = ({ milliseconds }) => `${figure(milliseconds)} ms`;
  const rows = timings
    .slice(0, SLOWEST_SHOWN)
    .map((each) => [each.query, each.patterns, show(each)]);
  const largest = Math.max(...timings.map(({ patterns }) => patterns));
  return {
    conditions: `${timings.length} queries of up to ${largest} patterns`,
    markdown: `${table(['Slowest queries', 'Patterns', 'Time'], rows)}

The median is ${show(timings[timings.length >> 1])}. Each takes under ${TARGET} ms: ${met(timings[0].milliseconds < TARGET)}.`,
  };
}
