import type { Run } from './run.js';

export interface RunFigures {
  rows: number;
  requests: number;
  bytes: number;
  elapsed: number;
}

/** The latest finished runs of one query over one set of sources, without and with pruning. */
export interface PruningTrial {
  subject: string;
  exact?: RunFigures;
  pruned?: RunFigures;
}

/** The trial with `run` in it, if that ran to its end. Another query starts another trial. */
export function withRun(trial: PruningTrial | undefined, run: Run): PruningTrial {
  const { pruning, ...rest } = run.job;
  const subject = JSON.stringify(rest);
  const kept = trial?.subject === subject ? trial : { subject };
  if (!run.snapshot || (run.status !== 'complete' && run.status !== 'incomplete')) return kept;
  const { rows, requests, bytes, elapsed } = run.snapshot.report;
  return { ...kept, [pruning ? 'pruned' : 'exact']: { rows, requests, bytes, elapsed } };
}
