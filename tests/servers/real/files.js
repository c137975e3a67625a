import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { serialize, toQuads } from '../rdf.js';
import { cachedFolder, fingerprint } from './cache.js';

/** The bytes of an RDF file, unpacked if its name ends in .gz. */
export async function readUnpacked(file) {
  const bytes = await readFile(file);
  return file.endsWith('.gz') ? gunzipSync(bytes) : bytes;
}

/** The path of an N-Triples file, which every real server can load, with the triples of `turtle`. */
export async function fileOf(turtle) {
  const folder = await cachedFolder(`data/${fingerprint([], turtle)}`, (draft) =>
    writeFile(join(draft, 'data.nt'), serialize(toQuads(turtle), 'application/n-triples')),
  );
  return join(folder, 'data.nt');
}
