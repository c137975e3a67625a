import type { ErrorDetails } from '../../api/error.js';
import type { Warning } from '../../api/report.js';
import type { Answer } from '../model/answer.js';
import { displayPrefixes, type Prefixes } from '../model/prefixes.js';
import type { Job, Snapshot, Update } from '../tasks/protocol.js';
import type { QueryOutcome, QueryStatus } from '../types.js';
import type { EngineWorker } from './engine-worker.js';

export interface RunListener {
  update(update: Update): void;
  end(outcome: QueryOutcome): void;
}

let runs = 0;

/** One evaluation of a query, as far as it has come. */
export class Run {
  readonly id = ++runs;
  readonly job: Job;
  readonly prefixes: Prefixes;
  readonly outcome: Promise<QueryOutcome>;
  status: Exclude<QueryStatus, 'idle'> = 'running';
  answer?: Answer;
  snapshot?: Snapshot;
  error?: ErrorDetails;
  reachedRowLimit = false;
  /** The number of rows after each batch, by milliseconds since the query began. */
  readonly arrivals: { time: number; rows: number }[] = [];

  readonly #worker: EngineWorker;
  readonly #listener: RunListener;
  #resolve!: (outcome: QueryOutcome) => void;

  constructor(worker: EngineWorker, job: Job, listener: RunListener) {
    this.job = job;
    this.prefixes = displayPrefixes(job.query);
    this.outcome = new Promise((resolve) => (this.#resolve = resolve));
    this.#worker = worker;
    this.#listener = listener;
    const { port, settled } = worker.start({ type: 'evaluate', job }, (update) => {
      if (update.type === 'rows') port.postMessage(null);
      this.#apply(update);
      listener.update(update);
    });
    void settled.then((ending) => {
      if (this.status !== 'running') return;
      this.error = ending.error;
      this.reachedRowLimit = !ending.error && ending.result === 'row-limit';
      if (ending.error) this.#end('failed');
      else if (this.reachedRowLimit) this.#end('stopped');
      else this.#end(this.snapshot?.report.complete ? 'complete' : 'incomplete');
    });
  }

  get warnings(): Warning[] {
    return this.snapshot?.report.warnings ?? [];
  }

  stop(): void {
    if (this.status !== 'running') return;
    this.#worker.terminate();
    this.#end('stopped');
  }

  #apply(update: Update): void {
    if (update.type === 'head') {
      this.answer = { resultType: update.resultType, columns: update.columns, rows: [] };
    } else if (update.type === 'snapshot') {
      this.snapshot = update.snapshot;
    } else if (this.answer && update.type === 'boolean') {
      this.answer.boolean = update.value;
    } else if (this.answer && update.type === 'rows') {
      const rows = this.answer.rows.push(...update.rows);
      this.arrivals.push({ time: update.time, rows });
    }
  }

  #end(status: QueryOutcome['status']): void {
    this.status = status;
    const outcome = { status, warnings: this.warnings, ...(this.error && { error: this.error }) };
    this.#resolve(outcome);
    this.#listener.end(outcome);
  }
}
