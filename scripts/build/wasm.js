import { join } from 'node:path';
import { generated } from '../lib/paths.js';
import { output, run, runPackage } from '../lib/process.js';
import { WASM_TARGET, wasmEnv, wasmTargetDir } from '../lib/toolchain.js';
import { buildOnce, fingerprint } from './cache.js';

const MODULE = 'ldfed_bg.wasm';
export const generatedWasm = join(generated, MODULE);

const INPUTS = [
  'Cargo.toml',
  'Cargo.lock',
  'crate',
  'scripts/build/wasm.js',
  'node_modules/binaryen/package.json',
];

/** What Rust emits by default. A stripped module no longer says so itself. */
const FEATURES = [
  'bulk-memory',
  'multivalue',
  'mutable-globals',
  'nontrapping-float-to-int',
  'reference-types',
  'sign-ext',
];

/**
 * Compiles the crate, and writes the module and its JavaScript glue into pkg/generated.
 * @param {'release' | 'quick'} profile
 */
export function buildWasm(profile) {
  const env = wasmEnv();
  if (profile === 'quick') return compile(profile, generated, [], env);

  // Cargo would skip its part of an unchanged build, but wasm-opt would not.
  const settings = [
    output('rustc', ['-vV'], { env }),
    Object.entries(env).filter(([name]) => /RUSTFLAGS|^CARGO_PROFILE_/.test(name)),
  ];
  const key = () => fingerprint(INPUTS, settings);
  buildOnce(key, generated, (folder) => {
    compile(profile, folder, ['--remove-name-section', '--remove-producers-section'], env);
    optimise(join(folder, MODULE));
  });
}

/**
 * @param {string} profile
 * @param {string} folder
 * @param {string[]} bindgenOptions
 * @param {NodeJS.ProcessEnv} env
 */
function compile(profile, folder, bindgenOptions, env) {
  const selection = ['--package', 'ldfed', '--lib', '--profile', profile, '--target', WASM_TARGET];
  run('cargo', ['build', ...selection], { env });
  const compiled = join(wasmTargetDir, WASM_TARGET, profile, 'ldfed.wasm');
  const options = ['--target', 'web', '--omit-default-module-path', ...bindgenOptions];
  run('wasm-bindgen', [...options, '--out-dir', folder, compiled], { env });
}

/** @param {string} file */
function optimise(file) {
  console.error('Optimising with wasm-opt');
  const features = FEATURES.map((feature) => `--enable-${feature}`);
  // These two passes make the file smaller, but its gzip larger.
  const skipped = ['--skip-pass=inlining-optimizing', '--skip-pass=reorder-functions'];
  runPackage('wasm-opt', ['-Os', ...skipped, ...features, file, '-o', file]);
}
