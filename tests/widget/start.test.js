import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { startStatic } from '../servers/index.js';

const script = fileURLToPath(new URL('../../examples/demo/start.js', import.meta.url));

test('the demo starts although its port is taken, and prints where it is', async (t) => {
  const occupant = await startStatic({});
  t.after(() => occupant.close());
  const env = { ...process.env, PORT: new URL(occupant.url).port };
  const child = spawn(process.execPath, [script], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  t.after(() => child.kill());

  let url;
  for await (const line of createInterface(child.stdout)) {
    if ((url = /^Open (\S+)/.exec(line)?.[1])) break;
  }
  assert.notEqual(url, occupant.url);
  assert.match(await (await fetch(url)).text(), /<ldfed-query>/);
  const { groups } = await (await fetch(`${url}presets.json`)).json();
  const { sources } = groups[0].examples[0];
  assert.equal(sources.length, 3);
  for (const source of sources) assert.ok((await fetch(source.split('@')[1])).ok, source);
});
