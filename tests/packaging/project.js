// Projects outside the checkout, which get ldfed the way its users do.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

/** The path of the command of one of the checkout's dependencies. */
export const tool = (name) => join(checkout, 'node_modules', '.bin', name);

/** Runs a command and gives `{code, stdout, stderr}`. Servers in this process go on answering. */
export async function execute(command, args, { input, env, cwd } = {}) {
  // Under `npm test`, these would tie a nested npm to the checkout and a nested Node to the runner.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_config_(local_)?prefix|npm_package_.*|NODE_TEST_CONTEXT)$/.test(name),
  );
  const child = spawn(command, args, { cwd, env: { ...Object.fromEntries(inherited), ...env } });
  child.stdin.on('error', () => {}).end(input);
  const [[code], stdout, stderr] = await Promise.all([
    once(child, 'close'),
    text(child.stdout),
    text(child.stderr),
  ]);
  return { code, stdout, stderr };
}

/** The standard output of a command that must succeed. */
export async function succeed(command, args, options) {
  const { code, stdout, stderr } = await execute(command, args, options);
  assert.equal(code, 0, `${command} ${args.join(' ')}\n${stdout}\n${stderr}`);
  return stdout;
}

export async function createFolder() {
  const root = await realpath(await mkdtemp(join(tmpdir(), 'ldfed-')));
  return {
    root,
    path: (...parts) => join(root, ...parts),
    async write(name, contents) {
      await mkdir(dirname(join(root, name)), { recursive: true });
      await writeFile(join(root, name), contents);
      return join(root, name);
    },
    run: (command, args, options) => succeed(command, args, { cwd: root, ...options }),
    remove: () => rm(root, { recursive: true, force: true }),
  };
}

/** A new project that has installed `spec`, or by default the tarball of the present build. */
export async function createProject(spec) {
  const project = await createFolder();
  if (!spec) {
    const packed = await project.run('npm', ['pack', checkout, '--ignore-scripts', '--json']);
    project.tarball = project.path(JSON.parse(packed)[0].filename);
  }
  await project.write('package.json', JSON.stringify({ private: true, type: 'module' }));
  const quick = ['--prefer-offline', '--no-audit', '--no-fund'];
  await project.run('npm', ['install', ...quick, spec ?? project.tarball]);
  return project;
}
