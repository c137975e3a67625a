import { join } from 'node:path';
import { generated, root } from '../lib/paths.js';
import { run } from '../lib/process.js';
import { WASM_TARGET, wasmEnv, wasmTargetDir } from '../lib/toolchain.js';

export const generatedWasm = join(generated, 'ldfed_bg.wasm');

/**
 * Compiles the crate, and writes the module and its JavaScript glue into pkg/generated.
 * @param {'release' | 'quick'} profile
 */
export function buildWasm(profile) {
  const env = wasmEnv();
  run('cargo', ['build', '-p', 'ldfed', '--lib', '--profile', profile, '--target', WASM_TARGET], {
    env,
  });
  const compiled = join(wasmTargetDir, WASM_TARGET, profile, 'ldfed.wasm');
  const options = ['--target', 'web', '--omit-default-module-path', '--out-dir', generated];
  run('wasm-bindgen', [...options, compiled], { env });
  if (profile === 'release') optimise(generatedWasm);
}

/** What Rust emits by default. Stripping removes the section in which the module says so. */
const FEATURES = [
  'bulk-memory',
  'multivalue',
  'mutable-globals',
  'nontrapping-float-to-int',
  'reference-types',
  'sign-ext',
];

/** @param {string} file */
function optimise(file) {
  const wasmOpt = join(root, 'node_modules', 'binaryen', 'bin', 'wasm-opt');
  const features = FEATURES.map((feature) => `--enable-${feature}`);
  console.error('Optimising with wasm-opt');
  run(process.execPath, [wasmOpt, '-Os', '--strip-debug', ...features, file, '-o', file]);
}
