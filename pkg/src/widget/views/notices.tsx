import type { VNode } from 'preact';
import type { Run } from '../run/run.js';
import { formatCount } from './format.js';

/** Every reason why the answer on show is not the whole answer. */
export function Notices({ run }: { run?: Run }): VNode {
  return (
    <div class="notices" part="notices" aria-live="polite">
      {run?.error && <Notice kind="error" {...run.error} />}
      {run?.status === 'stopped' && <Notice kind="warning" message={whyStopped(run)} />}
      {run?.warnings.map((warning) => (
        <Notice kind="warning" {...warning} />
      ))}
    </div>
  );
}

function whyStopped({ reachedRowLimit, job }: Run): string {
  return reachedRowLimit
    ? `The answer is incomplete: this widget holds at most ${formatCount(job.maxRows, 'row')}.`
    : 'The answer is incomplete: the query was stopped before its end.';
}

interface NoticeProps {
  kind: 'error' | 'warning';
  code?: string;
  message: string;
  source?: string;
}

function Notice({ kind, code, message, source }: NoticeProps): VNode {
  return (
    <p class={`notice ${kind}`}>
      {code && <code>{code}</code>} {message}
      {source && !message.includes(source) && ` (${source})`}
    </p>
  );
}
