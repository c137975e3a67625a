import { run } from '../lib/process.js';
import { nativeEnv, wasmEnv } from '../lib/toolchain.js';
import { ensureNodeModules } from './node-modules.js';
import {
  BROWSER_TEST_TOOLS,
  ensureLinters,
  ensureTool,
  ensureWasmTarget,
  wasmBindgen,
} from './rust.js';
import { PROGRAMS, ensurePrograms } from './system.js';

export function setUpForBuilding() {
  ensurePrograms([PROGRAMS.compiler]);
  ensureWasmTarget();
  ensureTool(wasmBindgen());
  ensureNodeModules();
}

export function setUpForBenchmark() {
  ensurePrograms([PROGRAMS.compiler, PROGRAMS.chromium]);
  setUpForBuilding();
}

export function setUpForTesting() {
  ensurePrograms(Object.values(PROGRAMS));
  setUpForBuilding();
  run(process.execPath, ['tests/servers/real/install.js']);
  for (const env of [nativeEnv(), wasmEnv()]) ensureLinters(env);
  for (const tool of BROWSER_TEST_TOOLS) ensureTool(tool);
}
