// Each task is posted to the worker with a port of its own, which carries the rest of the exchange.
import type { ErrorDetails } from '../../api/error.js';
import type { Explanation } from '../../api/explanation.js';
import type { SourceOptions } from '../../api/options.js';
import type { Report } from '../../api/report.js';
import type { Answer, ResultType, Row } from '../model/answer.js';
import type { Format } from '../model/formats.js';

/** A query and all that decides its answer. */
export interface Job {
  query: string;
  sources: readonly SourceOptions[];
  pruning: boolean;
  lenient: boolean;
  maxRows: number;
}

export interface Snapshot {
  report: Report;
  explanation?: Explanation;
}

export type Task =
  | { type: 'evaluate'; job: Job }
  | { type: 'check'; job: Job }
  | { type: 'serialize'; head: Omit<Answer, 'rows'>; format: Format };

export interface Order {
  task: Task;
  /** The URL of the WebAssembly module. */
  wasm: string;
}

/** What `evaluate` sends on its way. The page acknowledges each `rows`. */
export type Update =
  | { type: 'head'; resultType: ResultType; columns: string[] }
  | { type: 'rows'; rows: Row[]; /** When the first came, as `Report.elapsed`. */ time: number }
  | { type: 'boolean'; value: boolean }
  | { type: 'snapshot'; snapshot: Snapshot };

export interface TaskResults {
  evaluate: 'exhausted' | 'row-limit';
  check: void;
  /** The page first sends the rows, in batches that end with an empty one. */
  serialize: Blob;
}

export type Reply =
  | Update
  | { type: 'done'; result: TaskResults[Task['type']] }
  | { type: 'failed'; error: ErrorDetails };

/** Few enough that the page copies them within a frame. */
export const BATCH_ROWS = 1000;
