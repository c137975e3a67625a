import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { askInNode, copyConsumer, startJob } from './job.js';
import { checkout, createFolder, createProject, succeed } from './project.js';

/** Commits the working tree as it is now, without what git ignores, into a new repository. */
async function commitWorkingTree(repository) {
  const list = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const files = (await succeed('git', list, { cwd: checkout })).split('\0');
  for (const file of files.filter((file) => file && existsSync(join(checkout, file)))) {
    await cp(join(checkout, file), repository.path(file));
  }
  const settings = ['user.name=test', 'user.email=test@example.org', 'commit.gpgSign=false'];
  const git = (...args) => repository.run('git', [...settings.flatMap((s) => ['-c', s]), ...args]);
  await git('init', '--quiet');
  await git('add', '--all');
  await git('commit', '--quiet', '--message', 'Snapshot');
}

test('installing from a git URL builds a package that works', async (t) => {
  const repository = await createFolder();
  t.after(repository.remove);
  await commitWorkingTree(repository);
  assert.equal(existsSync(repository.path('pkg/dist')), false);

  const project = await createProject(`git+file://${repository.root}`);
  t.after(project.remove);
  for (const file of ['types/index.d.ts', 'widget.js', 'worker.js', 'cli.js']) {
    assert.ok(existsSync(project.path('node_modules/ldfed/pkg/dist', file)), file);
  }

  const { job, check, close } = await startJob();
  t.after(close);
  await copyConsumer(project.root);
  check(await askInNode(project, job));
});
