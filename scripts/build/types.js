import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dist } from '../lib/paths.js';
import { runPackage } from '../lib/process.js';

export function buildTypes() {
  runPackage('tsc', ['--project', 'pkg/tsconfig.json']);
}

/**
 * Entries for `require`. They hand over to the ES modules, so there is one engine in a process.
 * TypeScript lets CommonJS code import them only if their declarations are CommonJS too.
 */
export function buildCommonJs() {
  const folder = join(dist, 'commonjs');
  cpSync(join(dist, 'types'), join(folder, 'types'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "commonjs" }\n');
  for (const entry of ['index.js', 'widget.js']) {
    writeFileSync(join(folder, entry), `module.exports = require('../${entry}');\n`);
  }
}
