import type { ErrorDetails } from '../../api/error.js';
import type { Order, Reply, Task, TaskResults, Update } from '../tasks/protocol.js';
import { spawnWorker, wasmUrl } from './spawn.js';

export type Settled<Result> = { result: Result; error?: undefined } | { error: ErrorDetails };

const NOT_STARTED: ErrorDetails = {
  code: 'INTERNAL',
  message:
    "The engine's worker could not be run. Check that worker.js is served beside widget.js " +
    "and that the page's Content-Security-Policy allows it in worker-src.",
};

/** The page's side of worker.js, which starts with the first task. */
export class EngineWorker {
  #worker?: Worker;
  readonly #open = new Set<(error: ErrorDetails) => void>();

  /** Returns the task's port, and its ending. */
  start<T extends Task>(
    task: T,
    onUpdate?: (update: Update) => void,
  ): { port: MessagePort; settled: Promise<Settled<TaskResults[T['type']]>> } {
    const { port1: port, port2 } = new MessageChannel();
    const settled = new Promise<Settled<TaskResults[T['type']]>>((resolve) => {
      const settle: typeof resolve = (ending) => {
        this.#open.delete(fail);
        port.onmessage = null;
        port.close();
        resolve(ending);
      };
      const fail = (error: ErrorDetails): void => settle({ error });
      this.#open.add(fail);
      port.onmessage = ({ data }: MessageEvent<Reply>) => {
        if (data.type === 'done') settle({ result: data.result as TaskResults[T['type']] });
        else if (data.type === 'failed') fail(data.error);
        else onUpdate?.(data);
      };
      try {
        const order: Order = { task, wasm: wasmUrl() };
        (this.#worker ??= this.#spawn()).postMessage(order, [port2]);
      } catch (error) {
        fail({ code: 'INTERNAL', message: `The engine could not be started. ${String(error)}` });
      }
    });
    return { port, settled };
  }

  /** Ends all computing and all requests at once, which no message to a busy worker could. */
  terminate(error: ErrorDetails = { code: 'ABORTED', message: 'Stopped.' }): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const fail of this.#open) fail(error);
  }

  #spawn(): Worker {
    const worker = spawnWorker();
    worker.onerror = () => {
      if (worker === this.#worker) this.terminate(NOT_STARTED);
    };
    return worker;
  }
}
