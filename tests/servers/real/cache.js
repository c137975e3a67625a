import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { cache } from '../../../scripts/lib/paths.js';

/**
 * The cache folder `name`, which `fill(folder)` fills on first use. It gets its name only once it
 * is full, so an interrupted or concurrent run never sees half of it.
 */
export async function cachedFolder(name, fill) {
  const folder = join(cache, name);
  if (existsSync(folder)) return folder;
  await mkdir(dirname(folder), { recursive: true });
  const draft = await mkdtemp(`${folder}.draft-`);
  try {
    await fill(draft);
    await rename(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return folder;
}

/** A cache key for the contents of `files` and any further `texts`. */
export function fingerprint(files, ...texts) {
  return digest([...files.map(fileDigest), ...texts].join('\0'));
}

const fileDigests = new Map();

function fileDigest(file) {
  if (!fileDigests.has(file)) fileDigests.set(file, digest(readFileSync(file)));
  return fileDigests.get(file);
}

function digest(content) {
  return createHash('sha256').update(content).digest('hex').slice(0, 20);
}
