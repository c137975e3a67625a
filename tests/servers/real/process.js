import { execFile, spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

const START_LIMIT = 120_000;

/** Runs a command to its end and gives `{stdout, stderr}`. */
export function run(command, args, options) {
  return promisify(execFile)(command, args, { maxBuffer: 2 ** 26, ...options });
}

const offered = new Set();

/**
 * A port for a server that has yet to start. It lies below those that the system hands out, or a
 * listener on "any port" could take it meanwhile, and answer in that server's place.
 */
export async function freePort() {
  for (;;) {
    const port = randomInt(11_000, 32_768);
    if (offered.has(port)) continue;
    offered.add(port);
    const server = createServer().listen(port, '127.0.0.1');
    try {
      await once(server, 'listening');
    } catch (error) {
      if (error.code === 'EADDRINUSE') continue;
      throw error;
    }
    await once(server.close(), 'close');
    return port;
  }
}

const running = new Set();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** Starts a server and waits until `url` answers. Gives `{pid, stop()}`. */
export async function launch(command, args, { url, cwd }) {
  const child = spawn(command, args, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  running.add(child);
  let log = '';
  const record = (text) => (log = (log + text).slice(-4000));
  child.stdout.on('data', record);
  child.stderr.on('data', record);
  child.on('error', record);
  const closed = new Promise((resolve) => child.on('close', resolve)).then(() =>
    running.delete(child),
  );
  const stop = async () => {
    child.kill('SIGKILL');
    await closed;
  };

  const deadline = Date.now() + START_LIMIT;
  while (!(await answers(url))) {
    if (!running.has(child) || Date.now() > deadline) {
      await stop();
      throw new Error(`${command} did not start:\n${log}`);
    }
    await sleep(50);
  }
  return { pid: child.pid, stop };
}

async function answers(url) {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(10_000) });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}
