import { dist } from '../lib/paths.js';
import { setUpForBuilding } from '../setup/index.js';
import { buildNotices } from './notices.js';
import { checkSizes } from './sizes.js';
import { buildCommonJs, buildTypes } from './types.js';
import { buildWasm } from './wasm.js';
import { removeAllBut } from './write.js';

/** Imported late, as it needs what the set-up installs. */
async function bundle() {
  const { buildJavaScript } = await import('./javascript.js');
  return buildJavaScript();
}

/** The package as it is published. */
export async function buildRelease() {
  setUpForBuilding();
  buildWasm('release');
  const files = await bundle();
  removeAllBut(files);
  buildTypes();
  buildCommonJs();
  buildNotices();
  checkSizes(files.filter((file) => file.startsWith(dist)));
}

/** A larger module that is quick to rebuild, and no type declarations. */
export async function buildQuickly() {
  buildWasm('quick');
  await bundle();
}

export { bundle as buildJavaScriptOnly };
