import { once } from 'node:events';
import type { Progress } from '../api/report.js';

const CLEAR_LINE = '\r\x1b[K';
const REDRAW_INTERVAL = 100;

/** The answer on standard output; progress and messages on standard error. */
export class Terminal {
  #timer?: NodeJS.Timeout;
  #progressShown = false;
  #midLine = false;

  /** Keeps one line of progress up to date, if standard error is a terminal. */
  showProgress(progress: () => Progress): void {
    if (!process.stderr.isTTY || process.env.TERM === 'dumb') return;
    const draw = () => {
      if (this.#midLine && process.stdout.isTTY) return;
      const width = (process.stderr.columns || 80) - 1;
      process.stderr.write(CLEAR_LINE + describe(progress()).slice(0, width));
      this.#progressShown = true;
    };
    this.#timer = setInterval(draw, REDRAW_INTERVAL);
    draw();
  }

  /** Resolves when the reader is ready for more, so that a slow reader slows the requests. */
  async write(text: string): Promise<void> {
    if (text === '') return;
    if (process.stdout.isTTY) this.#clearProgress();
    this.#midLine = !text.endsWith('\n');
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
  }

  /** Ends the answer's last line and takes the progress away. */
  finish(): void {
    clearInterval(this.#timer);
    this.#clearProgress();
    if (this.#midLine) process.stdout.write('\n');
    this.#midLine = false;
  }

  /** A message may quote a server, whose control characters must not reach the terminal. */
  tell(message: string): void {
    this.finish();
    process.stderr.write(`ldfed: ${message.replace(/[^\P{Cc}\n\t]/gu, ' ')}\n`);
  }

  #clearProgress(): void {
    if (this.#progressShown) process.stderr.write(CLEAR_LINE);
    this.#progressShown = false;
  }
}

function describe({ phase, rows, requests, bytes, elapsed }: Progress): string {
  const count = (value: number) => Math.round(value).toLocaleString('en');
  const traffic = `${count(requests)} requests, ${count(bytes / 1000)} kB`;
  return `${phase}: ${count(rows)} rows, ${traffic}, ${(elapsed / 1000).toFixed(1)} s`;
}
