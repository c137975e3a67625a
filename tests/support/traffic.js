// Watching and holding up the requests that reach test servers.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

/** Long enough for any machine. It only keeps a broken test from hanging. */
const PATIENCE = 30_000;

export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + PATIENCE; !condition(); await sleep(5)) {
    assert.ok(Date.now() < deadline, `gave up waiting for: ${what}`);
  }
}

/** Waits until a federation has no open request and makes no new one, and counts its requests. */
export async function settled({ calls, servers }) {
  const idle = () => servers.every(({ requests }) => requests.every((r) => r.end !== undefined));
  for (let before; ;) {
    await until(idle, 'every request to end');
    if (before === calls.length) return before;
    before = calls.length;
    await sleep(100);
  }
}

/** An `intercept` that holds back the requests for which `matches` is true, until `release()`. */
export function gate(matches = () => true) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const held = [];
  async function intercept(request) {
    if (!matches(request)) return;
    held.push(request);
    await Promise.race([released, once(request.signal, 'abort')]);
  }
  return { intercept, held, release };
}

export const queryOf = (request) => request.params.get('query') ?? '';
export const pageOf = (request) => Number(request.params.get('page') ?? 1);
export const isProbe = (request) => /COUNT\s*\(|\bASK\b/i.test(queryOf(request));

/** The requests to `server` that hold `text` in any parameter. */
export const mentioning = (server, text) =>
  server.requests.filter(({ params }) => [...params.values()].some((v) => v.includes(text)));

export const bytesFrom = (server) => server.requests.reduce((sum, { bytes }) => sum + bytes, 0);
