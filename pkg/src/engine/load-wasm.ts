import init from '../../generated/ldfed.js';
import type { EngineOptions } from '../api/options.js';
import { packaged } from './packaged.js';

type WasmLocation = EngineOptions['wasm'];

let loading: Promise<WebAssembly.Memory> | undefined;

/** Initialises the module once for the whole thread. After a failure, the next call tries again. */
export function loadWasm(location?: WasmLocation): Promise<WebAssembly.Memory> {
  loading ??= instantiate(location).catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

async function instantiate(location: WasmLocation): Promise<WebAssembly.Memory> {
  const source = location ?? packaged(new URL('./ldfed.wasm', import.meta.url));
  const isAddress = typeof source === 'string' || source instanceof URL;
  const { memory } = await init({ module_or_path: isAddress ? await read(source) : source });
  return memory;
}

async function read(address: string | URL): Promise<Response | BufferSource> {
  // Not an import, which a bundler for the browser would try to resolve.
  const files = globalThis.process?.getBuiltinModule?.('node:fs/promises');
  if (files && !/^(https?|data|blob):/i.test(String(address))) {
    return files.readFile(/^file:/i.test(String(address)) ? new URL(address) : address);
  }
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} answered with status ${response.status}`);
  return response;
}
