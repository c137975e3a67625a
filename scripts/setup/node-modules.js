import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../lib/paths.js';
import { run } from '../lib/process.js';

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Installs the npm dependencies, unless they are those of the lock file already. */
export function ensureNodeModules() {
  /** @type {Record<string, { version: string, optional?: boolean }>} */
  const locked = readJson(join(root, 'package-lock.json')).packages;
  const isCurrent = Object.entries(locked).every(([folder, { version, optional }]) => {
    const manifest = join(root, folder, 'package.json');
    return optional || (existsSync(manifest) && readJson(manifest).version === version);
  });
  if (!isCurrent)
    run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}
