import type * as RDF from '@rdfjs/types';
import type { JsExecution } from '../../generated/ldfed.js';
import type { LdfedError } from '../api/error.js';
import type { Explanation } from '../api/explanation.js';
import type { QueryContext } from '../api/options.js';
import type { Progress, Report, Warning } from '../api/report.js';
import { Variable } from '../rdf/terms.js';
import type { Batch } from './batch.js';
import { aborted, toError } from './failure.js';

/** The rejections of the calls that the engine is working on. */
const working = new Set<(error: unknown) => void>();

/** After a panic, none of them would ever settle. */
export function failAll(message: string): void {
  for (const reject of working) reject(new Error(message));
}

/** One query in the engine. When it ends, its figures are copied out and its memory is freed. */
export class Execution {
  readonly resultType: 'bindings' | 'boolean' | 'quads';
  readonly columns: string[];
  readonly warnings: Warning[] = [];
  onAbort?: (error: LdfedError) => void;

  readonly #context: QueryContext;
  readonly #signals: AbortSignal[];
  #state: { live: JsExecution } | { report: Report; explanation?: Explanation };
  #planning: Promise<void> | undefined;
  #planned = false;

  /** @internal */
  constructor(live: JsExecution, context: QueryContext) {
    this.resultType = live.resultType();
    this.columns = live.columns();
    this.#state = { live };
    this.#context = context;
    this.#signals = [context.signal, context.httpAbortSignal].filter((signal) => !!signal);
    for (const signal of this.#signals) signal.addEventListener('abort', this.#abort);
  }

  /** The projected variables; none but for SELECT. */
  variables(): RDF.Variable[] {
    return this.resultType === 'bindings' ? this.columns.map((name) => new Variable(name)) : [];
  }

  plan(): Promise<void> {
    return (this.#planning ??= this.#work(async (live) => {
      await live.plan();
      this.#planned = true;
    }));
  }

  async next(): Promise<Batch | undefined> {
    const batch = await this.#work((live) => live.next());
    if (!batch) this.end();
    return batch;
  }

  /** Cancels the query if it is still running. */
  end(): void {
    if (!('live' in this.#state)) return;
    const { live } = this.#state;
    live.cancel();
    const report = this.report();
    // Its requests are being aborted.
    for (const source of report.sources) source.active = 0;
    for (const request of report.timeline) request.end ??= report.elapsed;
    this.#state = { report, explanation: this.explain() };
    for (const signal of this.#signals) signal.removeEventListener('abort', this.#abort);
    live.free();
  }

  progress(): Progress {
    if ('live' in this.#state) return this.#state.live.progress() as Progress;
    const progress: Progress & Partial<Report> = { ...this.#state.report };
    delete progress.timeline;
    return progress;
  }

  report(): Report {
    if (!('live' in this.#state)) return this.#state.report;
    return { ...this.progress(), timeline: this.#state.live.timeline() as Report['timeline'] };
  }

  explain(): Explanation | undefined {
    if (!('live' in this.#state)) return this.#state.explanation;
    return this.#planned ? (this.#state.live.explain() as Explanation) : undefined;
  }

  get #fired(): AbortSignal | undefined {
    return this.#signals.find((signal) => signal.aborted);
  }

  readonly #abort = (): void => {
    // The signal may fire inside a custom `fetch`, while the engine is on the stack.
    queueMicrotask(() => {
      if (!('live' in this.#state)) return;
      this.end();
      this.onAbort?.(aborted(this.#fired));
    });
  };

  async #work<T>(call: (live: JsExecution) => Promise<T>): Promise<T> {
    const state = this.#state;
    let reject: (error: unknown) => void = () => {};
    try {
      if (!('live' in state) || this.#fired) throw aborted(this.#fired);
      const outcome = await new Promise<T>((resolve, reject_) => {
        working.add((reject = reject_));
        call(state.live).then(resolve, reject);
      });
      if (this.#state !== state) throw aborted(this.#fired);
      if (state.live.warningCount() > this.warnings.length) this.#announceWarnings();
      return outcome;
    } catch (thrown) {
      this.end();
      throw this.#fired ? aborted(this.#fired) : toError(thrown);
    } finally {
      working.delete(reject);
    }
  }

  #announceWarnings(): void {
    for (const warning of this.progress().warnings.slice(this.warnings.length)) {
      this.warnings.push(warning);
      this.#context.onWarning?.(warning);
    }
  }
}
