import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root } from './paths.js';

/** @typedef {Pick<import('node:child_process').SpawnSyncOptions, 'env' | 'stdio' | 'maxBuffer'>} Options */

/** A failure whose message says all there is to say, so no stack trace is shown. */
export class Failure extends Error {}

/**
 * Runs a command to its end. Its output goes to standard error, as `npm pack` prints its result
 * on standard output after building.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 */
export function run(command, args, options) {
  const { status, signal, error } = spawnSync(command, args, {
    cwd: root,
    stdio: ['inherit', 2, 2],
    ...options,
  });
  if (status !== 0) {
    const reason = error?.message ?? signal ?? `exit code ${status}`;
    throw new Failure(`Failed (${reason}): ${[command, ...args].join(' ')}`);
  }
}

/**
 * Runs the command of an npm dependency.
 * @param {string} command
 * @param {string[]} args
 */
export function runPackage(command, args) {
  run(join(root, 'node_modules', '.bin', command), args);
}

/**
 * What a command prints, or undefined if it is absent or fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 */
export function output(command, args, options) {
  const { status, stdout } = spawnSync(command, args, { cwd: root, encoding: 'utf8', ...options });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * The full path of the first of these programs that is on the PATH.
 * @param {string[]} names
 * @param {NodeJS.ProcessEnv} [env]
 */
export function which(names, env = process.env) {
  const folders = (env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

/** @param {string} path */
function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * Runs a script's body and turns a `Failure` into a message and an exit code.
 * @param {() => unknown} body
 */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    console.error(`\n${error.message}`);
    process.exitCode = 1;
  }
}
