// Usage: node scripts/build.js [--quick | --js]
import { parseArgs } from 'node:util';
import { buildJavaScript } from './build/javascript.js';
import { checkSizes } from './build/sizes.js';
import { buildWasm } from './build/wasm.js';
import { main } from './lib/process.js';

const { values } = parseArgs({ options: { quick: { type: 'boolean' }, js: { type: 'boolean' } } });

await main(async () => {
  if (!values.js) buildWasm(values.quick ? 'quick' : 'release');
  const { files, failed } = await buildJavaScript();
  if (failed) console.error('Some bundles failed; the others were written.');
  if (!values.js && !values.quick) checkSizes(files);
});
