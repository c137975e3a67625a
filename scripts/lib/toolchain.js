import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { root, tools } from './paths.js';
import { Failure, output } from './process.js';

export const WASM_TARGET = 'wasm32-unknown-unknown';

/** Apart from target/, as the wasm compiler need not be the native one. */
export const wasmTargetDir = join(root, 'target', 'wasm');

/**
 * The environment with our tools and the user's Rust on the PATH.
 * @param {string[]} first Folders that take precedence over the user's PATH.
 * @returns {NodeJS.ProcessEnv}
 */
export function nativeEnv(...first) {
  const path = [join(tools, 'bin'), ...first, process.env.PATH, join(homedir(), '.cargo', 'bin')];
  return { ...process.env, PATH: path.join(delimiter) };
}

/**
 * The environment of Debian's rustc-web, once scripts/setup/debian-wasm-target.sh has prepared it.
 * @returns {NodeJS.ProcessEnv | undefined}
 */
function debianEnv() {
  const stamp = `/usr/lib/rustlib/${WASM_TARGET}/lib/.built-by`;
  if (!existsSync(stamp)) return undefined;
  const compiler = output('/usr/bin/rustc', ['-vV']);
  if (!compiler?.startsWith(readFileSync(stamp, 'utf8').trim())) return undefined;
  const linker = `wasm-ld-${compiler.match(/^LLVM version: (\d+)/m)?.[1]}`;
  return { ...nativeEnv('/usr/bin'), CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker };
}

/** @param {NodeJS.ProcessEnv} env */
function hasWasmTarget(env) {
  const folder = output('rustc', ['--print', 'target-libdir', '--target', WASM_TARGET], { env });
  if (!folder || !existsSync(folder)) return false;
  return readdirSync(folder).some((file) => file.startsWith('libstd-'));
}

/**
 * The environment in which cargo compiles to WebAssembly, if there is one.
 * @returns {NodeJS.ProcessEnv | undefined}
 */
export function findWasmEnv() {
  const env = hasWasmTarget(nativeEnv()) ? nativeEnv() : debianEnv();
  return env && { ...env, CARGO_TARGET_DIR: wasmTargetDir };
}

export function wasmEnv() {
  const env = findWasmEnv();
  if (!env) throw new Failure(`No Rust compiler has the ${WASM_TARGET} target: npm run setup`);
  return env;
}
