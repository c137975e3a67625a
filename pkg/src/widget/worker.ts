import type { ErrorDetails } from '../api/error.js';
import { LdfedError } from '../index.js';
import { evaluate, prepare } from './tasks/evaluate.js';
import type { Reply, Task, TaskResults } from './tasks/protocol.js';
import { serialize } from './tasks/serialize.js';

async function perform(task: Task, port: MessagePort): Promise<TaskResults[Task['type']]> {
  switch (task.type) {
    case 'evaluate':
      return evaluate(task.job, port);
    case 'serialize':
      return serialize(task.head, task.format, port);
    case 'check':
      await prepare(task.job);
  }
}

/** A posted error would lose its code and its place. */
function describe(error: unknown): ErrorDetails {
  if (!(error instanceof LdfedError)) return { code: 'INTERNAL', message: String(error) };
  const { code, message, source, status, line, column } = error;
  return { code, message, source, status, line, column };
}

self.addEventListener('message', ({ data, ports: [port] }: MessageEvent<Task>) => {
  const reply = (message: Reply): void => port.postMessage(message);
  perform(data, port).then(
    (result) => reply({ type: 'done', result }),
    (error: unknown) => reply({ type: 'failed', error: describe(error) }),
  );
});
