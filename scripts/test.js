// Usage: node scripts/test.js [STAGE...]. With no stage named, it runs them all.
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { buildRelease } from './build/index.js';
import { root } from './lib/paths.js';
import { Failure, main, run, runPackage } from './lib/process.js';
import { WASM_TARGET, nativeEnv, wasmEnv } from './lib/toolchain.js';
import { setUpForTesting } from './setup/index.js';

/** Test results belong on standard output. */
const stdio = 'inherit';

/** @type {Record<string, () => unknown>} */
const STAGES = {
  build: buildRelease,

  format() {
    run('cargo', ['fmt', '--all', '--check'], { env: nativeEnv() });
    runPackage('prettier', ['--check', '--log-level', 'warn', '.']);
  },

  lint() {
    runPackage('eslint', ['--max-warnings', '0', '.']);
    runPackage('tsc', ['--project', '.']);
    runPackage('tsc', ['--project', 'scripts']);
  },

  clippy() {
    const clippy = ['clippy', '--locked', '--workspace', '--all-targets'];
    const strict = ['--', '--deny', 'warnings'];
    run('cargo', [...clippy, ...strict], { env: nativeEnv() });
    run('cargo', [...clippy, '--target', WASM_TARGET, ...strict], { env: wasmEnv() });
  },

  rust() {
    run('cargo', ['test', '--locked', '--workspace'], { env: nativeEnv(), stdio });
  },

  wasm() {
    // Loading an unoptimised module can take longer than the default of 20 seconds.
    const env = { ...wasmEnv(), WASM_BINDGEN_TEST_TIMEOUT: '180' };
    const options = ['--mode', 'no-install', '--headless', '--chrome', '--firefox'];
    run('wasm-pack', ['test', ...options, 'crate', '--test', 'browser'], { env, stdio });
  },

  js() {
    const options = ['--test', '--test-reporter=spec', `--test-concurrency=${concurrency}`];
    run(process.execPath, [...options, ...testFiles('tests')], { stdio });
  },
};

/** Node's default leaves one core free, which on two cores halves the speed. */
const concurrency = Math.min(availableParallelism(), 4);

/**
 * @param {string} folder
 * @returns {string[]}
 */
function testFiles(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : testFiles(path);
    return entry.name.endsWith('.test.js') ? [path] : [];
  });
}

/**
 * Runs one stage. A failure does not stop the others, so that one run shows every problem.
 * @param {string} name
 */
async function runStage(name) {
  console.log(`\n== ${name}`);
  const start = performance.now();
  let passed = true;
  try {
    await STAGES[name]();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    console.error(error.message);
    passed = false;
  }
  return { name, passed, seconds: Math.round((performance.now() - start) / 1000) };
}

await main(async () => {
  const all = Object.keys(STAGES);
  const names = process.argv.length > 2 ? process.argv.slice(2) : all;
  const unknown = names.find((name) => !all.includes(name));
  if (unknown) throw new Failure(`There is no stage "${unknown}". Choose from: ${all.join(', ')}.`);

  setUpForTesting();
  const results = [];
  for (const name of names) results.push(await runStage(name));

  console.log();
  for (const { name, passed, seconds } of results) {
    console.log(`${name.padEnd(8)}${passed ? 'ok    ' : 'FAILED'}${String(seconds).padStart(5)} s`);
  }
  if (results.some(({ passed }) => !passed)) process.exitCode = 1;
});
