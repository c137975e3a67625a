// The ways in which a project reaches a browser. Each gives `{url, close}`, and configures nothing.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startStatic } from '../servers/index.js';

const viteSettings = (root) => ({ root, configFile: false, logLevel: 'error' });

export async function viteDevServer(root, version = 'vite') {
  const { createServer } = await import(version);
  const server = await createServer({ ...viteSettings(root), server: { host: '127.0.0.1' } });
  await server.listen();
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}

export async function viteBuild(root, version = 'vite') {
  const { build } = await import(version);
  await build(viteSettings(root));
  return startStatic({ root: join(root, 'dist') });
}

export async function webpackBuild(root) {
  const { default: webpack } = await import('webpack');
  const output = { path: join(root, 'webpack') };
  const settings = { context: root, mode: 'production', entry: './main.js', output };
  const stats = await promisify(webpack)({ ...settings, performance: false });
  const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
  assert.deepEqual([...errors, ...warnings], []);
  const page = (await readFile(join(root, 'index.html'), 'utf8')).replace('type="module"', 'defer');
  return startStatic({ root: output.path, files: { '/index.html': page } });
}

/** Opens a page. Whatever goes wrong in it is added to `problems`. */
export async function openPage(context, url) {
  const page = await context.newPage();
  const problems = [];
  page.setDefaultTimeout(120_000);
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => {
    if (message.type() === 'error') problems.push(`${message.text()} ${message.location().url}`);
  });
  await page.goto(url);
  return { page, problems };
}
