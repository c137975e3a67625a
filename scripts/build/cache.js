import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { cache, root } from '../lib/paths.js';

const store = join(cache, 'wasm-v1');
const KEPT_BUILDS = 4;

/**
 * A digest of files, given from the root, and of everything in folders.
 * @param {string[]} paths
 * @param {unknown} settings Whatever else decides the outcome of a build.
 */
export function fingerprint(paths, settings) {
  const hash = createHash('sha256').update(JSON.stringify(settings));
  for (const file of paths.flatMap(filesUnder).sort()) {
    hash.update(`\0${file}\0`).update(readFileSync(join(root, file)));
  }
  return hash.digest('hex');
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (statSync(join(root, path)).isFile()) return [path];
  return readdirSync(join(root, path)).flatMap((name) => filesUnder(join(path, name)));
}

/**
 * The folder that `build` fills for this key. It runs only if no earlier build had the same key.
 * @param {string} key
 * @param {(folder: string) => void} build
 */
export function cached(key, build) {
  const folder = join(store, key);
  if (existsSync(folder)) return folder;

  const draft = `${folder}.${process.pid}`;
  build(draft);
  if (!existsSync(folder)) renameSync(draft, folder);
  const newestFirst = readdirSync(store)
    .map((name) => join(store, name))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const old of newestFirst.slice(KEPT_BUILDS)) rmSync(old, { recursive: true });
  return folder;
}
