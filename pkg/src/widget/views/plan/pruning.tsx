import type { VNode } from 'preact';
import type { BgpExplanation } from '../../../api/explanation.js';
import type { PruningTrial, RunFigures } from '../../run/pruning-trial.js';
import type { Run } from '../../run/run.js';
import type { Job } from '../../tasks/protocol.js';
import type { Actions } from '../actions.js';
import { formatBytes, formatCount, formatDensity, formatNumber, formatTime } from '../format.js';
import { Switch } from '../switch.js';

const MEASURES: [string, keyof RunFigures, (value: number) => string][] = [
  ['Answers', 'rows', formatNumber],
  ['Requests', 'requests', formatNumber],
  ['Received', 'bytes', formatBytes],
  ['Time', 'elapsed', formatTime],
];

interface Props {
  job: Job;
  run?: Run;
  trial?: PruningTrial;
  readOnly: boolean;
  actions: Actions;
}

export function Pruning({ job, run, trial, readOnly, actions }: Props): VNode {
  const bgps = run?.snapshot?.explanation?.bgps;
  return (
    <div class="pruning">
      <div>
        <Switch
          label="Heuristic pruning"
          checked={job.pruning}
          disabled={readOnly}
          onChange={(pruning) => actions.edit({ pruning })}
        />
        <p class="hint">
          Asks only the most promising sources for each pattern. That can save requests, and loses
          the answers that need one of the others.
        </p>
        {bgps && <p class="forecast">{forecast(bgps)}</p>}
        {run && run.job.pruning !== job.pruning && (
          <p class="hint">Run the query again to compare.</p>
        )}
      </div>
      {trial && (trial.exact ?? trial.pruned) && <Comparison {...trial} />}
    </div>
  );
}

/** What the planner says of pruning, from the decompositions it chose or weighed. */
function forecast(bgps: BgpExplanation[]): string | undefined {
  let relevant = 0;
  let dropped = 0;
  let density = 1;
  let applied = false;
  for (const { patterns, decomposition, alternatives } of bgps) {
    const edges = patterns.reduce((sum, { sources }) => sum + sources.length, 0);
    relevant += edges;
    const pruned = [decomposition, ...alternatives].find(({ name }) => name.startsWith('pruned'));
    if (!pruned) continue;
    dropped += edges - pruned.graph.sourceEdges.length;
    density = Math.min(density, pruned.density);
    applied ||= pruned === decomposition;
  }
  if (dropped === 0) return undefined;
  return (
    `For this query it ${applied ? 'skips' : 'would skip'} ${dropped} of ` +
    `${formatCount(relevant, 'pair')} of a pattern and a source, ` +
    `for a density of ${formatDensity(density)}.`
  );
}

function Comparison({ exact, pruned }: PruningTrial): VNode {
  return (
    <table class="comparison">
      <thead>
        <tr>
          <th scope="col">Measured</th>
          <th scope="col">Without</th>
          <th scope="col">With pruning</th>
          <th scope="col">Change</th>
        </tr>
      </thead>
      <tbody>
        {MEASURES.map(([label, key, format]) => (
          <tr>
            <th scope="row">{label}</th>
            <td>{exact ? format(exact[key]) : '–'}</td>
            <td>{pruned ? format(pruned[key]) : '–'}</td>
            <td>{exact && pruned ? change(pruned[key] - exact[key], format) : '–'}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function change(difference: number, format: (value: number) => string): string {
  return difference === 0 ? 'none' : (difference < 0 ? '−' : '+') + format(Math.abs(difference));
}
