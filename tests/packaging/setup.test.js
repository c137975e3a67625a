import assert from 'node:assert/strict';
import { chmod } from 'node:fs/promises';
import { test } from 'node:test';
import { checkout, createFolder, execute } from './project.js';

/** Runs the set-up as a user other than root, with only these programs on the PATH. */
async function setUpWith(t, programs) {
  const folder = await createFolder();
  t.after(folder.remove);
  for (const name of programs) {
    await chmod(await folder.write(name, `#!/bin/sh\necho "${name} was run" >&2`), 0o755);
  }
  const asUser = await folder.write('user.mjs', 'process.getuid = () => 1000;');
  const args = ['--import', asUser, 'scripts/setup.js'];
  return execute(process.execPath, args, { cwd: checkout, env: { PATH: folder.root } });
}

test('without rights, the set-up prints the command for just what is missing', async (t) => {
  const { code, stderr } = await setUpWith(t, ['apt-get', 'cc', 'chromium']);
  assert.equal(code, 1);
  assert.match(stderr, /sudo apt-get install chromium-driver firefox-esr\n$/);
  assert.doesNotMatch(stderr, /was run/);
});

test('without apt, the set-up names the programs that it needs', async (t) => {
  const { code, stderr } = await setUpWith(t, ['cc', 'google-chrome', 'chromedriver']);
  assert.equal(code, 1);
  assert.match(stderr, /on the PATH.*\n {2}Firefox \(firefox or firefox-esr\)\n$/);
});
