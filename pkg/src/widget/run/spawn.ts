import { packaged } from '../../engine/packaged.js';

interface ScriptUrlPolicy {
  createScriptURL(url: string): string;
}

declare const trustedTypes: { createPolicy(name: string, rules: ScriptUrlPolicy): ScriptUrlPolicy };

let entry: string | undefined;

/**
 * Where the engine is. The worker is told, because a bundler copies worker.js without following
 * its references. Both URLs in this file are relative to the built widget.
 */
export function wasmUrl(): string {
  return packaged(new URL('./ldfed.wasm', import.meta.url)).href;
}

/** Starts worker.js, wherever the widget was loaded from. */
export function spawnWorker(): Worker {
  entry ??= trusted(sameOrigin(packaged(new URL('./worker.js', import.meta.url))));
  return new Worker(entry, { type: 'module' });
}

/** A worker's script must have the page's origin. A blob has, and may import from anywhere. */
function sameOrigin(script: URL): string {
  if (script.origin === self.origin) return script.href;
  const code = `import ${JSON.stringify(script.href)};`;
  return URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
}

function trusted(url: string): string {
  try {
    return trustedTypes.createPolicy('ldfed', { createScriptURL: () => url }).createScriptURL(url);
  } catch {
    // The browser has no Trusted Types, or the page allows no such policy and may have a default.
    return url;
  }
}
