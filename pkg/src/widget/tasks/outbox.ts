import type { Progress } from '../../api/report.js';
import type { Row } from '../model/answer.js';
import { BATCH_ROWS, type Snapshot, type Update } from './protocol.js';

interface Observed {
  progress(): Progress;
  report(): Snapshot['report'];
  explain(): Snapshot['explanation'];
}

const FLUSH_MS = 30;
const SNAPSHOT_MS = 150;

/** Sends a run's rows to the page in batches, no faster than the page takes them. */
export class Outbox {
  readonly #port: MessagePort;
  readonly #query: Observed;
  readonly #timers: ReturnType<typeof setInterval>[];
  #rows: Row[] = [];
  #time = 0;
  #unacknowledged = 0;
  #wake?: () => void;

  constructor(port: MessagePort, query: Observed) {
    this.#port = port;
    this.#query = query;
    this.#timers = [
      setInterval(() => this.#flush(), FLUSH_MS),
      setInterval(() => this.sendSnapshot(), SNAPSHOT_MS),
    ];
    port.onmessage = () => {
      this.#unacknowledged--;
      this.#wake?.();
    };
  }

  send(update: Update): void {
    this.#port.postMessage(update);
  }

  sendSnapshot(): void {
    const snapshot = { report: this.#query.report(), explanation: this.#query.explain() };
    this.send({ type: 'snapshot', snapshot });
  }

  /** Waiting for the page also gives the timers their turn, however fast the rows come. */
  async add(row: Row): Promise<void> {
    if (this.#rows.length === 0) this.#time = this.#query.progress().elapsed;
    if (this.#rows.push(row) < BATCH_ROWS) return;
    this.#flush();
    while (this.#unacknowledged > 1) await new Promise<void>((wake) => (this.#wake = wake));
  }

  close(): void {
    this.#timers.forEach(clearInterval);
    this.#flush();
    this.sendSnapshot();
  }

  #flush(): void {
    if (this.#rows.length === 0) return;
    this.#unacknowledged++;
    this.send({ type: 'rows', rows: this.#rows, time: this.#time });
    this.#rows = [];
  }
}
