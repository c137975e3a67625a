// The package bundles its dependencies, whose licences ask that their notices go with them.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dist, root } from '../lib/paths.js';
import { Failure, output } from '../lib/process.js';
import { WASM_TARGET, wasmEnv } from '../lib/toolchain.js';

/** @typedef {{name: string, license: string, folder: string}} Library */

const BUNDLED = /^(preact$|@codemirror\/|@lezer\/)/;

export function buildNotices() {
  /** @type {Map<string, string[]>} */
  const byText = new Map();
  for (const library of [...crates(), ...packages()]) {
    const text = noticeOf(library);
    byText.set(text, [...(byText.get(text) ?? []), `${library.name} (${library.license})`]);
  }
  const sections = [...byText].map(([text, names]) => `${names.join('\n')}\n\n${text}\n`);
  writeFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), sections.join(`\n${'='.repeat(80)}\n\n`));
}

/**
 * Where there is a choice, the MIT text is the one that names the authors.
 * @param {Library} library
 */
function noticeOf({ folder }) {
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|copying)/i.test(name));
  const file = files.find((name) => /mit/i.test(name)) ?? files[0];
  return file ? readFileSync(join(folder, file), 'utf8').trim() : 'These come with no notice.';
}

/** @returns {Library[]} */
function crates() {
  /** @param {string[]} args */
  const cargo = (...args) => {
    const text = output('cargo', args, { env: wasmEnv(), maxBuffer: 1 << 26 });
    if (!text) throw new Failure(`cargo ${args[0]} could not list the crates in use.`);
    return text;
  };
  const edges = ['--edges', 'normal,no-proc-macro', '--prefix', 'none'];
  const lines = cargo('tree', '--package', 'ldfed', '--target', WASM_TARGET, ...edges).split('\n');
  const linked = new Set(lines.map((line) => line.split(' ', 2).join(' ')));
  /** @type {{name: string, version: string, license: string, source?: string, manifest_path: string}[]} */
  const all = JSON.parse(
    cargo('metadata', '--format-version=1', '--filter-platform', WASM_TARGET),
  ).packages;
  return all
    .filter(({ name, version, source }) => source && linked.has(`${name} v${version}`))
    .map(({ name, license, manifest_path }) => ({ name, license, folder: dirname(manifest_path) }));
}

/** @returns {Library[]} */
function packages() {
  /** @param {string} folder */
  const manifest = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const names = new Set(
    Object.keys(manifest(root).devDependencies).filter((name) => BUNDLED.test(name)),
  );
  const libraries = [];
  for (const name of names) {
    const folder = join(root, 'node_modules', name);
    const { license, dependencies = {} } = manifest(folder);
    libraries.push({ name, license, folder });
    for (const dependency of Object.keys(dependencies)) names.add(dependency);
  }
  return libraries;
}
