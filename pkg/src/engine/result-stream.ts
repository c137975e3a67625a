import type * as RDF from '@rdfjs/types';
import type { Explanation } from '../api/explanation.js';
import type { Progress, Report, Warning } from '../api/report.js';
import { decode, type Cells } from './batch.js';
import type { Listener } from './emitter.js';
import type { Execution } from './execution.js';
import { Stream } from './stream.js';

const PROGRESS_INTERVAL = 100;

interface Events<Item> {
  data: Item;
  end: void;
  error: Error;
  readable: void;
  progress: Progress;
  warning: Warning;
}

/** The rows or triples of a query, and how it is going. */
export class ResultStream<Item> extends Stream<Item> {
  /** The projected variables, in order. None for triples. */
  readonly variables: RDF.Variable[];
  readonly #execution: Execution;
  #lastProgress = 0;
  #warningsTold = 0;

  /** @internal */
  constructor(execution: Execution, make: (cells: Cells) => Item) {
    super({ pull: () => this.#pull(make), cancel: () => execution.end() });
    this.#execution = execution;
    this.variables = execution.variables();
    execution.onAbort = (error) => this.destroy(error);
  }

  /** True once the stream has ended with the whole answer over the merge of the sources. */
  get complete(): boolean {
    return this.progress().complete;
  }

  /** Why the answer may be incomplete. */
  get warnings(): Warning[] {
    return [...this.#execution.warnings];
  }

  progress(): Progress {
    return this.#execution.progress();
  }

  report(): Report {
    return this.#execution.report();
  }

  /** The plan, with the actual figures so far. */
  explain(): Explanation {
    // A stream is made only once there is a plan.
    return this.#execution.explain() as Explanation;
  }

  override on<Event extends keyof Events<Item>>(
    event: Event,
    listener: (value: Events<Item>[Event]) => void,
  ): this;
  override on(event: string | symbol, listener: Listener): this;
  override on(event: string | symbol, listener: Listener): this {
    return super.on(event, listener);
  }

  async #pull(make: (cells: Cells) => Item): Promise<Item[] | undefined> {
    const watched = this.listenerCount('progress') > 0;
    const ticker = watched ? setInterval(() => this.#tell(false), PROGRESS_INTERVAL) : undefined;
    let batch;
    try {
      batch = await this.#execution.next();
    } finally {
      clearInterval(ticker);
      this.#tell(!batch);
    }
    return batch && decode(batch, this.#execution.columns.length, make);
  }

  #tell(isLast: boolean): void {
    const { warnings } = this.#execution;
    while (this.#warningsTold < warnings.length)
      this.emit('warning', warnings[this.#warningsTold++]);
    const isDue = isLast || Date.now() - this.#lastProgress >= PROGRESS_INTERVAL / 2;
    if (isDue && this.listenerCount('progress') > 0) {
      this.#lastProgress = Date.now();
      this.emit('progress', this.progress());
    }
  }
}
