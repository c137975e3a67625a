// Data sets and test suites that are not part of the repository.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

const folder =
  process.env.LDFED_SHARED ?? fileURLToPath(new URL('../../../shared', import.meta.url));

export const sharedPath = (...parts) => resolve(folder, ...parts);

/** For a test's `skip` option: false where the path exists, and otherwise the reason. */
export function skipWithout(...parts) {
  const path = sharedPath(...parts);
  return !existsSync(path) && `${path} is absent; set LDFED_SHARED to the shared folder`;
}

export function federationNames() {
  return skipWithout('federations') ? [] : readdirSync(sharedPath('federations')).sort();
}

/**
 * `layouts` maps a layout's name to `{source name: source type}`, and `queries` a name to its text.
 * `file(source)` is the path of a source's gzipped N-Triples, and `read(source)` their text.
 */
export function loadFederation(name) {
  const root = sharedPath('federations', name);
  const list = (subfolder, extension) =>
    readdirSync(join(root, subfolder))
      .filter((entry) => entry.endsWith(extension))
      .map((entry) => basename(entry, extension))
      .sort();
  const text = (...parts) => readFileSync(join(root, ...parts), 'utf8');
  const file = (source) => join(root, 'data', `${source}.nt.gz`);
  return {
    name,
    sources: list('data', '.nt.gz'),
    layouts: JSON.parse(text('layouts.json')).layouts,
    queries: Object.fromEntries(list('queries', '.rq').map((q) => [q, text('queries', `${q}.rq`)])),
    file,
    read: (source) => gunzipSync(readFileSync(file(source))).toString(),
  };
}
