import type { ErrorDetails } from '../api/error.js';
import { LdfedError, QueryEngine } from '../index.js';
import { evaluate, prepare } from './tasks/evaluate.js';
import type { Order, Reply, Task, TaskResults } from './tasks/protocol.js';
import { serialize } from './tasks/serialize.js';

async function perform(
  { task, wasm }: Order,
  port: MessagePort,
): Promise<TaskResults[Task['type']]> {
  // A new engine has an empty cache, so Run shows the sources as they are now, and the figures
  // of two runs can be compared.
  const engine = new QueryEngine({ wasm });
  switch (task.type) {
    case 'evaluate':
      return evaluate(engine, task.job, port);
    case 'serialize':
      return serialize(engine, task.head, task.format, port);
    case 'check':
      await prepare(engine, task.job);
  }
}

/** A posted error would lose its code and its place. */
function describe(error: unknown): ErrorDetails {
  if (!(error instanceof LdfedError)) return { code: 'INTERNAL', message: String(error) };
  const { code, message, source, status, line, column } = error;
  return { code, message, source, status, line, column };
}

self.addEventListener('message', ({ data, ports: [port] }: MessageEvent<Order>) => {
  const reply = (message: Reply): void => port.postMessage(message);
  perform(data, port).then(
    (result) => reply({ type: 'done', result }),
    (error: unknown) => reply({ type: 'failed', error: describe(error) }),
  );
});
