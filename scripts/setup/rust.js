import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, tools } from '../lib/paths.js';
import { Failure, output, run, which } from '../lib/process.js';
import { WASM_TARGET, findWasmEnv, nativeEnv } from '../lib/toolchain.js';
import { hasApt, isRoot } from './system.js';

const DEBIAN_ROUTE = join(root, 'scripts', 'setup', 'debian-wasm-target.sh');

/** Sees to a compiler with the WebAssembly target: rustup's if it can be had, else Debian's. */
export function ensureWasmTarget() {
  if (findWasmEnv()) return;

  const env = nativeEnv();
  const hasRustup = which(['rustup'], env) !== undefined;
  if (hasRustup) {
    console.error(`Adding the ${WASM_TARGET} target with rustup`);
    output('rustup', ['target', 'add', WASM_TARGET], { env, stdio: ['ignore', 'pipe', 2] });
    if (findWasmEnv()) return;
  }
  if (hasApt && isRoot) {
    console.error(`Building the ${WASM_TARGET} target for Debian's rustc-web`);
    run('bash', [DEBIAN_ROUTE]);
    if (findWasmEnv()) return;
  }
  throw new Failure(
    [
      `No Rust compiler has the ${WASM_TARGET} target.`,
      hasRustup ? 'Run this, then try again:' : 'Install Rust from https://rustup.rs, then run:',
      `  rustup target add ${WASM_TARGET}`,
      ...(hasApt ? ['Or, on Debian 12:', `  sudo bash ${DEBIAN_ROUTE}`] : []),
    ].join('\n'),
  );
}

/**
 * Sees to rustfmt and Clippy. The Debian route has installed them already.
 * @param {NodeJS.ProcessEnv} env
 */
export function ensureLinters(env) {
  if (['fmt', 'clippy'].every((command) => output('cargo', [command, '--version'], { env })))
    return;
  if (!which(['rustup'], env)) throw new Failure('Install rustfmt and Clippy, then try again.');
  run('rustup', ['component', 'add', 'rustfmt', 'clippy'], { env });
}

/** @typedef {{ crate: string, command: string, version: string, locked: boolean }} Tool */

/**
 * The command must be of exactly the version of the library.
 * @returns {Tool}
 */
export function wasmBindgen() {
  const lock = readFileSync(join(root, 'Cargo.lock'), 'utf8');
  const version = lock.match(/name = "wasm-bindgen"\s+version = "(.+?)"/)?.[1];
  if (!version) throw new Failure('Cargo.lock names no version of wasm-bindgen.');
  // The lock file published with it does not resolve.
  return { crate: 'wasm-bindgen-cli', command: 'wasm-bindgen', version, locked: false };
}

/** @type {Tool[]} */
export const BROWSER_TEST_TOOLS = [
  { crate: 'wasm-pack', command: 'wasm-pack', version: '0.15.1', locked: true },
  { crate: 'geckodriver', command: 'geckodriver', version: '0.37.1', locked: true },
];

/**
 * Compiles a tool into our own folder, unless the right version is at hand.
 * @param {Tool} tool
 */
export function ensureTool({ crate, command, version, locked }) {
  const env = nativeEnv();
  if (output(command, ['--version'], { env })?.split(/\s+/).includes(version)) return;

  console.error(`Compiling ${crate} ${version} into ${tools}. This takes a few minutes, once.`);
  // Unoptimised, a tool compiles in a fraction of the time and is still fast enough.
  const options = ['--debug', '--force', '--root', tools, ...(locked ? ['--locked'] : [])];
  run('cargo', ['install', `${crate}@${version}`, ...options], {
    env: { ...env, CARGO_PROFILE_DEV_DEBUG: 'false' },
  });
}
