import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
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
 * Fills `destination` with what `build` writes, which runs only if its inputs are new.
 * @param {() => string} keyOfInputs
 * @param {string} destination
 * @param {(folder: string) => void} build
 */
export function buildOnce(keyOfInputs, destination, build) {
  const key = keyOfInputs();
  const kept = join(store, key);
  if (existsSync(kept)) return cpSync(kept, destination, { recursive: true });

  const draft = `${kept}.${process.pid}`;
  build(draft);
  cpSync(draft, destination, { recursive: true });
  // After an edit during the build, the key may not describe what was built.
  if (keyOfInputs() === key && !existsSync(kept)) renameSync(draft, kept);

  const newestFirst = readdirSync(store)
    .map((name) => join(store, name))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const old of newestFirst.slice(KEPT_BUILDS)) rmSync(old, { recursive: true });
}
