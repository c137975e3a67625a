// The URLs here are relative to the bundle, where worker.js lies beside this code.
import { packaged } from '../../engine/packaged.js';

interface ScriptUrlPolicy {
  createScriptURL(url: string): string;
}

declare const trustedTypes:
  { createPolicy(name: string, rules: ScriptUrlPolicy): ScriptUrlPolicy } | undefined;

let policy: ScriptUrlPolicy | undefined;
let loader: string | undefined;

/** Starts worker.js, wherever the widget was loaded from. */
export function spawnWorker(): Worker {
  const beside = new URL('./worker.js', import.meta.url);
  const script = packaged(beside);
  const foreign = script.origin !== self.origin;
  // A worker's script must have the page's origin. A blob has, and may import from anywhere.
  const url = foreign ? (loader ??= blobImporting(script)) : script.href;
  try {
    if (url !== beside.href) return new Worker(url, { type: 'module' });
    // Bundlers find the worker by exactly this expression.
    return new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  } catch (error) {
    // A page that enforces Trusted Types refuses a plain URL with a TypeError.
    if (!(error instanceof TypeError) || typeof trustedTypes === 'undefined') throw error;
    policy ??= trustedTypes.createPolicy('ldfed', { createScriptURL: (own) => own });
    return new Worker(policy.createScriptURL(url), { type: 'module' });
  }
}

function blobImporting(script: URL): string {
  const code = `import ${JSON.stringify(script.href)};`;
  return URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
}
