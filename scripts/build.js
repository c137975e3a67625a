// Usage: node scripts/build.js [--quick | --js]
import { parseArgs } from 'node:util';
import { buildJavaScriptOnly, buildQuickly, buildRelease } from './build/index.js';
import { main } from './lib/process.js';

const { values } = parseArgs({ options: { quick: { type: 'boolean' }, js: { type: 'boolean' } } });

await main(values.js ? buildJavaScriptOnly : values.quick ? buildQuickly : buildRelease);
