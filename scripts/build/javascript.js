import { build } from 'esbuild';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { dist, root } from '../lib/paths.js';
import { Failure } from '../lib/process.js';
import { generatedWasm } from './wasm.js';
import { replaceFile } from './write.js';

const statics = join(root, 'www', 'public');
const site = join(root, 'www', 'dist');

/**
 * Leaves an import to be resolved at run time, against a file that is built separately.
 * @param {RegExp} filter
 * @param {string} path
 * @returns {import('esbuild').Plugin}
 */
function linkTo(filter, path) {
  return {
    name: 'link',
    setup: (bundler) => bundler.onResolve({ filter }, () => ({ path, external: true })),
  };
}

/** @type {import('esbuild').BuildOptions[]} */
const BUNDLES = [
  // Names are kept, as they show in a console and in stack traces.
  { entryPoints: { index: 'pkg/src/index.ts' }, minifyWhitespace: true, minifySyntax: true },
  { entryPoints: { worker: 'pkg/src/widget/worker.ts' }, minify: true },
  {
    entryPoints: { widget: 'pkg/src/widget/index.ts' },
    minify: true,
    splitting: true,
    chunkNames: 'widget-[name]-[hash]',
  },
  {
    entryPoints: { cli: 'pkg/src/cli/main.ts' },
    platform: 'node',
    plugins: [linkTo(/^\.\.\/index\.js$/, './index.js')],
  },
  {
    entryPoints: { main: 'www/src/main.ts' },
    outdir: site,
    minify: true,
    plugins: [linkTo(/^ldfed\/widget$/, './ldfed/widget.js')],
  },
];

/** @param {import('esbuild').BuildOptions} options */
async function bundle(options) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    outdir: dist,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.css': 'text', '.rq': 'text', '.svg': 'text' },
    logLevel: 'warning',
    ...options,
    write: false,
  });
  for (const { path, contents } of outputFiles) replaceFile(path, contents);
  return outputFiles.map(({ path }) => path);
}

/**
 * @param {string} from
 * @param {string} to
 */
function copy(from, to) {
  replaceFile(to, readFileSync(from));
  return to;
}

/**
 * Beside its script, the page has its static files and the package's browser files.
 * @param {string[]} built
 */
function assembleSite(built) {
  const own = readdirSync(statics, { recursive: true, encoding: 'utf8' })
    .filter((file) => statSync(join(statics, file)).isFile())
    .map((file) => copy(join(statics, file), join(site, file)));
  const ofPackage = built
    .filter((file) => dirname(file) === dist && basename(file) !== 'cli.js')
    .map((file) => copy(file, join(site, 'ldfed', basename(file))));
  return [...own, ...ofPackage];
}

/** Bundles pkg/dist and www/dist, and gives the files written. */
export async function buildJavaScript() {
  // The module goes first and the bundles settle apart, so a broken widget leaves a working engine.
  const wasm = copy(generatedWasm, join(dist, 'ldfed.wasm'));
  const results = await Promise.allSettled(BUNDLES.map(bundle));
  const files = results.flatMap((result) => {
    if (result.status === 'rejected') throw new Failure(result.reason.message);
    return result.value;
  });
  return [wasm, ...files, ...assembleSite([wasm, ...files])];
}
