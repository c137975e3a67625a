import type { VNode } from 'preact';
import type { Run } from '../../run/run.js';
import { ResultsTable } from './results-table.js';

export function ResultsView({ run }: { run?: Run }): VNode {
  if (!run) return <p class="empty">Answers appear here as they arrive.</p>;
  const { answer, status } = run;
  if (answer?.boolean !== undefined) {
    return (
      <p class="empty verdict">
        <strong>{answer.boolean ? 'Yes' : 'No'}</strong>
        {answer.boolean ? 'The pattern has a match' : 'The pattern has no match'}
        {status === 'complete' ? '.' : ' in the data that was read.'}
      </p>
    );
  }
  if (answer?.rows.length)
    return <ResultsTable key={run.id} answer={answer} prefixes={run.prefixes} />;
  if (status === 'running') return <p class="empty">Waiting for the first answer…</p>;
  return <p class="empty">{status === 'complete' ? 'Nothing matches.' : 'No answers arrived.'}</p>;
}
