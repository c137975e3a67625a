import type { VNode } from 'preact';
import type { Run } from '../run/run.js';
import type { Job } from '../tasks/protocol.js';
import type { QueryStatus } from '../types.js';
import type { Actions } from './actions.js';
import { formatBytes, formatCount, formatTime } from './format.js';

const LABELS: Record<QueryStatus, string> = {
  idle: 'Not run yet',
  running: 'Running',
  complete: 'Complete',
  incomplete: 'May be incomplete',
  stopped: 'Stopped',
  failed: 'Failed',
};

interface Props {
  job: Job;
  run?: Run;
  resultsOnly: boolean;
  actions: Actions;
}

export function RunBar({ job, run, resultsOnly, actions }: Props): VNode {
  const status = run?.status ?? 'idle';
  const planning = status === 'running' && !run?.snapshot?.explanation && !run?.arrivals.length;
  return (
    <div class={`run-bar ${status}`} part="status">
      {!(resultsOnly && status === 'complete') && (
        <div class="run-buttons">
          <button
            type="button"
            class="primary"
            title="Ctrl+Enter or ⌘+Enter"
            aria-keyshortcuts="Control+Enter Meta+Enter"
            onClick={actions.run}
          >
            Run
          </button>
          {/* Not `disabled`, which would drop the keyboard's focus when the run ends. */}
          <button type="button" aria-disabled={status !== 'running'} onClick={actions.stop}>
            Stop
          </button>
        </div>
      )}
      <span class="status" role="status">
        {planning ? 'Planning' : LABELS[status]}
      </span>
      {run && <span class="figures">{figures(run).join(' · ')}</span>}
      {job.pruning && <span class="badge risky">Pruning on</span>}
    </div>
  );
}

function figures({ answer, snapshot }: Run): string[] {
  if (!snapshot) return [];
  const { requests, bytes, elapsed } = snapshot.report;
  const work = [formatCount(requests, 'request'), formatBytes(bytes), formatTime(elapsed)];
  if (!answer || answer.resultType === 'boolean') return work;
  return [
    formatCount(answer.rows.length, answer.resultType === 'quads' ? 'triple' : 'row'),
    ...work,
  ];
}
