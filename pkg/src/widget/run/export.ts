import type { Answer } from '../model/answer.js';
import type { Format } from '../model/formats.js';
import { BATCH_ROWS } from '../tasks/protocol.js';
import { EngineWorker } from './engine-worker.js';

/** Writes an answer in a worker of its own, which Stop and Run leave alone. */
export async function exportAnswer({ rows, ...head }: Answer, format: Format): Promise<Blob> {
  const worker = new EngineWorker();
  const { port, settled } = worker.start({ type: 'serialize', head, format });
  const total = rows.length;
  for (let start = 0; start < total; start += BATCH_ROWS) {
    port.postMessage(rows.slice(start, Math.min(start + BATCH_ROWS, total)));
    if (start % (10 * BATCH_ROWS) === 0) await new Promise((resume) => setTimeout(resume));
  }
  port.postMessage([]);
  const ending = await settled;
  worker.terminate();
  if (ending.error) throw new Error(ending.error.message);
  return ending.result;
}
