import { build } from 'esbuild';
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { dist, root } from '../lib/paths.js';
import { generatedWasm } from './wasm.js';
import { replaceFile } from './write.js';

const www = join(root, 'www');
export const site = join(www, 'dist');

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
    entryPoints: { main: 'www/main.ts' },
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
 * The page is its static files, its script and the widget.
 * @param {string[]} packageFiles
 */
function assembleSite(packageFiles) {
  for (const file of readdirSync(www, { recursive: true, encoding: 'utf8' })) {
    const isStatic = !/^dist\b|\.(ts|rq)$/.test(file) && statSync(join(www, file)).isFile();
    if (isStatic) replaceFile(join(site, file), readFileSync(join(www, file)));
  }
  for (const file of packageFiles) {
    if (/^(widget|worker|ldfed)\b/.test(basename(file))) {
      replaceFile(join(site, 'ldfed', basename(file)), readFileSync(file));
    }
  }
}

/** Bundles pkg/dist and www/dist. Each bundle is written even if another fails. */
export async function buildJavaScript() {
  const results = await Promise.allSettled(BUNDLES.map(bundle));
  const files = results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  if (existsSync(generatedWasm)) {
    files.push(join(dist, 'ldfed.wasm'));
    replaceFile(join(dist, 'ldfed.wasm'), readFileSync(generatedWasm));
  }
  if (existsSync(www)) assembleSite(files);
  return { files, failed: results.some(({ status }) => status === 'rejected') };
}
