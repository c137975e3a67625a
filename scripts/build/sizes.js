import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { dist, root } from '../lib/paths.js';
import { Failure } from '../lib/process.js';

const ENGINE_LIMIT = 600_000;
const ENGINE_FILES = [join(dist, 'index.js'), join(dist, 'ldfed.wasm')];

/** @param {number} bytes */
const kB = (bytes) => `${(bytes / 1000).toFixed(1)} kB`.padStart(10);

/**
 * Prints each file's size, and fails if what `import 'ldfed'` downloads is over the limit.
 * @param {string[]} files
 */
export function checkSizes(files) {
  let engine = 0;
  console.error(`${''.padEnd(44)}${'size'.padStart(10)}${'gzip'.padStart(10)}`);
  for (const file of files.toSorted()) {
    const contents = readFileSync(file);
    const gzipped = gzipSync(contents, { level: 9 }).length;
    if (ENGINE_FILES.includes(file)) engine += gzipped;
    console.error(`${relative(root, file).padEnd(44)}${kB(contents.length)}${kB(gzipped)}`);
  }
  console.error(`${'The engine (index.js and ldfed.wasm)'.padEnd(54)}${kB(engine)}`);
  if (engine > ENGINE_LIMIT) {
    throw new Failure(`The engine is over its limit of ${kB(ENGINE_LIMIT).trim()} gzipped.`);
  }
}
